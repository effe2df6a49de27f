//! What the benchmarks need from inside the engine. This is no part of the library's interface.

use std::time::{Duration, Instant};

use crate::analysis::Run;
use crate::{Control, Params, Result};

pub use crate::blocking::random_step;

pub struct Timing {
    pub total: Duration,
    pub merges: Duration,
    /// Those of the merges' large products, on blocks that exist.
    pub merge_flops: f64,
    pub f0: f64,
}

/// Times f and ρ at one point.
pub fn point(params: &Params) -> Result<Timing> {
    let (control, started) = (Control::default(), Instant::now());
    let run = rayon::scope(|_| Run::new(params, &control))?;
    let (f0, (merge_flops, merges)) = (run.at(&params.mu)?.f[0], run.merge_cost());
    Ok(Timing { total: started.elapsed(), merges, merge_flops, f0 })
}

/// Flops per second of one square product with the engine's library, on this thread.
pub fn flop_rate(size: usize) -> f64 {
    crate::linalg::flop_rate(size)
}
