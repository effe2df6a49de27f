//! Three and four dimensions.

mod common;

use common::*;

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
fn its_higher_orders_agree_with_monte_carlo() {
    let first = json("point --lattice 2x2x2 --nmax 1 --bond 24");
    ["f1", "Sigma1"].into_iter().for_each(|quantity| assert_matches_monte_carlo(&first, "2x2x2", quantity));
    assert_matches_monte_carlo(&json("point --lattice 2x2x2 --nmax 2 --bond 80 --observables f"), "2x2x2", "f2");
}

#[test]
fn the_quotient_agrees_with_the_plain_scheme() {
    let f = |lattice, bond, scheme| {
        json(&format!("point --lattice {lattice} --nmax 1 --bond {bond} --mu 0.6 --scheme {scheme} --observables f"))["f"].clone()
    };
    assert_close(&f("2x2x2", 80, "quotient"), &numbers(&f("2x2x2", 80, "plain")), 1e-11);
    assert_close(&f("4x4x2", 10, "quotient"), &numbers(&f("4x4x2", 24, "plain")), 2e-4);
}

fn assert_hypercube(mass: &str, mu: &[&str], bond: usize, tolerance: f64) {
    for row in rows("beta0_su3", |row| {
        row.text("extents") == "2x2x2x2" && row.text("m") == mass && mu.contains(&row.text("mu"))
    }) {
        let found = json(&format!("{} --bond {bond} --observables f --errors", row.point()));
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
fn the_smallest_hypercube_at_its_hardest_points() {
    assert_hypercube("0.5", &["0.7"], 10, 1e-3);
    assert_hypercube("1", &["1.2"], 10, 1e-4);
}

#[test]
#[ignore = "takes several minutes"]
fn the_smallest_hypercube_at_the_other_points() {
    assert_hypercube("0.5", &["0", "0.3", "0.5", "1.2"], 10, 1e-3);
    assert_hypercube("1", &["0", "0.3", "0.5", "0.7"], 10, 1e-4);
}

#[test]
fn large_mu_leaves_the_plaquettes_of_all_planes() {
    for (lattice, dimension) in [("4x4x4", 3.0), ("4x4x4x4", 4.0)] {
        let found = json(&format!("point --lattice {lattice} --nmax 2 --bond 4 --mu 8 --observables f"));
        assert_close(&found["f"], &[24.0, 0.0, dimension * (dimension - 1.0) / 72.0], 1e-10);
    }
}

#[test]
fn heavy_quarks_fill_the_lattice_at_ln_2m() {
    for lattice in ["8x4x4", "8x2x2x2"] {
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

/// A first-order step lies where the vacuum's ln Z / V meets that of the full lattice, Nc μ.
#[test]
fn the_transition_of_a_large_cube_lies_where_the_phases_meet() {
    let common = "--lattice 16x16x16 --nmax 1 --bond 6 --mass 1 --observables f,rho";
    let fit = json(&format!("transition {common} --errors"))["transitions"][0]["rho_fit"].clone();
    let vacuum = numbers(&json(&format!("point {common} --mu 0"))["f"]);
    assert_close(&fit["mu_c"], &[vacuum[0] / 3.0, vacuum[1] / 3.0], 5e-4);
    assert_close(&fit["mu_c_error"], &[0.0; 2], 1e-3);
}
