//! The engine against things that do not share its code, such as `dense`.

mod dense_lattice;
mod fixtures;
mod lattices;
mod merges;
mod truncations;
