//! The results of a sweep as plain text.

use itertools::{Itertools, chain};

use super::{aligned, peak_lines, position_cells, position_titles, single, term, terms_of};
use crate::analysis::{Job, Line, Measured, Observable, Parameter, Transition};
use crate::report::notation::{coefficient, measured, parameter_symbol, polynomial, significant, symbol, term_symbol};
use crate::report::{diagram, fits, mean_field, quantities, warnings};
use crate::study::{Field, JobKind, Solved, Study};

/// The report of a sweep: a row for each task, or for each of its fits.
pub fn sweep(study: &Study, results: &[Solved]) -> String {
    let is_long = |solved: &Solved| {
        matches!(solved.case.task.job, Job::Scan(_) | Job::Map { .. })
            || solved.case.task.computes(Observable::QuarkNumbers)
    };
    if results.iter().any(is_long) {
        let together = peak_lines(results).into_iter().map(|line| line + "\n");
        return results.iter().map(|&solved| single(study, solved)).join("\n") + &together.collect::<String>();
    }
    let mut lines = vec![study.summary(), String::new()];
    if study.job_kind() == JobKind::Diagram {
        lines.extend(diagram::lines(study, results));
    } else {
        let digits = if results.iter().all(|solved| solved.outcome.phases.is_some()) { 11 } else { 8 };
        lines.extend(aligned(&sweep_rows(study, results, digits)));
        lines
            .extend(is_anisotropic(study).then(|| format!("T = γ²/Lt and γ²μ are in the {}.", mean_field::CONVENTION)));
        lines.extend(peak_lines(results));
    }
    if results.iter().any(|solved| solved.outcome.is_truncated && !solved.case.task.wants_errors()) {
        lines.extend([String::new(), "Truncated; --errors estimates how far off that leaves them.".into()]);
    }
    lines.extend(warnings(results).iter().map(|warning| format!("Warning: {warning}")));
    lines.join("\n") + "\n"
}

fn is_anisotropic(study: &Study) -> bool {
    study.is_swept(Field::Gamma) || !study.model.is_isotropic()
}

/// How many rows a result has in [`sweep_rows`]. A map has none.
pub fn rows_in_a_sweep(Solved { case, outcome }: Solved) -> usize {
    let of_step = |step: &Transition| usize::from(step.rho_fit.is_none()) + fits(step, &case.task).count();
    match case.task.job {
        Job::Point | Job::Scan(_) => outcome.samples.len(),
        Job::Transition { .. } => outcome.transitions.iter().map(of_step).sum(),
        Job::Diagram(_) => 1,
        Job::Map { .. } => 0,
    }
}

/// A header, and the rows of each result. All must have the same kind of job and the same swept fields.
pub fn sweep_rows(study: &Study, results: &[Solved], digits: usize) -> Vec<Vec<String>> {
    let Some(first) = results.iter().max_by_key(|solved| solved.case.task.model.nmax) else { return Vec::new() };
    let model = &first.case.task.model;
    let wanted = quantities(study, &first.case.task);
    let terms = || terms_of(&wanted, model.nmax);
    let term_titles = || terms().map(|(quantity, n)| term_symbol(quantity, model.flavours(), n));
    let has_fits = !results.iter().all(|solved| solved.case.task.model.lattice.is_infinite());
    let parameters = [Parameter::MuC, Parameter::A, Parameter::B].into_iter().take(if has_fits { 3 } else { 1 });
    let coefficients = || parameters.clone().cartesian_product(0..=model.nmax);
    let titles = match first.case.task.job {
        Job::Point => term_titles().collect_vec(),
        Job::Scan(_) => position_titles(&first.case.task).into_iter().chain(term_titles()).collect(),
        Job::Diagram(_) => vec![format!("ridge of χ_m in {}", Line::through(model).symbol()), "height".into()],
        _ => [if has_fits { "fit" } else { "kind" }.into()]
            .into_iter()
            .chain(has_fits.then(|| format!("half-way {}", Line::through(model).symbol())))
            .chain(coefficients().map(|(parameter, n)| parameter_symbol(parameter, n)))
            .collect(),
    };
    let has_mean_field = is_anisotropic(study);
    let of_mean_field =
        ["T".into(), format!("γ²{}", Line::through(model).symbol())].into_iter().filter(|_| has_mean_field);
    let swept = first.case.settings.iter().map(|setting| setting.field.symbol().into());
    let mut rows = vec![chain!(swept, of_mean_field, titles).collect_vec()];
    for Solved { case, outcome } in results {
        let own = &case.task.model;
        let mut push_at = |mu: Option<Measured>, cells: Vec<String>| {
            let scaled = mu.map_or("–".into(), |mu| measured(mean_field::scaled(mu, own), digits - 2));
            let of_mean_field = [significant(own.temperature(), 4), scaled].into_iter().filter(|_| has_mean_field);
            rows.push(
                chain!(case.settings.iter().map(|setting| setting.value.to_string()), of_mean_field, cells).collect(),
            )
        };
        for sample in outcome.samples.iter().filter(|_| matches!(case.task.job, Job::Point | Job::Scan(_))) {
            let position = if case.task.job == Job::Point { Vec::new() } else { position_cells(sample, &case.task) };
            let values = terms().map(|(quantity, n)| term(sample, quantity, n, digits));
            push_at(Some(Measured::new(sample.x, None)), position.into_iter().chain(values).collect());
        }
        if let Job::Diagram(_) = case.task.job {
            let position =
                outcome.ridge.map_or("none in this row".into(), |ridge| polynomial(ridge.position.terms(), digits - 2));
            let height = outcome.ridge.map(|ridge| ridge.height.map_or("a jump".into(), |height| measured(height, 4)));
            push_at(outcome.ridge.map(|ridge| ridge.position.at(0.0)), vec![position, height.unwrap_or_default()]);
        }
        for step in &outcome.transitions {
            let mut push = |cells| push_at(step.centre(), cells);
            let centre = step.centre().map_or("–".into(), |centre| measured(centre, digits));
            if step.rho_fit.is_none() {
                let series = step.half_filling.into_iter().flat_map(|half| half.terms().flatten());
                let status = chain([step.status.words().into()], has_fits.then(|| centre.clone()));
                push(
                    status
                        .chain(series.map(|term| measured(term, if has_fits { digits - 1 } else { digits })))
                        .collect(),
                );
            }
            for (quantity, fit) in fits(step, &case.task) {
                let found = |parameter, n: usize| fit.best(parameter).filter(|found| n < found.raw.len());
                let cells = coefficients().map(|(parameter, n)| {
                    found(parameter, n).map_or("–".into(), |found| coefficient(found, n, digits - 1))
                });
                push([symbol(quantity, model.flavours()), centre.clone()].into_iter().chain(cells).collect());
            }
        }
    }
    rows
}
