//! One panel in a box: its curves, axes and legend.

use super::text::Anchor;
use itertools::{Itertools, iproduct};

use super::pen::{Colour, GREY, Pen, Pixel, point};
use super::text;
use crate::report::figure::{Curve, Heat, Panel, Scale, Spot, Style, Window};
use crate::report::ticks::ticks;
use crate::report::typesetting::typeset;

/// The height of a line of text.
pub const LINE: f64 = 17.0;
/// To the right of a map, for its scale of colours.
pub const COLOUR_BAR: f64 = 56.0;
/// The width of a digit in the labels of ticks.
const DIGIT: f64 = 7.0;

/// The box inside the axes.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

/// A panel at its place.
pub struct Plot<'a> {
    pub panel: &'a Panel,
    pub window: Window,
    pub area: Area,
}

/// A round value on an axis.
pub struct Tick {
    /// Of the way along it.
    pub share: f64,
    pub label: String,
}

/// An entry of a legend.
pub struct LegendItem<'a> {
    /// From the start of its row.
    offset: f64,
    curve: &'a Curve,
}

impl LegendItem<'_> {
    /// From the start of its row.
    pub fn end(&self) -> f64 {
        self.offset + 25.0 + 11.0 * text::width(&self.curve.label)
    }
}

pub fn ticks_along(limits @ [low, high]: [f64; 2], scale: Scale, most: usize) -> Vec<Tick> {
    let tick = |(value, label): (f64, String)| Tick { share: (value - low) / (high - low), label: typeset(&label) };
    ticks(limits, scale, most).into_iter().map(tick).collect()
}

pub fn widest(ticks: &[Tick]) -> f64 {
    ticks.iter().map(|tick| 11.0 * text::width(&tick.label)).fold(DIGIT, f64::max)
}

pub fn legend_rows<'a>(curves: impl IntoIterator<Item = &'a Curve>, room: f64) -> Vec<Vec<LegendItem<'a>>> {
    let mut rows: Vec<Vec<LegendItem>> = Vec::new();
    let mut used = f64::INFINITY;
    for curve in curves {
        let width = 38.0 + 11.0 * text::width(&curve.label);
        if used + width > room {
            rows.push(Vec::new());
            used = 0.0;
        }
        rows.last_mut().into_iter().for_each(|row| row.push(LegendItem { offset: used, curve }));
        used += width;
    }
    rows
}

pub fn draw_legend(pen: &Pen, rows: &[Vec<LegendItem>], [left, top]: Pixel) {
    for (row, entries) in rows.iter().enumerate() {
        for LegendItem { offset, curve } in entries {
            let [x, y] = [left + offset, top + LINE * row as f64];
            pen.stroke(curve, &[[x, y], [x + 21.0, y]]);
            if curve.has_markers() {
                pen.marker(curve, [x + 10.5, y]);
            }
            pen.text(&curve.label, [x + 25.0, y], 11.0, Anchor::Left);
        }
    }
}

impl Plot<'_> {
    pub fn place(&self, [u, v]: Spot) -> Pixel {
        let Area { left, top, right, bottom } = self.area;
        [left + u * (right - left), bottom + v * (top - bottom)]
    }

    pub fn x_ticks(&self) -> Vec<Tick> {
        let along = |most| ticks_along(self.window.x, self.panel.x.scale, most);
        along((((self.area.right - self.area.left) / (widest(&along(7)) + 14.0)) as usize).clamp(2, 7))
    }

    pub fn y_ticks(&self) -> Vec<Tick> {
        let most = ((self.area.bottom - self.area.top) / 18.0) as usize;
        ticks_along(self.window.y, self.panel.y.scale, most.clamp(3, 7))
    }

    /// All but the names of the axes and the legend.
    pub fn draw(&self, pen: &Pen) {
        let Self { panel, window, .. } = self;
        if let Some(from) = panel.shaded_from.map(|x| window.across(x)).filter(|&from| from < 1.0) {
            pen.fill(self.place([from.max(0.0), 1.0]), self.place([1.0, 0.0]), GREY.faint(0.15));
        }
        if let Some(heat) = &panel.heat {
            self.heat(pen, heat);
        }
        let (areas, curves): (Vec<_>, Vec<_>) = panel.curves.iter().partition(|curve| curve.style == Style::Area);
        areas.into_iter().for_each(|curve| self.tint(pen, curve));
        for curve in curves {
            self.errors(pen, curve);
            self.curve(pen, curve);
        }
        let marks = panel.marks.iter().map(|(x, label)| (window.across(*x), label));
        for (i, (across, label)) in marks.enumerate().filter(|(_, (across, _))| (0.0..=1.0).contains(across)) {
            pen.dashes(&[self.place([across, 0.0]), self.place([across, 1.0])], GREY);
            let (shift, anchor) = if across < 0.6 { (0.01, Anchor::Left) } else { (-0.01, Anchor::Right) };
            pen.text(label, self.place([across + shift, 0.95 - 0.07 * i as f64]), 11.0, anchor);
        }
        self.axes(pen);
    }

    fn axes(&self, pen: &Pen) {
        let Area { left, top, right, bottom } = self.area;
        pen.line(&[[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]], pen.ink(), 1.0);
        for Tick { share, label } in self.x_ticks() {
            let [x, _] = self.place([share, 0.0]);
            pen.line(&[[x, bottom], [x, bottom - 4.0]], pen.ink(), 1.0);
            pen.text(&label, [x, bottom + 12.0], 11.0, Anchor::Center);
        }
        for Tick { share, label } in self.y_ticks() {
            let [_, y] = self.place([0.0, share]);
            pen.line(&[[left, y], [left + 4.0, y]], pen.ink(), 1.0);
            pen.text(&label, [left - 5.0, y], 11.0, Anchor::Right);
        }
    }

    fn errors(&self, pen: &Pen, curve: &Curve) {
        let colour = pen.colour(curve);
        let placed = |bar: [Spot; 2]| bar.map(|spot| self.place(spot));
        let bars = curve.with_upright_errors().map(|point| self.window.bar(&point).map(placed)).collect_vec();
        if !curve.has_a_band() {
            let visible = bars.iter().flatten().filter(|[low, high]| low[1] - high[1] > 1.0);
            visible.for_each(|bar| pen.line(bar, colour, 0.8));
        } else {
            for band in bars.split(Option::is_none).filter(|band| band.len() > 1) {
                let edge = |side: usize| band.iter().flatten().map(move |bar| bar[side]);
                pen.polygon(edge(0).chain(edge(1).rev()), colour.faint(0.2));
            }
        }
        for bar in self.window.level_bars(curve) {
            let ends @ [left, right] = placed(bar);
            if right[0] - left[0] > 3.0 {
                pen.line(&ends, pen.ink(), 1.0);
                // An end without a cap goes on beyond the panel.
                for [x, y] in bar.into_iter().filter(|&[u, _]| 0.0 < u && u < 1.0).map(|spot| self.place(spot)) {
                    pen.line(&[[x, y - 4.0], [x, y + 4.0]], pen.ink(), 1.0);
                }
            }
        }
    }

    /// One with a name is a region, and the others are bands of error. Ink would be lost on a dark map.
    fn tint(&self, pen: &Pen, curve: &Curve) {
        let spots = curve.points.iter().filter_map(|point| self.window.spot(point.x, point.y));
        let colour = if curve.colour.is_none() && self.panel.heat.is_some() { pen.paper() } else { pen.colour(curve) };
        let corners = spots.map(|spot| self.place(spot.map(|part| part.clamp(0.0, 1.0))));
        pen.polygon(corners, colour.faint(if curve.label.is_empty() { 0.3 } else { 0.6 }));
    }

    fn curve(&self, pen: &Pen, curve: &Curve) {
        let pieces = self.window.segments(&curve.points).into_iter();
        let pieces = pieces.map(|segment| segment.map(|spot| self.place(spot)).to_vec());
        let paths = pieces.coalesce(|mut path, next| {
            if path.last().copied().map(point) != Some(point(next[0])) {
                return Err((path, next));
            }
            path.push(next[1]);
            Ok(path)
        });
        paths.for_each(|path| pen.stroke(curve, &path));
        for spot in curve.points.iter().filter(|_| curve.has_markers()).filter_map(|point| self.window.visible(point)) {
            pen.marker(curve, self.place(spot));
        }
    }

    /// A smooth map as thin level strips of one shade each, by two corners and a share of the range.
    fn smooth_strips(&self, heat: &Heat) -> Vec<([Spot; 2], f64)> {
        const SHADES: f64 = 64.0;
        const FINENESS: usize = 3;
        let [low, high] = heat.limits();
        let [columns, rows] = [&heat.xs, &heat.ys].map(|grid| if heat.is_smooth { FINENESS * grid.len() } else { 0 });
        let spot = |column: f64, row: f64| [column / columns as f64, row / rows as f64];
        let mut strips = Vec::new();
        for row in (0..rows).map(|row| row as f64) {
            let value = |column: usize| heat.value_at(self.window.values_at(spot(column as f64 + 0.5, row + 0.5)));
            let shades = (0..columns).map(|column| Some((SHADES * (value(column)? - low) / (high - low)).round()));
            let mut start = 0.0;
            for (count, shade) in shades.dedup_with_count() {
                let end = start + count as f64;
                strips.extend(shade.map(|shade| ([spot(start, row), spot(end, row + 1.0)], shade / SHADES)));
                start = end;
            }
        }
        strips
    }

    fn heat(&self, pen: &Pen, heat: &Heat) {
        const SHADES: usize = 48;
        let [low, high] = heat.limits();
        let gradient = heat.gradient();
        // Cells overlap a little, so that no seams show between them.
        let cell = |[left, bottom]: Pixel, [right, top]: Pixel, share: f64| {
            let shade = gradient.at(share);
            pen.fill([left, top - 0.4], [right + 0.4, bottom], Colour::solid(shade.as_array()));
        };
        let cells = iproduct!(0..heat.ys.len(), 0..heat.xs.len()).zip(&heat.cells).filter(|_| !heat.is_smooth);
        for (spots, share) in self.smooth_strips(heat) {
            cell(self.place(spots[0]), self.place(spots[1]), share);
        }
        for ((row, column), measured) in cells.filter(|(_, measured)| measured.value.is_finite()) {
            let corner = |shift: f64| {
                self.place([
                    (column as f64 + shift) / heat.xs.len() as f64,
                    (row as f64 + shift) / heat.ys.len() as f64,
                ])
            };
            cell(corner(0.0), corner(1.0), (measured.value - low) / (high - low));
        }
        let beside = |distance: f64, share: f64| [self.area.right + distance, self.place([0.0, share])[1]];
        for shade in (0..SHADES).map(|i| i as f64 / SHADES as f64) {
            cell(beside(7.0, shade), beside(19.0, shade + 1.0 / SHADES as f64), shade);
        }
        for Tick { share, label } in ticks_along([low, high], Scale::Linear, 6) {
            pen.text(&label, beside(24.0, share), 11.0, Anchor::Left);
        }
    }
}
