//! The arrays of the steps of a transition.

use super::grid::{Cell, Index};
use super::{Walk, with};
use crate::analysis::{Status, Transition};
use crate::report::sums::AtBeta;
use crate::report::{TaskReport, fits};

impl Walk<'_> {
    /// Only where some result `has_steps` do they get an axis.
    pub(super) fn transitions(&mut self, result: &TaskReport, place: &[Index], has_steps: bool) {
        let steps = &result.outcome.transitions;
        if steps.is_empty() {
            let place = with(place, has_steps.then(|| self.counted("step", 1, 0)));
            self.estimate("mu_c", &place, None);
            self.plain("status", &place, Cell::Text("none".into()));
        }
        for (number, step) in steps.iter().enumerate() {
            let place = with(place, has_steps.then(|| self.counted("step", 1, number)));
            self.step(result, step, &place);
        }
        if let Some(vacuum) = result.vacuum() {
            self.observables(result, "vacuum_", &[vacuum], &[place.to_vec()]);
        }
    }

    fn step(&mut self, result: &TaskReport, step: &Transition, place: &[Index]) {
        // A fit that is not trusted stands under its own name alone.
        match fits(step, result.task).next() {
            Some((_, fit)) if step.status == Status::Fitted => {
                self.series("mu_c", place, |order| fit.mu_c.term(order), |at| Some(at.fitted_position(fit)));
            }
            _ => self.estimate("mu_c", place, step.half_filling.filter(|_| step.status.has_mu_c())),
        }
        self.plain("status", place, Cell::Text(step.status.published().to_string()));
        self.plain("reason", place, Cell::Text(step.reason.clone().unwrap_or_default()));
        if step.status == Status::UpperBound {
            self.estimate("upper_bound", place, step.half_filling);
        } else if !step.status.is_of_the_bulk() {
            let term = |order| step.half_filling.map_or(step.centre().filter(|_| order == 0), |half| half.term(order));
            self.series("half_height", place, term, |at| at.half_filling(step));
        }
        for finding in result.beside(step) {
            self.estimate(finding.name, place, Some(finding.value));
        }
        for (kind, fit) in [("rho_fit", &step.rho_fit), ("sigma_fit", &step.sigma_fit)] {
            for (parameter, found) in fit.iter().flat_map(|fit| fit.parameters()) {
                let sum = |at: &AtBeta| found.get(0).map(|_| at.of_all_sectors(at.summation().of_fit(found)));
                self.series(&format!("{kind}_{}", parameter.name()), place, |order| found.term(order), sum);
            }
        }
    }
}
