//! Block-sparse matrices whose entries are series in β.
//!
//! With its legs fused, every piece of the environment is one of these. So the arithmetic is done on
//! a few hundred matrices and not on many thousands of small blocks.

use std::collections::BTreeMap;
use std::sync::Arc;

use ndarray::{Array2, s};

use super::fusion::Fusion;
use crate::linalg;
use crate::series::Series;
use crate::tensor::{Budget, Leg, SectorId, sign};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub row: SectorId,
    pub column: SectorId,
    /// The order of all plaquettes that touch the piece, those of its legs included.
    pub order: usize,
}

#[derive(Clone)]
pub struct Matrix {
    pub rows: Arc<Leg>,
    pub columns: Arc<Leg>,
    pub blocks: BTreeMap<Key, Array2<f64>>,
}

impl Matrix {
    pub fn zero(rows: &Arc<Leg>, columns: &Arc<Leg>) -> Self {
        Self { rows: rows.clone(), columns: columns.clone(), blocks: BTreeMap::new() }
    }

    /// The block, which starts as zero.
    pub fn block_mut(&mut self, key: Key) -> &mut Array2<f64> {
        self.blocks.entry(key).or_insert_with(|| Array2::zeros((self.rows.dim(key.row), self.columns.dim(key.column))))
    }

    /// The plaquettes of the leg between the two are counted once.
    pub fn times(&self, other: &Self, budget: Budget) -> Self {
        let mut product = Self::zero(&self.rows, &other.columns);
        for (left, left_block) in &self.blocks {
            let shared = self.columns.sector(left.column).order();
            for (right, right_block) in other.in_row(left.column) {
                let order = left.order + right.order - shared;
                if order <= budget.order() {
                    let target = product.block_mut(Key { row: left.row, column: right.column, order });
                    linalg::add_product(linalg::of_mut(target), linalg::of(left_block), linalg::of(right_block), 1.0);
                }
            }
        }
        product
    }

    fn in_row(&self, row: SectorId) -> impl Iterator<Item = (&Key, &Array2<f64>)> {
        let first = Key { row, column: SectorId::default(), order: 0 };
        self.blocks.range(first..).take_while(move |(key, _)| key.row == row)
    }

    /// The trace of the product. `shared` gives the order that both have counted, from a block of the first.
    pub fn trace_with(&self, other: &Self, budget: Budget, shared: impl Fn(Key) -> usize) -> Series {
        let mut trace = Series::zero(budget.order());
        for (&left, left_block) in &self.blocks {
            for (right, right_block) in other.in_row(left.column).filter(|(right, _)| right.column == left.row) {
                if let Some(term) = trace.get_mut(left.order + right.order - shared(left)) {
                    *term += linalg::trace_of_product(left_block, right_block);
                }
            }
        }
        trace
    }

    pub fn transposed(&self) -> Self {
        let blocks = self.blocks.iter().map(|(key, block)| {
            (Key { row: key.column, column: key.row, ..*key }, block.t().as_standard_layout().into_owned())
        });
        Self { rows: self.columns.clone(), columns: self.rows.clone(), blocks: blocks.collect() }
    }

    /// From (link, seam) × seam′, whose rows are `from`, to seam × (link, seam′), whose columns are `to`.
    pub fn with_link_in_columns(&self, from: &Fusion, to: &Fusion) -> Self {
        let mut moved = Self::zero(&from.seam, &to.leg);
        for (key, block) in &self.blocks {
            for part in from.parts(key.row) {
                let Some(place) = to.place(key.column, part.link) else { continue };
                let target = moved.block_mut(Key { row: part.seam, column: place.sector, order: key.order });
                let (height, width) = (target.nrows(), block.ncols());
                for state in 0..from.link.dim(part.link) {
                    let (top, left) = (part.start + state * height, place.start + state * width);
                    target.slice_mut(s![.., left..left + width]).assign(&block.slice(s![top..top + height, ..]));
                }
            }
        }
        moved
    }

    /// The other way: from seam × (link, seam′) to (link, seam) × seam′.
    pub fn with_link_in_rows(&self, from: &Fusion, to: &Fusion) -> Self {
        self.transposed().with_link_in_columns(from, to).transposed()
    }

    /// Times −1 where an odd charge crosses the leg of the rows.
    pub fn with_parity_of_rows(mut self) -> Self {
        for (key, block) in &mut self.blocks {
            *block *= sign(self.rows.sector(key.row).charge.is_odd());
        }
        self
    }

    /// The same for the seam alone, where the rows are `fusion`.
    pub fn with_parity_of_seam(mut self, fusion: &Fusion) -> Self {
        for (key, block) in &mut self.blocks {
            for part in fusion.parts(key.row).iter().filter(|part| fusion.seam.sector(part.seam).charge.is_odd()) {
                let end = part.start + fusion.seam.dim(part.seam) * fusion.link.dim(part.link);
                block.slice_mut(s![part.start..end, ..]).mapv_inplace(|value| -value);
            }
        }
        self
    }

    /// Divided by the series of its overlaps with order 0, which keeps out the parts that grow with the area.
    pub fn normalised(&self, budget: Budget) -> Self {
        let mut overlap = Series::zero(budget.order());
        for (key, block) in &self.blocks {
            if let Some(lowest) = self.blocks.get(&Key { order: 0, ..*key }) {
                overlap[key.order] += linalg::dot(linalg::values(block), linalg::values(lowest));
            }
        }
        let inverse = Series::constant(budget.order(), overlap[0].sqrt()) / overlap;
        let mut quotient = Self::zero(&self.rows, &self.columns);
        for (key, block) in &self.blocks {
            for order in key.order..=budget.order() {
                quotient.block_mut(Key { order, ..*key }).scaled_add(inverse[order - key.order], block);
            }
        }
        quotient
    }
}
