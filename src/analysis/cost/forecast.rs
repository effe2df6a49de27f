//! Corrects the rough count by timing the costliest task of a plan at smaller D.
//!
//! From the last trial on there are two guesses of how a cost grows: by the ratio of the rough counts, which know
//! when legs stop growing, and by a power of D, which for the time is that of the last two trials. Their geometric
//! mean errs less than either.

use super::BASE_BYTES;
use super::trial::{Ending, Trial};
use crate::analysis::task::{Job, Task};
use crate::memory::{Bytes, Usage};
use crate::solvers::Cost;

/// The power of D rises as the large products take over, so this is added to the measured one.
const RISE_OF_THE_POWER: f64 = 2.0;
const POWER_OF_MEMORY: f64 = 4.0;
/// How far the mean may lie from the ratio of the rough counts.
const TIME_CORRECTION: [f64; 2] = [1.0 / 3.0, 10.0];
const MEMORY_CORRECTION: [f64; 2] = [1.0, 4.0];
/// The bound on memory is this times the likely memory, after trials and without any, plus the spare bytes.
const MARGIN: f64 = 2.0;
const MARGIN_WITHOUT_TRIALS: f64 = 5.0;
const SPARE_BYTES: f64 = 5e7;
/// The system counts processor time in ticks of this length, so a task of a few ticks is not timed.
const TICK: f64 = 0.01;
const LEAST_TRIAL_BOND: usize = 3;

/// The processor time for all trials: a third of the `work` up to 3 s, or 3 % of it up to 15 s.
fn budget(work: f64) -> f64 {
    (work / 3.0).clamp(0.5, 3.0).max((0.03 * work).min(15.0))
}

#[derive(Default)]
pub struct Forecast {
    /// The task that was timed, and its trials at rising D.
    timed: Option<Task>,
    trials: Vec<Trial>,
    /// What the process held before them.
    resident: Bytes,
    /// The least limit on memory that would have let them all pass.
    least_limit: Bytes,
}

impl Forecast {
    /// No trial may use more than `memory`.
    pub fn of<'a>(tasks: impl IntoIterator<Item = &'a Task>, memory: Bytes) -> Self {
        let costs = Vec::from_iter(tasks.into_iter().map(|task| (task, task.cost().work)));
        let total: f64 = costs.iter().map(|(_, work)| work).sum();
        let mut forecast = Self::default();
        if let Some(&(task, work)) = costs.iter().max_by(|x, y| x.1.total_cmp(&y.1))
            && work > 10.0 * TICK
        {
            forecast.time(Task { tolerance: None, errors: task.wants_errors(), ..task.clone() }, total / work, memory);
        }
        forecast
    }

    /// The plan takes as long as this many `copies` of the task.
    fn time(&mut self, task: Task, copies: f64, memory: Bytes) -> Option<()> {
        self.timed = Some(task.clone());
        self.resident = Usage::now()?.resident;
        // The first run builds the site tables, whose time must not be scaled up.
        let smallest = Task::new(task.model.clone(), task.solver.with_bond(1), Job::Point).observing(&[]);
        let mut last = Trial::run(&smallest, budget(copies * task.cost().work), memory)?;
        let mut spent = last.seconds;
        self.least_limit = last.least_limit;
        let mut least_bond = LEAST_TRIAL_BOND.min(task.bond());
        while last.ending != Ending::Stopped && least_bond <= task.bond() {
            let left = budget(copies * self.cost(&task).work) - spent;
            // Each trial takes several times as long as the last, and leaves room for a misjudgement.
            let aim = self.trials.last().map_or(left / 30.0, |last| (8.0 * last.seconds).min(left / 2.0));
            let seconds = |bond: usize| self.cost_of_runs(&task.with_bond(bond)).work;
            let bond = (least_bond..=task.bond()).take_while(|&bond| seconds(bond) <= aim).last().unwrap_or(least_bond);
            let expected = seconds(bond);
            if left <= 0.0 || (expected > left && !self.trials.is_empty()) {
                break;
            }
            last = Trial::run(&task.with_bond(bond), left, memory)?;
            spent += last.seconds;
            self.least_limit = self.least_limit.max(last.least_limit);
            match last.ending {
                Ending::Failed => {}
                Ending::Stopped if last.seconds < expected => {}
                _ => self.trials.push(Trial { seconds: last.seconds.max(TICK), ..last }),
            }
            least_bond = if last.ending == Ending::Exact { usize::MAX } else { bond + bond.div_ceil(5) };
        }
        Some(())
    }

    /// At the starting D, if the task has a tolerance. Trials never lower the memory, since a run is refused by
    /// the rough count.
    pub fn cost(&self, task: &Task) -> Cost {
        let runs = self.cost_of_runs(task);
        let memory = task.cost().memory.max(self.least_limit).max(Bytes(runs.memory.0.saturating_add(BASE_BYTES)));
        Cost { work: Cost::of_site_tables(&task.model).work + runs.work, memory }
    }

    /// What a run should not exceed if it is `likely` to take this much.
    pub fn most_memory(&self, likely: Bytes) -> Bytes {
        let margin = if self.trials.is_empty() { MARGIN_WITHOUT_TRIALS } else { MARGIN };
        Bytes((margin * likely.0 as f64 + SPARE_BYTES) as u64)
    }

    /// Every task is corrected by the same factors as the timed one at its D.
    fn cost_of_runs(&self, task: &Task) -> Cost {
        let rough = task.cost_of_runs();
        let (Some(timed), Some(last)) = (&self.timed, self.trials.last()) else { return rough };
        let [of_trial, of_target] = [last.bond, task.bond()].map(|bond| timed.with_bond(bond).cost_of_runs());
        let rise = task.bond() as f64 / last.bond as f64;
        let correction = |power: Option<f64>, ratio: f64, [least, most]: [f64; 2]| match power {
            _ if rise <= 1.0 => 1.0,
            _ if last.ending == Ending::Exact => ratio.recip(),
            Some(power) => (rise.powf(power) / ratio).sqrt().clamp(least, most),
            None => 1.0,
        };
        let of_time = correction(self.power_of_time(), of_target.work / of_trial.work, TIME_CORRECTION);
        let [trial_bytes, target_bytes] = [of_trial, of_target].map(|cost| cost.memory.0.max(1) as f64);
        let of_memory = correction(Some(POWER_OF_MEMORY), target_bytes / trial_bytes, MEMORY_CORRECTION);
        let measured_bytes = last.peak.0.saturating_sub(self.resident.0) as f64;
        Cost {
            work: rough.work * last.seconds / of_trial.work * of_time,
            memory: Bytes((rough.memory.0 as f64 * measured_bytes / trial_bytes * of_memory) as u64),
        }
    }

    /// From counted work, which has no noise.
    fn power_of_time(&self) -> Option<f64> {
        let [.., before, last] = self.trials[..] else { return None };
        let power = (last.counted_work / before.counted_work).ln() / (last.bond as f64 / before.bond as f64).ln();
        power.is_finite().then(|| power.max(0.0) + RISE_OF_THE_POWER)
    }
}
