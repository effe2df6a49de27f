//! Keys and typed text that change the study, and the files that they write.

use crossterm::event::{KeyEvent, KeyEventKind, KeyModifiers};

use super::*;
use crate::explorer::files::scene;
use crate::explorer::input::Mode;
use crate::explorer::parameters::Parameter;

fn nmax_and_bond(rig: &Rig) -> [usize; 2] {
    [rig.study().model.nmax, rig.study().solver.bond()]
}

#[test]
fn a_press_and_a_release_are_one_step() {
    let mut rig = open(SMALL);
    for kind in [KeyEventKind::Press, KeyEventKind::Release] {
        rig.handle(&Event::Key(KeyEvent::new_with_kind(KeyCode::Char('D'), KeyModifiers::SHIFT, kind)));
    }
    assert_eq!(rig.study().solver.bond(), 12);
}

#[test]
fn altgr_gives_its_character() {
    let mut rig = open(SMALL);
    rig.handle(&Event::Key(KeyEvent::new(KeyCode::Char('}'), KeyModifiers::CONTROL | KeyModifiers::ALT)));
    assert!(rig.course.lesson().is_some());
}

#[test]
fn a_pasted_row_keeps_its_cells_apart() {
    let mut rig = open(SMALL);
    rig.keys("eD ").handle(&Event::Paste("4\t6\t8\r\n".into()));
    assert_eq!(rig.keys("\n").editor.study.tasks().unwrap().iter().map(|task| task.bond()).collect_vec(), [4, 6, 8]);
}

#[test]
fn a_held_key_stops_at_what_fits_in_memory_and_a_typed_value_does_not() {
    let mut rig = open("(lattice: 32, nmax: 2, bond: 48, scene: (follow: true))");
    rig.keys(&"D".repeat(100)).assert_shows_now(&["that fits is", "Space starts D = "]);
    let task = rig.study().task().unwrap();
    assert!(task.cost().memory <= MEMORY && task.with_bond(task.bond() * 5 / 4).cost().memory > MEMORY);
    assert!(rig.start().iter().all(|started| started.assignment.task.bond() <= 32));
    rig.keys("\n1000\n").assert_shows_now(&["refused: bond D = 1000 needs about"]);
}

#[test]
fn each_theory_brings_its_own_settings_unless_the_user_set_them() {
    let mut rig = open_preset("default");
    assert_eq!(nmax_and_bond(rig.keys(":flavours 2\n")), [1, 12]);
    assert_eq!(nmax_and_bond(rig.keys(":flavours 1\n")), [2, 48]);
    assert_eq!(nmax_and_bond(rig.keys("+:dimensions 3\n")), [1, 24]);
    assert_eq!(rig.study().range, None);
    assert_eq!(nmax_and_bond(rig.keys("D:range 0:2\n:dimensions 2\n:size 8\n")), [2, 28]);
    assert_eq!(rig.study().range, Some([0.0, 2.0]));
    assert_eq!(nmax_and_bond(rig.keys("r:mass 0\n")), [1, 20]);
}

#[test]
fn settings_that_another_theory_cannot_afford_give_way() {
    let mut rig = open("(lattice: 32, nmax: 2, bond: 128)");
    rig.keys("jjjl").assert_shows_now(&["this lattice has nmax = 1 and D = 24"]);
    let mut bosons = open("(lattice: 32, colors: 2, nmax: 2, bond: 128)");
    bosons.keys("jjjl").assert_shows_now(&["to fit in memory, this theory has nmax = 1 and D = 6"]);
}

#[test]
fn the_selection_stays_when_rows_come_and_go() {
    let mut rig = open(SMALL);
    assert_eq!(rig.keys(&"j".repeat(11)).keys("l").parameter(), Parameter::Flavours);
    assert_eq!(rig.keys("h").editor.study.model.flavours(), 1);
}

#[test]
fn the_finder_runs_commands_and_opens_presets() {
    let mut rig = open(SMALL);
    assert_eq!(rig.keys(":whole\n").editor.study.range, Some([0.0, 1.2]));
    assert_eq!(rig.keys(":points\n9\n").editor.study.points, 9);
    assert_eq!(rig.keys(":three\n").editor.study.model.lattice.dimension(), 3);
    rig.keys(":zzz\n").assert_shows_now(&["nothing matches"]);
}

#[test]
fn a_bad_value_changes_nothing_and_stays_to_be_corrected() {
    let mut rig = open(SMALL);
    rig.keys("\n7\n").assert_shows(&["lattice = 7x7 is not allowed", "L (now 8×8): 7"]);
    rig.key(KeyCode::Esc);
    assert!(rig.editor.study == rig.editor.initial.study && !rig.is_quitting);
}

#[test]
fn export_proposes_a_name_that_is_free() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = open(SMALL);
    rig.files.folder = folder.path().into();
    rig.keys("4x").assert_shows(&["rho-su3-8x8-m0.5-D10"]);
    rig.keys("\nx\n");
    let names = ["rho-su3-8x8-m0.5-D10.svg", "rho-su3-8x8-m0.5-D10-2.csv"];
    assert!(names.iter().all(|name| folder.path().join(name).is_file()));
}

#[test]
fn undo_and_reset_go_back() {
    let mut rig = open(SMALL);
    rig.keys("MMS").key(KeyCode::Backspace);
    assert_eq!((rig.study().model.mass[0], rig.study().model.lattice.to_string()), (0.6, "8x8".into()));
    assert_eq!(rig.keys("r").editor.study, open(SMALL).editor.study);
}

#[test]
fn a_lock_keeps_the_axes_and_a_ghost_keeps_the_last_curve() {
    let mut rig = open(SMALL);
    rig.keys("4").settle();
    let before = rig.picture().figure.panels[1].window().y;
    rig.keys("agM").assert_shows(&["before: m = 0.5", "axes locked"]);
    assert_eq!(rig.picture().figure.panels[1].window().y, before);
}

#[test]
fn a_saved_scene_comes_back_whole_and_no_file_is_overwritten_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = open("(lattice: 8, nmax: 0, bond: 8, beta: 0.2, scene: (follow: true))");
    let name = folder.path().join("scene").display().to_string();
    rig.settle();
    rig.keys("pD4-").settle();
    rig.work.results.ghost = None;
    let screen = rig.keys("agvc").settled_screen();
    rig.keys(&format!("W{name}\nx{name}\n"));
    let read = |suffix: &str| std::fs::read_to_string(format!("{name}{suffix}")).unwrap();
    assert!(read(".svg").contains("<svg") && read(".csv").contains("osghotrg scan"));
    assert!(read("-fits.csv").contains("mu_c"));

    let mut other = open("(lattice: 2)");
    other.keys(&format!("L{name}\n")).settle();
    assert_eq!(other.editor.study, scene(rig.selection()));
    assert_eq!(other.settled_screen().lines().take(12).join("\n"), screen.lines().take(12).join("\n"));
    assert_eq!(&other.study().task().unwrap(), rig.work.results.agenda.scan.as_ref().unwrap().asked());

    let saved = read(".ron");
    assert!(matches!(rig.keys(&format!("MW{name}\n")).ui.mode, Mode::Confirm(_)));
    rig.keys("n");
    assert_eq!(read(".ron"), saved);
    rig.keys(&format!("W{name}\ny"));
    assert_ne!(read(".ron"), saved);
}

#[test]
fn stepped_values_are_the_ones_that_one_would_type() {
    let mut rig = open("(lattice: 2, nmax: 0, mass: 0, mu: 0.6618, range: 0.66:0.663)");
    for twentieths in 1..=20 {
        let typed: f64 = format!("{:.2}", f64::from(twentieths) / 20.0).parse().unwrap();
        assert_eq!(rig.keys("M").editor.study.model.mass, [typed]);
    }
    assert_eq!(rig.keys("UUU").editor.study.model.mu, [0.6621]);
    assert_eq!(rig.keys("BBB").editor.study.betas, [0.06]);
}

#[test]
fn a_run_file_of_a_later_version_is_not_saved_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.ron");
    std::fs::write(&path, "(version: 9)").unwrap();
    let mut rig = open("(lattice: 2)");
    rig.files.folder = folder.path().into();
    rig.files.last_scene = Some(path.clone());
    rig.keys("em 1,2\nWrun\n").assert_shows(&["has version 9"]);
    assert_eq!(std::fs::read_to_string(path).unwrap(), "(version: 9)");
}

#[test]
fn a_lattice_that_would_be_too_large_in_more_dimensions_shrinks() {
    assert_eq!(
        open_preset("default").keys(":colors 2\n:size 4096\n:dim 4\n").editor.study.model.lattice.extents(),
        [128; 4]
    );
}

#[test]
fn own_data_are_laid_over_the_plots_and_exported_as_pdf() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine.csv"), "mu;rho;err\n0,66;1,3;0,1\n").unwrap();
    let mut rig = open(SMALL);
    rig.files.folder = folder.path().into();
    rig.keys(":data mine.csv\n").settle();
    assert!(rig.screen(160, 45).contains("mine.csv against ρ₀: 1 pull(s)"));
    rig.keys("xview.pdf\n");
    assert!(std::fs::read(folder.path().join("view.pdf")).unwrap().starts_with(b"%PDF"));
    assert!(std::fs::read_to_string(folder.path().join("view.csv")).unwrap().contains("mine.csv"));
    assert!(!rig.keys("X\n").screen(160, 45).contains("mine.csv"));
}
