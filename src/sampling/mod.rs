//! One flavour at β = 0 on a small plane, by Monte Carlo and by counting. It shares nothing with the engine, so
//! the explorer and the course can set its numbers against the engine's.
//!
//! | File | Job |
//! |---|---|
//! | `torus` | Sites and the ways between them |
//! | `configuration`, `weights` | Monomers, dimers and baryon loops, and what each weighs |
//! | `column`, `worms` | The moves from one configuration to the next |
//! | `chain` | A row of such moves, and the phases that it can start in |
//! | `census` | Every configuration of the smallest lattice |
//! | `haar`, `determinant` | Random links, and the quark determinant in them |
//! | `average`, `simulation` | Running averages of both |

mod average;
mod census;
mod chain;
mod column;
mod configuration;
mod determinant;
mod haar;
mod simulation;
#[cfg(test)]
mod tests;
mod torus;
mod weights;
mod worms;

pub use average::Mean;
pub use census::{Kind, Tally, census};
pub use configuration::Configuration;
pub use haar::Links;
pub use simulation::{Readings, Simulation, small_model};
pub use torus::{Site, Torus, Way};

/// An option with the probability of its weight. `None` if there is no weight.
fn pick<T>(random: &mut fastrand::Rng, options: impl Iterator<Item = (T, f64)> + Clone) -> Option<T> {
    let mut rest = random.f64() * options.clone().map(|(_, weight)| weight).sum::<f64>();
    let mut last = None;
    for (option, weight) in options.filter(|&(_, weight)| weight > 0.0) {
        last = Some(option);
        rest -= weight;
        if rest < 0.0 {
            break;
        }
    }
    last
}

/// The same from the logarithms of the weights.
fn pick_by_logarithm<T>(random: &mut fastrand::Rng, options: impl Iterator<Item = (T, f64)> + Clone) -> Option<T> {
    let largest = options.clone().map(|(_, ln_weight)| ln_weight).fold(f64::MIN, f64::max);
    pick(random, options.map(|(option, ln_weight)| (option, (ln_weight - largest).exp())))
}
