//! What one command takes, in a process of its own.

use std::process::Command;
use std::time::Duration;

use itertools::Itertools;
use osghotrg::measure::{Case, slowness};
use serde::Deserialize;

use crate::Result;

const MOST_BYTES: u64 = 9_000_000_000;

#[derive(Clone, Deserialize)]
pub struct Measurement {
    pub command: String,
    /// Of processor time, on the reference core.
    pub seconds: f64,
    /// The peak, or the least `--memory` that it needs if that is more.
    pub megabytes: f64,
    /// If not, both figures are lower bounds.
    pub is_complete: bool,
}

/// The part of [`Measurement::of`] that runs in the child process.
pub fn attempt(command: &str, longest: Duration) -> Result<()> {
    let attempt = Case::new(command)?.attempt(longest, MOST_BYTES)?;
    println!("{} {}", attempt.is_complete, attempt.bytes_asked_for);
    Ok(())
}

impl Measurement {
    pub fn of(command: &str, most_seconds: f64, threads: usize) -> Result<Self> {
        let mut timed = Command::new("time");
        timed.args(["-f", "%U %S %M"]).arg(std::env::current_exe()?).env("RAYON_NUM_THREADS", threads.to_string());
        let output = timed.args(["attempt", command, &most_seconds.to_string()]).output()?;
        let [report, usage] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).to_string());
        let Some((is_complete, asked)) = report.trim().split_once(' ') else { return Err(usage.into()) };
        let usage: Vec<f64> = usage.split_whitespace().map(str::parse).try_collect()?;
        let [user, system, kibibytes] = usage[..] else { return Err("this needs GNU time".into()) };
        Ok(Self {
            command: command.into(),
            seconds: (user + system) / slowness(),
            megabytes: (1024.0 * kibibytes).max(asked.parse()?) / 1e6,
            is_complete: is_complete.parse()?,
        })
    }

    /// The command without its D, which comes last.
    pub fn family(&self) -> &str {
        self.command.rsplit_once(' ').map_or("", |(family, _)| family)
    }

    pub fn print(&self) -> Result<()> {
        let Self { command, seconds, megabytes, is_complete } = self;
        let fields = [command.clone(), format!("{seconds:.2}"), format!("{megabytes:.1}"), is_complete.to_string()];
        Ok(csv::Writer::from_writer(std::io::stdout()).write_record(fields)?)
    }
}
