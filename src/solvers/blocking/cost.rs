//! A rough count of the time and memory of one run, from the shapes of its tensors. This is not in the paper.
//!
//! It follows the legs through the usual steps, and treats each tensor as a dense one with shorter legs. The
//! constants are round values that suit measured runs; `docs/performance.md` says how well.

use super::grid::Grid;
use super::impurity;
use super::pair::Wrap;
use super::schedule::{self, StepStates};
use super::tuning::{copies, states::FACE};
use crate::memory::Bytes;
use crate::solvers::cost::{Cost, link_states};
use crate::solvers::settings::Settings;
use crate::tensor::Axis;
use crate::theory::Model;

// What a step takes for each multiplication, for each entry of its arrays, and for each pair of states on a link.
// Conservation of charge leaves out most of the first two.
const SECONDS_PER_PRODUCT: f64 = 7e-12;
const SECONDS_PER_ENTRY: f64 = 3e-8;
const SECONDS_PER_PAIR: f64 = 1.5e-5;
const BYTES_PER_ENTRY: f64 = 10.0;
const BYTES_PER_PAIR: f64 = 300.0;

pub fn rough_cost(model: &Model, settings: Settings) -> Cost {
    let has_impurities = settings.method.restriction(model.nmax).is_some();
    // Those of the plain tensor.
    let orders = (1 + model.nmax - usize::from(has_impurities)) as f64;
    let impurities = if has_impurities { impurity::distinct_planes(&model.lattice).len() } else { 0 };
    let networks = 1.0 + impurities as f64 / 3.0;
    // The more sectors share the states of a leg, the shorter is the dense leg that costs as much.
    let sectors =
        orders.powf(1.5) * (model.flavours() as f64).sqrt() * if model.group.has_baryons() { 1.0 } else { 0.75 };

    let initial = initial_entries(model);
    let mut work = 2.0 * SECONDS_PER_ENTRY * initial;
    let mut bytes = Bytes::of_numbers(copies::INITIAL * initial).0 as f64;

    let most_states = schedule::initial_states(model, settings).map_or(f64::INFINITY, |states| states as f64);
    let mut states = vec![(link_states(model) * orders * orders).min(most_states); model.lattice.dimension()];
    let length =
        |states: &[f64], axes: &[Axis]| axes.iter().map(|axis| states[axis.index()] / sectors).product::<f64>();
    let mut grid = Grid::new(model);
    for axis in schedule::usual_directions(&grid) {
        let allowed = StepStates::new(&grid, axis, settings);
        let is_traced = grid.wrap(axis) == Wrap::Traced;
        let across = Vec::from_iter(grid.axes().into_iter().filter(|&other| other != axis));
        let links = across.len() as f64;
        let (along, before) = (length(&states, &[axis]), length(&states, &across));
        grid.block(axis);
        for &link in &across {
            let fused = (states[link.index()] / orders).powi(2);
            let rank = orders * orders * rank_of_order_zero(model, &grid, link);
            states[link.index()] = fused.min(rank).min(allowed.at_most(link) as f64).max(1.0);
        }
        let after = length(&states, &across);

        // A traced pair shares two links, and has none left along the axis.
        let (shared, open) = if is_traced { (along * along, 1.0) } else { (along, along) };
        let (old_tensor, new_tensor) = ((along * before).powi(2), (open * after).powi(2));
        let leg = before.powf(links.recip());
        let face = before.min(FACE as f64 * leg);
        let face_projectors = if across.len() > 1 { after * face * face } else { 0.0 };
        let entries = old_tensor + new_tensor + face_projectors;
        let (merge, grams) = (new_tensor * open * face * face, links * old_tensor * shared * leg);
        let pairs = (sectors * after.powf(links.recip())).powi(2);
        work +=
            networks * (SECONDS_PER_PRODUCT * (merge + grams) + SECONDS_PER_ENTRY * entries + SECONDS_PER_PAIR * pairs);
        bytes = bytes.max(networks * (BYTES_PER_ENTRY * entries + BYTES_PER_PAIR * pairs));
    }

    let ring = length(&states, &grid.axes());
    let squarings = grid.axes().iter().map(|&axis| grid.extent(axis).ilog2()).max().unwrap_or(1);
    work += networks * SECONDS_PER_PRODUCT * ring.powi(3) * f64::from(squarings);
    bytes = bytes.max(networks * BYTES_PER_ENTRY * ring * ring);
    Cost { work, memory: Bytes(bytes as u64) }
}

/// Within a factor of two or so of every theory whose initial tensors take over 30 MB.
fn initial_entries(model: &Model) -> f64 {
    let (dimension, flavours) = (model.lattice.dimension(), model.flavours());
    let allowed_by_charges = if flavours == 1 && dimension < 4 { 0.25 } else { 0.045 };
    let per_order = 1.2 * (model.colors * ((dimension - 1) * flavours).pow(2)) as f64;
    allowed_by_charges * link_states(model).powi(2 * dimension as i32) * per_order.powi(model.nmax as i32)
}

/// The states above rounding error on a fat link. Each thin link in it multiplies them, the more so for light
/// quarks, and they die away along a long block.
fn rank_of_order_zero(model: &Model, grid: &Grid, link: Axis) -> f64 {
    let others = model.lattice.axes().filter(|&axis| axis != link);
    let width: f64 = others.map(|axis| grid.block_length(axis) as f64).product();
    let per_link = 1.0 + 6.0 * model.flavours() as f64 / (1.0 + 2.5 * model.lightest_mass() / model.gamma);
    6.0 * per_link.powf(width.min(4.0)) / grid.block_length(link) as f64
}
