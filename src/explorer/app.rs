//! The state of the explorer, and which work it starts and stops.

use std::path::PathBuf;
use std::time::Instant;

use itertools::Itertools;

use super::Start;
use super::agenda::{Agenda, Ladder, has_figure};
use super::cache::Cache;
use super::lessons::Lesson;
use super::worker::{Assignment, Lane, News};
use crate::analysis::{Outcome, Task};
use crate::engine::Cost;
use crate::error::Error;
use crate::memory::Bytes;
use crate::progress::Control;
use crate::store::{Entry, Store};
use crate::study::{JobKind, Study, View};

/// Work that is expected to take longer, in seconds, shows its cost and waits to be started.
const ASK_ABOVE: f64 = 15.0;
const ASK_ABOVE_FOR_SWEEPS: f64 = 60.0;
/// A stale task this cheap is left to finish, so that the curve moves while a key is held.
const LET_FINISH: f64 = 0.4;

#[derive(Clone, Debug, PartialEq)]
pub enum Mode {
    Browse,
    Prompt(Purpose, String),
    /// Asks before writing these files over others.
    Confirm(Vec<(PathBuf, String)>),
    /// Scrolled by so many lines.
    Help(u16),
    /// Shown without a frame, so that it can be copied.
    Command,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Value,
    Sweep,
    Save,
    Load,
    Export,
}

pub struct Running {
    pub assignment: Assignment,
    pub started: Instant,
    partial: Option<Outcome>,
}

pub struct App {
    pub study: Study,
    pub initial: Study,
    pub history: Vec<Study>,
    pub mode: Mode,
    /// The row of the sidebar.
    pub selected: usize,
    /// The position among the points of the panel in focus.
    pub cursor: Option<usize>,
    /// The answer to the last key.
    pub message: Option<String>,
    /// The lessons, and the one that is open.
    pub tour: Option<(Vec<Lesson>, usize)>,
    /// The curve of the parameters before these.
    pub ghost: Option<(Task, Outcome)>,
    pub agenda: Agenda,
    pub running: [Option<Running>; 2],
    pub memory: Bytes,
    /// Where long work and the last scene are kept.
    pub keep: Option<Store>,
    /// Where typed file names start from; empty for the working folder.
    pub folder: PathBuf,
    pub is_quitting: bool,
    /// Whether the line of help explains the panel in focus, not the chosen parameter.
    pub is_about_panel: bool,
    /// What the process occupied when that was last looked up.
    pub resident: Option<Bytes>,
    pub cache: Cache,
    approved: Vec<Task>,
    /// A folder that a batch run fills, and the tasks that are still missing from it.
    watched: Option<(Store, Vec<Task>)>,
}

impl App {
    pub fn new(start: Start, memory: Bytes, keep: Option<Store>) -> Self {
        let (study, folder, tour) = match start {
            Start::Study(study, folder) => (*study, folder, None),
            Start::Lessons(lessons) => (lessons[0].scene.clone(), None, Some((lessons, 0))),
        };
        let watched = folder.map(|store| (store, study.tasks().unwrap_or_default()));
        let mut app = Self {
            study: Study::default(),
            initial: Study::default(),
            history: Vec::new(),
            mode: Mode::Browse,
            selected: 0,
            cursor: None,
            message: None,
            tour,
            ghost: None,
            agenda: Agenda::default(),
            running: [None, None],
            memory,
            keep,
            folder: PathBuf::new(),
            is_quitting: false,
            is_about_panel: false,
            resident: None,
            cache: Cache::default(),
            approved: Vec::new(),
            watched,
        };
        app.open(study);
        app.history.clear();
        app.poll_folder();
        app.offer_to_resume();
        app
    }

    /// Makes `study` the scene, and the one that a reset returns to.
    pub fn open(&mut self, mut study: Study) {
        // A folder's results are shown as they were computed.
        if self.watched.is_none() {
            study.errors = true;
            study.parts.iter_mut().for_each(|part| part.errors = true);
        }
        let usual = match study.job_kind() {
            _ if has_figure(&study) => View::Sweep,
            JobKind::Map => View::Map,
            _ => View::Overview,
        };
        study.scene.view = study.scene.view.or(Some(usual));
        self.initial = study.clone();
        self.history.push(std::mem::replace(&mut self.study, study));
        (self.ghost, self.cursor, self.is_about_panel) = (None, None, true);
        self.replan();
    }

    pub fn view(&self) -> View {
        self.study.scene.view.unwrap_or(View::Overview)
    }

    /// Brings the agenda up to date with the study.
    pub fn replan(&mut self) {
        let agenda = Agenda::new(&self.study, self.view());
        let target = |agenda: &Agenda| agenda.transition.as_ref().map(|ladder| ladder.top().clone());
        if target(&agenda).is_some_and(|new| target(&self.agenda).is_some_and(|old| old != new)) {
            self.ghost = self.main_curve().or(self.ghost.take());
        }
        self.agenda = agenda;
    }

    /// The outcome of a task, even if it is not complete yet.
    pub fn lookup(&self, task: &Task) -> Option<&Outcome> {
        let partial =
            || self.running.iter().flatten().find(|running| running.assignment.task == *task)?.partial.as_ref();
        self.cache.outcome(task).or_else(partial)
    }

    /// The finished result with the largest D, or else what there is of the one being computed.
    pub fn best<'a>(&'a self, ladder: Option<&'a Ladder>) -> Option<(&'a Task, &'a Outcome)> {
        let rungs = ladder?.0.iter().rev();
        let finished = rungs.clone().find_map(|task| Some((task, self.cache.outcome(task)?)));
        finished.or_else(|| rungs.clone().find_map(|task| Some((task, self.lookup(task)?))))
    }

    /// The tasks of a lane that have no result yet, in the order in which they should run.
    pub fn pending(&self, lane: Lane) -> Vec<&Task> {
        let is_open = |task: &&Task| self.cache.get(task).is_none();
        if lane == Lane::Sweep {
            return self.agenda.sweep.iter().filter(is_open).collect();
        }
        let rungs = self.agenda.ladders().flat_map(|ladder| {
            let done = ladder.0.iter().rposition(|task| self.cache.outcome(task).is_some());
            ladder.0[done.unwrap_or(0)..].iter().filter(is_open)
        });
        let by_cost = rungs.chain(self.agenda.support.iter().filter(is_open)).map(|task| (task.cost().work, task));
        by_cost.sorted_by(|x, y| x.0.total_cmp(&y.0)).map(|entry| entry.1).collect()
    }

    pub fn is_awaited_from_folder(&self, task: &Task) -> bool {
        self.watched.as_ref().is_some_and(|(_, missing)| missing.contains(task))
    }

    /// The pending tasks of a lane that may run, and those that wait for the user's word.
    pub fn runnable(&self, lane: Lane) -> (Vec<&Task>, Vec<&Task>) {
        let mut tasks = self.pending(lane);
        tasks.retain(|task| task.cost().memory <= self.memory && !self.is_awaited_from_folder(task));
        let seconds = |task: &Task| Cost::seconds(&task.cost());
        let is_long_sweep =
            lane == Lane::Sweep && tasks.iter().map(|task| seconds(task)).sum::<f64>() > ASK_ABOVE_FOR_SWEEPS;
        let is_long = |task: &Task| is_long_sweep || (lane == Lane::Picture && seconds(task) > ASK_ABOVE);
        let is_kept = |task: &Task| self.keep.as_ref().is_some_and(|store| store.has_current(task));
        tasks.into_iter().partition(|task| !is_long(task) || self.approved.contains(task) || is_kept(task))
    }

    /// Lets the waiting tasks start, and returns whether there were any.
    pub fn approve(&mut self) -> bool {
        let waiting =
            [Lane::Picture, Lane::Sweep].into_iter().flat_map(|lane| self.runnable(lane).1).cloned().collect_vec();
        self.approved.retain(|task| self.agenda.contains(task));
        self.approved.extend(waiting.iter().cloned());
        !waiting.is_empty()
    }

    /// Takes back the approval of long work, which stops it.
    pub fn withdraw(&mut self) -> bool {
        let had_long_work =
            self.running.iter().flatten().any(|running| self.approved.contains(&running.assignment.task));
        self.approved.clear();
        had_long_work
    }

    pub fn has_long_work(&self) -> bool {
        // A sweep that was queued here has no title; one from a file can be opened again as it is.
        let is_queued = !self.study.sweep.is_empty() && self.study.title.is_empty() && self.tour.is_none();
        !self.approved.is_empty() || (is_queued && self.watched.is_none())
    }

    /// Cancels what is stale, and returns the tasks to start now.
    pub fn dispatch(&mut self) -> Vec<Assignment> {
        let mut assignments = Vec::new();
        for lane in [Lane::Picture, Lane::Sweep] {
            let (runnable, _) = self.runnable(lane);
            match &self.running[lane as usize] {
                Some(Running { assignment, started, .. }) => {
                    let is_brief =
                        assignment.task.cost().work <= LET_FINISH && started.elapsed().as_secs_f64() <= LET_FINISH;
                    let is_overtaken = lane == Lane::Picture
                        && runnable.first() != Some(&&assignment.task)
                        && !self.approved.contains(&assignment.task);
                    if (is_overtaken || !runnable.contains(&&assignment.task)) && !is_brief {
                        assignment.control.cancel();
                    }
                }
                None => assignments.extend(runnable.first().map(|&task| Assignment {
                    lane,
                    task: task.clone(),
                    control: Control::with_memory(self.memory),
                })),
            }
        }
        for assignment in &assignments {
            self.running[assignment.lane as usize] =
                Some(Running { assignment: assignment.clone(), started: Instant::now(), partial: None });
        }
        assignments
    }

    pub fn receive(&mut self, news: News) {
        match news {
            News::Partial(lane, outcome) => {
                if let Some(running) = &mut self.running[lane as usize] {
                    running.partial = Some(outcome);
                }
            }
            News::Finished(lane, result) => {
                let Some(Running { assignment: Assignment { task, .. }, .. }) = self.running[lane as usize].take()
                else {
                    return;
                };
                if result == Err(Error::Cancelled) {
                    return;
                }
                if let Ok(outcome) = &result
                    && !(self.agenda.contains(&task) || outcome.transitions.is_empty())
                {
                    self.ghost = Some((task.clone(), outcome.clone()));
                }
                self.cache
                    .insert(task, result.map_err(|failure| failure.to_string()), |task| self.agenda.contains(task));
            }
        }
    }

    /// Reads what has appeared in the watched folder, and returns whether anything has.
    pub fn poll_folder(&mut self) -> bool {
        let Some((store, missing)) = &mut self.watched else { return false };
        let mut has_news = false;
        missing.retain(|task| {
            let entry = store.read(task);
            // A later run may still finish or mend the others.
            let is_final = matches!(entry, Entry::Current(_) | Entry::Older(_));
            let stored = match entry {
                Entry::Failed(cause) => Some(Err(cause)),
                other => other.into_outcome().map(Ok),
            };
            if let Some(stored) = stored.filter(|stored| self.cache.get(task) != Some(stored)) {
                self.cache.insert(task.clone(), stored, |_| true);
                has_news = true;
            }
            !is_final
        });
        has_news
    }

    pub fn is_busy(&self) -> bool {
        self.running.iter().any(Option::is_some)
    }
}
