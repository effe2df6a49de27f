//! The view of the living lattice.

use super::*;

const PLANE: &str = "(lattice: 4, nmax: 0, bond: 8, mu: 0.6)";

#[test]
fn it_runs_only_while_it_is_shown_and_not_paused() {
    let mut rig = open(PLANE);
    assert_eq!([rig.live(2), rig.keys("V").live(2)], [0, 2]);
    rig.assert_shows(&["4×4 at β = 0", "sampled", "tensor", "loops", "determinant", "2000 sweeps"]);
    // The round that was under way ends, and is not shown.
    let before = rig.living.simulation.clone().unwrap();
    assert_eq!(rig.keys(" ").live(5), 1);
    assert_eq!(rig.living.simulation.as_ref().unwrap().configuration(), before.configuration());
    assert_eq!(rig.keys("M").live(5), 1);
    rig.assert_shows(&["paused", "m = 0.55, μ = 0.6"]);
    assert_eq!([rig.keys(" ").live(2), rig.keys("1").live(5)], [2, 0]);
}

#[test]
fn the_engines_values_stand_only_beside_their_own_parameters() {
    let mut rig = open(PLANE);
    rig.keys("V").live(1);
    let density = |rig: &mut Rig| rig.settled_screen().lines().filter(|line| line.contains("density")).join("");
    assert!(!density(&mut rig).contains('…') && density(rig.keys(")")).contains('…'));
    rig.live(2);
    rig.assert_shows(&["γ = 1.25"]);
    assert!(!density(&mut rig).contains('…'));
}

#[test]
fn it_says_what_it_shows_of_a_larger_theory_and_when_it_is_stuck() {
    let cases = [
        ("(lattice: 32, colors: 6, mass: 0, mu: 0.35)", &["8×8 at β = 0", "not 32×32", "stuck in one phase"][..]),
        ("(lattice: 2, nmax: 0, mass: [0.5, 1])", &["first flavour", "m = 0.5, μ = 0"]),
        ("(lattice: 2x2x2, nmax: 0, colors: 6, mass: 0)", &["2×2 at β = 0", "not 2×2×2"]),
    ];
    for (run_file, texts) in cases {
        let mut rig = open(run_file);
        rig.keys("V").live(1);
        rig.assert_shows(texts);
    }
}

#[test]
fn it_opens_on_the_step_that_was_followed() {
    let mut rig = open(SMALL);
    rig.settle();
    rig.keys("V").live(1);
    rig.assert_shows_now(&["m = 0.5, μ = 0.66"]);
    assert!(rig.keys("1").editor.study.scene.follow);
    rig.keys("VU").live(1);
    rig.assert_shows_now(&["μ = 0.7 "]);
}
