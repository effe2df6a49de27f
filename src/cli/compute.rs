//! The commands that compute and print.

use std::path::Path;

use super::arguments::{Diagram, Query, Source, Sweep};
use super::console::{note, print, release_warnings, warn, with_progress};
use super::output::{self, Drawing, FileFormat, Format, present};
use super::{Success, batch, typing};
use crate::analysis::Task;
use crate::batch::export;
use crate::batch::figures::{Design, FigureFiles, Kind};
use crate::error::{Error, Result, require};
use crate::memory::Bytes;
use crate::observables::{Observable, Origin};
use crate::progress::Control;
use crate::report::{self, Event, Report, plots};
use crate::store::Store;
use crate::study::{Case, Field, JobKind, Study};

/// Runs `work` under a progress bar. A report without any result is its first failure.
fn with_a_bar(
    memory: Bytes,
    design: &Design,
    work: impl FnOnce(&Control, &mut dyn FnMut(Event)) -> Result<Report>,
) -> Result<Report> {
    let control = Control::with_memory(memory);
    let report = with_progress(&control, |bar| {
        let mut report = work(&control, &mut |event| {
            let Event::Started { task, tasks } = event else { return };
            if task == 0 {
                bar.suspend(release_warnings);
            }
            if tasks > 1 {
                bar.set_prefix(format!("task {}/{tasks}, ", task + 1));
            }
        })?;
        design.compute_for_pulls(&mut report, &control);
        Ok::<_, Error>(report)
    })?;
    match report.failures.first() {
        Some(failure) if report.is_empty() => Err(failure.error.clone()),
        _ => Ok(report),
    }
}

/// With the tasks that the overlays of its figure need.
fn run_for_a_figure(study: &Study, control: &Control, on_event: &mut dyn FnMut(Event)) -> Result<Report> {
    let mut report = Report::empty(study)?;
    report.compute(&plots::tasks_of(study)?.into_iter().map(Case::alone).collect::<Vec<_>>(), control, on_event)?;
    Ok(report)
}

fn success(report: &Report) -> Success {
    for failure in &report.failures {
        note(format_args!("error: {}", failure.error));
    }
    Success::unless(report.failures.len())
}

pub fn single(job: JobKind, query: &Query, memory: Bytes) -> Result<()> {
    let study =
        Study { job: Some(job), sweep: Vec::new(), parts: Vec::new(), ..query.settings.study(query.from.as_deref())? };
    require!(
        job != JobKind::Point || study.range.is_none() || query.from.is_some(),
        "a range of mu is not allowed for a point: give one value, or use `osghotrg scan`"
    );
    compute_and_present(study, query, memory).map(drop)
}

pub fn sweep(sweep: &Sweep, memory: Bytes) -> Result<Success> {
    let mut study = sweep.query.settings.study(sweep.query.from.as_deref())?;
    match &sweep.job {
        Some(job) => study.set_everywhere(&Field::Job.parse(job)?)?,
        None => study.default_to_the_transition(),
    }
    if !sweep.over.is_empty() {
        study.parts.clear();
    }
    add_sweeps(&mut study, &sweep.over)?;
    sweep.query.settings.given.hold(&mut study);
    suit_the_job(&mut study, &sweep.query)?;
    compute_and_present(study, &sweep.query, memory)
}

pub fn diagram(Diagram { over, out, query }: &Diagram, memory: Bytes) -> Result<Success> {
    let mut study = query.settings.study(query.from.as_deref())?;
    if study.job != Some(JobKind::Diagram) {
        (study.sweep, study.parts, study.plots) = Default::default();
    }
    study.job = Some(JobKind::Diagram);
    add_sweeps(&mut study, over)?;
    query.settings.given.hold(&mut study);
    suit_the_job(&mut study, query)?;
    let Some(out) = out else { return compute_and_present(study, query, memory) };

    let design = prepare(&mut study, query)?;
    let success = batch::run_study(study.clone(), out, memory)?;
    let store = Store::at(out);
    let kinds = Vec::from_iter(query.format.image().map(Kind::Image));
    let exported = export::export(&store, &out.join("export"), &kinds, &design, &Control::with_memory(memory))?;
    exported.written.iter().for_each(|path| note(format_args!("wrote {}", path.display())));
    present(&Report::stored(&study, &store)?, query.format, &design)?;
    Ok(success)
}

fn add_sweeps(study: &mut Study, axes: &[String]) -> Result<()> {
    axes.iter().filter_map(|axis| typing::ambiguity_in_a_sweep(axis)).for_each(warn);
    Ok(axes.iter().try_for_each(|axis| study.sweep_from_text(axis))?)
}

pub fn suit_the_job(study: &mut Study, query: &Query) -> Result<()> {
    query.settings.given.suit_the_job(study, query.from.is_some())
}

/// Does what can fail or needs a warning before any work is done.
fn prepare(study: &mut Study, Query { format, settings, drawing, .. }: &Query) -> Result<Design> {
    format.check_stdout()?;
    let design = drawing.design()?;
    // A table for a manuscript has errors, unless the user says otherwise.
    if *format == Format::Latex && !settings.given.has(Field::Errors) {
        study.set_everywhere(&Field::Errors.with(true))?;
    }
    settings.warn_of_idle_flags(study);
    if format.image().is_none() {
        let of_figures = [Field::Plots, Field::Overlays]
            .into_iter()
            .filter(|&field| settings.given.has(field) && design.data.is_empty());
        of_figures
            .for_each(|field| warn(format_args!("--{field} has no effect on format = {format}: use svg, pdf or png")));
        let of_images = [
            ("--width", design.page.width.is_some() && *format != Format::Latex),
            ("--no-title", design.page.is_untitled),
            ("--panels", !design.panels.is_empty()),
        ];
        for (flag, _) in of_images.into_iter().filter(|(_, is_given)| *is_given) {
            warn(format_args!("{flag} has no effect on format = {format}: use svg, pdf or png"));
        }
    }
    if *format == Format::Csv
        && settings.given.has(Field::Beta)
        && study.job != Some(JobKind::Diagram)
        && !study.is_swept(Field::Beta)
    {
        warn("--beta has no effect on this CSV, which holds coefficients: `sweep --over beta=…` gives the sums");
    }
    check_observables(study, *format)?;
    Ok(design)
}

/// Names the observables that will not be seen, and refuses a study that asks for no others.
fn check_observables(study: &Study, format: Format) -> Result<()> {
    let tasks = study.tasks()?;
    if let Some(hint) = tasks.iter().find_map(Task::hint) {
        note(format_args!("Hint: {hint}"));
    }
    let lacks = |task: &Task, observable: &Observable| task.unmeasured(*observable).is_some();
    study.check_observables(&tasks)?;
    let is_table_of_fits = !study.sweep.is_empty() && study.job_kind() == JobKind::Transition && format != Format::Json;
    let is_in_no_fit = |observable: &&Observable| {
        let has_no_peak = !matches!(observable.info().origin, Origin::Derivative(_) | Origin::Table);
        observable.info().is_extra
            && has_no_peak
            && tasks.iter().any(|task| !task.is_cold_bulk() && !lacks(task, observable))
    };
    for observable in study.observables.iter().filter(is_in_no_fit).filter(|_| is_table_of_fits) {
        warn(format_args!(
            "a sweep of transitions does not show {}: add --job point or --job scan",
            observable.info().name
        ));
    }
    Ok(())
}

fn compute_and_present(mut study: Study, query: &Query, memory: Bytes) -> Result<Success> {
    let design = prepare(&mut study, query)?;
    let run = if query.format.image().is_some() { run_for_a_figure } else { report::run };
    let report = with_a_bar(memory, &design, |control, on_event| run(&study, control, on_event))?;
    present(&report, query.format, &design)?;
    Ok(success(&report))
}

pub fn figure(
    source: &Source,
    out: &Path,
    formats: &[FileFormat],
    drawing: &Drawing,
    memory: Bytes,
) -> Result<Success> {
    let study = source.settings.study(Some(&source.file))?;
    source.settings.warn_of_idle_flags(&study);
    let design = drawing.design()?;
    // Bad input is refused before a folder is made.
    study.cases()?;
    let name = if source.file.is_file() { source.file.file_stem() } else { source.file.file_name() };
    let name = name.unwrap_or_default().to_string_lossy().replace("fig:", "");
    let files = FigureFiles::prepare(out, &name, &output::kinds(formats))?;
    let report = with_a_bar(memory, &design, |control, on_event| run_for_a_figure(&study, control, on_event))?;
    let drawn = design.draw(&report)?;
    for path in files.write(&drawn.figure, design.page, &report)? {
        print(format!("{}\n", path.display()))?;
    }
    if !drawn.comparisons.is_empty() {
        note(output::pulls(&drawn.comparisons).trim_end());
    }
    drawn.figure.notes.iter().chain(&drawn.warnings).chain(&drawn.of_images).for_each(warn);
    Ok(success(&report))
}
