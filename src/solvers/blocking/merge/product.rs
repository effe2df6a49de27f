//! The last product of a merge, L Uᵀ (eq. 3.7 of the paper), for one class of batches.
//!
//! Both operands have their rows sorted by how much of the budget they use. So the part of the product
//! that passes the site criterion is a staircase, and each stair is one dense product:
//!
//! ```text
//!                  rows of U, by order
//!                   0     1     2
//!                ┌─────────────────┐
//!    rows of  0  │                 │
//!    L, by       ├───────────┬─────┘
//!    order    1  │           │
//!                ├─────┬─────┘
//!             2  │     │
//!                └─────┘
//! ```

use std::ops::Range;

use itertools::{Itertools, iproduct};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::operand::{Operand, Rows};
use super::plan::{Batch, Class, InnerSector, Plan};
use crate::error::Result;
use crate::linalg;
use crate::progress::Control;
use crate::solvers::blocking::pair::{Layer, PerLayer};
use crate::solvers::blocking::tuning::products::{INNER_CHUNK, MERGE_PANEL};
use crate::tensor::{Block, BlockKey, SectorId};

type Sums = FxHashMap<BlockKey, Vec<f64>>;

/// The blocks of the new tensor that belong to a class.
pub fn multiply(plan: &Plan, class: &Class, control: &Control) -> Result<Vec<Block>> {
    let mut sums = Sums::default();
    for batch in &class.batches {
        add_batch(plan, batch, &mut sums, control)?;
    }
    Ok(sums.into_iter().map(|(key, data)| Block { key, data }).collect())
}

fn add_batch(plan: &Plan, batch: &Batch, sums: &mut Sums, control: &Control) -> Result<()> {
    let operands = PerLayer::from_fn(|layer: Layer| Operand::new(plan, batch, layer));
    let stairs = operands.lower.rows.chunk_by(|x, y| x.used == y.used).map(|lower| {
        let admitted =
            operands.upper.rows.partition_point(|upper| plan.admits(lower[0].used, upper.used, batch.collapsed));
        Stair::new(lower, &operands.upper.rows[..admitted])
    });
    let mut stairs = stairs.collect_vec();

    let mut l = Vec::new();
    let mut u = Vec::new();
    for sectors in chunks(&batch.sectors) {
        control.check()?;
        let depth = sectors.iter().map(InnerSector::depth).sum();
        rayon::join(|| operands.lower.form(sectors, depth, &mut l), || operands.upper.form(sectors, depth, &mut u));
        stairs.par_iter_mut().for_each(|stair| stair.add_product(&l, &u, depth));
        let products: usize = stairs.iter().map(|stair| stair.data.len() * depth).sum();
        control.count(2.0 * products as f64, (l.len() + u.len()) as f64);
    }
    for stair in stairs {
        stair.add_to(sums, batch.collapsed);
    }
    Ok(())
}

/// Runs of inner sectors with at most [`INNER_CHUNK`] columns, or single sectors that have more.
fn chunks<'a, 'b>(mut rest: &'a [InnerSector<'b>]) -> impl Iterator<Item = &'a [InnerSector<'b>]> {
    std::iter::from_fn(move || {
        let mut depth = 0;
        let fitting = rest.iter().take_while(|sector| {
            depth += sector.depth();
            depth <= INNER_CHUNK
        });
        let count = fitting.count().max(1);
        rest.split_off(..count)
    })
}

/// The rows of L that use the same part of the budget, times all rows of U that they leave room for.
struct Stair<'a> {
    lower: &'a [Rows],
    upper: &'a [Rows],
    /// Within L.
    rows: Range<usize>,
    width: usize,
    data: Vec<f64>,
}

impl<'a> Stair<'a> {
    fn new(lower: &'a [Rows], upper: &'a [Rows]) -> Self {
        let rows = lower[0].range.start..lower[lower.len() - 1].range.end;
        let width = upper.iter().map(|rows| rows.range.len()).sum();
        Self { lower, upper, data: vec![0.0; rows.len() * width], rows, width }
    }

    /// `l` and `u` have `depth` columns. The rows are split evenly into panels, one for each task.
    fn add_product(&mut self, l: &[f64], u: &[f64], depth: usize) {
        let panel = self.rows.len().div_ceil(self.rows.len().div_ceil(MERGE_PANEL));
        self.data.par_chunks_mut(panel * self.width).enumerate().for_each(|(i, out)| {
            let height = out.len() / self.width;
            linalg::add_product(
                linalg::view_mut(out, height, self.width),
                linalg::view(&l[(self.rows.start + i * panel) * depth..], height, depth),
                linalg::view(u, self.width, depth).transpose(),
                1.0,
            );
        });
    }

    /// Cuts the stair into blocks of the new tensor.
    fn add_to(self, sums: &mut Sums, collapsed: u8) {
        for (lower, upper) in iproduct!(self.lower, self.upper) {
            let key = BlockKey {
                // Each key is blank, which is 0, on the other's legs.
                sectors: lower.key.sectors.zip_with(upper.key.sectors, SectorId::max),
                site: lower.key.site + upper.key.site + collapsed,
            };
            let block = sums.entry(key).or_insert_with(|| vec![0.0; lower.range.len() * upper.range.len()]);
            let corner = (lower.range.start - self.rows.start) * self.width + upper.range.start;
            for (to, from) in block.chunks_mut(upper.range.len()).zip(self.data[corner..].chunks(self.width)) {
                linalg::add_scaled(to, from, 1.0);
            }
        }
    }
}
