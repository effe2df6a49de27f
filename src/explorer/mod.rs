//! The interactive explorer.
//!
//! [`App`] is a state machine that knows no threads and no terminal: it takes keys and results, and
//! says which tasks it wants. Results are looked up by the task that is wanted now, so none can be
//! drawn under other parameters than its own.

mod actions;
mod agenda;
mod app;
mod cache;
mod controls;
mod files;
mod keys;
mod lessons;
mod picture;
mod selection;
mod stepping;
mod tables;
mod terminal;
#[cfg(test)]
mod tests;
mod ui;
mod views;
mod worker;

use std::sync::mpsc;
use std::time::Duration;

pub use self::lessons::lessons;

use self::app::App;
use self::lessons::Lesson;
use self::terminal::Screen;
use self::worker::{News, Workers};
use crate::error::Result;
use crate::memory::Bytes;
use crate::store::Store;
use crate::study::Study;

/// How often progress is redrawn while something is being computed.
const BUSY_TICK: Duration = Duration::from_millis(150);
/// How often an idle explorer looks whether its terminal, or a watched folder, has changed.
const IDLE_TICK: Duration = Duration::from_millis(700);

pub enum Start {
    /// With the folder of results that it came from, if any.
    Study(Box<Study>, Option<Store>),
    Lessons(Vec<Lesson>),
}

enum Event {
    Terminal(crossterm::event::Event),
    Work(News),
    Quit,
}

pub fn run(start: Start, memory: Bytes) -> Result<()> {
    let keep = dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| Store::at(&folder.join("osghotrg")));
    let mut app = App::new(start, memory, keep.clone());
    let (sender, events) = mpsc::channel();
    let workers = Workers::new(sender.clone(), keep)?;
    let mut screen = Screen::open(sender)?;
    let mut is_stale = true;
    while !app.is_quitting {
        app.dispatch().into_iter().for_each(|assignment| workers.start(assignment));
        if is_stale {
            app.resident = Bytes::resident();
        }
        if is_stale && screen.draw(|frame| ui::draw(frame, &app)).is_err() {
            break;
        }
        let first = events.recv_timeout(if app.is_busy() { BUSY_TICK } else { IDLE_TICK }).ok();
        if first.is_none() && !screen.is_connected() {
            break;
        }
        is_stale = app.poll_folder() || app.is_busy();
        for event in first.into_iter().chain(events.try_iter().take(64)) {
            is_stale = true;
            match event {
                Event::Terminal(event) => app.handle(&event),
                Event::Work(news) => app.receive(news),
                Event::Quit => app.is_quitting = true,
            }
        }
    }
    app.remember_scene();
    Ok(())
}
