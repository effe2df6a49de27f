//! A face: all perpendicular legs on one side of a site, read as a single leg. This is not in the paper.
//!
//! ```text
//!    x ──╲
//!    y ───▶── χ states
//!    z ──╱
//! ```
//!
//! With faces, a merge in any dimension is the merge of two four-legged tensors. In two dimensions a
//! face is one leg. In three and four it is two or three, and only a few of their joint states occur in
//! the tensor, so the face is projected onto those. That turns the D^(4d−1) of a merge into D^(2d+1) χ².
//! States mix only if their legs have equal occupations and equal total charge, so orders and sectors
//! survive.

use itertools::Itertools;
use ndarray::Array2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::linalg;
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::decisions::{Allotment, Candidate, Place, SectorName, Subject};
use crate::solvers::blocking::grouping::grouped;
use crate::solvers::blocking::pair::{Layer, Pair};
use crate::solvers::blocking::policy::Ranking;
use crate::solvers::blocking::signs::SiteSigns;
use crate::solvers::blocking::truncation::{
    Allowance, Band, Demand, Metric, Modes, Scaled, SectorValues, SiteOccupation, Unfolding, choose,
};
use crate::solvers::blocking::tuning::ranking::MULTIPLET_RESERVE;
use crate::tensor::{BlockKey, Charge, HalfOrders, PerPort, Port, Sector, SectorId, Side, Tensor};

/// The side of the face that is summed over when a site absorbs its projector: b or f.
pub fn absorbed_side(layer: Layer) -> Side {
    match layer {
        Layer::Lower => Side::Backward,
        Layer::Upper => Side::Forward,
    }
}

/// The position of a sector in its face.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceSectorId(u32);

pub struct FaceSector {
    pub dim: usize,
    pub half_orders: HalfOrders,
    /// What leaves the site through the face.
    pub outflow: Charge,
}

/// One choice of a sector for each leg of the face.
pub struct Member {
    pub sectors: PerPort<SectorId>,
    /// The sector of the face that it belongs to.
    pub id: FaceSectorId,
    /// As [state of the face, joint state of the legs]; `None` is the identity.
    pub basis: Option<Array2<f64>>,
}

#[derive(Default)]
pub struct Face {
    pub ports: Vec<Port>,
    pub members: Vec<Member>,
    pub is_lossy: bool,
    sectors: Vec<FaceSector>,
    /// Of the members.
    positions: FxHashMap<PerPort<SectorId>, usize>,
}

/// The joint states that may mix, factorised.
struct Mixture {
    name: SectorName,
    /// One for each member.
    bands: Vec<Band>,
    modes: Modes,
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
        let tensor = pair.tensor(layer);
        let ports = pair.face(side);
        if let [port] = ports[..] {
            return Ok(Self::of_one_leg(tensor, port));
        }

        let mixtures = mixtures(pair, layer, &ports, allowance, context)?;
        let choice = choose(&mixtures.iter().map(Mixture::values).collect_vec(), Ranking::ByShare, allowance);
        let subject = Subject::Face { place, layer, side };
        let allotment = context.recall(subject).unwrap_or_else(|| Allotment {
            candidate: Candidate::Usual,
            kept: mixtures.iter().map(|mixture| mixture.name).zip(choice.kept).collect(),
        });

        let mut face = Self { ports, is_lossy: choice.loss.is_lossy, ..Self::default() };
        for Mixture { name, bands, modes } in &mixtures {
            let kept = allotment.count(name).min(modes.available());
            if kept == 0 {
                continue;
            }
            let id = face.add_sector(tensor, &bands[0].key, kept);
            for band in bands {
                let basis = modes.components(side, kept, band.offset..band.offset + band.size);
                face.add_member(Member { sectors: band.key.sectors, id, basis: Some(basis) });
            }
        }
        context.decisions.record(subject, allotment);
        Ok(face)
    }

    fn of_one_leg(tensor: &Tensor, port: Port) -> Self {
        let mut face = Self { ports: vec![port], ..Self::default() };
        for sector in tensor.legs[port].ids() {
            let sectors = PerPort::from_iter([(port, sector)]);
            let id = face.add_sector(tensor, &BlockKey { sectors, site: 0 }, tensor.legs[port].dim(sector));
            face.add_member(Member { sectors, id, basis: None });
        }
        face
    }

    /// `key` is that of any of its members.
    fn add_sector(&mut self, tensor: &Tensor, key: &BlockKey, dim: usize) -> FaceSectorId {
        let half_orders = tensor.half_orders(key, &self.ports);
        self.sectors.push(FaceSector { dim, half_orders, outflow: tensor.outflow(key, &self.ports) });
        FaceSectorId(self.sectors.len() as u32 - 1)
    }

    fn add_member(&mut self, member: Member) {
        self.positions.insert(member.sectors, self.members.len());
        self.members.push(member);
    }

    /// The member that a block has, unless it was dropped.
    pub fn member(&self, key: &BlockKey) -> Option<&Member> {
        self.positions.get(&key.sectors_of(&self.ports)).map(|&position| &self.members[position])
    }

    pub fn largest_sector(&self) -> usize {
        self.sectors.iter().map(|sector| sector.dim).max().unwrap_or(1)
    }
}

impl std::ops::Index<FaceSectorId> for Face {
    type Output = FaceSector;
    fn index(&self, FaceSectorId(position): FaceSectorId) -> &FaceSector {
        &self.sectors[position as usize]
    }
}

fn mixtures(pair: Pair, layer: Layer, ports: &[Port], allowance: Allowance, context: &Context) -> Result<Vec<Mixture>> {
    let tensor = pair.tensor(layer);
    let signs = SiteSigns::new(pair, layer, &pair.free(layer));
    let groups = grouped(
        tensor
            .blocks
            .iter()
            .map(|block| (name_of(tensor, &block.key, ports), Scaled { block, factor: signs.of(&block.key) })),
    );
    let metric = Metric::default();
    let unfolding = Unfolding::new(tensor, ports.to_vec(), SiteOccupation::InColumns, &metric);
    let mixtures = groups.par_iter().with_max_len(1).map(|group| {
        context.control.check()?;
        let square = unfolding.square(&group.items);
        let demand = Demand {
            most: allowance.states.saturating_add(MULTIPLET_RESERVE),
            likely: allowance.states.min(square.matrix.nrows()),
        };
        Ok(Mixture { name: group.label, modes: Modes::orthogonal(&square.matrix, demand)?, bands: square.bands })
    });
    mixtures.collect()
}

/// The legs' sectors, with the whole charge moved onto the first.
fn name_of(tensor: &Tensor, key: &BlockKey, ports: &[Port]) -> SectorName {
    let mut name = SectorName::default();
    for (slot, &port) in name.legs.iter_mut().zip(ports) {
        *slot = Sector { charge: Charge::default(), ..*tensor.sector(key, port) };
    }
    name.legs[0].charge = tensor.outflow(key, ports);
    name
}

impl Mixture {
    /// For the ranking, a face counts as one link with the order of all its legs.
    fn values(&self) -> SectorValues<'_> {
        let link = self.name.legs.iter().map(|leg| leg.order() as u8).sum();
        SectorValues { sector: Sector { link, ..Sector::default() }, values: &self.modes.values }
    }
}

/// Takes two indices of `data` from the joint states of legs to the states of faces: the one after the
/// first `leading` states, and the last.
pub fn into_faces(mut data: Vec<f64>, leading: usize, second: &Member, last: &Member) -> Vec<f64> {
    if let Some(basis) = &last.basis {
        let rows = linalg::view(&data, data.len() / basis.ncols(), basis.ncols());
        data = linalg::into_values(linalg::product(rows, linalg::of(basis).transpose()));
    }
    let Some(basis) = &second.basis else { return data };
    let (kept, dim) = basis.dim();
    let rest = data.len() / (leading * dim);
    let mut out = vec![0.0; leading * kept * rest];
    for (to, from) in out.chunks_mut(kept * rest).zip(data.chunks(dim * rest)) {
        linalg::set_product(linalg::view_mut(to, kept, rest), linalg::of(basis), linalg::view(from, dim, rest), 1.0);
    }
    out
}
