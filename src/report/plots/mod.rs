//! The panels of each [`Plot`], built from results.

mod curves;
mod diagram;
mod fitted;
mod map;
mod overlays;
mod plane;
mod quark_numbers;
mod spectra;
mod sums;
mod swept;

use itertools::Itertools;

pub use curves::coefficient_panel;
pub use overlays::supporting_tasks;
pub use quark_numbers::distribution_panels;
pub use spectra::{step_panel, sweeps_panel};
pub use sums::Sums;

use super::figure::{Bonds, Figure, Panel, extent};
use super::words::labelled_warnings;
use crate::analysis::{Line, Outcome, Parameter, Task, coarse_to_fine};
use crate::error::Result;
use crate::observables::{Observable, Quantity};
use crate::study::{Case, Field, JobKind, Overlay, Plot, Solved, Study, heading, joined};
use crate::theory::{Flavour, Model};

/// What panels are drawn from.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub study: &'a Study,
    pub results: &'a [Solved<'a>],
    /// Finds other results, such as the run at μ = 0 that the interpolation formula needs.
    pub lookup: &'a dyn Fn(&Task) -> Option<&'a Outcome>,
}

impl<'a> Source<'a> {
    fn model(&self) -> &'a Model {
        self.results.first().map_or(&self.study.model, |solved| &solved.case.task.model)
    }

    fn line(&self) -> Line {
        let model = &self.study.model;
        let without_results = || Line::through(&model.with_mu(vec![0.0; model.flavours()]));
        self.results.first().map_or_else(without_results, |solved| solved.case.task.line())
    }

    pub fn variable(&self) -> &'static str {
        self.line().symbol()
    }

    fn orders(&self) -> std::ops::RangeInclusive<usize> {
        0..=self.results.iter().map(|solved| solved.case.task.model.nmax).max().unwrap_or(self.study.model.nmax)
    }

    /// The range in μ of all samples.
    fn range(&self) -> [f64; 2] {
        extent(self.results.iter().flat_map(|solved| &solved.outcome.samples).map(|sample| sample.x), 0.0)
    }

    fn density(&self) -> Quantity {
        self.line().density()
    }

    /// The combinations of an observable's flavours if it has any, and else each flavour. Where the
    /// flavours are alike, the second of these repeats the first or vanishes, and is left out.
    pub fn quantities(&self, observable: Observable) -> Vec<Quantity> {
        let models = || self.results.iter().map(|solved| &solved.case.task.model);
        let differ = models().any(|model| !(model.mass.iter().all_equal() && model.mu.iter().all_equal()))
            || self.results.iter().any(|solved| solved.case.task.is_along_isospin);
        let flavours = if differ { Model::MAX_FLAVOURS } else { self.model().flavours() };
        let own = Quantity::all(flavours).filter(|quantity| quantity.observable.requested_as() == observable);
        let mut shown = own.max_set_by_key(|quantity| quantity.is_combination());
        shown.truncate(if differ { Model::MAX_FLAVOURS } else { 1 });
        shown
    }

    /// Each result with each β at which it is summed, or with 0 if there is none.
    fn at_each_beta(&self) -> Vec<(f64, Solved<'a>)> {
        let betas = |solved: &Solved| {
            Some(solved.case.betas(self.study)).filter(|betas| !betas.is_empty()).unwrap_or(vec![0.0])
        };
        let each = self
            .results
            .iter()
            .flat_map(|solved| betas(solved).into_iter().enumerate().map(|(i, beta)| (i, beta, *solved)));
        each.sorted_by_key(|sum| sum.0).map(|(_, beta, solved)| (beta, solved)).collect()
    }

    fn bonds(&self) -> Option<Bonds> {
        Bonds::of(self.results.iter().map(|solved| solved.outcome))
    }

    pub fn panels(&self, plot: Plot) -> Vec<Panel> {
        let bonds = self.bonds();
        self.bare_panels(plot).into_iter().map(|panel| Panel { bonds: panel.bonds.or(bonds), ..panel }).collect()
    }

    fn bare_panels(&self, plot: Plot) -> Vec<Panel> {
        let is_one_point = |solved: &Solved| swept::only_sample(self, *solved).is_some();
        let is_swept_point = self.results.iter().all(is_one_point) && !self.study.sweep.is_empty();
        let by_order = |quantities: Vec<Quantity>| {
            let panel = |(quantity, n)| {
                if is_swept_point {
                    swept::value_panel(self, quantity, n)
                } else {
                    coefficient_panel(self, quantity, n)
                }
            };
            let terms = |quantity: Quantity| quantity.orders(*self.orders().end()).map(move |n| (quantity, n));
            quantities.into_iter().flat_map(terms).map(panel).collect()
        };
        match plot {
            Plot::Orders(Observable::QuarkNumbers) => quark_numbers::panels(self),
            Plot::Orders(observable) => by_order(self.quantities(observable)),
            Plot::Density => by_order(vec![self.density()]),
            Plot::SigmaSum => vec![sums::against_mu(self, Quantity::sigma(Flavour::FIRST))],
            Plot::RhoSum => vec![sums::against_mu(self, self.density())],
            Plot::SigmaBeta => vec![sums::condensate_against_beta(self)],
            Plot::Logarithm => vec![sums::logarithm(self)],
            Plot::Critical => fitted::critical(self),
            Plot::Residuals => fitted::residuals(self),
            Plot::MuC => swept::fit_panels(self, Parameter::MuC),
            Plot::MuCSum => vec![swept::summed_positions(self)],
            Plot::BindingEnergy => {
                Quantity::BARYON_MASS.orders(*self.orders().end()).map(|n| swept::binding_energy(self, n)).collect()
            }
            Plot::Sums => {
                let quantities = self.study.observables.iter().flat_map(|&observable| self.quantities(observable));
                let summed = if is_swept_point { swept::summed_values } else { sums::against_mu };
                quantities
                    .filter(|&quantity| !quantity.is_at_order_zero_only())
                    .map(|quantity| summed(self, quantity))
                    .collect()
            }
            Plot::Sharpness => swept::fit_panels(self, Parameter::A),
            Plot::Magnitude => swept::fit_panels(self, Parameter::B),
            Plot::Peaks => swept::peak_panels(self),
            Plot::Spectrum => vec![spectra::overlay(self, 0)],
            Plot::Steps => vec![spectra::all_steps(self)],
            Plot::Sweeps => vec![sweeps_panel(self.results.first().map_or(&[], |solved| &solved.outcome.sweeps))],
            Plot::Map => map::panels(self),
            Plot::Diagram => diagram::panels(self),
        }
    }

    /// The spectra of all results at one position in their lists of steps.
    pub fn spectra_at(&self, position: usize) -> Panel {
        Panel { bonds: self.bonds(), ..spectra::overlay(self, position) }
    }
}

/// The plots that a study names, or those that suit it.
pub fn plots_of(study: &Study) -> Vec<Plot> {
    let observed = study.observables.iter().copied().map(Plot::Orders);
    let is_bulk = study.solver.abilities(&study.model).is_bulk && study.has_one_solver();
    match (study.job_kind(), study.sweep.is_empty()) {
        _ if !study.plots.is_empty() => study.plots.clone(),
        (JobKind::Map, _) => vec![Plot::Map],
        (JobKind::Diagram, _) => vec![Plot::Diagram],
        (JobKind::Transition, false) if study.is_swept(Field::Beta) => vec![Plot::MuCSum],
        (_, false) if study.is_swept(Field::Beta) => vec![Plot::Sums],
        (JobKind::Point, true) if study.observables.contains(&Observable::QuarkNumbers) => {
            vec![Plot::Orders(Observable::QuarkNumbers)]
        }
        (JobKind::Point, true) if is_bulk => vec![Plot::Steps, Plot::Sweeps],
        (JobKind::Point, true) => vec![Plot::Steps],
        (JobKind::Transition, true) => {
            observed.filter(|&plot| plot != Plot::Orders(Observable::F)).chain([Plot::Critical]).collect()
        }
        (JobKind::Transition, false) if is_bulk => {
            [Plot::MuC].into_iter().chain(observed.filter(|_| study.names_observables())).collect()
        }
        (JobKind::Transition, false) => {
            let has_peaks = [Observable::ChiM, Observable::ChiMu].iter().any(|chi| study.observables.contains(chi));
            [Plot::MuC, Plot::Sharpness].into_iter().chain(has_peaks.then_some(Plot::Peaks)).collect()
        }
        (JobKind::Point | JobKind::Scan, _) => observed.collect(),
    }
}

/// The same with the sums at the study's β, if it names no plots. The explorer has a view for those.
pub fn with_sums(study: &Study) -> Study {
    let sums = match (study.job_kind(), study.sweep.is_empty()) {
        _ if !study.plots.is_empty()
            || !study.parts.is_empty()
            || study.betas.is_empty()
            || study.is_swept(Field::Beta) =>
        {
            None
        }
        (JobKind::Transition, false) => Some(Plot::MuCSum),
        (JobKind::Point, true) => Some(Plot::SigmaBeta),
        (JobKind::Point | JobKind::Scan | JobKind::Transition, _) => Some(Plot::Sums),
        (JobKind::Map | JobKind::Diagram, _) => None,
    };
    let plots = sums.map_or(study.plots.clone(), |sums| [plots_of(study), vec![sums]].concat());
    Study { plots, ..study.clone() }
}

/// Names the overlays that add nothing to the figure.
pub fn idle_overlays<'a>(study: &Study, figure: &Figure, lookup: &dyn Fn(&Task) -> Option<&'a Outcome>) -> Vec<String> {
    let curves = |figure: &Figure| figure.panels.iter().map(|panel| panel.curves.len()).sum::<usize>();
    let is_idle = |overlay: &Overlay| {
        let mut without = study.clone();
        without.overlays.retain(|other| other != overlay);
        without.parts.iter_mut().for_each(|part| part.overlays.retain(|other| other != overlay));
        self::figure(&without, lookup).is_ok_and(|bare| curves(&bare) == curves(figure))
    };
    let idle = study.leaves().iter().flat_map(|part| &part.overlays).unique().filter(|overlay| is_idle(overlay));
    idle.map(|overlay| format!("the overlay {overlay} has nothing for these plots and parameters")).collect()
}

/// Everything that the figure of a study is drawn from.
pub fn tasks_of(study: &Study) -> Result<Vec<Task>> {
    let mut tasks = study.tasks()?;
    if study.job_kind() == JobKind::Diagram {
        tasks = coarse_to_fine(tasks.len()).map(|position| tasks[position].clone()).collect();
    }
    tasks.extend(supporting_tasks_of(study)?);
    Ok(tasks)
}

/// Those that only its overlays need.
pub fn supporting_tasks_of(study: &Study) -> Result<Vec<Task>> {
    let mut tasks = Vec::new();
    for part in study.leaves().iter().filter(|part| !part.overlays.is_empty()) {
        tasks.extend(part.own_cases()?.iter().flat_map(|case| supporting_tasks(part, &case.task)));
    }
    Ok(tasks)
}

/// The figure of a study, from whatever results `lookup` has.
pub fn figure<'a>(study: &Study, lookup: &dyn Fn(&Task) -> Option<&'a Outcome>) -> Result<Figure> {
    let subtitle = heading(&study.common_settings());
    let mut figure = Figure { title: study.title.clone(), subtitle, ..Figure::default() };
    let names = study.named_parts().into_iter().map(|part| part.map(|part| part.name).unwrap_or_default());
    let mut outcomes = Vec::new();
    let described = study.leaves().iter().zip(names).collect_vec();
    for group in described.chunk_by(|one, other| one.1 == other.1 && shares_panels(one.0, other.0)) {
        let (part, name) = group[0].clone();
        let cases: Vec<Case> = group.iter().map(|(part, _)| part.own_cases()).flatten_ok().try_collect()?;
        let results = cases.iter().filter_map(|case| Some(Solved { case, outcome: lookup(&case.task)? })).collect_vec();
        let source = Source { study: part, results: &results, lookup: &|task| lookup(task) };
        for mut panel in plots_of(part).into_iter().flat_map(|plot| source.panels(plot)) {
            panel.title = joined(&[&name, &panel.title]);
            figure.panels.push(panel);
        }
        let missing = (results.len() < cases.len())
            .then(|| format!("{} of {} results are missing", cases.len() - results.len(), cases.len()));
        outcomes.extend(cases.iter().filter_map(|case| Some((joined(&[&name, &case.label()]), lookup(&case.task)?))));
        figure.notes.extend(missing.map(|note| if name.is_empty() { note } else { format!("{name}: {note}") }));
    }
    figure.notes.splice(..0, labelled_warnings(outcomes.into_iter()).into_iter().map(|warning| warning.text));
    Ok(figure)
}

/// Parts that differ only in the values of two or more swept fields are curves of the same panels.
fn shares_panels(one: &Study, other: &Study) -> bool {
    let fields = |part: &Study| part.sweep.iter().map(|swept| swept.field).collect_vec();
    let is_numeric = |part: &Study| part.sweep[0].values.iter().all(|value| value.position().is_some());
    let bare = |part: &Study| Study { sweep: Vec::new(), ..part.clone() };
    one.sweep.len() > 1
        && fields(one) == fields(other)
        && is_numeric(one)
        && is_numeric(other)
        && bare(one) == bare(other)
}
