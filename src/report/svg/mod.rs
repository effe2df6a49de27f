//! Draws a figure as SVG, and from that as PDF or PNG.

mod convert;
mod layout;
mod legend;
mod page;
mod pen;
mod plot;
mod screen;
mod text;

use itertools::{Itertools, chain};

pub use self::convert::with_own_font;
use self::layout::{Layout, MILLIMETRES_IN_A_PIXEL, MOST_MILLIMETRES, PANEL, TITLE_LINE, letter};
pub use self::legend::with_common_colours;
pub use self::page::{Page, Width};
pub use self::pen::Theme;
use self::pen::{FONT, Pen, Pixel, drawing};
use self::plot::{Area, COLOUR_BAR, LINE, Plot, draw_legend, legend_rows, widest};
pub use self::screen::{on_screen, plot_area};
use self::text::Anchor;
use super::figure::{Figure, Panel};
use super::typesetting::typeset_numbers;
use crate::error::Result;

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

/// What an image of the figure will lack. Its panels have these `numbers`, or else count from 1.
pub fn shortcomings(figure: &Figure, page: Page, numbers: &[usize]) -> Vec<String> {
    const MOST_NAMED: usize = 24;
    let number = |position: usize| numbers.get(position).copied().unwrap_or(position + 1);
    let left_out = page.width.map_or(Vec::new(), |_| Layout::new(figure, page).left_out);
    let of_panels = left_out.first().map(|&first| {
        let name = |&position: &usize| format!("{} ({})", figure.panels[position].y.label, number(position));
        let names = chain(left_out.iter().take(MOST_NAMED).map(name), (left_out.len() > MOST_NAMED).then(|| "…".into()));
        format!(
            "to stay within {MOST_MILLIMETRES} mm, the figure leaves out {}; choose its panels with --plots, or by number as in --panels {},{}",
            { names }.join(", "),
            number(0),
            number(first.max(1))
        )
    });
    let labels =
        figure.panels.iter().flat_map(|panel| chain([&panel.title], panel.curves.iter().map(|own| &own.label)));
    let texts = chain((!page.is_untitled).then_some(&figure.title), labels).unique();
    let lacking = texts.flat_map(|own| text::without_a_glyph(own)).unique().take(MOST_NAMED).join(" ");
    let of_glyphs =
        (!lacking.is_empty()).then(|| format!("the font {FONT} lacks {lacking}, so a PDF or PNG shows empty boxes"));
    chain(of_panels, of_glyphs).collect()
}

pub fn svg(figure: &Figure, page: Page) -> String {
    let layout = Layout::new(figure, page);
    let Layout { ref panels, columns, panel: size, ref title, ref subtitle, ref notes, .. } = layout;
    let (width, top, below_panels, below_legend) =
        (layout.width(), layout.top(), layout.below_panels(), layout.below_legend());
    let legend = legend_rows(&layout.legend, width - 20.0);
    drawing([width, layout.height()], page.width.map(|_| MILLIMETRES_IN_A_PIXEL), PRINT, |pen| {
        for (i, line) in title.iter().enumerate() {
            pen.text(line, [width / 2.0, 18.0 + TITLE_LINE * i as f64], 16.0, Anchor::Center);
        }
        for (i, line) in subtitle.iter().rev().enumerate() {
            pen.text(line, [width / 2.0, top - 6.0 - LINE * i as f64], 12.0, Anchor::Center);
        }
        for (i, panel) in panels.iter().enumerate() {
            let corner = [size[0] * (i % columns) as f64, top + size[1] * (i / columns) as f64];
            let remark = if page.is_untitled { String::new() } else { panel.remark() };
            let heading = [panel.title.clone(), remark].into_iter().filter(|part| !part.is_empty()).join("; ");
            draw_panel(pen, panel, (panels.len() > 1).then(|| letter(i)), &heading, corner, size);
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

fn draw_panel(
    pen: &Pen,
    panel: &Panel,
    letter: Option<String>,
    heading: &str,
    [left, top]: Pixel,
    [width, height]: Pixel,
) {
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

    let heading = typeset_numbers(heading);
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
