//! The tanh model as a least-squares problem, and the errors of its solution.

use itertools::Itertools;
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, storage::Owned};

use crate::analysis::results::fit::{Coefficients, Fit, Parameter, Shape};
use crate::analysis::tuning::{POOR_ORDER, SMALLEST_RANGE, TRUNCATED_NOISE, UNDETERMINED};
use crate::series::Series;

/// The series of a quantity at one position on the step.
#[derive(Clone, Copy)]
pub struct Datum {
    pub x: f64,
    pub series: Series,
}

/// What is known of a step before it is fitted.
#[derive(Clone, Copy)]
pub struct Guess {
    pub centre: f64,
    pub sharpness: f64,
    pub symmetrised: bool,
    /// Whether the data are those of truncated runs.
    pub is_truncated: bool,
}

/// Fits as many orders of `data` as follow the model.
pub fn fit(shape: Shape, data: &[Datum], guess: Guess) -> Option<Fit> {
    let nmax = data.first()?.series.order();
    let mut start = Problem::new(shape, data, guess);
    let mut lowest = None;
    let mut best = None;
    // Each order starts from the fit of those below it, in which it enters almost linearly.
    for order in 0..=nmax {
        let follows_model = |solved: &Problem| order == 0 || solved.rms().iter().all(|&rms| rms < POOR_ORDER);
        let Some(solved) = start.with_order(order).minimised().filter(follows_model) else { break };
        let Some(fit) = solved.summary(nmax) else { break };
        start = solved;
        lowest = lowest.or(Some(fit.clone()));
        best = Some(fit);
    }
    // The curve of order 0 is the same at any nmax, so what the higher orders do to its parameters is misfit.
    if let Some((best, lowest)) = best.as_mut().zip(lowest) {
        for (parameter, alone) in lowest.parameters() {
            if let Some(Coefficients { raw, doubt: Some(doubt), .. }) = best.parameter_mut(parameter) {
                doubt[0] = doubt[0].max((raw[0] - alone.raw[0]).abs());
            }
        }
    }
    best.filter(|fit| fit.a.raw[0] > 0.0 && fit.mu_c.determined > 0 && fit.a.determined > 0)
}

/// The model at one μ.
struct Prediction {
    value: Series,
    /// The derivatives by the constant terms of A, B and b.
    gradient: [Series; 3],
}

/// The fit in variables of order one: T₋ = tanh(A u − B), with u = a_start (μ − centre).
#[derive(Clone)]
struct Problem<'a> {
    shape: Shape,
    data: &'a [Datum],
    ranges: Series,
    guess: Guess,
    /// A, B and, for the condensate, b.
    unknowns: Vec<Series>,
}

impl<'a> Problem<'a> {
    fn new(shape: Shape, data: &'a [Datum], guess: Guess) -> Self {
        let range = |n: usize| {
            data.iter().map(|point| point.series[n]).minmax().into_option().map_or(0.0, |(low, high)| high - low)
        };
        let ranges = Series::from_fn(data[0].series.order(), |n| range(n).max(SMALLEST_RANGE * range(0)));
        let mut unknowns = vec![Series::constant(0, 1.0), Series::zero(0)];
        unknowns.extend((shape == Shape::Falling).then(|| Series::constant(0, data[0].series[0] / 2.0)));
        Self { shape, data, ranges, guess, unknowns }
    }

    fn order(&self) -> usize {
        self.unknowns[0].order()
    }

    fn with_order(&self, order: usize) -> Self {
        Self { unknowns: self.unknowns.iter().map(|series| series.with_order(order)).collect(), ..self.clone() }
    }

    fn minimised(self) -> Option<Self> {
        let (solved, _) = LevenbergMarquardt::new().with_tol(1e-14).minimize(self);
        solved.rms().is_finite().then_some(solved)
    }

    fn at(&self, x: f64) -> Prediction {
        let Guess { centre, sharpness: scale, symmetrised, .. } = self.guess;
        let [slope, shift] = [self.unknowns[0], self.unknowns[1]];
        let u = scale * (x - centre);
        let mirrored = scale * (x + centre);
        let one = Series::constant(self.order(), 1.0);
        let (step, step_slope) = (slope * u - shift).tanh_and_slope();
        let (mirror, mirror_slope) =
            if symmetrised { (slope * mirrored + shift).tanh_and_slope() } else { (one, Series::zero(self.order())) };
        let (amplitude, side, offset) = match self.shape {
            Shape::Rising([low, high]) => (one * ((high - low) / 2.0), 1.0, low),
            Shape::Falling => (self.unknowns[2], -1.0, 0.0),
        };
        let by_slope = amplitude * (mirror_slope * mirrored + step_slope * (side * u));
        let by_shift = amplitude * (mirror_slope - step_slope * side);
        let by_amplitude = mirror + step * side;
        Prediction { value: amplitude * by_amplitude + offset, gradient: [by_slope, by_shift, by_amplitude] }
    }

    fn weighted_residuals(&self) -> impl Iterator<Item = Series> {
        self.data.iter().map(|&Datum { x, series }| {
            (self.at(x).value - series).zip_with(&self.ranges, |residual, range| residual / range)
        })
    }

    fn rms(&self) -> Series {
        let squares = self
            .weighted_residuals()
            .fold(Series::zero(self.order()), |sum, next| sum.zip_with(&next, |x, y| x + y * y));
        Series::from_fn(self.order(), |n| (squares[n] / self.data.len() as f64).sqrt())
    }

    fn summary(&self, nmax: usize) -> Option<Fit> {
        let Guess { centre, sharpness: scale, symmetrised, .. } = self.guess;
        let terms = self.order() + 1;
        let jacobian = self.jacobian()?;
        let freedom = jacobian.nrows().checked_sub(jacobian.ncols()).filter(|&freedom| freedom > 0)?;
        let noise = self.residuals()?.norm() / (freedom as f64).sqrt();
        let floor = if self.guess.is_truncated { TRUNCATED_NOISE } else { 1e-12 };
        // The covariance is R⁻¹ R⁻ᵀ. QR does not mind that the columns differ by powers of V.
        let unit = DMatrix::identity(jacobian.ncols(), jacobian.ncols());
        let spread = jacobian.qr().r().solve_upper_triangular(&unit)?;

        let a = self.unknowns[0] * scale;
        let offset = self.unknowns[1] / a;
        let coefficients = |parameter: Parameter, value: Series, change: &dyn Fn(&[Series]) -> Series| {
            let natural = parameter.natural_size(&value);
            let variance = spread.column_iter().fold(Series::zero(self.order()), |sum, column| {
                let direction = (0..self.unknowns.len())
                    .map(|i| Series::from_fn(self.order(), |n| column[i * terms + n]))
                    .collect_vec();
                sum.zip_with(&change(&direction), |x, y| x + y * y)
            });
            let is_known = |&n: &usize| {
                let size = if n == 0 { value[0].abs().max(natural) } else { natural };
                // A term larger than that of order 0 is truncation error, amplified by the volume.
                noise.max(floor) * variance[n].sqrt() < UNDETERMINED * size && value[n].abs() <= value[0].abs()
            };
            let fit_error = Series::from_fn(self.order(), |n| noise * variance[n].sqrt()).with_order(nmax);
            let determined = (0..terms).take_while(is_known).count();
            (value.is_finite() && fit_error.is_finite()).then(|| Coefficients {
                raw: value.with_order(nmax),
                determined,
                fit_error,
                error: None,
                doubt: Some(fit_error),
            })
        };
        let mu_c = offset + centre;
        let b = match self.unknowns.get(2) {
            Some(&b) => Some(coefficients(Parameter::B, b, &|change| change[2])?),
            None => None,
        };
        Some(Fit {
            shape: self.shape,
            symmetrised,
            mu_c: coefficients(Parameter::MuC, mu_c, &|change| (change[1] - offset * change[0] * scale) / a)?,
            a: coefficients(Parameter::A, a, &|change| change[0] * scale)?,
            b,
            a_combined: None,
            orders: terms,
            rms: self.rms(),
        })
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, values: &DVector<f64>) {
        let slots = self.unknowns.iter_mut().flat_map(|series| series.iter_mut());
        slots.zip(values).for_each(|(slot, value)| *slot = *value);
    }

    fn params(&self) -> DVector<f64> {
        self.unknowns.iter().flat_map(|series| series.to_vec()).collect_vec().into()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        Some(self.weighted_residuals().flat_map(Vec::from).collect_vec().into())
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let terms = self.order() + 1;
        let derivatives = self.data.iter().map(|point| self.at(point.x).gradient).collect_vec();
        Some(DMatrix::from_fn(self.data.len() * terms, self.unknowns.len() * terms, |row, column| {
            derivatives[row / terms][column / terms].shifted(column % terms)[row % terms] / self.ranges[row % terms]
        }))
    }
}

#[cfg(test)]
mod tests {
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
        let mut data = (0..31)
            .map(|i| 0.66 + f64::from(i - 15) * 0.2 / a0)
            .map(|x| Datum { x, series: condensate(x, mu, a, b) })
            .collect_vec();
        data.iter_mut().enumerate().for_each(|(i, point)| distort(i, &mut point.series));
        fit(
            Shape::Falling,
            &data,
            Guess { centre: 0.66 + 0.2 / a0, sharpness: 0.8 * a0, symmetrised: false, is_truncated: true },
        )
        .unwrap()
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
