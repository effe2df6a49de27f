//! Predicts the time and memory of a run from its parameters alone, at once. This is not in the paper.
//!
//! The model follows the legs through the usual steps. It treats a tensor as dense, with legs shortened
//! by how thinly their states spread over sectors, and charges each step for each of its stages. The levers
//! are fitted together, so none means much by itself.

use super::grid::Grid;
use super::impurity;
use super::pair::Wrap;
use super::schedule::{self, StepStates};
use super::settings::Settings;
use super::tuning::{copies, difference};
use crate::solvers::cost::{Lever, Levers, ORDER_THINNING, RunCost, lesser};
use crate::tensor::Axis;
use crate::theory::Model;

/// What is known of a run without any lever.
#[derive(Clone)]
pub struct Outline {
    dimension: usize,
    /// Rough counts for the initial tensors.
    states: f64,
    numbers: f64,
    /// What their legs are truncated to.
    most_states: f64,
    /// The number of orders in the plain tensor.
    orders: f64,
    /// How many blocks of all orders and networks there are for each of order 0.
    blocks: f64,
    steps: Vec<StepOutline>,
    /// The axes that are left for the closing, and how often it squares its matrix.
    last_axes: Vec<Axis>,
    squarings: f64,
    /// With those for ρ, where time is traced.
    passes: f64,
    /// How far μ lies beyond the step.
    excess: f64,
}

#[derive(Clone)]
struct StepOutline {
    axis: Axis,
    wrap: Wrap,
    links: Vec<LinkOutline>,
}

/// A fat link.
#[derive(Clone)]
struct LinkOutline {
    axis: Axis,
    allowance: f64,
    may_grow: bool,
    /// How many links of the original lattice it stands for, and the sites between its two ends.
    width: f64,
    length: f64,
}

impl Outline {
    pub fn new(model: &Model, settings: Settings) -> Self {
        let has_impurity = settings.method.restriction(model.nmax).is_some();
        let orders = (1 + model.nmax - usize::from(has_impurity)) as f64;
        let impurities = if has_impurity { impurity::distinct_planes(&model.lattice).len() as f64 } else { 0.0 };
        let dimension = model.lattice.dimension();
        let perpendicular = (dimension - 1) as f64;
        let of_order_zero = states_of_order_zero(model);
        let dense = (of_order_zero / model.flavours() as f64).powi(2 * dimension as i32);

        let mut grid = Grid::new(model);
        let mut steps = Vec::new();
        for axis in schedule::usual_directions(&grid) {
            steps.push(StepOutline::new(&mut grid, axis, settings));
        }
        let last_axes = grid.axes();
        Self {
            dimension,
            states: of_order_zero * orders * orders,
            numbers: dense * (3.5 * perpendicular).powi(model.nmax as i32) * (1.0 + impurities) / 2.0,
            most_states: schedule::initial_states(model, settings).map_or(f64::INFINITY, |states| states as f64),
            orders,
            blocks: orders.powf(perpendicular) * (1.0 + impurities),
            steps,
            squarings: last_axes.iter().map(|&axis| grid.extent(axis).ilog2()).max().map_or(1.0, f64::from),
            last_axes,
            excess: (model.acting_mu().iter().fold(f64::MAX, |least, mu| mu.abs().min(least)) - model.rough_step())
                .max(0.0),
            passes: 1.0 + if schedule::traces_time(model) { model.flavours() as f64 * difference::COST } else { 0.0 },
        }
    }

    pub fn cost(&self, levers: &Levers) -> RunCost {
        let initial = levers[Lever::InitialSize] * self.numbers;
        let states = (levers[Lever::InitialStates] * self.states).min(self.most_states);
        let mut forecast = Forecast {
            outline: self,
            levers,
            states: vec![states; self.dimension],
            steps_done: 0,
            work: levers[Lever::InitialWork] * initial,
            bytes: levers[Lever::InitialHeld] * initial,
        };
        self.steps.iter().for_each(|step| forecast.step(step));
        forecast.close();
        RunCost {
            work: self.passes * forecast.work,
            bytes: forecast.bytes,
            least_bytes: copies::INITIAL * size_of::<f64>() as f64 * initial,
        }
    }
}

/// On a link: the mesons, and the baryons and antibaryons.
fn states_of_order_zero(model: &Model) -> f64 {
    let [one, two, three] = [1.0, 2.0, 3.0].map(|more| model.colors as f64 + more);
    let (mesons, baryons) = match model.flavours() {
        1 => (one, 1.0),
        _ => (one * two * two * three / 12.0, one * two * three / 6.0 + 1.0),
    };
    mesons + if model.group.has_baryons() { 2.0 * baryons } else { 0.0 }
}

impl StepOutline {
    /// Takes the step on `grid`.
    fn new(grid: &mut Grid, axis: Axis, settings: Settings) -> Self {
        let (states, wrap) = (StepStates::new(grid, axis, settings), grid.wrap(axis));
        let others = grid.axes().into_iter().filter(|&other| other != axis);
        grid.block(axis);
        let volume: f64 = Axis::first(grid.original_dimension()).map(|axis| grid.block_length(axis) as f64).product();
        let link = |axis: Axis| {
            let length = grid.block_length(axis) as f64;
            LinkOutline {
                axis,
                allowance: states.link as f64,
                may_grow: states.may_grow(axis),
                width: volume / length,
                length,
            }
        };
        Self { axis, wrap, links: others.map(link).collect() }
    }
}

/// The model's tensor on its way through a run, with what it has cost so far.
struct Forecast<'a> {
    outline: &'a Outline,
    levers: &'a Levers,
    /// On the legs along each axis.
    states: Vec<f64>,
    steps_done: i32,
    /// Seconds.
    work: f64,
    /// At the peak.
    bytes: f64,
}

impl Forecast<'_> {
    /// Of a leg without sectors that would cost as much.
    fn length(&self, axis: Axis) -> f64 {
        /// The power is taken about this length, so that changing it leaves a usual run alone.
        const USUAL: f64 = 16.0;
        let thinned =
            self.states[axis.index()] / (self.levers[Lever::Thinning] * self.outline.orders.powf(ORDER_THINNING));
        let early = self.levers[Lever::EarlyLength].powf(0.7_f64.powi(self.steps_done));
        USUAL * (thinned / USUAL).powf(self.levers[Lever::ThinningPower]) * early
    }

    fn states_after(&self, link: &LinkOutline) -> f64 {
        let levers = self.levers;
        let fused = levers[Lever::Fusion] * (self.states[link.axis.index()] / self.outline.orders.sqrt()).powi(2);
        let of_time = if link.axis == Axis::TIME { levers[Lever::TimeRank] } else { 1.0 };
        // Beyond this width, more links bring no more states.
        const WIDE: f64 = 8.0;
        let rank = levers[Lever::Rank]
            * of_time
            * self.outline.orders.powi(2)
            * (lesser(link.width, WIDE) / 2.0).powf(levers[Lever::RankByWidth])
            / link.length.powf(levers[Lever::RankByLength])
            / (1.0 + levers[Lever::Collapse] * self.outline.excess.powi(2) * link.width * link.length).powi(3);
        // No measured run fills a higher rank than this, so one that is much higher is taken for no limit at all.
        const CONFIRMED: f64 = 40.0;
        let rank = rank * (rank / (CONFIRMED * self.outline.orders.powf(ORDER_THINNING))).powi(4).min(100.0).exp();
        let allowance = link.allowance * if link.may_grow { levers[Lever::TimeAllowance] } else { 1.0 };
        lesser(lesser(fused, 2.0 + rank), allowance)
    }

    fn step(&mut self, step: &StepOutline) {
        let Self { levers, outline: &Outline { blocks, .. }, .. } = *self;
        let across = |forecast: &Self| step.links.iter().map(|link| forecast.length(link.axis)).product::<f64>();
        let (along, before) = (self.length(step.axis), across(self));
        let legs = step.links.len() as f64;
        let leg = before.powf(legs.recip());
        let face = if step.links.len() > 1 { lesser(before, levers[Lever::Face] * leg) } else { before };
        for link in &step.links {
            self.states[link.axis.index()] = self.states_after(link);
        }
        self.steps_done += 1;
        let after = across(self);

        // A traced pair sums over its two shared links before the large products.
        let is_traced = step.wrap == Wrap::Traced;
        let (shared, open) = if is_traced { (along * along, 1.0) } else { (along, along) };
        let [size_before, size] = [along * before, open * after].map(|side| side * side * blocks);
        let (merge, gram) = match (is_traced, step.links.len()) {
            (true, _) => (Lever::TracedMerge, Lever::TracedGram),
            (_, 1) => (Lever::Merge, Lever::Gram),
            (_, 2) => (Lever::MergeOfTwoLegs, Lever::Gram),
            _ => (Lever::MergeOfThreeLegs, Lever::Gram),
        };
        let half_gram = (shared * leg).powi(2) * blocks;
        let modes = leg.powi(4) * blocks * legs;
        let pieces = blocks * legs * (after * open).powf(levers[Lever::BookkeepingPower] / (legs + 1.0));
        self.work += levers[merge] * size * open * face * face
            + levers[gram] * legs * (size_before * shared * leg + half_gram * leg * leg)
            + levers[Lever::Factorisation] * modes * after.powf(legs.recip())
            + levers[Lever::Copying] * (size + size_before) / 2.0
            + levers[Lever::Bookkeeping] * pieces;

        let projectors = if step.links.len() > 1 { blocks * after * face * face } else { 0.0 };
        let bytes = levers[Lever::TensorHeld] * (size + size_before) / 2.0
            + levers[Lever::HalfGramHeld] * half_gram
            + levers[Lever::ModesHeld] * modes
            + levers[Lever::ProjectorsHeld] * projectors
            + levers[Lever::BookkeepingHeld] * pieces;
        self.bytes = self.bytes.max(bytes);
    }

    fn close(&mut self) {
        let Self { levers, outline: Outline { blocks, last_axes, squarings, .. }, .. } = *self;
        let side: f64 = last_axes.iter().map(|&axis| self.length(axis)).product();
        let ring = side * side * blocks;
        self.work +=
            (levers[Lever::Closing] * ring * side + levers[Lever::ClosingBookkeeping] * blocks * side) * squarings;
        self.bytes = self.bytes.max(levers[Lever::RingHeld] * ring);
    }
}
