//! The engine against things that do not share its code: `dense`, and the exact polynomials.

mod dense_lattice;
mod fixtures;
mod lattices;
mod merges;
mod polynomials;
mod truncations;
