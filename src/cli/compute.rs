//! The commands that compute and print.

use std::path::Path;

use super::arguments::{Diagram, Query, Source, Sweep};
use super::console::{note, print, warn, with_progress};
use super::output::{self, Drawing, FileFormat, Format, present};
use super::{Success, batch, typing};
use crate::analysis::Task;
use crate::batch::export;
use crate::batch::figures::{Design, FigureFiles, Kind};
use crate::error::{Error, Result, require};
use crate::memory::Bytes;
use crate::progress::Control;
use crate::report::svg::Page;
use crate::report::{Results, plots};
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
    report(study, query, memory).map(drop)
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
    add_sweeps(&mut study, &sweep.over)?;
    sweep.query.settings.hold(&mut study);
    suit_the_job(&mut study, &sweep.query)?;
    report(study, &sweep.query, memory)
}

pub fn diagram(Diagram { over, out, query }: &Diagram, memory: Bytes) -> Result<Success> {
    let mut study = query.settings.study(query.from.as_deref())?;
    if study.job != Some(JobKind::Diagram) {
        (study.sweep, study.parts, study.plots) = Default::default();
    }
    study.job = Some(JobKind::Diagram);
    add_sweeps(&mut study, over)?;
    query.settings.hold(&mut study);
    suit_the_job(&mut study, query)?;
    let Some(out) = out else { return report(study, query, memory) };

    let design = prepare(&mut study, query)?;
    let success = batch::run_study(study.clone(), out, memory)?;
    let store = Store::at(out);
    let kinds = Vec::from_iter(query.format.image().map(Kind::Image));
    let exported = export::export(&store, &out.join("export"), &kinds, &design, &Control::with_memory(memory))?;
    exported.written.iter().for_each(|path| note(format_args!("wrote {}", path.display())));
    let tasks = study.tasks()?;
    let results = tasks.iter().filter_map(|task| Some((task, store.read(task).into_outcome()?))).collect();
    present(&study, &results, query.format, &design).and(Ok(success))
}

fn add_sweeps(study: &mut Study, axes: &[String]) -> Result<()> {
    axes.iter().filter_map(|axis| typing::ambiguity_in_a_sweep(axis)).for_each(warn);
    Ok(axes.iter().try_for_each(|axis| study.sweep_from_text(axis))?)
}

/// Gives a diagram the axis, the range and the points that it lacks.
pub fn suit_the_job(study: &mut Study, query: &Query) -> Result<()> {
    if study.job != Some(JobKind::Diagram) {
        return Ok(());
    }
    if query.from.is_none() && query.settings.fields().all(|field| field != Field::Points) {
        study.points = study.usual_points_of_a_diagram();
    }
    Ok(study.make_diagram()?)
}

/// Does what can fail or needs a warning before any work is done.
fn prepare(study: &mut Study, Query { format, settings, drawing, .. }: &Query) -> Result<Design> {
    format.check_stdout()?;
    let design = drawing.design()?;
    // A table for a manuscript has errors, unless the user says otherwise.
    if *format == Format::Latex && !settings.has(Field::Errors) {
        study.set_everywhere(&Field::Errors.with(true))?;
    }
    settings.warn_of_idle_flags(study);
    if format.image().is_none() {
        let of_figures =
            [Field::Plots, Field::Overlays].into_iter().filter(|&field| settings.has(field) && design.data.is_empty());
        of_figures
            .for_each(|field| warn(format_args!("--{field} has no effect on format = {format}: use svg, pdf or png")));
        if design.page != Page::default() {
            warn(format_args!("--width and --no-title have no effect on format = {format}: use svg, pdf or png"));
        }
    }
    if *format == Format::Csv
        && settings.has(Field::Beta)
        && study.job != Some(JobKind::Diagram)
        && !study.is_swept(Field::Beta)
    {
        warn("--beta has no effect on this CSV, which holds coefficients: `sweep --over beta=…` gives the sums");
    }
    Ok(design)
}

fn report(mut study: Study, query: &Query, memory: Bytes) -> Result<Success> {
    let design = prepare(&mut study, query)?;
    let tasks = if query.format.image().is_some() { plots::tasks_of(&study)? } else { study.tasks()? };
    let computed = Computed::new(&tasks, memory)?;
    present(&study, &computed.results, query.format, &design)?;
    Ok(computed.success())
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
    let tasks = plots::tasks_of(&study)?;
    let name = if source.file.is_file() { source.file.file_stem() } else { source.file.file_name() };
    let name = name.unwrap_or_default().to_string_lossy().replace("fig:", "");
    let files = FigureFiles::prepare(out, &name, &output::kinds(formats))?;
    let computed = Computed::new(&tasks, memory)?;
    let drawn = design.draw(&study, &computed.results)?;
    for path in files.write(&drawn.figure, design.page, &study, &computed.results)? {
        print(format!("{}\n", path.display()))?;
    }
    Some(output::pulls(&drawn.comparisons))
        .filter(|text| !text.is_empty())
        .iter()
        .for_each(|text| note(text.trim_end()));
    drawn.figure.notes.iter().chain(&drawn.warnings).for_each(warn);
    Ok(computed.success())
}
