//! How a caller watches, limits and stops a calculation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::error::{Error, Result};
use crate::memory::Bytes;

/// Shared between a calculation and its caller. Clones refer to the same calculation.
#[derive(Clone, Debug)]
pub struct Control {
    shared: Arc<Shared>,
    memory: Bytes,
}

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    runs: AtomicU64,
    step: AtomicU64,
    steps: AtomicU64,
    largest_request: AtomicU64,
}

/// Where a calculation stands. A run is one contraction of the whole lattice.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Progress {
    pub runs: u64,
    pub step: u64,
    pub steps: u64,
}

impl Default for Control {
    /// May use most of the memory that is available.
    fn default() -> Self {
        Self::with_memory(Bytes::available())
    }
}

impl Control {
    pub(crate) fn with_memory(memory: Bytes) -> Self {
        Self { shared: Arc::default(), memory }
    }

    /// Makes the calculation return [`Error::Cancelled`] promptly.
    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Ordering::Relaxed);
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.shared.cancelled.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub(crate) fn memory(&self) -> Bytes {
        self.memory
    }

    /// The last guard before a large allocation, for runs that the estimate misjudged.
    pub(crate) fn allow_numbers(&self, count: f64) -> Result<()> {
        let needed = Bytes::of_numbers(count);
        self.shared.largest_request.fetch_max(needed.0, Ordering::Relaxed);
        if needed <= self.memory {
            return Ok(());
        }
        let limit = self.memory;
        let needed = needed.beyond(limit, "at least");
        Err(Error::TooLarge(format!("this run needs {needed} of memory and may use {limit}; lower D or nmax")))
    }

    /// The least limit that the guard would have let pass so far.
    pub(crate) fn largest_request(&self) -> Bytes {
        Bytes(self.shared.largest_request.load(Ordering::Relaxed))
    }

    pub(crate) fn report_step(&self, step: usize, steps: usize) {
        self.shared.step.store(step as u64, Ordering::Relaxed);
        self.shared.steps.store(steps as u64, Ordering::Relaxed);
    }

    pub(crate) fn report_run(&self) {
        self.shared.step.store(0, Ordering::Relaxed);
        self.shared.runs.fetch_add(1, Ordering::Relaxed);
    }

    pub(crate) fn progress(&self) -> Progress {
        let read = |counter: &AtomicU64| counter.load(Ordering::Relaxed);
        Progress { runs: read(&self.shared.runs), step: read(&self.shared.step), steps: read(&self.shared.steps) }
    }
}
