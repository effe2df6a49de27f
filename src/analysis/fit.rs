//! The paper's simultaneous tanh fits.
//!
//! ρ = ρ_low + h (T₊ + T₋) and Σ = b (T₊ − T₋), with T_± = tanh(a (μ ± μc)) and with a, b and μc
//! series in β. T₊ is 1 unless the model is symmetrised. Order n of the data has the weight 1/r_n²,
//! where r_n is its range.

use serde::{Deserialize, Serialize};

use super::least_squares::Model;
use crate::series::Series;

/// An order whose residuals exceed this share of its range does not follow the model.
const POOR_ORDER: f64 = 0.15;
/// A coefficient is undetermined if its error exceeds this share of its natural size.
pub const UNDETERMINED: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    /// The density, between these plateaus.
    Rising([f64; 2]),
    /// The condensate, down to zero.
    Falling,
}

/// The coefficients of βⁿ in one parameter of the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Coefficients {
    /// As fitted. Only the first `determined` of them may be shown.
    pub raw: Series,
    pub determined: usize,
    pub fit_error: Series,
    /// The truncation error of the leading coefficients, as far as it is known.
    pub error: Option<Series>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub shape: Shape,
    pub symmetrised: bool,
    pub mu_c: Coefficients,
    pub a: Coefficients,
    /// Only for the condensate.
    pub b: Option<Coefficients>,
    /// a_0 of this lattice times a_n/a_0 of a smaller one, where that was asked for.
    pub a_combined: Option<Coefficients>,
    /// The number of orders that the model describes; higher ones took no part in the fit.
    pub orders: usize,
    /// The root-mean-square residual of each order, as a share of its range.
    pub rms: Series,
}

impl Coefficients {
    pub fn get(&self, order: usize) -> Option<f64> {
        (order < self.determined).then(|| self.raw[order])
    }

    pub fn error(&self, order: usize) -> Option<f64> {
        self.get(order).and(self.error?.get(order).copied())
    }

    /// The sum of the determined terms.
    pub fn at(&self, beta: f64) -> f64 {
        self.raw.with_order(self.determined.max(1) - 1).at(beta)
    }
}

impl Fit {
    /// Fits `data`, a series at each μ, starting from a step at `centre` with sharpness `a`.
    pub fn new(
        shape: Shape,
        data: &[(f64, Series)],
        centre: f64,
        a: f64,
        symmetrised: bool,
        is_truncated: bool,
    ) -> Option<Self> {
        let nmax = data.first()?.1.order();
        let mut start = Model::guess(shape, data, centre, a, symmetrised);
        let mut best = None;
        // Each order starts from the fit of those below it, in which it enters almost linearly.
        for order in 0..=nmax {
            let fitted = start
                .with_order(order)
                .minimised()
                .filter(|model| order == 0 || model.rms().iter().all(|&rms| rms < POOR_ORDER));
            let Some(fit) = fitted.as_ref().and_then(|model| model.summary(nmax, is_truncated)) else { break };
            (start, best) = (fitted?, Some(fit));
        }
        best.filter(|fit| fit.a.raw[0] > 0.0 && fit.mu_c.determined > 0 && fit.a.determined > 0)
    }

    pub fn parameters(&self) -> impl Iterator<Item = (&'static str, &Coefficients)> {
        [
            ("mu_c", Some(&self.mu_c)),
            ("a", Some(&self.a)),
            ("b", self.b.as_ref()),
            ("a_combined", self.a_combined.as_ref()),
        ]
        .into_iter()
        .filter_map(|(name, coefficients)| Some((name, coefficients?)))
    }

    /// The model's expansion in β, for the orders that were fitted.
    pub fn expansion(&self, x: f64) -> Series {
        self.evaluate(x, |coefficients| coefficients.raw.with_order(self.orders - 1), &self.a)
    }

    /// The model at `beta`, from the determined coefficients.
    pub fn resummed(&self, x: f64, beta: f64) -> f64 {
        self.evaluate(x, |coefficients| Series::constant(0, coefficients.at(beta)), self.sharpness())[0]
    }

    /// The best knowledge of a(β).
    pub fn sharpness(&self) -> &Coefficients {
        self.a_combined.as_ref().unwrap_or(&self.a)
    }

    fn evaluate(&self, x: f64, series: impl Fn(&Coefficients) -> Series, a: &Coefficients) -> Series {
        let (a, mu_c) = (series(a), series(&self.mu_c));
        let step = (a * (-mu_c + x)).tanh_and_slope().0;
        let mirror =
            if self.symmetrised { (a * (mu_c + x)).tanh_and_slope().0 } else { Series::constant(a.order(), 1.0) };
        match (self.shape, &self.b) {
            (Shape::Rising([low, high]), _) => (mirror + step) * ((high - low) / 2.0) + low,
            (Shape::Falling, b) => b.as_ref().map_or(a * 0.0, &series) * (mirror - step),
        }
    }

    /// Takes the truncation errors from the same fit at smaller D.
    pub fn compare(&mut self, others: &[&Self]) {
        let natural = [natural_mu(&self.mu_c.raw), self.a.raw[0], self.b.as_ref().map_or(0.0, |b| b.raw[0])];
        let own = [Some(&mut self.mu_c), Some(&mut self.a), self.b.as_mut()];
        for (i, coefficients) in own.into_iter().enumerate() {
            let Some(coefficients) = coefficients else { continue };
            let Some(known) = others.iter().map(|other| other.orders).min() else { continue };
            let differences = others
                .iter()
                .filter_map(|other| other.parameters().nth(i))
                .map(|(_, other)| other.raw - coefficients.raw);
            let error = super::errors::from_differences(Series::zero(known.min(self.orders) - 1), differences);
            let is_lost = |&n: &usize| error[n] > coefficients.raw[n].abs().max(UNDETERMINED * natural[i]);
            coefficients.determined = coefficients.determined.min((1..error.len()).find(is_lost).unwrap_or(usize::MAX));
            coefficients.error = Some(error);
        }
    }
}

/// The size to expect of μc_n for n > 0.
pub fn natural_mu(mu_c: &Series) -> f64 {
    mu_c.get(1).map_or(0.0, |first| first.abs()).max(1e-3)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::testing::assert_close;

    /// Σ_0, Σ_1 and Σ_2 of the model, written out as in the paper's appendix.
    fn condensate(x: f64, mu: [f64; 3], a: [f64; 3], b: [f64; 3]) -> Series {
        let first = a[1] * (x - mu[0]) - a[0] * mu[1];
        let second = a[2] * (x - mu[0]) - a[1] * mu[1] - a[0] * mu[2];
        let t = (a[0] * (x - mu[0])).tanh();
        let s2 = 1.0 - t * t;
        let last = b[2] * (1.0 - t) - b[1] * first * s2 - b[0] * (second - first * first * t) * s2;
        vec![b[0] * (1.0 - t), b[1] * (1.0 - t) - b[0] * first * s2, last].try_into().unwrap()
    }

    fn fitted(a0: f64, distort: impl Fn(usize, &mut Series)) -> Fit {
        let (mu, a, b) = ([0.66, 0.004, 0.0004], [a0, -0.1 * a0, 0.02 * a0], [1.1, -0.014, -0.002]);
        let mut data =
            (0..31).map(|i| 0.66 + f64::from(i - 15) * 0.2 / a0).map(|x| (x, condensate(x, mu, a, b))).collect_vec();
        data.iter_mut().enumerate().for_each(|(i, point)| distort(i, &mut point.1));
        Fit::new(Shape::Falling, &data, 0.66 + 0.2 / a0, 0.8 * a0, false, true).unwrap()
    }

    #[test]
    fn recovers_the_parameters_of_the_papers_formulas() {
        let fit = fitted(1536.0, |_, _| ());
        assert_close(&fit.mu_c.raw, &[0.66, 0.004, 0.0004], 1e-10);
        assert_close(&fit.a.raw, &[1536.0, -153.6, 30.72], 1e-5);
        assert_close(&fit.b.as_ref().unwrap().raw, &[1.1, -0.014, -0.002], 1e-8);
        assert!(fit.parameters().all(|(_, coefficients)| coefficients.determined == 3));
    }

    #[test]
    fn a_very_sharp_step_leaves_a_2_undetermined() {
        let fit = fitted(1.5e6, |_, _| ());
        assert_eq!((fit.mu_c.determined, fit.a.determined), (3, 2));
    }

    #[test]
    fn an_order_that_is_noise_is_left_out() {
        let fit = fitted(100.0, |i, values| values[2] = if i % 2 == 0 { 1.0 } else { -1.0 });
        assert_eq!((fit.orders, fit.mu_c.get(2)), (2, None));
        assert_close(&fit.mu_c.raw[..2], &[0.66, 0.004], 1e-10);
    }
}
