//! The result of one task, as JSON.

use serde::Serialize;
use serde_json::{Map, Value};

use super::named::{ByFlavour, Named};
use super::parameters::parameters;
use super::point::Point;
use super::transition::Step;
use crate::analysis::{Distribution, Failure, Job, Peak, QuarkNumber};
use crate::report::{Susceptibility, TaskReport, sums};
use crate::series::Series;
use crate::solvers::{Convergence, Revision, Spectrum};
use crate::study::Study;
use crate::theory::Flavour;
use crate::warning::{Warning, two_lists};

#[derive(Serialize)]
pub struct TaskResult<'a> {
    job: String,
    command: String,
    parameters: Map<String, Value>,
    engine_revision: Revision,
    truncated: bool,
    #[serde(flatten, with = "two_lists")]
    warnings: &'a [Warning],
    temperature: f64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    peaks: Vec<FoundPeak>,
    #[serde(skip_serializing_if = "Option::is_none")]
    quark_numbers: Option<QuarkNumbers>,
    /// Only in a row of a diagram, where it may be `null`.
    #[serde(skip_serializing_if = "Option::is_none")]
    ridge: Option<Option<Ridge>>,
    #[serde(flatten)]
    points: Points<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    series_holds_below_beta: Option<Named<ByFlavour<f64>>>,
    steps: Vec<Truncation>,
    #[serde(flatten)]
    correlation_length: Option<Named<Option<f64>>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    sweeps: &'a [Convergence],
}

#[derive(Serialize)]
#[serde(untagged)]
enum Points<'a> {
    One(Box<Point>),
    Many {
        variable: &'static str,
        #[serde(skip_serializing_if = "Option::is_none")]
        transitions: Option<Vec<Step>>,
        points: Vec<Point>,
        failed_points: &'a [Failure],
    },
}

#[derive(Serialize)]
struct FoundPeak {
    quantity: &'static str,
    flavour: Option<usize>,
    #[serde(flatten)]
    position: Named<Option<f64>>,
    #[serde(flatten)]
    height: Named<Option<f64>>,
}

#[derive(Serialize)]
struct Ridge {
    #[serde(flatten)]
    position: Named<Option<Series>>,
    #[serde(flatten)]
    height: Named<Option<f64>>,
}

#[derive(Serialize)]
struct QuarkNumbers {
    mu: Vec<f64>,
    entries: Vec<Sector>,
}

#[derive(Serialize)]
struct Sector {
    quarks: Vec<i32>,
    #[serde(flatten)]
    probability: Named<Option<f64>>,
    #[serde(flatten)]
    f: Named<Option<Series>>,
}

#[derive(Serialize)]
struct Truncation {
    step: usize,
    direction: char,
    link: char,
    kept: Vec<usize>,
    discarded_weight: Vec<f64>,
}

impl<'a> TaskResult<'a> {
    pub fn new(report: &TaskReport<'a>) -> Self {
        let &TaskReport { solved, task, outcome, .. } = report;
        let own = Study::of_task(task);
        let ridge = outcome.ridge.map(|ridge| Ridge {
            position: Named::series("position", ridge.position),
            height: Named::number("height", ridge.height),
        });
        let limits = || Named::by_observable(&report.quantities, "", |quantity| sums::limit(solved, quantity));
        Self {
            job: own.job_kind().to_string(),
            command: own.command(),
            parameters: parameters(&solved.as_computed()),
            engine_revision: outcome.revision,
            truncated: outcome.is_truncated,
            warnings: &outcome.warnings,
            temperature: task.model.temperature(),
            peaks: report.peaks.iter().map(found_peak).collect(),
            quark_numbers: report.distribution.as_ref().map(quark_numbers),
            ridge: matches!(task.job, Job::Diagram(_)).then_some(ridge),
            points: points(report),
            series_holds_below_beta: (!report.sums.is_empty()).then(limits),
            steps: outcome.spectra.iter().map(truncation).collect(),
            correlation_length: outcome
                .cold
                .as_ref()
                .map(|cold| Named::number("correlation_length", cold.correlation_length())),
            sweeps: &outcome.sweeps,
        }
    }
}

fn points<'a>(report: &TaskReport<'a>) -> Points<'a> {
    let &TaskReport { task, outcome, .. } = report;
    if let (Job::Point, [only]) = (&task.job, &outcome.samples[..]) {
        return Points::One(Point::new(report, only).into());
    }
    let steps = || outcome.transitions.iter().map(|step| Step::new(report, step)).collect();
    Points::Many {
        variable: task.line().name(),
        transitions: matches!(task.job, Job::Transition { .. }).then(steps),
        points: outcome.samples.iter().map(|sample| Point::new(report, sample)).collect(),
        failed_points: &outcome.failures,
    }
}

fn found_peak(&Susceptibility { quantity, peak }: &Susceptibility) -> FoundPeak {
    FoundPeak {
        quantity: quantity.name(),
        flavour: quantity.flavour.map(Flavour::number),
        position: Named::number("position", peak.map(Peak::centre)),
        height: Named::number("height", peak.map(|peak| peak.height)),
    }
}

fn quark_numbers(Distribution { mu, entries }: &Distribution) -> QuarkNumbers {
    let sector = |entry: &QuarkNumber| Sector {
        quarks: entry.quarks.clone(),
        probability: Named::number("probability", Some(entry.probability)),
        f: Named::series("f", entry.f),
    };
    QuarkNumbers { mu: mu.clone(), entries: entries.iter().map(sector).collect() }
}

fn truncation(Spectrum { step, direction, link, orders }: &Spectrum) -> Truncation {
    Truncation {
        step: *step,
        direction: *direction,
        link: *link,
        kept: orders.iter().map(|order| order.kept.len()).collect(),
        discarded_weight: orders.iter().map(|order| order.discarded_weight).collect(),
    }
}
