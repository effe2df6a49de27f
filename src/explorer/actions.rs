//! What keys do.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use itertools::Itertools;
use strum::VariantArray;

use super::agenda::{has_figure, saturation};
use super::app::{App, Mode, Purpose};
use super::controls::{Edit, Knob};
use super::keys::{Action, action_of};
use super::stepping::Nudge;
use crate::analysis::Line;
use crate::error::{Error, Result, require};
use crate::report::figure::Panel;
use crate::study::{Field, JobKind, Lock, Markers, Overlay, Plot, Scene, Study, Value, View};

const MOST_UNDO: usize = 500;
const LONGEST_INPUT: usize = 1000;

impl App {
    pub fn handle(&mut self, event: &Event) {
        let outcome = match (event, &mut self.mode) {
            (Event::Key(key), _) if key.kind != KeyEventKind::Release => {
                self.message = None;
                self.press(*key)
            }
            (Event::Paste(pasted), Mode::Prompt(_, text)) => {
                text.extend(
                    pasted.chars().filter(|symbol| !symbol.is_control()).take(LONGEST_INPUT.saturating_sub(text.len())),
                );
                Ok(())
            }
            _ => Ok(()),
        };
        if let Err(error) = outcome {
            self.message = Some(error.to_string());
        }
    }

    fn press(&mut self, key: KeyEvent) -> Result<()> {
        if key.modifiers.contains(KeyModifiers::CONTROL) {
            match (key.code, &mut self.mode) {
                (KeyCode::Char('c'), _) => self.is_quitting = true,
                (KeyCode::Char('u'), Mode::Prompt(_, text)) => text.clear(),
                _ => {}
            }
            return Ok(());
        }
        match (&mut self.mode, key.code, action_of(key.code)) {
            (Mode::Browse, code, Some(action)) => return self.act(action, code),
            (Mode::Prompt(_, text), KeyCode::Char(symbol), _) if text.len() < LONGEST_INPUT => text.push(symbol),
            (Mode::Prompt(_, text), KeyCode::Backspace, _) => drop(text.pop()),
            (Mode::Prompt(purpose, text), KeyCode::Enter, _) => {
                // After a mistake the prompt stays open, with the text still in it.
                let (purpose, text) = (*purpose, text.clone());
                self.mode = Mode::Browse;
                return self
                    .submit(purpose, text.trim())
                    .inspect_err(|_| self.mode = Mode::Prompt(purpose, text.clone()));
            }
            (Mode::Prompt(..), KeyCode::Esc, _) => self.mode = Mode::Browse,
            (Mode::Browse | Mode::Prompt(..), ..) => {}
            (Mode::Confirm(files), KeyCode::Char('y'), _) => {
                let files = std::mem::take(files);
                self.mode = Mode::Browse;
                return self.write(&files);
            }
            (_, _, Some(Action::Quit)) => self.is_quitting = true,
            (Mode::Help(scroll), _, Some(Action::Select(nudge))) => {
                *scroll = scroll.saturating_add_signed(nudge.sign() as i16).min(super::keys::BINDINGS.len() as u16)
            }
            _ => self.mode = Mode::Browse,
        }
        Ok(())
    }

    fn submit(&mut self, purpose: Purpose, text: &str) -> Result<()> {
        match purpose {
            Purpose::Value if text.is_empty() => Ok(()),
            Purpose::Value => self.edit(self.knob().typed(&self.study, text)?),
            Purpose::Sweep => self.queue_sweep(text),
            Purpose::Save => self.save(text),
            Purpose::Load => self.load(text),
            Purpose::Export => self.export(text),
        }
    }

    pub fn knob(&self) -> Knob {
        let knobs = Knob::all(&self.study);
        knobs[self.selected.min(knobs.len() - 1)]
    }

    /// Applies an edit that can be undone. If the result is not allowed, nothing changes.
    fn change(&mut self, edit: impl FnOnce(&mut Study) -> Result<()>) -> Result<()> {
        let mut study = self.study.clone();
        edit(&mut study)?;
        study.task_for(if study.range.is_some() { JobKind::Scan } else { JobKind::Point })?;
        if has_figure(&study) {
            study.cases()?;
        }
        self.adopt(study);
        Ok(())
    }

    fn replace_scene(&mut self, scene: Scene) -> Result<()> {
        self.adopt(Study { scene, ..self.study.clone() });
        Ok(())
    }

    fn adopt(&mut self, study: Study) {
        if study != self.study {
            self.history.push(std::mem::replace(&mut self.study, study));
            self.history.drain(..self.history.len().saturating_sub(MOST_UNDO));
            self.replan();
        }
    }

    fn edit(&mut self, edit: Edit) -> Result<()> {
        self.change(|study| edit.apply(study))
    }

    fn set_view(&mut self, view: View) {
        let scene = &mut self.study.scene;
        (scene.view, scene.panel, self.cursor) = (Some(view), 0, None);
        self.replan();
    }

    fn act(&mut self, action: Action, key: KeyCode) -> Result<()> {
        let viewpoint = self.viewpoint_or_guess();
        let view = self.view();
        let knobs = Knob::all(&self.study);
        self.is_about_panel = matches!(
            action,
            Action::Focus | Action::NextView(_) | Action::GoToView | Action::Order(_) | Action::BlockingStep(_)
        );
        match action {
            Action::Quit => self.is_quitting = true,
            Action::Help => self.mode = Mode::Help(0),
            Action::Command => self.mode = Mode::Command,
            Action::Ask(purpose) => self.mode = Mode::Prompt(purpose, String::new()),
            Action::Close => (self.cursor, self.study.scene.expanded) = (None, false),
            Action::NextView(nudge) => self.set_view(View::VARIANTS[nudge.around(view as usize, View::VARIANTS.len())]),
            Action::GoToView => {
                let digit = key.as_char().and_then(|symbol| symbol.to_digit(10)).unwrap_or(1) as usize;
                self.set_view(View::VARIANTS[Nudge::Down.around(digit, View::VARIANTS.len())]);
            }
            Action::Select(nudge) => self.selected = nudge.around(self.selected, knobs.len()),
            Action::AdjustSelected(nudge) => return self.act(Action::Adjust(self.knob(), nudge), key),
            Action::Adjust(knob, nudge) => {
                self.selected = knobs.iter().position(|&other| other == knob).unwrap_or(0);
                return self.edit(knob.nudged(&self.study, nudge, viewpoint)?);
            }
            Action::Zoom(nudge) => return self.move_range(viewpoint.zoomed(0.5_f64.powf(nudge.sign()), 0.0)),
            Action::Pan(nudge) => return self.move_range(viewpoint.zoomed(1.0, 0.25 * nudge.sign())),
            Action::WholeRange => {
                let task = self.study.task_for(JobKind::Point)?;
                let line = Line::through(&task.model);
                let quark = saturation(&task) + line.isospin.unwrap_or(0.0).abs();
                let end = line.position(&vec![quark; task.model.flavours()]);
                return self.move_range([0.0, (10.0 * end).round() / 10.0]);
            }
            Action::Jump => {
                return self.change(|study| {
                    study.scene.locks.clear();
                    Edit::range(None).apply(study).and(Edit::FollowTransition.apply(study))
                });
            }
            Action::Cursor(nudge) => {
                let stops = self.cursor_stops();
                self.cursor = Some(self.cursor.map_or(stops / 2, |cursor| nudge.around(cursor, stops)));
            }
            Action::Focus => {
                self.study.scene.panel = Nudge::Up.around(self.study.scene.panel, self.picture().figure.panels.len())
            }
            Action::Expand => self.study.scene.expanded ^= true,
            Action::Order(nudge) => self.study.scene.order = nudge.around(self.order(), self.study.model.nmax + 1),
            Action::BlockingStep(nudge) => {
                self.study.scene.step = Some(nudge.around(self.step(), self.spectra().len()))
            }
            Action::Ghost => self.study.scene.ghost ^= true,
            Action::Markers => {
                self.study.scene.markers =
                    Markers::VARIANTS[Nudge::Up.around(self.study.scene.markers as usize, Markers::VARIANTS.len())]
            }
            Action::Overlays => return self.next_overlay(),
            Action::Lock => return self.toggle_lock(),
            Action::Pin => return self.pin(),
            Action::Unpin => return self.replace_scene(Scene { pins: Vec::new(), ..self.study.scene.clone() }),
            Action::Undo => {
                let earlier = self.history.pop().ok_or_else(|| Error::Invalid("there is nothing to undo".into()))?;
                self.study = earlier;
                self.replan();
            }
            Action::Reset => self.adopt(self.initial.clone()),
            Action::StartOrStop => {
                require!(self.approve() || self.withdraw(), "no expensive work is waiting or running");
                self.remember_scene();
            }
            Action::Resume => return self.resume(),
            Action::Lesson(nudge) => return self.turn_lesson(nudge),
        }
        Ok(())
    }

    fn move_range(&mut self, range: [f64; 2]) -> Result<()> {
        self.edit(Edit::range(Some(range)))
    }

    fn next_overlay(&mut self) -> Result<()> {
        let all = Overlay::VARIANTS;
        let next = match self.study.overlays[..] {
            [] => &all[..1],
            [only] => all.get(only as usize + 1..only as usize + 2).unwrap_or(all),
            _ => &[],
        };
        self.edit(Edit::Set(Field::Overlays.with(next.to_vec())))?;
        self.message = Some(match next {
            [] => "no overlay".into(),
            [Overlay::Exact] => "overlay: exact (a polynomial is known for 2x2 and 4x2)".into(),
            [Overlay::MonteCarlo] => "overlay: monte_carlo (known at μ = 0, m = 0.5 for 4x4, 8x8 and 2x2x2)".into(),
            _ => format!("overlay: {}", next.iter().join(", ")),
        });
        Ok(())
    }

    fn toggle_lock(&mut self) -> Result<()> {
        if !self.study.scene.locks.is_empty() {
            return self.replace_scene(Scene { locks: Vec::new(), ..self.study.scene.clone() });
        }
        let mut panels = self.picture().figure.panels;
        // Beside curves in μ, the other panels would only be left empty by a lock.
        if panels.iter().any(|panel| panel.is_against_mu) {
            panels.retain(|panel| panel.is_against_mu);
        }
        let lock = |panel: &Panel| Lock { subject: panel.subject, x: panel.window().x, y: panel.window().y };
        let locks = panels.iter().filter(|panel| !panel.is_empty()).map(lock).collect_vec();
        require!(!locks.is_empty(), "there is nothing to lock yet");
        // The range of μ is pinned as a range, so that it is also computed.
        let range = self.viewpoint().map(|viewpoint| viewpoint.range).or(self.study.range);
        self.change(|study| {
            study.scene.locks = locks;
            Edit::range(range).apply(study)
        })
    }

    fn pin(&mut self) -> Result<()> {
        let shown = self.best(self.agenda.transition.as_ref()).map(|(task, _)| Study::of_task(task));
        let pin = shown.ok_or_else(|| Error::Invalid("there is no result to pin yet".into()))?;
        require!(
            self.study.scene.pins.len() < Scene::MAX_PINS,
            "at most {} pins are allowed; P removes them",
            Scene::MAX_PINS
        );
        self.message = Some(format!("pinned {}; view 8 compares", pin.summary()));
        let pins = self.study.scene.pins.iter().filter(|other| **other != pin).chain([&pin]).cloned().collect();
        self.replace_scene(Scene { pins, ..self.study.scene.clone() })
    }

    /// From the spectra it overlays spectra; from anywhere else it plots the fits.
    fn queue_sweep(&mut self, text: &str) -> Result<()> {
        let of_spectra = self.view() == View::Spectra;
        let chosen = self.viewpoint_or_guess().chosen;
        self.change(|study| {
            (study.sweep, study.parts, study.plots, study.title) = Default::default();
            if text.is_empty() {
                return Ok(());
            }
            study.sweep_from_text(text)?;
            let at_points = of_spectra || study.is_swept(Field::Mu) || study.is_swept(Field::MuB);
            if at_points {
                Knob::Mu.set_to(study, Value::Number(chosen)).apply(study)?;
            }
            // The sweep takes the place of the chosen μ_B.
            study.baryon = study.baryon.filter(|_| !study.is_swept(Field::Mu));
            study.job = Some(if at_points { JobKind::Point } else { JobKind::Transition });
            study.plots.extend(of_spectra.then_some(Plot::Spectrum));
            Ok(())
        })?;
        if !text.is_empty() {
            self.set_view(View::Sweep);
            self.remember_scene();
        }
        Ok(())
    }

    fn turn_lesson(&mut self, nudge: Nudge) -> Result<()> {
        let (lessons, position) = match self.tour.take() {
            Some((lessons, position)) => (lessons, position.saturating_add_signed(nudge.sign() as isize)),
            None => (super::lessons(None)?, 0),
        };
        match lessons.get(position) {
            Some(lesson) => {
                self.open(lesson.scene.clone());
                self.tour = Some((lessons, position));
            }
            None => self.message = Some("the tour is over; the scene is yours".into()),
        }
        Ok(())
    }
}
