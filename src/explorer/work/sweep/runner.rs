//! Looks after a sweep: its tasks, their results, and the folder that a batch run fills with them.
//! Like the explorer, it is a plain state machine.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Instant;

use super::folder::Folder;
use super::report::SweepReport;
use crate::analysis::{Job, Outcome, Task};
use crate::error::{Error, Result};
use crate::explorer::work::threads::{Assignment, News};
use crate::memory::Bytes;
use crate::progress::Control;
use crate::report::plots;
use crate::solvers::Cost;
use crate::store::{Holding, Store, TaskKey};
use crate::study::Study;

/// A sweep that is expected to take longer, in seconds, shows its cost and waits to be started.
const ASK_ABOVE: f64 = 60.0;
/// How many results of earlier plans may stay in memory.
const SPARE_RESULTS: usize = 1000;

/// Tells the plans apart, so that no report is shown under a later one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PlanId(u64);

pub enum Command {
    /// Without a study, the sweep runner rests.
    Plan(PlanId, Option<Arc<Study>>),
    /// Lets all of the plan run, even what the batch run is to do.
    Approve,
    Withdraw,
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
    pub waiting: Option<Waiting>,
    /// The number of tasks that are left to the batch run.
    pub awaited: usize,
}

/// Work that waits for the user's word.
#[derive(Clone, Copy)]
pub struct Waiting {
    pub cost: Cost,
    /// The largest.
    pub bond: usize,
}

/// A failure is remembered too, so that it is not tried again and again.
pub(super) type Stored = Result<Arc<Outcome>, String>;

pub(super) struct Item {
    pub task: Task,
    pub key: TaskKey,
    pub cost: Cost,
}

struct Running {
    key: TaskKey,
    control: Control,
    started: Instant,
    work: f64,
    /// Half a transition would pass for an undetermined one, while half a scan is just shorter.
    shows_partials: bool,
    partial: Option<Arc<Outcome>>,
}

/// What is to be computed here.
#[derive(Default)]
struct Backlog {
    /// Positions of items, the next one last.
    queue: Vec<usize>,
    /// Of the queue and the task that runs, in core-seconds.
    work_left: f64,
    work_done: f64,
    seconds_spent: f64,
    done: usize,
    waiting: Option<Waiting>,
    awaited: usize,
}

pub struct SweepRunner {
    id: PlanId,
    study: Option<Arc<Study>>,
    items: Vec<Item>,
    results: HashMap<TaskKey, Stored>,
    approved: HashSet<TaskKey>,
    backlog: Backlog,
    running: Option<Running>,
    memory: Bytes,
    keep: Option<Store>,
    folder: Option<Folder>,
    needs_report: bool,
    needs_tally: bool,
}

impl PlanId {
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

impl Waiting {
    pub fn for_task(task: &Task) -> Self {
        Self { cost: task.cost(), bond: task.bond() }
    }

    pub fn and(self, other: Self) -> Self {
        Self { cost: [self.cost, other.cost].into_iter().sum(), bond: self.bond.max(other.bond) }
    }
}

impl SweepRunner {
    pub fn new(memory: Bytes, keep: Option<Store>, batch: Option<Store>) -> Self {
        Self {
            id: PlanId::default(),
            study: None,
            items: Vec::new(),
            results: HashMap::new(),
            approved: HashSet::new(),
            backlog: Backlog::default(),
            running: None,
            memory,
            keep,
            folder: batch.map(Folder::new),
            needs_report: false,
            needs_tally: false,
        }
    }

    pub fn obey(&mut self, command: Command) {
        match command {
            Command::Plan(id, study) => {
                (self.id, self.study) = (id, study);
                self.lay_out();
            }
            Command::Approve => self.approved = self.items.iter().map(|item| item.key.clone()).collect(),
            Command::Withdraw => self.approved.clear(),
        }
        self.backlog = Backlog::default();
        self.sort_out();
    }

    /// Makes the items of a new plan, and looks for their results on disk.
    fn lay_out(&mut self) {
        // The report says why a study has no tasks.
        let tasks = self.study.as_deref().and_then(|study| plots::tasks_of(study).ok()).unwrap_or_default();
        let mut keys = HashSet::new();
        let items = tasks.into_iter().map(|task| Item { key: TaskKey::of(&task), cost: task.cost(), task });
        self.items = items.filter(|item| keys.insert(item.key.clone())).collect();
        if self.results.len() > keys.len() + SPARE_RESULTS && self.study.is_some() {
            self.results.retain(|key, _| keys.contains(key));
        }
        if let Some(folder) = &mut self.folder {
            folder.read(&self.items, &mut self.results);
        }
        for Item { task, key, .. } in &self.items {
            if let Some(keep) =
                self.keep.as_ref().filter(|keep| !self.results.contains_key(key) && keep.has_current(task))
                && let Holding::Current(outcome) = keep.read(task)
            {
                self.results.insert(key.clone(), Ok(outcome.into()));
            }
        }
    }

    /// Decides for each open item whether it runs, waits, or is left to the batch run.
    fn sort_out(&mut self) {
        let open = self.items.iter().enumerate().filter(|(_, item)| !self.results.contains_key(&item.key));
        let done = self.items.len() - open.clone().count();
        let is_approved = |(_, item): &(usize, &Item)| self.approved.contains(&item.key);
        let is_planned = |item: &Item| self.folder.as_ref().is_some_and(|folder| folder.has_in_its_plan(&item.key));
        let (awaited, own): (Vec<_>, Vec<_>) = open.partition(|entry| is_planned(entry.1) && !is_approved(entry));
        let fitting = own.into_iter().filter(|(_, item)| item.cost.memory <= self.memory);
        let (mut runnable, others): (Vec<_>, Vec<_>) = fitting.partition(is_approved);
        let waiting = others.iter().map(|(_, item)| Waiting { cost: item.cost, bond: item.task.bond() });
        let waiting = waiting.reduce(Waiting::and).filter(|waiting| waiting.cost.seconds() > ASK_ABOVE);
        if waiting.is_none() {
            runnable.extend(others);
        }

        if let Some(running) = &self.running
            && runnable.iter().all(|(_, item)| item.key != running.key)
        {
            running.control.cancel();
        }
        self.backlog = Backlog {
            queue: runnable.iter().rev().map(|&(position, _)| position).collect(),
            work_left: runnable.iter().map(|(_, item)| item.cost.work).sum(),
            done,
            waiting,
            awaited: awaited.len(),
            ..self.backlog
        };
        (self.needs_report, self.needs_tally) = (true, true);
    }

    pub fn next_assignment(&mut self) -> Option<Assignment> {
        if self.is_running() {
            return None;
        }
        let queued = std::iter::from_fn(|| self.backlog.queue.pop()).map(|position| &self.items[position]);
        let Item { task, key, cost } = { queued }.find(|item| !self.results.contains_key(&item.key))?;
        let control = Control::with_memory(self.memory);
        self.running = Some(Running {
            key: key.clone(),
            control: control.clone(),
            started: Instant::now(),
            work: cost.work,
            shows_partials: !matches!(task.job, Job::Transition { .. }),
            partial: None,
        });
        Some(Assignment { task: task.clone(), control, run_cache: None })
    }

    pub fn note_partial(&mut self, outcome: Outcome) {
        if let Some(running) = self.running.as_mut().filter(|running| running.shows_partials) {
            running.partial = Some(outcome.into());
            self.needs_report = true;
        }
    }

    pub fn finish(&mut self, result: Result<Outcome>) {
        let Some(Running { key, control, started, work, .. }) = self.running.take() else { return };
        (self.needs_report, self.needs_tally) = (true, true);
        if result != Err(Error::Cancelled) {
            self.results.insert(key, result.map(Arc::new).map_err(|failure| failure.to_string()));
        }
        // A task that was told to stop may or may not belong to the present plan.
        if control.check().is_err() {
            return self.sort_out();
        }
        let backlog = &mut self.backlog;
        backlog.done += 1;
        backlog.work_left -= work;
        backlog.work_done += work;
        backlog.seconds_spent += started.elapsed().as_secs_f64();
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// Whether the folder may still change what is shown.
    pub fn watches(&self) -> bool {
        self.folder.as_ref().is_some_and(Folder::is_incomplete)
    }

    pub fn read_folder(&mut self) {
        let folder = self.folder.as_mut().filter(|folder| folder.is_incomplete());
        if folder.is_some_and(|folder| folder.may_have_changed() && folder.read(&self.items, &mut self.results)) {
            self.sort_out();
        }
    }

    pub fn has_news(&self) -> bool {
        self.study.is_some() && (self.needs_report || self.needs_tally)
    }

    fn outcome(&self, key: &TaskKey) -> Option<&Arc<Outcome>> {
        let partial = || self.running.as_ref().filter(|running| running.key == *key)?.partial.as_ref();
        self.results.get(key).map_or_else(partial, |stored| stored.as_ref().ok())
    }

    /// `None` if nothing has changed since the last one.
    pub fn new_report(&mut self) -> Option<News> {
        let study = self.study.as_ref().filter(|_| std::mem::take(&mut self.needs_report))?;
        let is_too_large = |item: &&Item| item.cost.memory > self.memory && !self.results.contains_key(&item.key);
        let refusal = self.items.iter().find(is_too_large).and_then(|item| item.task.check_memory(self.memory).err());
        let failure = self.items.iter().find_map(|item| self.results.get(&item.key)?.as_ref().err());
        let trouble =
            [refusal.map(|cause| format!("refused: {cause}")), failure.map(|cause| format!("failed: {cause}"))];
        let report = SweepReport::new(
            study.clone(),
            |task| self.outcome(&TaskKey::of(task)),
            trouble.into_iter().flatten().collect(),
        );
        Some(News::Report(self.id, report.into()))
    }

    /// The same.
    pub fn new_tally(&mut self) -> Option<News> {
        self.study.as_ref().filter(|_| std::mem::take(&mut self.needs_tally))?;
        let Backlog { work_left, work_done, seconds_spent, done, waiting, awaited, .. } = self.backlog;
        let estimate = Cost { work: work_left.max(0.0), ..Cost::default() }.seconds();
        let in_this_task = self.running.as_ref().map_or(0.0, |running| running.started.elapsed().as_secs_f64());
        let tally = Tally {
            taken: Instant::now(),
            done,
            total: self.items.len(),
            is_running: self.is_running(),
            is_approved: self.items.iter().take(1).any(|item| self.approved.contains(&item.key)),
            seconds_spent: seconds_spent + in_this_task,
            seconds_left: if work_done > 0.0 { seconds_spent * work_left / work_done } else { estimate } - in_this_task,
            waiting,
            awaited,
        };
        Some(News::Tally(self.id, tally))
    }
}
