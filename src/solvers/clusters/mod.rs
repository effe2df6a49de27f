//! Infinite space in two to four dimensions: belief propagation solves the tree, and linked boxes add the loops.
//! This is not in the paper, but it has the paper's link integrals.
//!
//! Start with `belief`, which is level 1. The stages are:
//!
//! | Module | Job |
//! |---|---|
//! | `algebra`, `orbits`, `network` | Products of hadrons, and small Grassmann networks |
//! | `elements`, `cells` | What links and plaquettes put on their sites; the lattice of sites or of columns |
//! | `belief`, `modes` | The fixed point on the tree, and the modes to which a link is cut |
//! | `shapes`, `boxes`, `expansion` | The boxes, their contraction, and what each level adds to f_0 and f_1 |
//! | `taylor`, `paths` | Derivatives with their doubts, and the observables that they give at T > 0 |
//! | `chain` | T > 0 in two dimensions, where level 1 is exact |
//! | `potential`, `well`, `thermal` | T > 0 beyond: the potential, one of its maxima, and the phases |
//! | `ledger` | The potential on a grid of fields, kept for all masses |
//! | `tail`, `second_order`, `vacuum` | T = 0: the levels still to come, order β², and all orders together |

mod algebra;
mod belief;
mod boxes;
mod cells;
mod chain;
mod cost;
mod diagnostics;
mod elements;
mod expansion;
mod ledger;
mod modes;
mod network;
mod orbits;
mod paths;
mod potential;
mod second_order;
mod shapes;
mod solver;
mod tail;
mod taylor;
#[cfg(test)]
mod tests;
mod thermal;
mod tuning;
mod vacuum;
mod well;

pub use solver::ClusterSolver;
