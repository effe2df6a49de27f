//! Blocking as a [`Solver`].

use super::cost::rough_cost;
use super::observables::{Contracted, is_finite_difference};
use super::schedule::keeps_quark_numbers;
use crate::error::{Refusal, Result, admit};
use crate::solvers::answer::Answer;
use crate::solvers::cost::Cost;
use crate::solvers::settings::Settings;
use crate::solvers::solver::{Abilities, Caller, Request, Size, Solver};
use crate::theory::{Coupling, Lattice, Model};

const MAX_BOND: usize = 10_000;

pub struct BlockingSolver;

impl Solver for BlockingSolver {
    fn name(&self) -> &'static str {
        "blocking"
    }

    fn serves(&self, lattice: &Lattice) -> bool {
        !lattice.is_infinite()
    }

    fn lattices(&self) -> &'static str {
        "finite extents up to 4096"
    }

    fn default_size(&self, _: &Lattice) -> Size {
        Size { nmax: 2, bond: 32 }
    }

    fn abilities(&self, model: &Model) -> Abilities {
        Abilities {
            is_bulk: false,
            is_exact: model.lattice.is_strip(),
            keeps_quark_numbers: keeps_quark_numbers(model),
            has_potentials: false,
            measures: &[],
            digits: 8,
            quick_size: quick_size(model),
            preview_bond: match model.lattice.dimension() {
                2 if model.flavours() > 1 => 8,
                2 => 8 + 4 * model.nmax,
                3 => 4,
                _ => 2,
            },
        }
    }

    fn has_method(&self) -> bool {
        true
    }

    fn validate(&self, request: &Request) -> Result<(), Refusal> {
        let (Settings { bond, method }, nmax) = (request.settings, request.model.nmax);
        admit!("bond", (1..=MAX_BOND).contains(&bond), "bond D = {bond} is not allowed: use 1 to {MAX_BOND}");
        if let Some(n_r) = method.restriction(nmax) {
            admit!(
                "n_r",
                (nmax / 2..nmax).contains(&n_r),
                "n_r = {n_r} is not allowed: use {} to {} for nmax = {nmax}",
                nmax / 2,
                nmax - 1
            );
        }
        Ok(())
    }

    /// Convergence in D has plateaus, so one comparison often sees no change.
    fn coarser(&self, bond: usize) -> Vec<usize> {
        let first = 3 * bond / 4;
        if first < 2 { Vec::new() } else { vec![first, (5 * bond / 8).min(first - 1)] }
    }

    fn is_finite_difference(&self, model: &Model, by: Coupling) -> bool {
        is_finite_difference(model, by)
    }

    fn rough_cost(&self, model: &Model, settings: Settings) -> Cost {
        rough_cost(model, settings)
    }

    fn solve(&self, request: &Request, caller: Caller) -> Result<Answer> {
        Ok(Answer::Finite(Box::new(Contracted::new(&request.model, request.settings, caller.control)?)))
    }
}

fn quick_size(model: &Model) -> Size {
    match (model.lattice.dimension(), model.flavours()) {
        // A broad step takes a run for each point.
        (2, 1) if model.heaviest_mass() == 0.0 => Size { nmax: 1, bond: 20 },
        // Each mass is a task of its own.
        (2, 1) if !model.group.has_baryons() => Size { nmax: 2, bond: 20 },
        (2, 1) if model.colors == 2 => Size { nmax: 2, bond: 32 },
        (2, 1) => Size { nmax: 2, bond: 48 },
        (2, _) => Size { nmax: 1, bond: 12 },
        (3, 1) => Size { nmax: 1, bond: 6 },
        (_, 1) => Size { nmax: 1, bond: 4 },
        _ => Size { nmax: 0, bond: 4 },
    }
}
