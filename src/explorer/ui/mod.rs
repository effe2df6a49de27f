//! Draws one frame from the state of the [`App`].

mod chart;
mod grid;
mod pages;
mod sidebar;
mod status;

use itertools::Itertools;
use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};
use strum::VariantArray;

use super::app::{App, Mode};
use super::lessons::Lesson;
use super::views::Picture;
use crate::study::View;

const SMALLEST: (u16, u16) = (40, 12);
const SIDEBAR: u16 = 20;

pub fn draw(frame: &mut Frame, app: &App) {
    let (area, buffer) = (frame.area(), frame.buffer_mut());
    match app.mode {
        _ if area.width < SMALLEST.0 || area.height < SMALLEST.1 => {
            Paragraph::new(
                wrapped(&format!("q quits. The explorer needs {}×{}.", SMALLEST.0, SMALLEST.1), area.width)
                    .map(Line::from)
                    .collect_vec(),
            )
            .render(area, buffer);
        }
        Mode::Help(scroll) => pages::help(scroll, area, buffer),
        Mode::Command => pages::command(app, area, buffer),
        _ => screen(app, area, buffer),
    }
    if std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) {
        buffer.content.iter_mut().for_each(|cell| cell.fg = Color::Reset);
    }
}

fn screen(app: &App, area: Rect, buffer: &mut Buffer) {
    let picture = app.picture();
    let lesson =
        app.tour.as_ref().map(|(lessons, position)| (&lessons[*position], lesson_text(lessons, *position, area.width)));
    let notices = status::notices(app, &picture, area.width);
    let heights =
        [1, lesson.as_ref().map_or(0, |lesson| lesson.1.len()).min(area.height as usize / 2), notices.len(), 1]
            .map(|height| Constraint::Length(height as u16));
    let [top, lesson_area, body, notice_area, bar] =
        Layout::vertical([heights[0], heights[1], Constraint::Fill(1), heights[2], heights[3]]).areas(area);
    tabs(app, &picture, top, buffer);
    Paragraph::new(notices).render(notice_area, buffer);
    status::key_bar(app, bar, buffer);

    let drawing = lesson.as_ref().map(|lesson| &lesson.0.drawing).filter(|drawing| !drawing.is_empty());
    let side_width = match drawing {
        _ if app.study.scene.expanded || area.width < 3 * SIDEBAR => 0,
        Some(drawing) => (drawing.iter().map(|line| Span::raw(line).width() + 2).max().unwrap_or(0))
            .min(area.width as usize / 2) as u16,
        None => SIDEBAR,
    };
    let [side, main] = Layout::horizontal([Constraint::Length(side_width), Constraint::Fill(1)]).areas(body);
    match drawing {
        Some(drawing) => {
            Paragraph::new(drawing.iter().map(|line| Line::from(printable(line))).collect_vec()).render(side, buffer)
        }
        None => sidebar::draw(app, side, buffer),
    }
    grid::draw(app, &picture, main, buffer);
    Paragraph::new(lesson.map(|lesson| lesson.1).unwrap_or_default()).render(lesson_area, buffer);
}

fn tabs(app: &App, picture: &Picture, area: Rect, buffer: &mut Buffer) {
    let name = |view: View| match view {
        View::Sigma => "Σ".into(),
        View::Rho => "ρ".into(),
        _ => view.to_string(),
    };
    let shown = Line::from(status::bond_shown(app, picture)).bold().right_aligned();
    let row = |with_name: &dyn Fn(View) -> bool, gap: &'static str| {
        let tab = |&view: &View| {
            let text = format!(
                "{}{}",
                (view as usize + 1) % 10,
                if with_name(view) { format!("{gap}{}", name(view)) } else { String::new() }
            );
            [if view == app.view() { text.reversed() } else { text.into() }, Span::raw(" "), Span::raw(gap)]
        };
        Line::from_iter(View::VARIANTS.iter().flat_map(tab))
    };
    let rows = [
        row(&|_| true, " "),
        row(&|_| true, ""),
        row(&|view| view == app.view() || matches!(view, View::Sigma | View::Rho | View::F), ""),
    ];
    let fitting = rows.iter().find(|row| row.width() + shown.width() <= area.width as usize);
    fitting.unwrap_or(&rows[2]).render(area, buffer);
    shown.render(area, buffer);
}

fn lesson_text(lessons: &[Lesson], position: usize, width: u16) -> Vec<Line<'static>> {
    let Lesson { title, text, task, .. } = &lessons[position];
    let heading = Line::from(printable(&format!("Lesson {} of {}: {title}", position + 1, lessons.len()))).bold();
    let task = if task.is_empty() { String::new() } else { format!("Try: {task}") };
    [heading]
        .into_iter()
        .chain(wrapped(text, width).map(Line::from))
        .chain(wrapped(&task, width).map(|line| Line::from(line).italic()))
        .collect()
}

/// Text from files must not reach the terminal as control codes.
fn printable(text: &str) -> String {
    text.chars().map(|symbol| if symbol.is_control() || symbol == '\u{a0}' { ' ' } else { symbol }).collect()
}

/// Text that is cut off says so, since it may end in a number.
fn shortened(text: &str, room: usize) -> String {
    if text.chars().count() <= room {
        text.into()
    } else {
        text.chars().take(room.saturating_sub(1)).chain(['…']).collect()
    }
}

/// The text broken at spaces. A line that fits is left as it is, so tables keep their columns.
fn wrapped(text: &str, width: u16) -> impl Iterator<Item = String> + use<> {
    let options = textwrap::Options::new(usize::from(width).max(1)).word_separator(textwrap::WordSeparator::AsciiSpace);
    let lines = if text.is_empty() {
        Vec::new()
    } else {
        textwrap::wrap(text, options.word_splitter(textwrap::WordSplitter::NoHyphenation))
    };
    lines.iter().map(|line| printable(line)).collect_vec().into_iter()
}
