//! Results as plain text.

mod sweep;

use itertools::{Itertools, chain};

pub use self::sweep::{Detail, notes_on_sums, rows_in_a_sweep, sweep, sweep_rows};
use super::notation::{
    coefficient, measured, parameter_symbol, polynomial, significant, subscript, symbol, term_symbol,
};
use super::{accuracy, distribution, fit_at, fits, flavour_line, mean_field, peaks, quantities, vacuum_lines};
use crate::analysis::{Distribution, Job, Line, Sample, Status, Task, Transition};
use crate::observables::Quantity;
use crate::study::{Case, Solved, Study, number_text};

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
    let line = Line::through(&task.model);
    let [low, high] = transition.plateaus;
    let centre = transition.centre().filter(|_| !transition.status.is_sharp());
    let centre = centre.map(|centre| format!(", half-way at {} = {}", line.symbol(), measured(centre, 8)));
    format!("{} rises from {low} to {high}{}", term_symbol(line.density(), 1, 0), centre.unwrap_or_default())
}

/// Such as `half filling at μ = 0.66186 + 0.004125 β`, or what the infinite lattice has in its place.
pub fn half_filling(transition: &Transition, task: &Task, digits: usize) -> Option<String> {
    let series = polynomial(transition.half_filling?.terms(), digits);
    let variable = Line::through(&task.model).symbol();
    Some(match transition.status {
        Status::Jump => format!("{variable}c = {series}"),
        Status::UpperBound => format!("onset at {variable} ≤ {series}"),
        Status::Fitted | Status::Crossover | Status::Undetermined => format!("half filling at {variable} = {series}"),
    })
}

/// The position of a jump or its bound at one β, such as `μc = 0.6664`.
pub fn jump_at(transition: &Transition, task: &Task, beta: f64) -> Option<String> {
    let position = measured(transition.half_filling?.at(beta), 7);
    let variable = Line::through(&task.model).symbol();
    match transition.status {
        Status::Jump => Some(format!("{variable}c = {position}")),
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
        rows.push([parameter_symbol(parameter, n)].into_iter().chain(cells).collect());
    }
    let residuals = fits
        .iter()
        .flat_map(|(_, fit)| [format!("{:.0e}", fit.rms.iter().fold(0.0, |x: f64, &y| x.max(y))), String::new()]);
    rows.push(["rms / range".to_string()].into_iter().chain(residuals).collect());
    if fits.is_empty() { Vec::new() } else { rows }
}

/// The whole report of one task.
pub fn single(study: &Study, solved: Solved) -> String {
    let Solved { case, outcome } = solved;
    let task = &case.task;
    let mut lines = chain!(
        [solved.as_computed().summary()],
        flavour_line(&solved.as_computed()),
        mean_field::line(solved),
        [String::new()]
    )
    .collect_vec();
    let wanted = quantities(study, case);
    match &task.job {
        Job::Point => {
            lines.extend(outcome.samples.iter().flat_map(|sample| aligned(&point_rows(sample, &wanted, task, 13))))
        }
        Job::Scan(_) | Job::Map { .. } | Job::Diagram(_) => lines.extend(aligned(&sample_rows(solved, &wanted))),
        Job::Transition { .. } => {
            let steps = outcome.transitions.iter().map(|transition| transition_lines(transition, task, &study.betas));
            lines.extend(Itertools::intersperse(steps, vec![String::new()]).flatten());
        }
    }
    lines.extend(peak_lines(&[solved]));
    lines.extend(distribution(study, solved).iter().flat_map(|found| distribution_lines(found, task)));
    // Beside a jump, whose position has just been summed, all points are alike.
    if !study.betas.is_empty() && (outcome.cold.is_none() || outcome.transitions.is_empty()) {
        lines.push(String::new());
        lines.extend(sum_lines(solved, &wanted, &study.betas));
    }
    lines.extend(chain!([String::new()], vacuum_lines(outcome), [accuracy(task, outcome)]));
    lines.extend(outcome.warnings.iter().map(|warning| format!("Warning: {warning}")));
    lines.join("\n") + "\n"
}

fn distribution_lines(Distribution { mu, entries }: &Distribution, task: &Task) -> Vec<String> {
    let orders = (0..=task.model.nmax).map(|n| format!("f_Q,{}", subscript(n)));
    let mut rows = vec![chain(["Q".into(), "P(Q)".into()], orders).collect_vec()];
    rows.extend(entries.iter().map(|entry| {
        let terms = entry.f.terms().flatten().map(|term| measured(term, 10));
        chain([entry.quarks.iter().join(", "), measured(entry.probability, 6)], terms).collect_vec()
    }));
    let line = Line::through(&task.model);
    let heading =
        format!("The quark numbers that were kept, at {} = {}:", line.symbol(), significant(line.position(mu), 8));
    chain([String::new(), heading], aligned(&rows)).collect()
}

/// A row for each susceptibility of each result, below an empty line.
fn peak_lines(results: &[Solved]) -> Vec<String> {
    let Some(first) = results.first().filter(|&&first| !peaks(first).is_empty()) else { return Vec::new() };
    let swept = first.case.settings.iter().map(|setting| setting.field.symbol());
    let header = chain(swept, ["peak of", "V", Line::through(&first.case.task.model).symbol(), "height"]);
    let mut rows = vec![header.map(String::from).collect_vec()];
    for &solved in results {
        let model = &solved.case.task.model;
        for (quantity, peak) in peaks(solved) {
            let swept = solved.case.settings.iter().map(|setting| setting.value.to_string());
            let numbers = peak
                .map_or(vec!["not resolved".into()], |peak| vec![measured(peak.centre(), 8), measured(peak.height, 6)]);
            let name = term_symbol(quantity, model.flavours(), 0);
            rows.push(chain!(swept, [name, model.lattice.volume().to_string()], numbers).collect());
        }
    }
    chain([String::new()], aligned(&rows)).collect()
}

fn position_cells(sample: &Sample, task: &Task) -> Vec<String> {
    let isospin = Line::through(&task.model.with_mu(sample.mu.clone())).isospin;
    [sample.x].into_iter().chain(isospin).map(|value| significant(value, 8)).collect()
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
        unless_isotropic(format!("γ²{}", Line::through(model).symbol())),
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

fn transition_lines(transition: &Transition, task: &Task, betas: &[f64]) -> Vec<String> {
    let mut lines = vec![format!("{}: {}", transition.status.words(), rise(transition, task))];
    lines.extend(transition.reason.iter().map(|reason| format!("  {reason}")));
    let variable = Line::through(&task.model).symbol();
    let digits = if transition.status.is_sharp() { 13 } else { 8 };
    lines.extend(half_filling(transition, task, digits).map(|line| format!("  {line}")));
    lines
        .extend(betas.iter().filter_map(|&beta| Some(format!("    β = {beta}: {}", jump_at(transition, task, beta)?))));
    for (quantity, fit) in fits(transition, task) {
        let model = if fit.symmetrised { ", symmetrised model" } else { "" };
        let from = symbol(quantity, task.model.flavours());
        lines.push(format!("  critical {variable} from {from}{model}: {}", polynomial(fit.mu_c.terms(), 7)));
        let at = |&beta: &f64| {
            format!(
                "    β = {beta}: μc = {}, a = {}",
                measured(fit.mu_c.sum(beta), 7),
                measured(fit.sharpness().sum(beta), 6)
            )
        };
        lines.extend(betas.iter().map(at));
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

fn sum_columns(solved: Solved, quantity: Quantity, beta: f64) -> Vec<SumColumn> {
    let Solved { case: Case { task, .. }, outcome } = solved;
    let column = |way: &str, cells: Vec<Option<String>>| SumColumn {
        title: format!("{} {way}", symbol(quantity, task.model.flavours())),
        cells: cells.into_iter().map(|cell| cell.unwrap_or("–".into())).collect(),
    };
    let holds = beta <= outcome.series_holds_below(quantity, task.model.colors).unwrap_or(0.0);
    let sum = |sample: &Sample| Some(measured(sample.estimate(quantity)?.at(beta), 8) + if holds { "" } else { " *" });
    let resummed = |sample: &Sample, value: f64| Some(measured(sample.resummed(quantity, value), 6));
    let model = |sample: &Sample| resummed(sample, fit_at(solved, quantity, sample)?.resummed(sample.x, beta));
    let summed = outcome.summed_table(beta);
    let canonical =
        |sample: &Sample| Some(measured(summed.as_ref()?.value(&task.model, quantity, &sample.mu, sample)?, 6));
    let others = [
        ("tanh", outcome.samples.iter().map(model).collect_vec()),
        ("canonical", outcome.samples.iter().map(canonical).collect()),
    ];
    let known = others.into_iter().filter(|(_, cells)| cells.iter().any(Option::is_some));
    [("series", outcome.samples.iter().map(sum).collect())]
        .into_iter()
        .chain(known)
        .map(|(way, cells)| column(way, cells))
        .collect()
}

fn sum_lines(solved: Solved, wanted: &[Quantity], betas: &[f64]) -> Vec<String> {
    let task = &solved.case.task;
    let mut rows = Vec::new();
    for &beta in betas {
        let columns = wanted.iter().flat_map(|&quantity| sum_columns(solved, quantity, beta)).collect_vec();
        if rows.is_empty() {
            let titles = columns.iter().map(|column| column.title.clone());
            rows.push([vec!["β".into()], position_titles(task), titles.collect()].concat());
        }
        for (i, sample) in solved.outcome.samples.iter().enumerate() {
            let cells = columns.iter().map(|column| column.cells[i].clone());
            rows.push([vec![number_text(beta)], position_cells(sample, task), cells.collect()].concat());
        }
    }
    let mut limits = wanted.iter().map(|&quantity| {
        let limit = solved.outcome.series_holds_below(quantity, task.model.colors).unwrap_or(0.0);
        format!("{} up to β = {}", symbol(quantity, task.model.flavours()), significant(limit, 2))
    });
    [aligned(&rows), vec![format!("* beyond the range in which the series holds: {}", limits.join(", "))]].concat()
}
