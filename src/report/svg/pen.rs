//! Lines, markers and text on an SVG canvas.

use std::cell::RefCell;

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::text;
use crate::report::figure::{Curve, Style};

/// plotters rounds to whole pixels, so the drawing is made this many times larger than it is shown.
const ZOOM: f64 = 5.0;
pub const FONT: &str = "DejaVu Sans, sans-serif";
pub const GREY: RGBColor = RGBColor(130, 130, 130);

pub type Pixel = [f64; 2];

/// The colours of a drawing, as red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Theme {
    pub paper: [u8; 3],
    pub ink: [u8; 3],
    pub palette: &'static [[u8; 3]],
}

/// Drawing into a string cannot fail, so the results of plotters' calls are dropped.
pub struct Pen<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    theme: Theme,
    /// The elements of text, which plotters cannot set with indices. They go on top of all else.
    texts: RefCell<String>,
}

/// The SVG of this size that `draw` fills. With `millimetres` for each pixel, it states its size on paper.
pub fn drawing([width, height]: Pixel, millimetres: Option<f64>, theme: Theme, draw: impl FnOnce(&Pen)) -> String {
    let mut out = String::new();
    let size = ((width * ZOOM) as u32, (height * ZOOM) as u32);
    let texts = {
        let area = SVGBackend::with_string(&mut out, size).into_drawing_area();
        let pen = Pen { area, theme, texts: RefCell::default() };
        pen.fill([0.0; 2], [width + 1.0, height + 1.0], rgb(theme.paper).into());
        draw(&pen);
        pen.texts.take()
    };
    let [width, height] =
        [width, height].map(|length| millimetres.map_or(length.to_string(), |unit| format!("{:.2}mm", length * unit)));
    let zoomed = format!("width=\"{}\" height=\"{}\"", size.0, size.1);
    out.replacen(&zoomed, &format!("width=\"{width}\" height=\"{height}\" font-family=\"{FONT}\""), 1)
        .replace(" opacity=\"1\"", "")
        .replacen("</svg>", &(texts + "</svg>"), 1)
}

fn rgb([red, green, blue]: [u8; 3]) -> RGBColor {
    RGBColor(red, green, blue)
}

fn fill(RGBColor(red, green, blue): RGBColor) -> String {
    format!("fill=\"#{red:02X}{green:02X}{blue:02X}\"")
}

pub fn point([x, y]: Pixel) -> (i32, i32) {
    ((x * ZOOM).round() as i32, (y * ZOOM).round() as i32)
}

impl Pen<'_> {
    pub fn ink(&self) -> RGBColor {
        rgb(self.theme.ink)
    }

    /// Beyond the palette, hues follow at the golden angle, so that none comes twice.
    pub fn of_palette(&self, position: usize) -> RGBColor {
        self.theme.palette.get(position).copied().map_or_else(
            || {
                let hue = (position as f64 * 0.381_966).fract();
                let (red, green, blue) = HSLColor(hue, 0.65, [0.35, 0.5][position % 2]).rgb();
                RGBColor(red, green, blue)
            },
            rgb,
        )
    }

    pub fn colour(&self, curve: &Curve) -> RGBColor {
        match (curve.style, curve.colour) {
            (Style::Ghost, _) | (Style::Dots, None) => GREY,
            (_, colour) => colour.map_or(self.ink(), |position| self.of_palette(position)),
        }
    }

    fn styled_text(&self, words: &str, at: Pixel, size: f64, anchor: HPos, attributes: &str) {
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

    pub fn coloured_text(&self, text: &str, at: Pixel, size: f64, anchor: HPos, colour: RGBColor) {
        self.styled_text(text, at, size, anchor, &fill(colour));
    }

    pub fn text(&self, text: &str, at: Pixel, size: f64, anchor: HPos) {
        self.coloured_text(text, at, size, anchor, self.ink());
    }

    pub fn upright_text(&self, text: &str, at: Pixel, size: f64) {
        let (x, y) = point(at);
        self.styled_text(
            text,
            at,
            size,
            HPos::Center,
            &format!("{} transform=\"rotate(-90 {x} {y})\"", fill(self.ink())),
        );
    }

    pub fn line(&self, through: &[Pixel], colour: impl Color, width: f64) {
        let points = through.iter().copied().map(point).collect_vec();
        self.area.draw(&PathElement::new(points, colour.stroke_width((width * ZOOM) as u32))).ok();
    }

    pub fn dashes(&self, through: &[Pixel], colour: RGBColor) {
        let points = through.iter().copied().map(point).collect_vec();
        let [dash, gap] = [5, 3].map(|length| length * ZOOM as i32);
        let style = colour.stroke_width(ZOOM as u32);
        self.area.draw(&plotters::element::DashedPathElement::new(points, dash, gap, style)).ok();
    }

    pub fn fill(&self, from: Pixel, to: Pixel, colour: RGBAColor) {
        self.area.draw(&Rectangle::new([point(from), point(to)], colour.filled())).ok();
    }

    pub fn polygon(&self, corners: impl Iterator<Item = Pixel>, colour: RGBAColor) {
        self.area.draw(&Polygon::new(corners.map(point).collect_vec(), colour)).ok();
    }

    pub fn marker(&self, curve: &Curve, [x, y]: Pixel) {
        let colour = self.colour(curve);
        let outline =
            |corners: &[Pixel]| self.line(&corners.iter().map(|[dx, dy]| [x + dx, y + dy]).collect_vec(), colour, 1.0);
        let circle =
            |radius: f64, style| drop(self.area.draw(&Circle::new(point([x, y]), (radius * ZOOM) as i32, style)));
        match (curve.style, curve.colour.map(|i| i % 5)) {
            (Style::Dots, _) => circle(1.4, colour.filled()),
            (_, None) => circle(3.0, colour.filled()),
            (_, Some(0)) => circle(2.6, colour.stroke_width(ZOOM as u32)),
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
            Style::Points | Style::Dots => {}
        }
    }
}
