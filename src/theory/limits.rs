//! Closed forms for one flavour, from the appendices of the paper.

use super::Model;
use crate::error::Result;
use crate::group::Characters;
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
