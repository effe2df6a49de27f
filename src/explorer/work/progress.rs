//! How far the work has come.

use super::messages::Queue;
use super::scheduler::Scheduler;
use super::sweep::link::Tally;

/// A task that has outlived its estimate is taken to need this share of its time so far again.
const OVERRUN: f64 = 0.25;

pub struct Progress {
    pub what: String,
    /// From 0 to 1.
    pub share: f64,
    /// `None` until the work has been looked at.
    pub seconds_left: Option<f64>,
}

impl Progress {
    /// Of the view's own curves if they are busy, and else of the sweep.
    pub fn of(work: &Scheduler) -> Option<Self> {
        Self::of_queues(work).or_else(|| work.sweep.is_busy().then(|| Self::of_sweep(work.sweep.tally)))
    }

    fn of_queues(work: &Scheduler) -> Option<Self> {
        let mut left = 0.0;
        let mut largest = None;
        for queue in Queue::ALL {
            let Some(running) = &work.running[queue as usize] else { continue };
            let spent = running.started.elapsed().as_secs_f64();
            for task in work.open_in(queue).runnable {
                let whole = work.seconds(task);
                left += if *task == running.assignment.task { (whole - spent).max(OVERRUN * spent) } else { whole };
                largest = largest.max(Some(task.bond()));
            }
        }
        let spent = work.since?.elapsed().as_secs_f64();
        let plane = work.results.agenda.plane.as_ref();
        let is_ahead = plane.is_some_and(|request| work.results.cache.outcome(request.asked()).is_some());
        let what = match largest {
            _ if is_ahead => "preparing other masses".into(),
            Some(bond) if work.results.has_any() => format!("sharpening to D = {bond}"),
            _ => "computing".into(),
        };
        Some(Self::new(what, spent, left))
    }

    fn of_sweep(tally: Option<Tally>) -> Self {
        let Some(Tally { running_since, done, total, spent, expected_done, expected_left, .. }) = tally else {
            return Self { what: "computing".into(), share: 0.0, seconds_left: None };
        };
        let pace = if expected_done > 0.0 { spent / expected_done } else { 1.0 };
        let in_this_task = running_since.map_or(0.0, |started| started.elapsed().as_secs_f64());
        let left = (pace * expected_left - in_this_task).max(OVERRUN * in_this_task);
        Self::new(format!("computing sweep, {done} of {total} done"), spent + in_this_task, left)
    }

    fn new(what: String, spent: f64, left: f64) -> Self {
        Self { what, share: spent / (spent + left).max(f64::MIN_POSITIVE), seconds_left: Some(left) }
    }
}
