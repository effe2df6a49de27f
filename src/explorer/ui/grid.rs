//! Shares the room between the panels of a view, the strip of all μ and the numbers.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect, Size};

use super::panel::{self, Page};
use super::sheet::Sheet;
use super::{context, numbers};
use crate::study::View;

/// A smaller panel, with its frame, is hard to read. So a small screen shows fewer.
const PANEL: Size = Size::new(28, 12);
/// A smaller one is not drawn at all.
const LEAST_PANEL_HEIGHT: u16 = 6;
/// A frame, a header and a row.
const LEAST_TABLE_HEIGHT: u16 = 4;
/// From here on there is room for the strip too.
const HEIGHT_FOR_ALL: u16 = PANEL.height + LEAST_TABLE_HEIGHT + 1;
const WIDTH_FOR_A_PLANE: u16 = 70;

pub fn draw(sheet: &mut Sheet, area: Rect) {
    let app = sheet.app;
    let picture = app.picture();
    let count = picture.figure.panels.len();
    let wanted = numbers::height(sheet, area.width);
    if wanted > 0 && (app.ui.is_table_expanded || count == 0) {
        return numbers::draw(sheet, area);
    }
    if picture.cursor.is_some()
        && !app.study().scene.expanded
        && area.width >= WIDTH_FOR_A_PLANE
        && area.height >= HEIGHT_FOR_ALL
    {
        return plane(sheet, area);
    }
    // A lesson's text has taken the height.
    if wanted > 0 && app.exhibit().is_some() && !app.study().scene.expanded {
        let width = numbers::natural_width(sheet).min(area.width * 3 / 5);
        let [table, plots] = Layout::horizontal([Length(width), Fill(1)]).areas(area);
        numbers::draw(sheet, table);
        if plots.height >= LEAST_PANEL_HEIGHT {
            panels(sheet, plots);
        }
        return;
    }
    let strip = u16::from(picture.context.is_some() && area.height >= HEIGHT_FOR_ALL);
    let spare = match app.view() {
        // Here the table matters as much as the panels.
        View::Fit | View::Compare => area.height.saturating_sub(PANEL.height).clamp(area.height / 3, area.height / 2),
        View::Spectra => area.height.saturating_sub(PANEL.height).min(area.height / 2),
        _ => (area.height - strip).saturating_sub(PANEL.height.max(area.height * 2 / 3)),
    };
    let is_legible = |height: u16| height == wanted || height >= LEAST_TABLE_HEIGHT;
    let table = if is_legible(wanted.min(spare)) && !app.study().scene.expanded { wanted.min(spare) } else { 0 };
    let [plots, strip, table] = Layout::vertical([Fill(1), Length(strip), Length(table)]).areas(area);
    if plots.height >= LEAST_PANEL_HEIGHT {
        panels(sheet, plots);
    }
    if let Some(whole) = picture.context.as_ref().filter(|_| !strip.is_empty()) {
        context::draw(sheet, whole, strip);
    }
    if !table.is_empty() {
        numbers::draw(sheet, table);
    }
}

/// The map with its numbers, and beside it the two panels at its cursor. Their sizes stay as the cursor moves.
fn plane(sheet: &mut Sheet, area: Rect) {
    let [left, right] = Layout::horizontal([Fill(3), Fill(2)]).areas(area);
    let [map, table] =
        Layout::vertical([Fill(1), Length(if area.height > 2 * PANEL.height { 6 } else { 4 })]).areas(left);
    let [potential, cut] = Layout::vertical([Fill(1); 2]).areas(right);
    for (position, area) in [map, potential, cut].into_iter().enumerate() {
        panel::draw(sheet, position, Page { first: 0, end: 3, count: 3 }, area);
    }
    numbers::draw(sheet, table);
}

/// The page that holds the panel in focus.
fn panels(sheet: &mut Sheet, area: Rect) {
    let app = sheet.app;
    let count = app.picture().figure.panels.len();
    let capacity = if app.study().scene.expanded { 1 } else { shape(count, area).len() };
    let first = app.focus() - app.focus() % capacity;
    let page = Page { first, end: count.min(first + capacity), count };
    let shown = page.end - first;
    let Shape { columns, rows } = shape(shown, area);
    for (row, &strip) in Layout::vertical(vec![Fill(1); rows]).split(area).iter().enumerate() {
        let in_row = shown.saturating_sub(row * columns).min(columns);
        for (column, &cell) in Layout::horizontal(vec![Fill(1); in_row]).split(strip).iter().enumerate() {
            panel::draw(sheet, first + row * columns + column, page, cell);
        }
    }
}

#[derive(Clone, Copy)]
struct Shape {
    columns: usize,
    rows: usize,
}

impl Shape {
    fn len(self) -> usize {
        self.columns * self.rows
    }
}

/// The one that shows as many panels as possible, each as near to 3:1 cells as can be.
fn shape(count: usize, area: Rect) -> Shape {
    let [most_columns, most_rows] =
        [area.width / PANEL.width, area.height / PANEL.height].map(|most| usize::from(most).max(1));
    let shapes =
        (1..=most_columns).map(|columns| Shape { columns, rows: count.max(1).div_ceil(columns).min(most_rows) });
    let size = |shape: Shape| (usize::from(area.width) / shape.columns).min(3 * usize::from(area.height) / shape.rows);
    let best = shapes.max_by_key(|&shape| (shape.len().min(count), size(shape), std::cmp::Reverse(shape.columns)));
    best.unwrap_or(Shape { columns: 1, rows: 1 })
}
