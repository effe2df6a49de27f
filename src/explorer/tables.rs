//! The numbers that stand below the panels of each view.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::app::App;
use super::selection::Chosen;
use crate::analysis::{Line, Quantity, Status, Transition};
use crate::report::fit_of;
use crate::report::notation::{coefficient, measured, polynomial, significant, subscript, symbol, term_symbol};
use crate::report::table::{aligned, fit_rows, half_filling, rise, term};
use crate::study::Solved;

const DIGITS: usize = 7;

pub fn critical(Solved { case, outcome }: Solved) -> Vec<String> {
    let name = Line::through(&case.task.model).symbol().replace("_B", "_B,");
    let line = |step: &Transition| {
        let half = half_filling(step, &case.task, DIGITS).unwrap_or_else(|| rise(step, &case.task));
        let Some(fit) = step.rho_fit.as_ref().filter(|_| step.status == Status::Fitted) else {
            return format!("{half}; {}: {}", step.status.words(), step.reason.as_deref().unwrap_or_default());
        };
        let critical = format!("{name}c = {}", polynomial(fit.mu_c.terms(), DIGITS));
        // A rise so broad that it meets its mirror image at μ = 0 has nothing critical about it.
        if fit.symmetrised { format!("{half}; tanh fit: {critical}") } else { critical }
    };
    outcome.transitions.iter().map(line).collect()
}

/// Some orders of some quantities at the chosen μ.
pub fn chosen(app: &App, quantities: &[Quantity], orders: RangeInclusive<usize>) -> Option<String> {
    let Chosen { task, sample, .. } = app.chosen()?;
    let mut values = quantities.iter().cartesian_product(orders).map(|(&quantity, n)| {
        format!("{}\u{a0}=\u{a0}{}", term_symbol(quantity, task.model.flavours(), n), term(sample, quantity, n, DIGITS))
    });
    Some(format!("at {} = {}: {}", Line::through(&task.model).symbol(), significant(sample.x, 8), values.join("  ")))
}

pub fn sums(app: &App, current: Solved, quantities: [Quantity; 2]) -> Vec<String> {
    let beta = app.study.betas.last().copied().unwrap_or(0.0);
    let Some(Chosen { task, outcome, sample }) = app.chosen() else { return Vec::new() };
    let summed = outcome.summed_table(beta);
    let line = |quantity: Quantity| {
        let sum = sample.estimate(quantity)?.at(beta);
        let sum = measured(sum, DIGITS);
        let holds = beta <= outcome.series_holds_below(quantity, task.model.colors).unwrap_or(0.0);
        let nearest = current.outcome.transitions.iter().min_by(|x, y| {
            let distance =
                |step: &Transition| step.half_height.map_or(f64::INFINITY, |centre| (centre - sample.x).abs());
            distance(x).total_cmp(&distance(y))
        });
        let fit = nearest.and_then(|step| fit_of(step, task, quantity));
        let canonical = summed.as_ref().and_then(|table| table.value(&task.model, quantity, &sample.mu));
        let others = [("canonical", canonical), ("tanh model", fit.map(|fit| fit.resummed(sample.x, beta)))];
        let text = |(way, value): (&str, Option<f64>)| {
            Some(format!(", {way} {}", measured(sample.resummed(quantity, value?), 5)))
        };
        let others: String = others.into_iter().filter_map(text).collect();
        Some(format!(
            "{}(β = {beta}): series {sum}{}{others}",
            symbol(quantity, task.model.flavours()),
            if holds { "" } else { " (fails)" }
        ))
    };
    quantities.into_iter().filter_map(line).collect()
}

/// States kept and discarded weight by order, for the steps around the one that is shown.
pub fn steps(app: &App) -> Vec<String> {
    const SHOWN: usize = 7;
    let spectra = app.spectra();
    let Some(orders) = spectra.iter().map(|spectrum| spectrum.orders.len()).max() else { return Vec::new() };
    let header =
        ["step", "along", "link"].map(String::from).into_iter().chain((0..orders).map(|n| format!("n={n} kept lost")));
    let first = app.step().saturating_sub(SHOWN / 2).min(spectra.len().saturating_sub(SHOWN));
    let rows = spectra.iter().enumerate().skip(first).take(SHOWN).map(|(i, spectrum)| {
        let by_order = spectrum.orders.iter().map(|order| {
            let lost = if order.dropped.is_empty() { "none".into() } else { format!("{:.0e}", order.discarded_weight) };
            format!("{:8} {lost}", order.kept.len())
        });
        let step = format!("{}{}", if i == app.step() { ">" } else { " " }, spectrum.step);
        [step, spectrum.direction.into(), spectrum.link.into()].into_iter().chain(by_order).collect()
    });
    aligned(&[header.collect()].into_iter().chain(rows).collect_vec())
}

pub fn fit_tables(Solved { case, outcome }: Solved) -> Vec<String> {
    let table = |step: &Transition| {
        let reason = step.reason.iter().map(|reason| format!("{}: {reason}", step.status.words()));
        [rise(step, &case.task)]
            .into_iter()
            .chain(reason)
            .chain(half_filling(step, &case.task, DIGITS))
            .chain(aligned(&fit_rows(step, &case.task, DIGITS)))
            .collect_vec()
    };
    outcome.transitions.iter().flat_map(table).collect()
}

/// μc_n and a_0 of each result, and how far each has moved from the first pin.
pub fn drift(results: &[Solved]) -> Vec<String> {
    let nmax = results.iter().map(|solved| solved.case.task.model.nmax).max().unwrap_or(0);
    let mut rows = vec![
        [String::new()]
            .into_iter()
            .chain((0..=nmax).map(|n| format!("μc{}", subscript(n))))
            .chain(["a₀".into()])
            .collect_vec(),
    ];
    let mut first: Option<Vec<Option<f64>>> = None;
    for solved in results.iter().skip(1).chain(results.first()) {
        let name = Some(solved.case.label()).filter(|label| !label.is_empty()).unwrap_or("pinned".into());
        let Some(step) = solved.outcome.transitions.first() else { continue };
        let Some(fit) = &step.rho_fit else {
            rows.push(vec![name, step.status.words().into()]);
            continue;
        };
        let columns = (0..=nmax).map(|n| (&fit.mu_c, n)).chain([(&fit.a, 0)]).collect_vec();
        rows.push(
            [name]
                .into_iter()
                .chain(
                    columns.iter().map(
                        |&(found, n)| if n < found.raw.len() { coefficient(found, n, DIGITS) } else { "–".into() },
                    ),
                )
                .collect(),
        );
        let values = columns.iter().map(|(found, n)| found.get(*n)).collect_vec();
        let change = |(now, then): (&Option<f64>, &Option<f64>)| {
            now.zip(*then).map_or("–".into(), |(now, then)| format!("{:+.1e}", now - then))
        };
        rows.extend(
            first
                .as_ref()
                .map(|first| ["  drift".to_string()].into_iter().chain(values.iter().zip(first).map(change)).collect()),
        );
        first.get_or_insert(values);
    }
    aligned(&rows)
}
