//! Takes over the terminal, and gives it back on every way out.

mod event;
#[cfg(unix)]
mod input;
mod pictures;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
mod platform;
#[cfg(unix)]
mod questions;

use std::io::{self, BufWriter, IsTerminal, Stdout};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;

use crossterm::cursor::Show;
use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture};
use crossterm::execute;
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

pub use self::event::Event;

use self::pictures::Gallery;
use super::app::App;
use super::display::{Answer, Display, Pixels};
use super::input::Mode;
use super::ui;
use crate::error::{Error, Result, require};

/// A frame reaches the terminal in one piece if it is smaller than this, in bytes.
const FRAME: usize = 1 << 18;

/// Whether the terminal is the explorer's. A panic has to know that too.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

pub struct Screen {
    /// ratatui's terminal panics when it is dropped after a hang-up, so it never is.
    terminal: ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    pub gallery: Gallery,
    has_mouse: bool,
    can_be_asked: bool,
    is_multiplexed: bool,
}

impl Screen {
    pub fn open(events: Sender<Event>, display: &Display) -> Result<Self> {
        require!(
            io::stdin().is_terminal() && io::stdout().is_terminal(),
            "the explorer needs a terminal: use `osghotrg point`, `scan`, `transition` or `run` instead"
        );
        Self::set_up(events, display).map_err(|cause| Error::Io(format!("cannot set up the terminal: {cause}")))
    }

    fn set_up(events: Sender<Event>, display: &Display) -> io::Result<Self> {
        platform::forward_signals(events.clone())?;

        // A worker's panic becomes a message in the interface and must leave the terminal alone.
        let interface = std::thread::current().id();
        let usual_hook = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |info| {
            if std::thread::current().id() == interface {
                give_back();
                usual_hook(info);
            }
        }));

        let terminal = Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(FRAME, io::stdout())))?;
        let sender = events.clone();
        let gallery = Gallery::new(move |pictures| drop(sender.send(Event::Painted(pictures))));
        let Display { can_be_asked, is_multiplexed, .. } = *display;
        let mut screen =
            Self { terminal: ManuallyDrop::new(terminal), gallery, has_mouse: false, can_be_asked, is_multiplexed };
        // The frames heed NO_COLOR themselves, and in tmux a colour names a picture.
        crossterm::style::force_color_output(true);
        screen.take_over()?;
        // Reading can block or spin for ever after a hang-up, so it gets a thread that nobody waits for.
        std::thread::spawn(move || {
            platform::forward_input(&events);
            events.send(Event::Quit).ok();
        });
        Ok(screen)
    }

    /// Also after a stop, in which the shell has reset the terminal.
    pub fn take_over(&mut self) -> io::Result<()> {
        if !platform::await_the_foreground() {
            return Ok(());
        }
        self.gallery.take_down(&mut io::stdout()).ok();
        self.has_mouse = false;
        terminal::disable_raw_mode()?;
        terminal::enable_raw_mode()?;
        IS_TAKEN.store(true, Ordering::Relaxed);
        execute!(io::stdout(), EnterAlternateScreen)?;
        // An old Windows console refuses this.
        execute!(io::stdout(), EnableBracketedPaste).ok();
        if self.can_be_asked {
            platform::ask(self.is_multiplexed)?;
        }
        // This also erases what a terminal has echoed of the questions.
        self.clear()
    }

    /// ratatui's own way asks where the cursor is, and waits for the answer.
    fn clear(&mut self) -> io::Result<()> {
        let size = self.terminal.size()?;
        self.terminal.resize(size.into())
    }

    fn give_back(&mut self) {
        self.gallery.take_down(&mut io::stdout()).ok();
        self.has_mouse = false;
        give_back();
    }

    /// Stops this process, as a signal has asked.
    pub fn stop(&mut self) {
        self.give_back();
        platform::stop();
    }

    /// Sends that signal to the whole job, as Ctrl-Z does outside the explorer.
    pub fn suspend(&mut self) -> Result<()> {
        require!(platform::has_job_control(), "there is no shell to return to; q quits");
        self.give_back();
        platform::signal_job();
        Ok(())
    }

    pub fn draw(&mut self, app: &mut App) -> io::Result<()> {
        if !IS_TAKEN.load(Ordering::Relaxed) {
            return Ok(());
        }
        // The command line is there to be selected.
        self.set_mouse(app.display.has_mouse && app.ui.mode != Mode::Command);
        if let Ok(size) = terminal::window_size()
            && let Some((width, height)) = size.width.checked_div(size.columns).zip(size.height.checked_div(size.rows))
        {
            app.display.learn(Answer::Cell(Pixels { width, height }));
        }
        self.terminal.draw(|frame| {
            app.ui.layout = ui::draw(frame, app);
            self.gallery.show(app, frame.buffer_mut());
        })?;
        self.gallery.delete_old(&mut io::stdout())
    }

    fn set_mouse(&mut self, is_wanted: bool) {
        if is_wanted != std::mem::replace(&mut self.has_mouse, is_wanted) {
            let mut out = io::stdout();
            if is_wanted { execute!(out, EnableMouseCapture) } else { execute!(out, DisableMouseCapture) }.ok();
        }
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.give_back();
    }
}

/// Each step is tried by itself, since a terminal may refuse any. From the background, it is the shell's already.
fn give_back() {
    if IS_TAKEN.swap(false, Ordering::Relaxed) && !platform::is_in_the_background() {
        execute!(io::stdout(), DisableMouseCapture).ok();
        execute!(io::stdout(), DisableBracketedPaste).ok();
        platform::take_leave();
        execute!(io::stdout(), LeaveAlternateScreen, Show).ok();
        terminal::disable_raw_mode().ok();
    }
}
