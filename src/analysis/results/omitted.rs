//! Sums at finite β, with an estimate of the orders beyond nmax.
//!
//! The gauge action is a series in β/2Nc. So each known term guesses the next unknown one:
//!
//! ```text
//!    |x_(nmax+1)| β^(nmax+1)  ≈  |x_n| βⁿ (β/2Nc)^(nmax+1−n)        for n = 1 … nmax
//! ```
//!
//! One term may happen to vanish, so the largest guess counts.

use super::fit::Coefficients;
use crate::analysis::tuning::{LEAST_MIXTURE, NEXT_TERM, NEXT_TERM_FROM_ONE};
use crate::observables::{Estimate, Measured, Observable, Quantity, Values};
use crate::series::Series;
use crate::theory::Model;

#[derive(Clone, Copy, Debug)]
pub struct Sum {
    /// With the error of the truncation in D alone.
    pub known: Measured,
    /// What the orders beyond nmax may add. Infinite if no term above order 0 is known.
    pub omitted: f64,
}

impl Sum {
    /// Of a number that does not depend on β.
    pub fn whole(known: Measured) -> Self {
        Self { known, omitted: 0.0 }
    }

    /// With both errors together.
    pub fn total(self) -> Measured {
        if self.omitted == 0.0 {
            return self.known;
        }
        Measured::new(self.known.value, Some(self.known.uncertainty().unwrap_or(0.0) + self.omitted))
    }
}

/// Sums the series of one model at one β.
#[derive(Clone, Copy)]
pub struct Summation<'a> {
    pub model: &'a Model,
    pub beta: f64,
}

impl Summation<'_> {
    /// Of a series whose terms do not grow with the volume, such as the position of a step.
    pub fn of(self, estimate: Estimate) -> Sum {
        Sum { known: estimate.at(self.beta), omitted: self.beyond(estimate.series, self.usual_ratio()) }
    }

    /// Of the terms that a fit has determined.
    pub fn of_fit(self, coefficients: &Coefficients) -> Sum {
        Sum { known: coefficients.sum(self.beta), omitted: self.beyond(coefficients.known(), self.usual_ratio()) }
    }

    /// Of the series at fixed μ.
    pub fn of_quantity(self, values: &Values, quantity: Quantity) -> Option<Sum> {
        let estimate = values.get(&quantity)?;
        let ratio = self.usual_ratio().max(self.ratio_on_a_step(values));
        let of_ln_z = || Some(self.beyond(values.get(&Quantity::F)?.series, ratio).max(self.of_pure_gauge()));
        let omitted = match quantity.observable {
            Observable::F => of_ln_z()?,
            Observable::Plaquette => self.of_plaquette(of_ln_z()?),
            _ => self.beyond(estimate.series, ratio),
        };
        Some(Sum { known: estimate.at(self.beta), omitted })
    }

    pub(super) fn usual_ratio(self) -> f64 {
        self.beta / (2.0 * self.model.colors as f64)
    }

    /// Where the empty and the full lattice mix, ρ_1 / (ρ_0 (1 − ρ_0/Nc)) is V times the difference of their f_1.
    fn ratio_on_a_step(self, values: &Values) -> f64 {
        let of_flavour = |rho: &Estimate| {
            let mixture = rho.series[0].abs() * (1.0 - rho.series[0].abs() / self.model.colors as f64);
            let least = rho.doubt.map_or(0.0, |doubt| doubt[0]).max(LEAST_MIXTURE);
            Some(self.beta / 2.0 * rho.series.get(1)?.abs() / mixture).filter(|_| mixture > least)
        };
        self.model.each_flavour().filter_map(|own| of_flavour(values.get(&Quantity::rho(own))?)).fold(0.0, f64::max)
    }

    /// The share of its term `n` that a series of this `order` is guessed to omit.
    pub(super) fn share(n: usize, order: usize, ratio: f64) -> f64 {
        (if order == 1 { NEXT_TERM_FROM_ONE } else { NEXT_TERM }) * ratio.powi((order + 1 - n) as i32)
    }

    /// Each order is taken to be `ratio` times the last.
    pub(super) fn beyond(self, series: Series, ratio: f64) -> f64 {
        if self.beta == 0.0 {
            return 0.0;
        }
        let guess = |n: usize| series[n].abs() * self.beta.powi(n as i32) * Self::share(n, series.order(), ratio);
        (1..series.len()).map(guess).reduce(f64::max).unwrap_or(f64::INFINITY)
    }

    /// The plaquettes alone add to ln Z from order 2 on, of which order 1 knows nothing.
    pub(super) fn of_pure_gauge(self) -> f64 {
        let ratio = self.usual_ratio();
        if self.model.nmax == 1 { self.model.lattice.planes() * ratio * Self::share(1, 1, ratio) } else { 0.0 }
    }

    /// From what ln Z omits, of which it is the slope.
    pub(super) fn of_plaquette(self, of_ln_z: f64) -> f64 {
        let planes = self.model.lattice.planes();
        if self.beta == 0.0 { 0.0 } else { (self.model.nmax + 1) as f64 * of_ln_z / (self.beta * planes) }
    }
}
