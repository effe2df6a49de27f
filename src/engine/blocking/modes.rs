//! The states of one sector of a link, in order of importance.
//!
//! With Gram matrices A Aᵀ and B Bᵀ at the two ends and Aᵀ B = U S Vᵀ, the end that A describes is
//! projected with B V S^(−1/2) and the other with A U S^(−1/2). For A = B both are the
//! eigenvectors, and S the eigenvalues, of the Gram matrix.

use ndarray::{Array2, s};

use crate::error::Result;
use crate::linalg::{self, Root, Svd};
use crate::tensor::Side;

/// A large sector is only factorised down to this share of the last state that it is likely to
/// keep. That changes the kept states too little to show even in a finite difference.
const DEPTH: f64 = 1e-5;
const LARGE_SECTOR: usize = 200;

/// How many of a sector's modes are needed.
#[derive(Clone, Copy)]
pub struct Demand {
    pub most: usize,
    /// A generous guess.
    pub likely: usize,
}

impl Demand {
    fn root(self, gram: &Array2<f64>) -> Root {
        Root::new(gram, |pivots| {
            let [earlier @ .., last] = pivots else { return false };
            gram.nrows() > LARGE_SECTOR && earlier.len() > 2 * self.likely && *last < DEPTH * earlier[self.likely]
        })
    }
}

#[derive(Default)]
pub struct Modes {
    /// The squared singular values S, falling.
    pub values: Vec<f64>,
    /// Whether values far below the cut are missing.
    pub is_partial: bool,
    /// By side, with one mode in each row. Modes that cannot be kept are left out.
    vectors: [Array2<f64>; 2],
}

impl Modes {
    /// From the Gram matrices of the backward and the forward leg.
    pub fn oblique(grams: [&Array2<f64>; 2], demand: Demand) -> Result<Self> {
        let (backward, forward) = rayon::join(|| demand.root(grams[0]), || demand.root(grams[1]));
        Self::from_roots(&backward, &forward, demand.most)
    }

    pub fn orthogonal(gram: &Array2<f64>, demand: Demand) -> Result<Self> {
        let root = demand.root(gram);
        Self::from_roots(&root, &root, demand.most)
    }

    fn from_roots(backward: &Root, forward: &Root, most: usize) -> Result<Self> {
        let is_partial = backward.is_partial || forward.is_partial;
        let (backward, forward) = (&backward.matrix, &forward.matrix);
        if backward.is_empty() || forward.is_empty() {
            return Ok(Self::default());
        }
        let Svd { left, mut values, right } =
            Svd::new(&linalg::product(linalg::of(forward), linalg::of(backward).transpose()))?;
        values.retain(|&value| value >= f64::MIN_POSITIVE);
        let vectors = [(left, forward), (right, backward)].map(|(singular, root)| {
            let mut vectors =
                linalg::product(linalg::of(&singular).subrows(0, most.min(values.len())), linalg::of(root));
            vectors.outer_iter_mut().zip(&values).for_each(|(mut vector, value)| vector /= value.sqrt());
            vectors
        });
        Ok(Self { values, is_partial, vectors })
    }

    pub fn available(&self) -> usize {
        self.vectors[0].nrows()
    }

    /// Some of the components of the first `kept` modes, for the leg on `side`.
    pub fn components(&self, side: Side, kept: usize, range: std::ops::Range<usize>) -> Array2<f64> {
        self.vectors[side as usize].slice(s![..kept, range]).as_standard_layout().into_owned()
    }
}
