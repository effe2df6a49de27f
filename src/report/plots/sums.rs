//! The series summed at finite β.

use itertools::Itertools;

use super::curves::{cause_of_gaps, gaps};
use super::{Source, overlays};
use crate::analysis::reference::{Polynomial, Simulated, monte_carlo};
use crate::analysis::{Span, Status, Sum, Summation, Transition};
use crate::observables::{Estimate, Measured, Quantity};
use crate::report::figure::{Curve, Panel, Point, StepPosition, Style, extent};
use crate::report::fit_of;
use crate::report::notation::{significant, symbol};
use crate::report::sums::AtBeta;
use crate::study::{Overlay, Solved, Subject, joined};
use crate::theory::{Flavour, Model};

/// The range of β axes: up to 1, or to the largest β that was asked for.
pub fn beta_range(source: &Source) -> [f64; 2] {
    [0.0, source.at_each_beta().iter().map(|sum| sum.0).chain(source.study.betas.clone()).fold(1.0, f64::max)]
}

/// A polynomial in β with its band of errors.
pub fn band(
    label: String,
    colour: usize,
    [from, to]: [f64; 2],
    model: &Model,
    sum: impl Fn(Summation) -> Sum,
) -> Curve {
    let point = |beta: f64| {
        let total = sum(Summation { model, beta }).total();
        // The band has no gap at β = 0.
        Point::new(beta, Measured { error: total.uncertainty(), ..total })
    };
    Curve::new(label, Style::Line, Some(colour), Span { from, to, points: 41 }.values().into_iter().map(point))
}

/// What stands above sums of which nothing tells the error.
pub fn unknown_orders(source: &Source) -> Option<String> {
    source
        .results
        .iter()
        .any(|solved| solved.case.task.model.nmax == 0)
        .then(|| "nmax = 0: error unknown at β > 0".into())
}

pub fn against_mu(source: &Source, quantity: Quantity) -> Panel {
    let help = "points: the series Σ xₙ βⁿ; line: the canonical sum, which sums each phase or quark number first";
    let name = symbol(quantity, source.model().flavours()) + "(β)";
    let mut panel = Panel::against_mu(Subject::Sum(quantity), source.variable(), name, help);
    let sums = source.at_each_beta();
    panel.cause_of_gaps = cause_of_gaps(source);
    let is_alone = sums.len() == 1;
    let shown = source.range();
    let mut sane = Vec::new();
    for (i, (beta, solved)) in sums.into_iter().enumerate() {
        let sums = Sums { at: &AtBeta::new(solved, beta), quantity };
        // Colours tell the results apart, or else the ways to sum a single one.
        let colour = |way: usize| Some(if is_alone { way } else { i });
        let canonical = sums.canonical();
        let series = sums.series();
        let at = if sums.at.series_holds(quantity) { beta } else { 0.0 };
        sane.extend(solved.outcome.samples.iter().filter_map(|sample| Some(sample.series(quantity)?.at(at))));
        sane.extend(canonical.points.iter().map(|point| point.y));

        // The model is the main curve only where there is no table.
        let style = if canonical.points.is_empty() { Style::Line } else { Style::Dashed };
        let models = sums.models(shown).map(|model| Curve { style, colour: colour(2), ..model }).collect_vec();
        if !models.is_empty() {
            panel.help =
                "points: the series Σ xₙ βⁿ; line: the canonical sum; dashes: the tanh model with μc(β) and a(β)";
        }
        let is_only_curve = models.is_empty() && canonical.points.is_empty();
        let style = if is_only_curve { Style::Joined } else { Style::Points };
        panel.curves.push(Curve { style, colour: colour(usize::from(!is_only_curve)), ..series });
        // Dashes go on top, where the line that they agree with cannot hide them.
        panel.curves.push(Curve { colour: colour(0), ..canonical });
        panel.curves.extend(models);
        let is_shown = |found: &Simulated| found.beta == beta && (shown[0]..=shown[1]).contains(&found.mu);
        let simulated = overlays::simulated(source, solved, quantity).filter(is_shown);
        let simulated = overlays::monte_carlo(simulated.map(|found| Point::new(found.mu, found.value)));
        panel.curves.extend((!simulated.points.is_empty()).then_some(simulated));
    }
    // A series that has run wild may leave the picture, but not squeeze it.
    let [low, high] = panel.window().y;
    let [floor, ceiling] = extent(sane.into_iter(), 0.4);
    panel.y.limits = Some([low.max(floor), high.min(ceiling)]).filter(|[low, high]| low < high);
    let limit = |solved: &Solved| solved.outcome.series_holds_below(quantity, solved.case.task.model.colors);
    let limit = source.results.iter().filter_map(limit).reduce(f64::min);
    panel.aside = limit.map(|limit| format!("series holds to β ≈ {}", significant(limit, 2)));
    panel.note = unknown_orders(source);
    panel.state_towering_errors();
    panel
}

/// The ways to sum one quantity of one result at one β, as curves without a colour.
#[derive(Clone, Copy)]
pub struct Sums<'a> {
    pub at: &'a AtBeta<'a>,
    pub quantity: Quantity,
}

impl Sums<'_> {
    /// Where the steps are at this β.
    fn steps(self) -> Vec<StepPosition> {
        let steps = self.at.solved.outcome.transitions.iter().filter(|step| step.status != Status::UpperBound);
        let centres = steps.filter_map(|step| Some(self.at.half_filling(step)?.sum.total()));
        let position = |centre: Measured| {
            Some(StepPosition { x: centre.value, error: centre.error.filter(|own| own.is_finite())? })
        };
        centres.filter_map(position).collect()
    }

    /// The window of a step, which moves with β.
    fn moved_window(self, step: &Transition) -> Option<Span> {
        let window = step.window?;
        let shift = step.half_filling.map_or(0.0, |half| half.series.at(self.at.beta) - half.series[0]);
        Some(Span { from: window.from + shift, to: window.to + shift, ..window })
    }

    fn series(self) -> Curve {
        let Self { at: &AtBeta { solved, beta, .. }, quantity } = self;
        let (holds, has_a_band) = (self.at.series_holds(quantity), beta > 0.0 && self.at.table().is_some());
        let name = if holds { format!("β = {beta}, series") } else { format!("β = {beta}, series fails") };
        let name = joined(&[&name, &solved.case.label()]);
        let points = solved.outcome.samples.iter().filter_map(|sample| {
            let point = Point::new(sample.x, self.at.series(sample, quantity)?.total());
            // The bars of a series that has failed would fill the panel, and beside a band they only blur it.
            Some(if holds && !has_a_band { point } else { point.without_a_bar() })
        });
        let points = points.chain(gaps(solved)).sorted_by(|p, q| p.x.total_cmp(&q.x));
        let steps = if holds && !has_a_band { self.steps() } else { Vec::new() };
        Curve { steps, beta: Some(beta), ..Curve::new(name, Style::Points, None, points) }
    }

    /// It has no points at β = 0, or without a table.
    pub fn canonical(self) -> Curve {
        let Self { at: &AtBeta { solved: Solved { case, outcome }, beta, .. }, quantity } = self;
        let table = self.at.table().filter(|_| beta > 0.0);
        let moved = outcome.transitions.iter().filter_map(|step| self.moved_window(step)).flat_map(Span::values);
        let xs = outcome.samples.iter().map(|sample| sample.x).chain(moved).sorted_by(f64::total_cmp).dedup();
        let line = case.task.line();
        let points = xs.filter_map(|x| {
            Some(Point::new(x, table?.value(quantity, &line.mu(x), outcome.nearest_sample(x)?)?.total()))
        });
        let gaps = gaps(self.at.solved).filter(|_| table.is_some() && !outcome.has_failed_runs());
        let points = points.chain(gaps).sorted_by(|p, q| p.x.total_cmp(&q.x));
        Curve { steps: self.steps(), beta: Some(beta), ..Curve::new("canonical", Style::Line, None, points) }
    }

    /// A single step is drawn over all of `shown`.
    fn models(self, shown: [f64; 2]) -> impl Iterator<Item = Curve> {
        let Self { at: &AtBeta { solved: Solved { case, outcome }, beta, .. }, quantity } = self;
        outcome.transitions.iter().filter_map(move |step| {
            let fit = fit_of(step, &case.task, quantity)?;
            let [own, moved] = [step.window?, self.moved_window(step)?];
            let [from, to] = if outcome.transitions.len() == 1 { shown } else { [own.from, own.to] };
            let range = [from.min(moved.from), to.max(moved.to)];
            Some(Curve::of_function("tanh model", Style::Line, None, range, |x| fit.resummed(x, beta)))
        })
    }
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
    for (i, solved @ Solved { case, outcome }) in source.results.iter().enumerate() {
        let model = &case.task.model;
        let Some(sample) = outcome.samples.first() else { continue };
        let Some(estimate @ Estimate { series, .. }) = sample.estimate(quantity) else { continue };
        let name = if outcome.is_truncated { format!("D = {}", outcome.bond) } else { "untruncated".into() };
        panel.curves.push(band(if case.settings.is_empty() { name } else { case.label() }, i, range, model, |at| {
            at.of_quantity(&sample.values, quantity).unwrap_or(at.of(estimate))
        }));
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
            references.push(Curve::new("exact polynomial", Style::Dots, None, points));
        }
        let simulated = overlays::simulated(source, *solved, quantity)
            .filter(|found| found.mu == sample.x && found.beta <= range[1]);
        let simulated = overlays::monte_carlo(simulated.map(|found| Point::new(found.beta, found.value)));
        if !simulated.points.is_empty() {
            references.push(simulated);
        } else if let [Some(value), Some(slope)] = [0, 1].map(|n| monte_carlo(model, quantity, n))
            && sample.x == 0.0
            && source.study.overlays.contains(&Overlay::MonteCarlo)
        {
            references.push(Curve::of_function("Monte Carlo Σ₀ + Σ₁β", Style::Dashed, None, range, |beta| {
                value.value + slope.value * beta
            }));
        }
    }
    panel.curves.extend(references.into_iter().dedup());
    panel.note = unknown_orders(source);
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
        let name = joined(&["Z expanded", &case.label()]);
        panel.curves.extend(volume.is_finite().then(|| Curve::new(name, Style::Points, Some(i), points)));
        panel.curves.push(Curve::of_function("ln Z expanded", Style::Line, None, [from, to], |beta| f.at(beta)));
    }
    panel
}
