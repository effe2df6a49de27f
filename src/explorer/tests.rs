//! The explorer without a terminal or threads: keys in, screens out.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use itertools::Itertools;
use proptest::prelude::*;
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::app::{App, Mode};
use super::keys::{Action, BINDINGS};
use super::selection::Chosen;
use super::worker::{Assignment, News, contained};
use super::{Start, lessons, ui};
use crate::analysis::Quantity;
use crate::memory::Bytes;
use crate::store::Store;
use crate::study::{Form, Study, presets};
use crate::testing::seeded;

const MEMORY: Bytes = Bytes(1_000_000_000);
const SMALL: &str = "(lattice: 8, nmax: 1, bond: 10, beta: 0.2, scene: (follow: true))";

fn open(run_file: &str) -> App {
    App::new(Start::Study(Study::parse(run_file, Form::Quick).unwrap().into(), None), MEMORY, None)
}

impl App {
    fn key(&mut self, code: KeyCode) {
        self.handle(&Event::Key(code.into()));
    }

    fn keys(&mut self, text: &str) -> &mut Self {
        text.chars().for_each(|symbol| self.key(if symbol == '\n' { KeyCode::Enter } else { KeyCode::Char(symbol) }));
        self
    }

    fn finish(&mut self, assignment: &Assignment) {
        self.receive(News::Finished(assignment.lane, assignment.fulfil(self.keep.as_ref(), &mut |_| ())));
    }

    /// Does all the work that is wanted, and returns how many tasks that took.
    fn settle(&mut self) -> usize {
        let assignments = self.dispatch();
        assignments.iter().for_each(|assignment| self.finish(assignment));
        if assignments.is_empty() { 0 } else { assignments.len() + self.settle() }
    }

    fn screen(&self, width: u16, height: u16) -> String {
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        terminal.draw(|frame| ui::draw(frame, self)).unwrap();
        let rows = terminal.backend().buffer().content.chunks(width.into());
        rows.map(|row| row.iter().map(|cell| cell.symbol()).join("").trim_end().to_string()).join("\n")
    }

    fn settled_screen(&mut self) -> String {
        self.settle();
        self.screen(80, 24)
    }

    #[track_caller]
    fn assert_shows(&mut self, texts: &[&str]) {
        let screen = self.settled_screen();
        assert!(texts.iter().all(|text| screen.contains(text)), "no {texts:?} in\n{screen}");
        for (width, height) in [(1, 1), (10, 11), (80, 3), (40, 12), (61, 13), (160, 45), (500, 150)] {
            assert!(!self.screen(width, height).trim().is_empty());
        }
    }
}

#[test]
fn the_overview_looks_as_it_should() {
    insta::assert_snapshot!(open(SMALL).settled_screen());
}

#[test]
fn every_screen_shows_its_content_at_any_size() {
    let mut app = open(SMALL);
    let screens: [(&str, &[&str]); 14] = [
        ("1", &["Σ₀", "ρ₀", "σᵢ²", "μc(β)", "μc = 0.66", "D=10"]),
        ("2", &["cut ", "n=0 kept lost", "dropped"]),
        ("3", &["Σ₀", "Σ₁", "tanh fit"]),
        ("4", &["ρ₀", "ρ₁", "at μ = 0.66"]),
        ("5", &["f₀", "f₁"]),
        ("6", &["ρ(β = 0.2): series", "tanh model"]),
        ("7", &["from ρ", "from Σ", "fit error", "b₁", "a(β)"]),
        ("8", &["Nothing is pinned"]),
        ("pD", &["D = 10", "D = 12", "drift"]),
        ("9", &["No sweep yet"]),
        ("emass 0.5,1\n", &["μc₀", "a₁/a₀"]),
        ("0", &["needs two flavours"]),
        ("1y", &["osghotrg transition --lattice 8x8", "--errors"]),
        ("y?", &["choose a parameter", "Esc closes"]),
    ];
    screens.into_iter().for_each(|(keys, texts)| app.keys(keys).assert_shows(texts));
    open("(lattice: 2, nmax: 0, mass: [0.5, 0.5])").keys("0]").assert_shows(&["ρ_B,₀", "█", "μ_I = "]);
}

#[test]
fn before_any_result_the_panels_say_so() {
    let mut app = open(SMALL);
    app.dispatch();
    assert!(["computing…", "no result", "computing D=10"].iter().all(|text| app.screen(80, 24).contains(text)));
}

#[test]
fn every_lesson_has_a_live_scene_and_fits_a_projector() {
    let mut app = App::new(Start::Lessons(lessons(None).unwrap()), MEMORY, None);
    for (number, lesson) in (1..).zip(lessons(None).unwrap()) {
        app.assert_shows(&[&format!("Lesson {number} of 8"), lesson.task.rsplit(' ').next().unwrap(), "└", "ready"]);
        app.key(KeyCode::PageDown);
    }
    assert!(app.tour.is_none());
}

#[test]
fn every_preset_opens_with_work_to_do() {
    for name in presets::names() {
        let mut app =
            App::new(Start::Study(presets::named(name, Form::Quick).unwrap().into(), None), Bytes(8_000_000_000), None);
        app.approve();
        assert!(!app.dispatch().is_empty() && app.screen(80, 24).contains("computing"), "{name}");
    }
}

#[test]
fn where_nothing_is_truncated_it_says_so() {
    open("(lattice: 2)").assert_shows(&["untruncated", "half filling at μ", "no blocking step"]);
    open("(lattice: 4, nmax: 0, bond: 24)").keys("2").assert_shows(&["untruncated", "nothing is truncated"]);
}

#[test]
fn the_condensate_at_zero_mass_is_a_visible_line() {
    open("(lattice: 4, nmax: 0, bond: 8, mass: 0)").keys("3").assert_shows(&["Σ = 0 at m = 0", "0┤", "●"]);
}

#[test]
fn tick_labels_stand_under_their_data() {
    let mut app = open("(lattice: 2, nmax: 0, mu: 0.662, range: 0.6603:0.6633, scene: (view: rho, expanded: true))");
    for width in [50, 80, 131] {
        app.settle();
        let screen = app.screen(width, 24);
        let column =
            |text: &str| screen.lines().find_map(|line| Some(line[..line.find(text)?].chars().count())).unwrap();
        let labels = screen.lines().find(|line| line.contains("0.661") && line.contains("0.662")).unwrap();
        let label = labels.split(' ').find(|label| label.parse() == Ok(0.662)).unwrap();
        assert_eq!(column("┊"), labels.find(label).unwrap() + label.len() / 2, "{screen}");
    }
}

#[test]
fn low_panels_keep_their_legend() {
    let mut app = open(SMALL);
    app.keys("4").settle();
    assert!(app.screen(80, 12).contains("tanh fit"));
}

#[test]
fn a_press_and_a_release_are_one_step() {
    let mut app = open(SMALL);
    for kind in [KeyEventKind::Press, KeyEventKind::Release] {
        app.handle(&Event::Key(KeyEvent::new_with_kind(KeyCode::Char('D'), KeyModifiers::SHIFT, kind)));
    }
    assert_eq!(app.study.solver.bond(), 12);
}

#[test]
fn holding_the_key_for_d_ends_in_an_estimate_and_a_refusal() {
    let mut app = open("(lattice: 32, nmax: 2, bond: 48, scene: (follow: true))");
    let screen = app.keys(&"D".repeat(100)).screen(120, 30);
    assert!(
        ["the largest D that fits", "Space starts D=", "is not allowed: use 1 to 10000"]
            .iter()
            .all(|text| screen.contains(text)),
        "{screen}"
    );
    assert!(app.dispatch().iter().all(|assignment| assignment.task.bond() <= 32));
}

#[test]
fn previews_come_first_and_known_settings_come_from_the_cache() {
    let mut app = open("(lattice: 32, nmax: 2, bond: 40, scene: (follow: true))");
    let preview = app.dispatch().remove(0);
    app.finish(&preview);
    assert!(app.screen(80, 24).contains(&format!("D={} of 40", preview.task.bond())));
    app.assert_shows(&["D=40"]);
    assert_eq!([app.keys("B").settle(), app.keys("M").settle().min(1), app.keys("m").settle()], [0, 1, 0]);
}

#[test]
fn a_change_cancels_what_is_stale() {
    let mut app = open("(lattice: 16x16x16, nmax: 1, bond: 4, mass: 1, range: 0:2)");
    let stale = app.dispatch().remove(0);
    app.running[0].as_mut().unwrap().started -= std::time::Duration::from_secs(1);
    assert!(app.keys("M").dispatch().is_empty() && stale.control.check().is_err());
    app.finish(&stale);
    assert_eq!(app.dispatch()[0].task.model.mass, [1.25]);
}

#[test]
fn a_panic_in_a_worker_is_a_message_and_the_next_task_works() {
    let mut app = open(SMALL);
    let assignment = app.dispatch().remove(0);
    app.receive(News::Finished(assignment.lane, contained(|| panic!("on purpose"))));
    app.assert_shows(&["failed: internal fault: on purpose"]);
    app.keys("M").assert_shows(&["μc = 0.69"]);
}

#[test]
fn a_bad_value_changes_nothing_and_stays_to_be_corrected() {
    let mut app = open(SMALL);
    app.keys("\n24\n").assert_shows(&["lattice = 24x24 is not allowed", "L (now 8x8): 24"]);
    app.key(KeyCode::Esc);
    assert!(app.study == app.initial && !app.is_quitting);
}

#[test]
fn undo_and_reset_go_back() {
    let mut app = open(SMALL);
    app.keys("MMS").key(KeyCode::Backspace);
    assert_eq!((app.study.model.mass[0], app.study.model.lattice.to_string()), (0.6, "8x8".into()));
    assert_eq!(app.keys("r").study, open(SMALL).study);
}

#[test]
fn a_lock_keeps_the_axes_and_a_ghost_keeps_the_last_curve() {
    let mut app = open(SMALL);
    app.keys("4").settle();
    let before = app.picture().figure.panels[1].window().y;
    app.keys("agM").assert_shows(&["before: m = 0.5", "axes locked"]);
    assert_eq!(app.picture().figure.panels[1].window().y, before);
}

#[test]
fn a_saved_scene_comes_back_whole_and_no_file_is_overwritten_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let (mut app, name) = (open(SMALL), folder.path().join("scene").display().to_string());
    app.settle();
    app.keys("pD4-").settle();
    let screen = app.keys("agvc").settled_screen();
    app.keys(&format!("W{name}\nx{name}\n"));
    let read = |suffix: &str| std::fs::read_to_string(format!("{name}{suffix}")).unwrap();
    assert!(
        read(".svg").contains("<svg") && read(".csv").contains("osghotrg scan") && read("-fits.csv").contains("mu_c")
    );

    let mut other = open("(lattice: 2)");
    other.keys(&format!("L{name}\n")).settle();
    assert_eq!(other.study, app.scene());
    assert_eq!(other.settled_screen().lines().take(12).join("\n"), screen.lines().take(12).join("\n"));
    assert_eq!(&other.study.task().unwrap(), app.agenda.scan.as_ref().unwrap().top());

    let saved = read(".ron");
    assert!(matches!(app.keys(&format!("MW{name}\n")).mode, Mode::Confirm(_)));
    app.keys("n");
    assert_eq!(read(".ron"), saved);
    app.keys(&format!("W{name}\ny"));
    assert_ne!(read(".ron"), saved);
}

#[test]
fn the_results_of_a_sweep_are_kept_on_disk() {
    let folder = tempfile::tempdir().unwrap();
    let (mut app, store) = (open(SMALL), Store::at(folder.path()));
    app.keep = Some(store.clone());
    app.keys("eD 6,8\n").settle();
    assert!(
        store
            .study()
            .unwrap()
            .cases()
            .unwrap()
            .iter()
            .all(|case| store.read(&case.task).into_outcome().as_ref() == app.cache.outcome(&case.task))
    );
    assert_eq!(app.agenda.sweep.iter().filter_map(|task| store.read(task).into_outcome()).count(), 2);
}

#[test]
fn a_sweep_or_a_curve_that_has_no_tasks_says_why() {
    let mut study = Study::parse("(lattice: 2, sweep: (nmax: [1, 4]))", Form::Quick).unwrap();
    study.model.colors = 5;
    let mut app = App::new(Start::Study(study.into(), None), MEMORY, None);
    app.assert_shows(&["This sweep cannot be drawn: nmax = 4 is not allowed"]);
    app.keys("1").assert_shows(&["refused: nmax = 4 is not allowed"]);
    open("(lattice: 2, ratios_from: 8)").assert_shows(&["refused: ratios_from = 8x8 is not allowed"]);
}

#[test]
fn views_that_the_first_release_saved_open_whole() {
    let mut app = open(include_str!("../../tests/data/release-0.1.0/view.ron"));
    app.assert_shows(&["axes locked", "D = 10", "D = 12"]);
    let limits = app.picture().figure.panels.iter().map(|panel| panel.y.limits.unwrap()[1]).collect_vec();
    assert_eq!(limits, [3.170984075091974, 0.25309054756334254]);

    let mut app = open(include_str!("../../tests/data/release-0.1.0/swept-view.ron"));
    app.settle();
    let swept = app.picture().results.into_iter().map(|(case, _)| case.task.model.mu);
    assert_eq!(swept.collect_vec(), [[0.1; 2], [0.2; 2]]);
}

#[test]
fn stepped_values_are_the_ones_that_one_would_type() {
    let mut app = open("(lattice: 2, nmax: 0, mass: 0, mu: 0.6618, range: 0.66:0.663)");
    for twentieths in 1..=20 {
        let typed: f64 = format!("{:.2}", f64::from(twentieths) / 20.0).parse().unwrap();
        assert_eq!(app.keys("M").study.model.mass, [typed]);
    }
    assert_eq!(app.keys("UUU").study.model.mu, [0.6621]);
    assert_eq!(app.keys("BBB").study.betas, [0.06]);
}

#[test]
fn a_run_file_of_a_later_version_is_not_saved_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.ron");
    std::fs::write(&path, "(version: 9)").unwrap();
    let mut app = open("(lattice: 2)");
    app.folder = folder.path().into();
    app.keep = Some(Store::at(folder.path()));
    app.keys("em 1,2\nWrun\n").assert_shows(&["has version 9"]);
    assert_eq!(std::fs::read_to_string(path).unwrap(), "(version: 9)");
}

#[derive(Clone, Debug)]
enum Input {
    Key(KeyCode),
    Type(&'static str),
    Resize(u16, u16),
    Work,
}

fn inputs() -> impl Strategy<Value = Input> {
    let harmless = BINDINGS.iter().flat_map(|binding| binding.keys).filter(|entry| entry.1 != Action::Quit);
    let texts = vec![
        "\n0\n",
        "\n1e300\n",
        "\n−0.3\n",
        "\n2\n",
        "\nμ\n",
        "\n0:1e-300\n",
        "\n4x2x2\n",
        "\n1,2\n",
        "emass 0,1\n",
        "emu 0,2\n",
        "eL 2,4x2\n",
        "Lcontour\n",
    ];
    prop_oneof![
        12 => prop::sample::select(harmless.map(|entry| entry.0).collect_vec()).prop_map(Input::Key),
        3 => prop::sample::select(vec![KeyCode::Down, KeyCode::Esc, KeyCode::Right]).prop_map(Input::Key),
        2 => prop::sample::select(texts).prop_map(Input::Type),
        1 => (1..170_u16, 1..50_u16).prop_map(|(width, height)| Input::Resize(width, height)),
        6 => Just(Input::Work),
    ]
}

proptest! {
    #![proptest_config(seeded(40))]
    #[test]
    fn random_keys_cause_no_panic_and_no_result_under_other_parameters(inputs in prop::collection::vec(inputs(), 150)) {
        let (mut app, mut size, mut assignments) = (open("(lattice: 4, nmax: 1, bond: 6, points: 5, scene: (follow: true))"), (80, 24), Vec::new());
        // Any key may turn out to be part of a file name.
        let folder = tempfile::tempdir().unwrap();
        app.folder = folder.path().into();
        for input in inputs {
            match input {
                Input::Key(code) => app.key(code),
                Input::Type(text) => _ = app.keys(text),
                Input::Resize(width, height) => size = (width, height),
                // Results arrive late, when the parameters may have moved on.
                Input::Work => std::mem::take(&mut assignments).iter().for_each(|assignment: &Assignment| {
                    if assignment.task.cost().work > 0.3 {
                        assignment.control.cancel();
                    }
                    app.finish(assignment);
                }),
            }
            assignments.extend(app.dispatch());
            app.screen(size.0, size.1);

            let (wanted, solver) = (app.study.resolved_model().unwrap(), app.study.solver);
            for task in app.main_curve().map(|main| main.0).iter().chain(app.chosen().map(|chosen| chosen.task)) {
                prop_assert!(task.bond() <= solver.bond());
                prop_assert_eq!((&task.model.with_mu(wanted.mu.clone()), task.solver.with_bond(solver.bond())), (&wanted, solver));
            }
            if let Some(Chosen { outcome, sample, .. }) = app.chosen() {
                prop_assert_eq!((sample.series(Quantity::F).unwrap().len(), sample.mu.len()), (wanted.nmax + 1, wanted.flavours()));
                prop_assert!(outcome.bond <= solver.bond() && (app.study.scene.follow || sample.mu == wanted.mu));
            }
        }
    }
}
