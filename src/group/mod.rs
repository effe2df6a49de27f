//! SU(N): representations, their invariants, and the character expansion of the plaquette weight.

mod characters;
mod representation;

pub use characters::{Characters, IrrepId};
pub use representation::{Component, Representation, subsets};
