//! The derivatives of each flux sector by a mass, for Σ (section 5.1 of the paper) and χ_m, and likewise by μ
//! if no quark numbers are left.
//!
//! It is a central difference between runs at m ± h that repeat the central run's choices. A sector
//! changes by a factor of about e^{hV} between them, so its values are far from linear in m. Write Y or
//! X as F = e^S y r, where S is the logarithm of the sector's scale and y its value of Y in that scale.
//! Then S + ln y and r are smooth at any volume, and
//!
//! ```text
//!    F′ = F G′ + e^S y r′        F″ = F (G″ + G′²) + e^S y (2 G′ r′ + r″)        with G = S + ln y
//! ```

use super::full_lattice::is_full;
use super::network_sums::{Derivatives, NetworkSums};
use crate::error::Result;
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::contraction::{Contraction, contract};
use crate::solvers::blocking::schedule::keeps_quark_numbers;
use crate::solvers::blocking::trace::FluxSector;
use crate::solvers::blocking::tuning::difference::{LARGEST, LEAST_MASS, SMALLEST, TAME_GROWTH, TIMES_VOLUME};
use crate::solvers::blocking::tuning::second_difference;
use crate::solvers::difference::Differences;
use crate::solvers::settings::Settings;
use crate::theory::{Coupling, Model};

/// The usual step h.
pub fn usual_step(model: &Model, by: Coupling) -> f64 {
    let volume = model.lattice.volume();
    let first = (TIMES_VOLUME / volume).clamp(SMALLEST, LARGEST);
    let least = if keeps_quark_numbers(model) { second_difference::SMALLEST } else { 0.0 };
    let second = (second_difference::TIMES_VOLUME / volume).clamp(least, second_difference::LARGEST);
    match by {
        Coupling::Mass(flavour) => model.mass[flavour.index()].max(LEAST_MASS) * first,
        Coupling::Mu(_) => LEAST_MASS * first,
        Coupling::MassTwice(flavour) => model.mass[flavour.index()].max(model.gamma.min(1.0)) * second,
        Coupling::MuTwice(_) => second,
    }
}

/// Those of each sector of `central`, in units of that sector's scale.
pub fn derivatives(
    central: &Contraction,
    model: &Model,
    settings: Settings,
    by: Coupling,
    step: f64,
    control: &Control,
) -> Result<Vec<Derivatives>> {
    let zero = |sector: &FluxSector| {
        let zero = NetworkSums::values(sector) * 0.0;
        Derivatives { first: zero, second: zero }
    };
    if model.is_even_in(by) {
        return Ok(central.sectors.iter().map(zero).collect());
    }
    let shifted = |shift: f64| {
        let mut model = model.clone();
        match by {
            Coupling::Mass(flavour) | Coupling::MassTwice(flavour) => model.mass[flavour.index()] += shift,
            Coupling::Mu(flavour) | Coupling::MuTwice(flavour) => model.mu[flavour.index()] += shift,
        }
        contract(&model, Context { repeated: Some(&central.decisions), ..Context::new(settings, control) })
    };
    let lower = shifted(-step)?;
    let higher = shifted(step)?;
    let common = Differences::of([lower.ln_norm, central.ln_norm, higher.ln_norm]);
    let common =
        Differences { first: common.first * model.lattice.volume(), second: common.second * model.lattice.volume() };

    let derivative = |centre: &FluxSector| {
        // Truncation would give a full lattice a small false Σ.
        if matches!(by.once(), Coupling::Mass(flavour) if is_full(centre, flavour, central, model)) {
            return None;
        }
        let has_same_flux = |other: &&FluxSector| other.flux == centre.flux;
        let below = lower.sectors.iter().find(has_same_flux)?;
        let above = higher.sectors.iter().find(has_same_flux)?;
        Some(Stencil { below, centre, above }.derivatives(common, step))
    };
    Ok(central.sectors.iter().map(|sector| derivative(sector).unwrap_or_else(|| zero(sector))).collect())
}

/// One sector at m − h, m and m + h.
struct Stencil<'a> {
    below: &'a FluxSector,
    centre: &'a FluxSector,
    above: &'a FluxSector,
}

impl Stencil<'_> {
    /// `common` is of the part of S that all sectors share.
    fn derivatives(&self, common: Differences<Series>, step: f64) -> Derivatives {
        let Self { below, centre, above } = *self;
        let one = Series::constant(common.first.order(), 1.0);
        // The formula holds for any y. Where Y has no good logarithm, y = 1 serves.
        let has_logarithm = self.has_logarithm();
        let y = |sector: &FluxSector| if has_logarithm { sector.y.value * sector.y.value[0].signum() } else { one };
        let sectors = [below, centre, above];
        let own =
            Differences::of(sectors.map(|sector| sector.ln_scale - centre.ln_scale + (y(sector) / y(centre)).ln()));
        let g = Differences { first: common.first + own.first, second: common.second + own.second };
        let r = Differences::of(sectors.map(|sector| NetworkSums::values(sector) * (one / y(sector))));

        let value = NetworkSums::values(centre);
        let first = value * g.first + r.first * y(centre);
        let second = value * (g.second + g.first * g.first) + (r.first * g.first * 2.0 + r.second) * y(centre);
        let Differences { first, second } = Differences { first, second }.per_step(step);
        Derivatives { first, second }
    }

    /// Whether Y_0 keeps its sign, and is nowhere dwarfed by the higher orders.
    fn has_logarithm(&self) -> bool {
        let is_tame = |y: Series| y.iter().zip(0..).all(|(term, n)| term.abs() <= TAME_GROWTH.powi(n) * y[0].abs());
        let values = [self.below, self.centre, self.above].map(|sector| sector.y.value);
        values.into_iter().all(|y| y[0] * self.centre.y.value[0] > 0.0 && is_tame(y))
    }
}
