//! The phases of the bulk, and which of them is stable.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::estimate::Estimate;
use super::quantity::{Evaluation, Quantity};
use crate::theory::Model;

pub type Values = BTreeMap<Quantity, Estimate>;

/// One phase at one μ. Its values hold at least f and ρ.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Phase {
    /// For people, such as `dilute`.
    pub label: String,
    pub values: Values,
}

impl Phase {
    /// With every quantity that follows from `found`. Each is a sum of multiples of its series, so its doubt
    /// follows from `doubts` in the same way.
    pub fn new(label: &str, model: &Model, found: &Evaluation, doubts: &Evaluation) -> Self {
        let mut values = Values::new();
        for quantity in Quantity::all(model.flavours()) {
            if let Some(series) = quantity.evaluate(model, found) {
                values.insert(quantity, Estimate { series, error: None, doubt: quantity.evaluate(model, doubts) });
            }
        }
        Self { label: label.into(), values }
    }

    /// Sorts by ln Z at `beta`, the largest first.
    pub fn by_stability(phases: &[Self], beta: f64) -> Vec<&Self> {
        let ln_z = |phase: &Self| phase.values.get(&Quantity::F).map_or(f64::NEG_INFINITY, |f| f.series.at(beta));
        phases.iter().sorted_by(|x, y| ln_z(y).total_cmp(&ln_z(x))).collect()
    }

    /// The one with the largest ln Z at `beta`. `None` if the next lies within the errors.
    pub fn stable(phases: &[Self], beta: f64) -> Option<&Self> {
        let sorted = Self::by_stability(phases, beta);
        let [first, second, ..] = sorted[..] else { return sorted.first().copied() };
        let [own, rival] = [first, second].map(|phase| Some(phase.values.get(&Quantity::F)?.at(beta)));
        let (own, rival) = own.zip(rival)?;
        let margin = own.uncertainty().unwrap_or(0.0) + rival.uncertainty().unwrap_or(0.0);
        (own.value - rival.value > margin).then_some(first)
    }
}
