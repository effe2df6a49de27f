//! Results go to stdout, and everything else to stderr.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::{Error, Result};
use crate::progress::Control;

/// A reader that has seen enough, such as `head`, is no error.
pub fn print(content: impl AsRef<[u8]>) -> Result<()> {
    release_warnings();
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(content.as_ref()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Io(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Work goes on if stderr has gone away.
pub fn note(message: impl Display) {
    release_warnings();
    writeln!(std::io::stderr(), "{message}").ok();
}

/// It is held back until something else is written or work starts, so that bad input gets its one line alone.
pub fn warn(message: impl Display) {
    held_warnings().push(format!("warning: {message}"));
}

fn held_warnings() -> MutexGuard<'static, Vec<String>> {
    static HELD: Mutex<Vec<String>> = Mutex::new(Vec::new());
    HELD.lock().unwrap_or_else(PoisonError::into_inner)
}

/// None is written twice.
pub fn release_warnings() {
    static WRITTEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    for warning in std::mem::take(&mut *held_warnings()) {
        if WRITTEN.lock().unwrap_or_else(PoisonError::into_inner).insert(warning.clone()) {
            writeln!(std::io::stderr(), "{warning}").ok();
        }
    }
}

/// Whether both end in one place: on one terminal, or in one file or pipe. A filter on stdout alone may drop a warning.
pub fn is_stdout_read_with_stderr() -> bool {
    #[cfg(unix)]
    if let (Ok(out), Ok(err)) = (rustix::fs::fstat(std::io::stdout()), rustix::fs::fstat(std::io::stderr())) {
        return (out.st_dev, out.st_ino) == (err.st_dev, err.st_ino);
    }
    std::io::stdout().is_terminal()
}

pub fn drop_warnings() {
    held_warnings().clear();
}

/// Runs `work` while a bar shows its progress, if stderr is a terminal.
pub fn with_progress<T>(control: &Control, work: impl FnOnce(&ProgressBar) -> T) -> T {
    let style = ProgressStyle::with_template("{prefix}{msg} {bar:24} step {pos}/{len} {elapsed}");
    let bar = ProgressBar::new(1).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let (running, stopped) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let shown = &bar;
        let draw = move || {
            while stopped.recv_timeout(Duration::from_millis(150)) == Err(RecvTimeoutError::Timeout) {
                let progress = control.progress();
                shown.set_length(progress.steps.max(1));
                shown.set_position(progress.step);
                shown.set_message(format!("run {}", progress.runs + 1));
            }
            shown.finish_and_clear();
        };
        // Where no further thread may start, the work goes on without a bar.
        std::thread::Builder::new().spawn_scoped(scope, draw).ok();
        let _until_done = running;
        work(&bar)
    })
}
