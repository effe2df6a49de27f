//! Sorts the many small products of a merge into a few large ones.
//!
//! A [`Stripe`] is one sector of the inner index (shared slice, c, e), with the bands of X and Y
//! that exist in it. Stripes with the same bands form a [`Batch`], which is one matrix product.
//! Batches whose rows carry the same conserved labels form a class; classes share no output.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::face::{Face, FaceId};
use super::joint::{Joint, JointPart};
use super::slab::{Piece, Slab};
use crate::engine::blocking::pair::{Layer, Pair};
use crate::engine::blocking::unfolding::grouped;
use crate::tensor::{Axis, BlockKey, Charge, Edge, MAX_DIMENSION, Port, Side, Tensor, Weight, sign};

/// A batch at least this deep is worth a product of its own. Shallower ones are pooled, with
/// zeros for the bands that a stripe lacks, because writing out a result costs more than it does.
const OWN_BATCH_DEPTH: usize = 96;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BandId(u32);

/// The rows of X, or of Y, that belong to one choice of sectors and site occupation.
pub struct Band {
    pub key: BlockKey,
    pub weight: Weight,
    pub size: usize,
}

/// The two factors of one block of X or Y.
pub struct Factors<'a> {
    pub band: BandId,
    pub piece: &'a Piece,
    pub projector: &'a JointPart,
}

pub struct Stripe<'a> {
    /// The dimensions of e, the shared slice and c, which is the order of the inner index.
    pub dims: [usize; 3],
    /// Of moving c past e.
    pub sign: f64,
    /// By layer, sorted by band.
    pub factors: [Vec<Factors<'a>>; 2],
}

impl Stripe<'_> {
    pub fn depth(&self) -> usize {
        self.dims.iter().product()
    }
}

pub struct Batch<'a> {
    /// The link occupation of the shared links.
    pub collapsed: u8,
    pub stripes: Vec<Stripe<'a>>,
}

pub struct Plan<'a> {
    bands: Vec<Band>,
    pub classes: Vec<Vec<Batch<'a>>>,
}

impl<'a> Plan<'a> {
    /// `merged` has the new legs and no blocks yet. `inner_faces` are c and e.
    pub fn new(
        pair: Pair,
        merged: &Tensor,
        slabs: &'a [Slab; 2],
        joints: &'a [Joint; 2],
        inner_faces: [&Face; 2],
    ) -> Self {
        let (row_ports, column_ports) = merged.order.split_at(merged.order.len() / 2);
        let (mut bands, mut band_ids) = (Vec::<Band>::new(), FxHashMap::default());
        let mut factors = |bands: &mut Vec<Band>, layer: Layer, pieces: &'a [Piece], other_face: FaceId| {
            let (outer, ports) = (pair.outer(layer), [row_ports, column_ports][layer as usize]);
            let mut found = Vec::new();
            for piece in pieces {
                for projector in joints[layer as usize].parts(piece.summed, other_face) {
                    let mut key = BlockKey { sectors: projector.targets, site: piece.site };
                    outer.into_iter().for_each(|port| key.sectors[port] = piece.outer);
                    let band = *band_ids.entry((layer, key)).or_insert_with(|| {
                        let weight = merged.weight(&key, ports) + Weight::of_order(key.site.into());
                        bands.push(Band { key, weight, size: merged.size(&key, ports) });
                        BandId(bands.len() as u32 - 1)
                    });
                    found.push(Factors { band, piece, projector });
                }
            }
            found
        };

        let mut stripes = Vec::new();
        for (slice, lower) in &slabs[0] {
            let Some(upper) = slabs[1].get(slice) else { continue };
            let collapsed = pair.collapsed(slice.shared);
            let fits = |x: Weight, y: Weight| x + y + Weight::of_order(collapsed.into()) <= pair.limit();
            for ((&c_id, low), (&e_id, up)) in iproduct!(lower, upper) {
                let (c, e) = (&inner_faces[0][c_id], &inner_faces[1][e_id]);
                if !fits(c.weight, e.weight) {
                    continue;
                }
                let mut both =
                    [factors(&mut bands, Layer::Lower, low, e_id), factors(&mut bands, Layer::Upper, up, c_id)];
                let weight = |factors: &Factors| bands[factors.band.0 as usize].weight;
                let [Some(row), Some(column)] = both.each_ref().map(|list| list.iter().map(weight).min()) else {
                    continue;
                };
                if !fits(row, column) {
                    continue;
                }
                for (list, lightest) in both.iter_mut().zip([column, row]) {
                    list.retain(|factors| fits(weight(factors), lightest));
                    list.sort_by_key(|factors| factors.band);
                }
                let class = class_of(merged, &bands[both[0][0].band.0 as usize].key, row_ports);
                let stripe =
                    Stripe { dims: [e.dim, slice.len, c.dim], sign: sign(c.is_odd && e.is_odd), factors: both };
                stripes.push((class, ((collapsed, row, column), stripe)));
            }
        }
        let classes = grouped(stripes).into_iter().map(|(_, stripes)| {
            grouped(stripes).into_iter().flat_map(|((collapsed, ..), stripes)| batches(collapsed, stripes)).collect()
        });
        Self { classes: classes.collect(), bands }
    }

    pub fn band(&self, id: BandId) -> &Band {
        &self.bands[id.0 as usize]
    }

    /// A lower bound on the size of the merged tensor: the lightest bands of one stripe of each class.
    pub fn largest_output(&self) -> f64 {
        let lightest = |factors: &Vec<Factors>| {
            let bands = factors.iter().map(|factors| self.band(factors.band)).min_set_by_key(|band| band.weight);
            bands.iter().map(|band| band.size as f64).sum::<f64>()
        };
        let size = |batch: &Batch| batch.stripes[0].factors.iter().map(lightest).product();
        self.classes.iter().map(|batches| batches.iter().map(size).fold(0.0, f64::max)).sum()
    }
}

/// The charge of a row and the plaquettes that it shares with the columns.
fn class_of(merged: &Tensor, key: &BlockKey, row_ports: &[Port]) -> (Charge, [[Edge; MAX_DIMENSION]; MAX_DIMENSION]) {
    let mut edges = [[Edge::default(); MAX_DIMENSION]; MAX_DIMENSION];
    for (&port, axis) in iproduct!(row_ports, Axis::first(MAX_DIMENSION)) {
        edges[port.axis.index()][axis.index()] = merged.sector(key, port).edges[axis.port(Side::Forward)];
    }
    (merged.outflow(key, row_ports), edges)
}

fn batches(collapsed: u8, stripes: Vec<Stripe>) -> Vec<Batch> {
    let signature = |stripe: &Stripe| stripe.factors.iter().flatten().map(|factors| factors.band).collect::<Vec<_>>();
    let (mut batches, mut pooled) = (Vec::new(), Vec::new());
    for (_, stripes) in grouped(stripes.into_iter().map(|stripe| (signature(&stripe), stripe))) {
        if stripes.iter().map(Stripe::depth).sum::<usize>() >= OWN_BATCH_DEPTH {
            batches.push(Batch { collapsed, stripes });
        } else {
            pooled.extend(stripes);
        }
    }
    batches.extend((!pooled.is_empty()).then_some(Batch { collapsed, stripes: pooled }));
    batches
}
