//! Closed forms for the pure gauge theory, and for one flavour from the appendices of the paper.

use nalgebra::DMatrix;

use super::Model;
use crate::error::Result;
use crate::group::{Characters, Group};
use crate::series::Series;

/// The fewest plaquettes that close a surface: a 2×2 plane of the torus.
pub const FIRST_CLOSED_SURFACE: usize = 4;

/// f_n of the pure gauge theory, which f_n − Nc |μ| δ_n0 approaches at large μ.
///
/// It leaves out closed surfaces, which first appear at the order of their number of plaquettes:
/// a whole plane of the torus, or a cube.
pub fn pure_gauge(model: &Model) -> Result<Series> {
    Ok(Characters::new(model.group, model.colors, model.nmax)?.ln_trivial() * model.lattice.planes())
}

/// u = ⟨Re tr U⟩/Nc of one plaquette of the pure gauge theory, at any β up to about 20. In two dimensions a Wilson loop
/// is u to the power of its area.
///
/// The integral over the plaquette is Σ_ν det I_(ν+i−j)(β/Nc), in which U(N) has only ν = 0.
pub fn mean_plaquette(group: Group, colors: usize, beta: f64) -> f64 {
    const TERMS: i32 = 60;
    const STEP: f64 = 1e-4;
    let bessel = |order: i32, x: f64| {
        let first: f64 = (1..=order.abs()).map(|k| x / 2.0 / f64::from(k)).product();
        let ratio = |k: i32| x * x / 4.0 / f64::from(k * (k + order.abs()));
        first * (1..TERMS).rev().fold(1.0, |rest, k| 1.0 + ratio(k) * rest)
    };
    let ln_integral = |beta: f64| {
        let entry = |nu: i32, i: usize, j: usize| bessel(nu + i as i32 - j as i32, beta / colors as f64);
        let reach = if group.has_baryons() { TERMS / 2 } else { 0 };
        (-reach..=reach)
            .map(|nu| DMatrix::from_fn(colors, colors, |i, j| entry(nu, i, j)).determinant())
            .sum::<f64>()
            .ln()
    };
    (ln_integral(beta + STEP) - ln_integral(beta - STEP)) / (2.0 * STEP)
}

/// Z = (w + 2 cosh(2aμ))^(Nc V / 2a) Z_PG: independent units that are empty, or full of baryons or
/// of antibaryons. Its Σ and ρ are the symmetrised tanh models.
pub struct TwoState {
    /// The sharpness a.
    pub a: f64,
    pub mu_c: Series,
    pub b: Series,
    colors: f64,
    ln_weight: Series,
}

impl TwoState {
    /// At large m each column of the lattice is a unit. `None` where the form has no step.
    pub fn large_mass(model: &Model) -> Option<Self> {
        let (colors, mass) = (model.colors as f64, model.mass[0]);
        let length = colors * model.lattice.time_extent();
        let constant = |value| Series::constant(model.nmax, value);
        Self::new(colors, length / 2.0, constant(length * (2.0 * mass).ln()), constant(colors / mass))
    }

    /// The interpolation between μ = 0, where ln Z / V = `f` and Σ = `sigma`, and large μ. The whole
    /// lattice is one unit.
    pub fn interpolation(model: &Model, f: Series, sigma: Series) -> Option<Self> {
        let (colors, volume) = (model.colors as f64, model.lattice.volume());
        let ln_ratio = (f - pure_gauge(model).ok()?) * volume;
        let share = (-ln_ratio).exp() * -2.0 + 1.0;
        Self::new(colors, colors * volume / 2.0, ln_ratio + share.ln(), sigma / share)
    }

    /// `condensate` is Σ of an empty unit.
    fn new(colors: f64, a: f64, ln_weight: Series, condensate: Series) -> Option<Self> {
        let root = (((ln_weight * -2.0).exp() * -4.0 + 1.0).ln() * 0.5).exp();
        let mu_c = (ln_weight + ((root + 1.0) * 0.5).ln()) * (0.5 / a);
        mu_c.is_finite().then(|| Self { a, mu_c, b: condensate / root * 0.5, colors, ln_weight })
    }

    /// ln(Z / Z_PG) / V
    pub fn f(&self, mu: f64) -> Series {
        let full = |side: f64| Series::constant(self.ln_weight.order(), side * 2.0 * self.a * mu);
        let top = if self.ln_weight[0] > full(mu.signum())[0] { self.ln_weight } else { full(mu.signum()) };
        let sum = (self.ln_weight - top).exp() + (full(1.0) - top).exp() + (full(-1.0) - top).exp();
        (top + sum.ln()) * (self.colors / (2.0 * self.a))
    }

    fn steps(&self, mu: f64) -> [Series; 2] {
        [1.0, -1.0].map(|side| ((self.mu_c * side + mu) * self.a).tanh_and_slope().0)
    }

    pub fn sigma(&self, mu: f64) -> Series {
        let [mirror, step] = self.steps(mu);
        self.b * (mirror - step)
    }

    pub fn rho(&self, mu: f64) -> Series {
        let [mirror, step] = self.steps(mu);
        (mirror + step) * (self.colors / 2.0)
    }
}
