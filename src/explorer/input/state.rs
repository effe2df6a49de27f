//! Where the user is on the screen: the mode, the selection, the cursor and the scrolling.

use itertools::Itertools;
use ratatui::layout::Position;

use super::keys::Purpose;
use super::layout::{Layout, Placement, Scroll};
use crate::analysis;
use crate::explorer::parameters::{Nudge, Parameter};
use crate::explorer::picture::{Picture, short, stops};
use crate::report::figure::Place;
use crate::report::notation::measured;

/// In bytes.
const LONGEST_INPUT: usize = 1000;
/// A shorter drag is a click, in cells.
const LEAST_DRAG: u16 = 2;

#[derive(Default)]
pub struct UiState {
    pub mode: Mode,
    /// The row of the side bar.
    pub selected: Parameter,
    pub cursor: Option<Cursor>,
    /// Where the cursor of a phase diagram was put. It outlasts the view.
    pub place: Option<analysis::Place>,
    pub drag: Option<Drag>,
    /// Of the numbers, or of the help.
    pub scroll: Scroll,
    /// Whether the numbers take the place of the panels.
    pub is_table_expanded: bool,
    pub topic: Topic,
    /// The answer to the last key.
    pub message: Option<String>,
    /// Where the last frame put things.
    pub layout: Layout,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Mode {
    #[default]
    Browse,
    Prompt(Purpose, String),
    /// Looks for a command, a parameter or a preset.
    Finder {
        text: String,
        selected: usize,
    },
    /// Asks before writing these files over others.
    Confirm(Vec<(std::path::PathBuf, Vec<u8>)>),
    Help,
    /// The list of lessons. `typed` is the number whose digits have been pressed, or 0.
    Contents {
        selected: usize,
        typed: usize,
    },
    /// Shown without a frame, so that it can be copied.
    Command,
}

/// One of the places where the values of a panel can be read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cursor {
    pub panel: usize,
    pub stop: usize,
}

/// What the line of help explains.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Topic {
    Parameter,
    #[default]
    Panel,
}

#[derive(Clone, Copy)]
pub struct Drag {
    pub placement: Placement,
    pub from: Position,
    pub to: Position,
}

impl Drag {
    /// The x and y of its two ends, once it is more than a click.
    pub fn corners(&self) -> Option<[[f64; 2]; 2]> {
        (self.from.x.abs_diff(self.to.x) >= LEAST_DRAG)
            .then(|| [self.from, self.to].map(|end| self.placement.values_at(end)))
    }
}

impl UiState {
    /// Forgets what only made sense in the view before.
    pub fn leave_view(&mut self) {
        self.topic = Topic::Panel;
        self.cursor = None;
        self.drag = None;
        self.scroll = Scroll::default();
        self.is_table_expanded = false;
    }

    pub fn close_mode(&mut self) {
        if std::mem::replace(&mut self.mode, Mode::Browse) == Mode::Help {
            self.scroll = Scroll::default();
        }
    }

    /// The line that is being typed. Changing it takes the finder back to its best offer.
    pub fn line(&mut self) -> Option<&mut String> {
        match &mut self.mode {
            Mode::Prompt(_, text) => Some(text),
            Mode::Finder { text, selected } => {
                *selected = 0;
                Some(text)
            }
            _ => None,
        }
    }

    /// The cells of a row or column from a spreadsheet stay apart.
    pub fn paste(&mut self, pasted: &str) {
        let Some(line) = self.line() else { return };
        let spaced = pasted.chars().map(|symbol| if symbol.is_whitespace() { ' ' } else { symbol });
        let spaced: String = spaced.filter(|symbol| !symbol.is_control()).collect();
        // Half of a list would pass for a shorter list, or end in another number.
        if line.len() + spaced.len() <= LONGEST_INPUT {
            line.push_str(&spaced);
        } else {
            self.message =
                Some(format!("that is too long: a line may have {LONGEST_INPUT} characters; use a run file"));
        }
    }

    /// In the finder or the list of lessons, which has `count` rows.
    pub fn move_in_list(&mut self, nudge: Nudge, count: usize) {
        match &mut self.mode {
            Mode::Finder { selected, .. } => *selected = nudge.around(*selected, count),
            Mode::Contents { selected, typed } => (*selected, *typed) = (nudge.around(*selected, count), 0),
            _ => {}
        }
    }

    /// A digit goes on from those before it, as long as there is a lesson of that number.
    pub fn type_in_contents(&mut self, digit: usize, lessons: usize) {
        if let Mode::Contents { selected, typed } = &mut self.mode
            && let Some(number) = [10 * *typed + digit, digit].into_iter().find(|n| (1..=lessons).contains(n))
        {
            (*selected, *typed) = (number - 1, number);
        }
    }

    pub fn scroll_rows(&mut self, nudge: Nudge) {
        self.scroll.rows = scrolled(self.scroll.rows, nudge, self.layout.most_scroll.rows);
    }

    pub fn scroll_columns(&mut self, nudge: Nudge) {
        self.scroll.columns = scrolled(self.scroll.columns, nudge, self.layout.most_scroll.columns);
    }

    /// A new one starts in the middle of the panel in `focus`.
    pub fn moved_cursor(&self, picture: &Picture, focus: usize, nudge: Nudge) -> Cursor {
        let panel = self.cursor.map_or(focus, |cursor| cursor.panel);
        let count = picture.figure.panels.get(panel).map_or(0, |panel| stops(panel).len());
        Cursor { panel, stop: self.cursor.map_or(count / 2, |cursor| nudge.around(cursor.stop, count)) }
    }

    /// The lines to draw across a panel: the ends of a drag, or else the cursor.
    pub fn cursors(&self, picture: &Picture, position: usize) -> Vec<Place> {
        if position == 0 && picture.cursor.is_some() {
            return Vec::from_iter(picture.cursor);
        }
        let panel = &picture.figure.panels[position];
        let drag = self.drag.filter(|drag| drag.placement.panel == position);
        if let Some(corners) = drag.and_then(|drag| drag.corners()) {
            return corners.map(|[x, y]| Place { x, y: panel.heat.as_ref().map(|_| y) }).into();
        }
        let cursor = self.cursor.filter(|cursor| cursor.panel == position);
        cursor.and_then(|cursor| stops(panel).into_iter().take(cursor.stop + 1).next_back()).into_iter().collect()
    }

    /// The values under the cursor, in words.
    pub fn reading(&self, picture: &Picture) -> Option<String> {
        let cursor = self.cursor?;
        let panel = picture.figure.panels.get(cursor.panel)?;
        let stops = stops(panel);
        let position = cursor.stop.min(stops.len().saturating_sub(1));
        let Some(&Place { x, y }) = stops.get(position) else {
            return Some("there is nothing under the cursor".into());
        };
        let at = format!("{} = {}", panel.x.label, short(x));
        if let Some((heat, y)) = panel.heat.as_ref().zip(y) {
            let value = measured(heat.cells[position], 7);
            return Some(format!("{at}, {} = {}: {} = {value}", panel.y.label, short(y), heat.label));
        }
        let values = panel.curves.iter().filter_map(|curve| {
            let point = curve.points.iter().find(|point| point.x == x)?;
            // What comes without an error is a model or a weight, of which a few digits will do.
            let value = measured(point.measured(), if point.uncertainty().is_some() { 7 } else { 4 });
            Some(if curve.label.is_empty() { value } else { format!("{value} [{}]", curve.label) })
        });
        Some(format!("{at}: {} = {}", panel.y.label, { values }.join(", ")))
    }
}

impl Cursor {
    pub fn nearest(picture: &Picture, placement: Placement, position: Position) -> Option<Self> {
        let [u, v] = placement.spot(position);
        let distance = |&Place { x, y }: &Place| {
            let up = y.and_then(|y| placement.window.spot(x, y)).map_or(v, |[_, up]| up);
            (placement.window.across(x) - u).hypot(up - v)
        };
        let stops = picture.figure.panels.get(placement.panel).map(stops).unwrap_or_default();
        let nearest = stops.iter().map(distance).position_min_by(f64::total_cmp);
        nearest.map(|stop| Self { panel: placement.panel, stop })
    }
}

/// A long table moves by several rows at once.
fn scrolled(position: usize, nudge: Nudge, most: usize) -> usize {
    let stride = (most / 50).clamp(1, 5);
    position.min(most).saturating_add_signed(nudge.sign() as isize * stride as isize).min(most)
}
