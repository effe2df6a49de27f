//! The labels that split a leg into sectors (sections 2.1 and 3.2 of the paper).
//!
//! A plaquette of order n contributes βⁿ. As the lattice is blocked, its order is booked in three
//! places in turn:
//!
//! ```text
//!    ●───●          ●
//!    │ n │   ──▶    ║ n    ──▶    ◉ n
//!    ●───●          ●
//!    edge          link          site
//! ```
//!
//! It is an *edge occupation* of the four links around it, then a *link occupation* ℓ of the link
//! onto which it has collapsed, and at last a *site occupation* s. The first two label the states of
//! a leg, together with the quark charge, which refines the paper's Grassmann parity.

use std::ops::{Add, Neg};

use super::port::PerPort;

pub const MAX_FLAVOURS: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Charge {
    /// The net number of quarks of each flavour that hop forward.
    pub quarks: [i32; MAX_FLAVOURS],
}

impl Charge {
    pub fn of_first_flavour(count: i32) -> Self {
        let mut charge = Self::default();
        charge.quarks[0] = count;
        charge
    }

    pub fn total(self) -> i32 {
        self.quarks.iter().sum()
    }

    /// The Grassmann parity.
    pub fn is_odd(self) -> bool {
        self.total() & 1 == 1
    }

    /// Σ_f q_f x_f
    pub fn dot(self, per_flavour: &[f64]) -> f64 {
        self.quarks.iter().zip(per_flavour).map(|(&quarks, x)| f64::from(quarks) * x).sum()
    }
}

impl Add for Charge {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { quarks: std::array::from_fn(|f| self.quarks[f] + other.quarks[f]) }
    }
}

impl Neg for Charge {
    type Output = Self;
    fn neg(self) -> Self {
        Self { quarks: self.quarks.map(Neg::neg) }
    }
}

/// What the plaquettes on one side of a link carry. Both parts add when parallel plaquettes merge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// The edge occupation.
    pub order: u8,
    pub nality: u8,
}

/// An order in β, counted in halves.
///
/// A plaquette at a corner of a site is an edge of two of its legs. If each takes half, the order of
/// everything that touches the site is a plain sum over the legs, and it adds when legs fuse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HalfOrders(u16);

impl HalfOrders {
    pub fn whole(order: impl Into<usize>) -> Self {
        Self(2 * order.into() as u16)
    }

    pub fn order(self) -> usize {
        usize::from(self.0 / 2)
    }
}

impl Add for HalfOrders {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl std::iter::Sum for HalfOrders {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sector {
    /// The plaquettes beside the link, by the direction in which they extend.
    pub edges: PerPort<Edge>,
    /// The link occupation ℓ.
    pub link: u8,
    pub charge: Charge,
}

impl Sector {
    fn edge_order(&self) -> u8 {
        self.edges.values().iter().map(|edge| edge.order).sum()
    }

    /// The order of all plaquettes that touch the link.
    pub fn order(&self) -> usize {
        (self.link + self.edge_order()).into()
    }

    /// The leg's share in the order of all plaquettes that touch its site.
    pub fn half_orders(&self) -> HalfOrders {
        HalfOrders::whole(self.link) + HalfOrders(self.edge_order().into())
    }

    /// The sector without its charge and N-alities.
    pub fn occupations(&self) -> Self {
        Self { edges: self.edges.map(|edge| Edge { nality: 0, ..edge }), link: self.link, charge: Charge::default() }
    }
}

/// The position of a sector in its leg.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SectorId(u16);

impl SectorId {
    pub fn new(index: usize) -> Self {
        Self(index as u16)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The sectors of a link with the number of states in each.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Leg {
    sectors: Vec<LegSector>,
}

#[derive(Clone, Debug, PartialEq)]
struct LegSector {
    sector: Sector,
    /// Stored because every block asks for it.
    half_orders: HalfOrders,
    dim: usize,
}

impl Leg {
    /// Appends a sector with `dim` states.
    pub fn push(&mut self, sector: Sector, dim: usize) -> SectorId {
        self.sectors.push(LegSector { sector, half_orders: sector.half_orders(), dim });
        SectorId::new(self.sectors.len() - 1)
    }

    /// Gives a sector one more state, which becomes its last.
    pub fn add_state(&mut self, sector: Sector) -> SectorId {
        let id = self.ids().find(|&id| *self.sector(id) == sector).unwrap_or_else(|| self.push(sector, 0));
        self.sectors[id.index()].dim += 1;
        id
    }

    pub fn ids(&self) -> impl Iterator<Item = SectorId> + Clone + use<> {
        (0..self.sectors.len()).map(SectorId::new)
    }

    pub fn sector(&self, id: SectorId) -> &Sector {
        &self.sectors[id.index()].sector
    }

    pub fn half_orders(&self, id: SectorId) -> HalfOrders {
        self.sectors[id.index()].half_orders
    }

    pub fn dim(&self, id: SectorId) -> usize {
        self.sectors[id.index()].dim
    }

    /// The bond dimension.
    pub fn states(&self) -> usize {
        self.sectors.iter().map(|sector| sector.dim).sum()
    }
}
