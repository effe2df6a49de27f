//! What the explorer knows of its sweep, and what it and the runner tell each other.

use std::sync::Arc;
use std::time::Instant;

use super::report::SweepReport;
use crate::analysis::Task;
use crate::explorer::parameters::{has_figure, view_of};
use crate::explorer::work::timings::Timings;
use crate::memory::Bytes;
use crate::store::TaskKey;
use crate::study::{Scene, Study, View};

#[derive(Default)]
pub struct SweepLink {
    /// What the runner has been given.
    plan: Option<Arc<Study>>,
    id: PlanId,
    /// Those that have not been sent yet.
    pub commands: Vec<Command>,
    /// Both are of this plan, or absent.
    pub report: Option<Arc<SweepReport>>,
    pub tally: Option<Tally>,
}

/// Tells the plans apart, so that no report is shown under a later one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PlanId(u64);

pub enum Command {
    /// Without a study, the sweep runner rests.
    Plan(PlanId, Option<Arc<Study>>, Timings),
    /// Lets all of the plan run, even what the batch run is to do.
    Approve,
    Withdraw,
}

pub enum Update {
    Report(PlanId, Arc<SweepReport>),
    Tally(PlanId, Tally),
}

/// How far a sweep has come.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// When the task that runs was started.
    pub running_since: Option<Instant>,
    pub done: usize,
    pub total: usize,
    pub is_approved: bool,
    /// In seconds: what the tasks that were computed here took, what they were expected to, and the others are.
    pub spent: f64,
    pub expected_done: f64,
    pub expected_left: f64,
    /// For the user's word.
    pub waiting: Option<Need>,
    /// The number of tasks that are left to the batch run.
    pub awaited: usize,
}

/// One task of a sweep.
pub struct Item {
    pub task: Task,
    pub key: TaskKey,
    pub need: Need,
}

/// What some tasks are expected to take.
#[derive(Clone, Copy)]
pub struct Need {
    pub seconds: f64,
    /// Both are the largest.
    pub memory: Bytes,
    pub bond: usize,
}

impl SweepLink {
    /// Tells the runner if the sweep has changed. One with plots of its own rests while other views are shown.
    pub fn plan(&mut self, study: &Study, timings: &Timings) {
        let is_wanted = has_figure(study) && (view_of(study) == View::Sweep || study.plots.is_empty());
        let plan = is_wanted.then(|| Arc::new(Study { scene: Scene::default(), ..study.clone() }));
        if plan != self.plan {
            self.id.0 += 1;
            self.commands.push(Command::Plan(self.id, plan.clone(), timings.clone()));
            (self.plan, self.report, self.tally) = (plan, None, None);
        }
    }

    pub fn receive(&mut self, update: Update) {
        match update {
            Update::Report(id, report) if id == self.id => self.report = Some(report),
            Update::Tally(id, tally) if id == self.id => self.tally = Some(tally),
            Update::Report(..) | Update::Tally(..) => {}
        }
    }

    pub fn is_busy(&self) -> bool {
        self.plan.is_some() && self.tally.is_none_or(|tally| tally.running_since.is_some())
    }
}

impl Need {
    pub fn of(task: &Task, seconds: f64) -> Self {
        Self { seconds, memory: task.cost().memory, bond: task.bond() }
    }

    pub fn and(self, other: Self) -> Self {
        let seconds = self.seconds + other.seconds;
        Self { seconds, memory: self.memory.max(other.memory), bond: self.bond.max(other.bond) }
    }
}
