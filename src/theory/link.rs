//! The states of one link, after the integral over its gauge field. This is not in the paper.
//!
//! k forward and l backward hops carry Λᵏ(U) and the conjugate of Λˡ(U), and each plaquette beside
//! the link its irrep. The Haar integral projects onto the invariants of their product R:
//!
//! ```text
//!    ∫ dU R(U)_ab = Σ_j v^j_a v^j_b            a ── U ── b   =   Σ_j  a ──◀ j ▶── b
//! ```
//!
//! Each vector v^j of an orthonormal basis of them is a state, with one factor at each end of the link.

use itertools::Itertools;

use super::grassmann::{Monomial, Variable};
use crate::error::Result;
use crate::group::{Component, Representation, subsets};
use crate::tensor::{Charge, MAX_FLAVOURS, PerSide, Side, sign};

/// One component of an invariant, with the quark fields that its colour indices belong to.
pub struct Summand {
    pub quarks: Monomial,
    /// The colour indices of the plaquettes, as one row-major index.
    pub plaquette_colors: usize,
    pub value: f64,
}

/// What a link state puts on one of its two sites.
#[derive(Default)]
pub struct End {
    pub summands: Vec<Summand>,
    /// The number of χ̄ of each flavour.
    pub bars: [usize; MAX_FLAVOURS],
}

pub struct LinkState {
    pub charge: Charge,
    /// Forward and backward, of all flavours.
    pub hops: u8,
    /// By the side of the site on which the link lies.
    pub ends: PerSide<End>,
}

/// The product of the irreps of all plaquettes beside a link.
pub struct GaugeFactor {
    pub representation: Representation,
    pub nality: usize,
}

#[derive(Clone, Copy)]
pub struct Quarks {
    pub colors: usize,
    /// See [`crate::group::Group::nalities`].
    pub nalities: usize,
    pub flavours: usize,
}

/// The hops of one flavour in one direction.
#[derive(Clone)]
struct Hops {
    flavour: usize,
    direction: Side,
    count: usize,
    /// The sets of colours, one for each basis vector of the representation.
    sets: Vec<u32>,
}

impl Hops {
    fn representation(&self, colors: usize) -> Representation {
        let power = Representation::antisymmetric(colors, self.count);
        match self.direction {
            Side::Forward => power,
            Side::Backward => power.conjugate(),
        }
    }
}

/// All states of a link between given plaquettes.
pub fn link_states(quarks: Quarks, plaquettes: &GaugeFactor) -> Result<Vec<LinkState>> {
    let Quarks { colors, nalities, flavours } = quarks;
    let kinds = (0..flavours).cartesian_product([Side::Forward, Side::Backward]);
    let choices = kinds.map(|(flavour, direction)| {
        (0..=colors).map(move |count| Hops { flavour, direction, count, sets: subsets(colors, count) })
    });
    let mut states = Vec::new();
    for hops in choices.multi_cartesian_product() {
        let charge = charge_of(&hops);
        let has_invariants = (charge.total() + plaquettes.nality as i32) % nalities as i32 == 0;
        if !has_invariants {
            continue;
        }
        let gauge = &plaquettes.representation;
        let product = hops.iter().rev().fold(gauge.clone(), |rest, hop| hop.representation(colors).times(&rest));
        for invariant in product.invariants()? {
            let ends = PerSide::from_fn(|side| end_of(&invariant, &hops, gauge.dim(), colors, side));
            states.push(LinkState { charge, hops: hops.iter().map(|hop| hop.count as u8).sum(), ends });
        }
    }
    Ok(states)
}

fn charge_of(hops: &[Hops]) -> Charge {
    let mut charge = Charge::default();
    for hop in hops {
        match hop.direction {
            Side::Forward => charge.quarks[hop.flavour] += hop.count as i32,
            Side::Backward => charge.quarks[hop.flavour] -= hop.count as i32,
        }
    }
    charge
}

fn end_of(invariant: &[Component], hops: &[Hops], plaquette_dim: usize, colors: usize, side: Side) -> End {
    // Sorting n hops into (all at the start)(all at the end) takes n(n − 1)/2 exchanges. The minus
    // sign of a backward hop cancels against writing its start first.
    let total: usize = hops.iter().map(|hop| hop.count).sum();
    let sorting = sign(side == Side::Forward && total % 4 >= 2);
    let mut end = End::default();
    for hop in hops.iter().filter(|hop| hop.direction == side) {
        end.bars[hop.flavour] = hop.count;
    }
    for component in invariant {
        let mut quarks = Monomial::default();
        let mut value = component.value * sorting;
        let mut rest = component.index / plaquette_dim;
        for hop in hops.iter().rev() {
            let variable = if hop.direction == side { Variable::ChiBar } else { Variable::Chi };
            let factor = Monomial::of(variable, hop.flavour * colors, hop.sets[rest % hop.sets.len()]);
            let (product, sign) = factor.times(quarks).expect("each hop has variables of its own");
            quarks = product;
            value *= sign;
            rest /= hop.sets.len();
        }
        end.summands.push(Summand { quarks, plaquette_colors: component.index % plaquette_dim, value });
    }
    end
}
