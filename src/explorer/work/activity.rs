//! What is being computed, what waits, and what has gone wrong, in words and numbers.

use itertools::Itertools;

use super::agenda::Request;
use super::sweep::runner::Waiting;
use super::threads::Queue;
use crate::analysis::Task;
use crate::explorer::app::App;

/// A task that has outlived its estimate is taken to need this share of its time so far again.
const OVERRUN: f64 = 0.25;

pub struct Progress {
    pub what: String,
    /// From 0 to 1.
    pub share: f64,
    /// `None` until the work has been looked at.
    pub seconds_left: Option<f64>,
}

impl App {
    /// Of the view's own curves if they are busy, and else of the sweep.
    pub fn progress(&self) -> Option<Progress> {
        self.progress_of_queues().or_else(|| self.progress_of_sweep())
    }

    fn progress_of_queues(&self) -> Option<Progress> {
        let pace = self.work.pace.unwrap_or(1.0);
        let mut left = 0.0;
        let mut largest = None;
        for queue in Queue::ALL {
            let Some(running) = &self.work.running[queue as usize] else { continue };
            let spent = running.started.elapsed().as_secs_f64();
            for task in self.open_in(queue).runnable {
                let whole = pace * self.seconds(task);
                left += if *task == running.assignment.task { (whole - spent).max(OVERRUN * spent) } else { whole };
                largest = largest.max(Some(task.bond()));
            }
        }
        let spent = self.work.since?.elapsed().as_secs_f64();
        let has_curve = self.agenda.shown().any(|request| self.best_finished(request).is_some());
        let what = match largest {
            Some(bond) if has_curve => format!("sharpening to D = {bond}"),
            _ => "computing".into(),
        };
        Some(Progress { what, share: spent / (spent + left).max(f64::MIN_POSITIVE), seconds_left: Some(left) })
    }

    fn progress_of_sweep(&self) -> Option<Progress> {
        let sweep = Some(&self.work.sweep).filter(|sweep| sweep.is_busy())?;
        let Some(tally) = &sweep.tally else {
            return Some(Progress { what: "computing".into(), share: 0.0, seconds_left: None });
        };
        let lately = tally.taken.elapsed().as_secs_f64();
        let left = (tally.seconds_left - lately).max(OVERRUN * lately);
        let spent = tally.seconds_spent + lately;
        Some(Progress {
            what: format!("computing sweep, {} of {} done", tally.done, tally.total),
            share: spent / (spent + left).max(f64::MIN_POSITIVE),
            seconds_left: Some(left),
        })
    }

    /// The work that Space would start.
    pub fn waiting(&self) -> Option<Waiting> {
        let tasks = Queue::ALL.into_iter().flat_map(|queue| self.open_in(queue).waiting).map(Waiting::for_task);
        tasks.chain(self.work.sweep.tally.as_ref().and_then(|tally| tally.waiting)).reduce(Waiting::and)
    }

    /// Refusals and failures of the tasks that are wanted now.
    pub fn trouble(&self) -> Vec<String> {
        let wanted = || self.agenda.shown().map(Request::asked);
        let is_open = |task: &&Task| self.work.cache.get(task).is_none();
        let too_large = wanted().filter(is_open).find_map(|task| task.check_memory(self.memory).err());
        let failure = wanted().find_map(|task| self.work.cache.get(task)?.as_ref().err());
        let refusals = self.agenda.refusals.iter().cloned().chain(too_large.map(|refusal| refusal.to_string()));
        let own =
            refusals.map(|cause| format!("refused: {cause}")).chain(failure.map(|cause| format!("failed: {cause}")));
        own.chain(self.work.sweep.report.iter().flat_map(|report| report.trouble.clone())).unique().collect()
    }
}
