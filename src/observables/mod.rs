//! What is measured: the table of observables, values with their errors, and phases.

mod estimate;
mod phase;
mod quantity;

pub use estimate::{Estimate, Measured};
pub use phase::{Phase, Values};
pub use quantity::{Cumulant, Evaluation, Observable, Origin, Quantity};
