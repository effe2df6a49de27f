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
pub struct Tally {
    pub taken: Instant,
    pub done: usize,
    pub total: usize,
    pub is_running: bool,
    pub is_approved: bool,
    pub seconds_spent: f64,
    pub seconds_left: f64,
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

    /// Returns whether there is a new report.
    pub fn receive(&mut self, update: Update) -> bool {
        match update {
            Update::Report(id, report) if id == self.id => {
                self.report = Some(report);
                return true;
            }
            Update::Tally(id, tally) if id == self.id => self.tally = Some(tally),
            Update::Report(..) | Update::Tally(..) => {}
        }
        false
    }

    pub fn is_busy(&self) -> bool {
        self.plan.is_some() && self.tally.as_ref().is_none_or(|tally| tally.is_running)
    }
}

impl Need {
    pub fn of(task: &Task, seconds: f64) -> Self {
        Self { seconds, memory: task.cost().memory, bond: task.bond() }
    }

    pub fn and(self, other: Self) -> Self {
        Self {
            seconds: self.seconds + other.seconds,
            memory: self.memory.max(other.memory),
            bond: self.bond.max(other.bond),
        }
    }
}
