//! What one truncation saw and kept, for people to look at.

use super::truncation::{ROUNDING_FLOOR, SectorValues, largest};
use crate::engine::diagnostics::{OrderSpectrum, Spectrum};
use crate::tensor::Axis;

pub fn spectrum(step: usize, direction: Axis, link: Axis, sectors: &[SectorValues], kept: &[usize]) -> Spectrum {
    let scale = largest(sectors);
    let highest = sectors.iter().map(|(sector, _)| sector.order()).max().unwrap_or(0);
    let mut orders = vec![OrderSpectrum::default(); highest + 1];
    for ((sector, values), &count) in sectors.iter().zip(kept) {
        let order = &mut orders[sector.order()];
        order.kept.extend(values[..count].iter().map(|value| value / scale));
        order.dropped.extend(values[count..].iter().map(|value| value / scale).filter(|&value| value > ROUNDING_FLOOR));
    }
    for order in &mut orders {
        order.kept.sort_by(|x, y| y.total_cmp(x));
        order.dropped.sort_by(|x, y| y.total_cmp(x));
        let [kept, dropped] = [&order.kept, &order.dropped].map(|values| values.iter().fold(0.0, |sum, x| sum + x));
        order.discarded_weight = dropped / (kept + dropped).max(f64::MIN_POSITIVE);
    }
    Spectrum { step, direction: direction.letter(), link: link.letter(), orders }
}
