//! Lattice QCD with staggered quarks in the strong-coupling expansion, by the order-separated
//! Grassmann higher-order tensor renormalisation group (OS-GHOTRG).
//!
//! [`point`] gives the [`Observables`] at one set of [`Params`]:
//!
//! ```
//! use osghotrg::{Control, Params, point};
//!
//! let mut params = Params::default();
//! params.lattice = "2x2".parse()?;
//! params.mass = vec![0.0];
//! let values = point(&params, &Control::default())?;
//!
//! // At m = 0, μ = 0 and β = 0 the 2×2 lattice has Z = 1160/9.
//! assert!((4.0 * values.f[0] - (1160.0_f64 / 9.0).ln()).abs() < 1e-12);
//! println!("ln Z / V at β = 0.5: {}", values.f.at(0.5));
//! # Ok::<(), osghotrg::Error>(())
//! ```
//!
//! [`run`] does any [`Study`], and gives a [`Report`] with errors and warnings:
//!
//! ```
//! use osghotrg::{Control, Error, Event, Study, WarningKind, run};
//!
//! let study: Study = "(lattice: 8, nmax: 1, bond: 12, errors: true, observables: [sigma, meson_mass],
//!                      sweep: (mass: [0.3, 0.5, 1, 2]))".parse()?;
//!
//! // Any clone of the control can cancel, from any thread. This one stops after two tasks.
//! let control = Control::default();
//! let report = run(&study, &control, |event| match event {
//!     Event::Started { task, tasks } => eprintln!("task {} of {tasks}", task + 1),
//!     Event::Finished { task: 1, .. } => control.cancel(),
//!     _ => {}
//! })?;
//!
//! for result in report.results() {
//!     let sigma = result.values("sigma").expect("it was asked for")[0];
//!     let error = sigma.error.expect("so were errors");
//!     println!("{}: Σ_0 = {} ± {}", result.label(), sigma.series[0], error[0]);
//!     for warning in result.warnings() {
//!         // A finite lattice has no meson mass.
//!         assert_eq!(warning.kind, WarningKind::Unavailable);
//!         eprintln!("warning: {warning}");
//!     }
//! }
//! assert_eq!(report.results().len(), 2);
//! assert!(report.failures().iter().all(|failure| failure.error == Error::Cancelled));
//!
//! // This is what `--format json` prints.
//! println!("{}", serde_json::to_string_pretty(&report)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod batch;
#[doc(hidden)]
pub mod bridge;
mod cli;
mod error;
mod explorer;
mod group;
mod interface;
mod linalg;
#[doc(hidden)]
pub mod measure;
mod memory;
mod observables;
mod progress;
mod report;
mod sampling;
mod series;
mod solvers;
mod store;
mod study;
mod tensor;
#[cfg(test)]
mod testing;
mod theory;
mod threads;
mod warning;

pub use analysis::Status;
#[doc(hidden)]
pub use cli::main;
pub use error::{Error, Result};
pub use group::Group;
pub use interface::{Observables, Params, Study, point, run};
pub use observables::Estimate;
pub use progress::Control;
pub use report::{Event, Failure, Report, TaskReport};
pub use series::Series;
pub use solvers::{Blocking, Method, Scheme, Truncation, Weights};
pub use theory::Lattice;
pub use warning::{Warning, WarningKind};

const PROGRAM_VERSION: &str = env!("CARGO_PKG_VERSION");
