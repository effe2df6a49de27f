//! Lines, markers and text on an SVG canvas.

use std::cell::RefCell;

use itertools::Itertools;

use super::text::{self, Anchor};
use crate::report::figure::{Curve, Stroke, Style};

/// Coordinates are written as whole numbers, so the drawing is made this many times larger than it is shown.
const ZOOM: f64 = 5.0;
pub const FONT: &str = "DejaVu Sans, sans-serif";
pub const GREY: Colour = Colour::solid([130; 3]);

pub type Pixel = [f64; 2];

/// The colours of a drawing, as red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Theme {
    pub paper: [u8; 3],
    pub ink: [u8; 3],
    pub palette: &'static [[u8; 3]],
}

#[derive(Clone, Copy)]
pub struct Colour {
    rgb: [u8; 3],
    opacity: f64,
}

impl Colour {
    pub const fn solid(rgb: [u8; 3]) -> Self {
        Self { rgb, opacity: 1.0 }
    }

    pub fn faint(self, opacity: f64) -> Self {
        Self { opacity, ..self }
    }

    /// As the attributes of a `fill` or a `stroke`.
    fn attributes(self, role: &str) -> String {
        let [red, green, blue] = self.rgb;
        let opacity = if self.opacity < 1.0 { format!(" opacity=\"{}\"", self.opacity) } else { String::new() };
        format!("{role}=\"#{red:02X}{green:02X}{blue:02X}\"{opacity}")
    }

    fn outline(self, width: f64) -> String {
        format!("fill=\"none\" {} stroke-width=\"{}\"", self.attributes("stroke"), (width * ZOOM) as u32)
    }
}

pub struct Pen {
    theme: Theme,
    shapes: RefCell<String>,
    /// They go on top of all else.
    texts: RefCell<String>,
}

/// The SVG of this size that `draw` fills. With `millimetres` for each pixel, it states its size on paper.
pub fn drawing([width, height]: Pixel, millimetres: Option<f64>, theme: Theme, draw: impl FnOnce(&Pen)) -> String {
    let pen = Pen { theme, shapes: RefCell::default(), texts: RefCell::default() };
    pen.fill([0.0; 2], [width + 1.0, height + 1.0], Colour::solid(theme.paper));
    draw(&pen);
    let view = format!("0 0 {} {}", (width * ZOOM) as u32, (height * ZOOM) as u32);
    let [width, height] =
        [width, height].map(|length| millimetres.map_or(length.to_string(), |unit| format!("{:.2}mm", length * unit)));
    format!(
        "<svg width=\"{width}\" height=\"{height}\" font-family=\"{FONT}\" viewBox=\"{view}\" \
         xmlns=\"http://www.w3.org/2000/svg\">\n{}{}</svg>\n",
        pen.shapes.take(),
        pen.texts.take()
    )
}

fn points(corners: impl Iterator<Item = Pixel>) -> String {
    corners.map(point).map(|(x, y)| format!("{x},{y}")).join(" ")
}

pub fn point([x, y]: Pixel) -> (i32, i32) {
    ((x * ZOOM).round() as i32, (y * ZOOM).round() as i32)
}

impl Pen {
    pub fn ink(&self) -> Colour {
        Colour::solid(self.theme.ink)
    }

    pub fn paper(&self) -> Colour {
        Colour::solid(self.theme.paper)
    }

    /// Beyond the palette, hues follow at the golden angle, so that none comes twice.
    pub fn of_palette(&self, position: usize) -> Colour {
        let turn = (position as f64 * 0.381_966).fract();
        let beyond = || colorous::SINEBOW.eval_continuous(turn).as_array().map(|part| part / 5 * [3, 4][position % 2]);
        Colour::solid(self.theme.palette.get(position).copied().unwrap_or_else(beyond))
    }

    pub fn colour(&self, curve: &Curve) -> Colour {
        match (curve.style, curve.colour) {
            (Style::Ghost, _) | (Style::Dots, None) => GREY,
            (_, colour) => colour.map_or(self.ink(), |position| self.of_palette(position)),
        }
    }

    fn styled_text(&self, words: &str, at: Pixel, size: f64, anchor: Anchor, attributes: &str) {
        if !words.is_empty() {
            self.texts.borrow_mut().push_str(&text::element(
                words,
                at.map(|part| part * ZOOM),
                size * ZOOM,
                anchor,
                attributes,
            ));
        }
    }

    pub fn coloured_text(&self, text: &str, at: Pixel, size: f64, anchor: Anchor, colour: Colour) {
        self.styled_text(text, at, size, anchor, &colour.attributes("fill"));
    }

    pub fn text(&self, text: &str, at: Pixel, size: f64, anchor: Anchor) {
        self.coloured_text(text, at, size, anchor, self.ink());
    }

    pub fn upright_text(&self, text: &str, at: Pixel, size: f64) {
        let (x, y) = point(at);
        self.styled_text(
            text,
            at,
            size,
            Anchor::Center,
            &format!("{} transform=\"rotate(-90 {x} {y})\"", self.ink().attributes("fill")),
        );
    }

    fn shape(&self, element: std::fmt::Arguments) {
        self.shapes.borrow_mut().push_str(&format!("<{element}/>\n"));
    }

    pub fn line(&self, through: &[Pixel], colour: Colour, width: f64) {
        self.shape(format_args!("polyline {} points=\"{}\"", colour.outline(width), points(through.iter().copied())));
    }

    pub fn dashes(&self, through: &[Pixel], colour: Colour) {
        self.broken_line(through, colour, 1.0, [5.0, 3.0]);
    }

    fn broken_line(&self, through: &[Pixel], colour: Colour, width: f64, lengths: [f64; 2]) {
        let (outline, points) = (colour.outline(width), points(through.iter().copied()));
        let [dash, gap] = lengths.map(|length| length * ZOOM);
        self.shape(format_args!("polyline {outline} stroke-dasharray=\"{dash} {gap}\" points=\"{points}\""));
    }

    /// On a strip of paper, so that it reads on any map.
    fn bold_line(&self, through: &[Pixel], colour: Colour, stroke: Stroke) {
        const WIDTH: f64 = 1.6;
        self.line(through, self.paper(), WIDTH + 1.2);
        match stroke {
            Stroke::Solid => self.line(through, colour, WIDTH),
            Stroke::Dashed => self.broken_line(through, colour, WIDTH, [6.0, 3.0]),
            Stroke::Dotted => self.broken_line(through, colour, WIDTH, [WIDTH, 2.0]),
        }
    }

    pub fn fill(&self, from: Pixel, to: Pixel, colour: Colour) {
        let (from, to) = (point(from), point(to));
        let (x, y, width, height) = (from.0.min(to.0), from.1.min(to.1), from.0.abs_diff(to.0), from.1.abs_diff(to.1));
        let fill = colour.attributes("fill");
        self.shape(format_args!("rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" {fill}"));
    }

    pub fn polygon(&self, corners: impl Iterator<Item = Pixel>, colour: Colour) {
        self.shape(format_args!("polygon {} points=\"{}\"", colour.attributes("fill"), points(corners)));
    }

    pub fn marker(&self, curve: &Curve, [x, y]: Pixel) {
        let colour = self.colour(curve);
        let outline =
            |corners: &[Pixel]| self.line(&corners.iter().map(|[dx, dy]| [x + dx, y + dy]).collect_vec(), colour, 1.0);
        let circle = |radius: f64, style: String| {
            let (x, y) = point([x, y]);
            self.shape(format_args!("circle cx=\"{x}\" cy=\"{y}\" r=\"{}\" {style}", (radius * ZOOM) as i32));
        };
        match (curve.style, curve.colour.map(|i| i % 5)) {
            (Style::Dots, _) => circle(1.4, colour.attributes("fill")),
            (Style::Landmark, _) => {
                circle(4.8, self.paper().attributes("fill"));
                circle(3.6, colour.attributes("fill"));
            }
            (_, None) => circle(3.0, colour.attributes("fill")),
            (_, Some(0)) => circle(2.6, colour.outline(1.0)),
            (_, Some(1)) => outline(&[[-2.5, -2.5], [2.5, 2.5], [0.0, 0.0], [-2.5, 2.5], [2.5, -2.5]]),
            (_, Some(2)) => outline(&[[-3.2, 0.0], [3.2, 0.0], [0.0, 0.0], [0.0, 3.2], [0.0, -3.2]]),
            (_, Some(3)) => outline(&[[-3.0, 2.2], [3.0, 2.2], [0.0, -3.0], [-3.0, 2.2]]),
            _ => outline(&[[-3.0, 0.0], [0.0, 3.0], [3.0, 0.0], [0.0, -3.0], [-3.0, 0.0]]),
        }
    }

    pub fn stroke(&self, curve: &Curve, through: &[Pixel]) {
        match curve.style {
            Style::Dashed => self.dashes(through, self.colour(curve)),
            Style::Line => self.line(through, self.colour(curve), 1.2),
            Style::Joined | Style::Ghost => self.line(through, self.colour(curve), 0.8),
            Style::Bold(stroke) => self.bold_line(through, self.colour(curve), stroke),
            // This is its sample in a legend.
            Style::Area => self.line(through, self.colour(curve).faint(0.6), 8.0),
            Style::Points | Style::Dots | Style::Landmark => {}
        }
    }
}
