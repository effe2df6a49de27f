//! Predicts the time and memory of a run from its parameters alone, at once. This is not in the paper.
//!
//! The model follows the legs through the usual steps. It treats a tensor as dense, with legs shortened
//! by how thinly their states spread over sectors, and charges each step for its merge, its Gram matrices
//! and its bookkeeping.
//!
//! The constants are fitted together to measured SU(3) runs, so none means much by itself: in two
//! dimensions near the transition at m = 0.5, and in more at m = 0.1 to 2. Saturated lattices cost less.
//! `docs/performance.md` compares the estimate with measurements.

use super::grid::Grid;
use super::pair::Wrap;
use super::schedule::{self, StepStates};
use super::settings::Settings;
use super::tuning::{difference, states};
use crate::engine::cost::Cost;
use crate::memory::Bytes;
use crate::tensor::Axis;
use crate::theory::Model;

// Powers of the number of orders in the plain tensor.
const THINNING_BY_ORDER: f64 = 1.29;
const BLOCKS_BY_ORDER: f64 = 1.09;
const LEG_BY_ORDER: f64 = 0.29;
// Factors for the second flavour.
const THINNING_BY_FLAVOUR: f64 = 1.86;
const INITIAL_BY_FLAVOUR: f64 = 2.16;
const WORK_BY_FLAVOUR: f64 = 257.72;
/// The factor on the initial tensor for each order and each perpendicular direction.
const INITIAL_BY_ORDER: f64 = 3.52;
/// The factor on the number of blocks for each dimension above two.
const SPARSITY_BY_DIMENSION: f64 = 0.62;
/// How much longer a time leg is than the others in three and four dimensions.
const TIME_GROWTH: f64 = 1.57;
/// The factor on the number of blocks there if time is finished first, so that no quark number splits them.
const DENSITY_WHEN_HOT: f64 = 2.02;
/// At order 0 a link has Nc + 1 states of mesons and two of baryons.
const STATES_BEYOND_COLORS: f64 = 3.0;
/// A second flavour multiplies them by the square of Nc plus this.
const FLAVOUR_BEYOND_COLORS: f64 = 0.9;

/// How many numbers are in memory at the peak, for each entry of the dense tensor.
const NUMBERS_HELD: f64 = 0.72;
/// In three and four dimensions the projectors of the faces can outgrow the tensor. This is their weight.
const FACE_PROJECTORS: f64 = 2.25;
/// The weight of the tensor in a step whose faces have three legs.
const TENSOR_OF_FOUR_DIMENSIONS: f64 = 22.5;
const BASE_MEMORY: u64 = 8_000_000;

// Seconds.
const PER_MERGE_TERM: f64 = 2.01e-13;
/// The same on a lattice of three or four dimensions, for faces of one, two and three legs.
const PER_MERGE_TERM_OF_A_VOLUME: [f64; 3] = [3.0e-12, 2.03e-11, 5.23e-10];
const PER_GRAM_TERM: f64 = 2.11e-11;
const PER_NUMBER: f64 = 3.38e-8;
const PER_STEP: f64 = 6.88e-5;

pub fn cost(model: &Model, settings: Settings) -> Cost {
    let mut forecast = Forecast::of_initial_tensor(model, settings);
    let mut grid = Grid::new(model);
    for axis in schedule::usual_directions(&grid) {
        forecast.step(&grid, axis);
        grid.block(axis);
    }
    forecast.close(&grid);
    let numbers = Bytes::of_numbers(NUMBERS_HELD * forecast.largest);
    let derivatives = if schedule::traces_time(model) { model.flavours() as f64 * difference::COST } else { 0.0 };
    Cost { work: forecast.work * (1.0 + derivatives), memory: Bytes(BASE_MEMORY.saturating_add(numbers.0)) }
}

/// The model's tensor on its way through a run, with what it has cost so far.
struct Forecast {
    settings: Settings,
    /// 0 or 1.
    extra_flavour: f64,
    /// By how much a leg's sectors shorten it.
    thinning: f64,
    /// How many blocks of all orders there are for each of order 0.
    blocks: f64,
    /// The shortened length of the legs along each axis.
    legs: Vec<f64>,
    /// Seconds.
    work: f64,
    /// The most numbers in one array.
    largest: f64,
}

impl Forecast {
    fn of_initial_tensor(model: &Model, settings: Settings) -> Self {
        let has_impurity = settings.method.restriction(model.nmax).is_some();
        let networks = 1.0 + f64::from(has_impurity);
        let orders = 1.0 + (model.nmax - usize::from(has_impurity)) as f64;
        let dimension = model.lattice.dimension();
        let perpendicular = (dimension - 1) as f64;
        let colors = model.colors as f64;
        let extra_flavour = (model.flavours() - 1) as f64;

        let states = (colors + STATES_BEYOND_COLORS) * (colors + FLAVOUR_BEYOND_COLORS).powi(2).powf(extra_flavour);
        let mut forecast = Self {
            settings,
            extra_flavour,
            thinning: orders.powf(THINNING_BY_ORDER) * THINNING_BY_FLAVOUR.powf(extra_flavour),
            blocks: orders.powf(BLOCKS_BY_ORDER * perpendicular)
                * networks
                * SPARSITY_BY_DIMENSION.powi(dimension as i32 - 2),
            legs: vec![states / THINNING_BY_FLAVOUR.powf(extra_flavour); dimension],
            work: 0.0,
            largest: 0.0,
        };
        let dressings = (INITIAL_BY_ORDER * perpendicular).powi(model.nmax as i32)
            * INITIAL_BY_FLAVOUR.powf(extra_flavour * model.nmax.min(1) as f64);
        forecast.largest = forecast.size() * dressings.max(1.0) / networks;
        forecast.work = PER_NUMBER * forecast.largest;

        if dimension > 2 && !schedule::keeps_quark_numbers(model) {
            forecast.blocks *= DENSITY_WHEN_HOT;
        }
        let most =
            schedule::initial_states(model, settings).map_or(f64::INFINITY, |states| states as f64 / forecast.thinning);
        for leg in &mut forecast.legs {
            *leg = (*leg * orders.powf(LEG_BY_ORDER)).min(most);
        }
        forecast
    }

    /// The numbers in the tensor.
    fn size(&self) -> f64 {
        self.legs.iter().map(|leg| leg * leg).product::<f64>() * self.blocks
    }

    fn step(&mut self, grid: &Grid, axis: Axis) {
        let others: Vec<Axis> = grid.axes().into_iter().filter(|&other| other != axis).collect();
        let size_before = self.size();
        let longest = self.legs.iter().copied().fold(1.0, f64::max);
        let face =
            others.iter().map(|other| self.legs[other.index()]).product::<f64>().min(states::FACE as f64 * longest);

        let mut shared = self.legs[axis.index()];
        let is_traced = grid.wrap(axis) == Wrap::Traced;
        if is_traced {
            shared *= shared;
            self.legs[axis.index()] = 1.0;
        }
        let kept = (StepStates::new(grid, axis, self.settings).link as f64 / self.thinning).max(1.0);
        for &other in &others {
            let growth = if other == Axis::TIME && others.len() > 1 { TIME_GROWTH } else { 1.0 };
            let leg = &mut self.legs[other.index()];
            *leg = (*leg * *leg).min(growth * kept);
        }

        let per_term =
            if grid.original_dimension() == 2 { PER_MERGE_TERM } else { PER_MERGE_TERM_OF_A_VOLUME[others.len() - 1] };
        // A traced pair sums over its shared links before the large products.
        let depth = if is_traced { 1.0 } else { shared } * face * face;
        let merge = per_term * WORK_BY_FLAVOUR.powf(self.extra_flavour) * self.size() * depth;
        let grams = PER_GRAM_TERM * size_before * shared * longest * others.len() as f64;
        let copying = PER_NUMBER * self.size();
        let bookkeeping = PER_STEP * self.blocks * (self.settings.bond as f64).min(longest * longest * self.thinning);
        self.work += merge + grams + copying + bookkeeping;

        // With two shared links, half a Gram matrix outgrows the tensor.
        let half_gram = if shared > longest { (shared * longest).powi(2) * self.blocks } else { 0.0 };
        let tensor = self.size() * if others.len() == 3 { TENSOR_OF_FOUR_DIMENSIONS } else { 1.0 };
        let new_legs: f64 = others.iter().map(|other| self.legs[other.index()]).product();
        let projectors = if others.len() > 1 { FACE_PROJECTORS * self.blocks * new_legs * face * face } else { 0.0 };
        self.largest = self.largest.max(tensor).max(half_gram).max(projectors);
    }

    fn close(&mut self, grid: &Grid) {
        let squarings = grid.axes().iter().map(|&axis| grid.extent(axis).ilog2()).max().unwrap_or(1);
        self.work += PER_GRAM_TERM * self.size() * self.legs.iter().product::<f64>() * f64::from(squarings);
    }
}
