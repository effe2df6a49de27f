//! The observables at one chemical potential.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::quantity::Quantity;
use crate::series::Series;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub id: SampleId,
    /// The position along the line: μ, or μ_B for two flavours.
    pub x: f64,
    pub mu: Vec<f64>,
    pub values: BTreeMap<Quantity, Estimate>,
    /// The transitions whose fits use it.
    pub fitted_by: Vec<TransitionId>,
}

/// Tells the samples of an outcome apart, and is the same for the same point at another D. In a scan
/// or a map it is the position in the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct SampleId(pub usize);

/// The position of a transition in its outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TransitionId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub series: Series,
    /// The truncation error; `None` if it was not asked for or could not be estimated.
    pub error: Option<Series>,
}

/// One number, with its error if that is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measured {
    pub value: f64,
    pub error: Option<f64>,
}

impl Sample {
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

    pub fn has_errors(&self) -> bool {
        self.values.values().all(|estimate| estimate.error.is_some())
    }
}

impl Estimate {
    pub fn term(self, order: usize) -> Option<Measured> {
        let error = self.error.and_then(|error| error.get(order).copied());
        Some(Measured { value: *self.series.get(order)?, error })
    }

    /// The partial sum at `beta`.
    pub fn at(self, beta: f64) -> Measured {
        Measured { value: self.series.at(beta), error: self.error.map(|error| error.at(beta)) }
    }
}
