//! The weight that the runs behind a point have discarded.

use crate::analysis::tuning::{DOUBT_OF_LN_Z, DOUBT_OF_ORDER, FLAT_SPECTRUM, MOST_FOR_FLATNESS};
use crate::series::Series;

/// The weight behind one point, by order; see [`crate::solvers::Diagnostics`].
#[derive(Clone, Copy)]
pub struct Discarded {
    /// By the runs that supply its quark numbers, each with its share.
    pub by_sources: Series,
    /// By the run nearest to it, which has dropped the quark numbers that a table lacks.
    pub by_nearest: Series,
}

impl Discarded {
    pub fn loss(self) -> Series {
        loss(self.by_sources).zip_with(&loss(self.by_nearest), f64::max)
    }

    /// The doubt of the difference of ln Z / V between two phases. On a step each has half of the shares.
    pub fn between_phases(self) -> Series {
        loss(self.by_sources * 2.0) * DOUBT_OF_LN_Z
    }
}

/// The rounding error of ln Z / V or of a position.
pub fn rounding(value: f64) -> f64 {
    16.0 * f64::EPSILON * value.abs().max(1.0)
}

/// An order suffers from what is discarded at that order and at all below it.
fn loss(discarded: Series) -> Series {
    let for_flatness = (1.0 + discarded[0] / FLAT_SPECTRUM).min(MOST_FOR_FLATNESS);
    let own = |n: usize| for_flatness * discarded[n] * DOUBT_OF_ORDER.powi(n as i32);
    Series::from_fn(discarded.order(), |n| (0..=n).map(own).fold(0.0, f64::max))
}
