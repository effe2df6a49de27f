//! One coefficient against μ, with the fits and overlays that belong to it.

use itertools::Itertools;

use super::{Source, overlays};
use crate::analysis::{ColdPhases, Outcome, Sample, Status};
use crate::observables::{Observable, Quantity};
use crate::report::figure::{Curve, Panel, Point, StepPosition, Style};
use crate::report::fit_of;
use crate::report::notation::term_symbol;
use crate::study::{Solved, Subject};

/// Points that break a line where a result has no value.
pub fn gaps(Solved { case, outcome }: Solved) -> impl Iterator<Item = Point> {
    let line = case.task.line();
    outcome.failures.iter().map(move |failure| Point::bare(line.position(&failure.mu), f64::NAN))
}

pub fn cause_of_gaps(source: &Source) -> Option<&'static str> {
    source.results.iter().all(|solved| !solved.outcome.has_failed_runs()).then_some("points of unknown phase")
}

/// A point hard by each side of a jump, so that a scan draws it upright. A transition has them already.
fn beside_a_jump(Solved { case, outcome }: Solved, [from, to]: [f64; 2]) -> Vec<Sample> {
    let phases = outcome.cold.iter().filter(|_| outcome.transitions.is_empty());
    let xs = phases.flat_map(ColdPhases::beside_the_jump).flat_map(|x| [-x, x]).filter(|x| (from..to).contains(x));
    xs.filter_map(|x| outcome.read_table(&case.task, x)).collect()
}

fn metastable(outcome: &Outcome, quantity: Quantity, order: usize) -> Option<Curve> {
    let mut points = Vec::new();
    for sample in &outcome.samples {
        let values = sample.phases.iter().skip(1).filter_map(|phase| phase.values.get(&quantity)?.term(order));
        points.extend(values.map(|term| Point::bare(sample.x, term.value)));
    }
    (!points.is_empty()).then(|| Curve::new("metastable", Style::Dots, None, points))
}

fn with_its_fit(observable: Observable) -> &'static str {
    match observable {
        Observable::Sigma => "Σₙ = ∂fₙ/∂m: the chiral condensate; the fit is b (1 − tanh a(μ − μc))",
        Observable::RhoB => "ρ_B,ₙ = ∂fₙ/∂μ_B: the baryon density; each step is fitted with tanh",
        _ => "ρₙ = ∂fₙ/∂μ: the quark density; the fit is Nc (1 + tanh a(μ − μc))/2",
    }
}

pub fn coefficient_panel(source: &Source, quantity: Quantity, order: usize) -> Panel {
    let symbol = term_symbol(quantity, source.model().flavours(), order);
    let explanation = quantity.observable.info().explanation;
    let mut panel = Panel::against_mu(Subject::Term { quantity, order }, source.variable(), symbol, explanation);
    panel.bonds = source.bonds();
    panel.cause_of_gaps = cause_of_gaps(source);
    let shown = source.range();
    for (i, &solved) in source.results.iter().enumerate().filter(|(_, solved)| order <= solved.case.task.model.nmax) {
        let Solved { case, outcome } = solved;
        let lines = outcome.transitions.iter().filter_map(|step| {
            let window = step.window?;
            let fit = fit_of(step, &case.task, quantity).filter(|fit| order < fit.orders)?;
            let model = |x| fit.expansion(x)[order];
            // Beside other results, a fit has the colour of its data.
            let colour = (source.results.len() > 1).then_some(i);
            Some(Curve::of_function("tanh fit", Style::Line, colour, [window.from, window.to], model))
        });
        let lines = lines.collect_vec();
        panel.help = if lines.is_empty() { panel.help } else { with_its_fit(quantity.observable) };
        let extra = overlays::curves(source, solved, quantity, order, shown);
        let is_all_fitted = !lines.is_empty() && outcome.samples.iter().all(|sample| !sample.fitted_by.is_empty());
        let style = if is_all_fitted || !extra.is_empty() { Style::Points } else { Style::Joined };

        let beside = beside_a_jump(solved, shown);
        let samples = outcome.samples.iter().chain(&beside);
        let points = samples.filter_map(|sample| Some(Point::new(sample.x, sample.term(quantity, order)?)));
        let points = points.chain(gaps(solved)).sorted_by(|p, q| p.x.total_cmp(&q.x));
        let label = if case.settings.is_empty() { format!("D = {}", outcome.bond) } else { case.label() };
        let steps = outcome.transitions.iter().filter(|step| step.status != Status::UpperBound).filter_map(|step| {
            let centre = step.centre()?;
            Some(StepPosition { x: centre.value, error: centre.error? })
        });
        panel.curves.push(Curve { steps: steps.collect(), ..Curve::new(label, style, Some(i), points) });
        panel.curves.extend(lines.into_iter().chain(extra).chain(metastable(outcome, quantity, order)));
    }
    let is_massless = |solved: &Solved| {
        quantity.flavour.and_then(|flavour| solved.case.task.model.mass.get(flavour.index())) == Some(&0.0)
            && solved
                .outcome
                .samples
                .iter()
                .all(|sample| sample.term(quantity, 0).is_none_or(|term| term.value.abs() < 1e-6))
    };
    if quantity.observable == Observable::Sigma && source.results.iter().all(is_massless) && !panel.is_empty() {
        panel.note = Some("Σ = 0 at m = 0".into());
    }
    panel
}
