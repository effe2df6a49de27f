//! From the values of a panel to positions on it, and back.

use itertools::Itertools;

use super::{Curve, Point, Scale, StepPosition};

/// The part of the plane that a panel shows, in the scales of its axes.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub x: [f64; 2],
    pub y: [f64; 2],
    pub(super) scales: [Scale; 2],
}

/// Where a cursor stands: at an x, and on a map also at a y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub x: f64,
    pub y: Option<f64>,
}

/// A position in a window, from (0, 0) at the bottom left to (1, 1).
pub type Spot = [f64; 2];

impl Window {
    /// `None` if the point is not finite in the scales of the axes.
    pub fn spot(&self, x: f64, y: f64) -> Option<Spot> {
        let spot = [self.across(x), (self.scales[1].apply(y) - self.y[0]) / (self.y[1] - self.y[0])];
        spot.iter().all(|part| part.is_finite()).then_some(spot)
    }

    pub fn across(&self, x: f64) -> f64 {
        (self.scales[0].apply(x) - self.x[0]) / (self.x[1] - self.x[0])
    }

    /// The x and y of a spot.
    pub fn values_at(&self, [u, v]: Spot) -> [f64; 2] {
        let along = |share: f64, [low, high]: [f64; 2], scale: Scale| scale.undo(low + share * (high - low));
        [along(u, self.x, self.scales[0]), along(v, self.y, self.scales[1])]
    }

    /// The same scales over other limits.
    pub fn over(self, x: [f64; 2], y: [f64; 2]) -> Self {
        Self { x, y, ..self }
    }

    /// The visible parts of the level bars that show the errors in the positions of a curve's steps.
    pub fn level_bars(&self, curve: &Curve) -> Vec<[Spot; 2]> {
        let bar = |&StepPosition { x, error }: &StepPosition| {
            let [left, up] = self.spot(x - error, curve.height_at(x))?;
            let right = self.across(x + error);
            (left < 1.0 && right > 0.0 && (0.0..=1.0).contains(&up))
                .then_some([[left.max(0.0), up], [right.min(1.0), up]])
        };
        curve.steps.iter().filter_map(bar).collect()
    }

    pub fn visible(&self, point: &Point) -> Option<Spot> {
        self.spot(point.x, point.y).filter(|spot| spot.iter().all(|part| (-1e-9..=1.0 + 1e-9).contains(part)))
    }

    /// The visible pieces of the line through the points. It breaks where one is not finite.
    pub fn segments(&self, points: &[Point]) -> Vec<[Spot; 2]> {
        let spots = points.iter().map(|point| self.spot(point.x, point.y));
        spots.tuple_windows().filter_map(|(from, to)| clip(from?, to?)).collect()
    }

    /// The visible part of a point's error bar.
    pub fn bar(&self, point: &Point) -> Option<[Spot; 2]> {
        clip(self.spot(point.x, point.y - point.error?)?, self.spot(point.x, point.y + point.error?)?)
    }
}

fn clip(from: Spot, to: Spot) -> Option<[Spot; 2]> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, end) in from.into_iter().zip(to) {
        if start.max(end) < -1e-9 || start.min(end) > 1.0 + 1e-9 {
            return None;
        }
        if (end - start).abs() > 1e-9 {
            let [first, second] = [0.0, 1.0].map(|edge| (edge - start) / (end - start));
            (enter, leave) = (enter.max(first.min(second)), leave.min(first.max(second)));
        }
    }
    let at = |share: f64| [0, 1].map(|i| (from[i] + share * (to[i] - from[i])).clamp(0.0, 1.0));
    (enter <= leave).then(|| [at(enter), at(leave)])
}
