//! Raises D until the errors of a task are below its tolerance.

use super::cost::Forecast;
use super::results::outcome::{Completion, Outcome, Watcher};
use super::runs::cache::Resources;
use super::task::Task;
use super::tuning::LONGEST_ATTEMPT;
use super::{bulk, errors};
use crate::error::{Error, Result};
use crate::solvers::Cost;
use crate::warning::WarningKind;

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

/// The work of the next attempt, from that of the earlier ones.
fn next_work(counted: &[f64]) -> f64 {
    // A third more states take 7.5 times as long in a plane, and at most 24 times in four dimensions.
    const USUAL_GROWTH: f64 = 7.5;
    const MOST_GROWTH: f64 = 24.0;
    match *counted {
        [] => 0.0,
        [.., before, last] if before > 0.0 => last * (last / before).clamp(1.0, MOST_GROWTH),
        [.., last] => last * USUAL_GROWTH,
    }
}

impl Task {
    /// What a tolerance may still take after the attempt at the task's own D.
    pub fn cost_beyond(&self, forecast: &Forecast) -> Cost {
        /// The forecast may err, so that attempts are made which it finds too long.
        const MARGIN: f64 = 2.0;
        let first = self.tolerance.and_then(|_| self.raised_from(self.bond(), 0.0).ok());
        let attempts = std::iter::successors(first, |task| task.raised_from(task.bond(), 0.0).ok());
        attempts.map(|task| forecast.cost(&task)).take_while(|cost| cost.work <= MARGIN * LONGEST_ATTEMPT).sum()
    }

    /// The attempt that follows the one at `bond`, if its `work` is not too much.
    fn raised_from(&self, bond: usize, work: f64) -> Result<Self, Stop> {
        let bond = self.solver.finer(bond);
        let next = self.with_bond(bond);
        next.validate().map_err(Stop::for_good)?;
        if work > LONGEST_ATTEMPT {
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
        // The work of each attempt so far. The best outcome keeps that of the attempts up to its own.
        let mut counted = Vec::new();
        if let Some(unfinished) = &mut best {
            unfinished.warnings.pop();
            counted = unfinished.counted_work.clone();
            next = self.raised_from(unfinished.bond, next_work(&counted));
        }
        let mut failure = None;
        let stop = loop {
            let task = match next {
                Ok(task) => task,
                Err(stop) => break stop,
            };
            let control = &resources.control.with_own_count();
            let resources = Resources { control, ..resources };
            let result = task.check_memory(control.memory()).and_then(|()| task.attempt(resources, watcher));
            counted.push(control.counted_work());
            match result {
                Ok(outcome) if errors::largest(&outcome) <= tolerance => return Ok(outcome),
                Ok(outcome) if !outcome.is_truncated || bulk::has_states_to_spare(&outcome) => {
                    break Stop::for_good(if best.insert(outcome).has_levels() {
                        "the rest comes from the levels, which no D changes"
                    } else {
                        "nothing is truncated, so only rounding error is left"
                    });
                }
                Ok(outcome) => best = Some(Outcome { counted_work: counted.clone(), ..outcome }),
                Err(numerical @ Error::Numerical(_)) => failure = Some(numerical),
                Err(Error::TooLarge(cause)) if best.is_some() || failure.is_some() => break Stop::for_memory(cause),
                Err(other) => return Err(other),
            }
            next = self.raised_from(task.bond(), next_work(&counted));
        };
        let Stop { cause, completion } = stop;
        let Some(mut outcome) = best else { return Err(failure.unwrap_or(Error::Numerical(cause))) };
        let error = errors::largest(&outcome);
        outcome.warnings.push(WarningKind::Tolerance.says(format!(
            "the tolerance {tolerance:e} is not met: the error is {error:.1e} at D = {}, and {cause}",
            outcome.bond
        )));
        if completion == Completion::Finished {
            outcome.counted_work.clear();
        }
        Ok(Outcome { completion, ..outcome })
    }
}
