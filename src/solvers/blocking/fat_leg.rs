//! A fat leg: two parallel legs of a pair read as one (eq. 3.6 and 3.8 of the paper).
//!
//! ```text
//!             n₊
//!    upper ●──ℓ′──                        n₊
//!          │  n           ──▶     ◉══ ℓ + ℓ′ + n ══
//!    lower ●──ℓ───                        n₋
//!             n₋
//! ```
//!
//! The plaquette between the two collapses onto the fat link. The joint states that break the hook
//! condition for it, or the link criterion, are left out (section 3.3).

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::iproduct;

use super::pair::{Pair, Pairing, PerLayer, Wrap};
use crate::tensor::{Charge, Edge, Leg, Port, Sector, SectorId, meets_hook};

pub struct FatSector {
    pub sector: Sector,
    /// Sorted by lower sector.
    pub strands: Vec<Strand>,
    pub dim: usize,
}

/// The states of a fat sector that come from one sector of each thin leg; the upper runs fastest.
#[derive(Clone, Copy)]
pub struct Strand {
    pub ids: PerLayer<SectorId>,
    pub dims: PerLayer<usize>,
    pub charges: PerLayer<Charge>,
    /// Of its first state in the fat sector.
    pub offset: usize,
}

impl Strand {
    pub fn states(&self) -> Range<usize> {
        self.offset..self.offset + self.dims.lower * self.dims.upper
    }
}

pub fn fat_leg(pair: Pair, port: Port) -> Vec<FatSector> {
    let legs = PerLayer::from_fn(|layer| &pair.tensor(layer).legs[port]);
    let mut sectors = BTreeMap::new();
    for ids in iproduct!(legs.lower.ids(), legs.upper.ids()).map(|(lower, upper)| PerLayer { lower, upper }) {
        let thin = PerLayer::from_fn(|layer| legs[layer].sector(ids[layer]));
        let Some(sector) = fuse(thin, pair.pairing).filter(|sector| pair.budget().admits_link(sector)) else {
            continue;
        };
        let fat = sectors.entry(sector).or_insert(FatSector { sector, strands: Vec::new(), dim: 0 });
        let strand = Strand {
            ids,
            dims: PerLayer::from_fn(|layer| legs[layer].dim(ids[layer])),
            charges: PerLayer::from_fn(|layer| thin[layer].charge),
            offset: fat.dim,
        };
        fat.dim = strand.states().end;
        fat.strands.push(strand);
    }
    sectors.into_values().collect()
}

/// The sector of a fat link, or `None` if its thin links disagree about a plaquette between them.
fn fuse(PerLayer { lower, upper }: PerLayer<&Sector>, pairing: &Pairing) -> Option<Sector> {
    let [below, above] = pairing.axis.ports();
    if !meets_hook(lower.edges[above], upper.edges[below]) {
        return None;
    }
    // Plaquettes perpendicular to the axis lie on top of each other, and become one.
    let stacked =
        |x: Edge, y: Edge| Edge { order: x.order + y.order, nality: (x.nality + y.nality) % pairing.nalities };
    let mut fat = Sector {
        edges: lower.edges.zip_with(upper.edges, stacked),
        link: lower.link + upper.link + lower.edges[above].order,
        charge: lower.charge + upper.charge,
    };
    match pairing.wrap {
        Wrap::Open => {
            fat.edges[below] = lower.edges[below];
            fat.edges[above] = upper.edges[above];
        }
        // The two outer plaquettes are one, and it collapses as well (eq. 3.24).
        Wrap::Traced if meets_hook(lower.edges[below], upper.edges[above]) => {
            fat.link += lower.edges[below].order;
            fat.edges[below] = Edge::default();
            fat.edges[above] = Edge::default();
        }
        Wrap::Traced => return None,
    }
    Some(fat)
}

/// One leg as a fat leg whose upper leg has a single state, so that it can be truncated like one.
pub fn thin_leg(leg: &Leg) -> Vec<FatSector> {
    let alone = |id| {
        let strand = Strand {
            ids: thin_ids(id),
            dims: PerLayer { lower: leg.dim(id), upper: 1 },
            charges: PerLayer { lower: leg.sector(id).charge, upper: Charge::default() },
            offset: 0,
        };
        FatSector { sector: *leg.sector(id), strands: vec![strand], dim: leg.dim(id) }
    };
    leg.ids().map(alone).collect()
}

/// The strand of [`thin_leg`] that stands for a sector.
pub fn thin_ids(id: SectorId) -> PerLayer<SectorId> {
    PerLayer { lower: id, upper: SectorId::default() }
}
