//! A finished run as a [`Solution`]. Its use of the quark number is not in the paper.
//!
//! If the chain runs along time, the flux is the quark number Q, and μ enters only as a factor:
//!
//! ```text
//!    Y(μ + δμ) = Σ_Q e^{Lt δμ Q} Y_Q(μ)        and the same for X
//! ```
//!
//! So ρ is an exact derivative, and one run gives a stretch of the curve by reweighting.

use std::collections::BTreeMap;
use std::ops::Add;

use super::full_lattice::{self, is_full};
use super::mass_derivative::{mass_derivatives, mass_step};
use super::matching::{Intensive, Matching};
use super::network_sums::NetworkSums;
use crate::engine::blocking::context::Context;
use crate::engine::blocking::contraction::{Contraction, contract};
use crate::engine::blocking::settings::Settings;
use crate::engine::blocking::trace::FluxSector;
use crate::engine::blocking::tuning::{self, reweighting};
use crate::engine::diagnostics::Diagnostics;
use crate::engine::solution::{Evaluation, Solution};
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::series::Series;
use crate::theory::{Coupling, Flavour, Model};

/// One contraction of the lattice.
pub struct Contracted {
    model: Model,
    settings: Settings,
    contraction: Contraction,
    /// The derivative of each sector, for the flavours whose Σ has been asked for.
    by_mass: BTreeMap<Flavour, Vec<NetworkSums>>,
}

impl Contracted {
    pub fn new(model: &Model, settings: Settings, control: &Control) -> Result<Self> {
        Ok(Self::from_contraction(contract(model, Context::new(settings, control))?, model, settings))
    }

    pub(in crate::engine::blocking) fn from_contraction(
        mut contraction: Contraction,
        model: &Model,
        settings: Settings,
    ) -> Self {
        full_lattice::restore(&mut contraction, model);
        Self { model: model.clone(), settings, contraction, by_mass: BTreeMap::new() }
    }

    /// The logarithm of each sector's scale at `mu`.
    fn ln_scale_at(&self, mu: &[f64]) -> impl Fn(&FluxSector) -> Series + use<> {
        let time = self.model.lattice.time_extent();
        let shift: Vec<f64> = mu.iter().zip(&self.model.mu).map(|(there, here)| time * (there - here)).collect();
        move |sector| sector.ln_scale + sector.flux.dot(&shift)
    }

    /// The sector with the largest share of Z_0 at `mu`.
    fn leading_sector(&self, mu: &[f64]) -> Option<&FluxSector> {
        let ln_scale = self.ln_scale_at(mu);
        let ln_size = |sector: &FluxSector| ln_scale(sector)[0] + sector.y.value[0].abs().ln();
        self.contraction.sectors.iter().max_by(|x, y| ln_size(x).total_cmp(&ln_size(y)))
    }

    /// `None` if there is no sector with a value.
    fn reweighted(&self, mu: &[f64]) -> Option<Reweighted<'_>> {
        let ln_scale = self.ln_scale_at(mu);
        let ln_unit = ln_scale(self.leading_sector(mu)?);
        // An empty sector has an arbitrary scale, which may overflow.
        let sectors = self.contraction.sectors.iter().enumerate();
        let parts: Vec<_> = sectors
            .filter(|(_, sector)| !NetworkSums::values(sector).is_zero())
            .map(|(position, sector)| Part { position, sector, scale: (ln_scale(sector) - ln_unit).exp() })
            .collect();
        (!parts.is_empty()).then_some(Reweighted { ln_unit, parts })
    }

    fn not_positive(&self, mu: &[f64]) -> Error {
        Error::Numerical(format!("Z_0 is not positive at mu = {mu:?} with D = {}; raise D", self.settings.bond))
    }
}

/// The sectors at one μ, in units of the leading one's scale.
struct Reweighted<'a> {
    ln_unit: Series,
    /// Never empty.
    parts: Vec<Part<'a>>,
}

struct Part<'a> {
    /// Among all sectors.
    position: usize,
    sector: &'a FluxSector,
    scale: Series,
}

impl Reweighted<'_> {
    fn sum(&self, of: impl Fn(&Part) -> NetworkSums) -> NetworkSums {
        self.parts.iter().map(|part| of(part) * part.scale).reduce(Add::add).expect("there is a part")
    }
}

impl Solution for Contracted {
    fn at(&self, mu: &[f64]) -> Result<Evaluation> {
        let Self { model, contraction, .. } = self;
        let per_site = model.lattice.volume().recip();
        let sectors = self.reweighted(mu).ok_or_else(|| self.not_positive(mu))?;
        let total = sectors.sum(|part| NetworkSums::values(part.sector));
        if total.y[0] <= 0.0 {
            return Err(self.not_positive(mu));
        }

        let matching = Matching::new(model, self.settings.method);
        let ln_y = contraction.ln_norm + (sectors.ln_unit + total.y.ln()) * per_site;
        let here = Intensive { ln_y, quotient: total.quotient() };
        let slope = |change: NetworkSums| {
            let ln_y = change.y / total.y * per_site;
            matching.slope(here, Intensive { ln_y, quotient: total.change_of_quotient(change) })
        };
        let mut derivatives = BTreeMap::new();
        for flavour in model.each_flavour() {
            let change = sectors.sum(|part| NetworkSums::quarks(part.sector, flavour) * model.lattice.time_extent());
            derivatives.insert(Coupling::Mu(flavour), slope(change));
        }
        for (&flavour, changes) in &self.by_mass {
            derivatives.insert(Coupling::Mass(flavour), slope(sectors.sum(|part| changes[part.position])));
        }

        let ln_z = matching.value(here) + contraction.gauge_part;
        if ln_z.is_finite() && derivatives.values().all(Series::is_finite) {
            Ok(Evaluation { ln_z, derivatives })
        } else {
            Err(Error::Numerical(format!("the result is not finite at mu = {mu:?} with D = {}", self.settings.bond)))
        }
    }

    fn has_derivative(&self, by: Coupling) -> bool {
        match by {
            Coupling::Mass(flavour) => self.by_mass.contains_key(&flavour),
            Coupling::Mu(_) => true,
        }
    }

    fn differentiate(&mut self, by: &[Coupling], step_factor: f64, control: &Control) -> Result<()> {
        let mut by_mass = BTreeMap::new();
        for &coupling in by {
            match coupling {
                Coupling::Mass(flavour) => {
                    let step = step_factor * mass_step(&self.model, flavour);
                    let changes =
                        mass_derivatives(&self.contraction, &self.model, self.settings, flavour, step, control)?;
                    by_mass.insert(flavour, changes);
                }
                Coupling::Mu(_) => {}
            }
        }
        self.by_mass.extend(by_mass);
        Ok(())
    }

    fn reach(&self) -> f64 {
        if self.contraction.resolves_quark_number { reach_with_quark_numbers(&self.model) } else { 0.0 }
    }

    fn is_ln_z_imposed(&self, mu: &[f64]) -> bool {
        let Self { model, contraction, .. } = self;
        full_lattice::is_restored(contraction, model)
            && self.leading_sector(mu).is_some_and(|sector| is_full(sector, Flavour::FIRST, contraction, model))
    }

    fn is_derivative_imposed(&self, by: Coupling, mu: &[f64]) -> bool {
        let Self { model, contraction, .. } = self;
        match by {
            Coupling::Mass(flavour) => {
                model.mass[flavour.index()] == 0.0
                    || self.leading_sector(mu).is_some_and(|sector| is_full(sector, flavour, contraction, model))
            }
            Coupling::Mu(_) => self.is_ln_z_imposed(mu),
        }
    }

    fn diagnostics(&self) -> &Diagnostics {
        &self.contraction.diagnostics
    }
}

fn reach_with_quark_numbers(model: &Model) -> f64 {
    if model.lattice.is_strip() {
        reweighting::STRIP_REACH
    } else {
        reweighting::REACH / (model.colors as f64 * model.lattice.volume())
    }
}

/// The reach to expect. Short time extents mostly close with a ring along time, which has none.
pub fn usual_reach(model: &Model) -> f64 {
    let expects_chain_along_time =
        model.lattice.time_extent() >= reweighting::LONG_TIME || model.lattice.volume() <= reweighting::SMALL_VOLUME;
    if expects_chain_along_time { reach_with_quark_numbers(model) } else { 0.0 }
}

/// As a multiple of the cost of the run.
pub fn cost_of_derivative(model: &Model, by: Coupling) -> f64 {
    match by {
        Coupling::Mass(flavour) if model.mass[flavour.index()] > 0.0 => tuning::mass_step::COST,
        Coupling::Mass(_) | Coupling::Mu(_) => 0.0,
    }
}

/// `rounding` is that of ln Z / V.
pub fn rounding_of_derivative(model: &Model, by: Coupling, rounding: f64) -> f64 {
    match by {
        Coupling::Mass(flavour) => rounding / mass_step(model, flavour),
        Coupling::Mu(_) => rounding * model.lattice.volume(),
    }
}
