//! A step and its fits, as JSON.

use serde::Serialize;

use super::named::{Named, Siblings, Terms, terms, terms_or_unknown};
use crate::analysis::{Coefficients, Fit, Status, Transition};
use crate::observables::Quantity;
use crate::report::sums::AtBeta;
use crate::report::{TaskReport, fit_of};
use crate::series::Series;
use crate::theory::Flavour;

#[derive(Serialize)]
pub struct Step {
    status: Status,
    reason: Option<String>,
    variable: &'static str,
    plateaus: [f64; 2],
    #[serde(flatten)]
    half_height: Named<Option<f64>>,
    gamma2_half_height: Option<f64>,
    #[serde(flatten)]
    half_height_series: Named<Option<Terms>>,
    /// The same series once more, under the name of what it is in the bulk.
    #[serde(flatten)]
    sharp: Option<Named<Option<Series>>>,
    #[serde(flatten)]
    findings: Named<Option<Series>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sums: Vec<StepSum>,
    rho_fit: Option<Fitted>,
    sigma_fit: Option<Fitted>,
}

#[derive(Serialize)]
struct StepSum {
    beta: f64,
    #[serde(flatten)]
    half_height: Named<Option<f64>>,
}

#[derive(Serialize)]
struct Fitted {
    #[serde(flatten)]
    parameters: Named<Terms>,
    fit_uncertainty: Named<Terms>,
    undetermined: Vec<String>,
    symmetrised: bool,
    a_is_artefact: bool,
    rms: Series,
    residual_positions: Vec<f64>,
    residuals: Vec<Series>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flavour: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sums: Vec<FitSum>,
}

#[derive(Serialize)]
struct FitSum {
    beta: f64,
    #[serde(flatten)]
    mu_c: Named<Option<f64>>,
    #[serde(flatten)]
    a: Named<Option<f64>>,
}

impl Step {
    pub fn new(report: &TaskReport, step: &Transition) -> Self {
        let (model, siblings) = (&report.task.model, Siblings::of(report));
        let line = report.task.line();
        let half = step.half_filling;
        let fitted =
            |quantity: Quantity| Some(Fitted::new(report, step, quantity, fit_of(step, report.task, quantity)?));
        let sum = |at: &AtBeta| StepSum {
            beta: at.beta,
            half_height: Named::sum("half_height", at.half_filling(step).map(|half| half.sum), Siblings::ALL),
        };
        let sharp_name = if step.status.has_mu_c() { "mu_c" } else { "upper_bound" };
        Self {
            status: step.status.published(),
            reason: step.reason.clone(),
            variable: line.name(),
            plateaus: step.plateaus,
            half_height: siblings.beside(
                "half_height",
                step.half_height,
                step.half_height_error,
                step.centre().and_then(|centre| centre.doubt),
            ),
            gamma2_half_height: step.half_height.map(|mu| model.spacing_ratio() * mu),
            half_height_series: siblings.beside(
                "half_height_series",
                half.map(|half| terms(half.series)),
                Some(terms_or_unknown(half.and_then(|half| half.error), model.nmax + 1)),
                half.and_then(|half| half.doubt).map(terms),
            ),
            sharp: half.filter(|_| step.status.is_of_the_bulk()).map(|half| Named::series(sharp_name, half)),
            findings: Named(
                report.beside(step).into_iter().flat_map(|own| Named::series(own.name, own.value).0).collect(),
            ),
            sums: report.sums.iter().map(sum).collect(),
            rho_fit: fitted(line.density()),
            sigma_fit: fitted(Quantity::sigma(step.flavour)),
        }
    }
}

impl Fitted {
    fn new(report: &TaskReport, step: &Transition, quantity: Quantity, fit: &Fit) -> Self {
        let siblings = Siblings::of(report);
        let (mut parameters, mut fit_uncertainty, mut undetermined) = (Vec::new(), Vec::new(), Vec::new());
        for (parameter, found) in fit.parameters() {
            let (name, orders) = (parameter.name(), found.raw.len());
            let list = |term: fn(&Coefficients, usize) -> Option<f64>| (0..orders).map(|n| term(found, n)).collect();
            let [value, error, doubt] = [Coefficients::get, Coefficients::error, Coefficients::doubt].map(list);
            parameters.extend(siblings.beside(name, value, error, doubt).0);
            fit_uncertainty.push((name.into(), list(|found, n| found.get(n).map(|_| found.fit_error[n]))));
            undetermined.extend((found.determined..orders).map(|n| format!("{name}_{n}")));
        }
        let data = || step.data(&report.outcome.samples);
        let sum = |at: &AtBeta| {
            let named =
                |name, own| Named::sum(name, Some(at.summation().of_fit(own)), Siblings { doubts: false, ..siblings });
            FitSum { beta: at.beta, mu_c: named("mu_c", &fit.mu_c), a: named("a", fit.sharpness()) }
        };
        Self {
            parameters: Named(parameters),
            fit_uncertainty: Named(fit_uncertainty),
            undetermined,
            symmetrised: fit.symmetrised,
            a_is_artefact: step.is_sharpness_an_artefact,
            rms: fit.rms,
            residual_positions: data().map(|sample| sample.x).collect(),
            residuals: data().filter_map(|sample| Some(sample.series(quantity)? - fit.expansion(sample.x))).collect(),
            flavour: quantity.flavour.filter(|_| report.task.model.flavours() > 1).map(Flavour::number),
            sums: report.sums.iter().map(sum).collect(),
        }
    }
}
