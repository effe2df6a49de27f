//! Runs that outlive their task, so that a later task on the same theory makes only those that it lacks.
//!
//! A scan or a point that draws on a stock depends on what was asked before it, within its errors.
//! So only the explorer has one, and a transition on a finite lattice only adds to it. On the infinite lattice
//! each vacuum starts from the last.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::run::Run;
use super::task::Task;
use crate::engine::{Question, Solver, Spectrum, Sweeps, Vacuum};
use crate::error::Result;
use crate::progress::Control;
use crate::theory::Model;

/// A result with errors fills three shelves.
const MOST_SHELVES: usize = 36;
const MOST_RUNS_ON_A_SHELF: usize = 200;
const MOST_VACUA: usize = 16;

/// What a task works with.
#[derive(Clone, Copy)]
pub struct Means<'a> {
    pub control: &'a Control,
    pub stock: Option<&'a Stock>,
}

/// What came last is at the back.
#[derive(Default)]
pub struct Stock {
    shelves: Mutex<VecDeque<Shelf>>,
    vacua: Mutex<VecDeque<Vacuum>>,
}

/// The runs that differ only in μ.
struct Shelf {
    /// At μ = 0.
    model: Model,
    solver: Solver,
    runs: Vec<Run>,
}

impl<'a> From<&'a Control> for Means<'a> {
    fn from(control: &'a Control) -> Self {
        Self { control, stock: None }
    }
}

impl Means<'_> {
    /// The answer that the stock has, or else one that starts from `start` or from the stock's latest.
    pub(super) fn vacuum(
        self,
        question: &Question,
        start: Option<&Vacuum>,
        watcher: &mut dyn FnMut(&[Spectrum], &[Sweeps]),
    ) -> Result<Vacuum> {
        let latest =
            |is_wanted: &dyn Fn(&Vacuum) -> bool| self.stock?.vacua().iter().rev().find(|own| is_wanted(own)).cloned();
        if let Some(known) = latest(&|known| known.question() == question) {
            return Ok(known);
        }
        let nearby = latest(&|known| known.start.suits(question));
        let found = question.answer(start.or(nearby.as_ref()).map(|start| &start.start), self.control, watcher)?;
        if let Some(mut vacua) = self.stock.map(Stock::vacua) {
            vacua.push_back(found.clone());
            if vacua.len() > MOST_VACUA {
                vacua.pop_front();
            }
        }
        Ok(found)
    }
}

impl Shelf {
    fn is_for(&self, model: &Model, solver: Solver) -> bool {
        self.solver == solver && self.model == model.with_mu(self.model.mu.clone())
    }
}

impl Stock {
    fn shelves(&self) -> MutexGuard<'_, VecDeque<Shelf>> {
        self.shelves.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn vacua(&self) -> MutexGuard<'_, VecDeque<Vacuum>> {
        self.vacua.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether it has had runs for the theory and D of `task`. Some task may be using them just now.
    pub fn serves(&self, task: &Task) -> bool {
        self.shelves().iter().any(|shelf| shelf.is_for(&task.model, task.solver))
            || self.vacua().iter().any(|known| *known.question() == task.question())
    }

    pub(super) fn take(&self, model: &Model, solver: Solver) -> Vec<Run> {
        let mut shelves = self.shelves();
        let shelf = shelves.iter_mut().find(|shelf| shelf.is_for(model, solver));
        shelf.map(|shelf| std::mem::take(&mut shelf.runs)).unwrap_or_default()
    }

    /// `runs` replace those at the same μ. If there are too many, the first ones stay.
    pub(super) fn put(&self, model: &Model, solver: Solver, mut runs: Vec<Run>) {
        let mut shelves = self.shelves();
        let position = shelves.iter().position(|shelf| shelf.is_for(model, solver));
        for run in position.and_then(|position| shelves.remove(position)).into_iter().flat_map(|shelf| shelf.runs) {
            if runs.iter().all(|other| other.mu() != run.mu()) {
                runs.push(run);
            }
        }
        runs.truncate(MOST_RUNS_ON_A_SHELF);
        shelves.push_back(Shelf { model: model.with_mu(vec![0.0; model.flavours()]), solver, runs });
        if shelves.len() > MOST_SHELVES {
            shelves.pop_front();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{Job, Outcome, Quantity, Span};
    use crate::theory::Flavour;

    #[test]
    fn a_scan_makes_only_the_runs_that_the_stock_lacks_and_a_transition_takes_none() {
        let model = Model { nmax: 1, ..Model::new("16".parse().unwrap(), 3, vec![0.5]) };
        let task = |job| Task { errors: true, ..Task::new(model.clone(), Solver::default().with_bond(16), job) };
        let stock = Stock::default();
        let perform = |job: Job, stock: Option<&Stock>| -> (Outcome, u64) {
            let control = Control::default();
            let outcome = task(job).resume(None, Means { control: &control, stock }, &mut |_| ()).unwrap();
            (outcome, control.progress().runs)
        };
        let transition = perform(Job::TRANSITION, Some(&stock));

        let zoom = Job::Scan(Span { from: 0.66, to: 0.664, points: 9 });
        let (stocked, runs) = perform(zoom.clone(), Some(&stock));
        let (fresh, fresh_runs) = perform(zoom, None);
        assert!(runs == 0 && fresh_runs > 3, "{runs} and {fresh_runs} runs");
        for (stocked, fresh) in itertools::zip_eq(stocked.samples, fresh.samples) {
            for quantity in [Quantity::rho(Flavour::FIRST), Quantity::sigma(Flavour::FIRST)] {
                let [stocked, fresh] = [&stocked, &fresh].map(|sample| sample.term(quantity, 0).unwrap());
                assert!((stocked.value - fresh.value).abs() <= stocked.error.unwrap() + fresh.error.unwrap());
            }
        }

        assert!(perform(Job::Scan(Span { from: 0.0, to: 1.2, points: 41 }), Some(&stock)).1 > 0);
        assert_eq!(perform(Job::TRANSITION, Some(&stock)), transition);
    }
}
