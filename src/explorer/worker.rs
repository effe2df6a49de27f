//! Runs tasks in the background.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::living::Round;
use super::survey::{Command, PlanId, Report, Survey, Tally};
use super::{Event, FOLDER_TICK};
use crate::analysis::{Outcome, Resources, RunCache, Task, Watcher};
use crate::error::{Error, Result};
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
/// The survey rests this many times as long as it took to draw a report or to read a folder.
const REST: u32 = 20;

/// Each lane has a pool of its own, as the sweep has, so that none holds up another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lane {
    /// Transitions and maps.
    Curve,
    /// Scans and points, which mostly just read the runs of a transition.
    Detail,
}

#[derive(Clone)]
pub struct Assignment {
    pub task: Task,
    pub control: Control,
    /// A sweep has none, so that its results are those of a batch run.
    pub stock: Option<Arc<RunCache>>,
}

pub enum Work {
    Task(Lane, Box<Assignment>),
    Sweep(Command),
    Round(Box<Round>),
}

pub enum News {
    Partial(Lane, Outcome),
    Finished(Lane, Result<Outcome>),
    Report(PlanId, Arc<Report>),
    Tally(PlanId, Tally),
    Sampled(Box<Simulation>),
}

/// What the thread of the survey waits for.
enum Post {
    Command(Command),
    Partial(Outcome),
    Finished(Result<Outcome>),
}

/// Threads, and the folder in which they keep long work.
struct Crew {
    pool: ThreadPool,
    keep: Option<Store>,
}

pub struct Workers {
    /// By lane.
    crews: [Crew; 2],
    survey: Sender<Post>,
    events: Sender<Event>,
}

impl Lane {
    pub const ALL: [Self; 2] = [Self::Curve, Self::Detail];
}

impl Crew {
    fn new(keep: &Option<Store>) -> Result<Self> {
        let with = |threads: usize| ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = with(rayon::current_num_threads()).or_else(|_| with(1));
        let pool = pool.map_err(|cause| Error::Io(format!("cannot start the worker threads: {cause}")))?;
        Ok(Self { pool, keep: keep.clone() })
    }

    fn start(
        &self,
        assignment: Assignment,
        show: impl Fn(Outcome) + Send + 'static,
        finish: impl FnOnce(Result<Outcome>) + Send + 'static,
    ) {
        let keep = self.keep.clone();
        self.pool.spawn(move || {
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
    pub fn new(events: Sender<Event>, survey: Survey, keep: Option<Store>) -> Result<Self> {
        let (posts, inbox) = mpsc::channel();
        let surveyor = Surveyor { survey, crew: Crew::new(&keep)?, posts: posts.clone(), events: events.clone() };
        std::thread::spawn(move || surveyor.serve(&inbox));
        Ok(Self { crews: [Crew::new(&keep)?, Crew::new(&keep)?], survey: posts, events })
    }

    pub fn start(&self, work: Work) {
        match work {
            Work::Sweep(command) => drop(self.survey.send(Post::Command(command))),
            Work::Round(round) => {
                let events = self.events.clone();
                // The living lattice has no use for this lane otherwise.
                self.crews[Lane::Detail as usize].pool.spawn(move || {
                    let (started, is_urgent) = (Instant::now(), round.is_urgent());
                    let mut simulation = round.start();
                    simulation.advance();
                    if !is_urgent {
                        std::thread::sleep(BETWEEN_ROUNDS.saturating_sub(started.elapsed()));
                    }
                    events.send(Event::Work(News::Sampled(simulation.into()).into())).ok();
                });
            }
            Work::Task(lane, assignment) => {
                let [partials, results] = [self.events.clone(), self.events.clone()];
                self.crews[lane as usize].start(
                    *assignment,
                    move |outcome| drop(partials.send(Event::Work(News::Partial(lane, outcome).into()))),
                    move |result| drop(results.send(Event::Work(News::Finished(lane, result).into()))),
                );
            }
        }
    }
}

/// The thread that does all whose cost grows with the number of tasks.
struct Surveyor {
    survey: Survey,
    crew: Crew,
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

impl Surveyor {
    fn serve(mut self, inbox: &Receiver<Post>) {
        self.crew.keep.iter().for_each(|store| store.keep_newest(MOST_KEPT));
        let mut reports = Rhythm::new(BETWEEN_TALLIES);
        let mut tallies = Rhythm::new(BETWEEN_TALLIES);
        let mut readings = Rhythm::new(FOLDER_TICK);
        loop {
            self.start_next();
            let Self { survey, events, .. } = &mut self;
            let send =
                |news: Option<News>| news.into_iter().for_each(|news| drop(events.send(Event::Work(news.into()))));
            // The last tally says that all is done, so the last report must be there before it.
            if !survey.is_running() {
                (reports.due, tallies.due) = (Instant::now(), Instant::now());
            }
            reports.when_due(|| send(survey.new_report()));
            tallies.when_due(|| send(survey.new_tally()));

            let next_chore =
                [survey.has_news().then_some(reports.due.min(tallies.due)), survey.watches().then_some(readings.due)];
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
                        survey.obey(command);
                        (reports.due, tallies.due) = (Instant::now(), Instant::now());
                    }
                    Post::Partial(outcome) => survey.note_partial(outcome),
                    Post::Finished(result) => survey.finish(result),
                }
            }
            readings.when_due(|| survey.read_folder());
        }
    }

    fn start_next(&mut self) {
        let Some(assignment) = self.survey.next_assignment() else { return };
        let [partials, results] = [self.posts.clone(), self.posts.clone()];
        self.crew.start(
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
        let means = Resources { control: &self.control, cache: self.stock.as_deref() };
        let mut outcome = self.task.resume(unfinished, means, watcher)?;
        let is_of_sweep = self.stock.is_none();
        if let Some(store) = keep.filter(|_| !outcome.is_warm && (is_of_sweep || started.elapsed() > WORTH_KEEPING))
            && let Err(failure) = store.write(&self.task, &Ok(outcome.clone()))
        {
            outcome.warnings.push(format!("this result will be lost on exit: {failure}"));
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
