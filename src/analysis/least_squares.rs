//! The tanh model as a least-squares problem, and the errors of its solution.

use itertools::Itertools;
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, storage::Owned};

use super::fit::{Coefficients, Fit, Shape, UNDETERMINED, natural_mu};
use crate::series::Series;

/// An order's range counts as at least this share of that of order 0. At large m the higher orders
/// all but vanish, and with full weight their slight misfit would pull a_0 off by 15 %.
const SMALLEST_RANGE: f64 = 0.01;
/// Truncated data are never trusted to better than this share of their range, however smooth.
const TRUNCATED_NOISE: f64 = 2e-5;

/// The fit in variables of order one: T₋ = tanh(A u − B), with u = a_start (μ − centre).
#[derive(Clone)]
pub struct Model<'a> {
    shape: Shape,
    data: &'a [(f64, Series)],
    ranges: Series,
    centre: f64,
    scale: f64,
    symmetrised: bool,
    /// A, B and, for the condensate, b.
    unknowns: Vec<Series>,
}

impl<'a> Model<'a> {
    pub fn guess(shape: Shape, data: &'a [(f64, Series)], centre: f64, scale: f64, symmetrised: bool) -> Self {
        let range =
            |n: usize| data.iter().map(|point| point.1[n]).minmax().into_option().map_or(0.0, |(low, high)| high - low);
        let ranges = Series::from_fn(data[0].1.order(), |n| range(n).max(SMALLEST_RANGE * range(0)));
        let mut unknowns = vec![Series::constant(0, 1.0), Series::zero(0)];
        unknowns.extend((shape == Shape::Falling).then(|| Series::constant(0, data[0].1[0] / 2.0)));
        Self { shape, data, ranges, centre, scale, symmetrised, unknowns }
    }

    fn order(&self) -> usize {
        self.unknowns[0].order()
    }

    pub fn with_order(&self, order: usize) -> Self {
        Self { unknowns: self.unknowns.iter().map(|series| series.with_order(order)).collect(), ..self.clone() }
    }

    pub fn minimised(self) -> Option<Self> {
        let (model, _) = LevenbergMarquardt::new().with_tol(1e-14).minimize(self);
        model.rms().is_finite().then_some(model)
    }

    /// The model at one μ, and its derivatives by the constant terms of A, B and b.
    fn at(&self, x: f64) -> (Series, [Series; 3]) {
        let (slope, shift) = (self.unknowns[0], self.unknowns[1]);
        let (u, mirrored) = (self.scale * (x - self.centre), self.scale * (x + self.centre));
        let (step, step_slope) = (slope * u - shift).tanh_and_slope();
        let flat = (Series::constant(self.order(), 1.0), Series::zero(self.order()));
        let (mirror, mirror_slope) = if self.symmetrised { (slope * mirrored + shift).tanh_and_slope() } else { flat };
        let (amplitude, side, offset) = match self.shape {
            Shape::Rising([low, high]) => (flat.0 * ((high - low) / 2.0), 1.0, low),
            Shape::Falling => (self.unknowns[2], -1.0, 0.0),
        };
        let by_slope = amplitude * (mirror_slope * mirrored + step_slope * (side * u));
        let by_shift = amplitude * (mirror_slope - step_slope * side);
        (amplitude * (mirror + step * side) + offset, [by_slope, by_shift, mirror + step * side])
    }

    fn weighted_residuals(&self) -> impl Iterator<Item = Series> {
        self.data
            .iter()
            .map(|&(x, measured)| (self.at(x).0 - measured).zip_with(&self.ranges, |residual, range| residual / range))
    }

    pub fn rms(&self) -> Series {
        let squares = self
            .weighted_residuals()
            .fold(Series::zero(self.order()), |sum, next| sum.zip_with(&next, |x, y| x + y * y));
        Series::from_fn(self.order(), |n| (squares[n] / self.data.len() as f64).sqrt())
    }

    pub fn summary(&self, nmax: usize, is_truncated: bool) -> Option<Fit> {
        let (terms, jacobian) = (self.order() + 1, self.jacobian()?);
        let freedom = jacobian.nrows().checked_sub(jacobian.ncols()).filter(|&freedom| freedom > 0)?;
        let noise = self.residuals()?.norm() / (freedom as f64).sqrt();
        let floor = if is_truncated { TRUNCATED_NOISE } else { 1e-12 };
        // The covariance is R⁻¹ R⁻ᵀ. QR does not mind that the columns differ by powers of V.
        let unit = DMatrix::identity(jacobian.ncols(), jacobian.ncols());
        let spread = jacobian.qr().r().solve_upper_triangular(&unit)?;

        let (a, offset) = (self.unknowns[0] * self.scale, self.unknowns[1] / (self.unknowns[0] * self.scale));
        let coefficients = |value: Series, natural: f64, change: &dyn Fn(&[Series]) -> Series| {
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
            })
        };
        let mu_c = offset + self.centre;
        let b = match self.unknowns.get(2) {
            Some(&b) => Some(coefficients(b, b[0].abs(), &|change| change[2])?),
            None => None,
        };
        Some(Fit {
            shape: self.shape,
            symmetrised: self.symmetrised,
            mu_c: coefficients(mu_c, natural_mu(&mu_c), &|change| (change[1] - offset * change[0] * self.scale) / a)?,
            a: coefficients(a, a[0].abs(), &|change| change[0] * self.scale)?,
            b,
            a_combined: None,
            orders: terms,
            rms: self.rms(),
        })
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Model<'_> {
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
        let derivatives = self.data.iter().map(|point| self.at(point.0).1).collect_vec();
        Some(DMatrix::from_fn(self.data.len() * terms, self.unknowns.len() * terms, |row, column| {
            derivatives[row / terms][column / terms].shifted(column % terms)[row % terms] / self.ranges[row % terms]
        }))
    }
}
