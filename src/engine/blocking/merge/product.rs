//! One batch of a merge: forms X and Y a few stripes at a time and accumulates X Yᵀ.

use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::plan::{BandId, Batch, Factors, Plan, Stripe};
use crate::engine::blocking::pair::Layer;
use crate::error::Result;
use crate::linalg;
use crate::progress::Control;
use crate::tensor::{BlockKey, PerPort, SectorId, Weight};

/// How much of the inner index is formed at once.
pub const DEPTH: usize = 512;
/// The most rows in one thread's product. It is fixed, so rounding is the same for any pool.
const PANEL: usize = 320;

pub type Output = FxHashMap<BlockKey, Vec<f64>>;

/// The bands of X or Y in this batch, lightest first.
struct Operand {
    layer: Layer,
    bands: Vec<(BandId, Range<usize>)>,
    positions: FxHashMap<BandId, usize>,
    data: Vec<f64>,
}

/// The rows of one weight, with all columns that the site criterion leaves them.
struct Tier {
    rows: Range<usize>,
    width: usize,
    data: Vec<f64>,
}

/// Adds the batch to `output`, and returns the number of flops spent on blocks that exist.
pub fn multiply(plan: &Plan, batch: &Batch, limit: Weight, output: &mut Output, control: &Control) -> Result<f64> {
    let [mut x, mut y] = Layer::BOTH.map(|layer| Operand::new(plan, batch, layer));
    let weight = |id: BandId| plan.band(id).weight;
    let fits =
        |row: BandId, column: BandId| weight(row) + weight(column) + Weight::of_order(batch.collapsed.into()) <= limit;
    let levels = x.bands.chunk_by(|first, second| weight(first.0) == weight(second.0)).map(<[_]>::to_vec).collect_vec();
    let tier = |level: &Vec<(BandId, Range<usize>)>| {
        let rows = level[0].1.start..level[level.len() - 1].1.end;
        let width = y.bands.iter().filter(|column| fits(level[0].0, column.0)).map(|column| column.1.len()).sum();
        Tier { data: vec![0.0; rows.len() * width], rows, width }
    };
    let mut tiers = levels.iter().map(tier).collect_vec();

    let mut rest = &batch.stripes[..];
    while !rest.is_empty() {
        control.check()?;
        let mut depth = 0;
        let room = |stripe: &&Stripe| {
            (depth == 0 || depth + stripe.depth() <= DEPTH).then(|| depth += stripe.depth()).is_some()
        };
        let (stripes, later) = rest.split_at(rest.iter().take_while(room).count());
        rest = later;
        rayon::join(|| x.form(stripes, depth), || y.form(stripes, depth));
        tiers.par_iter_mut().for_each(|Tier { rows, width, data }| {
            let panel = rows.len().div_ceil(rows.len().div_ceil(PANEL));
            data.par_chunks_mut(panel * *width).enumerate().for_each(|(i, out)| {
                let height = out.len() / *width;
                let left = linalg::view(&x.data[(rows.start + i * panel) * depth..], height, depth);
                linalg::add_product(
                    linalg::view_mut(out, height, *width),
                    left,
                    linalg::view(&y.data, *width, depth).transpose(),
                    1.0,
                );
            });
        });
    }

    for (level, tier) in levels.iter().zip(tiers) {
        for ((row, rows), (column, columns)) in
            level.iter().cartesian_product(&y.bands).filter(|(row, column)| fits(row.0, column.0))
        {
            let (first, second) = (plan.band(*row).key, plan.band(*column).key);
            let sectors = PerPort(std::array::from_fn(|i| SectorId(first.sectors.0[i].0 + second.sectors.0[i].0)));
            let key = BlockKey { sectors, site: first.site + second.site + batch.collapsed };
            let block = output.entry(key).or_insert_with(|| vec![0.0; rows.len() * columns.len()]);
            let sources = tier.data[(rows.start - tier.rows.start) * tier.width + columns.start..].chunks(tier.width);
            block.chunks_mut(columns.len()).zip(sources).for_each(|(to, from)| linalg::add_scaled(to, from, 1.0));
        }
    }
    let flops = batch.stripes.iter().map(|stripe| {
        let pairs = stripe.factors[0]
            .iter()
            .cartesian_product(&stripe.factors[1])
            .filter(|(row, column)| fits(row.band, column.band));
        2 * stripe.depth()
            * pairs.map(|(row, column)| plan.band(row.band).size * plan.band(column.band).size).sum::<usize>()
    });
    Ok(flops.sum::<usize>() as f64)
}

impl Operand {
    fn new(plan: &Plan, batch: &Batch, layer: Layer) -> Self {
        let ids = batch.stripes.iter().flat_map(|stripe| &stripe.factors[layer as usize]).map(|factors| factors.band);
        let ids = ids.map(|id| (plan.band(id).weight, id)).sorted_unstable().dedup();
        let mut height = 0;
        let bands = ids.map(|(_, id)| {
            height += plan.band(id).size;
            (id, height - plan.band(id).size..height)
        });
        let bands = bands.collect_vec();
        Self {
            layer,
            positions: bands.iter().enumerate().map(|(i, band)| (band.0, i)).collect(),
            bands,
            data: Vec::new(),
        }
    }

    /// Fills `data` with the matrix [band, stripe].
    fn form(&mut self, stripes: &[Stripe], depth: usize) {
        let mut jobs = vec![Vec::new(); self.bands.len()];
        let mut offset = 0;
        for stripe in stripes {
            for factors in &stripe.factors[self.layer as usize] {
                jobs[self.positions[&factors.band]].push((offset, stripe, factors));
            }
            offset += stripe.depth();
        }
        self.data.resize(self.bands.last().map_or(0, |band| band.1.end) * depth, 0.0);
        let mut rest = &mut self.data[..];
        let rows = self.bands.iter().filter_map(|band| rest.split_off_mut(..band.1.len() * depth)).collect_vec();
        rows.into_par_iter().zip(jobs).for_each_init(Vec::new, |scratch, (rows, jobs)| {
            if jobs.len() < stripes.len() {
                rows.fill(0.0);
            }
            for (offset, stripe, factors) in jobs {
                form_block(self.layer, stripe, factors, &mut rows[offset..], depth, scratch);
            }
        });
    }
}

/// X[(a I), (e k c)] = Σ_b P[I e b] A[a b k c], or Y[(O d), (e k c)] = Σ_f B[d e k f] Q[O c f].
fn form_block(
    layer: Layer,
    stripe: &Stripe,
    factors: &Factors,
    rows: &mut [f64],
    stride: usize,
    scratch: &mut Vec<f64>,
) {
    let ([e, k, c], Factors { piece, projector, .. }) = (stripe.dims, factors);
    let (outer, targets) = (piece.outer_dim, projector.target_dim);
    let summed = projector.data.len() / (targets * if layer == Layer::Lower { e } else { c });
    let (count, rows_each) = if layer == Layer::Lower { (outer, targets) } else { (targets, outer) };
    let size = rows_each * stripe.depth();
    scratch.resize(size.max(scratch.len()), 0.0);
    // A stripe that fills the rows needs no detour through the scratch space.
    let is_direct = stride == stripe.depth();
    for i in 0..count {
        let rows = &mut rows[i * rows_each * stride..];
        let target = if is_direct { &mut *rows } else { &mut scratch[..] };
        if layer == Layer::Lower {
            let tensor = linalg::view(&piece.data[i * summed * k * c..], summed, k * c);
            linalg::set_product(
                linalg::view_mut(target, targets * e, k * c),
                linalg::view(&projector.data, targets * e, summed),
                tensor,
                stripe.sign,
            );
        } else {
            let map = linalg::view(&projector.data[i * c * summed..], c, summed).transpose();
            linalg::set_product(
                linalg::view_mut(target, outer * e * k, c),
                linalg::view(&piece.data, outer * e * k, summed),
                map,
                1.0,
            );
        }
        if !is_direct {
            for (row, values) in rows.chunks_mut(stride).zip(scratch[..size].chunks(stripe.depth())) {
                row[..values.len()].copy_from_slice(values);
            }
        }
    }
}
