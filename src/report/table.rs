//! Results as plain text.

use itertools::Itertools;

use super::notation::{coefficient, measured, polynomial, significant, subscript, symbol, term_symbol};
use super::{accuracy, fit_at, fits, quantities};
use crate::analysis::{Job, Line, Quantity, Sample, Task, Transition};
use crate::study::{Solved, Study, number_text};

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
pub fn term(sample: &Sample, quantity: Quantity, order: usize, colors: usize, digits: usize) -> String {
    let value = quantity.of(&sample.values, colors).and_then(|series| series.get(order).copied());
    value.map_or("–".into(), |value| measured(value, quantity.error(sample).map(|errors| errors[order]), digits))
}

/// A row for each order and a column for each quantity.
pub fn point_rows(sample: &Sample, quantities: &[Quantity], task: &Task, digits: usize) -> Vec<Vec<String>> {
    let header = ["n".to_string()]
        .into_iter()
        .chain(quantities.iter().map(|&quantity| symbol(quantity, task.params.flavours()) + "ₙ"));
    let row = |n: usize| {
        [n.to_string()]
            .into_iter()
            .chain(quantities.iter().map(|&quantity| term(sample, quantity, n, task.params.colors, digits)))
            .collect()
    };
    [header.collect()].into_iter().chain((0..=task.params.nmax).map(row)).collect()
}

/// Such as `ρ₀ rises from 0 to 3, half-way at μ = 0.66185(1)`.
pub fn rise(transition: &Transition, task: &Task) -> String {
    let (line, [low, high]) = (Line::through(&task.params), transition.plateaus);
    let centre = transition.half_height.map(|centre| {
        format!(", half-way at {} = {}", line.symbol(), measured(centre, transition.half_height_error, 8))
    });
    format!("{} rises from {low} to {high}{}", term_symbol(Quantity::density(line), 1, 0), centre.unwrap_or_default())
}

/// A row for each coefficient; for each fit its value, and its fit error apart from its truncation error.
pub fn fit_rows(transition: &Transition, task: &Task, digits: usize) -> Vec<Vec<String>> {
    let fits = fits(transition, task).collect_vec();
    let titles =
        fits.iter().flat_map(|fit| [format!("from {}", symbol(fit.0, task.params.flavours())), "fit error".into()]);
    let mut rows = vec![[String::new()].into_iter().chain(titles).collect_vec()];
    for (name, n) in fits
        .iter()
        .flat_map(|fit| fit.1.parameters())
        .map(|parameter| parameter.0)
        .unique()
        .cartesian_product(0..=task.params.nmax)
    {
        let cells = fits.iter().flat_map(|fit| match fit.1.parameters().find(|parameter| parameter.0 == name) {
            Some((_, found)) => [
                coefficient(found, n, digits),
                found.get(n).map_or(String::new(), |_| format!("{:.0e}", found.fit_error[n])),
            ],
            None => Default::default(),
        });
        let label = match name {
            "mu_c" => format!("μc{}", subscript(n)),
            "a_combined" => format!("a{} combined", subscript(n)),
            _ => format!("{name}{}", subscript(n)),
        };
        rows.push([label].into_iter().chain(cells).collect());
    }
    let residuals = fits
        .iter()
        .flat_map(|fit| [format!("{:.0e}", fit.1.rms.iter().fold(0.0, |x: f64, &y| x.max(y))), String::new()]);
    rows.push(["rms / range".to_string()].into_iter().chain(residuals).collect());
    if fits.is_empty() { Vec::new() } else { rows }
}

/// The whole report of one task.
pub fn single(study: &Study, solved: Solved) -> String {
    let Solved { case, outcome } = solved;
    let (task, mut lines) =
        (&case.task, vec![Study::of_task(&case.task.with_bond(outcome.bond)).summary(), String::new()]);
    let wanted = quantities(study, task);
    match &task.job {
        Job::Point => {
            lines.extend(outcome.samples.iter().flat_map(|sample| aligned(&point_rows(sample, &wanted, task, 13))))
        }
        Job::Scan(_) | Job::Map { .. } => lines.extend(aligned(&sample_rows(solved, &wanted))),
        Job::Transition { .. } => {
            let steps = outcome.transitions.iter().map(|transition| transition_lines(transition, task, &study.betas));
            lines.extend(Itertools::intersperse(steps, vec![String::new()]).flatten());
        }
    }
    if !study.betas.is_empty() {
        lines.push(String::new());
        lines.extend(sum_lines(solved, &wanted, &study.betas));
    }
    lines.extend([String::new(), accuracy(task, outcome)]);
    lines.extend(outcome.warnings.iter().map(|warning| format!("Warning: {warning}")));
    lines.join("\n") + "\n"
}

fn position_cells(sample: &Sample, task: &Task) -> Vec<String> {
    let isospin = Line::through(&task.params.with_mu(sample.mu.clone())).isospin;
    [sample.x].into_iter().chain(isospin).map(|value| significant(value, 8)).collect()
}

fn position_titles(task: &Task) -> Vec<String> {
    if task.params.flavours() == 1 { vec!["μ".into()] } else { vec!["μ_B".into(), "μ_I".into()] }
}

fn sample_rows(Solved { case, outcome }: Solved, wanted: &[Quantity]) -> Vec<Vec<String>> {
    let params = &case.task.params;
    let columns = || wanted.iter().copied().cartesian_product(0..=params.nmax);
    let header = [
        position_titles(&case.task),
        columns().map(|(quantity, n)| term_symbol(quantity, params.flavours(), n)).collect(),
    ]
    .concat();
    let row = |sample| {
        [
            position_cells(sample, &case.task),
            columns().map(|(quantity, n)| term(sample, quantity, n, params.colors, 8)).collect(),
        ]
        .concat()
    };
    [header].into_iter().chain(outcome.samples.iter().map(row)).collect()
}

fn transition_lines(transition: &Transition, task: &Task, betas: &[f64]) -> Vec<String> {
    let mut lines = vec![format!("{}: {}", transition.status, rise(transition, task))];
    lines.extend(transition.reason.iter().map(|reason| format!("  {reason}")));
    let variable = Line::through(&task.params).symbol();
    for (quantity, fit) in fits(transition, task) {
        let model = if fit.symmetrised { ", symmetrised model" } else { "" };
        let from = symbol(quantity, task.params.flavours());
        lines.push(format!("  critical {variable} from {from}{model}: {}", polynomial(&fit.mu_c, 7)));
        let at = |&beta: &f64| {
            format!(
                "    β = {beta}: μc = {}, a = {}",
                significant(fit.mu_c.at(beta), 7),
                significant(fit.sharpness().at(beta), 6)
            )
        };
        lines.extend(betas.iter().map(at));
    }
    let rows = aligned(&fit_rows(transition, task, 8));
    lines.extend((!rows.is_empty()).then(String::new));
    lines.extend(rows.into_iter().map(|row| format!("  {row}")));
    lines
}

fn sum_lines(solved: Solved, wanted: &[Quantity], betas: &[f64]) -> Vec<String> {
    let (task, colors) = (&solved.case.task, solved.case.task.params.colors);
    let is_fitted = |quantity| solved.outcome.samples.iter().any(|sample| fit_at(solved, quantity, sample).is_some());
    let columns = wanted
        .iter()
        .map(|&quantity| (quantity, is_fitted(quantity), solved.outcome.series_holds_below(quantity, colors)))
        .collect_vec();
    let titles = columns.iter().flat_map(|&(quantity, is_fitted, _)| {
        let name = symbol(quantity, task.params.flavours());
        [format!("{name} series")].into_iter().chain(is_fitted.then(|| format!("{name} tanh")))
    });
    let mut rows = vec![[vec!["β".into()], position_titles(task), titles.collect()].concat()];
    for (&beta, sample) in betas.iter().cartesian_product(&solved.outcome.samples) {
        let cells = columns.iter().flat_map(|&(quantity, is_fitted, limit)| {
            let error = quantity.error(sample).map(|errors| errors.at(beta));
            let sum =
                quantity.of(&sample.values, colors).map_or("–".into(), |series| measured(series.at(beta), error, 8));
            let model = fit_at(solved, quantity, sample)
                .map_or("–".into(), |fit| significant(fit.resummed(sample.x, beta), 6));
            [sum + if beta > limit.unwrap_or(0.0) { " *" } else { "" }].into_iter().chain(is_fitted.then_some(model))
        });
        rows.push([vec![number_text(beta)], position_cells(sample, task), cells.collect()].concat());
    }
    let limits = columns.iter().map(|&(quantity, _, limit)| {
        format!("{} up to β = {}", symbol(quantity, task.params.flavours()), significant(limit.unwrap_or(0.0), 2))
    });
    [aligned(&rows), vec![format!("* beyond the range in which the series holds: {}", { limits }.join(", "))]].concat()
}

/// The report of a sweep: a row for each task, or for each of its fits.
pub fn sweep(study: &Study, results: &[Solved]) -> String {
    if results.iter().any(|solved| matches!(solved.case.task.job, Job::Scan(_) | Job::Map { .. })) {
        return results.iter().map(|&solved| single(study, solved)).join("\n");
    }
    let mut lines = [vec![study.summary(), String::new()], aligned(&sweep_rows(study, results, 8))].concat();
    if results.iter().any(|solved| solved.outcome.is_truncated && !solved.case.task.wants_errors()) {
        lines.extend([String::new(), "Truncated; --errors estimates how far off that leaves them.".into()]);
    }
    lines.extend(super::warnings(results).iter().map(|warning| format!("Warning: {warning}")));
    lines.join("\n") + "\n"
}

fn sweep_rows(study: &Study, results: &[Solved], digits: usize) -> Vec<Vec<String>> {
    let Some(first) = results.iter().max_by_key(|solved| solved.case.task.params.nmax) else { return Vec::new() };
    let (params, wanted) = (&first.case.task.params, quantities(study, &first.case.task));
    let terms = || wanted.iter().copied().cartesian_product(0..=params.nmax);
    let coefficients = || ["μc", "a", "b"].into_iter().enumerate().cartesian_product(0..=params.nmax);
    let titles = match first.case.task.job {
        Job::Point => terms().map(|(quantity, n)| term_symbol(quantity, params.flavours(), n)).collect_vec(),
        _ => ["fit".into(), format!("half-way {}", Line::through(params).symbol())]
            .into_iter()
            .chain(coefficients().map(|((_, name), n)| format!("{name}{}", subscript(n))))
            .collect(),
    };
    let mut rows = vec![first.case.values.iter().map(|value| value.0.symbol()).chain(titles).collect_vec()];
    for Solved { case, outcome } in results {
        let mut push =
            |cells: Vec<String>| rows.push(case.values.iter().map(|value| value.1.clone()).chain(cells).collect());
        for sample in outcome.samples.iter().filter(|_| case.task.job == Job::Point) {
            push(terms().map(|(quantity, n)| term(sample, quantity, n, case.task.params.colors, digits)).collect());
        }
        for step in &outcome.transitions {
            let centre =
                step.half_height.map_or("–".into(), |centre| measured(centre, step.half_height_error, digits));
            if step.rho_fit.is_none() {
                push(vec![step.status.to_string(), centre.clone()]);
            }
            for (quantity, fit) in fits(step, &case.task) {
                let found = |i: usize, n: usize| {
                    [Some(&fit.mu_c), Some(fit.sharpness()), fit.b.as_ref()][i].filter(|found| n < found.raw.len())
                };
                let cells = coefficients()
                    .map(|((i, _), n)| found(i, n).map_or("–".into(), |found| coefficient(found, n, digits - 1)));
                push([symbol(quantity, params.flavours()), centre.clone()].into_iter().chain(cells).collect());
            }
        }
    }
    rows
}
