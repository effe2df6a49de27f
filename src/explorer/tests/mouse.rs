//! The mouse, aimed at what the screen shows.

use crossterm::event::MouseButton::Left;
use crossterm::event::MouseEventKind::{self, Down, Drag, Moved, ScrollUp, Up};
use crossterm::event::{KeyModifiers, MouseEvent};
use ratatui::layout::Position;

use super::*;
use crate::study::View;

const RHO: &str = "(lattice: 2, nmax: 0, range: 0:1, points: 11, scene: (view: rho, follow: true))";

impl Rig {
    /// The middle of the last place where `text` stands.
    fn find(&mut self, text: &str) -> Position {
        let screen = self.settled_screen();
        let places =
            screen.lines().zip(0..).filter_map(|(line, y)| Some((line[..line.rfind(text)?].chars().count(), y)));
        let (start, y) = places.last().unwrap_or_else(|| panic!("no {text} in\n{screen}"));
        Position::new((start + text.chars().count() / 2) as u16, y)
    }

    /// In the plot, above a label of its x axis.
    fn above(&mut self, label: &str) -> Position {
        let Position { x, y } = self.find(label);
        Position::new(x, y - 3)
    }

    pub fn mouse(&mut self, kind: MouseEventKind, Position { x, y }: Position) -> &mut Self {
        self.handle(&Event::Mouse(MouseEvent { kind, column: x, row: y, modifiers: KeyModifiers::NONE }));
        self
    }

    fn click_on(&mut self, text: &str) -> &mut Self {
        let place = self.find(text);
        self.mouse(Down(Left), place).mouse(Up(Left), place)
    }
}

#[test]
fn a_click_opens_a_tab_chooses_a_field_and_presses_a_key() {
    let mut rig = open(SMALL);
    assert_eq!(rig.click_on("Spectra").view(), View::Spectra);
    assert_eq!(rig.click_on("mass m").keys("l").editor.study.model.mass, [0.55]);
    assert_eq!(rig.click_on("mass m").keys("1\n").editor.study.model.mass, [1.0]);
    rig.click_on("help").assert_shows(&["choose a parameter"]);
}

#[test]
fn the_wheel_turns_the_value_under_it_unless_the_mouse_is_off() {
    let mut rig = open(SMALL);
    let bond = rig.find("bond D");
    assert_eq!(rig.mouse(ScrollUp, bond).editor.study.solver.bond(), 12);
    assert_eq!(rig.keys("C").mouse(ScrollUp, bond).editor.study.solver.bond(), 12);
}

#[test]
fn a_drag_zooms_to_what_the_axis_says() {
    let mut rig = open(RHO);
    let [from, to] = [rig.above(" 0.8 "), rig.above(" 0.4 ")];
    rig.mouse(Down(Left), from).mouse(Drag(Left), to).mouse(Up(Left), to);
    crate::testing::assert_close(&rig.study().range.unwrap(), &[0.4, 0.8], 0.011);
}

#[test]
fn pointing_at_a_curve_reads_it() {
    let mut rig = open("(lattice: 2, nmax: 0, mass: 0, mu: 1, range: 2:3, points: 11, scene: (view: rho))");
    let place = rig.above(" 2.6 ");
    // ρ from Z = 998/9 + 16 cosh 6μ + 2 cosh 12μ.
    let [first, second] = [6.0 * 2.6_f64, 12.0 * 2.6];
    let truth =
        (96.0 * first.sinh() + 24.0 * second.sinh()) / (998.0 / 9.0 + 16.0 * first.cosh() + 2.0 * second.cosh()) / 4.0;
    rig.mouse(Moved, place).assert_shows_now(&[&format!("μ = 2.6: ρ₀ = {truth:.6}")]);
    assert!(rig.mouse(Moved, Position::ORIGIN).ui.cursor.is_none());
}
