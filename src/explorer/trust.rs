//! How many digits of a result are good, for the light in the corner.

use itertools::Itertools;

use crate::analysis::{Outcome, Plane, Status};
use crate::observables::Measured;

/// From the worst to the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trust {
    #[default]
    NoResult,
    /// Runs have failed, or nothing is known of the error.
    Undetermined,
    Digits(usize),
    Untruncated,
}

impl Trust {
    /// The position of each step or ridge counts, or else the order 0 of each quantity against its largest size.
    pub fn of(outcome: &Outcome) -> Self {
        let steps = &outcome.transitions;
        if outcome.has_failed_runs() || steps.iter().any(|step| step.status == Status::Undetermined) {
            return Self::Undetermined;
        }
        if !outcome.is_truncated {
            return Self::Untruncated;
        }
        if let Some(centre) = outcome.ridge.map(|ridge| ridge.position.at(0.0)) {
            return Self::of_number(centre, centre.value.abs());
        }
        if let Some(plane) = &outcome.plane {
            return Self::of_number(Measured::new(1.0, line_error(plane)), 1.0);
        }
        if !steps.is_empty() {
            let of_centre = |centre: Measured| Self::of_number(centre, centre.value.abs());
            let trusts = steps.iter().map(|step| step.centre().map_or(Self::Undetermined, of_centre));
            return trusts.min().unwrap_or_default();
        }
        // A density near 0 is judged by how far it could rise, which is at least 1.
        let terms = outcome.samples.iter().flat_map(|sample| sample.values.values()).filter_map(|value| value.term(0));
        terms.map(|term| Self::of_number(term, term.value.abs().max(1.0))).min().unwrap_or_default()
    }

    /// A diagram is judged by its line.
    pub fn of_all<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Self {
        let judged = outcomes.into_iter().max_set_by_key(|outcome| outcome.ridge.is_some());
        judged.into_iter().map(Self::of).min().unwrap_or_default()
    }

    fn of_number(number: Measured, size: f64) -> Self {
        const MOST: f64 = f64::DIGITS as f64;
        let digits = number.uncertainty().map(|error| (size / error).log10()).filter(|digits| !digits.is_nan());
        digits.map_or(Self::Undetermined, |digits| Self::Digits(digits.clamp(0.0, MOST) as usize))
    }
}

/// The largest of any point, as a share of its distance from the origin. `None` if one is unknown.
pub fn line_error(plane: &Plane) -> Option<f64> {
    let mut largest = None;
    for point in &plane.line {
        for coordinate in [point.position.mu, point.position.upright] {
            let error = coordinate.at(0.0).uncertainty().filter(|error| !error.is_nan())?;
            largest = Some((error / point.position.at(0.0).length()).max(largest.unwrap_or(0.0)));
        }
    }
    largest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_digit_counts_only_if_the_error_is_smaller() {
        let trust = |error| Trust::of_number(Measured::new(0.661_856, error), 0.661_856);
        let errors = [Some(2e-6), Some(9e-6), Some(1.0), Some(f64::NAN), None];
        let expected = [Trust::Digits(5), Trust::Digits(4), Trust::Digits(0), Trust::Undetermined, Trust::Undetermined];
        assert_eq!(errors.map(trust), expected);
    }
}
