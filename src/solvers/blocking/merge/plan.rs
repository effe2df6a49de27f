//! Sorts the many small products of a merge into a few large ones. This is not in the paper.
//!
//! ```text
//!                  inner sectors
//!                  1   2   3   4
//!               ┌─────────────────
//!    row     α  │  ■   ■   ·   ■          ■ a block of L (or U) that exists
//!    sectors β  │  ■   ■   ■   ■
//!            γ  │  ·   ·   ■   ·
//! ```
//!
//! Inner sectors that have the same blocks in both operands, here 1, 2 and 4, form a *batch*, which is
//! one dense product. Batches whose rows carry the same conserved labels form a *class*. Classes share
//! no output, so they run in parallel. The plan holds no numbers, only references to them.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::face::{Face, FaceSectorId};
use super::face_projector::{FaceProjector, FaceSectors, ProjectorBlock};
use super::four_legs::{FourLegs, SiteBlock, Slice};
use crate::solvers::blocking::grouping::{Group, grouped};
use crate::solvers::blocking::pair::{Layer, Pair, PerLayer};
use crate::solvers::blocking::signs;
use crate::solvers::blocking::tuning::products::OWN_BATCH_DEPTH;
use crate::tensor::{Axis, BlockKey, Budget, Charge, Edge, HalfOrders, MAX_DIMENSION, Port, Tensor};

pub struct Ingredients<'a> {
    /// A and B.
    pub sites: PerLayer<FourLegs>,
    /// P and Q.
    pub projectors: PerLayer<FaceProjector>,
    /// c and e.
    pub inner_faces: PerLayer<&'a Face>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RowSectorId(u32);

/// The rows (a I) of L, or (O d) of U, that belong to one choice of sectors and site occupation.
pub struct RowSector {
    /// The other operand's legs are blank.
    pub key: BlockKey,
    /// Of the new site's budget.
    pub used: HalfOrders,
    pub size: usize,
}

/// One block of an operand, as the two factors that it will be formed from.
pub struct OperandBlock<'a> {
    pub rows: RowSectorId,
    pub site: &'a SiteBlock,
    pub projector: &'a ProjectorBlock,
}

/// The columns (e k c) of both operands that belong to one slice and one sector of each inner face.
pub struct InnerSector<'a> {
    pub e_dim: usize,
    pub k_dim: usize,
    pub c_dim: usize,
    /// Of moving c past e.
    pub sign: f64,
    /// Sorted by row sector.
    pub blocks: PerLayer<Vec<OperandBlock<'a>>>,
}

impl InnerSector<'_> {
    /// The number of its columns.
    pub fn depth(&self) -> usize {
        self.e_dim * self.k_dim * self.c_dim
    }
}

pub struct Batch<'a> {
    /// The link occupation of the shared links.
    pub collapsed: u8,
    pub sectors: Vec<InnerSector<'a>>,
}

pub struct Class<'a> {
    pub batches: Vec<Batch<'a>>,
}

pub struct Plan<'a> {
    budget: Budget,
    row_sectors: Vec<RowSector>,
    pub classes: Vec<Class<'a>>,
}

impl<'a> Plan<'a> {
    /// `frame` has the new legs.
    pub fn new(pair: Pair, frame: &Tensor, ingredients: &'a Ingredients) -> Self {
        let (lower, upper) = frame.ports.split_at(frame.ports.len() / 2);
        let mut planner = Planner {
            pair,
            frame,
            ingredients,
            row_ports: PerLayer { lower, upper },
            row_ids: FxHashMap::default(),
            plan: Self { budget: frame.budget, row_sectors: Vec::new(), classes: Vec::new() },
        };
        let mut sectors = Vec::new();
        for (&slice, lower) in &ingredients.sites.lower.slices {
            let Some(upper) = ingredients.sites.upper.slices.get(&slice) else { continue };
            for (lower, upper) in iproduct!(lower.values(), upper.values()) {
                sectors.extend(planner.inner_sector(slice, PerLayer { lower, upper }));
            }
        }
        let classes = grouped(sectors.into_iter().map(|planned| (planned.conserved, planned)));
        Self { classes: classes.into_iter().map(|class| Class::new(class.items)).collect(), ..planner.plan }
    }

    pub fn rows(&self, RowSectorId(position): RowSectorId) -> &RowSector {
        &self.row_sectors[position as usize]
    }

    /// The site criterion of the new site, from what the two operands and the shared links use.
    pub fn admits(&self, one: HalfOrders, other: HalfOrders, collapsed: u8) -> bool {
        self.budget.admits_site(one + other + HalfOrders::whole(collapsed))
    }

    /// A lower bound on the size of the new tensor: the lowest order of one inner sector of each class.
    pub fn least_output(&self) -> f64 {
        let lowest_rows = |blocks: &[OperandBlock]| {
            let lowest = blocks.iter().map(|block| self.rows(block.rows)).min_set_by_key(|rows| rows.used);
            lowest.iter().map(|rows| rows.size as f64).sum::<f64>()
        };
        let size = |batch: &Batch| {
            let blocks = &batch.sectors[0].blocks;
            lowest_rows(&blocks.lower) * lowest_rows(&blocks.upper)
        };
        self.classes.iter().map(|class| class.batches.iter().map(size).fold(0.0, f64::max)).sum()
    }

    /// Those of L Uᵀ, on blocks that exist.
    pub fn flops(&self) -> f64 {
        let mut flops = 0;
        for batch in self.classes.iter().flat_map(|class| &class.batches) {
            for sector in &batch.sectors {
                for (lower, upper) in iproduct!(&sector.blocks.lower, &sector.blocks.upper) {
                    let lower = self.rows(lower.rows);
                    let upper = self.rows(upper.rows);
                    if self.admits(lower.used, upper.used, batch.collapsed) {
                        flops += 2 * sector.depth() * lower.size * upper.size;
                    }
                }
            }
        }
        flops as f64
    }
}

/// What all rows of L in one class have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Conserved {
    outflow: Charge,
    /// The plaquettes that L shares with U, by the axis of L's leg and that of U's.
    corners: [[Edge; MAX_DIMENSION]; MAX_DIMENSION],
}

/// What decides how much the site criterion leaves of an inner sector's product. Only inner sectors
/// that agree in this can share a batch.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Outline {
    collapsed: u8,
    /// The least that any row of each operand uses.
    least: PerLayer<HalfOrders>,
}

struct PlannedSector<'a> {
    conserved: Conserved,
    outline: Outline,
    sector: InnerSector<'a>,
}

struct Planner<'a, 'b> {
    pair: Pair<'b>,
    frame: &'b Tensor,
    ingredients: &'a Ingredients<'a>,
    /// (a I) and (O d).
    row_ports: PerLayer<&'b [Port]>,
    row_ids: FxHashMap<RowName, RowSectorId>,
    plan: Plan<'a>,
}

#[derive(PartialEq, Eq, Hash)]
struct RowName {
    layer: Layer,
    key: BlockKey,
}

impl<'a> Planner<'a, '_> {
    /// `sites` holds the blocks of A and of B with this slice and one sector of their inner face. `None`
    /// if the site criterion or the projectors leave nothing of their product.
    fn inner_sector(&mut self, slice: Slice, sites: PerLayer<&'a [SiteBlock]>) -> Option<PlannedSector<'a>> {
        let collapsed = self.pair.collapsed(slice.shared);
        let ids = PerLayer::from_fn(|layer| sites[layer][0].inner);
        let c = &self.ingredients.inner_faces.lower[ids.lower];
        let e = &self.ingredients.inner_faces.upper[ids.upper];
        if !self.plan.admits(c.half_orders, e.half_orders, collapsed) {
            return None;
        }

        let mut blocks = PerLayer::from_fn(|layer| self.operand_blocks(layer, sites[layer], ids[layer.other()]));
        let used = |block: &OperandBlock| self.plan.rows(block.rows).used;
        let least =
            PerLayer { lower: blocks.lower.iter().map(used).min()?, upper: blocks.upper.iter().map(used).min()? };
        if !self.plan.admits(least.lower, least.upper, collapsed) {
            return None;
        }
        let prune = |blocks: &mut Vec<OperandBlock>, least_of_other: HalfOrders| {
            blocks.retain(|block| self.plan.admits(used(block), least_of_other, collapsed));
            blocks.sort_by_key(|block| block.rows);
        };
        prune(&mut blocks.lower, least.upper);
        prune(&mut blocks.upper, least.lower);

        let sign = signs::crossing(c.outflow, e.outflow);
        Some(PlannedSector {
            conserved: self.conserved(&self.plan.rows(blocks.lower[0].rows).key),
            outline: Outline { collapsed, least },
            sector: InnerSector { e_dim: e.dim, k_dim: slice.len, c_dim: c.dim, sign, blocks },
        })
    }

    /// Pairs each block of a site with the blocks of its projector that lead to the other site's `inner`.
    fn operand_blocks(&mut self, layer: Layer, sites: &'a [SiteBlock], inner: FaceSectorId) -> Vec<OperandBlock<'a>> {
        let mut blocks = Vec::new();
        for site in sites {
            for projector in self.ingredients.projectors[layer].blocks(FaceSectors { absorbed: site.absorbed, inner }) {
                let mut key = BlockKey { sectors: projector.targets, site: site.site };
                if let Some(port) = self.pair.outer(layer) {
                    key.sectors[port] = site.outer;
                }
                blocks.push(OperandBlock { rows: self.row_id(layer, key), site, projector });
            }
        }
        blocks
    }

    fn row_id(&mut self, layer: Layer, key: BlockKey) -> RowSectorId {
        *self.row_ids.entry(RowName { layer, key }).or_insert_with(|| {
            let ports = self.row_ports[layer];
            let used = self.frame.half_orders(&key, ports) + HalfOrders::whole(key.site);
            self.plan.row_sectors.push(RowSector { key, used, size: self.frame.size(&key, ports) });
            RowSectorId(self.plan.row_sectors.len() as u32 - 1)
        })
    }

    fn conserved(&self, key: &BlockKey) -> Conserved {
        let mut corners = [[Edge::default(); MAX_DIMENSION]; MAX_DIMENSION];
        for (&port, axis) in iproduct!(self.row_ports.lower, Axis::first(MAX_DIMENSION)) {
            corners[port.axis.index()][axis.index()] = self.frame.sector(key, port).edges[axis.forward()];
        }
        Conserved { outflow: self.frame.outflow(key, self.row_ports.lower), corners }
    }
}

impl<'a> Class<'a> {
    fn new(sectors: Vec<PlannedSector<'a>>) -> Self {
        let alike = grouped(sectors.into_iter().map(|planned| (planned.outline, planned.sector)));
        Self { batches: alike.into_iter().flat_map(batches).collect() }
    }
}

/// One batch for each pattern of blocks. The shallow ones are pooled, with zeros for missing blocks.
fn batches(alike: Group<Outline, InnerSector>) -> Vec<Batch> {
    let collapsed = alike.label.collapsed;
    let pattern = |sector: &InnerSector| {
        sector.blocks.lower.iter().chain(&sector.blocks.upper).map(|block| block.rows).collect_vec()
    };
    let mut batches = Vec::new();
    let mut pooled = Vec::new();
    for Group { items: sectors, .. } in grouped(alike.items.into_iter().map(|sector| (pattern(&sector), sector))) {
        if sectors.iter().map(InnerSector::depth).sum::<usize>() >= OWN_BATCH_DEPTH {
            batches.push(Batch { collapsed, sectors });
        } else {
            pooled.extend(sectors);
        }
    }
    batches.extend((!pooled.is_empty()).then_some(Batch { collapsed, sectors: pooled }));
    batches
}
