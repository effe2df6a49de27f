//! The parameters of one calculation, and the values they may take.

use serde::{Deserialize, Serialize};

use crate::engine::{Method, Solver};
use crate::error::Result;
use crate::theory::{Lattice, Model};

/// Everything that decides a result. Start from [`Params::default`] and change the fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Params {
    pub lattice: Lattice,
    /// The number of colours Nc.
    pub colors: usize,
    /// The highest order in β.
    pub nmax: usize,
    /// The bond dimension D.
    pub bond: usize,
    /// The quark mass of each flavour.
    pub mass: Vec<f64>,
    /// The quark chemical potential of each flavour.
    pub mu: Vec<f64>,
    pub method: Method,
}

impl Default for Params {
    fn default() -> Self {
        let (Model { lattice, colors, nmax, mass, mu }, solver) = (Model::default(), Solver::default());
        Self { lattice, colors, nmax, bond: solver.bond(), mass, mu, method: solver.method() }
    }
}

impl Params {
    pub(crate) fn model(&self) -> Model {
        Model {
            nmax: self.nmax,
            mu: self.mu.clone(),
            ..Model::new(self.lattice.clone(), self.colors, self.mass.clone())
        }
    }

    pub(crate) fn solver(&self) -> Solver {
        Solver::blocking(self.bond, self.method)
    }

    pub(crate) fn flavours(&self) -> usize {
        self.mass.len()
    }

    pub(crate) fn highest_nmax(&self) -> usize {
        self.model().highest_nmax()
    }

    pub(crate) fn restriction(&self) -> Option<usize> {
        self.method.restriction(self.nmax)
    }

    pub(crate) fn with_bond(&self, bond: usize) -> Self {
        Self { bond, ..self.clone() }
    }

    pub(crate) fn with_mu(&self, mu: Vec<f64>) -> Self {
        Self { mu, ..self.clone() }
    }

    /// Names the first value that is not allowed.
    pub fn validate(&self) -> Result<()> {
        let model = self.model();
        model.validate()?;
        Ok(self.solver().validate(&model)?)
    }
}
