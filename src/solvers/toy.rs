//! A solver for the tests, which shows what a new one takes: two phases of the bulk in closed form.
//!
//! ```text
//!    dilute:  f = 1 + m + μ²/2 + β/10        dense:  f = 3 |μ| + β/20
//! ```
//!
//! Truncation is mimicked by 1/D³ in the dilute f. Each phase has an observable of the toy's own.

use std::sync::Arc;

use super::answer::{Answer, Bulk};
use super::cost::Cost;
use super::diagnostics::Diagnostics;
use super::settings::Settings;
use super::solver::{Abilities, Caller, Request, Size, Solver};
use crate::error::{Refusal, Result, admit};
use crate::observables::{Estimate, Evaluation, Observable, Phase, Quantity};
use crate::progress::Control;
use crate::series::Series;
use crate::theory::{Coupling, Flavour, Lattice, Model};

pub struct Toy;

impl Solver for Toy {
    fn name(&self) -> &'static str {
        "toy"
    }

    fn serves(&self, lattice: &Lattice) -> bool {
        lattice.extents() == [4, 0, 0, 0]
    }

    fn lattices(&self) -> &'static str {
        "4xinfxinfxinf"
    }

    fn default_size(&self, _: &Lattice) -> Size {
        Size { nmax: 1, bond: 40 }
    }

    fn abilities(&self, _: &Model) -> Abilities {
        Abilities { measures: &[Observable::Toy], ..Abilities::BULK }
    }

    fn validate(&self, request: &Request) -> Result<(), Refusal> {
        admit!("mass", request.model.flavours() == 1, "two masses are not allowed for the toy: give one");
        admit!("bond", request.settings.bond <= 1000, "this D is not allowed for the toy: use 1 to 1000");
        Ok(())
    }

    fn rough_cost(&self, _: &Model, _: Settings) -> Cost {
        Cost::default()
    }

    fn solve(&self, request: &Request, _: Caller) -> Result<Answer> {
        let diagnostics = Diagnostics { is_truncated: true, ..Diagnostics::default() };
        Ok(Answer::Bulk(Arc::new(TwoPhases { request: request.clone(), diagnostics })))
    }
}

struct TwoPhases {
    request: Request,
    diagnostics: Diagnostics,
}

impl TwoPhases {
    fn phase(&self, label: &str, f: [f64; 2], sigma: f64, [rho, chi]: [f64; 2]) -> Phase {
        let model = &self.request.model;
        let constant = |value: f64| Series::constant(model.nmax, value);
        let evaluation = |ln_z: Series, [sigma, rho, chi]: [f64; 3]| Evaluation {
            ln_z,
            derivatives: [
                (Coupling::Mass(Flavour::FIRST), constant(sigma)),
                (Coupling::Mu(Flavour::FIRST), constant(rho)),
                (Coupling::MuTwice(Flavour::FIRST), constant(chi)),
            ]
            .into(),
        };
        let ln_z = constant(f[0]) + constant(f[1]).shifted(1);
        let doubts = evaluation(Series::from_fn(model.nmax, |_| 1e-9), [1e-9; 3]);
        let mut phase = Phase::new(label, model, &evaluation(ln_z, [sigma, rho, chi]), &doubts);
        let own = Estimate { series: Series::constant(0, 7.0 * sigma), error: None, doubt: Some(Series::zero(0)) };
        phase.values.insert(Quantity::whole(Observable::Toy), own);
        phase
    }
}

impl Bulk for TwoPhases {
    fn phases_at(&self, mu: &[f64], _: &Control) -> Result<Vec<Phase>> {
        let (mu, mass) = (mu[0], self.request.model.mass[0]);
        let truncation = (self.request.settings.bond as f64).powi(-3);
        let dilute = self.phase("dilute", [1.0 + mass + mu * mu / 2.0 + truncation, 0.1], 1.0, [mu, 1.0]);
        let dense = self.phase("dense", [3.0 * mu.abs(), 0.05], 0.0, [3_f64.copysign(mu), 0.0]);
        // A phase need not exist at every μ.
        Ok([(mu.abs() < 1.0).then_some(dilute), (mu.abs() > 0.2).then_some(dense)].into_iter().flatten().collect())
    }

    fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }
}
