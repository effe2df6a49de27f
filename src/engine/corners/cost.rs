//! The time and memory that the vacuum is expected to take.
//!
//! The constants are read off 68 runs on one core, with one and two flavours, χ up to 250 and nmax up to 6.

use super::stage::stride;
use super::tuning::sweeps;
use crate::engine::cost::Cost;
use crate::memory::Bytes;
use crate::theory::{Coupling, Flavour, Model};

/// The program itself.
const BASE_BYTES: f64 = 1.2e7;

/// Of ln Z alone.
pub fn cost(model: &Model, bond: usize) -> Cost {
    let stages = (1..=model.nmax.max(1) as i32).map(|order| stage(model, bond, order));
    stages.sum()
}

fn stage(model: &Model, bond: usize, order: i32) -> Cost {
    let colors = model.colors as f64;
    // How much more a link holds than for SU(3) with one flavour.
    let link = if model.flavours() == 1 { (colors / 3.0).powf(1.3) } else { 8_f64.powf(colors - 1.0) };
    // Heavy quarks have only so many states above rounding error.
    let enough = (3.0 + 10.0 / model.lightest_mass()) * 3_f64.powi(order - 1) * (model.flavours() as f64).powi(3);
    let states = enough.min(bond as f64);
    let readings = if order == 1 { (1.0 + 1.7 * states.ln()) / model.flavours() as f64 } else { 4.0 };
    let count = (readings * stride(model) as f64).min(sweeps::MOST as f64);
    let growth = 1.7_f64.powi(order - 1);
    let sweep = link * growth * (4e-4 * growth + 0.9e-6 * states.powi(2) + 2e-9 * states.powi(3));
    Cost {
        work: count * sweep,
        memory: Bytes((BASE_BYTES + link * growth * (1e6 * growth + 1400.0 * states.powi(2))) as u64),
    }
}

/// Two more lattices, unless the derivative is known or shared with the first flavour.
pub fn cost_of_derivative(model: &Model, by: Coupling) -> f64 {
    let is_shared = by.once() == Coupling::Mass(Flavour::SECOND) && model.heaviest_mass() == model.lightest_mass();
    if matches!(by.once(), Coupling::Mass(_)) && !is_shared && !model.is_even_in(by) { 2.0 } else { 0.0 }
}
