//! Prints the tables on the infinite lattice in `docs/results.md` and `docs/performance.md`:
//! `cargo bench --bench infinite`. It needs GNU time.
//!
//! An optional argument names a numpy program of the same method to compare with. It is called as
//! `$PYTHON PROGRAM Nc nmax χ m sweeps`.

#[path = "../tests/common/mod.rs"]
mod common;

use std::process::Command;

use common::calibration::{self, Coverage};
use common::{json, numbers, rows, text};
use itertools::{Itertools, izip};

const PROGRAM: &str = env!("CARGO_BIN_EXE_osghotrg");
const LIGHT_QUARKS: &str = "point --lattice inf --mass 0.1 --nmax 3 --bond 110 --observables f";

#[derive(Clone, Copy)]
struct Usage {
    seconds: f64,
    megabytes: f64,
}

/// The fastest of some runs, on one thread.
fn usage(program: &str, arguments: &str, runs: usize) -> Usage {
    let once = |_| {
        let mut timed = Command::new("time");
        timed.args(["-f", "%e %M", program]).args(arguments.split_whitespace());
        let output = common::succeed(timed.envs(["RAYON_NUM_THREADS", "OPENBLAS_NUM_THREADS"].map(|name| (name, "1"))));
        let report = text(&output.stderr);
        let [seconds, kilobytes] =
            report.lines().last().unwrap().split(' ').map(|x| x.parse().unwrap()).collect_array().unwrap();
        Usage { seconds, megabytes: kilobytes / 1e3 }
    };
    (0..runs).map(once).min_by(|x, y| x.seconds.total_cmp(&y.seconds)).unwrap()
}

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
    let own = usage(PROGRAM, LIGHT_QUARKS, 3);
    let row = |name: &str, other: Usage| {
        let [measured, against] =
            [own, other].map(|Usage { seconds, megabytes }| format!("{seconds:.1} s, {megabytes:.0} MB"));
        println!(
            "| m = 0.1, nmax = 3, χ = 110 | {measured} | {name}: {against} | {:.1}× faster |",
            other.seconds / own.seconds
        );
    };
    let single = "point --lattice 32 --nmax 3 --bond 135 --mu 0.66185 --sectors single --observables f,rho";
    row("one run on 32×32 at D = 135", usage(PROGRAM, single, 3));
    if let Some(baseline) = baseline {
        let python = std::env::var("PYTHON").unwrap_or("python3".into());
        let sweeps = &json(LIGHT_QUARKS)["sweeps"][0]["count"];
        row(
            &format!("numpy, order 3 alone, {sweeps} sweeps"),
            usage(&python, &format!("{baseline} 3 3 110 0.1 {sweeps}"), 1),
        );
    }
}

fn main() {
    accuracy();
    speed(std::env::args().skip(1).find(|argument| argument != "--bench"));
}
