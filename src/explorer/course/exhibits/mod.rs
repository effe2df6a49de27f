//! The pictures that lessons draw. Each has fixed axes and only the curves that its lesson talks about.

mod counting;
mod curves;
mod links;
mod stage;
mod truncation;

use self::stage::{Found, Stage, task};
use crate::analysis::Task;
use crate::error::Result;
use crate::explorer::picture::{Content, Picture, Selection, views};
use crate::explorer::trust::Trust;
use crate::observables::Observable;
use crate::report::figure::Figure;
use crate::study::JobKind::{Point, Scan};
use crate::study::{Study, View};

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
        let only = |job| Ok(vec![task(study, job, &[])?]);
        Some(match self {
            Self::Configurations | Self::Signs | Self::Diagram => return None,
            Self::Action | Self::Haar => Ok(Vec::new()),
            Self::Census | Self::Plaquette | Self::Connected | Self::Logarithm | Self::Spectrum => only(Point),
            Self::Series | Self::Resummed => only(Scan),
            Self::Step => [study, opening].into_iter().map(|own| task(own, Scan, &[Observable::Sigma])).collect(),
            Self::Convergence => truncation::tasks_at_each_bond(study),
            Self::Chiral => curves::tasks_at_each_mass(study),
        })
    }

    pub fn picture(self, selection: Selection) -> Picture {
        let found = |request| selection.results.best(Some(request)).map(|(task, outcome)| Found { task, outcome });
        let stage = Stage {
            selection,
            study: selection.study,
            results: selection.results.agenda.own.iter().map(found).collect(),
        };
        let Content { panels, numbers } = match self {
            Self::Configurations | Self::Signs => return views::lattice(selection),
            Self::Diagram => return curves::diagram(views::sweep(selection)),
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
