//! Corrects the rough count by timing the costliest task of a plan at smaller D.
//!
//! Beyond the last trial there are two guesses of how the time grows: as the rough count does, which knows when
//! legs stop growing, and with the power of D between the last two trials. Their geometric mean errs less than
//! either. The constants were chosen on 56 runs of 9 s to 4 min.

use super::BASE_BYTES;
use super::trial::{Ending, Trial};
use crate::analysis::task::{Job, Task};
use crate::memory::Bytes;
use crate::progress::Control;
use crate::solvers::Cost;

/// How far that mean may lie below and above the growth of the rough count.
const LEAST_CORRECTION: f64 = 0.5;
const MOST_CORRECTION: f64 = 10.0;
/// Memory grows like this power of the time: 4/7 for a merge in a plane, and 2/3 for a product of matrices.
const POWER_OF_MEMORY: f64 = 2.0 / 3.0;
/// The bound on memory over the likely memory.
const MARGIN: f64 = 2.2;
/// In four dimensions the peak can triple from one D to the next, which no trial below it sees.
const MARGIN_IN_FOUR_DIMENSIONS: f64 = 8.0;
const MARGIN_WITHOUT_TRIALS: f64 = 6.0;
/// The system counts processor time in ticks of this length, so a task of a few ticks is not timed.
const TICK: f64 = 0.01;
/// Seconds of trials say nothing of a task that takes longer than this.
const MONTH: f64 = 30.0 * 86_400.0;
/// Below this D a task makes no runs for its errors.
const LEAST_TRIAL_BOND: usize = 3;

/// The processor time for all trials of a plan: 3 % of its `work`, within 4 s and 15 s.
fn budget(work: f64) -> f64 {
    (0.03 * work).clamp(4.0, 15.0)
}

#[derive(Default)]
pub struct Forecast {
    /// How many tasks share the site tables.
    tasks: usize,
    /// The task that was timed, and its trials at rising D.
    timed: Option<Task>,
    trials: Vec<Trial>,
    /// The memory that does not grow with D.
    base: Bytes,
    /// The least limit on memory that would have let every trial pass.
    least_limit: Bytes,
}

impl Forecast {
    /// The trials keep to the memory of `control`, and end if it is cancelled.
    pub fn of<'a>(tasks: impl IntoIterator<Item = &'a Task>, control: &Control) -> Self {
        let costs = Vec::from_iter(tasks.into_iter().map(|task| (task, task.cost().work)));
        let total: f64 = costs.iter().map(|(_, work)| work).sum();
        let mut forecast = Self { tasks: costs.len(), ..Self::default() };
        if let Some(&(task, work)) = costs.iter().max_by(|x, y| x.1.total_cmp(&y.1))
            && (10.0 * TICK..MONTH).contains(&work)
        {
            let timed = task.for_trials();
            let copies = total / timed.cost().work;
            forecast.time(timed, copies, control);
        }
        forecast
    }

    /// The plan takes as long as this many `copies` of the task.
    fn time(&mut self, task: Task, copies: f64, control: &Control) {
        self.timed = Some(task.clone());
        // The first run builds the site tables, whose time must not be scaled up.
        let smallest = Task::new(task.model.clone(), task.solver.with_bond(1), Job::Point).observing(&[]);
        let Some(mut last) = Trial::run(&smallest, budget(copies * task.cost().work), control) else { return };
        (self.base, self.least_limit) = (last.peak, last.least_limit);
        let mut spent = last.seconds;
        let mut least_bond = LEAST_TRIAL_BOND.min(task.bond());
        while last.ending != Ending::Stopped && least_bond <= task.bond() {
            let seconds = |bond: usize| self.work_of_runs(&task.with_bond(bond));
            let left = budget(copies * seconds(task.bond())) - spent;
            // Each trial takes several times as long as the last, and leaves room for a misjudgement.
            let aim = self.trials.last().map_or(left / 30.0, |last| (6.0 * last.seconds).min(left / 2.0));
            let bond = (least_bond..=task.bond()).take_while(|&bond| seconds(bond) <= aim).last().unwrap_or(least_bond);
            let expected = seconds(bond);
            if left <= 0.0 || (expected > left && !self.trials.is_empty()) {
                return;
            }
            let Some(trial) = Trial::run(&task.with_bond(bond), left, control) else { return };
            last = trial;
            spent += trial.seconds;
            self.least_limit = self.least_limit.max(trial.least_limit);
            least_bond = bond + bond.div_ceil(5);
            match trial.ending {
                Ending::Truncated => self.trials.push(Trial { seconds: trial.seconds.max(TICK), ..trial }),
                Ending::Exact => return self.trials.push(Trial { seconds: trial.seconds.max(TICK), ..trial }),
                // It is taken to have come half way.
                Ending::Stopped if 2.0 * trial.seconds > expected => {
                    self.trials.push(Trial { seconds: 2.0 * trial.seconds, ..trial });
                }
                Ending::Stopped | Ending::Failed => {}
            }
        }
    }

    /// Leaves out the memory of a `host` program, which the trials have measured with their own.
    pub fn without(mut self, host: Bytes) -> Self {
        for held in self.trials.iter_mut().map(|trial| &mut trial.peak).chain([&mut self.base]) {
            held.0 = held.0.saturating_sub(host.0.saturating_sub(BASE_BYTES));
        }
        self
    }

    /// At the starting D, if the task has a tolerance. Trials never lower the memory, since a run is refused by
    /// the rough count.
    pub fn cost(&self, task: &Task) -> Cost {
        let mut memory = task.cost().memory.max(self.least_limit);
        if let (Some(timed), Some(last)) = (&self.timed, self.trials.last()) {
            let timed = timed.with_bond(task.bond());
            let growth = (self.work_of_runs(&timed) / last.seconds).powf(POWER_OF_MEMORY);
            let of_timed = self.base.0 as f64 + growth * last.peak.0.saturating_sub(self.base.0) as f64;
            memory = memory.max(Bytes((of_timed * task.cost().memory.0 as f64 / timed.cost().memory.0 as f64) as u64));
        }
        let tables = Cost::of_site_tables(&task.model).work / self.tasks.max(1) as f64;
        Cost { work: tables + self.work_of_runs(task), memory }
    }

    /// What to say if the last trial gave only a lower bound.
    pub fn caveat(&self) -> Option<String> {
        let Trial { bond, .. } = self.trials.last().filter(|last| last.ending == Ending::Stopped)?;
        Some(format!("a trial at D = {bond} took longer than expected and was stopped, so the time may be far too low"))
    }

    /// What a run should not exceed if it is `likely` to take this much.
    pub fn most_memory(&self, likely: Bytes) -> Bytes {
        let margin = match &self.timed {
            Some(timed) if timed.model.lattice.dimension() == 4 => MARGIN_IN_FOUR_DIMENSIONS,
            _ if self.trials.is_empty() => MARGIN_WITHOUT_TRIALS,
            _ => MARGIN,
        };
        Bytes((margin * likely.0 as f64) as u64)
    }

    /// Every task is corrected by the same factor as the timed one at its D.
    fn work_of_runs(&self, task: &Task) -> f64 {
        let rough = task.cost_of_runs().work;
        let (Some(timed), Some(last)) = (&self.timed, self.trials.last()) else { return rough };
        let [of_trial, of_target] = [last.bond, task.bond()].map(|bond| timed.with_bond(bond).cost_of_runs().work);
        let rough_growth = of_target / of_trial;
        let correction = match self.trials[..] {
            _ if task.bond() <= last.bond => 1.0,
            _ if last.ending == Ending::Exact => rough_growth.recip(),
            [.., before, _] => {
                let power = (last.seconds / before.seconds).ln() / (last.bond as f64 / before.bond as f64).ln();
                let growth = (task.bond() as f64 / last.bond as f64).powf(power.max(0.0));
                (growth / rough_growth).sqrt().clamp(LEAST_CORRECTION, MOST_CORRECTION)
            }
            _ => 1.0,
        };
        rough * last.seconds / of_trial * correction
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Prediction;
    use crate::solvers::Setup;
    use crate::theory::Model;

    #[test]
    fn an_estimate_from_a_stopped_trial_says_so() {
        let task = Task::new(Model::new("8".parse().unwrap(), 3, vec![0.5]), Setup::default(), Job::Point);
        let caveats = |ending| {
            let trial = Trial { bond: 12, ending, seconds: 4.0, peak: Bytes(0), least_limit: Bytes(0) };
            let forecast = Forecast { timed: Some(task.clone()), trials: vec![trial], ..Forecast::default() };
            Prediction::of(std::slice::from_ref(&task), &forecast, Bytes(u64::MAX)).caveats.concat()
        };
        assert!(caveats(Ending::Stopped).contains("D = 12") && caveats(Ending::Truncated).is_empty());
    }
}
