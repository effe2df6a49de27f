//! A sweep over parameters.
//!
//! It may have 10 000 tasks. So its runner has a thread of its own, and hands the explorer reports that cost the
//! same to draw whatever the size.

mod folder;
pub mod link;
pub mod report;
pub mod runner;
