//! Any job or sweep, with its errors and warnings.

use std::str::FromStr;

use super::point::Params;
use crate::analysis::Status;
use crate::error::{Error, Result};
use crate::observables::{Estimate, Quantity};
use crate::progress::Control;
use crate::report::{self, Event, Failure, Report, TaskReport};
use crate::study::{self, Form};
use crate::warning::Warning;

/// What to compute. It parses from the text of a run file, such as `(job: transition, lattice: 32, errors: true)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Study(study::Study);

impl FromStr for Study {
    type Err = Error;
    fn from_str(run_file: &str) -> Result<Self> {
        Ok(Self(study::Study::parse(run_file, Form::Quick)?))
    }
}

/// Computes the tasks of a study one after the other, each on rayon's current pool.
///
/// A study that is invalid or too large is refused before any work. A task that fails, or that
/// [`Control::cancel`] stops, is among the report's [`failures`](Report::failures), and the finished ones are kept.
pub fn run(study: &Study, control: &Control, mut on_event: impl FnMut(Event)) -> Result<Report> {
    report::run(&study.0, control, &mut on_event)
}

impl Report {
    /// Of the tasks that have one, in the sequence of the sweep.
    pub fn results(&self) -> Vec<TaskReport<'_>> {
        self.tasks()
    }

    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }
}

impl TaskReport<'_> {
    /// Its swept values, such as `m = 0.5, D = 48`, or else its main parameters.
    pub fn label(&self) -> String {
        self.solved.case.describe()
    }

    /// With the D that a tolerance has reached.
    pub fn params(&self) -> Params {
        Params::of(self.task.model.clone(), self.task.solver.with_bond(self.outcome.bond))
    }

    pub fn warnings(&self) -> &[Warning] {
        &self.outcome.warnings
    }

    /// For each point, the quark chemical potential of each flavour.
    pub fn mu(&self) -> Vec<&[f64]> {
        self.outcome.samples.iter().map(|sample| &sample.mu[..]).collect()
    }

    /// For each point, an observable such as `f`, `sigma`, or `sigma_2` for the second flavour. `None` unless it has
    /// been computed at all of them.
    pub fn values(&self, name: &str) -> Option<Vec<Estimate>> {
        let is_named = |quantity: &Quantity| quantity.name() == name || quantity.to_string() == name;
        let quantity = self.task.quantities().find(is_named)?;
        self.outcome.samples.iter().map(|sample| sample.estimate(quantity)).collect()
    }

    /// For each step of a transition, what it is and where: at half filling, or at the jump or its bound.
    pub fn transitions(&self) -> Vec<(Status, Option<Estimate>)> {
        self.outcome.transitions.iter().map(|step| (step.status, step.half_filling)).collect()
    }
}
