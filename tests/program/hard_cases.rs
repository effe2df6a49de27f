//! Cases far from the paper's, where a simpler method gives a wrong number with a small error.

use serde_json::Value;

use crate::common::*;

fn output(arguments: &str) -> String {
    text(&succeed(&mut command(arguments)).stdout)
}

/// `allowance` is what the truth itself may be off by.
#[track_caller]
fn assert_covered(result: &Value, name: &str, truth: f64, allowance: f64) {
    let (value, error) = (lowest(&result[name]), lowest(&result[format!("{name}_error")]));
    assert!(error > 0.0 && (value - truth).abs() <= error + allowance, "{name} = {value} ± {error}, not {truth}");
}

#[test]
fn thermal_baryons_in_three_dimensions() {
    for (mu, bond) in [("0.44", 8), ("0.3", 6)] {
        let row = rows("mc_thermal_su3", |row| (row.text("extents"), row.text("mu")) == ("2x8x8", mu)).remove(0);
        let found = json(&format!("{} --bond {bond} --errors", row.point()));
        assert_covered(&found, "rho", row.number("rho0"), row.number("rho0_error"));
        assert_close(&found["rho"], &[row.number("rho0")], 0.01);
    }
}

#[test]
fn thermal_baryons_on_strips() {
    let cases = [("4x32", "0.236", 2, ""), ("4x256", "0.367", 2, ""), ("4x8", "0.088", 0, "--bond 6")];
    for (lattice, mu, nmax, bond) in cases {
        let row = rows("beta0_strips", |row| (row.text("extents"), row.text("mu")) == (lattice, mu)).remove(0);
        let found = json(&format!("{} {bond} --errors", row.point_to_order(nmax)));
        assert_covered(&found, "rho", row.number("rho0"), 0.0);
        assert_close(&found["rho"][0][0], &[row.number("rho0")], 0.01);
    }
}

#[test]
fn a_dropped_quark_number_is_within_the_error() {
    let row = rows("beta0_su3_8x8", |row| (row.text("m"), row.text("mu")) == ("1", "0.5")).remove(0);
    assert_covered(&json(&format!("{} --bond 8 --errors", row.point())), "rho", row.number("rho0"), 0.0);
}

#[test]
fn a_finite_difference_is_not_called_exact() {
    let row = rows("beta0_strips", |row| (row.text("extents"), row.text("m")) == ("4096x2", "1e-12")).remove(0);
    assert_covered(&json(&format!("{} --errors", row.point())), "sigma", row.number("sigma0"), 0.0);
    assert!(output(&row.point()).contains("Σ are finite differences"));
}

#[test]
fn two_flavours_have_no_plateau_below_the_vacuum() {
    let theory = "--lattice 32 --nmax 0 --mass 0.5,0.5 --bond 16 --observables f,rho";
    let vacuum = lowest(&json(&format!("point {theory}"))["f"]);
    for point in json(&format!("scan {theory} --mu-b 1.96:2.01 --points 11"))["points"].as_array().unwrap() {
        assert!(lowest(&point["f"]) >= vacuum - 1e-12 && (lowest(&point["rho_B"]) - 1.0).abs() > 0.1, "{point}");
    }
}

/// At μ = 0 and nmax = 0 all states go to the vacuum, which ties with the full lattice at f/3.
#[test]
fn a_crowded_order_zero_in_three_dimensions() {
    let (vacuum_bond, crowded) = quick_or_full((6, "--nmax 1 --bond 4"), (8, "--nmax 2 --bond 6"));
    let vacuum = lowest(&json(&format!("point --lattice 32x32x32 --nmax 0 --bond {vacuum_bond} --observables f"))["f"]);
    let found = step(&format!("--lattice 32x32x32 {crowded} --errors"));
    assert_close(&found["rho_fit"]["mu_c"][0], &[vacuum / 3.0], lowest(&found["rho_fit"]["mu_c_error"]));
}

#[test]
fn the_half_height_of_a_hot_strip() {
    // From the transfer matrix of monomers, dimers and baryon loops.
    assert_covered(&step("--lattice 4x32 --nmax 0 --mass 0.5 --bond 10 --errors"), "half_height", 0.66256113, 5e-9);
}

#[test]
fn fits_that_disagree_say_so_in_their_errors() {
    let arguments = "--lattice 2x128 --mass 2 --nmax 1 --errors";
    let found = step(arguments);
    let slope = 0.000140;
    assert_close(&found["half_height_series"][1], &[slope], 5e-7);
    for fit in ["rho_fit", "sigma_fit"] {
        assert_close(&found[fit]["mu_c"][1], &[slope], numbers(&found[fit]["mu_c_error"])[1] + 5e-7);
    }
    assert!(!output(&format!("transition {arguments}")).contains("exact"));
}

#[test]
fn the_sharpness_does_not_depend_on_nmax() {
    let [lower, higher] =
        [0, 1].map(|nmax| step(&format!("--lattice 8 --mass 5 --bond 24 --errors --observables rho --nmax {nmax}")));
    assert_covered(&higher["rho_fit"], "a", lowest(&lower["rho_fit"]["a"]), lowest(&lower["rho_fit"]["a_error"]));
}

/// One space dimension has no transition at T > 0.
#[test]
fn the_sharpness_levels_off_with_the_length() {
    let [long, longer] = ["8x64", "8x256"]
        .map(|lattice| step(&format!("--lattice {lattice} --nmax 0 --mass 0.1 --bond 16 --observables rho")));
    let sharpness = lowest(&long["rho_fit"]["a"]);
    assert_close(&longer["rho_fit"]["a"], &[sharpness], 0.01 * sharpness);
}

/// Independent columns would have a_0 = 3 Lt / 2, but so few states keep only the empty and the full lattice.
#[test]
fn a_sharpness_that_grows_like_the_volume_is_called_an_artefact() {
    let found = json("transition --lattice 64 --nmax 0 --mass 5 --bond 2 --observables rho");
    assert!(lowest(&found["transitions"][0]["rho_fit"]["a"]) > 1000.0);
    assert!(found["warnings"].to_string().contains("is an artefact"), "{}", found["warnings"]);
}

#[test]
fn heavy_quarks_of_su2_make_a_tanh_step() {
    let found = step("--colors 2 --lattice 8 --nmax 0 --mass 1000 --bond 16");
    assert_eq!(found["status"], "fitted");
    assert_close(&found["rho_fit"]["mu_c"], &[2000_f64.ln()], 1e-6);
    assert_close(&found["rho_fit"]["a"], &[8.0], 1e-4);
}

#[test]
fn ratios_from_a_truncated_lattice_make_the_result_truncated() {
    assert_eq!(json("transition --lattice 64x2 --ratios-from 8 --nmax 1 --bond 4")["truncated"], true);
}

#[test]
fn a_last_term_that_vanishes_does_not_extend_the_range_of_the_series() {
    let found = json("point --lattice 2 --nmax 1 --mu 5 --beta 6");
    let limit = lowest(&found["series_holds_below_beta"]["f"]);
    let left_out = PURE_GAUGE[2] * limit.powi(2) + PURE_GAUGE[3] * limit.powi(3);
    assert!(limit > 0.5 && left_out < 0.01 * lowest(&found["f"]), "{limit}");
}

#[test]
fn hot_lattices_of_su2_obey_the_laws() {
    let point = json("point --lattice 16x256 --colors 2 --nmax 0 --mass 0.5,0.5 --mu 0.697,0.684 --bond 12");
    assert!(numbers(&point["sigma"]).iter().all(|&sigma| sigma > 0.0), "{}", point["sigma"]);
    let scan = json("scan --lattice 2x8x4 --colors 2 --nmax 0 --mass 2 --bond 5 --mu 1.14:2.14 --points 11");
    assert!(scan["points"].as_array().unwrap().iter().map(|point| lowest(&point["rho"])).is_sorted());
}

#[test]
fn a_step_of_two_phases_alone_has_its_sharpness_marked() {
    let lattice = quick_or_full("8x8x8", "8x8x8x8");
    let table =
        Workplace::new().run(&format!("transition -L {lattice} --nmax 0 -D 4 -m 0.1 --errors --observables rho"));
    assert!(table.contains("a₀ (artefact)") && table.contains("is an artefact"), "{table}");
}

/// f_2 is the same for D = 10 to 16, and moves only from D = 20 on.
#[test]
fn the_error_of_an_order_that_rests_on_a_plateau_covers_its_later_move() {
    let point = "point -L 30x6 --group u --colors 4 --gamma 0.8 -m 1";
    let found = json(&format!("{point} -D 16 --errors"));
    let distance = (numbers(&found["f"])[2] - numbers(&json(&format!("{point} -D 32"))["f"])[2]).abs();
    assert!(1e-7 < distance && distance < numbers(&found["f_error"])[2]);
}
