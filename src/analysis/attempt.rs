//! A task at one D, with its errors.

use super::finite::points;
use super::results::outcome::{Outcome, Watcher};
use super::runs::cache::Resources;
use super::steps::ratios;
use super::task::{Job, Task};
use super::{bulk, errors, laws};
use crate::error::{Result, unless_numerical};
use crate::theory::Model;

impl Task {
    /// The outcome at the task's own D.
    pub(super) fn attempt(&self, resources: Resources, watcher: Watcher) -> Result<Outcome> {
        if self.is_bulk() {
            return bulk::perform(self, resources, watcher);
        }
        let mut outcome = points::measure(self, resources, watcher)?;
        if self.wants_errors() {
            watcher(&outcome);
            self.add_errors(&mut outcome, resources)?;
        }
        for step in &mut outcome.transitions {
            let warning = laws::false_sharpness(step, &self.model, outcome.is_truncated);
            step.is_sharpness_an_artefact = warning.is_some();
            outcome.warnings.extend(warning);
        }
        if let Job::Transition { ratios_from: Some(small) } = &self.job {
            let model = Model { lattice: small.clone(), ..self.model.clone() };
            let donor = Self { model, job: Job::TRANSITION, ..self.clone() }.attempt(resources, &mut |_| ())?;
            ratios::borrow(&mut outcome, &donor, small);
        }
        Ok(outcome)
    }

    fn add_errors(&self, outcome: &mut Outcome, resources: Resources) -> Result<()> {
        let bonds = match errors::smaller_bonds(self, outcome.is_truncated) {
            Ok(bonds) => bonds,
            Err(warning) => {
                outcome.warnings.push(warning);
                return Ok(());
            }
        };
        let repeat =
            |task: Self| unless_numerical(points::repeat(&task, outcome, resources)).map(Option::unwrap_or_default);
        let coarser = bonds.into_iter().map(|bond| repeat(self.with_bond(bond))).collect::<Result<Vec<_>>>()?;
        let finer = errors::finer_order_zero(outcome, self).map(repeat).transpose()?;
        errors::attach(outcome, &coarser);
        if let Some(finer) = finer {
            errors::widen_order_zero(outcome, &finer);
        }
        Ok(())
    }
}
