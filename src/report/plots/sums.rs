//! The series summed at finite β.

use itertools::Itertools;

use super::{Source, label, overlays};
use crate::analysis::reference::Polynomial;
use crate::analysis::{Quantity, Span};
use crate::report::figure::{Curve, Panel, Point, Style, extent};
use crate::report::fits;
use crate::report::notation::{significant, symbol};
use crate::series::Series;
use crate::study::{Overlay, Solved};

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
    let point = |beta: f64| Point { x: beta, y: value(beta), error: errors.map(|errors| errors.at(beta)) };
    Curve::new(label, Style::Line, Some(colour), Span { from, to, points: 41 }.values().into_iter().map(point))
}

pub fn against_mu(source: &Source, quantity: Quantity) -> Panel {
    let help = "points: the series Σ xₙ βⁿ; lines: the tanh model with μc(β) and a(β)";
    let mut panel = Panel::new(source.variable(), symbol(quantity, source.params().flavours()) + "(β)", help);
    let betas = if source.study.betas.is_empty() { &[0.0][..] } else { &source.study.betas };
    let shown = extent(source.results.iter().flat_map(|solved| &solved.outcome.samples).map(|sample| sample.x), 0.0);
    let mut sane = Vec::new();
    for (i, (&beta, &Solved { case, outcome })) in betas.iter().cartesian_product(source.results).enumerate() {
        let colors = case.task.params.colors;
        let series = outcome
            .samples
            .iter()
            .filter_map(|sample| Some((sample, quantity.of(&sample.values, colors)?)))
            .collect_vec();
        let holds = beta <= outcome.series_holds_below(quantity, colors).unwrap_or(0.0);
        sane.extend(series.iter().map(|(_, series)| series.at(if holds { beta } else { 0.0 })));
        let points = series.iter().map(|(sample, series)| Point {
            x: sample.x,
            y: series.at(beta),
            error: quantity.error(sample).map(|errors| errors.at(beta)),
        });
        let name = label(&[&format!("β = {beta}{}", if holds { "" } else { " (series fails)" }), &case.label(0)]);
        let models = outcome
            .transitions
            .iter()
            .flat_map(|step| fits(step, &case.task).filter(|fit| fit.0 == quantity).map(move |fit| (step, fit.1)))
            .collect_vec();
        panel.curves.push(Curve::new(
            name,
            if models.is_empty() { Style::Joined } else { Style::Points },
            Some(i),
            points,
        ));
        for (step, fit) in models {
            // The step moves with β, so the model is drawn as far as it has moved.
            let (shift, window) =
                (fit.mu_c.at(beta) - fit.mu_c.raw[0], step.window.map_or(shown, |window| [window.from, window.to]));
            let own = if outcome.transitions.len() == 1 { shown } else { window };
            let range = [own[0].min(window[0] + shift), own[1].max(window[1] + shift)];
            panel.curves.push(Curve::of_function("", Style::Line, Some(i), range, |x| fit.resummed(x, beta)));
        }
    }
    // A series that has run wild may leave the picture, but not squeeze it.
    let ([low, high], [floor, ceiling]) = (panel.window().y, extent(sane.into_iter(), 0.4));
    panel.y.limits = Some([low.max(floor), high.min(ceiling)]).filter(|[low, high]| low < high);
    let limits = source
        .results
        .iter()
        .map(|solved| solved.outcome.series_holds_below(quantity, solved.case.task.params.colors).unwrap_or(0.0));
    panel.note = limits
        .reduce(f64::min)
        .filter(|_| !panel.is_empty())
        .map(|limit| format!("series holds to β≈{}", significant(limit, 2)));
    panel
}

/// Σ(β) at the first point of each result.
pub fn condensate_against_beta(source: &Source) -> Panel {
    let (quantity, range) = (Quantity::Sigma(0), beta_range(source));
    let mut panel = Panel::new(
        "β",
        symbol(quantity, source.params().flavours()) + "(β)",
        "Σ(β) = Σ₀ + Σ₁ β + …; shaded where the last term exceeds 5 %",
    );
    let mut references = Vec::new();
    for (i, Solved { case, outcome }) in source.results.iter().enumerate() {
        let params = &case.task.params;
        let Some((sample, series)) =
            outcome.samples.first().and_then(|sample| Some((sample, quantity.of(&sample.values, 1)?)))
        else {
            continue;
        };
        let name = if outcome.is_truncated { format!("D = {}", outcome.bond) } else { "untruncated".into() };
        panel.curves.push(band(
            if case.values.is_empty() { name } else { case.label(0) },
            i,
            range,
            |beta| series.at(beta),
            quantity.error(sample),
        ));
        panel.shaded_from =
            outcome.series_holds_below(quantity, params.colors).into_iter().chain(panel.shaded_from).reduce(f64::min);

        if let Some(polynomial) = Polynomial::of(params).filter(|_| source.study.overlays.contains(&Overlay::Exact)) {
            let exact = polynomial.at(&params.mass, &sample.mu).sigma[0];
            let known = Span { from: 0.0, to: range[1], points: 11 }
                .values()
                .into_iter()
                .take(if exact.order() < series.order() { 1 } else { 11 });
            let points = known.map(|beta| Point { x: beta, y: exact.with_order(series.order()).at(beta), error: None });
            references.push(Curve::new("exact polynomial", Style::Points, None, points));
        }
        if let [Some(value), Some(slope)] = [0, 1].map(|n| overlays::monte_carlo(params, quantity, n))
            && sample.x == 0.0
            && source.study.overlays.contains(&Overlay::MonteCarlo)
        {
            references.push(Curve::of_function("Monte Carlo Σ₀ + Σ₁β", Style::Dashed, None, range, |beta| {
                value.y + slope.y * beta
            }));
        }
    }
    panel.curves.extend(references.into_iter().unique_by(|curve| curve.label.clone()));
    panel
}

/// The truncated series of ln Z against the logarithm of the truncated series of Z.
pub fn logarithm(source: &Source) -> Panel {
    let help = "line: Σ fₙ βⁿ, the same for any V; points: ln(Σ Zₙ βⁿ)/V, which dies as V grows";
    let mut panel = Panel::new("β", "ln(Z/Z₀)/V", help);
    let [from, to] = beta_range(source);
    for (i, Solved { case, outcome }) in source.results.iter().enumerate() {
        let Some(f) = outcome.samples.first().map(|sample| sample.values.f + -sample.values.f[0]) else { continue };
        let volume = case.task.params.lattice.volume();
        let z = (f * volume).exp();
        let points = Span { from, to, points: 21 }.values().into_iter().map(|beta| Point {
            x: beta,
            y: z.at(beta).ln() / volume,
            error: None,
        });
        panel.curves.push(Curve::new(label(&["Z expanded", &case.label(0)]), Style::Points, Some(i), points));
        panel.curves.push(Curve::of_function("ln Z expanded", Style::Line, None, [from, to], |beta| f.at(beta)));
    }
    panel
}
