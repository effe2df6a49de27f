//! The toy solver from the command line's words to each format. Its expected values are its closed forms.

use serde_json::Value;

use super::study_of;
use crate::progress::Control;
use crate::report::{self, Report, json, latex, plots, table, tidy};
use crate::study::{Form, Study};
use crate::testing::assert_close;

fn run(command: &str) -> Report {
    let study = study_of(&format!("osghotrg {command} --lattice 4xinfxinfxinf --solver toy"));
    report::run(&study, &Control::default(), &mut |_| ()).unwrap()
}

fn as_json(command: &str) -> Value {
    serde_json::from_str(&json::text(&run(command))).unwrap()
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

/// The root of 1 + m + 1/D³ + μ²/2 + β/20 = 3μ is 3 − √(s − β/10), with s = 7 − 2m − 2/D³.
fn crossing(bond: f64) -> [f64; 3] {
    let root = (6.0 - 2.0 / bond.powi(3)).sqrt();
    [3.0 - root, 0.05 / root, 0.00125 / root.powi(3)]
}

#[test]
fn a_point_has_the_stable_phase_and_the_solvers_own_observable() {
    let point = as_json("point --mu 0.4 --errors --observables f,rho,toy --beta 1");
    let parameters = &point["parameters"];
    assert_eq!(
        (&parameters["solver"], &parameters["nmax"], &parameters["bond"]),
        (&"toy".into(), &1.into(), &40.into())
    );
    assert_eq!((&point["phase"], &point["metastable"][0]["phase"]), (&"dilute".into(), &"dense".into()));
    assert_close(&numbers(&point["f"]), &[1.58 + 40_f64.powi(-3), 0.1], 1e-15);
    assert_close(&numbers(&point["f_error"])[..1], &[1.3 * (30_f64.powi(-3) - 40_f64.powi(-3))], 1e-15);
    assert_close(&numbers(&point["metastable"][0]["f"]), &[1.2, 0.05], 1e-15);
    assert_eq!(numbers(&point["toy"]), [7.0]);
    assert_eq!(point["warnings"], Value::Array(Vec::new()));
}

#[test]
fn the_phases_compete_after_they_are_summed() {
    let point = as_json("point --mu 0.56 --beta 1");
    assert_eq!((&point["phase"], &point["sums"][0]["rho_canonical"][0]), (&"dense".into(), &0.56.into()));
    // They cross at β = 20 (3μ − 1.5 − μ²/2).
    assert_close(&numbers(&point["series_holds_below_beta"]["rho"]), &[0.464], 0.01);
}

#[test]
fn a_transition_is_where_two_phases_cross() {
    let found = as_json("transition --nmax 2 --errors");
    let [step] = &found["transitions"].as_array().unwrap()[..] else { panic!("{found}") };
    assert_eq!(step["status"], "jump");
    assert_close(&numbers(&step["mu_c"]), &crossing(40.0), 1e-11);
    assert_close(&numbers(&step["mu_c_error"])[..1], &[1.3 * (crossing(30.0)[0] - crossing(40.0)[0])], 1e-11);
    assert_close(&numbers(&step["plateaus"]), &[crossing(40.0)[0], 3.0], 1e-5);

    // The dilute phase then ends before it is overtaken.
    let ending = as_json("transition --mass 2");
    assert_eq!(
        (&ending["transitions"][0]["status"], &ending["transitions"][0]["half_height"]),
        (&"undetermined".into(), &Value::Null)
    );
}

#[test]
fn a_tolerance_raises_the_bond_of_any_solver() {
    let found = as_json("transition --tolerance 1e-6");
    assert!(found["parameters"]["bond"].as_u64().unwrap() > 40);
    assert_close(&numbers(&found["transitions"][0]["mu_c"]), &crossing(f64::INFINITY)[..2], 1e-6);
}

#[test]
fn every_format_reads_its_report() {
    let report = run("scan --mu 0:1.2 --points 4 --observables rho,toy");
    let csv = tidy::main_table(&report).to_csv();
    let rows: Vec<std::collections::HashMap<String, String>> =
        csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect();
    let values = |name: &str| -> Vec<f64> {
        let own = rows.iter().filter(|row| row["quantity"] == name && row["order"] == "0" && row["solver"] == "toy");
        own.map(|row| row["value"].parse().unwrap()).collect()
    };
    assert_close(&values("rho"), &[0.0, 0.4, 3.0, 3.0], 1e-15);
    assert_eq!(values("toy"), [7.0, 7.0, 0.0, 0.0]);
    assert!(table::text(&report).contains("τ₀") && latex::tables(&report, None).contains("tau"));
    let figure = plots::figure(&report.study, &|task| report.outcome(task)).unwrap();
    let own = figure.panels.iter().find(|panel| panel.y.label == "τ₀").unwrap();
    assert_eq!(own.curves[0].points.iter().map(|point| point.y).collect::<Vec<_>>(), [7.0, 7.0, 0.0, 0.0]);
}

#[test]
fn each_solver_chooses_what_is_not_given_even_after_the_study_is_written() {
    let sizes =
        |study: &Study| study.tasks().unwrap().iter().map(|task| (task.model.nmax, task.bond())).collect::<Vec<_>>();
    let cases = [
        ("", [(2, 32), (2, 32), (1, 40)]),
        ("nmax: 0,", [(0, 32), (0, 32), (0, 40)]),
        ("bond: 32,", [(2, 32), (2, 32), (1, 32)]),
    ];
    for (given, expected) in cases {
        let study = Study::parse(&format!("({given} sweep: (lattice: [8, inf, 4xinfxinfxinf]))"), Form::Quick).unwrap();
        assert_eq!(sizes(&study), expected, "{given}");
        assert_eq!(sizes(&Study::parse(&study.to_ron(), Form::Quick).unwrap()), expected, "{given}");
    }
}

#[test]
fn a_solver_that_cannot_do_a_lattice_names_one_that_can() {
    let refusal = |run_file: &str| Study::parse(run_file, Form::Quick).unwrap_err().to_string();
    assert!(refusal("(solver: best)").contains("use auto, blocking, corners"));
    assert!(refusal("(solver: corners)").contains("use blocking or auto"));
    assert!(refusal("(solver: blocking, lattice: inf)").contains("use corners, clusters or auto"));
    assert!(
        refusal("(lattice: 4xinfxinfxinf, job: diagram, range: 0:1, solver: toy)").contains("a diagram is not allowed")
    );
}
