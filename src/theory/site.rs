//! The integral over the quarks of one site, for given irreps at its corners.
//!
//! The ends of the 2d links are multiplied, each plaquette's colour index is contracted between
//! the two links at its corner, and the product is integrated with exp(2m χ̄χ). The backward legs
//! and the forward legs are multiplied out separately and then paired.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::grassmann::Monomial;
use super::link::LinkState;
use crate::series::MAX_ORDER;
use crate::tensor::{MAX_FLAVOURS, PerPort, Port};

/// The colour index of each occupied corner while only one of its two links has been multiplied in.
type OpenColors = [Option<u16>; MAX_ORDER];

/// A link at the site, with the plaquettes beside it fixed.
pub struct Attachment<'a> {
    pub port: Port,
    pub states: &'a [LinkState],
    /// For each plaquette in the order of the states' colour index: its corner and dimension.
    pub corners: Vec<(usize, usize)>,
}

/// A nonzero integral at 2m = 1.
pub struct Integral {
    /// The position of each leg's state in its attachment.
    pub states: PerPort<u32>,
    /// The power of 2m of each flavour.
    pub monomers: [u8; MAX_FLAVOURS],
    pub value: f64,
}

/// The product of one state from each of several legs.
struct Product {
    states: PerPort<u32>,
    bars: [usize; MAX_FLAVOURS],
    terms: Vec<((OpenColors, Monomial), f64)>,
}

/// The integrals with the legs in the order `backward`, `forward`.
pub fn integrate(backward: &[Attachment], forward: &[Attachment], colors: usize) -> Vec<Integral> {
    let (entering, leaving) = (multiply_out(backward, colors), multiply_out(forward, colors));
    let mut partners: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (i, product) in leaving.iter().enumerate() {
        for &((open, quarks), value) in &product.terms {
            partners.entry((open, quarks.unpaired().partners())).or_default().push((i, quarks, value));
        }
    }
    let mut integrals = Vec::new();
    for left in &entering {
        let mut sums = vec![0.0; leaving.len()];
        for &((open, quarks), value) in &left.terms {
            for &(i, other, other_value) in partners.get(&(open, quarks.unpaired())).into_iter().flatten() {
                // Every variable is now paired, and the mass term fills the modes that remain.
                sums[i] += quarks.times(other).map_or(0.0, |(_, sign)| sign * value * other_value);
            }
        }
        for (right, value) in leaving.iter().zip(sums).filter(|(_, sum)| sum.abs() > 1e-12) {
            integrals.push(Integral {
                states: PerPort(std::array::from_fn(|i| left.states.0[i] + right.states.0[i])),
                monomers: std::array::from_fn(|f| (colors - left.bars[f] - right.bars[f]) as u8),
                value,
            });
        }
    }
    integrals
}

fn multiply_out(legs: &[Attachment], colors: usize) -> Vec<Product> {
    let one = Product { states: PerPort::default(), bars: [0; MAX_FLAVOURS], terms: vec![(Default::default(), 1.0)] };
    legs.iter().fold(vec![one], |products, leg| {
        let pairs = products.iter().cartesian_product(0..leg.states.len());
        pairs.filter_map(|(product, state)| extend(product, leg, state, colors)).collect()
    })
}

fn extend(product: &Product, leg: &Attachment, state: usize, colors: usize) -> Option<Product> {
    let end = leg.states[state].end(leg.port.side);
    let bars: [usize; MAX_FLAVOURS] = std::array::from_fn(|f| product.bars[f] + end.bars[f]);
    if bars.iter().any(|&count| count > colors) {
        return None;
    }
    let mut terms: FxHashMap<_, f64> = FxHashMap::default();
    for (&((open, quarks), value), term) in product.terms.iter().cartesian_product(&end.terms) {
        if let Some((quarks, sign)) = quarks.times(term.quarks)
            && let Some(open) = contract_colors(open, &leg.corners, term.plaquette_colors)
        {
            *terms.entry((open, quarks)).or_default() += sign * value * term.value;
        }
    }
    let terms = terms.into_iter().filter(|(_, value)| value.abs() > 1e-14).collect_vec();
    let mut states = product.states;
    states[leg.port] = state as u32;
    (!terms.is_empty()).then_some(Product { states, bars, terms })
}

/// Opens each of the link's corners, or closes it if the other link there has the same index.
fn contract_colors(mut open: OpenColors, corners: &[(usize, usize)], mut index: usize) -> Option<OpenColors> {
    for &(corner, dim) in corners.iter().rev() {
        let color = (index % dim) as u16;
        index /= dim;
        open[corner] = match open[corner] {
            None => Some(color),
            Some(other) if other == color => None,
            Some(_) => return None,
        };
    }
    Some(open)
}
