//! Phase diagrams.

use itertools::Itertools;
use serde_json::Value;

use crate::common::*;

fn line(result: &Value) -> &[Value] {
    result["diagrams"][0]["line"].as_array().unwrap()
}

/// The position of the largest χ_m,0 of a dense scan, and its first order −χ_m,1′/χ_m,0″.
fn summit(scan: &Value) -> [f64; 2] {
    let points = scan["points"].as_array().unwrap();
    let top = points.iter().position_max_by(|p, q| lowest(&p["chi_m"]).total_cmp(&lowest(&q["chi_m"]))).unwrap();
    let [before, at, after] = [top - 25, top, top + 25].map(|i| numbers(&points[i]["chi_m"]));
    let step = lowest(&points[top + 25]["mu"]) - lowest(&points[top]["mu"]);
    [lowest(&points[top]["mu"]), -step / 2.0 * (after[1] - before[1]) / (after[0] + before[0] - 2.0 * at[0])]
}

#[test]
fn the_line_lies_on_the_ridge_of_a_dense_scan() {
    let model = "--lattice 16x2 --mass 0.1 --nmax 1";
    let found = json(&format!("diagram {model} --over gamma=1,2 --range 0:1 --points 6 --errors"));
    for (point, gamma) in line(&found).iter().zip([1.0_f64, 2.0]) {
        let [position, error] = ["gamma2_mu", "gamma2_mu_error"].map(|name| numbers(&point[name]));
        let range = [-0.02, 0.02].map(|shift| (position[0] + shift) / gamma.powi(2));
        let scan = json(&format!(
            "scan {model} --gamma {gamma} --mu {}:{} --points 2001 --observables chi_m",
            range[0], range[1]
        ));
        let truth = summit(&scan).map(|term| gamma.powi(2) * term);
        assert_close(&point["T"], &[gamma.powi(2) / 16.0], 1e-15);
        assert!((position[0] - truth[0]).abs() <= error[0] + 2e-5 && error[0] < 5e-3, "{point}");
        assert!((position[1] - truth[1]).abs() <= error[1], "{point}");
        assert_eq!(point["order"], "crossover");
    }
    assert!(line(&found).len() >= 2);
}

#[test]
fn a_sharp_step_between_two_points_of_the_grid_is_found() {
    let flags = quick_or_full("--bond 12", "--bond 24 --errors");
    let found = json(&format!("diagram --lattice 64 --nmax 1 --over mass=0.5,1 --points 4 {flags}"));
    for (point, mass) in itertools::zip_eq(line(&found), ["0.5", "1"]) {
        assert_close(&point["gamma2_mu"], &infinite_critical_potential(mass)[..2], 2e-5);
    }
}

#[test]
fn in_three_dimensions_the_line_meets_the_axis_of_temperature() {
    let found =
        json("diagram --lattice 2x4x4 --mass 0.1 --nmax 0 --bond 5 --over gamma=1,1.2,1.3,1.4,1.5,1.6,1.8 --points 5");
    let [first, .., last] = line(&found) else { panic!("{found}") };
    assert_eq!((&first["found"], &last["found"]), (&"peak in mu".into(), &"peak in T".into()));
    assert!(lowest(&last["gamma2_mu"]) == 0.0 && lowest(&last["T"]) > lowest(&first["T"]));
    assert!(line(&found).iter().all(|point| point["order"] == "unresolved"));
}

/// Heavy quarks hardly hop in space, so their peak does not grow with the volume.
#[test]
fn two_volumes_tell_a_crossover() {
    let found = json(
        "diagram --lattice 2x4x4 --nmax 0 --bond 6 --over mass=3 --over lattice=2x4x4,2x8x8 --range 1:2.5 --errors",
    );
    assert_eq!(line(&found)[0]["order"], "crossover");
}

#[test]
fn a_folder_resumes_and_holds_the_line_and_the_figure() {
    let place = Workplace::new();
    let run = |lengths: &str| {
        let mut diagram = command(&format!(
            "diagram --lattice 2x2 --nmax 1 --beta 0.5 --range 0:1.2 --over Lt={lengths} --format csv"
        ));
        succeed(diagram.arg("--out").arg(place.path("out")))
    };
    run("4,6");
    let second = run("4,6,10");
    assert_eq!(text(&second.stderr).matches("already done").count(), 2);
    assert_eq!(text(&second.stdout), place.read("out/export/line.csv"));
    let rows = parse_csv(&text(&second.stdout));
    let in_rows = rows.iter().filter(|row| row.text("found") == "peak in mu" && row.number("beta") == 0.5);
    assert_eq!(in_rows.map(|row| row.number("T")).collect::<Vec<_>>(), [0.1, 1.0 / 6.0, 0.25]);
    assert!(place.read("out/export/figure.svg").contains("β = 0.5"));
}

/// A dense sweep in γ has the peak at T = 0.52.
#[test]
fn a_peak_in_temperature_is_found_on_a_coarse_and_on_a_narrow_grid() {
    let model = "-L 2x8 --nmax 0 -m 0.1";
    let gammas = (0..41).map(|step| 0.9 + 0.005 * f64::from(step)).join(",");
    let dense = json(&format!("sweep --job point {model} --observables chi_m --over gamma={gammas}"));
    let top =
        dense["results"].as_array().unwrap().iter().max_by(|p, q| lowest(&p["chi_m"]).total_cmp(&lowest(&q["chi_m"])));
    let truth = lowest(&top.unwrap()["temperature"]);
    for (grid, most) in [("0.5,1,1.5", 0.1), ("0.95,1,1.05 --range 0:0.1", 0.005)] {
        let found = json(&format!("diagram {model} --errors --over gamma={grid}"));
        let peak = line(&found).last().unwrap();
        let distance = (lowest(&peak["T"]) - truth).abs();
        assert!(
            lowest(&peak["gamma2_mu"]) == 0.0 && distance < most && distance < lowest(&peak["T_error"]) + 0.003,
            "{peak}"
        );
    }
    let table = Workplace::new().run(&format!("diagram {model} --over gamma=0.5,1,1.5 --format latex"));
    assert!(table.contains("peak in T"), "{table}");
}

/// Σ halves between μ = 0.62 and 0.64, where χ_m has a stray spike.
#[test]
#[ignore = "a large run: .ci/full"]
fn a_noisy_row_in_four_dimensions_has_its_step() {
    let found = json("diagram -L 2x4x4x4 -m 0.1 --nmax 0 -D 4 --over gamma=1 --range 0.2:1 --points 5");
    assert_close(&line(&found)[0]["gamma2_mu"], &[0.63], 0.01);
}
