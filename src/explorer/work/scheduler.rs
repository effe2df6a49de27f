//! Which work the explorer starts and stops.

use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;

use super::agenda::{Request, has_the_same_table};
use super::messages::{Assignment, Queue, TaskNews, Work};
use super::results::Results;
use super::sweep::link::{Command, Need, SweepLink};
use super::timings::Timings;
use crate::analysis::{Job, Line, RunCache, Task};
use crate::memory::Bytes;
use crate::progress::Control;
use crate::store::Store;

/// Work that is expected to take longer, in seconds, shows its cost and waits to be started.
const ASK_ABOVE: f64 = 15.0;
/// Without it the panels would stay empty, and its points appear as they come.
const ASK_ABOVE_FOR_A_FIRST_PREVIEW: f64 = 180.0;
/// A stale task this cheap is left to finish, so that the curve moves while a key is held.
const LET_FINISH: f64 = 0.4;

pub struct Running {
    pub assignment: Assignment,
    pub started: Instant,
}

/// The work that has been done, is being done, or may be done.
#[derive(Default)]
pub struct Scheduler {
    pub results: Results,
    pub sweep: SweepLink,
    /// By queue.
    pub running: [Option<Running>; Queue::ALL.len()],
    /// Since when the queues have been busy with the current parameters.
    pub since: Option<Instant>,
    pub timings: Timings,
    pub memory: Bytes,
    /// What the process occupied when the last work ended.
    pub resident: Option<Bytes>,
    /// Where long work is kept.
    pub keep: Option<Store>,
    /// Of the approved tasks or of a sweep.
    pub has_approval: bool,
    approved: Vec<Task>,
    run_cache: Arc<RunCache>,
}

/// The open tasks of a queue, in the order in which they should run.
pub struct OpenTasks<'a> {
    pub runnable: Vec<&'a Task>,
    /// For the user's word.
    pub waiting: Vec<&'a Task>,
}

/// It may take far less than its cost, since its table outlives it.
fn is_plane(task: &Task) -> bool {
    matches!(task.job, Job::Plane(_))
}

impl Scheduler {
    /// A scan or a point follows the D of the transition, whose runs it takes over.
    fn open_details<'a>(&'a self, request: &'a Request) -> Vec<&'a Task> {
        let is_led = self.results.agenda.transition.as_ref().is_some_and(|transition| {
            let is_coming = || !self.open_in(Queue::Curves).runnable.is_empty();
            transition.asked().gives_a_table() && self.results.best_finished(transition).is_none() && is_coming()
        });
        match self.results.lead() {
            Some(lead) => self.results.open_tasks(request).filter(|&task| *task == request.0[lead.position]).collect(),
            None if is_led => Vec::new(),
            None => self.results.open_tasks(request).collect(),
        }
    }

    pub fn open_in(&self, queue: Queue) -> OpenTasks<'_> {
        let agenda = &self.results.agenda;
        let open = match queue {
            Queue::Curves => {
                let requests =
                    [&agenda.transition, &agenda.map, &agenda.plane].into_iter().flatten().chain(&agenda.support);
                let requests = requests.chain(&agenda.pins).chain(&agenda.own);
                requests.flat_map(|request| self.results.open_tasks(request)).collect_vec()
            }
            Queue::Details => agenda.point.iter().chain(&agenda.scan).flat_map(|own| self.open_details(own)).collect(),
        };
        let fitting = open.into_iter().filter(|task| task.cost().memory <= self.memory);
        let by_cost = fitting.sorted_by(|x, y| x.cost().work.total_cmp(&y.cost().work));
        let is_kept = |task: &Task| self.keep.as_ref().is_some_and(|store| store.has_current(task));
        let is_first_preview = |task: &Task| agenda.shown().any(|own| own.0[0] == *task && own.asked() != task);
        let patience = |task: &Task| {
            if is_first_preview(task) || is_plane(task) { ASK_ABOVE_FOR_A_FIRST_PREVIEW } else { ASK_ABOVE }
        };
        let may_run = |own: &&Task| self.seconds(own) <= patience(own) || self.approved.contains(own) || is_kept(own);
        let (runnable, waiting) = by_cost.partition(may_run);
        OpenTasks { runnable, waiting }
    }

    /// The time that it is expected to take, which is zero where the runs of the transition serve.
    pub fn seconds(&self, task: &Task) -> f64 {
        let [from, to] = match &task.job {
            Job::Point => [Line::through(&task.model).position(&task.model.mu); 2],
            Job::Scan(span) => [span.from, span.to],
            Job::Transition { .. } | Job::Map { .. } | Job::Diagram(_) | Job::Plane(_) => {
                return self.timings.seconds(task);
            }
        };
        let steps = self.results.lead().into_iter().flat_map(|lead| &lead.outcome.transitions);
        let is_covered = steps.filter_map(|step| step.window).any(|window| window.from <= from && to <= window.to);
        let is_served = (is_covered || task.is_cold_bulk()) && self.run_cache.serves(task);
        if is_served { 0.0 } else { self.timings.seconds(task) }
    }

    /// Whether Space would start anything, be it only what a batch run is to do.
    pub fn has_waiting_work(&self) -> bool {
        self.waiting().is_some() || self.sweep.tally.is_some_and(|tally| tally.awaited > 0)
    }

    /// Lets all that the scene calls for run, however long it takes.
    pub fn approve(&mut self) {
        self.approved = self.results.agenda.requests().flat_map(|request| request.0.clone()).collect();
        self.sweep.commands.push(Command::Approve);
        self.has_approval = true;
    }

    pub fn runs_approved_work(&self) -> bool {
        let Self { running, approved, sweep, .. } = self;
        running.iter().flatten().any(|running| approved.contains(&running.assignment.task))
            || sweep.tally.is_some_and(|tally| tally.running_since.is_some() && tally.is_approved)
    }

    /// Takes back the approval, which stops long work.
    pub fn withdraw(&mut self) {
        self.approved.clear();
        self.sweep.commands.push(Command::Withdraw);
        self.has_approval = false;
    }

    /// Cancels what is stale, and returns the work to start now.
    pub fn dispatch(&mut self) -> Vec<Work> {
        let mut started = self.sweep.commands.drain(..).map(Work::Sweep).collect_vec();
        for queue in Queue::ALL {
            let runnable = self.open_in(queue).runnable;
            if let Some(running) = &self.running[queue as usize] {
                self.cancel_if_stale(running, &runnable);
            } else if let Some(&task) = runnable.first() {
                let control = Control::with_memory(self.memory);
                let assignment = Assignment { task: task.clone(), control, run_cache: Some(self.run_cache.clone()) };
                started.push(Work::Task(queue, assignment.clone().into()));
                self.running[queue as usize] = Some(Running { assignment, started: Instant::now() });
            }
        }
        let is_running = self.running.iter().any(Option::is_some);
        self.since = is_running.then(|| self.since.unwrap_or_else(Instant::now));
        started
    }

    fn cancel_if_stale(&self, Running { assignment, started, .. }: &Running, runnable: &[&Task]) {
        let task = &assignment.task;
        let is_brief = task.cost().work <= LET_FINISH && started.elapsed().as_secs_f64() <= LET_FINISH;
        // A diagram of a mass that a held key has passed is still worth showing, and its table serves the next.
        let agenda = &self.results.agenda;
        let is_ahead = agenda.support.iter().any(|request| request.asked() == task);
        let is_on_the_way =
            agenda.plane.as_ref().is_some_and(|own| own.0.iter().any(|own| has_the_same_table(own, task)));
        let is_overtaken = runnable.first() != Some(&task) && !self.approved.contains(task);
        if (is_overtaken || !runnable.contains(&task)) && !is_brief && (is_ahead || !is_on_the_way) {
            assignment.control.cancel();
        }
    }

    pub fn receive(&mut self, queue: Queue, news: TaskNews) {
        let running = &mut self.running[queue as usize];
        let Some(task) = running.as_ref().map(|running| running.assignment.task.clone()) else { return };
        match news {
            TaskNews::Partial(outcome) => self.results.partials[queue as usize] = Some((task, outcome)),
            TaskNews::Finished(result, seconds) => {
                (*running, self.results.partials[queue as usize]) = (None, None);
                self.resident = Bytes::resident();
                if result.is_ok() {
                    self.timings.record(&task, seconds);
                }
                self.results.insert(task, result);
            }
        }
    }

    pub fn is_busy(&self) -> bool {
        self.running.iter().any(Option::is_some) || self.sweep.is_busy()
    }

    /// The work that Space would start.
    pub fn waiting(&self) -> Option<Need> {
        let tasks = Queue::ALL.into_iter().flat_map(|queue| self.open_in(queue).waiting);
        let needs = tasks.map(|task| Need::of(task, self.seconds(task)));
        needs.chain(self.sweep.tally.and_then(|tally| tally.waiting)).reduce(Need::and)
    }

    /// Refusals and failures of the tasks that are wanted now.
    pub fn trouble(&self) -> Vec<String> {
        let wanted = || self.results.agenda.shown().map(Request::asked);
        let is_open = |task: &&Task| self.results.cache.get(task).is_none();
        let too_large = wanted().filter(is_open).find_map(|task| task.check_memory(self.memory).err());
        let failure = wanted().find_map(|task| self.results.cache.get(task)?.as_ref().err());
        let refusals = self.results.agenda.refusals.iter().cloned().chain(too_large.map(|refusal| refusal.to_string()));
        let mut trouble = refusals.map(|cause| format!("refused: {cause}")).collect_vec();
        trouble.extend(failure.map(|cause| format!("failed: {cause}")));
        trouble.into_iter().chain(self.sweep.report.iter().flat_map(|report| report.trouble.clone())).unique().collect()
    }
}
