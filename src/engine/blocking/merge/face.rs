//! A face: all perpendicular legs on one side of a site, read as a single leg.
//!
//! With faces, a merge in any dimension is the merge of two four-legged tensors. In two dimensions
//! a face is one leg. In three and four it is two or three, and only a few of their joint states
//! occur in the tensor, so the face is projected onto those. That turns the D^(4d−1) of a merge
//! into D^(2d+1) χ² for χ kept states. States mix only if their legs have equal occupations and
//! equal total charge, so orders and sectors survive.

use itertools::Itertools;
use ndarray::Array2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::engine::blocking::Context;
use crate::engine::blocking::decisions::{Allotment, Place, Target};
use crate::engine::blocking::messages::Messages;
use crate::engine::blocking::modes::{Demand, Modes};
use crate::engine::blocking::pair::{Layer, Pair};
use crate::engine::blocking::settings::Weights;
use crate::engine::blocking::truncation::{Allowance, choose};
use crate::engine::blocking::unfolding::{Orders, Unfolding, grouped, restrict};
use crate::error::Result;
use crate::tensor::{BlockKey, Charge, PerPort, Port, Sector, SectorId, Side, Tensor, Weight};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceId(u32);

pub struct FaceSector {
    pub dim: usize,
    pub weight: Weight,
    pub is_odd: bool,
}

/// One choice of a sector for each leg of the face.
pub struct Member {
    pub sectors: PerPort<SectorId>,
    pub face: FaceId,
    /// [state of the face, joint state of the legs]; `None` is the identity.
    pub basis: Option<Array2<f64>>,
}

pub struct Face {
    pub ports: Vec<Port>,
    pub members: Vec<Member>,
    pub is_truncated: bool,
    sectors: Vec<FaceSector>,
    positions: FxHashMap<PerPort<SectorId>, usize>,
}

impl Face {
    pub fn new(
        pair: Pair,
        layer: Layer,
        side: Side,
        place: Place,
        allowance: Allowance,
        context: &Context,
    ) -> Result<Self> {
        let (tensor, ports) = (pair.tensor(layer), pair.face(side));
        let mut face = Self {
            ports,
            members: Vec::new(),
            is_truncated: false,
            sectors: Vec::new(),
            positions: FxHashMap::default(),
        };
        if let [port] = face.ports[..] {
            for id in tensor.legs[port].ids() {
                let key = BlockKey { sectors: [(port, id)].into_iter().collect(), site: 0 };
                face.push(tensor, tensor.legs[port].dim(id), [(key, None)]);
            }
            return Ok(face);
        }

        let ports = face.ports.clone();
        let sign = pair.signs(layer, &merge_order(pair, layer));
        let groups =
            grouped(tensor.blocks.iter().map(|block| (label(tensor, &block.key, &ports), (block, sign(&block.key)))));
        let unfolding = Unfolding { tensor, rows: &ports, orders: Orders::InColumns, messages: &Messages::default() };
        let factorise = groups.par_iter().with_max_len(1).map(|(_, blocks)| {
            context.control.check()?;
            let (bands, gram) = unfolding.gram(blocks);
            Ok((
                bands,
                Modes::orthogonal(
                    &gram,
                    Demand { most: allowance.states.saturating_add(8), likely: allowance.states.min(gram.nrows()) },
                )?,
            ))
        });
        let factorised = factorise.collect::<Result<Vec<_>>>()?;

        // For the ranking, a face counts as one link with the order of all its legs.
        let order =
            |label: &[Sector; 3]| Sector { link: label.iter().map(|leg| leg.order() as u8).sum(), ..Sector::default() };
        let values = groups
            .iter()
            .zip(&factorised)
            .map(|((label, _), (_, modes))| (order(label), &modes.values[..]))
            .collect_vec();
        let choice = choose(&values, Weights::Balanced, allowance);
        face.is_truncated = choice.is_lossy;
        let target = Target::Face(layer, side);
        let fresh = || Allotment { candidate: 0, kept: groups.iter().map(|group| group.0).zip(choice.kept).collect() };
        let allotment = context.recall(place, target).unwrap_or_else(fresh);
        for ((label, _), (bands, modes)) in groups.iter().zip(&factorised) {
            let kept = allotment.count(label).min(modes.available());
            if kept > 0 {
                let bases = bands
                    .iter()
                    .map(|band| (band.key, Some(modes.components(side, kept, band.offset..band.offset + band.size))));
                face.push(tensor, kept, bases);
            }
        }
        context.decisions.record(place, target, allotment);
        Ok(face)
    }

    /// Adds one sector, made of the given members.
    fn push(
        &mut self,
        tensor: &Tensor,
        dim: usize,
        members: impl IntoIterator<Item = (BlockKey, Option<Array2<f64>>)>,
    ) {
        let face = FaceId(self.sectors.len() as u32);
        for (i, (key, basis)) in members.into_iter().enumerate() {
            if i == 0 {
                let (weight, is_odd) = (tensor.weight(&key, &self.ports), tensor.outflow(&key, &self.ports).is_odd());
                self.sectors.push(FaceSector { dim, weight, is_odd });
            }
            self.positions.insert(key.sectors, self.members.len());
            self.members.push(Member { sectors: key.sectors, face, basis });
        }
    }

    pub fn member(&self, key: &BlockKey) -> Option<&Member> {
        self.positions.get(&restrict(key, &self.ports)).map(|&position| &self.members[position])
    }

    pub fn largest_sector(&self) -> usize {
        self.sectors.iter().map(|sector| sector.dim).max().unwrap_or(1)
    }
}

impl std::ops::Index<FaceId> for Face {
    type Output = FaceSector;
    fn index(&self, id: FaceId) -> &FaceSector {
        &self.sectors[id.0 as usize]
    }
}

/// The Grassmann order of the legs that a merge does not contract.
pub fn merge_order(pair: Pair, layer: Layer) -> Vec<Port> {
    let (outer, faces) =
        (Vec::from_iter(pair.outer(layer)), [pair.face(Side::Backward), pair.face(Side::Forward)].concat());
    if layer == Layer::Lower { [outer, faces] } else { [faces, outer] }.concat()
}

/// The legs' sectors, with the whole charge moved onto the first.
fn label(tensor: &Tensor, key: &BlockKey, ports: &[Port]) -> [Sector; 3] {
    let mut label = [Sector::default(); 3];
    for (slot, &port) in label.iter_mut().zip(ports) {
        *slot = Sector { charge: Charge::default(), ..*tensor.sector(key, port) };
    }
    label[0].charge = tensor.outflow(key, ports);
    label
}
