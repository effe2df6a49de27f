//! The labels that split a leg into sectors, and how they combine when two legs become one.

use std::ops::{Add, Neg};

use super::{Axis, PerPort};

pub const MAX_FLAVOURS: usize = 2;

/// The net number of quarks of each flavour that hop forward.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Charge(pub [i32; MAX_FLAVOURS]);

impl Charge {
    pub fn is_odd(self) -> bool {
        self.0.iter().fold(0, |parity, quarks| parity ^ quarks) & 1 == 1
    }

    /// Σ_f q_f x_f
    pub fn dot(self, per_flavour: &[f64]) -> f64 {
        self.0.iter().zip(per_flavour).map(|(&quarks, x)| f64::from(quarks) * x).sum()
    }
}

impl Add for Charge {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|f| self.0[f] + other.0[f]))
    }
}

impl Neg for Charge {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0.map(Neg::neg))
    }
}

/// What the plaquettes on one side of a link carry. Both parts add when parallel plaquettes merge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub order: u8,
    pub nality: u8,
}

/// An order in β, in halves. A site shares each corner between two of its legs, so in halves the
/// order of a block is a plain sum over its legs, and it adds when legs fuse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Weight(u16);

impl Weight {
    pub fn of_order(order: usize) -> Self {
        Self(2 * order as u16)
    }

    pub fn order(self) -> usize {
        usize::from(self.0 / 2)
    }
}

impl Add for Weight {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl std::iter::Sum for Weight {
    fn sum<I: Iterator<Item = Self>>(weights: I) -> Self {
        weights.fold(Self::default(), Add::add)
    }
}

/// Whether two merged sites also meet around the torus, so that their direction disappears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    Open,
    Traced,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sector {
    /// The plaquettes beside the link, by the direction in which they extend.
    pub edges: PerPort<Edge>,
    /// The link occupation ℓ: the order of the plaquettes that have collapsed onto the link.
    pub link: u8,
    pub charge: Charge,
}

impl Sector {
    fn edge_order(&self) -> u8 {
        self.edges.0.iter().map(|edge| edge.order).sum()
    }

    /// What the link criterion bounds.
    pub fn order(&self) -> usize {
        (self.link + self.edge_order()).into()
    }

    pub fn weight(&self) -> Weight {
        Weight((2 * self.link + self.edge_order()).into())
    }

    /// The occupations alone. States are ranked against the others of their kind.
    pub fn kind(&self) -> Self {
        let edges = PerPort(self.edges.0.map(|edge| Edge { nality: 0, ..edge }));
        Self { edges, link: self.link, charge: Charge::default() }
    }

    /// The sector of the fat link made of `self` and the parallel link `upper` one step along
    /// `axis`, or `None` if they disagree about a plaquette between them.
    pub fn fuse(&self, upper: &Self, axis: Axis, wrap: Wrap, colors: u8) -> Option<Self> {
        let [below, above] = axis.ports();
        let traced = wrap == Wrap::Traced;
        if self.edges[above] != upper.edges[below] || (traced && self.edges[below] != upper.edges[above]) {
            return None;
        }
        let mut edges = PerPort(std::array::from_fn(|i| {
            let (x, y) = (self.edges.0[i], upper.edges.0[i]);
            Edge { order: x.order + y.order, nality: (x.nality + y.nality) % colors }
        }));
        let mut link = self.link + upper.link + self.edges[above].order;
        (edges[below], edges[above]) = match wrap {
            Wrap::Open => (self.edges[below], upper.edges[above]),
            Wrap::Traced => {
                link += self.edges[below].order;
                Default::default()
            }
        };
        Some(Self { edges, link, charge: self.charge + upper.charge })
    }
}

/// The position of a sector in its leg.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SectorId(pub u16);

impl SectorId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The sectors of a link with the number of states in each.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Leg(Vec<(Sector, Weight, usize)>);

impl Leg {
    pub fn ids(&self) -> impl Iterator<Item = SectorId> + Clone + use<> {
        (0..self.0.len() as u16).map(SectorId)
    }

    pub fn sector(&self, id: SectorId) -> &Sector {
        &self.0[id.index()].0
    }

    pub fn weight(&self, id: SectorId) -> Weight {
        self.0[id.index()].1
    }

    pub fn dim(&self, id: SectorId) -> usize {
        self.0[id.index()].2
    }

    /// The bond dimension.
    pub fn states(&self) -> usize {
        self.ids().map(|id| self.dim(id)).sum()
    }
}

impl FromIterator<(Sector, usize)> for Leg {
    fn from_iter<I: IntoIterator<Item = (Sector, usize)>>(sectors: I) -> Self {
        Self(sectors.into_iter().map(|(sector, dim)| (sector, sector.weight(), dim)).collect())
    }
}
