//! Runs the real program, and reads the reference data independently of it.
#![allow(dead_code, unused_imports, reason = "each test program uses some of these")]

pub mod calibration;
#[cfg(unix)]
pub mod session;
pub mod usage;
mod workplace;

use std::collections::HashMap;
use std::process::{Command, Output};

use serde_json::Value;
pub use workplace::{Workplace, data, read};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_osghotrg");

/// ln ∫ dU exp(β Re tr U / 3) = β²/36 + β³/648 + …
pub const PURE_GAUGE: [f64; 4] = [0.0, 0.0, 1.0 / 36.0, 1.0 / 648.0];

/// `.ci/full` sets this variable. Without it a calibration or a large run leaves only a small case, at the same tolerance.
pub fn quick_or_full<T>(quick: T, full: T) -> T {
    if std::env::var_os("OSGHOTRG_FULL_TESTS").is_some() { full } else { quick }
}

/// Every `step`th case from the first, or all of them in `.ci/full`.
pub fn thinned<T>(cases: impl IntoIterator<Item = T>, step: usize) -> impl Iterator<Item = T> {
    cases.into_iter().step_by(quick_or_full(step, 1))
}

/// The first case, or all of them in `.ci/full`.
pub fn first_or_all<T>(cases: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    thinned(cases, usize::MAX)
}

pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command.args(arguments.split_whitespace()).env_remove("SLURM_CPUS_PER_TASK");
    command
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

#[track_caller]
pub fn succeed(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?} failed: {}{}", text(&output.stdout), text(&output.stderr));
    output
}

#[track_caller]
pub fn json(arguments: &str) -> Value {
    serde_json::from_slice(&succeed(command(arguments).args(["--format", "json"])).stdout).unwrap()
}

/// `None` if the run fails.
pub fn try_json(arguments: &str) -> Option<Value> {
    serde_json::from_slice(&command(arguments).args(["--format", "json"]).output().unwrap().stdout).ok()
}

/// Order 0 of a result's first flavour.
#[track_caller]
pub fn lowest(value: &Value) -> f64 {
    numbers(value)[0]
}

/// The one transition that a search finds.
#[track_caller]
pub fn step(arguments: &str) -> Value {
    let found = json(&format!("transition {arguments}"));
    assert_eq!(found["transitions"].as_array().unwrap().len(), 1);
    found["transitions"][0].clone()
}

/// μc_n of SU(3) on the infinite plane, where the vacuum ties with the full lattice: (f − f_PG)/3.
pub fn infinite_critical_potential(mass: &str) -> Vec<f64> {
    let vacuum = rows("infinite", |row| row.text("nc") == "3" && row.text("m") == mass);
    vacuum.iter().zip(PURE_GAUGE).map(|(row, full)| (row.number("f") - full) / 3.0).collect()
}

/// All numbers in a nested list.
#[track_caller]
pub fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        _ => vec![value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))],
    }
}

#[track_caller]
pub fn assert_close(found: &Value, expected: &[f64], tolerance: f64) {
    let found = numbers(found);
    let close = found.len() == expected.len() && found.iter().zip(expected).all(|(x, y)| (x - y).abs() <= tolerance);
    assert!(close, "{found:?} is not within {tolerance:e} of {expected:?}");
}

#[derive(Debug)]
pub struct Row(pub HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    pub fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }

    /// The command for a row of one of the tables at β = 0.
    pub fn point(&self) -> String {
        self.point_to_order(0)
    }

    pub fn point_to_order(&self, nmax: usize) -> String {
        let [lattice, mass, mu] = ["extents", "m", "mu"].map(|column| self.text(column));
        let colors = self.0.get("nc").map_or("3", String::as_str);
        let gamma = self.0.get("gamma").map_or("1", String::as_str);
        format!("point --colors {colors} --lattice {lattice} --mass {mass} --gamma {gamma} --mu {mu} --nmax {nmax}")
    }

    pub fn extents(&self) -> Vec<u32> {
        self.text("extents").split('x').map(|extent| extent.parse().unwrap()).collect()
    }

    /// Whether γ is 1 and every extent a power of two, as in the paper.
    pub fn is_regular(&self) -> bool {
        self.0.get("gamma").is_none_or(|gamma| gamma == "1") && self.extents().into_iter().all(u32::is_power_of_two)
    }

    /// What the reference value in `column` may itself be off by.
    pub fn uncertainty(&self, column: &str) -> f64 {
        let missing = self.0.get("f0_missing").map_or(0.0, |_| self.number("f0_missing"));
        1e-13 + missing * if column == "f0" { 2.0 } else { 200.0 }
    }
}

pub fn parse_csv(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(|row| Row(row.unwrap())).collect()
}

pub fn reference(name: &str) -> Vec<Row> {
    parse_csv(&std::fs::read_to_string(format!("{}/assets/reference/{name}.csv", env!("CARGO_MANIFEST_DIR"))).unwrap())
}

/// The rows of a table that pass a test. There must be some.
#[track_caller]
pub fn rows(name: &str, is_wanted: impl Fn(&Row) -> bool) -> Vec<Row> {
    let rows: Vec<Row> = reference(name).into_iter().filter(is_wanted).collect();
    assert!(!rows.is_empty());
    rows
}

/// Compares the result at μ = 0 with the Monte Carlo value of a quantity such as `Sigma1`.
#[track_caller]
pub fn assert_matches_monte_carlo(result: &Value, lattice: &str, quantity: &str) {
    let row = rows("mc_mu0_su3", |row| row.text("extents") == lattice && row.text("quantity") == quantity).remove(0);
    let (name, order) = quantity.split_at(quantity.len() - 1);
    let found = numbers(&result[name.to_lowercase()])[order.parse::<usize>().unwrap()];
    assert!((found - row.number("value")).abs() <= 4.0 * row.number("error"), "{found} against {row:?}");
}

/// The logarithm of a power series.
pub fn logarithm(z: &[f64]) -> Vec<f64> {
    let mut ln = vec![z[0].ln()];
    for n in 1..z.len() {
        let lower: f64 = (1..n).map(|k| k as f64 * ln[k] * z[n - k]).sum();
        ln.push((z[n] - lower / n as f64) / z[0]);
    }
    ln
}

/// f_n, and Σ_n and ρ_n by flavour, from a table of the terms of Z_n.
pub fn from_polynomial(terms: &[Row], mass: &[f64], mu: &[f64]) -> [Vec<f64>; 3] {
    let (time, volume) = (terms[0].number("lt"), terms[0].number("lt") * terms[0].number("ls"));
    let power = |term: &Row, name: &str, f: usize| {
        term.number(&if mass.len() == 1 { name.into() } else { format!("{name}{}", f + 1) })
    };
    let series = |factor: &dyn Fn(&Row) -> f64| {
        let mut z = vec![0.0; terms.last().unwrap().number("order") as usize + 1];
        for term in terms {
            let weight = |f: usize| {
                (2.0 * mass[f]).powf(power(term, "pow_2m", f)) * (time * mu[f] * power(term, "pow_z", f)).exp()
            };
            z[term.number("order") as usize] += factor(term) * term.number("numerator") / term.number("denominator")
                * (0..mass.len()).map(weight).product::<f64>();
        }
        z
    };
    let z = series(&|_| 1.0);
    let mean = |factor: &dyn Fn(&Row) -> f64| {
        let mut quotient = series(&|term| factor(term) / volume);
        for n in 0..z.len() {
            quotient[n] = (quotient[n] - (0..n).map(|j| quotient[j] * z[n - j]).sum::<f64>()) / z[0];
        }
        quotient
    };
    let f = logarithm(&z).into_iter().map(|term| term / volume);
    let sigma = (0..mass.len()).flat_map(|f| mean(&|term| power(term, "pow_2m", f) / mass[f]));
    let rho = (0..mass.len()).flat_map(|f| mean(&|term| power(term, "pow_z", f) * time));
    [f.collect(), sigma.collect(), rho.collect()]
}
