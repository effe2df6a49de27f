//! Arranges the panels of a view, their legend and the numbers below them.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::chart::{Chart, sample_of};
use super::{printable, shortened, wrapped};
use crate::explorer::app::App;
use crate::explorer::picture::stops;
use crate::explorer::views::Picture;
use crate::report::figure::Panel;
use crate::study::{Markers, View};

/// The least room in which a panel can be read.
const PANEL: (u16, u16) = (26, 7);

pub fn draw(app: &App, picture: &Picture, area: Rect, buffer: &mut Buffer) {
    let (scene, all) = (&app.study.scene, &picture.figure.panels);
    let focus = scene.panel % all.len().max(1);
    let is_table = matches!(app.view(), View::Spectra | View::Fit | View::Compare);
    let text = picture
        .lines
        .iter()
        .filter(|_| !scene.expanded)
        .flat_map(|line| if is_table { cut(line, area.width) } else { wrapped(line, area.width).collect() });
    let text = text.map(Line::from).collect_vec();

    // A table comes first; prose gives way to the plots.
    let text_height = (text.len() as u16).min(if is_table || all.is_empty() { area.height } else { area.height / 4 });
    let room = area.height - text_height;
    let [columns, rows] = if scene.expanded { [1, 1] } else { shape(all.len(), area.width, room.saturating_sub(1)) };
    let first = focus - focus % (columns * rows);
    let page = &all[first.min(all.len())..(first + columns * rows).min(all.len())];
    let mut legend = legend(page, scene.markers, area.width);
    legend.truncate(usize::from(room / 4).max(1));
    legend.extend((page.len() < all.len() && !scene.expanded).then(|| {
        Line::from(format!("panels {}–{} of {}; f shows the next", first + 1, first + page.len(), all.len())).dim()
    }));

    let fits = !page.is_empty() && room >= PANEL.1 - 2 + legend.len() as u16;
    let heights =
        if fits { [room - legend.len() as u16, legend.len() as u16, text_height] } else { [0, 0, text_height] };
    let [plots, legend_area, text_area] = Layout::vertical(heights.map(Constraint::Length)).areas(area);
    Paragraph::new(legend).render(legend_area, buffer);
    Paragraph::new(text).render(text_area, buffer);
    let cells = Layout::vertical(vec![Constraint::Fill(1); rows]).split(plots);
    let cells = cells
        .iter()
        .flat_map(|&row| Layout::horizontal(vec![Constraint::Fill(1); columns]).spacing(1).split(row).to_vec());
    for ((position, panel), cell) in (first..).zip(page).zip(cells) {
        let cursor = app
            .cursor
            .filter(|_| position == focus)
            .and_then(|cursor| stops(panel).into_iter().take(cursor + 1).next_back());
        let waiting = if app.is_busy() { "computing…" } else { "no data" };
        Chart { panel, markers: scene.markers, cursor, has_focus: position == focus && all.len() > 1, waiting }
            .render(cell, buffer);
    }
}

/// A row of a table is cut off, and a sentence is wrapped.
fn cut(line: &str, width: u16) -> Vec<String> {
    if line.contains("  ") { vec![shortened(&printable(line), width.into())] } else { wrapped(line, width).collect() }
}

/// The columns and rows that show as many panels as possible, each as near to 4:1 cells as can be.
fn shape(count: usize, width: u16, height: u16) -> [usize; 2] {
    let most = [width / PANEL.0, height / PANEL.1].map(|fitting| usize::from(fitting).max(1));
    let shapes = (1..=most[0]).map(|columns| [columns, count.max(1).div_ceil(columns).min(most[1])]);
    let size = |[columns, rows]: [usize; 2]| (usize::from(width) / columns).min(4 * usize::from(height) / rows);
    shapes
        .max_by_key(|&shape| ((shape[0] * shape[1]).min(count), size(shape), std::cmp::Reverse(shape[0])))
        .unwrap_or([1, 1])
}

/// One legend for all panels, so that it has room even when they are low.
fn legend(panels: &[Panel], markers: Markers, width: u16) -> Vec<Line<'static>> {
    let mut lines: Vec<Line> = Vec::new();
    for curve in panels.iter().flat_map(Panel::legend).unique_by(|curve| (&curve.label, curve.colour)) {
        let entry = [sample_of(curve, markers), Span::raw(format!(" {}  ", printable(&curve.label)))];
        match lines
            .last_mut()
            .filter(|line| line.width() + entry[0].width() + entry[1].width() <= usize::from(width) + 2)
        {
            Some(line) => line.extend(entry),
            None => lines.push(Line::from_iter(entry)),
        }
    }
    lines
}
