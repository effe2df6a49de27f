//! Carries out a task: at one D with its errors, or at rising D until a tolerance is met.

use super::results::outcome::{Outcome, Watcher};
use super::runs::cache::Resources;
use super::task::Task;
use crate::error::Result;
use crate::progress::Control;

impl Task {
    pub fn perform(&self, control: &Control) -> Result<Outcome> {
        self.resume(None, control.into(), &mut |_| ())
    }

    /// Goes on from an outcome of this engine that ran out of memory, if there is one. The result is
    /// the same as without it.
    pub fn resume(&self, unfinished: Option<Outcome>, resources: Resources, watcher: Watcher) -> Result<Outcome> {
        self.validate()?;
        if unfinished.is_none() {
            self.check_memory(resources.control.memory())?;
        }
        // Inside the pool, parallel stages start without waking another thread first.
        rayon::scope(|_| match self.tolerance {
            Some(tolerance) => self.refine(tolerance, unfinished, resources, watcher),
            None => self.attempt(resources, watcher),
        })
    }
}
