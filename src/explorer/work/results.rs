//! The requests of the view, and what there is of their results.

use itertools::Itertools;

use super::agenda::{Agenda, Request};
use super::cache::Cache;
use super::messages::Queue;
use crate::analysis::{Outcome, Task};
use crate::error::{Error, Result};
use crate::store::{Holding, Store};

#[derive(Default)]
pub struct Results {
    pub agenda: Agenda,
    pub cache: Cache,
    /// The curve of the parameters before these.
    pub ghost: Option<(Task, Outcome)>,
    /// The phase diagram that came last. It stays on the screen until the next is there.
    pub last_plane: Option<(Task, Outcome)>,
    /// A folder that a batch run fills.
    pub batch: Option<Store>,
    /// By queue, what there is of the task that runs.
    pub partials: [Option<(Task, Outcome)>; Queue::ALL.len()],
}

/// The best finished task of the transition, whose table also serves the scan and the point.
#[derive(Clone, Copy)]
pub struct Lead<'a> {
    /// In its request.
    pub position: usize,
    pub outcome: &'a Outcome,
}

impl Results {
    /// The outcome of a task, even if it is not complete yet.
    pub fn lookup(&self, task: &Task) -> Option<&Outcome> {
        let partial = || self.partials.iter().flatten().find(|(own, partial)| own == task && !partial.is_iterating());
        self.cache.outcome(task).or_else(|| partial().map(|(_, outcome)| outcome))
    }

    /// A result for the current parameters whose solver is still converging.
    pub fn converging(&self) -> Option<&Outcome> {
        let is_shown = |task: &Task| self.agenda.shown().any(|request| request.0.contains(task));
        let found = self.partials.iter().flatten().find(|(task, partial)| is_shown(task) && partial.is_iterating());
        found.map(|(_, outcome)| outcome)
    }

    /// The position of its finished task with the largest D.
    pub fn best_finished(&self, request: &Request) -> Option<usize> {
        request.0.iter().rposition(|task| self.cache.outcome(task).is_some())
    }

    /// The finished result with the largest D, or else what there is of the one being computed.
    pub fn best<'a>(&'a self, request: Option<&'a Request>) -> Option<(&'a Task, &'a Outcome)> {
        let request = request?;
        let finished = self.best_finished(request).map(|position| &request.0[position]);
        finished.into_iter().chain(request.0.iter().rev()).find_map(|task| Some((task, self.lookup(task)?)))
    }

    pub fn transition(&self) -> Option<(&Task, &Outcome)> {
        self.best(self.agenda.transition.as_ref())
    }

    pub fn plane(&self) -> Option<(&Task, &Outcome)> {
        let asked = self.agenda.plane.as_ref()?.asked();
        let last = self.last_plane.as_ref().filter(|(task, _)| task.model.lattice == asked.model.lattice);
        self.best(self.agenda.plane.as_ref()).or(last.map(|(task, outcome)| (task, outcome)))
    }

    /// That of the first task of an exhibit or of the living lattice.
    pub fn first_own(&self) -> Option<(&Task, &Outcome)> {
        self.best(self.agenda.own.first())
    }

    /// Whether any of the view's own requests has a finished result.
    pub fn has_any(&self) -> bool {
        self.agenda.shown().any(|request| self.best_finished(request).is_some())
    }

    pub fn lead(&self) -> Option<Lead<'_>> {
        let request = self.agenda.transition.as_ref()?;
        let position = self.best_finished(request)?;
        let outcome = self.cache.outcome(&request.0[position])?;
        outcome.has_table().then_some(Lead { position, outcome })
    }

    /// The tasks that would improve on what a request has.
    pub fn open_tasks<'a>(&self, request: &'a Request) -> impl Iterator<Item = &'a Task> {
        let above = self.best_finished(request).map_or(0, |position| position + 1);
        request.0[above..].iter().filter(|task| self.cache.get(task).is_none())
    }

    pub fn insert(&mut self, task: Task, result: Result<Outcome>) {
        match &result {
            Err(Error::Cancelled) => return,
            Ok(outcome) if outcome.plane.is_some() => {
                let is_ahead = self.agenda.support.iter().any(|request| *request.asked() == task);
                self.last_plane = (!is_ahead).then(|| (task.clone(), outcome.clone())).or(self.last_plane.take());
            }
            Ok(outcome) if !self.agenda.contains(&task) && !outcome.transitions.is_empty() => {
                self.ghost = Some((task.clone(), outcome.clone()))
            }
            _ => {}
        }
        self.cache.insert(task, result.map_err(|failure| failure.to_string()), |task| self.agenda.contains(task));
    }

    /// The tasks of the view that the batch run may still deliver.
    pub fn missing_from_folder(&self) -> impl Iterator<Item = &Task> {
        let asked = self.agenda.requests().map(Request::asked).filter(|_| self.batch.is_some());
        asked.filter(|task| self.cache.outcome(task).is_none())
    }

    /// Takes those that have appeared, and returns whether there were any.
    pub fn read_folder(&mut self) -> bool {
        let read = |task: &Task| self.batch.as_ref().map(|store| store.read(task)).and_then(Holding::into_outcome);
        let found = self.missing_from_folder().filter_map(|task| Some((task.clone(), read(task)?))).collect_vec();
        let has_news = !found.is_empty();
        for (task, outcome) in found {
            self.cache.insert(task, Ok(outcome), |task| self.agenda.contains(task));
        }
        has_news
    }
}
