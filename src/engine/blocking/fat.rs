//! A fat leg: two parallel legs read as one, less what the hook and link criteria rule out.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::pair::Pair;
use crate::tensor::{Leg, Port, Sector, SectorId, Side, sign};

/// The states of a fat sector that come from one sector of each thin leg; the upper runs fastest.
#[derive(Clone, Copy)]
pub struct Strand {
    pub lower: SectorId,
    pub upper: SectorId,
    pub dims: [usize; 2],
    pub offset: usize,
    both_odd: bool,
}

impl Strand {
    pub fn size(&self) -> usize {
        self.dims[0] * self.dims[1]
    }

    /// Two links contract as one if they stand in opposite orders at their two ends, so the
    /// backward end exchanges them.
    pub fn sign(&self, side: Side) -> f64 {
        sign(self.both_odd && side == Side::Backward)
    }
}

pub struct FatSector {
    pub sector: Sector,
    /// Sorted by lower sector.
    pub strands: Vec<Strand>,
    pub dim: usize,
}

pub fn fat_leg(pair: Pair, port: Port) -> Vec<FatSector> {
    let (lower, upper, pairing) = (&pair.lower.legs[port], &pair.upper.legs[port], pair.pairing);
    let mut sectors = BTreeMap::new();
    for (low, up) in lower.ids().cartesian_product(upper.ids()) {
        let fused = lower.sector(low).fuse(upper.sector(up), pairing.axis, pairing.wrap, pairing.colors);
        let Some(sector) = fused.filter(|sector| sector.order() <= pair.budget()) else { continue };
        let fat = sectors.entry(sector).or_insert(FatSector { sector, strands: Vec::new(), dim: 0 });
        let both_odd = lower.sector(low).charge.is_odd() && upper.sector(up).charge.is_odd();
        let strand = Strand { lower: low, upper: up, dims: [lower.dim(low), upper.dim(up)], offset: fat.dim, both_odd };
        fat.dim += strand.size();
        fat.strands.push(strand);
    }
    sectors.into_values().collect()
}

/// A thin leg in the same form, so that it can be truncated like a fat one.
pub fn thin_leg(leg: &Leg) -> Vec<FatSector> {
    let alone = |id| {
        let strand =
            Strand { lower: id, upper: SectorId::default(), dims: [leg.dim(id), 1], offset: 0, both_odd: false };
        FatSector { sector: *leg.sector(id), strands: vec![strand], dim: leg.dim(id) }
    };
    leg.ids().map(alone).collect()
}
