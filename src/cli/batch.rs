//! The commands that work on a folder of results, and the checks before them.

use std::collections::BTreeSet;
use std::path::Path;

use itertools::{Itertools, chain};
use strum::VariantArray;

use super::Success;
use super::arguments::{Machine, Slurm, Source};
use super::console::{note, print, release_warnings, warn, with_progress};
use super::output::{self, Drawing, FileFormat};
use super::settings::Settings;
use crate::analysis::Outcome;
use crate::batch::check::{self, Ruling};
use crate::batch::pace::Pace;
use crate::batch::runner::{self, Event, Older, Share};
use crate::batch::{export, slurm};
use crate::error::{Error, Result};
use crate::memory::Bytes;
use crate::progress::Control;
use crate::report::data::Comparison;
use crate::report::table;
use crate::solvers::duration_text;
use crate::store::{Attempt, Holding, Store, write_atomically};
use crate::study::{Case, Study, joined};
use crate::warning::Warning;

/// The study that a command is to work on in a folder.
struct Plan {
    study: Study,
    /// Whether it is the folder's own, unchanged.
    is_adopted: bool,
}

impl Plan {
    fn read(source: &Source, store: &Store) -> Result<Self> {
        // An array element must not write back the plan that it read, which may have grown since.
        let Source { file, settings } = source;
        let is_adopted = settings.is_empty() && !settings.is_full && export::is_same_file(file, &store.run_file());
        let study = if is_adopted { store.study()? } else { settings.study(Some(file))? };
        settings.warn_of_idle_flags(&study);
        Ok(Self { study, is_adopted })
    }

    fn put_into(&self, store: &Store) -> Result<()> {
        if self.is_adopted { Ok(()) } else { store.adopt(&self.study) }
    }
}

pub fn run(source: &Source, out: &Path, share: Option<&str>, older: Older, memory: Bytes) -> Result<Success> {
    let store = Store::at(out);
    let plan = Plan::read(source, &store)?;
    carry_out(&plan, &store, share.map_or(Ok(Share::ALL), str::parse)?, older, memory)
}

pub fn run_study(study: Study, out: &Path, memory: Bytes) -> Result<Success> {
    carry_out(&Plan { study, is_adopted: false }, &Store::at(out), Share::ALL, Older::Keep, memory)
}

fn carry_out(plan: &Plan, store: &Store, share: Share, older: Older, memory: Bytes) -> Result<Success> {
    let cases = plan.study.cases()?;
    share.check_memory(&cases, memory)?;
    plan.put_into(store)?;

    let control = Control::with_memory(memory);
    let mut incomplete = 0;
    let mut kept_older = 0;
    let mut pace = Pace::default();
    let is_open = share.positions(cases.len()).filter(|&position| !store.has_current(&cases[position].task));
    let mut open: BTreeSet<usize> = is_open.collect();
    open.iter().for_each(|&position| pace.add_open(&cases[position].task));
    release_warnings();
    with_progress(&control, |bar| {
        runner::run(&cases, share, older, store, &control, |position, event| {
            let number = format!("task {}/{}", position + 1, cases.len());
            incomplete += usize::from(matches!(event, Event::Failed(_) | Event::Unfinished(_)));
            kept_older += usize::from(matches!(event, Event::KeptOlder(_)));
            let task = &cases[position].task;
            if !matches!(event, Event::Started | Event::Damaged(_)) && open.remove(&position) {
                pace.close(task);
            }
            let with_warnings = |state: &str, warnings: Vec<Warning>| {
                format!("{state}{}", warnings.iter().map(|warning| format!("; warning: {warning}")).join(""))
            };
            let line = match event {
                Event::Started => return bar.set_prefix(format!("{number}, ")),
                Event::AlreadyDone => "already done".into(),
                Event::KeptOlder(revision) => format!("already done, by {revision}"),
                Event::Damaged(cause) => format!("{cause}; computing it again"),
                Event::Finished { warnings, took } => {
                    pace.add_timed(task, took);
                    let done = format!("done in {}", duration_text(took.as_secs_f64()));
                    with_warnings(&chain([done], pace.time_left()).join(", "), warnings)
                }
                Event::Unfinished(warnings) => with_warnings("unfinished, and goes on with more --memory", warnings),
                Event::Failed(cause) => format!("failed: {cause}"),
            };
            bar.suspend(|| note(format_args!("{number} ({}): {line}", cases[position].describe())));
        })
    })?;
    older_results(kept_older).into_iter().for_each(note);
    Ok(Success::unless(incomplete))
}

fn older_results(count: usize) -> Option<String> {
    (count > 0).then(|| format!("{count} result(s) are older than this engine: `run --refresh` computes them again"))
}

/// In the order of the summary, which always names the first three.
#[derive(Clone, Copy, PartialEq, PartialOrd, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
enum State {
    Done,
    Missing,
    Failed,
    Unfinished,
    Running,
    Damaged,
    Unreadable,
}

pub fn status(folder: &Path) -> Result<Success> {
    let store = Store::at(folder);
    let mut states = Vec::new();
    let mut rows = Vec::new();
    let mut older = 0;
    let mut pace = Pace::default();
    for (number, case) in (1..).zip(store.study()?.cases()?) {
        let entry = store.read(&case.task);
        older += usize::from(matches!(entry, Holding::Older(_)));
        let (state, detail) = state_of(entry, &case, &store);
        if state != State::Done {
            pace.add_open(&case.task);
        }
        let time = match (state, store.last_attempt(&case.task)) {
            (State::Done, Some(Attempt { took: Some(took), .. })) => {
                pace.add_timed(&case.task, took);
                duration_text(took.as_secs_f64())
            }
            (State::Running, Some(attempt)) if attempt.took.is_none() => {
                format!("for {} on {}", duration_text(attempt.age().as_secs_f64()), attempt.host.escape_debug())
            }
            _ => String::new(),
        };
        rows.push(vec![number.to_string(), state.to_string(), case.describe(), joined(&[&time, &detail])]);
        states.push(state);
    }
    let count = |state: State| states.iter().filter(|&&other| other == state).count();
    let named = State::VARIANTS.iter().filter(|&&state| state <= State::Failed || count(state) > 0);
    let summary = named.map(|&state| format!("{} {state}", count(state))).join(", ");
    let times = chain(pace.time_spent(), pace.time_left().map(|left| left + " for one process")).join(", ");
    let times = (!times.is_empty()).then_some(times);
    let mut lines = chain!(table::aligned(&rows), older_results(older), times, [summary]);
    print(&(lines.join("\n") + "\n"))?;
    Ok(Success::All)
}

fn state_of(entry: Holding, case: &Case, store: &Store) -> (State, String) {
    let detail = |outcome: Box<Outcome>| {
        [outcome.revision.to_string()].into_iter().chain(outcome.warnings.iter().map(Warning::to_string)).join("; ")
    };
    match entry {
        Holding::Current(outcome) | Holding::Older(outcome) => (State::Done, detail(outcome)),
        _ if store.is_claimed(&case.task) => (State::Running, String::new()),
        Holding::Unfinished(outcome) => (State::Unfinished, detail(outcome)),
        Holding::Missing => (State::Missing, String::new()),
        Holding::Failed(cause) => (State::Failed, cause),
        Holding::Damaged { path, cause } => (State::Damaged, format!("{}: {cause}", path.display())),
        Holding::Newer { path, format } => {
            (State::Unreadable, format!("{} has format version {format}", path.display()))
        }
    }
}

pub fn export(
    folder: &Path,
    out: Option<&Path>,
    formats: &[FileFormat],
    drawing: &Drawing,
    memory: Bytes,
) -> Result<()> {
    let (usual, control) = (folder.join("export"), Control::with_memory(memory));
    let export = export::export(
        &Store::at(folder),
        out.unwrap_or(&usual),
        &output::kinds(formats),
        &drawing.design()?,
        &control,
    )?;
    export.comparisons.iter().flat_map(Comparison::lines).for_each(note);
    export.written.iter().try_for_each(|path| print(format!("{}\n", path.display())))?;
    export.notes.iter().for_each(warn);
    Ok(())
}

pub fn check(file: Option<&Path>, settings: &Settings, memory: Bytes) -> Result<Success> {
    let control = Control::with_memory(memory);
    let mut failures = 0;
    let mut printed = Ok(());
    let mut report = |verdict: check::Verdict| {
        failures += usize::from(verdict.ruling == Ruling::Fail);
        printed = printed.clone().and(print(format!("{verdict}\n")));
    };
    match file {
        None if settings.is_empty() => check::installation(&control, &mut report)?,
        _ => check::plan(&settings.study(file)?, &control, &mut report)?,
    }
    printed.map(|()| Success::unless(failures))
}

pub fn slurm(arguments: &Slurm, machine: &Machine, program: Option<&Path>) -> Result<()> {
    if machine.has_threads() {
        warn("--threads has no effect on a job, which uses the cores of --cpus");
    }
    let store = Store::at(&arguments.out);
    let plan = Plan::read(&arguments.source, &store)?;
    let request = slurm::Request {
        partition: arguments.partition.clone(),
        account: arguments.account.clone(),
        cpus: arguments.cpus.into(),
        max_array: arguments.max_array.map(|count| count as usize),
        minutes: arguments.minutes.map(|minutes| minutes as usize),
        memory: machine.memory()?,
        older: arguments.refresh.older(),
    };
    let program = program.ok_or_else(|| Error::Io("cannot find the file of this program".into()))?;
    let script = slurm::script(&plan.study.cases()?, &store, program, &request)?;
    let path = store.script();
    export::spare(&path, slurm::is_own(&export::head(&path)))?;
    plan.put_into(&store)?;
    let Some(script) = script else {
        note("all tasks are done: there is nothing to submit");
        return Ok(());
    };
    write_atomically(&path, &script.text)?;
    // Slurm opens its log before the script can make the folder.
    let logs = slurm::logs(&store);
    std::fs::create_dir_all(&logs).map_err(|cause| Error::io("create", &logs, cause))?;
    let jobs = script
        .elements
        .map_or("one job, since the cluster has no arrays".into(), |count| format!("{count} array element(s)"));
    note(format_args!("{} task(s) in {jobs}", script.tasks));
    script.remarks.iter().for_each(warn);
    let rivals = script.rivals();
    if !arguments.submit {
        if !rivals.is_empty() {
            warn(format_args!("sbatch lets {} outrank the script: unset that, or add --submit", rivals.join(", ")));
        }
        return print(format!("{}\n", path.display()));
    }
    let mut sbatch = std::process::Command::new("sbatch");
    for name in rivals {
        sbatch.env_remove(name);
    }
    match sbatch.arg("--").arg(&path).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Error::io("submit", &path, format_args!("sbatch ended with {status}"))),
        Err(cause) => Err(Error::io("submit", &path, format_args!("sbatch: {cause}"))),
    }
}
