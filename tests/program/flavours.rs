//! Two flavours.

use crate::common::*;

/// The second flavour's mass and μ, and what it adds to f_0 when it is saturated or heavy.
fn spectators() -> [(f64, f64, f64); 2] {
    [(0.5, 10.0, 30.0), (1000.0, 0.0, 3.0 * 2000_f64.ln())]
}

#[test]
fn a_spectator_leaves_the_one_flavour_result_on_2x2() {
    let alone = numbers(&json("point --lattice 2 --nmax 1 --mass 0.5 --mu 0.3")["f"]);
    for ((mass, mu, own), tolerance) in first_or_all(spectators()).zip([1e-8, 2e-6]) {
        let found = json(&format!("point --lattice 2 --nmax 1 --mass 0.5,{mass} --mu 0.3,{mu} --observables f"));
        assert_close(&found["f"], &[alone[0] + own, alone[1]], tolerance);
    }
}

#[test]
#[ignore = "a large run: .ci/full"]
fn a_spectator_leaves_the_one_flavour_result_on_8x8() {
    let point = "point --lattice 8 --nmax 1 --observables f";
    let alone = numbers(&json(&format!("{point} --bond 36 --mass 0.5 --mu 0.3"))["f"]);
    for (mass, mu, own) in spectators() {
        let found = json(&format!("{point} --bond 12 --mass 0.5,{mass} --mu 0.3,{mu} --errors"));
        for (n, error) in numbers(&found["f_error"]).into_iter().enumerate() {
            assert!(error < 1e-3);
            assert_close(&found["f"][n], &[alone[n] + if n == 0 { own } else { 0.0 }], error);
        }
    }
}

#[test]
fn baryon_and_isospin_densities_are_slopes_of_f() {
    let colors = quick_or_full(2, 3);
    let at = |baryon: f64, isospin: f64| {
        json(&format!(
            "point --lattice 2x4 --colors {colors} --nmax 0 --mass 0.3,0.6 --mu-b {baryon} --mu-i {isospin} --observables f,rho"
        ))
    };
    let slope = |up: serde_json::Value, down: serde_json::Value| (numbers(&up["f"])[0] - numbers(&down["f"])[0]) / 2e-5;
    let found = at(1.5, 0.25);
    assert_close(&found["mu"], &[0.25, -0.25].map(|half| 1.5 / f64::from(colors) + half), 1e-15);
    assert_close(&found["rho_B"], &[slope(at(1.50001, 0.25), at(1.49999, 0.25))], 1e-8);
    assert_close(&found["rho_I"], &[slope(at(1.5, 0.25001), at(1.5, 0.24999))], 1e-8);
}

#[test]
fn an_isospin_potential_splits_the_transition() {
    let found = json("transition --lattice 32 --nmax 0 --bond 12 --mass 0.5,0.5 --mu-i 0.5");
    let [first, second] = found["transitions"].as_array().unwrap().as_slice() else {
        panic!("{}", found["transitions"])
    };
    assert_eq!(
        (&found["variable"], &first["sigma_fit"]["flavour"], &second["sigma_fit"]["flavour"]),
        (&"mu_B".into(), &1.into(), &2.into())
    );
    assert_eq!([numbers(&first["plateaus"]), numbers(&second["plateaus"])], [[0.0, 1.0], [1.0, 2.0]]);
    // With the first flavour saturated, the second has the transition of one flavour.
    let alone = infinite_critical_potential("0.5")[0];
    assert_close(&second["rho_fit"]["mu_c"], &[3.0 * (alone + 0.5)], 1e-3);
    assert!(numbers(&first["rho_fit"]["mu_c"])[0] < 1.0);
}

#[test]
fn a_map_holds_the_values_of_its_points() {
    let common = "--lattice 2 --nmax 0 --mass 0.3,0.6 --observables f,rho";
    let map = json(&format!("map {common} --mu-b 0:6 --mu-i -1:1 --points 5"));
    assert_eq!(map["points"].as_array().unwrap().len(), 25);
    assert_close(
        &map["points"][17]["rho"],
        &numbers(&json(&format!("point {common} --mu-b 3 --mu-i 0.5"))["rho"]),
        1e-11,
    );
}

#[test]
fn a_scan_runs_in_the_isospin_potential_if_that_has_the_range() {
    let scan = json("scan -L 2 --nmax 0 -m 0.2,0.5 --mu-b 0.6 --mu-i 0:1 --points 3");
    assert_eq!(scan["variable"], "mu_I");
    for (point, isospin) in scan["points"].as_array().unwrap().iter().zip([0.0, 0.5, 1.0]) {
        let [.., rho] =
            from_polynomial(&reference("poly_su3_nf2_2x2")[..], &[0.2, 0.5], &[0.2 + isospin, 0.2 - isospin]);
        assert_close(&point["rho_I"], &[rho[0] - rho[rho.len() / 2]], 1e-10);
        assert_close(&point["mu_B"], &[0.6], 1e-15);
        assert_eq!(point["mu_I"], isospin);
    }
    let again = json(scan["command"].as_str().unwrap().trim_start_matches("osghotrg"));
    assert_eq!(again["points"], scan["points"]);
}
