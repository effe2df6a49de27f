//! Format 1 of stored results, which release 0.1.0 wrote with engine revision 1.
//!
//! The structs here are frozen: a file's name is the hash of its task as they serialise it.

use std::collections::{BTreeMap, HashSet};

use itertools::{Itertools, iproduct};
use serde::{Deserialize, Serialize};

use super::files::digest;
use crate::analysis::{self, BaryonIsospin, Completion, Failure, SampleId, TransitionId};
use crate::observables::{Estimate, Observable, Quantity};
use crate::series::Series;
use crate::solvers::{self, Blocking, Scheme, Setup, Truncation, Weights};
use crate::study::syntax::Node;
use crate::study::{Form, Study};
use crate::theory::{Flavour, Lattice, Model};
use crate::warning::WarningKind;

pub const FORMAT: usize = 1;

/// The names that the result of `task` may have: none if this format cannot express it, and several
/// if a μ is zero, because −0 had a hash of its own.
pub fn file_names(task: &analysis::Task) -> Vec<String> {
    let Some(own) = Task::expressing(task) else { return Vec::new() };
    let spellings = own.params.mu.iter().map(|&mu| if mu == 0.0 { vec![0.0, -0.0] } else { vec![mu] });
    let name = |mu| {
        let spelled = Task { params: Params { mu, ..own.params.clone() }, ..own.clone() };
        digest(&serde_json::to_string(&spelled).expect("a task is plain data")) + ".json"
    };
    spellings.multi_cartesian_product().map(name).collect()
}

pub fn is_file_name(name: &str) -> bool {
    name.strip_suffix(".json")
        .is_some_and(|hash| hash.len() == 16 && hash.chars().all(|digit| digit.is_ascii_hexdigit()))
}

/// `None` if the record belongs to another task.
pub fn decode(record: &str, task: &analysis::Task) -> serde_json::Result<Option<Result<analysis::Outcome, String>>> {
    let record: Record = serde_json::from_str(record)?;
    Ok((Task::expressing(task) == Some(record.task)).then(|| record.result.map(|outcome| outcome.migrated(task))))
}

/// The plan of a folder as that release computed it, if `text` is a run file as it wrote them. There a
/// swept `mu` or `method` won over the fields that it resets.
pub fn plan(text: &str) -> Option<Study> {
    const ALWAYS_WRITTEN: [&str; 5] = ["version", "colors", "points", "blocking", "errors"];
    let mut study = Study::unchecked(&Node::parse(text).ok()?, Form::Quick).ok()?;
    let rewritten = study.to_ron();
    let lines: HashSet<&str> = rewritten.lines().collect();
    // The explorer's part of a plan is written differently now.
    let own = text.split("\n    scene: ").next()?;
    let is_complete = ALWAYS_WRITTEN.iter().all(|name| own.contains(&format!("\n    {name}: ")));
    study.let_sweeps_reset();
    (is_complete && own.lines().all(|line| lines.contains(line))).then_some(study)
}

#[derive(Deserialize)]
struct Record {
    task: Task,
    result: Result<Outcome, String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Task {
    params: Params,
    job: Job,
    sigma: bool,
    errors: bool,
    tolerance: Option<f64>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Params {
    lattice: Lattice,
    colors: usize,
    nmax: usize,
    bond: usize,
    mass: Vec<f64>,
    mu: Vec<f64>,
    method: Method,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Method {
    scheme: Scheme,
    truncation: Truncation,
    weights: Weights,
    blocking: Blocking,
    n_r: Option<usize>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Job {
    Point,
    Scan(Span),
    Transition { ratios_from: Option<Lattice> },
    Map { baryon: Span, isospin: Span },
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Span {
    from: f64,
    to: f64,
    points: usize,
}

#[derive(Deserialize)]
struct Outcome {
    bond: usize,
    is_truncated: bool,
    samples: Vec<Sample>,
    failures: Vec<(Vec<f64>, String)>,
    transitions: Vec<Transition>,
    spectra: Vec<Spectrum>,
    spectra_mu: Vec<f64>,
    warnings: Vec<String>,
}

#[derive(Deserialize)]
struct Sample {
    x: f64,
    mu: Vec<f64>,
    values: Observables,
    errors: Option<Observables>,
    /// Of ρ_B and ρ_I.
    combined_errors: Option<[Series; 2]>,
}

#[derive(Deserialize)]
struct Observables {
    f: Series,
    sigma: Vec<Series>,
    rho: Vec<Series>,
}

#[derive(Deserialize)]
struct Transition {
    status: Status,
    reason: Option<String>,
    plateaus: [f64; 2],
    half_height: Option<f64>,
    half_height_error: Option<f64>,
    window: Option<Span>,
    rho_fit: Option<Fit>,
    sigma_fit: Option<Fit>,
    flavour: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Fitted,
    Crossover,
    Undetermined,
}

#[derive(Deserialize)]
struct Fit {
    shape: Shape,
    symmetrised: bool,
    mu_c: Coefficients,
    a: Coefficients,
    b: Option<Coefficients>,
    a_combined: Option<Coefficients>,
    orders: usize,
    rms: Series,
}

#[derive(Deserialize)]
enum Shape {
    Rising([f64; 2]),
    Falling,
}

#[derive(Deserialize)]
struct Coefficients {
    raw: Series,
    determined: usize,
    fit_error: Series,
    error: Option<Series>,
}

#[derive(Deserialize)]
struct Spectrum {
    step: usize,
    direction: char,
    link: char,
    orders: Vec<OrderSpectrum>,
}

#[derive(Deserialize)]
struct OrderSpectrum {
    kept: Vec<f64>,
    dropped: Vec<f64>,
    discarded_weight: f64,
}

impl Task {
    /// `None` if anything that this format does not know differs from what it implied.
    fn expressing(task: &analysis::Task) -> Option<Self> {
        let Model { lattice, colors, nmax, mass, mu, .. } = task.model.clone();
        let solvers::Method { scheme, truncation, weights, blocking, n_r, .. } = task.solver.method();
        let model = Model { nmax, mu: mu.clone(), ..Model::new(lattice.clone(), colors, mass.clone()) };
        let solver = Setup::new(task.bond(), solvers::Method { scheme, truncation, weights, blocking, n_r });
        let has_new_extras = task.extras.iter().any(|&extra| extra != Observable::Sigma);
        if model != task.model || solver != task.solver || task.sectors != analysis::Sectors::Single || has_new_extras {
            return None;
        }
        let span = |&analysis::Span { from, to, points }| Span { from, to, points };
        let job = match &task.job {
            analysis::Job::Point => Job::Point,
            analysis::Job::Scan(range) => Job::Scan(span(range)),
            analysis::Job::Transition { ratios_from } => Job::Transition { ratios_from: ratios_from.clone() },
            analysis::Job::Map { baryon, isospin } => Job::Map { baryon: span(baryon), isospin: span(isospin) },
            analysis::Job::Diagram(_) | analysis::Job::Plane(_) => return None,
        };
        let method = Method { scheme, truncation, weights, blocking, n_r };
        Some(Self {
            params: Params { lattice, colors, nmax, bond: task.bond(), mass, mu, method },
            job,
            sigma: task.computes(Observable::Sigma),
            errors: task.errors,
            tolerance: task.tolerance,
        })
    }
}

impl Outcome {
    fn migrated(self, task: &analysis::Task) -> analysis::Outcome {
        let transitions = self.transitions.into_iter().enumerate().map(|(i, step)| step.migrated(TransitionId(i)));
        let transitions = transitions.collect_vec();
        let windows = transitions.iter().filter_map(|step| Some((step.id, step.window?.values()))).collect_vec();
        let mut grid = grid(task).into_iter().enumerate();
        let sample = |(position, sample): (usize, Sample)| analysis::Sample {
            // Samples come in the order of the grid, with gaps where a run failed.
            id: SampleId(grid.find(|(_, mu)| *mu == sample.mu).map_or(position, |(place, _)| place)),
            values: sample.estimates(&task.model),
            fitted_by: windows.iter().filter(|(_, xs)| xs.contains(&sample.x)).map(|&(id, _)| id).collect(),
            x: sample.x,
            mu: sample.mu,
            phases: Vec::new(),
        };
        // Only the warning tells that memory stopped a tolerance.
        let lacked_memory =
            self.warnings.last().is_some_and(|last| last.starts_with("the tolerance") && last.contains("of memory"));
        analysis::Outcome {
            plane: None,
            revision: solvers::Revision::FIRST,
            completion: if lacked_memory { Completion::OutOfMemory } else { Completion::Finished },
            counted_work: Vec::new(),
            bond: self.bond,
            is_truncated: self.is_truncated,
            samples: self.samples.into_iter().enumerate().map(sample).collect(),
            failures: self.failures.into_iter().map(|(mu, cause)| Failure { mu, cause }).collect(),
            transitions,
            ridge: None,
            table: None,
            cold: None,
            sweeps: Vec::new(),
            is_warm: false,
            spectra: self.spectra.into_iter().map(Spectrum::migrated).collect(),
            spectra_mu: self.spectra_mu,
            warnings: self.warnings.into_iter().map(|text| WarningKind::Other.says(text)).collect(),
        }
    }
}

/// The quark potentials of each point of a scan or a map.
fn grid(task: &analysis::Task) -> Vec<Vec<f64>> {
    match &task.job {
        analysis::Job::Scan(span) => {
            span.values().into_iter().map(|x| analysis::Line::through(&task.model).mu(x)).collect()
        }
        analysis::Job::Map { baryon, isospin } => iproduct!(isospin.values(), baryon.values())
            .map(|(isospin, baryon)| BaryonIsospin { baryon, isospin }.quark_potentials(task.model.colors))
            .collect(),
        analysis::Job::Point
        | analysis::Job::Transition { .. }
        | analysis::Job::Diagram(_)
        | analysis::Job::Plane(_) => Vec::new(),
    }
}

impl Sample {
    fn estimates(&self, model: &Model) -> BTreeMap<Quantity, Estimate> {
        let mut values = self.values.by_quantity();
        let mut errors = self.errors.as_ref().map(Observables::by_quantity).unwrap_or_default();
        if let [first, second] = self.values.rho[..] {
            let combinations = [Observable::RhoB, Observable::RhoI].map(Quantity::whole);
            let baryons = (first + second) * (model.colors as f64).recip();
            values.extend(combinations.into_iter().zip([baryons, first - second]));
            errors.extend(combinations.into_iter().zip(self.combined_errors.into_iter().flatten()));
        }
        let estimate =
            |(quantity, series)| (quantity, Estimate { series, error: errors.get(&quantity).copied(), doubt: None });
        values.into_iter().map(estimate).collect()
    }
}

impl Observables {
    fn by_quantity(&self) -> BTreeMap<Quantity, Series> {
        let sigma = self.sigma.iter().enumerate().map(|(i, &series)| (Quantity::sigma(Flavour(i)), series));
        let rho = self.rho.iter().enumerate().map(|(i, &series)| (Quantity::rho(Flavour(i)), series));
        [(Quantity::F, self.f)].into_iter().chain(sigma).chain(rho).collect()
    }
}

impl Transition {
    fn migrated(self, id: TransitionId) -> analysis::Transition {
        analysis::Transition {
            is_sharpness_an_artefact: false,
            steps: None,
            id,
            status: match self.status {
                Status::Fitted => analysis::Status::Fitted,
                Status::Crossover => analysis::Status::Crossover,
                Status::Undetermined => analysis::Status::Undetermined,
            },
            reason: self.reason,
            plateaus: self.plateaus,
            half_height: self.half_height,
            half_height_error: self.half_height_error,
            half_filling: None,
            window: self.window.map(|Span { from, to, points }| analysis::Span { from, to, points }),
            rho_fit: self.rho_fit.map(Fit::migrated),
            sigma_fit: self.sigma_fit.map(Fit::migrated),
            flavour: Flavour(self.flavour),
        }
    }
}

impl Fit {
    fn migrated(self) -> analysis::Fit {
        analysis::Fit {
            shape: match self.shape {
                Shape::Rising(plateaus) => analysis::Shape::Rising(plateaus),
                Shape::Falling => analysis::Shape::Falling,
            },
            symmetrised: self.symmetrised,
            mu_c: self.mu_c.migrated(),
            a: self.a.migrated(),
            b: self.b.map(Coefficients::migrated),
            a_combined: self.a_combined.map(Coefficients::migrated),
            orders: self.orders,
            rms: self.rms,
        }
    }
}

impl Coefficients {
    fn migrated(self) -> analysis::Coefficients {
        let Self { raw, determined, fit_error, error } = self;
        analysis::Coefficients { raw, determined, fit_error, error, doubt: None }
    }
}

impl Spectrum {
    fn migrated(self) -> solvers::Spectrum {
        let Self { step, direction, link, orders } = self;
        let order = |OrderSpectrum { kept, dropped, discarded_weight }| solvers::OrderSpectrum {
            kept,
            dropped,
            discarded_weight,
        };
        solvers::Spectrum { step, direction, link, orders: orders.into_iter().map(order).collect() }
    }
}
