//! What is measured: the table of observables, and values with their errors.

mod estimate;
mod quantity;

pub use estimate::{Estimate, Measured};
pub use quantity::{Cumulant, Evaluation, Observable, Origin, Quantity};
