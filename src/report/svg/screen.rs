//! One panel that fills a part of the screen. Its title stands outside.

use super::text::Anchor;

use super::pen::{GREY, Pixel, Theme, drawing};
use super::plot::{Area, COLOUR_BAR, LINE, Plot, draw_legend, legend_rows, widest};
use crate::report::figure::{Panel, Place};

const MOST_LEGEND_ROWS: usize = 2;

/// Where the curves of `panel` lie in a drawing of this size.
pub fn plot_area(panel: &Panel, size: Pixel) -> Area {
    layout(panel, size).area
}

/// The name of the x axis then stands at its end, which leaves more height for the curves.
fn has_short_name(panel: &Panel) -> bool {
    panel.x.label.chars().count() == 1
}

fn layout(panel: &Panel, [width, height]: Pixel) -> Plot<'_> {
    let is_map = panel.heat.is_some();
    let legend = legend_rows(panel.legend(), width).len().min(MOST_LEGEND_ROWS);
    let area = Area {
        left: 0.0,
        top: 7.0 + LINE * legend as f64,
        right: width - 16.0 - if is_map { COLOUR_BAR } else { 0.0 },
        bottom: height - if has_short_name(panel) { 20.0 } else { 34.0 },
    };
    let mut plot = Plot { panel, window: panel.window(), area };
    plot.area.left = widest(&plot.y_ticks()) + if is_map { 26.0 } else { 10.0 };
    plot
}

/// `cursors` are drawn as thin lines across it.
pub fn on_screen(panel: &Panel, cursors: &[Place], size: Pixel, theme: Theme) -> String {
    let plot = layout(panel, size);
    let Area { left, top, right, bottom } = plot.area;
    drawing(size, None, theme, |pen| {
        let upright = |across: f64| [[across, 0.0], [across, 1.0]].map(|spot| plot.place(spot));
        let level = |up: f64| [[0.0, up], [1.0, up]].map(|spot| plot.place(spot));
        let uprights = plot.x_ticks().into_iter().map(|tick| upright(tick.share));
        for line in uprights.chain(plot.y_ticks().into_iter().map(|tick| level(tick.share))) {
            pen.line(&line, GREY.faint(0.2), 0.8);
        }
        plot.draw(pen);
        for &Place { x, y } in cursors {
            pen.line(&upright(plot.window.across(x).clamp(0.0, 1.0)), pen.of_palette(1), 1.0);
            if let Some([_, up]) = y.and_then(|y| plot.window.spot(x, y)) {
                pen.line(&level(up), pen.of_palette(1), 1.0);
            }
        }
        let place =
            if has_short_name(panel) { [right + 9.0, bottom - 3.0] } else { [left.midpoint(right), bottom + 25.0] };
        pen.text(&panel.x.label, place, 12.0, Anchor::Center);
        if panel.heat.is_some() {
            pen.upright_text(&panel.y.label, [9.0, (top + bottom) / 2.0], 12.0);
        }
        let rows = legend_rows(panel.legend(), size[0]);
        draw_legend(pen, &rows[..rows.len().min(MOST_LEGEND_ROWS)], [8.0, 10.0]);
    })
}
