//! What the tanh fits say about one set of parameters.

use itertools::Itertools;

use super::overlays::Formula;
use super::sums::{band, beta_range, unknown_orders};
use super::{Source, overlays};
use crate::analysis::{Coefficients, Fit, Parameter, Status};
use crate::observables::Observable;
use crate::report::figure::{Bonds, Curve, Panel, Point, Style};
use crate::report::fits;
use crate::report::notation::{symbol, term_symbol};
use crate::study::{Solved, Subject, joined};

/// As a share of a.
const LEAST_RANGE_OF_SHARPNESS: f64 = 0.04;

/// μc(β) and a(β).
pub fn critical(source: &Source) -> Vec<Panel> {
    let critical = Panel::new(
        Subject::FitSum(Parameter::MuC),
        "β",
        format!("{}c(β)", source.variable().replace("_B", "_B,")),
        "μc(β) = Σ μcₙ βⁿ: the position of the step",
    );
    let sharpness = Panel::new(
        Subject::FitSum(Parameter::A),
        "β",
        "a(β)",
        "a(β) = Σ aₙ βⁿ: the sharpness of the step, about Nc V/2 at small m",
    );
    let mut panels =
        vec![against_beta(source, critical, |fit| &fit.mu_c), against_beta(source, sharpness, Fit::sharpness)];
    for (&solved, &overlay) in source.results.iter().take(1).cartesian_product(&source.study.overlays) {
        let Some(Formula { form, label: name, colour }) = overlays::formula(source, solved, overlay) else { continue };
        panels[0]
            .curves
            .push(Curve::of_function(name, Style::Dashed, colour, beta_range(source), |beta| form.step.mu_c.at(beta)));
        panels[1].curves.push(Curve::of_function(name, Style::Dashed, colour, beta_range(source), |_| form.step.a));
    }
    if let Some(jump) = source.results.first().and_then(|&solved| overlays::infinite(source, solved)?.jump()) {
        let at = |beta| jump.series.at(beta);
        panels[0].curves.push(Curve::of_function(overlays::INFINITE, Style::Dashed, None, beta_range(source), at));
    }
    // A change in the last digits must not look like a trend.
    let [low, high] = panels[1].window().y;
    let least = LEAST_RANGE_OF_SHARPNESS * high.abs();
    panels[1].y.limits = (high - low < least).then(|| [-0.5, 0.5].map(|side| low.midpoint(high) + side * least));
    let has_no_sharpness = |Solved { case, outcome }: &Solved| {
        let steps = &outcome.transitions;
        case.task.is_bulk() || (!steps.is_empty() && steps.iter().all(|step| step.is_sharpness_an_artefact))
    };
    if !source.results.is_empty() && source.results.iter().all(has_no_sharpness) {
        panels.truncate(1);
    }
    panels
}

fn against_beta(source: &Source, mut panel: Panel, parameter: impl Fn(&Fit) -> &Coefficients) -> Panel {
    let steps =
        source.results.iter().flat_map(|solved| solved.outcome.transitions.iter().map(move |step| (solved.case, step)));
    for (case, step) in steps {
        if step.rho_fit.is_none() {
            panel.note = (step.status != Status::Jump).then(|| step.status.words().into());
            if let Some(half) = step.half_filling.filter(|_| panel.subject == Subject::FitSum(Parameter::MuC)) {
                let name = joined(&[step.status.landmark(), &case.label()]);
                let colour = panel.legend().len();
                panel.curves.push(band(name, colour, beta_range(source), &case.task.model, |at| at.of(half)));
            }
        }
        for (quantity, fit) in fits(step, &case.task) {
            let found = parameter(fit);
            let name = joined(&[&format!("from {}", symbol(quantity, case.task.model.flavours())), &case.label()]);
            let colour = panel
                .curves
                .iter()
                .find(|curve| curve.label == name)
                .and_then(|curve| curve.colour)
                .unwrap_or(panel.legend().len());
            if step.is_sharpness_an_artefact && panel.subject == Subject::FitSum(Parameter::A) {
                panel.note = Some("an artefact, not shown".into());
                continue;
            }
            let curve = band(name, colour, beta_range(source), &case.task.model, |at| at.of_fit(found));
            // The two fits mostly agree, so that of Σ must let the other show through.
            let is_second = step.rho_fit.is_some() && quantity.observable == Observable::Sigma;
            panel.curves.push(if is_second { Curve { style: Style::Dashed, ..curve } } else { curve });
            if found.determined < found.raw.len() {
                panel.note = Some(format!("order {} undetermined", found.determined));
            }
        }
    }
    panel.note = panel.note.or_else(|| unknown_orders(source));
    panel
}

/// The residuals of each fit of the first result.
pub fn residuals(source: &Source) -> Vec<Panel> {
    let mut panels = Vec::new();
    for solved in source.results.iter().take(1) {
        let model = &solved.case.task.model;
        for (step, (quantity, fit)) in
            solved.outcome.transitions.iter().flat_map(|step| fits(step, &solved.case.task).map(move |fit| (step, fit)))
        {
            let name = format!("{} residuals", symbol(quantity, model.flavours()));
            let mut panel = Panel::against_mu(
                Subject::Residuals(quantity),
                source.variable(),
                name,
                "(data − fit)/rₙ, where rₙ is the range of order n",
            );
            panel.bonds = Bonds::of([solved.outcome]);
            let data = step
                .data(&solved.outcome.samples)
                .filter_map(|sample| Some((sample.x, sample.series(quantity)?)))
                .collect_vec();
            for n in 0..fit.orders {
                let range = data
                    .iter()
                    .map(|(_, series)| series[n])
                    .minmax()
                    .into_option()
                    .map_or(1.0, |(low, high)| (high - low).max(f64::MIN_POSITIVE));
                let points = data.iter().map(|&(x, series)| Point::bare(x, (series[n] - fit.expansion(x)[n]) / range));
                panel.curves.push(Curve::new(
                    term_symbol(quantity, model.flavours(), n),
                    Style::Joined,
                    Some(n),
                    points,
                ));
            }
            panels.push(panel);
        }
    }
    panels
}
