//! A site as it fills the notch between two pieces of the environment.
//!
//! ```text
//!     first                      first
//!    ───────┬───────            ───────┐
//!       │   │   │                 │    │
//!           └───┤      ──▶      ──●────┤
//!               │ second          │    │
//! ```
//!
//! Most entries of a site vanish, because a site holds only Nc quarks of each flavour. So it is kept as a
//! list of the others, each of which adds one tile of a matrix to a tile of another.

use std::sync::Arc;

use itertools::iproduct;

use super::compass::Direction;
use super::fusion::{Fusion, Part};
use super::matrix::{Key, Matrix};
use crate::linalg;
use crate::tensor::{BlockKey, Budget, Leg, PerPort, SectorId, Tensor, sign};
use crate::theory::Model;
use crate::theory::table::SiteTable;

/// A site whose links in one direction and in the next are taken, and whose other two are left open.
pub struct Site {
    pub links: PerPort<Arc<Leg>>,
    /// By the sectors of the two links that are taken.
    blocks: Vec<Vec<Vec<SparseBlock>>>,
}

/// What goes with the rows of a matrix, and what with its columns.
#[derive(Clone, Copy)]
pub struct Sides<T> {
    pub row: T,
    pub column: T,
}

struct SparseBlock {
    open: Sides<SectorId>,
    /// The order of the plaquettes that the environment has not counted.
    gain: usize,
    entries: Vec<SiteElement>,
}

struct SiteElement {
    taken: Sides<usize>,
    open: Sides<usize>,
    value: f64,
}

impl Site {
    pub fn new(table: &SiteTable, model: &Model, ln_scale: f64, first: Direction) -> Self {
        let frame = table.frame();
        let taken = Sides { row: first.port(), column: first.next().port() };
        let open = Sides { row: first.previous().port(), column: first.opposite().port() };
        let sectors = |port| frame.legs[port].ids();
        let mut blocks: Vec<Vec<Vec<SparseBlock>>> =
            sectors(taken.row).map(|_| sectors(taken.column).map(|_| Vec::new()).collect()).collect();
        for key in table.keys() {
            let entries =
                table.values(key, model, ln_scale).filter(|&(_, value)| value != 0.0).map(|(offset, value)| {
                    let states = states_at(frame, key, offset);
                    SiteElement {
                        taken: Sides { row: states[taken.row], column: states[taken.column] },
                        open: Sides { row: states[open.row], column: states[open.column] },
                        value: value * planar_sign(frame, key),
                    }
                });
            let block = SparseBlock {
                open: Sides { row: key.sectors[open.row], column: key.sectors[open.column] },
                gain: usize::from(key.site + frame.sector(key, open.row).edges[open.column].order),
                entries: entries.collect(),
            };
            blocks[key.sectors[taken.row].index()][key.sectors[taken.column].index()].push(block);
        }
        Self { links: frame.legs.clone(), blocks }
    }

    /// Contracts the links in the legs `from` of `notch`, and fuses the seams with the open links as `to` says.
    pub fn fill(&self, notch: &Matrix, from: Sides<&Fusion>, to: Sides<&Fusion>, budget: Budget) -> Matrix {
        let mut filled = Matrix::zero(&to.row.leg, &to.column.leg);
        for (key, source) in &notch.blocks {
            for (row, column) in iproduct!(from.row.parts(key.row), from.column.parts(key.column)) {
                let tile = Sides { row: from.row.seam.dim(row.seam), column: from.column.seam.dim(column.seam) };
                for block in self.blocks_at(row, column).filter(|block| key.order + block.gain <= budget.order()) {
                    let places =
                        to.row.place(row.seam, block.open.row).zip(to.column.place(column.seam, block.open.column));
                    let Some((upper, left)) = places else { continue };
                    let order = key.order + block.gain;
                    let target = filled.block_mut(Key { row: upper.sector, column: left.sector, order });
                    let from =
                        Tiling { start: Sides { row: row.start, column: column.start }, tile, width: source.ncols() };
                    let to =
                        Tiling { start: Sides { row: upper.start, column: left.start }, tile, width: target.ncols() };
                    block.apply(linalg::values(source), from, linalg::values_mut(target), to);
                }
            }
        }
        filled
    }

    fn blocks_at(&self, row: &Part, column: &Part) -> impl Iterator<Item = &SparseBlock> {
        self.blocks[row.link.index()][column.link.index()].iter()
    }
}

/// The tiles of one pair of parts within a row-major matrix: one for each pair of link states.
#[derive(Clone, Copy)]
struct Tiling {
    start: Sides<usize>,
    tile: Sides<usize>,
    width: usize,
}

impl Tiling {
    fn offset(self, states: Sides<usize>) -> usize {
        (self.start.row + states.row * self.tile.row) * self.width
            + self.start.column
            + states.column * self.tile.column
    }
}

impl SparseBlock {
    fn apply(&self, source: &[f64], from: Tiling, target: &mut [f64], to: Tiling) {
        let Sides { row: height, column: length } = from.tile;
        for entry in &self.entries {
            let (read, write) = (from.offset(entry.taken), to.offset(entry.open));
            for line in 0..height {
                let target = &mut target[write + line * to.width..][..length];
                linalg::add_scaled(target, &source[read + line * from.width..][..length], entry.value);
            }
        }
    }
}

fn states_at(frame: &Tensor, key: &BlockKey, mut offset: usize) -> PerPort<usize> {
    let mut states = PerPort::default();
    for &port in frame.ports.iter().rev() {
        states[port] = offset % frame.dim(key, port);
        offset /= frame.dim(key, port);
    }
    states
}

/// What makes the Grassmann network an ordinary one. On a plane no links cross, so all signs are local:
/// (−1)^(q₋ₜ q₊ₓ + q₋ₓ q₊ₜ), for legs that are arranged as −t, −x, +t, +x.
fn planar_sign(frame: &Tensor, key: &BlockKey) -> f64 {
    let is_odd = |direction: Direction| frame.sector(key, direction.port()).charge.is_odd();
    sign(is_odd(Direction::UP) && is_odd(Direction::LEFT)) * sign(is_odd(Direction::RIGHT) && is_odd(Direction::DOWN))
}
