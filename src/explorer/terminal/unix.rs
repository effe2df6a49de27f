//! Input and signals on Unix.

use std::io::{self, ErrorKind, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use nix::sys::signal::{SigSet, Signal};
use rustix::{process, termios};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};

use super::event::Event;
use super::input::Decoder;
use super::questions;
pub use super::questions::{ask, take_leave};
use crate::explorer::display::Answer;

const MOMENT: Duration = Duration::from_millis(100);

static IS_TOLD_TO_QUIT: AtomicBool = AtomicBool::new(false);

/// Until the terminal closes.
pub fn forward_input(events: &Sender<Event>) {
    // A read cannot time out on every system, so it has a thread of its own.
    let (sender, packets) = mpsc::channel();
    std::thread::spawn(move || read_packets(&sender));
    let mut decoder = Decoder::default();
    loop {
        let decoded = match packets.recv_timeout(decoder.patience().unwrap_or(Duration::MAX)) {
            Ok(packet) => decoder.feed(&packet),
            Err(RecvTimeoutError::Timeout) => decoder.stop_waiting(),
            Err(RecvTimeoutError::Disconnected) => return questions::hang_up(),
        };
        questions::hear(decoded.iter().filter(|event| matches!(event, Event::Answer(Answer::Features { .. }))).count());
        for event in decoded {
            events.send(event).ok();
        }
    }
}

fn read_packets(packets: &Sender<Vec<u8>>) {
    // A read from the background then fails. It would else stop the process again before that can act on the
    // signal which has woken it.
    SigSet::from(Signal::SIGTTIN).thread_block().ok();
    let mut bytes = [0; 8192];
    let mut has_failed = false;
    loop {
        match io::stdin().read(&mut bytes) {
            Ok(count @ 1..) => {
                has_failed = false;
                packets.send(bytes[..count].to_vec()).ok();
            }
            Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
            // It may have come to the foreground since the read, so only a second failure there counts.
            Err(_) if is_in_the_background() || !std::mem::replace(&mut has_failed, true) => std::thread::sleep(MOMENT),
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
        _ => {
            IS_TOLD_TO_QUIT.store(true, Ordering::Relaxed);
            Event::Quit
        }
    };
    std::thread::spawn(move || signals.forever().try_for_each(|signal| events.send(event(signal)).ok()));
    Ok(())
}

pub fn is_in_the_background() -> bool {
    termios::tcgetpgrp(io::stdin()).is_ok_and(|foreground| foreground != process::getpgrp())
}

/// Stays stopped for as long as it is in the background. Returns `false` if it is told to quit there.
pub fn await_the_foreground() -> bool {
    while is_in_the_background() {
        // `kill` wakes a stopped job and tells it to quit, and either signal may be handled first.
        std::thread::sleep(MOMENT);
        if IS_TOLD_TO_QUIT.load(Ordering::Relaxed) {
            return false;
        }
        if is_in_the_background() {
            stop();
        }
    }
    true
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
