//! What a solver must supply. `docs/architecture.md` has the recipe for a new one.

use std::sync::Arc;

use super::answer::{Answer, Bulk};
use super::cost::Cost;
use super::diagnostics::Diagnostics;
use super::settings::Settings;
use crate::error::{Refusal, Result};
use crate::observables::Observable;
use crate::progress::Control;
use crate::theory::{Coupling, Lattice, Model};

/// A way to solve a model. The exact result does not depend on it.
pub trait Solver: Sync {
    /// In flags, run files and the keys of stored results.
    fn name(&self) -> &'static str;

    fn serves(&self, lattice: &Lattice) -> bool;

    /// Those lattices in words, for a refusal.
    fn lattices(&self) -> &'static str;

    /// For users who give no nmax or no D.
    fn default_size(&self, lattice: &Lattice) -> Size;

    fn abilities(&self, model: &Model) -> Abilities;

    /// Whether it heeds [`Settings::method`].
    fn has_method(&self) -> bool {
        false
    }

    /// Names the first value that it cannot take, on a lattice that it serves.
    fn validate(&self, request: &Request) -> Result<(), Refusal>;

    /// The bond dimensions that errors compare with. If there are none, errors are unknown.
    fn coarser(&self, bond: usize) -> Vec<usize> {
        Vec::from_iter(Some(3 * bond / 4).filter(|&smaller| smaller >= 2))
    }

    /// The bond dimension that a tolerance tries next. The factor is chosen, not measured.
    fn finer(&self, bond: usize) -> usize {
        (4 * bond).div_ceil(3)
    }

    /// Says where its errors come from.
    fn describe_errors(&self, bond: usize) -> String {
        format!("Truncated at D = {bond}; errors are estimated from smaller D.")
    }

    /// Whether a derivative has the error of a step, even if nothing is truncated.
    fn is_finite_difference(&self, _model: &Model, _by: Coupling) -> bool {
        false
    }

    /// Of one run for ln Z, at once. A solver should also [`Control::count`] its work, or no tolerance gives up.
    fn rough_cost(&self, model: &Model, settings: Settings) -> Cost;

    fn solve(&self, request: &Request, caller: Caller) -> Result<Answer>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub nmax: usize,
    pub bond: usize,
}

/// What is known of a solver's answer to a model before it runs.
#[derive(Clone, Copy)]
pub struct Abilities {
    /// Whether the answer is an [`Answer::Bulk`].
    pub is_bulk: bool,
    /// Whether it is exact at any D.
    pub is_exact: bool,
    /// Whether a solution can be expected to have [`super::Solution::quark_sectors`].
    pub keeps_quark_numbers: bool,
    /// Whether the bulk has [`super::Potentials`], and so a phase diagram.
    pub has_potentials: bool,
    /// The observables that it measures directly.
    pub measures: &'static [Observable],
    /// The most digits that a table of several results shows.
    pub digits: usize,
    /// What gives a curve in seconds, for the explorer.
    pub quick_size: Size,
    /// The smallest D that gives a curve of the right shape.
    pub preview_bond: usize,
}

impl Abilities {
    /// Those of a plain solver of the bulk.
    pub const BULK: Self = Self {
        is_bulk: true,
        is_exact: false,
        keeps_quark_numbers: false,
        has_potentials: false,
        measures: &[],
        digits: 8,
        quick_size: Size { nmax: 1, bond: 16 },
        preview_bond: 8,
    };
}

#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    /// For the bulk it has μ = 0.
    pub model: Model,
    pub settings: Settings,
    /// Those beside ρ that the phases of the bulk must have. A finite solution adds its own on demand.
    pub derivatives: Vec<Coupling>,
    /// Those of [`Abilities::measures`] that they must have.
    pub observables: Vec<Observable>,
}

/// What the caller lends a solver while it runs.
pub struct Caller<'a> {
    pub control: &'a Control,
    /// Answers to other requests that it may start from, the most promising first.
    pub earlier: &'a [Arc<dyn Bulk>],
    /// Is shown how the work goes.
    pub watcher: &'a mut dyn FnMut(&Diagnostics),
}
