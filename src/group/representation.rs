//! Representations of SU(N) in an orthonormal basis of weight vectors.
//!
//! The simple raising generators E_i are then real, and the lowering ones are their transposes.
//! A vector that every E_i annihilates is a highest vector; if its weight is zero it is invariant.

use itertools::{Itertools, iproduct};
use ndarray::{Array1, Array2};

use crate::error::Result;
use crate::linalg::Svd;

/// Anything smaller is rounding error: true entries are square roots of small rationals.
const ZERO: f64 = 1e-9;

/// The nonzero entries of a generator, as (row, column, value).
type Generator = Vec<(usize, usize, f64)>;

#[derive(Clone, Debug)]
pub struct Representation {
    /// The Dynkin labels of each basis vector.
    weights: Vec<Vec<i32>>,
    raising: Vec<Generator>,
}

/// The sets of `size` colours as bit masks: the basis of the antisymmetric power.
pub fn subsets(colors: usize, size: usize) -> Vec<u32> {
    (0..1_u32 << colors).filter(|set| set.count_ones() as usize == size).collect()
}

impl Representation {
    /// The antisymmetric power Λ^`power` of the fundamental representation.
    pub fn antisymmetric(colors: usize, power: usize) -> Self {
        let basis = subsets(colors, power);
        let has = |set: u32, color: usize| (set >> color & 1) as i32;
        let weight = |&set: &u32| (1..colors).map(|i| has(set, i - 1) - has(set, i)).collect();
        let generator = |i: usize| {
            let pairs = iproduct!(basis.iter().enumerate(), basis.iter().enumerate());
            let raised = pairs.filter(|&((_, &to), (_, &from))| from >> i & 3 == 2 && to == from ^ (3 << i));
            raised.map(|((row, _), (column, _))| (row, column, 1.0)).collect()
        };
        Self { weights: basis.iter().map(weight).collect(), raising: (0..colors - 1).map(generator).collect() }
    }

    pub fn dim(&self) -> usize {
        self.weights.len()
    }

    pub fn conjugate(&self) -> Self {
        let transpose = |e: &Generator| e.iter().map(|&(row, column, value)| (column, row, -value)).collect();
        Self {
            weights: self.weights.iter().map(|weight| weight.iter().map(|w| -w).collect()).collect(),
            raising: self.raising.iter().map(transpose).collect(),
        }
    }

    /// The tensor product; the index of `other` runs fastest.
    pub fn times(&self, other: &Self) -> Self {
        let n = other.dim();
        let sum = |(x, y): (&Vec<i32>, &Vec<i32>)| x.iter().zip(y).map(|(a, b)| a + b).collect();
        let generator = |(left, right): (&Generator, &Generator)| {
            let on_left = iproduct!(left, 0..n).map(|(&(r, c, value), j)| (r * n + j, c * n + j, value));
            let on_right = iproduct!(0..self.dim(), right).map(|(i, &(r, c, value))| (i * n + r, i * n + c, value));
            on_left.chain(on_right).collect()
        };
        Self {
            weights: iproduct!(&self.weights, &other.weights).map(sum).collect(),
            raising: self.raising.iter().zip(&other.raising).map(generator).collect(),
        }
    }

    /// The weights that a highest vector can have.
    pub fn dominant_weights(&self) -> Vec<&Vec<i32>> {
        self.weights.iter().filter(|weight| weight.iter().all(|&w| w >= 0)).sorted().dedup().collect()
    }

    /// An orthonormal basis of the highest vectors of `weight`, each as (index, value) entries.
    pub fn highest_vectors(&self, weight: &[i32]) -> Result<Vec<Vec<(usize, f64)>>> {
        let support: Vec<usize> = self.weights.iter().positions(|other| other == weight).collect();
        if support.is_empty() {
            return Ok(Vec::new());
        }
        // The null space of Σ E_iᵀ E_i.
        let mut square = Array2::zeros((support.len(), support.len()));
        for generator in &self.raising {
            let entries = generator
                .iter()
                .filter_map(|&(row, column, value)| Some((row, support.binary_search(&column).ok()?, value)));
            let entries = entries.sorted_by_key(|entry| entry.0).collect_vec();
            for row in entries.chunk_by(|x, y| x.0 == y.0) {
                for (&(_, i, x), &(_, j, y)) in iproduct!(row, row) {
                    square[[i, j]] += x * y;
                }
            }
        }
        let svd = Svd::new(&square)?;
        let null = svd.right.outer_iter().zip(&svd.values).filter(|&(_, &value)| value < ZERO);
        let sparse = |vector: ndarray::ArrayView1<f64>| {
            support.iter().copied().zip(vector.to_vec()).filter(|(_, x)| x.abs() > 1e-14).collect()
        };
        Ok(null.map(|(vector, _)| sparse(vector)).collect())
    }

    pub fn invariants(&self) -> Result<Vec<Vec<(usize, f64)>>> {
        self.highest_vectors(&vec![0; self.raising.len()])
    }

    /// The irreducible part that lowering generates from a highest vector.
    pub fn generated_by(&self, highest: &[(usize, f64)]) -> Self {
        let mut top = Array1::zeros(self.dim());
        highest.iter().for_each(|&(index, value)| top[index] = value);
        let lower = |generator: &Generator, vector: &Array1<f64>| {
            let mut out = Array1::zeros(self.dim());
            generator.iter().for_each(|&(row, column, value)| out[column] += value * vector[row]);
            out
        };
        let mut basis = vec![top];
        let mut raising = vec![Generator::new(); self.raising.len()];
        let mut next = 0;
        while next < basis.len() {
            for (generator, reduced) in self.raising.iter().zip(&mut raising) {
                let lowered: Array1<f64> = lower(generator, &basis[next]);
                let mut rest = lowered.clone();
                // Orthogonalising twice removes the rounding error of the first pass.
                for known in basis.iter().chain(&basis) {
                    let overlap = known.dot(&rest);
                    rest.scaled_add(-overlap, known);
                }
                let length = rest.dot(&rest).sqrt();
                if length > ZERO {
                    basis.push(rest / length);
                }
                let entries = basis.iter().enumerate().map(|(column, vector)| (next, column, vector.dot(&lowered)));
                reduced.extend(entries.filter(|entry| entry.2.abs() > ZERO));
            }
            next += 1;
        }
        let weight =
            |vector: &Array1<f64>| self.weights[vector.iter().position(|x| x.abs() > ZERO).unwrap_or_default()].clone();
        Self { weights: basis.iter().map(weight).collect(), raising }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn invariants_are_counted_as_in_the_textbooks() {
        let quark = Representation::antisymmetric(3, 1);
        let meson = quark.times(&quark.conjugate());
        let count = |product: Representation| product.invariants().unwrap().len();
        assert_eq!(count(quark.times(&quark)), 0);
        assert_eq!(count(quark.times(&quark).times(&quark)), 1);
        assert_eq!(count(meson.times(&meson)), 2);
        assert_eq!(count(meson.times(&meson).times(&meson)), 6);
    }
}
