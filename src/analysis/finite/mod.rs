//! The jobs of a finite lattice.

pub mod doubt;
pub mod points;
