//! Random matrices of SU(N) and U(N), with the Haar measure.

use std::f64::consts::TAU;

use fastrand::Rng;
use nalgebra::{Complex, DMatrix};

use super::average::{Average, Mean};
use crate::group::Group;

pub type Matrix = DMatrix<Complex<f64>>;

pub fn random_link(group: Group, colors: usize, random: &mut Rng) -> Matrix {
    let gaussian = |_, _| Complex::from_polar((-(1.0 - random.f64()).ln()).sqrt(), TAU * random.f64());
    // nalgebra makes the diagonal of R positive, so Q is as invariant as the Gaussian matrix.
    let mut link = Matrix::from_fn(colors, colors, gaussian).qr().q();
    if group.has_baryons() {
        let phase = link.determinant().conj();
        link.column_mut(0).iter_mut().for_each(|entry| *entry *= phase);
    }
    link
}

/// Many random links.
pub struct Links(Vec<Matrix>);

impl Links {
    pub fn new(group: Group, colors: usize, count: usize, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        Self((0..count).map(|_| random_link(group, colors, &mut random)).collect())
    }

    pub fn traces(&self) -> impl Iterator<Item = Complex<f64>> {
        self.0.iter().map(Matrix::trace)
    }

    /// The mean of (tr U)^`quarks` (tr U†)^`antiquarks`, which counts the singlets among them.
    pub fn moment(&self, quarks: i32, antiquarks: i32) -> Option<Mean> {
        self.mean(|link| (link.trace().powi(quarks) * link.trace().conj().powi(antiquarks)).re)
    }

    /// The mean of U_ij U†_kl, with indices from 0.
    pub fn pair(&self, [i, j, k, l]: [usize; 4]) -> Option<Mean> {
        self.mean(|link| (link[(i, j)] * link[(l, k)].conj()).re)
    }

    /// The mean of the squared modulus of a minor of this size.
    pub fn squared_minor(&self, size: usize) -> Option<Mean> {
        self.mean(|link| link.view((0, 0), (size, size)).clone_owned().determinant().norm_sqr())
    }

    fn mean(&self, value: impl Fn(&Matrix) -> f64) -> Option<Mean> {
        let mut average = Average::default();
        self.0.iter().for_each(|link| average.add(value(link), 1.0));
        average.mean()
    }
}
