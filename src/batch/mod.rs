//! Batch runs: checking a plan, working through it, submitting it to Slurm, and exporting its results.

pub mod check;
pub mod export;
pub mod figures;
pub mod pace;
pub mod runner;
pub mod slurm;
