//! Two neighbouring sites that are about to become one.
//!
//! ```text
//!           back    forward
//!             │       │           one such pair of legs for each perpendicular axis
//!    outer ── lower ──┼── shared ── upper ── outer
//! ```
//!
//! Contracting a forward leg with the backward leg that directly follows it costs no sign. So
//! every stage writes the lower tensor with its shared legs last and the upper one with them
//! first, and all Grassmann signs come from reordering each tensor by itself.

use crate::tensor::{Axis, BlockKey, Port, SectorId, Side, Tensor, Weight, Wrap, sign};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Layer {
    Lower,
    Upper,
}

impl Layer {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];
}

/// How the sites of a lattice are paired in one step.
#[derive(Clone, Debug)]
pub struct Pairing {
    pub axis: Axis,
    pub wrap: Wrap,
    /// The axes whose staggered phase differs between the two sites.
    pub staggered: Vec<Axis>,
    pub colors: u8,
}

/// The sectors of the links between the two sites: one link, or two if the pair is traced.
pub type SharedId = [SectorId; 2];

#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub lower: &'a Tensor,
    pub upper: &'a Tensor,
    pub pairing: &'a Pairing,
}

impl<'a> Pair<'a> {
    pub fn tensor(&self, layer: Layer) -> &'a Tensor {
        match layer {
            Layer::Lower => self.lower,
            Layer::Upper => self.upper,
        }
    }

    pub fn budget(&self) -> usize {
        self.lower.budget.max(self.upper.budget)
    }

    pub fn perpendicular(&self) -> Vec<Axis> {
        self.lower.axes().into_iter().filter(|&axis| axis != self.pairing.axis).collect()
    }

    /// The perpendicular legs on one side.
    pub fn face(&self, side: Side) -> Vec<Port> {
        self.perpendicular().into_iter().map(|axis| axis.port(side)).collect()
    }

    fn inward(&self, layer: Layer) -> Port {
        self.pairing.axis.port(if layer == Layer::Lower { Side::Forward } else { Side::Backward })
    }

    /// The legs that the merge contracts, in the same order of links for both layers.
    pub fn shared(&self, layer: Layer) -> Vec<Port> {
        match self.pairing.wrap {
            Wrap::Open => vec![self.inward(layer)],
            Wrap::Traced => vec![self.inward(layer), self.inward(layer).opposite()],
        }
    }

    /// The leg along the axis that survives the merge.
    pub fn outer(&self, layer: Layer) -> Option<Port> {
        (self.pairing.wrap == Wrap::Open).then(|| self.inward(layer).opposite())
    }

    pub fn shared_id(&self, layer: Layer, key: &BlockKey) -> SharedId {
        let inward = self.inward(layer);
        match self.pairing.wrap {
            Wrap::Open => [key.sectors[inward], SectorId::default()],
            Wrap::Traced => [key.sectors[inward], key.sectors[inward.opposite()]],
        }
    }

    /// The link occupation of the shared links, which the merge turns into site occupation.
    pub fn collapsed(&self, id: SharedId) -> u8 {
        let inward = self.inward(Layer::Lower);
        let link = |port: Port, id| self.lower.legs[port].sector(id).link;
        link(inward, id[0]) + if self.pairing.wrap == Wrap::Traced { link(inward.opposite(), id[1]) } else { 0 }
    }

    pub fn limit(&self) -> Weight {
        Weight::of_order(self.budget())
    }

    /// The sign of each block when a layer is written with its other legs in the order `free`.
    /// It includes the staggered phases and the sign of a periodic trace.
    pub fn signs(&self, layer: Layer, free: &[Port]) -> impl Fn(&BlockKey) -> f64 + Sync + use<'a> {
        let (tensor, pairing, shared) = (self.tensor(layer), self.pairing, self.shared(layer));
        let (order, flipped): (Vec<Port>, Vec<Port>) = match layer {
            Layer::Lower => {
                let periodic = shared.get(1).filter(|_| pairing.axis != Axis::TIME);
                (free.iter().chain(shared.iter().rev()).copied().collect(), periodic.into_iter().copied().collect())
            }
            Layer::Upper => ([&shared, free].concat(), pairing.staggered.iter().map(|axis| axis.forward()).collect()),
        };
        move |key| {
            let flips = flipped.iter().filter(|&&port| tensor.is_odd(key, port)).count();
            tensor.reordering_sign(key, &order) * sign(flips % 2 == 1)
        }
    }
}
