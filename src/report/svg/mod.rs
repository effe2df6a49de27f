//! Draws a figure as SVG.

mod pen;
mod plot;
mod screen;

use itertools::Itertools;
use plotters::style::text_anchor::HPos;

pub use self::pen::Theme;
pub use self::screen::{on_screen, plot_area};

use self::pen::{FONT, Pen, Pixel, drawing};
use self::plot::{Area, COLOUR_BAR, LINE, Plot, draw_legend, legend_rows, widest};
use super::figure::{Figure, Panel};

const PANEL: [f64; 2] = [400.0, 290.0];
const MARGINS: Area = Area { left: 82.0, top: 24.0, right: 22.0, bottom: 46.0 };
const LEGEND_INDENT: f64 = 50.0;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and three darker ones.
const PRINT: Theme = Theme {
    paper: [255; 3],
    ink: [0; 3],
    palette: &[
        [0, 114, 178],
        [213, 94, 0],
        [0, 158, 115],
        [204, 121, 167],
        [230, 159, 0],
        [86, 180, 233],
        [110, 70, 20],
        [90, 40, 160],
        [100, 100, 100],
    ],
};

pub fn svg(figure: &Figure) -> String {
    let count = figure.panels.len().max(1);
    let columns = match count {
        1..=3 => count,
        4 => 2,
        _ if count.is_multiple_of(4) => 4,
        _ => 3,
    };
    let width = PANEL[0] * columns as f64;
    let wrap = |texts: &[String], size: f64| {
        texts.iter().flat_map(|text| wrapped(text, ((width - 20.0) / (0.58 * size)) as usize)).collect_vec()
    };
    let title = wrap(std::slice::from_ref(&figure.title), 16.0);
    let subtitle = wrap(std::slice::from_ref(&figure.subtitle), 12.0);
    let notes = wrap(&figure.notes, 11.0);
    let top = 10.0 + 22.0 * title.len() as f64 + LINE * subtitle.len() as f64;
    let legends = figure.panels.iter().map(|panel| legend_rows(panel, PANEL[0] - LEGEND_INDENT).len());
    let row_height = PANEL[1] + LINE * legends.max().unwrap_or(0) as f64;
    let bottom = top + row_height * count.div_ceil(columns) as f64;

    drawing([width, bottom + LINE * notes.len() as f64 + 8.0], PRINT, |pen| {
        for (i, line) in title.iter().enumerate() {
            pen.text(line, [width / 2.0, 18.0 + 22.0 * i as f64], 16.0, HPos::Center);
        }
        for (i, line) in subtitle.iter().rev().enumerate() {
            pen.text(line, [width / 2.0, top - 6.0 - LINE * i as f64], 12.0, HPos::Center);
        }
        for (i, panel) in figure.panels.iter().enumerate() {
            draw_panel(pen, panel, [PANEL[0] * (i % columns) as f64, top + row_height * (i / columns) as f64]);
        }
        for (i, line) in notes.iter().enumerate() {
            pen.coloured_text(line, [10.0, bottom + LINE * (0.5 + i as f64)], 11.0, HPos::Left, pen.of_palette(1));
        }
    })
}

fn draw_panel(pen: &Pen, panel: &Panel, [left, top]: Pixel) {
    let area = Area {
        left: left + MARGINS.left,
        top: top + MARGINS.top,
        right: left + PANEL[0] - MARGINS.right - if panel.heat.is_some() { COLOUR_BAR } else { 0.0 },
        bottom: top + PANEL[1] - MARGINS.bottom,
    };
    let plot = Plot { panel, window: panel.window(), area };
    plot.draw(pen);
    let [across, up] = plot.place([0.5, 0.5]);
    pen.text(&panel.x.label, [across, area.bottom + 30.0], 13.0, HPos::Center);
    pen.upright_text(&panel.y.label, [(area.left - 20.0 - widest(&plot.y_ticks())).max(left + 9.0), up], 13.0);
    let heading = [panel.title.clone(), panel.remark()].into_iter().filter(|part| !part.is_empty()).join("; ");
    let size = (600.0 / heading.chars().count() as f64).min(12.0);
    pen.text(&heading, [left + PANEL[0] / 2.0 + 20.0, area.top - 10.0], size, HPos::Center);
    draw_legend(pen, &legend_rows(panel, PANEL[0] - LEGEND_INDENT), [left + LEGEND_INDENT, top + PANEL[1] + 2.0]);
}

/// Whether a file that starts like this was drawn by [`svg`].
pub fn is_own(head: &str) -> bool {
    head.starts_with("<svg width=") && head.contains(&format!("font-family=\"{FONT}\""))
}

fn wrapped(text: &str, width: usize) -> Vec<String> {
    let fits = |line: &String, word: &String| line.chars().count() + word.chars().count() < width;
    let words = text.split_whitespace().map(String::from);
    words
        .coalesce(|line, word| if fits(&line, &word) { Ok(format!("{line} {word}")) } else { Err((line, word)) })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_stays_text() {
        let text = svg(&Figure { title: "</text><script>&\u{1}".into(), ..Figure::default() });
        assert!(text.contains("&lt;/text&gt;&lt;script&gt;&amp;\n") && !text.contains("<script>"), "{text}");
    }
}
