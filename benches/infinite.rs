//! Prints the tables on the infinite lattice in `docs/results.md` and `docs/performance.md`:
//! `cargo bench --bench infinite`. It needs GNU time.
//!
//! An optional argument names a numpy program of the same method to compare with. It is called as
//! `$PYTHON PROGRAM Nc nmax χ m sweeps`.

#[path = "../tests/common/mod.rs"]
mod common;

use common::calibration::{self, Coverage};
use common::usage::{PROGRAM, SINGLE_RUN, Usage};
use common::{json, numbers, rows};
use itertools::{Itertools, izip};

const LIGHT_QUARKS: &str = "point --lattice inf --mass 0.1 --nmax 3 --bond 110 --observables f";

fn accuracy() {
    println!("| m | χ | Distance of f_n from the table | The table's own error |\n|---|---|---|---|");
    for (mass, bond) in [("0.5", 110), ("0.1", 110), ("0.05", 110), ("0.01", 48), ("0", 48)] {
        let known = rows("infinite", |row| row.text("nc") == "3" && row.text("m") == mass);
        let found = json(&format!(
            "point --lattice inf --mass {mass} --nmax {} --bond {bond} --observables f",
            known.len() - 1
        ));
        let mut distances =
            izip!(numbers(&found["f"]), &known).map(|(f, row)| format!("{:.0e}", (f - row.number("f")).abs()));
        let mut errors = known.iter().map(|row| format!("{:.0e}", row.number("error")));
        println!("| {mass} | {bond} | {} | {} |", distances.join(", "), errors.join(", "));
    }
    println!("\n| {} |\n|---|---|---|---|---|---|", Coverage::HEADING);
    println!("| {} |", calibration::infinite_lattice(&[6, 10, 16, 24, 36, 48, 72, 110, 160]));
}

fn speed(baseline: Option<String>) {
    println!("\n| Case | Measured | Against | Ratio |\n|---|---|---|---|");
    let own = Usage::of(PROGRAM, LIGHT_QUARKS, 3);
    let row = |name: &str, other: Usage| {
        println!(
            "| m = 0.1, nmax = 3, χ = 110 | {own} | {name}: {other} | {:.1}× faster |",
            other.seconds / own.seconds
        );
    };
    row("one run on 32×32 at D = 135", Usage::of(PROGRAM, SINGLE_RUN, 3));
    if let Some(baseline) = baseline {
        let python = std::env::var("PYTHON").unwrap_or("python3".into());
        let sweeps = &json(LIGHT_QUARKS)["sweeps"][0]["count"];
        row(
            &format!("numpy, order 3 alone, {sweeps} sweeps"),
            Usage::of(&python, &format!("{baseline} 3 3 110 0.1 {sweeps}"), 1),
        );
    }
}

fn main() {
    accuracy();
    speed(std::env::args().skip(1).find(|argument| argument != "--bench"));
}
