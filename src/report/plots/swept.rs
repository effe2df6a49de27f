//! Results against the first parameter of a sweep.

use itertools::Itertools;

use super::{Source, label, overlays};
use crate::analysis::{Fit, Quantity};
use crate::report::figure::{Curve, Panel, Point, Scale, Style};
use crate::report::fits;
use crate::report::notation::{subscript, symbol, term_symbol};
use crate::study::{Case, Field, number};

#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    MuC,
    Sharpness,
    Magnitude,
}

/// The x axis of a sweep. A field whose values are names is plotted by their position.
struct Abscissa<'a> {
    field: Field,
    values: &'a [String],
}

impl<'a> Abscissa<'a> {
    fn of(source: &Source<'a>) -> Self {
        source
            .study
            .sweep
            .first()
            .map_or(Self { field: Field::Bond, values: &[] }, |(field, values)| Self { field: *field, values })
    }

    fn numeric(text: &str) -> Option<f64> {
        number("", text.split([',', 'x']).next()?).ok()
    }

    /// Lattices with the same time extent also count as names.
    fn is_numeric(&self) -> bool {
        self.values.iter().map(|text| Self::numeric(text).map(f64::to_bits)).all_unique()
            && self.values.iter().all(|text| Self::numeric(text).is_some())
    }

    fn position(&self, case: &Case) -> f64 {
        let Some((_, text)) = case.values.first() else { return case.task.params.bond as f64 };
        let place = || self.values.iter().position(|value| value == text).map(|i| i as f64 + 1.0);
        Self::numeric(text).filter(|_| self.is_numeric()).or_else(place).unwrap_or(0.0)
    }

    fn panel(&self, y: String, help: &'static str) -> Panel {
        let names = self.values.iter().zip(1..).map(|(value, i)| format!("{i} = {value}")).join(", ");
        let mut panel = Panel::new(&if self.is_numeric() { self.field.symbol() } else { names }, y, help);
        let ratio = self
            .values
            .iter()
            .filter_map(|text| Self::numeric(text))
            .minmax()
            .into_option()
            .map(|(low, high)| high / low);
        panel.x.scale = match self.field {
            _ if !self.is_numeric() => Scale::Linear,
            Field::Lattice => Scale::Log2,
            Field::Mass if ratio.is_some_and(|ratio| ratio.is_finite() && ratio >= 30.0) => Scale::Log10,
            _ => Scale::Linear,
        };
        panel
    }
}

/// Adds a point to the curve of that name, which is started if need be.
fn add(panel: &mut Panel, name: String, style: Style, colour: Option<usize>, point: Point) {
    let position = panel.curves.iter().position(|curve| curve.label == name).unwrap_or_else(|| {
        panel.curves.push(Curve::new(name, style, colour, []));
        panel.curves.len() - 1
    });
    let points = &mut panel.curves[position].points;
    points.insert(points.partition_point(|other| other.x <= point.x), point);
}

/// The position of `name` among those seen so far, so that it has one colour in all panels.
fn colour_of(names: &mut Vec<String>, name: &str) -> Option<usize> {
    if !names.iter().any(|known| known == name) {
        names.push(name.into());
    }
    names.iter().position(|known| known == name)
}

pub fn value_panel(source: &Source, quantity: Quantity, order: usize) -> Panel {
    let (abscissa, mut names) = (Abscissa::of(source), Vec::new());
    let mut panel = abscissa.panel(
        term_symbol(quantity, source.params().flavours(), order),
        "ln Z / V = Σ fₙ βⁿ, Σₙ = ∂fₙ/∂m and ρₙ = ∂fₙ/∂μ at one μ",
    );
    for solved in source.results {
        let name = solved.case.label(1);
        let colour = colour_of(&mut names, &name);
        for sample in &solved.outcome.samples {
            let Some(&y) = quantity
                .of(&sample.values, solved.case.task.params.colors)
                .as_ref()
                .and_then(|series| series.get(order))
            else {
                continue;
            };
            let point = Point {
                x: abscissa.position(solved.case),
                y,
                error: quantity.error(sample).map(|errors| errors[order]),
            };
            add(&mut panel, name.clone(), Style::Joined, colour, point);
        }
    }
    panel
}

/// One panel for each order. Above order 0, a and b are shown relative to it.
pub fn fit_panels(source: &Source, parameter: Parameter) -> Vec<Panel> {
    let (abscissa, mut names) = (Abscissa::of(source), Vec::new());
    let (letter, help) = match parameter {
        Parameter::MuC => ("μc", "μc(β) = Σ μcₙ βⁿ: the position of the step"),
        Parameter::Sharpness => ("a", "a(β) = Σ aₙ βⁿ: the sharpness, between Nc Lt/2 and Nc V/2"),
        Parameter::Magnitude => ("b", "b(β) = Σ bₙ βⁿ: half the condensate below the step"),
    };
    let panel = |n: usize| {
        let is_relative = n > 0 && parameter != Parameter::MuC;
        let mut panel = abscissa.panel(
            format!("{letter}{}{}", subscript(n), if is_relative { format!("/{letter}₀") } else { String::new() }),
            help,
        );
        let mut omitted = 0;
        for &solved in source.results.iter().filter(|solved| n <= solved.case.task.params.nmax) {
            let (case, x) = (solved.case, abscissa.position(solved.case));
            for (i, step) in solved.outcome.transitions.iter().enumerate() {
                let which =
                    if solved.outcome.transitions.len() > 1 { format!("step {}", i + 1) } else { String::new() };
                match step.half_height.filter(|_| step.rho_fit.is_none() && n == 0 && parameter == Parameter::MuC) {
                    Some(y) => add(
                        &mut panel,
                        format!("half height ({})", step.status),
                        Style::Points,
                        None,
                        Point { x, y, error: step.half_height_error },
                    ),
                    None => omitted += usize::from(step.rho_fit.is_none()),
                }
                for (quantity, fit) in fits(step, &case.task) {
                    let name = label(&[&symbol(quantity, case.task.params.flavours()), &case.label(1), &which]);
                    let colour = colour_of(&mut names, &name);
                    let Some(found) = of_fit(fit, parameter) else { continue };
                    let unit = if is_relative { found.raw[0] } else { 1.0 };
                    match found.get(n) {
                        Some(value) => add(
                            &mut panel,
                            name,
                            Style::Joined,
                            colour,
                            Point { x, y: value / unit, error: found.error(n).map(|error| error / unit.abs()) },
                        ),
                        None => omitted += 1,
                    }
                }
            }
            for (form, name, colour) in
                source.study.overlays.iter().filter_map(|&overlay| overlays::two_state(source, solved, overlay))
            {
                let y = match parameter {
                    Parameter::MuC => form.mu_c[n],
                    Parameter::Sharpness if n == 0 => form.a,
                    Parameter::Sharpness => 0.0,
                    Parameter::Magnitude => form.b[n] / if is_relative { form.b[0] } else { 1.0 },
                };
                add(&mut panel, name.into(), Style::Dashed, colour, Point { x, y, error: None });
            }
        }
        if parameter == Parameter::Sharpness && n == 0 && abscissa.field == Field::Lattice {
            panel.y.scale = Scale::Log10;
        }
        panel.note = (omitted > 0).then(|| format!("{omitted} undetermined, not shown"));
        panel
    };
    source.orders().map(panel).collect()
}

fn of_fit(fit: &Fit, parameter: Parameter) -> Option<&crate::analysis::Coefficients> {
    match parameter {
        Parameter::MuC => Some(&fit.mu_c),
        Parameter::Sharpness => Some(fit.sharpness()),
        Parameter::Magnitude => fit.b.as_ref(),
    }
}
