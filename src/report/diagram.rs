//! Phase diagrams, put together from the rows that a sweep has computed.

use itertools::{Itertools, chain};

use super::mean_field::{self, CONVENTION};
use super::notation::{height, measured, polynomial};
use super::table::{Table, aligned};
use super::words::omitted_orders;
use crate::analysis::{Job, Peak, Ridge, SampleId, Span, Station, Sum, Summation};
use crate::observables::{Estimate, Measured};
use crate::series::Series;
use crate::study::{Field, Solved, Study, joined, number_text};
use crate::theory::Model;

/// How far the exponent of V in the height of a peak may be from 1 or 0, with its error, to count as that.
const LEEWAY_OF_EXPONENT: f64 = 0.2;

#[derive(Clone, Copy, PartialEq)]
pub enum Upright {
    Temperature,
    Mass,
}

pub struct Diagram<'a> {
    /// What sets it apart from the others of its sweep.
    pub label: String,
    pub upright: Upright,
    /// In γ²μ.
    pub span: Span,
    /// From the bottom up; never empty.
    pub rows: Vec<Solved<'a>>,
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
            Found::AlongMu | Found::Jump => Position { mu: moved(self.mu), upright: Sum::whole(self.upright.at(0.0)) },
        }
    }
}

#[derive(Clone, Copy, PartialEq, strum::Display)]
pub enum Found {
    #[strum(serialize = "peak in mu")]
    AlongMu,
    #[strum(serialize = "jump in mu")]
    Jump,
    #[strum(serialize = "peak in T")]
    AlongTemperature,
}

#[derive(Clone, Copy, PartialEq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Order {
    First,
    Crossover,
    Unresolved,
}

impl Upright {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Temperature => "T",
            Self::Mass => "m",
        }
    }

    pub fn of(self, row: Solved) -> f64 {
        match self {
            Self::Temperature => row.case.task.model.temperature(),
            Self::Mass => row.case.task.model.mass[0],
        }
    }
}

impl<'a> Diagram<'a> {
    /// The first swept field is upright, and each combination of the others has a diagram.
    pub fn all(results: &[Solved<'a>]) -> Vec<Self> {
        let mut diagrams: Vec<Self> = Vec::new();
        for &row in results {
            let Job::Diagram(span) = row.case.task.job else { continue };
            let label = joined(&[row.case.part_name(), &row.case.curve_label()]);
            let is_mass = row.case.settings.first().is_some_and(|setting| setting.field == Field::Mass);
            let upright = if is_mass { Upright::Mass } else { Upright::Temperature };
            match diagrams.iter_mut().find(|own| own.label == label && own.upright == upright && own.span == span) {
                Some(diagram) => diagram.rows.push(row),
                None => diagrams.push(Self { label, upright, span, rows: vec![row] }),
            }
        }
        for Self { rows, upright, .. } in &mut diagrams {
            rows.sort_by(|&x, &y| upright.of(x).total_cmp(&upright.of(y)));
        }
        diagrams
    }

    /// Such as `γ²μ`.
    pub fn variable(&self) -> String {
        let is_isotropic = self.rows.iter().all(|row| row.case.task.model.is_isotropic());
        format!("{}{}", if is_isotropic { "" } else { "γ²" }, self.rows[0].case.task.line().symbol())
    }

    /// From the bottom up, and then toward μ = 0. Other volumes among `results` tell the order.
    pub fn line(&self, results: &[Solved]) -> Vec<LinePoint<'a>> {
        let in_a_row = |&row: &Solved<'a>| {
            let Ridge { position, height } = row.outcome.ridge?;
            Some(LinePoint {
                row,
                mu: mean_field::scaled_series(position, &row.case.task.model),
                upright: fixed(self.upright.of(row)),
                height,
                found: if height.is_some() { Found::AlongMu } else { Found::Jump },
                order: order(row, results),
            })
        };
        // Once the line has met the axis, a faint peak in a hotter row is not part of it.
        let is_thermal = self.upright == Upright::Temperature;
        let on_the_axis = self.in_a_column(0, self.span.from).filter(|_| is_thermal && self.span.from == 0.0);
        let top = on_the_axis.map_or(f64::INFINITY, |point| self.upright.of(point.row));
        let rows = self.rows.iter().take_while(|&&row| row.outcome.ridge.is_some() || self.upright.of(row) < top);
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
            Some(Station { x: self.upright.of(row), value: sample.estimate(Ridge::QUANTITY)? })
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
        let distance = |row: Solved| (self.upright.of(row) - upright).abs();
        self.rows.iter().copied().min_by(|&x, &y| distance(x).total_cmp(&distance(y))).expect("a diagram has a row")
    }
}

fn fixed(value: f64) -> Estimate {
    Estimate { series: Series::constant(0, value), error: None, doubt: None }
}

/// One space dimension has no transition at T > 0.
fn order_in_any_case(model: &Model) -> Option<Order> {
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

/// The lines of all diagrams, as text.
pub fn lines(study: &Study, results: &[Solved]) -> Vec<String> {
    let diagrams = Diagram::all(results);
    let mut lines = diagrams.iter().flat_map(|diagram| text(study, diagram, results)).collect_vec();
    lines.extend(study.betas.iter().any(|&beta| beta > 0.0).then(|| omitted_orders(study.model.nmax).into()));
    lines.push("The line is the ridge of χ_m. At a jump no point lies on the peak, and the free energies of the two sides meet.".into());
    if diagrams.iter().any(|diagram| diagram.variable().contains('γ')) {
        lines.push(format!("T = γ²/Lt and γ²μ are in the {CONVENTION}."));
    }
    lines.push(match order_in_any_case(&study.model) {
        Some(_) => "One space dimension has no transition at T > 0.".into(),
        None => "An order is named only where two volumes show it: add --over lattice=… and --errors.".into(),
    });
    lines
}

/// A row for each point of the line.
pub fn table(study: &Study, diagram: &Diagram, results: &[Solved]) -> Table {
    const DIGITS: usize = 5;
    let [upright, variable] = [diagram.upright.symbol().into(), diagram.variable()];
    let at_betas = study.betas.iter().map(|&beta| format!("at β = {}", number_text(beta)));
    let header = chain!(["".into(), upright, variable], at_betas, ["χ_m,₀", "found as", "order"].map(String::from));
    let line = diagram.line(results);
    let row = |point: &LinePoint| {
        let is_in_a_row = point.found != Found::AlongTemperature;
        let swept = point.row.case.settings.first().filter(|_| is_in_a_row).map(ToString::to_string);
        let moving = |Position { mu, upright }| if is_in_a_row { mu } else { upright };
        let height = point.height.map_or("–".into(), |own| height(own, 4));
        chain!(
            [swept.unwrap_or_default()],
            [point.upright, point.mu].map(|coordinate| polynomial(coordinate.terms(), DIGITS)),
            study.betas.iter().map(|&beta| measured(moving(point.at(beta)).total(), DIGITS)),
            [height, point.found.to_string(), point.order.to_string()]
        )
        .collect_vec()
    };
    Table { rows: chain([header.collect()], line.iter().map(row)).collect(), keys: 2 }
}

fn text(study: &Study, diagram: &Diagram, results: &[Solved]) -> Vec<String> {
    let rows = table(study, diagram, results).rows;
    let mut bare = diagram
        .rows
        .iter()
        .filter(|row| row.outcome.ridge.is_none())
        .map(|&row| measured(Measured::new(diagram.upright.of(row), None), 4))
        .peekable();
    let bare = bare
        .peek()
        .is_some()
        .then(|| format!("No peak inside the range of μ at {} = {}.", diagram.upright.symbol(), bare.join(", ")));
    chain!(Some(diagram.label.clone()).filter(|label| !label.is_empty()), aligned(&rows), bare, [String::new()])
        .collect()
}
