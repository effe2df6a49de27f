//! One solution, and the stretch of μ over which it is trusted.

use serde::{Deserialize, Serialize};

use crate::Params;
use crate::engine::{Solution, Spectrum};
use crate::error::Result;
use crate::progress::Control;
use crate::series::Series;
use crate::theory::Coupling;

const MOST_AMPLIFICATION: f64 = 1.5;

/// The coefficients of βⁿ in ln Z / V and in its derivatives by each flavour's m and μ.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Observables {
    pub f: Series,
    /// By flavour; empty if Σ was not asked for.
    pub sigma: Vec<Series>,
    /// By flavour.
    pub rho: Vec<Series>,
}

impl Observables {
    pub(crate) fn all(&self) -> impl Iterator<Item = &Series> {
        [&self.f].into_iter().chain(&self.sigma).chain(&self.rho)
    }
}

/// One contraction of the lattice.
pub struct Run {
    params: Params,
    /// The μ around which reweighting is trusted: that of `params`, unless the run has been moved.
    centre: Vec<f64>,
    solution: Box<dyn Solution>,
}

impl Run {
    pub fn new(params: &Params, control: &Control) -> Result<Self> {
        Ok(Self {
            params: params.clone(),
            centre: params.mu.clone(),
            solution: params.solver().solve(&params.model(), control)?,
        })
    }

    pub fn mu(&self) -> &[f64] {
        &self.centre
    }

    /// Lets this run stand in for one at `mu`.
    pub fn moved_to(self, mu: Vec<f64>) -> Self {
        Self { centre: mu, ..self }
    }

    pub fn is_moved(&self) -> bool {
        self.centre != self.params.mu
    }

    pub fn spectra(&self) -> &[Spectrum] {
        &self.solution.diagnostics().spectra
    }

    pub fn is_truncated(&self) -> bool {
        self.solution.diagnostics().is_truncated
    }

    pub fn has_sigma(&self) -> bool {
        self.solution.has_derivative(Coupling::Mass(Default::default()))
    }

    /// The largest Σ_f |δμ_f| for which reweighting can hold.
    pub fn reach(&self) -> f64 {
        self.solution.reach()
    }

    /// Whether reweighting to `mu` holds, using only `share` of both limits on it.
    pub fn covers(&self, mu: &[f64], share: f64) -> bool {
        let excess = mu.iter().zip(self.mu()).map(|(there, here)| (there - here).abs() - 1e-14 * here.abs());
        let excess: f64 = excess.sum();
        excess <= 0.0 || (excess <= share * self.reach() && self.ln_amplification(mu) <= share * MOST_AMPLIFICATION)
    }

    /// How much the share of any quark number can grow on the way to `mu`, whether or not this run
    /// kept it. Truncation drops sectors that matter little here, so they must not matter there.
    fn ln_amplification(&self, mu: &[f64]) -> f64 {
        if !self.is_truncated() {
            return 0.0;
        }
        // Towards μ = 0 the empty lattice gains most; antiquarks stay behind their mirror images.
        let gains = mu.iter().zip(self.mu()).map(|(&there, &here)| {
            if there * here >= 0.0 { (there.abs() - here.abs()).max(0.0) } else { (there - here).abs() }
        });
        let (Ok(there), Ok(here)) = (self.at(mu), self.at(self.mu())) else { return f64::INFINITY };
        (self.params.colors as f64 * gains.sum::<f64>() - (there.f[0] - here.f[0])) * self.params.lattice.volume()
    }

    pub fn add_sigma(&mut self, control: &Control) -> Result<()> {
        if self.has_sigma() { Ok(()) } else { self.set_sigma(1.0, control) }
    }

    pub fn set_sigma(&mut self, step_factor: f64, control: &Control) -> Result<()> {
        let masses: Vec<_> = self.params.model().each_flavour().map(Coupling::Mass).collect();
        self.solution.differentiate(&masses, step_factor, control)
    }

    pub fn at(&self, mu: &[f64]) -> Result<Observables> {
        let found = self.solution.at(mu)?;
        let by_flavour = |by: fn(_) -> Coupling| {
            self.params
                .model()
                .each_flavour()
                .filter_map(|flavour| found.derivatives.get(&by(flavour)).copied())
                .collect()
        };
        Ok(Observables { f: found.ln_z, sigma: by_flavour(Coupling::Mass), rho: by_flavour(Coupling::Mu) })
    }
}
