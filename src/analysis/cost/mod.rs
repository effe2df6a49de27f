//! What a task will take. The rough count in this file is instant; a [`Forecast`] corrects it with real runs.

mod forecast;
mod prediction;
#[cfg(test)]
mod tests;
mod trial;

use itertools::Itertools;

pub use self::forecast::Forecast;
pub use self::prediction::Prediction;
use super::plane::has_only_the_axis;
use super::task::{Job, Sectors, Task};
use super::tuning::COSTLY_WINDOW_POINTS;
use super::tuning::bulk::{POINTS_OF_A_SEARCH, POINTS_OF_A_WINDOW};
use crate::error::{Error, Result};
use crate::memory::Bytes;
use crate::solvers::Cost;

/// The program itself.
const BASE_BYTES: u64 = 8_000_000;
/// The runs that fill a canonical table: the ends of a range, and one on the step.
const RUNS_OF_A_TABLE: f64 = 3.0;
/// From about this mass on, runs give up the table.
const HEAVY: f64 = 1.5;
/// The least that the runs at smaller D add for errors. The rough count falls too fast with D.
const SHARE_OF_ERRORS: f64 = 0.7;
/// What the search for a step adds to the points of its window, where each takes a run.
const RUNS_OF_A_SEARCH: usize = 10;
/// A diagram of the bulk takes as long as so many points: along its axis alone, and over a plane that starts at T = 1.
const POINTS_OF_AN_AXIS: f64 = 8.0;
const POINTS_OF_A_PLANE: f64 = 35.0;

impl Task {
    /// A rough count of what the task will take, at its starting D if it has a tolerance.
    pub fn cost(&self) -> Cost {
        let (tables, runs) = (Cost::of_site_tables(&self.model), self.cost_of_runs());
        let memory = runs.memory.0.saturating_add(tables.memory.0).saturating_add(BASE_BYTES);
        Cost { work: tables.work + runs.work, memory: Bytes(memory) }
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

    fn cost_of_runs(&self) -> Cost {
        let run = self.solver.rough_cost(&self.model, self.solver.settings);
        // The two runs of a difference repeat the choices of the central one, and so cost about as much together.
        let differences = self.quantities().filter(|&quantity| self.is_finite_difference(quantity));
        let differences = differences.map(|quantity| quantity.coupling()).sorted().dedup().count();
        let runs = self.runs() + self.runs_for_errors(run);
        Cost { work: run.work * runs * (1.0 + differences as f64), ..run }
    }

    /// In units of a `run` at its own D.
    fn runs_for_errors(&self, run: Cost) -> f64 {
        if !self.wants_errors() || self.abilities().is_exact {
            return 0.0;
        }
        let work = |bond: usize| self.solver.rough_cost(&self.model, self.solver.with_bond(bond).settings).work;
        let share = (self.smaller_bonds().into_iter().map(work).sum::<f64>() / run.work).max(SHARE_OF_ERRORS);
        // A smaller D has a window of its own, and then repeats the points of the first.
        let is_repeated = matches!(self.job, Job::Transition { .. }) && self.takes_a_run_for_each_point();
        share * (self.runs() + if is_repeated { COSTLY_WINDOW_POINTS as f64 } else { 0.0 })
    }

    fn takes_a_run_for_each_point(&self) -> bool {
        !(self.is_cold_bulk() || self.abilities().keeps_quark_numbers)
    }

    /// What trials time. A job of many like runs is judged by one, since it may be too long at any D.
    fn for_trials(&self) -> Self {
        let whole = Self { tolerance: None, errors: self.wants_errors(), ..self.clone() };
        if self.job == Job::Point || !self.takes_a_run_for_each_point() {
            return whole;
        }
        let near_the_step = self.model.static_energy() + 0.3;
        let model = self.model.with_mu(vec![near_the_step; self.model.flavours()]);
        Self { model, job: Job::Point, sectors: Sectors::Single, errors: false, ..whole }
    }

    /// How many values of μ are solved.
    fn runs(&self) -> f64 {
        if self.is_cold_bulk() {
            return 1.0;
        }
        let model = &self.model;
        let reweights = self.abilities().keeps_quark_numbers;
        match self.job {
            // Every other point needs a run of the vacuum too.
            Job::Point if self.is_pooled() && model.mu.iter().any(|&mu| mu != 0.0) => 1.5,
            Job::Point => 1.0,
            // An exact run serves a wide range.
            Job::Scan(_) | Job::Map { .. } if reweights && self.abilities().is_exact => RUNS_OF_A_TABLE,
            Job::Scan(_) if self.is_pooled() && model.lightest_mass() < HEAVY => RUNS_OF_A_TABLE,
            Job::Scan(span) => span.points as f64,
            Job::Transition { .. } if self.is_bulk() => (POINTS_OF_A_SEARCH + POINTS_OF_A_WINDOW) as f64,
            Job::Transition { .. } if reweights => model.flavours() as f64 * RUNS_OF_A_TABLE,
            Job::Transition { .. } => (model.flavours() * (COSTLY_WINDOW_POINTS + RUNS_OF_A_SEARCH)) as f64,
            Job::Map { baryon, isospin } => (baryon.points * isospin.points) as f64,
            Job::Diagram(span) => (span.points + self.points_for_a_ridge()) as f64,
            Job::Plane(_) if has_only_the_axis(model) => POINTS_OF_AN_AXIS,
            // Its table has columns in μ/T, and reaches farther for heavier quarks.
            Job::Plane(_) => POINTS_OF_A_PLANE * (1.0 + 2.0 * model.heaviest_mass()) / model.temperature(),
        }
    }
}
