//! A or B of a merge: one site of a pair as a four-legged tensor, with the signs that it takes by itself.
//! This is not in the paper.
//!
//! ```text
//!                     shared links, in slices
//!                              │
//!          backward face ──── site ──── forward face
//!                              │
//!                          outer leg
//! ```
//!
//! A traced pair has two shared links, and an outer leg with a single state.

use std::collections::BTreeMap;

use itertools::Itertools;
use rayon::prelude::*;

use super::face::{Face, FaceSectorId, Member, absorbed_side, into_faces};
use crate::linalg;
use crate::solvers::blocking::grouping::{Group, grouped};
use crate::solvers::blocking::pair::{Layer, Pair, SharedId};
use crate::solvers::blocking::signs::SiteSigns;
use crate::tensor::{Block, PerSide, Port, SectorId, Side, Tensor};

/// Some consecutive states of the shared links. Slicing them bounds the memory of a merge by D⁴.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slice {
    pub shared: SharedId,
    first: usize,
    pub len: usize,
}

pub struct SiteBlock {
    pub slice: Slice,
    pub inner: FaceSectorId,
    pub absorbed: FaceSectorId,
    pub outer: SectorId,
    pub outer_dim: usize,
    /// The site occupation.
    pub site: u8,
    /// As [outer, backward face, slice, forward face].
    pub data: Vec<f64>,
}

pub struct FourLegs {
    /// The blocks by slice, and then by the sector of the inner face.
    pub slices: BTreeMap<Slice, BTreeMap<FaceSectorId, Vec<SiteBlock>>>,
}

impl FourLegs {
    /// No slice is longer than `slice_len`.
    pub fn new(pair: Pair, layer: Layer, faces: &PerSide<Face>, slice_len: usize) -> Self {
        let site = Site::new(pair, layer, faces);
        let groups = grouped(site.tensor.blocks.iter().filter_map(|block| site.locate(block)));
        let blocks: Vec<_> = groups.into_par_iter().flat_map_iter(|group| site.blocks(group, slice_len)).collect();
        let mut slices: BTreeMap<Slice, BTreeMap<_, Vec<_>>> = BTreeMap::new();
        for block in blocks {
            slices.entry(block.slice).or_default().entry(block.inner).or_default().push(block);
        }
        Self { slices }
    }
}

/// The sectors of the four legs, and the site occupation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct FourLegKey {
    site: u8,
    outer: SectorId,
    shared: SharedId,
    faces: PerSide<FaceSectorId>,
}

/// A block of the site's tensor, with its place in each face.
struct Source<'a> {
    block: &'a Block,
    members: PerSide<&'a Member>,
}

struct Site<'a> {
    pair: Pair<'a>,
    layer: Layer,
    tensor: &'a Tensor,
    faces: &'a PerSide<Face>,
    signs: SiteSigns<'a>,
    outer: Option<Port>,
    shared: Vec<Port>,
    layout: Vec<Port>,
}

impl<'a> Site<'a> {
    fn new(pair: Pair<'a>, layer: Layer, faces: &'a PerSide<Face>) -> Self {
        let outer = pair.outer(layer);
        let shared = pair.shared(layer);
        let layout = [outer.as_slice(), &pair.face(Side::Backward), &shared, &pair.face(Side::Forward)].concat();
        let signs = SiteSigns::new(pair, layer, &pair.free(layer));
        Self { pair, layer, tensor: pair.tensor(layer), faces, signs, outer, shared, layout }
    }

    /// `None` if a face has dropped the block's sectors.
    fn locate(&self, block: &'a Block) -> Option<(FourLegKey, Source<'a>)> {
        let members = PerSide {
            backward: self.faces.backward.member(&block.key)?,
            forward: self.faces.forward.member(&block.key)?,
        };
        let key = FourLegKey {
            site: block.key.site,
            outer: self.outer.map_or(SectorId::default(), |port| block.key.sectors[port]),
            shared: self.pair.shared_id(self.layer, &block.key),
            faces: PerSide::from_fn(|side| members[side].id),
        };
        Some((key, Source { block, members }))
    }

    /// Adds up the sources of one key, and cuts the sum into slices of nearly equal length.
    fn blocks(&self, group: Group<FourLegKey, Source>, slice_len: usize) -> impl Iterator<Item = SiteBlock> + use<> {
        let Group { label: key, items: sources } = group;
        let outer_dim = self.tensor.size(&sources[0].block.key, self.outer.as_slice());
        let shared_dim = self.tensor.size(&sources[0].block.key, &self.shared);
        let forward_dim = self.faces.forward[key.faces.forward].dim;
        let mut whole = self.sum(&sources, outer_dim);

        let absorbed = absorbed_side(self.layer);
        let even_len = shared_dim.div_ceil(shared_dim.div_ceil(slice_len));
        (0..shared_dim).step_by(even_len).map(move |first| {
            let len = even_len.min(shared_dim - first);
            let data = if len == shared_dim {
                std::mem::take(&mut whole)
            } else {
                let rows = whole.chunks(shared_dim * forward_dim);
                rows.map(|row| &row[first * forward_dim..][..len * forward_dim]).collect_vec().concat()
            };
            SiteBlock {
                slice: Slice { shared: key.shared, first, len },
                inner: key.faces[absorbed.opposite()],
                absorbed: key.faces[absorbed],
                outer: key.outer,
                outer_dim,
                site: key.site,
                data,
            }
        })
    }

    fn sum(&self, sources: &[Source], outer_dim: usize) -> Vec<f64> {
        let projected = sources.iter().map(|Source { block, members }| {
            let data = self.tensor.permuted(block, &self.layout, self.signs.of(&block.key));
            into_faces(data, outer_dim, members.backward, members.forward)
        });
        let add = |mut sum: Vec<f64>, next: Vec<f64>| {
            linalg::add_scaled(&mut sum, &next, 1.0);
            sum
        };
        projected.reduce(add).unwrap_or_default()
    }
}
