//! From the traces of the networks to ln Z / V and its derivatives (sections 4.4 and 5.1 of the paper).
//!
//! | File | Job |
//! |---|---|
//! | `contracted` | The sum over the flux sectors of a run, at its own μ or one nearby |
//! | `network_sums` | Arithmetic on X and Y together |
//! | `matching` | ln Z from X and Y |
//! | `finite_difference` | The derivative of each sector by m, or by μ where time is traced |
//! | `logarithm` | ln Z / V and its derivatives, from those of Y and X |
//! | `full_lattice` | The sectors that are known exactly |

mod contracted;
mod finite_difference;
mod full_lattice;
mod logarithm;
mod matching;
mod network_sums;

pub use contracted::{Contracted, is_finite_difference};
