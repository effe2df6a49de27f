//! Numbers and series with what is known of their errors.

use serde::{Deserialize, Serialize};

use crate::series::Series;

/// A series in β, with what is known of the error of each coefficient.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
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

    /// The error, or else the doubt.
    pub fn uncertainty(self) -> Option<f64> {
        self.error.or(self.doubt)
    }
}

impl Estimate {
    /// The error, or else the doubt.
    pub fn uncertainty(self) -> Option<Series> {
        self.error.or(self.doubt)
    }

    pub(crate) fn term(self, order: usize) -> Option<Measured> {
        let of = |series: Option<Series>| series?.get(order).copied();
        Some(Measured { value: *self.series.get(order)?, error: of(self.error), doubt: of(self.doubt) })
    }

    pub(crate) fn terms(self) -> impl Iterator<Item = Option<Measured>> {
        (0..self.series.len()).map(move |order| self.term(order))
    }

    pub(crate) fn with_order(self, order: usize) -> Self {
        let [error, doubt] = [self.error, self.doubt].map(|size| Some(size?.with_order(order)));
        Self { series: self.series.with_order(order), error, doubt }
    }

    /// `factor` is not negative.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        let [error, doubt] = [self.error, self.doubt].map(|size| Some(size? * factor));
        Self { series: self.series * factor, error, doubt }
    }

    /// Widens the error and the doubt until they reach `other`.
    pub(crate) fn cover(&mut self, other: Series) {
        let distance = other - self.series;
        for size in [&mut self.error, &mut self.doubt].into_iter().flatten() {
            *size = size.zip_with(&distance, |own, distance| own + distance.abs());
        }
    }

    /// The partial sum at `beta`.
    pub(crate) fn at(self, beta: f64) -> Measured {
        let of = |series: Option<Series>| Some(series?.at(beta));
        Measured { value: self.series.at(beta), error: of(self.error), doubt: of(self.doubt) }
    }
}
