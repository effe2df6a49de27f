//! The phase diagram of the bulk, and its cursor.

use crossterm::event::KeyCode;

use super::{Rig, open};
use crate::study::View;

/// From the tree alone, which is quick.
const ROUGH: &str = "(job: diagram, lattice: 2xinf^3, mass: 0, nmax: 0, bond: 2)";

/// The Σ of each well in the panel of the potential, the stable one first.
fn wells(rig: &Rig) -> Vec<f64> {
    rig.picture().figure.panels[1].curves[1].points.iter().map(|point| point.x).collect()
}

#[test]
fn the_wells_tilt_as_the_cursor_crosses_the_line_and_enter_goes_there() {
    let mut rig = open(ROUGH);
    rig.assert_shows(&["9 Diagram", "first order", "Potential", "Cut at this T", "metastable", "rough"]);
    let [before, after] = ["h", "ll"].map(|keys| wells(rig.keys(keys)));
    assert!(before[0] > 1.0 && before[1] == 0.0 && after[0] == 0.0 && after[1] > 1.0, "{before:?} {after:?}");

    let place = rig.key(KeyCode::Up).key(KeyCode::Up).picture().cursor.unwrap();
    let model = &rig.keys("\n").editor.study.model;
    assert!((model.temperature() - place.y.unwrap()).abs() < 1e-3 && model.gamma > 1.0);
    assert!((model.spacing_ratio() * model.mu[0] - place.x).abs() < 1e-3);
    assert_eq!(rig.view(), View::Overview);
}

#[test]
fn the_last_diagram_stays_until_that_of_the_next_mass_is_there() {
    let mut rig = open(ROUGH);
    rig.assert_shows_now(&["Map of the phases"]);
    rig.settle();
    rig.keys("MM").assert_shows_now(&["m = 0; rough", "second order"]);
    rig.assert_shows(&["m = 0.01; rough", "crossover"]);
    rig.keys("o").assert_shows(&["Map of ρ₀"]);
    rig.keys(":dimensions 2\n");
    assert_eq!(rig.view(), View::Overview);
}

#[test]
fn a_key_or_a_command_opens_it_in_infinite_space() {
    let mut rig = open("(lattice: 8x8x8x8, nmax: 2, bond: 4, mass: 0.1, scene: (follow: true))");
    let asked = rig.keys("G").work.results.agenda.plane.clone().unwrap();
    assert_eq!((asked.asked().model.lattice.to_string().as_str(), asked.asked().bond()), ("2xinfxinfxinf", 40));
    assert_eq!((asked.0[0].bond(), asked.0[0].model.nmax), (2, 0));
    assert!(open("(lattice: 8)").keys(":qcd\n").work.results.agenda.plane.is_some());
    open("(lattice: 8, scene: (follow: true))").keys("G").assert_shows_now(&["9 Diagram"]);
}
