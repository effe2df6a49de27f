//! The course: which lesson is open, and how one moves through them.

mod exhibits;
mod lessons;

pub use self::exhibits::{Exhibit, WilsonLoop};
pub use self::lessons::{Lesson, find_lesson, lessons};

use super::parameters::{Editor, Nudge};
use crate::error::{Result, require};

#[derive(Default)]
pub struct Course {
    /// Empty while there is no course.
    pub lessons: Vec<Lesson>,
    /// Of the open lesson. One past the last, the explorer is on its own again.
    pub position: usize,
    pub is_answered: bool,
    /// Whether the user has gone from the lesson's own picture to a view.
    pub has_wandered: bool,
    pub wilson_loop: WilsonLoop,
}

impl Course {
    pub fn lesson(&self) -> Option<&Lesson> {
        self.lessons.get(self.position)
    }

    /// The open lesson, unless the user has gone to another view.
    pub fn lesson_on_stage(&self, editor: &Editor) -> Option<&Lesson> {
        self.lesson().filter(|_| !self.has_wandered && editor.study.scene.view == editor.initial.study.scene.view)
    }

    /// Takes the built-in lessons if it has none, and opens none of them.
    pub fn load(&mut self) -> Result<()> {
        if self.lessons.is_empty() {
            self.lessons = lessons(None)?;
            self.position = self.lessons.len();
        }
        Ok(())
    }

    /// The position of the next or previous lesson. Without a course, either is the first.
    pub fn neighbour(&self, nudge: Nudge) -> usize {
        match nudge {
            Nudge::Up => (self.position + 1) % (self.lessons.len() + 1),
            Nudge::Down => self.position.saturating_sub(1),
        }
    }

    pub fn go_to(&mut self, position: usize) -> Result<()> {
        self.load()?;
        (self.position, self.is_answered, self.has_wandered) = (position, false, false);
        Ok(())
    }

    pub fn has_answer(&self) -> bool {
        self.lesson().is_some_and(|lesson| !lesson.answer.is_empty())
    }

    pub fn toggle_answer(&mut self) -> Result<()> {
        require!(self.has_answer(), "there is no question to answer here");
        self.is_answered ^= true;
        Ok(())
    }
}
