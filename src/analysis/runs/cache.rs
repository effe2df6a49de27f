//! Runs that outlive their task, so that a later task on the same theory makes only those that it lacks.
//!
//! A scan or a point that draws on a cache depends on what was asked before it, within its errors.
//! So only the explorer has one, and a transition on a finite lattice only adds to it. In the bulk
//! each answer may start from the last.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::run::Run;
use crate::analysis::task::Task;
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::solvers::{Answer, Bulk, Caller, Diagnostics, Request, Setup, SolverId};
use crate::theory::Model;

/// A result with errors fills three groups.
const MOST_GROUPS: usize = 36;
const MOST_RUNS_IN_A_GROUP: usize = 200;
const MOST_BULKS: usize = 16;

/// What a task works with.
#[derive(Clone, Copy)]
pub struct Resources<'a> {
    pub control: &'a Control,
    pub cache: Option<&'a RunCache>,
}

/// What came last is at the back.
#[derive(Default)]
pub struct RunCache {
    groups: Mutex<VecDeque<RunGroup>>,
    bulks: Mutex<VecDeque<KeptBulk>>,
}

struct KeptBulk {
    solver: SolverId,
    request: Request,
    bulk: Arc<dyn Bulk>,
}

/// The runs that differ only in μ.
struct RunGroup {
    /// At μ = 0.
    model: Model,
    solver: Setup,
    runs: Vec<Run>,
}

impl<'a> From<&'a Control> for Resources<'a> {
    fn from(control: &'a Control) -> Self {
        Self { control, cache: None }
    }
}

impl Resources<'_> {
    /// The answer that the cache has, or else one that may start from `start` or from the cache's latest.
    pub fn bulk(
        self,
        task: &Task,
        start: Option<&Arc<dyn Bulk>>,
        watcher: &mut dyn FnMut(&Diagnostics),
    ) -> Result<Arc<dyn Bulk>> {
        if let Some(known) = self.cache.and_then(|cache| cache.bulk_of(task)) {
            return Ok(known);
        }
        let mut earlier = Vec::from_iter(start.cloned());
        if let Some(cache) = self.cache {
            earlier.extend(cache.bulks().iter().rev().map(|kept| kept.bulk.clone()));
        }
        let request = task.request();
        let caller = Caller { control: self.control, earlier: &earlier, watcher };
        let Answer::Bulk(bulk) = task.solver.solve(&request, caller)? else {
            return Err(Error::Invalid(format!("this needs infinite space, not {}", task.model.lattice)));
        };
        if let Some(mut bulks) = self.cache.map(RunCache::bulks) {
            bulks.push_back(KeptBulk { solver: task.solver.id, request, bulk: bulk.clone() });
            if bulks.len() > MOST_BULKS {
                bulks.pop_front();
            }
        }
        Ok(bulk)
    }
}

impl RunGroup {
    fn is_for(&self, model: &Model, solver: Setup) -> bool {
        self.solver == solver && self.model == model.with_mu(self.model.mu.clone())
    }
}

impl RunCache {
    fn groups(&self) -> MutexGuard<'_, VecDeque<RunGroup>> {
        self.groups.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn bulks(&self) -> MutexGuard<'_, VecDeque<KeptBulk>> {
        self.bulks.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn bulk_of(&self, task: &Task) -> Option<Arc<dyn Bulk>> {
        let request = task.request();
        let is_wanted = |kept: &&KeptBulk| kept.solver == task.solver.id && kept.request == request;
        self.bulks().iter().rev().find(is_wanted).map(|kept| kept.bulk.clone())
    }

    /// Whether it has had runs for the theory and D of `task`. Some task may be using them just now.
    pub fn serves(&self, task: &Task) -> bool {
        self.groups().iter().any(|group| group.is_for(&task.model, task.solver)) || self.bulk_of(task).is_some()
    }

    pub fn take(&self, model: &Model, solver: Setup) -> Vec<Run> {
        let mut groups = self.groups();
        let group = groups.iter_mut().find(|group| group.is_for(model, solver));
        group.map(|group| std::mem::take(&mut group.runs)).unwrap_or_default()
    }

    /// `runs` replace those at the same μ. If there are too many, the first ones stay.
    pub fn put(&self, model: &Model, solver: Setup, mut runs: Vec<Run>) {
        let mut groups = self.groups();
        let position = groups.iter().position(|group| group.is_for(model, solver));
        for run in position.and_then(|position| groups.remove(position)).into_iter().flat_map(|group| group.runs) {
            if runs.iter().all(|other| other.mu() != run.mu()) {
                runs.push(run);
            }
        }
        runs.truncate(MOST_RUNS_IN_A_GROUP);
        groups.push_back(RunGroup { model: model.with_mu(vec![0.0; model.flavours()]), solver, runs });
        if groups.len() > MOST_GROUPS {
            groups.pop_front();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{Job, Outcome, Span};
    use crate::observables::Quantity;
    use crate::theory::Flavour;

    #[test]
    fn a_scan_makes_only_the_runs_that_the_cache_lacks_and_a_transition_takes_none() {
        let model = Model { nmax: 1, ..Model::new("16".parse().unwrap(), 3, vec![0.5]) };
        let task = |job| Task { errors: true, ..Task::new(model.clone(), Setup::default().with_bond(16), job) };
        let cache = RunCache::default();
        let perform = |job: Job, cache: Option<&RunCache>| -> (Outcome, u64) {
            let control = Control::default();
            let outcome = task(job).resume(None, Resources { control: &control, cache }, &mut |_| ()).unwrap();
            (outcome, control.progress().runs)
        };
        let transition = perform(Job::TRANSITION, Some(&cache));

        let zoom = Job::Scan(Span { from: 0.66, to: 0.664, points: 9 });
        let (cached, runs) = perform(zoom.clone(), Some(&cache));
        let (fresh, fresh_runs) = perform(zoom, None);
        assert!(runs == 0 && fresh_runs > 3, "{runs} and {fresh_runs} runs");
        for (cached, fresh) in itertools::zip_eq(cached.samples, fresh.samples) {
            for quantity in [Quantity::rho(Flavour::FIRST), Quantity::sigma(Flavour::FIRST)] {
                let [cached, fresh] = [&cached, &fresh].map(|sample| sample.term(quantity, 0).unwrap());
                assert!((cached.value - fresh.value).abs() <= cached.error.unwrap() + fresh.error.unwrap());
            }
        }

        assert!(perform(Job::Scan(Span { from: 0.0, to: 1.2, points: 41 }), Some(&cache)).1 > 0);
        assert_eq!(perform(Job::TRANSITION, Some(&cache)), transition);
    }
}
