//! The lattice full of baryons, or of antibaryons. It has Z = (γ e^±μ)^{Nc V} Z_PG, where Z_PG is the pure
//! gauge theory (appendix F of the paper), and does not depend on m.
//!
//! In three and four dimensions D is too small to carry both phases well, and the full one suffers
//! most. So it is given its exact value. That use of the formula is not in the paper.

use crate::series::Series;
use crate::solvers::blocking::contraction::Contraction;
use crate::solvers::blocking::trace::{FluxSector, Trace};
use crate::tensor::Charge;
use crate::theory::limits::FIRST_CLOSED_SURFACE;
use crate::theory::{Flavour, Model};

pub fn is_full(sector: &FluxSector, flavour: Flavour, contraction: &Contraction, model: &Model) -> bool {
    contraction.resolves_quark_number && sector.flux.quarks[flavour.index()].abs() == model.most_quarks()
}

/// Whether [`restore`] does anything. With c_0 taken out, Z_PG is 1 below the order of the smallest
/// closed surface.
pub fn is_restored(contraction: &Contraction, model: &Model) -> bool {
    let is_known = model.flavours() == 1 && model.nmax < FIRST_CLOSED_SURFACE && contraction.resolves_quark_number;
    is_known && model.group.has_baryons() && model.lattice.dimension() > 2 && contraction.diagnostics.is_truncated
}

/// Replaces the two full sectors by their exact values.
pub fn restore(contraction: &mut Contraction, model: &Model) {
    if !is_restored(contraction, model) {
        return;
    }
    for direction in [1.0, -1.0] {
        let quarks = direction * f64::from(model.most_quarks());
        let flux = Charge::of_first_flavour(quarks as i32);
        let trace = |value: Series| Trace { value, quarks: [value * quarks, value * 0.0] };
        let of_each_quark = direction * model.mu[0] + model.gamma.ln();
        let ln_scale = (-contraction.ln_norm + model.colors as f64 * of_each_quark) * model.lattice.volume();
        let y = trace(Series::constant(ln_scale.order(), 1.0));
        let x = trace(Series::zero(model.nmax));
        contraction.sectors.retain(|sector| sector.flux != flux);
        contraction.sectors.push(FluxSector { flux, ln_scale, y, x });
    }
}
