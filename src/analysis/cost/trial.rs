//! One real run of a task, which is watched and stopped if it takes too long.

use std::time::Duration;

use crate::analysis::task::Task;
use crate::error::Error;
use crate::memory::{Bytes, Usage};
use crate::progress::Control;

/// What a task took. If it was stopped, it would have taken more.
#[derive(Clone, Copy)]
pub struct Trial {
    pub bond: usize,
    pub ending: Ending,
    /// Of processor time, which other load on the machine does not lengthen.
    pub seconds: f64,
    /// Of the whole process.
    pub peak: Bytes,
    /// The least limit on memory under which it gets that far. It counts pages that are never written.
    pub least_limit: Bytes,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Truncated,
    /// No larger D costs more.
    Exact,
    /// For time or for memory.
    Stopped,
    /// As it may at a small D.
    Failed,
}

impl Trial {
    /// On one thread, while the process does nothing else. `None` if the system cannot measure it.
    pub fn run(task: &Task, most_seconds: f64, caller: &Control) -> Option<Self> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().ok()?;
        let control = Control::with_memory(caller.memory());
        let start = Usage::now()?;
        let (mut seconds, mut peak) = (0.0, start.resident);
        let result = std::thread::scope(|scope| {
            let perform = || pool.install(|| task.perform(&control));
            let worker = std::thread::Builder::new().spawn_scoped(scope, perform).ok()?;
            while !worker.is_finished() {
                std::thread::sleep(Duration::from_millis(5));
                let now = Usage::now().unwrap_or(start);
                seconds = now.processor_seconds - start.processor_seconds;
                peak = peak.max(now.resident);
                if seconds > most_seconds || caller.check().is_err() {
                    control.cancel();
                }
            }
            worker.join().ok()
        })?;
        let ending = match result {
            Ok(outcome) if outcome.is_truncated => Ending::Truncated,
            Ok(_) => Ending::Exact,
            Err(Error::Cancelled | Error::TooLarge(_)) => Ending::Stopped,
            Err(_) => Ending::Failed,
        };
        Some(Self { bond: task.bond(), ending, seconds, peak, least_limit: control.largest_request() })
    }
}
