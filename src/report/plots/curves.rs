//! One coefficient against μ, with the fits and overlays that belong to it.

use itertools::Itertools;

use super::{Source, overlays};
use crate::analysis::Quantity;
use crate::report::figure::{Curve, Panel, Point, Style, extent};
use crate::report::fits;
use crate::report::notation::term_symbol;
use crate::study::Solved;

pub fn coefficient_panel(source: &Source, quantity: Quantity, order: usize) -> Panel {
    let help = match quantity {
        Quantity::F => "ln Z / V = Σ fₙ βⁿ: minus the free-energy density, order by order",
        Quantity::Sigma(_) => "Σₙ = ∂fₙ/∂m: the chiral condensate; the fit is b (1 − tanh a(μ − μc))",
        Quantity::Rho(_) => "ρₙ = ∂fₙ/∂μ: the quark density; the fit is Nc (1 + tanh a(μ − μc))/2",
        Quantity::RhoB => "ρ_B,ₙ = ∂fₙ/∂μ_B: the baryon density; each step is fitted with tanh",
        Quantity::RhoI => "ρ_I,ₙ = ∂fₙ/∂μ_I: the isospin density",
    };
    let mut panel = Panel::new(source.variable(), term_symbol(quantity, source.params().flavours(), order), help);
    let shown = extent(source.results.iter().flat_map(|solved| &solved.outcome.samples).map(|sample| sample.x), 0.0);
    for (i, &solved) in source.results.iter().enumerate().filter(|(_, solved)| order <= solved.case.task.params.nmax) {
        let Solved { case, outcome } = solved;
        let points = outcome.samples.iter().filter_map(|sample| {
            let y = quantity.of(&sample.values, case.task.params.colors)?[order];
            Some(Point { x: sample.x, y, error: quantity.error(sample).map(|errors| errors[order]) })
        });
        let mut lines = Vec::new();
        for step in &outcome.transitions {
            let Some(window) = step.window else { continue };
            let fitted = fits(step, &case.task).filter(|fit| fit.0 == quantity && order < fit.1.orders);
            lines.extend(fitted.map(|(_, fit)| {
                Curve::of_function("tanh fit", Style::Line, Some(i), [window.from, window.to], |x| {
                    fit.expansion(x)[order]
                })
            }));
        }
        let extra = overlays::curves(source, solved, quantity, order, shown);
        let is_bare = (lines.is_empty()
            || outcome.samples.len() > outcome.transitions.iter().flat_map(|step| step.data(&outcome.samples)).count())
            && extra.is_empty();
        let gaps = outcome.failures.iter().map(|(mu, _)| Point {
            x: crate::analysis::Line::through(&case.task.params).position(mu),
            y: f64::NAN,
            error: None,
        });
        let points = points.chain(gaps).sorted_by(|p, q| p.x.total_cmp(&q.x));
        let label = if case.values.is_empty() { format!("D = {}", outcome.bond) } else { case.label(0) };
        panel.curves.push(Curve::new(label, if is_bare { Style::Joined } else { Style::Points }, Some(i), points));
        panel.curves.extend(lines.into_iter().chain(extra));
    }
    if matches!(quantity, Quantity::Sigma(flavour) if source.results.iter().all(|solved| solved.case.task.params.mass.get(flavour) == Some(&0.0)))
        && !panel.is_empty()
    {
        panel.note = Some("Σ = 0 at m = 0".into());
    }
    panel
}
