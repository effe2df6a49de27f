//! Runs tasks in the background.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::messages::{Assignment, News, Queue, TaskNews, Work};
use super::sweep::link::Command;
use super::sweep::runner::SweepRunner;
use crate::analysis::Outcome;
use crate::error::{Error, Result};
use crate::store::Store;

/// How often a folder that still lacks results is looked at.
pub const FOLDER_TICK: Duration = Duration::from_secs(1);
const MOST_KEPT: usize = 2000;
const BETWEEN_PARTIALS: Duration = Duration::from_millis(40);
const BETWEEN_TALLIES: Duration = Duration::from_millis(150);
/// A faster picture of the lattice would only flicker.
const BETWEEN_ROUNDS: Duration = Duration::from_millis(200);
/// The sweep runner rests this many times as long as it took to draw a report or to read a folder.
const REST: u32 = 20;

/// Hands news to the explorer, from any thread.
type Tell = Arc<dyn Fn(News) + Send + Sync>;

/// What the thread of the sweep runner waits for.
enum Post {
    Command(Command),
    Task(Box<TaskNews>),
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
    tell: Tell,
}

impl Pool {
    fn new(keep: &Option<Store>) -> Result<Self> {
        let with = |threads: usize| ThreadPoolBuilder::new().num_threads(threads).build();
        let threads = with(rayon::current_num_threads()).or_else(|_| with(1));
        let threads = threads.map_err(|cause| Error::Io(format!("cannot start the worker threads: {cause}")))?;
        Ok(Self { threads, keep: keep.clone() })
    }

    fn start(&self, assignment: Assignment, tell: impl Fn(Box<TaskNews>) + Send + Sync + 'static) {
        let keep = self.keep.clone();
        self.threads.spawn(move || {
            let started = Instant::now();
            let mut last_shown = started;
            let mut watcher = |outcome: &Outcome| {
                if last_shown.elapsed() >= BETWEEN_PARTIALS {
                    last_shown = Instant::now();
                    tell(TaskNews::Partial(outcome.clone()).into());
                }
            };
            let result = contained(|| assignment.fulfil(keep.as_ref(), &mut watcher));
            tell(TaskNews::Finished(result, started.elapsed().as_secs_f64()).into());
        });
    }
}

impl Workers {
    pub fn new(runner: SweepRunner, keep: Option<Store>, tell: impl Fn(News) + Send + Sync + 'static) -> Result<Self> {
        let tell: Tell = Arc::new(tell);
        let (posts, inbox) = mpsc::channel();
        let sweep_thread = SweepThread { runner, pool: Pool::new(&keep)?, posts: posts.clone(), tell: tell.clone() };
        std::thread::spawn(move || sweep_thread.serve(&inbox));
        Ok(Self { pools: [Pool::new(&keep)?, Pool::new(&keep)?], runner: posts, tell })
    }

    pub fn start(&self, work: Work) {
        let tell = self.tell.clone();
        match work {
            Work::Sweep(command) => drop(self.runner.send(Post::Command(command))),
            Work::Round(round) => {
                // The living lattice has no use for this queue otherwise.
                self.pools[Queue::Details as usize].threads.spawn(move || {
                    let (started, is_urgent) = (Instant::now(), round.is_urgent());
                    let mut simulation = round.start();
                    simulation.advance();
                    if !is_urgent {
                        std::thread::sleep(BETWEEN_ROUNDS.saturating_sub(started.elapsed()));
                    }
                    tell(News::Sampled(simulation.into()));
                });
            }
            Work::Task(queue, task) => {
                self.pools[queue as usize].start(*task, move |news| tell(News::Task(queue, news)))
            }
        }
    }
}

/// The thread that does all whose cost grows with the number of tasks.
struct SweepThread {
    runner: SweepRunner,
    pool: Pool,
    posts: Sender<Post>,
    tell: Tell,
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
            let Self { runner, pool, posts, tell } = &mut self;
            if let Some(assignment) = runner.next_assignment() {
                let posts = posts.clone();
                pool.start(assignment, move |news| drop(posts.send(Post::Task(news))));
            }
            let send = |update: Option<_>| update.into_iter().for_each(|update| tell(News::Sweep(update)));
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
                    Post::Task(news) => runner.receive(*news),
                }
            }
            readings.when_due(|| runner.read_folder());
        }
    }
}

/// Turns a panic into an error.
pub fn contained(work: impl FnOnce() -> Result<Outcome>) -> Result<Outcome> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(Error::Numerical(format!("internal fault: {}", message.unwrap_or("unknown"))))
    })
}
