//! How far a number still is from where further sweeps would take it.

use itertools::Itertools;

use super::tuning::sweeps::{FASTEST_RATIO, STALLED_RATIO};

/// The sizes of a number's changes from one reading to the next.
pub struct Changes(Vec<f64>);

impl Changes {
    pub fn of(readings: impl Iterator<Item = f64>) -> Self {
        Self(readings.tuple_windows().map(|(before, after)| (after - before).abs()).collect())
    }

    pub fn last(&self) -> Option<f64> {
        self.0.last().copied()
    }

    /// Whether they have stopped falling. The last is compared with two, since one may vanish by accident.
    pub fn have_stalled(&self) -> bool {
        matches!(self.0[..], [.., first, second, last] if last >= STALLED_RATIO * first.max(second))
    }

    /// The sum of all changes to come, if they go on falling as they have. Infinite after fewer than two.
    ///
    /// Changes that have stalled come from a drift, which has acted in every reading so far.
    pub fn remainder(&self) -> f64 {
        let [.., before, last] = self.0[..] else { return f64::INFINITY };
        let ratio = (last / before.max(f64::MIN_POSITIVE)).max(FASTEST_RATIO);
        let to_come = if ratio < 1.0 { ratio / (1.0 - ratio) } else { f64::INFINITY };
        last.max(FASTEST_RATIO * before) * to_come.min(self.0.len() as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_remainder_of_a_geometric_series_is_found_and_that_of_a_power_law_nearly() {
        let geometric = Changes::of((0..8).map(|k| 0.5_f64.powi(k)));
        assert!((geometric.remainder() - 0.5_f64.powi(7)).abs() < 1e-15 && !geometric.have_stalled());
        let power_law = Changes::of((1..=30).map(|k| f64::from(k).powi(-2)));
        assert!((0.5..1.0).contains(&(power_law.remainder() * 900.0)));
    }

    #[test]
    fn a_drift_has_stalled_and_a_turning_point_is_no_limit() {
        let drift = Changes::of((0..6).map(f64::from));
        assert!(drift.have_stalled() && drift.remainder() == 5.0);
        assert!(Changes::of([0.0, 1.0, 1.0].into_iter()).remainder() > 0.01);
        assert_eq!(Changes::of([0.0, 1.0].into_iter()).remainder(), f64::INFINITY);
    }
}
