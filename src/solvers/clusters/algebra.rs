//! The algebra of the singlets on a few sites. A *monomial* is a product of one singlet on each, and an *element* a sum of them.

use itertools::{Itertools, iproduct};
use ndarray::Array2;

use crate::linalg::{values, values_mut};
use crate::tensor::sign;
use crate::theory::singlets::{Singlets, Term, factorial};

/// A coefficient for each monomial. In its index the first site is the most significant digit.
pub type Element = Vec<f64>;

/// Several elements, one in each column.
pub type Block = Array2<f64>;

pub struct Algebra {
    pub singlets: Singlets,
    pub sites: usize,
    /// For each monomial, how many of its singlets are odd.
    pub odd: Vec<u32>,
    pub charge: Vec<i32>,
    /// For each left factor, the products that do not vanish, by rising right factor.
    products: Vec<Vec<Product>>,
    /// For each monomial, the only one with which it has an integral, and that integral.
    complements: Vec<Term>,
}

#[derive(Clone, Copy)]
pub struct Product {
    pub right: u32,
    pub result: u32,
    pub factor: f64,
}

impl Algebra {
    pub fn new(singlets: Singlets, sites: usize) -> Self {
        let count = singlets.count();
        let mut products = vec![vec![Product { right: 0, result: 0, factor: 1.0 }]];
        let (mut odd, mut charge) = (vec![0], vec![0]);
        for _ in 0..sites {
            let with_one_more = |(earlier, left): (&Vec<Product>, usize)| {
                let own = (0..count).filter_map(|right| Some((right, singlets.product(left, right)?))).collect_vec();
                let mut row = Vec::with_capacity(earlier.len() * own.len());
                row.extend(iproduct!(earlier, &own).map(|(earlier, &(right, term))| Product {
                    right: earlier.right * count as u32 + right as u32,
                    result: earlier.result * count as u32 + term.index as u32,
                    // The right factor's earlier sites pass the left one's new site.
                    factor: earlier.factor
                        * term.factor
                        * sign(singlets.is_odd(left) && odd[earlier.right as usize] % 2 == 1),
                }));
                row
            };
            products = iproduct!(&products, 0..count).map(with_one_more).collect();
            odd = iproduct!(&odd, 0..count).map(|(odd, own)| odd + u32::from(singlets.is_odd(own))).collect();
            charge = iproduct!(&charge, 0..count).map(|(charge, own)| charge + singlets.charge(own)).collect();
        }
        let top = (0..sites).fold(0, |index, _| index * count + singlets.colors) as u32;
        let complement = |row: &Vec<Product>| {
            let product = row.iter().find(|product| product.result == top).expect("every monomial divides the top");
            Term {
                index: product.right as usize,
                factor: product.factor * factorial(singlets.colors).powi(sites as i32),
            }
        };
        Self { singlets, sites, odd, charge, complements: products.iter().map(complement).collect(), products }
    }

    /// How many products of two monomials do not vanish.
    pub fn table_size(singlets: Singlets, sites: usize) -> f64 {
        let all = iproduct!(0..singlets.count(), 0..singlets.count());
        (all.filter_map(|(left, right)| singlets.product(left, right)).count() as f64).powi(sites as i32)
    }

    pub fn len(&self) -> usize {
        self.odd.len()
    }

    /// The monomial with one singlet on one site.
    pub fn on_site(&self, site: usize, singlet: usize) -> usize {
        singlet * self.singlets.count().pow((self.sites - 1 - site) as u32)
    }

    pub fn singlets_of(&self, monomial: usize) -> impl Iterator<Item = usize> {
        (0..self.sites).map(move |site| monomial / self.on_site(site, 1) % self.singlets.count())
    }

    pub fn monomial(&self, index: usize) -> Element {
        let mut element = vec![0.0; self.len()];
        element[index] = 1.0;
        element
    }

    pub fn products_of(&self, left: usize) -> &[Product] {
        &self.products[left]
    }

    pub fn product(&self, left: usize, right: usize) -> Option<Term> {
        let row = &self.products[left];
        let found = row[row.binary_search_by_key(&(right as u32), |product| product.right).ok()?];
        Some(Term { index: found.result as usize, factor: found.factor })
    }

    pub fn complement(&self, monomial: usize) -> Term {
        self.complements[monomial]
    }

    /// It is quickest if `left` has few terms.
    pub fn times(&self, left: &[f64], right: &[f64]) -> Element {
        let mut result = vec![0.0; self.len()];
        for (&coefficient, row) in left.iter().zip(&self.products).filter(|(coefficient, _)| **coefficient != 0.0) {
            for product in row {
                result[product.result as usize] += coefficient * product.factor * right[product.right as usize];
            }
        }
        result
    }

    pub fn times_block(&self, left: &[f64], right: &Block) -> Block {
        let width = right.ncols();
        let mut result = Block::zeros(right.raw_dim());
        let (source, target) = (values(right), values_mut(&mut result));
        let is_used = source.chunks(width).map(|row| row.iter().any(|&value| value != 0.0)).collect_vec();
        for (&coefficient, row) in left.iter().zip(&self.products).filter(|(coefficient, _)| **coefficient != 0.0) {
            for product in row.iter().filter(|product| is_used[product.right as usize]) {
                let factor = coefficient * product.factor;
                let from = &source[product.right as usize * width..][..width];
                for (sum, value) in target[product.result as usize * width..][..width].iter_mut().zip(from) {
                    *sum += factor * value;
                }
            }
        }
        result
    }

    /// For each monomial a and each element y, ∫ a y.
    pub fn integrals(&self, block: &Block) -> Block {
        let mut result = Block::zeros(block.raw_dim());
        for (mut row, Term { index, factor }) in result.rows_mut().into_iter().zip(&self.complements) {
            row.scaled_add(*factor, &block.row(*index));
        }
        result
    }

    /// Of 1 + x, where x has no constant term and so is nilpotent.
    pub fn inverse(&self, element: &[f64]) -> Element {
        let mut minus_x = element.iter().map(|coefficient| -coefficient).collect_vec();
        minus_x[0] = 0.0;
        let (mut sum, mut power) = (vec![0.0; self.len()], self.monomial(0));
        while power.iter().any(|&coefficient| coefficient != 0.0) {
            crate::linalg::add_scaled(&mut sum, &power, 1.0);
            power = self.times(&minus_x, &power);
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::group::Group;
    use crate::testing::assert_close;

    #[test]
    fn the_product_is_associative_and_odd_elements_anticommute() {
        let mut random = fastrand::Rng::with_seed(3);
        for colors in 2..=4 {
            let algebra = Algebra::new(Singlets { group: Group::Su, colors }, 3);
            let mut of_parity = |parity: u32| {
                algebra.odd.iter().map(|odd| if odd % 2 == parity { random.f64() - 0.5 } else { 0.0 }).collect_vec()
            };
            let (x, y, z) = (of_parity(colors as u32 % 2), of_parity(colors as u32 % 2), of_parity(0));
            assert_close(&algebra.times(&algebra.times(&x, &y), &z), &algebra.times(&x, &algebra.times(&y, &z)), 1e-12);
            let exchanged = algebra.times(&y, &x).iter().map(|value| value * sign(colors % 2 == 1)).collect_vec();
            assert_close(&algebra.times(&x, &y), &exchanged, 1e-12);
        }
    }
}
