//! L or U of one batch, formed for a few inner sectors at a time. This is not in the paper.
//!
//! ```text
//!            ┌─ e                                   d
//!        I ──P     │k                          e ───B─ f ─┐
//!            └─ b ─A─── c                           │k    Q── O
//!                  a                                   c ─┘
//!
//!    L[(a I), (e k c)] = Σ_b P[I e b] A[a b k c]    U[(O d), (e k c)] = Σ_f B[d e k f] Q[O c f]
//! ```

use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::plan::{Batch, InnerSector, OperandBlock, Plan, RowSectorId};
use crate::linalg;
use crate::solvers::blocking::pair::Layer;
use crate::tensor::{BlockKey, HalfOrders};

/// A row sector with its place in an operand.
pub struct Rows {
    pub key: BlockKey,
    pub used: HalfOrders,
    pub range: Range<usize>,
}

/// Where the row sectors of a batch stand in one operand.
pub struct Operand {
    layer: Layer,
    /// Those that use the least of the budget come first.
    pub rows: Vec<Rows>,
    /// In `rows`.
    positions: FxHashMap<RowSectorId, usize>,
}

/// A block that is to be formed, and the column at which it starts.
#[derive(Clone, Copy)]
struct Task<'a> {
    sector: &'a InnerSector<'a>,
    block: &'a OperandBlock<'a>,
    column: usize,
}

impl Operand {
    pub fn new(plan: &Plan, batch: &Batch, layer: Layer) -> Self {
        let ids = batch.sectors.iter().flat_map(|sector| &sector.blocks[layer]).map(|block| block.rows);
        let mut operand = Self { layer, rows: Vec::new(), positions: FxHashMap::default() };
        for (used, id) in ids.map(|id| (plan.rows(id).used, id)).sorted_unstable().dedup() {
            let start = operand.height();
            operand.positions.insert(id, operand.rows.len());
            operand.rows.push(Rows { key: plan.rows(id).key, used, range: start..start + plan.rows(id).size });
        }
        operand
    }

    fn height(&self) -> usize {
        self.rows.last().map_or(0, |rows| rows.range.end)
    }

    /// Makes `matrix` the columns of these inner sectors, of which there are `depth`.
    pub fn form(&self, sectors: &[InnerSector], depth: usize, matrix: &mut Vec<f64>) {
        let mut tasks = vec![Vec::new(); self.rows.len()];
        let mut column = 0;
        for sector in sectors {
            for block in &sector.blocks[self.layer] {
                tasks[self.positions[&block.rows]].push(Task { sector, block, column });
            }
            column += sector.depth();
        }

        matrix.resize(self.height() * depth, 0.0);
        let mut rest = &mut matrix[..];
        let parts = self.rows.iter().filter_map(|rows| rest.split_off_mut(..rows.range.len() * depth)).collect_vec();
        parts.into_par_iter().zip(tasks).for_each_init(Vec::new, |scratch, (rows, tasks)| {
            let has_gaps = tasks.len() < sectors.len();
            if has_gaps {
                rows.fill(0.0);
            }
            for Task { sector, block, column } in tasks {
                let target = Target { rows: &mut rows[column..], stride: depth, width: sector.depth(), scratch };
                match self.layer {
                    Layer::Lower => form_lower(sector, block, target),
                    Layer::Upper => form_upper(sector, block, target),
                }
            }
        });
    }
}

/// One product for each state of a.
fn form_lower(sector: &InnerSector, &OperandBlock { site, projector, .. }: &OperandBlock, mut target: Target) {
    let height = projector.target_dim * sector.e_dim;
    let width = sector.k_dim * sector.c_dim;
    let b_dim = projector.data.len() / height;
    let p = linalg::view(&projector.data, height, b_dim);
    for a in 0..site.outer_dim {
        let site = linalg::view(&site.data[a * b_dim * width..], b_dim, width);
        target.write(a, projector.target_dim, |out| {
            linalg::set_product(linalg::view_mut(out, height, width), p, site, sector.sign);
        });
    }
}

/// One product for each state of O.
fn form_upper(sector: &InnerSector, &OperandBlock { site, projector, .. }: &OperandBlock, mut target: Target) {
    let height = site.outer_dim * sector.e_dim * sector.k_dim;
    let width = sector.c_dim;
    let f_dim = projector.data.len() / (projector.target_dim * width);
    let b = linalg::view(&site.data, height, f_dim);
    for o in 0..projector.target_dim {
        let q = linalg::view(&projector.data[o * width * f_dim..], width, f_dim).transpose();
        target.write(o, site.outer_dim, |out| linalg::set_product(linalg::view_mut(out, height, width), b, q, 1.0));
    }
}

/// The place of one block in an operand: `width` columns of rows that are `stride` apart.
struct Target<'a> {
    rows: &'a mut [f64],
    stride: usize,
    width: usize,
    scratch: &'a mut Vec<f64>,
}

impl Target<'_> {
    /// Sets the run of `count` rows with this `index`, which `fill` writes without gaps.
    fn write(&mut self, index: usize, count: usize, fill: impl FnOnce(&mut [f64])) {
        let rows = &mut self.rows[index * count * self.stride..];
        if self.stride == self.width {
            return fill(rows);
        }
        let size = count * self.width;
        self.scratch.resize(size.max(self.scratch.len()), 0.0);
        fill(self.scratch);
        for (row, values) in rows.chunks_mut(self.stride).zip(self.scratch[..size].chunks(self.width)) {
            row[..self.width].copy_from_slice(values);
        }
    }
}
