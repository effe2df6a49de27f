//! Runs tasks in the background.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::living::Round;
use super::sweep::report::SweepReport;
use super::sweep::runner::{Command, PlanId, SweepRunner, Tally};
use crate::analysis::{Outcome, Resources, RunCache, Task, Watcher};
use crate::error::{Error, Result};
use crate::explorer::{Event, FOLDER_TICK};
use crate::progress::Control;
use crate::sampling::Simulation;
use crate::store::{Holding, Store};

/// Results that took longer than this are kept on disk, as are all those of sweeps.
const WORTH_KEEPING: Duration = Duration::from_secs(3);
const MOST_KEPT: usize = 2000;
const BETWEEN_PARTIALS: Duration = Duration::from_millis(40);
const BETWEEN_TALLIES: Duration = Duration::from_millis(150);
/// A faster picture of the lattice would only flicker.
const BETWEEN_ROUNDS: Duration = Duration::from_millis(200);
/// The sweep runner rests this many times as long as it took to draw a report or to read a folder.
const REST: u32 = 20;

/// Each queue has a pool of its own, as the sweep has, so that none holds up another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Queue {
    /// Transitions and maps.
    Curves,
    /// Scans and points, which mostly just read the runs of a transition.
    Details,
}

#[derive(Clone)]
pub struct Assignment {
    pub task: Task,
    pub control: Control,
    /// A sweep has none, so that its results are those of a batch run.
    pub run_cache: Option<Arc<RunCache>>,
}

pub enum Work {
    Task(Queue, Box<Assignment>),
    Sweep(Command),
    Round(Box<Round>),
}

pub enum News {
    Partial(Queue, Outcome),
    Finished(Queue, Result<Outcome>),
    Report(PlanId, Arc<SweepReport>),
    Tally(PlanId, Tally),
    Sampled(Box<Simulation>),
}

/// What the thread of the sweep runner waits for.
enum Post {
    Command(Command),
    Partial(Outcome),
    Finished(Result<Outcome>),
}

/// Threads, and the folder in which they keep long work.
struct Pool {
    threads: ThreadPool,
    keep: Option<Store>,
}

pub struct Workers {
    /// By queue.
    pools: [Pool; 2],
    runner: Sender<Post>,
    events: Sender<Event>,
}

impl Queue {
    pub const ALL: [Self; 2] = [Self::Curves, Self::Details];
}

impl Pool {
    fn new(keep: &Option<Store>) -> Result<Self> {
        let with = |threads: usize| ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = with(rayon::current_num_threads()).or_else(|_| with(1));
        let pool = pool.map_err(|cause| Error::Io(format!("cannot start the worker threads: {cause}")))?;
        Ok(Self { threads: pool, keep: keep.clone() })
    }

    fn start(
        &self,
        assignment: Assignment,
        show: impl Fn(Outcome) + Send + 'static,
        finish: impl FnOnce(Result<Outcome>) + Send + 'static,
    ) {
        let keep = self.keep.clone();
        self.threads.spawn(move || {
            let mut last_shown = Instant::now();
            let mut watcher = move |outcome: &Outcome| {
                if last_shown.elapsed() >= BETWEEN_PARTIALS {
                    last_shown = Instant::now();
                    show(outcome.clone());
                }
            };
            finish(contained(|| assignment.fulfil(keep.as_ref(), &mut watcher)));
        });
    }
}

impl Workers {
    pub fn new(events: Sender<Event>, runner: SweepRunner, keep: Option<Store>) -> Result<Self> {
        let (posts, inbox) = mpsc::channel();
        let sweep_thread =
            SweepThread { runner, pool: Pool::new(&keep)?, posts: posts.clone(), events: events.clone() };
        std::thread::spawn(move || sweep_thread.serve(&inbox));
        Ok(Self { pools: [Pool::new(&keep)?, Pool::new(&keep)?], runner: posts, events })
    }

    pub fn start(&self, work: Work) {
        match work {
            Work::Sweep(command) => drop(self.runner.send(Post::Command(command))),
            Work::Round(round) => {
                let events = self.events.clone();
                // The living lattice has no use for this queue otherwise.
                self.pools[Queue::Details as usize].threads.spawn(move || {
                    let (started, is_urgent) = (Instant::now(), round.is_urgent());
                    let mut simulation = round.start();
                    simulation.advance();
                    if !is_urgent {
                        std::thread::sleep(BETWEEN_ROUNDS.saturating_sub(started.elapsed()));
                    }
                    events.send(Event::Work(News::Sampled(simulation.into()).into())).ok();
                });
            }
            Work::Task(queue, assignment) => {
                let [partials, results] = [self.events.clone(), self.events.clone()];
                self.pools[queue as usize].start(
                    *assignment,
                    move |outcome| drop(partials.send(Event::Work(News::Partial(queue, outcome).into()))),
                    move |result| drop(results.send(Event::Work(News::Finished(queue, result).into()))),
                );
            }
        }
    }
}

/// The thread that does all whose cost grows with the number of tasks.
struct SweepThread {
    runner: SweepRunner,
    pool: Pool,
    posts: Sender<Post>,
    events: Sender<Event>,
}

/// Keeps a chore to a small share of the time.
struct Rhythm {
    due: Instant,
    least_pause: Duration,
}

impl Rhythm {
    fn new(least_pause: Duration) -> Self {
        Self { due: Instant::now(), least_pause }
    }

    fn when_due(&mut self, chore: impl FnOnce()) {
        let started = Instant::now();
        if started >= self.due {
            chore();
            self.due = Instant::now() + self.least_pause.max(REST * started.elapsed());
        }
    }
}

impl SweepThread {
    fn serve(mut self, inbox: &Receiver<Post>) {
        self.pool.keep.iter().for_each(|store| store.keep_newest(MOST_KEPT));
        let mut reports = Rhythm::new(BETWEEN_TALLIES);
        let mut tallies = Rhythm::new(BETWEEN_TALLIES);
        let mut readings = Rhythm::new(FOLDER_TICK);
        loop {
            self.start_next();
            let Self { runner, events, .. } = &mut self;
            let send =
                |news: Option<News>| news.into_iter().for_each(|news| drop(events.send(Event::Work(news.into()))));
            // The last tally says that all is done, so the last report must be there before it.
            if !runner.is_running() {
                (reports.due, tallies.due) = (Instant::now(), Instant::now());
            }
            reports.when_due(|| send(runner.new_report()));
            tallies.when_due(|| send(runner.new_tally()));

            let next_chore =
                [runner.has_news().then_some(reports.due.min(tallies.due)), runner.watches().then_some(readings.due)];
            let first = match next_chore.into_iter().flatten().min() {
                Some(due) => inbox.recv_timeout(due.saturating_duration_since(Instant::now())).ok(),
                None => inbox.recv().ok(),
            };
            let posts: Vec<Post> = first.into_iter().chain(inbox.try_iter()).collect();
            let is_plan = |post: &Post| matches!(post, Post::Command(Command::Plan(..)));
            let last_plan = posts.iter().rposition(is_plan);
            for (position, post) in posts.into_iter().enumerate() {
                match post {
                    // A held key sends plans faster than a large one can be laid out.
                    _ if is_plan(&post) && Some(position) != last_plan => {}
                    Post::Command(command) => {
                        runner.obey(command);
                        (reports.due, tallies.due) = (Instant::now(), Instant::now());
                    }
                    Post::Partial(outcome) => runner.note_partial(outcome),
                    Post::Finished(result) => runner.finish(result),
                }
            }
            readings.when_due(|| runner.read_folder());
        }
    }

    fn start_next(&mut self) {
        let Some(assignment) = self.runner.next_assignment() else { return };
        let [partials, results] = [self.posts.clone(), self.posts.clone()];
        self.pool.start(
            assignment,
            move |outcome| drop(partials.send(Post::Partial(outcome))),
            move |result| drop(results.send(Post::Finished(result))),
        );
    }
}

impl Assignment {
    pub fn fulfil(&self, keep: Option<&Store>, watcher: Watcher) -> Result<Outcome> {
        // Results of other engine revisions are not for the screen.
        let unfinished = match keep.map(|store| store.read(&self.task)) {
            Some(Holding::Current(outcome)) => return Ok(*outcome),
            other => other.and_then(Holding::into_unfinished),
        };
        let started = Instant::now();
        let means = Resources { control: &self.control, cache: self.run_cache.as_deref() };
        let mut outcome = self.task.resume(unfinished, means, watcher)?;
        let is_of_sweep = self.run_cache.is_none();
        if let Some(store) = keep.filter(|_| !outcome.is_warm && (is_of_sweep || started.elapsed() > WORTH_KEEPING))
            && let Err(failure) = store.write(&self.task, &Ok(outcome.clone()))
        {
            outcome.warnings.push(
                crate::warning::WarningKind::NotStored.says(format!("this result will be lost on exit: {failure}")),
            );
        }
        Ok(outcome)
    }
}

/// Turns a panic into an error.
pub fn contained(work: impl FnOnce() -> Result<Outcome>) -> Result<Outcome> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(Error::Numerical(format!("internal fault: {}", message.unwrap_or("unknown"))))
    })
}
