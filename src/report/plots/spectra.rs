//! The singular values of blocking steps.

use super::Source;
use crate::engine::Spectrum;
use crate::report::figure::{Curve, Panel, Point, Scale, Style};
use crate::study::Subject;

fn empty() -> Panel {
    let mut panel = Panel::new(
        Subject::Spectrum,
        "i",
        "σᵢ²/σ₁²",
        "squared singular values of a fat link; those beyond the cut are dropped",
    );
    panel.y.scale = Scale::Log10;
    panel
}

fn name(spectrum: &Spectrum) -> String {
    match spectrum.step {
        0 => format!("initial {} links", spectrum.link),
        step => format!("step {step} along {}, {} links", spectrum.direction, spectrum.link),
    }
}

fn points(spectrum: &Spectrum, keep: impl Fn(usize, bool) -> bool) -> impl Iterator<Item = Point> {
    let states = spectrum.falling().into_iter().zip(1..).filter(move |(state, _)| keep(state.order, state.is_kept));
    states.map(|(state, i)| Point::bare(f64::from(i), state.value))
}

const NO_STEPS: &str = "no blocking step: an extent of 2 closes exactly";

/// One spectrum by order, with the cut.
pub fn step_panel(spectrum: Option<&Spectrum>) -> Panel {
    let mut panel = empty();
    let Some(spectrum) = spectrum else { return Panel { note: Some(NO_STEPS.into()), ..panel } };
    panel.title = name(spectrum);
    // Ranking within each order makes the kept states no plain top of the list, so they are marked.
    panel.curves.push(Curve::new("dropped", Style::Dots, None, points(spectrum, |_, is_kept| !is_kept)));
    for n in (0..spectrum.orders.len()).rev() {
        panel.curves.push(Curve::new(
            format!("n={n}"),
            Style::Points,
            Some(n),
            points(spectrum, |order, is_kept| order == n && is_kept),
        ));
    }
    let kept = spectrum.states_kept();
    if spectrum.is_truncated() {
        let last = points(spectrum, |_, is_kept| is_kept).last().map_or(0.0, |point| point.x);
        panel.marks.push((kept as f64 + 0.5, format!("cut {kept}")));
        panel.x.limits = Some([0.0, (3.0 * kept as f64).max(1.1 * last).min(spectrum.falling().len() as f64) + 1.0]);
    } else {
        panel.note = Some("nothing is truncated".into());
    }
    panel
}

/// The spectrum at one position in the list of steps, for every result.
pub fn overlay(source: &Source, position: usize) -> Panel {
    let mut panel = empty();
    for (i, solved) in source.results.iter().enumerate() {
        let Some(spectrum) = solved.outcome.spectra.get(position) else { continue };
        panel.title = name(spectrum);
        panel.curves.push(Curve::new(solved.case.label(), Style::Dots, Some(i), points(spectrum, |_, _| true)));
    }
    panel.note = (panel.is_empty() && !source.results.is_empty()).then(|| NO_STEPS.into());
    panel
}

/// Every step of the first result.
pub fn all_steps(source: &Source) -> Panel {
    let mut panel = empty();
    let Some(solved) = source.results.first() else { return panel };
    for (i, spectrum) in solved.outcome.spectra.iter().enumerate() {
        let label = if solved.case.task.model.lattice.dimension() == 2 && spectrum.step > 0 {
            format!("k = {}", spectrum.step)
        } else {
            name(spectrum)
        };
        panel.curves.push(Curve::new(
            label,
            Style::Line,
            Some(i),
            points(spectrum, |_, _| true).take(5 * solved.outcome.bond),
        ));
    }
    panel.marks.extend(
        solved.outcome.is_truncated.then(|| (solved.outcome.bond as f64, format!("D = {}", solved.outcome.bond))),
    );
    panel.note = panel.is_empty().then(|| NO_STEPS.into());
    panel
}
