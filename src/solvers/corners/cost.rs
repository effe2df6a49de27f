//! The time and memory that the vacuum is expected to take. The constants are rough, and the levers mend them.

use super::stage::stride;
use super::tuning::sweeps;
use crate::solvers::cost::{Lever, Levers, RunCost, lesser};
use crate::theory::{Coupling, Flavour, Model};

/// What is known of the sweeps for ln Z without any lever.
#[derive(Clone)]
pub struct Outline {
    bond: f64,
    stages: Vec<StageOutline>,
}

#[derive(Clone)]
struct StageOutline {
    /// How much more a link holds than for SU(3) with one flavour at the first order.
    link: f64,
    /// The part of that which is due to the order.
    growth: f64,
    /// Heavy quarks have only so many states above rounding error.
    rank: f64,
    sweeps: f64,
}

impl Outline {
    pub fn new(model: &Model, bond: usize) -> Self {
        let (colors, flavours) = (model.colors as f64, model.flavours() as f64);
        let of_theory = if model.flavours() == 1 { (colors / 3.0).powf(1.3) } else { 8_f64.powf(colors - 1.0) };
        let stage = |order: i32| {
            let growth = 1.7_f64.powi(order - 1);
            let readings = if order == 1 { 7.0 / flavours } else { 4.0 };
            StageOutline {
                link: of_theory * growth,
                growth,
                rank: (3.0 + 10.0 / model.lightest_mass()) * 3_f64.powi(order - 1) * flavours.powi(3),
                sweeps: readings * stride(model) as f64,
            }
        };
        Self { bond: bond as f64, stages: (1..=model.nmax.max(1) as i32).map(stage).collect() }
    }

    pub fn cost(&self, levers: &Levers) -> RunCost {
        /// The χ at which `sweeps` is meant.
        const USUAL_STATES: f64 = 32.0;
        let mut cost = RunCost { work: 0.0, bytes: 0.0, least_bytes: 0.0 };
        for &StageOutline { link, growth, rank, sweeps } in &self.stages {
            let states = lesser(levers[Lever::CornerRank] * rank, self.bond);
            let count = lesser(sweeps * (states / USUAL_STATES).powf(levers[Lever::SweepCount]), sweeps::MOST as f64);
            let sweep = levers[Lever::Sweep] * growth
                + levers[Lever::SweepBySquare] * states.powi(2)
                + levers[Lever::SweepByCube] * states.powi(3);
            let bytes = levers[Lever::CornerBytes] * growth + levers[Lever::CornerBytesBySquare] * states.powi(2);
            cost.work += count * link * sweep;
            cost.bytes = cost.bytes.max(link * bytes);
        }
        cost
    }
}

/// Two more lattices, unless the derivative is known or shared with the first flavour.
pub fn cost_of_derivative(model: &Model, by: Coupling) -> f64 {
    let is_shared = by.once() == Coupling::Mass(Flavour::SECOND) && model.heaviest_mass() == model.lightest_mass();
    if matches!(by.once(), Coupling::Mass(_)) && !is_shared && !model.is_even_in(by) { 2.0 } else { 0.0 }
}
