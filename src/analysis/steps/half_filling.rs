//! The chemical potential of half filling as a series in β, without a model of the step.
//!
//! It solves ρ(μ(β), β) = (ρ_low + ρ_high)/2 order by order. Order n of the left side is linear in μ_n,
//! with the slope of ρ_0.

use crate::analysis::curve::{Curve, Discarded, rounding};
use crate::analysis::roots::{Node, interpolate, solve};
use crate::analysis::task::Span;
use crate::analysis::tuning::{DOUBT_OF_DERIVATIVE, EXACT_STENCIL, WINDOW};
use crate::error::Result;
use crate::observables::Estimate;
use crate::series::Series;

/// `centre` is near the solution at β = 0, and `window` the range of the step's points around it.
pub fn expand(curve: &mut Curve, centre: f64, level: f64, window: Span) -> Result<Option<Estimate>> {
    let spacing = (window.to - centre) / (window.points / 2) as f64;
    let discarded = curve.read(&[centre], &[])?.discarded;
    let Curve { model, line, .. } = &*curve;
    let start = Series::zero(model.nmax);
    let (offset, interpolation_error) = if curve.is_pooled() && curve.is_truncated() {
        let density = |offset: Series| {
            line.density().evaluate(model, &curve.table()?.along(model, &line.moving_mu(offset + centre))?)
        };
        (solve(density, level, start, spacing), Some(start))
    } else {
        // Truncated runs are not smooth on a finer scale than the window's points, which are at hand anyway.
        let spacing = if curve.is_truncated() { spacing } else { EXACT_STENCIL * spacing };
        let nodes = nodes(curve, centre, spacing)?;
        let root = |nodes: &[Node]| solve(|offset| Some(interpolate(nodes, offset)), level, start, spacing);
        (root(&nodes), root(&nodes).zip(root(&nodes[1..nodes.len() - 1])).map(|(fine, coarse)| fine - coarse))
    };
    let Some((offset, interpolation_error)) = offset.zip(interpolation_error) else { return Ok(None) };
    let doubt = doubt_of_position(curve, discarded, window.to - centre, centre);
    let doubt = doubt.zip_with(&interpolation_error, |own, other| own.max(other.abs()));
    Ok(Some(Estimate { series: offset + centre, error: None, doubt: Some(doubt) }))
}

/// The doubt of the position `x` of a step, whose window reaches `half_window` to either side.
fn doubt_of_position(curve: &Curve, discarded: Discarded, half_window: f64, x: f64) -> Series {
    // The position of a sharp step is a difference of ln Z, and that of a broad one a value of the density.
    let width = 2.0 * half_window / WINDOW;
    let of_ln_z = discarded.between_phases().zip_with(&(discarded.loss() * DOUBT_OF_DERIVATIVE * width), f64::max);
    let least = rounding(x) * (curve.model.lattice.volume() * width).max(1.0);
    Series::from_fn(of_ln_z.order(), |n| (of_ln_z[n] / curve.line.step_height()).max(least))
}

/// Enough nodes for as many derivatives as there are orders, with two to spare for the error.
fn nodes(curve: &mut Curve, centre: f64, spacing: f64) -> Result<Vec<Node>> {
    let each_side = (curve.model.nmax as i32 / 2 + 2).max(3);
    let mut nodes = Vec::new();
    for offset in (-each_side..=each_side).map(|step| f64::from(step) * spacing) {
        let found = curve.read(&[centre + offset], &[])?.found;
        nodes.extend(curve.line.density().evaluate(&curve.model, &found).map(|value| Node { offset, value }));
    }
    Ok(nodes)
}
