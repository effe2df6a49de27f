//! The Wilson loop of the pure gauge theory in two dimensions.

use itertools::{Itertools, chain};

use super::stage::{Stage, axis};
use crate::explorer::parameters::Nudge;
use crate::explorer::picture::views::numbers;
use crate::explorer::picture::{Content, TextBlock};
use crate::report::figure::{Curve, Point, Scale, Style};
use crate::report::notation::{significant, superscript};
use crate::theory::limits::mean_plaquette;

const LARGEST: WilsonLoop = WilsonLoop { width: 6, height: 4 };
const MOST_BETA: f64 = 20.0;

/// In links.
#[derive(Clone, Copy)]
pub struct WilsonLoop {
    width: usize,
    height: usize,
}

impl Default for WilsonLoop {
    fn default() -> Self {
        Self { width: 3, height: 2 }
    }
}

impl WilsonLoop {
    pub fn widen(&mut self, nudge: Nudge) {
        self.width = self.width.saturating_add_signed(nudge.sign() as isize).clamp(1, LARGEST.width);
    }

    pub fn lengthen(&mut self, nudge: Nudge) {
        self.height = self.height.saturating_add_signed(nudge.sign() as isize).clamp(1, LARGEST.height);
    }

    fn area(self) -> f64 {
        (self.width * self.height) as f64
    }

    /// With its tiles.
    fn drawn(self) -> Vec<String> {
        let edge = |left: char, arrow: char, right: char| {
            let half = "─".repeat(self.width);
            format!("{left}{half}{arrow}{half}{right}")
        };
        let tiles = format!("│ {}│", "□ ".repeat(self.width));
        chain!([edge('┌', '←', '┐')], vec![tiles; self.height], [edge('└', '→', '┘')]).collect_vec()
    }
}

pub fn area_law(stage: &Stage, own: WilsonLoop) -> Content {
    let (model, beta) = (&stage.study.model, stage.selection.beta());
    if beta <= 0.0 || beta > MOST_BETA {
        return Content::needing(&format!("β above 0, where no loop survives, and up to {MOST_BETA}"));
    }
    let tile = mean_plaquette(model.group, model.colors, beta);
    let value = tile.powf(own.area());
    let lines = [
        TextBlock::Prose(format!("area {}, perimeter {}", own.area(), 2 * (own.width + own.height))),
        TextBlock::Prose(format!("u = {}", significant(tile, 3))),
        TextBlock::Headline(format!("W = u{} = {}", superscript(own.area() as i32), significant(value, 3))),
        TextBlock::Prose(format!("σ = −ln u = {}", significant(-tile.ln(), 3))),
    ];
    let blocks = chain(lines, [TextBlock::Drawing(own.drawn())]);

    let areas = [0.0, LARGEST.area() + 1.0];
    let mut panel = stage.panel(axis("area", Scale::Linear, areas), axis("Wilson loop W", Scale::Log10, [1e-20, 10.0]));
    panel.curves = vec![
        Curve::of_function("exp(−σ area)", Style::Line, Some(0), areas, |area| tile.powf(area)),
        Curve::new("this loop", Style::Landmark, Some(1), [Point::bare(own.area(), value)]),
    ];
    Content { panels: vec![panel], numbers: numbers(format!("A loop of {}×{}", own.width, own.height), blocks) }
}
