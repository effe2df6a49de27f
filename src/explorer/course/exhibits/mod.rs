//! The pictures that lessons draw. Each has fixed axes and only the curves that its lesson talks about.

mod counting;
mod curves;
mod links;
mod truncation;

use itertools::Itertools;

use crate::analysis::{Job, Outcome, Sample, Task};
use crate::error::Result;
use crate::explorer::app::App;
use crate::explorer::picture::{Numbers, Picture, TextBlock, views};
use crate::explorer::trust::Trust;
use crate::observables::{Observable, Quantity};
use crate::report::figure::{Axis, Bonds, Figure, Panel, Scale};
use crate::report::notation::measured;
use crate::study::{JobKind, Study, Subject, View};

/// What stands for a number that is still being computed.
const PENDING: &str = "…";

#[derive(Clone, Copy, Debug, PartialEq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
pub enum Exhibit {
    Action,
    Haar,
    Configurations,
    Census,
    Plaquette,
    Connected,
    Signs,
    Step,
    Spectrum,
    Convergence,
    Logarithm,
    Series,
    Resummed,
    Diagram,
    Chiral,
}

/// What an exhibit draws from.
struct Stage<'a> {
    app: &'a App,
    study: &'a Study,
    /// For each of its tasks, the best that there is.
    results: Vec<Option<Found<'a>>>,
}

#[derive(Clone, Copy)]
struct Found<'a> {
    task: &'a Task,
    outcome: &'a Outcome,
}

#[derive(Default)]
struct Content {
    panels: Vec<Panel>,
    numbers: Numbers,
}

impl Exhibit {
    /// The view that it is a form of.
    pub fn view(self) -> View {
        match self {
            Self::Configurations | Self::Signs => View::Lattice,
            Self::Diagram => View::Sweep,
            Self::Spectrum => View::Spectra,
            _ => View::Overview,
        }
    }

    /// `opening` is the scene of the lesson. `None` if the work is that of its view.
    pub fn tasks(self, study: &Study, opening: &Study) -> Option<Result<Vec<Task>>> {
        let only = |job, observables| Ok(vec![task(study, job, observables)?]);
        Some(match self {
            Self::Configurations | Self::Signs | Self::Diagram => return None,
            Self::Action | Self::Haar => Ok(Vec::new()),
            Self::Census | Self::Plaquette | Self::Connected | Self::Logarithm | Self::Spectrum => {
                only(JobKind::Point, &[])
            }
            Self::Series | Self::Resummed => only(JobKind::Scan, &[]),
            Self::Step => {
                [study, opening].into_iter().map(|own| task(own, JobKind::Scan, &[Observable::Sigma])).collect()
            }
            Self::Convergence => truncation::tasks_at_each_bond(study),
            Self::Chiral => curves::tasks_at_each_mass(study),
        })
    }

    pub fn picture(self, app: &App) -> Picture {
        let found = |request| app.best(Some(request)).map(|(task, outcome)| Found { task, outcome });
        let stage = Stage { app, study: &app.study, results: app.agenda.own.iter().map(found).collect() };
        let Content { panels, numbers } = match self {
            Self::Configurations | Self::Signs => return views::lattice(app),
            Self::Diagram => return curves::diagram(views::sweep(app)),
            Self::Action => links::action(&stage),
            Self::Haar => links::haar(&stage),
            Self::Census => counting::census(&stage),
            Self::Plaquette => counting::plaquette(&stage),
            Self::Connected => counting::connected(&stage),
            Self::Logarithm => counting::logarithm(&stage),
            Self::Step => curves::step(&stage),
            Self::Series => curves::series(&stage),
            Self::Resummed => curves::resummed(&stage),
            Self::Chiral => curves::chiral(&stage),
            Self::Spectrum => truncation::spectrum(&stage),
            Self::Convergence => truncation::convergence(&stage),
        };
        // The other results are there to compare with, and their errors are drawn.
        let judged = stage.current().map(|found| found.outcome);
        let subtitle = stage.current().map(|found| Study::of_task(found.task).summary()).unwrap_or_default();
        let figure = Figure { subtitle, panels, notes: views::notes(judged), ..Figure::default() };
        Picture { figure, numbers, trust: Trust::of_all(judged), ..Picture::default() }
    }
}

/// `observables` are those beyond f and ρ.
fn task(study: &Study, job: JobKind, observables: &[Observable]) -> Result<Task> {
    Ok(study.task_for(job)?.observing(observables))
}

impl<'a> Stage<'a> {
    /// That of the present parameters.
    fn current(&self) -> Option<Found<'a>> {
        self.results.first().copied().flatten()
    }

    fn sample(&self) -> Option<&'a Sample> {
        self.current()?.outcome.samples.first()
    }

    /// The last scan that has finished. It is drawn as a ghost until the present one is there, so that a curve
    /// moves while a key is held.
    fn stand_in(&self) -> Option<Found<'a>> {
        let is_alike =
            |task: &Task| matches!(task.job, Job::Scan(_)) && task.model.flavours() == self.study.model.flavours();
        let (task, outcome) = self.app.work.cache.newest(is_alike).filter(|_| self.current().is_none())?;
        Some(Found { task, outcome })
    }

    /// One order of f, with its error.
    fn free_energy(&self, order: usize, digits: usize) -> String {
        let term = self.sample().and_then(|sample| sample.term(Quantity::F, order));
        term.map_or(PENDING.into(), |term| measured(term, digits))
    }

    /// Both axes have limits, which are given as values.
    fn panel(&self, x: Axis, y: Axis) -> Panel {
        let bonds = Bonds::of(self.results.iter().flatten().map(|found| found.outcome));
        Panel { subject: Subject::Illustration, x, y, bonds, ..Panel::default() }
    }
}

impl Content {
    fn needing(what: &str) -> Self {
        let blocks = vec![TextBlock::Prose(format!("This picture needs {what}. Press r to go back."))];
        Self { panels: Vec::new(), numbers: Numbers { title: "Not here".into(), blocks } }
    }

    fn of_panel(panel: Panel) -> Self {
        Self { panels: vec![panel], ..Self::default() }
    }
}

fn axis(label: &str, scale: Scale, ends: [f64; 2]) -> Axis {
    Axis { label: label.into(), scale, limits: Some(ends.map(|end| scale.apply(end))) }
}

fn table<const COLUMNS: usize>(rows: impl IntoIterator<Item = [String; COLUMNS]>) -> TextBlock {
    TextBlock::Table(rows.into_iter().map(Vec::from).collect_vec())
}
