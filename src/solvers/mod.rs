//! How a model is solved. The rest of the program sees a [`Setup`] and the two kinds of [`Answer`], and never
//! which solver gave one.

mod answer;
mod blocking;
mod clusters;
mod corners;
mod cost;
mod diagnostics;
mod difference;
mod potentials;
mod revision;
mod settings;
mod setup;
mod solver;
mod tables;
#[cfg(test)]
mod toy;

pub use answer::{Answer, Bulk, QuarkSector, Solution};
pub use blocking::measure;
pub use cost::{Cost, duration_text};
pub use diagnostics::{Convergence, Diagnostics, OrderSpectrum, Spectrum};
pub use potentials::{Couplings, FieldGrid, Height, Potentials, Source};
pub use revision::Revision;
pub use settings::{Blocking, Method, Scheme, Truncation, Weights};
pub use setup::{Setup, SolverId};
pub use solver::{Abilities, Caller, Request, Size};
