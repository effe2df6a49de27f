//! Phase diagrams as plain text.

use itertools::{Itertools, chain};

use super::{Table, aligned};
use crate::analysis::{Found, LandmarkKind, Plane};
use crate::observables::{Estimate, Measured};
use crate::report::diagram::{Diagram, LinePoint, Position, order_in_any_case};
use crate::report::mean_field::{CONVENTION, ONE_BETA};
use crate::report::notation::{height, measured, polynomial};
use crate::report::words::omitted_orders;
use crate::study::{Solved, Study, joined, number_text};

const DIGITS: usize = 5;

/// The lines of all diagrams, as text.
pub fn lines(study: &Study, results: &[Solved]) -> Vec<String> {
    let diagrams = Diagram::all(results);
    let mut lines = diagrams.iter().flat_map(|diagram| text(study, diagram, results)).collect_vec();
    lines.extend(study.betas.iter().any(|&beta| beta > 0.0).then(|| omitted_orders(study.model.nmax).into()));
    if diagrams.iter().any(|diagram| diagram.variable().contains('γ')) {
        lines.push(format!("T = γ²/Lt and γ²μ are in the {CONVENTION}."));
    }
    if diagrams.iter().any(|diagram| diagram.plane.is_some()) {
        lines.push(
            "A crossover is the peak of χ_m. Errors come from the tail of the levels and from fewer modes.".into(),
        );
        lines.extend((study.model.nmax > 0).then(|| format!("At order β, {ONE_BETA}.")));
    }
    if diagrams.iter().any(|diagram| diagram.plane.is_none()) {
        lines.push("The line is the ridge of χ_m. At a jump no point lies on the peak, and the free energies of the two sides meet.".into());
        lines.push(match order_in_any_case(&study.model) {
            Some(_) => "One space dimension has no transition at T > 0.".into(),
            None => "An order is named only where two volumes show it: add --over lattice=… and --errors.".into(),
        });
    }
    lines
}

/// Without the orders that vanish because the point does not move that way.
fn coordinate(estimate: Estimate) -> String {
    let is_fixed = estimate.series.iter().skip(1).all(|&term| term == 0.0);
    match estimate.uncertainty() {
        Some(size) if is_fixed && size[0] == 0.0 => measured(Measured::new(estimate.series[0], None), DIGITS),
        _ => polynomial(estimate.terms(), DIGITS),
    }
}

/// Such as `tricritical point: T = 0.64(3) − 0.28(3) β, γ²μ = …`.
pub fn landmark_lines(diagram: &Diagram) -> Vec<(LandmarkKind, String)> {
    let line = |(kind, point): (LandmarkKind, LinePoint)| {
        let upright = format!("{}: {} = {}", kind.words(), diagram.upright.symbol(), coordinate(point.upright));
        let mu = (kind != LandmarkKind::Axis).then(|| format!(", {} = {}", diagram.variable(), coordinate(point.mu)));
        (kind, upright + &mu.unwrap_or_default())
    };
    diagram.landmarks().into_iter().map(line).collect()
}

/// Those of all diagrams, if they have any.
pub fn landmarks(results: &[Solved]) -> Option<Table> {
    let diagrams = Diagram::all(results);
    let first = diagrams.iter().find(|diagram| !diagram.landmarks().is_empty())?;
    let mut rows = vec![vec![String::new(), first.upright.symbol().into(), first.variable()]];
    for diagram in &diagrams {
        for (kind, point) in diagram.landmarks() {
            rows.push(vec![joined(&[&diagram.label, kind.words()]), coordinate(point.upright), coordinate(point.mu)]);
        }
    }
    Some(Table { rows, keys: 1 })
}

fn along_the_axis(plane: &Plane) -> Vec<Vec<String>> {
    let row = |(temperature, sigma): (f64, Measured)| vec![format!("{temperature:.4}"), measured(sigma, DIGITS)];
    chain([vec!["T".into(), "Σ₀".into()]], plane.along_the_axis().step_by(2).map(row)).collect()
}

/// A row for each point of the line.
pub fn table(study: &Study, diagram: &Diagram, results: &[Solved]) -> Table {
    let [upright, variable] = [diagram.upright.symbol().into(), diagram.variable()];
    let at_betas = study.betas.iter().map(|&beta| format!("at β = {}", number_text(beta)));
    let has_rows = diagram.plane.is_none();
    let header = chain!(
        has_rows.then(String::new),
        [upright, variable],
        at_betas,
        ["χ_m,₀", "found as", "order"].map(String::from)
    );
    let line = diagram.line(results);
    let row = |point: &LinePoint| {
        let is_in_a_row = point.found != Found::AlongTemperature;
        let swept = point.row.case.settings.first().filter(|_| is_in_a_row).map(ToString::to_string);
        let moved = |Position { mu, upright }| {
            let [mu, upright] = [mu, upright].map(|sum| measured(sum.total(), DIGITS));
            match point.found {
                Found::AlongMu | Found::Jump => mu,
                Found::AlongTemperature => upright,
                Found::AlongRay => format!("{upright}, {mu}"),
            }
        };
        let height = point.height.map_or("–".into(), |own| height(own, 4));
        chain!(
            has_rows.then(|| swept.unwrap_or_default()),
            [point.upright, point.mu].map(coordinate),
            study.betas.iter().map(|&beta| moved(point.at(beta))),
            [height, point.found.to_string(), point.order.to_string()]
        )
        .collect_vec()
    };
    Table { rows: chain([header.collect()], line.iter().map(row)).collect(), keys: 1 + usize::from(has_rows) }
}

fn text(study: &Study, diagram: &Diagram, results: &[Solved]) -> Vec<String> {
    let label = Some(diagram.label.clone()).filter(|label| !label.is_empty());
    let rows = table(study, diagram, results).rows;
    if let Some(plane) = diagram.plane {
        let rows = if plane.has_only_the_axis() { along_the_axis(plane) } else { rows };
        let landmarks = landmark_lines(diagram).into_iter().map(|(_, line)| line);
        return chain!(label, aligned(&rows), [String::new()], landmarks, [String::new()]).collect();
    }
    let mut bare = diagram
        .rows
        .iter()
        .filter(|row| row.outcome.ridge.is_none())
        .map(|&row| measured(Measured::new(diagram.height_of(row), None), 4))
        .peekable();
    let bare = bare
        .peek()
        .is_some()
        .then(|| format!("No peak inside the range of μ at {} = {}.", diagram.upright.symbol(), bare.join(", ")));
    chain!(label, aligned(&rows), bare, [String::new()]).collect()
}
