//! Corner transfer matrices as a [`Solver`].

use std::sync::Arc;

use super::cost::rough_cost;
use super::tuning::MAX_BOND;
use super::vacuum::Vacuum;
use crate::error::{Refusal, Result, admit};
use crate::observables::Observable;
use crate::solvers::answer::Answer;
use crate::solvers::cost::Cost;
use crate::solvers::settings::Settings;
use crate::solvers::solver::{Abilities, Caller, Request, Size, Solver};
use crate::theory::{Coupling, Lattice, Model};

/// Its bond dimension is χ, the number of states on a seam.
pub struct CornerSolver;

impl Solver for CornerSolver {
    fn name(&self) -> &'static str {
        "corners"
    }

    fn serves(&self, lattice: &Lattice) -> bool {
        *lattice == Lattice::infinite()
    }

    fn lattices(&self) -> &'static str {
        "inf, the infinite plane"
    }

    fn default_size(&self, _: &Lattice) -> Size {
        Size { nmax: 2, bond: 32 }
    }

    fn abilities(&self, model: &Model) -> Abilities {
        let plain = Abilities { measures: &[Observable::MesonMass], digits: 11, ..Abilities::BULK };
        if model.flavours() == 1 {
            Abilities { quick_size: Size { nmax: 2, bond: 48 }, preview_bond: 12, ..plain }
        } else {
            Abilities { quick_size: Size { nmax: 1, bond: 16 }, preview_bond: 8, ..plain }
        }
    }

    fn validate(&self, Request { model, settings, derivatives, .. }: &Request) -> Result<(), Refusal> {
        let bond = settings.bond;
        admit!(
            "bond",
            (1..=MAX_BOND).contains(&bond),
            "bond D = {bond} is not allowed on the infinite lattice: use 1 to {MAX_BOND}"
        );
        admit!(
            "observables",
            model.lightest_mass() > 0.0 || !derivatives.iter().any(|by| matches!(by, Coupling::MassTwice(_))),
            "chi_m is not allowed at mass = 0 for lattice = inf, where it is infinite: use a positive mass"
        );
        Ok(())
    }

    fn describe_errors(&self, bond: usize) -> String {
        format!("Corners with χ = {bond}; errors are estimated from a smaller χ and from the sweeps.")
    }

    fn rough_cost(&self, model: &Model, settings: Settings) -> Cost {
        rough_cost(model, settings.bond)
    }

    fn solve(&self, request: &Request, caller: Caller) -> Result<Answer> {
        Ok(Answer::Bulk(Arc::new(Vacuum::new(request, caller)?)))
    }
}
