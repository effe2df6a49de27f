//! All that wakes the explorer.

use super::pictures::Painted;
use crate::explorer::display::Answer;
use crate::explorer::work::News;

pub enum Event {
    Terminal(crossterm::event::Event),
    Answer(Answer),
    Work(News),
    Painted(Vec<Painted>),
    /// The process is asked to stop until it is continued.
    Stop,
    Continued,
    Quit,
}
