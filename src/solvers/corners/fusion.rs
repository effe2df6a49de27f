//! Seams, and their fusion with a link of a site.
//!
//! A *seam* is the leg between two pieces of the environment. It stands for all links that a half line
//! cuts. Its sectors hold the plaquette at its inner end, the order ℓ of all others along it, and the
//! charge that crosses it clockwise. Fusion with one more link makes the plaquette between them part of ℓ:
//!
//! ```text
//!      ═╪═  seam                  ═╪═  ℓ + n
//!       n             ──▶          R
//!      ─┼─  link
//!       R
//! ```

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::iproduct;

use super::compass::Direction;
use crate::tensor::{Axis, Budget, Edge, Leg, PerPort, Port, Sector, SectorId, Side, meets_hook};

/// Where a seam's sector keeps its one plaquette.
const INWARD: Port = Port { axis: Axis::TIME, side: Side::Forward };

pub fn inner_plaquette(sector: &Sector) -> Edge {
    sector.edges[INWARD]
}

/// How a link lies at the end of a seam.
#[derive(Clone, Copy)]
pub struct Joint {
    /// From the link to the plaquette that it shares with the seam.
    pub shared: Direction,
    /// Along the link, in the sense in which the seam counts its charge.
    pub flow: Direction,
}

/// The states (link, seam), row-major within each pair of sectors.
pub struct Fusion {
    pub leg: Arc<Leg>,
    pub seam: Arc<Leg>,
    pub link: Arc<Leg>,
    /// For each sector of `leg`.
    parts: Vec<Vec<Part>>,
    /// By the sector of the seam, and then of the link.
    places: Vec<Vec<Option<Place>>>,
}

/// One pair of sectors within a fused sector.
#[derive(Clone, Copy)]
pub struct Part {
    pub seam: SectorId,
    pub link: SectorId,
    pub start: usize,
}

/// Where such a pair stands in the fused leg.
#[derive(Clone, Copy)]
pub struct Place {
    pub sector: SectorId,
    pub start: usize,
}

impl Joint {
    /// One more link across the seam that runs out in `direction`. This makes the fat leg.
    pub fn across(direction: Direction) -> Self {
        Self { shared: direction, flow: direction.next() }
    }

    /// The link to the edge in `direction`, with the seam that comes before that edge.
    pub fn before(direction: Direction) -> Self {
        Self { shared: direction.previous(), flow: direction }
    }

    /// The same link with the seam that comes after the edge.
    pub fn after(direction: Direction) -> Self {
        Self { shared: direction.next(), flow: direction.opposite() }
    }

    fn fused(self, seam: &Sector, link: &Sector) -> Option<Sector> {
        let shared = link.edges[self.shared.port()];
        let crossing = if self.flow.port().side == Side::Forward { link.charge } else { -link.charge };
        meets_hook(shared, inner_plaquette(seam)).then(|| Sector {
            edges: PerPort::from_iter([(INWARD, link.edges[self.shared.opposite().port()])]),
            link: seam.link + shared.order,
            charge: seam.charge + crossing,
        })
    }
}

impl Fusion {
    /// `links` are the legs of the site. Sectors beyond the `budget`, if there is one, are left out.
    pub fn new(seam: &Arc<Leg>, links: &PerPort<Arc<Leg>>, joint: Joint, budget: Option<Budget>) -> Self {
        let link = &links[joint.flow.port()];
        let mut pairs: BTreeMap<Sector, Vec<(SectorId, SectorId)>> = BTreeMap::new();
        for (outer, inner) in iproduct!(seam.ids(), link.ids()) {
            let fused = joint.fused(seam.sector(outer), link.sector(inner));
            if let Some(fused) = fused.filter(|fused| budget.is_none_or(|budget| budget.admits_link(fused))) {
                pairs.entry(fused).or_default().push((outer, inner));
            }
        }
        let mut leg = Leg::default();
        let mut parts = Vec::new();
        let mut places = vec![vec![None; link.ids().count()]; seam.ids().count()];
        for (fused, pairs) in pairs {
            let sector = SectorId::new(parts.len());
            let mut own = Vec::new();
            let mut start = 0;
            for (outer, inner) in pairs {
                own.push(Part { seam: outer, link: inner, start });
                places[outer.index()][inner.index()] = Some(Place { sector, start });
                start += seam.dim(outer) * link.dim(inner);
            }
            leg.push(fused, start);
            parts.push(own);
        }
        Self { leg: Arc::new(leg), seam: seam.clone(), link: link.clone(), parts, places }
    }

    pub fn parts(&self, sector: SectorId) -> &[Part] {
        &self.parts[sector.index()]
    }

    pub fn place(&self, seam: SectorId, link: SectorId) -> Option<Place> {
        self.places[seam.index()][link.index()]
    }
}
