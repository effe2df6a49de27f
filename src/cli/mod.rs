//! The command line.

mod arguments;
mod batch;
mod compute;
mod console;
mod estimate;
mod learn;
mod output;
mod settings;
#[cfg(test)]
mod tests;
mod typing;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use itertools::Itertools;

use self::arguments::{Cli, Command, Explore};
use self::console::{note, print};
use crate::error::{Error, Result, require};
use crate::explorer::{self, Own, Preferences, Start};
use crate::store::Store;
use crate::study::{Field, Form, JobKind, Study, presets};

/// A calculation, a check or a file operation failed.
const FAILURE: u8 = 1;
const BAD_INPUT: u8 = 2;

/// Runs the program with the arguments of this process.
pub fn main() -> ExitCode {
    ExitCode::from(run_as(std::env::current_exe().ok(), std::env::args_os().collect()))
}

/// Returns the exit code. `program` is the file that a batch job must start.
pub fn run_as(program: Option<PathBuf>, arguments: Vec<OsString>) -> u8 {
    let result = execute(Cli::parse_from(typing::with_known_flags(arguments.into_iter())), program.as_deref());
    if matches!(result, Err(Error::Invalid(_))) {
        console::drop_warnings();
    }
    console::release_warnings();
    match result {
        Ok(Success::All) => 0,
        Ok(Success::NotAll) => FAILURE,
        Err(error) => {
            note(format_args!("error: {error}"));
            if matches!(error, Error::Invalid(_) | Error::TooLarge(_)) { BAD_INPUT } else { FAILURE }
        }
    }
}

/// Whether every task or check of a command that ran to its end went well.
#[derive(Clone, Copy)]
enum Success {
    All,
    NotAll,
}

impl Success {
    fn unless(failures: usize) -> Self {
        if failures == 0 { Self::All } else { Self::NotAll }
    }
}

fn execute(Cli { command, settings, terminal, data, machine }: Cli, program: Option<&Path>) -> Result<Success> {
    require!(
        command.is_none() || (settings.is_empty() && data.is_empty() && terminal == Preferences::default()),
        "parameters are not allowed before the command: put them after it"
    );
    let memory = machine.configure()?;
    match command.unwrap_or(Command::Explore(Explore { source: None, settings, terminal, data })) {
        Command::Point(query) => compute::single(JobKind::Point, &query, memory)?,
        Command::Scan(query) => compute::single(JobKind::Scan, &query, memory)?,
        Command::Transition(query) => compute::single(JobKind::Transition, &query, memory)?,
        Command::Map(query) => compute::single(JobKind::Map, &query, memory)?,
        Command::Sweep(sweep) => return compute::sweep(&sweep, memory),
        Command::Diagram(request) => return compute::diagram(&request, memory),
        Command::Estimate { job, query } => estimate::estimate(job.as_deref(), &query, memory)?,
        Command::Figure { source, out, format, drawing } => {
            return compute::figure(&source, &out, &format, &drawing, memory);
        }
        Command::Explore(explore) => explorer::run(start(&explore)?, explore.data.read()?, explore.terminal, memory)?,
        Command::Learn(request) => learn::learn(request, memory)?,
        Command::Presets { name } => print(&list_presets(name.as_deref())?)?,
        Command::Run { source, out, task, refresh } => {
            return batch::run(&source, &out, task.as_deref(), refresh.older(), memory);
        }
        Command::Status { folder } => return batch::status(&folder),
        Command::Export { folder, out, format, drawing } => {
            batch::export(&folder, out.as_deref(), &format, &drawing, memory)?
        }
        Command::Check { file, settings } => return batch::check(file.as_deref(), &settings, memory),
        Command::Slurm(request) => batch::slurm(&request, &machine, program)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "osghotrg", &mut script);
            print(script)?;
        }
    }
    Ok(Success::All)
}

fn start(Explore { source, settings, .. }: &Explore) -> Result<Start> {
    /// On the first screen's lattice the series holds up to β = 0.07, so here it is seen to leave the canonical sum.
    const FIRST_BETA: f64 = 0.3;
    let batch = source.as_deref().filter(|source| source.is_dir()).map(Store::at);
    let mut study = match (&batch, source) {
        (Some(store), _) => store.study()?,
        (None, Some(source)) => settings.load(source)?,
        (None, None) => Study { betas: vec![FIRST_BETA], ..presets::named("default", Form::Quick)? },
    };
    let mut own = Own::of_source(&study, source.as_deref().is_none_or(|source| !source.exists()));
    let before = study.model.clone();
    settings.apply(&mut study)?;
    settings.given.fields().for_each(|field| own.claim(field));
    own.adapt(&mut study, &before)?;
    // A μ that was asked for stays where it is.
    study.scene.follow &= !settings.given.fields().any(|field| matches!(field, Field::Mu | Field::MuB));
    study.resolved_model()?;
    Ok(Start::Study { study: study.into(), own, batch })
}

fn list_presets(name: Option<&str>) -> Result<String> {
    if let Some(name) = name {
        return Ok(presets::named(name, Form::Quick)?.to_ron());
    }
    let entry =
        |name| presets::named(name, Form::Quick).map(|study| format!("{name}: {}\n    {}\n", study.title, study.about));
    presets::names().map(entry).process_results(|mut entries| entries.join("\n"))
}
