//! Stage 3: the states of one sector of a link, the most important first.
//!
//! Let the Gram matrices at the two ends be A Aᵀ and B Bᵀ, and Aᵀ B = U S Vᵀ. The end that A describes
//! is projected with B V S^(−1/2) and the other with A U S^(−1/2). Keeping the largest values of S then
//! gives the best approximation of Aᵀ B, which is what the link stands for.
//!
//! For A = B both projectors are the eigenvectors, and S the eigenvalues, of the Gram matrix. That is
//! the paper's orthogonal U (eq. 3.19 and 3.20). The oblique case is not in the paper.

use std::ops::Range;

use ndarray::{Array2, s};

use crate::error::Result;
use crate::linalg::{self, Root, Svd};
use crate::solvers::blocking::tuning::factorisation::{LARGE_SECTOR, PIVOTS_PER_STATE, SMALLEST_PIVOT};
use crate::tensor::{PerSide, Side};

/// How many of a sector's modes are needed.
#[derive(Clone, Copy)]
pub struct Demand {
    pub most: usize,
    /// A generous guess.
    pub likely: usize,
}

impl Demand {
    /// Aᵀ. That of a large sector stops well below the last state that is likely to be kept.
    fn root(self, gram: &Array2<f64>) -> Root {
        Root::new(gram, |pivots| {
            let [taken @ .., next] = pivots else { return false };
            gram.nrows() > LARGE_SECTOR
                && taken.len() > PIVOTS_PER_STATE * self.likely
                && *next < SMALLEST_PIVOT * taken[self.likely]
        })
    }
}

#[derive(Default)]
pub struct Modes {
    /// S, falling. These are the squares of the paper's singular values.
    pub values: Vec<f64>,
    /// Whether values far below the cut are missing.
    pub is_partial: bool,
    /// One mode in each row. Modes that cannot be kept are left out.
    vectors: PerSide<Array2<f64>>,
}

impl Modes {
    pub fn oblique(grams: &PerSide<Array2<f64>>, demand: Demand) -> Result<Self> {
        let roots = PerSide::in_parallel(|side| demand.root(&grams[side]));
        Self::from_roots(&roots.backward, &roots.forward, demand.most)
    }

    pub fn orthogonal(gram: &Array2<f64>, demand: Demand) -> Result<Self> {
        let root = demand.root(gram);
        Self::from_roots(&root, &root, demand.most)
    }

    fn from_roots(backward: &Root, forward: &Root, most: usize) -> Result<Self> {
        if backward.matrix.is_empty() || forward.matrix.is_empty() {
            return Ok(Self::default());
        }
        let link = linalg::product(linalg::of(&forward.matrix), linalg::of(&backward.matrix).transpose());
        let Svd { left, mut values, right } = Svd::new(&link)?;
        values.retain(|&value| value >= f64::MIN_POSITIVE);
        let projector = |singular_vectors: Array2<f64>, other_end: &Root| {
            let wanted = linalg::of(&singular_vectors).subrows(0, most.min(values.len()));
            let mut vectors = linalg::product(wanted, linalg::of(&other_end.matrix));
            vectors.outer_iter_mut().zip(&values).for_each(|(mut vector, value)| vector /= value.sqrt());
            vectors
        };
        let vectors = PerSide { backward: projector(left, forward), forward: projector(right, backward) };
        Ok(Self { values, is_partial: backward.is_partial || forward.is_partial, vectors })
    }

    /// How many modes can be kept.
    pub fn available(&self) -> usize {
        self.vectors.backward.nrows()
    }

    /// Some of the components of the first `kept` modes, for the leg on `side`.
    pub fn components(&self, side: Side, kept: usize, states: Range<usize>) -> Array2<f64> {
        self.vectors[side].slice(s![..kept, states]).as_standard_layout().into_owned()
    }
}
