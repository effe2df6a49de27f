//! Two neighbouring sites that are about to become one: x and y = x + μ̂ of the paper's section 3.2.
//!
//! ```text
//!                    outer
//!                      │
//!    backward face ── upper ── forward face
//!                      │ shared                    ▲ the axis μ
//!    backward face ── lower ── forward face
//!                      │
//!                    outer
//! ```
//!
//! A *face* is the legs on one side that are perpendicular to the axis: one leg in two dimensions,
//! and up to three in four. If the axis has extent 2, the two outer legs are one link around the torus.
//! The pair is then *traced* (section 3.5): that link is shared as well, and the axis disappears.

use std::ops::Index;

use crate::tensor::{Axis, BlockKey, Budget, Port, SectorId, Side, Tensor};

/// One of the two sites of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layer {
    Lower,
    Upper,
}

impl Layer {
    pub fn other(self) -> Self {
        match self {
            Self::Lower => Self::Upper,
            Self::Upper => Self::Lower,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PerLayer<T> {
    pub lower: T,
    pub upper: T,
}

impl<T> PerLayer<T> {
    pub fn from_fn(mut value: impl FnMut(Layer) -> T) -> Self {
        Self { lower: value(Layer::Lower), upper: value(Layer::Upper) }
    }
}

impl<T: Send> PerLayer<T> {
    pub fn try_in_parallel<E: Send>(value: impl Fn(Layer) -> Result<T, E> + Sync) -> Result<Self, E> {
        let (lower, upper) = rayon::join(|| value(Layer::Lower), || value(Layer::Upper));
        Ok(Self { lower: lower?, upper: upper? })
    }
}

impl<T> Index<Layer> for PerLayer<T> {
    type Output = T;
    fn index(&self, layer: Layer) -> &T {
        match layer {
            Layer::Lower => &self.lower,
            Layer::Upper => &self.upper,
        }
    }
}

/// Whether two neighbours also meet around the torus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    Open,
    Traced,
}

/// How the sites of a lattice are paired in one step.
#[derive(Clone, Debug)]
pub struct Pairing {
    pub axis: Axis,
    pub wrap: Wrap,
    /// The axes along which the lower block has an odd number of sites.
    pub odd: Vec<Axis>,
    /// See [`crate::group::Group::nalities`].
    pub nalities: u8,
}

/// The sectors of the shared links.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SharedId {
    between: SectorId,
    /// Of the link around the torus; the default unless the pair is traced.
    around: SectorId,
}

#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub lower: &'a Tensor,
    pub upper: &'a Tensor,
    pub pairing: &'a Pairing,
}

impl<'a> Pair<'a> {
    /// Two sites with the same tensor.
    pub fn uniform(tensor: &'a Tensor, pairing: &'a Pairing) -> Self {
        Self { lower: tensor, upper: tensor, pairing }
    }

    pub fn tensor(&self, layer: Layer) -> &'a Tensor {
        match layer {
            Layer::Lower => self.lower,
            Layer::Upper => self.upper,
        }
    }

    /// A site with a larger budget is an impurity, which has no order 0 and so needs less of its partner.
    pub fn budget(&self) -> Budget {
        self.lower.budget.max(self.upper.budget)
    }

    pub fn perpendicular(&self) -> Vec<Axis> {
        self.lower.axes().into_iter().filter(|&axis| axis != self.pairing.axis).collect()
    }

    pub fn face(&self, side: Side) -> Vec<Port> {
        self.perpendicular().into_iter().map(|axis| axis.port(side)).collect()
    }

    /// The leg that points to the other site.
    fn inward(&self, layer: Layer) -> Port {
        match layer {
            Layer::Lower => self.pairing.axis.forward(),
            Layer::Upper => self.pairing.axis.backward(),
        }
    }

    /// The leg on the link around the torus, if the pair is traced.
    pub fn around(&self, layer: Layer) -> Option<Port> {
        (self.pairing.wrap == Wrap::Traced).then(|| self.inward(layer).opposite())
    }

    /// The leg along the axis that survives the merge, if the pair is not traced.
    pub fn outer(&self, layer: Layer) -> Option<Port> {
        (self.pairing.wrap == Wrap::Open).then(|| self.inward(layer).opposite())
    }

    /// The legs that the merge contracts, with the links in the same sequence for both layers.
    pub fn shared(&self, layer: Layer) -> Vec<Port> {
        std::iter::once(self.inward(layer)).chain(self.around(layer)).collect()
    }

    /// The other legs, arranged as a merge needs them: the faces of the two sites next to each other.
    pub fn free(&self, layer: Layer) -> Vec<Port> {
        let faces = Side::BOTH.into_iter().flat_map(|side| self.face(side));
        match layer {
            Layer::Lower => self.outer(layer).into_iter().chain(faces).collect(),
            Layer::Upper => faces.chain(self.outer(layer)).collect(),
        }
    }

    pub fn shared_id(&self, layer: Layer, key: &BlockKey) -> SharedId {
        SharedId {
            between: key.sectors[self.inward(layer)],
            around: self.around(layer).map_or(SectorId::default(), |port| key.sectors[port]),
        }
    }

    /// The link occupation of the shared links, which becomes site occupation (eq. 3.8a).
    pub fn collapsed(&self, shared: SharedId) -> u8 {
        let link = |port: Port, id| self.lower.legs[port].sector(id).link;
        let around = self.around(Layer::Lower).map_or(0, |port| link(port, shared.around));
        link(self.inward(Layer::Lower), shared.between) + around
    }
}
