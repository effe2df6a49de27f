//! Error estimates, and what a run says of itself without them.

mod common;

use common::calibration::{self, KnownStep};
use common::*;

#[test]
fn errors_of_order_zero_hold_on_a_sample_of_the_exact_tables() {
    let rows = calibration::exact_rows(2);
    for coverage in calibration::order_zero(rows.iter().step_by(4), &["--bond 8", "--bond 14"]) {
        assert!(coverage.holds() && coverage.median_overestimate() < 20.0, "{coverage}");
    }
}

#[test]
fn errors_of_higher_orders_hold() {
    let points = ["4x4 --mass 0.1 --mu 0.35", "4x8 --mass 0.5 --mu 0.66", "8x4 --mass 2 --mu 1.49"];
    let coverage = calibration::higher_orders(&points.map(|point| format!("--lattice {point}")), &[14, 32], 128);
    assert!(coverage.holds(), "{coverage}");
}

#[test]
fn errors_of_the_critical_potential_hold() {
    let steps = ["0.5", "1"].map(|mass| KnownStep::infinite(64, mass));
    let coverage = calibration::critical_potential(&steps, &[14, 32]);
    assert!(coverage.holds(), "{coverage}");
}

#[test]
fn a_run_without_errors_shows_only_digits_that_mean_something() {
    let row = rows("beta0_su3_8x8", |row| (row.text("m"), row.text("mu")) == ("0.1", "0.3")).remove(0);
    let shown = |bond: usize| {
        let table = text(&succeed(&mut command(&format!("{} --bond {bond} --observables f", row.point()))).stdout);
        table.lines().find_map(|line| line.strip_prefix("0  ")).unwrap().to_string()
    };
    let [coarse, fine] = [6, 24].map(shown);
    assert!(coarse.len() < fine.len());
    for digits in [coarse, fine] {
        let last_place = 10_f64.powi(2 - digits.len() as i32);
        assert!((digits.parse::<f64>().unwrap() - row.number("f0")).abs() < 10.0 * last_place, "{digits}");
    }
}

#[test]
fn a_run_that_discards_much_warns_on_stderr_and_in_json() {
    for (flags, is_doubtful) in [("--mass 0 --bond 8", true), ("--mass 1 --bond 16", false)] {
        let output = succeed(&mut command(&format!("point --lattice 8 --nmax 0 --mu 0.2 {flags} --format json")));
        for stream in [output.stdout, output.stderr] {
            assert_eq!(text(&stream).contains("discards so much"), is_doubtful, "{flags}");
        }
    }
}
