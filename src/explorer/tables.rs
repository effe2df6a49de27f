//! The numbers that stand below the panels of each view.

use itertools::Itertools;

use super::app::App;
use crate::analysis::{Line, Quantity, Status};
use crate::report::fits;
use crate::report::notation::{coefficient, measured, polynomial, significant, subscript, symbol, term_symbol};
use crate::report::table::{aligned, fit_rows, rise, term};
use crate::study::{Observable, Solved, View};

const DIGITS: usize = 7;

/// `results` holds the current result, if it is there, and then the pins.
pub fn lines(app: &App, view: View, results: &[Solved]) -> Vec<String> {
    let current = results.first().copied().filter(|_| app.main_curve().is_some());
    let density = Quantity::density(Line::through(&app.study.params().unwrap_or_default()));
    let all_orders = |quantity| (0..=app.study.base.nmax).map(move |n| (quantity, n)).collect_vec();
    let mut lines = match view {
        View::Overview => {
            let at_order = [Quantity::F, Quantity::Sigma(0), density].map(|quantity| (quantity, app.order()));
            current.into_iter().flat_map(critical).chain(chosen(app, &at_order)).collect()
        }
        View::Sigma => Vec::from_iter(chosen(app, &all_orders(Quantity::Sigma(0)))),
        View::Rho => Vec::from_iter(chosen(app, &all_orders(density))),
        View::F => Vec::from_iter(chosen(app, &all_orders(Quantity::F))),
        View::Sums => current.map(|current| sums(app, current, density)).unwrap_or_default(),
        View::Spectra => steps(app),
        View::Fit => current.into_iter().flat_map(fit_tables).collect(),
        View::Compare if app.study.scene.pins.is_empty() => {
            vec!["Nothing is pinned. Press p, then change D or another parameter.".into()]
        }
        View::Compare => drift(results),
        View::Sweep | View::Map => Vec::new(),
    };
    let lacks_sigma = !app.study.observables.contains(&Observable::Sigma)
        && matches!(view, View::Overview | View::Sigma | View::Sums);
    lines.extend(lacks_sigma.then(|| "Σ is not among the observables of this run file.".into()));
    lines
}

fn critical(Solved { case, outcome }: Solved) -> Vec<String> {
    let name = Line::through(&case.task.params).symbol().replace("_B", "_B,");
    let line = |step: &crate::analysis::Transition| match (&step.rho_fit, step.status) {
        (Some(fit), Status::Fitted) => format!("{name}c = {}", polynomial(&fit.mu_c, DIGITS)),
        _ => format!("{}: {}; {}", step.status, rise(step, &case.task), step.reason.as_deref().unwrap_or_default()),
    };
    outcome.transitions.iter().map(line).collect()
}

fn chosen(app: &App, terms: &[(Quantity, usize)]) -> Option<String> {
    let (task, _, sample) = app.chosen()?;
    let params = &task.params;
    let value = |&(quantity, n): &(Quantity, usize)| {
        format!(
            "{}\u{a0}=\u{a0}{}",
            term_symbol(quantity, params.flavours(), n),
            term(sample, quantity, n, params.colors, DIGITS)
        )
    };
    Some(format!(
        "at {} = {}: {}",
        Line::through(params).symbol(),
        significant(sample.x, 8),
        terms.iter().map(value).join("  ")
    ))
}

fn sums(app: &App, current: Solved, density: Quantity) -> Vec<String> {
    let beta = app.study.betas.last().copied().unwrap_or(0.0);
    let Some((task, outcome, sample)) = app.chosen() else { return Vec::new() };
    let line = |quantity: Quantity| {
        let series = quantity.of(&sample.values, task.params.colors)?;
        let sum = measured(series.at(beta), quantity.error(sample).map(|errors| errors.at(beta)), DIGITS);
        let holds = beta <= outcome.series_holds_below(quantity, task.params.colors).unwrap_or(0.0);
        let nearest = current.outcome.transitions.iter().min_by(|x, y| {
            let distance = |step: &crate::analysis::Transition| {
                step.half_height.map_or(f64::INFINITY, |centre| (centre - sample.x).abs())
            };
            distance(x).total_cmp(&distance(y))
        });
        let fit = nearest.and_then(|step| fits(step, task).find(|fit| fit.0 == quantity));
        let model = fit
            .map_or(String::new(), |(_, fit)| format!(", tanh model {}", significant(fit.resummed(sample.x, beta), 5)));
        Some(format!(
            "{}(β = {beta}): series {sum}{}{model}",
            symbol(quantity, task.params.flavours()),
            if holds { "" } else { " (fails)" }
        ))
    };
    [Quantity::Sigma(0), density].into_iter().filter_map(line).collect()
}

/// States kept and discarded weight by order, for the steps around the one that is shown.
fn steps(app: &App) -> Vec<String> {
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

fn fit_tables(Solved { case, outcome }: Solved) -> Vec<String> {
    let table = |step: &crate::analysis::Transition| {
        let reason = step.reason.iter().map(|reason| format!("{}: {reason}", step.status));
        [rise(step, &case.task)]
            .into_iter()
            .chain(reason)
            .chain(aligned(&fit_rows(step, &case.task, DIGITS)))
            .collect_vec()
    };
    outcome.transitions.iter().flat_map(table).collect()
}

/// μc_n and a_0 of each result, and how far each has moved from the first pin.
fn drift(results: &[Solved]) -> Vec<String> {
    let nmax = results.iter().map(|solved| solved.case.task.params.nmax).max().unwrap_or(0);
    let mut rows = vec![
        [String::new()]
            .into_iter()
            .chain((0..=nmax).map(|n| format!("μc{}", subscript(n))))
            .chain(["a₀".into()])
            .collect_vec(),
    ];
    let mut first: Option<Vec<Option<f64>>> = None;
    for solved in results.iter().skip(1).chain(results.first()) {
        let name = Some(solved.case.label(0)).filter(|label| !label.is_empty()).unwrap_or("pinned".into());
        let Some(step) = solved.outcome.transitions.first() else { continue };
        let Some(fit) = &step.rho_fit else {
            rows.push(vec![name, step.status.to_string()]);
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
