//! What lies over the screen: the help, the finder, and the command line.

use itertools::{Itertools, chain};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};

use super::footer::typed;
use super::look::{ACCENT, FAINT, KEY, SELECTED, width};
use super::sheet::{Hint, Sheet, bottom_edge};
use crate::explorer::files::commands;
use crate::explorer::input::{Offer, SECTIONS, Scroll, Section, Target, offers};

/// Clears `area` for a frame, and returns its inside.
pub fn open(sheet: &mut Sheet, area: Rect, title: &str) -> Rect {
    Clear.render(area, sheet.buffer);
    sheet.frame(area, title, ACCENT).inner(Margin::new(1, 0))
}

pub fn help(sheet: &mut Sheet, room: Rect) {
    const COLUMN: u16 = 60;
    let Sheet { app, look, .. } = *sheet;
    let lines = |Section { title, bindings }: &Section| {
        let rows = bindings.iter().map(|binding| {
            let keys = format!("{:>14}  ", look.set(binding.label)).fg(KEY).bold();
            Line::from_iter([keys, look.set(binding.meaning).into()])
        });
        let heading = Line::from(look.set(title)).fg(ACCENT).bold();
        chain!([Line::default(), heading], rows).collect_vec()
    };
    let count = (room.width / COLUMN).clamp(1, 2);
    let sections = SECTIONS.chunks(SECTIONS.len().div_ceil(count.into()));
    let columns = sections.map(|own| own.iter().flat_map(lines).skip(1).collect_vec()).collect_vec();
    let height = columns.iter().map(Vec::len).max().unwrap_or(0);
    // What a narrow screen had left beside it would only be scraps.
    let width = if count == 1 { room.width } else { count * (COLUMN + 4) };
    let area = room.centered(Length(width), Length(height as u16 + 2));
    let inside = open(sheet, area, "Keys");
    let hidden = height.saturating_sub(inside.height.into());
    sheet.layout.most_scroll = Scroll { rows: hidden, columns: 0 };
    let first = app.ui.scroll.rows.min(hidden);
    let places = Layout::horizontal(vec![Fill(1); columns.len()]).split(inside);
    for (column, &place) in columns.iter().zip(places.iter()) {
        sheet.put_lines(column.iter().skip(first).cloned(), place);
    }
    let more = (first < hidden).then(|| Hint::new("↓", format!("{} more", hidden - first), None));
    sheet.put_hints(more, &mut bottom_edge(area));
}

pub fn finder(sheet: &mut Sheet, room: Rect, text: &str, selected: usize) {
    let Sheet { app, look, .. } = *sheet;
    let area = room.centered(Length(76), Length(16));
    let [input, list] =
        Layout::vertical([Length(1), Fill(1)]).areas(open(sheet, area, "Find a command, parameter or preset"));
    let advice = text.is_empty().then_some("part of a name, or a value as in mass 0.2");
    let mut line = typed(look, text, advice, input.width.saturating_sub(2));
    line.spans.insert(0, ": ".fg(KEY).bold());
    sheet.put(line, input);

    let offers = offers(app.study(), text);
    if offers.is_empty() {
        sheet.put("nothing matches".fg(FAINT), list);
    }
    let first = (selected + 1).saturating_sub(list.height.into());
    for ((position, Offer { name, kind, detail, .. }), row) in offers.iter().enumerate().skip(first).zip(list.rows()) {
        let kind = format!("{kind:10}");
        let name = look.verbatim(name);
        let rest = usize::from(row.width).saturating_sub(width(&kind) + width(&name));
        let detail = look.shortened(&look.verbatim(detail), rest.saturating_sub(2));
        let detail = format!("{}{detail}", " ".repeat(rest.saturating_sub(width(&detail))));
        if position == selected {
            sheet.put(Span::styled(kind + &name + &detail, SELECTED), row);
        } else {
            sheet.put(Line::from_iter([kind.fg(FAINT), name.into(), detail.fg(FAINT)]), row);
        }
        sheet.mark(row, Target::Offer(position));
    }
}

/// It has no frame, and long lines are continued with a backslash, so that they can be pasted into a shell.
pub fn command(sheet: &mut Sheet, area: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let mut lines = vec![Line::from("These commands compute what the view shows (Esc closes):").bold()];
    for command in commands(app.selection()) {
        let parts = look.wrapped(&look.verbatim(&command), area.width - 2);
        lines.push(Line::default());
        lines.extend(parts.join(" \\\n").lines().map(|line| Line::from(line.to_string())));
    }
    sheet.put_lines(lines, area);
}
