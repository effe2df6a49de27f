//! The phase diagram of the bulk, from a table of its solver's potential.
//!
//! | Module | Job |
//! |---|---|
//! | `profile`, `atlas`, `phases` | The potential at one place; over the plane; the values of its wells |
//! | `cut`, `shift` | Where a cut crosses the transition; how that moves with β and with the doubts |
//! | `line`, `survey` | The line and its landmarks; the whole plane |

mod atlas;
mod cut;
mod line;
mod phases;
mod profile;
mod shift;
mod survey;

pub use atlas::Atlas;
pub use phases::LocalPhase;
pub use survey::{Survey, has_only_the_axis};
