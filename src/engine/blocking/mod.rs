//! Order-separated Grassmann HOTRG: from the initial tensors to the traces of the X and Y networks.
//!
//! Each step pairs the sites along one direction, finds projectors for the fat links from Gram
//! matrices, and merges. When two dimensions are left and one has extent 2, the rest is exact.

mod closing;
mod contracted;
mod cost;
mod decisions;
mod fat;
mod gram;
mod grid;
mod half;
mod initial;
pub mod measure;
mod merge;
mod messages;
mod modes;
mod pair;
mod projector;
mod sample;
mod scheme;
pub mod settings;
mod shrink;
mod spectrum;
mod step;
mod traces;
mod truncation;
mod unfolding;

use std::time::Duration;

pub use contracted::{Contracted, cost_of_derivative, rounding_of_derivative, usual_reach};
pub use cost::cost;

use self::closing::FluxSector;
use self::decisions::{Allotment, Decisions, Place, Target};
use self::grid::Grid;
use self::messages::Messages;
use self::settings::Settings;
use self::step::Step;
use crate::engine::blocking::initial::Networks;
use crate::engine::blocking::settings::{Blocking, Method, Weights};
use crate::engine::diagnostics::Diagnostics;
use crate::error::Result;
use crate::progress::Control;
use crate::series::Series;
use crate::tensor::{Axis, Tensor};
use crate::theory::Model;

/// Adaptive blocking looks at other directions when a step discards this much more than any before,
const SUSPICIOUS: f64 = 3.0;
/// and takes one that discards this much less.
const CONVINCING: f64 = 10.0;
/// With two flavours, a leg of the initial tensor keeps this many states for each unit of D.
const INITIAL_STATES: usize = 2;

/// What every stage of a run needs to know.
struct Context<'a> {
    method: Method,
    control: &'a Control,
    decisions: &'a Decisions,
    repeated: Option<&'a Decisions>,
}

impl Context<'_> {
    fn recall(&self, place: Place, target: Target) -> Option<Allotment> {
        self.repeated?.recall(place, target)
    }

    fn messages(&self, plain: &Tensor) -> Result<Messages> {
        match self.method.weights {
            Weights::Balanced => Messages::new(plain, self.control),
            Weights::Paper => Ok(Messages::default()),
        }
    }
}

/// The networks after the whole lattice has been contracted.
pub struct Contraction {
    /// The logarithm of the factor common to all sectors, for each site.
    pub ln_norm: Series,
    pub gauge_part: Series,
    pub sectors: Vec<FluxSector>,
    /// Whether each sector has a definite quark number.
    pub resolves_quark_number: bool,
    pub diagnostics: Diagnostics,
    pub decisions: Decisions,
    /// The flops of the merges' large products, and the time of the whole merges.
    pub merge_cost: (f64, Duration),
}

/// Contracts the lattice, repeating the choices of an earlier run if they are given.
pub fn contract(
    model: &Model,
    settings: Settings,
    repeated: Option<&Decisions>,
    control: &Control,
) -> Result<Contraction> {
    let mut decisions = Decisions::default();
    let context = Context { method: settings.method, control, decisions: &decisions, repeated };
    let mut networks = Networks::new(model, settings.method, control)?;
    let mut grid = Grid::new(model);
    let steps = grid.usual_steps().len() + 1;

    let (mut spectra, mut is_truncated) = (Vec::new(), false);
    if model.flavours() > 1 && !model.lattice.is_strip() {
        (spectra, is_truncated) = shrink::shrink(&mut networks, INITIAL_STATES * settings.bond, &context)?;
    }
    let (mut worst, mut merge_cost) = (1e-6_f64, (0.0, Duration::ZERO));
    while let Some(step) = next_step(&networks.plain, &grid, worst, settings, &context)? {
        worst = worst.max(step.discarded());
        grid.block(step.axis());
        let (coarse, tally) = step.apply(networks, 2_f64.powi(grid.history.len() as i32), &context)?;
        merge_cost = (merge_cost.0 + tally.flops, merge_cost.1 + tally.time);
        networks = coarse;
        is_truncated |= tally.is_truncated;
        spectra.extend(step.links.into_iter().map(|link| link.1.spectrum));
        control.report_step(grid.history.len(), steps.max(grid.history.len() + 1));
    }

    let (ln_norm, gauge_part) = (networks.ln_norm, networks.gauge_part);
    let sectors = closing::close(networks, &grid, control)?;
    let resolves_quark_number = closing::directions(&grid)[1] == Axis::TIME;
    decisions.directions = grid.history;
    control.report_run();
    Ok(Contraction {
        ln_norm,
        gauge_part,
        sectors,
        resolves_quark_number,
        diagnostics: Diagnostics { is_truncated, spectra },
        decisions,
        merge_cost,
    })
}

/// `worst` is the most that a step has discarded so far.
///
/// At large m the columns of the lattice are nearly independent two-state systems, so a time leg
/// w sites wide needs 2^w states until time has been blocked far enough. Hence the second look.
fn next_step(plain: &Tensor, grid: &Grid, worst: f64, settings: Settings, context: &Context) -> Result<Option<Step>> {
    let candidates = match context.repeated {
        Some(earlier) => Vec::from_iter(earlier.directions.get(grid.history.len()).copied()),
        None => grid.candidates(),
    };
    let Some((&usual, others)) = candidates.split_first() else { return Ok(None) };
    let messages = context.messages(plain)?;
    let along = |axis| Step::new(plain, grid, axis, &messages, settings, context);
    let mut step = along(usual)?;
    if settings.method.blocking == Blocking::Adaptive
        && context.repeated.is_none()
        && step.discarded() > SUSPICIOUS * worst
    {
        if grid.can_close() {
            return Ok(None);
        }
        // The first step in each of two directions has nothing to be compared with.
        let others = if grid.history.len() < 2 { &[] } else { others };
        for &axis in others {
            let other = along(axis)?;
            if other.discarded() * CONVINCING < step.discarded() {
                step = other;
            }
        }
    }
    Ok(Some(step))
}
