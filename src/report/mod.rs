//! Results as people and programs read them: tables, JSON, CSV and figures.

pub mod csv;
pub mod figure;
pub mod json;
pub mod notation;
pub mod plots;
pub mod svg;
pub mod table;
pub mod ticks;

use itertools::Itertools;

use crate::analysis::{Fit, Line, Outcome, Quantity, Sample, Task, Transition};
use crate::study::{Observable, Solved, Study};

/// The quantities of a task that its study asks for.
fn quantities(study: &Study, task: &Task) -> Vec<Quantity> {
    let observable = |quantity: &Quantity| match quantity {
        Quantity::F => Observable::F,
        Quantity::Sigma(_) => Observable::Sigma,
        _ => Observable::Rho,
    };
    Quantity::all(task.params.flavours())
        .into_iter()
        .filter(|quantity| study.observables.contains(&observable(quantity)))
        .collect()
}

/// The fits of a step, each with the quantity that it describes.
pub fn fits<'a>(transition: &'a Transition, task: &Task) -> impl Iterator<Item = (Quantity, &'a Fit)> + use<'a> {
    let density = Quantity::density(Line::through(&task.params));
    let both = [(density, &transition.rho_fit), (Quantity::Sigma(transition.flavour), &transition.sigma_fit)];
    both.into_iter().filter_map(|(quantity, fit)| Some((quantity, fit.as_ref()?)))
}

/// The fit that describes `quantity` at a sample, if it lies on a fitted step.
fn fit_at<'a>(solved: Solved<'a>, quantity: Quantity, sample: &Sample) -> Option<&'a Fit> {
    let mut steps =
        solved.outcome.transitions.iter().filter(|step| step.data(std::slice::from_ref(sample)).next().is_some());
    fits(steps.next()?, &solved.case.task).find(|fit| fit.0 == quantity).map(|fit| fit.1)
}

/// One line on how far the numbers can be trusted.
pub fn accuracy(task: &Task, outcome: &Outcome) -> String {
    match (outcome.is_truncated, task.wants_errors()) {
        (false, _) => "Nothing is truncated: these values are exact.".into(),
        (true, true) => format!("Truncated at D = {}; errors are estimated from smaller D.", outcome.bond),
        (true, false) => format!("Truncated at D = {}; --errors estimates how far off that leaves them.", outcome.bond),
    }
}

/// All warnings of the results, each once.
fn warnings(results: &[Solved]) -> Vec<String> {
    let of_case = |solved: &Solved| {
        let label = solved.case.label(0);
        let prefix = if label.is_empty() { label } else { format!("{label}: ") };
        solved.outcome.warnings.iter().map(|warning| format!("{prefix}{warning}")).collect_vec()
    };
    results.iter().flat_map(of_case).unique().collect()
}
