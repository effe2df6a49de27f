//! Two dimensions against exact polynomials, transfer matrices and Monte Carlo.

use itertools::iproduct;
use nalgebra::Matrix4;

use crate::common::*;

#[test]
fn every_polynomial_is_reproduced_by_every_scheme() {
    let names = ["su2_nf1_2x2", "su2_nf2_2x2", "su3_nf1_2x2", "su3_nf1_4x2", "su3_nf2_2x2"];
    let points = [([0.3, 0.6], [0.2, -0.4]), ([1.7, 0.05], [-1.1, 0.7])];
    for (name, scheme, (mass, mu)) in thinned(iproduct!(names, ["quotient", "matched", "plain"], points), 3) {
        let terms = reference(&format!("poly_{name}"));
        let (flavours, last) = (terms[0].number("nf") as usize, terms.last().unwrap());
        let [masses, mus] = [mass, mu].map(|values| itertools::join(&values[..flavours], ","));
        let [colors, lt, ls, nmax] = ["nc", "lt", "ls", "order"].map(|column| last.text(column));
        let found = json(&format!(
            "point --colors {colors} --lattice {lt}x{ls} --nmax {nmax} --mass {masses} --mu {mus} --scheme {scheme} --bond 1"
        ));
        let [f, sigma, rho] = from_polynomial(&terms, &mass[..flavours], &mu[..flavours]);
        assert_close(&found["f"], &f, 1e-11);
        assert_close(&found["rho"], &rho, 1e-11);
        assert_close(&found["sigma"], &sigma, 1e-7);
        assert_eq!(found["truncated"], false);
    }
}

#[test]
fn every_allowed_restriction_gives_the_polynomial() {
    let [f, ..] = from_polynomial(&reference("poly_su2_nf1_2x2"), &[0.4], &[0.3]);
    for (n_r, scheme) in iproduct!([2, 3], ["quotient", "matched"]) {
        assert_close(
            &json(&format!("point --colors 2 --lattice 2 --nmax 4 --mass 0.4 --mu 0.3 --n-r {n_r} --scheme {scheme}"))
                ["f"],
            &f,
            1e-11,
        );
    }
}

#[test]
fn a_scan_lies_on_the_polynomial() {
    let terms = reference("poly_su3_nf1_4x2");
    for point in json("scan --lattice 4x2 --nmax 1 --mass 0.2 --mu -3:3 --points 13")["points"].as_array().unwrap() {
        let [f, sigma, rho] = from_polynomial(&terms, &[0.2], &numbers(&point["mu"]));
        assert_close(&point["f"], &f, 1e-11);
        assert_close(&point["rho"], &rho, 1e-11);
        assert_close(&point["sigma"], &sigma, 1e-7);
    }
}

#[test]
fn without_truncation_every_method_gives_the_transfer_matrix() {
    for (table, truncation, weights) in
        iproduct!(["beta0_su2", "beta0_su3"], ["oblique", "superq", "xie"], ["balanced", "paper"])
    {
        for row in rows(table, |row| row.text("extents") == "4x4" && row.text("m") == "0.1" && row.text("mu") == "0.5")
        {
            let found = json(&format!("{} --bond 36 --truncation {truncation} --weights {weights}", row.point()));
            assert_close(&found["f"], &[row.number("f0")], 1e-11);
            assert_close(&found["rho"], &[row.number("rho0")], 1e-10);
            assert_close(&found["sigma"], &[row.number("sigma0")], 1e-7);
        }
    }
}

/// The three share only the merge, which a strip never reaches.
#[test]
fn without_truncation_every_method_gives_the_same_first_order() {
    let [default, others @ ..] = ["", "--method paper", "--scheme plain"]
        .map(|method| json(&format!("point --colors 2 --lattice 4 --nmax 1 --bond 60 --mass 0.5 --mu 0.3 {method}")));
    let row = rows("beta0_su2", |row| row.text("m") == "0.5" && row.text("mu") == "0.3").remove(0);
    assert_close(&default["f"][0], &[row.number("f0")], 1e-12);
    assert!(numbers(&default["f"])[1] > 0.01);
    for other in others {
        assert_close(&other["f"], &numbers(&default["f"]), 1e-12);
        assert_close(&other["rho"], &numbers(&default["rho"]), 1e-12);
        assert_close(&other["sigma"], &numbers(&default["sigma"]), 1e-8);
    }
}

#[test]
fn eight_by_eight_at_infinite_coupling() {
    let row = rows("beta0_su3_8x8", |row| row.text("m") == "0.5" && row.text("mu") == "0").remove(0);
    let found = json(&format!("{} --bond 32", row.point()));
    assert_close(&found["f"], &[row.number("f0")], 1e-7);
    assert_close(&found["sigma"], &[row.number("sigma0")], 1e-6);
}

#[test]
fn higher_orders_agree_with_monte_carlo() {
    for lattice in first_or_all(["4x4", "8x8"]) {
        let found = json(&format!("point --lattice {lattice} --nmax 2 --bond 96 --mass 0.5 --mu 0"));
        ["f1", "f2", "Sigma1"].into_iter().for_each(|quantity| assert_matches_monte_carlo(&found, lattice, quantity));
    }
}

#[test]
fn long_lattices() {
    for row in rows("beta0_su3", |row| ["8x4", "32x4"].contains(&row.text("extents")) && row.number("m") >= 0.5) {
        assert_close(&json(&format!("{} --bond 32 --observables f", row.point()))["f"], &[row.number("f0")], 1e-5);
    }
}

#[test]
fn across_the_transition() {
    for row in thinned(reference("beta0_su3_transition"), 10) {
        let tolerance = if row.number("m") >= 2.0 { 1e-6 } else { 3e-5 };
        assert_close(&json(&format!("{} --bond 32 --observables f", row.point()))["f"], &[row.number("f0")], tolerance);
    }
}

/// f_0 of SU(3) on a square lattice, up to 1/m⁶. Each column is then full of baryons, or holds a thin gas of dimers.
fn chain_of_columns(extent: u32, mass: f64, mu: f64) -> f64 {
    // The gas adds this much to ln Z for each link, and for each pair of links that share a site.
    let x = (2.0 * mass).powi(-2);
    let (link, pair) = (3.0 * (1.0 + x).ln(), -3.0 * x * x);
    // What the last of three columns adds for each step in time, beyond the 3μ of a full one.
    let gain = |[first, second, last]: [bool; 3]| {
        let alone = 3.0 * (2.0 * mass).ln() + link + pair - 3.0 * mu;
        match (first, second, last) {
            (_, _, false) => 0.0,
            (_, false, true) => alone,
            (false, true, true) => alone + link + 4.0 * pair,
            (true, true, true) => alone + link + 5.0 * pair,
        }
    };
    // A state says which of two neighbouring columns hold the gas.
    let states = [[false, false], [false, true], [true, false], [true, true]];
    let transfer = Matrix4::from_fn(|from, to| {
        let ([first, second], [same, last]) = (states[from], states[to]);
        if second == same { (f64::from(extent) * gain([first, second, last])).exp() } else { 0.0 }
    });
    3.0 * mu + transfer.pow(extent).trace().ln() / f64::from(extent * extent)
}

/// Both points lie on the step, where every filling matters.
#[test]
fn heavy_quarks_on_a_large_lattice() {
    for (mass, mu, tolerance) in [(10.0, 3.000689, 2e-6), (30.0, 4.0949, 1e-8)] {
        let found = json(&format!("point --lattice 64 --nmax 0 --bond 16 --mass {mass} --mu {mu} --observables f"));
        assert_close(&found["f"], &[chain_of_columns(64, mass, mu)], tolerance);
    }
}

#[test]
fn a_tolerance_raises_the_bond_dimension_until_it_is_met() {
    let row = rows("beta0_su3_8x8", |row| row.text("m") == "0.5" && row.text("mu") == "0.5").remove(0);
    let found = json(&format!("{} --bond 4 --tolerance 1e-4", row.point()));
    assert!(found["parameters"]["bond"].as_u64().unwrap() > 4 && numbers(&found["sigma_error"])[0] <= 1e-4);
    assert_close(&found["sigma"], &[row.number("sigma0")], 1e-4);

    let stopped = json(&format!("{} --bond 4 --tolerance 1e-12 --memory 12M", row.point()));
    let warning = stopped["warnings"][0].as_str().unwrap();
    assert!(warning.contains("is not met") && warning.contains("memory"), "{warning}");
}
