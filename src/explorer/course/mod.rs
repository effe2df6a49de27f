//! The course: which lesson is open, and how one moves through them.

mod exhibits;
mod lessons;

pub use self::exhibits::Exhibit;
pub use self::lessons::{Lesson, lessons};

use super::app::{App, Mode};
use super::parameters::parameter::Parameter;
use super::parameters::stepping::Nudge;
use crate::error::{Result, require};
use crate::study::{Field, View};
use crate::theory::Flavour;

pub struct Course {
    pub lessons: Vec<Lesson>,
    /// Of the open lesson. One past the last, the explorer is on its own again.
    pub position: usize,
    pub is_answered: bool,
    /// Whether the user has gone from the lesson's own picture to a view.
    pub has_wandered: bool,
}

impl Course {
    pub fn new(lessons: Vec<Lesson>) -> Self {
        Self { position: lessons.len(), lessons, is_answered: false, has_wandered: false }
    }
}

impl App {
    pub fn lesson(&self) -> Option<&Lesson> {
        self.course.as_ref().and_then(|course| course.lessons.get(course.position))
    }

    /// The open lesson, unless the user has gone to another view.
    fn lesson_on_stage(&self) -> Option<&Lesson> {
        let is_home = self.course.as_ref().is_some_and(|course| !course.has_wandered);
        self.lesson().filter(|_| is_home && self.study.scene.view == self.initial.study.scene.view)
    }

    pub fn exhibit(&self) -> Option<Exhibit> {
        self.lesson_on_stage()?.exhibit
    }

    /// Those that a lesson offers in place of the side bar.
    pub fn controls(&self) -> &[Parameter] {
        self.lesson_on_stage().map_or(&[], |lesson| &lesson.controls)
    }

    /// The parameters for the line that stands in for the side bar.
    pub fn controls_in_a_line(&self) -> &[Parameter] {
        match self.controls() {
            [] if self.view() == View::Lattice => {
                &[Parameter::Mass(Flavour::FIRST), Parameter::Mu, Parameter::Field(Field::Gamma)]
            }
            controls => controls,
        }
    }

    /// The one that is loaded, or else the built-in one.
    fn some_course(&mut self) -> Result<&mut Course> {
        let course = match self.course.take() {
            Some(course) => course,
            None => Course::new(lessons(None)?),
        };
        Ok(self.course.insert(course))
    }

    pub fn open_lesson(&mut self, position: usize) -> Result<()> {
        self.close_mode();
        let course = self.some_course()?;
        (course.position, course.is_answered, course.has_wandered) = (position, false, false);
        match self.lesson().cloned() {
            Some(lesson) => {
                self.selected = lesson.controls.first().copied().unwrap_or(self.selected);
                self.living.rewind();
                self.open(lesson.setup());
            }
            None => {
                self.set_view(View::Overview);
                self.message = Some("the course is over and the explorer is yours; PgUp goes back".into());
            }
        }
        Ok(())
    }

    pub fn turn_lesson(&mut self, nudge: Nudge) -> Result<()> {
        let is_new = self.course.is_none();
        let course = self.some_course()?;
        match nudge {
            _ if is_new => self.open_lesson(0),
            Nudge::Up => {
                let next = (course.position + 1) % (course.lessons.len() + 1);
                self.open_lesson(next)
            }
            Nudge::Down => {
                let previous = course.position.saturating_sub(1);
                self.open_lesson(previous)
            }
        }
    }

    pub fn list_lessons(&mut self) -> Result<()> {
        let course = self.some_course()?;
        self.mode = Mode::Contents { selected: course.position % course.lessons.len(), typed: 0 };
        Ok(())
    }

    pub fn move_in_contents(&mut self, nudge: Nudge) {
        if let (Mode::Contents { selected, typed }, Some(course)) = (&mut self.mode, &self.course) {
            (*selected, *typed) = (nudge.around(*selected, course.lessons.len()), 0);
        }
    }

    /// A digit goes on from those before it, as long as there is a lesson of that number.
    pub fn type_in_contents(&mut self, digit: usize) {
        if let (Mode::Contents { selected, typed }, Some(course)) = (&mut self.mode, &self.course)
            && let Some(number) =
                [10 * *typed + digit, digit].into_iter().find(|n| (1..=course.lessons.len()).contains(n))
        {
            (*selected, *typed) = (number - 1, number);
        }
    }

    pub fn toggle_answer(&mut self) -> Result<()> {
        require!(self.lesson().is_some_and(|lesson| !lesson.answer.is_empty()), "there is no question to answer here");
        self.course.iter_mut().for_each(|course| course.is_answered ^= true);
        Ok(())
    }
}
