//! The panels of each [`Plot`], built from results.

mod curves;
mod fitted;
mod map;
mod overlays;
mod spectra;
mod sums;
mod swept;

use itertools::Itertools;

pub use curves::coefficient_panel;
pub use spectra::step_panel;

use super::figure::{Figure, Panel};
use crate::Params;
use crate::analysis::{Job, Line, Outcome, Quantity, Task};
use crate::error::Result;
use crate::study::{JobKind, Observable, Overlay, Plot, Solved, Study};

/// What panels are drawn from.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub study: &'a Study,
    pub results: &'a [Solved<'a>],
    /// Finds other results, such as the run at μ = 0 that the interpolation formula needs.
    pub lookup: &'a dyn Fn(&Task) -> Option<&'a Outcome>,
}

impl<'a> Source<'a> {
    fn params(&self) -> &'a Params {
        self.results.first().map_or(&self.study.base, |solved| &solved.case.task.params)
    }

    fn variable(&self) -> &'static str {
        if self.params().flavours() > 1 { "μ_B" } else { "μ" }
    }

    fn orders(&self) -> std::ops::RangeInclusive<usize> {
        0..=self.results.iter().map(|solved| solved.case.task.params.nmax).max().unwrap_or(self.study.base.nmax)
    }

    fn density(&self) -> Quantity {
        Quantity::density(Line::through(&self.params().with_mu(vec![0.0; self.params().flavours()])))
    }

    /// Σ of each flavour, unless the two are the same.
    fn condensates(&self) -> Vec<Quantity> {
        let differ = |solved: &Solved| {
            [&solved.case.task.params.mass, &solved.case.task.params.mu].iter().any(|values| !values.iter().all_equal())
        };
        (0..if self.results.iter().any(differ) { 2 } else { 1 }).map(Quantity::Sigma).collect()
    }

    /// ρ_I is left out where it vanishes by symmetry.
    fn densities(&self) -> Vec<Quantity> {
        [self.density()].into_iter().chain((self.condensates().len() > 1).then_some(Quantity::RhoI)).collect()
    }

    pub fn panels(&self, plot: Plot) -> Vec<Panel> {
        let is_swept_point =
            self.results.iter().all(|solved| solved.case.task.job == Job::Point) && !self.study.sweep.is_empty();
        let by_order = |quantities: Vec<Quantity>| {
            let panel = |(quantity, n)| {
                if is_swept_point {
                    swept::value_panel(self, quantity, n)
                } else {
                    coefficient_panel(self, quantity, n)
                }
            };
            quantities.into_iter().cartesian_product(self.orders()).map(panel).collect()
        };
        match plot {
            Plot::F => by_order(vec![Quantity::F]),
            Plot::Sigma => by_order(self.condensates()),
            Plot::Rho => by_order(self.densities()),
            Plot::Density => by_order(vec![self.density()]),
            Plot::SigmaSum => vec![sums::against_mu(self, Quantity::Sigma(0))],
            Plot::RhoSum => vec![sums::against_mu(self, self.density())],
            Plot::SigmaBeta => vec![sums::condensate_against_beta(self)],
            Plot::Logarithm => vec![sums::logarithm(self)],
            Plot::Critical => fitted::critical(self),
            Plot::Residuals => fitted::residuals(self),
            Plot::MuC => swept::fit_panels(self, swept::Parameter::MuC),
            Plot::Sharpness => swept::fit_panels(self, swept::Parameter::Sharpness),
            Plot::Magnitude => swept::fit_panels(self, swept::Parameter::Magnitude),
            Plot::Spectrum => vec![spectra::overlay(self, 0)],
            Plot::Steps => vec![spectra::all_steps(self)],
            Plot::Map => map::panels(self),
        }
    }

    /// The spectra of all results at one position in their lists of steps.
    pub fn spectra_at(&self, position: usize) -> Panel {
        spectra::overlay(self, position)
    }
}

/// The plots that a study names, or those that suit it.
pub fn plots_of(study: &Study) -> Vec<Plot> {
    let observed = study.observables.iter().map(|observable| match observable {
        Observable::F => Plot::F,
        Observable::Sigma => Plot::Sigma,
        Observable::Rho => Plot::Rho,
    });
    match (study.job_kind(), study.sweep.is_empty()) {
        _ if !study.plots.is_empty() => study.plots.clone(),
        (JobKind::Map, _) => vec![Plot::Map],
        (JobKind::Point, true) => vec![Plot::Steps],
        (JobKind::Transition, true) => observed.filter(|&plot| plot != Plot::F).chain([Plot::Critical]).collect(),
        (JobKind::Transition, false) => vec![Plot::MuC, Plot::Sharpness],
        (JobKind::Point | JobKind::Scan, _) => observed.collect(),
    }
}

/// The tasks that the overlays of `task` need.
pub fn supporting_task(study: &Study, task: &Task) -> Option<Task> {
    (study.overlays.contains(&Overlay::Interpolation) && task.params.flavours() == 1)
        .then(|| Task::new(task.params.with_mu(vec![0.0]), Job::Point))
}

/// Everything that the figure of a study is drawn from.
pub fn tasks_of(study: &Study) -> Result<Vec<Task>> {
    let mut tasks: Vec<Task> = study.cases()?.into_iter().map(|case| case.task).collect();
    for part in study.leaves() {
        tasks.extend(part.own_cases()?.iter().filter_map(|case| supporting_task(part, &case.task)));
    }
    Ok(tasks)
}

/// The figure of a study, from whatever results `lookup` has.
pub fn figure<'a>(study: &Study, lookup: &dyn Fn(&Task) -> Option<&'a Outcome>) -> Result<Figure> {
    let summaries = study.leaves().iter().map(Study::summary).collect_vec();
    let is_common = |item: &&str| summaries.iter().all(|summary| summary.split(", ").contains(item));
    let subtitle = summaries[0].split(", ").filter(is_common).join(", ");
    let mut figure = Figure { title: study.title.clone(), subtitle, ..Figure::default() };
    for part in study.leaves() {
        let cases = part.own_cases()?;
        let results = cases.iter().filter_map(|case| Some(Solved { case, outcome: lookup(&case.task)? })).collect_vec();
        let source = Source { study: part, results: &results, lookup: &|task| lookup(task) };
        for mut panel in plots_of(part).into_iter().flat_map(|plot| source.panels(plot)) {
            let own = part.summary().split(", ").filter(|item| !is_common(item)).join(", ");
            panel.title = label(&[if study.parts.is_empty() { "" } else { &part.title }, &own, &panel.title]);
            figure.panels.push(panel);
        }
        figure.notes.extend(super::warnings(&results));
        figure.notes.extend(
            (results.len() < cases.len())
                .then(|| format!("{} of {} results are missing", cases.len() - results.len(), cases.len())),
        );
    }
    Ok(figure)
}

/// Joins the labels that are not empty.
fn label(parts: &[&str]) -> String {
    parts.iter().filter(|part| !part.is_empty()).join(", ")
}
