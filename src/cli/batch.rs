//! The commands that work on a folder of results, and the checks before them.

use std::path::Path;

use itertools::Itertools;

use super::Success;
use super::arguments::{Settings, Slurm, Source};
use super::compute::Results;
use super::console::{note, print, with_progress};
use crate::error::{Error, Result, require};
use crate::memory::Bytes;
use crate::progress::Control;
use crate::report::{csv, json, plots, svg, table};
use crate::study::runner::{self, Event, Share};
use crate::study::{Entry, Store, check, slurm, write_atomically};

pub fn run(source: &Source, out: &Path, share: Option<&str>, memory: Bytes) -> Result<Success> {
    let (study, share) = (source.settings.study(Some(&source.file))?, share.map_or(Ok(Share::ALL), str::parse)?);
    let cases = study.cases()?;
    // If some tasks fit, they are done and the others are recorded as failed.
    let checks = share.positions(cases.len()).map(|position| cases[position].task.check_memory(memory)).collect_vec();
    if checks.iter().all(Result::is_err) {
        checks.into_iter().collect::<Result<()>>()?;
    }
    let (store, control) = (Store::create(out, &study)?, Control::with_memory(memory));
    let failures = with_progress(&control, |bar| {
        runner::run(&cases, share, &store, &control, |position, event| {
            let name = format!("task {}/{} ({})", position + 1, cases.len(), cases[position].describe());
            let line = match event {
                Event::Started => return bar.set_prefix(format!("task {}/{}, ", position + 1, cases.len())),
                Event::AlreadyDone => "already done".into(),
                Event::Damaged(cause) => format!("{cause}; computing it again"),
                Event::Finished(warnings) => ["done".to_string()].into_iter().chain(warnings).join("; warning: "),
                Event::Failed(cause) => format!("failed: {cause}"),
            };
            bar.suspend(|| note(format_args!("{name}: {line}")));
        })
    })?;
    Ok(Success::unless(failures))
}

pub fn status(folder: &Path) -> Result<Success> {
    let store = Store::at(folder);
    let cases = store.study()?.cases()?;
    let row = |(i, case): (usize, &crate::study::Case)| {
        let path = store.path(&case.task);
        let (state, detail) = match store.read(&case.task) {
            Entry::Done(outcome, _) => ("done", outcome.warnings.join("; ")),
            _ if store.is_claimed(&case.task) => ("running", String::new()),
            Entry::Missing => ("missing", String::new()),
            Entry::Failed(cause) => ("failed", cause),
            Entry::Damaged(cause) => ("damaged", format!("{}: {cause}", path.display())),
            Entry::Newer(format) => ("unreadable", format!("{} has format version {format}", path.display())),
        };
        vec![(i + 1).to_string(), state.into(), case.describe(), detail]
    };
    let rows = cases.iter().enumerate().map(row).collect_vec();
    let count = |state: &str| rows.iter().filter(|row| row[1] == state).count();
    let others = ["running", "damaged", "unreadable"].into_iter().filter(|state| count(state) > 0);
    let summary = ["done", "missing", "failed"]
        .into_iter()
        .chain(others)
        .map(|state| format!("{} {state}", count(state)))
        .join(", ");
    print(&format!("{}\n{summary}\n", table::aligned(&rows).join("\n")))?;
    Ok(Success::All)
}

pub fn export(folder: &Path, out: Option<&Path>) -> Result<()> {
    let store = Store::at(folder);
    let study = store.study()?;
    let (cases, mut results) = (study.cases()?, Results::default());
    results.done.extend(cases.iter().filter_map(|case| Some((case.task.clone(), store.outcome(&case.task)?))));
    let (solved, missing) = results.solve(&cases);
    require!(!solved.is_empty(), "{} has no finished task yet: see `osghotrg status`", folder.display());

    let mut files = vec![
        ("run.ron".to_string(), study.to_ron()),
        ("results.json".into(), json::several(&study, &solved, &missing)),
        ("figure.svg".into(), svg::svg(&plots::figure(&study, &|task| results.find(task))?)),
    ];
    let has_steps = solved.iter().any(|solved| !solved.outcome.transitions.is_empty());
    let transitions = has_steps.then(|| ("transitions", csv::transitions(&solved)));
    for (name, table) in [("points", csv::points(&study, &solved))].into_iter().chain(transitions) {
        files.extend([(format!("{name}.json"), json::records(&table)), (format!("{name}.csv"), table)]);
    }
    for (name, text) in files {
        let path = out.map_or_else(|| folder.join("export"), Path::to_path_buf).join(name);
        write_atomically(&path, &text)?;
        print(&format!("{}\n", path.display()))?;
    }
    missing.iter().for_each(|case| note(format_args!("warning: no result for {case}")));
    Ok(())
}

pub fn check(file: Option<&Path>, settings: &Settings, memory: Bytes) -> Result<Success> {
    let (control, mut failures, mut printed) = (Control::with_memory(memory), 0, Ok(()));
    let mut report = |verdict: check::Verdict| {
        failures += usize::from(!verdict.passed);
        printed = printed.clone().and(print(&format!("{verdict}\n")));
    };
    match file {
        None if settings.is_empty() => check::installation(&control, &mut report)?,
        _ => check::plan(&settings.study(file)?, &control, &mut report)?,
    }
    printed.map(|()| Success::unless(failures))
}

pub fn slurm(arguments: &Slurm) -> Result<()> {
    let study = arguments.source.settings.study(Some(&arguments.source.file))?;
    let request = slurm::Request {
        partition: arguments.partition.clone(),
        account: arguments.account.clone(),
        cpus: arguments.cpus.into(),
        max_array: arguments.max_array.map(|count| count as usize),
        minutes: arguments.minutes.map(|minutes| minutes as usize),
    };
    let program = std::env::current_exe().map_err(|cause| Error::Io(format!("cannot find this program: {cause}")))?;
    let script = slurm::script(&study.cases()?, &Store::at(&arguments.out), &program, &request)?;
    let path = Store::create(&arguments.out, &study)?.folder().join("job.sbatch");
    let Some(script) = script else {
        note("all tasks are done: there is nothing to submit");
        return Ok(());
    };
    write_atomically(&path, &script.text)?;
    note(format_args!("{} task(s) in {} array element(s)", script.tasks, script.elements));
    if !arguments.submit {
        return print(&format!("{}\n", path.display()));
    }
    match std::process::Command::new("sbatch").arg("--").arg(&path).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Error::io("submit", &path, format_args!("sbatch ended with {status}"))),
        Err(cause) => Err(Error::io("submit", &path, format_args!("sbatch: {cause}"))),
    }
}
