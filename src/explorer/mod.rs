//! The interactive explorer.
//!
//! [`App`] is a state machine that knows no threads and no terminal: it takes keys and results, and
//! says which work it wants. Results are looked up by the task that is wanted now, so none can be
//! drawn under other parameters than its own.

mod app;
mod course;
mod display;
mod files;
mod handout;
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

pub use self::app::Start;
pub use self::course::{find_lesson, lessons};
pub use self::display::Preferences;
pub use self::handout::write_handout;
pub use self::parameters::suggestions::Own;

use self::app::App;
use self::display::Display;
use self::terminal::{Event, Screen};
use self::work::{FOLDER_TICK, SweepRunner, Workers};
use crate::error::Result;
use crate::memory::Bytes;
use crate::report::data::Data;
use crate::store::Store;

/// How often progress is redrawn while something is being computed.
const BUSY_TICK: Duration = Duration::from_millis(150);
/// A held key or a moving mouse gets one frame for up to this many events.
const EVENTS_IN_A_FRAME: usize = 256;

pub fn run(start: Start, data: Vec<Data>, preferences: Preferences, memory: Bytes) -> Result<()> {
    // dirs reads the variable only on Linux.
    let chosen = std::env::var_os("XDG_STATE_HOME").map(std::path::PathBuf::from).filter(|folder| folder.is_absolute());
    let keep =
        chosen.or_else(dirs::state_dir).or_else(dirs::data_local_dir).map(|folder| Store::at(&folder.join("osghotrg")));
    let display = Display::new(preferences, |name| std::env::var(name).ok());
    let mut app = App::new(start, display, memory, keep.clone());
    app.files.data = data;
    let (sender, events) = mpsc::channel();
    let mut screen = Screen::open(sender.clone(), &app.display)?;
    let runner = SweepRunner::new(memory, keep.clone(), app.work.results.batch.clone());
    let workers = Workers::new(runner, keep, move |news| drop(sender.send(Event::Work(news))))?;
    let mut is_stale = true;
    while !app.is_quitting {
        app.dispatch().into_iter().for_each(|work| workers.start(work));
        if is_stale && screen.draw(&mut app).is_err() {
            break;
        }
        let first = match () {
            _ if app.work.is_busy() => events.recv_timeout(BUSY_TICK).ok(),
            _ if app.work.results.missing_from_folder().count() > 0 => events.recv_timeout(FOLDER_TICK).ok(),
            _ => events.recv().ok(),
        };
        is_stale = first.is_some() || app.read_folder() || app.work.is_busy();
        for event in first.into_iter().chain(events.try_iter().take(EVENTS_IN_A_FRAME)) {
            match event {
                Event::Terminal(event) => app.handle(&event),
                Event::Answer(answer) => app.display.learn(answer),
                Event::Work(news) => app.receive(news),
                Event::Painted(pictures) => screen.gallery.painted = pictures,
                Event::Stop => screen.stop(),
                Event::Continued => app.is_quitting |= screen.take_over().is_err(),
                Event::Quit => app.is_quitting = true,
            }
        }
        if std::mem::take(&mut app.wants_to_suspend) {
            app.ui.message = screen.suspend().err().map(|refusal| refusal.to_string());
        }
    }
    app.remember_scene();
    Ok(())
}
