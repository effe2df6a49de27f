//! Central differences.

use std::ops::{Add, Mul};

/// Of values at x − h, x and x + h: h times the first derivative, and h² times the second.
#[derive(Clone, Copy)]
pub struct Differences<T> {
    pub first: T,
    pub second: T,
}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> Differences<T> {
    pub fn of([below, centre, above]: [T; 3]) -> Self {
        Self { first: (above + below * -1.0) * 0.5, second: (above + centre * -1.0) + (below + centre * -1.0) }
    }

    /// The derivatives themselves, for the step h.
    pub fn per_step(self, step: f64) -> Self {
        Self { first: self.first * step.recip(), second: self.second * step.powi(-2) }
    }
}
