//! The canonical table, and the laws of thermodynamics.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

use crate::common::*;

fn column(scan: &Value, name: &str) -> Vec<f64> {
    scan["points"].as_array().unwrap().iter().map(|point| lowest(&point[name])).collect()
}

fn warnings(result: &Value) -> String {
    result["warnings"].to_string()
}

#[test]
#[ignore = "a large run: .ci/full"]
fn summing_each_quark_number_first_follows_monte_carlo_at_finite_beta() {
    let scan = json("scan --lattice 8 --nmax 3 --bond 120 --mu 0.64:0.70 --points 7 --beta 2,4");
    for (position, (beta, tolerance)) in [("2", 0.02), ("4", 0.08)].into_iter().enumerate() {
        let is_wanted = |row: &Row| (row.text("extents"), row.text("nf"), row.text("beta")) == ("8x8", "1", beta);
        for row in rows("mc_beta_su3", |row| is_wanted(row) && (0.64..=0.70).contains(&row.number("mu"))) {
            let sum = &scan["points"][((row.number("mu") - 0.64) / 0.01).round() as usize]["sums"][position];
            assert_close(&sum["rho_canonical"], &[row.number("rho")], tolerance);
            assert_close(&sum["sigma_canonical"], &[row.number("sigma")], tolerance);
        }
    }
}

#[test]
fn a_point_beside_the_step_has_the_sectors_that_matter_at_finite_beta() {
    let bond = quick_or_full(96, 120);
    let row = rows("mc_beta_su3", |row| ["extents", "beta", "mu"].map(|name| row.text(name)) == ["8x8", "2", "0.64"]);
    let found = json(&format!("point --lattice 8 --nmax 3 --bond {bond} --mu 0.64 --beta 2 --observables rho"));
    assert_close(&found["sums"][0]["rho_canonical"], &[row[0].number("rho")], 0.02);
}

#[test]
fn the_table_of_an_exact_lattice_is_the_polynomial() {
    let found = json("point --lattice 4x2 --nmax 1 --mass 0.2 --mu 0.4 --beta 0");
    let [_, sigma, rho] = from_polynomial(&reference("poly_su3_nf1_4x2"), &[0.2], &[0.4]);
    assert_close(&found["sums"][0]["rho_canonical"], &rho[..1], 1e-11);
    assert_close(&found["sums"][0]["sigma_canonical"], &sigma[..1], 1e-7);
}

#[test]
fn the_papers_method_makes_one_run() {
    for (flags, sectors) in [("", "pooled"), ("--method paper", "single"), ("--sectors single", "single")] {
        let found = json(&format!("point --lattice 8 --nmax 1 --bond 8 --mu 0.6 --beta 1 {flags}"));
        assert_eq!(found["parameters"]["method"]["sectors"], sectors);
        assert_eq!(found["sums"][0].get("rho_canonical").is_some(), sectors == "pooled");
    }
}

/// Single runs can sit on a metastable branch.
#[test]
fn what_physics_forbids_raises_a_warning() {
    let scan = json(
        "scan --lattice 32 --nmax 0 --mass 0.5,0.5 --mu-b 1.96:2.01 --points 6 --bond 8 --sectors single --observables f,rho",
    );
    assert!(warnings(&scan).contains("which only truncation can cause"), "{}", warnings(&scan));
}

proptest! {
    #![proptest_config(Config { cases: quick_or_full(4, 32), rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn with_the_table_f_is_convex_and_above_both_phases(
        space in 2..5_u32, longer in 0..3_u32, colors in 2..4_u8, mass in 0.0..2.0, bond in 5..12_usize, is_pair: bool,
    ) {
        let lattice = format!("{}x{}", 1 << (space + longer), 1 << space);
        let (theory, quarks_per_mu) = if is_pair {
            (format!("--mass {mass},{mass} --mu-b 0:{}", 2 * colors), 2.0)
        } else {
            (format!("--mass {mass} --mu 0:2"), 1.0)
        };
        let flags = format!("--lattice {lattice} --colors {colors} --nmax 0 --bond {bond} --observables f,rho");
        let scan = json(&format!("scan {flags} {theory} --points 21 --beta 0"));
        // Heavy quarks may have to give up their quark numbers.
        let has_table = scan["points"][0]["sums"][0].get("f_canonical").is_some();
        prop_assert!(has_table || mass > 1.0);
        prop_assume!(has_table);
        let (f, mu) = (column(&scan, "f"), column(&scan, "mu"));
        let slopes = f.iter().zip(&mu).tuple_windows().map(|((f, mu), (next_f, next_mu))| (next_f - f) / (next_mu - mu));
        prop_assert!([0.0].into_iter().chain(slopes).tuple_windows().all(|(slope, next)| next >= slope - 1e-9), "{f:?}");
        prop_assert!(f.iter().zip(&mu).all(|(f, mu)| *f >= quarks_per_mu * f64::from(colors) * mu - 1e-12));
    }

    #[test]
    fn without_the_table_the_laws_hold_or_a_warning_says_so(
        time in 1..3_u32, space in 3..6_u32, colors in 2..4_u8, mass in 0.01..2.0, bond in 3..9_usize, is_cube: bool,
    ) {
        let lattice = format!("{}x{}{}", 1 << time, 1 << space, if is_cube { "x4" } else { "" });
        let scan = json(&format!("scan --lattice {lattice} --colors {colors} --nmax 0 --bond {bond} --mass {mass} --mu 0:2 --points 9"));
        let [f, sigma, rho] = ["f", "sigma", "rho"].map(|name| column(&scan, name));
        let slack = 1e-4;
        let is_lawful = sigma.iter().all(|&sigma| sigma > -slack)
            && rho.iter().all(|rho| (-slack..f64::from(colors) + slack).contains(rho))
            && rho.iter().tuple_windows().all(|(rho, next)| *next > rho - slack)
            && f.iter().all(|&own| own > f[0] - slack);
        prop_assert!(is_lawful || warnings(&scan).contains("which only truncation can cause"), "{f:?} {sigma:?} {rho:?}");
    }
}
