//! A map in text: two colours in each cell, or shades where there are no colours.

use itertools::Itertools;
use ratatui::layout::Position;
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};

use super::look::{FAINT, Look, PALETTE, width};
use super::plot::Plot;
use super::ruler::Track;
use super::sheet::Sheet;
use crate::report::figure::{self, Curve, Gradient, Heat, Panel};
use crate::report::notation::significant;

const WHITE: [u8; 3] = [255; 3];
/// Behind curves a map is darker, so that their thin dots stand out.
const DIMMED: f64 = 0.65;

fn rgb(gradient: Gradient, share: f64, has_curves: bool) -> [u8; 3] {
    gradient.at(share).as_array().map(|part| if has_curves { (f64::from(part) * DIMMED) as u8 } else { part })
}

/// A whole cell at a share of the range. Behind curves the shades are light.
fn shade(look: Look, gradient: Gradient, share: f64, has_curves: bool) -> Span<'static> {
    let shades: &[&str] = match (look.is_ascii(), look.has_colours(), has_curves) {
        (true, _, false) => &[".", ":", "-", "=", "+", "*", "#", "@"],
        (true, _, true) => &[" ", ".", "-", ":"],
        (false, false, false) => &["·", "░", "▒", "▓", "█"],
        (false, false, true) => &[" ", " ", "░", "▒"],
        (false, true, _) => &["█"],
    };
    let shade = Span::raw(shades[((share * shades.len() as f64) as usize).min(shades.len() - 1)]);
    if look.is_ascii() { shade } else { shade.fg(Color::from(rgb(gradient, share, has_curves))) }
}

/// The name of the upright axis, and the scale of the values.
pub fn key(look: Look, panel: &Panel, heat: &Heat, room: u16) -> Line<'static> {
    let [low, high] = heat.limits();
    // An end that is zero but for rounding is shown as that.
    let [low, high] = [low, high].map(|end| if end.abs() < 1e-6 * (high - low) { 0.0 } else { end });
    let [name, low, high] =
        [format!("↑{}", panel.y.label), significant(low, 2), significant(high, 2)].map(|text| look.set(&text));
    let cells = usize::from(room).saturating_sub(width(&name) + width(&low) + width(&high) + 4).min(24);
    let gradient = heat.gradient();
    let scale =
        (0..cells).map(|cell| shade(look, gradient, (cell as f64 + 0.5) / cells as f64, !panel.curves.is_empty()));
    itertools::chain!([name.bold(), format!("  {low} ").fg(FAINT)], scale, [format!(" {high}").fg(FAINT)]).collect()
}

/// Fills in the map around what has been drawn. A cell with dots takes the map's colour as its background.
pub fn draw_behind(sheet: &mut Sheet, panel: &Panel, heat: &Heat, plot: &Plot) {
    let look = sheet.look;
    let ([low, high], gradient) = (heat.limits(), heat.gradient());
    let areas = panel.curves.iter().filter(|curve| curve.style == figure::Style::Area).collect_vec();
    for position @ Position { x, y } in plot.area.positions() {
        // `up` is the height in the cell, from 0 to 1.
        let point = |up: f64| {
            let along = |cells: f64, track: Track| (cells * f64::from(track.dots) - 0.5) / track.last_dot();
            plot.window.values_at([
                along(f64::from(x - plot.area.x) + 0.5, plot.across),
                along(f64::from(plot.area.bottom() - 1 - y) + up, plot.up),
            ])
        };
        let share = |up: f64| Some(((heat.value_at(point(up))? - low) / (high - low)).clamp(0.0, 1.0));
        let around = |up: f64| areas.iter().copied().filter(move |area| area.surrounds(point(up)));
        let tinted = |up: f64| Some(around(up).fold(rgb(gradient, share(up)?, !panel.curves.is_empty()), tint));
        let cell = &mut sheet.buffer[position];
        let is_blank = cell.symbol() == " ";
        let span = match [tinted(0.25), tinted(0.75)].map(|own| own.map(Color::from)) {
            _ if !is_blank => None,
            _ if look.is_ascii() || !look.has_colours() => match around(0.5).any(|area| !area.label.is_empty()) {
                true => Some(Span::raw(if look.is_ascii() { "%" } else { "▓" })),
                false => share(0.5).map(|share| shade(look, gradient, share, !panel.curves.is_empty())),
            },
            [Some(lower), Some(upper)] => Some("▀".fg(upper).bg(lower)),
            [Some(lower), None] => Some("▄".fg(lower)),
            [None, upper] => upper.map(|upper| "▀".fg(upper)),
        };
        if let Some(span) = span {
            cell.set_symbol(&span.content).set_style(span.style);
        } else if let Some(behind) = tinted(0.5).filter(|_| !is_blank && look.has_colours() && !look.is_ascii()) {
            let ink = if cell.fg == Color::Reset { Color::from(WHITE) } else { cell.fg };
            cell.set_style(Style::new().fg(ink).bg(behind.into()).bold());
        }
    }
}

/// One with a name is a region, and the others are bands of error.
fn tint(under: [u8; 3], area: &Curve) -> [u8; 3] {
    let own = area.colour.and_then(|position| PALETTE.get(position)).copied().unwrap_or(WHITE);
    let share = match (area.label.is_empty(), area.colour) {
        (false, _) => 0.5,
        (true, Some(_)) => 0.2,
        (true, None) => 0.08,
    };
    [0, 1, 2].map(|part| (f64::from(under[part]) * (1.0 - share) + f64::from(own[part]) * share) as u8)
}
