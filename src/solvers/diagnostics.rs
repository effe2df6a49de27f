//! What a solver saw and dropped on its way, for people to look at.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::series::Series;
use crate::warning::Warning;

#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    /// Whether any state was dropped. If not, the solution is exact.
    pub is_truncated: bool,
    pub spectra: Vec<Spectrum>,
    /// For each stage of a solver that iterates.
    pub sweeps: Vec<Convergence>,
    pub warnings: Vec<Warning>,
    /// Whether it began from an earlier answer, on which its last digits then depend.
    pub is_warm: bool,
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

/// How one stage of an iteration approached its limit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Convergence {
    /// The highest order of ln Z that the stage gives.
    pub order: usize,
    pub count: usize,
    pub readings: Vec<Reading>,
    pub has_converged: bool,
    /// Whether its steps are the levels of an expansion, and not sweeps.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_of_levels: bool,
}

impl Convergence {
    /// From what each level adds to one order.
    pub(super) fn of_levels(order: usize, levels: &[f64]) -> Self {
        let readings = levels.iter().zip(1..).map(|(level, sweep)| Reading { sweep, change: level.abs() }).collect();
        Self { order, count: levels.len(), readings, has_converged: true, is_of_levels: true }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub sweep: usize,
    /// The largest of any f_n since the reading before.
    pub change: f64,
}

/// One truncation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spectrum {
    /// The blocking step, from 1. Step 0 is the truncation of the initial tensor. For corners, the order of the stage.
    pub step: usize,
    /// The direction that was blocked, or `c` for corners, or `m` for modes.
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
    const CORNERS: char = 'c';
    const MODES: char = 'm';

    /// The values are the moduli of eigenvalues, relative to the largest.
    pub(super) fn of_modes(modes: OrderSpectrum) -> Self {
        Self { step: 0, direction: Self::MODES, link: 'x', orders: vec![modes] }
    }

    pub fn is_of_modes(&self) -> bool {
        self.direction == Self::MODES
    }

    /// The values of each order are relative to the sum of those with the same occupations.
    pub(super) fn of_corners(order: usize, link: char, orders: Vec<OrderSpectrum>) -> Self {
        Self { step: order, direction: Self::CORNERS, link, orders }
    }

    /// Whether it is one of a sequence of steps. If not, it stands for a whole stage, and its values are shares.
    pub fn is_of_a_step(&self) -> bool {
        self.direction != Self::CORNERS && !self.is_of_modes()
    }

    pub fn name(&self) -> String {
        match self.step {
            _ if self.is_of_modes() => "modes of a link".into(),
            order if !self.is_of_a_step() => format!("corners for order {order}"),
            0 => format!("initial {} links", self.link),
            step => format!("step {step} along {}, {} links", self.direction, self.link),
        }
    }

    /// How much it matters, beside the others of its run.
    pub fn loss(&self) -> f64 {
        if self.is_of_a_step() {
            self.orders[0].discarded_weight / 2_f64.powi(self.step as i32)
        } else {
            self.largest_discarded_weight()
        }
    }

    /// Of the order that loses most.
    pub fn largest_discarded_weight(&self) -> f64 {
        self.orders.iter().map(|order| order.discarded_weight).fold(0.0, f64::max)
    }

    pub fn is_truncated(&self) -> bool {
        self.orders.iter().any(|order| !order.dropped.is_empty())
    }

    /// The values of all states, falling.
    pub fn falling(&self) -> Vec<f64> {
        let values = self.orders.iter().flat_map(|order| order.kept.iter().chain(&order.dropped));
        values.copied().sorted_by(|x, y| y.total_cmp(x)).collect()
    }
}
