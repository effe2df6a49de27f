//! How a model is solved. The rest of the program sees a [`Solver`], the [`Solution`] of a finite lattice and
//! the [`Vacuum`] of the infinite one. The two engines are private to this module.

mod blocking;
mod corners;
mod cost;
mod diagnostics;
mod revision;
mod solution;
mod solver;
mod tables;

pub use blocking::measure;
pub use blocking::settings::{Blocking, Method, Scheme, Truncation, Weights};
pub use corners::{Doubted, Question, Vacuum};
pub use cost::{Cost, duration_text};
pub use diagnostics::{OrderSpectrum, Spectrum, Sweeps};
pub use revision::Revision;
pub use solution::{QuarkSector, Solution};
pub use solver::Solver;
