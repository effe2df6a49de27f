//! What the explorer asks of its threads, and what they answer.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::living::Round;
use super::sweep::link::{Command, Update};
use crate::analysis::{Job, Outcome, Resources, RunCache, Task, Watcher};
use crate::error::Result;
use crate::progress::Control;
use crate::sampling::Simulation;
use crate::store::{Holding, Store};
use crate::warning::WarningKind;

/// Results that took longer than this are kept on disk, as are all those of sweeps.
const WORTH_KEEPING: Duration = Duration::from_secs(3);

/// Each queue has a pool of its own, as the sweep has, so that none holds up another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Queue {
    /// Transitions and maps.
    Curves,
    /// Scans and points, which mostly just read the runs of a transition.
    Details,
}

#[derive(Clone)]
pub struct Assignment {
    pub task: Task,
    pub control: Control,
    /// A sweep has none, so that its results are those of a batch run.
    pub run_cache: Option<Arc<RunCache>>,
}

pub enum Work {
    Task(Queue, Box<Assignment>),
    Sweep(Command),
    Round(Box<Round>),
}

pub enum TaskNews {
    Partial(Outcome),
    /// With the seconds that it took.
    Finished(Result<Outcome>, f64),
}

pub enum News {
    Task(Queue, Box<TaskNews>),
    Sweep(Update),
    Sampled(Box<Simulation>),
}

impl Queue {
    pub const ALL: [Self; 2] = [Self::Curves, Self::Details];
}

impl Assignment {
    pub fn fulfil(&self, keep: Option<&Store>, watcher: Watcher) -> Result<Outcome> {
        // A stored diagram lacks the table that its cursor and the next mass read.
        let keep = keep.filter(|_| self.run_cache.is_none() || !matches!(self.task.job, Job::Plane(_)));
        // Results of other engine revisions are not for the screen.
        let unfinished = match keep.map(|store| store.read(&self.task)) {
            Some(Holding::Current(outcome)) => return Ok(*outcome),
            other => other.and_then(Holding::into_unfinished),
        };
        let started = Instant::now();
        let resources = Resources { control: &self.control, cache: self.run_cache.as_deref() };
        let mut outcome = self.task.resume(unfinished, resources, watcher)?;
        let is_of_sweep = self.run_cache.is_none();
        if let Some(store) = keep.filter(|_| !outcome.is_warm && (is_of_sweep || started.elapsed() > WORTH_KEEPING))
            && let Err(failure) = store.write(&self.task, &Ok(outcome.clone()))
        {
            outcome.warnings.push(WarningKind::NotStored.says(format!("this result will be lost on exit: {failure}")));
        }
        Ok(outcome)
    }
}
