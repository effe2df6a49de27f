//! From contractions to physics: observables, scans, the transition, fits and error estimates.

mod curve;
mod errors;
mod fit;
mod least_squares;
mod line;
mod outcome;
mod perform;
pub mod reference;
mod run;
mod search;
mod task;
mod transition;

pub use fit::{Coefficients, Fit};
pub use line::{Line, baryon_isospin, quark_potentials};
pub use outcome::{Outcome, Quantity, Sample};
pub use run::{Observables, Run};
pub use task::{Job, Span, Task};
pub use transition::{Status, Transition};
