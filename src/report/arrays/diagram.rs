//! The arrays of phase diagrams: their lines and landmarks.

use super::grid::{Cell, Index, Label};
use super::{Walk, with};
use crate::report::diagram::{Diagram, LinePoint};
use crate::report::sums::AtBeta;
use crate::study::Solved;

impl<'a> Walk<'a> {
    pub(super) fn diagrams(&mut self, results: &[Solved<'a>]) {
        let diagrams = Diagram::all(results);
        for (number, diagram) in diagrams.iter().enumerate() {
            let label = |number: usize| Label::Text(diagrams[number].label.clone());
            let has_others = diagrams.len() > 1 || !diagram.label.is_empty();
            let place = Vec::from_iter(has_others.then(|| self.grid.at("diagram", number, label)));
            let symbol = diagram.upright.symbol();
            for (number, point) in diagram.line(results).iter().enumerate() {
                let place = with(&place, [self.counted("point", 0, number)]);
                self.position("", symbol, &place, point);
                self.plain("kind", &place, Cell::Text(point.order.to_string()));
                self.plain("height", &place, Cell::Measured(point.height));
            }
            for (kind, point) in diagram.landmarks() {
                self.position(&format!("{kind}_"), symbol, &place, &point);
            }
            let only_the_axis = diagram.plane.into_iter().filter(|plane| plane.has_only_the_axis());
            for (number, (temperature, sigma)) in only_the_axis.flat_map(|plane| plane.along_the_axis()).enumerate() {
                let place = with(&place, [self.counted("row", 0, number)]);
                self.plain("condensate_T", &place, Cell::Plain(temperature));
                self.plain("condensate", &place, Cell::Measured(Some(sigma)));
            }
        }
    }

    /// `symbol` is that of the upright axis.
    fn position(&mut self, prefix: &str, symbol: &str, place: &[Index], point: &LinePoint<'a>) {
        self.turn_to(point.row);
        let upright = |at: &AtBeta| Some(at.of_all_sectors(point.at(at.beta).upright));
        self.series(&format!("{prefix}{symbol}"), place, |order| point.upright.term(order), upright);
        let mu = |at: &AtBeta| Some(at.of_all_sectors(point.at(at.beta).mu));
        self.series(&format!("{prefix}gamma2_mu"), place, |order| point.mu.term(order), mu);
    }
}
