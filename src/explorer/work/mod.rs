//! What is computed, in which order and on which threads, and the results.

pub mod agenda;
mod cache;
pub mod living;
pub mod messages;
pub mod progress;
pub mod results;
pub mod scheduler;
pub mod sweep;
pub mod threads;
mod timings;

pub use self::agenda::{Agenda, Request};
pub use self::living::Living;
pub use self::messages::{News, Work};
pub use self::progress::Progress;
pub use self::results::Results;
pub use self::scheduler::Scheduler;
pub use self::sweep::link::{Need, Update};
pub use self::sweep::report::SweepReport;
pub use self::sweep::runner::SweepRunner;
pub use self::threads::{FOLDER_TICK, Workers};
