//! Keys and pasted text, in each mode.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::{App, Mode, Purpose, Scroll};
use crate::error::Result;
use crate::explorer::input::keys::{Action, action_of};
use crate::explorer::parameters::editor::Gesture;
use crate::explorer::parameters::stepping::Nudge;

/// In bytes.
const LONGEST_INPUT: usize = 1000;

impl App {
    pub fn handle(&mut self, event: &Event) {
        let outcome = match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                self.message = None;
                self.press(*key)
            }
            Event::Mouse(mouse) if self.display.has_mouse => self.point_at(*mouse),
            Event::Paste(pasted) => {
                self.paste(pasted);
                Ok(())
            }
            _ => Ok(()),
        };
        if let Err(error) = outcome {
            self.message = Some(error.to_string());
        }
    }

    /// The line that is being typed. Changing it takes the finder back to its best offer.
    fn line(&mut self) -> Option<&mut String> {
        match &mut self.mode {
            Mode::Prompt(_, text) => Some(text),
            Mode::Finder { text, selected } => {
                *selected = 0;
                Some(text)
            }
            _ => None,
        }
    }

    /// The cells of a row or column from a spreadsheet stay apart.
    fn paste(&mut self, pasted: &str) {
        let Some(line) = self.line() else { return };
        let spaced = pasted.chars().map(|symbol| if symbol.is_whitespace() { ' ' } else { symbol });
        let spaced: String = spaced.filter(|symbol| !symbol.is_control()).collect();
        // Half of a list would pass for a shorter list, or end in another number.
        if line.len() + spaced.len() <= LONGEST_INPUT {
            line.push_str(&spaced);
        } else {
            self.message =
                Some(format!("that is too long: a line may have {LONGEST_INPUT} characters; use a run file"));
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
                    self.line().into_iter().for_each(String::clear);
                    Ok(())
                }
                _ => Ok(()),
            };
        }
        match (&mut self.mode, action_of(key.code)) {
            (Mode::Browse, action) => return action.map_or(Ok(()), |action| self.act(action)),
            (Mode::Prompt(..) | Mode::Finder { .. }, _) => return self.type_in(key.code),
            (Mode::Confirm(files), _) if key.code == KeyCode::Char('y') => {
                let files = std::mem::take(files);
                self.close_mode();
                return self.write(&files);
            }
            (_, Some(Action::Quit)) => self.is_quitting = true,
            (&mut Mode::Contents { selected, .. }, Some(Action::AskForSelected)) => return self.open_lesson(selected),
            (Mode::Contents { .. }, Some(Action::Select(nudge) | Action::Lesson(nudge))) => {
                self.move_in_contents(nudge)
            }
            (Mode::Contents { .. }, _)
                if let Some(digit) = key.code.as_char().and_then(|symbol| symbol.to_digit(10)) =>
            {
                self.type_in_contents(digit as usize)
            }
            (Mode::Help, Some(Action::Select(nudge) | Action::ScrollRows(nudge))) => self.scroll_rows(nudge),
            _ => self.close_mode(),
        }
        Ok(())
    }

    pub fn close_mode(&mut self) {
        if std::mem::replace(&mut self.mode, Mode::Browse) == Mode::Help {
            self.scroll = Scroll::default();
        }
    }

    fn type_in(&mut self, key: KeyCode) -> Result<()> {
        match (self.mode.clone(), key) {
            (_, KeyCode::Esc) => self.close_mode(),
            (_, KeyCode::Char(symbol)) => self.paste(&symbol.to_string()),
            (_, KeyCode::Backspace) => drop(self.line().and_then(String::pop)),
            (Mode::Prompt(purpose, text), KeyCode::Tab | KeyCode::Right) if text.is_empty() => {
                self.mode = Mode::Prompt(purpose, self.proposal(purpose).unwrap_or_default())
            }
            (Mode::Prompt(purpose, text), KeyCode::Enter) => {
                self.close_mode();
                // After a mistake the prompt stays open, with the text still in it.
                return self
                    .submit(purpose, text.trim())
                    .inspect_err(|_| self.mode = Mode::Prompt(purpose, text.clone()));
            }
            (Mode::Finder { selected, .. }, KeyCode::Enter) => return self.take_offer(selected),
            (Mode::Finder { .. }, KeyCode::Up | KeyCode::BackTab) => self.move_in_finder(Nudge::Down),
            (Mode::Finder { .. }, KeyCode::Down | KeyCode::Tab) => self.move_in_finder(Nudge::Up),
            _ => {}
        }
        Ok(())
    }

    pub fn submit(&mut self, purpose: Purpose, text: &str) -> Result<()> {
        let proposal = self.proposal(purpose).filter(|_| text.is_empty());
        let text = proposal.as_deref().unwrap_or(text);
        match purpose {
            Purpose::Value(_) if text.is_empty() => Ok(()),
            Purpose::Value(parameter) => self.edit(parameter.typed(&self.study, text)?, Gesture::Typed),
            Purpose::Sweep => self.queue_sweep(text),
            Purpose::Save => self.save(text),
            Purpose::Load => self.load(text),
            Purpose::Data => self.load_data(text),
            Purpose::Export => self.export(text),
        }
    }
}
