//! A map in text: two colours in each cell, or shades where there are no colours.

use ratatui::layout::Position;
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};

use super::look::{FAINT, Look, width};
use super::plot::Plot;
use super::ruler::Track;
use super::sheet::Sheet;
use crate::report::figure::{Gradient, Heat};
use crate::report::notation::significant;

const PALE: Color = Color::Rgb(238, 238, 238);

fn colour(gradient: Gradient, share: f64) -> Color {
    let colorous::Color { r, g, b } = gradient.at(share);
    Color::Rgb(r, g, b)
}

/// A whole cell at a share of the range.
fn shade(look: Look, gradient: Gradient, share: f64) -> Span<'static> {
    let shades: &[&str] = match (look.is_ascii(), look.has_colours()) {
        (true, _) => &[".", ":", "-", "=", "+", "*", "#", "@"],
        (false, false) => &["·", "░", "▒", "▓", "█"],
        (false, true) => &["█"],
    };
    let shade = Span::raw(shades[((share * shades.len() as f64) as usize).min(shades.len() - 1)]);
    if look.is_ascii() { shade } else { shade.fg(colour(gradient, share)) }
}

/// The name of the upright axis, and the scale of the values.
pub fn key(look: Look, heat: &Heat, upright: &str, room: u16) -> Line<'static> {
    let [low, high] = heat.limits();
    // An end that is zero but for rounding is shown as that.
    let [low, high] = [low, high].map(|end| if end.abs() < 1e-6 * (high - low) { 0.0 } else { end });
    let [name, low, high] =
        [format!("↑{upright}"), significant(low, 2), significant(high, 2)].map(|text| look.set(&text));
    let cells = usize::from(room).saturating_sub(width(&name) + width(&low) + width(&high) + 4).min(24);
    let gradient = heat.gradient();
    let scale = (0..cells).map(|cell| shade(look, gradient, (cell as f64 + 0.5) / cells as f64));
    itertools::chain!([name.bold(), format!("  {low} ").fg(FAINT)], scale, [format!(" {high}").fg(FAINT)]).collect()
}

/// The share of the range at a point, if that is on the grid and has a value.
fn share_at(heat: &Heat, [low, high]: [f64; 2], [x, y]: [f64; 2]) -> Option<f64> {
    let index = |values: &[f64], value: f64| {
        let last = values.len().checked_sub(1)?;
        let index = ((value - values[0]) / (values[last] - values[0]) * last as f64).round();
        (0.0..=last as f64).contains(&index).then_some(index as usize)
    };
    let value = heat.cells[index(&heat.ys, y)? * heat.xs.len() + index(&heat.xs, x)?].value;
    value.is_finite().then(|| ((value - low) / (high - low)).clamp(0.0, 1.0))
}

/// A cell of the map that `curves` draws in turns pale, since thin dots would be lost among its colours.
pub fn draw_under(sheet: &mut Sheet, heat: &Heat, plot: &Plot, curves: impl FnOnce(&mut Sheet)) {
    draw(sheet, heat, plot);
    let map: Vec<_> = plot.area.positions().map(|position| sheet.buffer[position].clone()).collect();
    curves(sheet);
    for (position, under) in plot.area.positions().zip(map) {
        let cell = &mut sheet.buffer[position];
        if cell.symbol() == under.symbol() {
            *cell = under;
        } else if under.bg != Color::Reset {
            cell.set_bg(PALE).set_style(Style::new().bold());
        }
    }
}

fn draw(sheet: &mut Sheet, heat: &Heat, plot: &Plot) {
    let look = sheet.look;
    let (limits, gradient) = (heat.limits(), heat.gradient());
    for position @ Position { x, y } in plot.area.positions() {
        // `up` is the height in the cell, from 0 to 1.
        let share = |up: f64| {
            let along = |cells: f64, track: Track| (cells * f64::from(track.dots) - 0.5) / track.last_dot();
            let spot = [
                along(f64::from(x - plot.area.x) + 0.5, plot.across),
                along(f64::from(plot.area.bottom() - 1 - y) + up, plot.up),
            ];
            share_at(heat, limits, plot.window.values_at(spot))
        };
        let span = match [share(0.25), share(0.75)] {
            _ if look.is_ascii() || !look.has_colours() => share(0.5).map(|share| shade(look, gradient, share)),
            [Some(lower), Some(upper)] => Some("▀".fg(colour(gradient, upper)).bg(colour(gradient, lower))),
            [Some(lower), None] => Some("▄".fg(colour(gradient, lower))),
            [None, upper] => upper.map(|upper| "▀".fg(colour(gradient, upper))),
        };
        if let Some(span) = span {
            sheet.buffer[position].set_symbol(&span.content).set_style(span.style);
        }
    }
}
