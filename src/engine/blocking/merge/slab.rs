//! One site of a pair as a four-legged tensor: outer leg, back face, shared links, forward face.

use std::collections::BTreeMap;

use ndarray::Array2;
use rayon::prelude::*;

use super::face::{Face, FaceId, merge_order};
use crate::engine::blocking::pair::{Layer, Pair, SharedId};
use crate::engine::blocking::unfolding::grouped;
use crate::linalg;
use crate::tensor::{Block, SectorId, Side};

/// Some consecutive states of the shared links. Slicing them bounds the memory of a merge by D⁴.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slice {
    pub shared: SharedId,
    first: usize,
    pub len: usize,
}

pub struct Piece {
    pub site: u8,
    /// The default sector, with one state, if the pair is traced.
    pub outer: SectorId,
    pub outer_dim: usize,
    /// The sector of the face that this layer's projector sums over.
    pub summed: FaceId,
    /// As [outer, back, shared, forward].
    pub data: Vec<f64>,
}

/// The pieces by slice, and by the sector of the face that is left for the big product.
pub type Slab = BTreeMap<Slice, BTreeMap<FaceId, Vec<Piece>>>;

pub fn slab(pair: Pair, layer: Layer, [back, forward]: &[Face; 2], slice_len: usize) -> Slab {
    let (tensor, outer, shared) = (pair.tensor(layer), Vec::from_iter(pair.outer(layer)), pair.shared(layer));
    let layout = [&outer[..], &pair.face(Side::Backward), &shared, &pair.face(Side::Forward)].concat();
    let sign = pair.signs(layer, &merge_order(pair, layer));
    let groups = grouped(tensor.blocks.iter().filter_map(|block| {
        let key = &block.key;
        let members = [back.member(key)?, forward.member(key)?];
        let outer = outer.first().map_or(SectorId::default(), |&port| key.sectors[port]);
        Some(((key.site, outer, pair.shared_id(layer, key), members.map(|member| member.face)), (block, members)))
    }));

    let pieces = groups.into_par_iter().flat_map_iter(|((site, outer_id, shared_id, faces), blocks)| {
        let (outer_dim, shared_dim) = (tensor.size(&blocks[0].0.key, &outer), tensor.size(&blocks[0].0.key, &shared));
        let projected = |(block, members): (&Block, [&super::face::Member; 2])| {
            let data = tensor.permuted(block, &layout, sign(&block.key));
            project(data, outer_dim, members.map(|member| member.basis.as_ref()))
        };
        let sum = |mut sum: Vec<f64>, next: Vec<f64>| {
            linalg::add_scaled(&mut sum, &next, 1.0);
            sum
        };
        let mut whole = blocks.into_iter().map(projected).reduce(sum).unwrap_or_default();
        let [summed, left] = if layer == Layer::Lower { faces } else { [faces[1], faces[0]] };
        let run = forward[faces[1]].dim;
        let even_len = shared_dim.div_ceil(shared_dim.div_ceil(slice_len));
        (0..shared_dim).step_by(even_len).map(move |first| {
            let len = even_len.min(shared_dim - first);
            let data = if len == shared_dim {
                std::mem::take(&mut whole)
            } else {
                whole.chunks(shared_dim * run).map(|row| &row[first * run..][..len * run]).collect::<Vec<_>>().concat()
            };
            (Slice { shared: shared_id, first, len }, left, Piece { site, outer: outer_id, outer_dim, summed, data })
        })
    });
    let mut slab = Slab::new();
    for (slice, left, piece) in pieces.collect::<Vec<_>>() {
        slab.entry(slice).or_default().entry(left).or_default().push(piece);
    }
    slab
}

/// Applies `middle` to the second index of `data` and `last` to its last.
pub fn project(mut data: Vec<f64>, first_dim: usize, [middle, last]: [Option<&Array2<f64>>; 2]) -> Vec<f64> {
    if let Some(basis) = last {
        let rows = linalg::view(&data, data.len() / basis.ncols(), basis.ncols());
        data = linalg::product(rows, linalg::of(basis).transpose()).into_raw_vec_and_offset().0;
    }
    let Some(basis) = middle else { return data };
    let (kept, dim) = basis.dim();
    let rest = data.len() / (first_dim * dim);
    let mut out = vec![0.0; first_dim * kept * rest];
    for (to, from) in out.chunks_mut(kept * rest).zip(data.chunks(dim * rest)) {
        linalg::set_product(linalg::view_mut(to, kept, rest), linalg::of(basis), linalg::view(from, dim, rest), 1.0);
    }
    out
}
