//! The infinite lattice, against published constants, the table of another program, and blocking.

use std::f64::consts::{FRAC_PI_2, PI};

use itertools::{Itertools, izip};
use serde_json::Value;

use crate::common::*;

fn vacuum(flags: &str) -> Value {
    json(&format!("point --lattice inf {flags}"))
}

fn onset(flags: &str) -> Value {
    step(&format!("--lattice inf --observables f {flags}"))
}

fn has_warning(result: &Value, words: &str) -> bool {
    result["warnings"].to_string().contains(words)
}

#[test]
fn the_table_is_met_to_the_stated_accuracy() {
    let targets: [(&str, &str, usize, &[f64]); 6] = [
        ("3", "0.5", quick_or_full(84, 110), &[1e-9; 5]),
        ("3", "0.1", 110, &[1e-9, 1e-8, 1e-6, 3e-6]),
        ("3", "0.05", 48, &[1e-7; 2]),
        ("3", "0.01", 32, &[1e-6]),
        ("3", "0", 32, &[2e-5]),
        ("2", "0.1", 48, &[1e-7; 2]),
    ];
    for (colors, mass, bond, allowed) in thinned(targets, 5) {
        let nmax = allowed.len() - 1;
        let found = vacuum(&format!("--colors {colors} --mass {mass} --nmax {nmax} --bond {bond} --observables f"));
        let known = rows("infinite", |row| row.text("nc") == colors && row.text("m") == mass);
        for (f, row, allowed) in izip!(numbers(&found["f"]), known, allowed) {
            let distance = (f - row.number("f")).abs() - row.number("error");
            assert!(distance <= *allowed, "SU({colors}), m = {mass}, order {}: {distance:e}", row.text("n"));
        }
    }
}

#[test]
fn errors_cover_the_distance_from_every_row() {
    let coverage = calibration::infinite_lattice(quick_or_full(&[12], &[12, 32]));
    assert!(coverage.holds() && coverage.worst() <= 3.0, "{coverage}");
}

/// Kong, cond-mat/0610690.
#[test]
fn u1_gives_the_monomer_dimer_constant() {
    assert_close(&vacuum("--group u --colors 1 --mass 0.5 --nmax 0")["f"], &[0.662_798_972_834], 1e-11);
}

/// Kasteleyn's integral, for dimers of weight γ² along time. At γ = 1 it is G/π.
fn ln_z_of_dimers(gamma: f64) -> f64 {
    const STEPS: u32 = 100_000;
    let angles = (0..STEPS).map(|k| (f64::from(k) + 0.5) / f64::from(STEPS) * FRAC_PI_2);
    angles.map(|angle| (gamma * gamma * angle.sin()).asinh()).sum::<f64>() / f64::from(2 * STEPS)
}

#[test]
fn massless_u1_counts_dimers_within_its_error() {
    const CATALAN: f64 = 0.915_965_594_177_219;
    assert!((ln_z_of_dimers(1.0) - CATALAN / PI).abs() < 1e-10);
    for gamma in [1.0, 1.5] {
        let found = vacuum(&format!("--group u --colors 1 --mass 0 --nmax 0 --bond 16 --gamma {gamma} --errors"));
        assert_close(&found["f"], &[ln_z_of_dimers(gamma)], lowest(&found["f_error"]).min(2e-5));
        assert!(has_warning(&found, "critical"));
    }
}

#[test]
fn sweeps_that_do_not_converge_end_and_say_so() {
    let found = vacuum("--group u --colors 1 --mass 0 --nmax 0 --bond 8 --gamma 30 --errors");
    assert!(has_warning(&found, "have not converged after 600"), "{}", found["warnings"]);
    assert_eq!(found["sweeps"][0]["has_converged"], false);
    assert_close(&found["f"], &[ln_z_of_dimers(30.0)], lowest(&found["f_error"]));
}

#[test]
fn every_theory_agrees_with_blocking_on_a_large_lattice() {
    let theories = [
        ("--mass 0.7 --nmax 2", 32),
        ("--colors 2 --mass 0.9 --nmax 3", 32),
        ("--colors 4 --mass 0.8 --nmax 1 --gamma 0.7", 16),
        ("--group u --colors 2 --mass 0.6 --nmax 2 --gamma 1.3", 24),
        ("--colors 2 --mass 1.1,1.6 --nmax 1", 12),
    ];
    for (theory, bond) in first_or_all(theories) {
        let flags = format!("{theory} --errors --observables f,sigma,chi_m,plaquette");
        let [corners, blocked] = [vacuum(&flags), json(&format!("point --lattice 64 --bond {bond} {flags}"))];
        for name in ["f", "sigma", "chi_m", "plaquette"] {
            let error = |result: &Value| numbers(&result[format!("{name}_error")]);
            let all = izip!(numbers(&corners[name]), numbers(&blocked[name]), error(&corners), error(&blocked));
            for (own, other, own_error, other_error) in all {
                let allowed = (own_error + other_error).min(2e-3);
                assert!((own - other).abs() <= allowed, "{theory}: {name} is {own}, not {other} ± {allowed:e}");
            }
        }
    }
}

#[test]
fn exchanging_the_axes_changes_only_a_factor() {
    let mut random = fastrand::Rng::with_seed(14);
    for _ in 0..quick_or_full(1, 4) {
        let (mass, gamma) = (0.4 + random.f64(), 0.6 + random.f64());
        let colors = random.u8(2..=3);
        let flags = format!("--colors {colors} --nmax 2 --bond 40 --observables f --errors");
        let own = vacuum(&format!("{flags} --mass {mass} --gamma {gamma}"));
        let mut turned = numbers(&vacuum(&format!("{flags} --mass {} --gamma {}", mass / gamma, gamma.recip()))["f"]);
        turned[0] += f64::from(colors) * gamma.ln();
        assert_close(&own["f"], &turned, numbers(&own["f_error"])[2].clamp(1e-12, 1e-7));
    }
}

/// From the dense transfer matrix of monomers and dimers on a ring of 16 sites, which at m = 0.1 is good to 10⁻⁵.
#[test]
fn the_lightest_meson_has_the_mass_of_the_transfer_matrix() {
    for (mass, expected) in [(0.1, 0.497_07), (0.5, 1.280_355), (2.0, 2.979_170), (10.0, 6.001_372)] {
        let found = vacuum(&format!("--group u --colors 1 --mass {mass} --nmax 0 --observables meson_mass --errors"));
        let error = lowest(&found["meson_mass_error"]);
        assert_close(&found["meson_mass"], &[expected], error.min(2e-3 * expected));
        assert!((lowest(&found["correlation_length"]) * expected - 1.0).abs() < 2e-3);
    }
    assert!(vacuum("--mass 0 --nmax 0 --bond 12")["correlation_length"].is_null());
}

#[test]
fn a_straight_jump_lies_where_large_lattices_have_their_step() {
    let found = onset("--mass 0.5 --nmax 3 --bond 64 --errors");
    assert_eq!(found["status"], "jump");
    assert_close(&found["mu_c"], &infinite_critical_potential("0.5")[..4], 1e-9);
    assert_eq!(found["mu_c"], found["half_height_series"]);

    let theory = "--colors 4 --mass 0.4 --nmax 1";
    let finite = step(&format!("--lattice 32 --bond 20 --observables rho {theory}"));
    assert_close(&onset(theory)["mu_c"], &numbers(&finite["half_height_series"]), 1e-4);
}

#[test]
fn elsewhere_the_formula_is_only_a_bound_and_no_density_is_given() {
    assert_eq!(onset("--mass 0.035 --nmax 0")["status"], "jump");
    for theory in ["--mass 0.02", "--colors 2", "--gamma 1.2", "--mass 0.5,0.5 --bond 8"] {
        let found = onset(&format!("--nmax 0 {theory}"));
        assert!(found["status"] == "upper_bound" && found["mu_c"].is_null(), "{theory}");
        assert!(found["reason"].to_string().contains("only an upper bound"));

        let bound = lowest(&found["upper_bound"]);
        let scan = json(&format!("scan --lattice inf --nmax 0 {theory} --range 0:{} --points 3", 2.0 * bound + 1.0));
        assert_eq!(lowest(&scan["points"][0]["rho"]), 0.0);
        let at_the_bound = json(&format!("scan --lattice inf --nmax 0 {theory} --range 0:{bound} --points 2"));
        assert_eq!(at_the_bound["points"].as_array().unwrap().len(), 1, "{theory}");
        assert!(has_warning(&at_the_bound, "not known"));
    }
}

/// These bounds hold on any cold lattice, so the exact strips must obey them too.
#[test]
fn the_phases_that_are_called_known_are_those_of_an_exact_strip() {
    let flags = "--colors 2 --mass 0.5 --gamma 1.2 --nmax 0 --mu 0:1.5 --points 31";
    let [infinite, strip] = ["inf", "4096x2"].map(|lattice| json(&format!("scan --lattice {lattice} {flags}")));
    let known = infinite["points"].as_array().unwrap();
    assert!((15..30).contains(&known.len()));
    for point in known {
        let twin = strip["points"].as_array().unwrap().iter().find(|twin| twin["mu"] == point["mu"]).unwrap();
        assert_close(&point["rho"], &numbers(&twin["rho"]), 1e-6);
    }
}

#[test]
fn at_finite_beta_the_jump_moves_past_a_point() {
    let found = vacuum("--mu 0.665 --nmax 2 --beta 0.2,2");
    let densities = found["sums"].as_array().unwrap().iter().map(|sum| lowest(&sum["rho_canonical"])).collect_vec();
    assert_eq!(densities, [3.0, 0.0]);
    assert!((0.6..0.8).contains(&lowest(&found["series_holds_below_beta"]["rho"])));
}

#[test]
fn a_stored_task_has_the_same_bytes_on_any_number_of_threads() {
    let place = Workplace::new();
    place.write(
        "plan.ron",
        "(lattice: inf, job: transition, nmax: 2, bond: 24, errors: true, sweep: (mass: [0.3, 0.31]))",
    );
    place.write("one.ron", "(lattice: inf, job: transition, nmax: 2, bond: 24, errors: true, mass: 0.31)");
    place.run("run plan.ron --out both --threads 3");
    place.run("run one.ron --out one --threads 1");
    let [both, one] = ["both", "one"].map(|folder| place.results(folder).into_values().collect_vec());
    assert!(both.len() == 2 && both.contains(&one[0]));
    place.run("export both");
    assert!(place.read("both/export/transitions.csv").contains(",jump,"));
}

#[test]
fn a_finite_lattice_is_drawn_and_checked_against_it() {
    let place = Workplace::new();
    for command in ["scan --mu 0:1 --points 5", "sweep --job point --over mass=0.5,1", "transition"] {
        let figure = place.run(&format!("{command} --lattice 8 --nmax 1 --bond 12 --overlays infinite --format svg"));
        assert!(figure.contains("infinite lattice"), "{command}");
    }
    let verdict = |flags: &str| {
        let report = text(&place.command(&format!("check --nmax 1 {flags}")).output().unwrap().stdout);
        report.lines().find(|line| line.contains("infinite lattice")).map(|line| line[..4].to_string())
    };
    assert_eq!(verdict("--lattice 32 --bond 16").as_deref(), Some("pass"));
    assert_eq!(verdict("--lattice 64 --bond 3 --mass 0.1").as_deref(), Some("FAIL"));
    assert_eq!([verdict("--lattice 4 --bond 8"), verdict("--lattice 4x4x4 --bond 2")], [None, None]);
}

#[test]
fn what_it_cannot_give_is_refused() {
    let refusals = [
        ("point --lattice infx8", "no solver serves it"),
        ("point --lattice inf --lt 8", "an Lt up to 6"),
        ("point --lattice 8x8x8xinf", "no solver serves it"),
        ("point --lattice 0x0", "from 2 to 4096"),
        ("diagram --lattice inf", "T = 0"),
        ("point --lattice inf --observables quark_numbers", "T = 0"),
        ("point --lattice inf --mass 0 --observables chi_m", "infinite"),
        ("point --lattice inf --bond 2001", "1 to 2000"),
    ];
    let place = Workplace::new();
    for (command, cause) in refusals {
        let message = place.refusal(command);
        assert!(message.contains(cause), "{command}: {message}");
    }
}

#[test]
fn a_sweep_of_jumps_shows_the_observables_that_it_names() {
    let (place, model) = (Workplace::new(), "-L inf --nmax 1 -D 24 --observables sigma,meson_mass");
    let point = json(&format!("point {model} -m 0.2"));
    let sweep = format!("sweep {model} --over mass=0.1,0.2");
    let rows = parse_csv(&place.run(&format!("{sweep} --format csv")));
    for name in ["sigma", "meson_mass"] {
        let digits = format!("{:.8}", lowest(&point[name]))[..4].to_string();
        assert!(
            ["table", "latex"].iter().all(|format| place.run(&format!("{sweep} --format {format}")).contains(&digits))
        );
        let row = rows.iter().find(|row| row.text("parameter") == name && row.text("mass_1") == "0.2").unwrap();
        assert_eq!(row.number("value"), lowest(&point[name]));
    }
    assert!(place.run(&format!("{sweep} --format svg")).contains(">(e)<"));
    assert!(
        place.run("sweep -L 2 --nmax 1 --over mass=0.5 --observables plaquette").contains("does not show plaquette")
    );
}
