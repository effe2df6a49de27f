//! Staggered SU(Nc) lattice QCD: the model, its site tensors, and its analytic limits.
//!
//! The paper takes its initial tensor (section 2.1) from an earlier one. Here it is computed:
//!
//! | File | Stage |
//! |---|---|
//! | `plaquette` | Which irreps each plaquette may carry, and with what coefficients |
//! | `link` | The Haar integral over one link, as a sum over link states |
//! | `basis` | All states of one leg, sorted into sectors |
//! | `grassmann`, `site` | The integral over the quarks of one site |
//! | `table` | The site tensor, with m and μ left open |
//! | `singlets`, `loops` | The same link integrals without the quarks' integral, as hadrons on the sites |
//!
//! The signs within these integrals stand in `grassmann` and `link`. The tensors have no staggered
//! phases and no boundary signs; the engine adds those.

pub mod basis;
mod grassmann;
mod lattice;
pub mod limits;
mod link;
pub mod loops;
mod model;
pub mod onset;
pub mod plaquette;
pub mod singlets;
mod site;
pub mod table;

pub use lattice::Lattice;
pub use model::{Coupling, Flavour, Model, is_one};
