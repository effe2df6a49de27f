//! The two pages that fill the screen: help, and the command line.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::wrapped;
use crate::explorer::app::App;
use crate::explorer::keys::BINDINGS;

pub fn help(scroll: u16, area: Rect, buffer: &mut Buffer) {
    const COLUMN: u16 = 60;
    let [body, bar] = Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(area);
    let lines = BINDINGS
        .iter()
        .map(|binding| Line::from_iter([format!("{:>15}  ", binding.label).bold(), binding.meaning.into()]))
        .collect_vec();
    let height = lines.len().div_ceil(usize::from(body.width / COLUMN).clamp(1, 2));
    let scroll = scroll.min((height as u16).saturating_sub(body.height));
    for (column, area) in lines.chunks(height).zip(
        Layout::horizontal([Constraint::Length(COLUMN); 2])
            .flex(ratatui::layout::Flex::Start)
            .split(Rect { width: 2 * COLUMN, ..body })
            .iter(),
    ) {
        Paragraph::new(column.to_vec()).scroll((scroll, 0)).render(area.intersection(body), buffer);
    }
    let more = if height as u16 > body.height + scroll { "↓ more keys  " } else { "" };
    Line::from(format!("{more}Esc closes")).reversed().render(bar, buffer);
}

/// Long lines are continued with a backslash, so that they can be pasted into a shell.
pub fn command(app: &App, area: Rect, buffer: &mut Buffer) {
    let mut lines = vec![Line::from("These commands compute what the view shows (Esc closes):").bold()];
    for command in app.commands() {
        let parts = wrapped(&command, area.width - 2).collect_vec();
        lines.push(Line::default());
        lines.extend(
            parts
                .iter()
                .enumerate()
                .map(|(i, part)| Line::from(if i + 1 < parts.len() { format!("{part} \\") } else { part.clone() })),
        );
    }
    Paragraph::new(lines).render(area, buffer);
}
