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

use super::finite_difference::{self, usual_step};
use super::full_lattice::{self, is_full};
use super::logarithm::Logarithm;
use super::network_sums::{Derivatives, NetworkSums};
use crate::error::{Error, Result};
use crate::observables::Evaluation;
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::answer::{QuarkSector, Solution};
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::contraction::{Contraction, contract};
use crate::solvers::blocking::schedule;
use crate::solvers::blocking::trace::FluxSector;
use crate::solvers::blocking::tuning::{self, reweighting};
use crate::solvers::diagnostics::Diagnostics;
use crate::solvers::settings::Settings;
use crate::theory::{Coupling, Flavour, Model};

/// One contraction of the lattice.
pub struct Contracted {
    model: Model,
    settings: Settings,
    contraction: Contraction,
    /// The finite differences so far, for each sector.
    differences: BTreeMap<Coupling, Vec<Derivatives>>,
}

impl Contracted {
    pub fn new(model: &Model, settings: Settings, control: &Control) -> Result<Self> {
        let mut run = Self::from_contraction(contract(model, Context::new(settings, control))?, model, settings);
        run.differentiate(&Vec::from_iter(model.each_flavour().map(Coupling::Mu)), 1.0, control)?;
        Ok(run)
    }

    pub(in crate::solvers::blocking) fn from_contraction(
        mut contraction: Contraction,
        model: &Model,
        settings: Settings,
    ) -> Self {
        full_lattice::restore(&mut contraction, model);
        Self { model: model.clone(), settings, contraction, differences: BTreeMap::new() }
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

    /// Each quark number is invariant under translations, so the formulas of the schemes hold for it alone.
    fn quark_sector(&self, position: usize, ln_z0: f64) -> Option<QuarkSector> {
        let Self { model, contraction, .. } = self;
        let sector = &contraction.sectors[position];
        let own = Some(NetworkSums::values(sector)).filter(|own| own.y[0] > 0.0)?;
        let logarithm = Logarithm::new(model, self.settings.method, own, contraction.ln_norm, sector.ln_scale);
        let from_mu = sector.flux.dot(&model.mu) / model.lattice.spatial_volume();
        let values = Evaluation {
            ln_z: logarithm.value() + contraction.gauge_part + -from_mu,
            derivatives: self
                .differences
                .iter()
                .map(|(&by, changes)| (by, logarithm.derivative(by, changes[position])))
                .collect(),
        };
        let is_finite = values.ln_z.is_finite() && values.derivatives.values().all(Series::is_finite);
        let quarks = sector.flux.quarks[..model.flavours()].to_vec();
        let ln_share = (logarithm.here.ln_y[0] - ln_z0) * model.lattice.volume();
        is_finite.then_some(QuarkSector { quarks, ln_share, values })
    }

    /// Whether the run itself gives this derivative, with no finite difference.
    fn is_exact(&self, by: Coupling) -> bool {
        match by {
            Coupling::Mass(_) | Coupling::MassTwice(_) => false,
            Coupling::Mu(_) => !self.contraction.is_time_traced,
            Coupling::MuTwice(_) => self.contraction.resolves_quark_number,
        }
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

    fn sum_of_derivatives(&self, of: impl Fn(&Part) -> Derivatives) -> Derivatives {
        Derivatives { first: self.sum(|part| of(part).first), second: self.sum(|part| of(part).second) }
    }
}

impl Solution for Contracted {
    fn at(&self, mu: &[f64]) -> Result<Evaluation> {
        let Self { model, contraction, .. } = self;
        let sectors = self.reweighted(mu).ok_or_else(|| self.not_positive(mu))?;
        let total = sectors.sum(|part| NetworkSums::values(part.sector));
        if total.y[0] <= 0.0 {
            return Err(self.not_positive(mu));
        }

        let logarithm = Logarithm::new(model, self.settings.method, total, contraction.ln_norm, sectors.ln_unit);
        let time = model.lattice.time_extent();
        let mut derivatives = BTreeMap::new();
        for flavour in model.each_flavour() {
            // The second is right only if the flux is the quark number.
            let of_sums = sectors.sum_of_derivatives(|&Part { sector, .. }| {
                let first = NetworkSums::quarks(sector, flavour) * time;
                Derivatives { first, second: first * (time * f64::from(sector.flux.quarks[flavour.index()])) }
            });
            let exact = [Coupling::Mu(flavour), Coupling::MuTwice(flavour)].into_iter().filter(|&by| self.is_exact(by));
            derivatives.extend(exact.map(|by| (by, logarithm.derivative(by, of_sums))));
        }
        for (&by, changes) in &self.differences {
            derivatives.insert(by, logarithm.derivative(by, sectors.sum_of_derivatives(|part| changes[part.position])));
        }

        let ln_z = logarithm.value() + contraction.gauge_part;
        if ln_z.is_finite() && derivatives.values().all(Series::is_finite) {
            Ok(Evaluation { ln_z, derivatives })
        } else {
            Err(Error::Numerical(format!("the result is not finite at mu = {mu:?} with D = {}", self.settings.bond)))
        }
    }

    fn has_derivative(&self, by: Coupling) -> bool {
        self.is_exact(by) || self.differences.contains_key(&by)
    }

    fn differentiate(&mut self, by: &[Coupling], step_factor: f64, control: &Control) -> Result<()> {
        let Self { model, contraction, settings, .. } = &*self;
        let mut differences = BTreeMap::new();
        for &by in by.iter().filter(|&&by| !self.is_exact(by)) {
            let step = step_factor * usual_step(model, by);
            differences.insert(by, finite_difference::derivatives(contraction, model, *settings, by, step, control)?);
        }
        self.differences.extend(differences);
        Ok(())
    }

    fn least_error(&self, by: Coupling, size: f64, rounding: f64) -> f64 {
        least_error_of_derivative(&self.model, by, size, rounding)
    }

    fn reach(&self) -> f64 {
        if self.contraction.resolves_quark_number { reach_with_quark_numbers(&self.model) } else { 0.0 }
    }

    fn quark_sectors(&self) -> Option<Vec<QuarkSector>> {
        let whole = self.at(&self.model.mu).ok().filter(|_| self.contraction.resolves_quark_number)?;
        Some(
            (0..self.contraction.sectors.len())
                .filter_map(|position| self.quark_sector(position, whole.ln_z[0]))
                .collect(),
        )
    }

    fn is_ln_z_imposed(&self, mu: &[f64]) -> bool {
        let Self { model, contraction, .. } = self;
        full_lattice::is_restored(contraction, model)
            && self.leading_sector(mu).is_some_and(|sector| is_full(sector, Flavour::FIRST, contraction, model))
    }

    fn is_derivative_imposed(&self, by: Coupling, mu: &[f64]) -> bool {
        let Self { model, contraction, .. } = self;
        match by {
            Coupling::Mass(flavour) | Coupling::MassTwice(flavour) => {
                model.is_even_in(by)
                    || self.leading_sector(mu).is_some_and(|sector| is_full(sector, flavour, contraction, model))
            }
            Coupling::Mu(_) | Coupling::MuTwice(_) => {
                self.is_ln_z_imposed(mu) || (contraction.is_time_traced && model.is_even_in(by))
            }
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

/// Whether a derivative is to be expected to take runs of its own.
pub fn is_finite_difference(model: &Model, by: Coupling) -> bool {
    match by {
        Coupling::Mass(_) | Coupling::MassTwice(_) => true,
        Coupling::Mu(_) => schedule::traces_time(model),
        Coupling::MuTwice(_) => !schedule::keeps_quark_numbers(model),
    }
}

/// The error of a derivative of this `size` if nothing is truncated. `rounding` is that of ln Z / V.
fn least_error_of_derivative(model: &Model, by: Coupling, size: f64, rounding: f64) -> f64 {
    let step = usual_step(model, by);
    let volume = model.lattice.volume();
    match (is_finite_difference(model, by), by.is_twice()) {
        (false, false) => rounding * volume,
        (false, true) => rounding * volume * (model.colors as f64 + size),
        (true, false) => rounding / step,
        (true, true) => {
            // No step is sharper than a = Nc V/2, and the difference of its tanh is off by (a h)²/3.
            let relative_step = usual_step(model, Coupling::MuTwice(Flavour::FIRST));
            let times_sharpness =
                model.colors as f64 / 2.0 * (volume * relative_step).min(tuning::second_difference::TIMES_VOLUME);
            rounding / (step * step) + size * times_sharpness.powi(2) / 3.0
        }
    }
}
