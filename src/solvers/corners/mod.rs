//! Order-separated corner transfer matrices: the vacuum of the infinite two-dimensional lattice. This is
//! not in the paper, but it has the paper's site tensors, sectors, and X and Y networks.
//!
//! Start with `environment`, which is one sweep. The stages are:
//!
//! | Module | Job |
//! |---|---|
//! | `compass`, `fusion`, `matrix` | Directions, legs, and the matrices that all pieces are |
//! | `site` | The site tensor, and its contraction into a notch |
//! | `environment`, `truncation` | A sweep, and its projectors |
//! | `counterterm` | What gives the sweeps of the higher orders a limit |
//! | `closing`, `meson` | f_n and the lightest meson, from an environment |
//! | `stage`, `settling` | The sweeps for one order, and when they stop |
//! | `stencil`, `vacuum` | Derivatives by the masses; all orders together, with their doubts |

mod closing;
mod compass;
mod cost;
mod counterterm;
mod environment;
mod fusion;
mod matrix;
mod meson;
mod settling;
mod site;
mod solver;
mod stage;
mod stencil;
mod truncation;
mod tuning;
mod vacuum;

pub use solver::CornerSolver;
