//! What the exhibits draw from, and draw with.

use std::mem::discriminant;

use itertools::Itertools;

use crate::analysis::{Outcome, Sample, Task};
use crate::error::Result;
use crate::explorer::picture::{Selection, TextBlock};
use crate::observables::{Observable, Quantity};
use crate::report::figure::{Axis, Bonds, Panel, Scale};
use crate::report::notation::measured;
use crate::study::{JobKind, Study, Subject};

/// What stands for a number that is still being computed.
pub const PENDING: &str = "…";

/// What an exhibit draws from.
pub struct Stage<'a> {
    pub selection: Selection<'a>,
    pub study: &'a Study,
    /// For each of its tasks, the best that there is.
    pub results: Vec<Option<Found<'a>>>,
}

#[derive(Clone, Copy)]
pub struct Found<'a> {
    pub task: &'a Task,
    pub outcome: &'a Outcome,
}

/// `observables` are those beyond f and ρ.
pub fn task(study: &Study, job: JobKind, observables: &[Observable]) -> Result<Task> {
    Ok(study.task_for(job)?.observing(observables))
}

impl<'a> Stage<'a> {
    /// That of the present parameters.
    pub fn current(&self) -> Option<Found<'a>> {
        self.results.first().copied().flatten()
    }

    pub fn sample(&self) -> Option<&'a Sample> {
        self.current()?.outcome.samples.first()
    }

    /// The last job of its kind that has finished. It is drawn as a ghost until the present one is there, so that a curve
    /// moves while a key is held.
    pub fn stand_in(&self) -> Option<Found<'a>> {
        let asked = self.selection.results.agenda.own.first()?.asked();
        let is_alike = |task: &Task| {
            discriminant(&task.job) == discriminant(&asked.job)
                && task.solver.id == asked.solver.id
                && task.model.flavours() == asked.model.flavours()
        };
        let (task, outcome) = self.selection.results.cache.newest(is_alike).filter(|_| self.current().is_none())?;
        Some(Found { task, outcome })
    }

    /// One order of f, with its error.
    pub fn free_energy(&self, order: usize, digits: usize) -> String {
        let term = self.sample().and_then(|sample| sample.term(Quantity::F, order));
        term.map_or(PENDING.into(), |term| measured(term, digits))
    }

    /// Both axes have limits, which are given as values.
    pub fn panel(&self, x: Axis, y: Axis) -> Panel {
        let bonds = Bonds::of(self.results.iter().flatten().map(|found| found.outcome));
        Panel { subject: Subject::Illustration, x, y, bonds, ..Panel::default() }
    }
}

pub fn axis(label: &str, scale: Scale, ends: [f64; 2]) -> Axis {
    Axis { label: label.into(), scale, limits: Some(ends.map(|end| scale.apply(end))) }
}

pub fn table<const COLUMNS: usize>(rows: impl IntoIterator<Item = [String; COLUMNS]>) -> TextBlock {
    TextBlock::Table(rows.into_iter().map(Vec::from).collect_vec())
}
