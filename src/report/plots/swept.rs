//! Results against the first parameter of a sweep.

use std::borrow::Cow;

use itertools::Itertools;

use super::Source;
use super::overlays::{self, Formula};
use crate::analysis::{Job, Parameter, Sample, Status};
use crate::observables::{Measured, Quantity};
use crate::report::figure::{Curve, Panel, Point, Scale, Style};
use crate::report::notation::{parameter_symbol, subscript, symbol, term_symbol};
use crate::report::sums::{AtBeta, Judged};
use crate::report::{Susceptibility, TaskReport, fits, peaks};
use crate::study::{Case, Field, Plot, Solved, Subject, SweptField, Value, joined, number_text};

/// The x axis of a sweep.
struct Abscissa<'a> {
    field: Field,
    values: &'a [Value],
    /// Otherwise the values are names, or lattices with the same time extent, and are plotted by their
    /// place in the list.
    is_numeric: bool,
}

impl<'a> Abscissa<'a> {
    fn of(source: &Source<'a>) -> Self {
        let Some(SweptField { field, values }) = source.study.sweep.first() else {
            return Self { field: Field::Bond, values: &[], is_numeric: true };
        };
        let positions: Option<Vec<f64>> = values.iter().map(Value::position).collect();
        let is_numeric = positions.is_some_and(|positions| positions.into_iter().map(f64::to_bits).all_unique());
        Self { field: *field, values, is_numeric }
    }

    fn position(&self, case: &Case) -> f64 {
        let Some(setting) = case.settings.first() else { return case.task.bond() as f64 };
        let place = || self.values.iter().position(|value| *value == setting.value).map(|i| i as f64 + 1.0);
        setting.value.position().filter(|_| self.is_numeric).or_else(place).unwrap_or(0.0)
    }

    fn panel(&self, subject: Subject, y: String, help: &'static str) -> Panel {
        if !self.is_numeric {
            let names = self.values.iter().zip(1..).map(|(value, i)| format!("{i} = {value}")).join(", ");
            return Panel::new(subject, &names, y, help);
        }
        let mut panel = Panel::new(subject, self.field.symbol(), y, help);
        panel.is_against_mu = matches!(self.field, Field::Mu | Field::MuB | Field::MuI);
        let ends = self.values.iter().filter_map(Value::position).minmax().into_option();
        panel.x.scale = match (self.field, ends.map(|(low, high)| high / low)) {
            (Field::Lattice | Field::Lt, _) => Scale::Log2,
            (Field::Mass, Some(ratio)) if ratio.is_finite() && ratio >= 30.0 => Scale::Log10,
            _ => Scale::Linear,
        };
        panel
    }
}

/// Adds a point to the curve of that name, which is started if need be.
fn add(panel: &mut Panel, name: String, style: Style, colour: Option<usize>, point: Point) -> &mut Curve {
    let position = panel.curves.iter().position(|curve| curve.label == name).unwrap_or_else(|| {
        panel.curves.push(Curve::new(name, style, colour, []));
        panel.curves.len() - 1
    });
    let points = &mut panel.curves[position].points;
    points.insert(points.partition_point(|other| other.x <= point.x), point);
    &mut panel.curves[position]
}

/// Curves that differ only in the lattice or in D share one value of the infinite lattice. Any other gets a line
/// of its own.
fn add_infinite(panel: &mut Panel, x: f64, value: Measured) {
    let point = Point::new(x, value);
    let mut lines = panel.curves.iter_mut().filter(|curve| curve.label == overlays::INFINITE);
    match lines.find(|line| line.points.iter().all(|other| other.x != x || other.y == point.y)) {
        Some(line) if line.points.contains(&point) => {}
        Some(line) => line.points.insert(line.points.partition_point(|other| other.x <= x), point),
        None => panel.curves.push(Curve::new(overlays::INFINITE, Style::Dashed, None, [point])),
    }
}

/// The position of `name` among those seen so far, so that it has one colour in all panels.
fn colour_of(names: &mut Vec<String>, name: &str) -> Option<usize> {
    if !names.iter().any(|known| known == name) {
        names.push(name.into());
    }
    names.iter().position(|known| known == name)
}

/// What a result gives to a plot of values against the swept field: its point, or the vacuum beside its jump.
pub fn only_sample<'a>(source: &Source, Solved { case, outcome }: Solved<'a>) -> Option<Cow<'a, Sample>> {
    let plots = &source.study.plots;
    match case.task.job {
        Job::Point => outcome.samples.first().map(Cow::Borrowed),
        Job::Transition { .. }
            if plots.is_empty() || plots.contains(&Plot::MuC) || plots.contains(&Plot::BindingEnergy) =>
        {
            TaskReport::new(source.study, Solved { case, outcome }).vacuum().map(Cow::Owned)
        }
        _ => None,
    }
}

pub fn value_panel(source: &Source, quantity: Quantity, order: usize) -> Panel {
    let abscissa = Abscissa::of(source);
    let symbol = term_symbol(quantity, source.model().flavours(), order);
    let mut panel = abscissa.panel(Subject::Term { quantity, order }, symbol, quantity.observable.info().explanation);
    let mut names = Vec::new();
    for solved in source.results {
        let name = solved.case.curve_label();
        let colour = colour_of(&mut names, &name);
        if let Some(term) = only_sample(source, *solved).and_then(|sample| sample.term(quantity, order)) {
            add(&mut panel, name.clone(), Style::Joined, colour, Point::new(abscissa.position(solved.case), term));
        }
        let model = &solved.case.task.model;
        let limit = overlays::infinite(source, *solved).and_then(|phases| phases.at(model, &model.mu, 0.0));
        if let Some(term) = limit.and_then(|values| values.get(&quantity)?.term(order)) {
            add_infinite(&mut panel, abscissa.position(solved.case), term);
        }
    }
    panel
}

pub fn binding_energy(source: &Source, order: usize) -> Panel {
    let abscissa = Abscissa::of(source);
    let help = "E = M_B − Nc μc: what a baryon gains by joining the full lattice, at T = 0";
    let mut panel = abscissa.panel(Subject::BindingEnergy { order }, format!("E{}", subscript(order)), help);
    let mut names = Vec::new();
    for Solved { case, outcome } in source.results {
        let name = case.curve_label();
        let colour = colour_of(&mut names, &name);
        if let Some(term) = outcome.cold.as_ref().and_then(|cold| cold.binding_energy(&case.task.model)?.term(order)) {
            add(&mut panel, name, Style::Joined, colour, Point::new(abscissa.position(case), term));
        }
    }
    panel
}

/// The name of the curve that a sum belongs to. A swept β is among the settings of its case already.
fn name_of_sum(source: &Source, case: &Case, beta: f64, kind: &str) -> String {
    let at = if source.study.is_swept(Field::Beta) { String::new() } else { format!("β = {}", number_text(beta)) };
    joined(&[&at, &case.curve_label(), kind])
}

fn verdict(sum: Judged) -> &'static str {
    if sum.holds { "" } else { "series fails" }
}

/// μc at each β.
pub fn summed_positions(source: &Source) -> Panel {
    let abscissa = Abscissa::of(source);
    let name = format!("{}c(β)", source.variable().replace("_B", "_B,"));
    let mut panel = abscissa.panel(Subject::FitSum(Parameter::MuC), name, "μc(β) = Σ μcₙ βⁿ: the position of the step");
    let mut names = Vec::new();
    for (beta, solved) in source.at_each_beta() {
        for (number, step) in (1..).zip(&solved.outcome.transitions) {
            let kind = if matches!(step.status, Status::Fitted | Status::Jump) { "" } else { step.status.landmark() };
            let which = if solved.outcome.transitions.len() > 1 { format!("step {number}") } else { String::new() };
            let Some(sum) = AtBeta::new(solved, beta).position(step) else { continue };
            let name = name_of_sum(source, solved.case, beta, &joined(&[kind, &which, verdict(sum)]));
            let point = Point::new(abscissa.position(solved.case), sum.sum.total());
            add(&mut panel, name.clone(), Style::Joined, colour_of(&mut names, &name), point).beta = Some(beta);
        }
    }
    panel
}

/// A quantity of a point at each β.
pub fn summed_values(source: &Source, quantity: Quantity) -> Panel {
    let abscissa = Abscissa::of(source);
    let name = symbol(quantity, source.model().flavours()) + "(β)";
    let mut panel =
        abscissa.panel(Subject::Sum(quantity), name, "the series where it holds, and else the canonical sum");
    let mut names = Vec::new();
    for (beta, solved) in source.at_each_beta() {
        let Some(sum) =
            only_sample(source, solved).and_then(|sample| AtBeta::new(solved, beta).best(&sample, quantity))
        else {
            continue;
        };
        let name = name_of_sum(source, solved.case, beta, verdict(sum));
        let point = Point::new(abscissa.position(solved.case), sum.sum.total());
        add(&mut panel, name.clone(), Style::Joined, colour_of(&mut names, &name), point).beta = Some(beta);
    }
    panel
}

/// The heights of the susceptibilities' peaks, and their positions. Lattices are plotted by their volume.
pub fn peak_panels(source: &Source) -> Vec<Panel> {
    let abscissa = Abscissa::of(source);
    let mut heights = abscissa.panel(
        Subject::PeakHeight,
        "height".into(),
        "A peak grows like V at a first-order transition, and levels off at a crossover",
    );
    let mut positions =
        abscissa.panel(Subject::PeakPosition, source.variable().into(), "Where each susceptibility peaks, at order 0");
    let by_volume = abscissa.field == Field::Lattice;
    let mut names = Vec::new();
    let mut omitted = 0;
    for &solved in source.results {
        let model = &solved.case.task.model;
        let x = if by_volume { model.lattice.volume() } else { abscissa.position(solved.case) };
        for Susceptibility { quantity, peak } in peaks(solved) {
            let name = joined(&[&term_symbol(quantity, model.flavours(), 0), &solved.case.curve_label()]);
            let colour = colour_of(&mut names, &name);
            let Some(peak) = peak else {
                omitted += 1;
                continue;
            };
            add(&mut heights, name.clone(), Style::Joined, colour, Point::new(x, peak.height));
            add(&mut positions, name, Style::Joined, colour, Point::new(x, peak.centre()));
        }
    }
    heights.y.scale = Scale::Log10;
    let mut panels = vec![heights, positions];
    for panel in &mut panels {
        panel.note = (omitted > 0).then(|| format!("{omitted} not resolved, not shown"));
        if by_volume {
            (panel.x.label, panel.x.scale) = ("V".into(), Scale::Log2);
        }
    }
    panels
}

/// One panel for each order. Above order 0, a and b are shown relative to it.
pub fn fit_panels(source: &Source, parameter: Parameter) -> Vec<Panel> {
    let mut names = Vec::new();
    source.orders().map(|order| fit_panel(source, parameter, order, &mut names)).collect()
}

fn fit_panel(source: &Source, parameter: Parameter, n: usize, names: &mut Vec<String>) -> Panel {
    let abscissa = Abscissa::of(source);
    let help = match parameter {
        Parameter::MuC => "μc(β) = Σ μcₙ βⁿ: the position of the step",
        Parameter::A | Parameter::ACombined => "a(β) = Σ aₙ βⁿ: the sharpness, between Nc Lt/2 and Nc V/2",
        Parameter::B => "b(β) = Σ bₙ βⁿ: half the condensate below the step",
    };
    let is_relative = n > 0 && parameter != Parameter::MuC;
    let y = [n].into_iter().chain(is_relative.then_some(0)).map(|order| parameter_symbol(parameter, order)).join("/");
    let mut panel = abscissa.panel(Subject::FitTerm { parameter, order: n }, y, help);
    let (mut omitted, mut artefacts) = (0, 0);
    for &solved in source.results.iter().filter(|solved| n <= solved.case.task.model.nmax) {
        let Solved { case, outcome } = solved;
        let x = abscissa.position(case);
        for (number, step) in (1..).zip(&outcome.transitions) {
            let half = if n == 0 { step.centre() } else { step.half_filling.and_then(|half| half.term(n)) };
            match half.filter(|_| parameter == Parameter::MuC) {
                _ if step.rho_fit.is_some() => {}
                Some(half) if step.status.is_of_the_bulk() => {
                    let name = joined(&[step.status.words(), &case.curve_label()]);
                    let style = if step.status.has_mu_c() { Style::Joined } else { Style::Points };
                    add(&mut panel, name.clone(), style, colour_of(names, &name), Point::new(x, half));
                }
                Some(half) => {
                    let name = format!("half filling ({})", step.status.words());
                    add(&mut panel, name, Style::Points, None, Point::new(x, half));
                }
                None => omitted += 1,
            }
            let which = if outcome.transitions.len() > 1 { format!("step {number}") } else { String::new() };
            for (quantity, fit) in fits(step, &case.task) {
                let name = joined(&[&symbol(quantity, case.task.model.flavours()), &case.curve_label(), &which]);
                let colour = colour_of(names, &name);
                let Some(found) = fit.best(parameter) else { continue };
                let is_artefact = parameter == Parameter::A && step.is_sharpness_an_artefact;
                artefacts += usize::from(is_artefact);
                let Some(value) = found.get(n) else {
                    omitted += 1;
                    continue;
                };
                let unit = if is_relative { found.raw[0] } else { 1.0 };
                let [error, doubt] = [found.error(n), found.doubt(n)].map(|error| Some(error? / unit.abs()));
                let point = Point { x, y: value / unit, error, doubt };
                add(&mut panel, name, Style::Joined, colour, point);
            }
        }
        let jump = overlays::infinite(source, solved).filter(|_| parameter == Parameter::MuC);
        if let Some(term) = jump.and_then(|phases| phases.jump()?.term(n)) {
            add_infinite(&mut panel, x, term);
        }
        for &overlay in &source.study.overlays {
            let Some(Formula { form, label, colour }) = overlays::formula(source, solved, overlay) else { continue };
            let y = match parameter {
                Parameter::MuC => form.step.mu_c[n],
                Parameter::A | Parameter::ACombined if is_relative => 0.0,
                Parameter::A | Parameter::ACombined => form.step.a,
                Parameter::B => form.step.b[n] / if is_relative { form.step.b[0] } else { 1.0 },
            };
            add(&mut panel, label.into(), Style::Dashed, colour, Point::bare(x, y));
        }
    }
    if parameter == Parameter::A && n == 0 && abscissa.field == Field::Lattice {
        panel.y.scale = Scale::Log10;
    }
    let notes = [(omitted, "undetermined, not shown"), (artefacts, "artefact(s)")];
    let notes = notes.iter().filter(|note| note.0 > 0).map(|(count, what)| format!("{count} {what}")).join("; ");
    panel.note = (!notes.is_empty()).then_some(notes);
    panel
}
