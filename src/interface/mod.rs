//! The library's interface, in types that stay as they are when the inside changes.

mod point;
mod study;

pub use point::{Observables, Params, point};
pub use study::{Study, run};
