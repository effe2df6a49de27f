//! What a task will take: how many runs it is expected to make, and what each of them costs.

mod runs;
#[cfg(test)]
mod tests;
mod traits;
mod weights;

use self::runs::Runs;
pub use self::traits::{Scope, Trait};
use super::task::{Job, Task};
use crate::engine::{Cost, Lever, Levers, Outline};
use crate::error::{Error, Result};
use crate::memory::Bytes;

/// The program itself.
const BASE_BYTES: f64 = 8.0e6;
// The bound on memory. With these, it is too low for about one in fifty runs that a fit has not seen.
const MOST_BASE_BYTES: f64 = 4.0e7;
const MARGIN_OF_ARRAYS: f64 = 2.5;
/// The size of the initial tensors follows from the theory, and so is better known.
const MARGIN_OF_THE_START: f64 = 1.6;

impl Task {
    /// What the task will take, at its starting D if it has a tolerance.
    pub fn cost(&self) -> Cost {
        Workload::of(self).cost(&weights::levers_of(self))
    }

    /// Seconds on the reference core for ln Z at one μ.
    pub fn work_of_one_run(&self) -> f64 {
        self.solver.outline(&self.model).cost(&weights::levers_of(self)).work
    }

    /// Refuses a task that is likely to need more than `limit`, naming the largest D that fits.
    pub fn check_memory(&self, limit: Bytes) -> Result<()> {
        let needed = |bond| self.with_bond(bond).cost().memory;
        let bond = self.bond();
        if needed(bond) <= limit {
            return Ok(());
        }
        let advice = match Vec::from_iter(1..bond).partition_point(|&smaller| needed(smaller) <= limit) {
            0 => "no D fits, so lower nmax or raise --memory".to_string(),
            largest => format!("the largest D that fits is {largest}"),
        };
        Err(Error::TooLarge(format!(
            "bond D = {bond} needs about {} of memory, and {limit} is allowed: {advice}",
            needed(bond)
        )))
    }
}

/// All that is known of a task's cost without any lever.
#[derive(Clone)]
pub struct Workload {
    /// At the μ of a point. The other jobs are charged as if they stayed in the vacuum.
    run: Outline,
    vacuum: Outline,
    /// Runs of the vacuum at the smaller bond dimensions that errors compare with.
    comparisons: Vec<Outline>,
    /// What the derivatives add to a run, as a multiple of it.
    derivatives: f64,
    /// `None` on the infinite lattice, where one vacuum serves every μ.
    runs: Option<Runs>,
}

impl Workload {
    pub fn of(task: &Task) -> Self {
        let Task { model, solver, .. } = task;
        let at = |mu: f64| model.with_mu(vec![mu; model.flavours()]);
        let own = if task.job == Job::Point { model.clone() } else { at(0.0) };
        let smaller = task.smaller_bonds().into_iter().filter(|_| task.wants_errors() && !solver.ignores_bond(model));
        Self {
            run: solver.outline(&own),
            vacuum: solver.outline(&at(0.0)),
            comparisons: smaller.map(|bond| solver.with_bond(bond).outline(&at(0.0))).collect(),
            derivatives: task.extra_couplings().into_iter().map(|by| solver.cost_of_derivative(model, by)).sum(),
            runs: (!model.lattice.is_infinite()).then(|| Runs::of(task)),
        }
    }

    pub fn cost(&self, levers: &Levers) -> Cost {
        let [run, vacuum] = [&self.run, &self.vacuum].map(|outline| outline.cost(levers));
        let smaller: f64 = self.comparisons.iter().map(|outline| outline.cost(levers).work).sum();
        let every_bond = 1.0 + levers[Lever::Comparisons] * smaller / vacuum.work;
        let work = match self.runs {
            None => run.work * (1.0 + levers[Lever::CornerDerivative] * self.derivatives) * every_bond,
            Some(runs) => {
                let derivatives = levers[Lever::Derivatives] * self.derivatives;
                let seeds = levers[Lever::Seeds] * (runs.seeds + runs.seeds_with_derivatives * derivatives);
                let for_points = runs.for_points(levers) * (1.0 + derivatives);
                (for_points * run.work + seeds * vacuum.work) * every_bond
                    + levers[Lever::Refining] * (for_points + seeds) * runs.refining
                    + levers[Lever::Search] * runs.scouting.work
            }
        };
        let largest = if self.runs.is_some_and(|runs| runs.seeds > 0.0) { vacuum } else { run };
        let of_scout = self.runs.map_or(0.0, |runs| levers[Lever::SearchHeld] * runs.scouting.bytes);
        let held = levers[Lever::TableBytes] + (levers[Lever::Kept] * largest.bytes).max(of_scout);
        let most = (MOST_BASE_BYTES + MARGIN_OF_ARRAYS * held).max(MARGIN_OF_THE_START * largest.least_bytes);
        Cost {
            work: levers[Lever::TableWork] + work,
            memory: Bytes((BASE_BYTES + held).max(largest.least_bytes) as u64),
            most_memory: Bytes(most as u64),
        }
    }
}
