//! From the traces of the networks to ln Z and its derivatives.
//!
//! μ enters a sector of quark number Q only as e^{Lt μ Q}. So ρ is an exact derivative, and one run
//! gives a stretch of the curve by reweighting. Σ comes from runs at m ± h that repeat the central
//! run's choices; each sector is differenced in logarithms, which stay smooth at any volume.

use std::collections::BTreeMap;
use std::ops::Add;

use super::closing::{FluxSector, Trace};
use super::scheme::Combination;
use super::settings::Settings;
use super::traces::{Traces, difference, is_empty, padded};
use super::{Contraction, contract};
use crate::engine::diagnostics::Diagnostics;
use crate::engine::solution::{Evaluation, Solution};
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::series::Series;
use crate::tensor::Charge;
use crate::theory::limits::FIRST_CLOSED_SURFACE;
use crate::theory::{Coupling, Flavour, Model};

/// A run is trusted for Nc V |δμ| up to this.
const REACH: f64 = 10.0;
/// With no blocking step nothing is dropped, and only the range of `f64` limits δμ.
const STRIP_REACH: f64 = 2.0;

/// One contraction of the lattice.
pub struct Contracted {
    model: Model,
    settings: Settings,
    pub(super) contraction: Contraction,
    /// The derivative of each sector, for the flavours whose Σ has been asked for.
    by_mass: BTreeMap<Flavour, Vec<Traces>>,
}

impl Contracted {
    pub fn new(model: &Model, settings: Settings, control: &Control) -> Result<Self> {
        let mut contraction = contract(model, settings, None, control)?;
        restore_full_sectors(&mut contraction, model);
        Ok(Self { model: model.clone(), settings, contraction, by_mass: BTreeMap::new() })
    }

    fn mass_derivatives(&self, flavour: Flavour, step: f64, control: &Control) -> Result<Vec<Traces>> {
        let Self { model, contraction, .. } = self;
        let (mass, volume) = (model.mass[flavour.index()], model.lattice.volume());
        let zero = |sector: &FluxSector| Traces::of(sector, |trace| trace.value) * 0.0;
        // Z is even in each mass.
        if mass == 0.0 {
            return Ok(contraction.sectors.iter().map(zero).collect());
        }
        let shifted = |by: f64| {
            let mut model = model.clone();
            model.mass[flavour.index()] += by;
            contract(&model, self.settings, Some(&contraction.decisions), control)
        };
        let runs = [shifted(-step)?, shifted(step)?];
        let common = (runs[1].ln_norm - runs[0].ln_norm) * volume;
        let derivative = |sector: &FluxSector| {
            // A full lattice does not depend on m. Truncation would give it a small false Σ.
            let is_full = self.is_full(sector, flavour);
            match runs.each_ref().map(|run| run.sectors.iter().find(|other| other.flux == sector.flux)) {
                [Some(below), Some(above)] if !is_full => difference([below, sector, above], common) * (0.5 / step),
                _ => zero(sector),
            }
        };
        Ok(contraction.sectors.iter().map(derivative).collect())
    }

    fn is_full(&self, sector: &FluxSector, flavour: Flavour) -> bool {
        let saturation = self.model.colors as f64 * self.model.lattice.spatial_volume();
        self.contraction.resolves_quark_number && f64::from(sector.flux.0[flavour.index()].abs()) == saturation
    }

    /// The logarithm of each sector's scale at `mu`.
    fn ln_scale_at(&self, mu: &[f64]) -> impl Fn(&FluxSector) -> Series + Clone + use<> {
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

    fn not_positive(&self, mu: &[f64]) -> Error {
        Error::Numerical(format!("Z_0 is not positive at mu = {mu:?} with D = {}; raise D", self.settings.bond))
    }
}

impl Solution for Contracted {
    fn at(&self, mu: &[f64]) -> Result<Evaluation> {
        let Self { model, contraction, .. } = self;
        let (time, volume) = (model.lattice.time_extent(), model.lattice.volume());
        let ln_scale = self.ln_scale_at(mu);
        let reference = self.leading_sector(mu).map(&ln_scale).ok_or_else(|| self.not_positive(mu))?;
        let sum = |part: &dyn Fn(usize, &FluxSector) -> Traces| {
            let sectors = contraction.sectors.iter().enumerate().filter(|(_, sector)| !is_empty(sector));
            let terms = sectors.map(|(i, sector)| part(i, sector) * (ln_scale(sector) - reference).exp());
            terms.reduce(Add::add).ok_or_else(|| self.not_positive(mu))
        };

        let total = sum(&|_, sector| Traces::of(sector, |trace| trace.value))?;
        if total.y[0] <= 0.0 {
            return Err(self.not_positive(mu));
        }
        let ln_y = contraction.ln_norm + (reference + total.y.ln()) * volume.recip();
        let combination =
            Combination { model, method: self.settings.method, ln_y, quotient: total.x / padded(total.y, total.x) };
        let slope = |change: Traces| {
            let by_y = change.y / total.y;
            combination
                .slope(by_y * volume.recip(), (change.x - total.x * padded(by_y, total.x)) / padded(total.y, total.x))
        };
        let mut derivatives = BTreeMap::new();
        for flavour in model.each_flavour() {
            let change = sum(&|_, sector| Traces::of(sector, |trace| trace.quarks[flavour.index()]) * time)?;
            derivatives.insert(Coupling::Mu(flavour), slope(change));
        }
        for (&flavour, sectors) in &self.by_mass {
            derivatives.insert(Coupling::Mass(flavour), slope(sum(&|i, _| sectors[i])?));
        }
        let ln_z = combination.value() + contraction.gauge_part;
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
                    by_mass.insert(flavour, self.mass_derivatives(flavour, step, control)?);
                }
                Coupling::Mu(_) => {}
            }
        }
        self.by_mass.extend(by_mass);
        Ok(())
    }

    fn reach(&self) -> f64 {
        reach(&self.model, self.contraction.resolves_quark_number)
    }

    fn is_ln_z_imposed(&self, mu: &[f64]) -> bool {
        restores_full_sectors(&self.contraction, &self.model)
            && self.leading_sector(mu).is_some_and(|sector| self.is_full(sector, Flavour::FIRST))
    }

    fn is_derivative_imposed(&self, by: Coupling, mu: &[f64]) -> bool {
        match by {
            Coupling::Mass(flavour) => {
                self.model.mass[flavour.index()] == 0.0
                    || self.leading_sector(mu).is_some_and(|sector| self.is_full(sector, flavour))
            }
            Coupling::Mu(_) => self.is_ln_z_imposed(mu),
        }
    }

    fn diagnostics(&self) -> &Diagnostics {
        &self.contraction.diagnostics
    }
}

fn restores_full_sectors(contraction: &Contraction, model: &Model) -> bool {
    let is_known = model.flavours() == 1 && model.nmax < FIRST_CLOSED_SURFACE && contraction.resolves_quark_number;
    is_known && model.lattice.dimension() > 2 && contraction.diagnostics.is_truncated
}

/// Gives the lattice full of baryons, and that full of antibaryons, its exact weight e^{±Nc V μ} Z_PG.
///
/// In three and four dimensions D is too small to carry both phases well, and the full one suffers
/// most. With c_0 taken out, Z_PG is 1 below the order of the smallest closed surface.
fn restore_full_sectors(contraction: &mut Contraction, model: &Model) {
    if !restores_full_sectors(contraction, model) {
        return;
    }
    let (colors, volume) = (model.colors as f64, model.lattice.volume());
    for quarks in [1.0, -1.0].map(|side| side * colors * model.lattice.spatial_volume()) {
        let flux = Charge([quarks as i32, 0]);
        let trace = |value: Series| Trace { value, quarks: [value * quarks, value * 0.0] };
        let ln_scale = (-contraction.ln_norm + quarks.signum() * colors * model.mu[0]) * volume;
        let (y, x) = (trace(Series::constant(ln_scale.order(), 1.0)), trace(Series::zero(model.nmax)));
        contraction.sectors.retain(|sector| sector.flux != flux);
        contraction.sectors.push(FluxSector { flux, ln_scale, y, x });
    }
}

fn reach(model: &Model, resolves_quark_number: bool) -> f64 {
    match (resolves_quark_number, model.lattice.is_strip()) {
        (false, _) => 0.0,
        (true, true) => STRIP_REACH,
        (true, false) => REACH / (model.colors as f64 * model.lattice.volume()),
    }
}

/// The reach to expect. Short time extents mostly close with a ring along time.
pub fn usual_reach(model: &Model) -> f64 {
    reach(model, model.lattice.time_extent() >= 8.0 || model.lattice.volume() <= 16.0)
}

/// The step h of the central difference. Two phases change their ratio by about e^{hV}, which must
/// stay moderate for the same states to be kept.
fn mass_step(model: &Model, flavour: Flavour) -> f64 {
    model.mass[flavour.index()].max(0.2) * (2.0 / model.lattice.volume()).clamp(1e-8, 1e-5)
}

/// The two runs at m ± h repeat choices instead of making them, so each costs less than the central one.
pub fn cost_of_derivative(model: &Model, by: Coupling) -> f64 {
    match by {
        Coupling::Mass(flavour) if model.mass[flavour.index()] > 0.0 => 1.5,
        Coupling::Mass(_) | Coupling::Mu(_) => 0.0,
    }
}

pub fn rounding_of_derivative(model: &Model, by: Coupling, rounding: f64) -> f64 {
    match by {
        Coupling::Mass(flavour) => rounding / mass_step(model, flavour),
        Coupling::Mu(_) => rounding * model.lattice.volume(),
    }
}
