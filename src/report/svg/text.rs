//! Text as SVG, with real sub- and superscripts.
//!
//! Renderers disagree on relative font sizes, on baselines, and on anchors that span several `tspan`s. So all three
//! are worked out here, from the metrics of the font.

use std::sync::LazyLock;

use itertools::Itertools;

use crate::report::typesetting::{Level, Run, runs};

/// Relative to the size of the text.
const SCRIPT_SIZE: f64 = 0.72;
/// From the middle of a line of text down to its baseline.
const BASELINE: f64 = 0.35;

/// The part of a text that stands at its position.
#[derive(Clone, Copy)]
pub enum Anchor {
    Left,
    Center,
    Right,
}

impl Level {
    fn size(self) -> f64 {
        if self == Self::Base { 1.0 } else { SCRIPT_SIZE }
    }

    fn drop(self) -> f64 {
        match self {
            Self::Base => 0.0,
            Self::Sub => 0.22,
            Self::Super => -0.38,
        }
    }
}

static FACE: LazyLock<Option<ttf_parser::Face>> =
    LazyLock::new(|| ttf_parser::Face::parse(dejavu::sans::regular(), 0).ok());

/// The symbols of a text that the font lacks.
pub fn without_a_glyph(text: &str) -> Vec<char> {
    let is_lacking = |&symbol: &char| FACE.as_ref().is_some_and(|face| face.glyph_index(symbol).is_none());
    let symbols = runs(text).into_iter().flat_map(|run| run.text.chars().collect_vec());
    symbols.filter(|symbol| !symbol.is_control() && !symbol.is_whitespace()).filter(is_lacking).collect()
}

/// In units of the font's size.
pub fn width(text: &str) -> f64 {
    let advance = |symbol: char| {
        let face = FACE.as_ref()?;
        Some(f64::from(face.glyph_hor_advance(face.glyph_index(symbol)?)?) / f64::from(face.units_per_em()))
    };
    let of_run =
        |run: &Run| run.level.size() * run.text.chars().map(|symbol| advance(symbol).unwrap_or(1.0)).sum::<f64>();
    runs(text).iter().map(of_run).sum()
}

/// The element, with the middle of the line at `[x, y]`. `attributes` are put in as they are.
pub fn element(text: &str, [x, y]: [f64; 2], size: f64, anchor: Anchor, attributes: &str) -> String {
    let y = y + BASELINE * size;
    let (share, name) = match anchor {
        Anchor::Left => (0.0, "start"),
        Anchor::Center => (0.5, "middle"),
        Anchor::Right => (1.0, "end"),
    };
    let runs = runs(text);
    if let [Run { level: Level::Base, text }] = &runs[..] {
        return format!(
            "<text x=\"{x:.0}\" y=\"{y:.0}\" font-size=\"{size:.0}\" text-anchor=\"{name}\" {attributes}>{}</text>\n",
            escaped(text)
        );
    }
    let mut level = Level::Base;
    let mut spans = runs.iter().map(|run| {
        let shift = size * (run.level.drop() - std::mem::replace(&mut level, run.level).drop());
        // Some renderers drop a space at the end of a span.
        let text = escaped(&run.text).replace(' ', "\u{a0}");
        format!("<tspan dy=\"{shift:.1}\" font-size=\"{:.0}\">{text}</tspan>", size * run.level.size())
    });
    let x = x - share * size * width(text);
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" font-size=\"{size:.0}\" {attributes}>{}</text>\n", spans.join(""))
}

fn escaped(text: &str) -> String {
    let is_allowed = |symbol: &char| !symbol.is_control() && !matches!(symbol, '\u{fffe}' | '\u{ffff}');
    text.chars().filter(is_allowed).collect::<String>().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
