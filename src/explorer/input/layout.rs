//! Where a frame has put things, for the mouse and for the pictures.

use ratatui::layout::{Position, Rect};

use super::keys::Action;
use crate::explorer::parameters::Parameter;
use crate::report::figure::{Place, Spot, Window};

#[derive(Default)]
pub struct Layout {
    /// Later ones lie on top.
    pub targets: Vec<(Rect, Target)>,
    pub pictures: Vec<Slot>,
    /// Of the table or the help.
    pub most_scroll: Scroll,
}

/// How many rows and columns of a table have been scrolled past.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scroll {
    pub rows: usize,
    pub columns: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Act(Action),
    Parameter(Parameter),
    /// The frame of the panel at this position.
    Panel(usize),
    Plot(Placement),
    /// The strip of all μ, whose cells cover this range.
    Context([f64; 2]),
    Table,
    /// A row of the finder, or of the list of lessons.
    Offer(usize),
}

/// A plot on the screen.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub panel: usize,
    pub window: Window,
    /// Its left and right edge, in cells. The middle of the first cell is at ½.
    pub across: [f64; 2],
    /// Its bottom and top edge.
    pub up: [f64; 2],
}

/// The room for the picture of a panel.
#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    pub panel: usize,
    pub area: Rect,
    pub cursors: Vec<Place>,
}

impl Layout {
    pub fn target_at(&self, position: Position) -> Option<(Rect, Target)> {
        self.targets.iter().rev().find(|(area, _)| area.contains(position)).copied()
    }
}

impl Placement {
    /// Of the middle of a cell, or the nearest one in the plot.
    pub fn spot(&self, Position { x, y }: Position) -> Spot {
        let share = |cell: u16, [from, to]: [f64; 2]| ((f64::from(cell) + 0.5 - from) / (to - from)).clamp(0.0, 1.0);
        [share(x, self.across), share(y, self.up)]
    }

    pub fn values_at(&self, position: Position) -> [f64; 2] {
        self.window.values_at(self.spot(position))
    }
}
