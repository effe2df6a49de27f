//! The singular values of truncations, and the convergence of the sweeps.

use super::Source;
use crate::report::figure::{Curve, Panel, Point, Scale, Style};
use crate::report::stage_name;
use crate::solvers::{Convergence, OrderSpectrum, Spectrum};
use crate::study::{Solved, Subject};

fn empty() -> Panel {
    let mut panel =
        Panel::new(Subject::Spectrum, "i", "σᵢ²/σ₁²", "squared singular values of a fat link, relative to the largest");
    panel.y.scale = Scale::Log10;
    panel
}

/// Values against their places in a list, from `first` on.
fn numbered(first: usize, values: impl IntoIterator<Item = f64>) -> impl Iterator<Item = Point> {
    (first..).zip(values).map(|(place, value)| Point::bare(place as f64, value))
}

const NO_STEPS: &str = "no blocking step: an extent of 2 closes exactly";

/// One spectrum. Each order is cut at its own height, so each has a curve: its kept states, then the dropped.
pub fn step_panel(spectrum: &Spectrum) -> Panel {
    let mut panel = empty();
    panel.title = spectrum.name();
    panel.help = "bold: the states that each order n in β keeps, counted in brackets; thin: dropped";
    if spectrum.is_of_modes() {
        panel.y.label = "|λᵢ/λ₁|".into();
        panel.help = "the eigenvalues of one step along a chain of cells, at μ = 0; bold: kept; thin: dropped";
    } else if !spectrum.is_of_a_step() {
        panel.y.label = "σᵢ²/Σσ²".into();
    }
    for (n, order) in spectrum.orders.iter().enumerate() {
        let kept = numbered(1, order.kept.iter().copied());
        let name = if spectrum.is_of_modes() { "kept".into() } else { format!("n={n}") };
        panel.curves.push(Curve::new(format!("{name} ({})", order.kept.len()), Style::Points, Some(n), kept));
    }
    for (n, order) in spectrum.orders.iter().enumerate() {
        let dropped = numbered(order.kept.len() + 1, order.dropped.iter().copied());
        panel.curves.push(Curve::new("dropped", Style::Dots, Some(n), dropped));
    }
    if spectrum.is_truncated() {
        let shown = |order: &OrderSpectrum| order.kept.len() + order.dropped.len().min(order.kept.len().max(5));
        panel.x.limits = Some([0.0, spectrum.orders.iter().map(shown).max().unwrap_or(0) as f64 + 1.0]);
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
        panel.title = spectrum.name();
        panel.curves.push(Curve::new(solved.case.label(), Style::Dots, Some(i), numbered(1, spectrum.falling())));
    }
    let is_strip = |solved: &Solved| solved.case.task.model.lattice.is_strip();
    panel.note = (!source.results.is_empty() && source.results.iter().all(is_strip)).then(|| NO_STEPS.into());
    panel
}

/// Every step of the first result, or its last stage.
pub fn all_steps(source: &Source) -> Panel {
    let mut panel = empty();
    let Some(solved) = source.results.first() else { return panel };
    if let Some(last) = solved.outcome.spectra.last().filter(|last| !last.is_of_a_step()) {
        return step_panel(last);
    }
    for (i, spectrum) in solved.outcome.spectra.iter().enumerate() {
        let label = if solved.case.task.model.lattice.dimension() == 2 && spectrum.step > 0 {
            format!("k = {}", spectrum.step)
        } else {
            spectrum.name()
        };
        panel.curves.push(Curve::new(
            label,
            Style::Line,
            Some(i),
            numbered(1, spectrum.falling()).take(5 * solved.outcome.bond),
        ));
    }
    panel.marks.extend(
        solved.outcome.is_truncated.then(|| (solved.outcome.bond as f64, format!("D = {}", solved.outcome.bond))),
    );
    let why = if solved.case.task.is_bulk() { "a chain of columns is solved exactly" } else { NO_STEPS };
    panel.note = panel.is_empty().then(|| why.into());
    panel
}

/// How much each stage of the infinite lattice still changed its terms.
pub fn sweeps_panel(stages: &[Convergence]) -> Panel {
    let help = "the change of fₙ from one reading to the next; a stage stops when it is below the truncation error";
    let mut panel = Panel::new(Subject::Sweeps, "sweep", "|δfₙ|", help);
    if stages.iter().any(|stage| stage.is_of_levels) {
        panel.x.label = "level".into();
        panel.help = "what each level adds to fₙ at μ = 0: level 1 is the tree, and level k has boxes k steps across";
    }
    panel.y.scale = Scale::Log10;
    for (i, stage) in stages.iter().enumerate() {
        let readings = stage.readings.iter().filter(|reading| reading.change > 0.0);
        let points = readings.map(|reading| Point::bare(reading.sweep as f64, reading.change));
        panel.curves.push(Curve::new(stage_name(stage), Style::Joined, Some(i), points));
    }
    panel.note = stages.is_empty().then(|| "nothing is swept or summed by levels here".into());
    panel
}
