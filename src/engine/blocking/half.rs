//! The product of two four-index objects over their pair of links, at a cost of D⁶.
//!
//! ```text
//!    b ── lower ── b′
//!         │   │              out[(b e), (b′ e′)] = Σ lower[(b b′), links] upper[(e e′), links]
//!    e ── upper ── e′
//! ```
//!
//! Gram matrices have this form, and so do the rings that close the lattice.

use ndarray::Array2;
use rustc_hash::FxHashMap;

use super::fat::Strand;
use super::pair::SharedId;
use crate::linalg;
use crate::tensor::SectorId;

pub struct Term<Label> {
    /// The sectors of the two legs that stay open.
    pub open: [SectorId; 2],
    pub links: [SharedId; 2],
    pub label: Label,
    /// The open indices, then those of the links.
    pub data: Vec<f64>,
}

pub struct Half<Label>(FxHashMap<[SectorId; 2], Vec<Term<Label>>>);

impl<Label> FromIterator<Term<Label>> for Half<Label> {
    fn from_iter<I: IntoIterator<Item = Term<Label>>>(terms: I) -> Self {
        let mut by_sectors: FxHashMap<_, Vec<Term<Label>>> = FxHashMap::default();
        for term in terms {
            by_sectors.entry(term.open).or_default().push(term);
        }
        by_sectors.values_mut().for_each(|terms| terms.sort_by_key(|term| term.links));
        Self(by_sectors)
    }
}

impl<Label> Half<Label> {
    fn terms(&self, open: [SectorId; 2]) -> &[Term<Label>] {
        self.0.get(&open).map_or(&[], Vec::as_slice)
    }
}

/// The part of the product between two strands, with its indices still as [(b b′), (e e′)].
pub struct Crossing<'a> {
    row: &'a Strand,
    column: &'a Strand,
    data: Vec<f64>,
}

impl<'a> Crossing<'a> {
    pub fn new(row: &'a Strand, column: &'a Strand) -> Self {
        Self { row, column, data: Vec::new() }
    }

    /// Calls `visit` on every lower and upper term between the two strands that share their links.
    pub fn for_each_match<L>(
        [lower, upper]: &[Half<L>; 2],
        row: &Strand,
        column: &Strand,
        mut visit: impl FnMut(&Term<L>, &Term<L>),
    ) {
        let mut candidates = upper.terms([row.upper, column.upper]);
        for term in lower.terms([row.lower, column.lower]) {
            candidates = &candidates[candidates.partition_point(|other| other.links < term.links)..];
            candidates.iter().take_while(|other| other.links == term.links).for_each(|other| visit(term, other));
        }
    }

    pub fn add<L>(&mut self, lower: &Term<L>, upper: &Term<L>, factor: f64) {
        let [height, width] = [0, 1].map(|layer| self.row.dims[layer] * self.column.dims[layer]);
        let depth = lower.data.len() / height;
        self.data.resize(height * width, 0.0);
        let (left, right) = (linalg::view(&lower.data, height, depth), linalg::view(&upper.data, width, depth));
        linalg::add_product(linalg::view_mut(&mut self.data, height, width), left, right.transpose(), factor);
    }

    pub fn write_into(&self, matrix: &mut Array2<f64>) {
        use crate::tensor::strided::{Loop, copy};
        if self.data.is_empty() {
            return;
        }
        let ([b, e], [b2, e2], width) = (self.row.dims, self.column.dims, matrix.ncols());
        let loops = [
            Loop::new(b, e * width, b2 * e * e2),
            Loop::new(e, width, e2),
            Loop::new(b2, e2, e * e2),
            Loop::new(e2, 1, 1),
        ];
        copy(&mut linalg::values_mut(matrix)[self.row.offset * width + self.column.offset..], &self.data, loops, 1.0);
    }
}
