//! Input where there are no signals. The terminal is asked nothing, so pictures need a flag.

use std::io;
use std::sync::mpsc::Sender;

use super::event::Event;

pub fn ask(_: bool) -> io::Result<()> {
    Ok(())
}

pub fn take_leave() {}

pub fn is_in_the_background() -> bool {
    false
}

pub fn await_the_foreground() -> bool {
    true
}

/// Until the terminal closes.
pub fn forward_input(events: &Sender<Event>) {
    while crossterm::event::read().is_ok_and(|event| events.send(Event::Terminal(event)).is_ok()) {}
}

pub fn forward_signals(_: Sender<Event>) -> io::Result<()> {
    Ok(())
}

pub fn stop() {}

pub fn has_job_control() -> bool {
    false
}

pub fn signal_job() {}
