//! Derivatives from values at nodes. Here a [`Series`] is mostly one in the parameter t of a path, not in β.

use itertools::Itertools;

use super::tuning::doubts::ROUNDING;
use crate::observables::Estimate;
use crate::series::Series;
use crate::theory::singlets::factorial;

/// The highest derivative.
pub const DEGREE: usize = 4;

pub fn constant(value: f64) -> Series {
    Series::constant(DEGREE, value)
}

/// t itself.
pub fn parameter() -> Series {
    constant(1.0).shifted(1)
}

/// 0, h, −h, 2h, …
pub fn nodes_around(step: f64, count: usize) -> Vec<f64> {
    (0..count).map(|node| step * node.div_ceil(2) as f64 * if node % 2 == 0 { -1.0 } else { 1.0 }).collect()
}

/// The series at t = 0 of the polynomial through some values.
pub fn through(nodes: &[f64], values: impl IntoIterator<Item = f64>) -> Series {
    Polynomial::through(nodes, values.into_iter().map(constant)).at(parameter())
}

/// Its coefficients depend on t.
#[derive(Clone)]
pub struct Polynomial(Vec<Series>);

impl Polynomial {
    pub fn through(nodes: &[f64], values: impl IntoIterator<Item = Series>) -> Self {
        let mut differences = values.into_iter().take(nodes.len()).collect_vec();
        for width in 1..nodes.len() {
            for last in (width..nodes.len()).rev() {
                differences[last] =
                    (differences[last] - differences[last - 1]) * (nodes[last] - nodes[last - width]).recip();
            }
        }
        // Newton's form, multiplied out from the inside.
        let mut coefficients: Vec<Series> = Vec::new();
        for (&node, difference) in nodes.iter().zip(differences).rev() {
            coefficients.insert(0, difference);
            for power in 1..coefficients.len() {
                coefficients[power - 1] = coefficients[power - 1] - coefficients[power] * node;
            }
        }
        Self(coefficients)
    }

    pub fn at(&self, x: Series) -> Series {
        self.0.iter().rev().fold(constant(0.0), |sum, &coefficient| sum * x + coefficient)
    }

    pub fn derivative(&self) -> Self {
        Self(self.0.iter().enumerate().skip(1).map(|(power, &coefficient)| coefficient * power as f64).collect())
    }

    pub fn plus(&self, other: &Self, factor: Series) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(&own, &other)| own + other * factor).collect())
    }

    /// Where it is stationary, as a series in t. `start` must be near, at t = 0.
    pub fn stationary(&self, start: f64) -> Series {
        let slope = self.derivative();
        let curvature = slope.derivative();
        // Each of Newton's steps doubles both the digits and the orders that are right.
        (0..6).fold(constant(start), |x, _| x - slope.at(x) / curvature.at(x))
    }
}

/// f along a path.
pub struct Along {
    /// The series in t of each order in β.
    pub f: Vec<Series>,
    /// What each source of error would add to those.
    pub changes: Vec<Vec<Series>>,
}

impl Along {
    /// Adds the rounding error of nodes that are `step` apart, and `relative(n, k)` of derivative k of order n.
    pub fn with_floors(mut self, step: f64, relative: impl Fn(usize, usize) -> f64) -> Self {
        let rounding = ROUNDING * self.f[0][0].abs().max(1.0);
        for (n, k) in (0..self.f.len()).cartesian_product(0..=DEGREE) {
            let mut change = vec![constant(0.0); self.f.len()];
            change[n][k] = rounding * (2.0 / step).powi(k as i32) / factorial(k) + relative(n, k) * self.f[n][k].abs();
            self.changes.push(change);
        }
        self
    }

    pub fn derivative(&self, k: usize) -> Estimate {
        self.estimate(|derivatives| derivatives[k])
    }

    /// `of` gets f and its derivatives by t, each as a series in β.
    pub fn estimate(&self, of: impl Fn(&[Series]) -> Series) -> Estimate {
        let evaluate = |f: &dyn Fn(usize) -> Series| {
            of(&(0..=DEGREE).map(|k| Series::from_fn(self.f.len() - 1, |n| factorial(k) * f(n)[k])).collect_vec())
        };
        let series = evaluate(&|n| self.f[n]);
        let mut doubt = series * 0.0;
        for change in &self.changes {
            doubt += evaluate(&|n| self.f[n] + change[n]).zip_with(&series, |moved, own| (moved - own).abs());
        }
        Estimate { series, error: None, doubt: Some(doubt) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn nodes_give_the_taylor_series_and_a_maximum_moves_with_t() {
        let nodes = nodes_around(0.05, 9);
        assert_close(&through(&nodes, nodes.iter().map(|t| t.exp())), &[1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0], 1e-7);
        // (1 + t) x − x³/3 has its maximum at √(1 + t).
        let cubic = Polynomial::through(&nodes[..4], nodes.iter().map(|&x| (parameter() + 1.0) * x + -x.powi(3) / 3.0));
        assert_close(&cubic.stationary(1.1), &[1.0, 0.5, -1.0 / 8.0, 1.0 / 16.0, -5.0 / 128.0], 1e-9);
    }
}
