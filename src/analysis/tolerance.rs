//! Raises D until the errors of a task are below its tolerance.

use super::results::outcome::{Completion, Outcome, Watcher};
use super::runs::cache::Resources;
use super::task::Task;
use super::tuning::{GROWTH, LONGEST_ATTEMPT};
use super::{bulk, errors};
use crate::error::{Error, Result};
use crate::solvers::Cost;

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

    pub(super) fn refine(
        &self,
        tolerance: f64,
        mut best: Option<Outcome>,
        resources: Resources,
        watcher: Watcher,
    ) -> Result<Outcome> {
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
            match task.check_memory(resources.control.memory()).and_then(|()| task.attempt(resources, watcher)) {
                Ok(outcome) if errors::largest(&outcome) <= tolerance => return Ok(outcome),
                Ok(outcome) if !outcome.is_truncated || bulk::has_states_to_spare(&outcome) => {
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
        let error = errors::largest(&outcome);
        outcome.warnings.push(format!(
            "the tolerance {tolerance:e} is not met: the error is {error:.1e} at D = {}, and {cause}",
            outcome.bond
        ));
        Ok(Outcome { completion, ..outcome })
    }
}
