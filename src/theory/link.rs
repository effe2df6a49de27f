//! The states of one link, after the integral over its gauge field.
//!
//! k forward and l backward hops carry Λᵏ(U) and the conjugate of Λˡ(U), and each plaquette beside
//! the link its irrep. The Haar integral projects onto the invariants of their product, so it is a
//! sum over an orthonormal basis of them, with one factor at each end of the link.

use itertools::Itertools;

use super::grassmann::{Monomial, Variable};
use crate::error::Result;
use crate::group::{Representation, subsets};
use crate::tensor::{Charge, MAX_FLAVOURS, Side, sign};

/// One term of an invariant.
pub struct Term {
    pub quarks: Monomial,
    /// The colour indices of the plaquettes, as one row-major index.
    pub plaquette_colors: usize,
    pub value: f64,
}

/// What a link state puts on one of its two sites.
#[derive(Default)]
pub struct End {
    pub terms: Vec<Term>,
    /// The number of χ̄ of each flavour.
    pub bars: [usize; MAX_FLAVOURS],
}

pub struct LinkState {
    pub charge: Charge,
    /// Indexed by the side of the site on which the link lies.
    ends: [End; 2],
}

impl LinkState {
    pub fn end(&self, side: Side) -> &End {
        &self.ends[side as usize]
    }
}

/// The hops of one flavour in one direction.
struct Hops {
    flavour: usize,
    direction: Side,
    count: usize,
    /// The sets of colours, in the order of the representation's basis.
    sets: Vec<u32>,
}

/// All states of a link between plaquettes whose irreps have the product `plaquettes`.
pub fn link_states(
    colors: usize,
    flavours: usize,
    plaquettes: &Representation,
    nality: usize,
) -> Result<Vec<LinkState>> {
    let mut states = Vec::new();
    for counts in (0..2 * flavours).map(|_| 0..=colors).multi_cartesian_product() {
        let charge = Charge(std::array::from_fn(|f| match counts.get(2 * f..2 * f + 2) {
            Some(&[forward, backward]) => forward as i32 - backward as i32,
            _ => 0,
        }));
        if (charge.0.iter().sum::<i32>() + nality as i32) % colors as i32 != 0 {
            continue;
        }
        let hops = counts.iter().enumerate().map(|(i, &count)| Hops {
            flavour: i / 2,
            direction: [Side::Forward, Side::Backward][i % 2],
            count,
            sets: subsets(colors, count),
        });
        let hops = hops.collect_vec();
        let product = hops.iter().rev().fold(plaquettes.clone(), |rest, hop| {
            let power = Representation::antisymmetric(colors, hop.count);
            if hop.direction == Side::Forward { power } else { power.conjugate() }.times(&rest)
        });
        for invariant in product.invariants()? {
            let ends = Side::BOTH.map(|side| end_of(&invariant, &hops, plaquettes.dim(), colors, side));
            states.push(LinkState { charge, ends });
        }
    }
    Ok(states)
}

fn end_of(invariant: &[(usize, f64)], hops: &[Hops], plaquette_dim: usize, colors: usize, side: Side) -> End {
    // Sorting n hops into (all at the start)(all at the end) takes n(n − 1)/2 exchanges. The minus
    // sign of a backward hop cancels against writing its start first.
    let total: usize = hops.iter().map(|hop| hop.count).sum();
    let sorting = sign(side == Side::Forward && total % 4 >= 2);
    let mut end = End::default();
    for hop in hops.iter().filter(|hop| hop.direction == side) {
        end.bars[hop.flavour] = hop.count;
    }
    for &(index, value) in invariant {
        let mut term =
            Term { quarks: Monomial::default(), plaquette_colors: index % plaquette_dim, value: value * sorting };
        let mut rest = index / plaquette_dim;
        for hop in hops.iter().rev() {
            let variable = if hop.direction == side { Variable::ChiBar } else { Variable::Chi };
            let factor = Monomial::of(variable, hop.flavour * colors, hop.sets[rest % hop.sets.len()]);
            let (product, sign) = factor.times(term.quarks).expect("each hop has variables of its own");
            (term.quarks, term.value) = (product, term.value * sign);
            rest /= hop.sets.len();
        }
        end.terms.push(term);
    }
    end
}
