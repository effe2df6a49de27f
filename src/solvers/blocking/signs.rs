//! Every Grassmann, staggered and boundary sign of blocking and closing (appendix A and eq. 3.21 of
//! the paper). The signs inside the integral over one site stand in [`crate::theory`].
//!
//! The paper gives one closed formula (A.1). Here each sign is that of moving legs, by two rules:
//!
//! 1. Exchanging two odd legs costs a sign.
//! 2. Contracting a forward leg with the backward leg that directly follows it costs none.
//!
//! So no formula depends on the dimension. A merge goes through these arrangements, where b and c are
//! the faces of the lower site, e and f those of the upper, and k is the shared link:
//!
//! ```text
//!    (a b c k)(k e f d)      each site rearranged by itself       SiteSigns
//!     a b c e f d            k contracted, by rule 2
//!     a (b e)(c f) d         c moved past e                       crossing
//!     a (e b)(c f) d         fat legs                             fat_leg, fat_legs_of_faces
//! ```

use itertools::iproduct;

use super::pair::{Layer, Pair, Pairing, PerLayer};
use crate::tensor::{Axis, BlockKey, Charge, PerPort, Port, Side, Tensor, sign};

/// Rule 1.
fn exchange(one: Charge, other: Charge) -> f64 {
    sign(one.is_odd() && other.is_odd())
}

/// Of moving the lower site's forward face past the upper site's backward face.
pub fn crossing(lower_forward: Charge, upper_backward: Charge) -> f64 {
    exchange(lower_forward, upper_backward)
}

/// Of making a fat leg from the thin legs (lower upper).
///
/// Rule 2 holds for a fat link if its thin links are nested, (lower upper)(upper lower). So the
/// backward leg exchanges them.
pub fn fat_leg(side: Side, thin: PerLayer<Charge>) -> f64 {
    match side {
        Side::Backward => exchange(thin.lower, thin.upper),
        Side::Forward => 1.0,
    }
}

/// Of going from (all legs of the lower face)(all legs of the upper face) to one fat leg for each port.
pub fn fat_legs_of_faces(ports: &[Port], thin: impl Fn(Port) -> PerLayer<Charge>) -> f64 {
    let passing = iproduct!(ports, ports).filter(|(lower, upper)| upper < lower);
    let interleaving: f64 = passing.map(|(&lower, &upper)| exchange(thin(lower).lower, thin(upper).upper)).product();
    interleaving * ports.iter().map(|&port| fat_leg(port.side, thin(port))).product::<f64>()
}

/// Of closing a link around the torus (eq. 3.21).
///
/// Its backward leg comes first, against rule 2, which costs a sign if it is odd. In time the
/// antiperiodic boundary condition cancels that sign.
pub fn around_the_torus(axis: Axis, charge: Charge) -> f64 {
    sign(charge.is_odd() && axis != Axis::TIME)
}

/// The axes ν whose staggered phase η_ν is −1 on the upper site of a pair.
///
/// With the axes numbered, η_ν(x) = (−1)^(x_1 + … + x_{ν−1}). Any numbering is the same theory in
/// another gauge, so they are numbered as they are first blocked. Then η_ν differs within a pair only
/// if the lower block is odd along both axes, and all pairs of a step are alike. Blocks that are odd along two
/// axes form a staggered lattice again, whose axes may be numbered anew.
fn staggered_axes(pairing: &Pairing) -> Vec<Axis> {
    if !pairing.odd.contains(&pairing.axis) {
        return Vec::new();
    }
    pairing.odd.iter().copied().filter(|&other| other != pairing.axis).collect()
}

/// The signs that one site of a pair takes by itself.
///
/// The lower site is written with its shared legs last and the upper site with them first, so that
/// contracting them costs nothing more. The lower site also takes the sign of a trace, and the upper
/// site the staggered phases.
pub struct SiteSigns<'a> {
    tensor: &'a Tensor,
    /// Where each leg goes in the new arrangement.
    destinations: PerPort<usize>,
    traced: Option<Port>,
    staggered: Vec<Axis>,
}

impl<'a> SiteSigns<'a> {
    /// `free` is the arrangement that the legs which are not shared are to have.
    pub fn new(pair: Pair<'a>, layer: Layer, free: &[Port]) -> Self {
        let tensor = pair.tensor(layer);
        let shared = pair.shared(layer);
        match layer {
            Layer::Lower => Self {
                tensor,
                destinations: free.iter().chain(shared.iter().rev()).copied().zip(0..).collect(),
                traced: pair.around(layer),
                staggered: Vec::new(),
            },
            Layer::Upper => Self {
                tensor,
                destinations: shared.iter().chain(free).copied().zip(0..).collect(),
                traced: None,
                staggered: staggered_axes(pair.pairing),
            },
        }
    }

    pub fn of(&self, key: &BlockKey) -> f64 {
        let charge = |port| self.tensor.sector(key, port).charge;
        let trace = self.traced.map_or(1.0, |port| around_the_torus(port.axis, charge(port)));
        // η_ν enters once for each quark that hops along ν.
        let phases: f64 = self.staggered.iter().map(|axis| sign(charge(axis.forward()).is_odd())).product();
        self.rearrangement(key) * trace * phases
    }

    /// Rule 1, for every two odd legs that change places.
    fn rearrangement(&self, key: &BlockKey) -> f64 {
        let odd_legs = self.tensor.ports.iter().filter(|&&port| self.tensor.sector(key, port).charge.is_odd());
        let mut taken = 0_u32;
        let mut exchanges = 0;
        for &port in odd_legs {
            // This leg passes those before it that go to a later place.
            exchanges += (taken >> self.destinations[port]).count_ones();
            taken |= 1 << self.destinations[port];
        }
        sign(exchanges % 2 == 1)
    }
}
