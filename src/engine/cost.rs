//! The time and memory that a calculation is expected to take.

use std::sync::LazyLock;

use crate::linalg;
use crate::memory::Bytes;

/// Flops per second of a dense product on the core that the constants were measured on.
const REFERENCE_FLOP_RATE: f64 = 3.7e10;
const SERIAL_SHARE: f64 = 0.07;

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Seconds on one reference core.
    pub work: f64,
    pub memory: Bytes,
}

impl Cost {
    /// On this machine, with the threads of the current pool.
    pub fn seconds(&self) -> f64 {
        // Only about half of a run is spent in products, so it gains less from a fast core than they do.
        static SPEED: LazyLock<f64> = LazyLock::new(|| (linalg::flop_rate(192) / REFERENCE_FLOP_RATE).sqrt());
        static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.seconds_on(rayon::current_num_threads().min(*CORES)) / *SPEED
    }

    /// On this many reference cores.
    pub fn seconds_on(&self, threads: usize) -> f64 {
        self.work * (SERIAL_SHARE + (1.0 - SERIAL_SHARE) / threads.max(1) as f64)
    }
}

/// The cost of one calculation after the other.
impl std::iter::Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs
            .fold(Self::default(), |sum, next| Self { work: sum.work + next.work, memory: sum.memory.max(next.memory) })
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
