//! The integral over the quarks of one site, for given irreps at its corners. This is not in the paper.
//!
//! ```text
//!            │╲ R
//!            │ ╲          T = ∫ dχ̄ dχ exp(2m χ̄χ) Π (the ends of the 2d links)
//!       ─────●──╲──
//!            │            with each plaquette's colour index contracted between the two links
//!            │            at its corner
//! ```
//!
//! The backward legs and the forward legs are multiplied out separately and then paired.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::grassmann::Monomial;
use super::link::LinkState;
use crate::series::MAX_ORDER;
use crate::tensor::{MAX_FLAVOURS, PerPort, Port};

/// Sums below these are cancellations that left rounding error. Both are chosen, not measured.
const NEGLIGIBLE_COEFFICIENT: f64 = 1e-14;
const NEGLIGIBLE_INTEGRAL: f64 = 1e-12;

/// A link at the site, with the plaquettes beside it fixed.
pub struct Attachment<'a> {
    pub port: Port,
    pub states: &'a [LinkState],
    /// The parts of the states' row-major colour index.
    pub indices: Vec<ColorIndex>,
}

/// The colour index of one plaquette.
pub struct ColorIndex {
    /// The plaquette's position among the site's occupied corners.
    pub corner: usize,
    pub dim: usize,
}

/// A nonzero integral at 2m = 1.
pub struct Integral {
    /// The position of each leg's state in its attachment.
    pub states: PerPort<u32>,
    /// The power of 2m of each flavour.
    pub monomers: [u8; MAX_FLAVOURS],
    pub value: f64,
}

/// The colour index of each occupied corner while only one of its two links has been multiplied in.
type OpenColors = [Option<u16>; MAX_ORDER];

/// What a coefficient of a partial product multiplies.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Fields {
    open: OpenColors,
    quarks: Monomial,
}

#[derive(Clone, Copy)]
struct Coefficient {
    fields: Fields,
    value: f64,
}

/// The product of one state from each of several legs.
struct Product {
    states: PerPort<u32>,
    bars: [usize; MAX_FLAVOURS],
    coefficients: Vec<Coefficient>,
}

/// A coefficient of one of the forward legs' products.
struct Partner {
    product: usize,
    quarks: Monomial,
    value: f64,
}

/// The integrals with the legs arranged as `backward`, `forward`.
pub fn integrate(backward: &[Attachment], forward: &[Attachment], colors: usize) -> Vec<Integral> {
    let entering = multiply_out(backward, colors);
    let leaving = multiply_out(forward, colors);
    let partners = by_what_they_complete(&leaving);
    let mut integrals = Vec::new();
    for left in &entering {
        let mut sums = vec![0.0; leaving.len()];
        for &Coefficient { fields, value } in &left.coefficients {
            let incomplete = Fields { quarks: fields.quarks.unpaired(), ..fields };
            for partner in partners.get(&incomplete).into_iter().flatten() {
                // Every variable is now paired, and the mass term fills the modes that remain.
                let product = fields.quarks.times(partner.quarks);
                sums[partner.product] += product.map_or(0.0, |(_, sign)| sign * value * partner.value);
            }
        }
        for (right, value) in leaving.iter().zip(sums).filter(|(_, sum)| sum.abs() > NEGLIGIBLE_INTEGRAL) {
            integrals.push(Integral {
                // Each product is 0 on the other's legs.
                states: left.states.zip_with(right.states, u32::max),
                monomers: std::array::from_fn(|f| (colors - left.bars[f] - right.bars[f]) as u8),
                value,
            });
        }
    }
    integrals
}

/// The coefficients of `products`, by the open colours and unpaired variables that each would complete.
fn by_what_they_complete(products: &[Product]) -> FxHashMap<Fields, Vec<Partner>> {
    let mut partners: FxHashMap<Fields, Vec<Partner>> = FxHashMap::default();
    for (product, factors) in products.iter().enumerate() {
        for &Coefficient { fields, value } in &factors.coefficients {
            let completed = Fields { quarks: fields.quarks.unpaired().partners(), ..fields };
            partners.entry(completed).or_default().push(Partner { product, quarks: fields.quarks, value });
        }
    }
    partners
}

fn multiply_out(legs: &[Attachment], colors: usize) -> Vec<Product> {
    let one = Product {
        states: PerPort::default(),
        bars: [0; MAX_FLAVOURS],
        coefficients: vec![Coefficient { fields: Fields::default(), value: 1.0 }],
    };
    legs.iter().fold(vec![one], |products, leg| {
        let pairs = products.iter().cartesian_product(0..leg.states.len());
        pairs.filter_map(|(product, state)| extend(product, leg, state, colors)).collect()
    })
}

/// `product` times one state of one more leg, unless that vanishes.
fn extend(product: &Product, leg: &Attachment, state: usize, colors: usize) -> Option<Product> {
    let end = &leg.states[state].ends[leg.port.side];
    let bars: [usize; MAX_FLAVOURS] = std::array::from_fn(|f| product.bars[f] + end.bars[f]);
    if bars.iter().any(|&count| count > colors) {
        return None;
    }
    let mut sums: FxHashMap<Fields, f64> = FxHashMap::default();
    for (coefficient, summand) in product.coefficients.iter().cartesian_product(&end.summands) {
        if let Some((quarks, sign)) = coefficient.fields.quarks.times(summand.quarks)
            && let Some(open) = contract_colors(coefficient.fields.open, &leg.indices, summand.plaquette_colors)
        {
            *sums.entry(Fields { open, quarks }).or_default() += sign * coefficient.value * summand.value;
        }
    }
    let coefficients = sums
        .into_iter()
        .map(|(fields, value)| Coefficient { fields, value })
        .filter(|coefficient| coefficient.value.abs() > NEGLIGIBLE_COEFFICIENT)
        .collect_vec();
    let mut states = product.states;
    states[leg.port] = state as u32;
    (!coefficients.is_empty()).then_some(Product { states, bars, coefficients })
}

/// Opens each of the link's corners, or closes it if the other link there has the same colour.
fn contract_colors(mut open: OpenColors, indices: &[ColorIndex], mut colors: usize) -> Option<OpenColors> {
    for &ColorIndex { corner, dim } in indices.iter().rev() {
        let color = (colors % dim) as u16;
        colors /= dim;
        open[corner] = match open[corner] {
            None => Some(color),
            Some(other) if other == color => None,
            Some(_) => return None,
        };
    }
    Some(open)
}
