//! Predicts the time and memory of a run from its parameters alone, at once.
//!
//! The model follows the legs through the usual order of steps. It treats a tensor as dense, with
//! legs shortened by how thinly their states spread over sectors, and charges each step for its
//! merge, its Gram matrices and its bookkeeping. The constants are fitted to measured SU(3) runs
//! near the transition at m = 0.5; heavy quarks and saturated lattices need fewer states and cost less.

use super::INITIAL_STATES;
use super::grid::Grid;
use super::settings::Settings;
use crate::engine::cost::Cost;
use crate::memory::Bytes;
use crate::tensor::{Axis, Wrap};
use crate::theory::Model;

const BASE_MEMORY: u64 = 8_000_000;

const THINNING_BY_ORDER: f64 = 1.29;
const THINNING_BY_FLAVOUR: f64 = 1.86;
const BLOCKS_BY_ORDER: f64 = 1.09;
const INITIAL_BY_ORDER: f64 = 3.52;
const INITIAL_BY_FLAVOUR: f64 = 2.16;
const LEG_BY_ORDER: f64 = 0.29;
const WORK_BY_FLAVOUR: f64 = 257.72;
const SPARSITY_BY_DIMENSION: f64 = 0.62;
const TIME_GROWTH: f64 = 3.05;
/// How many numbers are in memory at the peak, for each entry of the dense tensor.
const NUMBERS_HELD: f64 = 0.72;
// Seconds.
const PER_MERGE_TERM: f64 = 2.01e-13;
const PER_GRAM_TERM: f64 = 2.11e-11;
const PER_NUMBER: f64 = 3.38e-8;
const PER_STEP: f64 = 6.88e-5;

pub fn cost(model: &Model, settings: Settings) -> Cost {
    let budget = model.nmax - usize::from(settings.method.restriction(model.nmax).is_some());
    let (orders, dimension) = (1.0 + budget as f64, model.lattice.dimension());
    let has_impurity = f64::from(settings.method.restriction(model.nmax).is_some());
    let extra_flavour = (model.flavours() - 1) as f64;
    let thinning = orders.powf(THINNING_BY_ORDER) * THINNING_BY_FLAVOUR.powf(extra_flavour);
    // The blocks of higher orders add to those of order 0 that the legs stand for.
    let blocks = orders.powf(BLOCKS_BY_ORDER * (dimension - 1) as f64)
        * (1.0 + has_impurity)
        * SPARSITY_BY_DIMENSION.powi(dimension as i32 - 2);
    let size = |legs: &[f64]| legs.iter().map(|leg| leg * leg).product::<f64>() * blocks;

    let states = (model.colors as f64 + 3.0) * (model.colors as f64 + 0.9).powi(2).powf(extra_flavour);
    let mut legs = vec![states / THINNING_BY_FLAVOUR.powf(extra_flavour); dimension];
    let dressings = (INITIAL_BY_ORDER * (dimension - 1) as f64).powi(model.nmax as i32)
        * INITIAL_BY_FLAVOUR.powf(extra_flavour * model.nmax.min(1) as f64);
    let mut largest = size(&legs) * dressings.max(1.0) / (1.0 + has_impurity);
    let mut work = PER_NUMBER * largest;
    legs.iter_mut().for_each(|leg| *leg *= orders.powf(LEG_BY_ORDER));
    if model.flavours() > 1 && !model.lattice.is_strip() {
        legs.iter_mut().for_each(|leg| *leg = leg.min((INITIAL_STATES * settings.bond) as f64 / thinning));
    }

    let mut grid = Grid::new(model);
    for (before, axis) in grid.usual_steps() {
        let others: Vec<Axis> = before.axes().into_iter().filter(|&other| other != axis).collect();
        let (size_before, longest) = (size(&legs), legs.iter().copied().fold(1.0, f64::max));
        let face = others.iter().map(|other| legs[other.index()]).product::<f64>().min(4.0 * longest);
        let mut shared = legs[axis.index()];
        if before.pairing(axis).wrap == Wrap::Traced {
            (shared, legs[axis.index()]) = (shared * shared, 1.0);
        }
        for other in &others {
            let growth = if *other == Axis::TIME && others.len() > 1 { TIME_GROWTH } else { 1.0 };
            let leg = &mut legs[other.index()];
            *leg = (*leg * *leg).min(growth * (before.bond(axis, settings) as f64 / thinning).max(1.0));
        }
        work += PER_MERGE_TERM * WORK_BY_FLAVOUR.powf(extra_flavour) * size(&legs) * shared * face * face
            + PER_GRAM_TERM * size_before * shared * longest * others.len() as f64
            + PER_NUMBER * size(&legs)
            + PER_STEP * blocks * (settings.bond as f64).min(longest * longest * thinning);
        largest =
            largest.max(size(&legs)).max(if shared > longest { (shared * longest).powi(2) * blocks } else { 0.0 });
        grid.block(axis);
    }
    let squarings = grid.axes().iter().map(|&axis| grid.extent(axis).ilog2()).max().unwrap_or(1);
    work += PER_GRAM_TERM * size(&legs) * legs.iter().product::<f64>() * f64::from(squarings);
    Cost { work, memory: Bytes(BASE_MEMORY.saturating_add(Bytes::of_numbers(NUMBERS_HELD * largest).0)) }
}
