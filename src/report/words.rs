//! The sentences that go with results, in tables, figures and the explorer.

use itertools::Itertools;

use super::notation;
use crate::analysis::{Outcome, Task};
use crate::observables::Quantity;
use crate::solvers::{Convergence, Revision};
use crate::study::{Field, JobKind, Solved, Study};

/// One line on how far the numbers can be trusted.
pub fn accuracy(task: &Task, outcome: &Outcome) -> String {
    let bond = outcome.bond;
    if outcome.is_truncated && task.wants_errors() {
        return task.solver.describe_errors(bond);
    }
    if outcome.is_truncated {
        return format!(
            "Truncated at D = {bond}: the last digit shown is in doubt, and --errors estimates by how much."
        );
    }
    if outcome.transitions.iter().any(|step| !step.status.is_sharp()) {
        return "Nothing is truncated, but a fit is only a model.".into();
    }
    let differences = task.quantities().filter(|&quantity| task.is_finite_difference(quantity));
    match differences.map(|quantity| quantity.observable.info().symbol).dedup().join(", ") {
        symbols if symbols.is_empty() => "Nothing is truncated: these values are exact.".into(),
        symbols => {
            format!("Nothing is truncated. The values of {symbols} are finite differences, and the others are exact.")
        }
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

/// What there is to say of a result in the bulk, beside its series.
pub fn vacuum_lines(outcome: &Outcome) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some((mass, length)) =
        outcome.cold.as_ref().and_then(|cold| cold.meson_mass().zip(cold.correlation_length()))
    {
        let [mass, length] = [mass, length].map(|number| notation::measured(number, 6));
        lines.push(format!("Lightest meson at β = 0: M = {mass}, so the correlation length is ξ = {length}."));
    }
    if !(outcome.sweeps.is_empty() || outcome.is_iterating()) {
        let count = |sweeps: &Convergence| {
            let verdict = if sweeps.has_converged { "" } else { " (not converged)" };
            format!("{} for {}{verdict}", sweeps.count, stage_name(sweeps))
        };
        lines.push(format!("Sweeps: {}.", outcome.sweeps.iter().map(count).join(", ")));
    }
    lines
}

/// The terms that a stage gives, such as `f₀ and f₁`.
pub fn stage_name(sweeps: &Convergence) -> String {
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
