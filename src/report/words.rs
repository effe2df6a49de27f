//! The sentences that go with results, in tables, figures and the explorer.

use itertools::Itertools;

use super::{TaskReport, notation};
use crate::analysis::Outcome;
use crate::observables::Quantity;
use crate::solvers::{Convergence, Revision};
use crate::study::{Field, JobKind, Solved, Study};
use crate::warning::{Warning, WarningKind};

/// One line on how far the numbers can be trusted.
pub fn accuracy(&TaskReport { task, outcome, ref sums, .. }: &TaskReport) -> String {
    let bond = outcome.bond;
    if outcome.is_truncated && task.wants_errors() {
        return task.solver.describe_errors(bond);
    }
    if outcome.is_truncated {
        return format!(
            "Truncated at D = {bond}: the last digit shown is in doubt, and --errors estimates by how much."
        );
    }
    if outcome.transitions.iter().any(|step| !step.status.is_of_the_bulk()) {
        return "Nothing is truncated, but a fit is only a model.".into();
    }
    if outcome.transitions.iter().any(|step| step.status.has_mu_c()) {
        return "Nothing is truncated, but μc is interpolated: its last digit is in doubt.".into();
    }
    let differences = task.quantities().filter(|&quantity| task.is_finite_difference(quantity));
    match differences.map(|quantity| quantity.observable.info().symbol).dedup().join(", ") {
        symbols if sums.iter().any(|at| at.beta > 0.0) => {
            let exception =
                if symbols.is_empty() { symbols } else { format!(" Those of {symbols} are finite differences.") };
            format!("Nothing is truncated in the coefficients.{exception}")
        }
        symbols if symbols.is_empty() => "Nothing is truncated: these values are exact.".into(),
        symbols => {
            format!("Nothing is truncated. The values of {symbols} are finite differences, and the others are exact.")
        }
    }
}

/// What the errors of sums at finite β are.
pub fn omitted_orders(nmax: usize) -> &'static str {
    if nmax == 0 {
        "(?) marks a sum whose error is unknown, since nmax = 0 says nothing of the orders beyond it."
    } else {
        "Errors at finite β include an estimate of the orders beyond nmax."
    }
}

/// With two flavours: their masses, and which chemical potential is which.
pub fn flavour_line(study: &Study) -> Option<String> {
    let model = &study.model;
    let masses = if study.is_swept(Field::Mass) { "two flavours".into() } else { notation::flavours("m", &model.mass) };
    let variable = match study.job_kind() {
        JobKind::Point => "",
        JobKind::Scan if study.scans_isospin() => "; the range is in μ_I = (μ₁ − μ₂)/2",
        _ => "; ranges and steps are in μ_B",
    };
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
        let name = if outcome.sweeps[0].is_of_levels { "Levels" } else { "Sweeps" };
        lines.push(format!("{name}: {}.", outcome.sweeps.iter().map(count).join(", ")));
    }
    lines
}

/// The terms that a stage gives, such as `f₀ and f₁`.
pub fn stage_name(sweeps: &Convergence) -> String {
    let lowest = if sweeps.order == 1 && !sweeps.is_of_levels { 0 } else { sweeps.order };
    (lowest..=sweeps.order).map(|n| notation::term_symbol(Quantity::F, 1, n)).join(" and ")
}

/// Says so if an outcome is from an earlier engine.
pub fn age(outcome: &Outcome) -> Option<String> {
    let revision = outcome.revision;
    (revision < Revision::CURRENT).then(|| format!("holds results of {revision}; `osghotrg run --refresh` renews them"))
}

/// All warnings of the results, in one line for each kind.
pub fn warnings(results: &[Solved]) -> Vec<Warning> {
    labelled_warnings(results.iter().map(|solved| (solved.case.whole_label(), solved.outcome)))
}

/// The same for outcomes that each have a label.
pub fn labelled_warnings<'a>(outcomes: impl Iterator<Item = (String, &'a Outcome)>) -> Vec<Warning> {
    let mut alike: Vec<Alike> = Vec::new();
    let mut ages = Vec::new();
    for (label, outcome) in outcomes {
        ages.extend(age(outcome));
        for warning in &outcome.warnings {
            let wording = warning.text.replace(|symbol: char| symbol.is_ascii_digit(), "");
            match alike.iter_mut().find(|known| known.wording == wording) {
                Some(known) => known.labels.push(label.clone()),
                None => alike.push(Alike { first: warning, wording, labels: vec![label.clone()] }),
            }
        }
    }
    let kinds = alike.iter().map(|own| own.first.kind).unique();
    let of_kind = |kind: WarningKind| {
        kind.says(alike.iter().filter(|own| own.first.kind == kind).map(Alike::sentence).join(". "))
    };
    kinds.map(of_kind).chain(ages.into_iter().unique().map(|age| WarningKind::Other.says(age))).collect()
}

/// Warnings that differ only in their numbers.
struct Alike<'a> {
    first: &'a Warning,
    wording: String,
    labels: Vec<String>,
}

impl Alike<'_> {
    fn sentence(&self) -> String {
        const MOST_NAMED: usize = 3;
        let labels = self.labels.iter().filter(|label| !label.is_empty()).unique().collect_vec();
        let text = self.first;
        match labels[..] {
            [] => text.to_string(),
            [only] => format!("{only}: {text}"),
            [first, ref others @ ..] if others.len() <= MOST_NAMED => {
                format!("{first}: {text} (likewise for {})", others.iter().join("; "))
            }
            [first, .., last] => format!("{first}: {text} (likewise for {} more, up to {last})", labels.len() - 1),
        }
    }
}
