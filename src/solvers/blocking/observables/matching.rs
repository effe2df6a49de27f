//! How each scheme turns y = ln Y / V and W = X / Y into ln Z / V (section 4.4 of the paper).
//!
//! ```text
//!    plain       f_n = y_n                       there is no X, and Y holds all orders
//!    matched     Z_n = a_n X_n + b_n Y_n         with the coefficients of eq. 4.12
//!    quotient    f_n = W_n + (1 − n/nmax) y_n    not in the paper
//! ```
//!
//! They agree without truncation. With it, errors that grow with V cancel within W.

use crate::series::Series;
use crate::solvers::settings::{Method, Scheme};
use crate::theory::Model;

/// y and W, or their derivatives.
#[derive(Clone, Copy)]
pub struct Intensive {
    pub ln_y: Series,
    pub quotient: Series,
}

pub struct Matching {
    formula: Formula,
    nmax: usize,
    volume: f64,
}

#[derive(Clone, Copy)]
enum Formula {
    Plain,
    Matched { n_r: usize },
    Quotient,
}

impl Matching {
    pub fn new(model: &Model, method: Method) -> Self {
        let formula = match method.restriction(model.nmax) {
            None => Formula::Plain,
            Some(n_r) if method.scheme == Scheme::Matched => Formula::Matched { n_r },
            Some(_) => Formula::Quotient,
        };
        Self { formula, nmax: model.nmax, volume: model.lattice.volume() }
    }

    /// ln Z / V, less the part of the trivial irrep.
    pub fn value(&self, at: Intensive) -> Series {
        match self.formula {
            Formula::Plain => at.ln_y,
            Formula::Quotient => self.by_quotient(at),
            Formula::Matched { n_r } => {
                let y = self.ln_y_over_y0(at).exp();
                self.matched(n_r, y, at.quotient * y).ln() * self.volume.recip() + at.ln_y[0]
            }
        }
    }

    /// The derivative of the value.
    pub fn slope(&self, at: Intensive, change: Intensive) -> Series {
        match self.formula {
            // These are linear.
            Formula::Plain | Formula::Quotient => self.value(change),
            Formula::Matched { n_r } => {
                let y = self.ln_y_over_y0(at).exp();
                let growth = self.ln_y_over_y0(change);
                let z = self.matched(n_r, y, at.quotient * y);
                let change_of_z = self.matched(n_r, growth * y, (change.quotient + growth * at.quotient) * y);
                change_of_z / z * self.volume.recip() + change.ln_y[0]
            }
        }
    }

    /// Its second derivative, from the first and the second of y and W.
    pub fn curvature(&self, at: Intensive, first: Intensive, second: Intensive) -> Series {
        match self.formula {
            Formula::Plain | Formula::Quotient => self.value(second),
            Formula::Matched { n_r } => {
                let y = self.ln_y_over_y0(at).exp();
                let z = self.matched(n_r, y, at.quotient * y);
                let growth = self.ln_y_over_y0(first);
                let slope = self.matched(n_r, growth * y, (first.quotient + growth * at.quotient) * y) / z;
                let of_y = self.ln_y_over_y0(second) + growth * growth;
                let of_x = second.quotient + growth * first.quotient * 2.0 + of_y * at.quotient;
                (self.matched(n_r, of_y * y, of_x * y) / z - slope * slope) * self.volume.recip() + second.ln_y[0]
            }
        }
    }

    /// b_n, where a_n = V.
    fn share_of_y(&self, n: usize) -> f64 {
        1.0 - n as f64 / self.nmax as f64
    }

    fn by_quotient(&self, at: Intensive) -> Series {
        let ln_y = at.ln_y.with_order(self.nmax);
        Series::from_fn(self.nmax, |n| at.quotient[n] + self.share_of_y(n) * ln_y[n])
    }

    fn ln_y_over_y0(&self, at: Intensive) -> Series {
        (at.ln_y.with_order(self.nmax) + -at.ln_y[0]) * self.volume
    }

    /// Z from Y and X, with the paper's choice of a_n = V nmax / n and b_n = 0 up to n_R.
    fn matched(&self, n_r: usize, y: Series, x: Series) -> Series {
        Series::from_fn(self.nmax, |n| match n {
            0 => y[0],
            _ if n <= n_r => self.volume * x[n] * self.nmax as f64 / n as f64,
            _ => self.volume * x[n] + self.share_of_y(n) * y[n],
        })
    }
}
