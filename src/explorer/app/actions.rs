//! What each action does, whether a key, the mouse or the finder asked for it.

use itertools::Itertools;
use strum::VariantArray;

use super::App;
use crate::error::{Error, Result, require};
use crate::explorer::course::{Course, Exhibit};
use crate::explorer::files::{Drafts, scene};
use crate::explorer::input::{Action, Choice, Cursor, Mode, Purpose, Scroll, Topic, key_of, offers};
use crate::explorer::parameters::{Edit, Gesture, Nudge, Own, Parameter, Snapshot};
use crate::store::write_atomically;
use crate::study::{Field, Form, Overlay, Study, View, presets};

impl App {
    pub(super) fn act(&mut self, action: Action) -> Result<()> {
        use Action::{BlockingStep, Focus, GoToView, NextView, Order};
        let is_about_panel = matches!(action, Focus | NextView(_) | GoToView(_) | Order(_) | BlockingStep(_));
        self.ui.topic = if is_about_panel { Topic::Panel } else { Topic::Parameter };
        let done =
            self.act_on_the_plane(action).and_then(|is_done| if is_done { Ok(()) } else { self.carry_out(action) });
        self.replan();
        done
    }

    fn carry_out(&mut self, action: Action) -> Result<()> {
        let (selection, selected) = (self.selection(), self.parameter());
        let (viewpoint, views) = (selection.viewpoint_or_guess(), View::VARIANTS);
        match action {
            Action::Quit => self.is_quitting = true,
            Action::Suspend => self.wants_to_suspend = true,
            Action::Help => (self.ui.mode, self.ui.scroll) = (Mode::Help, Scroll::default()),
            Action::Command => self.ui.mode = Mode::Command,
            Action::Find => self.ui.mode = Mode::Finder { text: String::new(), selected: 0 },
            Action::Ask(purpose) => self.ui.mode = Mode::Prompt(purpose, String::new()),
            Action::AskForSelected => return self.carry_out(Action::Ask(Purpose::Value(selected))),
            Action::Close => (self.ui.cursor, self.ui.is_table_expanded, self.scene().expanded) = (None, false, false),
            Action::NextView(nudge) => self.set_view(views[nudge.around(self.view() as usize, views.len())]),
            Action::GoToView(view) => self.set_view(view),
            Action::Select(nudge) if self.exhibit() == Some(Exhibit::Wilson) => {
                self.course.wilson_loop.lengthen(nudge.opposite())
            }
            Action::AdjustSelected(nudge) if self.exhibit() == Some(Exhibit::Wilson) => {
                self.course.wilson_loop.widen(nudge)
            }
            Action::Select(nudge) => {
                let all = Parameter::all(self.study());
                let rows = if self.controls().is_empty() { &all } else { self.controls() };
                let position = rows.iter().position(|&row| row == selected).unwrap_or(0);
                self.ui.selected = rows[nudge.around(position, rows.len())];
            }
            Action::SelectParameter(parameter) => self.ui.selected = parameter,
            Action::AdjustSelected(nudge) => return self.carry_out(Action::Adjust(selected, nudge)),
            Action::Adjust(parameter, nudge) => {
                // In a lesson the arrows stay with the control that has no keys of its own.
                let needs_arrows = key_of(Action::Adjust(selected, nudge)).is_none();
                if !(needs_arrows && self.controls().contains(&selected) && self.controls().contains(&parameter)) {
                    self.ui.selected = parameter;
                }
                return self.edit(parameter.nudged(self.study(), nudge, viewpoint)?, Gesture::Nudged);
            }
            Action::Zoom(nudge) => return self.editor.zoom(viewpoint.zoomed(0.5_f64.powf(nudge.sign()), 0.0)),
            Action::Pan(nudge) => return self.editor.zoom(viewpoint.zoomed(1.0, 0.25 * nudge.sign())),
            Action::WholeRange => return self.editor.show_whole_range(),
            Action::Diagram => {
                self.editor.start_diagram()?;
                self.show_new_sweep();
            }
            Action::Example => {
                self.ui.message = Some(self.editor.show_an_example(viewpoint.chosen)?.into());
            }
            Action::Jump => return self.editor.follow_transition(),
            Action::Cursor(nudge) => self.ui.cursor = Some(self.ui.moved_cursor(self.picture(), self.focus(), nudge)),
            Action::Focus => {
                let panel = Nudge::Up.around(self.focus(), self.picture().figure.panels.len());
                self.scene().panel = panel;
                self.ui.cursor = self.ui.cursor.map(|cursor| Cursor { panel, ..cursor });
            }
            Action::Expand => {
                self.scene().expanded ^= true;
                self.ui.is_table_expanded = false;
            }
            Action::ExpandTable => self.ui.is_table_expanded ^= true,
            Action::ScrollRows(nudge) => self.ui.scroll_rows(nudge),
            Action::ScrollColumns(nudge) => self.ui.scroll_columns(nudge),
            Action::Order(nudge) => self.scene().order = nudge.around(selection.order(), self.study().model.nmax + 1),
            Action::BlockingStep(nudge) => {
                self.scene().step = Some(nudge.around(selection.step(), selection.spectra().len()))
            }
            Action::Ghost => self.scene().ghost ^= true,
            Action::Graphics => {
                let name = self.display.next_graphics(&mut self.editor.study.scene.markers);
                self.ui.message = Some(format!("plots are drawn as {name}"));
            }
            Action::Mouse => {
                self.display.has_mouse ^= true;
                let state = if self.display.has_mouse { "is on; hold Shift to select text" } else { "selects text" };
                self.ui.message = Some(format!("the mouse {state}"));
            }
            Action::Overlays => return self.next_overlay(),
            Action::Lock if self.study().scene.locks.is_empty() => {
                let (locks, range) = (self.picture().locks(), selection.viewpoint().map(|viewpoint| viewpoint.range));
                return self.editor.lock(locks, range);
            }
            Action::Lock => self.editor.change_scene(|scene| scene.locks.clear()),
            Action::Pin => return self.pin(),
            Action::Unpin => self.editor.change_scene(|scene| scene.pins.clear()),
            Action::Undo => return self.editor.undo(),
            Action::Reset => {
                self.course.has_wandered = false;
                self.editor.reset();
                self.rewind_the_exhibit();
            }
            Action::StartOrStop if self.work.has_waiting_work() => {
                self.work.approve();
                self.remember_scene();
            }
            Action::StartOrStop if self.view() == View::Lattice => self.living.is_paused ^= true,
            Action::StartOrStop => {
                require!(self.work.runs_approved_work(), "no expensive work is waiting or running");
                self.work.withdraw();
                self.remember_scene();
            }
            Action::Resume => {
                let snapshot = self.files.resume()?;
                self.course = Course::default();
                self.open(snapshot);
                self.work.approve();
            }
            Action::Lesson(nudge) => return self.open_lesson(self.course.neighbour(nudge)),
            Action::Lessons => {
                self.course.load()?;
                self.ui.mode = Mode::Contents { selected: self.course.position % self.course.lessons.len(), typed: 0 };
            }
            Action::Answer => return self.course.toggle_answer(),
        }
        Ok(())
    }

    fn next_overlay(&mut self) -> Result<()> {
        let all = Overlay::VARIANTS;
        let next = match self.editor.study.overlays[..] {
            [] => &all[..1],
            [only] => all.get(only as usize + 1..only as usize + 2).unwrap_or(all),
            _ => &[],
        };
        self.edit(Edit::Set(Field::Overlays.with(next.to_vec())), Gesture::Nudged)?;
        self.ui.message = Some(match next {
            [] => "no overlay".into(),
            [Overlay::Exact] => "overlay: exact (a polynomial is known for 2x2 and 4x2)".into(),
            [Overlay::Infinite] => "overlay: infinite (the same theory in infinite space)".into(),
            [Overlay::MonteCarlo] => "overlay: monte_carlo (known at m = 0.5 for 2x2, 4x4, 8x8 and 2x2x2)".into(),
            _ => format!("overlay: {}", next.iter().join(", ")),
        });
        Ok(())
    }

    pub(super) fn edit(&mut self, edit: Edit, gesture: Gesture) -> Result<()> {
        self.ui.message = self.editor.edit(edit, gesture, self.work.memory)?;
        Ok(())
    }

    fn pin(&mut self) -> Result<()> {
        let shown = self.work.results.transition().map(|(task, _)| Study::of_task(task));
        let pin = shown.ok_or_else(|| Error::Invalid("there is no result to pin yet".into()))?;
        self.editor.pin(&pin)?;
        self.ui.message = Some(format!("pinned {}; view 8 compares", pin.summary()));
        Ok(())
    }

    fn show_new_sweep(&mut self) {
        // The curve that it replaces becomes the ghost.
        self.replan();
        self.set_view(View::Sweep);
        self.remember_scene();
    }

    pub(super) fn open_lesson(&mut self, position: usize) -> Result<()> {
        self.ui.close_mode();
        self.course.go_to(position)?;
        self.show_lesson();
        Ok(())
    }

    fn open_loaded(&mut self, snapshot: Snapshot, name: &str) {
        self.course = Course::default();
        self.open(snapshot);
        self.ui.message = Some(format!("opened {name}"));
    }

    pub(super) fn move_in_list(&mut self, nudge: Nudge) {
        let count = match &self.ui.mode {
            Mode::Finder { text, .. } => offers(self.study(), text).len(),
            _ => self.course.lessons.len(),
        };
        self.ui.move_in_list(nudge, count);
    }

    pub(super) fn take_offer(&mut self, position: usize) -> Result<()> {
        let Mode::Finder { text, .. } = &self.ui.mode else { return Ok(()) };
        let nothing = || Error::Invalid(format!("no command, parameter or preset matches {text:?}"));
        let offer = offers(self.study(), text).into_iter().nth(position).ok_or_else(nothing)?;
        self.ui.close_mode();
        match offer.choice {
            Choice::Act(action) => self.act(action)?,
            Choice::Answer(purpose, value) => self.submit(purpose, &value)?,
            Choice::Load(name) => {
                let study = presets::named(name, Form::Quick)?;
                self.open_loaded(Snapshot { own: Own::of_source(&study, true), study }, name);
            }
        }
        Ok(())
    }

    /// After a mistake the prompt stays open, with the text still in it.
    pub(super) fn submit(&mut self, purpose: Purpose, typed: &str) -> Result<()> {
        let proposal = self.files.proposal(purpose, self.study()).filter(|_| typed.trim().is_empty());
        let done = self.answer(purpose, proposal.as_deref().unwrap_or(typed.trim()));
        self.replan();
        done.inspect_err(|_| self.ui.mode = Mode::Prompt(purpose, typed.into()))
    }

    fn answer(&mut self, purpose: Purpose, text: &str) -> Result<()> {
        match purpose {
            Purpose::Value(_) if text.is_empty() => {}
            Purpose::Value(parameter) => self.edit(parameter.typed(self.study(), text)?, Gesture::Typed)?,
            Purpose::Sweep => {
                let chosen = self.selection().viewpoint_or_guess().chosen;
                self.editor.set_sweep(text, chosen)?;
                if !text.is_empty() {
                    self.show_new_sweep();
                }
            }
            Purpose::Save => self.write_or_ask(self.files.run_file(text, &scene(self.selection()))?)?,
            Purpose::Load => self.open_loaded(self.files.load(text)?, text),
            Purpose::Data => self.files.load_data(text)?,
            Purpose::Export => self.write_or_ask(self.files.export(text, self.picture(), self.selection())?)?,
        }
        Ok(())
    }

    fn write_or_ask(&mut self, files: Drafts) -> Result<()> {
        if files.iter().any(|(path, _)| path.symlink_metadata().is_ok()) {
            self.ui.mode = Mode::Confirm(files);
            return Ok(());
        }
        self.write(files)
    }

    pub(super) fn write(&mut self, files: Drafts) -> Result<()> {
        files.iter().try_for_each(|(path, text)| write_atomically(path, text))?;
        self.ui.message = Some(format!("wrote {}", files.iter().map(|(path, _)| path.display()).join(", ")));
        Ok(())
    }
}
