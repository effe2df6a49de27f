//! Input where there are no signals. The terminal is asked nothing, so pictures need a flag.

use std::io;
use std::sync::mpsc::Sender;

use super::event::Event;

pub const QUESTIONS: &str = "";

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
