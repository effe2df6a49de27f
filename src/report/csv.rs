//! Tidy CSV: one header line, one value in each row, every digit. An empty cell is unknown.

use itertools::Itertools;

use super::figure::Figure;
use super::{fits, quantities};
use crate::analysis::Line;
use crate::study::{Solved, Study};

const PARAMETERS: [&str; 13] = [
    "lattice",
    "colors",
    "nmax",
    "bond",
    "mass_1",
    "mass_2",
    "scheme",
    "truncation",
    "weights",
    "blocking",
    "n_r",
    "truncated",
    "variable",
];
const TRAILER: [&str; 2] = ["warnings", "command"];

fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in [header.iter().map(ToString::to_string).collect()].into_iter().chain(rows) {
        writer.write_record(row).expect("every row has the header's length");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

fn number(value: impl Into<Option<f64>>) -> String {
    value.into().filter(|value| value.is_finite()).map_or(String::new(), |value| format!("{value:?}"))
}

/// A spreadsheet would run a cell that starts like a formula.
fn text(cell: &str) -> String {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{cell}") } else { cell.into() }
}

/// Puts the parameters in front of each of a result's rows, and its warnings and command behind.
fn framed(Solved { case, outcome }: Solved, rows: Vec<Vec<String>>) -> impl Iterator<Item = Vec<String>> + use<> {
    let (params, method) = (&case.task.params, case.task.params.method);
    let front = vec![
        params.lattice.to_string(),
        params.colors.to_string(),
        params.nmax.to_string(),
        outcome.bond.to_string(),
        number(params.mass[0]),
        number(params.mass.get(1).copied()),
        method.scheme.to_string(),
        method.truncation.to_string(),
        method.weights.to_string(),
        method.blocking.to_string(),
        params.restriction().map_or(String::new(), |n_r| n_r.to_string()),
        outcome.is_truncated.to_string(),
        Line::through(params).name().into(),
    ];
    let back = vec![outcome.warnings.join("; "), Study::of_task(&case.task).command()];
    rows.into_iter().map(move |row| [front.clone(), row, back.clone()].concat())
}

/// f_n, Σ_n and ρ_n at every point.
pub fn points(study: &Study, results: &[Solved]) -> String {
    let columns = ["mu_1", "mu_2", "mu_B", "mu_I", "quantity", "flavour", "order", "value", "error"];
    let rows = results.iter().flat_map(|&solved| {
        let (params, mut rows) = (&solved.case.task.params, Vec::new());
        for (sample, quantity) in solved.outcome.samples.iter().cartesian_product(quantities(study, &solved.case.task))
        {
            let isospin = Line::through(&params.with_mu(sample.mu.clone())).isospin;
            let position =
                [Some(sample.mu[0]), sample.mu.get(1).copied(), isospin.map(|_| sample.x), isospin].map(number);
            let flavour = quantity.flavour().map_or(String::new(), |flavour| (flavour + 1).to_string());
            for (n, &value) in
                quantity.of(&sample.values, params.colors).iter().flat_map(|series| series.iter()).enumerate()
            {
                let error = number(quantity.error(sample).map(|errors| errors[n]));
                rows.push(
                    [&position[..], &[quantity.name().into(), flavour.clone(), n.to_string(), number(value), error]]
                        .concat(),
                );
            }
        }
        framed(solved, rows)
    });
    table(&[&PARAMETERS[..], &columns, &TRAILER].concat(), rows)
}

/// The half-height point and the fit coefficients of every step.
pub fn transitions(results: &[Solved]) -> String {
    let columns = [
        "mu_I",
        "step",
        "status",
        "reason",
        "plateau_low",
        "plateau_high",
        "fit",
        "parameter",
        "order",
        "value",
        "error",
        "fit_error",
    ];
    let rows = results.iter().flat_map(|&solved| {
        let (isospin, mut rows) = (number(Line::through(&solved.case.task.params).isospin), Vec::new());
        for (i, step) in solved.outcome.transitions.iter().enumerate() {
            let mut push = |status: String, fit: &str, name: &str, n: usize, values: [Option<f64>; 3]| {
                let words = [isospin.clone(), (i + 1).to_string(), status, step.reason.clone().unwrap_or_default()];
                rows.push(
                    [
                        &words[..],
                        &step.plateaus.map(number),
                        &[fit.into(), name.into(), n.to_string()],
                        &values.map(number),
                    ]
                    .concat(),
                );
            };
            push(step.status.to_string(), "", "half_height", 0, [step.half_height, step.half_height_error, None]);
            for (quantity, fit) in fits(step, &solved.case.task) {
                for ((name, found), n) in fit.parameters().cartesian_product(0..fit.mu_c.raw.len()) {
                    let status = found.get(n).map_or(crate::analysis::Status::Undetermined, |_| step.status);
                    push(
                        status.to_string(),
                        quantity.name(),
                        name,
                        n,
                        [found.get(n), found.error(n), found.get(n).map(|_| found.fit_error[n])],
                    );
                }
            }
        }
        framed(solved, rows)
    });
    table(&[&PARAMETERS[..], &columns, &TRAILER].concat(), rows)
}

/// What a figure draws. `command` makes it again.
pub fn figure(figure: &Figure, command: &str) -> String {
    let mut rows = Vec::new();
    for (i, panel) in figure.panels.iter().enumerate() {
        let remarks = [panel.remark()].iter().chain(&figure.notes).filter(|remark| !remark.is_empty()).join("; ");
        let mut push = |curve: &str, kind: &str, values: [Option<f64>; 4]| {
            let words = [&(i + 1).to_string(), &panel.title, curve, kind, &panel.x.label, &panel.y.label].map(text);
            rows.push([&words[..], &values.map(number), &[text(&remarks), text(command)]].concat());
        };
        for curve in &panel.curves {
            let kind = if curve.is_data() { "data" } else { "line" };
            curve
                .points
                .iter()
                .for_each(|point| push(&curve.label, kind, [Some(point.x), Some(point.y), None, point.error]));
        }
        if let Some(heat) = &panel.heat {
            for ((&y, &x), &(value, error)) in heat.ys.iter().cartesian_product(&heat.xs).zip(&heat.cells) {
                push(&heat.label, "data", [Some(x), Some(y), Some(value), error]);
            }
        }
    }
    table(
        &["panel", "title", "curve", "kind", "x_label", "y_label", "x", "y", "z", "error", "warnings", "command"],
        rows,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::figure::{Curve, Panel, Point, Style};

    #[test]
    fn a_title_stays_text() {
        let curve = Curve::new("", Style::Points, None, [Point { x: 0.1, y: -1.0 / 3.0, error: None }]);
        let panel = Panel { title: "=cmd(),\"x\"".into(), curves: vec![curve], ..Panel::default() };
        let written = figure(&Figure { panels: vec![panel], ..Figure::default() }, "");
        assert_eq!(written.lines().nth(1), Some("1,\"'=cmd(),\"\"x\"\"\",,data,,,0.1,-0.3333333333333333,,,,"));
    }
}
