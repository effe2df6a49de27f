//! The commands that compute and print.

use std::io::IsTerminal;
use std::path::Path;

use itertools::Itertools;

use super::arguments::{Diagram, Format, Query, Source, Sweep};
use super::console::{note, print, with_progress};
use super::{Success, batch};
use crate::analysis::{Job, Observable, Task};
use crate::batch::check::Demand;
use crate::batch::export::{self, FigureFiles};
use crate::engine::duration_text;
use crate::error::{Error, Result, require};
use crate::memory::Bytes;
use crate::progress::Control;
use crate::report::{Results, json, plots, svg, table, tidy, warnings};
use crate::store::Store;
use crate::study::{Field, JobKind, Study};

#[derive(Default)]
struct Computed {
    results: Results,
    failures: Vec<Error>,
}

impl Computed {
    /// Computes the tasks, after making sure that all of them fit in memory.
    fn new(tasks: &[Task], memory: Bytes) -> Result<Self> {
        tasks.iter().try_for_each(|task| task.check_memory(memory))?;
        let control = Control::with_memory(memory);
        let mut computed = Self::default();
        with_progress(&control, |bar| {
            for (number, task) in (1..).zip(tasks) {
                bar.set_prefix(if tasks.len() > 1 {
                    format!("task {number}/{}, ", tasks.len())
                } else {
                    String::new()
                });
                if computed.results.get(task).is_none() {
                    match task.perform(&control) {
                        Ok(outcome) => computed.results.insert(task, outcome),
                        Err(failure) => computed.failures.push(failure),
                    }
                }
            }
        });
        match computed.failures.first() {
            Some(failure) if computed.results.is_empty() => Err(failure.clone()),
            _ => Ok(computed),
        }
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
        Some(job) => study.set_everywhere(&Field::Job.parse(job)?)?,
        None => {
            let usual = if study.model.group.has_baryons() { JobKind::Transition } else { JobKind::Point };
            study.job = study.job.or(study.range.is_none().then_some(usual))
        }
    }
    if !sweep.over.is_empty() {
        study.parts.clear();
    }
    sweep.over.iter().try_for_each(|axis| study.sweep_from_text(axis))?;
    sweep.query.settings.hold(&mut study);
    suit_the_job(&mut study, &sweep.query)?;
    report(&study, sweep.query.format, memory)
}

pub fn diagram(Diagram { over, out, query }: &Diagram, memory: Bytes) -> Result<Success> {
    let mut study = query.settings.study(query.from.as_deref())?;
    if study.job != Some(JobKind::Diagram) {
        (study.sweep, study.parts, study.plots) = Default::default();
    }
    study.job = Some(JobKind::Diagram);
    over.iter().try_for_each(|axis| study.sweep_from_text(axis))?;
    query.settings.hold(&mut study);
    suit_the_job(&mut study, query)?;
    let Some(out) = out else { return report(&study, query.format, memory) };

    let success = batch::run_study(study.clone(), out, memory)?;
    let store = Store::at(out);
    let exported = export::export(&store, &out.join("export"))?;
    exported.written.iter().for_each(|path| note(format_args!("wrote {}", path.display())));
    let tasks = study.tasks()?;
    let results = tasks.iter().filter_map(|task| Some((task, store.read(task).into_outcome()?))).collect();
    present(&study, &results, query.format).and(Ok(success))
}

/// Gives a diagram the axis, the range and the points that it lacks.
fn suit_the_job(study: &mut Study, query: &Query) -> Result<()> {
    if study.job != Some(JobKind::Diagram) {
        return Ok(());
    }
    if query.from.is_none() && query.settings.fields().all(|field| field != Field::Points) {
        study.points = study.usual_points_of_a_diagram();
    }
    Ok(study.make_diagram()?)
}

fn report(study: &Study, format: Format, memory: Bytes) -> Result<Success> {
    let tasks = if matches!(format, Format::Svg) { plots::tasks_of(study)? } else { study.tasks()? };
    study.idle_choices().iter().for_each(|warning| note(format_args!("warning: {warning}")));
    let computed = Computed::new(&tasks, memory)?;
    present(study, &computed.results, format)?;
    Ok(computed.success())
}

fn present(study: &Study, results: &Results, format: Format) -> Result<()> {
    let cases = study.cases()?;
    let solved = results.solved(&cases);
    let missing = results.missing(&cases);
    let only = solved.first().copied().filter(|_| study.sweep.is_empty() && study.parts.is_empty());
    print(&match (format, only) {
        (Format::Table, Some(only)) => table::single(study, only),
        (Format::Table, None) => table::sweep(study, &solved),
        (Format::Json, Some(only)) => json::single(study, only),
        (Format::Json, None) => json::several(study, &solved, &missing),
        (Format::Csv, _) if study.job == Some(JobKind::Diagram) => tidy::line(study, &solved).to_csv(),
        (Format::Csv, _) if study.observables.contains(&Observable::QuarkNumbers) => {
            tidy::quark_numbers(study, &solved).to_csv()
        }
        (Format::Csv, _) if cases.iter().all(|case| matches!(case.task.job, Job::Transition { .. })) => {
            tidy::transitions(&solved).to_csv()
        }
        (Format::Csv, _) => tidy::points(study, &solved).to_csv(),
        (Format::Svg, _) => svg::svg(&plots::figure(study, &|task| results.get(task))?),
    })?;
    // A table on the screen has just shown them.
    if !(matches!(format, Format::Table) && std::io::stdout().is_terminal()) {
        warnings(&solved).iter().for_each(|warning| note(format_args!("warning: {warning}")));
    }
    missing.iter().for_each(|case| note(format_args!("no result for {case}")));
    Ok(())
}

pub fn figure(source: &Source, out: &Path, memory: Bytes) -> Result<Success> {
    let study = source.settings.study(Some(&source.file))?;
    let tasks = plots::tasks_of(&study)?;
    let name = if source.file.is_file() { source.file.file_stem() } else { source.file.file_name() };
    let files = FigureFiles::prepare(out, &name.unwrap_or_default().to_string_lossy().replace("fig:", ""))?;
    let computed = Computed::new(&tasks, memory)?;
    let figure = plots::figure(&study, &|task| computed.results.get(task))?;
    files.write(&figure, &study.leaves().iter().map(Study::command).join("; "))?;
    print(&format!("{}\n{}\n", files.svg.display(), files.csv.display()))?;
    figure.notes.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    Ok(computed.success())
}

pub fn estimate(job: Option<&str>, query: &Query, memory: Bytes) -> Result<()> {
    let mut study = query.settings.study(query.from.as_deref())?;
    if let Some(job) = job {
        study.set_everywhere(&Field::Job.parse(job)?)?;
    }
    suit_the_job(&mut study, query)?;
    let Demand { cost, refusal } = Demand::of(&study.tasks()?, memory);
    let seconds = cost.seconds();
    let peak = cost.memory;
    let threads = rayon::current_num_threads();
    let fits = refusal.is_none();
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
