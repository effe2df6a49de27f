//! What the benchmarks need from inside the engine. This is no part of the library's interface.

use std::time::Duration;

pub use crate::solvers::measure::{Timing, random_step};
use crate::{Params, Result};

/// Times f and ρ at one point.
pub fn point(params: &Params) -> Result<Timing> {
    crate::solvers::measure::point(&params.model(), params.solver().settings)
}

/// Flops per second of square products with the engine's library, on this thread, over at least `duration`.
pub fn sustained_flop_rate(size: usize, duration: Duration) -> f64 {
    crate::linalg::sustained_flop_rate(size, duration)
}
