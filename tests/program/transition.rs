//! The search for the transition, and its fits.

use crate::common::*;

#[test]
#[ignore = "a large run: .ci/full"]
fn the_critical_potential_to_third_order() {
    let found = step("--lattice 32 --nmax 3 --bond 135 --mass 0.5");
    assert_eq!((&found["status"], numbers(&found["plateaus"])), (&"fitted".into(), vec![0.0, 3.0]));
    assert_close(&found["half_height_series"], &infinite_critical_potential("0.5"), 5e-7);
    for fit in ["rho_fit", "sigma_fit"] {
        assert_close(&found[fit]["mu_c"], &infinite_critical_potential("0.5"), 5e-7);
        assert_close(&found[fit]["a"][0], &[1536.0], 0.5);
    }
    // 2 b is the condensate below the step, which Monte Carlo gives on a smaller lattice.
    assert_close(&found["sigma_fit"]["b"][1], &[-0.028754 / 2.0], 1e-4);
}

#[test]
fn the_density_alone_gives_it_at_a_small_bond_dimension() {
    let found = step("--lattice 32 --nmax 3 --bond 80 --mass 0.5 --observables rho");
    for series in [&found["half_height_series"], &found["rho_fit"]["mu_c"]] {
        assert_close(series, &infinite_critical_potential("0.5"), 1e-6);
    }
}

#[test]
fn a_huge_lattice_has_the_same_critical_potential_and_no_a_2() {
    let [small, large] =
        [32, 1024].map(|size| step(&format!("--lattice {size} --nmax 2 --bond {}", quick_or_full(32, 80))));
    for fit in ["rho_fit", "sigma_fit"] {
        assert_close(&large[fit]["mu_c"], &numbers(&small["rho_fit"]["mu_c"]), 2e-5);
        assert!(large[fit]["a"][2].is_null() && large[fit]["undetermined"].as_array().unwrap().contains(&"a_2".into()));
    }
}

#[test]
fn ratios_can_come_from_a_smaller_lattice() {
    let common = "--nmax 2 --bond 32 --observables rho";
    let (small, large) =
        (step(&format!("--lattice 8 {common}")), step(&format!("--lattice 256 --ratios-from 8 {common}")));
    let (ratios, a0) = (numbers(&small["rho_fit"]["a"]), numbers(&large["rho_fit"]["a"][0])[0]);
    assert_close(&large["rho_fit"]["a_combined"], &ratios.iter().map(|a| a / ratios[0] * a0).collect::<Vec<_>>(), 1e-6);
}

#[test]
fn heavy_quarks_follow_the_closed_form() {
    let found = step("--lattice 8x16 --nmax 1 --bond 16 --mass 1000");
    assert_close(&found["rho_fit"]["mu_c"], &[2000_f64.ln(), 0.0], 1e-6);
    assert_close(&found["rho_fit"]["a"][0], &[12.0], 1e-3);
    assert_close(&found["sigma_fit"]["b"][0], &[1.5e-3], 1e-7);
}

#[test]
fn the_half_height_agrees_with_the_transfer_matrix() {
    // ρ_0 = 1.5039740 at μ = 0.662, and the chord from 0.655 to 0.67 has the slope 90.
    let found = step("--lattice 8 --nmax 0 --bond 24 --errors");
    assert_close(&found["half_height"], &[0.662 - 0.003974 / 90.0], 1e-5);
    assert!(numbers(&found["half_height_error"])[0] < 1e-3 && numbers(&found["rho_fit"]["mu_c_error"])[0] < 1e-3);
}

/// A plain tanh would miss ρ_0 = 0 at μ = 0 by 0.3.
#[test]
fn on_a_small_lattice_the_symmetrised_model_follows_the_polynomial() {
    let found = json("transition --lattice 2 --nmax 1 --mass 0.1 --beta 0");
    assert_eq!(found["transitions"][0]["rho_fit"]["symmetrised"], true);
    let terms = reference("poly_su3_nf1_2x2");
    for point in found["points"].as_array().unwrap() {
        let [.., rho] = from_polynomial(&terms, &[0.1], &numbers(&point["mu"]));
        assert_close(&point["sums"][0]["rho_tanh"], &rho[..1], 0.06);
    }
}

#[test]
fn at_the_half_height_the_polynomial_is_half_filled() {
    for (colors, mass) in itertools::iproduct!([2, 3], [0.05, 0.5, 5.0]) {
        let centre = numbers(&step(&format!("--lattice 2 --nmax 0 --colors {colors} --mass {mass}"))["half_height"]);
        let [.., rho] = from_polynomial(&reference(&format!("poly_su{colors}_nf1_2x2")), &[mass], &centre);
        assert!((rho[0] - f64::from(colors) / 2.0).abs() < 1e-9, "SU({colors}), m = {mass}: {}", rho[0]);
    }
}

/// Summed at a small β, the series of the point must leave the polynomial half filled to the next order.
#[test]
fn half_filling_follows_the_polynomial_in_beta() {
    const BETA: f64 = 0.02;
    let sum = |terms: &[f64]| terms.iter().rev().fold(0.0, |sum, term| sum * BETA + term);
    for (colors, mass) in [(2, 0.0), (2, 0.5), (3, 0.0), (3, 0.5)] {
        let found = step(&format!("--lattice 2 --nmax 2 --colors {colors} --mass {mass}"));
        let series = numbers(&found["half_height_series"]);
        let terms = reference(&format!("poly_su{colors}_nf1_2x2"));
        let excess = |mu: f64| sum(&from_polynomial(&terms, &[mass], &[mu])[2]) - f64::from(colors) / 2.0;
        let [whole, without_last] = [&series[..], &series[..2]].map(|series| excess(sum(series)).abs());
        assert!(whole < 0.05 * BETA.powi(3) && whole < 0.1 * without_last, "SU({colors}), m = {mass}: {whole:e}");
    }
}

#[test]
fn massless_quarks_have_no_tanh_step() {
    let found = step("--lattice 32 --mass 0 --nmax 0 --bond 16");
    assert_eq!(found["status"], "crossover");
    assert!(found["reason"].is_string() && found["half_height_series"][0].is_f64());
    assert!(found["rho_fit"].is_null() && found["sigma_fit"].is_null());
}

/// Single points at a larger D, which owe nothing to the search or the fit, lie on the two sides.
#[track_caller]
fn assert_half_filled_near(centre: f64, theory: &str, colors: u8) {
    const NEAR: f64 = 2e-3;
    let [below, above] = [centre - NEAR, centre + NEAR]
        .map(|mu| numbers(&json(&format!("point {theory} --nmax 0 --bond 20 --observables rho --mu {mu}"))["rho"])[0]);
    assert!((below..above).contains(&(f64::from(colors) / 2.0)), "{theory}: ρ is {below} to {above} around {centre}");
}

#[test]
fn it_is_found_for_any_lattice_mass_and_group() {
    for (lattice, mass, colors) in
        thinned(itertools::iproduct!(["2", "4x32", "64x4", "16", "1024"], [0.2, 2.0, 10.0], [2, 3, 4]), 28)
    {
        let theory = format!("--lattice {lattice} --mass {mass} --colors {colors}");
        let found = step(&format!("{theory} --nmax 0 --bond 14 --observables rho"));
        assert_ne!(found["status"], "undetermined", "{theory}: {}", found["reason"]);
        assert_half_filled_near(numbers(&found["half_height"])[0], &theory, colors);
    }
}

#[test]
fn hard_steps_are_fitted() {
    for (theory, colors) in first_or_all([("--lattice 1024x8 --mass 0.05", 3), ("--lattice 8 --mass 10 --colors 4", 4)])
    {
        let found = step(&format!("{theory} --nmax 1 --bond 14 --observables rho"));
        assert_half_filled_near(numbers(&found["rho_fit"]["mu_c"][0])[0], theory, colors);
    }
}

#[test]
fn a_sweep_lists_the_coefficients_of_each_task() {
    let sweep = json("sweep --over mass=0.5,1 --lattice 32 --nmax 1 --bond 12");
    assert_eq!(sweep["results"][1]["transitions"][0], step("--mass 1 --lattice 32 --nmax 1 --bond 12"));
}

#[test]
fn series_and_model_agree_where_the_series_is_said_to_hold() {
    let found = json("transition --lattice 32 --nmax 2 --bond 32 --beta 0.03,0.5");
    let gap = |i: usize| {
        let sums = found["points"].as_array().unwrap().iter().map(|point| &point["sums"][i]);
        sums.map(|sum| (numbers(&sum["rho"])[0] - numbers(&sum["rho_tanh"])[0]).abs()).fold(0.0, f64::max)
    };
    let limit = numbers(&found["series_holds_below_beta"]["rho"])[0];
    assert!(0.03 < limit && limit < 0.5 && gap(0) < 0.01 && gap(1) > 1.0, "{limit} {} {}", gap(0), gap(1));
}

/// A run below the step has dropped the full lattice, and must not be reweighted onto the step.
#[test]
fn a_scan_through_the_step_lies_within_its_errors_of_the_transfer_matrix() {
    let scan = json(&format!(
        "scan --lattice 8 --nmax 2 --bond {} --observables rho --errors --mu 0.62:0.67 --points 51",
        quick_or_full(40, 64)
    ));
    for row in rows("beta0_su3_transition", |row| (row.text("extents"), row.text("m")) == ("8x8", "0.5")) {
        let point = &scan["points"][((row.number("mu") - 0.62) / 0.001).round() as usize];
        assert_close(&point["rho"][0][0], &[row.number("rho0")], numbers(&point["rho_error"])[0].min(0.05));
    }
}
