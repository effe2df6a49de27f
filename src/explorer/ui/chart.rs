//! One panel in the terminal.
//!
//! ratatui's own chart puts tick labels beside their data and draws NaN as a value, so the axes are
//! drawn here, and only clipped, finite segments reach its canvas.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style as Look, Stylize};
use ratatui::symbols::Marker;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{self, Canvas};

use super::{printable, shortened};
use crate::report::figure::{Curve, Heat, Panel, Spot, Style, Window};
use crate::report::notation::significant;
use crate::report::ticks::ticks;
use crate::study::Markers;

/// The terminal's own colours. Yellow is hard to read on white, so it comes last.
const PALETTE: [Color; 6] = [Color::Blue, Color::Red, Color::Green, Color::Magenta, Color::Cyan, Color::Yellow];

pub struct Chart<'a> {
    pub panel: &'a Panel,
    pub markers: Markers,
    pub cursor: Option<(f64, Option<f64>)>,
    pub has_focus: bool,
    /// What an empty panel says.
    pub waiting: &'a str,
}

fn colour(curve: &Curve) -> Color {
    match (curve.style, curve.colour) {
        (Style::Ghost, _) | (Style::Dots, None) => Color::DarkGray,
        (_, colour) => colour.map_or(Color::Reset, |i| PALETTE[i % PALETTE.len()]),
    }
}

/// Curves differ in their glyphs as well, for terminals without colour.
fn glyph(curve: &Curve, markers: Markers) -> char {
    let glyphs = if markers == Markers::Ascii {
        ['o', 'x', '+', '^', '#', '%', '@']
    } else {
        ['●', '×', '+', '▲', '◆', '○', '■']
    };
    glyphs[curve.colour.map_or(6, |i| i % 6)]
}

/// How a curve looks in a legend.
pub fn sample_of(curve: &Curve, markers: Markers) -> Span<'static> {
    let text = match (curve.style, curve.colour) {
        (Style::Points | Style::Joined, _) => glyph(curve, markers).to_string(),
        (Style::Dots, None) | (Style::Ghost, _) => "··".into(),
        (Style::Dashed, _) => "- -".into(),
        (Style::Line, None) => "──".into(),
        (Style::Line | Style::Dots, Some(_)) => format!("─{}─", glyph(curve, markers)),
    };
    text.fg(colour(curve))
}

/// The cells inside the axes.
#[derive(Clone, Copy)]
struct Plot(Rect);

impl Plot {
    /// The cell in which a canvas of braille dots puts the spot.
    fn cell(self, [u, v]: Spot) -> (u16, u16) {
        let along = |share: f64, cells: u16, dots: u16| {
            (share.clamp(0.0, 1.0) * f64::from(u32::from(cells) * u32::from(dots) - 1)).round() as u32 / u32::from(dots)
        };
        (self.0.x + along(u, self.0.width, 2) as u16, self.0.y + along(1.0 - v, self.0.height, 4) as u16)
    }
}

impl Widget for Chart<'_> {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        let Self { panel, .. } = self;
        if area.width < 12 || area.height < 4 {
            return;
        }
        let name = panel.heat.as_ref().map_or(panel.y.label.clone(), |heat| {
            let ([low, high], shades) = (heat.limits().map(|end| significant(end, 2)), self.shades());
            format!("{} {low}{}{high}, ↑{}", heat.label, shades.iter().collect::<String>(), panel.y.label)
        });
        let name = if self.has_focus { name.bold().underlined() } else { name.bold() };
        let about = [panel.remark(), if panel.heat.is_some() { String::new() } else { panel.title.clone() }]
            .into_iter()
            .filter(|part| !part.is_empty())
            .join("; ");
        let about = shortened(&printable(&about), usize::from(area.width).saturating_sub(name.width() + 1));
        Line::from_iter([name, " ".into(), about.into()]).render(area, buffer);
        if panel.is_empty() {
            let lines = super::wrapped(panel.note.as_deref().unwrap_or(self.waiting), area.width);
            return lines
                .zip(area.rows().skip(usize::from(area.height) / 2))
                .for_each(|(line, row)| Line::from(line).dim().centered().render(row, buffer));
        }

        let (window, height) = (panel.window(), area.height - 3);
        let y_ticks = ticks(window.y, panel.y.scale, (usize::from(height) * 2 / 3).clamp(height.min(3).into(), 8));
        let margin =
            (y_ticks.iter().map(|tick| tick.1.chars().count()).max().unwrap_or(0) as u16 + 1).min(area.width / 2);
        let plot = Plot(Rect { x: area.x + margin, y: area.y + 1, width: area.width - margin, height });
        self.axes(area, plot, &window, &y_ticks, buffer);
        match &panel.heat {
            Some(heat) => self.heat(heat, plot, buffer),
            None => self.curves(plot, &window, buffer),
        }
        if let Some((x, y)) = self.cursor {
            let (column, row) = plot.cell(window.spot(x, y.unwrap_or(1.0)).unwrap_or_default());
            let rows = if y.is_some() { row..row + 1 } else { plot.0.top()..plot.0.bottom() };
            buffer.set_style(Rect::new(column, rows.start, 1, rows.end - rows.start), Look::new().reversed());
        }
    }
}

impl Chart<'_> {
    fn axes(&self, area: Rect, plot: Plot, window: &Window, y_ticks: &[(f64, String)], buffer: &mut Buffer) {
        let (Plot(inner), share) = (plot, |value: f64, [low, high]: [f64; 2]| (value - low) / (high - low));
        let (left, base) = (inner.x - 1, inner.bottom());
        (inner.top()..base).for_each(|row| buffer.set_string(left, row, "│", Look::new()));
        buffer.set_string(left, base, format!("└{}", "─".repeat(inner.width.into())), Look::new());
        for (value, label) in y_ticks {
            let (row, width) = (plot.cell([0.0, share(*value, window.y)]).1, usize::from(left - area.x));
            buffer.set_stringn(area.x, row, format!("{label:>width$}┤"), width + 1, Look::new());
        }

        // The name of the axis stands at its right end, and labels that would touch are left out.
        let name: String = self.panel.x.label.chars().take(usize::from(inner.width) / 2).collect();
        let longest = |most| {
            ticks(window.x, self.panel.x.scale, most).iter().map(|tick| tick.1.chars().count()).max().unwrap_or(1)
        };
        let most = (2..=8)
            .rev()
            .find(|&most| most * (longest(most) + 1) <= usize::from(inner.width) + longest(most))
            .unwrap_or(2);
        buffer.set_string(area.right() - name.chars().count() as u16, base, &name, Look::new().bold());
        let mut free_from = area.x;
        for (value, label) in ticks(window.x, self.panel.x.scale, most) {
            let (column, width) = (plot.cell([share(value, window.x), 0.0]).0, label.chars().count() as u16);
            let start = column.saturating_sub(width / 2);
            if start >= free_from && start + width <= area.right() {
                if buffer[(column, base)].symbol() == "─" {
                    buffer[(column, base)].set_char('┬');
                }
                buffer.set_string(start, base + 1, label, Look::new());
                free_from = start + width + 1;
            }
        }
    }

    fn curves(&self, plot: Plot, window: &Window, buffer: &mut Buffer) {
        let Self { panel, markers, .. } = *self;
        for (x, label) in panel.marks.iter().chain(&panel.shaded_from.map(|x| (x, "series fails →".into()))) {
            let across = window.across(*x);
            if (0.0..=1.0).contains(&across) {
                let column = plot.cell([across, 0.0]).0;
                (plot.0.top()..plot.0.bottom()).for_each(|row| buffer.set_string(column, row, "┊", Look::new()));
                buffer.set_stringn(column + 1, plot.0.y, label, (plot.0.right() - column - 1).into(), Look::new());
            }
        }
        let marker = match markers {
            Markers::Braille => Marker::Braille,
            Markers::Blocks => Marker::Quadrant,
            Markers::Ascii => Marker::Custom('.'),
        };
        let paint = |context: &mut canvas::Context| {
            let mut line = |[from, to]: [Spot; 2], colour| {
                context.draw(&canvas::Line::new(from[0], from[1], to[0], to[1], colour))
            };
            let dot = 0.25 / f64::from(plot.0.height);
            for bar in panel
                .curves
                .iter()
                .filter(|curve| curve.style != Style::Ghost)
                .flat_map(|curve| &curve.points)
                .filter_map(|point| window.bar(point))
            {
                if bar[1][1] - bar[0][1] > dot {
                    line(bar, Color::DarkGray);
                }
            }
            for curve in &panel.curves {
                let segments = window.segments(&curve.points).into_iter();
                match curve.style {
                    Style::Points | Style::Dots => curve
                        .points
                        .iter()
                        .filter_map(|point| window.visible(point))
                        .for_each(|spot| line([spot; 2], colour(curve))),
                    Style::Dashed if curve.points.len() > 50 => segments
                        .enumerate()
                        .filter(|(i, _)| i % 10 < 5)
                        .for_each(|(_, segment)| line(segment, colour(curve))),
                    _ => segments.for_each(|segment| line(segment, colour(curve))),
                }
            }
        };
        Canvas::default().marker(marker).x_bounds([0.0, 1.0]).y_bounds([0.0, 1.0]).paint(paint).render(plot.0, buffer);

        let needs_tags = panel
            .legend()
            .iter()
            .filter(|curve| matches!(curve.style, Style::Line | Style::Dots) && curve.colour.is_some())
            .count()
            > 1;
        for (i, curve) in panel.curves.iter().enumerate() {
            let cells =
                curve.points.iter().filter_map(|point| window.visible(point)).map(|spot| plot.cell(spot)).collect_vec();
            // Glyphs keep some distance, so that a line through them stays visible.
            let spacing = if panel.y.scale == crate::report::figure::Scale::Log10 { 1 } else { 3 };
            let marked = match curve.style {
                Style::Points | Style::Joined => cells
                    .into_iter()
                    .coalesce(|x, y| if x.0.abs_diff(y.0) + x.1.abs_diff(y.1) < spacing { Ok(x) } else { Err((x, y)) })
                    .collect(),
                Style::Line | Style::Dots if needs_tags && curve.colour.is_some() => {
                    Vec::from_iter(cells.get(cells.len() * (2 + i % 7) / 10).copied())
                }
                _ => Vec::new(),
            };
            for cell in marked {
                buffer[cell].set_char(glyph(curve, markers)).set_fg(colour(curve));
            }
        }
    }

    fn shades(&self) -> [char; 5] {
        if self.markers == Markers::Ascii { ['.', ':', '+', '#', '@'] } else { ['·', '░', '▒', '▓', '█'] }
    }

    fn heat(&self, heat: &Heat, Plot(inner): Plot, buffer: &mut Buffer) {
        let ([low, high], shades) = (heat.limits(), self.shades());
        for position in inner.positions() {
            let index = |offset: u16, cells: u16, count: usize| {
                (2 * usize::from(offset) + 1) * count / (2 * usize::from(cells))
            };
            let (column, row) = (
                index(position.x - inner.x, inner.width, heat.xs.len()),
                index(inner.bottom() - 1 - position.y, inner.height, heat.ys.len()),
            );
            let value = heat.cells[row * heat.xs.len() + column].value;
            if value.is_finite() {
                let shade = ((value - low) / (high - low) * (shades.len() - 1) as f64).round() as usize;
                buffer[position].set_char(shades[shade.min(shades.len() - 1)]).set_fg(PALETTE[0]);
            }
        }
    }
}
