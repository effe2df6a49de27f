//! One solution, and the stretch of μ over which reweighting it is trusted.

use crate::analysis::tuning::{DILUTE_WEIGHT, IN_A_VOLUME, MOST_LN_AMPLIFICATION, WHEN_DILUTE};
use crate::error::Result;
use crate::observables::Evaluation;
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::{QuarkSector, Setup, Solution, Spectrum};
use crate::theory::{Coupling, Model};

pub struct Run {
    model: Model,
    /// The μ around which reweighting is trusted: that of the model, unless the run has been moved.
    centre: Vec<f64>,
    solution: Box<dyn Solution>,
}

impl Run {
    pub fn new(model: Model, solver: Setup, control: &Control) -> Result<Self> {
        Ok(Self { solution: solver.solution(&model, control)?, centre: model.mu.clone(), model })
    }

    pub fn mu(&self) -> &[f64] {
        &self.centre
    }

    /// Lets this run stand in for one at `mu`.
    pub fn moved_to(self, mu: Vec<f64>) -> Self {
        Self { centre: mu, ..self }
    }

    pub fn is_moved(&self) -> bool {
        self.centre != self.model.mu
    }

    pub fn spectra(&self) -> &[Spectrum] {
        &self.solution.diagnostics().spectra
    }

    pub fn is_truncated(&self) -> bool {
        self.solution.diagnostics().is_truncated
    }

    pub fn discarded_weight(&self) -> Series {
        self.solution.diagnostics().discarded_weight(self.model.nmax)
    }

    /// The discarded weight as far as it counts for the doubt.
    pub fn doubtful_weight(&self) -> Series {
        let weight = self.discarded_weight();
        if self.model.lattice.dimension() == 2 {
            return weight;
        }
        Series::from_fn(weight.order(), |n| IN_A_VOLUME * weight[n] + WHEN_DILUTE * weight[n].min(DILUTE_WEIGHT))
    }

    pub fn quark_sectors(&self) -> Option<Vec<QuarkSector>> {
        self.solution.quark_sectors()
    }

    pub fn has_derivatives(&self, by: &[Coupling]) -> bool {
        by.iter().all(|&coupling| self.solution.has_derivative(coupling))
    }

    pub fn add_derivatives(&mut self, by: &[Coupling], control: &Control) -> Result<()> {
        if self.has_derivatives(by) { Ok(()) } else { self.solution.differentiate(by, 1.0, control) }
    }

    /// ln Z and its derivatives at `mu`, which this run should cover.
    pub fn at(&self, mu: &[f64]) -> Result<Evaluation> {
        self.solution.at(mu)
    }

    pub fn least_error(&self, by: Coupling, size: f64, rounding: f64) -> f64 {
        self.solution.least_error(by, size, rounding)
    }

    /// The largest Σ_f |δμ_f| for which reweighting can hold.
    pub fn reach(&self) -> f64 {
        self.solution.reach()
    }

    /// Whether reweighting to `mu` holds, using only `share` of both limits on it.
    pub fn covers(&self, mu: &[f64], share: f64) -> bool {
        let excess = mu.iter().zip(self.mu()).map(|(there, here)| (there - here).abs() - 1e-14 * here.abs());
        let excess: f64 = excess.sum();
        excess <= 0.0 || (excess <= share * self.reach() && self.ln_amplification(mu) <= share * MOST_LN_AMPLIFICATION)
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
        (self.model.colors as f64 * gains.sum::<f64>() - (there.ln_z[0] - here.ln_z[0])) * self.model.lattice.volume()
    }
}
