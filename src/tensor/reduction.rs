//! Reduction (section 3.3 of the paper): the three criteria by which states and entries are left
//! out because they contribute nothing, or nothing up to the order that is wanted.
//!
//! ```text
//!    hook (eq. 2.4)       link (eq. 3.9)          site (eq. 3.10)
//!
//!      │                        n                     n │ n
//!      │ n = n′           ●═════ℓ═════●             ─ℓ──s──ℓ─
//!      ●───────                 n                     n │ n
//!
//!    two links agree      ℓ + Σ n ≤ budget       s + Σ ℓ + Σ n ≤ budget
//! ```
//!
//! No stage forms what they remove: the initial tensor, fat legs, Gram matrices, merges and traces
//! all ask here first. The paper's factor ½ for an extent of 1 is not needed, because a direction is
//! traced in the same merge that brings its extent to 1.

use super::sector::{Edge, HalfOrders, Sector};

/// The hook condition: two links that border the same plaquette must agree on what it carries.
pub fn meets_hook(one: Edge, other: Edge) -> bool {
    one == other
}

/// The highest order in β that a tensor holds completely: nmax, or nmax − 1 in the Y network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Budget(usize);

impl Budget {
    pub fn new(order: usize) -> Self {
        Self(order)
    }

    pub fn order(self) -> usize {
        self.0
    }

    /// The link criterion.
    pub fn admits_link(self, sector: &Sector) -> bool {
        sector.order() <= self.order()
    }

    /// The site criterion. `used` is the site occupation plus the shares of the legs.
    ///
    /// No share is negative, so a part of that sum that fails rules out every way to complete it.
    pub fn admits_site(self, used: HalfOrders) -> bool {
        used <= HalfOrders::whole(self.order())
    }

    /// How far the site criterion lets the site occupation rise above that of an admitted block.
    pub fn spare(self, used: HalfOrders) -> usize {
        self.order() - used.order()
    }
}
