//! The choice of a solver, and what can be known of it before it runs.

use serde::Serialize;

use super::blocking::settings::{Blocking, Method, Settings};
use super::blocking::{self, Contracted};
use super::corners;
use super::cost::Cost;
use super::solution::Solution;
use crate::error::{Error, Refusal, Result};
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
    /// Order-separated corner transfer matrices, for the infinite lattice. The bond is their χ.
    Corners { bond: usize },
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

    /// The one that this lattice takes, with as many of these choices as it has.
    pub fn suiting(self, model: &Model) -> Self {
        let bond = self.bond();
        if model.lattice.is_infinite() { Self::Corners { bond } } else { Self::blocking(bond, self.method()) }
    }

    /// The number of states that a truncation keeps, which sets accuracy and cost.
    pub fn bond(self) -> usize {
        match self {
            Self::Blocking(Settings { bond, .. }) | Self::Corners { bond } => bond,
        }
    }

    pub fn with_bond(self, bond: usize) -> Self {
        match self {
            Self::Blocking(settings) => Self::Blocking(Settings { bond, ..settings }),
            Self::Corners { .. } => Self::Corners { bond },
        }
    }

    /// Corners have no choices.
    pub fn method(self) -> Method {
        match self {
            Self::Blocking(settings) => settings.method,
            Self::Corners { .. } => Method::default(),
        }
    }

    fn with_method(self, method: Method) -> Self {
        match self {
            Self::Blocking(settings) => Self::Blocking(Settings { method, ..settings }),
            Self::Corners { .. } => self,
        }
    }

    /// The same kind of solver with its default choices, for auxiliary runs.
    pub fn with_default_method(self) -> Self {
        self.with_method(Method::default())
    }

    /// Names the first value that is not allowed for this model.
    pub fn validate(self, model: &Model) -> Result<(), Refusal> {
        match self {
            Self::Blocking(settings) => settings.validate(model),
            Self::Corners { bond } => corners::validate(bond),
        }
    }

    /// One run on a finite lattice. The infinite one is asked a [`corners::Question`].
    pub fn solve(self, model: &Model, control: &Control) -> Result<Box<dyn Solution>> {
        match self {
            Self::Blocking(settings) => Ok(Box::new(Contracted::new(model, settings, control)?)),
            Self::Corners { .. } => {
                Err(Error::Invalid("this is not allowed for lattice = inf: give a finite one".into()))
            }
        }
    }

    /// Whether the model is solved exactly at any bond dimension.
    pub fn ignores_bond(self, model: &Model) -> bool {
        model.lattice.is_strip()
    }

    /// Whether its solutions can be expected to have [`Solution::quark_sectors`].
    pub fn keeps_quark_numbers(self, model: &Model) -> bool {
        matches!(self, Self::Blocking(_)) && blocking::keeps_quark_numbers(model)
    }

    /// The same without the choices that can cost a solution its quark sectors.
    pub fn insisting_on_quark_numbers(self) -> Self {
        self.with_method(Method { blocking: Blocking::Alternating, ..self.method() })
    }

    /// Of one run for ln Z, at once.
    pub fn rough_cost(self, model: &Model) -> Cost {
        match self {
            Self::Blocking(settings) => blocking::rough_cost(model, settings),
            Self::Corners { bond } => corners::rough_cost(model, bond),
        }
    }

    pub fn is_finite_difference(self, model: &Model, by: Coupling) -> bool {
        match self {
            Self::Blocking(_) => blocking::is_finite_difference(model, by),
            Self::Corners { .. } => matches!(by.once(), Coupling::Mass(_)),
        }
    }

    /// The error of a [`Solution`]'s derivative of this `size` if nothing is truncated, and ln Z / V has the error
    /// `rounding`.
    pub fn least_error_of_derivative(self, model: &Model, by: Coupling, size: f64, rounding: f64) -> f64 {
        blocking::least_error_of_derivative(model, by, size, rounding)
    }
}
