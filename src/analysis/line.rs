//! The variable that scans and transitions run in: μ for one flavour, μ_B at fixed μ_I for two.
//!
//! μ_B = Nc (μ_1 + μ_2)/2 and μ_I = (μ_1 − μ_2)/2.

use crate::observables::{Observable, Quantity};
use crate::series::Series;
use crate::theory::{Flavour, Model};

/// The chemical potentials of two flavours as μ_B and μ_I.
#[derive(Clone, Copy, Debug)]
pub struct BaryonIsospin {
    pub baryon: f64,
    pub isospin: f64,
}

impl BaryonIsospin {
    /// `None` unless there are two flavours.
    pub fn of_quarks(colors: usize, mu: &[f64]) -> Option<Self> {
        let &[first, second] = mu else { return None };
        Some(Self { baryon: colors as f64 * (first + second) / 2.0, isospin: (first - second) / 2.0 })
    }

    pub fn quark_potentials(self, colors: usize) -> Vec<f64> {
        let mean = self.baryon / colors as f64;
        vec![mean + self.isospin, mean - self.isospin]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    colors: usize,
    /// `None` for one flavour.
    pub isospin: Option<f64>,
}

impl Line {
    /// The line through the chemical potentials of `model`.
    pub fn through(model: &Model) -> Self {
        let both = BaryonIsospin::of_quarks(model.colors, &model.mu);
        Self { colors: model.colors, isospin: both.map(|both| both.isospin) }
    }

    /// The name of the variable in files.
    pub fn name(self) -> &'static str {
        self.isospin.map_or("mu", |_| "mu_B")
    }

    pub fn symbol(self) -> &'static str {
        self.isospin.map_or("μ", |_| "μ_B")
    }

    pub fn mu(self, x: f64) -> Vec<f64> {
        self.isospin.map_or(vec![x], |isospin| BaryonIsospin { baryon: x, isospin }.quark_potentials(self.colors))
    }

    /// The quark potentials at a position that moves with β.
    pub fn moving_mu(self, x: Series) -> Vec<Series> {
        let motion = (x + -x[0]) * self.isospin.map_or(1.0, |_| (self.colors as f64).recip());
        self.mu(x[0]).into_iter().map(|mu| motion + mu).collect()
    }

    pub fn position(self, mu: &[f64]) -> f64 {
        BaryonIsospin::of_quarks(self.colors, mu).map_or(mu[0], |both| both.baryon)
    }

    /// A position at which every flavour fills the lattice.
    pub fn saturation(self, model: &Model) -> f64 {
        self.position(&vec![model.saturating_mu() + self.isospin.unwrap_or(0.0).abs(); model.flavours()])
    }

    /// How far x moves when the quark potentials move by 1 in total.
    pub fn stretch(self) -> f64 {
        self.isospin.map_or(1.0, |_| self.colors as f64 / 2.0)
    }

    /// The derivative of ln Z / V along the line: ρ or ρ_B.
    pub fn density(self) -> Quantity {
        self.isospin.map_or(Quantity::rho(Flavour::FIRST), |_| Quantity::whole(Observable::RhoB))
    }

    /// How much the density rises when one flavour fills the lattice.
    pub fn step_height(self) -> f64 {
        self.isospin.map_or(self.colors as f64, |_| 1.0)
    }
}

/// A tangent to order 0 of ln Z / V.
#[derive(Clone, Copy)]
pub struct Tangent {
    pub x: f64,
    pub f: f64,
    pub slope: f64,
}

impl Tangent {
    pub fn meets(self, other: Self) -> f64 {
        self.x + (other.f - self.f - other.slope * (other.x - self.x)) / (self.slope - other.slope)
    }
}
