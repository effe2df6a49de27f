//! Stage 6: what one truncation saw and kept, by order, for people to look at (section 5.4 of the paper).

use super::ranking::{SectorValues, largest_value};
use crate::solvers::blocking::decisions::Place;
use crate::solvers::blocking::tuning::ranking::ROUNDING_FLOOR;
use crate::solvers::diagnostics::{OrderSpectrum, Spectrum};
use crate::tensor::Axis;

/// `kept` has a count for each sector.
pub fn spectrum(place: Place, link: Axis, sectors: &[SectorValues], kept: &[usize]) -> Spectrum {
    let scale = largest_value(sectors);
    let highest = sectors.iter().map(|values| values.sector.order()).max().unwrap_or(0);
    let mut orders = vec![OrderSpectrum::default(); highest + 1];
    for (SectorValues { sector, values }, &count) in sectors.iter().zip(kept) {
        let order = &mut orders[sector.order()];
        order.kept.extend(values[..count].iter().map(|value| value / scale));
        order.dropped.extend(values[count..].iter().map(|value| value / scale).filter(|&value| value > ROUNDING_FLOOR));
    }
    // An empty `sum` would be −0.
    let total = |values: &[f64]| values.iter().fold(0.0, |sum, x| sum + x);
    for order in &mut orders {
        order.kept.sort_by(|x, y| y.total_cmp(x));
        order.dropped.sort_by(|x, y| y.total_cmp(x));
        let dropped = total(&order.dropped);
        order.discarded_weight = dropped / (total(&order.kept) + dropped).max(f64::MIN_POSITIVE);
    }
    Spectrum { step: place.step, direction: place.direction.letter(), link: link.letter(), orders }
}
