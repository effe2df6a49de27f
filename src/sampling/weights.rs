//! What the pieces of a configuration weigh, as logarithms, which keep any couplings in range.
//!
//! ```text
//!    a site with n monomers     Nc!/n! (2m)ⁿ
//!    a link with k dimers       (Nc − k)!/(Nc! k!),  times γ^2k in time
//!    a hop of a baryon          1 in space,  γ^Nc e^(±Nc μ) in time
//! ```
//!
//! The sites of a baryon loop weigh 1.

use super::torus::Way;
use crate::theory::Model;

#[derive(Clone, Debug)]
pub struct Weights {
    pub has_baryons: bool,
    /// By the number of monomers.
    sites: Vec<f64>,
    /// By the number of dimers.
    links: Vec<f64>,
    colors: f64,
    ln_gamma: f64,
    mu: f64,
}

fn ln_factorial(count: usize) -> f64 {
    (2..=count).map(|factor| (factor as f64).ln()).sum()
}

impl Weights {
    pub fn of(model: &Model) -> Self {
        let colors = model.colors;
        let of_mass = |monomers: usize| if monomers == 0 { 0.0 } else { monomers as f64 * (2.0 * model.mass[0]).ln() };
        Self {
            has_baryons: model.group.has_baryons(),
            sites: (0..=colors).map(|n| ln_factorial(colors) - ln_factorial(n) + of_mass(n)).collect(),
            links: (0..=colors).map(|k| ln_factorial(colors - k) - ln_factorial(colors) - ln_factorial(k)).collect(),
            colors: colors as f64,
            ln_gamma: model.gamma.ln(),
            mu: model.mu[0],
        }
    }

    pub fn of_site(&self, monomers: usize) -> f64 {
        self.sites[monomers]
    }

    pub fn of_link(&self, way: Way, dimers: usize) -> f64 {
        self.links[dimers] + dimers as f64 * self.anisotropy_of_dimer(way)
    }

    pub fn anisotropy_of_dimer(&self, way: Way) -> f64 {
        2.0 * self.ln_gamma * way.in_time().abs()
    }

    pub fn of_baryon(&self, way: Way) -> f64 {
        self.colors * (self.ln_gamma * way.in_time().abs() + self.mu * way.in_time())
    }
}
