//! One panel in text: its legend and axes, around its curves or its map.
//!
//! ratatui's own chart puts tick labels beside their data and draws NaN as a value, so the axes are drawn here.

use ratatui::layout::Rect;
use ratatui::style::{Color, Stylize};

use super::look::{FAINT, KEY, width};
use super::plot::Plot;
use super::ruler::{Ruler, Tick, Track};
use super::sheet::Sheet;
use super::{dots, heat, legend};
use crate::explorer::input::Target;
use crate::report::figure::{Axis, Panel, Place};
use crate::study::Markers;

pub fn draw(sheet: &mut Sheet, position: usize, area: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let panel = &app.picture().figure.panels[position];
    let window = panel.window();
    let mut legend = Vec::from_iter(panel.heat.iter().map(|map| heat::key(look, panel, map, area.width)));
    let rows = area.height / if panel.heat.is_some() { 8 } else { 5 };
    let of_curves = legend::lines(look, panel, area.width, usize::from(rows).clamp(1, 3));
    legend.extend(of_curves.into_iter().filter(|_| panel.heat.is_none() || !panel.curves.is_empty()));
    let top = legend.len() as u16;
    let Some(height) = area.height.checked_sub(top + 2).filter(|&height| height > 0 && area.width >= 10) else {
        return;
    };
    sheet.put_lines(legend, area);

    let [dots_across, dots_up] = match look.markers {
        Markers::Braille => [2, 4],
        Markers::Blocks => [2, 2],
        Markers::Ascii => [1, 1],
    };
    let up = Track { cells: height, dots: dots_up };
    let y = Ruler::new(needed(window.y, panel, &panel.y, 0.045), panel.y.scale, up, |_| if height < 6 { 1 } else { 2 });
    let margin = y.ticks.iter().map(|tick| width(&look.set(&tick.label))).max().unwrap_or(0) as u16 + 1;
    let margin = margin.min(area.width / 2);
    let across = Track { cells: area.width - margin, dots: dots_across };
    let x = Ruler::new(needed(window.x, panel, &panel.x, 0.025), panel.x.scale, across, |label| {
        width(&look.set(label)) + 2
    });
    let inside = Rect { x: area.x + margin, y: area.y + top, width: across.cells, height };
    let plot = Plot { area: inside, window: window.over(x.limits, y.limits), across, up };

    y_axis(sheet, &y, inside, area);
    x_axis(sheet, &x, &panel.x.label, inside, area);
    marks(sheet, panel, &plot);
    let cursors = app.ui.cursors(app.picture(), position);
    for &Place { x, .. } in cursors.iter().filter(|place| place.y.is_none()) {
        upright(sheet, &plot, x, "│", KEY);
    }
    dots::draw(sheet, panel, &plot);
    if let Some(map) = &panel.heat {
        heat::draw_behind(sheet, panel, map, &plot);
    }
    for spot in cursors.iter().filter_map(|place| plot.window.spot(place.x, place.y?)) {
        sheet.buffer[plot.cell(spot)].reset();
        sheet.buffer[plot.cell(spot)].set_char('+').set_fg(KEY);
    }
    sheet.mark(inside, Target::Plot(plot.placement(position)));
}

/// A ruler adds a margin of its own, so it need not cover this share of the window's at each end.
fn needed([low, high]: [f64; 2], panel: &Panel, axis: &Axis, margin: f64) -> [f64; 2] {
    let spare = if axis.limits.is_none() && panel.heat.is_none() { margin * (high - low) } else { 0.0 };
    [low + spare, high - spare]
}

fn y_axis(sheet: &mut Sheet, ruler: &Ruler, inside: Rect, area: Rect) {
    let column = inside.x - 1;
    (inside.top()..inside.bottom()).for_each(|row| sheet.buffer.set_string(column, row, "│", FAINT));
    for Tick { cell, label } in &ruler.ticks {
        let row = inside.bottom() - 1 - cell;
        sheet.buffer.set_string(column, row, "┤", FAINT);
        sheet.put_last(sheet.look.set(label).into(), &mut Rect::new(area.x, row, column - area.x, 1));
    }
}

/// The name of the axis stands at its right end: beside the labels if there is room, and else on the line.
fn x_axis(sheet: &mut Sheet, ruler: &Ruler, name: &str, inside: Rect, area: Rect) {
    let look = sheet.look;
    let line = inside.bottom();
    sheet.buffer.set_string(inside.x - 1, line, format!("└{}", "─".repeat(inside.width.into())), FAINT);
    let mut free_from = area.x;
    for Tick { cell, label } in &ruler.ticks {
        let column = inside.x + cell;
        let label = look.set(label);
        let length = width(&label) as u16;
        sheet.buffer.set_string(column, line, "┬", FAINT);
        // At the edges a label moves inwards, and still stands under its tick.
        let start = column.saturating_sub(length / 2).min(area.right().saturating_sub(length)).max(area.x);
        if start >= free_from && start + length <= area.right() {
            sheet.buffer.set_string(start, line + 1, label, Color::Reset);
            free_from = start + length + 1;
        }
    }
    let name = look.shortened(&look.set(name), usize::from(inside.width) - 1).reset().bold();
    let mut beside = Rect::new(free_from, line + 1, area.right().saturating_sub(free_from), 1);
    if sheet.put_last(name.clone().into(), &mut beside).is_none() {
        sheet.put_last(name.into(), &mut Rect { y: line, height: 1, ..inside });
    }
}

/// Returns its column, if it is in the plot.
fn upright(sheet: &mut Sheet, plot: &Plot, x: f64, symbol: &str, colour: Color) -> Option<u16> {
    let column = plot.cell([Some(plot.window.across(x)).filter(|share| (0.0..=1.0).contains(share))?, 0.0]).x;
    (plot.area.top()..plot.area.bottom()).for_each(|row| sheet.buffer.set_string(column, row, symbol, colour));
    Some(column)
}

fn marks(sheet: &mut Sheet, panel: &Panel, plot: &Plot) {
    let failing = panel.shaded_from.map(|x| (x, "series fails →".to_string()));
    for (x, label) in panel.marks.iter().chain(&failing) {
        if let Some(column) = upright(sheet, plot, *x, if sheet.look.is_ascii() { ":" } else { "┊" }, FAINT) {
            let room = Rect { x: column + 1, width: plot.area.right() - column - 1, height: 1, ..plot.area };
            sheet.put(sheet.look.set(label).fg(FAINT), room);
        }
    }
}
