//! The five choices that [`Weights`] makes at once. The stages ask for these, never for `Weights`.
//!
//! `Weights::Paper` is section 3.4 of the paper. `Weights::Balanced` is not in the paper.

use crate::solvers::settings::Weights;

#[derive(Clone, Copy)]
pub struct Policy {
    pub orders: OrdersInGram,
    pub surroundings: Surroundings,
    pub ranking: Ranking,
    pub states: StatesPerStep,
    pub origin: Origin,
}

impl Policy {
    pub fn of(weights: Weights) -> Self {
        match weights {
            Weights::Balanced => Self {
                orders: OrdersInGram::SideBySide,
                surroundings: Surroundings::Neighbours,
                ranking: Ranking::ByShare,
                states: StatesPerStep::WhereTheyPay,
                origin: Origin::NearTheMiddle,
            },
            Weights::Paper => Self {
                orders: OrdersInGram::Added,
                surroundings: Surroundings::Ignored,
                ranking: Ranking::ByValue,
                states: StatesPerStep::Constant,
                origin: Origin::InACorner,
            },
        }
    }
}

/// How the terms M^s of a series enter the Gram matrix of an unfolding M.
#[derive(Clone, Copy, PartialEq)]
pub enum OrdersInGram {
    /// M = Σ_s M^s, which is β = 1. The higher orders then tilt the states of order 0.
    Added,
    /// M = (M^0, a M^1, a² M^2, …) for a fixed amplitude a.
    SideBySide,
}

/// How a Gram matrix sums over the legs that are not being truncated.
#[derive(Clone, Copy, PartialEq)]
pub enum Surroundings {
    /// All their states count alike.
    Ignored,
    /// Each state counts as much as the neighbour on that leg makes use of it.
    Neighbours,
}

/// How the states of different sectors are compared.
#[derive(Clone, Copy, PartialEq)]
pub enum Ranking {
    /// By their squared singular values.
    ByValue,
    /// By their share among the states with the same occupations, less a penalty for each order.
    ByShare,
}

#[derive(Clone, Copy, PartialEq)]
pub enum StatesPerStep {
    /// D on every ordinary link.
    Constant,
    /// More in early steps, after traces, and on the time link in three and four dimensions.
    WhereTheyPay,
}

/// Where the origin plaquette lies within the block that has grown around it.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// Plain sites are always added above it.
    InACorner,
    /// They are added above and below in turn, which keeps it away from the truncated links.
    NearTheMiddle,
}
