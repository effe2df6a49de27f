//! What a task will take: how many runs it is expected to make, and what each of them costs.

mod runs;
#[cfg(test)]
mod tests;
mod traits;
mod weights;

use self::runs::Runs;
pub use self::traits::{Scope, Trait};
use crate::analysis::task::{Job, Task};
use crate::error::{Error, Result};
use crate::memory::Bytes;
use crate::solvers::{Cost, Lever, Levers, Outline, RunCost};

/// The program itself.
const BASE_BYTES: f64 = 8.0e6;
// The bound on memory. These and `Levers::unlucky` were chosen on runs that the fit had not seen.
const MOST_BASE_BYTES: f64 = 1.0e8;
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
            "bond D = {bond} needs {} of memory, and {limit} is allowed: {advice}",
            needed(bond).beyond(limit, "about")
        )))
    }
}

/// All that is known of a task's cost without any lever.
#[derive(Clone)]
pub struct Workload {
    vacuum: Outline,
    /// At the μ of a point, unless that is 0. The other jobs are charged as if they stayed in the vacuum.
    point: Option<Outline>,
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
        let vacuum = model.with_mu(vec![0.0; model.flavours()]);
        let smaller = task.smaller_bonds().into_iter().filter(|_| task.wants_errors() && !solver.ignores_bond(model));
        Self {
            vacuum: solver.outline(&vacuum),
            point: (task.job == Job::Point && *model != vacuum).then(|| solver.outline(model)),
            comparisons: smaller.map(|bond| solver.with_bond(bond).outline(&vacuum)).collect(),
            derivatives: task.extra_couplings().into_iter().map(|by| solver.cost_of_derivative(model, by)).sum(),
            runs: (!model.lattice.is_infinite()).then(|| Runs::of(task)),
        }
    }

    pub fn cost(&self, levers: &Levers) -> Cost {
        let largest = self.largest_run().cost(levers);
        let held = self.bytes_held(largest, levers);
        let unlucky = self.bytes_held(self.largest_run().cost(&levers.unlucky()), levers);
        let most = (MOST_BASE_BYTES + MARGIN_OF_ARRAYS * unlucky).max(MARGIN_OF_THE_START * largest.least_bytes);
        Cost {
            work: levers[Lever::TableWork] + self.work(levers),
            memory: Bytes((BASE_BYTES + held).max(largest.least_bytes) as u64),
            most_memory: Bytes(most as u64),
            arrays: Bytes(held as u64),
        }
    }

    /// Seconds for all runs.
    fn work(&self, levers: &Levers) -> f64 {
        let work = |outline: &Outline| outline.cost(levers).work;
        let vacuum = work(&self.vacuum);
        let run = self.point.as_ref().map_or(vacuum, work);
        let every_bond = 1.0 + levers[Lever::Comparisons] * self.comparisons.iter().map(work).sum::<f64>() / vacuum;
        let Some(runs) = self.runs else {
            return run * (1.0 + levers[Lever::CornerDerivative] * self.derivatives) * every_bond;
        };
        let derivatives = levers[Lever::Derivatives] * self.derivatives;
        let seeds = levers[Lever::Seeds] * (runs.seeds + runs.seeds_with_derivatives * derivatives);
        let for_points = runs.for_points(levers) * (1.0 + derivatives);
        (for_points * run + seeds * vacuum) * every_bond
            + levers[Lever::Refining] * (for_points + seeds) * runs.refining
            + levers[Lever::Search] * runs.scouting.work
    }

    /// That of the vacuum, if the task makes it.
    fn largest_run(&self) -> &Outline {
        self.point.as_ref().filter(|_| self.runs.is_none_or(|runs| runs.seeds == 0.0)).unwrap_or(&self.vacuum)
    }

    fn bytes_held(&self, largest: RunCost, levers: &Levers) -> f64 {
        let of_scout = self.runs.map_or(0.0, |runs| levers[Lever::SearchHeld] * runs.scouting.bytes);
        levers[Lever::TableBytes] + (levers[Lever::Kept] * largest.bytes).max(of_scout)
    }
}
