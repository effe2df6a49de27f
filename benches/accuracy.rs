//! Prints the tables of measured errors in `docs/results.md`: `cargo bench --bench accuracy`.

#[path = "../tests/common/mod.rs"]
mod common;

use common::{Row, json, numbers, reference};
use itertools::{Itertools, iproduct};

const BONDS: [usize; 5] = [8, 12, 16, 24, 32];
/// Below these, a difference is rounding error.
const QUANTITIES: [(&str, &str, f64); 3] = [("f", "f0", 1e-13), ("sigma", "sigma0", 1e-8), ("rho", "rho0", 1e-11)];

/// Estimates over true errors.
#[derive(Default)]
struct Calibration(Vec<f64>);

impl Calibration {
    fn print(mut self, name: &str) {
        self.0.sort_by(f64::total_cmp);
        let covered = self.0.iter().filter(|&&ratio| ratio >= 1.0).count() as f64 / self.0.len() as f64;
        println!("| {name} | {} | {:.0} % | {:.1}× |", self.0.len(), 100.0 * covered, self.0[self.0.len() / 2]);
    }
}

fn order_zero() -> Calibration {
    let tables = ["beta0_su3", "beta0_su2", "beta0_su3_8x8", "beta0_su3_transition"].into_iter().flat_map(reference);
    let rows = tables.filter(|row| row.text("extents").split('x').count() == 2 && !row.text("extents").ends_with("x2"));
    let rows: Vec<Row> = rows.sorted_by(|x, y| x.number("m").total_cmp(&y.number("m"))).collect();
    let mut calibration = Calibration::default();
    println!("| m | {} |\n|---|{}", BONDS.map(|bond| format!("D = {bond}")).join(" | "), "---|".repeat(BONDS.len()));
    for same_mass in rows.chunk_by(|x, y| x.text("m") == y.text("m")) {
        let worst = BONDS.map(|bond| {
            let mut worst = [0.0_f64; 3];
            for row in same_mass {
                let found = json(&format!("{} --bond {bond} --errors", row.point()));
                for (worst, (name, column, rounding)) in worst.iter_mut().zip(QUANTITIES) {
                    let actual = (numbers(&found[name])[0] - row.number(column)).abs();
                    *worst = worst.max(actual);
                    if found["truncated"] == true && actual > rounding + row.uncertainty(column) {
                        calibration.0.push(numbers(&found[format!("{name}_error")])[0] / actual);
                    }
                }
            }
            let mut cells = worst.map(|error| format!("{error:.0e}"));
            // The program sets Σ to zero there.
            if same_mass[0].number("m") == 0.0 {
                cells[1] = "–".into();
            }
            cells.join(", ")
        });
        println!("| {} | {} |", same_mass[0].text("m"), worst.join(" | "));
    }
    calibration
}

fn against_monte_carlo() -> Calibration {
    let mut calibration = Calibration::default();
    for (lattice, bond) in iproduct!(["4x4", "8x8"], [12, 16, 20, 24, 32, 40, 48]) {
        let found = json(&format!("point --lattice {lattice} --nmax 2 --bond {bond} --errors"));
        for row in reference("mc_mu0_su3")
            .iter()
            .filter(|row| row.text("extents") == lattice && !row.text("quantity").ends_with('0'))
        {
            let (name, order) = row.text("quantity").split_at(row.text("quantity").len() - 1);
            let of =
                |suffix| numbers(&found[format!("{}{suffix}", name.to_lowercase())])[usize::from(order == "2") + 1];
            let actual = (of("") - row.number("value")).abs();
            calibration.0.extend((actual > 4.0 * row.number("error")).then(|| of("_error") / actual));
        }
    }
    calibration
}

fn against_larger_bond() -> Calibration {
    let mut calibration = Calibration::default();
    for (lattice, (mass, mu)) in
        iproduct!(["8", "16"], [(0.1, 0.0), (0.1, 0.35), (0.5, 0.0), (0.5, 0.66), (1.0, 0.5), (2.0, 1.49)])
    {
        let at = |rest: String| json(&format!("point --lattice {lattice} --nmax 2 --mass {mass} --mu {mu} {rest}"));
        let converged = at("--bond 112".into());
        for found in [20, 28, 40, 56].map(|bond| at(format!("--bond {bond} --errors"))) {
            for ((name, _, rounding), n) in iproduct!(QUANTITIES, 1..=2) {
                let actual = (numbers(&found[name])[n] - numbers(&converged[name])[n]).abs();
                calibration.0.extend((actual > rounding).then(|| numbers(&found[format!("{name}_error")])[n] / actual));
            }
        }
    }
    calibration
}

fn main() {
    let exact = order_zero();
    println!("\n| Compared with | Cases | Within the estimate | Median overestimate |\n|---|---|---|---|");
    exact.print("transfer matrices, n = 0");
    against_monte_carlo().print("Monte Carlo, n = 1, 2");
    against_larger_bond().print("D = 112, n = 1, 2");
}
