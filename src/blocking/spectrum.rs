//! What one truncation saw and kept, for people to look at.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::truncation::{ROUNDING_FLOOR, SectorValues, largest};
use crate::tensor::Axis;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spectrum {
    /// The blocking step, from 1. Step 0 is the truncation of the initial tensor.
    pub step: usize,
    /// The direction that was blocked.
    pub direction: char,
    /// The direction of the link that was truncated.
    pub link: char,
    pub orders: Vec<OrderSpectrum>,
}

/// The states whose link has one order in β.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct OrderSpectrum {
    /// Squared singular values relative to the largest of all orders, falling.
    pub kept: Vec<f64>,
    pub dropped: Vec<f64>,
    /// The dropped share of the sum of the values.
    pub discarded_weight: f64,
}

impl Spectrum {
    pub fn new(step: usize, direction: Axis, link: Axis, sectors: &[SectorValues], kept: &[usize]) -> Self {
        let scale = largest(sectors);
        let highest = sectors.iter().map(|(sector, _)| sector.order()).max().unwrap_or(0);
        let mut orders = vec![OrderSpectrum::default(); highest + 1];
        for ((sector, values), &count) in sectors.iter().zip(kept) {
            let order = &mut orders[sector.order()];
            order.kept.extend(values[..count].iter().map(|value| value / scale));
            order
                .dropped
                .extend(values[count..].iter().map(|value| value / scale).filter(|&value| value > ROUNDING_FLOOR));
        }
        for order in &mut orders {
            order.kept.sort_by(|x, y| y.total_cmp(x));
            order.dropped.sort_by(|x, y| y.total_cmp(x));
            let [kept, dropped] = [&order.kept, &order.dropped].map(|values| values.iter().fold(0.0, |sum, x| sum + x));
            order.discarded_weight = dropped / (kept + dropped).max(f64::MIN_POSITIVE);
        }
        Self { step, direction: direction.letter(), link: link.letter(), orders }
    }

    pub fn states_kept(&self) -> usize {
        self.orders.iter().map(|order| order.kept.len()).sum()
    }

    pub fn is_truncated(&self) -> bool {
        self.orders.iter().any(|order| !order.dropped.is_empty())
    }

    /// (value, order, whether it is kept) of all states, falling.
    pub fn falling(&self) -> Vec<(f64, usize, bool)> {
        let states = self.orders.iter().enumerate().flat_map(|(n, order)| {
            let kept = order.kept.iter().map(move |&value| (value, n, true));
            kept.chain(order.dropped.iter().map(move |&value| (value, n, false)))
        });
        states.sorted_by(|x, y| y.0.total_cmp(&x.0)).collect()
    }
}
