//! Draws a figure as SVG, and from that as PDF or PNG.

mod convert;
mod legend;
mod page;
mod pen;
mod plot;
mod screen;
mod text;

use self::text::Anchor;
use itertools::Itertools;

pub use self::convert::with_own_font;
pub use self::page::{Page, Width};
pub use self::pen::Theme;
use self::pen::{FONT, Pen, Pixel, drawing};
use self::plot::{Area, COLOUR_BAR, LINE, Plot, draw_legend, legend_rows, widest};
pub use self::screen::{on_screen, plot_area};
use super::figure::{Figure, Panel};
use super::typesetting::typeset_numbers;
use crate::error::Result;

const PANEL: [f64; 2] = [400.0, 290.0];
/// On a page of a given width. The labels of ticks then have 7.5 pt.
const MILLIMETRES_IN_A_PIXEL: f64 = 0.24;
const LEAST_PANEL: [f64; 2] = [240.0, 200.0];
const MARGINS: Area = Area { left: 82.0, top: 24.0, right: 18.0, bottom: 42.0 };

/// The files that a figure can be drawn as.
#[derive(Clone, Copy, Debug, PartialEq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Image {
    Svg,
    Pdf,
    Png,
}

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

impl Image {
    pub const ALL: [Self; 3] = [Self::Svg, Self::Pdf, Self::Png];

    pub fn of(self, figure: &Figure, page: Page) -> Result<Vec<u8>> {
        let svg = svg(figure, page);
        match self {
            Self::Svg => Ok(svg.into_bytes()),
            Self::Pdf => convert::pdf(&svg),
            Self::Png => convert::png(&svg),
        }
    }

    /// Whether a file with these bytes was drawn by this program.
    pub fn is_own(self, bytes: &[u8]) -> bool {
        let holds = |mark: &[u8]| bytes.windows(mark.len()).any(|window| window == mark);
        match self {
            Self::Svg => bytes.starts_with(b"<svg width=") && holds(format!("font-family=\"{FONT}\"").as_bytes()),
            Self::Pdf => holds(convert::PDF_MARK),
            Self::Png => holds(convert::PNG_MARK),
        }
    }
}

/// How the panels are laid out.
struct Grid {
    columns: usize,
    panel: Pixel,
}

impl Grid {
    fn new(count: usize, page: Page) -> Self {
        let usual = match count {
            1..=3 => count,
            4 => 2,
            _ if count.is_multiple_of(4) => 4,
            _ => 3,
        };
        let Some(width) = page.width.map(|width| width.millimetres / MILLIMETRES_IN_A_PIXEL) else {
            return Self { columns: usual, panel: PANEL };
        };
        let fitting = usual.min((width / LEAST_PANEL[0]) as usize).max(1);
        // Rows of four are better halved than broken.
        let columns = if usual == 4 && fitting == 3 { 2 } else { fitting };
        let across = width / columns as f64;
        Self { columns, panel: [across, (across * PANEL[1] / PANEL[0]).max(LEAST_PANEL[1])] }
    }
}

pub fn svg(figure: &Figure, page: Page) -> String {
    let panels = legend::with_common_colours(&figure.panels);
    let Grid { columns, panel: size } = Grid::new(panels.len().max(1), page);
    let width = size[0] * columns as f64;
    let heading =
        |text: &str, size: f64| if page.is_untitled { Vec::new() } else { wrapped(text, (width - 20.0) / size) };
    let (title, subtitle) = (heading(&figure.title, 16.0), heading(&typeset_numbers(&figure.subtitle), 12.0));
    let notes = figure.notes.iter().flat_map(|note| wrapped(note, (width - 20.0) / 11.0)).collect_vec();
    let entries = legend::entries(&panels);
    let legend = legend_rows(&entries, width - 20.0);

    let top = if page.is_untitled { 0.0 } else { 10.0 } + 22.0 * title.len() as f64 + LINE * subtitle.len() as f64;
    let below_panels = top + size[1] * panels.len().max(1).div_ceil(columns) as f64;
    let below_legend = below_panels + LINE * legend.len() as f64;
    let height = below_legend + LINE * notes.len() as f64 + 6.0;
    drawing([width, height], page.width.map(|_| MILLIMETRES_IN_A_PIXEL), PRINT, |pen| {
        for (i, line) in title.iter().enumerate() {
            pen.text(line, [width / 2.0, 18.0 + 22.0 * i as f64], 16.0, Anchor::Center);
        }
        for (i, line) in subtitle.iter().rev().enumerate() {
            pen.text(line, [width / 2.0, top - 6.0 - LINE * i as f64], 12.0, Anchor::Center);
        }
        for (i, panel) in panels.iter().enumerate() {
            let corner = [size[0] * (i % columns) as f64, top + size[1] * (i / columns) as f64];
            draw_panel(pen, panel, (panels.len() > 1).then(|| letter(i)), corner, size);
        }
        let widest_row = legend.iter().filter_map(|row| Some(row.last()?.end())).fold(0.0, f64::max);
        draw_legend(pen, &legend, [((width - widest_row) / 2.0).max(10.0), below_panels + LINE / 2.0]);
        for (i, line) in notes.iter().enumerate() {
            pen.coloured_text(
                line,
                [10.0, below_legend + LINE * (0.5 + i as f64)],
                11.0,
                Anchor::Left,
                pen.of_palette(1),
            );
        }
    })
}

/// (a) to (z), and then (aa).
fn letter(position: usize) -> String {
    let places = std::iter::successors(Some(position), |rest| (rest / 26).checked_sub(1));
    format!("({})", places.map(|rest| char::from(b'a' + (rest % 26) as u8)).collect_vec().iter().rev().join(""))
}

fn draw_panel(pen: &Pen, panel: &Panel, letter: Option<String>, [left, top]: Pixel, [width, height]: Pixel) {
    let area = Area {
        left: left + MARGINS.left,
        top: top + MARGINS.top,
        right: left + width - MARGINS.right - if panel.heat.is_some() { COLOUR_BAR } else { 0.0 },
        bottom: top + height - MARGINS.bottom,
    };
    let mut plot = Plot { panel, window: panel.window(), area };
    // Panels line up unless long labels need more room, or a narrow one has none to spare.
    let needed = left + widest(&plot.y_ticks()) + 30.0;
    plot.area.left = if width < PANEL[0] { needed.max(left + 56.0) } else { needed.max(area.left) };
    plot.draw(pen);
    let [across, up] = plot.place([0.5, 0.5]);
    pen.text(
        &panel.x.label,
        [across, area.bottom + 29.0],
        13.0f64.min(width / text::width(&panel.x.label)),
        Anchor::Center,
    );
    pen.upright_text(&panel.y.label, [plot.area.left - 18.0 - widest(&plot.y_ticks()), up], 13.0);
    pen.text(&letter.unwrap_or_default(), [left + 6.0, area.top - 11.0], 13.0, Anchor::Left);

    let heading =
        typeset_numbers(&[panel.title.clone(), panel.remark()].into_iter().filter(|part| !part.is_empty()).join("; "));
    let room = width - 44.0;
    let size = (room / text::width(&heading)).min(12.0);
    let half = size * text::width(&heading) / 2.0;
    pen.text(
        &heading,
        [across.min(left + width - 4.0 - half).max(left + 38.0 + half), area.top - 11.0],
        size,
        Anchor::Center,
    );
}

/// `width` is in units of the font's size.
fn wrapped(words: &str, width: f64) -> Vec<String> {
    let words = words.split_whitespace().map(String::from);
    let joined = |line: String, word: String| {
        let longer = format!("{line} {word}");
        if text::width(&longer) <= width { Ok(longer) } else { Err((line, word)) }
    };
    words.coalesce(joined).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_stays_text() {
        let text = svg(&Figure { title: "</text><script>&\u{1}".into(), ..Figure::default() }, Page::default());
        assert!(text.contains("&lt;/text&gt;&lt;script&gt;&amp;<") && !text.contains("<script>"), "{text}");
    }

    #[test]
    fn panels_are_lettered_beyond_z() {
        assert_eq!([0, 25, 26, 53].map(letter), ["(a)", "(z)", "(aa)", "(bb)"]);
    }
}
