//! The interactive explorer.
//!
//! [`App`] is a state machine that knows no threads and no terminal: it takes keys and results, and
//! says which work it wants. Results are looked up by the task that is wanted now, so none can be
//! drawn under other parameters than its own.

mod app;
mod course;
mod display;
mod files;
mod input;
mod parameters;
mod picture;
mod terminal;
#[cfg(test)]
mod tests;
mod trust;
mod ui;
mod work;

use std::sync::mpsc;
use std::time::Duration;

pub use self::course::lessons;
pub use self::display::Preferences;
pub use self::parameters::suggestions::Own;

use self::app::App;
use self::course::Lesson;
use self::display::{Answer, Display};
use self::terminal::{Painted, Screen};
use self::work::sweep::runner::SweepRunner;
use self::work::threads::{News, Workers};
use crate::error::Result;
use crate::memory::Bytes;
use crate::report::data::Data;
use crate::store::Store;
use crate::study::Study;

/// How often progress is redrawn while something is being computed.
const BUSY_TICK: Duration = Duration::from_millis(150);
/// How often a folder that still lacks results is looked at.
const FOLDER_TICK: Duration = Duration::from_secs(1);
/// A held key or a moving mouse gets one frame for up to this many events.
const EVENTS_IN_A_FRAME: usize = 256;

pub enum Start {
    Study {
        study: Box<Study>,
        own: Own,
        /// The folder of results that it came from.
        batch: Option<Store>,
    },
    Lessons(Vec<Lesson>),
}

enum Event {
    Terminal(crossterm::event::Event),
    Answer(Answer),
    Work(Box<News>),
    Painted(Vec<Painted>),
    /// The process is asked to stop until it is continued.
    Stop,
    Continued,
    Quit,
}

pub fn run(start: Start, data: Vec<Data>, preferences: Preferences, memory: Bytes) -> Result<()> {
    // dirs reads the variable only on Linux.
    let chosen = std::env::var_os("XDG_STATE_HOME").map(std::path::PathBuf::from).filter(|folder| folder.is_absolute());
    let keep =
        chosen.or_else(dirs::state_dir).or_else(dirs::data_local_dir).map(|folder| Store::at(&folder.join("osghotrg")));
    let display = Display::new(preferences, |name| std::env::var(name).ok());
    let mut app = App::new(start, display, memory, keep.clone());
    app.data = data;
    let (sender, events) = mpsc::channel();
    let mut screen = Screen::open(sender.clone(), &app.display)?;
    let workers = Workers::new(sender, SweepRunner::new(memory, keep.clone(), app.batch.clone()), keep)?;
    let mut is_stale = true;
    while !app.is_quitting {
        app.dispatch().into_iter().for_each(|work| workers.start(work));
        if is_stale && screen.draw(&mut app).is_err() {
            break;
        }
        let first = match app.is_busy().then_some(BUSY_TICK).or(app.lacks_from_folder().then_some(FOLDER_TICK)) {
            Some(tick) => events.recv_timeout(tick).ok(),
            None => events.recv().ok(),
        };
        is_stale = first.is_some() || app.read_folder() || app.is_busy();
        for event in first.into_iter().chain(events.try_iter().take(EVENTS_IN_A_FRAME)) {
            match event {
                Event::Terminal(event) => app.handle(&event),
                Event::Answer(answer) => app.display.learn(answer),
                Event::Work(news) => app.receive(*news),
                Event::Painted(pictures) => screen.hang(pictures),
                Event::Stop => screen.stop(),
                Event::Continued => app.is_quitting |= screen.take_over().is_err(),
                Event::Quit => app.is_quitting = true,
            }
        }
        if std::mem::take(&mut app.wants_to_suspend) {
            app.message = screen.suspend().err().map(|refusal| refusal.to_string());
        }
    }
    app.remember_scene();
    Ok(())
}
