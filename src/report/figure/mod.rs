//! What a figure shows, in a form that the terminal, SVG and CSV all draw from.

mod window;

use std::fmt;

use itertools::Itertools;

pub use self::window::{Place, Spot, Window};
use crate::analysis::Outcome;
use crate::observables::Measured;
use crate::study::Subject;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Figure {
    pub title: String,
    pub subtitle: String,
    pub panels: Vec<Panel>,
    /// Warnings that belong with the picture.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Panel {
    pub subject: Subject,
    /// Whether x is a chemical potential.
    pub is_against_mu: bool,
    /// What sets this panel apart, beyond its axes.
    pub title: String,
    /// One line that explains the plot, with its formula.
    pub help: &'static str,
    pub x: Axis,
    pub y: Axis,
    pub curves: Vec<Curve>,
    /// Labelled vertical lines.
    pub marks: Vec<(f64, String)>,
    /// The x from which on the series cannot be trusted.
    pub shaded_from: Option<f64>,
    pub heat: Option<Heat>,
    /// What must be known to read it,
    pub note: Option<String>,
    /// and what a caption could say as well.
    pub aside: Option<String>,
    pub has_users_data: bool,
    /// Why some points have no value, if it is not that runs have failed.
    pub cause_of_gaps: Option<&'static str>,
    /// `None` if it has no results.
    pub bonds: Option<Bonds>,
}

/// The bond dimensions that some results come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bonds {
    Untruncated,
    Between { least: usize, most: usize },
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Scale {
    #[default]
    Linear,
    Log10,
    Log2,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axis {
    pub label: String,
    pub scale: Scale,
    /// In the axis's own scale; taken from the data if absent.
    pub limits: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Points,
    /// Computed points, with a line through them.
    Joined,
    /// A model.
    Line,
    /// Something to compare with. It does not stretch the axes.
    Dashed,
    /// The previous picture.
    Ghost,
    /// Small marks, for spectra.
    Dots,
    /// A transition line, whose stroke tells its order.
    Bold(Stroke),
    /// A point of such a line that has a name.
    Landmark,
    /// The outline of a region, which is tinted.
    Area,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stroke {
    Solid,
    Dashed,
    Dotted,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// Empty if the curve needs no entry in the legend.
    pub label: String,
    pub style: Style,
    /// The position in the palette, which also picks the marker. `None` is the colour of text.
    pub colour: Option<usize>,
    pub points: Vec<Point>,
    /// The steps that it shows, as far as the errors of their positions are known. Its points then rise in x.
    pub steps: Vec<StepPosition>,
    /// The β at which it is summed, if it is a sum against another variable.
    pub beta: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepPosition {
    pub x: f64,
    pub error: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub error: Option<f64>,
    /// It is not drawn, but limits the digits of a reading.
    pub doubt: Option<f64>,
}

/// Values on an evenly spaced grid; NaN where one is missing.
#[derive(Clone, Debug, PartialEq)]
pub struct Heat {
    pub label: String,
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    /// Row after row.
    pub cells: Vec<Measured>,
    /// The scale reaches this far even if no cell does.
    pub least_range: Option<[f64; 2]>,
    /// Whether it may be interpolated between its cells.
    pub is_smooth: bool,
}

impl Point {
    /// The error, or else the doubt.
    pub fn uncertainty(&self) -> Option<f64> {
        self.error.or(self.doubt)
    }

    pub fn new(x: f64, Measured { value, error, doubt }: Measured) -> Self {
        Self { x, y: value, error, doubt }
    }

    pub fn bare(x: f64, y: f64) -> Self {
        Self::new(x, Measured::new(y, None))
    }

    /// Its error still limits the digits of a reading.
    pub fn without_a_bar(self) -> Self {
        Self { error: None, doubt: self.uncertainty(), ..self }
    }

    pub fn measured(self) -> Measured {
        Measured { value: self.y, error: self.error, doubt: self.doubt }
    }
}

impl Bonds {
    pub fn of<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Option<Self> {
        let mut outcomes = outcomes.into_iter().peekable();
        outcomes.peek()?;
        let truncated = outcomes.filter(|outcome| outcome.is_truncated).map(|outcome| outcome.bond);
        Some(truncated.minmax().into_option().map_or(Self::Untruncated, |(least, most)| Self::Between { least, most }))
    }
}

impl fmt::Display for Bonds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Untruncated => f.write_str("untruncated"),
            Self::Between { least, most } if least == most => write!(f, "D = {least}"),
            Self::Between { least, most } => write!(f, "D = {least} to {most}"),
        }
    }
}

impl Scale {
    pub fn undo(self, scaled: f64) -> f64 {
        match self {
            Self::Linear => scaled,
            Self::Log10 => 10_f64.powf(scaled),
            Self::Log2 => scaled.exp2(),
        }
    }

    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log10 => value.log10(),
            Self::Log2 => value.log2(),
        }
    }
}

impl Curve {
    pub fn new(
        label: impl Into<String>,
        style: Style,
        colour: Option<usize>,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        Self { label: label.into(), style, colour, points: points.into_iter().collect(), steps: Vec::new(), beta: None }
    }

    /// A function, at enough points to look smooth.
    pub fn of_function(
        label: impl Into<String>,
        style: Style,
        colour: Option<usize>,
        [from, to]: [f64; 2],
        function: impl Fn(f64) -> f64,
    ) -> Self {
        let xs = crate::analysis::Span { from, to, points: 161 }.values();
        Self::new(label, style, colour, xs.into_iter().map(|x| Point::bare(x, function(x))))
    }

    pub fn is_data(&self) -> bool {
        matches!(self.style, Style::Points | Style::Joined | Style::Dots)
    }

    /// Data come first. A diagram's own line is drawn last, so that it lies on top, but is explained before the others.
    pub fn rank_in_a_legend(&self) -> usize {
        match self.style {
            _ if self.is_data() => 0,
            Style::Bold(_) if self.colour.is_some() => 2,
            Style::Area => 3,
            _ => 1,
        }
    }

    /// Whether its errors are drawn as a band, and not as bars.
    pub fn has_a_band(&self) -> bool {
        const DENSE: usize = 15;
        self.style != Style::Points && self.points.len() >= DENSE
    }

    pub fn has_markers(&self) -> bool {
        self.is_data() || self.style == Style::Landmark
    }

    /// Whether a point lies within it, as an outline.
    pub fn surrounds(&self, [x, y]: [f64; 2]) -> bool {
        let edges = self.points.iter().zip(self.points.iter().cycle().skip(1));
        let is_to_the_right =
            |(p, q): &(&Point, &Point)| (p.y > y) != (q.y > y) && x < p.x + (q.x - p.x) * (y - p.y) / (q.y - p.y);
        edges.filter(is_to_the_right).count() % 2 == 1
    }

    /// The points with the errors that are drawn upright: not those that come from the position of a step.
    pub fn with_upright_errors(&self) -> impl Iterator<Item = Point> {
        /// The errors of higher orders are up to 5.2 times a change with D.
        const LEEWAY: f64 = 6.0;
        self.points.iter().map(|&point| {
            let nearest = self.steps.iter().min_by(|p, q| (p.x - point.x).abs().total_cmp(&(q.x - point.x).abs()));
            let sideways = nearest.map_or(0.0, |step| LEEWAY * self.change_within(point, step.error));
            Point { error: point.error.filter(|&error| error > sideways), ..point }
        })
    }

    /// How far the curve gets from `point` within `reach` of its x.
    fn change_within(&self, point: Point, reach: f64) -> f64 {
        let ends = [point.x - reach, point.x + reach];
        let [first, last] = ends.map(|end| self.points.partition_point(|other| other.x < end));
        let between = self.points.get(first..last).unwrap_or_default().iter().map(|other| other.y);
        between.chain(ends.map(|end| self.height_at(end))).map(|y| (y - point.y).abs()).fold(0.0, f64::max)
    }

    /// On the line through the points, which rise in x, and level beyond its ends.
    pub fn height_at(&self, x: f64) -> f64 {
        let next = self.points.partition_point(|point| point.x < x);
        match (self.points[..next].last(), self.points.get(next)) {
            (Some(left), Some(right)) => left.y + (right.y - left.y) * (x - left.x) / (right.x - left.x),
            (left, right) => left.or(right).map_or(f64::NAN, |end| end.y),
        }
    }
}

/// The colours of a map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gradient {
    Rising,
    /// Blue below zero, white at it and red above.
    Diverging,
}

impl Gradient {
    /// `share` is of the way between the map's limits.
    pub fn at(self, share: f64) -> colorous::Color {
        match self {
            Self::Rising => colorous::VIRIDIS.eval_continuous(share),
            Self::Diverging => colorous::RED_BLUE.eval_continuous(1.0 - share),
        }
    }
}

impl Heat {
    fn range(&self) -> [f64; 2] {
        extent(self.cells.iter().map(|cell| cell.value).chain(self.least_range.into_iter().flatten()), 0.0)
    }

    /// Values a little below zero are more likely truncation error than a sign.
    pub fn gradient(&self) -> Gradient {
        let [low, high] = self.range();
        if low < -0.02 * (high - low) { Gradient::Diverging } else { Gradient::Rising }
    }

    /// At a point, if that is on the grid and has one.
    pub fn value_at(&self, [x, y]: [f64; 2]) -> Option<f64> {
        let position = |values: &[f64], value: f64| {
            let last = values.len().checked_sub(1)?;
            let position = (value - values[0]) / (values[last] - values[0]) * last as f64;
            let (is_inside, last) = ((0.0..=last as f64).contains(&position.round()), last as f64);
            is_inside.then(|| if self.is_smooth { position.clamp(0.0, last) } else { position.round() })
        };
        let between = |position: f64, of: &dyn Fn(usize) -> f64| {
            let [below, above] = [position.floor(), position.ceil()].map(|node| of(node as usize));
            below + position.fract() * (above - below)
        };
        let (column, row) = (position(&self.xs, x)?, position(&self.ys, y)?);
        let value = between(row, &|row| between(column, &|column| self.cells[row * self.xs.len() + column].value));
        value.is_finite().then_some(value)
    }

    pub fn limits(&self) -> [f64; 2] {
        let [low, high] = self.range();
        match self.gradient() {
            Gradient::Rising => [low, high],
            Gradient::Diverging => [low.min(-high), high.max(-low)],
        }
    }
}

/// The range of the finite values with a margin, widened if they are all the same.
pub fn extent(values: impl Iterator<Item = f64>, margin: f64) -> [f64; 2] {
    let Some((low, high)) = values.filter(|value| value.abs() < 1e300).minmax().into_option() else {
        return [0.0, 1.0];
    };
    let size = low.abs().max(high.abs());
    let pad = match size {
        // Rounding error must not be blown up into a believable curve.
        ..1e-12 => 1e-9,
        _ if high - low < 1e-12 * size => 0.05 * size,
        _ => margin * (high - low),
    };
    [low - pad, high + pad]
}

impl Panel {
    pub fn new(subject: Subject, x: &str, y: impl Into<String>, help: &'static str) -> Self {
        Self {
            subject,
            help,
            x: Axis { label: x.into(), ..Axis::default() },
            y: Axis { label: y.into(), ..Axis::default() },
            ..Self::default()
        }
    }

    /// `variable` is the symbol of the chemical potential.
    pub fn against_mu(subject: Subject, variable: &str, y: impl Into<String>, help: &'static str) -> Self {
        Self { is_against_mu: true, ..Self::new(subject, variable, y, help) }
    }

    pub fn is_empty(&self) -> bool {
        self.heat.is_none() && self.curves.iter().all(|curve| curve.points.is_empty())
    }

    pub fn window(&self) -> Window {
        let scales = [self.x.scale, self.y.scale];
        if let Some(heat) = &self.heat {
            let margin = if heat.is_smooth { 0.0 } else { 0.5 };
            let cells = |values: &[f64]| extent(values.iter().copied(), margin / (values.len() - 1).max(1) as f64);
            return Window { x: cells(&heat.xs), y: cells(&heat.ys), scales };
        }
        let is_main = |curve: &&Curve| {
            !matches!(curve.style, Style::Dashed | Style::Ghost | Style::Area) && !curve.points.is_empty()
        };
        let has_main = self.curves.iter().any(|curve| is_main(&curve));
        let curves = self.curves.iter().filter(|curve| is_main(curve) || !has_main);
        let points = curves.flat_map(Curve::with_upright_errors).collect_vec();
        let points = || points.iter();
        let x = self.x.limits.unwrap_or_else(|| extent(points().map(|point| scales[0].apply(point.x)), 0.03));
        let visible = || points().filter(|point| (x[0]..=x[1]).contains(&scales[0].apply(point.x)));
        // Errors may stretch the axis, but not so far that the values become a flat line.
        let [low, high] = extent(visible().map(|point| point.y), 0.0);
        let reach = |point: &Point| point.error.unwrap_or(0.0).min(0.5 * (high - low));
        let ends = visible().flat_map(|point| [point.y - reach(point), point.y + reach(point)]);
        Window { x, y: self.y.limits.unwrap_or_else(|| extent(ends.map(|y| scales[1].apply(y)), 0.06)), scales }
    }

    /// The number of points that cannot be drawn because they are not finite.
    pub fn lost_points(&self) -> usize {
        self.curves
            .iter()
            .filter(|curve| curve.is_data())
            .flat_map(|curve| &curve.points)
            .filter(|point| !point.y.is_finite())
            .count()
    }

    /// The aside and the note, with a word on lost points.
    pub fn remark(&self) -> String {
        let cause = self.cause_of_gaps.unwrap_or("not finite");
        let lost = Some(self.lost_points()).filter(|&count| count > 0).map(|count| format!("{count} {cause}"));
        self.aside.iter().chain(&self.note).chain(&lost).join("; ")
    }

    pub fn add_note(&mut self, note: String) {
        self.note = Some(self.note.take().into_iter().chain([note]).join("; "));
    }

    /// Errors that are taller than the curves would fill the panel, so the note gives them instead.
    pub fn state_towering_errors(&mut self) {
        let own = || self.curves.iter().filter(|curve| curve.colour.is_some());
        let [low, high] =
            self.y.limits.unwrap_or(extent(own().flat_map(|curve| &curve.points).map(|point| point.y), 0.0));
        let mut largest = 0.0;
        for curve in self.curves.iter_mut().filter(|curve| curve.colour.is_some()) {
            let errors = curve.points.iter().filter_map(|point| point.error).filter(|error| error.is_finite());
            let errors = errors.sorted_by(f64::total_cmp).collect_vec();
            if errors.get(curve.points.len() / 2).is_some_and(|median| 2.0 * median > high - low) {
                largest = errors.into_iter().fold(largest, f64::max);
                curve.points.iter_mut().for_each(|point| *point = point.without_a_bar());
            }
        }
        if largest > 0.0 {
            self.add_note(format!("errors up to {} not drawn", super::notation::significant(largest, 1)));
        }
    }

    pub fn legend(&self) -> Vec<&Curve> {
        let labelled = self.curves.iter().filter(|curve| !curve.label.is_empty() && !curve.points.is_empty());
        labelled.unique_by(|curve| &curve.label).sorted_by_key(|curve| curve.rank_in_a_legend()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn panel(ys: &[f64]) -> Panel {
        let points = ys.iter().zip(0..).map(|(&y, x)| Point::bare(f64::from(x), y));
        Panel { curves: vec![Curve::new("", Style::Joined, None, points)], ..Panel::default() }
    }

    #[test]
    fn a_nan_is_a_gap_and_a_remark() {
        let panel = panel(&[0.0, 1.0, f64::NAN, 1.0, 0.0]);
        assert_eq!(panel.window().segments(&panel.curves[0].points).len(), 2);
        assert_eq!(panel.remark(), "1 not finite");
    }

    #[test]
    fn an_error_that_the_position_of_a_step_explains_lies_sideways() {
        let mut panel = panel(&[0.0, 0.0, 0.0, 1.5, 3.0, 3.0, 3.0]);
        let curve = &mut panel.curves[0];
        curve.steps.push(StepPosition { x: 3.0, error: 0.6 });
        curve.points.iter_mut().for_each(|point| point.error = Some(0.9));
        let upright = curve.with_upright_errors().map(|point| point.error.is_some());
        assert_eq!(upright.collect_vec(), [true, true, false, false, false, true, true]);

        let window = panel.window().over([0.0, 6.0], [0.0, 3.0]);
        let ends = window.level_bars(&panel.curves[0])[0].map(|spot| window.values_at(spot));
        crate::testing::assert_close(ends.as_flattened(), &[2.4, 1.5, 3.6, 1.5], 1e-12);
    }

    #[test]
    fn a_constant_lies_in_the_middle() {
        for value in [0.0, 3.0, -1e-200] {
            let panel = panel(&[value; 3]);
            assert!((panel.window().visible(&panel.curves[0].points[1]).unwrap()[1] - 0.5).abs() < 1e-9);
        }
    }
}
