//! What is on the screen: a view's figure and numbers, with the locks applied.

pub mod selection;
mod tables;
pub mod views;

use std::sync::Arc;

use itertools::Itertools;

use super::app::App;
use super::trust::Trust;
use super::work::sweep::report::SweepReport;
use crate::analysis::Outcome;
use crate::observables::Observable;
use crate::report::data::Comparison;
use crate::report::figure::{Figure, Panel, Place, Style};
use crate::report::notation::{measured, significant};
use crate::study::{Case, View};

#[derive(Default)]
pub struct Picture {
    pub figure: Figure,
    pub numbers: Numbers,
    /// What the panels of curves were drawn from: the current result first, then the pins.
    pub results: Vec<(Case, Outcome)>,
    pub trust: Trust,
    pub context: Option<Context>,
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

impl App {
    pub fn picture(&self) -> &Picture {
        self.picture.get_or_init(|| {
            let mut picture = match self.view() {
                _ if let Some(exhibit) = self.exhibit() => exhibit.picture(self),
                View::Overview => views::of_curves(self, views::overview),
                View::Spectra => views::of_curves(self, views::spectra),
                View::Sigma => views::of_curves(self, |scope| views::orders(scope, Observable::Sigma)),
                View::Rho => views::of_curves(self, |scope| views::orders(scope, Observable::Rho)),
                View::F => views::of_curves(self, |scope| views::orders(scope, Observable::F)),
                View::Sums => views::of_curves(self, views::sums),
                View::Fit => views::of_curves(self, views::fit),
                View::Compare => views::of_curves(self, views::compare),
                View::Sweep => views::sweep(self),
                View::Map => views::map(self),
                View::Lattice => views::lattice(self),
            };
            self.lay_data_over(&mut picture);
            Picture { figure: self.with_locks(picture.figure), ..picture }
        })
    }

    /// The pulls go with the warnings where the numbers are the table of a sweep.
    fn lay_data_over(&self, picture: &mut Picture) {
        for data in &self.data {
            let laid = data.lay_over(&mut picture.figure);
            let mut lines = laid.comparisons.iter().map(Comparison::summary).collect_vec();
            if lines.is_empty() {
                lines.push(format!("{} matches no plot of this view.", data.name()));
            }
            picture.figure.notes.extend(laid.warnings);
            match picture.numbers.blocks[..] {
                [TextBlock::Sweep(_)] => picture.figure.notes.extend(lines),
                _ => picture.numbers.blocks.extend(lines.into_iter().map(TextBlock::Prose)),
            }
        }
    }

    pub fn with_locks(&self, mut figure: Figure) -> Figure {
        for panel in &mut figure.panels {
            if let Some(lock) = self.study.scene.locks.iter().find(|lock| lock.subject == panel.subject) {
                panel.y.limits = Some(lock.y);
                panel.x.limits = panel.x.limits.filter(|_| panel.is_against_mu).or(Some(lock.x));
            }
        }
        figure
    }

    /// The lines to draw across a panel: the ends of a drag, or else the cursor.
    pub fn cursors(&self, position: usize) -> Vec<Place> {
        let panel = &self.picture().figure.panels[position];
        if let Some(corners) = self.drag.filter(|drag| drag.placement.panel == position).and_then(|drag| drag.corners())
        {
            return corners.map(|[x, y]| Place { x, y: panel.heat.as_ref().map(|_| y) }).into();
        }
        let cursor = self.cursor.filter(|cursor| cursor.panel == position);
        cursor.and_then(|cursor| stops(panel).into_iter().take(cursor.stop + 1).next_back()).into_iter().collect()
    }

    /// The values under the cursor, in words.
    pub fn reading(&self) -> Option<String> {
        let cursor = self.cursor?;
        let panel = self.picture().figure.panels.get(cursor.panel)?;
        let stops = stops(panel);
        let position = cursor.stop.min(stops.len().saturating_sub(1));
        let Some(&Place { x, y }) = stops.get(position) else {
            return Some("there is nothing under the cursor".into());
        };
        let at = format!("{} = {}", panel.x.label, short(x));
        if let Some((heat, y)) = panel.heat.as_ref().zip(y) {
            let value = measured(heat.cells[position], 7);
            return Some(format!("{at}, {} = {}: {} = {value}", panel.y.label, short(y), heat.label));
        }
        let values = panel.curves.iter().filter_map(|curve| {
            let point = curve.points.iter().find(|point| point.x == x)?;
            // What comes without an error is a model or a weight, of which a few digits will do.
            let value = measured(point.measured(), if point.uncertainty().is_some() { 7 } else { 4 });
            Some(if curve.label.is_empty() { value } else { format!("{value} [{}]", curve.label) })
        });
        Some(format!("{at}: {} = {}", panel.y.label, { values }.join(", ")))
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
