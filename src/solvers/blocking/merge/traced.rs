//! The merge of a traced pair, which has no outer legs. This is not in the paper.
//!
//! ```text
//!        ┌─ e ─B─ f ─┐                T[(e b), (c f)] = Σ_k A[b k c] B[e k f]
//!    I ──P     ║k    Q── O
//!        └─ b ─A─ c ─┘                new[I, O] = (P T) Qᵀ
//! ```
//!
//! Here k stands for two links. Summing over it first keeps it out of the two large products, which
//! makes them about D² times cheaper than L Uᵀ.

use itertools::iproduct;
use rayon::prelude::*;

use super::face::FaceSectorId;
use super::face_projector::{FaceSectors, ProjectorBlock};
use super::four_legs::SiteBlock;
use super::plan::Ingredients;
use crate::error::Result;
use crate::linalg;
use crate::progress::Control;
use crate::solvers::blocking::grouping::{Group, grouped};
use crate::solvers::blocking::pair::{Layer, Pair, PerLayer};
use crate::solvers::blocking::signs;
use crate::solvers::blocking::tuning::{copies, products::INNER_CHUNK};
use crate::tensor::strided::{self, Loop};
use crate::tensor::{Block, BlockKey, HalfOrders, PerPort, SectorId, Tensor};

/// The blocks of the new tensor, whose legs are those of `frame`.
pub fn blocks(pair: Pair, frame: &Tensor, ingredients: &Ingredients, control: &Control) -> Result<Vec<Block>> {
    let merge = TracedMerge { pair, frame, ingredients, control };
    let halves = grouped(merge.joins()).into_par_iter().with_max_len(1).map(|joins| merge.half_projected(joins));
    let halves: Vec<HalfProjected> = halves.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();

    let products = halves.iter().flat_map(|half| {
        merge.forward_projectors(half.columns, half.targets).map(move |(key, q)| (key, Product { half, q }))
    });
    let sums = grouped(products);
    control.allow_numbers(copies::MERGE * sums.iter().map(|sum| frame.block_len(&sum.label) as f64).sum::<f64>())?;
    sums.into_par_iter().with_max_len(1).map(|sum| control.check().map(|()| add_up(sum))).collect()
}

/// A choice of sectors for (c f), with the site occupation of the pair.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Columns {
    c: FaceSectorId,
    f: FaceSectorId,
    site: u8,
}

/// A block of A and one of B with the same shared links.
type Join<'a> = PerLayer<&'a SiteBlock>;

/// A block of P T.
struct HalfProjected {
    /// The sectors of I.
    targets: PerPort<SectorId>,
    columns: Columns,
    /// As [I, (c f)].
    data: Vec<f64>,
}

struct Product<'a> {
    half: &'a HalfProjected,
    q: &'a ProjectorBlock,
}

struct TracedMerge<'a> {
    pair: Pair<'a>,
    frame: &'a Tensor,
    ingredients: &'a Ingredients<'a>,
    control: &'a Control,
}

impl<'a> TracedMerge<'a> {
    fn joins(&self) -> impl Iterator<Item = (Columns, Join<'a>)> {
        let PerLayer { lower, upper } = &self.ingredients.sites;
        let shared = lower.slices.iter().filter_map(|(slice, lower)| Some((lower, upper.slices.get(slice)?)));
        let joins = shared.flat_map(|(lower, upper)| iproduct!(lower.values().flatten(), upper.values().flatten()));
        joins.filter_map(|(lower, upper)| {
            let site = lower.site + upper.site + self.pair.collapsed(lower.slice.shared);
            let columns = Columns { c: lower.inner, f: upper.absorbed, site };
            self.frame.budget.admits_site(HalfOrders::whole(site)).then_some((columns, PerLayer { lower, upper }))
        })
    }

    /// The blocks of Q that the site criterion admits after a block of P T, each with the key of the product.
    fn forward_projectors(
        &self,
        Columns { c, f, site }: Columns,
        targets: PerPort<SectorId>,
    ) -> impl Iterator<Item = (BlockKey, &'a ProjectorBlock)> {
        let blocks = self.ingredients.projectors.upper.blocks(FaceSectors { absorbed: f, inner: c }).iter();
        // Each is blank, which is 0, on the other's legs.
        let keyed = blocks.map(move |q| (BlockKey { sectors: targets.zip_with(q.targets, SectorId::max), site }, q));
        keyed.filter(|(key, _)| self.frame.budget.admits_site(self.frame.used(key)))
    }

    /// All blocks of P T with these columns.
    fn half_projected(&self, Group { label: columns, items }: Group<Columns, Join>) -> Result<Vec<HalfProjected>> {
        let rows = |join: &Join| FaceSectors { absorbed: join.lower.absorbed, inner: join.upper.inner };
        let mut halves: Vec<HalfProjected> = Vec::new();
        for Group { label: rows, items: joins } in grouped(items.into_iter().map(|join| (rows(&join), join))) {
            let is_needed = |p: &&ProjectorBlock| self.forward_projectors(columns, p.targets).next().is_some();
            let projectors = Vec::from_iter(self.ingredients.projectors.lower.blocks(rows).iter().filter(is_needed));
            if projectors.is_empty() {
                continue;
            }
            let joined = Joined::new(self.ingredients, &joins);
            let width = joined.c * joined.f;
            let height: usize = projectors.iter().map(|p| p.target_dim).sum();
            self.control.allow_numbers(copies::MERGE * height as f64 * width as f64)?;
            let entries = (joined.b * joined.e * width) as f64;
            self.control.count(2.0 * entries * (joined.k + height) as f64, entries);
            // T would take χ⁴ of memory, so it is formed for a few states of c at a time.
            let step = (INNER_CHUNK / joined.f).max(1);
            for first in (0..joined.c).step_by(step) {
                self.control.check()?;
                let count = step.min(joined.c - first);
                let t = joined.part(first, count);
                for p in &projectors {
                    let position = halves.iter().position(|half| half.targets == p.targets).unwrap_or_else(|| {
                        halves.push(HalfProjected {
                            targets: p.targets,
                            columns,
                            data: vec![0.0; p.target_dim * width],
                        });
                        halves.len() - 1
                    });
                    let out = linalg::view_mut(&mut halves[position].data, p.target_dim, width);
                    linalg::add_product(
                        out.subcols_mut(first * joined.f, count * joined.f),
                        linalg::view(&p.data, p.target_dim, joined.e * joined.b),
                        linalg::view(&t, joined.e * joined.b, count * joined.f),
                        joined.sign,
                    );
                }
            }
        }
        Ok(halves)
    }
}

/// The factors of one block of T, with the shared links of all its joins side by side as k.
struct Joined {
    b: usize,
    c: usize,
    e: usize,
    f: usize,
    k: usize,
    /// Of moving c past e.
    sign: f64,
    /// As [c, b, k] and [f, e, k].
    sites: PerLayer<Vec<f64>>,
}

impl Joined {
    /// All `joins` have the same four faces.
    fn new(ingredients: &Ingredients, joins: &[Join]) -> Self {
        let inner = PerLayer::from_fn(|layer| &ingredients.inner_faces[layer][joins[0][layer].inner]);
        let absorbed = |layer: Layer| joins[0][layer].data.len() / (joins[0][layer].slice.len * inner[layer].dim);
        let (b, c, e, f) = (absorbed(Layer::Lower), inner.lower.dim, inner.upper.dim, absorbed(Layer::Upper));
        let k = joins.iter().map(|join| join.lower.slice.len).sum();
        let side_by_side = |layer: Layer, backward: usize, forward: usize| {
            let mut data = vec![0.0; forward * backward * k];
            let mut offset = 0;
            for block in joins.iter().map(|join| join[layer]) {
                let len = block.slice.len;
                let loops = [
                    Loop { count: forward, to: backward * k, from: 1 },
                    Loop { count: backward, to: k, from: len * forward },
                    Loop { count: len, to: 1, from: forward },
                ];
                strided::copy(&mut data[offset..], &block.data, loops, 1.0);
                offset += len;
            }
            data
        };
        let sites = PerLayer { lower: side_by_side(Layer::Lower, b, c), upper: side_by_side(Layer::Upper, e, f) };
        Self { b, c, e, f, k, sign: signs::crossing(inner.lower.outflow, inner.upper.outflow), sites }
    }

    /// T without its sign, for `count` states of c from `first` on.
    fn part(&self, first: usize, count: usize) -> Vec<f64> {
        let Self { b, e, f, k, .. } = *self;
        let lower = linalg::view(&self.sites.lower[first * b * k..], count * b, k);
        let product = linalg::product(lower, linalg::view(&self.sites.upper, f * e, k).transpose());
        let loops = [
            Loop { count: e, to: b * count * f, from: 1 },
            Loop { count: b, to: count * f, from: f * e },
            Loop { count, to: f, from: b * f * e },
            Loop { count: f, to: 1, from: e },
        ];
        let mut t = vec![0.0; product.len()];
        strided::copy(&mut t, linalg::values(&product), loops, 1.0);
        t
    }
}

fn add_up(Group { label: key, items: products }: Group<BlockKey, Product>) -> Block {
    let mut data = Vec::new();
    for Product { half, q } in products {
        let depth = q.data.len() / q.target_dim;
        let height = half.data.len() / depth;
        data.resize(height * q.target_dim, 0.0);
        linalg::add_product(
            linalg::view_mut(&mut data, height, q.target_dim),
            linalg::view(&half.data, height, depth),
            linalg::view(&q.data, q.target_dim, depth).transpose(),
            1.0,
        );
    }
    Block { key, data }
}
