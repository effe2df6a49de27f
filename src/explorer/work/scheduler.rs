//! Which work the explorer starts and stops, and what it does with the results.

use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;

use super::agenda::{Request, has_figure};
use super::cache::Cache;
use super::sweep::report::SweepReport;
use super::sweep::runner::{Command, PlanId, Tally};
use super::threads::{Assignment, News, Queue, Work};
use crate::analysis::{Job, Line, Outcome, RunCache, Task};
use crate::error::{Error, Result};
use crate::explorer::app::App;
use crate::memory::Bytes;
use crate::progress::Control;
use crate::store::Holding;
use crate::study::{Scene, Study, View};

/// Work that is expected to take longer, in seconds, shows its cost and waits to be started.
const ASK_ABOVE: f64 = 15.0;
/// Without it the panels would stay empty, and its points appear as they come.
const ASK_ABOVE_FOR_A_FIRST_PREVIEW: f64 = 180.0;
/// A stale task this cheap is left to finish, so that the curve moves while a key is held.
const LET_FINISH: f64 = 0.4;
/// A shorter task says more of the overheads than of the machine's pace.
const LONG_ENOUGH_TO_TIME: f64 = 0.15;

pub struct Running {
    pub assignment: Assignment,
    pub started: Instant,
    partial: Option<Outcome>,
}

/// The work that has been done, is being done, or may be done.
#[derive(Default)]
pub struct Workload {
    pub cache: Cache,
    /// By queue.
    pub running: [Option<Running>; Queue::ALL.len()],
    /// Since when the queues have been busy with the current parameters.
    pub since: Option<Instant>,
    /// The time that the last task took, over its estimate.
    pub pace: Option<f64>,
    /// What the process occupied when the last work ended.
    pub resident: Option<Bytes>,
    pub sweep: Sweep,
    approved: Vec<Task>,
    /// Of those tasks or of a sweep.
    has_approval: bool,
    run_cache: Arc<RunCache>,
}

/// What the explorer knows of its sweep, which a runner looks after.
#[derive(Default)]
pub struct Sweep {
    /// What the sweep runner has been given.
    plan: Option<Arc<Study>>,
    id: PlanId,
    /// For the sweep runner.
    commands: Vec<Command>,
    /// Both are of this plan, or absent.
    pub report: Option<Arc<SweepReport>>,
    pub tally: Option<Tally>,
}

/// The open tasks of a queue, in the order in which they should run.
pub struct OpenTasks<'a> {
    pub runnable: Vec<&'a Task>,
    /// For the user's word.
    pub waiting: Vec<&'a Task>,
}

/// The best finished task of the transition, whose table also serves the scan and the point.
#[derive(Clone, Copy)]
pub struct Lead<'a> {
    /// In its request.
    pub position: usize,
    pub outcome: &'a Outcome,
}

impl Workload {
    pub fn restart_clock(&mut self) {
        self.since = None;
    }
}

impl Sweep {
    pub fn is_busy(&self) -> bool {
        self.plan.is_some() && self.tally.as_ref().is_none_or(|tally| tally.is_running)
    }
}

impl App {
    /// The outcome of a task, even if it is not complete yet.
    pub fn lookup(&self, task: &Task) -> Option<&Outcome> {
        let running = || self.work.running.iter().flatten().find(|running| running.assignment.task == *task);
        self.work.cache.outcome(task).or_else(|| running()?.partial.as_ref().filter(|partial| !partial.is_sweeping()))
    }

    /// The sweeps of the infinite lattice that are under way for the current parameters.
    pub fn sweeping(&self) -> Option<&Outcome> {
        let is_shown = |task: &Task| self.agenda.shown().any(|request| request.0.contains(task));
        let current = self.work.running.iter().flatten().filter(|running| is_shown(&running.assignment.task));
        current.filter_map(|running| running.partial.as_ref()).find(|partial| partial.is_sweeping())
    }

    pub fn best_finished(&self, request: &Request) -> Option<usize> {
        request.0.iter().rposition(|task| self.work.cache.outcome(task).is_some())
    }

    /// The finished result with the largest D, or else what there is of the one being computed.
    pub fn best<'a>(&'a self, request: Option<&'a Request>) -> Option<(&'a Task, &'a Outcome)> {
        let request = request?;
        let finished = self.best_finished(request).map(|position| &request.0[position]);
        finished.into_iter().chain(request.0.iter().rev()).find_map(|task| Some((task, self.lookup(task)?)))
    }

    pub fn lead(&self) -> Option<Lead<'_>> {
        let request = self.agenda.transition.as_ref()?;
        let position = self.best_finished(request)?;
        let outcome = self.work.cache.outcome(&request.0[position])?;
        outcome.has_table().then_some(Lead { position, outcome })
    }

    /// The tasks that would improve on what a request has.
    fn open_tasks<'a>(&self, request: &'a Request) -> impl Iterator<Item = &'a Task> {
        let above = self.best_finished(request).map_or(0, |position| position + 1);
        request.0[above..].iter().filter(|task| self.work.cache.get(task).is_none())
    }

    /// A scan or a point follows the D of the transition, whose runs it takes over.
    fn open_details<'a>(&'a self, request: &'a Request) -> Vec<&'a Task> {
        let is_led = self.agenda.transition.as_ref().is_some_and(|transition| {
            let is_coming = || !self.open_in(Queue::Curves).runnable.is_empty();
            transition.asked().gives_a_table() && self.best_finished(transition).is_none() && is_coming()
        });
        match self.lead() {
            Some(lead) => self.open_tasks(request).filter(|&task| *task == request.0[lead.position]).collect(),
            None if is_led => Vec::new(),
            None => self.open_tasks(request).collect(),
        }
    }

    pub fn open_in(&self, queue: Queue) -> OpenTasks<'_> {
        let agenda = &self.agenda;
        let open = match queue {
            Queue::Curves => {
                let requests = [&agenda.transition, &agenda.map].into_iter().flatten().chain(&agenda.support);
                requests
                    .chain(&agenda.pins)
                    .chain(&agenda.own)
                    .flat_map(|request| self.open_tasks(request))
                    .collect_vec()
            }
            Queue::Details => {
                agenda.point.iter().chain(&agenda.scan).flat_map(|request| self.open_details(request)).collect()
            }
        };
        let fitting = open.into_iter().filter(|task| task.cost().memory <= self.memory);
        let by_cost = fitting.sorted_by(|x, y| x.cost().work.total_cmp(&y.cost().work));
        let is_kept = |task: &Task| self.keep.as_ref().is_some_and(|store| store.has_current(task));
        let is_first_preview =
            |task: &Task| agenda.shown().any(|request| request.0[0] == *task && request.asked() != task);
        let patience = |task: &Task| if is_first_preview(task) { ASK_ABOVE_FOR_A_FIRST_PREVIEW } else { ASK_ABOVE };
        let may_run =
            |task: &&Task| self.seconds(task) <= patience(task) || self.work.approved.contains(task) || is_kept(task);
        let (runnable, waiting) = by_cost.partition(may_run);
        OpenTasks { runnable, waiting }
    }

    /// The estimate, which is zero where the runs of the transition serve.
    pub fn seconds(&self, task: &Task) -> f64 {
        let [from, to] = match &task.job {
            Job::Point => [Line::through(&task.model).position(&task.model.mu); 2],
            Job::Scan(span) => [span.from, span.to],
            Job::Transition { .. } | Job::Map { .. } | Job::Diagram(_) => return task.cost().seconds(),
        };
        let steps = self.lead().into_iter().flat_map(|lead| &lead.outcome.transitions);
        let is_covered = steps.filter_map(|step| step.window).any(|window| window.from <= from && to <= window.to);
        if (is_covered || task.model.lattice.is_infinite()) && self.work.run_cache.serves(task) {
            0.0
        } else {
            task.cost().seconds()
        }
    }

    /// Whether Space would start anything, be it only what a batch run is to do.
    pub fn has_waiting_work(&self) -> bool {
        self.waiting().is_some() || self.work.sweep.tally.as_ref().is_some_and(|tally| tally.awaited > 0)
    }

    /// Lets all that the scene calls for run, however long it takes.
    pub fn approve(&mut self) {
        self.work.approved = self.agenda.requests().flat_map(|request| request.0.clone()).collect();
        self.work.sweep.commands.push(Command::Approve);
        self.work.has_approval = true;
    }

    pub fn runs_approved_work(&self) -> bool {
        let Workload { running, approved, sweep, .. } = &self.work;
        running.iter().flatten().any(|running| approved.contains(&running.assignment.task))
            || sweep.tally.as_ref().is_some_and(|tally| tally.is_running && tally.is_approved)
    }

    /// Takes back the approval, which stops long work.
    pub fn withdraw(&mut self) {
        self.work.approved.clear();
        self.work.sweep.commands.push(Command::Withdraw);
        self.work.has_approval = false;
    }

    pub fn has_long_work(&self) -> bool {
        // A sweep that was queued here has no title; one from a file can be opened again as it is.
        let is_queued = !self.study.sweep.is_empty() && self.study.title.is_empty() && self.lesson().is_none();
        self.work.has_approval || (is_queued && self.batch.is_none())
    }

    /// Tells the sweep runner if the sweep has changed. One with plots of its own rests while other views are shown.
    pub fn plan_sweep(&mut self) {
        let is_wanted = has_figure(&self.study) && (self.view() == View::Sweep || self.study.plots.is_empty());
        let plan = is_wanted.then(|| Arc::new(Study { scene: Scene::default(), ..self.study.clone() }));
        let sweep = &mut self.work.sweep;
        if plan != sweep.plan {
            sweep.id = sweep.id.next();
            sweep.commands.push(Command::Plan(sweep.id, plan.clone()));
            (sweep.plan, sweep.report, sweep.tally) = (plan, None, None);
        }
    }

    /// Cancels what is stale, and returns the work to start now.
    pub fn dispatch(&mut self) -> Vec<Work> {
        let mut started = self.work.sweep.commands.drain(..).map(Work::Sweep).collect_vec();
        started.extend(self.next_round().map(|round| Work::Round(round.into())));
        for queue in Queue::ALL {
            let runnable = self.open_in(queue).runnable;
            if let Some(running) = &self.work.running[queue as usize] {
                self.cancel_if_stale(running, &runnable);
            } else if let Some(&task) = runnable.first() {
                let control = Control::with_memory(self.memory);
                let assignment =
                    Assignment { task: task.clone(), control, run_cache: Some(self.work.run_cache.clone()) };
                started.push(Work::Task(queue, assignment.clone().into()));
                self.work.running[queue as usize] =
                    Some(Running { assignment, started: Instant::now(), partial: None });
            }
        }
        let is_running = self.work.running.iter().any(Option::is_some);
        self.work.since = is_running.then(|| self.work.since.unwrap_or_else(Instant::now));
        started
    }

    fn cancel_if_stale(&self, Running { assignment, started, .. }: &Running, runnable: &[&Task]) {
        let task = &assignment.task;
        let is_brief = task.cost().work <= LET_FINISH && started.elapsed().as_secs_f64() <= LET_FINISH;
        let is_overtaken = runnable.first() != Some(&task) && !self.work.approved.contains(task);
        if (is_overtaken || !runnable.contains(&task)) && !is_brief {
            assignment.control.cancel();
        }
    }

    pub fn receive(&mut self, news: News) {
        let sweep = &mut self.work.sweep;
        match news {
            News::Partial(queue, outcome) => {
                self.work.running[queue as usize].iter_mut().for_each(|running| running.partial = Some(outcome.clone()))
            }
            News::Finished(queue, result) => self.finish(queue, result),
            News::Report(id, report) if id == sweep.id => sweep.report = Some(report),
            News::Tally(id, tally) if id == sweep.id => {
                sweep.tally = Some(tally);
                return;
            }
            News::Sampled(simulation) => {
                self.living.receive(*simulation);
                return;
            }
            News::Report(..) | News::Tally(..) => return,
        }
        self.redraw();
    }

    fn finish(&mut self, queue: Queue, result: Result<Outcome>) {
        let Some(Running { assignment: Assignment { task, .. }, started, .. }) =
            self.work.running[queue as usize].take()
        else {
            return;
        };
        self.work.resident = Bytes::resident();
        if result == Err(Error::Cancelled) {
            return;
        }
        let spent = started.elapsed().as_secs_f64();
        if queue == Queue::Curves && spent > LONG_ENOUGH_TO_TIME {
            self.work.pace = Some((spent / task.cost().seconds()).clamp(0.3, 5.0));
        }
        if let Ok(outcome) = &result
            && !(self.agenda.contains(&task) || outcome.transitions.is_empty())
        {
            self.ghost = Some((task.clone(), outcome.clone()));
        }
        self.work.cache.insert(task, result.map_err(|failure| failure.to_string()), |task| self.agenda.contains(task));
    }

    /// The tasks of the view that the batch run may still deliver.
    fn missing_from_folder(&self) -> impl Iterator<Item = &Task> {
        let tops = self.agenda.requests().map(Request::asked).filter(|_| self.batch.is_some());
        tops.filter(|task| self.work.cache.outcome(task).is_none())
    }

    pub fn lacks_from_folder(&self) -> bool {
        self.missing_from_folder().next().is_some()
    }

    /// Takes those that have appeared, and returns whether there were any.
    pub fn read_folder(&mut self) -> bool {
        let read = |task: &Task| self.batch.as_ref().map(|store| store.read(task)).and_then(Holding::into_outcome);
        let found = self.missing_from_folder().filter_map(|task| Some((task.clone(), read(task)?))).collect_vec();
        let has_news = !found.is_empty();
        for (task, outcome) in found {
            self.work.cache.insert(task, Ok(outcome), |task| self.agenda.contains(task));
            self.redraw();
        }
        has_news
    }

    pub fn is_busy(&self) -> bool {
        self.work.running.iter().any(Option::is_some) || self.work.sweep.is_busy()
    }
}
