//! The phase diagrams of the bulk.

use itertools::{Itertools, chain};

use super::Source;
use crate::analysis::{LandmarkKind, Map, Order, Plane};
use crate::observables::{Observable, Quantity};
use crate::report::diagram::{Diagram, LinePoint};
use crate::report::figure::{Curve, Heat, Panel, Point, Stroke, Style};
use crate::report::mean_field::ONE_BETA;
use crate::report::notation::term_symbol;
use crate::study::{Subject, joined, number_text};
use crate::theory::Flavour;

const HELP: &str =
    "Solid is first order, dashed second, dotted a crossover; the bands are errors, and the map is at β = 0";
/// The positions in the palette that stand out from a map, for lines and for the region of two phases.
const COLOURS: [usize; 4] = [1, 5, 4, 2];
const OF_TWO_PHASES: usize = 3;
const SIGMA: Quantity = Quantity::sigma(Flavour::FIRST);

/// One diagram has a panel for each of its maps. Several share one, without a map.
pub fn panels(source: &Source, diagrams: &[Diagram]) -> Vec<Panel> {
    let planes = diagrams.iter().filter_map(|diagram| Some((diagram, diagram.plane?)));
    let (axes, planes): (Vec<_>, Vec<_>) = planes.partition(|(_, plane)| plane.has_only_the_axis());
    let betas = source.study.betas.iter().copied().filter(|&beta| beta > 0.0 && source.orders().count() > 1);
    let betas = chain([0.0], betas).collect_vec();
    let mut panels = match planes[..] {
        [] => Vec::new(),
        [(diagram, plane)] => {
            let is_asked = |map: &&Map| source.study.observables.contains(&map.quantity.observable);
            let maps = plane.maps.iter().max_set_by_key(is_asked);
            maps.into_iter().map(|map| over_a_map(diagram, plane, map, &betas)).collect()
        }
        [(first, _), ..] => vec![together(first, &planes, &betas)],
    };
    panels.extend((!axes.is_empty()).then(|| along_the_axis(&axes)));
    panels
}

fn empty_panel(diagram: &Diagram, betas: &[f64]) -> Panel {
    let aside = (betas.len() > 1).then(|| ONE_BETA.into());
    Panel { aside, ..Panel::new(Subject::Map, &diagram.variable(), diagram.upright_label(), HELP) }
}

fn name_of_beta(beta: f64) -> String {
    if beta > 0.0 { format!("β = {}", number_text(beta)) } else { String::new() }
}

fn over_a_map(diagram: &Diagram, plane: &Plane, map: &Map, betas: &[f64]) -> Panel {
    let heat = Heat {
        label: term_symbol(map.quantity, 1, 0),
        xs: plane.mus.clone(),
        ys: plane.uprights.clone(),
        cells: map.cells().collect(),
        least_range: (map.quantity.observable != Observable::Polyakov).then_some([0.0; 2]),
        is_smooth: true,
    };
    let colours = chain([None], COLOURS.into_iter().cycle().map(Some));
    let lines = betas.iter().zip(colours).map(|(&beta, colour)| line(diagram, beta, colour, &name_of_beta(beta)));
    let holes = heat.cells.iter().any(|cell| cell.value.is_nan());
    Panel {
        title: joined(&[&heat.label, &diagram.label]),
        heat: Some(heat),
        curves: chain([two_phases(plane)], lines.collect_vec().into_iter().rev().flatten()).collect(),
        note: holes.then(|| "blank where no phase is trusted".into()),
        ..empty_panel(diagram, betas)
    }
}

fn together(first: &Diagram, planes: &[(&Diagram, &Plane)], betas: &[f64]) -> Panel {
    let mut panel = empty_panel(first, betas);
    for (colour, ((diagram, _), &beta)) in planes.iter().cartesian_product(betas).enumerate() {
        panel.curves.extend(line(diagram, beta, Some(colour), &joined(&[&diagram.label, &name_of_beta(beta)])));
    }
    let widest = panel.curves.iter().flat_map(|curve| &curve.points).map(|point| point.x).fold(0.1, f64::max);
    panel.x.limits = Some([0.0, 1.08 * widest]);
    panel.aside = Some(joined(&["solid: first order, dashed: second, dotted: crossover", &panel.remark()]));
    panel
}

/// Σ against T, with each transition marked.
fn along_the_axis(planes: &[(&Diagram, &Plane)]) -> Panel {
    let help = "The condensate at μ = 0 and β = 0; the mark is the transition, or the peak of χ_m";
    let subject = Subject::Term { quantity: SIGMA, order: 0 };
    let mut panel = Panel::new(subject, planes[0].0.upright_label(), term_symbol(SIGMA, 1, 0), help);
    for (colour, (diagram, plane)) in planes.iter().enumerate() {
        let points = plane.along_the_axis().map(|(temperature, sigma)| Point::new(temperature, sigma));
        let mut points = points.map(|point| Point { error: point.doubt, ..point }).collect_vec();
        for point in plane.line.iter() {
            let at = point.position.at(0.0).upright;
            points.extend((point.order == Order::Second).then(|| Point { error: Some(0.0), ..Point::bare(at, 0.0) }));
            panel.marks.push((at, if planes.len() == 1 { "Tc".into() } else { String::new() }));
        }
        points.sort_by(|p, q| p.x.total_cmp(&q.x));
        panel.curves.push(Curve::new(&diagram.label, Style::Line, Some(colour), points));
    }
    let highest = panel.curves.iter().flat_map(|curve| &curve.points).map(|point| point.y).fold(0.1, f64::max);
    panel.y.limits = Some([-0.04 * highest, 1.06 * highest]);
    panel
}

fn two_phases(plane: &Plane) -> Curve {
    let edge = |side: usize| plane.coexistence.iter().map(move |own| Point::bare(own.mu[side], own.upright));
    Curve::new("two phases", Style::Area, Some(OF_TWO_PHASES), edge(0).chain(edge(1).rev()))
}

/// The band, the stretches of each order, and the point between them. Without a `name`, the legend explains them.
fn line(diagram: &Diagram, beta: f64, colour: Option<usize>, name: &str) -> Vec<Curve> {
    let place = |point: &LinePoint, errors: f64| {
        let at = point.at(beta);
        let [x, y] =
            [at.mu, at.upright].map(|sum| sum.total().value + errors * sum.total().uncertainty().unwrap_or(0.0));
        Point::bare(x, y)
    };
    let points = diagram.line(&[]);
    let edge = |errors: f64| points.iter().map(move |point| place(point, errors));
    let mut curves = vec![Curve::new("", Style::Area, colour, edge(-1.0).chain(edge(1.0).rev()))];

    let mut path = points.iter().map(|point| (point.order, place(point, 0.0))).collect_vec();
    let landmark = diagram.landmarks().into_iter().find(|(kind, _)| *kind != LandmarkKind::Axis);
    if let Some(((_, landmark), &(smooth, _))) = landmark.as_ref().zip(path.last()) {
        // It moves along the line as well as with it.
        let height = place(landmark, 0.0).y;
        let above = path.partition_point(|(_, point)| point.y < height);
        if let (Some((_, low)), Some((_, high))) = (path[..above].last(), path.get(above)) {
            let x = low.x + (high.x - low.x) * (height - low.y) / (high.y - low.y);
            path.insert(above, (smooth, Point::bare(x, height)));
        }
        for (position, (order, _)) in path.iter_mut().enumerate() {
            *order = if position < above { Order::First } else { smooth };
        }
    }
    let mut start = 0;
    for stretch in path.chunk_by(|one, other| one.0 == other.0) {
        let (words, stroke) = match stretch[0].0 {
            Order::First => ("first order", Stroke::Solid),
            Order::Second => ("second order", Stroke::Dashed),
            Order::Crossover | Order::Unresolved => ("crossover", Stroke::Dotted),
        };
        let with_the_next = path[start..].iter().take(stretch.len() + 1).map(|&(_, point)| point);
        curves.push(Curve::new(if name.is_empty() { words } else { name }, Style::Bold(stroke), colour, with_the_next));
        start += stretch.len();
    }
    let marked = |(kind, point): (LandmarkKind, LinePoint)| {
        Curve::new(if name.is_empty() { kind.words() } else { "" }, Style::Landmark, colour, [place(&point, 0.0)])
    };
    curves.extend(landmark.map(marked));
    curves
}
