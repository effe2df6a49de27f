//! The curves of a panel in dots. Points are made of the same dots as lines, so they lie on them.

use std::collections::BTreeMap;

use itertools::Itertools;
use ratatui::layout::Position;
use ratatui::style::Color;
use ratatui::symbols::Marker;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Points};

use super::legend::{colour, glyph, landmark, tag};
use super::look::FAINT;
use super::plot::Plot;
use super::sheet::Sheet;
use crate::report::figure::{Curve, Panel, Spot, Stroke, Style};
use crate::study::{Markers, Subject};

/// Markers and error bars keep this many cells apart, so that they never fill the panel.
const SPACING: f64 = 4.0;
/// Lines that share cells take turns in colouring them, this many columns each.
const TURN: u16 = 3;
/// In dots.
const DASH: usize = 3;

/// A position in dots, from the bottom left.
#[derive(Clone, Copy, PartialEq)]
struct Dot {
    x: f64,
    y: f64,
}

/// Dots of one colour.
struct Layer {
    dots: Vec<Dot>,
    colour: Color,
}

impl Dot {
    fn moved(self, across: f64, up: f64) -> Self {
        Self { x: self.x + across, y: self.y + up }
    }
}

impl Plot {
    fn dot(&self, [u, v]: Spot) -> Dot {
        Dot { x: (u * self.across.last_dot()).round(), y: (v * self.up.last_dot()).round() }
    }

    fn line(&self, [from, to]: [Spot; 2]) -> impl Iterator<Item = Dot> {
        let [start, end] = [from, to].map(|spot| self.dot(spot));
        let count = (end.x - start.x).abs().max((end.y - start.y).abs()).max(1.0);
        (0..=count as usize)
            .map(move |step| self.dot([0, 1].map(|i| from[i] + (to[i] - from[i]) * step as f64 / count)))
    }

    fn cell_of(&self, dot: Dot) -> Position {
        self.cell([dot.x / self.across.last_dot(), dot.y / self.up.last_dot()])
    }

    /// A square of four dots that stays within one cell, so that it has one colour.
    fn marker(&self, spot: Spot) -> [Dot; 4] {
        let Dot { x, y } = self.dot(spot);
        let is_top_of_its_cell = (y + 1.0) % f64::from(self.up.dots) == 0.0;
        let corner = Dot { x: x - x % 2.0, y: if is_top_of_its_cell { y - 1.0 } else { y } };
        [corner, corner.moved(1.0, 0.0), corner.moved(0.0, 1.0), corner.moved(1.0, 1.0)]
    }

    /// The distance in the widths of a cell, which is twice as high as wide.
    fn distance(&self, [p, q]: [Spot; 2]) -> f64 {
        ((p[0] - q[0]) * f64::from(self.across.cells)).hypot(2.0 * (p[1] - q[1]) * f64::from(self.up.cells))
    }

    fn spots(&self, curve: &Curve) -> impl Iterator<Item = Spot> {
        curve.points.iter().filter_map(|point| self.window.visible(point))
    }

    /// The points that get a marker.
    fn marked(&self, curve: &Curve) -> Vec<Spot> {
        let spots = self.spots(curve).filter(|_| matches!(curve.style, Style::Points | Style::Joined));
        spots.coalesce(|p, q| if self.distance([p, q]) < SPACING { Ok(p) } else { Err((p, q)) }).collect()
    }

    /// The states of a spectrum are joined, since single dots can hardly be seen.
    fn path(&self, curve: &Curve, is_spectrum: bool) -> Vec<Dot> {
        let line = self.window.segments(&curve.points).into_iter().flat_map(|segment| self.line(segment)).dedup();
        match curve.style {
            Style::Points | Style::Dots if is_spectrum => {
                line.chain(self.spots(curve).map(|spot| self.dot(spot))).collect()
            }
            // Its markers stand for it, and points that crowd together would hide a line.
            Style::Points => Vec::new(),
            Style::Dots => self.spots(curve).map(|spot| self.dot(spot)).collect(),
            Style::Dashed => line.enumerate().filter(|(i, _)| i % (2 * DASH) < DASH).map(|(_, dot)| dot).collect(),
            Style::Ghost => line.step_by(2).collect(),
            Style::Joined | Style::Line => line.collect(),
            Style::Bold(Stroke::Solid) => line.flat_map(|dot| [dot, dot.moved(1.0, 0.0)]).collect(),
            Style::Bold(Stroke::Dashed) => {
                line.enumerate().filter(|(i, _)| i % (3 * DASH) < 2 * DASH).map(|(_, dot)| dot).collect()
            }
            Style::Bold(Stroke::Dotted) => line.step_by(DASH).collect(),
            Style::Landmark | Style::Area => Vec::new(),
        }
    }

    /// Bars for points, and for a line the two edges of its band.
    fn upright_errors(&self, curve: &Curve) -> Vec<Dot> {
        let bars = curve.with_upright_errors().filter_map(|point| self.window.bar(&point));
        let bars = bars.filter(|&[low, high]| self.dot(high).y - self.dot(low).y > 2.0);
        if !curve.is_data() {
            return bars.flatten().filter(|&[_, v]| 0.0 < v && v < 1.0).map(|spot| self.dot(spot)).collect();
        }
        let is_near = |p: [Spot; 2], q: [Spot; 2]| (p[0][0] - q[0][0]).abs() * f64::from(self.across.cells) < SPACING;
        bars.coalesce(|p, q| if is_near(p, q) { Ok(p) } else { Err((p, q)) }).flat_map(|bar| self.line(bar)).collect()
    }

    fn level_errors(&self, curve: &Curve) -> Vec<Dot> {
        let with_caps = |bar: [Spot; 2]| {
            let caps = bar.into_iter().filter(|&[u, _]| 0.0 < u && u < 1.0).cartesian_product([-1.0, 1.0]);
            self.line(bar).chain(caps.map(|(end, up)| self.dot(end).moved(0.0, up)))
        };
        let bars = self.window.level_bars(curve).into_iter();
        bars.filter(|&ends| self.distance(ends) >= 2.0).flat_map(with_caps).collect()
    }
}

pub fn draw(sheet: &mut Sheet, panel: &Panel, plot: &Plot) {
    let look = sheet.look;
    // A cell takes the colour of its last dot, so data come after models.
    let curves = panel.curves.iter().sorted_by_key(|curve| (colour(curve) != FAINT, curve.is_data())).collect_vec();
    let errors = curves.iter().map(|curve| Layer { dots: plot.upright_errors(curve), colour: FAINT });
    let is_spectrum = panel.subject == Subject::Spectrum;
    let paths = curves.iter().map(|curve| Layer { dots: plot.path(curve, is_spectrum), colour: colour(curve) });
    let paths = paths.collect_vec();
    let markers = curves.iter().filter(|_| !look.is_ascii()).map(|curve| {
        // Every kept state gets one, which makes that part of a spectrum bold.
        let spots =
            if is_spectrum && curve.style == Style::Points { plot.spots(curve).collect() } else { plot.marked(curve) };
        Layer { dots: spots.into_iter().flat_map(|spot| plot.marker(spot)).collect(), colour: colour(curve) }
    });
    let sideways = curves.iter().map(|curve| Layer { dots: plot.level_errors(curve), colour: Color::Reset });
    let (errors, on_top) = (errors.collect_vec(), markers.chain(sideways).collect_vec());

    let marker = match look.markers {
        Markers::Braille => Marker::Braille,
        Markers::Blocks => Marker::Quadrant,
        Markers::Ascii if panel.subject == Subject::Map => Marker::Custom('#'),
        Markers::Ascii => Marker::Custom('.'),
    };
    let canvas =
        Canvas::default().marker(marker).x_bounds([0.0, plot.across.last_dot()]).y_bounds([0.0, plot.up.last_dot()]);
    let painted = canvas.paint(|context| {
        for Layer { dots, colour } in errors.iter().chain(&paths).chain(&on_top) {
            context.draw(&Points { coords: &dots.iter().map(|dot| (dot.x, dot.y)).collect_vec(), color: *colour });
        }
    });
    painted.render(plot.area, sheet.buffer);
    take_turns(sheet, plot, &paths, &on_top);

    for curve in curves.iter().filter(|_| look.is_ascii()) {
        for spot in plot.marked(curve) {
            sheet.buffer[plot.cell(spot)].set_char(glyph(curve)).set_fg(colour(curve));
        }
    }
    for curve in curves.iter().filter(|curve| curve.style == Style::Landmark) {
        for spot in plot.spots(curve) {
            sheet.buffer[plot.cell(spot)].set_char(landmark(look)).set_fg(colour(curve));
        }
    }
    for (number, curve) in panel.legend().into_iter().enumerate() {
        if let Some((letter, cell)) = tag(look, panel, curve).zip(free_cell_beside(sheet, plot, curve, number)) {
            sheet.buffer[cell].set_char(letter).set_fg(colour(curve));
        }
    }
}

/// A cell has one colour, so a line would hide any other that it lies on.
fn take_turns(sheet: &mut Sheet, plot: &Plot, paths: &[Layer], on_top: &[Layer]) {
    let mut colours: BTreeMap<Position, Vec<Color>> = BTreeMap::new();
    for Layer { dots, colour } in paths.iter().filter(|path| path.colour != FAINT) {
        for cell in dots.iter().map(|&dot| plot.cell_of(dot)).unique() {
            colours.entry(cell).or_default().push(*colour);
        }
    }
    for dot in on_top.iter().flat_map(|layer| &layer.dots) {
        colours.remove(&plot.cell_of(*dot));
    }
    for (cell, own) in colours {
        sheet.buffer[cell].set_fg(own[usize::from(cell.x / TURN) % own.len()]);
    }
}

/// Each `number` starts to look at another place along its curve.
fn free_cell_beside(sheet: &Sheet, plot: &Plot, curve: &Curve, number: usize) -> Option<Position> {
    let spots = plot.spots(curve).collect_vec();
    let cells =
        spots.iter().cycle().skip(spots.len() * (9 - number % 9) / 10).take(spots.len()).map(|&spot| plot.cell(spot));
    let neighbours = cells.flat_map(|Position { x, y }| [(x + 1, y), (x, y.saturating_sub(1)), (x, y + 1)]);
    neighbours.map(Position::from).find(|&cell| plot.area.contains(cell) && sheet.buffer[cell].symbol() == " ")
}
