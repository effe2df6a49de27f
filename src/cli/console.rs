//! Results go to stdout, and everything else to stderr.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::{Error, Result};
use crate::progress::Control;

/// A reader that has seen enough, such as `head`, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Io(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Work goes on if stderr has gone away.
pub fn note(message: impl Display) {
    writeln!(std::io::stderr(), "{message}").ok();
}

/// Runs `work` while a bar shows its progress, if stderr is a terminal.
pub fn with_progress<T>(control: &Control, work: impl FnOnce(&ProgressBar) -> T) -> T {
    let style = ProgressStyle::with_template("{prefix}{msg} {bar:24} step {pos}/{len} {elapsed}");
    let bar = ProgressBar::new(1).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let (running, stopped) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let shown = &bar;
        scope.spawn(move || {
            while stopped.recv_timeout(Duration::from_millis(150)) == Err(RecvTimeoutError::Timeout) {
                let progress = control.progress();
                shown.set_length(progress.steps.max(1));
                shown.set_position(progress.step);
                shown.set_message(format!("run {}", progress.runs + 1));
            }
            shown.finish_and_clear();
        });
        let _until_done = running;
        work(&bar)
    })
}
