//! Sweeps, and folders of results.

use super::*;
use crate::study::Field;

const OF_STRIPS: &str = "(job: point, lattice: 2, nmax: 0, observables: f, sweep: (mu: [0, 0.1, 0.2]))";

#[test]
fn the_results_of_a_sweep_are_kept_on_disk() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::at(folder.path());
    let mut first = Rig::new(start(study(SMALL), None), Some(store.clone()));
    assert_eq!(first.keys("eD 6,8\n").settle().len(), 2);

    let mut second = Rig::new(start(study(SMALL), None), Some(store));
    assert_eq!(second.keys("R").settle().len(), 0);
    assert_eq!(second.picture().figure, first.picture().figure);
}

#[test]
fn a_sweep_that_has_no_tasks_says_why() {
    let mut study = study("(lattice: 2, sweep: (nmax: [1, 4]))");
    study.model.colors = 5;
    Rig::new(start(study, None), None).assert_shows(&["This sweep cannot be drawn: nmax = 4 is not allowed"]);
}

#[test]
fn a_long_sweep_waits_for_space_and_stops_at_it() {
    let mut rig = open("(job: transition, lattice: 32, nmax: 3, sweep: (bond: [180, 190, 200]))");
    rig.assert_shows(&["Space starts D = 200"]);
    let control = rig.keys(" ").start().remove(0).assignment.control;
    assert!(rig.keys("B").start().is_empty() && control.check().is_ok());
    assert!(rig.keys(" ").start().is_empty() && control.check().is_err());
}

#[test]
fn only_the_tasks_of_a_folders_own_plan_are_waited_for() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::at(folder.path());
    let mut plan = study(OF_STRIPS);
    store.adopt(&plan).unwrap();
    let mut rig = Rig::new(start(plan.clone(), Some(store.clone())), None);
    rig.assert_shows(&["waiting for 3 task(s)"]);

    let task = plan.tasks().unwrap().remove(1);
    store.write(&task, &task.perform(&Control::default())).unwrap();
    rig.runner.read_folder();
    rig.assert_shows(&["waiting for 2 task(s)", "0.1  "]);
    assert_eq!(rig.keys(" ").settle().len(), 2);

    plan.set(&Field::Mass.with(0.9)).unwrap();
    assert_eq!(Rig::new(start(plan, Some(store)), None).settle().len(), 3);
}

#[test]
fn the_screen_gets_a_bounded_part_of_a_large_sweep_and_an_export_all_of_it() {
    let [m, mu] = [60, 50].map(|count| (0..count).map(|i| f64::from(i) / 100.0).join(", "));
    let mut rig = open(&format!("(job: point, lattice: 2, nmax: 0, observables: f, sweep: (mu: [{mu}], mass: [{m}]))"));
    let mut started = rig.start();
    // The numbers do not matter here, and a report after each would take long.
    let outcome = started[0].assignment.task.perform(&Control::default()).unwrap();
    while started.pop().is_some() {
        rig.runner.receive(TaskNews::Finished(Ok(outcome.clone()), 0.0));
        started.extend(rig.runner.next_assignment().map(|assignment| Started { queue: None, assignment }));
    }
    rig.assert_shows(&["1500 of 3000 points drawn", "more rows", "ready"]);
    assert!(rig.keys(&"J".repeat(1000)).screen(80, 24).contains("0.49  0.59"));

    let folder = tempfile::tempdir().unwrap();
    rig.files.folder = folder.path().into();
    rig.keys("xall\n");
    assert_eq!(std::fs::read_to_string(folder.path().join("all.csv")).unwrap().lines().count(), 3001);
}

#[test]
fn the_rows_of_a_table_name_their_part() {
    let mut rig = open("(job: point, lattice: 2, nmax: 0, observables: f, parts: [(mass: 0.1), (mass: 0.2)])");
    rig.assert_shows(&["part     f₀", "m = 0.1  1.2768454", "m = 0.2  1.4288034"]);
}

#[test]
fn a_key_draws_the_phase_diagram() {
    let mut rig = open("(lattice: 8x2, nmax: 1, mass: 0.1, beta: 0.5, scene: (follow: true))");
    rig.keys("G").assert_shows(&["9 Diagram", "T = γ²/Lt", "β = 0.5", "ridge of χ_m"]);
}

#[test]
fn without_baryons_the_condensate_is_shown_against_the_mass() {
    let mut rig = open(SMALL);
    rig.keys(":group u\n").assert_shows(&[" U(3)", "Chiral condensate"]);
    assert_eq!(rig.picture().figure.panels[0].x.label, "m");
    rig.keys(":colours 1\n:group su\n").assert_shows(&["SU(2), one flavour", "Quark density"]);
}

#[test]
fn extras_and_quark_numbers_have_panels() {
    let mut rig = open("(lattice: 8x2, nmax: 1, scene: (follow: true))");
    let mut labels = |keys: &str| {
        rig.keys(keys).settle();
        rig.picture().figure.panels.iter().map(|panel| panel.y.label.clone()).collect::<Vec<_>>()
    };
    assert!(labels("7").contains(&"P(Q)".into()));
    assert_eq!(labels(":extras f,sigma,rho,chi_m,plaquette\n3"), ["Σ₀", "Σ₁", "χ_m,₀", "χ_m,₁"]);
    assert_eq!(labels("5"), ["f₀", "f₁", "P₀"]);
}
