//! The text and the drawing of the open lesson.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::look::{ACCENT, KEY, Look, printable};
use crate::explorer::app::{App, Tour};
use crate::explorer::lessons::Lesson;

pub fn text(app: &App, look: Look, screen: Rect) -> Vec<Line<'static>> {
    let Some(Tour { lessons, position }) = &app.tour else { return Vec::new() };
    let Lesson { title, text, task, .. } = &lessons[*position];
    let wrapped = |text: &str| look.wrapped(&look.verbatim(text), screen.width).into_iter().map(Line::from);
    let heading =
        wrapped(&format!("Lesson {} of {}: {title}", position + 1, lessons.len())).map(|line| line.fg(ACCENT).bold());
    let task = wrapped(&if task.is_empty() { String::new() } else { format!("Try: {task}") }).map(|line| line.fg(KEY));
    heading.chain(wrapped(text)).chain(task).take(usize::from(screen.height) / 2 - 1).collect()
}

/// It takes the place of the side bar. Each of its characters keeps its cell, even in ASCII.
pub fn drawing(app: &App) -> Vec<Line<'static>> {
    let lines = app.tour.iter().flat_map(|tour| &tour.lessons[tour.position].drawing);
    lines.map(|line| Line::from(printable(line))).collect()
}
