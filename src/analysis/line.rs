//! The variable that scans and transitions run in: μ for one flavour, μ_B at fixed μ_I for two.
//!
//! μ_B = Nc (μ_1 + μ_2)/2 and μ_I = (μ_1 − μ_2)/2.

use super::Observables;
use crate::Params;
use crate::series::Series;

pub fn baryon_isospin(colors: usize, [first, second]: [f64; 2]) -> [f64; 2] {
    [colors as f64 * (first + second) / 2.0, (first - second) / 2.0]
}

pub fn quark_potentials(colors: usize, [baryon, isospin]: [f64; 2]) -> Vec<f64> {
    vec![baryon / colors as f64 + isospin, baryon / colors as f64 - isospin]
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    colors: usize,
    /// `None` for one flavour.
    pub isospin: Option<f64>,
}

impl Line {
    /// The line through the chemical potentials of `params`.
    pub fn through(params: &Params) -> Self {
        let pair = <[f64; 2]>::try_from(&params.mu[..]).ok();
        Self { colors: params.colors, isospin: pair.map(|mu| baryon_isospin(params.colors, mu)[1]) }
    }

    /// The name of the variable in files.
    pub fn name(self) -> &'static str {
        self.isospin.map_or("mu", |_| "mu_B")
    }

    pub fn symbol(self) -> &'static str {
        self.isospin.map_or("μ", |_| "μ_B")
    }

    pub fn mu(self, x: f64) -> Vec<f64> {
        self.isospin.map_or(vec![x], |isospin| quark_potentials(self.colors, [x, isospin]))
    }

    pub fn position(self, mu: &[f64]) -> f64 {
        <[f64; 2]>::try_from(mu).map_or(mu[0], |mu| baryon_isospin(self.colors, mu)[0])
    }

    /// How far x moves when the quark potentials move by 1 in total.
    pub fn stretch(self) -> f64 {
        self.isospin.map_or(1.0, |_| self.colors as f64 / 2.0)
    }

    /// The derivative of ln Z / V along the line: ρ or ρ_B.
    pub fn density(self, values: &Observables) -> Series {
        match values.rho[..] {
            [first, second] => (first + second) * (self.colors as f64).recip(),
            _ => values.rho[0],
        }
    }

    /// How much the density rises when one flavour fills the lattice.
    pub fn step_height(self) -> f64 {
        self.isospin.map_or(self.colors as f64, |_| 1.0)
    }
}
