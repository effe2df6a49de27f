//! The values at one μ, as JSON.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::Serialize;

use super::named::{ByFlavour, Named, Siblings, Terms, terms_or_unknown};
use crate::analysis::{Sample, Sum};
use crate::observables::{Quantity, Values};
use crate::report::TaskReport;
use crate::report::sums::AtBeta;
use crate::series::Series;

#[derive(Serialize)]
pub struct Point {
    mu: Vec<f64>,
    gamma2_mu: Vec<f64>,
    #[serde(rename = "mu_B", skip_serializing_if = "Option::is_none")]
    baryon: Option<f64>,
    #[serde(rename = "mu_I", skip_serializing_if = "Option::is_none")]
    isospin: Option<f64>,
    #[serde(flatten)]
    stable: Phase,
    #[serde(skip_serializing_if = "Option::is_none")]
    metastable: Option<Vec<Phase>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sums: Vec<Sums>,
}

#[derive(Serialize)]
struct Phase {
    #[serde(skip_serializing_if = "Option::is_none")]
    phase: Option<String>,
    #[serde(flatten)]
    values: Named<ByFlavour<Option<Series>>>,
    #[serde(flatten)]
    errors: Option<Named<ByFlavour<Terms>>>,
    #[serde(flatten)]
    doubts: Option<Named<ByFlavour<Option<Series>>>>,
}

#[derive(Serialize)]
struct Sums {
    beta: f64,
    #[serde(flatten)]
    series: Named<ByFlavour<Option<f64>>>,
    #[serde(flatten)]
    tanh: Named<ByFlavour<Option<f64>>>,
    #[serde(flatten)]
    canonical: Option<Named<ByFlavour<Option<f64>>>>,
}

impl Point {
    pub fn new(report: &TaskReport, sample: &Sample) -> Self {
        let model = &report.task.model;
        let both = report.task.line().baryon_and_isospin(sample.x, &sample.mu);
        let phases = sample.phases.split_first();
        let metastable =
            phases.map(|(_, others)| others.iter().map(|other| Phase::new(report, Some(&other.label), &other.values)));
        Self {
            mu: sample.mu.clone(),
            gamma2_mu: sample.mu.iter().map(|mu| model.spacing_ratio() * mu).collect(),
            baryon: both.map(|both| both.baryon),
            isospin: both.map(|both| both.isospin),
            stable: Phase::new(report, phases.map(|(stable, _)| &stable.label), &sample.values),
            metastable: metastable.map(Iterator::collect),
            sums: report.sums.iter().map(|at| Sums::new(&report.quantities, at, sample)).collect(),
        }
    }
}

impl Phase {
    fn new(report: &TaskReport, label: Option<&String>, values: &Values) -> Self {
        let (quantities, siblings) = (&report.quantities, Siblings::of(report));
        let error = |quantity: Quantity| {
            terms_or_unknown(
                values.get(&quantity).and_then(|own| own.error),
                quantity.orders(report.task.model.nmax).len(),
            )
        };
        Self {
            phase: label.cloned(),
            values: Named::by_observable(quantities, "", |quantity| Some(values.get(&quantity)?.series)),
            errors: siblings.errors.then(|| Named::by_observable(quantities, "_error", error)),
            doubts: siblings
                .doubts
                .then(|| Named::by_observable(quantities, "_doubt", |quantity| values.get(&quantity)?.doubt)),
        }
    }
}

impl Sums {
    fn new(quantities: &[Quantity], at: &AtBeta, sample: &Sample) -> Self {
        let summed = |quantities: &[Quantity], way: &str, sum: &dyn Fn(Quantity) -> Option<Sum>| {
            let sums: BTreeMap<Quantity, Option<Sum>> = quantities.iter().map(|&own| (own, sum(own))).collect();
            let part = |suffix: &str, of: fn(Sum) -> Option<f64>| {
                Named::by_observable(quantities, &format!("{way}{suffix}"), |own| of(sums[&own]?)).0
            };
            let mut fields = part("", |sum| Some(sum.known.value));
            if at.solved.case.task.wants_errors() {
                fields.extend(part("_error", |sum| sum.known.uncertainty()));
            }
            fields.extend(part("_omitted", |sum| Some(sum.omitted)));
            Named(fields)
        };
        let by_observable = quantities.chunk_by(|x, y| x.observable == y.observable);
        let fitted = by_observable.filter(|flavours| flavours.iter().any(|&own| at.tanh(sample, own).is_some()));
        Self {
            beta: at.beta,
            series: summed(quantities, "", &|quantity| at.series(sample, quantity)),
            tanh: summed(&fitted.flatten().copied().collect_vec(), "_tanh", &|quantity| at.tanh(sample, quantity)),
            canonical: at.table().map(|_| summed(quantities, "_canonical", &|quantity| at.canonical(sample, quantity))),
        }
    }
}
