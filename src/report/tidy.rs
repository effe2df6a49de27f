//! Tidy tables, as CSV or as JSON records: one value in each row, with every digit.

use std::borrow::Borrow;

use itertools::{Itertools, chain};
use serde_json::{Value as Cell, json};

use super::diagram::{Diagram, Position};
use super::figure::{Figure, Style};
use super::json::of_value;
use super::sums::Judged;
use super::{Report, TaskReport, fits};
use crate::analysis::{Distribution, Job, Status, Sum, Upright};
use crate::observables::{Measured, Observable};
use crate::study::{Case, Field, JobKind, Solved, Study, Value};
use crate::theory::Model;

const FIGURE_COLUMNS: [&str; 12] =
    ["panel", "title", "curve", "kind", "x_label", "y_label", "x", "y", "z", "error", "warnings", "command"];

/// A cell that is null is unknown, as is a number that is not finite.
pub struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn to_csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let rows = self.rows.iter().map(|row| row.iter().map(csv_text).collect());
        for row in chain([self.columns.clone()], rows) {
            writer.write_record(row).expect("every row has the header's length");
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    pub fn to_json(&self) -> String {
        let known = |cell: &Cell| if cell == "" { Cell::Null } else { cell.clone() };
        let record = |row: &Vec<Cell>| Cell::Object(self.columns.iter().cloned().zip(row.iter().map(known)).collect());
        format!("[\n{}\n]\n", self.rows.iter().map(record).join(",\n"))
    }

    /// Moves columns that a later release has added behind all others.
    fn with_last(mut self, names: &[&str]) -> Self {
        for name in names {
            let Some(position) = self.columns.iter().position(|column| column == name) else { continue };
            self.columns[position..].rotate_left(1);
            self.rows.iter_mut().for_each(|row| row[position..].rotate_left(1));
        }
        self
    }

    /// Each result's own rows, with its parameters in front and its warnings and origin behind.
    fn of_results<'a, R: Borrow<Solved<'a>>>(
        columns: &[&str],
        results: &[R],
        mut rows_of: impl FnMut(&R) -> Vec<Vec<Cell>>,
    ) -> Self {
        let names = |place| parameters(&Study::default(), place).into_iter().map(|(name, _)| name);
        let own =
            chain!(["truncated", "variable"], columns.iter().copied(), ["warnings", "command", "engine_revision"]);
        let columns = chain!(names(Place::Front), own.map(String::from), names(Place::Back)).collect();
        let mut rows = Vec::new();
        for result in results {
            let solved @ Solved { case: Case { task, .. }, outcome } = *result.borrow();
            let cells = |place| parameters(&solved.as_computed(), place).into_iter().map(|(_, cell)| cell);
            let kind = [json!(outcome.is_truncated), json!(task.line().name())];
            let front = chain(cells(Place::Front), kind).collect_vec();
            let command = Study::of_task(task).command();
            let origin = [json!(outcome.warnings.iter().join("; ")), json!(command), json!(outcome.revision)];
            let back = chain(origin, cells(Place::Back)).collect_vec();
            rows.extend(rows_of(result).iter().map(|row| [&front[..], row, &back].concat()));
        }
        Self { columns, rows }
    }
}

fn csv_text(cell: &Cell) -> String {
    match cell {
        Cell::Null => String::new(),
        // A spreadsheet would run a cell that starts like a formula.
        Cell::String(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => format!("'{text}"),
        Cell::String(text) => text.clone(),
        _ => cell.as_f64().filter(|_| cell.is_f64()).map_or_else(|| cell.to_string(), |number| format!("{number:?}")),
    }
}

/// Where a parameter's column stands. Newer ones go to the back, so that no column changes its number.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Front,
    Back,
}

impl Place {
    fn of(field: Field) -> Self {
        use Field::*;
        let front = [Lattice, Colors, Nmax, Bond, Mass, Scheme, Truncation, Weights, Blocking, NR];
        if front.contains(&field) { Self::Front } else { Self::Back }
    }
}

/// A column for each parameter, or for each flavour of it. μ varies from row to row.
fn parameters(study: &Study, place: Place) -> Vec<(String, Cell)> {
    let fields = Field::all().filter(|&field| field.is_parameter() && field != Field::Mu && Place::of(field) == place);
    let columns = fields.flat_map(|field| match study.value_in_effect(field) {
        Value::List(items) => (0..Model::MAX_FLAVOURS)
            .map(|i| (format!("{field}_{}", i + 1), items.get(i).map_or(Cell::Null, of_value)))
            .collect(),
        value => vec![(field.to_string(), of_value(&value))],
    });
    columns.collect()
}

/// The one table that suits the study.
pub fn main_table(report: &Report) -> Table {
    let study = &report.study;
    if study.job == Some(JobKind::Diagram) {
        line(report)
    } else if study.is_swept(Field::Beta) {
        sums(report)
    } else if study.observables.contains(&Observable::QuarkNumbers) {
        quark_numbers(report)
    } else if report.cases.iter().all(|case| matches!(case.task.job, Job::Transition { .. })) {
        steps(&report.tasks(), true)
    } else {
        points(report)
    }
}

/// Every order of every quantity at every point.
pub fn points(report: &Report) -> Table {
    let columns = ["mu_1", "mu_2", "mu_B", "mu_I", "quantity", "flavour", "order", "value", "error"];
    Table::of_results(&columns, &report.tasks(), |TaskReport { task, outcome, quantities, .. }| {
        let model = &task.model;
        let mut rows = Vec::new();
        for (sample, &quantity) in outcome.samples.iter().cartesian_product(quantities) {
            let both = task.line().baryon_and_isospin(sample.x, &sample.mu);
            let position = [
                Some(sample.mu[0]),
                sample.mu.get(1).copied(),
                both.map(|own| own.baryon),
                both.map(|own| own.isospin),
            ];
            let flavour = quantity.flavour.map(|flavour| flavour.number());
            for (n, term) in (0..=model.nmax).map_while(|n| sample.term(quantity, n)).enumerate() {
                let own = [json!(quantity.name()), json!(flavour), json!(n), json!(term.value), json!(term.error)];
                rows.push(chain(position.map(Cell::from), own).collect());
            }
        }
        rows
    })
}

/// For a sweep over β: each quantity at each point, or the position of each step, summed at the β of its case.
pub fn sums(report: &Report) -> Table {
    let columns = ["beta", "position", "quantity", "flavour", "value", "error", "holds", "omitted"];
    Table::of_results(&columns, &report.tasks(), |TaskReport { outcome, quantities, sums, .. }| {
        let mut rows = Vec::new();
        for at in sums {
            let mut push = |position: Option<f64>,
                            name: &str,
                            flavour: Option<usize>,
                            Judged { sum, holds }: Judged| {
                let place = [json!(at.beta), json!(position), json!(name), json!(flavour)];
                rows.push(
                    chain(place, [json!(sum.known.value), json!(sum.known.error), json!(holds), json!(sum.omitted)])
                        .collect(),
                );
            };
            for step in &outcome.transitions {
                let name = if step.status.is_placed() { "mu_c" } else { step.status.landmark() };
                at.position(step).into_iter().for_each(|sum| push(None, name, None, sum));
            }
            let samples = outcome.samples.iter().filter(|_| outcome.transitions.is_empty());
            for (sample, &quantity) in samples.cartesian_product(quantities) {
                let Some(sum) = at.best(sample, quantity) else { continue };
                push(Some(sample.x), quantity.name(), quantity.flavour.map(|flavour| flavour.number()), sum);
            }
        }
        rows
    })
    .with_last(&["omitted"])
}

/// The canonical free energy by order, and the probability, of every quark number.
pub fn quark_numbers(report: &Report) -> Table {
    let columns = ["mu_1", "mu_2", "quarks_1", "quarks_2", "quantity", "order", "value", "error"];
    Table::of_results(&columns, &report.tasks(), |result| {
        let Some(Distribution { mu, entries }) = &result.distribution else { return Vec::new() };
        let mut rows = Vec::new();
        for entry in entries {
            let place = [json!(mu[0]), json!(mu.get(1)), json!(entry.quarks[0]), json!(entry.quarks.get(1))];
            let terms = entry.f.terms().flatten().enumerate().map(|(n, term)| ("f", n, term));
            for (name, n, term) in chain([("probability", 0, entry.probability)], terms) {
                rows.push(
                    chain(place.clone(), [json!(name), json!(n), json!(term.value), json!(term.error)]).collect(),
                );
            }
        }
        rows
    })
}

/// The half-height point and the fit coefficients of every step.
pub fn transitions(results: &[TaskReport]) -> Table {
    steps(results, false)
}

/// Where it is the only table, it `has_vacua` for the observables that a study has named.
fn steps(results: &[TaskReport], has_vacua: bool) -> Table {
    let of_step = ["mu_I", "step", "status", "reason", "plateau_low", "plateau_high"];
    let of_number = ["fit", "parameter", "order", "value", "error", "fit_error"];
    Table::of_results(&[of_step, of_number].concat(), results, |report @ TaskReport { task, outcome, .. }| {
        let isospin = task.line().fixed_isospin();
        let mut rows = Vec::new();
        for (number, step) in (1..).zip(&outcome.transitions) {
            let [low, high] = step.plateaus;
            let mut push = |status: Status, fit: Option<&str>, parameter: &str, n: usize, numbers: [Option<f64>; 3]| {
                let about = [
                    json!(isospin),
                    json!(number),
                    json!(status.published()),
                    json!(step.reason),
                    json!(low),
                    json!(high),
                ];
                rows.push(chain!(about, [json!(fit), json!(parameter), json!(n)], numbers.map(Cell::from)).collect());
            };
            push(step.status, None, "half_height", 0, [step.half_height, step.half_height_error, None]);
            for (n, term) in step.half_filling.into_iter().flat_map(|half| half.terms().flatten()).enumerate() {
                push(step.status, None, "half_height_series", n, [Some(term.value), term.error, None]);
            }
            for finding in report.beside(step) {
                for (n, term) in finding.value.terms().flatten().enumerate() {
                    push(step.status, None, finding.name, n, [Some(term.value), term.error, None]);
                }
            }
            for (vacuum, &quantity) in
                report.vacuum().iter().filter(|_| has_vacua).cartesian_product(&report.quantities)
            {
                let name = if task.model.flavours() == 1 { quantity.name().into() } else { quantity.to_string() };
                for (n, term) in (0..).map_while(|n| vacuum.term(quantity, n)).enumerate() {
                    push(step.status, Some("vacuum"), &name, n, [Some(term.value), term.error, None]);
                }
            }
            for (quantity, fit) in fits(step, task) {
                for ((parameter, found), n) in fit.parameters().cartesian_product(0..fit.mu_c.raw.len()) {
                    let status = found.get(n).map_or(Status::Undetermined, |_| step.status);
                    let numbers = [found.get(n), found.error(n), found.get(n).map(|_| found.fit_error[n])];
                    push(status, Some(quantity.name()), parameter.name(), n, numbers);
                }
            }
        }
        rows
    })
}

/// The points of the lines of all diagrams, at β = 0 and at each β of the study. Errors are the doubts if there are none.
pub fn line(report: &Report) -> Table {
    let later = ["T_omitted", "gamma2_mu_omitted", "m", "m_error", "m_omitted", "landmark"];
    let columns = ["beta", "T", "T_error", "gamma2_mu", "gamma2_mu_error", "height", "height_error", "found", "order"];
    let columns = [&columns[..], &later].concat();
    let (study, results) = (&report.study, report.solved());
    let mut points = Vec::new();
    for diagram in Diagram::all(&results) {
        let landmarks = diagram.landmarks().into_iter().map(|(kind, point)| (Some(kind), point));
        let own = diagram.line(&results).into_iter().map(|point| (None, point)).chain(landmarks);
        points.extend(own.map(|(kind, point)| (diagram.upright, kind, point)));
    }
    let rows = points.iter().map(|(_, _, point)| TaskReport::new(study, point.row)).collect_vec();
    let mut points = points.iter();
    Table::of_results(&columns, &rows, |TaskReport { solved, task, .. }| {
        let Some((axis, landmark, point)) = points.next() else { return Vec::new() };
        let pair = |number: Option<Measured>| {
            [number.map(|own| own.value), number.and_then(|own| own.uncertainty())].map(Cell::from)
        };
        let row = |beta: f64| {
            let Position { mu, upright } = point.at(beta);
            let [temperature, mass] = [Upright::Temperature, Upright::Mass]
                .map(|own| if own == *axis { upright } else { Sum::whole(Measured::new(own.of(&task.model), None)) });
            let numbers = [Some(temperature.known), Some(mu.known), point.height.filter(|_| beta == 0.0)];
            let words = [json!(point.found.to_string()), json!(point.order.to_string())];
            let omitted = [json!(temperature.omitted), json!(mu.omitted)];
            let last = [json!(mass.omitted), json!(landmark)];
            chain!([json!(beta)], numbers.into_iter().flat_map(pair), words, omitted, pair(Some(mass.known)), last)
                .collect()
        };
        let betas = study.part_of(solved.case).betas.iter().copied();
        chain([0.0], betas.filter(|&beta| beta > 0.0)).map(row).collect()
    })
    .with_last(&later)
}

/// What a figure draws. `command` makes it again.
pub fn figure(figure: &Figure, command: &str) -> Table {
    let mut rows = Vec::new();
    for (number, panel) in (1..).zip(&figure.panels) {
        let remarks = [panel.remark()].iter().chain(&figure.notes).filter(|remark| !remark.is_empty()).join("; ");
        let mut push = |curve: &str, kind: &str, numbers: [Option<f64>; 4]| {
            let words = [&panel.title, curve, kind, &panel.x.label, &panel.y.label].map(Cell::from);
            rows.push(
                chain!([json!(number)], words, numbers.map(Cell::from), [json!(remarks), json!(command)]).collect(),
            );
        };
        for curve in &panel.curves {
            let kind = match curve.style {
                Style::Area => "area",
                Style::Landmark => "landmark",
                _ if curve.is_data() => "data",
                _ => "line",
            };
            for point in &curve.points {
                push(&curve.label, kind, [Some(point.x), Some(point.y), None, point.error]);
            }
        }
        if let Some(heat) = &panel.heat {
            for ((&y, &x), cell) in heat.ys.iter().cartesian_product(&heat.xs).zip(&heat.cells) {
                push(&heat.label, "data", [Some(x), Some(y), Some(cell.value), cell.error]);
            }
        }
    }
    Table { columns: FIGURE_COLUMNS.map(String::from).into(), rows }
}

/// Whether a file that starts like this holds [`figure`] as CSV.
pub fn is_figure_csv(head: &str) -> bool {
    head.starts_with(&FIGURE_COLUMNS.join(","))
}

/// Whether it holds [`points`] or [`transitions`] as CSV.
pub fn is_results_csv(head: &str) -> bool {
    head.lines().next().is_some_and(|header| header.starts_with("lattice,") && header.contains(",warnings,command"))
}

/// Whether it holds them as JSON. Steps that have no window leave the table of points empty.
pub fn is_results_json(head: &str) -> bool {
    head == "[\n\n]\n" || (head.starts_with("[\n{\"lattice\":") && head.contains("\"command\":\"osghotrg "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::figure::{Curve, Panel, Point};

    #[test]
    fn a_title_stays_text() {
        let curve = Curve::new("", Style::Points, None, [Point::bare(0.1, -1.0 / 3.0)]);
        let panel = Panel { title: "=cmd(),\"x\"".into(), curves: vec![curve], ..Panel::default() };
        let written = figure(&Figure { panels: vec![panel], ..Figure::default() }, "").to_csv();
        assert_eq!(written.lines().nth(1), Some("1,\"'=cmd(),\"\"x\"\"\",,data,,,0.1,-0.3333333333333333,,,,"));
    }
}
