//! Infinite space by linked clusters, against exact strips, corners, Monte Carlo and its own differences.

use itertools::{Itertools, iproduct, izip};
use serde_json::Value;

use crate::common::{
    Workplace, assert_close, command, json, lowest, numbers, quick_or_full, rows, step, succeed, text, thinned,
};

fn point(arguments: &str) -> Value {
    json(&format!("point {arguments}"))
}

#[track_caller]
fn assert_within_errors(found: &Value, name: &str, expected: &[f64], times: f64) {
    for (value, error, expected) in izip!(numbers(&found[name]), numbers(&found[format!("{name}_error")]), expected) {
        assert!(
            (value - expected).abs() <= times * error,
            "{name} = {value} ± {error}, not {expected}: {}",
            found["command"]
        );
    }
}

#[test]
fn a_chain_of_two_sites_is_the_exact_strip() {
    let groups = ["--colors 2", "--colors 3", "--colors 5", "--group u --colors 1", "--group u --colors 3"];
    for (group, couplings) in iproduct!(groups, ["-m 0.5 --mu 0.6", "-m 0.05 --mu 0.2 --gamma 1.6", "-m 0 --mu -0.4"]) {
        let model = format!("{group} {couplings} --nmax 1");
        let (chain, strip) = (point(&format!("-L 2xinf {model}")), point(&format!("-L 2x4096 {model}")));
        // The strip's Σ is a plain central difference.
        for (name, tolerance) in [("f", 1e-9), ("rho", 1e-9), ("sigma", 1e-6)] {
            assert_close(&chain[name], &numbers(&strip[name]), tolerance);
        }
    }
}

#[test]
fn a_chain_of_four_sites_agrees_with_blocking() {
    let model = "-m 0.3 --mu 0.45 --nmax 1 --errors";
    let (chain, strip) = (point(&format!("-L 4xinf {model}")), point(&format!("-L 4x256 -D 20 {model}")));
    for name in ["f", "sigma", "rho"] {
        assert_within_errors(&strip, name, &numbers(&chain[name]), 2.0);
    }
}

#[test]
fn the_plane_agrees_with_corners() {
    let known = rows("infinite", |row| row.number("m") >= 0.05 && row.number("n") <= 2.0);
    for orders in known.chunk_by(|x, y| x.text("m") == y.text("m") && x.text("nc") == y.text("nc")) {
        let (colors, mass) = (orders[0].text("nc"), orders[0].text("m"));
        let found = point(&format!("-L inf --solver clusters --colors {colors} -m {mass} --nmax 2 --errors"));
        assert_within_errors(&found, "f", &orders.iter().map(|row| row.number("f")).collect_vec(), 2.0);
    }
}

#[test]
fn the_vacuum_obeys_rigorous_bounds_and_has_small_errors() {
    // Gamarnik and Katz, arXiv:0807.1551.
    assert!((0.78595..=0.78599).contains(&lowest(&point("-L inf^3 --group u --colors 1 -m 0.5")["f"])));
    for (mass, most) in [(0.1, 2e-4), (0.5, 1e-5)] {
        assert!(lowest(&point(&format!("-L inf^4 -m {mass} --errors"))["f_error"]) <= most);
    }
    // Goldstone's theorem.
    assert_close(&point("-L inf^4 -m 0 --observables meson_mass")["meson_mass"], &[0.0], 1e-6);
}

#[test]
fn thermal_lattices_agree_with_monte_carlo() {
    let is_wide = |extents: Vec<u32>| extents.len() > 2 && extents[0] <= 4 && extents[1] >= 8;
    let known = [rows("mc_thermal_su3", |row| is_wide(row.extents())), rows("mc_space_su3", |_| true)];
    let mut errors = Vec::new();
    for row in thinned(known.iter().flatten(), 3).filter(|row| quick_or_full(row.extents()[0] < 6, true)) {
        let (extents, [mass, mu, gamma]) = (row.extents(), ["m", "mu", "gamma"].map(|column| row.text(column)));
        let lattice = format!("{}xinf^{}", extents[0], extents.len() - 1);
        let found = point(&format!("-L {lattice} -m {mass} --mu {mu} --gamma {gamma} --nmax 0 --errors"));
        for name in ["sigma", "rho"] {
            let distance = (lowest(&found[name]) - row.number(&format!("{name}0"))).abs();
            let (beyond, own) =
                (distance - 3.0 * row.number(&format!("{name}0_error")), lowest(&found[format!("{name}_error")]));
            assert!(beyond <= own.min(0.003), "{name} is off by {beyond} ± {own}: {row:?}");
            errors.push(own);
        }
    }
    errors.sort_by(f64::total_cmp);
    assert!(errors[errors.len() / 2] < 0.005);
    // Monte Carlo on 2×4³ gives 0.02031(5).
    assert!((numbers(&point("-L 2xinf^3 -m 0.5")["f"])[1] - 0.02031).abs() < 2e-4);
}

#[test]
fn derivatives_are_the_differences_of_whole_solutions() {
    const STEP: f64 = 5e-4;
    let cases = ["-L 2xinf^3 --gamma 1.3", "-L 2xinf^2", "-L 4xinf --gamma 1.2", "-L 4xinf^3 --gamma 2"];
    for lattice in cases.iter().take(quick_or_full(3, 4)) {
        let observables = "f,sigma,rho,chi_m,chi_mu,cumulant3,cumulant4";
        let at =
            |mass: f64, mu: f64| point(&format!("{lattice} -m {mass} --mu {mu} --errors --observables {observables}"));
        let (centre, by_mass, by_mu) =
            (at(0.2, 0.3), [-STEP, STEP].map(|h| at(0.2 + h, 0.3)), [-STEP, STEP].map(|h| at(0.2, 0.3 + h)));
        let of_mass = ["f", "sigma", "chi_m"].into_iter().tuple_windows().map(|pair| (pair, &by_mass));
        let of_mu =
            ["f", "rho", "chi_mu", "cumulant3", "cumulant4"].into_iter().tuple_windows().map(|pair| (pair, &by_mu));
        for ((name, derivative), [below, above]) in of_mass.chain(of_mu) {
            let slopes = izip!(numbers(&below[name]), numbers(&above[name])).map(|(x, y)| (y - x) / (2.0 * STEP));
            for (slope, own, error) in
                izip!(slopes, numbers(&centre[derivative]), numbers(&centre[format!("{derivative}_error")]))
            {
                // A whole solution also changes the factor of its tail with m. The rest is the error of the step.
                assert!(
                    (slope - own).abs() <= error + 1e-3 * own.abs(),
                    "{lattice}: {derivative} = {own}, not {slope}"
                );
            }
        }
    }
}

#[test]
fn heavy_quarks_give_a_free_gas_of_static_baryons() {
    let found = point("-L 2xinf^3 -m 30 --mu 3 --observables rho,baryon_ratio,baryon_mass");
    let mass = 3.0 * 30_f64.asinh();
    assert!((lowest(&found["baryon_mass"]) - mass).abs() < 0.01);
    assert!((lowest(&found["rho"]) / (3.0 * (2.0 * (9.0 - mass)).exp()) - 1.0).abs() < 0.02);
    assert!((lowest(&found["baryon_ratio"]) - 1.0).abs() < 0.02);
}

#[test]
fn charge_conjugation_exchanges_the_polyakov_loops_and_any_mu_fills_the_lattice() {
    let at =
        |mu: f64| point(&format!("-L 2xinf^3 -m 0.1 --gamma 1.3 --mu {mu} --observables f,rho,polyakov,antipolyakov"));
    let (quarks, antiquarks) = (at(0.3), at(-0.3));
    assert_close(&quarks["polyakov"], &numbers(&antiquarks["antipolyakov"]), 1e-8);
    assert!(lowest(&quarks["polyakov"]) < lowest(&quarks["antipolyakov"]));
    for mu in [20.0, 150.0, 1000.0] {
        assert_close(&at(mu)["f"], &[3.0 * (mu + 1.3_f64.ln()), 0.0], 1e-9);
        assert_close(&at(mu)["rho"], &[3.0, 0.0], 1e-8);
    }
}

/// Fromm and de Forcrand, arXiv:0811.1931, end the line at m = 0.038 and μ = 0.58.
#[test]
fn a_transition_has_its_kind() {
    let jump = step("-L 2xinf^3 -m 0.01 --errors");
    assert_eq!(jump["status"], "jump");
    let mu_c = numbers(&jump["mu_c"]);
    let [below, above] =
        [-0.0005, 0.0005].map(|distance| point(&format!("-L 2xinf^3 -m 0.01 --mu {}", mu_c[0] + distance)));
    assert_eq!([&below["phase"], &below["metastable"][0]["phase"], &above["phase"]], ["dilute", "dense", "dense"]);
    // This near, either phase may be the stable one.
    assert!(below["warnings"].to_string().contains("another phase"));
    assert!(lowest(&below["rho_doubt"]) > 0.9 * (lowest(&above["rho"]) - lowest(&below["rho"])));
    for name in ["sigma", "rho"] {
        assert_close(&jump[format!("{name}_step")], &[lowest(&above[name]) - lowest(&below[name])], 0.1);
    }
    // Clausius and Clapeyron.
    let shift = (numbers(&below["f"])[1] - numbers(&above["f"])[1]) / (lowest(&above["rho"]) - lowest(&below["rho"]));
    assert!((mu_c[1] / shift - 1.0).abs() < 0.05);

    // Near the end point the two phases hardly coexist.
    let weak = step("-L 2xinf^3 -m 0.03 --nmax 0");
    let sigma = |distance: f64| {
        lowest(&point(&format!("-L 2xinf^3 -m 0.03 --mu {}", lowest(&weak["mu_c"]) + distance))["sigma"])
    };
    assert!(weak["status"] == "jump" && sigma(-0.0005) - sigma(0.0005) > 0.5, "{weak}");

    assert!(lowest(&weak["mu_c_doubt"]) < 0.03);
    for mass in quick_or_full(&[0.04][..], &[0.035, 0.04, 0.045, 0.05, 0.055]) {
        assert_eq!(step(&format!("-L 2xinf^3 -m {mass} --errors"))["status"], "crossover", "{mass}");
    }

    let smooth = step("-L 2xinf^3 -m 0.07");
    assert_eq!(smooth["status"], "crossover");
    let chi = |distance: f64| {
        let mu = lowest(&smooth["mu_c"]) + distance;
        lowest(&point(&format!("-L 2xinf^3 -m 0.07 --mu {mu} --observables chi_m"))["chi_m"])
    };
    assert!(chi(0.0) > chi(-0.002).max(chi(0.002)));

    let second = step("-L 2xinf^3 -m 0 --gamma 1.4");
    assert_eq!(second["status"], "second_order");
    let sigma = |distance: f64| {
        lowest(&point(&format!("-L 2xinf^3 -m 0 --gamma 1.4 --mu {}", lowest(&second["mu_c"]) + distance))["sigma"])
    };
    // With the exponent of mean-field theory Σ² is straight. μc comes from χ_m on the other side, and must meet its root.
    let [far, middle, near] = [-0.003, -0.002, -0.001].map(|distance| sigma(distance).powi(2));
    assert!(((far - middle) / (middle - near) - 1.0).abs() < 0.03 && sigma(0.001) == 0.0);
    let root = -0.001 + 0.001 * near / (middle - near);
    assert!(root.abs() < lowest(&second["mu_c_doubt"]).min(3e-4), "{root}");
    assert_eq!(step("-L 2xinf^3 -m 0 --gamma 2")["status"], "undetermined");
}

#[test]
fn the_cold_jump_binds_the_baryons() {
    let (found, vacuum) = (json("transition -L inf^4 -m 0.1 --nmax 2"), point("-L inf^4 -m 0.1 --nmax 2"));
    let (jump, f) = (&found["transitions"][0], numbers(&vacuum["f"]));
    // Pure gauge theory has 1/36 for each of six planes.
    let mu_c = [f[0] / 3.0, f[1] / 3.0, (f[2] - 6.0 / 36.0) / 3.0];
    assert_close(&jump["mu_c"], &mu_c, 1e-12);
    let mass = numbers(&point("-L 4xinf^3 -m 0.1 --observables baryon_mass")["baryon_mass"]);
    assert_close(&jump["binding_energy"], &[mass[0] - 3.0 * mu_c[0], mass[1] - 3.0 * mu_c[1]], 1e-9);
    assert!(found["warnings"][0].as_str().unwrap().contains("Lt = 4"));
}

/// Since f is convex in μ, its rise between two points lies between those that their densities give.
#[test]
fn random_scans_have_no_false_phase() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..quick_or_full(3, 30) {
        let (extent, axes) = (quick_or_full(2, 2 * random.usize(1..=2)), random.usize(2..=3));
        let mass = if axes == 3 && random.bool() { 0.0 } else { 0.03 * 50_f64.powf(random.f64()) };
        let gamma = (extent as f64 * (0.25 + 1.3 * random.f64().powi(2))).sqrt();
        let end = (mass / gamma).asinh() + 1.2 / (gamma * gamma);
        let scan =
            json(&format!("scan -L {extent}xinf^{axes} -m {mass} --gamma {gamma} --mu 0:{end} --points 13 --nmax 0"));
        assert!(scan["failed_points"].as_array().unwrap().len() <= 1, "{}", scan["command"]);
        for (left, right) in scan["points"].as_array().unwrap().iter().tuple_windows() {
            let [width, rise, more] = ["mu", "f", "rho"].map(|name| lowest(&right[name]) - lowest(&left[name]));
            let [least, most] = [left, right].map(|end| lowest(&end["rho"]) * width);
            assert!(more > -1e-4 && (least - 3e-5..most + 3e-5).contains(&rise), "{}: {left}", scan["command"]);
        }
    }
}

#[test]
fn a_run_file_needs_no_quotes_and_a_folder_keeps_the_phases() {
    let place = Workplace::new();
    let plan = "(job: transition, nmax: 0, mass: 0, sweep: (lattice: [2xinf^3, inf^4, ∞^3]))";
    place.write("plan.ron", plan);
    place.run("run plan.ron --out results");
    place.run("export results");
    let rows = place.read("results/export/transitions.csv");
    for lattice in ["2xinf^3", "inf^4", "inf^3"] {
        let direct = lowest(&step(&format!("-L {lattice} --nmax 0 -m 0"))["mu_c"]);
        assert!(rows.contains(&direct.to_string()), "{lattice}: {direct}");
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let bytes = |threads: usize| {
        succeed(&mut command(&format!("point -L 2xinf^3 -m 0.1 --mu 0.5 --format csv --threads {threads}"))).stdout
    };
    assert_eq!(bytes(1), bytes(3));
}

#[test]
fn finite_lattices_are_told_of_it_and_checked_by_it() {
    let hint = text(&succeed(&mut command("point -L 2x8x8 --nmax 0 -D 3")).stderr);
    assert!(hint.contains("2xinfxinf"), "{hint}");
    let verdict = |arguments: &str| {
        let report = text(&command(&format!("check {arguments} --nmax 0")).output().unwrap().stdout);
        report.lines().find(|line| line.contains("infinite lattice")).map(|line| line[..4].to_string())
    };
    assert_eq!(verdict("-L 8x8x8 -m 1 -D 4").as_deref(), Some("pass"));
    for lattice in ["2x8x8", "8x8x8"] {
        let figure = text(
            &succeed(&mut command(&format!(
                "scan -L {lattice} --nmax 0 -D 3 --mu 0:1.2 --points 3 --overlays infinite --format svg"
            )))
            .stdout,
        );
        assert!(figure.contains(">infinite"), "{lattice}");
    }
}

#[test]
fn its_limits_are_refused_with_what_would_work() {
    let refusals = [
        ("-L 4xinf^3 -m 0.1,0.1", "one mass"),
        ("-L 8xinf^3", "gamma gives any T"),
        ("-L 6xinf --colors 4", "an Lt up to 4"),
        ("-L 4xinf^3 --nmax 2", "0 or 1"),
        ("-L inf^4 --nmax 3", "0 to 2"),
        ("-L inf^4 --gamma 2", "a finite Lt"),
        ("-L 4xinf^2 -m 0.01", "at least 0.03"),
        ("-L 4xinf^3 --colors 2", "odd number"),
        ("-L 4xinf^3 -D 500", "2 to 120"),
        ("-L inf^4 -m 0 --observables chi_m", "infinite"),
        ("-L 2xinf^3 -m 0 --observables chi_m", "infinite"),
        ("-L 2xinf^3 --group u --observables baryon_mass", "no baryons"),
        ("-L inf^4 --observables polyakov", "finite Lt"),
        ("-L inf^5", "two to four"),
        ("-L inf^1", "two to four"),
    ];
    let place = Workplace::new();
    for (arguments, cause) in refusals {
        let message = place.refusal(&format!("point {arguments}"));
        assert!(message.contains(cause), "{arguments}: {message}");
    }
}
