//! The steps of the density on a finite lattice: the search, half filling and the tanh fits.

pub mod fitting;
pub mod half_filling;
pub mod least_squares;
pub mod ratios;
pub mod scout;
pub mod search;
