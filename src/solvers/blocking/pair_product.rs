//! A matrix between two fat legs, as the product of one half from each site of a pair. It costs D⁶.
//! This is not in the paper.
//!
//! ```text
//!    e ── upper ── e′
//!         │   │              out[(b e), (b′ e′)] = Σ lower[(b b′), links] upper[(e e′), links]
//!    b ── lower ── b′
//!   row          column
//! ```
//!
//! The Gram matrices of a truncation have this form, and so do the rings that close the lattice.

use ndarray::Array2;
use rustc_hash::FxHashMap;

use super::fat_leg::Strand;
use super::pair::{Layer, PerLayer, SharedId};
use crate::linalg;
use crate::tensor::SectorId;
use crate::tensor::strided::{self, Loop};

/// One value for the rows of a matrix and one for its columns.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell<T> {
    pub row: T,
    pub column: T,
}

impl<T> Cell<T> {
    pub fn map<U>(self, change: impl Fn(T) -> U) -> Cell<U> {
        Cell { row: change(self.row), column: change(self.column) }
    }
}

/// One block of a half, with a tag for the caller's own use.
pub struct HalfBlock<Tag> {
    /// The sectors of the two legs that stay open.
    pub open: Cell<SectorId>,
    pub links: Cell<SharedId>,
    pub tag: Tag,
    /// The open indices, then those of the links.
    pub data: Vec<f64>,
}

pub struct Half<Tag> {
    /// By their open sectors, and sorted by their links.
    blocks: FxHashMap<Cell<SectorId>, Vec<HalfBlock<Tag>>>,
}

impl<Tag> Half<Tag> {
    pub fn new(all: impl IntoIterator<Item = HalfBlock<Tag>>) -> Self {
        let mut blocks: FxHashMap<_, Vec<HalfBlock<Tag>>> = FxHashMap::default();
        for block in all {
            blocks.entry(block.open).or_default().push(block);
        }
        blocks.values_mut().for_each(|blocks| blocks.sort_by_key(|block| block.links));
        Self { blocks }
    }
}

/// Calls `visit` on every lower and upper block between two strands that share their links.
pub fn for_each_match<Tag>(
    halves: &PerLayer<Half<Tag>>,
    strands: Cell<&Strand>,
    mut visit: impl FnMut(&HalfBlock<Tag>, &HalfBlock<Tag>),
) {
    let blocks = |layer: Layer| {
        halves[layer].blocks.get(&strands.map(|strand| strand.ids[layer])).map_or(&[][..], Vec::as_slice)
    };
    let mut candidates = blocks(Layer::Upper);
    for lower in blocks(Layer::Lower) {
        candidates = &candidates[candidates.partition_point(|upper| upper.links < lower.links)..];
        candidates.iter().take_while(|upper| upper.links == lower.links).for_each(|upper| visit(lower, upper));
    }
}

/// The part of the product between two strands, with its indices still as [(b b′), (e e′)].
pub struct StrandProduct<'a> {
    strands: Cell<&'a Strand>,
    /// Empty until something is added.
    data: Vec<f64>,
}

impl<'a> StrandProduct<'a> {
    pub fn new(strands: Cell<&'a Strand>) -> Self {
        Self { strands, data: Vec::new() }
    }

    pub fn add<Tag>(&mut self, lower: &HalfBlock<Tag>, upper: &HalfBlock<Tag>, factor: f64) {
        let Cell { row, column } = self.strands;
        let height = row.dims.lower * column.dims.lower;
        let width = row.dims.upper * column.dims.upper;
        let depth = lower.data.len() / height;
        self.data.resize(height * width, 0.0);
        linalg::add_product(
            linalg::view_mut(&mut self.data, height, width),
            linalg::view(&lower.data, height, depth),
            linalg::view(&upper.data, width, depth).transpose(),
            factor,
        );
    }

    /// Writes it as [(b e), (b′ e′)] into the matrix between the strands' fat sectors.
    pub fn write_into(&self, matrix: &mut Array2<f64>) {
        if self.data.is_empty() {
            return;
        }
        let Cell { row, column } = self.strands;
        let PerLayer { lower: b, upper: e } = row.dims;
        let PerLayer { lower: b2, upper: e2 } = column.dims;
        let width = matrix.ncols();
        let loops = [
            Loop { count: b, to: e * width, from: b2 * e * e2 },
            Loop { count: e, to: width, from: e2 },
            Loop { count: b2, to: e2, from: e * e2 },
            Loop::contiguous(e2),
        ];
        strided::copy(&mut linalg::values_mut(matrix)[row.offset * width + column.offset..], &self.data, loops, 1.0);
    }
}
