//! A tensor as a list of dense blocks (eq. 3.1 of the paper).
//!
//! A block belongs to one sector of each leg and to one site occupation s. It exists only if it
//! conserves charge, meets the hook conditions and passes the site criterion.

use std::sync::Arc;

use itertools::Itertools;

use super::port::{Axis, PerPort, Port, Side};
use super::reduction::{Budget, meets_hook};
use super::sector::{Charge, HalfOrders, Leg, Sector, SectorId};
use super::strided::{self, Loop};
use crate::linalg;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockKey {
    pub sectors: PerPort<SectorId>,
    /// The site occupation s: the order in β of the plaquettes inside the site.
    pub site: u8,
}

impl BlockKey {
    /// The sectors of `ports`, with the other legs blank.
    pub fn sectors_of(&self, ports: &[Port]) -> PerPort<SectorId> {
        ports.iter().map(|&port| (port, self.sectors[port])).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Block {
    pub key: BlockKey,
    /// Row-major, with one index for each of [`Tensor::ports`].
    pub data: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Tensor {
    /// The arrangement of the legs' Grassmann variables, and the layout of a block's indices.
    pub ports: Vec<Port>,
    pub legs: PerPort<Arc<Leg>>,
    /// Sorted by key.
    pub blocks: Vec<Block>,
    pub budget: Budget,
}

impl Tensor {
    /// A tensor with these legs in this arrangement, and no blocks yet.
    pub fn frame(legs: impl IntoIterator<Item = (Port, Arc<Leg>)>, budget: Budget) -> Self {
        let mut frame = Self { ports: Vec::new(), legs: PerPort::default(), blocks: Vec::new(), budget };
        for (port, leg) in legs {
            frame.ports.push(port);
            frame.legs[port] = leg;
        }
        frame
    }

    pub fn with_blocks(self, mut blocks: Vec<Block>) -> Self {
        debug_assert!(
            blocks.iter().all(|block| self.admits(&block.key) && block.data.len() == self.block_len(&block.key))
        );
        blocks.sort_unstable_by_key(|block| block.key);
        Self { blocks, ..self }
    }

    /// Whether a block with this key can exist.
    pub fn admits(&self, key: &BlockKey) -> bool {
        let edge = |port: Port, towards: Port| self.sector(key, port).edges[towards];
        let mut corners = self.ports.iter().array_combinations().filter(|[p, q]| p.axis != q.axis);
        self.outflow(key, &self.ports) == Charge::default()
            && corners.all(|[&p, &q]| meets_hook(edge(p, q), edge(q, p)))
            && self.budget.admits_site(self.used(key))
    }

    pub fn axes(&self) -> Vec<Axis> {
        self.ports.iter().map(|port| port.axis).sorted().dedup().collect()
    }

    pub fn sector(&self, key: &BlockKey, port: Port) -> &Sector {
        self.legs[port].sector(key.sectors[port])
    }

    pub fn dim(&self, key: &BlockKey, port: Port) -> usize {
        self.legs[port].dim(key.sectors[port])
    }

    /// The number of joint states of `ports`.
    pub fn size(&self, key: &BlockKey, ports: &[Port]) -> usize {
        ports.iter().map(|&port| self.dim(key, port)).product()
    }

    pub fn block_len(&self, key: &BlockKey) -> usize {
        self.size(key, &self.ports)
    }

    /// The number of values that are stored.
    pub fn len(&self) -> usize {
        self.blocks.iter().map(|block| block.data.len()).sum()
    }

    /// The share of `ports` in the site criterion.
    pub fn half_orders(&self, key: &BlockKey, ports: &[Port]) -> HalfOrders {
        ports.iter().map(|&port| self.legs[port].half_orders(key.sectors[port])).sum()
    }

    /// What a block uses of the budget: the order of every plaquette that touches the site.
    pub fn used(&self, key: &BlockKey) -> HalfOrders {
        self.half_orders(key, &self.ports) + HalfOrders::whole(key.site)
    }

    /// The net charge that leaves the site through `ports`.
    pub fn outflow(&self, key: &BlockKey, ports: &[Port]) -> Charge {
        ports.iter().fold(Charge::default(), |sum, &port| match port.side {
            Side::Forward => sum + self.sector(key, port).charge,
            Side::Backward => sum + -self.sector(key, port).charge,
        })
    }

    /// The strides of a row-major array of this block's shape whose indices stand in `layout`.
    fn strides(&self, key: &BlockKey, layout: &[Port]) -> PerPort<usize> {
        let mut strides = PerPort::default();
        let mut stride = 1;
        for &port in layout.iter().rev() {
            strides[port] = stride;
            stride *= self.dim(key, port);
        }
        strides
    }

    /// A block's numbers times `factor`, with the indices in `layout`. No Grassmann sign is applied.
    pub fn permuted(&self, block: &Block, layout: &[Port], factor: f64) -> Vec<f64> {
        let from = self.strides(&block.key, &self.ports);
        let to = self.strides(&block.key, layout);
        let loops =
            layout.iter().map(|&port| Loop { count: self.dim(&block.key, port), to: to[port], from: from[port] });
        let mut out = vec![0.0; block.data.len()];
        strided::copy(&mut out, &block.data, loops, factor);
        out
    }

    /// Adds a tensor with the same legs in the same arrangement.
    pub fn plus(mut self, other: Self) -> Self {
        debug_assert_eq!(self.ports, other.ports);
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
