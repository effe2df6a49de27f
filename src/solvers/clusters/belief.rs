//! Belief propagation, which solves the lattice as if it were a tree. This is level 1.
//!
//! A neighbour adds an element u to a cell's weight W. It is the link applied to the integrals of W u^(z−1).

use std::collections::VecDeque;

use itertools::Itertools;
use nalgebra::{DMatrix, DVector};

use super::algebra::Element;
use super::cells::Cells;
use super::orbits::Steady;
use super::tuning::belief::{ACCELERATE_BELOW, HISTORY, MOST_ITERATIONS, SETTLED, SETTLED_IF_STALLED};
use crate::error::{Error, Result};
use crate::progress::Control;

/// What is held fixed while u is sought.
#[derive(Clone, Copy)]
pub enum Held {
    Mass(f64),
    /// The mass together with the pull of the neighbours, φ = m̃ + z u_1/2. The mass m̃ follows.
    Field(f64),
}

/// A fixed point.
#[derive(Clone)]
pub struct Belief<'a> {
    pub cells: &'a Cells,
    pub mass: f64,
    pub u: Steady,
    /// Of the tree, for each site.
    pub f: f64,
    pub sigma: f64,
    /// Scaled so that ∫ W u^z = 1.
    weight: Steady,
    /// With that weight the link gives this multiple of u.
    pub link_norm: f64,
}

impl Cells {
    /// A start that has about this pull.
    pub fn guess(&self, pull: f64) -> Steady {
        self.mass_factor(pull / self.geometry.neighbours() as f64)
    }

    /// `bare` is a cell's own weight at m = 0.
    pub fn propagate(&self, bare: &[f64], held: Held, start: &[f64], control: &Control) -> Result<Belief<'_>> {
        let (orbits, z) = (&self.orbits, self.geometry.neighbours());
        let mass = |u: &[f64]| match held {
            Held::Mass(mass) => mass,
            Held::Field(field) => field - z as f64 * u[orbits.of(1)] / 2.0,
        };
        let weight = |u: &[f64]| orbits.times(bare, &self.mass_factor(mass(u)));
        let cavity = |u: &[f64]| orbits.times(&weight(u), &orbits.power(u, z - 1));
        let next = |u: &[f64]| {
            let sent = self.across_a_link(&orbits.integrals(&cavity(u)));
            sent.iter().map(|value| value / sent[0]).collect()
        };
        let u = fixed_point(start, next, control)?;

        let integrals = orbits.integrals(&cavity(&u));
        let (whole, sent) = (orbits.pairing(&u, &integrals), self.across_a_link(&integrals));
        let link_norm = orbits.pairing(&sent, &integrals) / whole / whole;
        let sites = self.geometry.sites() as f64;
        let f = (whole.ln() + z as f64 / 2.0 * link_norm.ln()) / sites;
        if !f.is_finite() {
            return Err(Error::Numerical("belief propagation gives a weight that is not positive".into()));
        }
        let sigma = orbits.pairing(&orbits.times(&self.monomers, &u), &integrals) / whole / sites;
        let weight = weight(&u).iter().map(|value| value / whole).collect();
        Ok(Belief { cells: self, mass: mass(&u), u, f, sigma, weight, link_norm })
    }
}

impl Belief<'_> {
    /// A cell's weight, with u on all but some `open` links.
    pub fn dressed(&self, open: usize) -> Element {
        let orbits = &self.cells.orbits;
        orbits.element(&orbits.times(&self.weight, &orbits.power(&self.u, self.cells.geometry.neighbours() - open)))
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        self.u.iter().zip(&other.u).all(|(own, other)| (own - other).abs() <= 1e-7 * own.abs().max(1.0))
    }
}

/// Each step goes half way, since the pion is staggered and a full one would oscillate. Near the end Anderson's method
/// takes over, which from afar could find an unstable fixed point.
fn fixed_point(start: &[f64], next: impl Fn(&[f64]) -> Steady, control: &Control) -> Result<Steady> {
    let mut point = DVector::from_column_slice(start);
    let mut history: VecDeque<[DVector<f64>; 2]> = VecDeque::new();
    let mut least = f64::INFINITY;
    for _ in 0..MOST_ITERATIONS {
        control.check()?;
        let step = (DVector::from_vec(next(point.as_slice())) - &point) / 2.0;
        let size = step.amax() / point.amax();
        if !step.iter().all(|value| value.is_finite()) {
            break;
        }
        if size < SETTLED || (size < SETTLED_IF_STALLED && size >= least) {
            return Ok((point + step).data.into());
        }
        if size > ACCELERATE_BELOW.min(100.0 * least) {
            history.clear();
            least = size;
        }
        least = least.min(size);
        point += &step;
        history.truncate(HISTORY);
        let correction = anderson(&history, &point, &step);
        history.push_front([point.clone(), step]);
        if let Some(correction) = correction {
            point -= correction;
        }
    }
    Err(Error::Numerical("belief propagation finds no fixed point".into()))
}

/// Towards the mixture of the last points whose step is shortest.
fn anderson(history: &VecDeque<[DVector<f64>; 2]>, point: &DVector<f64>, step: &DVector<f64>) -> Option<DVector<f64>> {
    history.front()?;
    let changes = |which: usize, now: &DVector<f64>| {
        DMatrix::from_columns(&history.iter().map(|then| now - &then[which]).collect_vec())
    };
    let of_steps = changes(1, step);
    let least = 1e-10 * of_steps.amax();
    let shares = of_steps.try_svd(true, true, f64::EPSILON, 200)?.solve(step, least).ok()?;
    Some(changes(0, point) * shares)
}
