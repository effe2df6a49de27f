//! A solver's answer for the bulk, with those at the smaller D that give its errors.

use std::sync::Arc;

use super::search::{RHO, SIGMA, lowest};
use crate::analysis::errors;
use crate::analysis::runs::cache::Resources;
use crate::analysis::task::Task;
use crate::error::{Error, Result, unless_numerical};
use crate::observables::{Phase, Values};
use crate::progress::Control;
use crate::solvers::{Bulk, Diagnostics};
use crate::warning::{Warning, WarningKind};

pub struct Answers<'a> {
    pub own: Arc<dyn Bulk>,
    /// `None` without errors.
    pub coarser: Option<Vec<Arc<dyn Bulk>>>,
    /// Why there are none, if they were asked for.
    pub warning: Option<Warning>,
    pub control: &'a Control,
}

impl<'a> Answers<'a> {
    pub fn new(task: &Task, resources: Resources<'a>, watcher: &mut dyn FnMut(&Diagnostics)) -> Result<Self> {
        let own = resources.bulk(task, None, watcher)?;
        let answers = Self { own, coarser: None, warning: None, control: resources.control };
        if !task.wants_errors() {
            return Ok(answers);
        }
        let bonds = match errors::smaller_bonds(task, answers.own.diagnostics().is_truncated) {
            Ok(bonds) => bonds,
            Err(warning) => return Ok(Self { warning: Some(warning), ..answers }),
        };
        let solve = |bond: usize| resources.bulk(&task.with_bond(bond), Some(&answers.own), &mut |_| ());
        let coarser = unless_numerical(bonds.into_iter().map(solve).collect())?;
        let failed = WarningKind::UnknownError.says("the errors are unknown, because the run at smaller D failed");
        Ok(Self { warning: coarser.is_none().then_some(failed), coarser, ..answers })
    }

    /// At least one. They have no errors where a smaller D fails.
    pub fn phases_at(&self, mu: &[f64]) -> Result<Vec<Phase>> {
        let mut phases = self.own.phases_at(mu, self.control)?;
        if phases.is_empty() {
            return Err(Error::Numerical(format!("the solver finds no phase at mu = {mu:?}")));
        }
        let Some(coarser) = &self.coarser else { return Ok(phases) };
        let mut others = Vec::new();
        for bulk in coarser {
            others.push(unless_numerical(bulk.phases_at(mu, self.control))?.unwrap_or_default());
        }
        for phase in &mut phases {
            let twins = others.iter().map(|other| twin_of(phase, other));
            if let Some(twins) = twins.collect::<Option<Vec<&Values>>>() {
                errors::compare_values(&mut phase.values, &twins, 1.0);
            }
        }
        Ok(phases)
    }
}

/// A label can change from one D to another, so the twin is the phase with the nearest densities.
fn twin_of<'a>(phase: &Phase, others: &'a [Phase]) -> Option<&'a Values> {
    let distance = |other: &Phase| {
        let shared = [SIGMA, RHO].into_iter().filter(|quantity| phase.values.contains_key(quantity));
        shared.map(|quantity| (lowest(other, quantity) - lowest(phase, quantity)).abs()).sum::<f64>()
    };
    others.iter().min_by(|x, y| distance(x).total_cmp(&distance(y))).map(|twin| &twin.values)
}
