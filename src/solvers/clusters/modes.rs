//! The slowest modes along a chain of cells, to which a link within a box is cut.
//!
//! They are the leading eigenvectors of one step, x ↦ link ∫ W u^(z−2) x, which keeps the charge. They are *chosen* once.
//! From there they *follow* the field and μ by a fixed number of iterations, with equally many in each sector. That
//! makes the potential smooth, where choosing anew would make it jump.

use itertools::Itertools;
use nalgebra::DMatrix;
use ndarray::{Array2, s};

use super::algebra::{Block, Element};
use super::belief::Belief;
use super::cells::Cells;
use super::tuning::modes::{
    FASTEST_MODE, FOR_A_MULTIPLET, ITERATIONS_TO_CHOOSE, ITERATIONS_TO_FOLLOW, LEAST_GAP, LEAST_PAIRING, MOST_CHARGE,
    SPARE_MODES,
};
use crate::error::Result;
use crate::linalg::{self, Eigenpair, add_scaled, eigenpairs, product};
use crate::progress::Control;
use crate::theory::singlets::Term;

#[derive(Clone)]
pub struct Modes {
    /// The first has no charge, and starts with u.
    sectors: Vec<Sector>,
    /// All that were seen, the slowest first. The first `kept` have vectors.
    pub spectrum: Vec<Mode>,
    pub kept: usize,
}

#[derive(Clone, Copy)]
pub struct Mode {
    sector: usize,
    /// Of its eigenvalue, relative to that of u.
    pub modulus: f64,
    real_part: f64,
}

#[derive(Clone)]
struct Sector {
    monomials: Vec<usize>,
    /// Orthonormal, over those monomials. Its first rows span the slowest modes, however many are taken.
    vectors: Array2<f64>,
}

/// One step along the chain.
struct Step<'a> {
    belief: &'a Belief<'a>,
    weight: Element,
}

impl Modes {
    /// At most `count`.
    pub fn choose(belief: &Belief, count: usize, control: &Control) -> Result<Self> {
        let step = Step::new(belief);
        let mut modes = Self { sectors: Vec::new(), spectrum: Vec::new(), kept: 0 };
        for charge in 0..=MOST_CHARGE {
            let mut eigenvalues = None;
            for own in [charge, -charge].into_iter().dedup() {
                let monomials = belief.cells.algebra.charge.iter().positions(|&other| other == own).collect_vec();
                if monomials.is_empty() {
                    continue;
                }
                let (sector, pairs) = step.leading(monomials, count / (1 + charge as usize) + SPARE_MODES, control)?;
                // Opposite charges have the same spectrum, and must be cut alike.
                let pairs: &Vec<Eigenpair> = eigenvalues.get_or_insert(pairs);
                let mode = |pair: &Eigenpair| Mode {
                    sector: modes.sectors.len(),
                    modulus: pair.modulus,
                    real_part: pair.real_part,
                };
                modes.spectrum.extend(pairs.iter().map(mode).collect_vec());
                modes.sectors.push(sector);
            }
        }
        modes.spectrum[1..].sort_by(|x, y| y.modulus.total_cmp(&x.modulus));
        modes.kept = modes.cut(count);
        for (position, sector) in modes.sectors.iter_mut().enumerate() {
            let kept = modes.spectrum[..modes.kept].iter().filter(|mode| mode.sector == position).count();
            sector.vectors = sector.vectors.slice(s![..kept, ..]).to_owned();
        }
        Ok(modes)
    }

    pub fn only_u(belief: &Belief) -> Self {
        let monomials = belief.cells.algebra.charge.iter().positions(|&charge| charge == 0).collect_vec();
        let vectors =
            Array2::from_shape_fn((1, monomials.len()), |(_, own)| belief.u[belief.cells.orbits.of(monomials[own])]);
        Self {
            sectors: vec![Sector { monomials, vectors }],
            spectrum: vec![Mode { sector: 0, modulus: 1.0, real_part: 1.0 }],
            kept: 1,
        }
    }

    /// Of the eigenvalues without charge.
    pub fn most_negative(&self) -> Option<f64> {
        self.spectrum
            .iter()
            .filter(|mode| mode.sector == 0 && mode.real_part < 0.0)
            .map(|mode| mode.real_part)
            .reduce(f64::min)
    }

    /// How many to take for a `count`, so that no multiplet is parted and none is rounding error.
    pub fn cut(&self, count: usize) -> usize {
        let modulus = |position: usize| self.spectrum.get(position).map_or(0.0, |mode| mode.modulus);
        let is_clean = |&kept: &usize| modulus(kept - 1) > FASTEST_MODE.max(LEAST_GAP * modulus(kept));
        (2..=count).rev().find(is_clean).unwrap_or(1)
    }

    pub fn follow(&self, belief: &Belief) -> Self {
        let step = Step::new(belief);
        let mut followed = self.clone();
        for sector in followed.sectors.iter_mut().filter(|sector| sector.vectors.nrows() > 0) {
            step.orthonormalise(sector);
            (0..ITERATIONS_TO_FOLLOW).for_each(|_| step.iterate(sector));
        }
        followed
    }

    /// Drops the fastest until the link can be inverted safely on those of each of the `counts`.
    ///
    /// Far from where they were chosen, the modes can hold a vector that the link pairs with none of them. The levels
    /// have a pole there.
    pub fn without_poles(mut self, counts: &[usize], cells: &Cells) -> Self {
        let basis = self.basis(self.kept, cells.algebra.len());
        let (mut scaled, mut linked) = (basis.clone(), basis.clone());
        for (monomial, Term { index, factor }) in cells.link.iter().enumerate() {
            let row = &basis.row(monomial) / factor.abs().sqrt();
            linked.row_mut(*index).assign(&(&row * factor.signum()));
            scaled.row_mut(monomial).assign(&row);
        }
        let [norms, pairs] = [&scaled, &linked].map(|other| {
            let overlaps = product(linalg::of(&scaled).transpose(), linalg::of(other));
            DMatrix::from_row_slice(basis.ncols(), basis.ncols(), linalg::values(&overlaps))
        });
        // The inverse is triangular, so the corners of this matrix belong to the slowest modes alone.
        let Some(inverse) = norms.cholesky().and_then(|factors| factors.l().try_inverse()) else { return self };
        let pairing = &inverse * pairs * inverse.transpose();
        let is_sound = |size: usize| pairing.view((0, 0), (size, size)).singular_values().min() > LEAST_PAIRING;
        while self.kept > 1 && !counts.iter().all(|&count| is_sound(self.size(count))) {
            self.kept = self.cut(self.kept - 1);
        }
        self
    }

    /// Of the basis for a `count`.
    fn size(&self, count: usize) -> usize {
        let cut = |count: usize| self.cut(count.min(self.kept));
        // In a dense phase the slowest multiplet is large. With u alone the level would vanish, and its doubt too.
        if count > 1 && cut(count) == 1 { cut(count + FOR_A_MULTIPLET) } else { cut(count) }
    }

    /// The slowest, for a `count` that is no larger than that which chose them.
    pub fn basis(&self, count: usize, monomials: usize) -> Block {
        let count = self.size(count);
        let mut basis = Block::zeros((monomials, count));
        let mut taken = vec![0; self.sectors.len()];
        for (column, mode) in self.spectrum[..count].iter().enumerate() {
            let sector = &self.sectors[mode.sector];
            for (&monomial, &value) in sector.monomials.iter().zip(sector.vectors.row(taken[mode.sector])) {
                basis[[monomial, column]] = value;
            }
            taken[mode.sector] += 1;
        }
        basis
    }
}

impl<'a> Step<'a> {
    fn new(belief: &'a Belief) -> Self {
        Self { belief, weight: belief.dressed(2).iter().map(|value| value / belief.link_norm).collect() }
    }

    /// A row for each of the sector's vectors.
    fn images(&self, Sector { monomials, vectors }: &Sector) -> Array2<f64> {
        let cells = self.belief.cells;
        let mut block = Block::zeros((cells.algebra.len(), vectors.nrows()));
        for (&monomial, values) in monomials.iter().zip(vectors.columns()) {
            block.row_mut(monomial).assign(&values);
        }
        let images =
            cells.block_across_a_link(&cells.algebra.integrals(&cells.algebra.times_block(&self.weight, &block)));
        Array2::from_shape_fn(vectors.raw_dim(), |(row, column)| images[[monomials[column], row]])
    }

    fn iterate(&self, sector: &mut Sector) {
        sector.vectors = self.images(sector);
        self.orthonormalise(sector);
    }

    /// Without charge the first vector becomes u itself, so that every box without a loop adds nothing.
    fn orthonormalise(&self, Sector { monomials, vectors }: &mut Sector) {
        let width = monomials.len();
        let values = linalg::values_mut(vectors);
        if monomials[0] == 0 {
            let orbits = &self.belief.cells.orbits;
            values
                .iter_mut()
                .zip(&*monomials)
                .for_each(|(value, &monomial)| *value = self.belief.u[orbits.of(monomial)]);
        }
        let dot = |x: &[f64], y: &[f64]| ndarray::aview1(x).dot(&ndarray::aview1(y));
        for start in (0..values.len()).step_by(width) {
            let (earlier, rest) = values.split_at_mut(start);
            let own = &mut rest[..width];
            // The second pass removes what rounding has left of the first.
            for other in earlier.chunks(width).chain(earlier.chunks(width)) {
                add_scaled(own, other, -dot(own, other));
            }
            let norm = dot(own, own).sqrt().max(f64::MIN_POSITIVE);
            own.iter_mut().for_each(|value| *value /= norm);
        }
    }

    /// Iterates a block of random vectors, and then solves the step within their span.
    fn leading(&self, monomials: Vec<usize>, count: usize, control: &Control) -> Result<(Sector, Vec<Eigenpair>)> {
        let (width, mut random) = (monomials.len(), fastrand::Rng::with_seed(1));
        let vectors = Array2::from_shape_simple_fn((count.min(width), width), || random.f64() - 0.5);
        let mut sector = Sector { monomials, vectors };
        self.orthonormalise(&mut sector);
        for _ in 0..if count < width { ITERATIONS_TO_CHOOSE } else { 0 } {
            control.check()?;
            self.iterate(&mut sector);
        }
        // u is an eigenvector, so the others can be found beside it.
        let known = usize::from(sector.monomials[0] == 0);
        let others = sector.vectors.slice(s![known.., ..]).to_owned();
        let mut pairs = eigenpairs(&others.dot(&self.images(&sector).slice(s![known.., ..]).t()))?;
        for (mut vector, pair) in sector.vectors.rows_mut().into_iter().skip(known).zip(&pairs) {
            vector.assign(&ndarray::aview1(&pair.vector).dot(&others));
        }
        self.orthonormalise(&mut sector);
        pairs.splice(..0, (known == 1).then(|| Eigenpair { modulus: 1.0, real_part: 1.0, vector: Vec::new() }));
        Ok((sector, pairs))
    }
}
