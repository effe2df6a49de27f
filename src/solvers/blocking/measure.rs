//! What the benchmarks need from inside the engine. This is no part of the library's interface, and not
//! in the paper.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::context::{Context, Meter};
use super::contraction::contract;
use super::grid::Grid;
use super::impurity::Networks;
use super::observables::Contracted;
use super::random::random_tensor;
use super::step::{Metrics, Step};
use crate::error::{Result, require};
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::answer::Solution;
use crate::solvers::settings::{Method, Settings, Weights};
use crate::tensor::{Axis, Budget, Charge, Leg, Sector, Tensor};
use crate::theory::Model;

pub struct Timing {
    pub total: Duration,
    pub merges: Duration,
    /// Those of the merges' large products, on blocks that exist.
    pub merge_flops: f64,
    pub f0: f64,
}

/// Times f and ρ at one point.
pub fn point(model: &Model, settings: Settings) -> Result<Timing> {
    require!(!model.lattice.is_infinite(), "lattice = inf is not allowed here, since it has no merges to time");
    let control = Control::default();
    let meter = Meter::default();
    let started = Instant::now();
    let context = Context { meter: Some(&meter), ..Context::new(settings, &control) };
    let contraction = rayon::scope(|_| contract(model, context))?;
    let f0 = Contracted::from_contraction(contraction, model, settings).at(&model.mu)?.ln_z[0];
    let total = started.elapsed();
    let merges = meter.total();
    Ok(Timing { total, merges: merges.time, merge_flops: merges.flops, f0 })
}

/// Gram matrices, oblique projectors and the merge, for a random four-legged tensor of order 0 whose
/// legs have `dims` states of charge −1, 0 and 1. Returns the number of states kept.
pub fn random_step(dims: [usize; 3], bond: usize) -> Result<usize> {
    let mut leg = Leg::default();
    for (quarks, dim) in (-1..=1).zip(dims) {
        leg.push(Sector { charge: Charge::of_first_flavour(quarks), ..Sector::default() }, dim);
    }
    let leg = Arc::new(leg);
    let frame = Tensor::frame(Axis::first(2).flat_map(Axis::ports).map(|port| (port, leg.clone())), Budget::new(0));
    let plain = random_tensor(frame, &mut fastrand::Rng::with_seed(1));

    let control = Control::default();
    let settings = Settings { bond, method: Method { weights: Weights::Paper, ..Method::default() } };
    let context = Context::new(settings, &control);
    // A second step along an axis has no staggered phases.
    let mut grid = Grid::new(&Model::default());
    grid.block(Axis::TIME);
    let networks =
        Networks { plain, unit: None, impurities: Vec::new(), ln_norm: Series::zero(0), gauge_part: Series::zero(0) };
    let step = Step::new(&networks, &grid, Axis::TIME, &Metrics::default(), &context)?;
    step.apply(networks, &context)?;
    Ok(step.projectors.values().map(|projector| projector.leg.states()).sum())
}
