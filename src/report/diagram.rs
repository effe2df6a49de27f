//! Phase diagrams. On a finite lattice one is put together from the rows of a sweep; in the bulk it is one result.

use itertools::Itertools;

use super::mean_field;
use crate::analysis::{
    Found, Job, LandmarkKind, Order, Peak, Plane, Ridge, SampleId, Span, Station, Sum, Summation, Upright,
};
use crate::observables::{Estimate, Measured};
use crate::series::Series;
use crate::study::{Field, Solved, joined};
use crate::theory::Model;

/// How far the exponent of V in the height of a peak may be from 1 or 0, with its error, to count as that.
const LEEWAY_OF_EXPONENT: f64 = 0.2;

pub struct Diagram<'a> {
    /// What sets it apart from the others of its sweep.
    pub label: String,
    pub upright: Upright,
    /// In γ²μ.
    pub span: Span,
    /// From the bottom up; never empty.
    pub rows: Vec<Solved<'a>>,
    /// That of its only result, in the bulk.
    pub plane: Option<&'a Plane>,
}

pub struct LinePoint<'a> {
    /// The row that it lies in, or the nearest.
    pub row: Solved<'a>,
    /// γ²μ
    pub mu: Estimate,
    /// T or m.
    pub upright: Estimate,
    /// Of χ_m.
    pub height: Option<Measured>,
    pub found: Found,
    pub order: Order,
}

/// Where a point of the line lies at one β.
pub struct Position {
    pub mu: Sum,
    pub upright: Sum,
}

impl LinePoint<'_> {
    /// It moves in the direction along which it was found.
    pub fn at(&self, beta: f64) -> Position {
        let moved = |coordinate| Summation { model: &self.row.case.task.model, beta }.of(coordinate);
        match self.found {
            Found::AlongTemperature => Position { mu: Sum::whole(self.mu.at(0.0)), upright: moved(self.upright) },
            Found::AlongRay => Position { mu: moved(self.mu), upright: moved(self.upright) },
            Found::AlongMu | Found::Jump => Position { mu: moved(self.mu), upright: Sum::whole(self.upright.at(0.0)) },
        }
    }
}

impl<'a> Diagram<'a> {
    /// The first swept field is upright, and each combination of the others has a diagram.
    pub fn all(results: &[Solved<'a>]) -> Vec<Self> {
        let mut diagrams: Vec<Self> = Vec::new();
        for &row in results {
            if let Some(plane) = row.outcome.plane.as_deref() {
                let span = Span { from: plane.mus[0], to: plane.mus[plane.mus.len() - 1], points: plane.mus.len() };
                let label = row.case.whole_label();
                diagrams.push(Self { label, upright: plane.upright, span, rows: vec![row], plane: Some(plane) });
            }
            let Job::Diagram(span) = row.case.task.job else { continue };
            let label = joined(&[row.case.part_name(), &row.case.curve_label()]);
            let is_mass = row.case.settings.first().is_some_and(|setting| setting.field == Field::Mass);
            let upright = if is_mass { Upright::Mass } else { Upright::Temperature };
            match diagrams.iter_mut().find(|own| own.label == label && own.upright == upright && own.span == span) {
                Some(diagram) => diagram.rows.push(row),
                None => diagrams.push(Self { label, upright, span, rows: vec![row], plane: None }),
            }
        }
        for Self { rows, upright, .. } in &mut diagrams {
            rows.sort_by(|&x, &y| upright.of(&x.case.task.model).total_cmp(&upright.of(&y.case.task.model)));
        }
        diagrams
    }

    /// Such as `γ²μ`.
    pub fn variable(&self) -> String {
        let is_heated = self.plane.is_some() && self.upright == Upright::Temperature;
        let is_isotropic = !is_heated && self.rows.iter().all(|row| row.case.task.model.is_isotropic());
        format!("{}{}", if is_isotropic { "" } else { "γ²" }, self.rows[0].case.task.line().symbol())
    }

    pub fn upright_label(&self) -> &'static str {
        match self.upright {
            Upright::Temperature if self.variable().contains('γ') => "T = γ²/Lt (mean field)",
            other => other.symbol(),
        }
    }

    /// The T or m of a row.
    pub fn height_of(&self, row: Solved) -> f64 {
        self.upright.of(&row.case.task.model)
    }

    /// Only the bulk has any. They move in both directions.
    pub fn landmarks(&self) -> Vec<(LandmarkKind, LinePoint<'a>)> {
        let landmarks = self.plane.into_iter().flat_map(|plane| &plane.landmarks);
        let points = landmarks.map(|landmark| {
            let (mu, upright) = (landmark.position.mu, landmark.position.upright);
            let (found, order) = match (landmark.kind, self.plane.and_then(|plane| plane.line.last())) {
                (LandmarkKind::Axis, Some(last)) => (last.found, last.order),
                _ => (Found::AlongRay, Order::Second),
            };
            (landmark.kind, LinePoint { row: self.rows[0], mu, upright, height: None, found, order })
        });
        points.collect()
    }

    /// From the bottom up, and then toward μ = 0. Other volumes among `results` tell the order.
    pub fn line(&self, results: &[Solved]) -> Vec<LinePoint<'a>> {
        if let Some(plane) = self.plane {
            let points = plane.line.iter().map(|point| LinePoint {
                row: self.rows[0],
                mu: point.position.mu,
                upright: point.position.upright,
                height: point.height,
                found: point.found,
                order: point.order,
            });
            return points.collect();
        }
        let in_a_row = |&row: &Solved<'a>| {
            let Ridge { position, height } = row.outcome.ridge?;
            Some(LinePoint {
                row,
                mu: mean_field::scaled_series(position, &row.case.task.model),
                upright: fixed(self.height_of(row)),
                height,
                found: if height.is_some() { Found::AlongMu } else { Found::Jump },
                order: order(row, results),
            })
        };
        // Once the line has met the axis, a faint peak in a hotter row is not part of it.
        let is_thermal = self.upright == Upright::Temperature;
        let on_the_axis = self.in_a_column(0, self.span.from).filter(|_| is_thermal && self.span.from == 0.0);
        let top = on_the_axis.map_or(f64::INFINITY, |point| self.height_of(point.row));
        let rows = self.rows.iter().take_while(|&&row| row.outcome.ridge.is_some() || self.height_of(row) < top);
        let mut line = rows.filter_map(in_a_row).collect_vec();
        if is_thermal {
            let reached = line.iter().map(|point| point.mu.series[0]).fold(f64::INFINITY, f64::min);
            let hottest = line.last().map_or(0.0, |point| point.upright.series[0]);
            let columns = self.span.values().into_iter().enumerate().filter(|&(_, mu)| mu < reached).rev();
            // On a broad crossover the peaks along T lie inside those along μ, and only that on the axis is kept.
            let carries_on = |point: &LinePoint| point.upright.series[0] >= hottest || point.mu.series[0] == 0.0;
            line.extend(columns.filter_map(|(column, mu)| self.in_a_column(column, mu)).filter(carries_on));
        }
        line
    }

    /// Where the line is flat, no row crosses it, but the columns of the grid do.
    fn in_a_column(&self, column: usize, mu: f64) -> Option<LinePoint<'a>> {
        let station = |&row: &Solved| {
            let sample = row.outcome.samples.iter().find(|sample| sample.id == SampleId(column))?;
            Some(Station { x: self.height_of(row), value: sample.estimate(Ridge::QUANTITY)? })
        };
        let Peak { position, height } = Peak::find_by_ratios(&self.rows.iter().filter_map(station).collect_vec())?;
        let row = self.nearest_row(position.series[0]);
        let order = order_in_any_case(&row.case.task.model).unwrap_or(Order::Unresolved);
        Some(LinePoint {
            row,
            mu: fixed(mu),
            upright: position,
            height: Some(height),
            found: Found::AlongTemperature,
            order,
        })
    }

    pub fn nearest_row(&self, upright: f64) -> Solved<'a> {
        let distance = |row: Solved| (self.height_of(row) - upright).abs();
        self.rows.iter().copied().min_by(|&x, &y| distance(x).total_cmp(&distance(y))).expect("a diagram has a row")
    }
}

fn fixed(value: f64) -> Estimate {
    Estimate { series: Series::constant(0, value), error: None, doubt: None }
}

/// One space dimension has no transition at T > 0.
pub fn order_in_any_case(model: &Model) -> Option<Order> {
    (model.lattice.dimension() == 2).then_some(Order::Crossover)
}

/// From the heights of the peak on the two largest lattices at the same couplings.
fn order(row: Solved, results: &[Solved]) -> Order {
    let model = &row.case.task.model;
    let is_same_but_for_space = |other: &&Solved| {
        let own = &other.case.task.model;
        let same_shape = own.lattice.time_extent() == model.lattice.time_extent()
            && own.lattice.dimension() == model.lattice.dimension();
        same_shape && Model { lattice: model.lattice.clone(), ..own.clone() } == *model
    };
    let volume = |solved: &Solved| solved.case.task.model.lattice.volume();
    let by_volume = results.iter().filter(is_same_but_for_space).sorted_by(|x, y| volume(y).total_cmp(&volume(x)));
    let from_scaling = || {
        let [large, small] = by_volume.dedup_by(|x, y| volume(x) == volume(y)).next_array()?;
        // A cold run keeps little more than two phases, and its peak grows like V whatever the truth.
        let height = |solved: &Solved| solved.outcome.ridge?.height.filter(|_| solved.outcome.table.is_none());
        let [high, low] = [height(large)?, height(small)?];
        let ln_volumes = (volume(large) / volume(small)).ln();
        let exponent = (high.value / low.value).ln() / ln_volumes;
        let error = (high.error? / high.value + low.error? / low.value) / ln_volumes;
        let is_near = |&(ideal, _): &(f64, Order)| (exponent - ideal).abs() + error <= LEEWAY_OF_EXPONENT;
        [(1.0, Order::First), (0.0, Order::Crossover)].into_iter().find(is_near).map(|(_, order)| order)
    };
    order_in_any_case(model).or_else(from_scaling).unwrap_or(Order::Unresolved)
}
