//! Lattices whose time is finished first.

use crate::common::*;

/// Σ_0 and ρ_0 against Monte Carlo, beyond three of its errors.
fn assert_near_monte_carlo(lattice: &str, bond: usize, tolerance: f64) {
    for row in first_or_all(rows("mc_thermal_su3", |row| row.text("extents") == lattice)) {
        let found = json(&format!("{} --bond {bond} --errors", row.point()));
        for name in ["sigma", "rho"] {
            let distance = (lowest(&found[name]) - row.number(&format!("{name}0"))).abs();
            let excess = distance - 3.0 * row.number(&format!("{name}0_error"));
            let error = lowest(&found[format!("{name}_error")]);
            println!("{lattice}, μ = {}: {name} is off by {distance:.4}, with an error of {error:.4}", row.text("mu"));
            assert!(excess <= tolerance.min(error), "{row:?}");
        }
    }
}

#[test]
fn two_and_three_dimensions_agree_with_monte_carlo() {
    for (lattice, bond) in [("8x32", 16), ("2x8x8", 8), ("4x8x8", 8)] {
        assert_near_monte_carlo(lattice, bond, 0.02);
    }
}

#[test]
fn four_dimensions_agree_with_monte_carlo() {
    assert_near_monte_carlo("2x8x8x8", 4, 0.06);
}

#[test]
#[ignore = "a large run: .ci/full"]
fn every_lattice_agrees_with_monte_carlo_at_a_larger_bond_dimension() {
    ["2x8x8", "4x8x8", "6x6x6", "8x8x8"].into_iter().for_each(|lattice| assert_near_monte_carlo(lattice, 16, 0.02));
    ["2x8x8x8", "4x4x4x4"].into_iter().for_each(|lattice| assert_near_monte_carlo(lattice, 8, 0.06));
}

/// The plain scheme has no impurities, and so checks how they pass through a trace of time.
#[test]
fn the_first_order_agrees_with_the_plain_scheme() {
    let at = |flags| json(&format!("point --lattice 2x4x4 --nmax 1 --mass 1 --mu 1 --observables f,rho {flags}"));
    let [quotient, plain] = ["--bond 12", "--bond 20 --scheme plain"].map(at);
    assert!(numbers(&plain["rho"])[1].abs() > 5e-3);
    assert_close(&quotient["f"], &numbers(&plain["f"]), 1e-4);
    assert_close(&quotient["rho"], &numbers(&plain["rho"]), 2e-4);
}

#[test]
fn the_half_height_lies_between_the_points_of_monte_carlo() {
    // Its ρ_0 is 0.756 at μ = 0.44 and 2.059 at 0.56, and its Σ_0 falls by 1.09.
    let found = step("--lattice 2x8x8 --nmax 1 --mass 0.1 --bond 6 --observables rho");
    assert_close(&found["half_height"], &[0.44 + 0.12 * (1.5 - 0.756) / (2.059 - 0.756)], 0.015);
    assert_eq!(numbers(&found["half_height_series"]).len(), 2);
}
