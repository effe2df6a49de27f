//! From solutions to physics: observables, scans, the transition, fits and error estimates.

mod canonical;
mod curve;
mod doubt;
mod fit;
mod half_filling;
mod laws;
mod least_squares;
mod line;
mod outcome;
mod peak;
mod perform;
mod pool;
mod quantity;
mod ratios;
pub mod reference;
mod run;
mod sample;
mod sampler;
mod scout;
mod search;
mod stock;
mod task;
mod transition;
mod tuning;
mod uncertainty;

pub use canonical::SummedTable;
pub use fit::{Coefficients, Fit, Parameter, Shape};
pub use line::{BaryonIsospin, Line};
pub use outcome::{Completion, Failure, Outcome};
pub use peak::Peak;
pub use quantity::{Observable, Quantity};
pub use sample::{Estimate, Measured, Sample, SampleId, TransitionId};
pub use sampler::Watcher;
pub use stock::{Means, Stock};
pub use task::{Job, Sectors, Span, Task};
pub use transition::{Status, Transition};
