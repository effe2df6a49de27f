//! What each view shows.

use ratatui::style::Color;

use super::*;
use crate::explorer::display::Answer;

const TWO_FLAVOURS: &str = "(lattice: 2, nmax: 0, mass: [0.5, 0.5])";

/// The keys that lead through all views and pop-ups, and what each shows.
const WALK: [(&str, &[&str]); 16] = [
    ("", &["osghotrg", "SU(3), one flavour, 8×8, m = 0.5", "good to"]),
    ("1", &["Chiral condensate Σ₀", "Quark density ρ₀", "ρ over all μ"]),
    ("ff", &["Singular values", "μc(β)", "μc = 0.66", "D = 10"]),
    ("2", &["n=0 (10)", "kept₀", "dropped", "No n = 1"]),
    ("3", &["Σ₀", "Σ₁", "tanh fit"]),
    ("4", &["ρ₀", "ρ₁", "at μ = 0.66"]),
    ("5", &["Free energy f₀", "f₁"]),
    ("6", &["At β = 0.2", "canonical", "tanh model"]),
    ("7T", &["from ρ", "from Σ", "fit error", "b₁"]),
    ("8", &["Nothing is pinned"]),
    ("pD", &["D = 10", "D = 12", "drift"]),
    ("9", &["No sweep yet"]),
    ("emass 0.5,1\n", &["μc₀", "half-way μ", "0.5  ρ"]),
    ("0", &["needs two flavours"]),
    ("1y", &["osghotrg transition --lattice 8x8", "--errors"]),
    ("y?", &["Getting around", "Parameters", "choose a parameter", "Esc closes"]),
];

#[test]
fn every_screen_shows_its_content_at_any_size() {
    let mut rig = open(SMALL);
    WALK.into_iter().for_each(|(keys, texts)| rig.keys(keys).assert_shows(texts));
    rig.keys("?:pre").assert_shows(&["preset", "ghost of the previous curve"]);
    open(TWO_FLAVOURS).keys("0]").assert_shows(&["Map of ρʙ₀", "▀", "μɪ = "]);
}

/// The cost depends on the machine.
#[test]
fn each_view_looks_as_it_should() {
    let mut rig = open(SMALL);
    let keys = ["1", "2", "3", "4", "5", "6", "7", "pD8", "emass 0.5,1\n"];
    let mut screens = keys.map(|keys| rig.keys(keys).settled_screen()).to_vec();
    screens.push(open(TWO_FLAVOURS).keys("0").settled_screen());
    let without_cost = |line: &str| match line.strip_prefix("│  cost") {
        Some(rest) => format!("│  cost{:16}{}", "", rest.chars().skip(16).join("")),
        None => line.into(),
    };
    insta::assert_snapshot!(screens.join("\n\n").lines().map(without_cost).join("\n"));
}

#[test]
fn in_ascii_every_screen_is_ascii_and_spells_its_symbols() {
    let assert_plain = |rig: &mut Rig| {
        rig.settle();
        for screen in [rig.screen(80, 24), rig.screen(160, 45)] {
            let questions = screen.lines().filter(|line| line.contains('?') && !line.contains("help"));
            assert!(screen.is_ascii() && questions.count() == 0, "{screen}");
        }
    };
    let mut rig = open(SMALL);
    rig.display = Display::with(Graphics::Auto, "LANG=C");
    rig.assert_shows(&["Condensate Sigma_0", "mu_c = 0.66"]);
    WALK.into_iter().for_each(|(keys, _)| assert_plain(rig.keys(keys)));
    assert_plain(rig.keys("?:"));
    rig.key(KeyCode::Esc);
    (0..18).for_each(|_| assert_plain(rig.keys("j")));
    rig.keys("V").live(1);
    assert_plain(&mut rig);
    assert_plain(open(TWO_FLAVOURS).keys("cc0]"));
}

#[test]
fn without_colours_curves_get_letters() {
    let mut rig = open(SMALL);
    rig.display = Display::with(Graphics::Auto, "NO_COLOR=1");
    rig.settle();
    rig.keys("pM8").assert_shows(&["A• m = 0.55", "B• m = 0.5"]);
    let buffer = rig.draw(80, 24);
    assert!(buffer.content.iter().all(|cell| [cell.fg, cell.bg] == [Color::Reset; 2]));
    assert!(text_of(&buffer).matches('B').count() > 1);
}

#[test]
fn a_small_terminal_gets_fewer_panels() {
    let mut rig = open(SMALL);
    rig.settle();
    let panels = |rig: &mut Rig, width, height| rig.screen(width, height).matches('└').count();
    assert_eq!([panels(&mut rig, 50, 20), panels(&mut rig, 80, 24), panels(&mut rig, 160, 45)], [1, 2, 4]);
}

#[test]
fn the_switches_for_experts_are_folded_away() {
    let mut rig = open(SMALL);
    assert!(!rig.settled_screen().contains("quotient"));
    rig.keys(&"j".repeat(14)).assert_shows(&["▾ Method", "quotient"]);
    rig.keys("lm").assert_shows(&["▸ Method: changed"]);
}

#[test]
fn pictures_take_the_place_of_plots_except_under_a_pop_up() {
    let mut rig = open(SMALL);
    rig.display = Display::with(Graphics::Sixel, "");
    rig.display.learn(Answer::Paper([0; 3]));
    let pictures = |rig: &mut Rig| [rig.settled_screen().matches('└').count(), rig.ui.layout.pictures.len()];
    assert_eq!(pictures(&mut rig), [0, 2]);
    assert_eq!(pictures(rig.keys("?"))[1], 0);
    assert_eq!(pictures(rig.keys("?c")), [2, 0]);
    assert_eq!(pictures(rig.keys("ccc")), [0, 2]);
}

#[test]
fn where_nothing_is_truncated_it_says_so() {
    let mut strip = open("(lattice: 2)");
    strip.assert_shows(&["untruncated", "half filling at μ"]);
    strip.keys("2").assert_shows(&["no blocking step"]);
    open("(lattice: 4, nmax: 0, bond: 24)").keys("2").assert_shows(&["untruncated", "nothing is truncated"]);
}

#[test]
fn the_condensate_at_zero_mass_is_a_visible_line() {
    let screen = open("(lattice: 4, nmax: 0, bond: 8, mass: 0)").keys("3").settled_screen();
    let level = screen.lines().find(|line| line.contains(" 0┤")).unwrap();
    let dots = level.chars().filter(|symbol| ('⠁'..='⣿').contains(symbol));
    assert!(screen.contains("Σ = 0 at m = 0") && dots.count() > 30);
}

#[test]
fn tick_labels_stand_under_their_data() {
    let mut rig = open("(lattice: 2, nmax: 0, mu: 0.662, range: 0.6603:0.6633, scene: (view: rho, expanded: true))");
    rig.settle();
    for width in [50, 80, 131] {
        let screen = rig.screen(width, 24);
        let column = |line: &str, byte: usize| line[..byte].chars().count();
        let mark = screen.lines().find_map(|line| Some(column(line, line.find('┊')?))).unwrap();
        let labels = screen.lines().find(|line| line.contains("0.661") && line.contains("0.662")).unwrap();
        let label = labels.split(' ').find(|label| label.parse() == Ok(0.662)).unwrap();
        assert_eq!(mark, column(labels, labels.find(label).unwrap()) + label.len() / 2, "{screen}");
    }
}

#[test]
fn the_error_of_a_sharp_step_lies_sideways() {
    let mut rig = open("(lattice: 256, nmax: 0, bond: 8, scene: (view: rho, follow: true))");
    rig.assert_shows(&["step at μ ± "]);
    let data = &rig.picture().figure.panels[0].curves[0];
    assert!(data.points.iter().any(|point| point.error > Some(1.0)));
    assert!(data.with_upright_errors().all(|point| point.error < Some(0.3)));
}

#[test]
fn views_that_the_first_release_saved_open_whole() {
    let mut rig = open(include_str!("../../../tests/data/release-0.1.0/view.ron"));
    rig.assert_shows(&["axes locked", "D = 10", "D = 12"]);
    let limits = rig.picture().figure.panels.iter().map(|panel| panel.y.limits.unwrap()[1]).collect_vec();
    assert_eq!(limits, [3.170984075091974, 0.25309054756334254]);

    let mut rig = open(include_str!("../../../tests/data/release-0.1.0/swept-view.ron"));
    rig.settle();
    let swept = rig.selection().sweep.unwrap().solved().map(|solved| solved.case.task.model.mu.clone());
    assert_eq!(swept.collect_vec(), [[0.1; 2], [0.2; 2]]);
}

#[test]
fn one_key_fills_each_empty_view_and_one_undoes_that() {
    for (view, filled) in [("8", "4×4"), ("9", "μc₀"), ("0", "Map of ρʙ₀")] {
        let mut rig = open(SMALL);
        rig.keys(view).assert_shows(&["E example"]);
        let before = rig.study().clone();
        rig.keys("E").assert_shows(&[filled]);
        assert!(!rig.screen(80, 24).contains("E example"));
        assert_eq!(*rig.key(KeyCode::Backspace).study(), before);
    }
    open("(lattice: inf, nmax: 0, bond: 8)").keys("8E").assert_shows(&["m = 0.6"]);
    open(SMALL).keys("E").assert_shows(&["while it is empty"]);
}

/// Those of the braille in a frame, with the number of cells that have each.
fn colours_of_dots(buffer: &Buffer) -> HashMap<Color, usize> {
    buffer.content.iter().filter(|cell| ("⠁"..="⣿").contains(&cell.symbol())).map(|cell| cell.fg).counts()
}

#[test]
fn curves_that_lie_on_each_other_are_all_seen() {
    // Data and their fit; two fits; the series and the other sums; two orders of a spectrum.
    for (keys, least) in [("4z", 2), ("7z", 2), ("6z", 3), ("2z", 2)] {
        let mut rig = open("(lattice: 8, nmax: 2, bond: 16, beta: 0.2, scene: (follow: true))");
        rig.keys(keys).settle();
        let colours = colours_of_dots(&rig.draw(160, 45));
        let seen = colours.iter().filter(|&(&colour, &cells)| colour != Color::Indexed(244) && cells > 12);
        assert!(seen.count() >= least, "{keys}: {colours:?}");
    }
}

#[test]
fn infinite_space_has_no_word_of_a_fit() {
    let mut rig = open("(lattice: inf, nmax: 1, bond: 8, beta: 0.2, scene: (follow: true))");
    for keys in ["1", "f", "3", "4", "5", "6", "7", "B", "8"] {
        rig.keys(keys).settle();
        let screen = rig.screen(160, 45);
        assert!(!screen.contains("tanh") && !screen.contains(" fit"), "{screen}");
    }
}
