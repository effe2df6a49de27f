//! Temperature and chemical potential in units of the spacing in space, for γ ≠ 1.
//!
//! The ratio of the two spacings is taken to be γ². That is the mean-field convention, and not a measured ratio.

use itertools::Itertools;

use super::notation::{measured, significant};
use crate::analysis::Job;
use crate::observables::{Estimate, Measured};
use crate::study::Solved;
use crate::theory::Model;

pub const CONVENTION: &str = "mean-field convention";
/// An anisotropic lattice would need two to keep its ratio of spacings.
pub const ONE_BETA: &str = "all plaquettes share one β";

pub fn scaled(mu: Measured, model: &Model) -> Measured {
    let ratio = model.spacing_ratio();
    Measured {
        value: ratio * mu.value,
        error: mu.error.map(|error| ratio * error),
        doubt: mu.doubt.map(|doubt| ratio * doubt),
    }
}

pub fn scaled_series(mu: Estimate, model: &Model) -> Estimate {
    mu.scaled(model.spacing_ratio())
}

/// Such as `T = γ²/Lt = 0.5625, γ²μ = 0.3375 (mean-field convention)`; nothing at γ = 1.
pub fn line(Solved { case, outcome }: Solved) -> Option<String> {
    let model = &case.task.model;
    let line = case.task.line();
    let name = format!("γ²{}", line.symbol());
    let mut parts = vec![format!("T = γ²/Lt = {}", significant(model.temperature(), 4))];
    if case.task.job == Job::Point {
        parts.push(format!("{name} = {}", significant(model.spacing_ratio() * line.position(&model.mu), 6)));
    }
    parts.extend(outcome.transitions.iter().filter_map(|step| {
        let what = if step.status.is_of_the_bulk() { step.status.words() } else { "half-way" };
        Some(format!("{what} at {name} = {}", measured(scaled(step.centre()?, model), 7)))
    }));
    (!model.is_isotropic()).then(|| format!("{} ({CONVENTION})", parts.iter().join(", ")))
}
