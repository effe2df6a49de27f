//! What each action does, whether a key, the mouse or the finder asked for it.

use itertools::Itertools;
use strum::VariantArray;

use super::{App, Cursor, Mode, Purpose, Scroll, Topic};
use crate::error::{Result, require};
use crate::explorer::input::keys::{Action, key_of};
use crate::explorer::parameters::editor::Gesture;
use crate::explorer::parameters::parameter::{Edit, Parameter};
use crate::explorer::parameters::stepping::Nudge;
use crate::explorer::picture::stops;
use crate::study::{Field, Markers, Overlay, Scene, View};

impl App {
    /// The row of the side bar. The second mass and μ_I go with the second flavour.
    pub fn parameter(&self) -> Parameter {
        if Parameter::all(&self.study).contains(&self.selected) { self.selected } else { Parameter::Flavours }
    }

    /// The position of the panel in focus.
    pub fn focus(&self) -> usize {
        self.study.scene.panel % self.picture().figure.panels.len().max(1)
    }

    pub fn act(&mut self, action: Action) -> Result<()> {
        use Action::{BlockingStep, Focus, GoToView, NextView, Order};
        let is_about_panel = matches!(action, Focus | NextView(_) | GoToView(_) | Order(_) | BlockingStep(_));
        self.topic = if is_about_panel { Topic::Panel } else { Topic::Parameter };
        let done = self.carry_out(action);
        self.redraw();
        done
    }

    fn carry_out(&mut self, action: Action) -> Result<()> {
        let viewpoint = self.viewpoint_or_guess();
        match action {
            Action::Quit => self.is_quitting = true,
            Action::Suspend => self.wants_to_suspend = true,
            Action::Help => (self.mode, self.scroll) = (Mode::Help, Scroll::default()),
            Action::Command => self.mode = Mode::Command,
            Action::Find => self.mode = Mode::Finder { text: String::new(), selected: 0 },
            Action::Ask(purpose) => self.mode = Mode::Prompt(purpose, String::new()),
            Action::AskForSelected => return self.carry_out(Action::Ask(Purpose::Value(self.parameter()))),
            Action::Close => (self.cursor, self.study.scene.expanded, self.is_table_expanded) = (None, false, false),
            Action::NextView(nudge) => {
                self.set_view(View::VARIANTS[nudge.around(self.view() as usize, View::VARIANTS.len())])
            }
            Action::GoToView(view) => self.set_view(view),
            Action::Select(nudge) => {
                let parameters =
                    if self.controls().is_empty() { Parameter::all(&self.study) } else { self.controls().to_vec() };
                let position = parameters.iter().position(|&parameter| parameter == self.parameter()).unwrap_or(0);
                self.selected = parameters[nudge.around(position, parameters.len())];
            }
            Action::SelectParameter(parameter) => self.selected = parameter,
            Action::AdjustSelected(nudge) => return self.carry_out(Action::Adjust(self.parameter(), nudge)),
            Action::Adjust(parameter, nudge) => {
                // In a lesson the arrows stay with the control that has no keys of its own.
                let needs_arrows = key_of(Action::Adjust(self.parameter(), nudge)).is_none();
                if !(needs_arrows
                    && self.controls().contains(&self.parameter())
                    && self.controls().contains(&parameter))
                {
                    self.selected = parameter;
                }
                return self.edit(parameter.nudged(&self.study, nudge, viewpoint)?, Gesture::Nudged);
            }
            Action::Zoom(nudge) => return self.zoom(viewpoint.zoomed(0.5_f64.powf(nudge.sign()), 0.0)),
            Action::Pan(nudge) => return self.zoom(viewpoint.zoomed(1.0, 0.25 * nudge.sign())),
            Action::WholeRange => return self.show_whole_range(),
            Action::Diagram => return self.queue_diagram(),
            Action::Jump => return self.follow_transition(),
            Action::Cursor(nudge) => self.move_cursor(nudge),
            Action::Focus => {
                self.study.scene.panel = Nudge::Up.around(self.focus(), self.picture().figure.panels.len());
                self.cursor = self.cursor.map(|cursor| Cursor { panel: self.study.scene.panel, ..cursor });
            }
            Action::Expand => {
                self.study.scene.expanded ^= true;
                self.is_table_expanded = false;
            }
            Action::ExpandTable => self.is_table_expanded ^= true,
            Action::ScrollRows(nudge) => self.scroll_rows(nudge),
            Action::ScrollColumns(nudge) => {
                self.scroll.columns = scrolled(self.scroll.columns, nudge, self.layout.most_scroll.columns)
            }
            Action::Order(nudge) => self.study.scene.order = nudge.around(self.order(), self.study.model.nmax + 1),
            Action::BlockingStep(nudge) => {
                self.study.scene.step = Some(nudge.around(self.step(), self.spectra().len()))
            }
            Action::Ghost => self.study.scene.ghost ^= true,
            Action::Graphics => self.next_graphics(),
            Action::Mouse => {
                self.display.has_mouse ^= true;
                let state = if self.display.has_mouse { "is on; hold Shift to select text" } else { "selects text" };
                self.message = Some(format!("the mouse {state}"));
            }
            Action::Overlays => return self.next_overlay(),
            Action::Lock => return self.toggle_lock(),
            Action::Pin => return self.pin(),
            Action::Unpin => self.replace_scene(Scene { pins: Vec::new(), ..self.study.scene.clone() }),
            Action::Undo => return self.undo(),
            Action::Reset => {
                self.course.iter_mut().for_each(|course| course.has_wandered = false);
                self.adopt(self.initial.clone());
            }
            Action::StartOrStop if self.view() == View::Lattice && !self.has_waiting_work() => {
                self.living.is_paused ^= true
            }
            Action::StartOrStop => {
                if self.has_waiting_work() {
                    self.approve();
                } else {
                    require!(self.runs_approved_work(), "no expensive work is waiting or running");
                    self.withdraw();
                }
                self.remember_scene();
            }
            Action::Resume => return self.resume(),
            Action::Lesson(nudge) => return self.turn_lesson(nudge),
            Action::Lessons => return self.list_lessons(),
            Action::Answer => return self.toggle_answer(),
        }
        Ok(())
    }

    pub fn scroll_rows(&mut self, nudge: Nudge) {
        self.scroll.rows = scrolled(self.scroll.rows, nudge, self.layout.most_scroll.rows);
    }

    fn move_cursor(&mut self, nudge: Nudge) {
        let panel = self.cursor.map_or(self.focus(), |cursor| cursor.panel);
        let count = self.picture().figure.panels.get(panel).map_or(0, |panel| stops(panel).len());
        self.cursor =
            Some(Cursor { panel, stop: self.cursor.map_or(count / 2, |cursor| nudge.around(cursor.stop, count)) });
    }

    /// Pictures if the terminal has them, then braille, blocks and ASCII.
    fn next_graphics(&mut self) {
        let (markers, wants_pictures) = match self.markers() {
            Markers::Braille if self.medium().is_some() => (Markers::Braille, false),
            Markers::Braille => (Markers::Blocks, false),
            Markers::Blocks => (Markers::Ascii, false),
            Markers::Ascii => (Markers::Braille, true),
        };
        self.study.scene.markers = markers;
        self.display.markers = None;
        self.display.wants_pictures = wants_pictures;
        let name = if self.medium().is_some() { "pictures".into() } else { markers.to_string() };
        self.message = Some(format!("plots are drawn as {name}"));
    }

    fn next_overlay(&mut self) -> Result<()> {
        let all = Overlay::VARIANTS;
        let next = match self.study.overlays[..] {
            [] => &all[..1],
            [only] => all.get(only as usize + 1..only as usize + 2).unwrap_or(all),
            _ => &[],
        };
        self.edit(Edit::Set(Field::Overlays.with(next.to_vec())), Gesture::Nudged)?;
        self.message = Some(match next {
            [] => "no overlay".into(),
            [Overlay::Exact] => "overlay: exact (a polynomial is known for 2x2 and 4x2)".into(),
            [Overlay::Infinite] => "overlay: infinite (the infinite lattice, in two dimensions)".into(),
            [Overlay::MonteCarlo] => "overlay: monte_carlo (known at m = 0.5 for 2x2, 4x4, 8x8 and 2x2x2)".into(),
            _ => format!("overlay: {}", next.iter().join(", ")),
        });
        Ok(())
    }
}

/// A long table moves by several rows at once.
fn scrolled(position: usize, nudge: Nudge, most: usize) -> usize {
    let stride = (most / 50).clamp(1, 5);
    position.min(most).saturating_add_signed(nudge.sign() as isize * stride as isize).min(most)
}
