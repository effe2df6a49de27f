//! How each scheme turns y = ln Y / V and W = X / Y into ln Z / V.
//!
//! Quotient: f_n = W_n + (1 − n/nmax) y_n. Truncation errors that grow with V cancel within W.
//! Matched: Z_n = a_n X_n + b_n Y_n with the paper's coefficients. The two agree without truncation.

use crate::engine::blocking::settings::{Method, Scheme};
use crate::series::Series;
use crate::theory::Model;

pub struct Combination<'a> {
    pub model: &'a Model,
    pub method: Method,
    pub ln_y: Series,
    pub quotient: Series,
}

impl Combination<'_> {
    pub fn value(&self) -> Series {
        match self.matching() {
            Some(n_r) => {
                self.matched(n_r, self.y_over_y0(), self.quotient * self.y_over_y0()).ln() * self.volume().recip()
                    + self.ln_y[0]
            }
            None => self.linear(self.ln_y, self.quotient),
        }
    }

    /// The derivative of the value, from those of y and W.
    pub fn slope(&self, ln_y: Series, quotient: Series) -> Series {
        let Some(n_r) = self.matching() else { return self.linear(ln_y, quotient) };
        let (y, growth) = (self.y_over_y0(), self.extensive(ln_y));
        let change = self.matched(n_r, growth * y, (quotient + growth * self.quotient) * y);
        change / self.matched(n_r, y, self.quotient * y) * self.volume().recip() + ln_y[0]
    }

    fn matching(&self) -> Option<usize> {
        self.method.restriction(self.model.nmax).filter(|_| self.method.scheme == Scheme::Matched)
    }

    fn volume(&self) -> f64 {
        self.model.lattice.volume()
    }

    fn share_of_y(&self, n: usize) -> f64 {
        1.0 - n as f64 / self.model.nmax as f64
    }

    fn linear(&self, ln_y: Series, quotient: Series) -> Series {
        if self.method.restriction(self.model.nmax).is_none() {
            return ln_y;
        }
        let ln_y = ln_y.with_order(self.model.nmax);
        Series::from_fn(self.model.nmax, |n| quotient[n] + self.share_of_y(n) * ln_y[n])
    }

    /// V times the orders above 0.
    fn extensive(&self, ln_y: Series) -> Series {
        (ln_y.with_order(self.model.nmax) + -ln_y[0]) * self.volume()
    }

    fn y_over_y0(&self) -> Series {
        self.extensive(self.ln_y).exp()
    }

    fn matched(&self, n_r: usize, y: Series, x: Series) -> Series {
        Series::from_fn(self.model.nmax, |n| match n {
            0 => y[0],
            _ if n <= n_r => self.volume() * x[n] * self.model.nmax as f64 / n as f64,
            _ => self.volume() * x[n] + self.share_of_y(n) * y[n],
        })
    }
}
