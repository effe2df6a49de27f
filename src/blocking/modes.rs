//! The states of one sector of a link, in order of importance.
//!
//! With Gram matrices A Aᵀ and B Bᵀ at the two ends and Aᵀ B = U S Vᵀ, the end that A describes is
//! projected with B V S^(−1/2) and the other with A U S^(−1/2). For A = B both are the
//! eigenvectors, and S the eigenvalues, of the Gram matrix.

use ndarray::{Array2, s};

use crate::error::Result;
use crate::linalg::{self, Svd};
use crate::tensor::Side;

#[derive(Default)]
pub struct Modes {
    /// The squared singular values S, falling.
    pub values: Vec<f64>,
    /// By side, with one mode in each row. Modes that cannot be kept are left out.
    vectors: [Array2<f64>; 2],
}

impl Modes {
    /// From the Gram matrices of the backward and the forward leg.
    pub fn oblique(grams: [&Array2<f64>; 2], most: usize) -> Result<Self> {
        let (backward, forward) = rayon::join(|| linalg::gram_root(grams[0], 0.0), || linalg::gram_root(grams[1], 0.0));
        Self::from_roots(&backward, &forward, most)
    }

    pub fn orthogonal(gram: &Array2<f64>, most: usize) -> Result<Self> {
        let root = linalg::gram_root(gram, 0.0);
        Self::from_roots(&root, &root, most)
    }

    fn from_roots(backward: &Array2<f64>, forward: &Array2<f64>, most: usize) -> Result<Self> {
        if backward.is_empty() || forward.is_empty() {
            return Ok(Self::default());
        }
        let Svd { left, mut values, right } = Svd::new(&linalg::product(linalg::of(forward), linalg::of(backward).transpose()))?;
        values.retain(|&value| value >= f64::MIN_POSITIVE);
        let vectors = [(left, forward), (right, backward)].map(|(singular, root)| {
            let mut vectors = linalg::product(linalg::of(&singular).subrows(0, most.min(values.len())), linalg::of(root));
            vectors.outer_iter_mut().zip(&values).for_each(|(mut vector, value)| vector /= value.sqrt());
            vectors
        });
        Ok(Self { values, vectors })
    }

    pub fn available(&self) -> usize {
        self.vectors[0].nrows()
    }

    /// Some of the components of the first `kept` modes, for the leg on `side`.
    pub fn components(&self, side: Side, kept: usize, range: std::ops::Range<usize>) -> Array2<f64> {
        self.vectors[side as usize].slice(s![..kept, range]).as_standard_layout().into_owned()
    }
}
