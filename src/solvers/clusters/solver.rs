//! Linked clusters as a [`Solver`].

use std::sync::Arc;

use super::algebra::Algebra;
use super::cells::Geometry;
use super::cost::rough_cost;
use super::thermal::Thermal;
use super::tuning::limits::{HEAVIEST, LIGHTEST_ON_A_PLANE, LONGEST_TIME, MOST_PRODUCTS};
use super::tuning::modes::MAX_BOND;
use super::vacuum::Vacuum;
use crate::error::{Refusal, Result, admit};
use crate::observables::Observable::{
    self, Antipolyakov, BaryonMass, BaryonRatio, Cumulant3, Cumulant4, MesonMass, Polyakov,
};
use crate::solvers::answer::Answer;
use crate::solvers::cost::Cost;
use crate::solvers::settings::Settings;
use crate::solvers::solver::{Abilities, Caller, Request, Size, Solver};
use crate::theory::{Coupling, Lattice, Model};

/// Its bond dimension is the number of modes at level 2.
pub struct ClusterSolver;

impl Solver for ClusterSolver {
    fn name(&self) -> &'static str {
        "clusters"
    }

    fn serves(&self, lattice: &Lattice) -> bool {
        lattice.is_infinite_in_space()
    }

    fn lattices(&self) -> &'static str {
        "infinite space, such as 4xinf^3 or inf^4"
    }

    fn default_size(&self, lattice: &Lattice) -> Size {
        Size { nmax: usize::from(lattice.extent(0) != Some(LONGEST_TIME)), bond: 40 }
    }

    fn abilities(&self, model: &Model) -> Abilities {
        let geometry = Geometry::of(model);
        let measures: &[Observable] = match geometry.time_extent {
            Some(_) => &[Cumulant3, Cumulant4, BaryonRatio, Polyakov, Antipolyakov, BaryonMass],
            None => &[MesonMass, BaryonMass],
        };
        let is_exact = geometry.axes == 1;
        let quick_size = Size { bond: 24, ..self.default_size(&model.lattice) };
        let has_potentials = geometry.time_extent.is_some() && !is_exact;
        Abilities {
            measures,
            is_exact,
            has_potentials,
            digits: if is_exact { 10 } else { 8 },
            quick_size,
            ..Abilities::BULK
        }
    }

    fn validate(&self, Request { model, settings, derivatives, observables }: &Request) -> Result<(), Refusal> {
        let (geometry, lattice, bond, nmax, mass) =
            (Geometry::of(model), &model.lattice, settings.bond, model.nmax, model.mass[0]);
        admit!(
            "mass",
            model.flavours() == 1,
            "two flavours are not allowed with solver = clusters: give one mass, or a finite lattice"
        );
        admit!(
            "mass",
            mass <= HEAVIEST,
            "mass = {mass:?} is not allowed with solver = clusters: use at most {HEAVIEST}"
        );
        admit!(
            "bond",
            (2..=MAX_BOND).contains(&bond),
            "bond D = {bond} is not allowed with solver = clusters: use 2 to {MAX_BOND} modes"
        );
        admit!(
            "colors",
            lattice.dimension() == 2 || !model.group.has_baryons() || model.colors % 2 == 1,
            "{} is not allowed for lattice = {lattice}, since its baryons are bosons and can condense: use an odd number \
             of colours, group = u, two dimensions, or a finite lattice",
            model.group_name()
        );
        admit!(
            "mass",
            geometry.axes != 2 || mass >= LIGHTEST_ON_A_PLANE,
            "mass = {mass:?} is not allowed for lattice = {lattice} with solver = clusters, since two infinite directions \
             have no condensate at m = 0 and it would show one: use at least {LIGHTEST_ON_A_PLANE}"
        );
        admit!(
            "observables",
            model.group.has_baryons() || !observables.iter().any(|own| matches!(own, BaryonMass | BaryonRatio)),
            "baryon_mass and baryon_ratio are not allowed for {}, which has no baryons: use group = su",
            model.group_name()
        );
        let Some(extent) = geometry.time_extent else {
            admit!(
                "nmax",
                nmax <= 2,
                "nmax = {nmax} is not allowed for lattice = {lattice} with solver = clusters: use 0 to 2"
            );
            admit!(
                "gamma",
                model.is_isotropic(),
                "gamma = {:?} is not allowed at T = 0 with solver = clusters: use 1, or a finite Lt",
                model.gamma
            );
            admit!(
                "observables",
                mass > 0.0 || !derivatives.iter().any(|by| matches!(by, Coupling::MassTwice(_))),
                "chi_m is not allowed at mass = 0 for lattice = {lattice}, where it is infinite: use a positive mass"
            );
            return Ok(());
        };
        let fits = |extent: &usize| Algebra::table_size(geometry.singlets, *extent) <= MOST_PRODUCTS;
        let longest = (2..=LONGEST_TIME).step_by(2).take_while(fits).last().unwrap_or(2);
        admit!(
            "lattice",
            extent <= longest,
            "lattice = {lattice} is not allowed for {}: in infinite space use an Lt up to {longest}, with which gamma \
             gives any T = γ²/Lt, or inf for T = 0",
            model.group_name()
        );
        admit!(
            "nmax",
            nmax <= 1,
            "nmax = {nmax} is not allowed for lattice = {lattice}: use 0 or 1, or T = 0 for order 2"
        );
        Ok(())
    }

    fn describe_errors(&self, bond: usize) -> String {
        format!("Clusters with {bond} modes; errors are estimated from the last levels and from fewer modes.")
    }

    fn is_finite_difference(&self, model: &Model, _: Coupling) -> bool {
        Geometry::of(model).axes == 1
    }

    fn rough_cost(&self, model: &Model, settings: Settings) -> Cost {
        rough_cost(model, settings.bond)
    }

    fn solve(&self, request: &Request, Caller { control, earlier, .. }: Caller) -> Result<Answer> {
        Ok(Answer::Bulk(match request.model.lattice.extent(0) {
            Some(_) => Arc::new(Thermal::new(request, earlier, control)?),
            None => Arc::new(Vacuum::new(request, control)?),
        }))
    }
}
