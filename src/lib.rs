//! Lattice QCD with staggered quarks in the strong-coupling expansion, by the order-separated
//! Grassmann higher-order tensor renormalisation group (OS-GHOTRG).
//!
//! The interface is [`Params`], [`point`] and [`Observables`]. Scans, fits and sweeps are served by
//! the `osghotrg` program and its JSON output.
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

mod analysis;
mod batch;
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
mod warning;

#[doc(hidden)]
pub use cli::main;
pub use error::{Error, Result};
pub use group::Group;
pub use interface::{Observables, Params, point};
pub use progress::Control;
pub use series::Series;
pub use solvers::{Blocking, Method, Scheme, Truncation, Weights};
pub use theory::Lattice;

const PROGRAM_VERSION: &str = env!("CARGO_PKG_VERSION");
