//! Plans with parts: each is reported as it would be alone, and under its own name.

use itertools::Itertools;

use crate::common::*;

/// Holds each record as a plan of its own, `0.ron` and so on, and all as the parts of `plan.ron`.
fn with_parts(shared: &str, parts: &[&str]) -> Workplace {
    let place = Workplace::new();
    let records = parts.iter().map(|part| format!("({part})")).join(", ");
    place.write("plan.ron", &format!("({shared}, parts: [{records}])"));
    for (position, part) in parts.iter().enumerate() {
        place.write(&format!("{position}.ron"), &format!("({shared}, {part})"));
    }
    place
}

#[test]
fn each_part_has_the_table_that_it_has_alone() {
    let parts = ["mass: 0.1, job: point", "mass: 0.2, job: point, beta: 2", "job: transition, sweep: (mass: [1, 2])"];
    let place = with_parts("lattice: 2, nmax: 1", &parts);
    let alone = ["point --from 0.ron", "point --from 1.ron", "sweep --from 2.ron"].map(|command| place.run(command));
    assert_eq!(place.run("sweep --from plan.ron"), alone.join("\n"));
}

#[test]
fn the_title_of_a_part_heads_its_table_as_plain_text() {
    let place = with_parts("job: point, lattice: 2, nmax: 0", &[r#"title: "one\u{1b}[2J\nline""#, "mass: 1"]);
    assert!(place.run("sweep --from plan.ron").starts_with("one [2J line\nSU(3), 2x2"));
}

#[test]
fn the_observables_and_beta_of_a_part_reach_json_and_csv() {
    let parts = ["mass: 0.1", "observables: [f, chi_m, quark_numbers], beta: 2", "mass: 0.3, sweep: (beta: [1, 2])"];
    let place = with_parts("lattice: 2, nmax: 1, observables: f", &parts);
    place.run("run plan.ron --out out");
    place.run("export out");
    let results = &place.json("out/export/results.json")["results"];
    let alone = json("point -L 2 --nmax 1 --observables f,chi_m,quark_numbers --beta 2");
    for field in ["chi_m", "quark_numbers"] {
        assert!(!alone[field].is_null() && results[0][field].is_null(), "{field}");
        assert_eq!(results[1][field], alone[field], "{field}");
    }
    assert!(results[0]["sums"].is_null() && !alone["sums"].is_null());
    assert_eq!(results[1]["sums"], alone["sums"]);

    let rows = |file: &str| parse_csv(&place.read(&format!("out/export/{file}")));
    assert!(rows("points.csv").iter().any(|row| row.text("quantity") == "chi_m"));
    assert!(rows("quark_numbers.csv").iter().map(|row| row.text("mass_1")).dedup().eq(["0.5"]));
    assert!(rows("sums.csv").iter().any(|row| row.number("mass_1") == 0.3 && row.number("beta") == 1.0));
}

#[test]
fn parts_with_other_parameters_are_other_diagrams() {
    let shared = "job: diagram, lattice: 2, nmax: 0, range: 0:1.2, points: 6, sweep: (gamma: [1, 1.2])";
    let place = with_parts(shared, &["mass: 0.1", "mass: 0.3"]);
    let diagrams = |file: &str| {
        let path = place.path(file);
        json(&format!("sweep --from {}", path.display()))["diagrams"].as_array().unwrap().clone()
    };
    let lines = |diagrams: Vec<serde_json::Value>| diagrams.iter().map(|own| own["line"].clone()).collect_vec();
    let alone = lines([diagrams("0.ron"), diagrams("1.ron")].concat());
    assert!(alone[0].is_array() && alone[0] != alone[1]);
    assert_eq!(lines(diagrams("plan.ron")), alone);
}

#[test]
fn a_warning_and_a_task_name_their_part() {
    let parts = [r#"title: "exact", lattice: 2"#, r#"title: "coarse", lattice: 8"#];
    let place = with_parts("nmax: 0, bond: 3, range: 0:1, points: 3, sweep: (mass: 0.1)", &parts);
    for command in ["figure plan.ron --out figures", "sweep --from plan.ron --format csv"] {
        let warnings = text(&succeed(&mut place.command(command)).stderr);
        assert!(warnings.starts_with("warning: coarse, 8x8") && !warnings.contains("exact"), "{warnings}");
    }
    place.run("run plan.ron --out out");
    let status = place.run("status out");
    assert!(status.contains("exact, 2x2, m = 0.1") && status.contains("coarse, 8x8, D = 3, m = 0.1"), "{status}");
}
