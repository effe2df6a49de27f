//! What a study asks of one result, worked out once for all formats.

use std::borrow::Borrow;

use super::sums::AtBeta;
use crate::analysis::Transition;
use crate::analysis::{Distribution, Job, Outcome, Peak, Ridge, Sample, Station, Task};
use crate::observables::{Estimate, Observable, Quantity};
use crate::study::{Solved, Study};
use crate::theory::Coupling;

/// The result of one task of a study.
pub struct TaskReport<'a> {
    pub(crate) solved: Solved<'a>,
    pub(crate) task: &'a Task,
    pub(crate) outcome: &'a Outcome,
    /// Those that the study asks for.
    pub(crate) quantities: Vec<Quantity>,
    names_observables: bool,
    /// For each β that it asks for.
    pub(crate) sums: Vec<AtBeta<'a>>,
    pub(crate) peaks: Vec<Susceptibility>,
    /// If it asks for the quark numbers.
    pub(crate) distribution: Option<Distribution>,
}

pub struct Susceptibility {
    pub quantity: Quantity,
    /// `None` if the points do not resolve it.
    pub peak: Option<Peak>,
}

impl<'a> TaskReport<'a> {
    pub(crate) fn new(study: &Study, solved: Solved<'a>) -> Self {
        let Solved { case, outcome } = solved;
        let task = &case.task;
        let asked = study.observables_of(case);
        let is_asked = |quantity: &Quantity| {
            asked.contains(&quantity.observable.requested_as())
                || (matches!(task.job, Job::Diagram(_)) && *quantity == Ridge::QUANTITY)
        };
        let has_quark_numbers = asked.contains(&Observable::QuarkNumbers);
        Self {
            solved,
            task,
            outcome,
            quantities: task.quantities().filter(is_asked).collect(),
            names_observables: study.part_of(case).names_observables(),
            sums: case.betas(study).into_iter().map(|beta| AtBeta::new(solved, beta)).collect(),
            peaks: peaks(solved),
            distribution: if has_quark_numbers { Distribution::widest(outcome, &task.model) } else { None },
        }
    }
}

pub struct Finding {
    /// In JSON and CSV.
    pub name: &'static str,
    pub words: &'static str,
    pub value: Estimate,
}

impl TaskReport<'_> {
    /// What a transition of the bulk has beside its position.
    pub(crate) fn beside(&self, step: &Transition) -> Vec<Finding> {
        let (cold, model) = (self.outcome.cold.as_ref(), &self.task.model);
        let steps = step.steps.or_else(|| cold?.steps(model));
        let baryon = cold.and_then(|cold| cold.vacuum.get(&Quantity::BARYON_MASS).copied());
        let found = [
            ("sigma_step", "step of Σ₀", steps.map(|steps| steps.sigma)),
            ("rho_step", "step of ρ₀", steps.map(|steps| steps.rho)),
            ("baryon_mass", "baryon mass M_B", baryon),
            ("binding_energy", "binding energy M_B − Nc μc", cold.and_then(|cold| cold.binding_energy(model))),
        ];
        found.into_iter().filter_map(|(name, words, value)| Some(Finding { name, words, value: value? })).collect()
    }

    /// The values on the near side of a jump at T = 0, if the study names its observables.
    pub(crate) fn vacuum(&self) -> Option<Sample> {
        let is_wanted = matches!(self.task.job, Job::Transition { .. }) && self.names_observables;
        self.outcome.cold.as_ref().filter(|_| is_wanted).and_then(|_| self.outcome.read_table(self.task, 0.0))
    }
}

impl<'a> Borrow<Solved<'a>> for TaskReport<'a> {
    fn borrow(&self) -> &Solved<'a> {
        &self.solved
    }
}

/// Those of a scan or a transition. The bulk at T = 0 has no peaks.
pub fn peaks(Solved { case, outcome }: Solved) -> Vec<Susceptibility> {
    if !matches!(case.task.job, Job::Scan(_) | Job::Transition { .. }) || case.task.is_cold_bulk() {
        return Vec::new();
    }
    let wanted = case.task.quantities().filter(|quantity| quantity.coupling().is_some_and(Coupling::is_twice));
    wanted
        .map(|quantity| Susceptibility { quantity, peak: Peak::find(&Station::all(&outcome.samples, quantity)) })
        .collect()
}
