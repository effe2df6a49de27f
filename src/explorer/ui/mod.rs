//! Draws one frame from the state of the [`App`].

mod canvas;
mod chart;
mod context;
mod controls;
mod dots;
mod footer;
mod gauges;
mod grid;
mod header;
mod heat;
mod lattice;
mod legend;
mod lesson;
mod look;
mod numbers;
mod panel;
mod plot;
mod popups;
mod ruler;
mod sheet;
mod sidebar;
mod status;

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout as Split, Rect};
use ratatui::text::Line;

pub use self::canvas::Canvas;

use self::look::Look;
use self::sheet::Sheet;
use super::app::App;
use super::input::{Layout, Mode};
use super::parameters::shows_a_plane;
use crate::study::View;

const LEAST_WIDTH: u16 = 40;
const LEAST_HEIGHT: u16 = 12;
const WIDTH_FOR_A_PICTURE_AND_BAR: u16 = 110;

pub fn draw(frame: &mut Frame, app: &App) -> Layout {
    let area = frame.area();
    let look = Look::of(&app.display, app.study().scene.markers);
    let mut sheet = Sheet { app, look, buffer: frame.buffer_mut(), layout: Layout::default() };
    if area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT {
        let plea =
            look.wrapped(&look.set(&format!("q quits. The explorer needs {LEAST_WIDTH}x{LEAST_HEIGHT}.")), area.width);
        sheet.put_lines(plea.into_iter().map(Line::from), area);
    } else if app.ui.mode == Mode::Command {
        popups::command(&mut sheet, area);
    } else {
        screen(&mut sheet);
    }
    look.finish(sheet.buffer);
    sheet.layout
}

/// The living lattice and its numbers, as lines of text.
pub fn living_lattice(app: &App) -> Vec<String> {
    const WIDTH: u16 = 80;
    let rows = app.living.simulation.as_ref().map_or(0, |own| 2 * own.configuration().torus.time as u16 + 2);
    let mut buffer = Buffer::empty(Rect::new(0, 0, WIDTH, rows.max(LEAST_HEIGHT + 1)));
    let (area, look) = (buffer.area, Look::of(&app.display, app.study().scene.markers));
    lattice::draw(&mut Sheet { app, look, buffer: &mut buffer, layout: Layout::default() }, area);
    buffer.content.chunks(WIDTH.into()).map(|row| row.iter().map(|cell| cell.symbol()).collect()).collect()
}

fn screen(sheet: &mut Sheet) {
    let Sheet { app, look, .. } = *sheet;
    let area = sheet.buffer.area;
    let lesson = lesson::text(app, look, area);
    let notices = status::notices(app, look, area);
    let heights = [
        Length(1),
        Length(app.exhibit().is_none().into()),
        Length(lesson.len() as u16),
        Fill(1),
        Length(notices.len() as u16),
        Length(1),
        Length(1),
    ];
    let [title, tabs, lesson_area, body, notice_area, status, footer] = Split::vertical(heights).areas(area);
    header::title(sheet, title);
    if !tabs.is_empty() {
        header::tabs(sheet, tabs);
    }
    sheet.put_lines(lesson, lesson_area);
    sheet.put_lines(notices, notice_area);

    let drawing = lesson::drawing(app);
    let needs_room = app.view() == View::Lattice || shows_a_plane(app.study());
    let side_width = match sidebar::width(app, area.width) {
        0 => 0,
        _ if !drawing.is_empty() => {
            (drawing.iter().map(Line::width).max().unwrap_or(0) + 2).min(usize::from(area.width) / 2) as u16
        }
        _ if !app.controls().is_empty() || (needs_room && area.width < WIDTH_FOR_A_PICTURE_AND_BAR) => 0,
        usual => usual,
    };
    let [side, main] = Split::horizontal([Length(side_width), Fill(1)]).areas(body);
    let has_sidebar = side_width > 0 && drawing.is_empty();
    if has_sidebar {
        sidebar::draw(sheet, side);
    } else {
        sheet.put_lines(drawing, side);
    }
    if app.view() == View::Lattice {
        lattice::draw(sheet, main);
    } else {
        grid::draw(sheet, main);
    }
    status::draw(sheet, status, has_sidebar);
    footer::draw(sheet, footer);
    match &app.ui.mode {
        Mode::Help => popups::help(sheet, lesson_area.union(body)),
        Mode::Finder { text, selected } => popups::finder(sheet, lesson_area.union(body), text, *selected),
        Mode::Contents { selected, .. } => lesson::contents(sheet, lesson_area.union(body), *selected),
        Mode::Browse | Mode::Prompt(..) | Mode::Confirm(_) | Mode::Command => {}
    }
}
