//! Prints the tables of measured errors in `docs/results.md`: `cargo bench --bench accuracy`.

#[path = "../tests/common/mod.rs"]
mod common;

use common::calibration::{self, Coverage, KnownStep, QUANTITIES};
use common::{Row, json, lowest};
use itertools::{Itertools, iproduct};

const BONDS: [usize; 3] = [8, 16, 32];

fn largest_true_errors(rows: &[Row]) {
    println!("| m | {} |\n|---|{}", BONDS.map(|bond| format!("D = {bond}")).join(" | "), "---|".repeat(BONDS.len()));
    for mass in ["0", "0.1", "0.5", "1", "2", "10"] {
        let worst = BONDS.map(|bond| {
            let mut worst = [0.0_f64; 3];
            for row in rows.iter().filter(|row| row.text("m") == mass) {
                let found = json(&format!("{} --bond {bond}", row.point()));
                for (worst, quantity) in worst.iter_mut().zip(QUANTITIES) {
                    *worst = worst.max((lowest(&found[quantity.name]) - row.number(quantity.column)).abs());
                }
            }
            let mut cells = worst.map(|error| format!("{error:.0e}"));
            // The program sets Σ to zero there.
            if mass == "0" {
                cells[1] = "–".into();
            }
            cells.join(", ")
        });
        println!("| {mass} | {} |", worst.join(" | "));
    }
}

fn order_zero<'a>(name: &str, rows: impl Iterator<Item = &'a Row>, bonds: &[&str], orders: &[usize]) {
    for (symbol, coverage) in ["f_0", "Σ_0", "ρ_0"].iter().zip(calibration::order_zero(rows, bonds, orders)) {
        println!("| {symbol}, {name} | {coverage} |");
    }
}

fn higher_orders() -> Coverage {
    let couplings = [(0.1, 0.0), (0.1, 0.35), (0.5, 0.0), (0.5, 0.66), (1.0, 0.5), (2.0, 1.49)];
    let points = iproduct!(["4x4", "16x4", "4x16", "8x8"], couplings)
        .map(|(lattice, (mass, mu))| format!("--lattice {lattice} --mass {mass} --mu {mu}"));
    calibration::higher_orders(&points.collect_vec(), &[8, 14, 32], 112)
}

fn critical_potential() -> Coverage {
    let infinite =
        [(32, "0.5"), (64, "0.2"), (64, "1"), (256, "0.5")].map(|(size, mass)| KnownStep::infinite(size, mass));
    let finite = iproduct!(["4x4", "16x4", "4x16", "8x8"], [0.1, 0.5, 2.0])
        .map(|(lattice, mass)| KnownStep::at_large_bond(format!("--lattice {lattice} --mass {mass}"), 112));
    calibration::critical_potential(&infinite.into_iter().chain(finite).collect_vec(), &[8, 14, 32])
}

fn main() {
    let planes = calibration::exact_rows(2);
    largest_true_errors(&planes);
    println!("\n| Quantity | {} |\n|---|---|---|---|---|---|---|", Coverage::HEADING);
    let bonds = ["--bond 8", "--bond 14", ""];
    order_zero("two dimensions", planes.iter(), &bonds, &[0, 2]);
    order_zero("three dimensions", calibration::exact_rows(3).iter(), &bonds, &[0, 2]);
    order_zero("four dimensions", calibration::exact_rows(4).iter(), &bonds[..1], &[0]);
    order_zero("γ ≠ 1 or odd factors, two dimensions", calibration::irregular_rows(2).iter(), &bonds, &[0, 2]);
    order_zero("the same in three", calibration::irregular_rows(3).iter(), &bonds[..2], &[0, 2]);
    println!("| n = 1, 2 | {} |", higher_orders());
    println!("| μc_n | {} |", critical_potential());
}
