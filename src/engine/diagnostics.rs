//! What a solver saw and dropped on its way, for people to look at.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::series::Series;

#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    /// Whether any state was dropped. If not, the solution is exact.
    pub is_truncated: bool,
    pub spectra: Vec<Spectrum>,
}

impl Diagnostics {
    /// By order, the discarded weight for each site: step k acts once on every 2^k sites.
    pub fn discarded_weight(&self, nmax: usize) -> Series {
        let of_step = |spectrum: &Spectrum, n: usize| {
            spectrum.orders.get(n).map_or(0.0, |order| order.discarded_weight) / 2_f64.powi(spectrum.step as i32)
        };
        Series::from_fn(nmax, |n| self.spectra.iter().map(|spectrum| of_step(spectrum, n)).fold(0.0, |sum, x| sum + x))
    }
}

/// One truncation.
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
    pub fn is_truncated(&self) -> bool {
        self.orders.iter().any(|order| !order.dropped.is_empty())
    }

    /// The values of all states, falling.
    pub fn falling(&self) -> Vec<f64> {
        let values = self.orders.iter().flat_map(|order| order.kept.iter().chain(&order.dropped));
        values.copied().sorted_by(|x, y| y.total_cmp(x)).collect()
    }
}
