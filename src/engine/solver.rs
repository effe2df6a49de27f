//! The choice of a solver, and what can be known of it before it runs.

use serde::Serialize;

use super::blocking::settings::{Blocking, Method, Settings};
use super::blocking::{self, Contracted};
use super::cost::Cost;
use super::solution::Solution;
use crate::error::{Refusal, Result};
use crate::progress::Control;
use crate::theory::{Coupling, Model};

/// How a model is solved. The exact result does not depend on it.
///
/// The serialised form is part of the key of every stored result, as that of [`Model`] is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Solver {
    /// Order-separated Grassmann HOTRG.
    Blocking(Settings),
}

impl Default for Solver {
    fn default() -> Self {
        Self::blocking(32, Method::default())
    }
}

impl Solver {
    pub fn blocking(bond: usize, method: Method) -> Self {
        Self::Blocking(Settings { bond, method })
    }

    /// The number of states that a truncation keeps, which sets accuracy and cost.
    pub fn bond(self) -> usize {
        let Self::Blocking(settings) = self;
        settings.bond
    }

    pub fn with_bond(self, bond: usize) -> Self {
        let Self::Blocking(settings) = self;
        Self::Blocking(Settings { bond, ..settings })
    }

    pub fn method(self) -> Method {
        let Self::Blocking(settings) = self;
        settings.method
    }

    /// The same kind of solver with its default choices, for auxiliary runs.
    pub fn with_default_method(self) -> Self {
        Self::blocking(self.bond(), Method::default())
    }

    /// Names the first value that is not allowed for this model.
    pub fn validate(self, model: &Model) -> Result<(), Refusal> {
        let Self::Blocking(settings) = self;
        settings.validate(model)
    }

    pub fn solve(self, model: &Model, control: &Control) -> Result<Box<dyn Solution>> {
        let Self::Blocking(settings) = self;
        Ok(Box::new(Contracted::new(model, settings, control)?))
    }

    /// Whether the model is solved exactly at any bond dimension.
    pub fn ignores_bond(self, model: &Model) -> bool {
        let Self::Blocking(_) = self;
        model.lattice.is_strip()
    }

    /// Whether its solutions can be expected to have [`Solution::quark_sectors`].
    pub fn keeps_quark_numbers(self, model: &Model) -> bool {
        let Self::Blocking(_) = self;
        blocking::keeps_quark_numbers(model)
    }

    /// The same without the choices that can cost a solution its quark sectors.
    pub fn insisting_on_quark_numbers(self) -> Self {
        Self::blocking(self.bond(), Method { blocking: Blocking::Alternating, ..self.method() })
    }

    /// What [`Solver::solve`] will take.
    pub fn cost(self, model: &Model) -> Cost {
        let Self::Blocking(settings) = self;
        blocking::cost(model, settings)
    }

    /// What a derivative adds to that, as a multiple of it.
    pub fn cost_of_derivative(self, model: &Model, by: Coupling) -> f64 {
        let Self::Blocking(_) = self;
        blocking::cost_of_derivative(model, by)
    }

    /// The [`Solution::reach`] to expect.
    pub fn usual_reach(self, model: &Model) -> f64 {
        let Self::Blocking(_) = self;
        blocking::usual_reach(model)
    }

    pub fn is_finite_difference(self, model: &Model, by: Coupling) -> bool {
        let Self::Blocking(_) = self;
        blocking::is_finite_difference(model, by)
    }

    /// The error of a derivative of this `size` if nothing is truncated, and ln Z / V has the error `rounding`.
    pub fn least_error_of_derivative(self, model: &Model, by: Coupling, size: f64, rounding: f64) -> f64 {
        let Self::Blocking(_) = self;
        blocking::least_error_of_derivative(model, by, size, rounding)
    }
}
