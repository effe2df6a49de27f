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
    /// What the runs themselves say of it, which is cruder. Engine revision 1 has none.
    #[serde(default)]
    pub doubt: Option<Series>,
}

/// One number, with its error if that is known.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measured {
    pub value: f64,
    pub error: Option<f64>,
    pub doubt: Option<f64>,
}

impl Measured {
    pub const fn new(value: f64, error: Option<f64>) -> Self {
        Self { value, error, doubt: None }
    }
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

    /// A value of `quantity` at finite β, which is no better known than that at β = 0.
    pub fn resummed(&self, quantity: Quantity, value: f64) -> Measured {
        let lowest = self.term(quantity, 0);
        Measured { value, error: None, doubt: lowest.and_then(|lowest| lowest.error.or(lowest.doubt)) }
    }

    pub fn has_errors(&self) -> bool {
        self.values.values().all(|estimate| estimate.error.is_some())
    }
}

impl Estimate {
    pub fn term(self, order: usize) -> Option<Measured> {
        let of = |series: Option<Series>| series?.get(order).copied();
        Some(Measured { value: *self.series.get(order)?, error: of(self.error), doubt: of(self.doubt) })
    }

    pub fn terms(self) -> impl Iterator<Item = Option<Measured>> {
        (0..self.series.len()).map(move |order| self.term(order))
    }

    /// `factor` is positive.
    pub fn scaled(self, factor: f64) -> Self {
        let [error, doubt] = [self.error, self.doubt].map(|size| Some(size? * factor));
        Self { series: self.series * factor, error, doubt }
    }

    /// The partial sum at `beta`.
    pub fn at(self, beta: f64) -> Measured {
        let of = |series: Option<Series>| Some(series?.at(beta));
        Measured { value: self.series.at(beta), error: of(self.error), doubt: of(self.doubt) }
    }
}
