//! The derivative of each flux sector by a mass, for Σ (section 5.1 of the paper), and likewise by μ
//! if no quark numbers are left.
//!
//! It is a central difference between runs at m ± h that repeat the central run's choices. A sector
//! changes by a factor of about e^{hV} between them, so its values are far from linear in m. Write Y or
//! X as F = e^S y r, where S is the logarithm of the sector's scale and y its value of Y in that scale.
//! Then S + ln y and r are smooth at any volume, and
//!
//! ```text
//!    δF = F δ(S + ln y) + e^S y δr
//! ```

use super::full_lattice::is_full;
use super::network_sums::NetworkSums;
use crate::engine::blocking::context::Context;
use crate::engine::blocking::contraction::{Contraction, contract};
use crate::engine::blocking::settings::Settings;
use crate::engine::blocking::trace::FluxSector;
use crate::engine::blocking::tuning::difference::{LARGEST, LEAST_MASS, SMALLEST, TAME_GROWTH, TIMES_VOLUME};
use crate::error::Result;
use crate::progress::Control;
use crate::series::Series;
use crate::theory::{Coupling, Model};

/// The usual step h.
pub fn usual_step(model: &Model, by: Coupling) -> f64 {
    let scale = match by {
        Coupling::Mass(flavour) => model.mass[flavour.index()].max(LEAST_MASS),
        Coupling::Mu(_) => LEAST_MASS,
    };
    scale * (TIMES_VOLUME / model.lattice.volume()).clamp(SMALLEST, LARGEST)
}

/// One derivative for each sector of `central`, in units of that sector's scale.
pub fn derivatives(
    central: &Contraction,
    model: &Model,
    settings: Settings,
    by: Coupling,
    step: f64,
    control: &Control,
) -> Result<Vec<NetworkSums>> {
    let zero = |sector: &FluxSector| NetworkSums::values(sector) * 0.0;
    if model.is_even_in(by) {
        return Ok(central.sectors.iter().map(zero).collect());
    }
    let shifted = |shift: f64| {
        let mut model = model.clone();
        match by {
            Coupling::Mass(flavour) => model.mass[flavour.index()] += shift,
            Coupling::Mu(flavour) => model.mu[flavour.index()] += shift,
        }
        contract(&model, Context { repeated: Some(&central.decisions), ..Context::new(settings, control) })
    };
    let lower = shifted(-step)?;
    let higher = shifted(step)?;
    let common_growth = (higher.ln_norm - lower.ln_norm) * model.lattice.volume();

    let derivative = |centre: &FluxSector| {
        // Truncation would give a full lattice a small false Σ.
        if matches!(by, Coupling::Mass(flavour) if is_full(centre, flavour, central, model)) {
            return None;
        }
        let has_same_flux = |other: &&FluxSector| other.flux == centre.flux;
        let below = lower.sectors.iter().find(has_same_flux)?;
        let above = higher.sectors.iter().find(has_same_flux)?;
        Some(Stencil { below, centre, above }.difference(common_growth) * (0.5 / step))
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
    /// δF from below to above. `common_growth` is the part of δS that all sectors share.
    fn difference(&self, common_growth: Series) -> NetworkSums {
        let Self { below, centre, above } = *self;
        let one = Series::constant(common_growth.order(), 1.0);
        // The formula holds for any y. Where Y has no good logarithm, y = 1 serves.
        let has_logarithm = self.has_logarithm();
        let y = |sector: &FluxSector| if has_logarithm { sector.y.value * sector.y.value[0].signum() } else { one };
        let r = |sector: &FluxSector| NetworkSums::values(sector) * (one / y(sector));

        let growth = common_growth + above.ln_scale - below.ln_scale + (y(above) / y(below)).ln();
        let change_of_r = r(above) + r(below) * -1.0;
        NetworkSums::values(centre) * growth + change_of_r * y(centre)
    }

    /// Whether Y_0 keeps its sign, and is nowhere dwarfed by the higher orders.
    fn has_logarithm(&self) -> bool {
        let is_tame = |y: Series| y.iter().zip(0..).all(|(term, n)| term.abs() <= TAME_GROWTH.powi(n) * y[0].abs());
        let values = [self.below, self.centre, self.above].map(|sector| sector.y.value);
        values.into_iter().all(|y| y[0] * self.centre.y.value[0] > 0.0 && is_tame(y))
    }
}
