//! From the traces of the networks to ln Z / V and its derivatives (sections 4.4 and 5.1 of the paper).
//!
//! | File | Job |
//! |---|---|
//! | `contracted` | The sum over the flux sectors of a run, at its own μ or one nearby |
//! | `network_sums` | Arithmetic on X and Y together |
//! | `matching` | ln Z from X and Y |
//! | `mass_derivative` | The derivative of each sector by m |
//! | `full_lattice` | The sectors that are known exactly |

mod contracted;
mod full_lattice;
mod mass_derivative;
mod matching;
mod network_sums;

pub use contracted::{Contracted, cost_of_derivative, rounding_of_derivative, usual_reach};
