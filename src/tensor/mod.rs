//! The block-sparse Grassmann tensor whose entries are power series in β.
//!
//! A leg splits into [`Sector`]s. A block belongs to one sector of each leg and one site
//! occupation s, and is stored only if it conserves charge, meets the hook conditions and passes
//! the site criterion. The legs stand in a definite order; exchanging two odd ones costs a sign.

mod port;
mod sector;
pub mod strided;

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

pub use port::{Axis, MAX_DIMENSION, PORTS, PerPort, Port, Side};
pub use sector::{Charge, Edge, Leg, MAX_FLAVOURS, Sector, SectorId, Weight, Wrap};

use crate::linalg;
use crate::series::Series;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockKey {
    pub sectors: PerPort<SectorId>,
    /// The site occupation s: the order in β of the plaquettes inside the site.
    pub site: u8,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub key: BlockKey,
    /// Row-major, with the indices in the tensor's order of legs.
    pub data: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Tensor {
    pub order: Vec<Port>,
    pub legs: PerPort<Arc<Leg>>,
    /// Sorted by key.
    pub blocks: Vec<Block>,
    /// The highest order in β that this tensor holds completely.
    pub budget: usize,
}

/// The sign of bringing the odd ones among `ports` into the order of rising `rank`.
pub fn exchange_sign(ports: &[Port], is_odd: impl Fn(Port) -> bool, rank: impl Fn(Port) -> usize) -> f64 {
    let (mut passed, mut exchanges) = (0_u32, 0);
    for &port in ports.iter().filter(|&&port| is_odd(port)) {
        exchanges += (passed >> rank(port)).count_ones();
        passed |= 1 << rank(port);
    }
    sign(exchanges % 2 == 1)
}

pub fn sign(negative: bool) -> f64 {
    if negative { -1.0 } else { 1.0 }
}

impl Tensor {
    pub fn new(order: Vec<Port>, legs: PerPort<Arc<Leg>>, mut blocks: Vec<Block>, budget: usize) -> Self {
        blocks.sort_unstable_by_key(|block| block.key);
        let tensor = Self { order, legs, blocks, budget };
        debug_assert!(tensor.blocks.iter().all(|block| tensor.admits(block)));
        tensor
    }

    /// Whether a block has the right size, conserves charge, meets the hooks and fits the budget.
    fn admits(&self, block: &Block) -> bool {
        let key = &block.key;
        let hooks = self
            .order
            .iter()
            .array_combinations()
            .all(|[&p, &q]| p.axis == q.axis || self.sector(key, p).edges[q] == self.sector(key, q).edges[p]);
        hooks
            && self.outflow(key, &self.order) == Charge::default()
            && block.data.len() == self.size(key, &self.order)
            && self.weight(key, &self.order) + Weight::of_order(key.site.into()) <= Weight::of_order(self.budget)
    }

    pub fn axes(&self) -> Vec<Axis> {
        self.order.iter().map(|port| port.axis).sorted().dedup().collect()
    }

    pub fn sector(&self, key: &BlockKey, port: Port) -> &Sector {
        self.legs[port].sector(key.sectors[port])
    }

    pub fn dim(&self, key: &BlockKey, port: Port) -> usize {
        self.legs[port].dim(key.sectors[port])
    }

    pub fn size(&self, key: &BlockKey, ports: &[Port]) -> usize {
        ports.iter().map(|&port| self.dim(key, port)).product()
    }

    pub fn weight(&self, key: &BlockKey, ports: &[Port]) -> Weight {
        ports.iter().map(|&port| self.legs[port].weight(key.sectors[port])).sum()
    }

    /// The net charge that leaves the site through `ports`.
    pub fn outflow(&self, key: &BlockKey, ports: &[Port]) -> Charge {
        ports.iter().fold(Charge::default(), |sum, &port| match port.side {
            Side::Forward => sum + self.sector(key, port).charge,
            Side::Backward => sum + -self.sector(key, port).charge,
        })
    }

    /// The order in β of a block's entries, counting every plaquette that the site touches.
    pub fn block_order(&self, key: &BlockKey) -> usize {
        usize::from(key.site) + self.weight(key, &self.order).order()
    }

    pub fn is_odd(&self, key: &BlockKey, port: Port) -> bool {
        self.sector(key, port).charge.is_odd()
    }

    /// The Grassmann sign of rewriting a block with its legs in `order`.
    pub fn reordering_sign(&self, key: &BlockKey, order: &[Port]) -> f64 {
        let rank = |port| order.iter().position(|&other| other == port).unwrap_or_default();
        exchange_sign(&self.order, |port| self.is_odd(key, port), rank)
    }

    /// The strides of a row-major array of this block's shape whose indices stand in `layout`.
    pub fn strides(&self, key: &BlockKey, layout: &[Port]) -> PerPort<usize> {
        let (mut strides, mut stride) = (PerPort::default(), 1);
        for &port in layout.iter().rev() {
            strides[port] = stride;
            stride *= self.dim(key, port);
        }
        strides
    }

    /// A block's numbers times `factor`, with the indices in `layout`. No Grassmann sign is applied.
    pub fn permuted(&self, block: &Block, layout: &[Port], factor: f64) -> Vec<f64> {
        let (from, to) = (self.strides(&block.key, &self.order), self.strides(&block.key, layout));
        let loops = layout.iter().map(|&port| strided::Loop::new(self.dim(&block.key, port), to[port], from[port]));
        let mut out = vec![0.0; block.data.len()];
        strided::copy(&mut out, &block.data, loops, factor);
        out
    }

    pub fn len(&self) -> usize {
        self.blocks.iter().map(|block| block.data.len()).sum()
    }

    /// The component of each site occupation along order 0, as a series.
    ///
    /// Dividing by it keeps the parts that grow like Vⁿ out of the tensor.
    pub fn norm(&self) -> Series {
        let mut overlap = Series::zero(self.budget);
        for family in self.blocks.chunk_by(|x, y| x.key.sectors == y.key.sectors) {
            if self.block_order(&family[0].key) == 0 {
                for block in family {
                    overlap[usize::from(block.key.site)] += linalg::dot(&block.data, &family[0].data);
                }
            }
        }
        overlap * overlap[0].sqrt().recip()
    }

    pub fn divided_by(mut self, norm: Series) -> Self {
        let mut families: Vec<(usize, Vec<Block>)> = Vec::new();
        for block in std::mem::take(&mut self.blocks) {
            match families.last_mut() {
                Some((_, family)) if family[0].key.sectors == block.key.sectors => family.push(block),
                _ => families.push((self.budget - self.block_order(&block.key), vec![block])),
            }
        }
        let divide = |(spare, family)| divide_family(family, spare, norm);
        self.blocks = families.into_par_iter().flat_map_iter(divide).collect();
        self
    }

    /// Adds a tensor with the same legs in the same order.
    pub fn plus(mut self, other: Self) -> Self {
        debug_assert_eq!(self.order, other.order);
        let all = self.blocks.into_iter().merge_by(other.blocks, |x, y| x.key <= y.key);
        let sums = all.coalesce(|mut sum, next| {
            if sum.key != next.key {
                return Err((sum, next));
            }
            linalg::add_scaled(&mut sum.data, &next.data, 1.0);
            Ok(sum)
        });
        self.blocks = sums.collect();
        self
    }
}

/// Long division of blocks that differ only in s, up to `spare` orders above the lowest.
fn divide_family(family: Vec<Block>, spare: usize, norm: Series) -> Vec<Block> {
    let (lowest, size) = (family[0].key, family[0].data.len());
    let mut given = family.into_iter().peekable();
    let mut quotient: Vec<Block> = Vec::with_capacity(spare + 1);
    for site in lowest.site..=lowest.site + spare as u8 {
        let key = BlockKey { site, ..lowest };
        let mut block = given.next_if(|block| block.key == key).unwrap_or_else(|| Block { key, data: vec![0.0; size] });
        for (earlier, &term) in quotient.iter().rev().zip(&norm[1..]) {
            linalg::add_scaled(&mut block.data, &earlier.data, -term);
        }
        let scale = norm[0].recip();
        block.data.iter_mut().for_each(|x| *x *= scale);
        quotient.push(block);
    }
    quotient
}
