//! The phase diagram of the bulk, with the potential and the cut at its cursor.

use itertools::{Itertools, chain};

use super::views::{notes, numbers};
use super::{Picture, Selection, TextBlock};
use crate::analysis::{Atlas, LandmarkKind, LocalPhase, Place, Plane, Span, Task};
use crate::explorer::parameters::Nudge;
use crate::explorer::trust::{Trust, line_error};
use crate::observables::Observable;
use crate::report::diagram::Diagram;
use crate::report::figure::{self, Bonds, Curve, Figure, Panel, Point, Style};
use crate::report::notation::{measured, significant};
use crate::report::plots::Source;
use crate::report::table::diagram::landmark_lines;
use crate::study::{Case, Plot, Solved, Study, Subject, number_text};

/// What the key for the order goes through.
pub const MAPS: [Observable; 3] = [Observable::Sigma, Observable::Rho, Observable::Polyakov];
/// The cut reaches this share of the plane's width to each side of the cursor.
const REACH_OF_THE_CUT: f64 = 0.1;
/// The least height of the potential that is shown. Its barriers are often lower.
const LEAST_DEPTH: f64 = 0.002;

/// Which way the cursor is moved.
#[derive(Clone, Copy)]
pub enum Direction {
    Across,
    Up,
}

/// `wanted` as far as it lies in the plane. Without it, a place on the line, where there is most to see.
pub fn cursor(plane: &Plane, wanted: Option<Place>) -> Place {
    let within = |value: f64, grid: &[f64]| value.clamp(grid[0], grid[grid.len() - 1]);
    let on_the_line = || plane.line.first().map(|point| point.position.at(0.0));
    let Place { mu, upright } = wanted.or_else(on_the_line).unwrap_or_default();
    Place { mu: within(mu, &plane.mus), upright: within(upright, &plane.uprights) }
}

/// Across, the steps are shorter near the line, so that the wells can be seen to tilt.
pub fn moved(plane: &Plane, from: Place, direction: Direction, nudge: Nudge) -> Place {
    const STEPS: f64 = 40.0;
    let step = |grid: &[f64]| (grid[grid.len() - 1] - grid[0]) / STEPS;
    let to = match direction {
        Direction::Up => Place { upright: from.upright + nudge.sign() * step(&plane.uprights), ..from },
        Direction::Across => {
            let places = plane.line.iter().map(|point| point.position.at(0.0));
            let around =
                places.tuple_windows().find(|(low, high)| (low.upright..=high.upright).contains(&from.upright));
            let line =
                around.map(|(low, high)| low.toward(high, (from.upright - low.upright) / (high.upright - low.upright)));
            let distance = line.map_or(f64::INFINITY, |line| (line.mu - from.mu).abs());
            let longest = step(&plane.mus);
            Place { mu: from.mu + nudge.sign() * (distance / 2.0).max(longest / 10.0).min(longest), ..from }
        }
    };
    cursor(plane, Some(to))
}

pub fn picture(selection: Selection) -> Picture {
    let shown = selection.results.plane();
    let Some(((task, outcome), plane)) = shown.zip(shown.and_then(|(_, outcome)| outcome.plane.as_deref())) else {
        let waiting = Panel::new(Subject::Map, "γ²μ", "the phases", "The phase diagram is being computed");
        return Picture { figure: Figure { panels: vec![waiting], ..Figure::default() }, ..Picture::default() };
    };
    let case = Case::alone(task.clone());
    let results = [Solved { case: &case, outcome }];
    let map = Some(MAPS[selection.study.scene.order % MAPS.len()]).filter(|&own| task.computes(own)).unwrap_or(MAPS[0]);
    let study = Study { observables: vec![map], ..selection.study.clone() };
    let mut panels = Source { study: &study, results: &results, lookup: &|_| None }.panels(Plot::Diagram);
    let is_rough = plane.atlas.as_ref().is_some_and(|atlas| atlas.grid.is_rough);
    let mut asides = Vec::new();
    for panel in &mut panels {
        panel.title = format!("m = {}", number_text(task.model.mass[0]));
        asides.extend(panel.aside.take());
        panel.note = is_rough.then(|| "rough: the tree".into()).or(panel.note.take());
    }

    let place = cursor(plane, selection.cursor);
    let atlas = plane.atlas.as_deref().filter(|_| !plane.has_only_the_axis());
    let mut blocks = Vec::new();
    if let Some(atlas) = atlas {
        let phases = atlas.phases(&task.model, place);
        let widest = 1.05 * plane.along_the_axis().map(|(_, sigma)| sigma.value).fold(0.1, f64::max);
        let beside = [potential(atlas, place, &phases, widest), cut(atlas, plane, place, widest)];
        panels.extend(beside.map(|panel| Panel { bonds: Bonds::of([outcome]), ..panel }));
        blocks.extend(readings(&phases));
    }
    for diagram in Diagram::all(&results) {
        let lines = landmark_lines(&diagram).into_iter().sorted_by_key(|(kind, _)| *kind == LandmarkKind::Axis);
        blocks.extend(lines.map(|(_, line)| TextBlock::Prose(line)));
    }
    blocks.extend(asides.into_iter().map(|aside| TextBlock::Prose(format!("At order β, {aside}."))));
    let subtitle = Study::of_task(task).summary();
    Picture {
        figure: Figure { panels, subtitle, notes: notes([outcome]), ..Figure::default() },
        numbers: numbers(if atlas.is_some() { title(task, place) } else { "At μ = 0".into() }, blocks),
        trust: Trust::of(outcome),
        line_error: line_error(plane),
        cursor: atlas.map(|_| figure::Place { x: place.mu, y: Some(place.upright) }),
        ..Picture::default()
    }
}

fn title(task: &Task, Place { mu, upright }: Place) -> String {
    let ratio = upright * task.model.lattice.time_extent();
    format!("T = {upright:.3}, γ²μ = {mu:.3}: γ = {}, μ = {:.3}", significant(ratio.sqrt(), 4), mu / ratio)
}

fn readings(phases: &[LocalPhase]) -> Vec<TextBlock> {
    let values = |LocalPhase { f, sigma, rho, .. }: &LocalPhase| {
        let named = [("Σ₀", sigma), ("ρ₀", rho), ("f₀", f)].into_iter();
        named
            .map(|(name, &value)| format!("{name} = {}", measured(value, if value.doubt.is_some() { 4 } else { 2 })))
            .join(", ")
    };
    let Some((stable, others)) = phases.split_first() else {
        return vec![TextBlock::Prose("No phase is trusted here.".into())];
    };
    let metastable = others.first().map(|other| TextBlock::Prose(format!("metastable: {}", values(other))));
    chain([TextBlock::Headline(values(stable))], metastable).collect()
}

/// Upside down, so that the phases are wells.
fn potential(atlas: &Atlas, place: Place, phases: &[LocalPhase], widest: f64) -> Panel {
    let help = "The potential at the cursor, where it is trusted; its wells are the phases, and the deepest is stable";
    let mut panel = Panel::new(Subject::Potential, "Σ", "", help);
    let Some(stable) = phases.first() else { return Panel { note: Some("not trusted here".into()), ..panel } };
    let profile = atlas.profile(place);
    let depth =
        |field: f64| if profile.is_trusted(field) { stable.well.f - profile.derivative(0, field) } else { f64::NAN };
    let point = |field: f64| Point::bare(profile.derivative_of(|height| height.sigma, 0, field), depth(field));
    let wells = phases.iter().map(|phase| phase.well.field);
    let last = wells.clone().fold(0.0, f64::max);
    let between = profile.fields(4).take_while(|&field| field <= last);
    let height = chain(between, wells.clone()).map(depth).fold(LEAST_DEPTH, |most, own| most.max(1.5 * own));
    (panel.x.limits, panel.y.limits) = (Some([0.0, widest]), Some([-0.1 * height, height]));
    panel.curves = vec![
        Curve::new("", Style::Line, Some(0), profile.fields(4).map(point)),
        Curve::new("", Style::Points, Some(1), wells.map(point)),
    ];
    panel
}

fn cut(atlas: &Atlas, plane: &Plane, place: Place, widest: f64) -> Panel {
    /// In the field.
    const LEAST_BREAK: f64 = 0.15;
    let [low, high] = figure::extent(plane.mus.iter().copied(), 0.0);
    let reach = REACH_OF_THE_CUT * (high - low);
    let span = Span { from: (place.mu - reach).max(low), to: (place.mu + reach).min(high), points: 121 };
    let (mut stable, mut metastable, mut last) = (Vec::new(), Vec::new(), f64::NAN);
    for mu in span.values() {
        let wells = atlas.profile(Place { mu, ..place }).wells();
        let field = wells.first().map_or(f64::NAN, |well| well.field);
        stable.extend(((field - last).abs() > LEAST_BREAK).then(|| Point::bare(mu, f64::NAN)));
        stable.push(Point::bare(mu, wells.first().map_or(f64::NAN, |well| well.sigma)));
        metastable.extend(wells.iter().skip(1).map(|well| Point::bare(mu, well.sigma)));
        last = field;
    }
    let help = "The condensate along μ at the T of the cursor; metastable phases are grey";
    let mut panel = Panel::new(Subject::Cut, "γ²μ", "Σ₀", help);
    (panel.x.limits, panel.y.limits) = (Some([span.from, span.to]), Some([-0.04 * widest, widest]));
    panel.curves = vec![Curve::new("", Style::Dots, None, metastable), Curve::new("", Style::Line, Some(0), stable)];
    panel.marks = vec![(place.mu, String::new())];
    panel
}
