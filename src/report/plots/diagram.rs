//! The transition line of a finite lattice over a colour map.

use itertools::{Itertools, chain, iproduct};

use super::{Source, plane};
use crate::analysis::{Found, Span};
use crate::observables::{Measured, Observable, Quantity};
use crate::report::diagram::{Diagram, LinePoint};
use crate::report::figure::{Curve, Heat, Panel, Point, Style, extent};
use crate::report::notation::term_symbol;
use crate::study::{Subject, joined, number_text};
use crate::theory::Flavour;

const COLUMNS: usize = 61;
const ROWS: usize = 41;
/// The positions in the palette that stand out from the colour map.
const COLOURS: [usize; 4] = [1, 3, 4, 5];

/// One for each diagram and each observable that can colour it.
pub fn panels(source: &Source) -> Vec<Panel> {
    let of_first_flavour = |observable| Quantity::of_flavour(observable, Flavour::FIRST);
    let quantity = |&observable: &Observable| match observable {
        Observable::Rho => Some(source.density()),
        Observable::Sigma | Observable::ChiM | Observable::ChiMu => Some(of_first_flavour(observable)),
        _ => None,
    };
    let mut quantities = source.study.observables.iter().filter_map(quantity).collect_vec();
    if quantities.is_empty() {
        quantities.push(of_first_flavour(Observable::Sigma));
    }
    let diagrams = Diagram::all(source.results);
    if diagrams.is_empty() {
        return vec![Panel::new(Subject::Map, "γ²μ", "the phases", "The phase diagram has no result yet")];
    }
    let finite = diagrams.iter().filter(|diagram| diagram.plane.is_none());
    let mut panels = iproduct!(finite, quantities).map(|(diagram, own)| panel(source, diagram, own)).collect_vec();
    panels.extend(plane::panels(source, &diagrams));
    panels
}

fn panel(source: &Source, diagram: &Diagram, quantity: Quantity) -> Panel {
    let planned = source.study.sweep.first().map_or(0, |upright| upright.values.len());
    let missing = planned.saturating_sub(diagram.rows.len());
    let help = "The line is the ridge of χ_m; each colour is that of the nearest computed point, at β = 0";
    let heat = heat(diagram, quantity, term_symbol(quantity, source.model().flavours(), 0));
    let line = diagram.line(source.results);
    let betas =
        chain([0.0], source.study.betas.iter().copied().filter(|&beta| beta > 0.0 && source.orders().count() > 1));
    let curves = betas
        .zip(COLOURS.into_iter().cycle())
        .flat_map(|(beta, colour)| line.chunk_by(is_continued).flat_map(move |stretch| curves(stretch, beta, colour)))
        .collect();
    Panel {
        title: joined(&[&heat.label, &diagram.label]),
        heat: Some(heat),
        curves,
        note: (missing > 0).then(|| format!("{missing} of {planned} rows are still to come")),
        ..Panel::new(Subject::Map, &diagram.variable(), diagram.upright_label(), help)
    }
}

/// On a broad crossover the peaks along μ and along T lie on different curves, which are then not joined.
fn is_continued(point: &LinePoint, next: &LinePoint) -> bool {
    let [before, after] = [point, next].map(|own| own.found == Found::AlongTemperature);
    before == after || next.upright.series[0] >= point.upright.series[0]
}

fn heat(diagram: &Diagram, quantity: Quantity, label: String) -> Heat {
    let [from, to] = extent(diagram.rows.iter().map(|&row| diagram.height_of(row)), 0.0);
    let (xs, ys) = (Span { points: COLUMNS, ..diagram.span }.values(), Span { from, to, points: ROWS }.values());
    let cell = |(&y, &x): (&f64, &f64)| {
        let row = diagram.nearest_row(y);
        let nearest = row.outcome.nearest_sample(x / row.case.task.model.spacing_ratio());
        nearest.and_then(|sample| sample.term(quantity, 0)).unwrap_or(Measured::new(f64::NAN, None))
    };
    Heat { label, cells: iproduct!(&ys, &xs).map(cell).collect(), xs, ys, least_range: None, is_smooth: false }
}

/// The line, and a level bar for each point's error in μ. Without errors the bars are the doubts.
fn curves(line: &[LinePoint], beta: f64, colour: usize) -> Vec<Curve> {
    let places = line.iter().map(|point| point.at(beta)).map(|at| [at.mu.total(), at.upright.total()]).collect_vec();
    let points = places.iter().map(|[x, y]| Point::new(x.value, Measured { error: y.uncertainty(), ..*y }));
    let bars = places.iter().filter_map(|[x, y]| {
        let error = x.uncertainty()?;
        Some(Curve::new(
            "",
            Style::Line,
            Some(colour),
            [-error, error].map(|shift| Point::bare(x.value + shift, y.value)),
        ))
    });
    chain([Curve::new(format!("β = {}", number_text(beta)), Style::Joined, Some(colour), points)], bars).collect()
}
