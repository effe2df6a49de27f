//! What a figure shows, in a form that the terminal, SVG and CSV all draw from.

use itertools::Itertools;

use crate::analysis::Measured;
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
    pub note: Option<String>,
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
}

#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// Empty if the curve needs no entry in the legend.
    pub label: String,
    pub style: Style,
    /// The position in the palette, which also picks the marker. `None` is the colour of text.
    pub colour: Option<usize>,
    pub points: Vec<Point>,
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
}

impl Point {
    pub fn new(x: f64, Measured { value, error, doubt }: Measured) -> Self {
        Self { x, y: value, error, doubt }
    }

    pub fn bare(x: f64, y: f64) -> Self {
        Self::new(x, Measured::new(y, None))
    }

    pub fn measured(self) -> Measured {
        Measured { value: self.y, error: self.error, doubt: self.doubt }
    }
}

impl Scale {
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
        Self { label: label.into(), style, colour, points: points.into_iter().collect() }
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
}

impl Heat {
    pub fn limits(&self) -> [f64; 2] {
        extent(self.cells.iter().map(|cell| cell.value), 0.0)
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

/// The part of the plane that a panel shows, in the scales of its axes.
#[derive(Clone, Copy)]
pub struct Window {
    pub x: [f64; 2],
    pub y: [f64; 2],
    scales: [Scale; 2],
}

/// A position in a window, from (0, 0) at the bottom left to (1, 1).
pub type Spot = [f64; 2];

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
            let cells = |values: &[f64]| extent(values.iter().copied(), 0.5 / (values.len() - 1).max(1) as f64);
            return Window { x: cells(&heat.xs), y: cells(&heat.ys), scales };
        }
        let is_main = |curve: &&Curve| !matches!(curve.style, Style::Dashed | Style::Ghost) && !curve.points.is_empty();
        let has_main = self.curves.iter().any(|curve| is_main(&curve));
        let points = || self.curves.iter().filter(|curve| is_main(curve) || !has_main).flat_map(|curve| &curve.points);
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

    /// The note, with a word on lost points.
    pub fn remark(&self) -> String {
        let lost = Some(self.lost_points()).filter(|&count| count > 0).map(|count| format!("{count} not finite"));
        self.note.iter().chain(&lost).join("; ")
    }

    pub fn legend(&self) -> Vec<&Curve> {
        let labelled = self.curves.iter().filter(|curve| !curve.label.is_empty() && !curve.points.is_empty());
        labelled.unique_by(|curve| &curve.label).sorted_by_key(|curve| !curve.is_data()).collect()
    }
}

impl Window {
    /// `None` if the point is not finite in the scales of the axes.
    pub fn spot(&self, x: f64, y: f64) -> Option<Spot> {
        let spot = [self.across(x), (self.scales[1].apply(y) - self.y[0]) / (self.y[1] - self.y[0])];
        spot.iter().all(|part| part.is_finite()).then_some(spot)
    }

    pub fn across(&self, x: f64) -> f64 {
        (self.scales[0].apply(x) - self.x[0]) / (self.x[1] - self.x[0])
    }

    pub fn visible(&self, point: &Point) -> Option<Spot> {
        self.spot(point.x, point.y).filter(|spot| spot.iter().all(|part| (-1e-9..=1.0 + 1e-9).contains(part)))
    }

    /// The visible pieces of the line through the points. It breaks where one is not finite.
    pub fn segments(&self, points: &[Point]) -> Vec<[Spot; 2]> {
        let spots = points.iter().map(|point| self.spot(point.x, point.y));
        spots.tuple_windows().filter_map(|(from, to)| clip(from?, to?)).collect()
    }

    /// The visible part of a point's error bar.
    pub fn bar(&self, point: &Point) -> Option<[Spot; 2]> {
        clip(self.spot(point.x, point.y - point.error?)?, self.spot(point.x, point.y + point.error?)?)
    }
}

fn clip(from: Spot, to: Spot) -> Option<[Spot; 2]> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, end) in from.into_iter().zip(to) {
        if start.max(end) < -1e-9 || start.min(end) > 1.0 + 1e-9 {
            return None;
        }
        if (end - start).abs() > 1e-9 {
            let [first, second] = [0.0, 1.0].map(|edge| (edge - start) / (end - start));
            (enter, leave) = (enter.max(first.min(second)), leave.min(first.max(second)));
        }
    }
    let at = |share: f64| [0, 1].map(|i| (from[i] + share * (to[i] - from[i])).clamp(0.0, 1.0));
    (enter <= leave).then(|| [at(enter), at(leave)])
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
    fn a_constant_lies_in_the_middle() {
        for value in [0.0, 3.0, -1e-200] {
            let panel = panel(&[value; 3]);
            assert!((panel.window().visible(&panel.curves[0].points[1]).unwrap()[1] - 0.5).abs() < 1e-9);
        }
    }
}
