//! Keys and pasted text, in each mode.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::App;
use crate::error::Result;
use crate::explorer::input::{Action, Mode, action_of};
use crate::explorer::parameters::Nudge;

impl App {
    pub fn handle(&mut self, event: &Event) {
        let outcome = match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                self.ui.message = None;
                self.press(*key)
            }
            Event::Mouse(mouse) if self.display.has_mouse => self.point_at(*mouse),
            Event::Paste(pasted) => {
                self.ui.paste(pasted);
                Ok(())
            }
            _ => Ok(()),
        };
        if let Err(error) = outcome {
            self.ui.message = Some(error.to_string());
        }
    }

    fn press(&mut self, key: KeyEvent) -> Result<()> {
        // Windows sends the characters of AltGr as Ctrl+Alt.
        if key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT) {
            return match key.code {
                KeyCode::Char('c') => self.act(Action::Quit),
                KeyCode::Char('z') => self.act(Action::Suspend),
                KeyCode::Char('h') => self.press(KeyCode::Backspace.into()),
                KeyCode::Char('j') => self.press(KeyCode::Enter.into()),
                KeyCode::Char('u') => {
                    self.ui.line().into_iter().for_each(String::clear);
                    Ok(())
                }
                _ => Ok(()),
            };
        }
        match (&mut self.ui.mode, action_of(key.code)) {
            (Mode::Browse, action) => return action.map_or(Ok(()), |action| self.act(action)),
            (Mode::Prompt(..) | Mode::Finder { .. }, _) => return self.type_in(key.code),
            (Mode::Confirm(files), _) if key.code == KeyCode::Char('y') => {
                let files = std::mem::take(files);
                self.ui.close_mode();
                return self.write(files);
            }
            (_, Some(Action::Quit)) => self.is_quitting = true,
            (&mut Mode::Contents { selected, .. }, Some(Action::AskForSelected)) => return self.open_lesson(selected),
            (Mode::Contents { .. }, Some(Action::Select(nudge) | Action::Lesson(nudge))) => self.move_in_list(nudge),
            (Mode::Contents { .. }, _) if let KeyCode::Char(digit @ '0'..='9') = key.code => {
                self.ui.type_in_contents(digit as usize - '0' as usize, self.course.lessons.len())
            }
            (Mode::Help, Some(Action::Select(nudge) | Action::ScrollRows(nudge))) => self.ui.scroll_rows(nudge),
            _ => self.ui.close_mode(),
        }
        Ok(())
    }

    fn type_in(&mut self, key: KeyCode) -> Result<()> {
        match (self.ui.mode.clone(), key) {
            (_, KeyCode::Esc) => self.ui.close_mode(),
            (_, KeyCode::Char(symbol)) => self.ui.paste(&symbol.to_string()),
            (_, KeyCode::Backspace) => drop(self.ui.line().and_then(String::pop)),
            (Mode::Prompt(purpose, text), KeyCode::Tab | KeyCode::Right) if text.is_empty() => {
                self.ui.mode = Mode::Prompt(purpose, self.files.proposal(purpose, self.study()).unwrap_or_default())
            }
            (Mode::Prompt(purpose, text), KeyCode::Enter) => {
                self.ui.close_mode();
                return self.submit(purpose, &text);
            }
            (Mode::Finder { selected, .. }, KeyCode::Enter) => return self.take_offer(selected),
            (Mode::Finder { .. }, KeyCode::Up | KeyCode::BackTab) => self.move_in_list(Nudge::Down),
            (Mode::Finder { .. }, KeyCode::Down | KeyCode::Tab) => self.move_in_list(Nudge::Up),
            _ => {}
        }
        Ok(())
    }
}
