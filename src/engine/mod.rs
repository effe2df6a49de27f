//! How a model is solved. [`Solver`] and [`Solution`] are all that the rest of the program sees; the
//! blocking engine is private to this module.

mod blocking;
mod cost;
mod diagnostics;
mod revision;
mod solution;
mod solver;

pub use blocking::measure;
pub use blocking::settings::{Blocking, Method, Scheme, Truncation, Weights};
pub use cost::{Cost, duration_text};
pub use diagnostics::{OrderSpectrum, Spectrum};
pub use revision::Revision;
pub use solution::{Evaluation, QuarkSector, Solution};
pub use solver::Solver;
