//! Where the title, the panels, the legend and the notes go, and what a page has no room for.

use itertools::Itertools;

use super::page::Page;
use super::pen::Pixel;
use super::plot::{LINE, legend_rows};
use super::{legend, text};
use crate::observables::Observable;
use crate::report::figure::{Curve, Figure, Panel, Style};
use crate::report::typesetting::typeset_numbers;
use crate::study::Subject;

pub const PANEL: Pixel = [400.0, 290.0];
/// On a page of a given width. The labels of ticks then have 7.5 pt.
pub const MILLIMETRES_IN_A_PIXEL: f64 = 0.24;
pub const TITLE_LINE: f64 = 22.0;
const LEAST_PANEL: Pixel = [240.0, 200.0];
/// Of a figure with a given width. It leaves a page room for a caption.
pub const MOST_MILLIMETRES: f64 = 230.0;
/// There the title and the parameters each get this many lines at most, and the legend and the notes this many.
const MOST_LINES: [usize; 2] = [4, 14];

pub struct Layout {
    /// Those that are drawn, in common colours.
    pub panels: Vec<Panel>,
    /// The positions of the others in the figure.
    pub left_out: Vec<usize>,
    is_untitled: bool,
    pub columns: usize,
    pub panel: Pixel,
    pub title: Vec<String>,
    pub subtitle: Vec<String>,
    pub legend: Vec<Curve>,
    pub notes: Vec<String>,
}

impl Layout {
    pub fn new(figure: &Figure, page: Page) -> Self {
        let mut kept = (0..figure.panels.len()).collect_vec();
        if page.width.is_some() {
            // Whole ranks go, so that the figure keeps the same orders of everything; then the last panels do.
            while kept.len() > 1 && Self::of_panels(figure, &kept, page).panel[1] < LEAST_PANEL[1] {
                let ranks = || kept.iter().map(|&position| rank(&figure.panels[position]));
                match ranks().max().filter(|_| !ranks().all_equal()) {
                    Some(worst) => kept.retain(|&position| rank(&figure.panels[position]) < worst),
                    None => kept.truncate(kept.len() - 1 - kept.len() / 20),
                }
            }
        }
        Self::of_panels(figure, &kept, page)
    }

    /// On a page the panels become as low as they must.
    fn of_panels(figure: &Figure, kept: &[usize], page: Page) -> Self {
        let panels = legend::with_common_colours(&kept.iter().map(|&own| figure.panels[own].clone()).collect_vec());
        let (columns, panel) = grid(panels.len().max(1), page);
        let room = panel[0] * columns as f64 - 20.0;
        let [of_headings, of_others] = MOST_LINES.map(|most| page.width.map_or(usize::MAX, |_| most));
        let heading = |text: &str, size: f64| {
            if page.is_untitled { Vec::new() } else { abridged(wrapped(text, room / size), of_headings) }
        };
        let remarks = if page.is_untitled { remarks(&panels) } else { Vec::new() };
        let mut legend = legend::entries(&panels);
        let rows = legend_rows(&legend, room);
        if rows.len() > of_others {
            let shown: usize = rows.iter().take(of_others - 1).map(Vec::len).sum();
            let rest = Curve::new(format!("and {} more", legend.len() - shown), Style::Line, None, []);
            legend.splice(shown.., [rest]);
        }
        let mut layout = Self {
            left_out: (0..figure.panels.len()).filter(|position| kept.binary_search(position).is_err()).collect(),
            title: heading(&figure.title, 16.0),
            subtitle: heading(&typeset_numbers(&figure.subtitle), 12.0),
            notes: abridged(
                figure.notes.iter().chain(&remarks).flat_map(|note| wrapped(note, room / 11.0)).collect(),
                of_others,
            ),
            is_untitled: page.is_untitled,
            panels,
            columns,
            panel,
            legend,
        };
        let excess = layout.height() - (MOST_MILLIMETRES / MILLIMETRES_IN_A_PIXEL).floor();
        if page.width.is_some() && excess > 0.0 {
            layout.panel[1] -= excess / layout.rows();
        }
        layout
    }

    fn rows(&self) -> f64 {
        self.panels.len().max(1).div_ceil(self.columns) as f64
    }

    pub fn width(&self) -> f64 {
        self.panel[0] * self.columns as f64
    }

    /// Of the panels.
    pub fn top(&self) -> f64 {
        let headings = TITLE_LINE * self.title.len() as f64 + LINE * self.subtitle.len() as f64;
        match &self.panels[..] {
            _ if headings > 0.0 => 10.0 + headings,
            // Nothing stands in its margin.
            [only] if self.is_untitled && only.title.is_empty() => -LINE,
            _ => 0.0,
        }
    }

    pub fn below_panels(&self) -> f64 {
        self.top() + self.panel[1] * self.rows()
    }

    pub fn below_legend(&self) -> f64 {
        self.below_panels() + LINE * legend_rows(&self.legend, self.width() - 20.0).len() as f64
    }

    pub fn height(&self) -> f64 {
        self.below_legend() + LINE * self.notes.len() as f64 + 6.0
    }
}

/// What cannot be left to a caption, each once and with the letters of its panels.
fn remarks(panels: &[Panel]) -> Vec<String> {
    let remarks = panels.iter().map(|panel| Panel { aside: None, ..panel.clone() }.remark()).collect_vec();
    let with_letters = |remark: &String| {
        let letters = remarks.iter().positions(|other| other == remark).map(letter).join(", ");
        if panels.len() == 1 { remark.clone() } else { format!("{letters}: {remark}") }
    };
    remarks.iter().filter(|remark| !remark.is_empty()).unique().map(with_letters).collect()
}

/// (a) to (z), and then (aa).
pub fn letter(position: usize) -> String {
    let places = std::iter::successors(Some(position), |rest| (rest / 26).checked_sub(1));
    format!("({})", places.map(|rest| char::from(b'a' + (rest % 26) as u8)).collect_vec().iter().rev().join(""))
}

/// The number of columns, and the size of a panel.
fn grid(count: usize, page: Page) -> (usize, Pixel) {
    let usual = match count {
        1..=3 => count,
        4 => 2,
        _ if count.is_multiple_of(4) => 4,
        _ => 3,
    };
    let Some(width) = page.width.map(|width| width.millimetres / MILLIMETRES_IN_A_PIXEL) else { return (usual, PANEL) };
    let fitting = usual.min((width / LEAST_PANEL[0]) as usize).max(1);
    // Rows of four are better halved than broken.
    let columns = if usual == 4 && fitting == 3 { 2 } else { fitting };
    let across = width / columns as f64;
    (columns, [across, (across * PANEL[1] / PANEL[0]).max(LEAST_PANEL[1])])
}

/// The lower, the more a panel is worth its room: the user's data, sums, and then the orders, with f last in each.
fn rank(panel: &Panel) -> usize {
    let of_f = |quantity: crate::observables::Quantity| usize::from(quantity.observable == Observable::F);
    match panel.subject {
        _ if panel.has_users_data => 0,
        Subject::Sum(quantity) => 1 + 2 * of_f(quantity),
        Subject::Term { quantity, order } => 2 + 2 * order + of_f(quantity),
        Subject::FitTerm { order, .. } => 2 + 2 * order,
        Subject::Residuals(_) => usize::MAX,
        _ => 2,
    }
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

fn abridged(mut lines: Vec<String>, most: usize) -> Vec<String> {
    if lines.len() > most {
        lines.splice(most - 1.., ["…".into()]);
    }
    lines
}
