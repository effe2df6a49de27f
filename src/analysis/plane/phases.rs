//! The phases at one place of a diagram, with their values at β = 0.

use itertools::Itertools;

use super::atlas::Atlas;
use super::profile::{Profile, Well};
use crate::analysis::results::plane::{Place, Upright};
use crate::observables::Measured;
use crate::theory::Model;

pub struct LocalPhase {
    pub well: Well,
    pub f: Measured,
    pub sigma: Measured,
    pub rho: Measured,
}

impl Atlas {
    /// The stable one first. `model` is that of the atlas.
    pub fn phases(&self, model: &Model, place: Place) -> Vec<LocalPhase> {
        const NUDGE: f64 = 1e-4;
        let own = self.profile(place);
        let beside = [-NUDGE, NUDGE].map(|by| self.profile(Place { mu: place.mu + by, ..place }));
        let spacing_ratio = match self.upright {
            Upright::Temperature => place.upright * model.lattice.time_extent(),
            Upright::Mass => model.spacing_ratio(),
        };
        let measured = |value: f64, doubt: f64| Measured {
            value,
            error: None,
            doubt: (!self.grid.is_rough).then_some(doubt.abs()),
        };
        let phase = |well: Well| {
            let doubt = |profile: &Profile, order| profile.derivative_of(|height| height.doubt, order, well.field);
            let by_mu =
                |of: &dyn Fn(&Profile) -> f64| (of(&beside[1]) - of(&beside[0])) * spacing_ratio / (2.0 * NUDGE);
            // The doubt also moves the well.
            let moved = if well.field == 0.0 { 0.0 } else { -doubt(&own, 1) / own.derivative(2, well.field) };
            let of_rho = by_mu(&|side| doubt(side, 0) + moved * side.derivative(1, well.field));
            let rho = if place.mu == 0.0 { 0.0 } else { by_mu(&|side| side.derivative(0, well.field)) };
            LocalPhase {
                well,
                f: measured(well.f, doubt(&own, 0)),
                sigma: measured(well.sigma, moved * own.derivative_of(|height| height.sigma, 1, well.field)),
                rho: measured(rho, of_rho),
            }
        };
        own.wells().into_iter().map(phase).collect_vec()
    }
}
