//! Looks after a sweep: its tasks, their results, and the folder that a batch run fills with them.
//! Like the explorer, it is a plain state machine.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Instant;

use super::folder::{Folder, Stored};
use super::link::{Command, Item, Need, PlanId, Tally, Update};
use super::report::SweepReport;
use crate::analysis::{Job, Outcome};
use crate::error::{Error, Result};
use crate::explorer::work::messages::{Assignment, TaskNews};
use crate::explorer::work::timings::Timings;
use crate::memory::Bytes;
use crate::progress::Control;
use crate::report::plots;
use crate::store::{Holding, Store, TaskKey};
use crate::study::Study;

/// A sweep that is expected to take longer, in seconds, shows its cost and waits to be started.
const ASK_ABOVE: f64 = 60.0;
/// How many results of earlier plans may stay in memory.
const SPARE_RESULTS: usize = 1000;

struct Running {
    key: TaskKey,
    control: Control,
    started: Instant,
    expected: f64,
    /// Half a transition would pass for an undetermined one, while half a scan is just shorter.
    shows_partials: bool,
    partial: Option<Arc<Outcome>>,
}

#[derive(Default)]
pub struct SweepRunner {
    id: PlanId,
    study: Option<Arc<Study>>,
    items: Vec<Item>,
    results: HashMap<TaskKey, Stored>,
    approved: HashSet<TaskKey>,
    /// Positions of the items that are to be computed here, the next one last.
    queue: Vec<usize>,
    tally: Tally,
    running: Option<Running>,
    memory: Bytes,
    keep: Option<Store>,
    folder: Option<Folder>,
    needs_report: bool,
    needs_tally: bool,
}

impl SweepRunner {
    pub fn new(memory: Bytes, keep: Option<Store>, batch: Option<Store>) -> Self {
        Self { memory, keep, folder: batch.map(Folder::new), ..Self::default() }
    }

    pub fn obey(&mut self, command: Command) {
        match command {
            Command::Plan(id, study, timings) => {
                (self.id, self.study) = (id, study);
                self.lay_out(&timings);
            }
            Command::Approve => self.approved = self.items.iter().map(|item| item.key.clone()).collect(),
            Command::Withdraw => self.approved.clear(),
        }
        self.tally = Tally::default();
        self.sort_out();
    }

    /// Makes the items of a new plan, and looks for their results on disk.
    fn lay_out(&mut self, timings: &Timings) {
        // The report says why a study has no tasks.
        let tasks = self.study.as_deref().and_then(|study| plots::tasks_of(study).ok()).unwrap_or_default();
        let mut keys = HashSet::new();
        let item = |task| Item { key: TaskKey::of(&task), need: Need::of(&task, timings.seconds(&task)), task };
        self.items = tasks.into_iter().map(item).filter(|item| keys.insert(item.key.clone())).collect();
        if self.results.len() > keys.len() + SPARE_RESULTS && self.study.is_some() {
            self.results.retain(|key, _| keys.contains(key));
        }
        if let Some(folder) = &mut self.folder {
            folder.read(&self.items, &mut self.results);
        }
        for Item { task, key, .. } in &self.items {
            if !self.results.contains_key(key)
                && let Some(keep) = self.keep.as_ref().filter(|keep| keep.has_current(task))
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
        let fitting = own.into_iter().filter(|(_, item)| item.need.memory <= self.memory);
        let (mut runnable, others): (Vec<_>, Vec<_>) = fitting.partition(is_approved);
        let waiting = others.iter().map(|(_, item)| item.need).reduce(Need::and).filter(|all| all.seconds > ASK_ABOVE);
        if waiting.is_none() {
            runnable.extend(others);
        }

        if let Some(running) = &self.running
            && runnable.iter().all(|(_, item)| item.key != running.key)
        {
            running.control.cancel();
        }
        self.queue = runnable.iter().rev().map(|&(position, _)| position).collect();
        let expected_left = runnable.iter().map(|(_, item)| item.need.seconds).sum();
        self.tally =
            Tally { expected_left, done, total: self.items.len(), waiting, awaited: awaited.len(), ..self.tally };
        (self.needs_report, self.needs_tally) = (true, true);
    }

    pub fn next_assignment(&mut self) -> Option<Assignment> {
        if self.is_running() {
            return None;
        }
        let queued = std::iter::from_fn(|| self.queue.pop()).map(|position| &self.items[position]);
        let Item { task, key, need } = { queued }.find(|item| !self.results.contains_key(&item.key))?;
        let control = Control::with_memory(self.memory);
        self.running = Some(Running {
            key: key.clone(),
            control: control.clone(),
            started: Instant::now(),
            expected: need.seconds,
            shows_partials: !matches!(task.job, Job::Transition { .. }),
            partial: None,
        });
        Some(Assignment { task: task.clone(), control, run_cache: None })
    }

    pub fn receive(&mut self, news: TaskNews) {
        match (news, &mut self.running) {
            (TaskNews::Finished(result, seconds), _) => self.finish(result, seconds),
            (TaskNews::Partial(outcome), Some(running)) if running.shows_partials => {
                (running.partial, self.needs_report) = (Some(outcome.into()), true)
            }
            (TaskNews::Partial(_), _) => {}
        }
    }

    fn finish(&mut self, result: Result<Outcome>, seconds: f64) {
        let Some(Running { key, control, expected, .. }) = self.running.take() else { return };
        (self.needs_report, self.needs_tally) = (true, true);
        if result != Err(Error::Cancelled) {
            self.results.insert(key, result.map(Arc::new).map_err(|failure| failure.to_string()));
        }
        // A task that was told to stop may or may not belong to the present plan.
        if control.check().is_err() {
            return self.sort_out();
        }
        self.tally.done += 1;
        self.tally.expected_left -= expected;
        self.tally.expected_done += expected;
        self.tally.spent += seconds;
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// Whether the folder may still change what is shown.
    pub fn watches(&self) -> bool {
        self.folder.as_ref().is_some_and(|folder| folder.is_incomplete)
    }

    pub fn read_folder(&mut self) {
        let folder = self.folder.as_mut().filter(|folder| folder.is_incomplete);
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
    pub fn new_report(&mut self) -> Option<Update> {
        let study = self.study.as_ref().filter(|_| std::mem::take(&mut self.needs_report))?;
        let is_too_large = |item: &&Item| item.need.memory > self.memory && !self.results.contains_key(&item.key);
        let refusal = self.items.iter().find(is_too_large).and_then(|item| item.task.check_memory(self.memory).err());
        let failure = self.items.iter().find_map(|item| self.results.get(&item.key)?.as_ref().err());
        let mut report = SweepReport::new(study.clone(), |task| self.outcome(&TaskKey::of(task)));
        report.trouble.extend(refusal.map(|cause| format!("refused: {cause}")));
        report.trouble.extend(failure.map(|cause| format!("failed: {cause}")));
        Some(Update::Report(self.id, report.into()))
    }

    /// The same.
    pub fn new_tally(&mut self) -> Option<Update> {
        self.study.as_ref().filter(|_| std::mem::take(&mut self.needs_tally))?;
        let running_since = self.running.as_ref().map(|running| running.started);
        let is_approved = self.items.first().is_some_and(|item| self.approved.contains(&item.key));
        Some(Update::Tally(self.id, Tally { running_since, is_approved, ..self.tally }))
    }
}
