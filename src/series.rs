//! Power series in β, cut off after a fixed number of terms.
//!
//! A binary operation keeps as many terms as its shorter operand has: the rest are unknown.

use std::ops::{Add, AddAssign, Deref, DerefMut, Div, Mul, Neg, Sub};

use serde::{Deserialize, Serialize};

/// The highest order in β that a series can hold.
pub const MAX_ORDER: usize = 6;

/// The coefficients of β⁰, β¹, …; dereferences to a slice of them.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(into = "Vec<f64>", try_from = "Vec<f64>")]
pub struct Series {
    terms: [f64; MAX_ORDER + 1],
    len: usize,
}

impl Series {
    pub(crate) fn from_fn(order: usize, mut term: impl FnMut(usize) -> f64) -> Self {
        let mut terms = [0.0; MAX_ORDER + 1];
        for (n, slot) in terms[..=order].iter_mut().enumerate() {
            *slot = term(n);
        }
        Self { terms, len: order + 1 }
    }

    pub(crate) fn zero(order: usize) -> Self {
        Self::constant(order, 0.0)
    }

    pub(crate) fn constant(order: usize, value: f64) -> Self {
        Self::from_fn(order, |n| if n == 0 { value } else { 0.0 })
    }

    pub(crate) fn order(&self) -> usize {
        self.len - 1
    }

    /// Cuts the series, or pads it with zeros.
    pub(crate) fn with_order(&self, order: usize) -> Self {
        Self::from_fn(order, |n| self.terms[n])
    }

    /// The partial sum at `beta`.
    pub fn at(&self, beta: f64) -> f64 {
        self.iter().rev().fold(0.0, |sum, term| sum * beta + term)
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.iter().all(|term| term.is_finite())
    }

    /// The product with β^`power`.
    pub(crate) fn shifted(&self, power: usize) -> Self {
        Self::from_fn(self.order(), |n| n.checked_sub(power).map_or(0.0, |i| self[i]))
    }

    /// Not finite unless the leading term is positive.
    pub(crate) fn ln(&self) -> Self {
        let slope = Self::from_fn(self.order(), |n| n as f64 * self[n]) / *self;
        Self::from_fn(self.order(), |n| if n == 0 { self[0].ln() } else { slope[n] / n as f64 })
    }

    pub(crate) fn exp(&self) -> Self {
        let mut out = Self::constant(self.order(), self[0].exp());
        for n in 1..self.len {
            out[n] = (1..=n).map(|j| j as f64 * self[j] * out[n - j]).sum::<f64>() / n as f64;
        }
        out
    }

    /// tanh and its derivative sech², which stays accurate far out on the plateaus.
    pub(crate) fn tanh_and_slope(&self) -> (Self, Self) {
        let mut tanh = Self::constant(self.order(), self[0].tanh());
        let mut slope = Self::constant(self.order(), self[0].cosh().powi(-2));
        for n in 1..self.len {
            tanh[n] = (1..=n).map(|j| j as f64 * self[j] * slope[n - j]).sum::<f64>() / n as f64;
            slope[n] = -(0..=n).map(|j| tanh[j] * tanh[n - j]).sum::<f64>();
        }
        (tanh, slope)
    }

    pub(crate) fn zip_with(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self::from_fn(self.order().min(other.order()), |n| combine(self[n], other[n]))
    }
}

impl Deref for Series {
    type Target = [f64];
    fn deref(&self) -> &[f64] {
        &self.terms[..self.len]
    }
}

impl DerefMut for Series {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.terms[..self.len]
    }
}

impl std::fmt::Debug for Series {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self[..].fmt(f)
    }
}

impl From<Series> for Vec<f64> {
    fn from(series: Series) -> Self {
        series.to_vec()
    }
}

impl TryFrom<Vec<f64>> for Series {
    type Error = String;
    fn try_from(terms: Vec<f64>) -> Result<Self, String> {
        match terms.len().checked_sub(1) {
            Some(order) if order <= MAX_ORDER => Ok(Self::from_fn(order, |n| terms[n])),
            _ => Err(format!("a series has 1 to {} terms, not {}", MAX_ORDER + 1, terms.len())),
        }
    }
}

impl Add for Series {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.zip_with(&other, |x, y| x + y)
    }
}

impl AddAssign for Series {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Add<f64> for Series {
    type Output = Self;
    fn add(mut self, constant: f64) -> Self {
        self[0] += constant;
        self
    }
}

impl Sub for Series {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.zip_with(&other, |x, y| x - y)
    }
}

impl Neg for Series {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Mul<f64> for Series {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::from_fn(self.order(), |n| self[n] * factor)
    }
}

impl Mul for Series {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let order = self.order().min(other.order());
        Self::from_fn(order, |n| (0..=n).map(|j| self[j] * other[n - j]).sum())
    }
}

impl Div for Series {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let mut out = Self::zero(self.order().min(other.order()));
        for n in 0..out.len {
            out[n] = (self[n] - (0..n).map(|j| out[j] * other[n - j]).sum::<f64>()) / other[0];
        }
        out
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, seeded};
    use proptest::prelude::*;

    #[test]
    fn functions_of_beta_have_their_taylor_coefficients() {
        let beta = Series::constant(5, 1.0).shifted(1);
        let tanh = [0.0, 1.0, 0.0, -1.0 / 3.0, 0.0, 2.0 / 15.0];
        assert_close(&beta.tanh_and_slope().0, &tanh, 1e-15);
        assert_close(&(beta + 1.0).ln(), &[0.0, 1.0, -0.5, 1.0 / 3.0, -0.25, 0.2], 1e-15);
        assert_close(&beta.exp(), &[1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0], 1e-15);
    }

    proptest! {
        #![proptest_config(seeded(64))]
        #[test]
        fn inverse_operations_undo_each_other(terms in prop::collection::vec(-1.0..1.0, 1..=7)) {
            let x = Series::try_from(terms).unwrap();
            assert_close(&x.exp().ln(), &x, 1e-12);
            assert_close(&(x * x.exp() / x.exp()), &x, 1e-12);
            let twice = (x * 2.0).exp();
            assert_close(&x.tanh_and_slope().0, &((twice + -1.0) / (twice + 1.0)), 1e-11);
        }
    }
}
