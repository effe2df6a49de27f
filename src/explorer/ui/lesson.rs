//! The heading, the text and the drawing of the open lesson, and the list of all.

use itertools::{Itertools, chain};
use ratatui::layout::Constraint::Length;
use ratatui::layout::Rect;
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};

use super::look::{ACCENT, FAINT, GOOD, KEY, Look, SELECTED, printable, width};
use super::popups;
use super::sheet::Sheet;
use crate::explorer::app::App;
use crate::explorer::course::Lesson;
use crate::explorer::input::Target;

/// A longer line is hard to follow.
const WIDEST_TEXT: u16 = 110;
const WIDEST_LIST: u16 = 80;

/// A paragraph whose first words stand out.
fn paragraph(look: Look, room: u16, lead: &str, colour: Color, text: &str) -> Vec<Line<'static>> {
    let whole = if text.is_empty() { String::new() } else { format!("{lead}{}", look.verbatim(text)) };
    let line = |(number, line): (usize, String)| match line.strip_prefix(lead).filter(|_| number == 0) {
        Some(rest) => Line::from_iter([format!(" {lead}").fg(colour).bold(), rest.to_string().into()]),
        None => Line::from(format!(" {line}")),
    };
    look.wrapped(&whole, (room - 2).min(WIDEST_TEXT)).into_iter().enumerate().map(line).collect()
}

/// It has as many lines with the answer as without, so that the picture stays in its place. Where both do not
/// fit, the answer takes the place of the text.
pub fn text(app: &App, look: Look, screen: Rect) -> Vec<Line<'static>> {
    let course = &app.course;
    let Some(lesson) = course.lesson() else { return Vec::new() };
    let Lesson { title, text, task, question, answer, .. } = lesson;
    let part = |lead, colour, text| paragraph(look, screen.width, lead, colour, text);
    let heading = format!("Lesson {} of {}: {title}", course.position + 1, course.lessons.len());
    let heading = part("", ACCENT, &heading).into_iter().map(|line| line.fg(ACCENT).bold()).collect_vec();
    let prompts = [part("Try: ", KEY, task), part("Question: ", ACCENT, question)].concat();
    let [text, answer] = [part("", ACCENT, text), part("Answer: ", GOOD, answer)];

    let fixed = heading.len() + prompts.len();
    let has_room = fixed + text.len() + answer.len() <= usize::from(screen.height) / 3;
    let height = fixed + if has_room { text.len() + answer.len() } else { text.len().max(answer.len()) };
    let text = text.into_iter().filter(|_| has_room || !course.is_answered);
    let answer = answer.into_iter().filter(|_| course.is_answered);
    let lines = chain!(heading, text, prompts, answer, std::iter::repeat(Line::default()));
    lines.take(height.min(usize::from(screen.height) / 2)).collect()
}

/// It takes the place of the side bar. Each of its characters keeps its cell, even in ASCII.
pub fn drawing(app: &App) -> Vec<Line<'static>> {
    let lesson = app.course.lesson().filter(|lesson| lesson.exhibit == app.exhibit());
    lesson.into_iter().flat_map(|lesson| &lesson.drawing).map(|line| Line::from(printable(line))).collect()
}

pub fn contents(sheet: &mut Sheet, room: Rect, selected: usize) {
    let Sheet { app, look, .. } = *sheet;
    let course = &app.course;
    let height = u16::try_from(course.lessons.len() + 2).unwrap_or(u16::MAX);
    let list = popups::open(sheet, room.centered(Length(WIDEST_LIST), Length(height)), "Lessons");
    let first = (selected + 1).saturating_sub(list.height.into());
    for ((position, lesson), row) in course.lessons.iter().enumerate().skip(first).zip(list.rows()) {
        let number = format!("{:3}  ", position + 1);
        let name = look.verbatim(&lesson.name);
        let room = usize::from(row.width).saturating_sub(number.len() + width(&name));
        let title = look.shortened(&look.verbatim(&lesson.title), room.saturating_sub(1));
        let title = format!("{title}{}", " ".repeat(room.saturating_sub(width(&title))));
        if position == selected {
            sheet.put(Line::from(Span::raw(number + &title + &name)).style(SELECTED), row);
        } else {
            // A part of the course starts where the number stands out.
            let colour = if lesson.part.is_empty() { FAINT } else { ACCENT };
            sheet.put(Line::from_iter([number.fg(colour), title.into(), name.fg(FAINT)]), row);
        }
        sheet.mark(row, Target::Offer(position));
    }
}
