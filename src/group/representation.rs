//! Representations of SU(N) in an orthonormal basis of weight vectors. This is not in the paper,
//! which takes its link integrals from an earlier one.
//!
//! In such a basis the simple raising generators E_i are real, and the lowering ones are their
//! transposes. A vector that every E_i annihilates is a highest vector. Lowering it generates an
//! irrep, and if its Dynkin labels are zero it is invariant.

use itertools::{Itertools, iproduct};
use ndarray::{Array1, Array2, ArrayView1};

use crate::error::Result;
use crate::linalg::Svd;

// Both thresholds are chosen, not measured.
/// Anything smaller is rounding error: true entries are square roots of small rationals.
const ZERO: f64 = 1e-9;
/// A sparse vector leaves out the components below this.
const NEGLIGIBLE_COMPONENT: f64 = 1e-14;

/// The weight of a basis vector, as its N − 1 Dynkin labels.
pub type Dynkin = Vec<i32>;

/// A nonzero component of a vector.
#[derive(Clone, Copy, Debug)]
pub struct Component {
    pub index: usize,
    pub value: f64,
}

pub type SparseVector = Vec<Component>;

/// A nonzero element of a generator.
#[derive(Clone, Copy, Debug)]
struct Element {
    row: usize,
    column: usize,
    value: f64,
}

type Generator = Vec<Element>;

#[derive(Clone, Debug)]
pub struct Representation {
    /// For each basis vector.
    dynkin: Vec<Dynkin>,
    raising: Vec<Generator>,
}

/// The sets of `size` colours as bit masks: the basis of the antisymmetric power.
pub fn subsets(colors: usize, size: usize) -> Vec<u32> {
    (0..1_u32 << colors).filter(|set| set.count_ones() as usize == size).collect()
}

impl Representation {
    pub fn trivial(colors: usize) -> Self {
        Self::antisymmetric(colors, 0)
    }

    /// The antisymmetric power Λ^`power` of the fundamental representation.
    pub fn antisymmetric(colors: usize, power: usize) -> Self {
        let basis = subsets(colors, power);
        let has = |set: u32, color: usize| set >> color & 1 == 1;
        let dynkin = |&set: &u32| (1..colors).map(|i| i32::from(has(set, i - 1)) - i32::from(has(set, i))).collect();
        // E_i turns colour i + 1 into colour i.
        let generator = |i: usize| {
            let raises = |from: u32, to: u32| has(from, i + 1) && !has(from, i) && to == from ^ (0b11 << i);
            iproduct!(0..basis.len(), 0..basis.len())
                .filter(|&(row, column)| raises(basis[column], basis[row]))
                .map(|(row, column)| Element { row, column, value: 1.0 })
                .collect()
        };
        Self { dynkin: basis.iter().map(dynkin).collect(), raising: (0..colors - 1).map(generator).collect() }
    }

    pub fn dim(&self) -> usize {
        self.dynkin.len()
    }

    /// E_i becomes −E_iᵀ.
    pub fn conjugate(&self) -> Self {
        let mirrored = |&Element { row, column, value }: &Element| Element { row: column, column: row, value: -value };
        Self {
            dynkin: self.dynkin.iter().map(|labels| labels.iter().map(|label| -label).collect()).collect(),
            raising: self.raising.iter().map(|generator| generator.iter().map(mirrored).collect()).collect(),
        }
    }

    /// The tensor product, with the generators E_i ⊗ 1 + 1 ⊗ E_i. The index of `other` runs fastest.
    pub fn times(&self, other: &Self) -> Self {
        let n = other.dim();
        let sum = |(left, right): (&Dynkin, &Dynkin)| left.iter().zip(right).map(|(x, y)| x + y).collect();
        let generator = |(left, right): (&Generator, &Generator)| {
            let on_left =
                iproduct!(left, 0..n).map(|(e, j)| Element { row: e.row * n + j, column: e.column * n + j, ..*e });
            let on_right = iproduct!(0..self.dim(), right).map(|(i, e)| Element {
                row: i * n + e.row,
                column: i * n + e.column,
                ..*e
            });
            on_left.chain(on_right).collect()
        };
        Self {
            dynkin: iproduct!(&self.dynkin, &other.dynkin).map(sum).collect(),
            raising: self.raising.iter().zip(&other.raising).map(generator).collect(),
        }
    }

    /// The Dynkin labels that a highest vector can have.
    pub fn dominant_labels(&self) -> Vec<&Dynkin> {
        self.dynkin.iter().filter(|labels| labels.iter().all(|&label| label >= 0)).sorted().dedup().collect()
    }

    /// An orthonormal basis of the highest vectors with these labels: the null space of Σ E_iᵀ E_i.
    pub fn highest_vectors(&self, labels: &[i32]) -> Result<Vec<SparseVector>> {
        let support = self.dynkin.iter().positions(|other| other == labels).collect_vec();
        if support.is_empty() {
            return Ok(Vec::new());
        }
        let svd = Svd::new(&self.raising_squared(&support))?;
        let sparse = |vector: ArrayView1<f64>| {
            let components = support.iter().zip(vector).map(|(&index, &value)| Component { index, value });
            components.filter(|component| component.value.abs() > NEGLIGIBLE_COMPONENT).collect()
        };
        let null = svd.right.outer_iter().zip(&svd.values).filter(|&(_, &value)| value < ZERO);
        Ok(null.map(|(vector, _)| sparse(vector)).collect())
    }

    /// Σ E_iᵀ E_i between the basis vectors in `support`.
    fn raising_squared(&self, support: &[usize]) -> Array2<f64> {
        let within = |e: &Element| Some(Element { column: support.binary_search(&e.column).ok()?, ..*e });
        let mut square = Array2::zeros((support.len(), support.len()));
        for generator in &self.raising {
            let elements = generator.iter().filter_map(within).sorted_by_key(|e| e.row).collect_vec();
            for row in elements.chunk_by(|x, y| x.row == y.row) {
                for (x, y) in iproduct!(row, row) {
                    square[[x.column, y.column]] += x.value * y.value;
                }
            }
        }
        square
    }

    pub fn invariants(&self) -> Result<Vec<SparseVector>> {
        self.highest_vectors(&vec![0; self.raising.len()])
    }

    /// The irreducible part that lowering generates from a highest vector.
    pub fn generated_by(&self, highest: &[Component]) -> Self {
        let mut top = Array1::zeros(self.dim());
        for component in highest {
            top[component.index] = component.value;
        }
        let mut basis = vec![top];
        let mut raising = vec![Generator::new(); self.raising.len()];
        let mut row = 0;
        while row < basis.len() {
            for (generator, reduced) in self.raising.iter().zip(&mut raising) {
                let lowered = lowered(generator, &basis[row]);
                basis.extend(new_direction(&lowered, &basis));
                let element =
                    |(column, vector): (usize, &Array1<f64>)| Element { row, column, value: vector.dot(&lowered) };
                reduced.extend(basis.iter().enumerate().map(element).filter(|e| e.value.abs() > ZERO));
            }
            row += 1;
        }
        let dynkin =
            |vector: &Array1<f64>| self.dynkin[vector.iter().position(|x| x.abs() > ZERO).unwrap_or_default()].clone();
        Self { dynkin: basis.iter().map(dynkin).collect(), raising }
    }
}

/// E_iᵀ `vector`
fn lowered(raising: &Generator, vector: &Array1<f64>) -> Array1<f64> {
    let mut out = Array1::zeros(vector.len());
    for element in raising {
        out[element.column] += element.value * vector[element.row];
    }
    out
}

/// The unit vector along what `vector` has outside the span of the orthonormal `basis`, if anything.
fn new_direction(vector: &Array1<f64>, basis: &[Array1<f64>]) -> Option<Array1<f64>> {
    let mut rest = vector.clone();
    // Orthogonalising twice removes the rounding error of the first pass.
    for known in basis.iter().chain(basis) {
        let overlap = known.dot(&rest);
        rest.scaled_add(-overlap, known);
    }
    let length = rest.dot(&rest).sqrt();
    (length > ZERO).then(|| rest / length)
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
