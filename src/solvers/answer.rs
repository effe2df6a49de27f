//! The two kinds of answer that a solver can give.

use std::any::Any;
use std::sync::Arc;

use super::diagnostics::Diagnostics;
use super::potentials::Potentials;
use crate::error::Result;
use crate::observables::{Evaluation, Phase};
use crate::progress::Control;
use crate::theory::Coupling;

pub enum Answer {
    Finite(Box<dyn Solution>),
    Bulk(Arc<dyn Bulk>),
}

/// A solved model in infinite space, for any μ.
pub trait Bulk: Any + Send + Sync {
    /// The phases that exist at `mu`, stable or not, each with its doubts. At T > 0 they have Σ and χ_μ, and χ_m
    /// wherever it is finite.
    ///
    /// At T = 0 only the vacuum is asked for: it is the same at every μ, and the full lattice is a closed form.
    fn phases_at(&self, mu: &[f64], control: &Control) -> Result<Vec<Phase>>;

    /// The same for a search, which needs only order 0 of f, Σ, ρ and χ_m.
    fn outline_at(&self, mu: &[f64], control: &Control) -> Result<Vec<Phase>> {
        self.phases_at(mu, control)
    }

    /// It must have them if [`super::Abilities::has_potentials`].
    fn potentials(&self) -> Option<&dyn Potentials> {
        None
    }

    fn diagnostics(&self) -> &Diagnostics;
}

/// The part of Z with one quark number of each flavour.
pub struct QuarkSector {
    pub quarks: Vec<i32>,
    /// The logarithm of its share of Z_0, at the μ that was solved.
    pub ln_share: f64,
    /// Its ln Z / V without the factor e^{Lt μ·Q}, and the derivatives by the masses that are known.
    pub values: Evaluation,
}

/// A solved model on a finite lattice. It also serves chemical potentials near that of the model, by reweighting.
pub trait Solution: Send + Sync {
    /// ln Z / V at `mu`, with every derivative that [`Solution::has_derivative`].
    fn at(&self, mu: &[f64]) -> Result<Evaluation>;

    fn has_derivative(&self, by: Coupling) -> bool;

    /// Does the further work that these derivatives take, for all of them or for none. A finite
    /// difference takes `step_factor` times its usual step.
    fn differentiate(&mut self, by: &[Coupling], step_factor: f64, control: &Control) -> Result<()>;

    /// The error of a derivative of this `size` if nothing is truncated. `rounding` is that of ln Z / V.
    fn least_error(&self, by: Coupling, size: f64, rounding: f64) -> f64;

    /// The largest Σ_f |δμ_f| for which reweighting can hold.
    fn reach(&self) -> f64;

    /// The sectors of positive weight, or `None` if the quark numbers were not kept apart.
    fn quark_sectors(&self) -> Option<Vec<QuarkSector>>;

    /// Whether ln Z at `mu` rests mostly on a weight that the solver put in by hand. Such a value is
    /// no evidence that the solver works.
    fn is_ln_z_imposed(&self, mu: &[f64]) -> bool;

    /// The same for a derivative.
    fn is_derivative_imposed(&self, by: Coupling, mu: &[f64]) -> bool;

    fn diagnostics(&self) -> &Diagnostics;
}
