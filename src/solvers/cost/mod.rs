//! The time and memory that a calculation is expected to take.

mod levers;
mod speed;

use std::sync::LazyLock;

pub use self::levers::{Kind, Lever, Levers, lesser};
pub use self::speed::slowness;
use super::{blocking, corners};
use crate::memory::Bytes;

/// Order 0 has about the states of a leg over this power of the number of orders.
pub const ORDER_THINNING: f64 = 1.3;
const SERIAL_SHARE: f64 = 0.07;
// Each thread works on a sector of its own, and has buffers. Chosen on five runs with 1 to 32 threads.
const POWER_OF_THREADS: f64 = 0.3;
const BYTES_OF_A_THREAD: f64 = 4e6;
/// What they add counts this many times in the bound.
const MARGIN_OF_THREADS: f64 = 2.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Seconds on one reference core.
    pub work: f64,
    /// What the peak on one thread is likely to be, and what it should not exceed.
    pub memory: Bytes,
    pub most_memory: Bytes,
    /// The part of `memory` that grows with the number of threads.
    pub arrays: Bytes,
}

/// What is known of one run for ln Z before any lever is set.
#[derive(Clone)]
pub enum Outline {
    Blocking(blocking::Outline),
    Corners(corners::Outline),
}

#[derive(Clone, Copy, Default)]
pub struct RunCost {
    /// Seconds on one reference core.
    pub work: f64,
    /// In use at the peak.
    pub bytes: f64,
    /// The least limit under which the run starts. It counts pages that are never written.
    pub least_bytes: f64,
}

impl Outline {
    pub fn cost(&self, levers: &Levers) -> RunCost {
        match self {
            Self::Blocking(outline) => outline.cost(levers),
            Self::Corners(outline) => outline.cost(levers),
        }
    }
}

impl Cost {
    /// On this machine, with the threads of the current pool.
    pub fn seconds(&self) -> f64 {
        static SLOWNESS: LazyLock<f64> = LazyLock::new(slowness);
        static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.seconds_on(rayon::current_num_threads().min(*CORES)) * *SLOWNESS
    }

    /// On this many reference cores.
    pub fn seconds_on(&self, threads: usize) -> f64 {
        self.work * (SERIAL_SHARE + (1.0 - SERIAL_SHARE) / threads.max(1) as f64)
    }

    /// With the memory that this many threads take instead of one.
    pub fn with_threads(self, threads: usize) -> Self {
        let threads = threads.max(1) as f64;
        let added = self.arrays.0 as f64 * (threads.powf(POWER_OF_THREADS) - 1.0) + BYTES_OF_A_THREAD * (threads - 1.0);
        let raised = |bytes: Bytes, margin: f64| Bytes(bytes.0.saturating_add((margin * added) as u64));
        Self { memory: raised(self.memory, 1.0), most_memory: raised(self.most_memory, MARGIN_OF_THREADS), ..self }
    }
}

/// The cost of one calculation after the other.
impl std::iter::Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |sum, next| Self {
            work: sum.work + next.work,
            memory: sum.memory.max(next.memory),
            most_memory: sum.most_memory.max(next.most_memory),
            arrays: sum.arrays.max(next.arrays),
        })
    }
}

/// Such as `0.4 s` or `12 min`.
pub fn duration_text(seconds: f64) -> String {
    let units = [("years", 3.156e7), ("days", 86_400.0), ("h", 3600.0), ("min", 60.0)];
    let (unit, size) = units.into_iter().find(|unit| seconds >= 2.0 * unit.1).unwrap_or(("s", 1.0));
    match seconds / size {
        ..0.1 => "0.1 s".into(),
        count @ ..10.0 => format!("{count:.1} {unit}"),
        count @ ..1e5 => format!("{count:.0} {unit}"),
        count => format!("{count:.0e} {unit}"),
    }
}
