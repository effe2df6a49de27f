//! Finds the transition of the bulk at T > 0, and of which kind it is, at β = 0.
//!
//! Each new point halves one interval: where the symmetry is restored at m = 0, or else where Σ falls most, and at last
//! beside the peak of χ_m. Wherever an end of that interval has two phases, Newton's method looks for their crossing.

use itertools::Itertools;

use crate::analysis::line::Line;
use crate::analysis::tuning::bulk::{FALL_OF_SIGMA, FLANK, FLAT_TOP, NARROWEST, SETTLED_CROSSING};
use crate::error::{Result, unless_numerical};
use crate::observables::{Observable, Phase, Quantity};
use crate::progress::Control;
use crate::solvers::Bulk;
use crate::theory::{Flavour, Model};

pub const SIGMA: Quantity = Quantity::sigma(Flavour::FIRST);
pub const RHO: Quantity = Quantity::rho(Flavour::FIRST);
pub const CHI_M: Quantity = Quantity::of_flavour(Observable::ChiM, Flavour::FIRST);

pub enum Found {
    Jump {
        mu: f64,
    },
    /// The two phases are seen only one at a time, each at one of these μ.
    WeakJump {
        between: [f64; 2],
    },
    /// The symmetric phase starts just below `mu`.
    SecondOrder {
        mu: f64,
    },
    /// χ_m is near its peak within `step` of `mu`.
    Crossover {
        mu: f64,
        step: f64,
    },
    Nothing {
        reason: String,
    },
}

/// The phases at one μ, the stable one first. There is at least one.
struct Point {
    mu: f64,
    phases: Vec<Phase>,
}

pub struct Search<'a> {
    pub model: &'a Model,
    pub bulk: &'a dyn Bulk,
    pub control: &'a Control,
}

/// Order 0. A χ_m that a phase lacks is infinite.
pub fn lowest(phase: &Phase, quantity: Quantity) -> f64 {
    phase.values.get(&quantity).map_or(f64::INFINITY, |value| value.series[0])
}

/// The two that are most stable, the less dense first.
pub fn rivals(phases: &[Phase]) -> Option<[&Phase; 2]> {
    let most_stable = Phase::by_stability(phases, 0.0).into_iter().take(2);
    most_stable.sorted_by(|x, y| lowest(x, RHO).total_cmp(&lowest(y, RHO))).collect_array()
}

impl Point {
    fn of(&self, quantity: Quantity) -> f64 {
        lowest(&self.phases[0], quantity)
    }
}

impl Search<'_> {
    pub fn run(&self) -> Result<Found> {
        let nothing = |reason: String| Ok(Found::Nothing { reason });
        let (Some(first), Some(last)) =
            (self.point(0.0)?, self.point(Line::through(self.model).saturation(self.model))?)
        else {
            return nothing("the solver finds no phase at μ = 0, or none at saturation".into());
        };
        let mut points = vec![first, last];
        while let Some(left) = self.next_interval(&points) {
            let (below, above) = (&points[left], &points[left + 1]);
            for start in [below, above] {
                if let Some(mu) = self.crossing(start, [below.mu, above.mu])? {
                    return Ok(Found::Jump { mu });
                }
            }
            let is_narrow = above.mu - below.mu < NARROWEST;
            if is_narrow && self.model.mass[0] == 0.0 && below.of(SIGMA) < FALL_OF_SIGMA * points[0].of(SIGMA) {
                return Ok(Found::SecondOrder { mu: above.mu });
            }
            if is_narrow && below.of(SIGMA) - above.of(SIGMA) > FALL_OF_SIGMA * points[0].of(SIGMA) {
                return Ok(Found::WeakJump { between: [below.mu, above.mu] });
            }
            if is_narrow {
                break;
            }
            let Some(middle) = self.between(below.mu, above.mu)? else {
                let (below, above) = (below.mu, above.mu);
                return nothing(format!(
                    "Σ falls between μ = {below:.6} and {above:.6}, but no two phases are seen to cross"
                ));
            };
            points.insert(left + 1, middle);
        }
        match top(&points) {
            top if top == 0 || top + 1 == points.len() || self.model.mass[0] == 0.0 => {
                nothing("Σ has no step and χ_m no peak at any μ > 0, so the transition lies at a lower T".into())
            }
            top => Ok(crossover([top - 1, top, top + 1].map(|own| &points[own]))),
        }
    }

    /// By its left end. `None` once the curve is resolved.
    fn next_interval(&self, points: &[Point]) -> Option<usize> {
        if self.model.mass[0] == 0.0 {
            return points.iter().position(|point| point.of(SIGMA) == 0.0)?.checked_sub(1);
        }
        let falls = points.iter().tuple_windows().map(|(left, right)| (left.of(SIGMA) - right.of(SIGMA)).abs());
        let (steepest, fall) = falls.enumerate().max_by(|x, y| x.1.total_cmp(&y.1))?;
        if fall > FALL_OF_SIGMA * points[0].of(SIGMA) {
            return Some(steepest);
        }
        let top = top(points);
        let [height, least] = [points[top].of(CHI_M), points.iter().map(|point| point.of(CHI_M)).fold(0.0, f64::min)];
        let neighbours = top.checked_sub(1).into_iter().chain((top + 1 < points.len()).then_some(top + 1));
        let lower = neighbours.min_by(|&x, &y| points[x].of(CHI_M).total_cmp(&points[y].of(CHI_M)))?;
        // On a sharp peak χ_m is too noisy to look flat, so Σ tells when the points are close enough.
        let is_wide = (points[top].of(SIGMA) - points[lower].of(SIGMA)).abs() > FLANK * points[top].of(SIGMA);
        (is_wide && height - points[lower].of(CHI_M) > FLAT_TOP * (height - least)).then_some(top.min(lower))
    }

    /// `None` where the solver fails.
    fn point(&self, mu: f64) -> Result<Option<Point>> {
        let phases = unless_numerical(self.bulk.outline_at(&[mu], self.control))?.unwrap_or_default();
        let phases = Phase::by_stability(&phases, 0.0).into_iter().cloned().collect_vec();
        Ok((!phases.is_empty()).then_some(Point { mu, phases }))
    }

    fn between(&self, from: f64, to: f64) -> Result<Option<Point>> {
        [0.5, 0.25, 0.75].iter().find_map(|share| self.point(from + share * (to - from)).transpose()).transpose()
    }

    /// `None` unless both phases of `start` last until they cross within the interval.
    fn crossing(&self, start: &Point, [from, to]: [f64; 2]) -> Result<Option<f64>> {
        const MOST_STEPS: usize = 8;
        let mut latest = None;
        for _ in 0..MOST_STEPS {
            let point = latest.as_ref().unwrap_or(start);
            let Some([dilute, dense]) = rivals(&point.phases) else { break };
            let gap = |quantity| lowest(dense, quantity) - lowest(dilute, quantity);
            let step = -gap(Quantity::F) / gap(RHO);
            if step.abs() < SETTLED_CROSSING {
                return Ok(Some(point.mu + step));
            }
            let mu = Some(point.mu + step).filter(|mu| (from..=to).contains(mu));
            let Some(next) = mu.map(|mu| self.point(mu)).transpose()?.flatten() else { break };
            latest = Some(next);
        }
        Ok(None)
    }
}

fn top(points: &[Point]) -> usize {
    points.iter().position_max_by(|x, y| x.of(CHI_M).total_cmp(&y.of(CHI_M))).unwrap_or(0)
}

/// At the vertex of the parabola through three points, of which the middle one is highest.
fn crossover([left, middle, right]: [&Point; 3]) -> Found {
    let slope = |from: &Point, to: &Point| (to.of(CHI_M) - from.of(CHI_M)) / (to.mu - from.mu);
    let (rise, fall, span) = (slope(left, middle), slope(middle, right), right.mu - left.mu);
    let to_the_flank = FLANK * middle.of(SIGMA) * span / (left.of(SIGMA) - right.of(SIGMA)).abs();
    let step = to_the_flank.clamp(span / 8.0, span / 2.0);
    Found::Crossover { mu: left.mu.midpoint(middle.mu) + rise / (rise - fall) * span / 2.0, step }
}
