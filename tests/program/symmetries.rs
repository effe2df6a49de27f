//! Limits and symmetries, and the inputs that have broken other tensor programs.

use itertools::iproduct;
use osghotrg::{Control, Error, Observables, Params, Scheme, point};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

use crate::common::*;

fn compute(lattice: &str, nmax: usize, bond: usize, mass: f64, mu: f64) -> osghotrg::Result<Observables> {
    let mut params = Params::default();
    (params.lattice, params.nmax, params.bond, params.mass, params.mu) =
        (lattice.parse()?, nmax, bond, vec![mass], vec![mu]);
    point(&params, &Control::default())
}

/// Pooled sectors would give −Q the weight of Q, so only a single run can show that μ → −μ is a symmetry.
fn single_run(lattice: &str, nmax: usize, bond: usize, mass: f64, mu: f64, observables: &str) -> Value {
    let theory = format!("--lattice {lattice} --nmax {nmax} --mass {mass} --mu {mu}");
    json(&format!("point {theory} --bond {bond} --sectors single --observables {observables}"))
}

fn largest(terms: &[f64]) -> f64 {
    terms.iter().fold(0.0, |most, term| most.max(term.abs()))
}

/// Only single sectors compute the full lattice. Pooled ones put in a closed form, which must be the same.
#[test]
fn large_mu_gives_pure_gauge_theory() {
    let cases = [("16", 8.0), ("1024", 20.0), ("2x4096", -20.0), ("4096x2", 300.0_f64)];
    for ((lattice, mu), sectors) in iproduct!(cases, ["single", "pooled"]) {
        let found = json(&format!("point --lattice {lattice} --nmax 3 --bond 24 --mu {mu} --sectors {sectors}"));
        assert_close(&found["f"], &[&[3.0 * mu.abs()], &PURE_GAUGE[1..]].concat(), 1e-10);
        assert_close(&found["rho"], &[3.0_f64.copysign(mu), 0.0, 0.0, 0.0], 1e-10);
    }
}

/// The full lattice itself has Σ = 0 by construction, so what is tested is the last holes in it.
#[test]
fn the_condensate_melts_as_the_polynomial_says() {
    for mu in [1.0, 2.0] {
        let [_, exact, _] = from_polynomial(&reference("poly_su3_nf1_4x2"), &[0.5], &[mu]);
        assert_close(&json(&format!("point --lattice 4x2 --nmax 1 --mu {mu}"))["sigma"], &exact, 1e-7 * exact[0]);
    }
}

#[test]
fn large_mass_gives_independent_columns() {
    // Z = ((2m)^(3 Lt) + 2 cosh(3 Lt μ))^Ls Z_PG, up to hops, which cost 1/m².
    for (lattice, time, mu) in [("4x16", 4.0, 9.85), ("16x4", 16.0, 9.92), ("8", 8.0, 9.9_f64)] {
        let (vacuum, baryon) = (3.0 * time * 2e4_f64.ln(), 3.0 * time * mu);
        let filled = 1.0 / (1.0 + (vacuum - baryon).exp());
        let found = json(&format!("point --lattice {lattice} --nmax 2 --bond 32 --mass 1e4 --mu {mu}"));
        assert_close(&found["f"], &[(baryon - filled.ln()) / time, 0.0, PURE_GAUGE[2]], 1e-7);
        assert_close(&found["rho"], &[3.0 * filled, 0.0, 0.0], 1e-6);
        assert_close(&found["sigma"], &[3e-4 * (1.0 - filled), 0.0, 0.0], 1e-9);
    }
}

#[test]
fn the_condensate_vanishes_with_the_mass() {
    let [_, exact, _] = from_polynomial(&reference("poly_su3_nf1_4x2"), &[1e-3], &[0.1]);
    assert_close(&json("point --lattice 4x2 --nmax 1 --mass 1e-3 --mu 0.1")["sigma"], &exact, 1e-5 * exact[0]);
    for (mass, bound) in [(1e-200, 1e-8), (1e-7, 1e-4)] {
        assert!(largest(&compute("8", 1, 16, mass, 0.1).unwrap().sigma[0]) <= bound, "m = {mass}");
    }
}

#[test]
fn nothing_grows_with_the_volume() {
    let [small, large] =
        [32, 1024].map(|extent| json(&format!("point --lattice {extent} --nmax 3 --bond 64 --observables f")));
    assert_close(&large["f"], &numbers(&small["f"]), 1e-6);
}

#[test]
fn the_longest_strips_are_exact_and_agree_with_shorter_ones() {
    for [long, short] in [["2x4096", "2x128"], ["4096x2", "256x2"]] {
        let [long, short] =
            [long, short].map(|lattice| json(&format!("point --lattice {lattice} --nmax 3 --bond 1 --mu 0.5")));
        assert_eq!(long["truncated"], false);
        [("f", 1e-11), ("rho", 1e-10), ("sigma", 1e-7)]
            .into_iter()
            .for_each(|(name, tolerance)| assert_close(&long[name], &numbers(&short[name]), tolerance));
    }
}

/// At μ = 0 only the boundary conditions tell the directions apart, and heavy quarks do not feel them.
#[test]
fn both_ways_round_count_the_same_sites() {
    for [one, other] in [["2x16", "16x2"], ["4x16", "16x4"]] {
        let [one, other] =
            [one, other].map(|lattice| json(&format!("point --lattice {lattice} --nmax 1 --bond 36 --mass 30")));
        assert_close(&one["f"], &numbers(&other["f"]), 1e-9);
    }
}

/// A ring along time carries quark numbers in a way of its own.
#[test]
fn closing_along_time_agrees_with_blocking_on() {
    let theory = "--lattice 8 --colors 2 --nmax 1 --bond 25 --mass 2 --mu 1.47 --sectors single --errors";
    let [closed, blocked] = ["adaptive", "alternating"].map(|way| json(&format!("point {theory} --blocking {way}")));
    let last_direction = |run: &Value| run["steps"].as_array().unwrap().last().unwrap()["direction"].clone();
    assert_eq!([last_direction(&closed), last_direction(&blocked)], ["t", "x"]);
    for name in ["f", "sigma", "rho"] {
        assert_close(&blocked[name], &numbers(&closed[name]), largest(&numbers(&blocked[format!("{name}_error")])));
    }
}

#[test]
fn a_cut_spoils_neither_symmetry_nor_the_condensate() {
    let converged = numbers(&single_run("16", 1, quick_or_full(20, 32), 0.5, 0.0, "sigma")["sigma"]);
    for bond in 4..=quick_or_full(9, 20) {
        let centre = single_run("16", 1, bond, 0.5, 0.0, "sigma,rho");
        assert_close(&centre["rho"], &[0.0; 2], 1e-10);
        assert_close(&centre["sigma"], &converged, 0.01);
        let [up, down] = [0.4, -0.4].map(|mu| single_run("16", 1, bond, 0.5, mu, "f"));
        assert_close(&up["f"], &numbers(&down["f"]), 1e-10);
    }
}

#[test]
fn degenerate_input_can_be_factorised() {
    for (bond, (colors, mass)) in thinned(iproduct!(1..=40, [(2, 0.0), (3, 0.0), (3, 100.0)]), 11) {
        let found =
            json(&format!("point --lattice 16 --nmax 2 --observables f --bond {bond} --colors {colors} --mass {mass}"));
        assert!(numbers(&found["f"])[0] > 0.0);
    }
}

#[test]
fn extreme_input_gives_a_result_or_says_why_not() {
    assert!((compute("1024", 2, 16, 1e60, 300.0).unwrap().f[0] - 900.0).abs() < 1e-9);
    assert!((compute("1024", 2, 16, 1e60, 0.0).unwrap().f[0] - 3.0 * 2e60_f64.ln()).abs() < 1e-9);
    assert!((compute("16", 2, 16, 0.0, 5.0).unwrap().rho[0][0] - 3.0).abs() < 1e-9);
    for (bond, step) in iproduct!(1..=3, 0..=20) {
        match compute("16", 2, bond, 0.5, 0.1 * f64::from(step)) {
            Ok(values) => {
                assert!(values.f[0] > 1.0 && values.f[0] < 6.1 && values.f.iter().all(|term| term.is_finite()))
            }
            Err(error) => assert!(matches!(&error, Error::Numerical(cause) if cause.contains("raise D")), "{error}"),
        }
    }
}

#[test]
fn a_bond_dimension_above_the_rank_costs_nothing() {
    let [below, at, above] =
        [12, 36, 1000].map(|bond| json(&format!("point --lattice 4 --nmax 0 --bond {bond} --memory 100M")));
    assert!(below["f"] != at["f"] && at["f"] == above["f"]);
}

#[test]
fn the_output_is_the_same_for_any_number_of_threads() {
    for arguments in [
        quick_or_full("transition --lattice 32 --nmax 2 --bond 16", "transition --lattice 32 --nmax 2 --bond 40"),
        quick_or_full(
            "point --lattice 8 --nmax 1 --bond 32 --observables f",
            "point --lattice 16 --nmax 1 --bond 32 --mu 0.66",
        ),
        "point --lattice 4x4x4 --nmax 1 --bond 6",
    ] {
        let [one, two, five] = [1, 2, 5].map(|threads| json(&format!("{arguments} --threads {threads}")));
        assert!(one == two && one == five, "{arguments}");
    }
}

#[test]
fn a_cancelled_run_stops() {
    let control = Control::default();
    control.cancel();
    assert_eq!(point(&Params::default(), &control), Err(Error::Cancelled));
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn f_is_even_and_rho_odd_in_mu(time in 1..6_u32, space in 1..6_u32, nmax in 0..3_usize, mass in 0.1..2.0, mu in 0.0..1.5_f64) {
        let lattice = format!("{}x{}", 1 << time, 1 << space);
        let [up, down] = [mu, -mu].map(|mu| single_run(&lattice, nmax, 18, mass, mu, "f,rho"));
        assert_close(&up["f"], &numbers(&down["f"]), 1e-9);
        assert_close(&up["rho"], &numbers(&down["rho"]).iter().map(|rho| -rho).collect::<Vec<_>>(), 1e-8);
    }

    #[test]
    fn on_a_strip_the_schemes_agree_and_rho_is_the_slope_of_f(length in 1..8_u32, is_tall: bool, colors in 2..5_usize, mass in 0.0..2.0, mu in -1.5..1.5_f64) {
        let at = |scheme, mu| {
            let mut params = Params::default();
            params.lattice = osghotrg::Lattice::new(&if is_tall { [1 << length, 2] } else { [2, 1 << length] }).unwrap();
            (params.colors, params.mass, params.mu, params.method.scheme) = (colors, vec![mass], vec![mu], scheme);
            point(&params, &Control::default()).unwrap()
        };
        let (quotient, plain) = (at(Scheme::Quotient, mu), at(Scheme::Plain, mu));
        let slope = (at(Scheme::Quotient, mu + 1e-6).f - at(Scheme::Quotient, mu - 1e-6).f) * 5e5;
        prop_assert!(largest(&(quotient.f - plain.f)) < 1e-11 && largest(&(slope - plain.rho[0])) < 1e-6);
    }
}
