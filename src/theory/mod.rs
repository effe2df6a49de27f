//! Staggered SU(Nc) lattice QCD: the model, its site tensors, and its analytic limits.

mod grassmann;
mod lattice;
pub mod limits;
mod link;
mod model;
mod site;
pub mod table;

pub use lattice::Lattice;
pub use model::{Coupling, Flavour, Model};
