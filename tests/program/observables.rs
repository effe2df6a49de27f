//! Susceptibilities, the plaquette, and the distribution of the quark number.

use serde_json::Value;

use crate::common::*;

#[test]
fn susceptibilities_agree_with_the_transfer_matrix() {
    for row in rows("beta0_strips", |row| !row.text("chi_m0").is_empty() && row.extents().len() == 2)
        .iter()
        .step_by(quick_or_full(16, 4))
    {
        let found = json(&format!("{} --bond 40 --observables chi_m,chi_mu", row.point()));
        for name in ["chi_m", "chi_mu"] {
            let expected = row.number(&format!("{name}0"));
            assert_close(&found[name], &[expected], 1e-3 * expected.abs() + 1e-5);
        }
    }
}

/// Of Σ or ρ from the exact polynomial, by every order and flavour.
fn slope(terms: &[Row], mass: &[f64], mu: &[f64], by_mass: bool) -> Vec<f64> {
    const STEP: f64 = 1e-5;
    let of_flavour = |flavour: usize| {
        let at = |shift: f64| {
            let (mut mass, mut mu) = (mass.to_vec(), mu.to_vec());
            (if by_mass { &mut mass } else { &mut mu })[flavour] += shift;
            let [f, sigma, rho] = from_polynomial(terms, &mass, &mu);
            (if by_mass { sigma } else { rho })[flavour * f.len()..][..f.len()].to_vec()
        };
        at(STEP).iter().zip(at(-STEP)).map(|(above, below)| (above - below) / (2.0 * STEP)).collect::<Vec<_>>()
    };
    (0..mass.len()).flat_map(of_flavour).collect()
}

#[test]
fn their_higher_orders_agree_with_the_polynomials_in_every_scheme() {
    let cases: [(_, _, &[f64], &[f64]); 2] = [
        ("poly_su3_nf1_4x2", "--lattice 4x2 --mass 0.3 --mu 0.5", &[0.3], &[0.5]),
        ("poly_su2_nf2_2x2", "--lattice 2 --colors 2 --mass 0.3,0.6 --mu 0.5,0.2", &[0.3, 0.6], &[0.5, 0.2]),
    ];
    for (file, flags, mass, mu) in cases {
        let terms = rows(file, |term| term.number("order") <= 2.0);
        let nmax = terms.last().unwrap().text("order");
        for scheme in ["quotient", "matched", "plain"] {
            let found = json(&format!("point {flags} --nmax {nmax} --scheme {scheme} --observables chi_m,chi_mu"));
            assert_close(&found["chi_m"], &slope(&terms, mass, mu, true), 2e-5);
            assert_close(&found["chi_mu"], &slope(&terms, mass, mu, false), 1e-7);
        }
    }
}

/// On a step, nearly all of χ is the variance between the rows of the table.
#[test]
fn the_table_gives_the_slopes_of_its_own_curves() {
    let bond = quick_or_full(12, 24);
    let at = |mass: f64, mu: f64| {
        json(&format!(
            "point --lattice 16 --nmax 0 --bond {bond} --mass {mass} --mu {mu} --observables sigma,rho,chi_m,chi_mu"
        ))
    };
    let (mu, step) = (0.6617, 1e-5);
    let here = at(0.5, mu);
    let by_mass = (lowest(&at(0.5 + step, mu)["sigma"]) - lowest(&at(0.5 - step, mu)["sigma"])) / (2.0 * step);
    let by_mu = (lowest(&at(0.5, mu + step)["rho"]) - lowest(&at(0.5, mu - step)["rho"])) / (2.0 * step);
    assert!(by_mass > 100.0 && by_mu > 100.0);
    assert_close(&here["chi_m"], &[by_mass], 2e-3 * by_mass);
    assert_close(&here["chi_mu"], &[by_mu], 2e-3 * by_mu);
}

/// A lattice that switches as a whole has χ_μ = V (Nc/2)² at the top.
#[test]
fn a_peak_grows_with_the_volume_on_a_first_order_step() {
    let found = json("sweep --over lattice=24,48 --nmax 0 --bond 16 --observables chi_mu");
    for (result, volume) in found["results"].as_array().unwrap().iter().zip([576.0, 2304.0]) {
        let peak = &result["peaks"][0];
        assert_close(&peak["height"], &[volume * 2.25], 0.02 * volume * 2.25);
        assert_close(&peak["position"], &infinite_critical_potential("0.5")[..1], 2e-5);
    }
    let without = json("scan --lattice 8x2 --nmax 0 --mu 0:0.4 --observables chi_mu");
    assert_eq!(without["peaks"][0]["height"], Value::Null);
}

/// Beyond β = 1 the orders that are left out exceed the errors of Monte Carlo.
#[test]
fn the_plaquette_agrees_with_monte_carlo() {
    let is_wanted = |row: &Row| row.text("nf") == "1" && row.text("mu") == "0" && row.number("beta") <= 1.0;
    for lattice in ["2x2", "8x8"] {
        let rows =
            rows("mc_beta_su3", |row| is_wanted(row) && row.text("extents") == lattice && row.text("m") == "0.5");
        let found = json(&format!("point --lattice {lattice} --nmax 4 --bond 64 --observables plaquette"));
        let series = numbers(&found["plaquette"]);
        assert_eq!(series.len(), 4);
        for row in rows {
            let sum: f64 = series.iter().zip(0..).map(|(term, n)| term * row.number("beta").powi(n)).sum();
            assert!(
                (sum - row.number("plaquette")).abs() <= 4.0 * row.number("plaquette_error"),
                "{sum} against {row:?}"
            );
        }
    }
    assert!(
        text(&command("point --nmax 0 --observables plaquette").output().unwrap().stderr).contains("nmax = 1 or more")
    );
}

#[test]
fn quark_numbers_and_cumulants_are_those_of_the_polynomial() {
    let (mass, mu, time, volume) = (0.4_f64, 0.55_f64, 4.0, 8.0);
    let terms = rows("poly_su3_nf1_4x2", |term| term.text("order") == "0");
    let canonical = |quarks: f64| -> f64 {
        let own = terms.iter().filter(|term| term.number("pow_z") == quarks);
        own.map(|term| term.number("numerator") / term.number("denominator") * (2.0 * mass).powf(term.number("pow_2m")))
            .sum()
    };
    let all = [-6.0, -3.0, 0.0, 3.0, 6.0];
    let weight = |quarks: f64| canonical(quarks) * (time * mu * quarks).exp();
    let mean = |of: &dyn Fn(f64) -> f64| {
        all.iter().map(|&q| of(q) * weight(q)).sum::<f64>() / all.map(weight).iter().sum::<f64>()
    };
    let moment = |power: i32| mean(&|q| (time * (q - mean(&|q| q))).powi(power));

    let found = json(&format!(
        "point --lattice 4x2 --nmax 0 --mass {mass} --mu {mu} --observables cumulant3,cumulant4,quark_numbers"
    ));
    assert_close(&found["cumulant3"], &[moment(3) / volume], 1e-8);
    assert_close(&found["cumulant4"], &[(moment(4) - 3.0 * moment(2).powi(2)) / volume], 1e-7);
    for (entry, quarks) in itertools::zip_eq(found["quark_numbers"]["entries"].as_array().unwrap(), all) {
        assert_close(&entry["f"], &[canonical(quarks).ln() / volume], 1e-12);
        assert_close(&entry["probability"], &[mean(&|q| f64::from(q == quarks))], 1e-12);
    }
}

#[test]
fn errors_of_the_distribution_cover_a_larger_bond_dimension() {
    let at = |flags: &str| {
        let model = "--lattice 8 --nmax 0 --mass 0.2 --mu 0.429 --blocking alternating";
        json(&format!("point {model} --observables cumulant3,cumulant4,quark_numbers {flags}"))
    };
    let [coarse, fine] = ["--bond 14 --errors", "--bond 40"].map(at);
    for name in ["cumulant3", "cumulant4"] {
        assert_close(&coarse[name], &numbers(&fine[name]), lowest(&coarse[format!("{name}_error")]));
    }
    let entries = |result: &Value| result["quark_numbers"]["entries"].as_array().unwrap().clone();
    let mut compared = 0;
    for entry in entries(&coarse).iter().filter(|entry| lowest(&entry["probability"]) > 1e-3) {
        let truth = entries(&fine).into_iter().find(|other| other["quarks"] == entry["quarks"]).unwrap();
        let error = entry["probability_error"].as_f64().or(entry["probability_doubt"].as_f64()).unwrap();
        assert_close(&entry["probability"], &numbers(&truth["probability"]), error);
        compared += 1;
    }
    assert!(compared >= 3);
}
