//! Carries out a task: at one D with its errors, or at rising D until a tolerance is met.

use super::outcome::{Completion, Outcome};
use super::sampler::{self, Watcher};
use super::stock::Means;
use super::task::{Job, Task};
use super::tuning::{GROWTH, LONGEST_ATTEMPT};
use super::{infinite, laws, ratios, uncertainty};
use crate::engine::Cost;
use crate::error::{Error, Result, unless_numerical};
use crate::progress::Control;
use crate::theory::Model;

/// Why D stops rising short of the tolerance.
struct Stop {
    cause: String,
    completion: Completion,
}

impl Stop {
    fn for_good(cause: impl ToString) -> Self {
        Self { cause: cause.to_string(), completion: Completion::Finished }
    }

    fn for_memory(cause: impl ToString) -> Self {
        Self { cause: cause.to_string(), completion: Completion::OutOfMemory }
    }
}

impl Task {
    pub fn perform(&self, control: &Control) -> Result<Outcome> {
        self.resume(None, control.into(), &mut |_| ())
    }

    /// Goes on from an outcome of this engine that ran out of memory, if there is one. The result is
    /// the same as without it.
    pub fn resume(&self, unfinished: Option<Outcome>, means: Means, watcher: Watcher) -> Result<Outcome> {
        self.validate()?;
        if unfinished.is_none() {
            self.check_memory(means.control.memory())?;
        }
        // Inside the pool, parallel stages start without waking another thread first.
        rayon::scope(|_| match self.tolerance {
            Some(tolerance) => self.refine(tolerance, unfinished, means, watcher),
            None => self.attempt(means, watcher),
        })
    }

    /// The most that a tolerance can still take after the attempt at `bond`.
    pub fn cost_beyond(&self, bond: usize) -> Cost {
        let first = self.tolerance.and_then(|_| self.raised_from(bond).ok());
        let attempts = std::iter::successors(first, |task| task.raised_from(task.bond()).ok());
        attempts.map(|task| task.cost()).sum()
    }

    /// The attempt that follows the one at `bond`, on a machine with enough memory.
    fn raised_from(&self, bond: usize) -> Result<Self, Stop> {
        let bond = (bond as f64 * GROWTH).ceil() as usize;
        let next = self.with_bond(bond);
        next.validate().map_err(Stop::for_good)?;
        if next.cost().work > LONGEST_ATTEMPT {
            let minutes = LONGEST_ATTEMPT / 60.0;
            return Err(Stop::for_good(format_args!(
                "D = {bond} would take over {minutes} core-minutes; pass it as the bond to go on"
            )));
        }
        Ok(next)
    }

    fn refine(&self, tolerance: f64, mut best: Option<Outcome>, means: Means, watcher: Watcher) -> Result<Outcome> {
        let mut next = Ok(self.clone());
        if let Some(unfinished) = &mut best {
            unfinished.warnings.pop();
            next = self.raised_from(unfinished.bond);
        }
        let mut failure = None;
        let stop = loop {
            let task = match next {
                Ok(task) => task,
                Err(stop) => break stop,
            };
            match task.check_memory(means.control.memory()).and_then(|()| task.attempt(means, watcher)) {
                Ok(outcome) if uncertainty::largest(&outcome) <= tolerance => return Ok(outcome),
                Ok(outcome) if !outcome.is_truncated || infinite::has_states_to_spare(&outcome) => {
                    best = Some(outcome);
                    break Stop::for_good("nothing is truncated, so only rounding error is left");
                }
                Ok(outcome) => best = Some(outcome),
                Err(numerical @ Error::Numerical(_)) => failure = Some(numerical),
                Err(Error::TooLarge(cause)) if best.is_some() || failure.is_some() => break Stop::for_memory(cause),
                Err(other) => return Err(other),
            }
            next = self.raised_from(task.bond());
        };
        let Stop { cause, completion } = stop;
        let Some(mut outcome) = best else { return Err(failure.unwrap_or(Error::Numerical(cause))) };
        let error = uncertainty::largest(&outcome);
        outcome.warnings.push(format!(
            "the tolerance {tolerance:e} is not met: the error is {error:.1e} at D = {}, and {cause}",
            outcome.bond
        ));
        Ok(Outcome { completion, ..outcome })
    }

    /// The outcome at the task's own D.
    fn attempt(&self, means: Means, watcher: Watcher) -> Result<Outcome> {
        if self.model.lattice.is_infinite() {
            return infinite::perform(self, means, watcher);
        }
        let mut outcome = sampler::measure(self, means, watcher)?;
        if self.wants_errors() {
            watcher(&outcome);
            self.add_errors(&mut outcome, means)?;
        }
        let artefacts = outcome.transitions.iter().filter_map(|step| laws::impossible_sharpness(step, &self.model));
        outcome.warnings.extend(artefacts.collect::<Vec<_>>());
        if let Job::Transition { ratios_from: Some(small) } = &self.job {
            let model = Model { lattice: small.clone(), ..self.model.clone() };
            let donor = Self { model, job: Job::TRANSITION, ..self.clone() }.attempt(means, &mut |_| ())?;
            ratios::borrow(&mut outcome, &donor, small);
        }
        Ok(outcome)
    }

    fn add_errors(&self, outcome: &mut Outcome, means: Means) -> Result<()> {
        let bonds = if outcome.is_truncated { self.smaller_bonds() } else { Vec::new() };
        if outcome.is_truncated && bonds.is_empty() {
            outcome.warnings.push(format!("errors cannot be estimated at D = {}; use at least 3", self.bond()));
            return Ok(());
        }
        let repeat =
            |task: Self| unless_numerical(sampler::repeat(&task, outcome, means)).map(Option::unwrap_or_default);
        let coarser = bonds.into_iter().map(|bond| repeat(self.with_bond(bond))).collect::<Result<Vec<_>>>()?;
        let finer = uncertainty::finer_order_zero(outcome, self).map(repeat).transpose()?;
        uncertainty::attach(outcome, &coarser);
        if let Some(finer) = finer {
            uncertainty::widen_order_zero(outcome, &finer);
        }
        Ok(())
    }
}
