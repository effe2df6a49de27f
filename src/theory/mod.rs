//! Staggered SU(Nc) lattice QCD: its parameters, its tensor network, and its analytic limits.

mod grassmann;
mod initial;
mod lattice;
pub mod limits;
mod link;
mod params;
mod site;
mod table;

pub use initial::{Impurity, Networks, Offset};
pub use lattice::Lattice;
pub use params::{Blocking, Method, Params, Scheme, Truncation, Weights};
