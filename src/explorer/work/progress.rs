//! How far the work has come.

use super::messages::Queue;
use super::scheduler::Scheduler;
use super::sweep::link::SweepLink;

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
        Self::of_queues(work).or_else(|| Self::of_sweep(&work.sweep))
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
        let what = match largest {
            Some(bond) if work.results.has_any() => format!("sharpening to D = {bond}"),
            _ => "computing".into(),
        };
        Some(Self { what, share: spent / (spent + left).max(f64::MIN_POSITIVE), seconds_left: Some(left) })
    }

    fn of_sweep(sweep: &SweepLink) -> Option<Self> {
        if !sweep.is_busy() {
            return None;
        }
        let Some(tally) = &sweep.tally else {
            return Some(Self { what: "computing".into(), share: 0.0, seconds_left: None });
        };
        let lately = tally.taken.elapsed().as_secs_f64();
        let left = (tally.seconds_left - lately).max(OVERRUN * lately);
        let spent = tally.seconds_spent + lately;
        Some(Self {
            what: format!("computing sweep, {} of {} done", tally.done, tally.total),
            share: spent / (spent + left).max(f64::MIN_POSITIVE),
            seconds_left: Some(left),
        })
    }
}
