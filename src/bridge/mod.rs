//! What a binding for another language needs: a [`Request`] in words, and an [`Answer`] that gives plain data.
//!
//! This is no part of the library's interface.

mod answer;
mod request;
mod watch;

use serde::Serialize;

pub use self::answer::{Answer, Packed};
pub use self::request::{Plan, Request};
pub use self::watch::{Progress, Watch};
pub use crate::cli::run_as;
use crate::observables::Observable;
use crate::report::notation;
use crate::study::Field;
pub use crate::threads::Threads;

/// A field of run files.
#[derive(Serialize)]
pub struct Keyword {
    name: &'static str,
    help: &'static str,
}

pub fn keywords() -> Vec<Keyword> {
    Field::all().map(|field| Keyword { name: field.name(), help: field.info().help }).collect()
}

/// The names of those that are series.
pub fn observables() -> Vec<&'static str> {
    Observable::all().filter(|own| !own.quantities(2).is_empty()).map(|own| own.info().name).collect()
}

/// Such as `0.66185(1)`.
pub fn number_text(value: f64, error: f64) -> String {
    notation::with_error(value, error, 10)
}
