//! The observables at one chemical potential.

use serde::{Deserialize, Serialize};

use crate::observables::{Estimate, Measured, Phase, Quantity, Values};
use crate::series::Series;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub id: SampleId,
    /// The position along the line: μ, or μ_B for two flavours.
    pub x: f64,
    pub mu: Vec<f64>,
    pub values: Values,
    /// The transitions whose fits use it.
    pub fitted_by: Vec<TransitionId>,
    /// In the bulk at T > 0: all that exist here. The first is stable, and has supplied the values.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub phases: Vec<Phase>,
}

/// Tells the samples of an outcome apart, and is the same for the same point at another D. In a scan
/// or a map it is the position in the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct SampleId(pub usize);

/// The position of a transition in its outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TransitionId(pub usize);

impl Sample {
    pub fn new(id: SampleId, x: f64, mu: Vec<f64>, values: Values) -> Self {
        Self { id, x, mu, values, fitted_by: Vec::new(), phases: Vec::new() }
    }

    pub fn estimate(&self, quantity: Quantity) -> Option<Estimate> {
        self.values.get(&quantity).copied()
    }

    pub fn series(&self, quantity: Quantity) -> Option<Series> {
        Some(self.estimate(quantity)?.series)
    }

    /// The coefficient of one power of β.
    pub fn term(&self, quantity: Quantity, order: usize) -> Option<Measured> {
        self.estimate(quantity)?.term(order)
    }

    /// A value of `quantity` at finite β, which is no better known than that at β = 0.
    pub fn resummed(&self, quantity: Quantity, value: f64) -> Measured {
        let lowest = self.term(quantity, 0);
        Measured { value, error: None, doubt: lowest.and_then(|lowest| lowest.uncertainty()) }
    }

    pub fn has_errors(&self) -> bool {
        self.values.values().all(|estimate| estimate.error.is_some())
    }
}
