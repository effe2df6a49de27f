//! One value at finite β, for the tables and plots that have room for no more.

use super::fits;
use crate::analysis::{Sample, Status, Transition, most_beta};
use crate::observables::{Measured, Quantity};
use crate::study::Solved;
use crate::theory::Model;

#[derive(Clone, Copy)]
pub struct Sum {
    pub value: Measured,
    /// Whether the orders beyond nmax can be expected to be small. Its error never includes them.
    pub holds: bool,
}

impl Sum {
    /// A canonical sum or the position of a step, whose terms do not grow with the volume.
    pub fn of_all_sectors(value: Measured, model: &Model, beta: f64) -> Self {
        Self { value, holds: beta <= most_beta(model.nmax, model.colors) }
    }
}

/// The series where it holds, and else the canonical sum if there is one.
pub fn of_point(Solved { case, outcome }: Solved, sample: &Sample, quantity: Quantity, beta: f64) -> Option<Sum> {
    let model = &case.task.model;
    let holds = beta <= outcome.series_holds_below(quantity, model.colors).unwrap_or(0.0);
    let canonical = || outcome.summed_table(beta).filter(|_| !holds)?.value(model, quantity, &sample.mu, sample);
    let series = sample.estimate(quantity)?.at(beta);
    Some(canonical().map_or(Sum { value: series, holds }, |value| Sum::of_all_sectors(value, model, beta)))
}

/// μc(β) from the first fit of a step, or else what stands for half filling.
pub fn position(solved: Solved, step: &Transition, beta: f64) -> Option<Sum> {
    let fitted = fits(step, &solved.case.task).next().filter(|_| step.status == Status::Fitted);
    let value = fitted.map(|(_, fit)| fit.mu_c.sum(beta)).or_else(|| Some(step.half_filling?.at(beta)))?;
    Some(Sum::of_all_sectors(value, &solved.case.task.model, beta))
}
