//! What is on the screen: a view's figure and numbers, with the locks applied.

pub mod plane;
pub mod selection;
mod tables;
pub mod views;

pub use self::selection::Selection;

use std::sync::Arc;

use itertools::Itertools;

use super::parameters::view_of;
use super::trust::Trust;
use super::work::SweepReport;
use crate::analysis::Outcome;
use crate::report::data::{Comparison, Data};
use crate::report::figure::{Figure, Panel, Place, Style};
use crate::report::notation::significant;
use crate::study::{Case, Lock, Solved, View};

#[derive(Default)]
pub struct Picture {
    pub figure: Figure,
    pub numbers: Numbers,
    /// What the panels of curves were drawn from: the current result first, then the pins.
    pub results: Vec<(Case, Outcome)>,
    pub trust: Trust,
    /// That of the line of a phase diagram, as a share of its distance from the origin.
    pub line_error: Option<f64>,
    pub context: Option<Context>,
    /// That of a phase diagram, which always stands on the first panel.
    pub cursor: Option<Place>,
}

/// What a view or an exhibit shows.
#[derive(Default)]
pub struct Content {
    pub panels: Vec<Panel>,
    pub numbers: Numbers,
}

/// The box below the panels.
#[derive(Default)]
pub struct Numbers {
    pub title: String,
    pub blocks: Vec<TextBlock>,
}

pub enum TextBlock {
    /// The main result.
    Headline(String),
    Prose(String),
    /// Lines whose characters keep their places.
    Drawing(Vec<String>),
    /// The first row is its header.
    Table(Vec<Vec<String>>),
    /// Its rows are made only when they are seen, so it stands alone.
    Sweep(Arc<SweepReport>),
}

/// Where the picture stands in the whole range of μ.
pub struct Context {
    pub variable: &'static str,
    pub whole: [f64; 2],
    pub shown: [f64; 2],
    /// The density as a share of saturation, in rising μ. It is level between its steps.
    pub levels: Vec<Level>,
}

pub struct Level {
    pub x: f64,
    pub share: f64,
}

impl Content {
    pub fn needing(what: &str) -> Self {
        let blocks = vec![TextBlock::Prose(format!("This picture needs {what}. Press r to go back."))];
        Self { panels: Vec::new(), numbers: Numbers { title: "Not here".into(), blocks } }
    }

    pub fn of_panel(panel: Panel) -> Self {
        Self { panels: vec![panel], ..Self::default() }
    }
}

impl Picture {
    /// The pulls go with the warnings where the numbers are the table of a sweep.
    pub fn lay_over(&mut self, data: &[Data], selection: Selection) {
        let sweep = selection.sweep.filter(|_| view_of(selection.study) == View::Sweep && !data.is_empty());
        let current = self.results.first().map(|(case, outcome)| Solved { case, outcome });
        let results = sweep.map_or(Vec::from_iter(current), |report| report.solved().collect());
        for data in data {
            let laid =
                data.lay_over(&mut self.figure, &results, selection.beta(), &|task| selection.results.lookup(task));
            let lines = laid.comparisons.iter().map(Comparison::summary).collect_vec();
            self.figure.notes.extend(laid.warnings);
            match self.numbers.blocks[..] {
                [TextBlock::Sweep(_)] => self.figure.notes.extend(lines),
                _ => self.numbers.blocks.extend(lines.into_iter().map(TextBlock::Prose)),
            }
        }
    }

    /// The axes as they stand. Beside curves in μ, the other panels would only be left empty by a lock.
    pub fn locks(&self) -> Vec<Lock> {
        let panels = &self.figure.panels;
        let has_curves = panels.iter().any(|panel| panel.is_against_mu);
        let lockable = panels.iter().filter(|panel| !panel.is_empty() && (panel.is_against_mu || !has_curves));
        lockable.map(lock_of).collect()
    }
}

pub fn lock_of(panel: &Panel) -> Lock {
    Lock { subject: panel.subject, x: panel.window().x, y: panel.window().y }
}

pub fn apply_locks(figure: &mut Figure, locks: &[Lock]) {
    for panel in &mut figure.panels {
        if let Some(lock) = locks.iter().find(|lock| lock.subject == panel.subject) {
            panel.y.limits = Some(lock.y);
            panel.x.limits = panel.x.limits.filter(|_| panel.is_against_mu).or(Some(lock.x));
        }
    }
}

/// Up to eight digits, without zeros at the end.
pub fn short(value: f64) -> String {
    let text = significant(value, 8);
    if text.contains('.') && !text.contains('e') {
        text.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        text
    }
}

/// The places where a cursor can stand: the x of the visible points, or the cells of a map.
pub fn stops(panel: &Panel) -> Vec<Place> {
    if let Some(heat) = &panel.heat {
        return heat.ys.iter().cartesian_product(&heat.xs).map(|(&y, &x)| Place { x, y: Some(y) }).collect();
    }
    let window = panel.window();
    let has_data = panel.curves.iter().any(|curve| curve.is_data());
    let curves = panel.curves.iter().filter(|curve| curve.is_data() || (!has_data && curve.style == Style::Line));
    let xs = curves.flat_map(|curve| &curve.points).map(|point| point.x);
    let visible = xs.filter(|&x| (0.0..=1.0).contains(&window.across(x)));
    visible.sorted_by(f64::total_cmp).dedup().map(|x| Place { x, y: None }).collect()
}
