//! What the benchmarks need from inside the engine. This is no part of the library's interface.

use std::time::Duration;

pub use crate::engine::measure::{Timing, random_step};
use crate::{Params, Result};

/// Times f and ρ at one point.
pub fn point(params: &Params) -> Result<Timing> {
    crate::engine::measure::point(&params.model(), params.solver())
}

/// Flops per second of one square product with the engine's library, on this thread.
pub fn flop_rate(size: usize) -> f64 {
    crate::linalg::flop_rate(size)
}

/// The average rate of such products over at least `duration`.
pub fn sustained_flop_rate(size: usize, duration: Duration) -> f64 {
    crate::linalg::sustained_flop_rate(size, duration)
}
