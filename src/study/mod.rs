//! Studies: what to compute and draw, as flags, a run file or the explorer describe it.

mod choices;
mod describe;
mod diagram;
mod field;
mod fields;
mod file;
mod overrides;
mod parse;
mod parts;
pub mod presets;
mod scene;
mod solver;
mod subject;
mod sweep;
pub mod syntax;
mod text;
mod value;

pub use choices::{JobKind, Overlay, Plot};
pub use describe::{heading, joined};
pub use field::{Role, Setting, Stepping};
pub use fields::Field;
pub use file::{Form, spare_newer_run_file};
pub use overrides::{Idle, Overrides};
pub use parse::{as_one_number, is_minus, number, number_text, refusal, same_name, unknown, whole};
pub use parts::Part;
pub use scene::{Lock, Markers, Scene, View};
pub use solver::Given;
pub use subject::Subject;
pub use sweep::{Case, SweptField};
pub use text::{read_text, read_text_up_to};
pub use value::Value;

use crate::analysis::{BaryonIsospin, Frame, Job, Line, Outcome, Sectors, Span, Task};
use crate::error::{Refusal, Result, admit};
use crate::observables::Observable;
use crate::solvers::{Method, Setup};
use crate::theory::{Lattice, Model};

/// A preset, a saved scene, a batch run, or the flags of one command.
#[derive(Clone, Debug, PartialEq)]
pub struct Study {
    pub title: String,
    pub about: String,
    /// If absent: a scan if there is a range, and otherwise a point.
    pub job: Option<JobKind>,
    /// Its `mu` is as given, and may be one value for two flavours; see [`Study::resolved_model`].
    pub model: Model,
    /// Its method is as given, even where the solver has no use for it.
    pub solver: Setup,
    pub given: Given,
    pub sectors: Sectors,
    pub baryon: Option<f64>,
    pub isospin: Option<f64>,
    pub range: Option<[f64; 2]>,
    pub isospin_range: Option<[f64; 2]>,
    pub points: usize,
    pub observables: Vec<Observable>,
    pub errors: bool,
    pub tolerance: Option<f64>,
    pub ratios_from: Option<Lattice>,
    pub betas: Vec<f64>,
    pub plots: Vec<Plot>,
    pub overlays: Vec<Overlay>,
    /// Every combination of these values is a task. The first field is the x axis of plots.
    pub sweep: Vec<SweptField>,
    /// If there are any, they are computed and drawn in place of this study.
    pub parts: Vec<Study>,
    pub scene: Scene,
}

/// A case with its outcome.
#[derive(Clone, Copy)]
pub struct Solved<'a> {
    pub case: &'a Case,
    pub outcome: &'a Outcome,
}

impl Default for Study {
    fn default() -> Self {
        Self {
            title: String::new(),
            about: String::new(),
            job: None,
            model: Model::default(),
            solver: Setup::default(),
            given: Given::default(),
            sectors: Sectors::default(),
            baryon: None,
            isospin: None,
            range: None,
            isospin_range: None,
            points: 41,
            observables: Observable::USUAL.to_vec(),
            errors: false,
            tolerance: None,
            ratios_from: None,
            betas: Vec::new(),
            plots: Vec::new(),
            overlays: Vec::new(),
            sweep: Vec::new(),
            parts: Vec::new(),
            scene: Scene::default(),
        }
    }
}

impl Study {
    fn set_method(&mut self, method: Method) {
        self.solver = self.solver.with_method(method);
    }

    fn mu_of_each_flavour(&self) -> Vec<f64> {
        if let [mu] = self.model.mu[..] { vec![mu; self.model.flavours()] } else { self.model.mu.clone() }
    }

    /// The model with one quark chemical potential for each flavour, if the solver can take it.
    pub fn resolved_model(&self) -> Result<Model, Refusal> {
        let mut model = self.model.with_mu(self.mu_of_each_flavour());
        if self.baryon.is_some() || self.isospin.is_some() {
            let Some(given) = BaryonIsospin::of_quarks(model.colors, &model.mu) else {
                let field = if self.baryon.is_some() { Field::MuB } else { Field::MuI };
                let message = "mu_b and mu_i are not allowed for one flavour: give two masses, or use mu";
                return Err(Refusal::of_parameter(field.name(), message));
            };
            let baryon = self.baryon.unwrap_or(given.baryon);
            let isospin = self.isospin.unwrap_or(given.isospin);
            model.mu = BaryonIsospin { baryon, isospin }.quark_potentials(model.colors);
        }
        model.validate()?;
        let solver = self.resolved_solver()?;
        solver.check(&solver.request(&model))?;
        Ok(model)
    }

    pub fn job_kind(&self) -> JobKind {
        self.job.unwrap_or(if self.range.or(self.isospin_range).is_some() { JobKind::Scan } else { JobKind::Point })
    }

    /// Whether a scan of it runs in μ_I, which is the only range that it has.
    pub fn scans_isospin(&self) -> bool {
        self.range.is_none() && self.isospin_range.is_some()
    }

    /// The task of this study alone, without its sweep and parts.
    pub fn task(&self) -> Result<Task, Refusal> {
        self.task_for(self.job_kind())
    }

    /// The same for any kind of job.
    pub fn task_for(&self, kind: JobKind) -> Result<Task, Refusal> {
        let mut model = self.resolved_model()?;
        let solver = self.resolved_solver()?;
        let span = |range: Option<[f64; 2]>, name: &str| match range {
            Some([from, to]) => Ok(Span { from, to, points: self.points }),
            None => Err(Refusal::of_parameter("job", format!("a {kind} needs a range: give {name} as FROM:TO"))),
        };
        let is_along_isospin = kind == JobKind::Scan && self.scans_isospin();
        admit!(
            "mu_i_range",
            !is_along_isospin || model.flavours() == 2,
            "a range of mu_i is not allowed for one flavour: give two masses, or a range of mu"
        );
        let is_bulk = solver.abilities(&model).is_bulk;
        let job = match kind {
            JobKind::Point => Job::Point,
            JobKind::Scan if is_along_isospin => Job::Scan(span(self.isospin_range, "mu_i")?),
            JobKind::Scan => Job::Scan(span(self.range, "mu")?),
            JobKind::Transition => Job::Transition { ratios_from: self.ratios_from.clone() },
            JobKind::Diagram if is_bulk => Job::Plane(Frame { range: self.range, ..Frame::default() }),
            JobKind::Diagram => Job::Diagram(span(self.range, "mu")?),
            JobKind::Map => Job::Map { baryon: span(self.range, "mu_b")?, isospin: span(self.isospin_range, "mu_i")? },
        };
        // Equal work must be an equal task, so the part of μ that the job varies is cleared.
        match kind {
            JobKind::Point => {}
            JobKind::Scan if is_along_isospin => model.mu = Line::along_isospin(&model).mu(0.0),
            JobKind::Scan | JobKind::Transition | JobKind::Diagram => {
                let line = Line::through(&model);
                model.mu = self.isospin.map_or(line, |isospin| line.at_isospin(isospin)).mu(0.0);
            }
            JobKind::Map => model.mu.fill(0.0),
        }
        let task = Task {
            sectors: if solver.has_method() { self.sectors } else { Sectors::default() },
            is_along_isospin,
            errors: self.errors || matches!(job, Job::Plane(_)),
            tolerance: self.tolerance,
            ..Task::new(model, solver, job)
        };
        let for_a_ridge: &[Observable] = match task.job {
            Job::Diagram(_) => &[Observable::Sigma, Observable::ChiM],
            Job::Plane(_) => &[Observable::Sigma],
            _ => &[],
        };
        let task = task.observing(&[&self.observables, for_a_ridge].concat());
        task.validate()?;
        Ok(task)
    }

    /// The parts, or this study if it has none.
    pub fn leaves(&self) -> &[Self] {
        if self.parts.is_empty() { std::slice::from_ref(self) } else { &self.parts }
    }

    /// The study that consists of one task.
    pub fn of_task(task: &Task) -> Self {
        let study = Self {
            model: task.model.clone(),
            solver: task.solver,
            given: Given::of_task(task),
            sectors: task.sectors,
            observables: Observable::requestable().filter(|&observable| task.computes(observable)).collect(),
            errors: task.errors,
            tolerance: task.tolerance,
            ..Self::default()
        };
        let ends = |span: &Span| Some([span.from, span.to]);
        match &task.job {
            Job::Point => Self { job: Some(JobKind::Point), ..study },
            Job::Scan(span) if task.is_along_isospin => {
                Self { job: Some(JobKind::Scan), isospin_range: ends(span), points: span.points, ..study }
            }
            Job::Scan(span) => Self { job: Some(JobKind::Scan), range: ends(span), points: span.points, ..study },
            Job::Diagram(span) => Self { job: Some(JobKind::Diagram), range: ends(span), points: span.points, ..study },
            Job::Plane(frame) => study.with_frame(*frame),
            Job::Map { baryon, isospin } => Self {
                job: Some(JobKind::Map),
                range: ends(baryon),
                isospin_range: ends(isospin),
                points: baryon.points,
                ..study
            },
            Job::Transition { ratios_from } => {
                Self { job: Some(JobKind::Transition), ratios_from: ratios_from.clone(), ..study }
            }
        }
    }
}

impl Solved<'_> {
    /// The study of its task at the D that it reached.
    pub fn as_computed(self) -> Study {
        Study::of_task(&self.case.task.as_computed_by(self.outcome.revision).with_bond(self.outcome.bond))
    }
}
