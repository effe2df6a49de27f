//! Error estimates against true errors. The accuracy benchmark runs all cases, and the tests a sample.

use std::fmt;

use itertools::iproduct;
use serde_json::Value;

use super::{Row, infinite_critical_potential, json, lowest, numbers, reference, try_json};

/// A quantity of a point.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub name: &'static str,
    /// Of its order 0 in the exact tables.
    pub column: &'static str,
    /// A true error below this is rounding, and says nothing.
    rounding: f64,
}

pub const QUANTITIES: [Quantity; 3] = [
    Quantity { name: "f", column: "f0", rounding: 1e-9 },
    Quantity { name: "sigma", column: "sigma0", rounding: 5e-8 },
    Quantity { name: "rho", column: "rho0", rounding: 5e-8 },
];

#[derive(Default)]
pub struct Coverage {
    /// Estimates over true errors, rising.
    ratios: Vec<f64>,
    /// Errors that are null, and runs that failed.
    unknown: usize,
}

impl Coverage {
    pub const HEADING: &str = "Cases | Unknown | Within 1 error | Within 3 | Worst | Median overestimate";

    fn add(&mut self, estimate: Option<f64>, actual: f64, rounding: f64) {
        match estimate {
            None => self.unknown += 1,
            Some(estimate) if actual > rounding => {
                let ratio = estimate / actual;
                self.ratios.insert(self.ratios.partition_point(|&other| other < ratio), ratio);
            }
            Some(_) => {}
        }
    }

    fn share_within(&self, errors: f64) -> f64 {
        self.ratios.iter().filter(|&&ratio| errors * ratio >= 1.0).count() as f64 / self.ratios.len() as f64
    }

    pub fn worst(&self) -> f64 {
        self.ratios[0].recip()
    }

    pub fn median_overestimate(&self) -> f64 {
        self.ratios[self.ratios.len() / 2]
    }

    /// The promise of `docs/results.md`.
    pub fn holds(&self) -> bool {
        let is_covered = self.share_within(1.0) >= 0.9 && self.share_within(3.0) >= 0.98 && self.worst() <= 10.0;
        is_covered && 20 * self.unknown <= self.ratios.len()
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [one, three] = [1.0, 3.0].map(|errors| 100.0 * self.share_within(errors));
        write!(f, "{} | {} | {one:.1} % | {three:.1} % | ", self.ratios.len(), self.unknown)?;
        write!(f, "{:.1} errors | {:.0}×", self.worst(), self.median_overestimate())
    }
}

/// The rows of all exact tables in this dimension, except strips, which nothing truncates.
fn all_exact_rows(dimension: usize) -> impl Iterator<Item = Row> {
    let tables =
        ["beta0_su3", "beta0_su2", "beta0_su3_8x8", "beta0_su3_transition", "beta0_strips", "beta0_su3_six_wide"];
    let is_strip = move |row: &Row| dimension == 2 && row.extents().contains(&2);
    tables.into_iter().flat_map(reference).filter(move |row| row.extents().len() == dimension && !is_strip(row))
}

/// Those that were in view when the constants were chosen.
pub fn exact_rows(dimension: usize) -> Vec<Row> {
    all_exact_rows(dimension).filter(Row::is_regular).collect()
}

/// The others, which have γ ≠ 1 or an odd factor.
pub fn irregular_rows(dimension: usize) -> Vec<Row> {
    all_exact_rows(dimension).filter(|row| !row.is_regular()).collect()
}

/// For each of [`QUANTITIES`], with each of the flags `bonds` and at each nmax in `orders`.
pub fn order_zero<'a>(rows: impl Iterator<Item = &'a Row>, bonds: &[&str], orders: &[usize]) -> [Coverage; 3] {
    let mut coverages = [(); 3].map(|()| Coverage::default());
    for (row, bond, &nmax) in iproduct!(rows, bonds, orders) {
        let found = try_json(&format!("{} {bond} --errors", row.point_to_order(nmax)));
        for (coverage, Quantity { name, column, rounding }) in coverages.iter_mut().zip(QUANTITIES) {
            let Some(found) = &found else {
                coverage.unknown += 1;
                continue;
            };
            let actual = (lowest(&found[name]) - row.number(column)).abs() - row.uncertainty(column);
            coverage.add(errors(&found[format!("{name}_error")])[0], actual, rounding);
        }
    }
    coverages
}

/// Every row of the table of the infinite lattice, beyond its own error, at each of these χ.
pub fn infinite_lattice(bonds: &[usize]) -> Coverage {
    let mut coverage = Coverage::default();
    let table = reference("infinite");
    let theories =
        table.chunk_by(|one, other| ["nc", "m"].iter().all(|&column| one.text(column) == other.text(column)));
    for (known, bond) in iproduct!(theories, bonds) {
        let theory =
            format!("--colors {} --mass {} --nmax {}", known[0].text("nc"), known[0].text("m"), known.len() - 1);
        let found = json(&format!("point --lattice inf {theory} --bond {bond} --observables f --errors"));
        let (f, errors) = (numbers(&found["f"]), errors(&found["f_error"]));
        for (n, row) in known.iter().enumerate() {
            coverage.add(errors[n], (f[n] - row.number("f")).abs() - row.number("error"), 0.0);
        }
    }
    coverage
}

/// Orders 1 and 2 of all quantities at these points, against `large_bond`.
pub fn higher_orders(points: &[String], bonds: &[usize], large_bond: usize) -> Coverage {
    let mut coverage = Coverage::default();
    for point in points {
        let converged = json(&format!("point {point} --nmax 2 --bond {large_bond}"));
        for bond in bonds {
            let found = try_json(&format!("point {point} --nmax 2 --bond {bond} --errors"));
            for (Quantity { name, rounding, .. }, n) in iproduct!(QUANTITIES, 1..=2) {
                let actual = found.as_ref().map(|found| numbers(&found[name])[n] - numbers(&converged[name])[n]);
                let estimate = found.as_ref().and_then(|found| errors(&found[format!("{name}_error")])[n]);
                coverage.add(estimate, actual.unwrap_or(0.0).abs(), rounding);
            }
        }
    }
    coverage
}

/// A transition, and the true series of its half-filling point.
pub struct KnownStep {
    theory: String,
    truth: Vec<f64>,
}

impl KnownStep {
    const FLAGS: &str = "--nmax 2 --observables rho";

    /// The lattice must be large enough to count as infinite.
    pub fn infinite(lattice: usize, mass: &str) -> Self {
        Self { theory: format!("--lattice {lattice} --mass {mass}"), truth: infinite_critical_potential(mass) }
    }

    pub fn at_large_bond(theory: String, bond: usize) -> Self {
        let found = json(&format!("transition {theory} {} --bond {bond}", Self::FLAGS));
        Self { theory, truth: numbers(&found["transitions"][0]["half_height_series"]) }
    }
}

/// The coefficients of the half-filling point, and those of μc wherever a tanh was fitted.
pub fn critical_potential(steps: &[KnownStep], bonds: &[usize]) -> Coverage {
    let mut coverage = Coverage::default();
    for (KnownStep { theory, truth }, bond) in iproduct!(steps, bonds) {
        let found = try_json(&format!("transition {theory} {} --bond {bond} --errors", KnownStep::FLAGS));
        let step = &found.unwrap_or_default()["transitions"][0];
        let fitted = (step["status"] == "fitted").then(|| [&step["rho_fit"]["mu_c"], &step["rho_fit"]["mu_c_error"]]);
        for [series, error] in
            fitted.into_iter().chain([[&step["half_height_series"], &step["half_height_series_error"]]])
        {
            for n in 0..=2 {
                let actual = series[n].as_f64().map_or(0.0, |value| (value - truth[n]).abs());
                coverage.add(error[n].as_f64(), actual, QUANTITIES[0].rounding);
            }
        }
    }
    coverage
}

/// By order, for the first flavour. An unknown error is `None`.
fn errors(value: &Value) -> Vec<Option<f64>> {
    let series = if value[0].is_array() { &value[0] } else { value };
    series.as_array().unwrap().iter().map(Value::as_f64).collect()
}
