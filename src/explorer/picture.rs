//! What is on the screen: a view's figure and numbers, with the locks applied.

use itertools::Itertools;

use super::app::App;
use super::views::{self, Picture};
use crate::analysis::Observable;
use crate::report::figure::{Panel, Style};
use crate::study::View;

impl App {
    pub fn picture(&self) -> Picture {
        let mut picture = match self.view() {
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
        };
        for panel in &mut picture.figure.panels {
            if let Some(lock) = self.study.scene.locks.iter().find(|lock| lock.subject == panel.subject) {
                panel.y.limits = Some(lock.y);
                panel.x.limits = panel.x.limits.filter(|_| panel.is_against_mu).or(Some(lock.x));
            }
        }
        picture
    }

    /// The number of places where the cursor can stand in the panel in focus.
    pub fn cursor_stops(&self) -> usize {
        let panels = self.picture().figure.panels;
        panels.get(self.study.scene.panel % panels.len().max(1)).map_or(0, |panel| stops(panel).len())
    }
}

/// The places where a cursor can stand: the x of the visible points, or the cells of a map.
pub fn stops(panel: &Panel) -> Vec<(f64, Option<f64>)> {
    if let Some(heat) = &panel.heat {
        return heat.ys.iter().cartesian_product(&heat.xs).map(|(&y, &x)| (x, Some(y))).collect();
    }
    let (window, has_data) = (panel.window(), panel.curves.iter().any(|curve| curve.is_data()));
    let points = panel
        .curves
        .iter()
        .filter(|curve| curve.is_data() || (!has_data && curve.style == Style::Line))
        .flat_map(|curve| &curve.points);
    points
        .map(|point| point.x)
        .filter(|&x| (0.0..=1.0).contains(&window.across(x)))
        .sorted_by(f64::total_cmp)
        .dedup()
        .map(|x| (x, None))
        .collect()
}
