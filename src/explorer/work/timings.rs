//! How long a task will take, from the times of the same work at other D.

use std::collections::VecDeque;

use itertools::Itertools;

use crate::analysis::Task;

const MOST_TIMINGS: usize = 64;
/// A shorter time, in seconds, is that of the overheads, or of reading a result that was there.
const LONG_ENOUGH: f64 = 0.1;
/// The power of D rises with D, so that of two smaller runs is too low by about this.
const RISE_OF_THE_POWER: f64 = 0.7;
/// Two times give a power only if their D are this far apart. Else it would be mostly noise.
const LEAST_RATIO_OF_BONDS: f64 = 1.2;

/// The newest first.
#[derive(Clone, Default)]
pub struct Timings(VecDeque<Timing>);

#[derive(Clone)]
struct Timing {
    task: Task,
    kind: Task,
    seconds: f64,
}

/// What tasks share that differ only in D, errors, mass and μ.
fn kind_of(task: &Task) -> Task {
    let mut kind = Task { errors: false, tolerance: None, ..task.with_bond(1) };
    kind.model.mass.fill(0.0);
    kind.model.mu.fill(0.0);
    kind
}

impl Timing {
    /// The rough count gives only the ratio of the two.
    fn scaled_to(&self, task: &Task) -> f64 {
        self.seconds * task.cost().work / self.task.cost().work
    }
}

impl Timings {
    pub fn record(&mut self, task: &Task, seconds: f64) {
        // With a tolerance it may have gone through many D.
        if seconds >= LONG_ENOUGH && task.tolerance.is_none() {
            self.0.push_front(Timing { task: task.clone(), kind: kind_of(task), seconds });
            self.0.truncate(MOST_TIMINGS);
        }
    }

    /// From two times of the same model up to this D; or else from the nearest one of its kind; or the rough count.
    pub fn seconds(&self, task: &Task) -> f64 {
        let kind = kind_of(task);
        let ratio = |timing: &Timing| task.bond() as f64 / timing.task.bond() as f64;
        let alike = self.0.iter().filter(|timing| timing.kind == kind);
        let nearest_first = alike.sorted_by(|x, y| ratio(x).ln().abs().total_cmp(&ratio(y).ln().abs())).collect_vec();
        let mut same = nearest_first.iter().filter(|timing| timing.task.model == task.model && ratio(timing) >= 1.0);
        if let Some(last) = same.next()
            && let Some(before) = same.find(|timing| ratio(timing) >= LEAST_RATIO_OF_BONDS * ratio(last))
        {
            // A preview may lack the errors.
            let seconds = |timing: &Timing| timing.scaled_to(&task.with_bond(timing.task.bond()));
            let power = (seconds(last) / seconds(before)).log(ratio(before) / ratio(last)).max(0.0);
            return seconds(last) * ratio(last).powf(power + RISE_OF_THE_POWER);
        }
        nearest_first.first().map_or_else(|| task.cost().seconds(), |nearest| nearest.scaled_to(task))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::{Form, Study};
    use crate::testing::assert_close;

    fn task(fields: &str) -> Task {
        Study::parse(&format!("(job: transition, lattice: 32, {fields})"), Form::Quick).unwrap().task().unwrap()
    }

    fn timings(times: &[(&str, f64)]) -> Timings {
        let mut timings = Timings::default();
        times.iter().for_each(|&(fields, seconds)| timings.record(&task(fields), seconds));
        timings
    }

    #[test]
    fn the_last_two_times_give_the_power_of_d() {
        // From 12 to 24 it is 3. D = 22 is too near to 24, and D = 96 lies beyond.
        let known =
            timings(&[("bond: 8", 0.9), ("bond: 12", 1.0), ("bond: 22", 2.0), ("bond: 24", 8.0), ("bond: 96", 9.0)]);
        let found = ["bond: 24", "bond: 48"].map(|bond| known.seconds(&task(bond)));
        assert_close(&found, &[8.0, 8.0 * 3.7_f64.exp2()], 1e-9);
        // A busy machine has slowed the first.
        let falling = timings(&[("bond: 12", 5.0), ("bond: 24", 1.0)]);
        assert_close(&[falling.seconds(&task("bond: 48"))], &[0.7_f64.exp2()], 1e-9);
    }

    #[test]
    fn one_time_sets_the_scale_for_its_kind_of_work_and_for_no_other() {
        let [quick, slow] = [1.0, 10.0].map(|seconds| timings(&[("nmax: 1, bond: 24", seconds)]));
        let others = ["nmax: 1, bond: 48", "nmax: 1, bond: 12", "nmax: 1, mass: 1, errors: true", "nmax: 2, bond: 24"];
        let ratios = others.map(|fields| slow.seconds(&task(fields)) / quick.seconds(&task(fields)));
        assert_close(&ratios, &[10.0, 10.0, 10.0, 1.0], 1e-9);
        assert!(quick.seconds(&task(others[1])) < 1.0 && quick.seconds(&task(others[0])) > 1.0);
    }

    #[test]
    fn a_time_of_overheads_or_of_a_tolerance_is_not_kept() {
        assert!(timings(&[("bond: 24", 0.01), ("bond: 24, tolerance: 1e-6", 30.0)]).0.is_empty());
    }
}
