//! The [`Report`] of a study, and its forms for people and programs: tables, JSON, CSV, LaTeX and figures.

pub mod arrays;
pub mod data;
pub mod diagram;
pub mod figure;
pub mod json;
pub mod latex;
pub mod mean_field;
pub mod notation;
pub mod plots;
mod run;
pub mod sketch;
pub mod sums;
pub mod svg;
pub mod table;
mod task;
pub mod ticks;
pub mod tidy;
pub mod typesetting;
mod words;

pub use self::run::{Event, Failure, Report, run};
pub use self::sums::{fit_of, fits};
pub use self::task::{Susceptibility, TaskReport, peaks};
pub use self::words::{age, flavour_line, stage_name, vacuum_lines, warnings};
