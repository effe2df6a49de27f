//! The series summed at finite β.

use itertools::Itertools;

use super::{Source, label};
use crate::analysis::reference::{Polynomial, monte_carlo};
use crate::analysis::{Estimate, Measured, Quantity, Span};
use crate::report::figure::{Curve, Panel, Point, Style, extent};
use crate::report::fit_of;
use crate::report::notation::{significant, symbol};
use crate::series::Series;
use crate::study::{Overlay, Solved, Subject};
use crate::theory::Flavour;

/// The range of β axes: up to 1, or to the largest β that was asked for.
pub fn beta_range(source: &Source) -> [f64; 2] {
    [0.0, source.study.betas.iter().fold(1.0, |x: f64, &y| x.max(y))]
}

/// A polynomial in β with its band of errors.
pub fn band(
    label: String,
    colour: usize,
    [from, to]: [f64; 2],
    value: impl Fn(f64) -> f64,
    errors: Option<Series>,
) -> Curve {
    let point = |beta: f64| Point::new(beta, Measured::new(value(beta), errors.map(|errors| errors.at(beta))));
    Curve::new(label, Style::Line, Some(colour), Span { from, to, points: 41 }.values().into_iter().map(point))
}

pub fn against_mu(source: &Source, quantity: Quantity) -> Panel {
    let help = "points: the series Σ xₙ βⁿ; lines: the tanh model with μc(β) and a(β); dashes: the canonical sum";
    let mut panel = Panel::against_mu(
        Subject::Sum(quantity),
        source.variable(),
        symbol(quantity, source.model().flavours()) + "(β)",
        help,
    );
    let betas = if source.study.betas.is_empty() { &[0.0][..] } else { &source.study.betas };
    let shown = source.range();
    let mut sane = Vec::new();
    for (i, (&beta, &Solved { case, outcome })) in betas.iter().cartesian_product(source.results).enumerate() {
        let colors = case.task.model.colors;
        let series =
            outcome.samples.iter().filter_map(|sample| Some((sample.x, sample.estimate(quantity)?))).collect_vec();
        let holds = beta <= outcome.series_holds_below(quantity, colors).unwrap_or(0.0);
        sane.extend(series.iter().map(|(_, estimate)| estimate.series.at(if holds { beta } else { 0.0 })));
        let points = series.iter().map(|(x, estimate)| Point::new(*x, estimate.at(beta)));
        let name = label(&[&format!("β = {beta}{}", if holds { "" } else { " (series fails)" }), &case.label()]);
        let models = outcome
            .transitions
            .iter()
            .filter_map(|step| Some((step, fit_of(step, &case.task, quantity)?)))
            .collect_vec();
        panel.curves.push(Curve::new(
            name,
            if models.is_empty() { Style::Joined } else { Style::Points },
            Some(i),
            points,
        ));
        if let Some(table) = outcome.summed_table(beta).filter(|_| beta > 0.0) {
            let canonical = outcome.samples.iter().filter_map(|sample| {
                let sum = table.value(&case.task.model, quantity, &sample.mu)?;
                Some(Point::new(sample.x, sample.resummed(quantity, sum)))
            });
            let canonical = canonical.collect_vec();
            sane.extend(canonical.iter().map(|point| point.y));
            panel.curves.push(Curve::new("canonical", Style::Dashed, Some(i), canonical));
        }
        for (step, fit) in models {
            // The step moves with β, so the model is drawn as far as it has moved.
            let shift = fit.mu_c.at(beta) - fit.mu_c.raw[0];
            let window = step.window.map_or(shown, |window| [window.from, window.to]);
            let own = if outcome.transitions.len() == 1 { shown } else { window };
            let range = [own[0].min(window[0] + shift), own[1].max(window[1] + shift)];
            panel.curves.push(Curve::of_function("", Style::Line, Some(i), range, |x| fit.resummed(x, beta)));
        }
    }
    // A series that has run wild may leave the picture, but not squeeze it.
    let [low, high] = panel.window().y;
    let [floor, ceiling] = extent(sane.into_iter(), 0.4);
    panel.y.limits = Some([low.max(floor), high.min(ceiling)]).filter(|[low, high]| low < high);
    let limits = source
        .results
        .iter()
        .map(|solved| solved.outcome.series_holds_below(quantity, solved.case.task.model.colors).unwrap_or(0.0));
    panel.note = limits
        .reduce(f64::min)
        .filter(|_| !panel.is_empty())
        .map(|limit| format!("series holds to β≈{}", significant(limit, 2)));
    panel
}

/// Σ(β) at the first point of each result.
pub fn condensate_against_beta(source: &Source) -> Panel {
    let quantity = Quantity::sigma(Flavour::FIRST);
    let range = beta_range(source);
    let mut panel = Panel::new(
        Subject::Sum(quantity),
        "β",
        symbol(quantity, source.model().flavours()) + "(β)",
        "Σ(β) = Σ₀ + Σ₁ β + …; shaded where the last term exceeds 5 %",
    );
    let mut references = Vec::new();
    for (i, Solved { case, outcome }) in source.results.iter().enumerate() {
        let model = &case.task.model;
        let Some(sample) = outcome.samples.first() else { continue };
        let Some(Estimate { series, error, .. }) = sample.estimate(quantity) else { continue };
        let name = if outcome.is_truncated { format!("D = {}", outcome.bond) } else { "untruncated".into() };
        panel.curves.push(band(
            if case.settings.is_empty() { name } else { case.label() },
            i,
            range,
            |beta| series.at(beta),
            error,
        ));
        panel.shaded_from =
            outcome.series_holds_below(quantity, model.colors).into_iter().chain(panel.shaded_from).reduce(f64::min);

        if let Some(polynomial) = Polynomial::of(model).filter(|_| source.study.overlays.contains(&Overlay::Exact))
            && let Some(exact) = quantity.evaluate(model, &polynomial.at(&model.mass, &sample.mu))
        {
            let known = Span { from: 0.0, to: range[1], points: 11 }
                .values()
                .into_iter()
                .take(if exact.order() < series.order() { 1 } else { 11 });
            let points = known.map(|beta| Point::bare(beta, exact.with_order(series.order()).at(beta)));
            references.push(Curve::new("exact polynomial", Style::Points, None, points));
        }
        if let [Some(value), Some(slope)] = [0, 1].map(|n| monte_carlo(model, quantity, n))
            && sample.x == 0.0
            && source.study.overlays.contains(&Overlay::MonteCarlo)
        {
            references.push(Curve::of_function("Monte Carlo Σ₀ + Σ₁β", Style::Dashed, None, range, |beta| {
                value.value + slope.value * beta
            }));
        }
    }
    panel.curves.extend(references.into_iter().unique_by(|curve| curve.label.clone()));
    panel
}

/// The truncated series of ln Z against the logarithm of the truncated series of Z.
pub fn logarithm(source: &Source) -> Panel {
    let help = "line: Σ fₙ βⁿ, the same for any V; points: ln(Σ Zₙ βⁿ)/V, which dies as V grows";
    let mut panel = Panel::new(Subject::Logarithm, "β", "ln(Z/Z₀)/V", help);
    let [from, to] = beta_range(source);
    for (i, Solved { case, outcome }) in source.results.iter().enumerate() {
        let Some(f) = outcome.samples.first().and_then(|sample| sample.series(Quantity::F)) else { continue };
        let f = f + -f[0];
        let volume = case.task.model.lattice.volume();
        let z = (f * volume).exp();
        let points =
            Span { from, to, points: 21 }.values().into_iter().map(|beta| Point::bare(beta, z.at(beta).ln() / volume));
        panel.curves.push(Curve::new(label(&["Z expanded", &case.label()]), Style::Points, Some(i), points));
        panel.curves.push(Curve::of_function("ln Z expanded", Style::Line, None, [from, to], |beta| f.at(beta)));
    }
    panel
}
