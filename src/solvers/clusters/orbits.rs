//! The elements of a column that have no charge and are the same at all times. Belief propagation needs no others.
//!
//! Such an element has one coefficient for each orbit of monomials under shifts in time. A shift brings no sign, since
//! that of moving a baryon past the others cancels that of the boundary.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::algebra::{Algebra, Element};

/// A coefficient for each orbit. The first is that of 1.
pub type Steady = Vec<f64>;

pub struct Orbits {
    /// `None` for a monomial with charge.
    of_monomial: Vec<Option<usize>>,
    /// The first monomial of each, and how many it has.
    pub first: Vec<usize>,
    sizes: Vec<f64>,
    /// For each orbit of the result.
    products: Vec<Vec<Pair>>,
    /// For each orbit, that with which it has an integral, and the integral with one of its monomials.
    complements: Vec<(usize, f64)>,
}

struct Pair {
    left: u32,
    right: u32,
    factor: f64,
}

impl Orbits {
    pub fn new(algebra: &Algebra) -> Self {
        let (count, of_first_site) = (algebra.singlets.count(), algebra.on_site(0, 1));
        let shifted = |&monomial: &usize| Some(monomial / count + monomial % count * of_first_site);
        let mut of_monomial = vec![None; algebra.len()];
        let (mut first, mut sizes) = (Vec::new(), Vec::new());
        for monomial in (0..algebra.len()).filter(|&monomial| algebra.charge[monomial] == 0) {
            if of_monomial[monomial].is_none() {
                let members = std::iter::successors(Some(monomial), shifted).take(algebra.sites).unique().collect_vec();
                members.iter().for_each(|&member| of_monomial[member] = Some(first.len()));
                first.push(monomial);
                sizes.push(members.len() as f64);
            }
        }
        let mut sums = vec![BTreeMap::new(); first.len()];
        for (monomial, left) in of_monomial.iter().enumerate().filter_map(|(monomial, own)| Some((monomial, (*own)?))) {
            for product in algebra.products_of(monomial) {
                if let [Some(right), Some(result)] =
                    [product.right, product.result].map(|own| of_monomial[own as usize])
                    && first[result] == product.result as usize
                {
                    *sums[result].entry([left as u32, right as u32]).or_default() += product.factor;
                }
            }
        }
        let pairs = |sums: BTreeMap<[u32; 2], f64>| {
            sums.into_iter().map(|([left, right], factor)| Pair { left, right, factor }).collect()
        };
        let complement = |&monomial: &usize| {
            let term = algebra.complement(monomial);
            (of_monomial[term.index].expect("it has the opposite charge"), term.factor)
        };
        let complements = first.iter().map(complement).collect();
        Self { of_monomial, first, sizes, products: sums.into_iter().map(pairs).collect(), complements }
    }

    pub fn of(&self, monomial: usize) -> usize {
        self.of_monomial[monomial].expect("the monomial has no charge")
    }

    /// `element` must be steady.
    pub fn steady(&self, element: &[f64]) -> Steady {
        self.first.iter().map(|&monomial| element[monomial]).collect()
    }

    pub fn element(&self, steady: &[f64]) -> Element {
        self.of_monomial.iter().map(|orbit| orbit.map_or(0.0, |orbit| steady[orbit])).collect()
    }

    pub fn one(&self) -> Steady {
        (0..self.first.len()).map(|orbit| if orbit == 0 { 1.0 } else { 0.0 }).collect()
    }

    pub fn times(&self, left: &[f64], right: &[f64]) -> Steady {
        let term = |pair: &Pair| pair.factor * left[pair.left as usize] * right[pair.right as usize];
        self.products.iter().map(|pairs| pairs.iter().map(term).sum()).collect()
    }

    pub fn power(&self, base: &[f64], exponent: usize) -> Steady {
        match exponent {
            0 => self.one(),
            1 => base.to_vec(),
            _ if exponent % 2 == 1 => self.times(&self.power(base, exponent - 1), base),
            _ => {
                let half = self.power(base, exponent / 2);
                self.times(&half, &half)
            }
        }
    }

    /// ∫ a y, for a monomial a of each orbit.
    pub fn integrals(&self, steady: &[f64]) -> Vec<f64> {
        self.complements.iter().map(|&(orbit, integral)| integral * steady[orbit]).collect()
    }

    /// ∫ x y, from the [`Orbits::integrals`] of y.
    pub fn pairing(&self, steady: &[f64], integrals: &[f64]) -> f64 {
        itertools::izip!(&self.sizes, steady, integrals).map(|(size, x, integral)| size * x * integral).sum()
    }
}
