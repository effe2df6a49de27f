//! A rough count of the time and memory of the vacuum. The constants are round values that suit measured runs.

use super::stage::stride;
use crate::memory::Bytes;
use crate::solvers::cost::{Cost, link_states};
use crate::theory::Model;

pub fn rough_cost(model: &Model, bond: usize) -> Cost {
    // The last stage costs most. Each order doubles both its links and the states that its seams can use.
    let growth = 2_f64.powi(model.nmax.saturating_sub(1) as i32);
    let link = growth * link_states(model);
    let above_rounding = growth * (3.0 + 15.0 / model.lightest_mass()) * model.flavours().pow(3) as f64;
    let seam = above_rounding.min(bond as f64);
    let seconds = 5e-4 + 3e-6 * seam.powi(2) + 1.2e-9 * seam.powi(3);
    Cost { work: stride(model) as f64 * link * seconds, memory: Bytes((150.0 * link * seam * seam) as u64) }
}
