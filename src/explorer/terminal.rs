//! Takes over the terminal, and gives it back on every way out.

use std::io::{self, IsTerminal, Stdout};
use std::mem::ManuallyDrop;
use std::sync::mpsc::Sender;

use crossterm::cursor::Show;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use ratatui::backend::CrosstermBackend;
use ratatui::{Frame, Terminal};

use super::Event;
use crate::error::{Error, Result, require};

/// ratatui's terminal panics when it is dropped after a hang-up, so it never is.
pub struct Screen(ManuallyDrop<Terminal<CrosstermBackend<Stdout>>>);

impl Screen {
    pub fn open(events: Sender<Event>) -> Result<Self> {
        require!(
            io::stdin().is_terminal() && io::stdout().is_terminal(),
            "the explorer needs a terminal: use `osghotrg point`, `scan`, `transition` or `run` instead"
        );
        let failed = |cause: io::Error| Error::Io(format!("cannot set up the terminal: {cause}"));
        forward_signals(events.clone()).map_err(failed)?;

        // A worker's panic becomes a message in the interface and must leave the terminal alone.
        let (interface, usual_hook) = (std::thread::current().id(), std::panic::take_hook());
        std::panic::set_hook(Box::new(move |info| {
            if std::thread::current().id() == interface {
                restore();
                usual_hook(info);
            }
        }));

        let screen = Self(ManuallyDrop::new(Terminal::new(CrosstermBackend::new(io::stdout())).map_err(failed)?));
        terminal::enable_raw_mode().map_err(failed)?;
        crossterm::execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste).map_err(failed)?;
        // Reading can spin for ever after a hang-up, so it gets a thread that nobody waits for.
        std::thread::spawn(move || {
            while crossterm::event::read().is_ok_and(|event| events.send(Event::Terminal(event)).is_ok()) {}
            events.send(Event::Quit).ok();
        });
        Ok(screen)
    }

    pub fn draw(&mut self, render: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.0.draw(render).map(drop)
    }

    /// A terminal can close without sending a signal.
    pub fn is_connected(&self) -> bool {
        io::stdin().is_terminal()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

fn restore() {
    terminal::disable_raw_mode().ok();
    crossterm::execute!(io::stdout(), DisableBracketedPaste, LeaveAlternateScreen, Show).ok();
}

#[cfg(unix)]
fn forward_signals(events: Sender<Event>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    std::thread::spawn(move || signals.forever().try_for_each(|_| events.send(Event::Quit).ok()));
    Ok(())
}

#[cfg(not(unix))]
fn forward_signals(_: Sender<Event>) -> io::Result<()> {
    Ok(())
}
