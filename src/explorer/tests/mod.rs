//! The explorer without a terminal or threads: keys in, screens out.

mod course;
mod editing;
mod infinite;
mod lessons;
mod living;
mod mouse;
mod plane;
mod random;
mod screens;
mod sweeps;
mod work;

use std::collections::HashMap;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

use crossterm::event::{Event, KeyCode};
use itertools::Itertools;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;

use super::app::{App, Start};
use super::display::{Display, Graphics};
use super::parameters::Own;
use super::ui;
use super::work::living::Round;
use super::work::messages::{Assignment, Queue, TaskNews};
use super::work::{News, SweepRunner, Work};
use crate::analysis::{Outcome, Task};
use crate::memory::Bytes;
use crate::progress::Control;
use crate::store::{Store, TaskKey};
use crate::study::{Form, Study, presets};

const MEMORY: Bytes = Bytes(1_000_000_000);
const SMALL: &str = "(lattice: 8, nmax: 1, bond: 10, beta: 0.2, scene: (follow: true))";

/// An explorer with the sweep runner that its threads would run.
struct Rig {
    app: App,
    runner: SweepRunner,
    /// Of the living lattice, which never settles.
    round: Option<Round>,
    /// Whether it takes the outcomes that all tests share. They are computed without a cache of runs.
    shares: bool,
}

/// A task that has been started. That of a sweep has no queue.
struct Started {
    queue: Option<Queue>,
    assignment: Assignment,
}

fn study(run_file: &str) -> Study {
    Study::parse(run_file, Form::Quick).unwrap()
}

fn start(study: Study, batch: Option<Store>) -> Start {
    Start::Study { study: study.into(), own: Own::ALL, batch }
}

fn open(run_file: &str) -> Rig {
    Rig::new(start(study(run_file), None), None)
}

/// It computes all by itself, as the program does.
fn open_alone(run_file: &str) -> Rig {
    Rig { shares: false, ..open(run_file) }
}

fn open_preset(name: &str) -> Rig {
    let study = presets::named(name, Form::Quick).unwrap();
    Rig::new(Start::Study { own: Own::of_source(&study, true), study: study.into(), batch: None }, None)
}

/// Each task is computed once for all tests.
fn shared_outcome(task: &Task) -> crate::Result<Outcome> {
    type Slot = Arc<OnceLock<crate::Result<Outcome>>>;
    static SLOTS: LazyLock<Mutex<HashMap<TaskKey, Slot>>> = LazyLock::new(Mutex::default);
    let slot = SLOTS.lock().unwrap().entry(TaskKey::of(task)).or_default().clone();
    slot.get_or_init(|| task.perform(&Control::with_memory(MEMORY))).clone()
}

fn text_of(buffer: &Buffer) -> String {
    let rows = buffer.content.chunks(buffer.area.width.into());
    rows.map(|row| row.iter().map(|cell| cell.symbol()).join("").trim_end().to_string()).join("\n")
}

impl Deref for Rig {
    type Target = App;
    fn deref(&self) -> &App {
        &self.app
    }
}

impl DerefMut for Rig {
    fn deref_mut(&mut self) -> &mut App {
        &mut self.app
    }
}

impl Rig {
    fn new(start: Start, keep: Option<Store>) -> Self {
        let app = App::new(start, Display::with(Graphics::Auto, ""), MEMORY, keep.clone());
        Self { runner: SweepRunner::new(MEMORY, keep, app.work.results.batch.clone()), app, round: None, shares: true }
    }

    fn key(&mut self, code: KeyCode) -> &mut Self {
        self.handle(&Event::Key(code.into()));
        self
    }

    fn keys(&mut self, text: &str) -> &mut Self {
        let code = |symbol: char| if symbol == '\n' { KeyCode::Enter } else { KeyCode::Char(symbol) };
        text.chars().fold(self, |rig, symbol| rig.key(code(symbol)))
    }

    /// Starts the work that is wanted.
    fn start(&mut self) -> Vec<Started> {
        let mut started = Vec::new();
        for work in self.app.dispatch() {
            match work {
                Work::Task(queue, assignment) => started.push(Started { queue: Some(queue), assignment: *assignment }),
                Work::Sweep(command) => self.runner.obey(command),
                Work::Round(round) => self.round = Some(*round),
            }
        }
        started.extend(self.runner.next_assignment().map(|assignment| Started { queue: None, assignment }));
        for update in [self.runner.new_report(), self.runner.new_tally()].into_iter().flatten() {
            self.app.receive(News::Sweep(update));
        }
        started
    }

    fn finish(&mut self, Started { queue, assignment }: &Started) {
        let result = match &self.work.keep {
            None if self.shares => assignment.control.check().and_then(|()| shared_outcome(&assignment.task)),
            keep => assignment.fulfil(keep.as_ref(), &mut |_| ()),
        };
        let news = TaskNews::Finished(result, 0.0);
        match queue {
            Some(queue) => self.receive(News::Task(*queue, news.into())),
            None => self.runner.receive(news),
        }
    }

    /// Runs up to so many rounds of the living lattice, and returns how many were wanted.
    fn live(&mut self, most: usize) -> usize {
        let round = |rig: &mut Self| {
            rig.settle();
            let mut simulation = rig.round.take()?.start();
            simulation.advance();
            rig.receive(News::Sampled(simulation.into()));
            Some(())
        };
        (0..most).map_while(|_| round(self)).count()
    }

    /// Does all the work that is wanted, and returns it.
    fn settle(&mut self) -> Vec<Started> {
        let mut done = Vec::new();
        while let started = self.start()
            && !started.is_empty()
        {
            started.iter().for_each(|task| self.finish(task));
            done.extend(started);
        }
        done
    }

    fn draw(&mut self, width: u16, height: u16) -> Buffer {
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        terminal.draw(|frame| self.app.ui.layout = ui::draw(frame, &self.app)).unwrap();
        terminal.backend().buffer().clone()
    }

    fn screen(&mut self, width: u16, height: u16) -> String {
        text_of(&self.draw(width, height))
    }

    fn settled_screen(&mut self) -> String {
        self.settle();
        self.screen(80, 24)
    }

    /// At 80×24, and without a panic at other sizes.
    #[track_caller]
    fn assert_shows(&mut self, texts: &[&str]) {
        self.settle();
        for (width, height) in [(1, 1), (10, 11), (80, 3), (40, 12), (64, 13), (160, 45), (500, 150)] {
            assert!(!self.screen(width, height).trim().is_empty());
        }
        self.assert_shows_now(texts);
    }

    /// Without waiting for any work.
    #[track_caller]
    fn assert_shows_now(&mut self, texts: &[&str]) {
        let screen = self.screen(80, 24);
        let missing = texts.iter().filter(|&text| !screen.contains(text)).collect_vec();
        assert!(missing.is_empty(), "no {missing:?} in\n{screen}");
    }
}
