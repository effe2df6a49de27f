//! SU(3) up to β⁶, against integrals over one plaquette. `unitary.rs` has light quarks at these orders.

use std::f64::consts::TAU;

use itertools::iproduct;

use crate::common::*;

/// ln c_0 = ln ∫ dU exp(β Re tr U / 3) up to β⁷, by Weyl's integral over the eigenvalues. It is f of the pure gauge
/// theory on the plane, and its derivative by β is the mean plaquette u.
fn pure_gauge_plane() -> Vec<f64> {
    // More than the highest harmonic of the integrand, so the sum is exact.
    const ANGLES: u32 = 24;
    let mut series = vec![0.0; 8];
    for (i, j) in iproduct!(0..ANGLES, 0..ANGLES) {
        let [a, b] = [i, j].map(|k| TAU * f64::from(k) / f64::from(ANGLES));
        let c = -a - b;
        let measure = [a - b, b - c, c - a].map(|gap| 2.0 - 2.0 * gap.cos()).iter().product::<f64>() / 6.0;
        let action = (a.cos() + b.cos() + c.cos()) / 3.0;
        let mut term = measure / f64::from(ANGLES * ANGLES);
        for (sum, n) in series.iter_mut().zip(1..) {
            *sum += term;
            term *= action / f64::from(n);
        }
    }
    logarithm(&series)
}

/// Z = c_0⁴ (1 + 2u⁴), since other representations cover the torus from β⁸ on.
#[test]
fn the_full_2x2_lattice_is_pure_gauge_theory_on_a_torus() {
    let plane = pure_gauge_plane();
    let [u1, u2, u3] = [2, 3, 4].map(|n| n as f64 * plane[n]);
    let u_to_the_fourth =
        [0.0, 0.0, 0.0, 0.0, u1.powi(4), 4.0 * u1.powi(3) * u2, 4.0 * u1.powi(3) * u3 + 6.0 * (u1 * u2).powi(2)];
    let mut expected: Vec<f64> = plane.iter().zip(u_to_the_fourth).map(|(own, torus)| own + torus / 2.0).collect();
    expected[0] = 27.0;
    let found = json("point --lattice 2 --nmax 6 --mu 9 --sectors single --observables f");
    assert_close(&found["f"], &expected, 1e-13);
}

/// Heavy quarks first feel β when they hop round a plaquette, which adds 6u/(2m)⁴ to f. Longer loops cost 1/m² more.
#[test]
fn heavy_quarks_measure_the_plaquette_in_both_solvers() {
    let plane = pure_gauge_plane();
    for lattice in ["16", "inf"] {
        let f = numbers(&json(&format!("point --lattice {lattice} --nmax 6 --mass 30 --bond 24 --observables f"))["f"]);
        for n in 1..=6 {
            let expected = 6.0 * (n + 1) as f64 * plane[n + 1] / 60_f64.powi(4);
            // u has no term in β³, so that order is judged on the scale of the next.
            let size = if n == 3 { 6.0 * 5.0 * plane[5] / 60_f64.powi(4) } else { expected };
            let found = f[n] - plane[n];
            assert!((found - expected).abs() < 0.01 * size.abs(), "{lattice}, β^{n}: {found:e}, not {expected:e}");
        }
    }
}
