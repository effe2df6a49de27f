//! What every solver delivers.

use super::diagnostics::Diagnostics;
use crate::error::Result;
use crate::observables::Evaluation;
use crate::progress::Control;
use crate::theory::Coupling;

/// The part of Z with one quark number of each flavour.
pub struct QuarkSector {
    pub quarks: Vec<i32>,
    /// The logarithm of its share of Z_0, at the μ that was solved.
    pub ln_share: f64,
    /// Its ln Z / V without the factor e^{Lt μ·Q}, and the derivatives by the masses that are known.
    pub values: Evaluation,
}

/// A solved model. It also serves chemical potentials near that of the model, by reweighting.
pub trait Solution: Send + Sync {
    /// ln Z / V at `mu`, with every derivative that [`Solution::has_derivative`].
    fn at(&self, mu: &[f64]) -> Result<Evaluation>;

    fn has_derivative(&self, by: Coupling) -> bool;

    /// Does the further work that these derivatives take, for all of them or for none. A finite
    /// difference takes `step_factor` times its usual step.
    fn differentiate(&mut self, by: &[Coupling], step_factor: f64, control: &Control) -> Result<()>;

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
