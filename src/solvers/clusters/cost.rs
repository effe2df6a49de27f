//! A rough count of the time and memory of one point. The constants are round values that suit measured runs.

use super::algebra::Algebra;
use super::cells::Geometry;
use crate::memory::Bytes;
use crate::solvers::cost::Cost;
use crate::theory::Model;

pub fn rough_cost(model: &Model, bond: usize) -> Cost {
    let geometry = Geometry::of(model);
    if geometry.time_extent.is_none() {
        let modes = (bond / 15 + 2).min(geometry.singlets.count()) as f64;
        let boxes = (modes / 4.0).powi(3 * geometry.axes as i32);
        // The mass of a baryon takes about the same at any D.
        return Cost { work: 0.15 + 0.3 * (boxes + model.nmax as f64), memory: Bytes((1e8 * boxes) as u64) };
    }
    let products = Algebra::table_size(geometry.singlets, geometry.sites());
    let monomials = (geometry.singlets.count() as f64).powi(geometry.sites() as i32);
    let modes = if geometry.axes == 1 { 1.0 } else { (0.35 * bond as f64).min(monomials) };
    let one_field = 5e-10 * products * (10.0 + modes * modes) + 1.5e-10 * modes.powi(geometry.axes as i32 + 3);
    let memory = 40.0 * products + 30.0 * monomials * modes * modes + 30.0 * modes.powi(geometry.axes as i32 + 2);
    Cost { work: 0.01 + 30.0 * (1 + model.nmax) as f64 * one_field, memory: Bytes(memory as u64) }
}
