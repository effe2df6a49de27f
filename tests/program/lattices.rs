//! Anisotropy, and extents that are no powers of two.

use crate::common::*;

#[test]
fn strips_of_any_length_and_anisotropy_are_exact() {
    let is_wanted = |row: &Row| !row.is_regular() && row.extents().len() == 2;
    for row in rows("beta0_strips", is_wanted).iter().step_by(9) {
        let found = json(&format!("{} --bond 36 --sectors single", row.point()));
        for (name, tolerance) in [("f", 1e-10), ("sigma", 1e-6), ("rho", 1e-8)] {
            assert_close(&found[name], &[row.number(&format!("{name}0"))], tolerance);
        }
    }
}

#[test]
fn errors_hold_on_cases_that_chose_no_constant() {
    let [planes, volumes] = [2, 3].map(calibration::irregular_rows);
    let sample = planes.iter().step_by(2).chain(volumes.iter().step_by(4));
    for coverage in calibration::order_zero(thinned(sample, 5), &["--bond 10"], &[0]) {
        assert!(coverage.holds() && coverage.median_overestimate() < 20.0, "{coverage}");
    }
}

/// With even Nc no loop has a sign from the boundary, so time and space can change places.
#[test]
fn exchanging_the_axes_inverts_gamma() {
    for (lattices, bond, tolerance) in [(["6x2", "2x6"], 1, 1e-12), (["6", "6"], 64, 2e-5)] {
        let at = |lattice, mass: f64, gamma: f64| {
            let flags = format!("--lattice {lattice} --mass {mass} --gamma {gamma} --bond {bond}");
            json(&format!("point --colors 2 --nmax 2 --observables f {flags}"))
        };
        let mut expected = numbers(&at(lattices[1], 0.8, 0.8)["f"]);
        expected[0] += 2.0 * 1.25_f64.ln();
        assert_close(&at(lattices[0], 1.0, 1.25)["f"], &expected, tolerance);
    }
}

#[test]
fn odd_factors_come_as_near_to_the_infinite_plane_as_powers_of_two() {
    let truth = rows("infinite", |row| row.text("nc") == "3" && row.text("m") == "0.5");
    let distance = |size: usize| {
        let found = numbers(&json(&format!("point --lattice {size} --nmax 3 --bond 64 --observables f"))["f"]);
        found.iter().zip(&truth).map(|(f, row)| (f - row.number("f")).abs()).fold(0.0, f64::max)
    };
    let of_a_power = distance(32);
    for size in [20, 24, 28] {
        assert!(distance(size) <= 3.0 * of_a_power, "{size}");
    }
}

#[test]
fn an_odd_factor_in_three_dimensions_is_right_in_any_direction() {
    let row = rows("beta0_strips", |row| row.text("extents") == "2x2x6").remove(0);
    for lattice in ["2x2x6", "2x6x2"] {
        let found = json(&format!("{} --lattice {lattice} --bond 16 --errors", row.point()));
        assert!((lowest(&found["f"]) - row.number("f0")).abs() <= lowest(&found["f_error"]).min(1e-4), "{lattice}");
    }
}

/// Pooled sectors put in a closed form, and so does a truncated run in three dimensions. The others compute it.
#[test]
fn the_full_lattice_has_a_factor_gamma_for_each_quark() {
    for lattice in ["8", "4x8", "6x2x2"] {
        let [computed, imposed] = ["--bond 9 --sectors single", "--bond 6"]
            .map(|flags| json(&format!("point --lattice {lattice} --gamma 0.5 --mu 9 --nmax 0 {flags}")));
        assert_eq!(computed["truncated"], false);
        for found in [computed, imposed] {
            assert_close(&found["f"], &[3.0 * (9.0 + 0.5_f64.ln())], 1e-8);
            assert_eq!(found["warnings"], serde_json::json!([]));
        }
    }
}

#[test]
fn temperature_and_potential_are_named_in_the_mean_field_convention() {
    let arguments = "point --lattice 4x2 --gamma 1.5 --mu 0.2 --nmax 0";
    let table = text(&succeed(&mut command(arguments)).stdout);
    assert!(table.contains("T = γ²/Lt = 0.5625, γ²μ = 0.450000 (mean-field convention)"), "{table}");
    let swept = json("sweep --job point --lattice 4x2 --gamma 2 --nmax 0 --over Lt=2,10");
    assert_eq!([0, 1].map(|i| lowest(&swept["results"][i]["temperature"])), [2.0, 0.4]);
}

#[test]
fn what_is_not_allowed_is_named() {
    let cases = [
        ("point --gamma 0", "gamma = 0.0 is not allowed: use a positive number"),
        ("point --gamma -1", "gamma = -1.0 is not allowed"),
        ("point --lattice 6x9", "an even number"),
        ("sweep --over Lt=4,5", "an even number"),
        ("point --lattice 2x4096x4096x2 --lt 4096", "at most 2^28 sites"),
    ];
    for (arguments, message) in cases {
        let output = command(arguments).output().unwrap();
        assert!(output.status.code() == Some(2) && text(&output.stderr).contains(message), "{arguments}: {output:?}");
    }
}

/// At a large γ the columns decouple, and each has Z = γ^(3 Lt) (4 + 2 cosh 3 Lt μ) at m = 0.
#[test]
fn a_square_lattice_that_gamma_has_heated_is_right_at_a_small_bond_dimension() {
    let found = json("point --lattice 16 --gamma 1000 --mass 0 --mu 0.03 --nmax 0 --bond 8");
    let (cosh, sinh) = (1.44_f64.cosh(), 1.44_f64.sinh());
    assert_close(&found["f"], &[3.0 * 1000_f64.ln() + (4.0 + 2.0 * cosh).ln() / 16.0], 1e-5);
    assert_close(&found["rho"], &[6.0 * sinh / (4.0 + 2.0 * cosh)], 1e-4);
}
