//! The geometry and colours of a panel that is drawn as a picture.

use ratatui::layout::Rect;

use super::look::PALETTE;
use crate::explorer::display::{Medium, Protocol};
use crate::explorer::input::Placement;
use crate::report::figure::Panel;
use crate::report::svg::{self, Theme};

/// The units of the drawing in the height of a cell, which makes its text a little smaller than the terminal's.
const UNITS_IN_A_ROW: f64 = 15.0;
/// A smaller drawing would be all margins.
const LEAST_SIZE: [f64; 2] = [150.0, 100.0];
/// Larger pictures take too long to paint and to send.
const MOST_PIXELS: u16 = 4000;
/// Sixels come in bands of this height, and a part of one would reach into the frame.
const SIXEL_BAND: u32 = 6;

pub struct Canvas {
    pub area: Rect,
    /// The width and the height.
    pub pixels: [u32; 2],
    medium: Medium,
}

impl Canvas {
    pub fn new(area: Rect, medium: Medium) -> Self {
        let width = u32::from(area.width) * u32::from(medium.cell.width);
        let height = u32::from(area.height) * u32::from(medium.cell.height);
        let band = if medium.protocol == Protocol::Sixel { SIXEL_BAND } else { 1 };
        Self { area, pixels: [width, height - height % band], medium }
    }

    /// In the middle of `room`, and as large as the terminal allows. `None` if that is too small.
    pub fn within(room: Rect, medium: Medium) -> Option<Self> {
        let [most_across, most_up] = medium.largest.map_or([MOST_PIXELS; 2], |most| [most.width, most.height]);
        let width = room.width.min(most_across / medium.cell.width);
        let height = room.height.min(most_up / medium.cell.height);
        let area = Rect { x: room.x + (room.width - width) / 2, y: room.y + (room.height - height) / 2, width, height };
        Some(Self::new(area, medium))
            .filter(|canvas| canvas.size().into_iter().zip(LEAST_SIZE).all(|(own, least)| own >= least))
    }

    /// Pixels for each unit.
    pub fn scale(&self) -> f64 {
        f64::from(self.medium.cell.height) / UNITS_IN_A_ROW
    }

    /// In units.
    pub fn size(&self) -> [f64; 2] {
        self.pixels.map(|pixels| f64::from(pixels) / self.scale())
    }

    /// On a background that is not known, a white card reads best.
    pub fn theme(&self) -> Theme {
        let paper = self.medium.paper.unwrap_or([255; 3]);
        let is_light = paper.iter().map(|&part| u32::from(part)).sum::<u32>() > 3 * 128;
        let ink = self.medium.paper.and(self.medium.ink).unwrap_or(if is_light { [0; 3] } else { [220; 3] });
        Theme { paper, ink, palette: &PALETTE }
    }

    /// `position` is that of the panel in its figure.
    pub fn placement(&self, position: usize, panel: &Panel) -> Placement {
        let plot = svg::plot_area(panel, self.size());
        let in_cells =
            |start: u16, cell: u16| move |units: f64| f64::from(start) + units * self.scale() / f64::from(cell);
        Placement {
            panel: position,
            window: panel.window(),
            across: [plot.left, plot.right].map(in_cells(self.area.x, self.medium.cell.width)),
            up: [plot.bottom, plot.top].map(in_cells(self.area.y, self.medium.cell.height)),
        }
    }
}
