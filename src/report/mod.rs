//! Results as people and programs read them: tables, JSON, CSV and figures.

pub mod data;
pub mod diagram;
pub mod edits;
pub mod figure;
pub mod json;
pub mod latex;
pub mod mean_field;
pub mod notation;
pub mod plots;
mod results;
pub mod sums;
pub mod svg;
pub mod table;
pub mod ticks;
pub mod tidy;
pub mod typesetting;

use itertools::Itertools;

pub use self::results::Results;

use crate::analysis::{Distribution, Fit, Job, Line, Outcome, Peak, Ridge, Sample, Station, Task, Transition};
use crate::observables::{Observable, Quantity};
use crate::solvers::{Revision, Sweeps};
use crate::study::{Case, Field, JobKind, Solved, Study};
use crate::theory::Coupling;

/// The quantities of a case that its study asks for.
fn quantities(study: &Study, case: &Case) -> Vec<Quantity> {
    let (task, asked) = (&case.task, study.observables_of(case));
    let is_ridge = |quantity: &Quantity| matches!(task.job, Job::Diagram(_)) && *quantity == Ridge::QUANTITY;
    task.quantities()
        .filter(|quantity| asked.contains(&quantity.observable.requested_as()) || is_ridge(quantity))
        .collect()
}

/// The quark numbers of a result, if its study asks for them.
fn distribution(study: &Study, Solved { case, outcome }: Solved) -> Option<Distribution> {
    study
        .observables_of(case)
        .contains(&Observable::QuarkNumbers)
        .then(|| Distribution::widest(outcome, &case.task.model))?
}

/// The susceptibilities of a scan or a transition, each with its peak if the points resolve one.
fn peaks(Solved { case, outcome }: Solved) -> Vec<(Quantity, Option<Peak>)> {
    let is_line = matches!(case.task.job, Job::Scan(_) | Job::Transition { .. }) && outcome.cold.is_none();
    let wanted =
        case.task.quantities().filter(|quantity| is_line && quantity.coupling().is_some_and(Coupling::is_twice));
    wanted.map(|quantity| (quantity, Peak::find(&Station::all(&outcome.samples, quantity)))).collect()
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

/// The fit that describes `quantity` at a sample, if it lies on a fitted step.
fn fit_at<'a>(solved: Solved<'a>, quantity: Quantity, sample: &Sample) -> Option<&'a Fit> {
    let step = solved.outcome.transitions.iter().find(|step| sample.fitted_by.contains(&step.id))?;
    fit_of(step, &solved.case.task, quantity)
}

/// One line on how far the numbers can be trusted.
pub fn accuracy(task: &Task, outcome: &Outcome) -> String {
    match (outcome.is_truncated, task.wants_errors()) {
        (false, _) if !outcome.transitions.is_empty() => "Nothing is truncated, but a fit is only a model.".into(),
        (false, _) if task.quantities().any(|quantity| task.is_finite_difference(quantity)) => {
            let differences = task.quantities().filter(|&quantity| task.is_finite_difference(quantity));
            let symbols = differences.map(|quantity| quantity.observable.info().symbol).dedup().join(", ");
            format!("Nothing is truncated. The values of {symbols} are finite differences, and the others are exact.")
        }
        (false, _) => "Nothing is truncated: these values are exact.".into(),
        (true, true) => task.solver.describe_errors(outcome.bond),
        (true, false) => format!(
            "Truncated at D = {}: the last digit shown is in doubt, and --errors estimates by how much.",
            outcome.bond
        ),
    }
}

/// With two flavours: their masses, and which chemical potential is which.
pub fn flavour_line(study: &Study) -> Option<String> {
    let model = &study.model;
    let masses = if study.is_swept(Field::Mass) { "two flavours".into() } else { notation::flavours("m", &model.mass) };
    let variable = if study.job_kind() == JobKind::Point { "" } else { "; ranges and steps are in μ_B" };
    (model.flavours() == 2)
        .then(|| format!("{masses}. μ is the quark's, and μ_B = {} (μ₁ + μ₂)/2{variable}.", model.colors))
}

/// What there is to say of the infinite lattice's vacuum, beside its series.
pub fn vacuum_lines(outcome: &Outcome) -> Vec<String> {
    let Some(phases) = &outcome.cold else { return Vec::new() };
    let meson = phases.meson_mass().zip(phases.correlation_length()).map(|(mass, length)| {
        let [mass, length] = [mass, length].map(|number| notation::measured(number, 6));
        format!("Lightest meson at β = 0: M = {mass}, so the correlation length is ξ = {length}.")
    });
    let mut counts = outcome.sweeps.iter().map(|sweeps| {
        format!(
            "{} for {}{}",
            sweeps.count,
            stage_name(sweeps),
            if sweeps.has_converged { "" } else { " (not converged)" }
        )
    });
    meson.into_iter().chain([format!("Sweeps: {}.", counts.join(", "))]).collect()
}

/// The terms that a stage gives, such as `f₀ and f₁`.
pub fn stage_name(sweeps: &Sweeps) -> String {
    let lowest = if sweeps.order == 1 { 0 } else { sweeps.order };
    (lowest..=sweeps.order).map(|n| notation::term_symbol(Quantity::F, 1, n)).join(" and ")
}

/// Says so if an outcome is from an earlier engine.
pub fn age(outcome: &Outcome) -> Option<String> {
    let revision = outcome.revision;
    (revision < Revision::CURRENT).then(|| format!("holds results of {revision}; `osghotrg run --refresh` renews them"))
}

/// All warnings of the results, each once.
pub fn warnings(results: &[Solved]) -> Vec<String> {
    let of_case = |solved: &Solved| {
        let label = solved.case.whole_label();
        let prefix = if label.is_empty() { label } else { format!("{label}: ") };
        solved.outcome.warnings.iter().map(|warning| format!("{prefix}{warning}")).collect_vec()
    };
    results.iter().flat_map(of_case).chain(results.iter().filter_map(|solved| age(solved.outcome))).unique().collect()
}
