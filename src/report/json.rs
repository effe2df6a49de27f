//! Results as JSON. `docs/formats.md` lists the fields.

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::{fit_at, fits, quantities};
use crate::analysis::{Coefficients, Fit, Job, Line, Quantity, Sample, Transition};
use crate::study::{FORMAT_VERSION, PROGRAM_VERSION, Solved, Study};

type Object = Map<String, Value>;

fn object(value: Value) -> Object {
    if let Value::Object(fields) = value { fields } else { Object::new() }
}

/// What lets a file be understood, and run again, by itself.
fn document(study: &Study, body: Object) -> String {
    let mut fields = object(json!({ "program": "osghotrg", "version": PROGRAM_VERSION, "format": FORMAT_VERSION }));
    fields.extend(body);
    fields.insert("run_file".into(), study.to_ron().into());
    format!("{:#}\n", Value::Object(fields))
}

pub fn single(study: &Study, solved: Solved) -> String {
    document(study, result(study, solved))
}

/// `missing` describes the tasks that have no result. It is written as one text, because pandas
/// reads an object only if all its lists have the same length.
pub fn several(study: &Study, results: &[Solved], missing: &[String]) -> String {
    let results = results.iter().map(|&solved| result(study, solved)).collect_vec();
    document(study, object(json!({ "results": results, "missing": missing.join("; ") })))
}

/// The rows of a tidy CSV table as a list of records.
pub fn records(table: &str) -> String {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let header = reader.headers().cloned().unwrap_or_default();
    let value = |cell: &str| {
        if cell.is_empty() { Value::Null } else { serde_json::from_str(cell).unwrap_or_else(|_| cell.into()) }
    };
    let record =
        |row: csv::StringRecord| Value::Object(header.iter().map(String::from).zip(row.iter().map(value)).collect());
    format!("[\n{}\n]\n", reader.records().flatten().map(record).join(",\n"))
}

fn result(study: &Study, solved: Solved) -> Object {
    let Solved { case, outcome } = solved;
    let (task, own) = (&case.task, Study::of_task(&case.task));
    let mut fields = object(json!({
        "job": own.job_kind().to_string(),
        "command": own.command(),
        "parameters": task.params.with_bond(outcome.bond),
        "truncated": outcome.is_truncated,
        "warnings": outcome.warnings,
    }));
    let points = outcome.samples.iter().map(|sample| point(study, solved, sample));
    if task.job == Job::Point {
        fields.extend(points.flatten());
    } else {
        fields.insert("variable".into(), Line::through(&task.params).name().into());
        if matches!(task.job, Job::Transition { .. }) {
            fields.insert(
                "transitions".into(),
                outcome.transitions.iter().map(|step| transition(study, solved, step)).collect(),
            );
        }
        fields.insert("points".into(), points.collect());
        fields.insert(
            "failed_points".into(),
            outcome.failures.iter().map(|(mu, cause)| json!({ "mu": mu, "cause": cause })).collect(),
        );
    }
    if !study.betas.is_empty() {
        let limit = |quantity| json!(outcome.series_holds_below(quantity, task.params.colors).unwrap_or(0.0));
        fields.insert("series_holds_below_beta".into(), by_name(&quantities(study, task), "", limit).into());
    }
    let steps = outcome.spectra.iter().map(|spectrum| {
        json!({
            "step": spectrum.step,
            "direction": spectrum.direction,
            "link": spectrum.link,
            "kept": spectrum.orders.iter().map(|order| order.kept.len()).collect_vec(),
            "discarded_weight": spectrum.orders.iter().map(|order| order.discarded_weight).collect_vec(),
        })
    });
    fields.insert("steps".into(), steps.collect());
    fields
}

/// One field for each name; a quantity with flavours becomes a list by flavour.
fn by_name(quantities: &[Quantity], suffix: &str, value: impl Fn(Quantity) -> Value) -> Object {
    let field = |group: &[Quantity]| {
        let content =
            if group[0].flavour().is_some() { group.iter().copied().map(&value).collect() } else { value(group[0]) };
        (format!("{}{suffix}", group[0].name()), content)
    };
    quantities.chunk_by(|x, y| x.name() == y.name()).map(field).collect()
}

fn point(study: &Study, solved: Solved, sample: &Sample) -> Object {
    let (task, mut fields) = (&solved.case.task, object(json!({ "mu": sample.mu })));
    if let Some(isospin) = Line::through(&task.params.with_mu(sample.mu.clone())).isospin {
        fields.extend(object(json!({ "mu_B": sample.x, "mu_I": isospin })));
    }
    let (wanted, series) =
        (quantities(study, task), |quantity: Quantity| quantity.of(&sample.values, task.params.colors));
    fields.extend(by_name(&wanted, "", |quantity| json!(series(quantity))));
    if task.wants_errors() {
        let unknown = json!(vec![Value::Null; task.params.nmax + 1]);
        fields.extend(by_name(&wanted, "_error", |quantity| {
            quantity.error(sample).map_or(unknown.clone(), |errors| json!(errors))
        }));
    }
    let sums = study.betas.iter().map(|&beta| {
        let mut sum = object(json!({ "beta": beta }));
        sum.extend(by_name(&wanted, "", |quantity| json!(series(quantity).map(|series| series.at(beta)))));
        let fitted = wanted.iter().copied().filter(|&quantity| {
            wanted.iter().any(|&other| other.name() == quantity.name() && fit_at(solved, other, sample).is_some())
        });
        sum.extend(by_name(&fitted.collect_vec(), "_tanh", |quantity| {
            json!(fit_at(solved, quantity, sample).map(|fit| fit.resummed(sample.x, beta)))
        }));
        sum
    });
    fields.extend((!study.betas.is_empty()).then(|| ("sums".into(), sums.collect())));
    fields
}

fn transition(study: &Study, solved: Solved, step: &Transition) -> Object {
    let task = &solved.case.task;
    let mut fields = object(json!({
        "status": step.status,
        "reason": step.reason,
        "variable": Line::through(&task.params).name(),
        "plateaus": step.plateaus,
        "half_height": step.half_height,
    }));
    fields.extend(task.wants_errors().then(|| ("half_height_error".into(), json!(step.half_height_error))));
    fields.extend(object(json!({ "rho_fit": null, "sigma_fit": null })));
    for (quantity, found) in fits(step, task) {
        fields[if quantity.name() == "sigma" { "sigma_fit" } else { "rho_fit" }] =
            fit(study, solved, step, quantity, found).into();
    }
    fields
}

fn fit(study: &Study, Solved { case, outcome }: Solved, step: &Transition, quantity: Quantity, fit: &Fit) -> Object {
    let each = |suffix: &str, entry: fn(&Coefficients, usize) -> Option<f64>| -> Object {
        let list = |found: &Coefficients| (0..found.raw.len()).map(|n| entry(found, n)).collect();
        fit.parameters().map(|(name, found)| (format!("{name}{suffix}"), list(found))).collect()
    };
    let mut fields = each("", Coefficients::get);
    if case.task.wants_errors() {
        fields.extend(each("_error", Coefficients::error));
    }
    let undetermined = fit
        .parameters()
        .flat_map(|(name, found)| (found.determined..found.raw.len()).map(move |n| format!("{name}_{n}")));
    let residuals = step
        .data(&outcome.samples)
        .filter_map(|sample| Some(quantity.of(&sample.values, case.task.params.colors)? - fit.expansion(sample.x)));
    fields.extend(object(json!({
        "fit_uncertainty": each("", |found, n| found.get(n).map(|_| found.fit_error[n])),
        "undetermined": undetermined.collect_vec(),
        "symmetrised": fit.symmetrised,
        "rms": fit.rms,
        "residual_positions": step.data(&outcome.samples).map(|sample| sample.x).collect_vec(),
        "residuals": residuals.collect_vec(),
    })));
    fields.extend(
        quantity
            .flavour()
            .filter(|_| case.task.params.flavours() > 1)
            .map(|flavour| ("flavour".into(), json!(flavour + 1))),
    );
    let sums = study
        .betas
        .iter()
        .map(|&beta| json!({ "beta": beta, "mu_c": fit.mu_c.at(beta), "a": fit.sharpness().at(beta) }));
    fields.extend((!study.betas.is_empty()).then(|| ("sums".into(), sums.collect())));
    fields
}
