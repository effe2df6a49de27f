//! The cells of a plot in text.

use ratatui::layout::{Position, Rect};

use super::ruler::Track;
use crate::explorer::input::Placement;
use crate::report::figure::{Spot, Window};

/// The cells inside the axes, and what they show.
#[derive(Clone, Copy)]
pub struct Plot {
    pub area: Rect,
    pub window: Window,
    pub across: Track,
    pub up: Track,
}

impl Plot {
    pub fn cell(&self, [u, v]: Spot) -> Position {
        Position::new(self.area.x + self.across.cell(u), self.area.bottom() - 1 - self.up.cell(v))
    }

    pub fn placement(&self, panel: usize) -> Placement {
        let Self { area, window, across, up } = *self;
        let half_dot = |track: Track| 0.5 / f64::from(track.dots);
        Placement {
            panel,
            window,
            across: [f64::from(area.left()) + half_dot(across), f64::from(area.right()) - half_dot(across)],
            up: [f64::from(area.bottom()) - half_dot(up), f64::from(area.top()) + half_dot(up)],
        }
    }
}
