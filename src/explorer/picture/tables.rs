//! The numbers that stand below the panels of each view.

use std::ops::RangeInclusive;

use itertools::{Itertools, chain};

use super::selection::{Chosen, Selection};
use super::{TextBlock, short};
use crate::analysis::{Line, Status, Sum, Task, Transition};
use crate::observables::{Measured, Quantity};
use crate::report::notation::{measured, polynomial, significant, subscript, symbol, term_symbol};
use crate::report::sums::AtBeta;
use crate::report::table::{fit_rows, half_filling, jump_at, rise, term};
use crate::solvers::Spectrum;
use crate::study::{Case, Solved};

const DIGITS: usize = 7;

/// The screen has less room than a printed table.
fn digits(task: &Task) -> usize {
    task.abilities().digits - 1
}

/// Keeps the parts of an equation on one line.
fn unbroken(text: &str) -> String {
    text.replace(' ', "\u{a0}")
}

/// Why a fit is missing.
fn verdict(step: &Transition) -> Option<TextBlock> {
    let reason = step.reason.as_ref()?;
    let is_said = reason.contains("no tanh step") || reason.contains(step.status.words());
    Some(TextBlock::Prose(if is_said { reason.clone() } else { format!("{}: {reason}", step.status.words()) }))
}

pub fn critical(solved @ Solved { case, outcome }: Solved, beta: f64) -> Vec<TextBlock> {
    let at = AtBeta::new(solved, beta);
    let name = Line::through(&case.task.model).symbol().replace("_B", "_B,");
    let blocks = |step: &Transition| {
        let half = half_filling(step, &case.task, digits(&case.task)).unwrap_or_else(|| rise(step, &case.task));
        let Some(fit) = step.rho_fit.as_ref().filter(|_| step.status == Status::Fitted) else {
            let summed = jump_at(step, &at).filter(|_| beta > 0.0);
            let summed = summed.map(|position| TextBlock::Prose(format!("at β = {beta}: {position}")));
            return chain!([TextBlock::Headline(half)], summed, verdict(step)).collect();
        };
        let critical = format!("{name}c = {}", polynomial(fit.mu_c.terms(), DIGITS));
        // A rise so broad that it meets its mirror image at μ = 0 has nothing critical about it.
        if fit.symmetrised {
            return vec![TextBlock::Headline(half), TextBlock::Prose(format!("tanh fit: {critical}"))];
        }
        let summed = (beta > 0.0 && fit.mu_c.determined > 1).then(|| {
            TextBlock::Prose(format!(
                "at β = {beta}: {name}c = {}",
                measured(at.fitted_position(fit).sum.total(), DIGITS)
            ))
        });
        chain([TextBlock::Headline(critical)], summed).collect()
    };
    outcome.transitions.iter().flat_map(blocks).collect()
}

/// Such as `μ = 0.66`.
pub fn position(Chosen { task, sample, .. }: &Chosen) -> String {
    format!("{} = {}", Line::through(&task.model).symbol(), short(sample.x))
}

/// Some orders of some quantities at the chosen μ.
pub fn chosen(selection: Selection, quantities: &[Quantity], orders: RangeInclusive<usize>) -> Option<TextBlock> {
    let chosen = selection.chosen()?;
    let terms = quantities.iter().cartesian_product(orders);
    let terms = terms.filter(|(quantity, n)| quantity.orders(selection.study.model.nmax).contains(n));
    let mut values = terms.map(|(&quantity, n)| {
        let name = term_symbol(quantity, chosen.task.model.flavours(), n);
        unbroken(&format!("{name} = {}", term(&chosen.sample, quantity, n, digits(chosen.task))))
    });
    let model = &chosen.task.model;
    let scaled = (!model.is_isotropic()).then(|| {
        let [mu, temperature] =
            [model.spacing_ratio() * chosen.sample.x, model.temperature()].map(|value| significant(value, 5));
        format!(" (mean field: γ²{} = {mu}, T = {temperature})", Line::through(model).symbol())
    });
    Some(TextBlock::Prose(format!("at {}{}: {}", position(&chosen), scaled.unwrap_or_default(), values.join(", "))))
}

/// A row for each quantity, and a column for each way to sum it.
pub fn sums(selection: Selection, current: Solved, quantities: [Quantity; 2]) -> Option<TextBlock> {
    let beta = selection.beta();
    let Chosen { task, outcome, sample } = selection.chosen()?;
    let case = Case::alone(task.clone());
    let at = AtBeta::new(Solved { case: &case, outcome }, beta);
    let distance = |step: &Transition| step.half_height.map_or(f64::INFINITY, |centre| (centre - sample.x).abs());
    let nearest = current.outcome.transitions.iter().min_by(|x, y| distance(x).total_cmp(&distance(y)));
    let has_a_model = !task.is_bulk();
    let row = |quantity: Quantity| {
        let series = measured(at.series(&sample, quantity)?.total(), DIGITS);
        let cell = |sum: Option<Sum>| sum.map_or("–".into(), |sum| measured(sum.total(), 5));
        let name = symbol(quantity, task.model.flavours());
        let model = has_a_model.then(|| cell(nearest.and_then(|step| at.tanh_of(step, &sample, quantity))));
        let series = series + if at.series_holds(quantity) { "" } else { " (fails)" };
        Some(chain!([name, cell(at.canonical(&sample, quantity))], model, [series]).collect())
    };
    let header = chain!(["", "canonical"], has_a_model.then_some("tanh model"), ["series"]).map(String::from).collect();
    Some(TextBlock::Table(chain([header], quantities.into_iter().filter_map(row)).collect()))
}

/// Why the spectra end before nmax, if they do.
pub fn missing_order(selection: Selection) -> Option<TextBlock> {
    let nmax = selection.study.model.nmax;
    let spectra = selection.spectra().iter().filter(|spectrum| spectrum.is_of_a_step());
    let orders = spectra.map(|spectrum| spectrum.orders.len()).max()?;
    (orders == nmax).then(|| TextBlock::Prose(format!("No n = {nmax}: one marked plaquette adds the last order.")))
}

/// States kept and discarded weight by order.
pub fn steps(selection: Selection) -> Option<TextBlock> {
    let spectra = selection.spectra();
    let orders = spectra.iter().map(|spectrum| spectrum.orders.len()).max()?;
    let by_order = (0..orders).flat_map(|n| [format!("kept{}", subscript(n)), format!("lost{}", subscript(n))]);
    let are_steps = spectra.iter().all(Spectrum::is_of_a_step);
    let header = chain([if are_steps { "step" } else { "for order" }.to_string()], by_order).collect();
    let shown = selection.step();
    let rows = spectra.iter().enumerate().map(|(position, spectrum)| {
        let by_order = spectrum.orders.iter().flat_map(|order| {
            let lost = if order.dropped.is_empty() { "none".into() } else { format!("{:.0e}", order.discarded_weight) };
            [order.kept.len().to_string(), lost]
        });
        let marker = if position == shown { "▸" } else { " " };
        let axes = if are_steps { format!(" {}/{}", spectrum.direction, spectrum.link) } else { String::new() };
        chain([format!("{marker}{}{axes}", spectrum.step)], by_order).collect()
    });
    Some(TextBlock::Table(chain([header], rows).collect()))
}

pub fn fits(Solved { case, outcome }: Solved) -> Vec<TextBlock> {
    let blocks = |step: &Transition| {
        let rows = Some(fit_rows(step, &case.task, DIGITS)).filter(|rows| !rows.is_empty());
        let half = half_filling(step, &case.task, digits(&case.task));
        let prose = chain([rise(step, &case.task)], half).map(TextBlock::Prose);
        chain!(verdict(step), rows.map(TextBlock::Table), prose).collect_vec()
    };
    outcome.transitions.iter().flat_map(blocks).collect()
}

/// μc_n and a_0 of each result, and how far each has moved from the first pin.
pub fn drift(results: &[Solved]) -> TextBlock {
    let nmax = results.iter().map(|solved| solved.case.task.model.nmax).max().unwrap_or(0);
    let mut rows =
        vec![chain!([String::new()], (0..=nmax).map(|n| format!("μc{}", subscript(n))), ["a₀".into()]).collect()];
    let mut first: Option<Vec<Option<Measured>>> = None;
    for solved in results.iter().skip(1).chain(results.first()) {
        let name = Some(solved.case.label()).filter(|label| !label.is_empty()).unwrap_or("pinned".into());
        let Some(step) = solved.outcome.transitions.first() else { continue };
        let (name, terms) = match &step.rho_fit {
            Some(fit) => (name, (0..=nmax).map(|n| fit.mu_c.term(n)).chain([fit.a.term(0)]).collect_vec()),
            None => (
                format!("{name}, {}", step.status.landmark()),
                (0..=nmax).map(|n| step.half_filling?.term(n)).collect(),
            ),
        };
        let cell = |term: &Option<Measured>| term.map_or("–".into(), |term| measured(term, DIGITS));
        rows.push(chain([name], terms.iter().map(cell)).collect());
        if let Some(first) = &first {
            let change = |(now, then): (&Option<Measured>, &Option<Measured>)| {
                now.zip(*then).map_or("–".into(), |(now, then)| format!("{:+.1e}", now.value - then.value))
            };
            rows.push(chain(["  drift".to_string()], terms.iter().zip(first).map(change)).collect());
        }
        first.get_or_insert(terms);
    }
    TextBlock::Table(rows)
}
