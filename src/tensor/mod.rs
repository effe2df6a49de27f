//! The block-sparse Grassmann tensor whose entries are power series in β.
//!
//! The paper writes a site's tensor as (eq. 3.1)
//!
//! ```text
//!    T_j = β^n(j) Σ_s β^s T^s_j
//! ```
//!
//! where j holds a state of each leg. The power n(j) follows from the occupations that label those
//! states, so only the numbers T^s_j are stored, and β never takes a value.
//!
//! | File | Holds |
//! |---|---|
//! | `port` | Axes, and the 2d places where legs attach |
//! | `sector` | The labels of a leg's states |
//! | `reduction` | The hook, link and site criteria: which labels can occur together |
//! | `blocks` | The tensor |
//! | `norm` | Its division by a series |
//! | `strided` | Permutations of a block's indices |

mod blocks;
mod norm;
mod port;
mod reduction;
mod sector;
pub mod strided;

pub use blocks::{Block, BlockKey, Tensor};
pub use port::{Axis, MAX_DIMENSION, PerPort, PerSide, Port, Side};
pub use reduction::{Budget, meets_hook};
pub use sector::{Charge, Edge, HalfOrders, Leg, MAX_FLAVOURS, Sector, SectorId};

/// (−1) to the power of a parity.
pub fn sign(is_odd: bool) -> f64 {
    if is_odd { -1.0 } else { 1.0 }
}
