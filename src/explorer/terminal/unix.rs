//! Input and signals on Unix.

use std::io::{self, ErrorKind, Read};
use std::sync::mpsc::Sender;

use rustix::process;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};

use super::event::Event;
use super::input::Decoder;
pub use super::input::QUESTIONS;

/// Until the terminal closes.
pub fn forward_input(events: &Sender<Event>) {
    let mut decoder = Decoder::default();
    let mut bytes = [0; 8192];
    loop {
        match io::stdin().read(&mut bytes) {
            Ok(count @ 1..) => decoder.feed(&bytes[..count]).into_iter().for_each(|event| drop(events.send(event))),
            Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
            Ok(_) | Err(_) => return,
        }
    }
}

pub fn forward_signals(events: Sender<Event>) -> io::Result<()> {
    let mut signals =
        signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH, SIGTSTP, SIGCONT])?;
    let event = |signal| match signal {
        // The next frame asks for the size.
        SIGWINCH => Event::Terminal(crossterm::event::Event::Resize(0, 0)),
        SIGTSTP => Event::Stop,
        SIGCONT => Event::Continued,
        _ => Event::Quit,
    };
    std::thread::spawn(move || signals.forever().try_for_each(|signal| events.send(event(signal)).ok()));
    Ok(())
}

/// Returns when the process is continued.
pub fn stop() {
    signal_hook::low_level::emulate_default_handler(SIGTSTP).ok();
}

/// A shell with jobs gives each a process group of its own. Without one, nothing would continue the explorer.
pub fn has_job_control() -> bool {
    process::getsid(None).is_ok_and(|session| session != process::getpgrp())
}

pub fn signal_job() {
    process::kill_current_process_group(process::Signal::TSTP).ok();
}
