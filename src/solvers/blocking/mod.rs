//! Order-separated Grassmann HOTRG (sections 3 and 4 of the paper): from the initial tensors to ln Z.
//!
//! A *step* pairs the sites along one direction and makes each pair one site of a coarser lattice:
//!
//! ```text
//!      │                 │                     │
//!    ──●──            ╱──●──╲                  │
//!      │     ──▶   ──◀   │   ▶──     =       ──◉──
//!    ──●──            ╲──●──╱                  │
//!      │                 │                     │
//!    a pair     its fat legs, projected    the new site
//! ```
//!
//! Steps are repeated until two dimensions are left and one has extent 2. The rest is exact.
//!
//! Start with `dense`, which is one step on plain arrays and is what the tests compare with. Then
//! `contraction` is the loop over steps, `step` is one of them, and the stages follow the paper:
//!
//! | Paper | Module |
//! |---|---|
//! | 2 the initial tensor | `initial`, from [`crate::theory`] |
//! | 3.2 contraction | `pair`, `fat_leg`, `merge` |
//! | 3.3 reduction | `reduction` in [`crate::tensor`] |
//! | 3.4 truncation | `truncation` |
//! | 3.5 trace | `trace` |
//! | 4 the X and Y networks | `impurity`, `observables` |
//! | A signs | `signs` |
//!
//! What the paper leaves open is in `schedule` (directions, and states per step), `policy` (what
//! [`super::Weights`] switches) and `tuning` (the constants).

mod context;
mod contraction;
mod cost;
mod decisions;
#[cfg(test)]
mod dense;
mod fat_leg;
mod grid;
mod grouping;
mod impurity;
mod initial;
pub mod measure;
mod merge;
mod observables;
mod pair;
mod pair_product;
mod policy;
mod random;
mod schedule;
mod signs;
mod solver;
mod step;
#[cfg(test)]
mod tests;
mod trace;
mod truncation;
mod tuning;

pub use solver::BlockingSolver;
