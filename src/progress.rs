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
    /// Whole numbers add up to the same in any sequence, and so on any number of threads.
    flops: Arc<AtomicU64>,
}

/// Forming an entry of an array takes about as long as this many flops of a product.
const FLOPS_PER_ENTRY: f64 = 100.0;
/// What one core does in a second, with entries counted in that way.
const FLOPS_PER_SECOND: f64 = 3e10;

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
        Self { shared: Arc::default(), memory, flops: Arc::default() }
    }

    /// The same calculation, with a count of work that starts at zero and that no other part of it adds to.
    pub(crate) fn with_own_count(&self) -> Self {
        Self { flops: Arc::default(), ..self.clone() }
    }

    /// Notes the flops of a stage's products, and the entries of the arrays that it forms.
    pub(crate) fn count(&self, flops: f64, entries: f64) {
        self.flops.fetch_add((flops + FLOPS_PER_ENTRY * entries) as u64, Ordering::Relaxed);
    }

    /// In seconds of a typical core. It follows from the shapes alone, and not from a clock.
    pub(crate) fn counted_work(&self) -> f64 {
        self.flops.load(Ordering::Relaxed) as f64 / FLOPS_PER_SECOND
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
        // Looking costs about as much as filling this many bytes.
        const WORTH_A_LOOK: Bytes = Bytes(200_000);
        let headroom = (needed > WORTH_A_LOOK).then(Bytes::headroom).flatten().filter(|&room| room < needed);
        if needed <= self.memory && headroom.is_none() {
            return Ok(());
        }
        let limit = self.memory;
        // What the process holds already counts against `ulimit`.
        let needed = headroom.map_or(needed, |room| needed.max(Bytes(limit.0.saturating_add(needed.0 - room.0))));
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
