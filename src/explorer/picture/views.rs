//! The panels and numbers of each view, one function for each.

use itertools::Itertools;

use super::selection::{Chosen, Selection};
use super::{Content, Context, Level, Numbers, Picture, TextBlock, plane, short, tables};
use crate::analysis::{Distribution, Line, Outcome, Sample, Span, Task};
use crate::explorer::parameters::{has_figure, shows_a_plane, view_of, whole_range};
use crate::explorer::trust::Trust;
use crate::observables::{Observable, Quantity};
use crate::report::figure::{Bonds, Curve, Figure, Panel, Point, Style, extent};
use crate::report::notation::significant;
use crate::report::plots::{Source, Sums, coefficient_panel, distribution_panels, step_panel, sweeps_panel};
use crate::report::sums::AtBeta;
use crate::report::{age, vacuum_lines};
use crate::study::{Case, Field, Plot, Solved, Study, Subject, View};
use crate::theory::Flavour;

const SIGMA: Quantity = Quantity::sigma(Flavour::FIRST);

/// What the views of the current parameters draw from.
struct Scope<'a> {
    selection: Selection<'a>,
    source: Source<'a>,
    /// The first of the source's results, unless only pins are there.
    current: Option<Solved<'a>>,
    density: Quantity,
}

pub fn view_name(view: View) -> &'static str {
    match view {
        View::Overview => "Overview",
        View::Spectra => "Spectra",
        View::Sigma => "Condensate",
        View::Rho => "Density",
        View::F => "Free energy",
        View::Sums => "Finite β",
        View::Fit => "Transition",
        View::Compare => "Compare",
        View::Sweep => "Sweep",
        View::Map => "Map",
        View::Lattice => "Lattice",
    }
}

/// `is_turning_beta` tells whether the last key was about β.
pub fn picture(selection: Selection, is_turning_beta: bool) -> Picture {
    match view_of(selection.study) {
        _ if shows_a_plane(selection.study) => plane::picture(selection),
        View::Overview => of_curves(selection, |scope| overview(scope, is_turning_beta)),
        View::Spectra => of_curves(selection, spectra),
        View::Sigma => of_curves(selection, |scope| orders(scope, Observable::Sigma)),
        View::Rho => of_curves(selection, |scope| orders(scope, Observable::Rho)),
        View::F => of_curves(selection, |scope| orders(scope, Observable::F)),
        View::Sums => of_curves(selection, sums),
        View::Fit => of_curves(selection, fit),
        View::Compare => of_curves(selection, compare),
        View::Sweep => sweep(selection),
        View::Map => map(selection),
        View::Lattice => lattice(selection),
    }
}

pub fn numbers(title: impl Into<String>, blocks: impl IntoIterator<Item = TextBlock>) -> Numbers {
    Numbers { title: title.into(), blocks: blocks.into_iter().collect() }
}

fn overview(scope: &Scope, is_turning_beta: bool) -> Content {
    let Scope { selection, current, .. } = *scope;
    let (order, beta) = (selection.order(), selection.beta());
    let quantities = [SIGMA, scope.density];
    let mut panels = scope.against_mu(|source| quantities.map(|own| coefficient_panel(source, own, order)).into());
    // No single order depends on β, so its keys would show nothing here.
    if let Some(solved) = current.filter(|_| is_turning_beta && order == 0) {
        for (panel, quantity) in panels.iter_mut().zip(quantities) {
            let summed = Sums { at: &AtBeta::new(solved, beta), quantity }.canonical();
            panel.curves.push(Curve { label: format!("β = {beta}"), colour: Some(1), ..summed });
        }
    }
    panels.push(scope.spectrum());
    panels.extend(scope.critical().take(1));
    let critical = current.into_iter().flat_map(|current| tables::critical(current, beta));
    let values = tables::chosen(selection, &[Quantity::F, SIGMA, scope.density], order..=order);
    let blocks = critical.chain(values).chain(scope.lack_of(Observable::Sigma));
    Content { panels, numbers: numbers("The step", blocks) }
}

fn spectra(scope: &Scope) -> Content {
    let Scope { selection, source, .. } = *scope;
    let compared = (source.results.len() > 1).then(|| source.spectra_at(selection.step()));
    if let Some(outcome) = selection.with_spectra().filter(|outcome| !outcome.sweeps.is_empty()) {
        let sweeps = Panel { bonds: Bonds::of([outcome]), ..sweeps_panel(&outcome.sweeps) };
        let mut title = selection.study.solver.name().to_string();
        title[..1].make_ascii_uppercase();
        let words = vacuum_lines(outcome).into_iter().map(TextBlock::Prose);
        let panels = [scope.spectrum(), sweeps].into_iter().chain(compared).collect();
        return Content { panels, numbers: numbers(title, tables::steps(selection).into_iter().chain(words)) };
    }
    let mu = selection.with_spectra().iter().flat_map(|outcome| &outcome.spectra_mu).map(|&mu| short(mu)).join(", ");
    let title = if mu.is_empty() { "Steps".into() } else { format!("Steps of the run at μ = {mu}") };
    let panels = [scope.spectrum()].into_iter().chain(compared).collect();
    Content {
        panels,
        numbers: numbers(title, tables::missing_order(selection).into_iter().chain(tables::steps(selection))),
    }
}

/// Every order of one observable.
fn orders(scope: &Scope, observable: Observable) -> Content {
    let related: &[Observable] = match observable {
        Observable::Sigma => &[Observable::ChiM],
        Observable::Rho => &[Observable::ChiMu, Observable::Cumulant3, Observable::Cumulant4],
        _ => &[Observable::Plaquette],
    };
    let asked = related.iter().copied().filter(|other| scope.selection.study.observables.contains(other));
    let observables = [observable].into_iter().chain(asked).collect_vec();
    let first_quantity = |&own: &Observable| scope.source.quantities(own).first().copied();
    let quantities = observables.iter().filter_map(first_quantity).collect_vec();
    let values = tables::chosen(scope.selection, &quantities, 0..=scope.selection.study.model.nmax);
    let panels = scope.against_mu(|from| observables.iter().flat_map(|&own| from.panels(Plot::Orders(own))).collect());
    Content { panels, numbers: numbers("Coefficients of βⁿ", values.into_iter().chain(scope.lack_of(observable))) }
}

fn sums(scope: &Scope) -> Content {
    let selection = scope.selection;
    let values = scope.current.and_then(|current| tables::sums(selection, current, [SIGMA, scope.density]));
    let at = selection.chosen().map(|chosen| format!(", {}", tables::position(&chosen))).unwrap_or_default();
    let mut panels = scope.against_mu(|source| [source.panels(Plot::SigmaSum), source.panels(Plot::RhoSum)].concat());
    // The box below names β, and a small panel has no room for it.
    let named = format!("β = {}, ", selection.beta());
    for curve in panels.iter_mut().flat_map(|panel| &mut panel.curves).filter(|_| selection.study.betas.len() == 1) {
        curve.label = curve.label.trim_start_matches(&named).replace("tanh model", "tanh");
        // Its swing would fall between the markers.
        curve.style = if curve.label.starts_with("series fails") { Style::Joined } else { curve.style };
    }
    let blocks = values.into_iter().chain(scope.lack_of(Observable::Sigma));
    Content { panels, numbers: numbers(format!("At β = {}{at}", selection.beta()), blocks) }
}

fn fit(scope: &Scope) -> Content {
    let Study { solver, model, .. } = scope.selection.study;
    let title = if solver.abilities(model).is_bulk {
        if model.temperature() == 0.0 { "The jump" } else { "The transition" }
    } else {
        "The tanh fits"
    };
    let first = Source { results: &scope.source.results[..scope.source.results.len().min(1)], ..scope.source };
    let panels = scope.critical().chain(scope.quark_numbers()).chain(first.panels(Plot::Residuals)).collect();
    Content { panels, numbers: numbers(title, scope.current.into_iter().flat_map(tables::fits)) }
}

fn compare(scope: &Scope) -> Content {
    let mut panels = scope.against_mu(|source| vec![coefficient_panel(source, scope.density, scope.selection.order())]);
    panels.extend(scope.critical().take(1));
    let block = if scope.selection.study.scene.pins.is_empty() {
        TextBlock::Prose("Nothing is pinned. E shows an example. Or press p, and then change a parameter.".into())
    } else {
        tables::drift(scope.source.results)
    };
    Content { panels, numbers: numbers("Drift from the first pin", [block]) }
}

pub fn sweep(selection: Selection) -> Picture {
    const TITLE: &str = "The sweep";
    if !has_figure(selection.study) {
        return Picture::offering(
            TITLE,
            "No sweep yet.",
            "the transition against the mass",
            "e asks for a sweep of your own, and G draws the phase diagram.",
        );
    }
    let Some(report) = selection.sweep else { return Picture::saying(TITLE, "Its tasks are being laid out.") };
    if let Err(cause) = &report.figure {
        return Picture::saying(TITLE, format!("This sweep cannot be drawn: {cause}"));
    }
    let has_errors = selection.study.leaves().iter().all(|part| part.errors || part.tolerance.is_some());
    let title =
        if has_errors || report.trust == Trust::Untruncated { TITLE } else { "The sweep, without error estimates" };
    let numbers = numbers(title, (report.row_count > 0).then(|| TextBlock::Sweep(report.clone())));
    Picture { figure: report.thinned.clone(), numbers, trust: report.trust, ..Picture::default() }
}

fn map(selection: Selection) -> Picture {
    const TITLE: &str = "The map";
    if selection.study.model.flavours() == 1 {
        return Picture::offering(
            TITLE,
            "A map over μ_B and μ_I needs two flavours.",
            "one on a narrow lattice, where it is exact",
            "Backspace then comes back. For this lattice, set Nf to 2.",
        );
    }
    let Some((task, outcome)) = selection.results.best(selection.results.agenda.map.as_ref()) else {
        return Picture::saying(TITLE, "It has no points yet.");
    };
    let results = [Solved { case: &Case::alone(task.clone()), outcome }];
    let panels = Source { study: selection.study, results: &results, lookup: &|_| None }.panels(Plot::Map);
    let figure =
        Figure { panels, subtitle: Study::of_task(task).summary(), notes: notes([outcome]), ..Figure::default() };
    Picture { figure, trust: Trust::of(outcome), ..Picture::default() }
}

/// The lattice is drawn from the simulation itself. This has what is known of the solver's values beside it.
pub fn lattice(selection: Selection) -> Picture {
    let outcome = selection.results.first_own().map(|(_, outcome)| outcome);
    let figure = Figure { notes: notes(outcome), ..Figure::default() };
    Picture { figure, trust: Trust::of_all(outcome), ..Picture::default() }
}

/// The picture of a view that shows the current parameters and the pins.
fn of_curves(selection: Selection, view: impl Fn(&Scope) -> Content) -> Picture {
    let main = selection.main_curve();
    let has_current = main.is_some();
    let results = selection.compared(main);
    let solved = results.iter().map(|(case, outcome)| Solved { case, outcome }).collect_vec();
    let study = Study { sweep: Vec::new(), parts: Vec::new(), scene: Default::default(), ..selection.study.clone() };
    // The interpolation formula of a preview comes from the chosen D.
    let lookup = |task: &Task| selection.results.lookup(task);
    let support = |task: &Task| lookup(task).or_else(|| lookup(&task.with_bond(study.solver.bond())));
    let current = solved.first().copied().filter(|_| has_current);
    let source = Source { study: &study, results: &solved, lookup: &support };
    let density = Line::through(&study.resolved_model().unwrap_or_default()).density();
    let Content { panels, numbers } = view(&Scope { selection, source, current, density });
    let subtitle = solved.first().map_or(String::new(), |first| first.as_computed().summary());
    let notes = notes(results.iter().map(|(_, outcome)| outcome).chain(selection.chosen().map(|at| at.outcome)));
    let trust = Trust::of_all(current.filter(|_| selection.results.has_any()).map(|current| current.outcome));
    let context = context(selection)
        .filter(|_| view_of(selection.study) != View::Fit && panels.iter().any(|panel| panel.is_against_mu));
    Picture {
        figure: Figure { title: String::new(), subtitle, panels, notes },
        numbers,
        results,
        trust,
        context,
        ..Picture::default()
    }
}

fn context(selection: Selection) -> Option<Context> {
    let line = Line::through(&selection.study.resolved_model().ok()?);
    let saturated = line.step_height() * selection.study.model.flavours() as f64;
    let level = |sample: &Sample| Some(Level { x: sample.x, share: sample.series(line.density())?[0] / saturated });
    let mut levels = Vec::new();
    if let Some((_, Outcome { samples, failures, .. })) = selection.results.transition() {
        levels.extend(samples.iter().filter_map(level));
        levels.extend(failures.iter().map(|failure| Level { x: line.position(&failure.mu), share: f64::NAN }));
    }
    let shown = selection.viewpoint_or_guess().range;
    let [from, to] = whole_range(selection.study).ok()?;
    let whole = [from.min(shown[0]), to.max(shown[1])];
    Some(Context { variable: line.symbol(), whole, shown, levels })
}

pub fn notes<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Vec<String> {
    let of = |outcome: &'a Outcome| outcome.warnings.iter().map(ToString::to_string).chain(age(outcome));
    outcomes.into_iter().flat_map(of).unique().collect()
}

impl Picture {
    /// Of a view that is empty.
    fn offering(title: &str, lack: &str, example: &str, otherwise: &str) -> Self {
        let offer = TextBlock::Headline(format!("Press E for {example}."));
        let blocks = [TextBlock::Prose(lack.into()), offer, TextBlock::Prose(otherwise.into())];
        Self { numbers: numbers(title, blocks), ..Self::default() }
    }

    fn saying(title: &str, line: impl Into<String>) -> Self {
        Self { numbers: numbers(title, [TextBlock::Prose(line.into())]), ..Self::default() }
    }
}

impl Scope<'_> {
    /// The panels that `draw` makes, with the ghost, the range and the chosen μ.
    fn against_mu(&self, draw: impl Fn(&Source) -> Vec<Panel>) -> Vec<Panel> {
        let Self { selection, source, .. } = self;
        let mut panels = draw(source);
        let scan = selection.detail(selection.results.agenda.scan.as_ref());
        let bonds = Bonds::of(source.results.iter().map(|solved| solved.outcome).chain(scan.map(|scan| scan.outcome)));
        let chosen = selection.viewpoint().map(|viewpoint| viewpoint.chosen);
        for panel in &mut panels {
            panel.bonds = bonds;
            panel.x.limits = selection.study.range;
            panel.marks.extend(chosen.map(|chosen| (chosen, String::new())));
            if scan.is_some_and(|scan| scan.is_from_table && !scan.task.is_cold_bulk()) {
                panel.note.get_or_insert("preview from the table".into());
            }
            if let Some(note) = sideways_note(panel, source.variable()) {
                panel.note.get_or_insert(note);
            }
            // The D of a lone curve is that of its panel.
            if let (Some(data), [_], Subject::Term { .. }) = (panel.curves.first_mut(), source.results, panel.subject) {
                data.label = "data".into();
            }
        }
        if let Some((task, outcome)) = &selection.results.ghost
            && (selection.study.scene.ghost || self.current.is_none())
            && task.model.flavours() == selection.study.model.flavours()
        {
            let earlier =
                Solved { case: &Case::alone(task.clone()), outcome: &over_range(task, outcome, selection.study) };
            let ghosts = draw(&Source { study: source.study, results: &[earlier], lookup: &|_| None });
            add_ghosts(&mut panels, ghosts, &ghost_label(&earlier.as_computed(), selection.study));
        }
        panels
    }

    fn spectrum(&self) -> Panel {
        let Self { selection, source, .. } = self;
        match selection.spectra().get(selection.step()) {
            Some(spectrum) => Panel { bonds: Bonds::of(selection.with_spectra()), ..step_panel(spectrum) },
            None => source.spectra_at(usize::MAX),
        }
    }

    /// μc(β) and a(β), with the chosen β marked.
    fn critical(&self) -> impl Iterator<Item = Panel> {
        let marks = || self.selection.study.betas.iter().map(|&beta| (beta, String::new())).collect();
        self.source.panels(Plot::Critical).into_iter().map(move |panel| Panel { marks: marks(), ..panel })
    }

    /// P(Q) and f_Q at the chosen μ, where quark numbers are kept.
    fn quark_numbers(&self) -> Vec<Panel> {
        let Some(Chosen { task, outcome, sample }) = self.selection.chosen() else { return Vec::new() };
        let Some(found) = Distribution::at(outcome, &task.model, &sample) else { return Vec::new() };
        let panels = distribution_panels(&[(Solved { case: &Case::alone(task.clone()), outcome }, found)]);
        panels.map(|panel| Panel { bonds: Bonds::of([outcome]), ..panel }).into()
    }

    fn lack_of(&self, observable: Observable) -> Option<TextBlock> {
        let info = observable.info();
        let is_lacking = info.is_extra && !self.selection.study.observables.contains(&observable);
        is_lacking.then(|| TextBlock::Prose(format!("{} is not among the observables of this run file.", info.symbol)))
    }
}

/// Says what a level bar is, if one is long enough to be seen. It may reach beyond the panel.
fn sideways_note(panel: &Panel, variable: &str) -> Option<String> {
    let [from, to] = panel.window().x;
    let errors = panel.curves.iter().flat_map(|curve| &curve.steps).map(|step| step.error);
    let largest = errors.reduce(f64::max).filter(|&error| error > 0.02 * (to - from))?;
    Some(format!("step at {variable} ± {}", significant(largest, 1)))
}

/// An earlier result may cover only its step, and its table gives the rest of the range.
fn over_range(task: &Task, earlier: &Outcome, now: &Study) -> Outcome {
    let xs = now.range.into_iter().flat_map(|[from, to]| Span { from, to, points: now.points }.values());
    let [first, last] = extent(earlier.samples.iter().map(|sample| sample.x), 0.0);
    let added = xs.filter(|x| !(first..=last).contains(x)).filter_map(|x| earlier.read_table(task, x));
    let samples = earlier.samples.iter().cloned().chain(added).sorted_by(|p, q| p.x.total_cmp(&q.x));
    Outcome { samples: samples.collect(), ..earlier.clone() }
}

/// Names the parameters of the ghost that differ from the current ones; its nmax and D only if nothing else does.
fn ghost_label(earlier: &Study, now: &Study) -> String {
    let fields = Field::all().filter(|&field| field.is_parameter() && field != Field::Mu);
    let changed = fields.filter(|&field| earlier.value(field) != now.value(field));
    let telling = changed.min_set_by_key(|field| matches!(field, Field::Nmax | Field::Bond));
    let settings = telling.into_iter().filter_map(|field| earlier.setting(field));
    format!("before:{}", settings.map(|setting| format!(" {setting}")).join(","))
}

fn add_ghosts(panels: &mut [Panel], earlier: Vec<Panel>, label: &str) {
    for old in earlier {
        let panel = panels.iter_mut().find(|panel| panel.subject == old.subject);
        let Some((panel, curve)) = panel.zip(old.curves.into_iter().next()) else { continue };
        panel.curves.insert(0, Curve::new(label, Style::Ghost, None, without_errors(curve.points)));
    }
}

pub fn without_errors(points: Vec<Point>) -> impl Iterator<Item = Point> {
    points.into_iter().map(Point::without_a_bar)
}
