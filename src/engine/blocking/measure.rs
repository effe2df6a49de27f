//! What the benchmarks need from inside the engine. This is no part of the library's interface.

use std::time::{Duration, Instant};

use super::Contracted;
use crate::engine::{Solution, Solver};
use crate::error::Result;
use crate::progress::Control;
use crate::theory::Model;

pub use super::sample::random_step;

pub struct Timing {
    pub total: Duration,
    pub merges: Duration,
    /// Those of the merges' large products, on blocks that exist.
    pub merge_flops: f64,
    pub f0: f64,
}

/// Times f and ρ at one point.
pub fn point(model: &Model, Solver::Blocking(settings): Solver) -> Result<Timing> {
    let (control, started) = (Control::default(), Instant::now());
    let run = rayon::scope(|_| Contracted::new(model, settings, &control))?;
    let (f0, (merge_flops, merges)) = (run.at(&model.mu)?.ln_z[0], run.contraction.merge_cost);
    Ok(Timing { total: started.elapsed(), merges, merge_flops, f0 })
}
