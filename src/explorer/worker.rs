//! Runs tasks in the background.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Event;
use crate::analysis::{Outcome, Task, Watcher};
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::store::{Entry, Store};

/// Results that took longer than this are kept on disk, as are all those of sweeps.
const WORTH_KEEPING: Duration = Duration::from_secs(3);
const MOST_KEPT: usize = 2000;
const BETWEEN_PARTIALS: Duration = Duration::from_millis(40);

/// Each lane has a pool of its own, so that a long sweep never holds up the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lane {
    Picture,
    Sweep,
}

#[derive(Clone)]
pub struct Assignment {
    pub lane: Lane,
    pub task: Task,
    pub control: Control,
}

pub enum News {
    Partial(Lane, Outcome),
    Finished(Lane, Result<Outcome>),
}

pub struct Workers {
    pools: [ThreadPool; 2],
    events: Sender<Event>,
    keep: Option<Store>,
}

impl Workers {
    pub fn new(events: Sender<Event>, keep: Option<Store>) -> Result<Self> {
        let pool = || {
            let built = ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build();
            built.map_err(|cause| Error::Io(format!("cannot start the worker threads: {cause}")))
        };
        Ok(Self { pools: [pool()?, pool()?], events, keep })
    }

    pub fn start(&self, assignment: Assignment) {
        let (events, keep) = (self.events.clone(), self.keep.clone());
        self.pools[assignment.lane as usize].spawn(move || {
            let send = |news| drop(events.send(Event::Work(news)));
            let mut last_sent = Instant::now();
            let mut watcher = |outcome: &Outcome| {
                if last_sent.elapsed() >= BETWEEN_PARTIALS {
                    last_sent = Instant::now();
                    send(News::Partial(assignment.lane, outcome.clone()));
                }
            };
            send(News::Finished(assignment.lane, contained(|| assignment.fulfil(keep.as_ref(), &mut watcher))));
        });
    }
}

impl Assignment {
    pub fn fulfil(&self, keep: Option<&Store>, watcher: Watcher) -> Result<Outcome> {
        // Results of other engine revisions are not for the screen.
        let unfinished = match keep.map(|store| store.read(&self.task)) {
            Some(Entry::Current(outcome)) => return Ok(*outcome),
            other => other.and_then(Entry::into_unfinished),
        };
        let started = Instant::now();
        let mut outcome = self.task.resume(unfinished, &self.control, watcher)?;
        if let Some(store) = keep.filter(|_| self.lane == Lane::Sweep || started.elapsed() > WORTH_KEEPING) {
            store.keep_newest(MOST_KEPT);
            if let Err(failure) = store.write(&self.task, &Ok(outcome.clone())) {
                outcome.warnings.push(format!("this result will be lost on exit: {failure}"));
            }
        }
        Ok(outcome)
    }
}

/// Turns a panic into an error.
pub fn contained(work: impl FnOnce() -> Result<Outcome>) -> Result<Outcome> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(Error::Numerical(format!("internal fault: {}", message.unwrap_or("unknown"))))
    })
}
