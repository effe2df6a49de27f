//! Results as plain text.

pub mod diagram;
mod sweep;

use itertools::{Itertools, chain};

pub use self::sweep::{
    Detail, most_digits, notes_on_sums, rows_in_a_sweep, sweep_rows, sweep_table, text, vacuum_table,
};
use super::notation::{
    coefficient, height, measured, parameter_symbol, polynomial, significant, subscript, symbol, term_symbol,
};
use super::sums::{self, AtBeta};
use super::words::{accuracy, omitted_orders};
use super::{Susceptibility, TaskReport, fits, flavour_line, mean_field, vacuum_lines};
use crate::analysis::{Distribution, Job, Parameter, Sample, Status, Sum, Task, Transition};
use crate::observables::Quantity;
use crate::study::{Solved, number_text};

pub const IN_THE_VACUUM: &str = "In the vacuum, below the jump";

/// A header and rows.
pub struct Table {
    pub rows: Vec<Vec<String>>,
    /// How many columns at the start say what a row is of.
    pub keys: usize,
}

/// Lines with the cells of each column padded to one width.
pub fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect_vec();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")).join("  ").trim_end().to_string()
    };
    rows.iter().map(line).collect()
}

/// One coefficient at one point, with its error if that is known.
pub fn term(sample: &Sample, quantity: Quantity, order: usize, digits: usize) -> String {
    sample.term(quantity, order).map_or("–".into(), |term| measured(term, digits))
}

/// A row for each order and a column for each quantity.
pub fn point_rows(sample: &Sample, quantities: &[Quantity], task: &Task, digits: usize) -> Vec<Vec<String>> {
    let header = ["n".to_string()]
        .into_iter()
        .chain(quantities.iter().map(|&quantity| symbol(quantity, task.model.flavours()) + "ₙ"));
    let row = |n: usize| {
        [n.to_string()]
            .into_iter()
            .chain(quantities.iter().map(|&quantity| term(sample, quantity, n, digits)))
            .collect()
    };
    [header.collect()].into_iter().chain((0..=task.model.nmax).map(row)).collect()
}

/// Such as `ρ₀ rises from 0 to 3, half-way at μ = 0.66185(1)`.
pub fn rise(transition: &Transition, task: &Task) -> String {
    match transition.status {
        Status::SecondOrder => return "Σ₀ vanishes continuously".into(),
        Status::PeakOfChi => return "Σ₀ falls smoothly, and μc is the peak of χ_m".into(),
        _ => {}
    }
    let line = task.line();
    let [low, high] =
        transition.plateaus.map(|level| if level.fract() == 0.0 { level.to_string() } else { significant(level, 3) });
    let centre = transition.centre().filter(|_| !transition.status.is_of_the_bulk());
    let centre = centre.map(|centre| format!(", half-way at {} = {}", line.symbol(), measured(centre, 8)));
    format!("{} rises from {low} to {high}{}", term_symbol(line.density(), 1, 0), centre.unwrap_or_default())
}

/// Such as `half filling at μ = 0.66186 + 0.004125 β`, or what the infinite lattice has in its place.
pub fn half_filling(transition: &Transition, task: &Task, digits: usize) -> Option<String> {
    let series = polynomial(transition.half_filling?.terms(), digits);
    let variable = task.line().symbol();
    Some(match transition.status {
        Status::Jump | Status::SecondOrder | Status::PeakOfChi => format!("{variable}c = {series}"),
        Status::UpperBound => format!("onset at {variable} ≤ {series}"),
        Status::Fitted | Status::Crossover | Status::Undetermined => format!("half filling at {variable} = {series}"),
    })
}

/// The position of a jump or its bound at one β, such as `μc = 0.6664`.
pub fn jump_at(transition: &Transition, at: &AtBeta) -> Option<String> {
    let position = measured(at.half_filling(transition)?.sum.total(), 7);
    let variable = at.solved.case.task.line().symbol();
    match transition.status {
        Status::Jump | Status::SecondOrder | Status::PeakOfChi => Some(format!("{variable}c = {position}")),
        Status::UpperBound => Some(format!("onset at {variable} ≤ {position}")),
        Status::Fitted | Status::Crossover | Status::Undetermined => None,
    }
}

/// A row for each coefficient; for each fit its value, and its fit error apart from its truncation error.
pub fn fit_rows(transition: &Transition, task: &Task, digits: usize) -> Vec<Vec<String>> {
    let fits = fits(transition, task).collect_vec();
    let flavours = task.model.flavours();
    let titles =
        fits.iter().flat_map(|&(quantity, _)| [format!("from {}", symbol(quantity, flavours)), "fit error".into()]);
    let mut rows = vec![[String::new()].into_iter().chain(titles).collect_vec()];
    let parameters = fits.iter().flat_map(|(_, fit)| fit.parameters()).map(|(parameter, _)| parameter).unique();
    for (parameter, n) in parameters.cartesian_product(0..=task.model.nmax) {
        let cells = fits.iter().flat_map(|(_, fit)| match fit.parameter(parameter) {
            Some(found) => [
                coefficient(found, n, digits),
                found.get(n).map_or(String::new(), |_| format!("{:.0e}", found.fit_error[n])),
            ],
            None => Default::default(),
        });
        let is_artefact = transition.is_sharpness_an_artefact && parameter == Parameter::A;
        let name = parameter_symbol(parameter, n) + if is_artefact { " (artefact)" } else { "" };
        rows.push([name].into_iter().chain(cells).collect());
    }
    let residuals = fits
        .iter()
        .flat_map(|(_, fit)| [format!("{:.0e}", fit.rms.iter().fold(0.0, |x: f64, &y| x.max(y))), String::new()]);
    rows.push(["rms / range".to_string()].into_iter().chain(residuals).collect());
    if fits.is_empty() { Vec::new() } else { rows }
}

/// The whole report of one task.
pub fn single(report: &TaskReport) -> String {
    let &TaskReport { solved, task, outcome, quantities: ref wanted, .. } = report;
    let mut lines = chain!(
        [solved.as_computed().summary()],
        flavour_line(&solved.as_computed()),
        mean_field::line(solved),
        [String::new()]
    )
    .collect_vec();
    match &task.job {
        Job::Point => {
            for sample in &outcome.samples {
                lines.extend(aligned(&point_rows(sample, wanted, task, 13)));
                lines.extend(phase_line(sample));
            }
        }
        Job::Scan(_) | Job::Map { .. } | Job::Diagram(_) | Job::Plane(_) => {
            lines.extend(aligned(&sample_rows(solved, wanted)))
        }
        Job::Transition { .. } => {
            let steps = outcome.transitions.iter().map(|transition| transition_lines(transition, report));
            lines.extend(Itertools::intersperse(steps, vec![String::new()]).flatten());
        }
    }
    lines.extend(peak_lines(std::slice::from_ref(report)));
    if let Some(vacuum) = report.vacuum() {
        lines.extend(chain(
            [String::new(), format!("{IN_THE_VACUUM}:")],
            aligned(&point_rows(&vacuum, wanted, task, 13)),
        ));
    }
    lines.extend(report.distribution.iter().flat_map(|found| distribution_lines(found, task)));
    // Beside a jump, whose position has just been summed, all points are alike.
    if !report.sums.is_empty() && !outcome.transitions.iter().any(|step| step.status.is_of_the_bulk()) {
        lines.push(String::new());
        lines.extend(sum_lines(report));
    }
    lines.extend(chain!([String::new()], vacuum_lines(outcome), [accuracy(report)]));
    lines.extend(report.sums.iter().any(|at| at.beta > 0.0).then(|| omitted_orders(task.model.nmax).into()));
    lines.extend(outcome.warnings.iter().map(|warning| format!("Warning: {warning}")));
    lines.join("\n") + "\n"
}

/// Only the bulk at T > 0 names its phases.
fn phase_line(sample: &Sample) -> Option<String> {
    let (stable, others) = sample.phases.split_first()?;
    let others = others.iter().map(|other| format!("; the {} one is metastable", other.label)).join("");
    Some(format!("The {} phase is stable at β = 0{others}.", stable.label))
}

fn distribution_lines(Distribution { mu, entries }: &Distribution, task: &Task) -> Vec<String> {
    let orders = (0..=task.model.nmax).map(|n| format!("f_Q,{}", subscript(n)));
    let mut rows = vec![chain(["Q".into(), "P(Q)".into()], orders).collect_vec()];
    rows.extend(entries.iter().map(|entry| {
        let terms = entry.f.terms().flatten().map(|term| measured(term, 10));
        chain([entry.quarks.iter().join(", "), measured(entry.probability, 6)], terms).collect_vec()
    }));
    let line = task.line();
    let heading =
        format!("The quark numbers that were kept, at {} = {}:", line.symbol(), significant(line.position(mu), 8));
    chain([String::new(), heading], aligned(&rows)).collect()
}

/// A row for each susceptibility of each result, below an empty line.
fn peak_lines(results: &[TaskReport]) -> Vec<String> {
    let Some(first) = results.first().filter(|first| !first.peaks.is_empty()) else { return Vec::new() };
    let swept = first.solved.case.settings.iter().map(|setting| setting.field.symbol());
    let header = chain(swept, ["peak of", "V", first.task.line().symbol(), "height"]);
    let mut rows = vec![header.map(String::from).collect_vec()];
    for TaskReport { solved, task, peaks, .. } in results {
        let model = &task.model;
        for &Susceptibility { quantity, peak } in peaks {
            let swept = solved.case.settings.iter().map(|setting| setting.value.to_string());
            let numbers = peak
                .map_or(vec!["not resolved".into()], |peak| vec![measured(peak.centre(), 8), height(peak.height, 6)]);
            let name = term_symbol(quantity, model.flavours(), 0);
            rows.push(chain!(swept, [name, model.lattice.volume().to_string()], numbers).collect());
        }
    }
    chain([String::new()], aligned(&rows)).collect()
}

fn position_cells(sample: &Sample, task: &Task) -> Vec<String> {
    let both = task.line().baryon_and_isospin(sample.x, &sample.mu);
    both.map_or(vec![sample.x], |both| vec![both.baryon, both.isospin])
        .into_iter()
        .map(|mu| significant(mu, 8))
        .collect()
}

fn position_titles(task: &Task) -> Vec<String> {
    if task.model.flavours() == 1 { vec!["μ".into()] } else { vec!["μ_B".into(), "μ_I".into()] }
}

/// Every order of every quantity.
fn terms_of(wanted: &[Quantity], nmax: usize) -> impl Iterator<Item = (Quantity, usize)> {
    wanted.iter().flat_map(move |&quantity| quantity.orders(nmax).map(move |n| (quantity, n)))
}

fn sample_rows(Solved { case, outcome }: Solved, wanted: &[Quantity]) -> Vec<Vec<String>> {
    let model = &case.task.model;
    let columns = || terms_of(wanted, model.nmax);
    let unless_isotropic = |cell: String| Vec::from_iter((!model.is_isotropic()).then_some(cell));
    let header = [
        position_titles(&case.task),
        unless_isotropic(format!("γ²{}", case.task.line().symbol())),
        columns().map(|(quantity, n)| term_symbol(quantity, model.flavours(), n)).collect(),
    ]
    .concat();
    let row = |sample: &Sample| {
        let scaled = unless_isotropic(significant(model.spacing_ratio() * sample.x, 8));
        [
            position_cells(sample, &case.task),
            scaled,
            columns().map(|(quantity, n)| term(sample, quantity, n, 8)).collect(),
        ]
        .concat()
    };
    [header].into_iter().chain(outcome.samples.iter().map(row)).collect()
}

fn transition_lines(transition: &Transition, report @ TaskReport { task, sums, .. }: &TaskReport) -> Vec<String> {
    let mut lines = vec![format!("{}: {}", transition.status.words(), rise(transition, task))];
    lines.extend(transition.reason.iter().map(|reason| format!("  {reason}")));
    let variable = task.line().symbol();
    let digits = if transition.status.is_of_the_bulk() { 13 } else { 8 };
    lines.extend(half_filling(transition, task, digits).map(|line| format!("  {line}")));
    for at in sums {
        lines.extend(jump_at(transition, at).map(|jump| format!("    β = {}: {jump}", at.beta)));
    }
    for finding in report.beside(transition) {
        lines.push(format!("  {} = {}", finding.words, polynomial(finding.value.terms(), digits)));
    }
    for (quantity, fit) in fits(transition, task) {
        let model = if fit.symmetrised { ", symmetrised model" } else { "" };
        let from = symbol(quantity, task.model.flavours());
        lines.push(format!("  critical {variable} from {from}{model}: {}", polynomial(fit.mu_c.terms(), 7)));
        for at in sums {
            let [mu_c, a] = [&fit.mu_c, fit.sharpness()].map(|own| measured(at.summation().of_fit(own).total(), 7));
            let remark = if transition.is_sharpness_an_artefact { " (artefact)" } else { "" };
            lines.push(format!("    β = {}: μc = {mu_c}, a = {a}{remark}", at.beta));
        }
    }
    let rows = aligned(&fit_rows(transition, task, 8));
    lines.extend((!rows.is_empty()).then(String::new));
    lines.extend(rows.into_iter().map(|row| format!("  {row}")));
    lines
}

/// One way to sum one quantity at one β, with a cell for each sample.
struct SumColumn {
    title: String,
    cells: Vec<String>,
}

fn sum_columns(report: &TaskReport, at: &AtBeta, quantity: Quantity) -> Vec<SumColumn> {
    let column = |way: &str, digits: usize, mark: &str, sum: &dyn Fn(&Sample) -> Option<Sum>| {
        let sums = report.outcome.samples.iter().map(sum).collect_vec();
        let cells = sums.iter().map(|sum| sum.map_or("–".into(), |sum| measured(sum.total(), digits) + mark)).collect();
        let title = format!("{} {way}", symbol(quantity, report.task.model.flavours()));
        (way == "series" || sums.iter().any(Option::is_some)).then_some(SumColumn { title, cells })
    };
    let columns = [
        column("series", 8, if at.series_holds(quantity) { "" } else { " *" }, &|sample| at.series(sample, quantity)),
        column("tanh", 6, "", &|sample| at.tanh(sample, quantity)),
        column("canonical", 6, "", &|sample| at.canonical(sample, quantity)),
    ];
    columns.into_iter().flatten().collect()
}

fn sum_lines(report: &TaskReport) -> Vec<String> {
    let TaskReport { solved, task, outcome, quantities, .. } = report;
    let mut rows = Vec::new();
    for at in &report.sums {
        let columns = quantities.iter().flat_map(|&quantity| sum_columns(report, at, quantity)).collect_vec();
        if rows.is_empty() {
            let titles = columns.iter().map(|column| column.title.clone());
            rows.push([vec!["β".into()], position_titles(task), titles.collect()].concat());
        }
        for (i, sample) in outcome.samples.iter().enumerate() {
            let cells = columns.iter().map(|column| column.cells[i].clone());
            rows.push([vec![number_text(at.beta)], position_cells(sample, task), cells.collect()].concat());
        }
    }
    let mut limits = quantities.iter().map(|&quantity| {
        let limit = significant(sums::limit(*solved, quantity), 2);
        format!("{} up to β = {limit}", symbol(quantity, task.model.flavours()))
    });
    [aligned(&rows), vec![format!("* beyond the range in which the series holds: {}", limits.join(", "))]].concat()
}
