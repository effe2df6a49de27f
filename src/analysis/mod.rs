//! From the answers of solvers to physics. A row imports only from the rows above it.
//!
//! | Module | Job |
//! |---|---|
//! | `line`, `task`, `tuning`, `reference`, `roots` | What is asked; the constants; independent values; roots as series |
//! | `results` | What a task produces |
//! | `runs`, `curve`, `steps` | A finite lattice: runs, a line in μ made of them, and its steps |
//! | `plane` | The bulk's phase diagram. A result keeps its table of the potential. |
//! | `errors`, `laws` | Comparing bond dimensions; what physics forbids |
//! | `finite`, `bulk` | The jobs, for each kind of answer |
//! | `attempt`, `cost`, `tolerance`, `perform` | A task at one D; what it takes; rising D; the whole task |

mod attempt;
mod bulk;
mod cost;
mod curve;
mod errors;
mod finite;
mod laws;
mod line;
mod perform;
mod plane;
pub mod reference;
mod results;
mod roots;
mod runs;
mod steps;
mod task;
mod tolerance;
mod tuning;

pub use cost::{Forecast, Prediction};
pub use line::{BaryonIsospin, Line};
pub use plane::{Atlas, LocalPhase};
pub use results::cold::ColdPhases;
pub use results::distribution::{Distribution, QuarkNumber};
pub use results::fit::{Coefficients, Fit, Parameter, Shape};
pub use results::omitted::{Sum, Summation};
pub use results::outcome::{Completion, Failure, Outcome, Watcher, most_beta};
pub use results::peak::{Peak, Station};
pub use results::plane::{Found, Frame, LandmarkKind, Map, Order, Place, Plane, Upright};
pub use results::ridge::Ridge;
pub use results::sample::{Sample, SampleId, TransitionId};
pub use results::summed::SummedTable;
pub use results::transition::{Status, Transition};
pub use runs::cache::{Resources, RunCache};
pub use task::{Job, Sectors, Span, Task, coarse_to_fine};
