//! The box of numbers below the panels, which scrolls where it is too small.

use itertools::Itertools;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::look::{ACCENT, FAINT, Look, width};
use super::sheet::{Hint, Sheet, bottom_edge};
use crate::explorer::input::{Action, Mode, Scroll, Target};
use crate::explorer::parameters::Nudge;
use crate::explorer::picture::TextBlock;

/// The frame and a space, on both sides.
const MARGINS: u16 = 4;
const GAP: &str = "  ";

/// Text for the box.
#[derive(Default)]
struct Text {
    lines: Vec<Line<'static>>,
    /// How many columns must be scrolled past to see the last.
    hidden_columns: usize,
}

impl Text {
    /// The first column stays, and those after it are skipped as far as the table is scrolled.
    fn add_table(&mut self, look: Look, rows: &[Vec<String>], room: u16, scrolled: usize) {
        let rows = rows.iter().map(|row| row.iter().map(|cell| look.set(cell)).collect_vec()).collect_vec();
        let count = rows.iter().map(Vec::len).max().unwrap_or(0);
        let widest = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| width(cell)).max();
        let widths = (0..count).map(|column| widest(column).unwrap_or(0) + GAP.len()).collect_vec();
        let room = usize::from(room) + GAP.len();
        let fits = |columns: &[usize]| columns.iter().map(|&column| widths[column]).sum::<usize>() <= room;
        let after = |skipped: usize| (0..count.min(1)).chain(skipped + 1..count).collect_vec();
        let hidden = (0..count.saturating_sub(1)).find_or_last(|&skipped| fits(&after(skipped))).unwrap_or(0);
        let mut columns = after(scrolled.min(hidden));
        // A number is shown whole or not at all.
        while !fits(&columns) && columns.pop().is_some() {}

        self.hidden_columns = self.hidden_columns.max(hidden);
        for (number, row) in rows.iter().enumerate() {
            let padded = |&column: &usize| {
                let cell = row.get(column).map_or("", String::as_str);
                format!("{cell}{}", " ".repeat(widths[column] - width(cell)))
            };
            let line = Line::from(columns.iter().map(padded).join(""));
            self.lines.push(if number == 0 { line.fg(FAINT) } else { line });
        }
    }

    /// All but a sweep.
    fn new(look: Look, blocks: &[TextBlock], room: u16, scrolled: usize) -> Self {
        let mut text = Self::default();
        for block in blocks {
            let wrapped = |words: &str| look.wrapped(&look.set(words), room).into_iter().map(Line::from);
            match block {
                TextBlock::Headline(words) => text.lines.extend(wrapped(words).map(Line::bold)),
                TextBlock::Prose(words) => text.lines.extend(wrapped(words)),
                TextBlock::Drawing(lines) => {
                    text.lines.extend(lines.iter().map(|line| Line::from(line.clone()).fg(ACCENT)))
                }
                TextBlock::Table(rows) => text.add_table(look, rows, room, scrolled),
                TextBlock::Sweep(_) => {}
            }
        }
        text
    }
}

/// With its frame, if nothing were to scroll. 0 if there are no numbers.
pub fn height(sheet: &Sheet, frame_width: u16) -> u16 {
    let lines = match &sheet.app.picture().numbers.blocks[..] {
        [] => return 0,
        [TextBlock::Sweep(report)] => report.row_count + 1,
        blocks => Text::new(sheet.look, blocks, frame_width.saturating_sub(MARGINS), 0).lines.len(),
    };
    u16::try_from(lines + 2).unwrap_or(u16::MAX)
}

/// With its frame, if no line were broken.
pub fn natural_width(sheet: &Sheet) -> u16 {
    const AMPLE: u16 = 200;
    let numbers = &sheet.app.picture().numbers;
    let lines = Text::new(sheet.look, &numbers.blocks, AMPLE, 0).lines;
    // In steps, so that the panel beside it does not move with every digit.
    let widest = lines.iter().map(Line::width).fold(width(&numbers.title), usize::max);
    (widest as u16).next_multiple_of(8) + MARGINS
}

pub fn draw(sheet: &mut Sheet, area: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let numbers = &app.picture().numbers;
    let inside = sheet.frame(area, &look.set(&numbers.title), FAINT).inner(Margin::new(1, 0));
    sheet.mark(area, Target::Table);
    let room = usize::from(inside.height);
    let scroll = if app.ui.mode == Mode::Help { Scroll::default() } else { app.ui.scroll };

    let mut text = Text::new(look, &numbers.blocks, inside.width, scroll.columns);
    let hidden_rows = match &numbers.blocks[..] {
        [TextBlock::Sweep(report)] => {
            let hidden = (report.row_count + 1).saturating_sub(room.max(2));
            text.add_table(look, &report.rows(scroll.rows.min(hidden), room.max(2) - 1), inside.width, scroll.columns);
            hidden
        }
        blocks => {
            let hidden = text.lines.len().saturating_sub(room);
            // The header of a table that stands alone stays in sight.
            let fixed = usize::from(matches!(blocks, [TextBlock::Table(_)])).min(room);
            text.lines.drain(fixed..fixed + scroll.rows.min(hidden));
            hidden
        }
    };
    let most = Scroll { rows: hidden_rows, columns: text.hidden_columns };
    sheet.layout.most_scroll = most;
    sheet.put_lines(text.lines, inside);

    let left = |most: usize, done: usize, what: &str| match most.saturating_sub(done) {
        0 => format!("{what}s"),
        1 => format!("1 more {what}"),
        count => format!("{count} more {what}s"),
    };
    let size = if app.ui.is_table_expanded { "shrink" } else { "expand" };
    let hints = [
        (most.rows > 0).then(|| Hint::new("J K", left(most.rows, scroll.rows, "row"), Action::ScrollRows(Nudge::Up))),
        (most.columns > 0).then(|| Hint::new(", .", "more columns", Action::ScrollColumns(Nudge::Up))),
        (most != Scroll::default() || app.ui.is_table_expanded).then(|| Hint::new("T", size, Action::ExpandTable)),
    ];
    sheet.put_hints(hints.into_iter().flatten(), &mut bottom_edge(area));
}
