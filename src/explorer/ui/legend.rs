//! How the curves of a panel are told apart in text.

use itertools::Itertools;
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};

use super::look::{FAINT, Look, of_palette};
use crate::report::figure::{Curve, Panel, Stroke, Style};
use crate::study::Subject;

/// More colours than these may be confused by colour-blind readers.
const DISTINCT_COLOURS: usize = 3;

pub fn colour(curve: &Curve) -> Color {
    match (curve.style, curve.colour) {
        (Style::Ghost, _) | (Style::Dots, None) => FAINT,
        (_, colour) => colour.map_or(Color::Reset, of_palette),
    }
}

/// The character of a point in ASCII.
pub fn glyph(curve: &Curve) -> char {
    curve.colour.map_or('@', |position| ['o', 'x', '+', '^', '#', '%'][position % 6])
}

pub fn landmark(look: Look) -> char {
    if look.is_ascii() { 'O' } else { '●' }
}

/// The letter that stands beside a curve where colours are not enough. It cannot pass for a point.
pub fn tag(look: Look, panel: &Panel, curve: &Curve) -> Option<char> {
    let colours = panel
        .curves
        .iter()
        .filter(|own| !own.points.is_empty() && own.style != Style::Area)
        .filter_map(|own| own.colour)
        .unique();
    let position = curve.colour.filter(|_| {
        curve.style != Style::Area && colours.count() > if look.has_colours() { DISTINCT_COLOURS } else { 1 }
    })?;
    ('A'..='Z').cycle().nth(position)
}

fn sample(look: Look, panel: &Panel, curve: &Curve) -> String {
    match curve.style {
        Style::Dots if panel.subject == Subject::Spectrum && !look.is_ascii() => "──".into(),
        Style::Points | Style::Joined if look.is_ascii() => glyph(curve).into(),
        Style::Points | Style::Joined => "•".into(),
        Style::Dots | Style::Ghost => if look.is_ascii() { "." } else { "·" }.into(),
        Style::Bold(Stroke::Solid) => if look.is_ascii() { "###" } else { "━━" }.into(),
        Style::Bold(Stroke::Dashed) => if look.is_ascii() { "## #" } else { "╌╌" }.into(),
        Style::Bold(Stroke::Dotted) => if look.is_ascii() { "# #" } else { "··" }.into(),
        Style::Landmark => landmark(look).into(),
        Style::Area => if look.is_ascii() { "%" } else { "▓" }.into(),
        Style::Dashed => if look.is_ascii() { ". ." } else { "╌╌" }.into(),
        Style::Line => if look.is_ascii() { "..." } else { "──" }.into(),
    }
}

/// In at most so many lines.
pub fn lines(look: Look, panel: &Panel, room: u16, most: usize) -> Vec<Line<'static>> {
    let entry = |curve: &Curve| {
        // One entry may stand for curves of several colours.
        let alike = panel.curves.iter().filter(|other| other.label == curve.label && !other.points.is_empty());
        let is_one_colour = alike.map(colour).all_equal();
        let own = if is_one_colour { colour(curve) } else { Color::Reset };
        let tag = tag(look, panel, curve).filter(|_| is_one_colour).map(String::from).unwrap_or_default();
        let label = format!(" {} ", look.set(&curve.label));
        vec![format!(" {tag}{}", sample(look, panel, curve)).fg(own), label.fg(FAINT)]
    };
    let mut lines: Vec<Line> = Vec::new();
    for entry in panel.legend().into_iter().map(entry) {
        let width: usize = entry.iter().map(Span::width).sum();
        match lines.last_mut().filter(|line| line.width() + width <= usize::from(room) + 1) {
            Some(line) => line.extend(entry),
            None => lines.push(Line::from(entry)),
        }
    }
    if lines.len() > most {
        lines.truncate(most);
        lines.last_mut().into_iter().for_each(|line| line.push_span(look.set("…").fg(FAINT)));
    }
    lines
}
