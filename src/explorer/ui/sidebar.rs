//! The list of parameters.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Block, Borders, List, ListState, StatefulWidget};

use crate::explorer::app::App;
use crate::explorer::controls::Knob;

pub fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let (knobs, viewpoint, width) = (Knob::all(&app.study), app.viewpoint(), usize::from(area.width).saturating_sub(1));
    let row = |knob: &Knob| {
        let (name, value) = (knob.name(&app.study), knob.shown(&app.study, viewpoint));
        let room = width.saturating_sub(name.chars().count() + 1);
        Line::from(format!("{name} {:>room$}", super::shortened(&value, room)))
    };
    let list = List::new(knobs.iter().map(row).collect_vec()).highlight_style(Style::new().reversed());
    let mut state = ListState::default().with_selected(knobs.iter().position(|&knob| knob == app.knob()));
    list.block(Block::new().borders(Borders::RIGHT).border_style(Style::new().dim())).render(area, buffer, &mut state);
}
