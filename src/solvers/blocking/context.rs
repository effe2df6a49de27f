//! What every stage of one run needs to know. This is not in the paper.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::decisions::{Allotment, Decisions, Subject};
use super::policy::Policy;
use crate::progress::Control;
use crate::solvers::settings::Settings;

pub struct Context<'a> {
    pub settings: Settings,
    pub policy: Policy,
    pub control: &'a Control,
    /// The choices of this run, as they are made.
    pub decisions: Decisions,
    /// An earlier run whose choices this one repeats.
    pub repeated: Option<&'a Decisions>,
    /// Only benchmarks have one.
    pub meter: Option<&'a Meter>,
}

impl<'a> Context<'a> {
    pub fn new(settings: Settings, control: &'a Control) -> Self {
        let policy = Policy::of(settings.method.weights);
        Self { settings, policy, control, decisions: Decisions::default(), repeated: None, meter: None }
    }

    pub fn recall(&self, subject: Subject) -> Option<Allotment> {
        self.repeated?.recall(subject)
    }
}

/// Adds up the work of a run's merges.
#[derive(Default)]
pub struct Meter(Mutex<Work>);

#[derive(Clone, Copy, Default)]
pub struct Work {
    /// Of the whole merges.
    pub time: Duration,
    /// Of their large products, on blocks that exist.
    pub flops: f64,
}

impl Meter {
    pub fn add(&self, work: Work) {
        let mut total = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        total.time += work.time;
        total.flops += work.flops;
    }

    pub fn total(self) -> Work {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
