//! What is computed, in which order and on which threads, and the results.

pub mod activity;
pub mod agenda;
mod cache;
pub mod living;
pub mod scheduler;
pub mod sweep;
pub mod threads;
