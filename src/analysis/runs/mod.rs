//! Runs on a finite lattice: one by one, pooled into a canonical table, and kept for later tasks.

pub mod cache;
pub mod pool;
pub mod run;
