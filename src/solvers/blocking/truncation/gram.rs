//! Stage 2: M Mᵀ for the unfolding M of a merged pair along one fat leg (eq. 3.17 of the paper),
//! without forming M.
//!
//! ```text
//!    e ── B ═══ B ── e′        the upper half
//!         │k    │k′
//!    b ── A ═══ A ── b′        the lower half
//!        ket   bra
//! ```
//!
//! Each site is first contracted with itself over all legs (═) but the shared ones and the one in
//! question. `pair_product` then joins the two halves over k and k′. The ket gives the rows and the bra
//! the columns, and each must pass the site criterion as an entry of the merged tensor.

use itertools::iproduct;
use ndarray::Array2;
use rayon::prelude::*;

use super::unfolding::{Band, Metric, Scaled, SiteOccupation, Square, Unfolding};
use crate::error::Result;
use crate::linalg;
use crate::progress::Control;
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::fat_leg::FatSector;
use crate::solvers::blocking::grouping::{Group, grouped};
use crate::solvers::blocking::pair::{Layer, Pair, PerLayer};
use crate::solvers::blocking::pair_product::{Cell, Half, HalfBlock, StrandProduct, for_each_match};
use crate::solvers::blocking::policy::OrdersInGram;
use crate::solvers::blocking::signs::{self, SiteSigns};
use crate::solvers::blocking::tuning::{copies, ranking::ORDER_AMPLITUDE};
use crate::tensor::strided::{self, Loop};
use crate::tensor::{BlockKey, Budget, Charge, Edge, HalfOrders, MAX_DIMENSION, Port, Side, Tensor};

/// What one site's ket and bra use of the merged site's budget, apart from the leg in question.
type Used = Cell<HalfOrders>;

/// One end of a fat link.
pub struct Gram {
    halves: PerLayer<Half<Used>>,
    side: Side,
    budget: Budget,
}

impl Gram {
    pub fn new(pair: Pair, port: Port, metrics: PerLayer<&Metric>, context: &Context) -> Result<Self> {
        let half = |layer| {
            SelfContraction::new(pair, layer, port, context.policy.orders, metrics[layer]).half(context.control)
        };
        Ok(Self { halves: PerLayer::try_in_parallel(half)?, side: port.side, budget: pair.budget() })
    }

    pub fn of_sector(&self, fat: &FatSector) -> Array2<f64> {
        let own = fat.sector.half_orders();
        let is_admitted = |lower: Used, upper: Used| {
            self.budget.admits_site(lower.row + upper.row + own)
                && self.budget.admits_site(lower.column + upper.column + own)
        };
        let mut matrix = Array2::zeros((fat.dim, fat.dim));
        for (i, row) in fat.strands.iter().enumerate() {
            for column in &fat.strands[..=i] {
                let strands = Cell { row, column };
                let sign = signs::fat_leg(self.side, row.charges) * signs::fat_leg(self.side, column.charges);
                let mut product = StrandProduct::new(strands);
                for_each_match(&self.halves, strands, |lower, upper| {
                    if is_admitted(lower.tag, upper.tag) {
                        product.add(lower, upper, sign);
                    }
                });
                product.write_into(&mut matrix);
            }
        }
        linalg::mirror_lower_triangle(&mut matrix);
        matrix
    }
}

/// One site of a pair, about to be contracted with itself.
struct SelfContraction<'a> {
    pair: Pair<'a>,
    layer: Layer,
    tensor: &'a Tensor,
    /// The leg in question.
    port: Port,
    orders: OrdersInGram,
    /// Its rows are that leg, then the shared legs.
    unfolding: Unfolding<'a>,
    signs: SiteSigns<'a>,
}

/// The most pairs of a row leg and a column leg: three and the rest, for a traced pair.
const MOST_CORNERS: usize = 3 * (2 * MAX_DIMENSION - 3);

/// Blocks of different families share no column of the unfolding, so each family is squared by itself.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Family {
    /// What the columns use of the budget.
    used: HalfOrders,
    /// The plaquettes between each row leg and each column leg.
    corners: [Edge; MOST_CORNERS],
    outflow: Charge,
    /// With the orders side by side, the link occupation of the shared links counts as a column too.
    collapsed: Option<u8>,
}

impl<'a> SelfContraction<'a> {
    fn new(pair: Pair<'a>, layer: Layer, port: Port, orders: OrdersInGram, metric: &'a Metric) -> Self {
        let tensor = pair.tensor(layer);
        // Added orders interfere, so ket and bra each need a site occupation of their own.
        let site = match orders {
            OrdersInGram::Added => SiteOccupation::InRows,
            OrdersInGram::SideBySide => SiteOccupation::InColumns,
        };
        let unfolding = Unfolding::new(tensor, [vec![port], pair.shared(layer)].concat(), site, metric);
        // The two legs in question end up next to each other.
        let free = match layer {
            Layer::Lower => [&unfolding.columns[..], &[port]].concat(),
            Layer::Upper => [&[port], &unfolding.columns[..]].concat(),
        };
        Self { pair, layer, tensor, port, orders, unfolding, signs: SiteSigns::new(pair, layer, &free) }
    }

    fn half(&self, control: &Control) -> Result<Half<Used>> {
        let families = grouped(self.tensor.blocks.iter().map(|block| {
            let factor = self.signs.of(&block.key) * self.amplitude(&block.key);
            (self.family(&block.key), Scaled { block, factor })
        }));
        let squares = families.into_par_iter().map(|family| self.square(family, control));
        Ok(Half::new(squares.collect::<Result<Vec<_>>>()?.into_iter().flatten()))
    }

    fn collapsed(&self, key: &BlockKey) -> u8 {
        self.pair.collapsed(self.pair.shared_id(self.layer, key))
    }

    fn family(&self, key: &BlockKey) -> Family {
        let Unfolding { rows, columns, .. } = &self.unfolding;
        let mut family = Family {
            used: self.tensor.half_orders(key, columns),
            corners: Default::default(),
            outflow: self.tensor.outflow(key, rows),
            collapsed: None,
        };
        for (corner, (&row, &column)) in family.corners.iter_mut().zip(iproduct!(rows, columns)) {
            *corner = self.tensor.sector(key, row).edges[column];
        }
        if self.orders == OrdersInGram::SideBySide {
            family.used = family.used + HalfOrders::whole(key.site);
            family.collapsed = Some(self.collapsed(key));
        }
        family
    }

    /// The amplitude for each unit of site or link occupation that the merged site will have. The two
    /// sites each take half of what touches the shared links.
    fn amplitude(&self, key: &BlockKey) -> f64 {
        if self.orders == OrdersInGram::Added {
            return 1.0;
        }
        let sector = |&port: &Port| self.tensor.sector(key, port);
        let links: u8 = self.unfolding.columns.iter().chain([&self.port]).map(|port| sector(port).link).sum();
        let shared: usize = self.unfolding.rows[1..].iter().map(|port| sector(port).order()).sum();
        ORDER_AMPLITUDE.sqrt().powi(2 * i32::from(key.site + links) + shared as i32)
    }

    fn square(&self, family: Group<Family, Scaled>, control: &Control) -> Result<Vec<HalfBlock<Used>>> {
        control.check()?;
        let heights =
            family.items.iter().map(|scaled| self.tensor.size(&scaled.block.key, &self.unfolding.rows) as f64);
        control.allow_numbers(copies::HALF_GRAM * heights.fold(0.0, f64::max).powi(2))?;
        let Square { bands, matrix } = self.unfolding.square(&family.items);
        let entries: usize = family.items.iter().map(|scaled| scaled.block.data.len()).sum();
        control.count(entries as f64 * matrix.nrows() as f64, (entries + matrix.len()) as f64);

        let open = |band: &Band| band.key.sectors[self.port];
        let used = |band: &Band| {
            // The lower site answers for the shared links.
            let collapsed = if self.layer == Layer::Lower { self.collapsed(&band.key) } else { 0 };
            family.label.used + HalfOrders::whole(band.key.site + collapsed)
        };
        // Only the lower triangle of the Gram matrix is formed, and strands are sorted by lower sector.
        let is_needed = |bands: &Cell<&Band>| self.layer == Layer::Upper || open(bands.row) >= open(bands.column);
        let cells = iproduct!(&bands, &bands).map(|(row, column)| Cell { row, column });
        let blocks = cells.filter(is_needed).map(|bands| HalfBlock {
            open: bands.map(open),
            links: bands.map(|band| self.pair.shared_id(self.layer, &band.key)),
            tag: bands.map(used),
            data: open_indices_first(&matrix, bands, bands.map(|band| self.tensor.dim(&band.key, self.port))),
        });
        Ok(blocks.collect())
    }
}

/// Rewrites one block [(b k), (b′ k′)] of `square` as [(b b′), (k k′)].
fn open_indices_first(square: &Array2<f64>, bands: Cell<&Band>, open_dims: Cell<usize>) -> Vec<f64> {
    let Cell { row: b, column: b2 } = open_dims;
    let k = bands.row.size / b;
    let k2 = bands.column.size / b2;
    let width = square.ncols();
    let loops = [
        Loop { count: b, to: b2 * k * k2, from: k * width },
        Loop { count: b2, to: k * k2, from: k2 },
        Loop { count: k, to: k2, from: width },
        Loop::contiguous(k2),
    ];
    let mut data = vec![0.0; bands.row.size * bands.column.size];
    strided::copy(&mut data, &linalg::values(square)[bands.row.offset * width + bands.column.offset..], loops, 1.0);
    data
}
