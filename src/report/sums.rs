//! The values of a result at finite β, by each way to sum its series.

use std::cell::OnceCell;

use crate::analysis::{Fit, Sample, Status, Sum, Summation, SummedTable, Task, Transition, most_beta};
use crate::observables::Quantity;
use crate::study::Solved;

/// A sum, and whether the orders beyond nmax can be expected to be small.
#[derive(Clone, Copy)]
pub struct Judged {
    pub sum: Sum,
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

    pub fn summation(&self) -> Summation<'a> {
        Summation { model: &self.solved.case.task.model, beta: self.beta }
    }

    pub fn series_holds(&self, quantity: Quantity) -> bool {
        self.beta <= limit(self.solved, quantity)
    }

    /// The series at fixed μ. No term of it shows that a step has moved past, but the canonical sum does.
    pub fn series(&self, sample: &Sample, quantity: Quantity) -> Option<Sum> {
        let own = self.summation().of_quantity(&sample.values, quantity)?;
        let Some(canonical) = self.canonical(sample, quantity).filter(|_| self.beta > 0.0) else { return Some(own) };
        let distance = (canonical.known.value - own.known.value).abs();
        Some(Sum { omitted: own.omitted.max(distance + canonical.omitted), ..own })
    }

    /// The model, if the sample lies on a fitted step.
    pub fn tanh(&self, sample: &Sample, quantity: Quantity) -> Option<Sum> {
        let step = self.solved.outcome.transitions.iter().find(|step| sample.fitted_by.contains(&step.id))?;
        self.tanh_of(step, sample, quantity)
    }

    /// It omits as much as the position and the height of the step do.
    pub fn tanh_of(&self, step: &Transition, sample: &Sample, quantity: Quantity) -> Option<Sum> {
        let fit = fit_of(step, &self.solved.case.task, quantity)?;
        let value = fit.resummed(sample.x, self.beta);
        let shift = self.summation().of_fit(&fit.mu_c).omitted;
        let change = |x: f64| if x.is_finite() { (fit.resummed(x, self.beta) - value).abs() } else { f64::INFINITY };
        let of_height = fit.b.as_ref().map_or(0.0, |b| (self.summation().of_fit(b).omitted * value / b.raw[0]).abs());
        let omitted = change(sample.x - shift).max(change(sample.x + shift)).max(of_height);
        Some(Sum { known: sample.resummed(quantity, value), omitted })
    }

    /// The quark numbers or phases, each summed before they compete.
    pub fn table(&self) -> Option<&SummedTable<'a>> {
        self.table.get_or_init(|| self.solved.outcome.summed_table(self.summation())).as_ref()
    }

    pub fn canonical(&self, sample: &Sample, quantity: Quantity) -> Option<Sum> {
        self.table()?.value(quantity, &sample.mu, sample)
    }

    /// The series where it holds, and else the canonical sum if there is one.
    pub fn best(&self, sample: &Sample, quantity: Quantity) -> Option<Judged> {
        let holds = self.series_holds(quantity);
        if !holds && let Some(canonical) = self.canonical(sample, quantity) {
            return Some(self.of_all_sectors(canonical));
        }
        Some(Judged { sum: self.series(sample, quantity)?, holds })
    }

    /// μc(β) from the first fit of a step, or else what stands for half filling.
    pub fn position(&self, step: &Transition) -> Option<Judged> {
        match fits(step, &self.solved.case.task).next() {
            Some((_, fit)) if step.status == Status::Fitted => Some(self.fitted_position(fit)),
            _ => self.half_filling(step),
        }
    }

    pub fn fitted_position(&self, fit: &Fit) -> Judged {
        self.of_all_sectors(self.summation().of_fit(&fit.mu_c))
    }

    /// Or the position of a jump, or its bound.
    pub fn half_filling(&self, step: &Transition) -> Option<Judged> {
        Some(self.of_all_sectors(self.summation().of(step.half_filling?)))
    }

    /// A canonical sum or the position of a step, whose terms do not grow with the volume.
    pub fn of_all_sectors(&self, sum: Sum) -> Judged {
        let model = &self.solved.case.task.model;
        Judged { sum, holds: self.beta <= most_beta(model.nmax, model.colors) }
    }
}

/// The fits of a step, each with the quantity that it describes.
pub fn fits<'a>(transition: &'a Transition, task: &Task) -> impl Iterator<Item = (Quantity, &'a Fit)> + use<'a> {
    let density = task.line().density();
    let both = [(density, &transition.rho_fit), (Quantity::sigma(transition.flavour), &transition.sigma_fit)];
    both.into_iter().filter_map(|(quantity, fit)| Some((quantity, fit.as_ref()?)))
}

pub fn fit_of<'a>(transition: &'a Transition, task: &Task, quantity: Quantity) -> Option<&'a Fit> {
    fits(transition, task).find(|&(fitted, _)| fitted == quantity).map(|(_, fit)| fit)
}
