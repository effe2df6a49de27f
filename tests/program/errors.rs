//! Error estimates, and what a run says of itself without them.

use crate::common::calibration::{self, KnownStep};
use crate::common::*;

#[test]
fn errors_of_order_zero_hold_on_a_sample_of_the_exact_tables() {
    let rows = calibration::exact_rows(2);
    for coverage in calibration::order_zero(thinned(rows.iter().step_by(4), 18), &["--bond 8", "--bond 14"], &[0, 2]) {
        assert!(coverage.holds() && coverage.median_overestimate() < 20.0, "{coverage}");
    }
}

#[test]
fn errors_of_higher_orders_hold() {
    let points = ["4x4 --mass 0.1 --mu 0.35", "4x8 --mass 0.5 --mu 0.66", "8x4 --mass 2 --mu 1.49"];
    let points: Vec<String> = first_or_all(points).map(|point| format!("--lattice {point}")).collect();
    let coverage = calibration::higher_orders(&points, quick_or_full(&[14], &[14, 32]), quick_or_full(64, 128));
    assert!(coverage.holds(), "{coverage}");
}

#[test]
fn errors_of_the_critical_potential_hold() {
    let steps = ["0.5", "1"].map(|mass| KnownStep::infinite(64, mass));
    let coverage = calibration::critical_potential(&steps, quick_or_full(&[14], &[14, 32]));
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

/// Columns of such heavy quarks are independent, each with the weights (2m)^(3 Lt) and exp(3 Lt μ).
#[test]
fn a_late_step_that_drops_much_warns() {
    let truth = 3.0 / (1.0 + (48.0 * (60_f64.ln() - 4.0919)).exp());
    for bond in [6, 32] {
        let found =
            json(&format!("point --lattice 16x8 --mass 30 --mu 4.0919 --nmax 2 --bond {bond} --sectors single"));
        let is_wrong = (lowest(&found["rho"]) - truth).abs() > 0.05;
        assert_eq!((is_wrong, found["warnings"].to_string().contains("of order 0")), (bond == 6, bond == 6));
    }
}

#[test]
fn the_doubt_of_a_transition_covers_the_truth() {
    let found = step("--lattice 32 --nmax 1 --bond 16 --observables rho");
    let truth = infinite_critical_potential("0.5");
    for (values, doubts) in [
        (&found["rho_fit"]["mu_c"], &found["rho_fit"]["mu_c_doubt"]),
        (&found["half_height_series"], &found["half_height_series_doubt"]),
    ] {
        for (value, doubt, truth) in itertools::izip!(numbers(values), numbers(doubts), &truth) {
            assert!((value - truth).abs() <= doubt && doubt < 1e-3, "{value} ± {doubt}, not {truth}");
        }
    }
}

/// D = 5, 6 and 8 keep the same states here, so only the doubt sees the error.
#[test]
fn a_nearly_full_lattice_in_four_dimensions_is_within_ten_errors() {
    let row = rows("beta0_su3", |row| [row.text("extents"), row.text("m"), row.text("mu")] == ["2x2x2x2", "0", "1.2"])
        .remove(0);
    let found = json(&format!("{} --bond 8 --errors --observables rho", row.point()));
    assert_close(&found["rho"], &[row.number("rho0")], 10.0 * lowest(&found["rho_error"]));
}
