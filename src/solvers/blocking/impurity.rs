//! The X and Y networks (section 4 of the paper), by which translational invariance saves an order.
//!
//! Y has the same *plain* tensor R on every site, and its plaquettes are restricted to the orders up to
//! n_R. In X the plaquette at the origin is occupied, so the four sites S around it form an *impurity*.
//! Blocking makes them one site, which then swallows a plain site in each step (eq. 4.3 to 4.5):
//!
//! ```text
//!    R   R   R
//!                         R   R
//!    S───S   R    ──▶                ──▶    S   R    ──▶    S
//!    │ ▒ │                S─▒─S
//!    S───S   R
//! ```
//!
//! The origin plaquette has at least order 1, so R is needed only to order nmax − 1. An impurity is
//! blocked with the projectors of the plain network, except on its own inner links.
//!
//! The paper does this in two dimensions. In more, every plane has an origin plaquette, and X is the
//! sum over them. `observables::matching` turns X and Y into ln Z.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};

use super::grid::{Grid, Partner};
use super::pair::{Pair, Pairing, Wrap};
use super::policy::Origin;
use crate::series::Series;
use crate::tensor::{Axis, MAX_DIMENSION, Port, Side, Tensor};
use crate::theory::Lattice;
use crate::theory::plaquette::Corner;

/// The tensors lack the staggered phases between blocks; see `signs`.
pub struct Networks {
    pub plain: Tensor,
    /// While an odd factor is under way, the plain tensor that it started from; see `grid`.
    pub unit: Option<Tensor>,
    /// X is the sum over these of the network with that one impurity in it.
    pub impurities: Vec<Impurity>,
    /// The logarithm of what has been divided out of the tensors, for each site of the lattice.
    pub ln_norm: Series,
    /// What the trivial irrep's factor c_0 adds to ln Z / V.
    pub gauge_part: Series,
}

impl Networks {
    /// The plain tensor that the next step puts beside each block.
    pub fn partner(&self, grid: &Grid) -> &Tensor {
        self.unit.as_ref().filter(|_| grid.partner() == Partner::Unit).unwrap_or(&self.plain)
    }
}

/// A plane of the lattice that stands for all those that a rotation relates to it.
#[derive(Clone, Copy)]
pub struct Plane {
    pub axes: [Axis; 2],
    pub multiplicity: usize,
}

pub fn distinct_planes(lattice: &Lattice) -> Vec<Plane> {
    #[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Direction {
        is_time: bool,
        extent: usize,
    }
    let direction = |&axis: &Axis| Direction { is_time: axis == Axis::TIME, extent: lattice.extents()[axis.index()] };
    let shape = |axes: &[Axis; 2]| axes.iter().map(direction).sorted().collect_vec();
    let all = lattice.axes().array_combinations().collect_vec();
    let with_multiplicity = |&axes: &[Axis; 2]| Plane {
        axes,
        multiplicity: all.iter().filter(|other| shape(other) == shape(&axes)).count(),
    };
    all.iter().unique_by(|axes| shape(axes)).map(with_multiplicity).collect()
}

/// The four sites around a plaquette, each with the corner at which it sees the plaquette.
pub fn sites_around([first, second]: [Axis; 2]) -> impl Iterator<Item = (Offset, Corner)> {
    iproduct!(first.ports(), second.ports()).map(|(one, other)| {
        let corner = Corner::between(one, other);
        let looking_back = corner.ports().into_iter().filter(|port| port.side == Side::Backward);
        (looking_back.fold(Offset::ORIGIN, |offset, port| offset.across(port.axis)), corner)
    })
}

/// The position of a site within an impurity: 0 or 1 along each axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Offset([bool; MAX_DIMENSION]);

impl Offset {
    pub const ORIGIN: Self = Self([false; MAX_DIMENSION]);

    pub fn is_along(self, axis: Axis) -> bool {
        self.0[axis.index()]
    }

    /// The other position along `axis`.
    pub fn across(mut self, axis: Axis) -> Self {
        self.0[axis.index()] ^= true;
        self
    }
}

/// A position in [`Networks::impurities`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ImpurityId(pub usize);

/// A link between two sites of an impurity. It occurs once in the lattice and carries states that the
/// plain network lacks, so it gets projectors of its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct InnerLink {
    /// The site whose forward leg is on the link.
    behind: Offset,
    axis: Axis,
}

impl InnerLink {
    /// The link that a leg is on, if that is an inner link at all.
    pub fn at(offset: Offset, port: Port) -> Self {
        Self { behind: Self { behind: offset, axis: port.axis }.site(port.side), axis: port.axis }
    }

    /// The site whose leg on `side` is on the link.
    pub fn site(self, side: Side) -> Offset {
        match side {
            Side::Backward => self.behind.across(self.axis),
            Side::Forward => self.behind,
        }
    }
}

/// The sites around an origin plaquette: four at first, and one once its plane has been blocked.
pub struct Impurity {
    pub sites: BTreeMap<Offset, Tensor>,
}

impl Impurity {
    pub fn spans(&self, axis: Axis) -> bool {
        self.sites.keys().any(|offset| offset.is_along(axis))
    }

    pub fn inner_links(&self, axis: Axis, wrap: Wrap) -> impl Iterator<Item = InnerLink> {
        let leads_to_another =
            move |offset: &&Offset| self.spans(axis) && (!offset.is_along(axis) || wrap == Wrap::Traced);
        self.sites.keys().filter(leads_to_another).map(move |&behind| InnerLink { behind, axis })
    }

    /// The sites that are left after a step along `axis`.
    pub fn offsets_after(&self, axis: Axis) -> impl Iterator<Item = Offset> {
        self.sites.keys().copied().filter(move |offset| !offset.is_along(axis))
    }

    /// The site at `offset` with its partner: another site of the impurity, or else `plain`.
    pub fn pair<'a>(&'a self, offset: Offset, plain: &'a Tensor, plain_side: Side, pairing: &'a Pairing) -> Pair<'a> {
        let own = &self.sites[&offset];
        match self.sites.get(&offset.across(pairing.axis)) {
            Some(upper) => Pair { lower: own, upper, pairing },
            None if plain_side == Side::Forward => Pair { lower: own, upper: plain, pairing },
            None => Pair { lower: plain, upper: own, pairing },
        }
    }

    pub fn divided_by(self, norm: Series) -> Self {
        Self { sites: self.sites.into_iter().map(|(offset, tensor)| (offset, tensor.divided_by(norm))).collect() }
    }
}

/// The side from which an impurity swallows a plain site in a step along `axis`.
pub fn plain_side(origin: Origin, grid: &Grid, axis: Axis) -> Side {
    match origin {
        _ if grid.partner() == Partner::Unit => Side::Forward,
        Origin::NearTheMiddle if grid.times_blocked(axis).is_multiple_of(2) => Side::Backward,
        Origin::NearTheMiddle | Origin::InACorner => Side::Forward,
    }
}

/// X is linear in an impurity, so those that have shrunk to one site go on as their sum.
pub fn add_single_sites(impurities: Vec<Impurity>) -> Vec<Impurity> {
    let (single, wide): (Vec<_>, Vec<_>) = impurities.into_iter().partition(|impurity| impurity.sites.len() == 1);
    let sum = single.into_iter().flat_map(|impurity| impurity.sites.into_values()).reduce(Tensor::plus);
    sum.map(|tensor| Impurity { sites: [(Offset::ORIGIN, tensor)].into() }).into_iter().chain(wide).collect()
}
