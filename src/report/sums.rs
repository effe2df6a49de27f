//! The values of a result at finite β, by each way to sum its series.

use std::cell::OnceCell;

use crate::analysis::{Fit, Line, Sample, Status, SummedTable, Task, Transition, most_beta};
use crate::observables::{Estimate, Measured, Quantity};
use crate::study::Solved;

#[derive(Clone, Copy)]
pub struct Sum {
    pub value: Measured,
    /// Whether the orders beyond nmax can be expected to be small. Its error never includes them.
    pub holds: bool,
}

/// One result at one β.
pub struct AtBeta<'a> {
    pub solved: Solved<'a>,
    pub beta: f64,
    table: OnceCell<Option<SummedTable<'a>>>,
}

/// The β up to which the series of a quantity holds at every point of a result.
pub fn limit(Solved { case, outcome }: Solved, quantity: Quantity) -> f64 {
    outcome.series_holds_below(quantity, case.task.model.colors).unwrap_or(0.0)
}

impl<'a> AtBeta<'a> {
    pub fn new(solved: Solved<'a>, beta: f64) -> Self {
        Self { solved, beta, table: OnceCell::new() }
    }

    pub fn series_holds(&self, quantity: Quantity) -> bool {
        self.beta <= limit(self.solved, quantity)
    }

    /// The series at fixed μ.
    pub fn series(&self, sample: &Sample, quantity: Quantity) -> Option<Measured> {
        Some(sample.estimate(quantity)?.at(self.beta))
    }

    /// The model, if the sample lies on a fitted step.
    pub fn tanh(&self, sample: &Sample, quantity: Quantity) -> Option<Measured> {
        let Solved { case, outcome } = self.solved;
        let step = outcome.transitions.iter().find(|step| sample.fitted_by.contains(&step.id))?;
        Some(sample.resummed(quantity, fit_of(step, &case.task, quantity)?.resummed(sample.x, self.beta)))
    }

    /// The quark numbers or phases, each summed before they compete.
    pub fn table(&self) -> Option<&SummedTable<'a>> {
        self.table.get_or_init(|| self.solved.outcome.summed_table(self.beta)).as_ref()
    }

    pub fn canonical(&self, sample: &Sample, quantity: Quantity) -> Option<Measured> {
        self.table()?.value(&self.solved.case.task.model, quantity, &sample.mu, sample)
    }

    /// The series where it holds, and else the canonical sum if there is one.
    pub fn best(&self, sample: &Sample, quantity: Quantity) -> Option<Sum> {
        let holds = self.series_holds(quantity);
        if !holds && let Some(canonical) = self.canonical(sample, quantity) {
            return Some(self.of_all_sectors(canonical));
        }
        Some(Sum { value: self.series(sample, quantity)?, holds })
    }

    /// μc(β) from the first fit of a step, or else what stands for half filling.
    pub fn position(&self, step: &Transition) -> Option<Sum> {
        match fits(step, &self.solved.case.task).next() {
            Some((_, fit)) if step.status == Status::Fitted => Some(self.fitted_position(fit)),
            _ => step.half_filling.map(|half| self.any_position(half)),
        }
    }

    pub fn fitted_position(&self, fit: &Fit) -> Sum {
        self.of_all_sectors(fit.mu_c.sum(self.beta))
    }

    /// Of half filling, a jump or a ridge.
    pub fn any_position(&self, position: Estimate) -> Sum {
        self.of_all_sectors(position.at(self.beta))
    }

    /// A canonical sum or the position of a step, whose terms do not grow with the volume.
    fn of_all_sectors(&self, value: Measured) -> Sum {
        let model = &self.solved.case.task.model;
        Sum { value, holds: self.beta <= most_beta(model.nmax, model.colors) }
    }
}

/// The fits of a step, each with the quantity that it describes.
pub fn fits<'a>(transition: &'a Transition, task: &Task) -> impl Iterator<Item = (Quantity, &'a Fit)> + use<'a> {
    let density = Line::through(&task.model).density();
    let both = [(density, &transition.rho_fit), (Quantity::sigma(transition.flavour), &transition.sigma_fit)];
    both.into_iter().filter_map(|(quantity, fit)| Some((quantity, fit.as_ref()?)))
}

pub fn fit_of<'a>(transition: &'a Transition, task: &Task, quantity: Quantity) -> Option<&'a Fit> {
    fits(transition, task).find(|&(fitted, _)| fitted == quantity).map(|(_, fit)| fit)
}
