//! Arithmetic on the Y and X of one sector together.

use std::ops::{Add, Mul};

use super::closing::{FluxSector, Trace};
use crate::series::Series;

/// Y and X of one sector, or their derivatives, in units of the sector's scale.
#[derive(Clone, Copy)]
pub struct Traces {
    pub y: Series,
    pub x: Series,
}

/// An empty sector has an arbitrary scale, which may overflow.
pub fn is_empty(sector: &FluxSector) -> bool {
    sector.y.value.iter().chain(sector.x.value.iter()).all(|&term| term == 0.0)
}

/// X has no term of order 0, so a factor on it may lack its highest order.
pub fn padded(factor: Series, x: Series) -> Series {
    factor.with_order(x.order())
}

/// The change from the first sector to the last, in units of the middle one's scale.
pub fn difference(sectors: [&FluxSector; 3], common: Series) -> Traces {
    let traces = sectors.map(|sector| Traces::of(sector, |trace| trace.value));
    let has_logarithm = traces.iter().all(|Traces { y, .. }| {
        y[0] * traces[1].y[0] > 0.0 && y.iter().zip(0..).all(|(term, n)| term.abs() <= 1e4_f64.powi(n) * y[0].abs())
    });
    let one = Series::constant(common.order(), 1.0);
    let [below, middle, above] = traces.map(|traces| if has_logarithm { traces.y * traces.y[0].signum() } else { one });
    let growth = common + sectors[2].ln_scale - sectors[0].ln_scale + (above / below).ln();
    traces[1] * growth + (traces[2] * (one / above) + traces[0] * (one / below) * -1.0) * middle
}

impl Traces {
    pub fn of(sector: &FluxSector, part: impl Fn(&Trace) -> Series) -> Self {
        Self { y: part(&sector.y), x: part(&sector.x) }
    }
}

impl Add for Traces {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { y: self.y + other.y, x: self.x + other.x }
    }
}

impl Mul<f64> for Traces {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { y: self.y * factor, x: self.x * factor }
    }
}

impl Mul<Series> for Traces {
    type Output = Self;
    fn mul(self, factor: Series) -> Self {
        Self { y: self.y * factor, x: self.x * padded(factor, self.x) }
    }
}
