//! Results as JSON. `docs/formats.md` lists the fields.

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::diagram::{Diagram, LinePoint};
use super::{distribution, fit_at, fits, peaks, quantities};
use crate::PROGRAM_VERSION;
use crate::analysis::{Coefficients, Distribution, Fit, Job, Line, Peak, Sample, Status, SummedTable, Transition};
use crate::observables::{Estimate, Measured, Quantity};
use crate::solvers::Revision;
use crate::study::{self, Field, Role, Solved, Study};
use crate::theory::Flavour;

/// Rises when a field goes or changes its meaning, and not for a new one.
pub const JSON_VERSION: usize = 1;

type Object = Map<String, Value>;

fn object(value: Value) -> Object {
    if let Value::Object(fields) = value { fields } else { Object::new() }
}

/// What lets a file be understood, and run again, by itself.
fn document(study: &Study, body: Object) -> String {
    let mut fields = object(json!({ "program": "osghotrg", "version": PROGRAM_VERSION, "format": JSON_VERSION }));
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
    let diagrams = Diagram::all(results).iter().map(|own| diagram(own, results)).collect_vec();
    let results = results.iter().map(|&solved| result(&study.for_case(solved.case), solved)).collect_vec();
    let mut body = object(json!({ "results": results, "missing": missing.join("; ") }));
    body.extend((!diagrams.is_empty()).then(|| ("diagrams".into(), diagrams.into())));
    document(study, body)
}

/// What tells one of these documents when it is read back.
#[derive(Deserialize)]
pub struct Document {
    program: String,
    pub format: usize,
    #[serde(default)]
    pub run_file: String,
    #[serde(default)]
    results: Vec<Origin>,
}

#[derive(Deserialize)]
struct Origin {
    engine_revision: Option<Revision>,
}

impl Document {
    pub fn read(text: &str) -> Option<Self> {
        serde_json::from_str::<Self>(text).ok().filter(|document| document.program == "osghotrg")
    }

    pub fn names_revisions(&self) -> bool {
        self.results.iter().any(|result| result.engine_revision.is_some())
    }
}

pub fn of_value(value: &study::Value) -> Value {
    use study::Value::*;
    match value {
        Unset => Value::Null,
        Switch(switch) => json!(switch),
        Whole(whole) => json!(whole),
        Number(number) => json!(number),
        List(items) => items.iter().map(of_value).collect(),
        Text(_) | Range(_) | Lattice(_) | Choice { .. } => json!(value.to_string()),
    }
}

pub(super) fn parameters(study: &Study) -> Object {
    let with_role = |role: Role| -> Object {
        let fields = Field::all().filter(|field| field.info().role == role);
        fields
            .map(|field| {
                (
                    field.to_string(),
                    of_value(&if field == Field::Solver { study.value_in_effect(field) } else { study.value(field) }),
                )
            })
            .collect()
    };
    let mut fields = with_role(Role::Parameter);
    fields.insert("method".into(), with_role(Role::Method).into());
    fields
}

fn result(study: &Study, solved: Solved) -> Object {
    let Solved { case, outcome } = solved;
    let task = &case.task;
    let own = Study::of_task(task);
    let mut fields = object(json!({
        "job": own.job_kind().to_string(),
        "command": own.command(),
        "parameters": parameters(&solved.as_computed()),
        "engine_revision": outcome.revision,
        "truncated": outcome.is_truncated,
        "warnings": outcome.warnings.iter().map(ToString::to_string).collect_vec(),
        "temperature": task.model.temperature(),
    }));
    let peaks = peaks(solved);
    fields.extend((!peaks.is_empty()).then(|| ("peaks".into(), peaks.into_iter().map(peak).collect())));
    fields.extend(distribution(study, solved).map(|found| ("quark_numbers".into(), quark_numbers(found))));
    if let Job::Diagram(_) = task.job {
        let ridge = outcome.ridge.map(|ridge| {
            series("position", ridge.position).into_iter().chain(number("height", ridge.height)).collect::<Object>()
        });
        fields.insert("ridge".into(), json!(ridge));
    }
    let tables = study.betas.iter().map(|&beta| outcome.summed_table(beta)).collect_vec();
    let points = outcome.samples.iter().map(|sample| point(study, solved, sample, &tables));
    if task.job == Job::Point {
        fields.extend(points.flatten());
    } else {
        fields.insert("variable".into(), Line::through(&task.model).name().into());
        if matches!(task.job, Job::Transition { .. }) {
            fields.insert(
                "transitions".into(),
                outcome.transitions.iter().map(|step| transition(study, solved, step)).collect(),
            );
        }
        fields.insert("points".into(), points.collect());
        fields.insert(
            "failed_points".into(),
            outcome.failures.iter().map(|failure| json!({ "mu": failure.mu, "cause": failure.cause })).collect(),
        );
    }
    if !study.betas.is_empty() {
        let limit = |quantity| json!(outcome.series_holds_below(quantity, task.model.colors).unwrap_or(0.0));
        fields.insert("series_holds_below_beta".into(), by_name(&quantities(study, solved.case), "", limit).into());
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
    if let Some(phases) = &outcome.cold {
        fields.extend(number("correlation_length", phases.correlation_length()));
        fields.insert("sweeps".into(), json!(outcome.sweeps));
    }
    fields
}

/// A value beside its error and its doubt.
fn number(name: &str, number: Option<Measured>) -> Object {
    siblings(
        name,
        [number.map(|own| own.value), number.and_then(|own| own.error), number.and_then(|own| own.doubt)]
            .map(Value::from),
    )
}

fn series(name: &str, Estimate { series, error, doubt }: Estimate) -> Object {
    siblings(name, [json!(series), json!(error), json!(doubt)])
}

fn siblings(name: &str, values: [Value; 3]) -> Object {
    ["", "_error", "_doubt"].into_iter().map(|suffix| format!("{name}{suffix}")).zip(values).collect()
}

fn quark_numbers(Distribution { mu, entries }: Distribution) -> Value {
    let entries = entries.into_iter().map(|entry| {
        let parts = [
            object(json!({ "quarks": entry.quarks })),
            number("probability", Some(entry.probability)),
            series("f", entry.f),
        ];
        parts.into_iter().flatten().collect::<Object>()
    });
    json!({ "mu": mu, "entries": entries.collect_vec() })
}

fn diagram(diagram: &Diagram, results: &[Solved]) -> Value {
    let point = |point: LinePoint| {
        let words = object(json!({ "found": point.found.to_string(), "order": point.order.to_string() }));
        let parts = [
            series(diagram.upright.symbol(), point.upright),
            series("gamma2_mu", point.mu),
            number("height", point.height),
            words,
        ];
        parts.into_iter().flatten().collect::<Object>()
    };
    json!({ "label": diagram.label, "line": diagram.line(results).into_iter().map(point).collect_vec() })
}

fn peak((quantity, found): (Quantity, Option<Peak>)) -> Value {
    let mut fields = object(json!({ "quantity": quantity.name(), "flavour": quantity.flavour.map(Flavour::number) }));
    fields.extend(number("position", found.map(Peak::centre)));
    fields.extend(number("height", found.map(|peak| peak.height)));
    fields.into()
}

/// One field for each name; a quantity with flavours becomes a list by flavour.
fn by_name(quantities: &[Quantity], suffix: &str, value: impl Fn(Quantity) -> Value) -> Object {
    let field = |group: &[Quantity]| {
        let content =
            if group[0].flavour.is_some() { group.iter().copied().map(&value).collect() } else { value(group[0]) };
        (format!("{}{suffix}", group[0].name()), content)
    };
    quantities.chunk_by(|x, y| x.observable == y.observable).map(field).collect()
}

/// `tables` has an entry for each β of the study.
fn point(study: &Study, solved: Solved, sample: &Sample, tables: &[Option<SummedTable>]) -> Object {
    let task = &solved.case.task;
    let scaled = sample.mu.iter().map(|mu| task.model.spacing_ratio() * mu).collect_vec();
    let mut fields = object(json!({ "mu": sample.mu, "gamma2_mu": scaled }));
    if let Some(isospin) = Line::through(&task.model.with_mu(sample.mu.clone())).isospin {
        fields.extend(object(json!({ "mu_B": sample.x, "mu_I": isospin })));
    }
    let wanted = quantities(study, solved.case);
    let series = |quantity: Quantity| sample.series(quantity);
    fields.extend(by_name(&wanted, "", |quantity| json!(series(quantity))));
    if task.wants_errors() {
        fields.extend(by_name(&wanted, "_error", |quantity| {
            let unknown = json!(vec![Value::Null; quantity.orders(task.model.nmax).len()]);
            sample.estimate(quantity).and_then(|estimate| estimate.error).map_or(unknown, |errors| json!(errors))
        }));
    }
    if solved.outcome.revision > Revision::FIRST {
        fields
            .extend(by_name(&wanted, "_doubt", |quantity| json!(sample.estimate(quantity).and_then(|own| own.doubt))));
    }
    let sums = study.betas.iter().zip(tables).map(|(&beta, table)| {
        let mut sum = object(json!({ "beta": beta }));
        sum.extend(by_name(&wanted, "", |quantity| json!(series(quantity).map(|series| series.at(beta)))));
        let fitted = wanted.iter().copied().filter(|&quantity| {
            wanted
                .iter()
                .any(|&other| other.observable == quantity.observable && fit_at(solved, other, sample).is_some())
        });
        sum.extend(by_name(&fitted.collect_vec(), "_tanh", |quantity| {
            json!(fit_at(solved, quantity, sample).map(|fit| fit.resummed(sample.x, beta)))
        }));
        if let Some(table) = table {
            sum.extend(by_name(&wanted, "_canonical", |quantity| {
                json!(table.value(&task.model, quantity, &sample.mu, sample).map(|sum| sum.value))
            }));
        }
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
        "variable": Line::through(&task.model).name(),
        "plateaus": step.plateaus,
        "half_height": step.half_height,
        "gamma2_half_height": step.half_height.map(|mu| task.model.spacing_ratio() * mu),
    }));
    fields.extend(task.wants_errors().then(|| ("half_height_error".into(), json!(step.half_height_error))));
    fields.insert("half_height_series".into(), json!(step.half_filling.map(|half| half.series)));
    let unknown = json!(vec![Value::Null; task.model.nmax + 1]);
    let error = step.half_filling.and_then(|half| half.error).map_or(unknown, |error| json!(error));
    fields.extend(task.wants_errors().then(|| ("half_height_series_error".into(), error)));
    if solved.outcome.revision > Revision::FIRST {
        fields.insert("half_height_doubt".into(), json!(step.centre().and_then(|centre| centre.doubt)));
        fields.insert("half_height_series_doubt".into(), json!(step.half_filling.and_then(|half| half.doubt)));
    }
    if let Some(position) = step.half_filling.filter(|_| step.status.is_sharp()) {
        fields.extend(series(if step.status == Status::Jump { "mu_c" } else { "upper_bound" }, position));
    }
    let sums = study.betas.iter().map(|&beta| {
        object(json!({ "beta": beta }))
            .into_iter()
            .chain(number("half_height", step.half_filling.map(|half| half.at(beta))))
            .collect::<Object>()
    });
    fields.extend((!study.betas.is_empty()).then(|| ("sums".into(), sums.collect())));
    fields.extend(object(json!({ "rho_fit": null, "sigma_fit": null })));
    for (quantity, found) in fits(step, task) {
        fields[&format!("{}_fit", quantity.observable.requested_as().info().name)] =
            fit(study, solved, step, quantity, found).into();
    }
    fields
}

fn fit(study: &Study, Solved { case, outcome }: Solved, step: &Transition, quantity: Quantity, fit: &Fit) -> Object {
    let each = |suffix: &str, entry: fn(&Coefficients, usize) -> Option<f64>| -> Object {
        let list = |found: &Coefficients| (0..found.raw.len()).map(|n| entry(found, n)).collect();
        fit.parameters().map(|(parameter, found)| (format!("{}{suffix}", parameter.name()), list(found))).collect()
    };
    let mut fields = each("", Coefficients::get);
    if case.task.wants_errors() {
        fields.extend(each("_error", Coefficients::error));
    }
    if outcome.revision > Revision::FIRST {
        fields.extend(each("_doubt", Coefficients::doubt));
    }
    let undetermined = fit.parameters().flat_map(|(parameter, found)| {
        (found.determined..found.raw.len()).map(move |n| format!("{}_{n}", parameter.name()))
    });
    let residuals =
        step.data(&outcome.samples).filter_map(|sample| Some(sample.series(quantity)? - fit.expansion(sample.x)));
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
            .flavour
            .filter(|_| case.task.model.flavours() > 1)
            .map(|flavour| ("flavour".into(), json!(flavour.number()))),
    );
    let sums = study.betas.iter().map(|&beta| {
        let mut sum = object(json!({ "beta": beta, "mu_c": fit.mu_c.at(beta), "a": fit.sharpness().at(beta) }));
        sum.extend(case.task.wants_errors().then(|| ("mu_c_error".into(), json!(fit.mu_c.sum(beta).error))));
        sum
    });
    fields.extend((!study.betas.is_empty()).then(|| ("sums".into(), sums.collect())));
    fields
}
