//! U(N), which has no baryons.

use std::f64::consts::TAU;

use itertools::Itertools;
use nalgebra::{Complex, Matrix4};

use crate::common::*;

fn u1(flags: &str) -> serde_json::Value {
    json(&format!("point --group u --colors 1 {flags}"))
}

/// OEIS A335586 and A341741.
#[test]
fn u1_counts_the_dimer_coverings_of_a_torus() {
    let counts =
        [("2x2", 4.0, 8.0), ("4x2", 8.0, 36.0), ("2x8", 16.0, 1156.0), ("4x4", 16.0, 272.0), ("8x4", 32.0, 39952.0)];
    for (lattice, volume, count) in counts {
        assert_close(&u1(&format!("--lattice {lattice} --mass 0 --nmax 0"))["f"], &[f64::ln(count) / volume], 1e-13);
    }
    let found = u1("--lattice 8 --mass 0 --nmax 0 --bond 40 --errors");
    assert_close(&found["f"], &[311_853_312_f64.ln() / 64.0], lowest(&found["f_error"]).min(1e-3));
}

/// Kong, cond-mat/0610690.
#[test]
fn u1_gives_the_monomer_dimer_constant() {
    assert_close(&u1("--lattice 48 --mass 0.5 --nmax 0 --bond 16")["f"], &[0.662_798_972_834], 1e-9);
}

/// Z_0 to Z_6 on 2×2. No link angle occurs with a higher harmonic than the seventh, so eight values of each do.
fn integrated_over_links(mass: f64, mu: f64, gamma: f64) -> [f64; 7] {
    const ANGLES: usize = 8;
    // The links 0, 1 and 3 join all sites, so a choice of gauge sets them to 1.
    let values = |link| (0..if [0, 1, 3].contains(&link) { 1 } else { ANGLES }).map(|k| TAU * k as f64 / ANGLES as f64);
    let mut z = [0.0; 7];
    let next = |site: usize, axis: usize| site ^ (1 << axis);
    for angles in (0..8).map(values).multi_cartesian_product() {
        let angle = |site: usize, axis: usize| angles[2 * site + axis];
        let mut dirac = Matrix4::<Complex<f64>>::identity() * Complex::from(2.0 * mass);
        for (site, axis) in (0..4).cartesian_product(0..2) {
            // On this lattice the boundary sign in time and the staggered phase in space are both (−1)^t.
            let sign = if site & 1 == 1 { -1.0 } else { 1.0 };
            let (size, exponent) = if axis == 0 { (sign * gamma, mu) } else { (sign, 0.0) };
            let hop = Complex::new(exponent, angle(site, axis));
            dirac[(site, next(site, axis))] += hop.exp() * size;
            dirac[(next(site, axis), site)] -= (-hop).exp() * size;
        }
        let plaquette = |x: usize| (angle(x, 0) + angle(next(x, 0), 1) - angle(next(x, 1), 0) - angle(x, 1)).cos();
        let action: f64 = (0..4).map(plaquette).sum();
        let mut term = dirac.determinant().re / (ANGLES as f64).powi(5);
        for (sum, n) in z.iter_mut().zip(1..) {
            *sum += term;
            term *= action / f64::from(n);
        }
    }
    z
}

#[test]
fn all_orders_of_u1_agree_with_a_direct_integration() {
    let expected = logarithm(&integrated_over_links(0.3, 0.4, 1.5)).iter().map(|term| term / 4.0).collect_vec();
    assert!(expected.iter().all(|term| term.abs() > 1e-3));
    for nmax in [2, 5, 6] {
        let found = u1(&format!("--lattice 2 --mass 0.3 --mu 0.4 --gamma 1.5 --nmax {nmax}"));
        assert_close(&found["f"], &expected[..=nmax], 1e-11);
    }
}

/// They differ by baryon loops, the smallest of which costs (2m)⁻¹², or (2m)⁻⁸ with a plaquette for one quark.
#[test]
fn heavy_quarks_do_not_tell_u3_from_su3() {
    let at = |group| json(&format!("point --group {group} --lattice 16 --mass 3 --nmax 1 --bond 16 --observables f"));
    let [without, with] = ["u", "su"].map(|group| numbers(&at(group)["f"]));
    for (n, power) in [(0, -12), (1, -8)] {
        assert!((with[n] - without[n]).abs() < 6_f64.powi(power), "order {n}");
    }
}

#[test]
fn a_common_mu_does_nothing_and_says_so() {
    for lattice in ["8", "4x8", "4x4x2"] {
        let at = |mu| json(&format!("point --group u --colors 2 --lattice {lattice} --nmax 1 --bond 6 --mu {mu}"));
        let [without, with] = [0.0, 3.0].map(at);
        assert_close(&with["f"], &numbers(&without["f"]), 1e-12);
        assert_close(&with["rho"], &[0.0; 2], 1e-9);
        assert!(with["warnings"].to_string().contains("U(2) has no baryons, so nothing depends on μ"));
    }
    assert!(text(&command("transition --group u").output().unwrap().stderr).contains("no baryons"));
}

#[test]
fn isospin_still_acts_and_fills_the_lattice() {
    for lattice in ["4x2", "8"] {
        let found = u1(&format!("--lattice {lattice} --mass 0.5,0.5 --mu-b 1 --mu-i 8 --nmax 0 --bond 12"));
        assert_close(&found["f"], &[16.0], 1e-6);
        assert_close(&found["rho"], &[1.0, -1.0], 1e-6);
    }
}
