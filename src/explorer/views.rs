//! The panels and lines of each view, one function for each.

use itertools::Itertools;

use super::agenda::has_figure;
use super::app::App;
use super::tables;
use crate::analysis::{Job, Line, Observable, Outcome, Quantity, Task};
use crate::report::age;
use crate::report::figure::{Figure, Panel, Style};
use crate::report::plots::{self, Source, coefficient_panel, step_panel};
use crate::study::{Case, Field, Plot, Solved, Study};
use crate::theory::Flavour;

const SIGMA: Quantity = Quantity::sigma(Flavour::FIRST);

#[derive(Default)]
pub struct Picture {
    pub figure: Figure,
    /// Text below the panels.
    pub lines: Vec<String>,
    /// What the panels were drawn from: the current result first, then the pins.
    pub results: Vec<(Case, Outcome)>,
}

/// What the views of the current parameters draw from.
pub struct Scope<'a> {
    app: &'a App,
    source: Source<'a>,
    /// The first of the source's results, unless only pins are there.
    current: Option<Solved<'a>>,
    density: Quantity,
}

/// What one of them shows.
pub struct Content {
    panels: Vec<Panel>,
    lines: Vec<String>,
}

pub fn overview(scope: &Scope) -> Content {
    let order = scope.app.order();
    let mut panels = scope
        .against_mu(|source| [SIGMA, scope.density].map(|quantity| coefficient_panel(source, quantity, order)).into());
    panels.push(scope.spectrum());
    panels.extend(scope.critical().take(1));
    let values = tables::chosen(scope.app, &[Quantity::F, SIGMA, scope.density], order..=order);
    let lines =
        scope.current.into_iter().flat_map(tables::critical).chain(values).chain(scope.lack_of(Observable::Sigma));
    Content { panels, lines: lines.collect() }
}

pub fn spectra(scope: &Scope) -> Content {
    let Scope { app, source, .. } = scope;
    let compared = (source.results.len() > 1).then(|| source.spectra_at(app.step()));
    Content { panels: [scope.spectrum()].into_iter().chain(compared).collect(), lines: tables::steps(app) }
}

/// Every order of one observable.
pub fn orders(scope: &Scope, observable: Observable) -> Content {
    let shown = scope.source.quantities(observable);
    let values = tables::chosen(scope.app, &shown[..shown.len().min(1)], 0..=scope.app.study.model.nmax);
    Content {
        panels: scope.against_mu(|source| source.panels(Plot::Orders(observable))),
        lines: values.into_iter().chain(scope.lack_of(observable)).collect(),
    }
}

pub fn sums(scope: &Scope) -> Content {
    let values = scope.current.into_iter().flat_map(|current| tables::sums(scope.app, current, [SIGMA, scope.density]));
    Content {
        panels: scope.against_mu(|source| [source.panels(Plot::SigmaSum), source.panels(Plot::RhoSum)].concat()),
        lines: values.chain(scope.lack_of(Observable::Sigma)).collect(),
    }
}

pub fn fit(scope: &Scope) -> Content {
    Content {
        panels: scope.critical().chain(scope.source.panels(Plot::Residuals)).collect(),
        lines: scope.current.map(tables::fit_tables).unwrap_or_default(),
    }
}

pub fn compare(scope: &Scope) -> Content {
    let mut panels = scope.against_mu(|source| vec![coefficient_panel(source, scope.density, scope.app.order())]);
    panels.extend(scope.critical().take(1));
    let lines = if scope.app.study.scene.pins.is_empty() {
        vec!["Nothing is pinned. Press p, then change D or another parameter.".into()]
    } else {
        tables::drift(scope.source.results)
    };
    Content { panels, lines }
}

pub fn sweep(app: &App) -> Picture {
    let study = &app.study;
    if !has_figure(study) {
        return Picture::saying("No sweep yet. Press e and type, say: mass 0.2,0.5,1");
    }
    // Half a transition would pass for an undetermined one, while half a scan is just shorter.
    let is_whole = |task: &Task| app.cache.get(task).is_some() || !matches!(task.job, Job::Transition { .. });
    let drawn = study.cases().map_err(Into::into).and_then(|cases| {
        plots::figure(study, &|task| app.lookup(task).filter(|_| is_whole(task))).map(|figure| (cases, figure))
    });
    let (cases, figure) = match drawn {
        Ok(drawn) => drawn,
        Err(error) => return Picture::saying(format!("This sweep cannot be drawn: {error}")),
    };
    let with_outcome = |case: Case| app.cache.outcome(&case.task).cloned().map(|outcome| (case, outcome));
    let results = cases.into_iter().filter_map(with_outcome).collect_vec();
    let lacks_errors = results.iter().any(|(case, outcome)| outcome.is_truncated && !case.task.wants_errors());
    let about = Some(study.about.clone()).filter(|about| !about.is_empty() && study.title == app.initial.title);
    let lines = about.into_iter().chain(lacks_errors.then(|| "This run has no error estimates.".into()));
    Picture { figure, lines: lines.collect(), results }
}

pub fn map(app: &App) -> Picture {
    if app.study.model.flavours() == 1 {
        return Picture::saying("A map over μ_B and μ_I needs two flavours: set Nf to 2.");
    }
    let Some((task, outcome)) = app.best(app.agenda.map.as_ref()) else { return Picture::default() };
    let results = [Solved { case: &Case::alone(task.clone()), outcome }];
    let figure = Figure {
        panels: Source { study: &app.study, results: &results, lookup: &|_| None }.panels(Plot::Map),
        subtitle: Study::of_task(task).summary(),
        notes: notes([outcome]),
        ..Figure::default()
    };
    Picture { figure, ..Picture::default() }
}

/// The picture of a view that shows the current parameters and the pins.
pub fn of_curves(app: &App, view: impl Fn(&Scope) -> Content) -> Picture {
    let results = app.compared();
    let solved = results.iter().map(|(case, outcome)| Solved { case, outcome }).collect_vec();
    let study = Study { sweep: Vec::new(), parts: Vec::new(), scene: Default::default(), ..app.study.clone() };
    // The interpolation formula of a preview comes from the chosen D.
    let support = |task: &Task| app.lookup(task).or_else(|| app.lookup(&task.with_bond(app.study.solver.bond())));
    let Content { panels, lines } = view(&Scope {
        app,
        source: Source { study: &study, results: &solved, lookup: &support },
        current: solved.first().copied().filter(|_| app.main_curve().is_some()),
        density: Line::through(&study.resolved_model().unwrap_or_default()).density(),
    });
    let subtitle = solved.first().map_or(String::new(), |first| first.as_computed().summary());
    let notes = notes(solved.iter().map(|solved| solved.outcome).chain(app.chosen().map(|chosen| chosen.outcome)));
    Picture { figure: Figure { title: String::new(), subtitle, panels, notes }, lines, results }
}

fn notes<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Vec<String> {
    outcomes.into_iter().flat_map(|outcome| outcome.warnings.iter().cloned().chain(age(outcome))).unique().collect()
}

impl Picture {
    fn saying(line: impl Into<String>) -> Self {
        Self { lines: vec![line.into()], ..Self::default() }
    }
}

impl Scope<'_> {
    /// The panels that `draw` makes, with the ghost, the range and the chosen μ.
    fn against_mu(&self, draw: impl Fn(&Source) -> Vec<Panel>) -> Vec<Panel> {
        let Self { app, source, .. } = self;
        let mut panels = draw(source);
        if let Some((task, outcome)) = &app.ghost
            && (app.study.scene.ghost || self.current.is_none())
            && task.model.flavours() == app.study.model.flavours()
        {
            let earlier = Solved { case: &Case::alone(task.clone()), outcome };
            let ghosts = draw(&Source { study: source.study, results: &[earlier], lookup: &|_| None });
            add_ghosts(&mut panels, ghosts, &ghost_label(&earlier.as_computed(), &app.study));
        }
        for panel in &mut panels {
            panel.x.limits = app.study.range;
            panel.marks.extend(app.viewpoint().map(|viewpoint| (viewpoint.chosen, String::new())));
        }
        panels
    }

    fn spectrum(&self) -> Panel {
        let Self { app, source, .. } = self;
        if app.chosen().is_some() || !app.spectra().is_empty() {
            step_panel(app.spectra().get(app.step()))
        } else {
            source.spectra_at(usize::MAX)
        }
    }

    /// μc(β) and a(β), with the chosen β marked.
    fn critical(&self) -> impl Iterator<Item = Panel> {
        let marks = || self.app.study.betas.iter().map(|&beta| (beta, String::new())).collect();
        self.source.panels(Plot::Critical).into_iter().map(move |panel| Panel { marks: marks(), ..panel })
    }

    fn lack_of(&self, observable: Observable) -> Option<String> {
        let info = observable.info();
        let is_lacking = info.is_extra && !self.app.study.observables.contains(&observable);
        is_lacking.then(|| format!("{} is not among the observables of this run file.", info.symbol))
    }
}

/// Names the parameters of the ghost that differ from the current ones.
fn ghost_label(earlier: &Study, now: &Study) -> String {
    let fields = Field::all().filter(|&field| field.is_parameter() && field != Field::Mu);
    let changes =
        fields.filter(|&field| earlier.value(field) != now.value(field)).filter_map(|field| earlier.setting(field));
    format!("before:{}", changes.map(|setting| format!(" {setting}")).join(","))
}

fn add_ghosts(panels: &mut [Panel], earlier: Vec<Panel>, label: &str) {
    for old in earlier {
        let (Some(panel), Some(mut curve)) =
            (panels.iter_mut().find(|panel| panel.subject == old.subject), old.curves.into_iter().next())
        else {
            continue;
        };
        (curve.label, curve.style) = (label.into(), Style::Ghost);
        panel.curves.insert(0, curve);
    }
}
