//! How the caller of a request sees its progress, and stops it.

use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Serialize;

use crate::error::{Error, Result};
use crate::memory::Bytes;
use crate::progress::Control;

pub struct Watch {
    pub(super) control: Control,
    finished: AtomicUsize,
    tasks: AtomicUsize,
}

#[derive(Serialize)]
pub struct Progress {
    finished: usize,
    tasks: usize,
    /// Those that have ended. Steps are of the next one, where its solver counts any.
    runs: u64,
    step: u64,
    steps: u64,
}

impl Watch {
    /// `memory` is a limit such as `4G`.
    pub fn new(memory: Option<&str>) -> Result<Self> {
        let memory = memory.map_or_else(|| Ok(Bytes::available()), str::parse).map_err(Error::Invalid)?;
        Ok(Self { control: Control::with_memory(memory), finished: 0.into(), tasks: 1.into() })
    }

    pub fn cancel(&self) {
        self.control.cancel();
    }

    pub fn progress(&self) -> Progress {
        let crate::progress::Progress { runs, step, steps } = self.control.progress();
        let [finished, tasks] = [&self.finished, &self.tasks].map(|counter| counter.load(Ordering::Relaxed));
        Progress { finished, tasks, runs, step, steps }
    }

    pub(super) fn note(&self, finished: usize, tasks: usize) {
        self.finished.store(finished, Ordering::Relaxed);
        self.tasks.store(tasks, Ordering::Relaxed);
    }
}
