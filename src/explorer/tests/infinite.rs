//! Lattices with infinite extents.

use super::*;
use crate::observables::Quantity;
use crate::testing::assert_close;

fn transition(rig: &Rig) -> Outcome {
    rig.work.results.lookup(rig.work.results.agenda.transition.as_ref().unwrap().asked()).unwrap().clone()
}

#[test]
fn it_is_the_step_beyond_the_largest_lattice() {
    let mut rig = open("(lattice: 4096, nmax: 1, bond: 12, scene: (follow: true))");
    rig.keys("S").assert_shows(&["infinite", "μc = 0.661855667"]);
    assert!(rig.keys("S").editor.study.model.lattice.is_infinite());
    for view in "2345678".chars() {
        rig.keys(&view.to_string()).assert_shows(&["infinite"]);
    }
    rig.keys("2").assert_shows(&["Convergence", "Lightest meson"]);
    assert_eq!(rig.key(KeyCode::Esc).keys("s").editor.study.model.lattice.extents(), [4096, 4096]);
}

#[test]
fn each_mass_starts_from_the_last_and_ends_where_a_cold_start_does() {
    let mut rig = Rig { shares: false, ..open_preset("infinite") };
    rig.settle();
    rig.keys("M").settle();
    let warm = transition(&rig);
    let cold = rig.work.results.agenda.transition.as_ref().unwrap().asked().perform(&Control::default()).unwrap();
    assert!(warm.is_warm && !cold.is_warm && warm.sweeps[0].count < cold.sweeps[0].count);
    let [warm, cold] = [warm, cold].map(|outcome| outcome.samples[0].term(Quantity::F, 1).unwrap());
    assert!((warm.value - cold.value).abs() <= cold.error.unwrap());
}

#[test]
fn a_sweep_starts_cold_and_is_stored() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::at(folder.path());
    let study = study("(lattice: inf, job: point, nmax: 0, bond: 8, sweep: (mass: [0.3, 0.31]))");
    let mut rig = Rig::new(start(study, None), Some(store.clone()));
    rig.settle();
    for task in rig.study().tasks().unwrap() {
        assert_eq!(store.read(&task).into_outcome(), task.perform(&Control::default()).ok());
    }
}

#[test]
fn sweeps_are_drawn_while_they_run() {
    let mut rig = open("(lattice: inf, nmax: 1, bond: 12, mass: 0.1, scene: (view: spectra, follow: true))");
    let started = rig.start();
    let mut partials = Vec::new();
    started[0].assignment.fulfil(None, &mut |partial| partials.push(partial.clone())).unwrap();
    rig.receive(News::Task(Queue::Curves, TaskNews::Partial(partials[2].clone()).into()));
    let panels = &rig.picture().figure.panels;
    assert_eq!(panels[1].curves[0].points.len(), 2);
    assert!(!panels[0].is_empty() && rig.selection().main_curve().is_none());
}

#[test]
fn an_unknown_phase_is_left_blank() {
    let mut rig = open("(lattice: inf, colors: 2, nmax: 1, bond: 12, scene: (follow: true))");
    rig.assert_shows(&["onset at μ ≤", "bound good to"]);
    let density = &rig.picture().figure.panels[1];
    let has_value =
        |x: f64| density.curves[0].points.iter().any(|point| (point.x - x).abs() < 0.05 && point.y.is_finite());
    assert_eq!([0.2, 0.7, 1.1].map(has_value), [true, false, true]);
}

/// The toy's two phases have f = 1 + m + μ²/2 + 1/D³ and f = 3μ.
#[test]
fn a_solver_that_the_explorer_does_not_know_has_every_view() {
    let mut rig = open("(lattice: 4xinfxinfxinf, solver: toy, bond: 16, scene: (follow: true))");
    rig.keys("1").assert_shows(&["4×∞³", "Quark density"]);
    let jump = 3.0 - (9.0 - 2.0 * (1.5 + 16_f64.powi(-3))).sqrt();
    assert_close(&[transition(&rig).transitions[0].centre().unwrap().value], &[jump], 1e-7);
    for view in "23456789V1".chars() {
        rig.keys(&view.to_string()).assert_shows(&["4×∞³"]);
    }
    rig.keys(":range 0.1:0.9\n:mu 0.3\n4").assert_shows(&["at μ = 0.3: ρ₀ = 0.3"]);
    let density = &rig.picture().figure.panels[0].curves[0].points;
    assert!(density.len() > 40 && density.iter().all(|point| [point.x, 3.0].contains(&point.y)));
    assert!(density.iter().all(|point| (point.x - jump).abs() < 1e-3 || (point.y == 3.0) == (point.x > jump)));
    for keys in ["S", "s", "jl", "h", "jh", "jh"] {
        assert!(rig.keys(keys).ui.message.as_ref().is_some_and(|text| text.contains("not allowed")), "{keys}");
    }

    let mut own =
        open("(lattice: 4xinfxinfxinf, solver: toy, job: scan, range: 0:0.4, observables: [toy], plots: toy)");
    own.settle();
    assert_eq!(own.picture().figure.panels[0].curves[0].points[1].y, 7.0);
}

#[test]
fn more_dimensions_and_the_step_beyond_the_widest_lattice_have_infinite_space() {
    let mut rig = open("(lattice: 2x8, nmax: 2, bond: 8, scene: (follow: true))");
    rig.keys(":dimensions 3\n").assert_shows(&["2×∞²", "Quark density", "μc"]);
    rig.keys("2").assert_shows(&["modes of a link", "level"]);
    rig.keys(":bond 2\n:nmax 0\n:lattice 2x4096x4096\n");
    assert_eq!(rig.keys("S").editor.study.model.lattice.to_string(), "infxinfxinf");
    assert_eq!(rig.keys("jl").editor.study.model.lattice.to_string(), "infxinfxinf");
    assert_eq!(rig.keys("h").editor.study.model.lattice.to_string(), "4xinfxinf");
}
