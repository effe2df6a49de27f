//! One run: the loop over blocking steps, from the initial tensors to the traces of the networks
//! (section 3.1 of the paper).

use super::context::Context;
use super::decisions::Decisions;
use super::grid::Grid;
use super::impurity::Networks;
use super::initial::initial_networks;
use super::schedule::{self, Advice, LossWatch};
use super::step::{Metrics, Step};
use super::trace::{self, FluxSector};
use super::truncation::truncate_initial_legs;
use crate::error::Result;
use crate::series::Series;
use crate::solvers::diagnostics::Diagnostics;
use crate::solvers::settings::Blocking;
use crate::tensor::Axis;
use crate::theory::Model;

/// The networks after the whole lattice has been contracted.
pub struct Contraction {
    /// The logarithm of the factor common to all sectors, for each site.
    pub ln_norm: Series,
    pub gauge_part: Series,
    pub sectors: Vec<FluxSector>,
    /// Whether each sector has a definite quark number.
    pub resolves_quark_number: bool,
    /// If so, the sectors' sums with the quark numbers are zero, and say nothing.
    pub is_time_traced: bool,
    pub diagnostics: Diagnostics,
    pub decisions: Decisions,
}

pub fn contract(model: &Model, context: Context) -> Result<Contraction> {
    let mut networks = initial_networks(model, context.settings.method, context.control)?;
    let mut diagnostics = match schedule::initial_states(model, context.settings) {
        Some(states) => truncate_initial_legs(&mut networks, states, &context)?,
        None => Diagnostics::default(),
    };

    let mut grid = Grid::new(model);
    let mut watch = LossWatch::new();
    let usual_steps = schedule::usual_directions(&grid).len();
    while let Some(step) = next_step(&networks, &grid, &watch, &context)? {
        let blocked = step.apply(networks, &context)?;
        networks = blocked.networks;
        grid.block(step.axis());
        watch.note(step.discarded());
        diagnostics.is_truncated |= blocked.is_lossy;
        diagnostics.spectra.extend(step.projectors.into_values().map(|projector| projector.spectrum));
        // Closing counts as one more step.
        let done = grid.history().len();
        context.control.report_step(done, usual_steps.max(done) + 1);
    }

    let Networks { ln_norm, gauge_part, .. } = networks;
    let sectors = trace::close(networks, &grid, context.control)?;
    let resolves_quark_number = schedule::closing_axes(&grid).chain == Axis::TIME;
    let is_time_traced = grid.extent(Axis::TIME) == 1;
    let mut decisions = context.decisions;
    decisions.directions = grid.history().to_vec();
    context.control.report_run();
    Ok(Contraction { ln_norm, gauge_part, sectors, resolves_quark_number, is_time_traced, diagnostics, decisions })
}

/// `None` if it is time to close.
fn next_step(networks: &Networks, grid: &Grid, watch: &LossWatch, context: &Context) -> Result<Option<Step>> {
    let candidates = match context.repeated {
        Some(earlier) => Vec::from_iter(earlier.directions.get(grid.history().len()).copied()),
        None => schedule::candidates(grid),
    };
    let Some((&usual, others)) = candidates.split_first() else { return Ok(None) };
    let metrics = Metrics::new(networks, grid, context)?;
    let mut step = Step::new(networks, grid, usual, &metrics, context)?;

    let may_choose = context.settings.method.blocking == Blocking::Adaptive && context.repeated.is_none();
    let advice = if may_choose { watch.advice(grid, step.discarded()) } else { Advice::Take };
    match advice {
        Advice::Take => {}
        Advice::CloseInstead => return Ok(None),
        Advice::TryOtherDirections => {
            for &axis in others {
                let other = Step::new(networks, grid, axis, &metrics, context)?;
                if schedule::is_convincing(other.discarded(), step.discarded()) {
                    step = other;
                }
            }
        }
    }
    Ok(Some(step))
}
