//! The commands that compute and print.

use std::path::Path;

use itertools::Itertools;

use super::Success;
use super::arguments::{Format, Query, Source, Sweep};
use super::console::{note, print, with_progress};
use crate::analysis::{Job, Outcome, Task};
use crate::engine::{Cost, duration_text};
use crate::error::{Error, Result, require};
use crate::memory::Bytes;
use crate::progress::Control;
use crate::report::{csv, json, plots, svg, table};
use crate::study::{Case, Field, JobKind, Solved, Study, write_atomically};

/// The outcomes of a list of tasks.
#[derive(Default)]
pub struct Results {
    pub done: Vec<(Task, Outcome)>,
    failures: Vec<Error>,
}

impl Results {
    /// Computes the tasks, after making sure that all of them fit in memory.
    fn compute(tasks: Vec<Task>, memory: Bytes) -> Result<Self> {
        tasks.iter().try_for_each(|task| task.check_memory(memory))?;
        let (control, mut results, count) = (Control::with_memory(memory), Self::default(), tasks.len());
        with_progress(&control, |bar| {
            for (i, task) in tasks.into_iter().enumerate() {
                bar.set_prefix(if count > 1 { format!("task {}/{count}, ", i + 1) } else { String::new() });
                if results.find(&task).is_none() {
                    match task.perform(&control) {
                        Ok(outcome) => results.done.push((task, outcome)),
                        Err(failure) => results.failures.push(failure),
                    }
                }
            }
        });
        match results.failures.first() {
            Some(failure) if results.done.is_empty() => Err(failure.clone()),
            _ => Ok(results),
        }
    }

    pub fn find(&self, task: &Task) -> Option<&Outcome> {
        self.done.iter().find(|entry| entry.0 == *task).map(|entry| &entry.1)
    }

    /// The cases that have an outcome, and the descriptions of those that do not.
    pub fn solve<'a>(&'a self, cases: &'a [Case]) -> (Vec<Solved<'a>>, Vec<String>) {
        cases
            .iter()
            .map(|case| self.find(&case.task).map(|outcome| Solved { case, outcome }).ok_or_else(|| case.describe()))
            .partition_result()
    }

    fn success(&self) -> Success {
        self.failures.iter().for_each(|failure| note(format_args!("error: {failure}")));
        Success::unless(self.failures.len())
    }
}

pub fn single(job: JobKind, query: &Query, memory: Bytes) -> Result<()> {
    let study =
        Study { job: Some(job), sweep: Vec::new(), parts: Vec::new(), ..query.settings.study(query.from.as_deref())? };
    require!(
        job != JobKind::Point || study.range.is_none() || query.from.is_some(),
        "a range of mu is not allowed for a point: give one value, or use `osghotrg scan`"
    );
    report(&study, query.format, memory).map(drop)
}

pub fn sweep(sweep: &Sweep, memory: Bytes) -> Result<Success> {
    let mut study = sweep.query.settings.study(sweep.query.from.as_deref())?;
    match &sweep.job {
        Some(job) => study.set_everywhere(Field::Job, job)?,
        None => study.job = study.job.or(study.range.is_none().then_some(JobKind::Transition)),
    }
    if !sweep.over.is_empty() {
        study.parts.clear();
    }
    sweep.over.iter().try_for_each(|axis| study.sweep_from_text(axis))?;
    report(&study, sweep.query.format, memory)
}

fn report(study: &Study, format: Format, memory: Bytes) -> Result<Success> {
    let cases = study.cases()?;
    let tasks = if matches!(format, Format::Svg) {
        plots::tasks_of(study)?
    } else {
        cases.iter().map(|case| case.task.clone()).collect()
    };
    let results = Results::compute(tasks, memory)?;
    let (solved, missing) = results.solve(&cases);
    let only = solved.first().copied().filter(|_| study.sweep.is_empty() && study.parts.is_empty());
    print(&match (format, only) {
        (Format::Table, Some(only)) => table::single(study, only),
        (Format::Table, None) => table::sweep(study, &solved),
        (Format::Json, Some(only)) => json::single(study, only),
        (Format::Json, None) => json::several(study, &solved, &missing),
        (Format::Csv, _) if cases.iter().all(|case| matches!(case.task.job, Job::Transition { .. })) => {
            csv::transitions(&solved)
        }
        (Format::Csv, _) => csv::points(study, &solved),
        (Format::Svg, _) => svg::svg(&plots::figure(study, &|task| results.find(task))?),
    })?;
    missing.iter().for_each(|case| note(format_args!("no result for {case}")));
    Ok(results.success())
}

pub fn figure(source: &Source, out: &Path, memory: Bytes) -> Result<Success> {
    let study = source.settings.study(Some(&source.file))?;
    let tasks = plots::tasks_of(&study)?;
    std::fs::create_dir_all(out).map_err(|cause| Error::io("create", out, cause))?;
    let results = Results::compute(tasks, memory)?;
    let figure = plots::figure(&study, &|task| results.find(task))?;
    let name = if source.file.is_file() { source.file.file_stem() } else { source.file.file_name() };
    let name = name.unwrap_or_default().to_string_lossy().replace("fig:", "");
    let command = study.leaves().iter().map(Study::command).join("; ");
    for (extension, text) in [("svg", svg::svg(&figure)), ("csv", csv::figure(&figure, &command))] {
        let path = out.join(format!("{name}.{extension}"));
        write_atomically(&path, &text)?;
        print(&format!("{}\n", path.display()))?;
    }
    figure.notes.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    Ok(results.success())
}

pub fn estimate(job: Option<&str>, query: &Query, memory: Bytes) -> Result<()> {
    let mut study = query.settings.study(query.from.as_deref())?;
    job.map_or(Ok(()), |job| study.set_everywhere(Field::Job, job))?;
    let cases = study.cases()?;
    let costs = cases.iter().map(|case| case.task.cost()).collect_vec();
    let (seconds, peak) =
        (costs.iter().map(Cost::seconds).sum::<f64>(), costs.iter().map(|cost| cost.memory).max().unwrap_or_default());
    let refusal = cases.iter().find_map(|case| case.task.check_memory(memory).err());
    let (threads, fits) = (rayon::current_num_threads(), refusal.is_none());
    print(&match query.format {
        Format::Json => {
            let fields = serde_json::json!({ "seconds": seconds, "memory_bytes": peak, "threads": threads, "memory_limit_bytes": memory, "fits": fits });
            format!("{fields:#}\n")
        }
        Format::Csv => format!(
            "seconds,memory_bytes,threads,memory_limit_bytes,fits\n{seconds},{},{threads},{},{fits}\n",
            peak.0, memory.0
        ),
        Format::Table | Format::Svg => {
            format!(
                "{}\ntime    about {} on {threads} thread(s)\nmemory  about {peak}, of {memory} allowed\n",
                study.summary(),
                duration_text(seconds)
            )
        }
    })?;
    refusal.map_or(Ok(()), Err)
}
