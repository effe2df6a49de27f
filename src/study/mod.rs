//! Studies: what to compute as a run file describes it, and how a batch of tasks is run and kept.

pub mod check;
mod describe;
mod field;
mod file;
pub mod presets;
pub mod runner;
mod scene;
pub mod slurm;
mod store;
pub mod syntax;
mod values;

pub use field::Field;
pub use file::{FORMAT_VERSION, Form, read_text};
pub use scene::{JobKind, Markers, Observable, Overlay, Plot, Scene, View};
pub use store::{Entry, PROGRAM_VERSION, Store, write_atomically};
pub use values::{number, number_text, unknown, whole};

use itertools::Itertools;

use crate::Params;
use crate::analysis::{Job, Outcome, Span, Task, baryon_isospin, quark_potentials};
use crate::error::{Error, Result, require};
use crate::theory::Lattice;

pub const MAX_TASKS: usize = 10_000;

/// A preset, a saved scene, a batch run, or the flags of one command.
#[derive(Clone, Debug, PartialEq)]
pub struct Study {
    pub title: String,
    pub about: String,
    /// If absent: a scan if there is a range, and otherwise a point.
    pub job: Option<JobKind>,
    /// Its `mu` is as given, and may be one value for two flavours; see [`Study::params`].
    pub base: Params,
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
    pub sweep: Vec<(Field, Vec<String>)>,
    /// If there are any, they are computed and drawn in place of this study.
    pub parts: Vec<Study>,
    pub scene: Scene,
}

/// One task of a study, with the swept values that single it out.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub task: Task,
    pub values: Vec<(Field, String)>,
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
            base: Params::default(),
            baryon: None,
            isospin: None,
            range: None,
            isospin_range: None,
            points: 41,
            observables: vec![Observable::F, Observable::Sigma, Observable::Rho],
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
    /// The parameters with one quark chemical potential for each flavour.
    pub fn params(&self) -> Result<Params> {
        let mut params = self.base.clone();
        if let [mu] = params.mu[..] {
            params.mu = vec![mu; params.flavours()];
        }
        if self.baryon.is_some() || self.isospin.is_some() {
            let Ok(given) = params.mu[..].try_into() else {
                return Err(Error::Invalid(
                    "mu_b and mu_i are not allowed for one flavour: give two masses, or use mu".into(),
                ));
            };
            let [baryon, isospin] = baryon_isospin(params.colors, given);
            params.mu =
                quark_potentials(params.colors, [self.baryon.unwrap_or(baryon), self.isospin.unwrap_or(isospin)]);
        }
        params.validate()?;
        Ok(params)
    }

    pub fn job_kind(&self) -> JobKind {
        self.job.unwrap_or(if self.range.is_some() { JobKind::Scan } else { JobKind::Point })
    }

    /// The task of this study alone, without its sweep and parts.
    pub fn task(&self) -> Result<Task> {
        let (kind, mut params) = (self.job_kind(), self.params()?);
        let span = |range: Option<[f64; 2]>, name: &str| match range {
            Some([from, to]) => Ok(Span { from, to, points: self.points }),
            None => Err(Error::Invalid(format!("a {kind} needs a range: give {name} as FROM:TO"))),
        };
        let job = match kind {
            JobKind::Point => Job::Point,
            JobKind::Scan => Job::Scan(span(self.range, "mu")?),
            JobKind::Transition => Job::Transition { ratios_from: self.ratios_from.clone() },
            JobKind::Map => Job::Map { baryon: span(self.range, "mu_b")?, isospin: span(self.isospin_range, "mu_i")? },
        };
        // Equal work must be an equal task, so the part of μ that the job varies is cleared.
        let line = crate::analysis::Line::through(&params);
        match kind {
            JobKind::Point => {}
            JobKind::Scan | JobKind::Transition => {
                params.mu = self.isospin.map_or(line.mu(0.0), |isospin| vec![isospin, -isospin])
            }
            JobKind::Map => params.mu.fill(0.0),
        }
        let task = Task {
            params,
            job,
            sigma: self.observables.contains(&Observable::Sigma),
            errors: self.errors,
            tolerance: self.tolerance,
        };
        task.validate()?;
        Ok(task)
    }

    /// The parts, or this study if it has none.
    pub fn leaves(&self) -> &[Self] {
        if self.parts.is_empty() { std::slice::from_ref(self) } else { &self.parts }
    }

    /// The cases of this study's own sweep; the last field varies fastest.
    pub fn own_cases(&self) -> Result<Vec<Case>> {
        let bare = Self { sweep: Vec::new(), parts: Vec::new(), scene: Scene::default(), ..self.clone() };
        let combinations = self
            .sweep
            .iter()
            .map(|(field, values)| values.iter().map(|value| (*field, value.clone())))
            .multi_cartesian_product();
        let case = |values: Vec<(Field, String)>| {
            let mut study = bare.clone();
            for (field, value) in &values {
                study.set(*field, value)?;
            }
            if let [mass] = study.base.mass[..] {
                study.base.mass = vec![mass; bare.base.flavours()];
            }
            Ok(Case { task: study.task()?, values })
        };
        combinations.map(case).collect()
    }

    /// The cases of all parts.
    pub fn cases(&self) -> Result<Vec<Case>> {
        let count = |part: &Self| part.sweep.iter().map(|axis| axis.1.len() as f64).product::<f64>();
        let total: f64 = self.leaves().iter().map(count).sum();
        require!(total <= MAX_TASKS as f64, "a sweep of {total} tasks is not allowed: use at most {MAX_TASKS}");
        self.leaves().iter().map(Self::own_cases).flatten_ok().collect()
    }

    /// Sets a field here and in all parts.
    pub fn set_everywhere(&mut self, field: Field, text: &str) -> Result<()> {
        self.parts.iter_mut().try_for_each(|part| part.set(field, text))?;
        self.set(field, text)
    }

    /// Sets a field as a flag does: it also ends any sweep over that field.
    pub fn override_with(&mut self, field: Field, text: &str) -> Result<()> {
        self.sweep.retain(|axis| axis.0 != field);
        self.parts.iter_mut().for_each(|part| part.sweep.retain(|axis| axis.0 != field));
        self.set_everywhere(field, text)
    }

    /// Adds a sweep over `field`, or replaces its values.
    pub fn sweep_over(&mut self, field: Field, values: &[String]) -> Result<()> {
        require!(
            field.can_be_swept(),
            "a sweep over {field} is not allowed: use {}",
            Field::all().filter(|field| field.can_be_swept()).join(", ")
        );
        require!(
            (1..=MAX_TASKS).contains(&values.len()),
            "a sweep over {field} needs 1 to {MAX_TASKS} values, not {}",
            values.len()
        );
        let values = values.iter().map(|value| field.canonical(value)).collect::<Result<Vec<_>>>()?;
        let values = values.into_iter().unique().collect();
        match self.sweep.iter_mut().find(|axis| axis.0 == field) {
            Some(axis) => axis.1 = values,
            None => self.sweep.push((field, values)),
        }
        Ok(())
    }

    /// Adds a sweep written as `mass=0.1,0.2`. A value with two flavours is written `0.1/0.6`.
    pub fn sweep_from_text(&mut self, text: &str) -> Result<()> {
        let Some((name, values)) = text.trim().split_once(['=', ' ']) else {
            return Err(Error::Invalid(format!("the sweep {text:?} is not allowed: write it as mass=0.1,0.2,0.5")));
        };
        let values = values.trim_start_matches(['=', ' ']).split([',', ' ']).filter(|value| !value.is_empty());
        self.sweep_over(Field::named(name)?, &values.map(String::from).collect_vec())
    }

    /// The study that consists of one task.
    pub fn of_task(task: &Task) -> Self {
        let mut study =
            Self { base: task.params.clone(), errors: task.errors, tolerance: task.tolerance, ..Self::default() };
        study.observables.retain(|&observable| task.sigma || observable != Observable::Sigma);
        let mut take = |span: &Span| {
            study.points = span.points;
            Some([span.from, span.to])
        };
        let (kind, range, isospin_range) = match &task.job {
            Job::Point => (JobKind::Point, None, None),
            Job::Scan(span) => (JobKind::Scan, take(span), None),
            Job::Map { baryon, isospin } => (JobKind::Map, take(baryon), take(isospin)),
            Job::Transition { ratios_from } => {
                study.ratios_from = ratios_from.clone();
                (JobKind::Transition, None, None)
            }
        };
        Self { job: Some(kind), range, isospin_range, ..study }
    }
}
