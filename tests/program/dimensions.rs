//! Three and four dimensions.

use crate::common::*;

#[test]
fn the_smallest_cube_is_exact() {
    for row in rows("beta0_su3", |row| row.text("extents") == "2x2x2") {
        let found = json(&format!("{} --bond 9", row.point()));
        assert_close(&found["f"], &[row.number("f0")], 1e-11);
        assert_close(&found["rho"], &[row.number("rho0")], 1e-11);
        assert_close(&found["sigma"], &[row.number("sigma0")], 1e-7);
    }
}

#[test]
fn its_first_order_agrees_with_monte_carlo() {
    let first = json("point --lattice 2x2x2 --nmax 1 --bond 24");
    ["f1", "Sigma1"].into_iter().for_each(|quantity| assert_matches_monte_carlo(&first, "2x2x2", quantity));
}

#[test]
#[ignore = "a large run: .ci/full"]
fn its_second_order_agrees_with_monte_carlo() {
    assert_matches_monte_carlo(&json("point --lattice 2x2x2 --nmax 2 --bond 80 --observables f"), "2x2x2", "f2");
}

#[test]
fn the_quotient_agrees_with_the_plain_scheme() {
    for (lattice, bonds, tolerance) in first_or_all([("2x2x2", [80, 80], 1e-11), ("4x4x2", [10, 24], 2e-4)]) {
        let at = |flags| json(&format!("point --lattice {lattice} --nmax 1 --mu 0.6 --observables f {flags}"));
        let quotient = at(format!("--scheme quotient --bond {}", bonds[0]));
        let plain = at(format!("--scheme plain --bond {}", bonds[1]));
        assert_close(&quotient["f"], &numbers(&plain["f"]), tolerance);
    }
}

fn assert_hypercube(mass: &str, mu: &[&str], bond: usize, tolerance: f64) {
    for row in rows("beta0_su3", |row| {
        row.text("extents") == "2x2x2x2" && row.text("m") == mass && mu.contains(&row.text("mu"))
    }) {
        let found = json(&format!("{} --bond {bond} --observables f --errors --sectors single", row.point()));
        println!(
            "m = {mass}, μ = {}: off by {:.1e}, error {}",
            row.text("mu"),
            numbers(&found["f"])[0] - row.number("f0"),
            found["f_error"]
        );
        assert_close(&found["f"], &[row.number("f0")], tolerance.min(numbers(&found["f_error"])[0]));
    }
}

#[test]
fn the_smallest_hypercube_at_an_easy_point() {
    assert_hypercube("1", &["0.3"], 6, 1e-4);
}

#[test]
#[ignore = "a large run: .ci/full"]
fn the_smallest_hypercube_at_every_point() {
    for (mass, tolerance) in [("0.5", 1e-3), ("1", 1e-4)] {
        assert_hypercube(mass, &["0", "0.3", "0.5", "0.7", "1.2"], 10, tolerance);
    }
}

/// At large μ a truncated run is given the full lattice's weight, so only heavy quarks test this.
#[test]
fn heavy_quarks_leave_the_plaquettes_of_all_planes() {
    for (lattice, planes) in first_or_all([("4x4x4", 3.0), ("4x4x4x4", 6.0)]) {
        let found = json(&format!("point --lattice {lattice} --nmax 2 --bond 4 --mass 1e6 --observables f"));
        assert_close(&found["f"], &[3.0 * 2e6_f64.ln(), 0.0, planes / 36.0], 1e-10);
    }
}

#[test]
fn without_truncation_the_full_lattice_is_pure_gauge_theory() {
    let found = json("point --lattice 2x2x2 --nmax 2 --bond 200 --mu 8 --observables f");
    assert_eq!(found["truncated"], false);
    assert_close(&found["f"], &[24.0, 0.0, 3.0 / 36.0], 1e-10);
}

#[test]
fn heavy_quarks_fill_the_lattice_at_ln_2m() {
    for lattice in first_or_all(["8x2x2", "8x4x4", "8x2x2x2"]) {
        let found = json(&format!("transition --lattice {lattice} --nmax 0 --bond 6 --mass 1000 --observables rho"));
        assert_close(&found["transitions"][0]["half_height"], &[2000_f64.ln()], 1e-3);
    }
}

#[test]
fn spatial_extents_can_be_exchanged() {
    let [one, other] = ["4x8x4", "4x4x8"].map(|lattice| {
        json(&format!("point --lattice {lattice} --nmax 1 --bond 7 --mass 1 --mu 0.8 --observables f --errors"))
    });
    for (n, error) in numbers(&one["f_error"]).into_iter().enumerate() {
        assert!(error < 1e-2);
        assert_close(&other["f"][n], &numbers(&one["f"][n]), error);
    }
}

#[test]
fn the_fitted_step_passes_through_the_points_of_the_transfer_matrix() {
    let is_on_step = |row: &Row| {
        (row.text("nc"), row.text("extents"), row.text("gamma")) == ("3", "16x2x2", "1")
            && (0.05..2.95).contains(&row.number("rho0"))
            && row.number("m") > 0.0
    };
    for row in rows("beta0_strips", is_on_step) {
        let found =
            json(&format!("transition --lattice 16x2x2 --nmax 0 --bond 10 --mass {} --observables rho", row.text("m")));
        let [mu_c, a] = ["mu_c", "a"].map(|name| numbers(&found["transitions"][0]["rho_fit"][name])[0]);
        // Where the fit has the exact density.
        let mu = mu_c + (row.number("rho0") / 1.5 - 1.0).atanh() / a;
        assert!((mu - row.number("mu")).abs() < 5e-4, "{mu} against {row:?}");
    }
}
