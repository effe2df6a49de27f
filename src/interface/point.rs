//! One calculation, without errors.

use serde::{Deserialize, Serialize};

use crate::analysis::{Job, Sectors, Task};
use crate::error::{Error, Result};
use crate::group::Group;
use crate::observables::{Observable, Quantity};
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::{Method, Setup};
use crate::theory::{Lattice, Model, is_one};

/// Everything that decides a result. Start from [`Params::default`] and change the fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Params {
    pub lattice: Lattice,
    /// The number of colours Nc.
    pub colors: usize,
    /// The highest order in β.
    pub nmax: usize,
    /// The bond dimension D, or χ on the infinite lattice.
    pub bond: usize,
    /// The quark mass of each flavour.
    pub mass: Vec<f64>,
    /// The quark chemical potential of each flavour.
    pub mu: Vec<f64>,
    pub method: Method,
    /// The anisotropy γ, a factor on every hop in time.
    #[serde(default = "isotropic", skip_serializing_if = "is_one")]
    pub gamma: f64,
    #[serde(default, skip_serializing_if = "Group::has_baryons")]
    pub group: Group,
}

fn isotropic() -> f64 {
    1.0
}

impl Default for Params {
    fn default() -> Self {
        Self::of(Model::default(), Setup::default())
    }
}

impl Params {
    pub(super) fn of(Model { lattice, colors, nmax, mass, mu, gamma, group }: Model, solver: Setup) -> Self {
        Self { lattice, colors, nmax, bond: solver.bond(), mass, mu, method: solver.method(), gamma, group }
    }

    pub(crate) fn model(&self) -> Model {
        Model {
            nmax: self.nmax,
            mu: self.mu.clone(),
            gamma: self.gamma,
            group: self.group,
            ..Model::new(self.lattice.clone(), self.colors, self.mass.clone())
        }
    }

    pub(crate) fn solver(&self) -> Setup {
        Setup::new(self.bond, self.method).suiting(&self.lattice)
    }

    /// Names the first value that is not allowed.
    pub fn validate(&self) -> Result<()> {
        Ok(self.solver().check(&self.solver().request(&self.model()))?)
    }
}

/// The coefficients of βⁿ in ln Z / V and in its derivatives by each flavour's m and μ.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Observables {
    pub f: Series,
    /// By flavour.
    pub sigma: Vec<Series>,
    /// By flavour.
    pub rho: Vec<Series>,
}

/// Computes f_n, Σ_n and ρ_n at one set of parameters, on rayon's current pool.
///
/// Unless an extent is 2, the values carry a truncation error that shrinks as [`Params::bond`]
/// grows. [`crate::run`] estimates it, and has the warnings.
pub fn point(params: &Params, control: &Control) -> Result<Observables> {
    let sectors = if params.method == Method::PAPER { Sectors::Single } else { Sectors::Pooled };
    let outcome = Task { sectors, ..Task::new(params.model(), params.solver(), Job::Point) }.perform(control)?;
    let observables = outcome.samples.first().and_then(|sample| {
        let by_flavour = |observable: Observable| {
            observable.quantities(params.mass.len()).into_iter().map(|part| sample.series(part)).collect::<Option<_>>()
        };
        let f = sample.series(Quantity::F)?;
        Some(Observables { f, sigma: by_flavour(Observable::Sigma)?, rho: by_flavour(Observable::Rho)? })
    });
    observables.ok_or_else(|| Error::Numerical("the run gave no result".into()))
}
