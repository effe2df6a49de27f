//! The pictures that lessons draw. Each has fixed axes and only the curves that its lesson talks about.

mod counting;
mod curves;
mod links;
mod quarks;
mod space;
mod stage;
mod truncation;
mod wilson;

use self::stage::{Found, Stage, task};
pub use self::wilson::WilsonLoop;
use crate::analysis::Task;
use crate::error::Result;
use crate::explorer::parameters::is_a_plane;
use crate::explorer::picture::{Content, Picture, Selection, views};
use crate::explorer::trust::Trust;
use crate::observables::Observable;
use crate::report::figure::Figure;
use crate::study::JobKind::{Point, Scan, Transition};
use crate::study::{Study, View};
use crate::warning::WarningKind;

#[derive(Clone, Copy, Debug, PartialEq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
pub enum Exhibit {
    Action,
    Pauli,
    Doublers,
    Haar,
    Pairs,
    Configurations,
    Symmetry,
    Census,
    Wilson,
    Plaquette,
    Connected,
    Signs,
    Step,
    Spectrum,
    Parities,
    Convergence,
    Logarithm,
    Series,
    BothSums,
    Resummed,
    Diagram,
    Chiral,
    Tree,
    Potential,
    Wells,
    Landmarks,
    Binding,
}

impl Exhibit {
    /// The view that it is a form of.
    pub fn view(self) -> View {
        match self {
            Self::Configurations | Self::Symmetry | Self::Signs => View::Lattice,
            Self::Diagram | Self::Potential | Self::Wells | Self::Landmarks => View::Sweep,
            Self::Spectrum => View::Spectra,
            _ => View::Overview,
        }
    }

    pub fn needs_a_solver(self) -> bool {
        !matches!(self, Self::Action | Self::Pauli | Self::Doublers | Self::Haar | Self::Pairs | Self::Wilson)
    }

    /// Whether the arrows move the cursor of the phase diagram.
    pub fn has_a_cursor(self) -> bool {
        matches!(self, Self::Potential | Self::Wells)
    }

    /// `opening` is the scene of the lesson. `None` if the work is that of its view.
    pub fn tasks(self, study: &Study, opening: &Study) -> Option<Result<Vec<Task>>> {
        let only = |job| Ok(vec![task(study, job, &[])?]);
        Some(match self {
            Self::Configurations | Self::Symmetry | Self::Signs => return None,
            Self::Diagram | Self::Potential | Self::Wells | Self::Landmarks => return None,
            Self::Action | Self::Pauli | Self::Doublers | Self::Haar | Self::Pairs | Self::Wilson => Ok(Vec::new()),
            Self::Census | Self::Parities | Self::Plaquette | Self::Connected => only(Point),
            Self::Logarithm | Self::Spectrum => only(Point),
            Self::Series | Self::BothSums | Self::Resummed => only(Scan),
            Self::Binding => only(Transition),
            Self::Tree => space::tasks_in_each_dimension(study),
            Self::Step => [study, opening].into_iter().map(|own| task(own, Scan, &[Observable::Sigma])).collect(),
            Self::Convergence => truncation::tasks_at_each_bond(study),
            Self::Chiral => curves::tasks_at_each_mass(study),
        })
    }

    pub fn picture(self, selection: Selection, wilson_loop: WilsonLoop) -> Picture {
        let found = |request| selection.results.best(Some(request)).map(|(task, outcome)| Found { task, outcome });
        let stage = Stage {
            selection,
            study: selection.study,
            results: selection.results.agenda.own.iter().map(found).collect(),
        };
        let Content { panels, numbers } = match self {
            Self::Configurations | Self::Symmetry | Self::Signs => return views::lattice(selection),
            Self::Diagram => return curves::diagram(views::sweep(selection)),
            Self::Potential | Self::Wells | Self::Landmarks if !is_a_plane(selection.study) => {
                Content::needing("a diagram of infinite space, such as 2xinf^3")
            }
            Self::Potential => return space::potential(selection),
            Self::Wells => return space::wells(selection),
            Self::Landmarks => return space::phase_diagram(selection),
            Self::Tree => space::tree(&stage),
            Self::Binding => space::binding(&stage),
            Self::Pauli => quarks::pauli(&stage),
            Self::Doublers => quarks::doublers(&stage),
            Self::Wilson => wilson::area_law(&stage, wilson_loop),
            Self::Pairs => links::pairs(&stage),
            Self::Parities => counting::parities(&stage),
            Self::BothSums => curves::both_sums(&stage),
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
        let mut notes = views::notes(judged);
        if self == Self::Binding {
            // Its table says where the baryon's mass is from.
            let warnings = judged.iter().flat_map(|outcome| &outcome.warnings);
            let said = Vec::from_iter(warnings.filter(|own| own.kind == WarningKind::Substitute).map(|own| &own.text));
            notes.retain(|note| !said.contains(&note));
        }
        let figure = Figure { subtitle, panels, notes, ..Figure::default() };
        Picture { figure, numbers, trust: Trust::of_all(judged), ..Picture::default() }
    }
}
