//! The effective potential at one μ, whose maxima are the phases.
//!
//! Belief propagation has critical points of its own, in the wrong places. So the field φ is held fixed, the mass m̃
//! follows, and with the tree's Σ
//!
//! ```text
//!    F(φ) = f(m̃) + (m − m̃) Σ − κ (m − m̃)² / 2,      κ = 4N / z
//! ```

use itertools::Itertools;
use rayon::prelude::*;

use super::belief::{Belief, Held};
use super::cells::{Cells, Geometry};
use super::expansion::{Counts, Expansion};
use super::modes::Modes;
use super::paths::Column;
use super::tuning::potential::{LARGEST_GAP, LARGEST_LEVEL_3, SEARCH_MODES, SEARCH_STEP, SEARCHED, tail};
use crate::error::{Result, unless_numerical};
use crate::progress::Control;

pub struct Potential<'a> {
    pub cells: &'a Cells,
    pub expansion: &'a Expansion,
    pub mass: f64,
    pub column: Column,
    pub control: &'a Control,
}

/// The potential at one field.
#[derive(Clone, Copy)]
pub struct Height {
    /// With the tail.
    pub value: f64,
    /// Levels 2 and 3.
    pub of_boxes: f64,
    pub level_3: f64,
    /// ∂F/∂m
    pub sigma: f64,
    /// It is trusted while this is below 1.
    pub distrust: f64,
}

/// A fixed point, with the field that was held.
#[derive(Clone)]
pub struct Place<'a> {
    pub field: f64,
    pub belief: Belief<'a>,
}

/// What the potential has from one fixed point, for any mass.
#[derive(Clone, Copy)]
pub struct Entry {
    /// m̃ and Σ of the tree.
    pub mass: f64,
    pub sigma: f64,
    /// Through level 3.
    pub f: f64,
    level_2: f64,
    pub level_3: f64,
}

/// κ. In mean-field theory it makes Σ + κ m proportional to the field, so that F has no false maxima.
pub fn stiffness(geometry: Geometry) -> f64 {
    4.0 * geometry.singlets.colors as f64 / geometry.neighbours() as f64
}

/// In parallel, but only two at a time where each takes much memory.
pub fn each<T: Sync, R: Send>(
    cells: &Cells,
    items: &[T],
    work: impl Fn(&T) -> Result<R> + Sync + Send,
) -> Result<Vec<R>> {
    const MANY_MONOMIALS: usize = 10_000;
    let together = if cells.algebra.len() > MANY_MONOMIALS { 2 } else { items.len().max(1) };
    let batches = items.chunks(together).map(|batch| batch.par_iter().map(&work).collect::<Result<Vec<R>>>());
    batches.flatten_ok().collect()
}

impl Entry {
    /// `levels` are those of f_0.
    pub fn new(belief: &Belief, levels: &[f64]) -> Self {
        Self { mass: belief.mass, sigma: belief.sigma, f: levels.iter().sum(), level_2: levels[1], level_3: levels[2] }
    }

    /// Changing the sign of the field changes only those of m̃ and Σ, so `side` may be −1.
    pub fn height(self, geometry: Geometry, mass: f64, side: f64) -> Height {
        let (gap, sigma, stiffness) = (mass - side * self.mass, side * self.sigma, stiffness(geometry));
        Height {
            value: self.f + tail(mass) * self.level_3 + gap * sigma - stiffness * gap * gap / 2.0,
            of_boxes: self.level_2 + self.level_3,
            level_3: self.level_3,
            sigma: sigma - stiffness * gap,
            distrust: (gap.abs() / LARGEST_GAP).max(self.level_3.abs() / LARGEST_LEVEL_3),
        }
    }
}

impl Height {
    pub fn is_trusted(&self) -> bool {
        self.distrust < 1.0
    }
}

impl<'a> Potential<'a> {
    pub fn place(&self, field: f64, column: &Column, start: &[f64]) -> Result<Place<'a>> {
        Ok(Place { field, belief: self.cells.propagate(&column.bare, Held::Field(field), start, self.control)? })
    }

    pub fn height(&self, belief: &Belief, levels: &[f64], side: f64) -> Height {
        Entry::new(belief, levels).height(self.cells.geometry, self.mass, side)
    }

    /// Places near its maxima, from a coarse grid with few modes.
    pub fn search(&self) -> Result<Vec<Place<'a>>> {
        let [first, last] = SEARCHED.map(|end| (end / SEARCH_STEP).round() as i32);
        let fields =
            (first..=last).map(|step| (self.mass + f64::from(step) * SEARCH_STEP).max(0.0)).dedup().collect_vec();
        // When it is cold, the dense and the dilute fixed points are different families.
        let (up, down) = rayon::join(|| self.family(fields.iter()), || self.family(fields.iter().rev()));
        let (up, down) = (up?, down?.into_iter().rev().collect_vec());
        let is_near = |place: &Place| (self.mass - place.belief.mass).abs() <= LARGEST_GAP;
        let mut stretches: Vec<&[Place]> = up.split(|place| !is_near(place)).collect();
        for stretch in down.split(|place| !is_near(place)) {
            let is_known =
                |own: &Place| up.iter().any(|other| other.field == own.field && other.belief.is_same_as(&own.belief));
            if !stretch.iter().all(is_known) {
                stretches.push(stretch);
            }
        }
        let mut found = Vec::new();
        for stretch in stretches.into_iter().filter(|stretch| stretch.len() > 1) {
            found.extend(self.maxima(stretch)?);
        }
        Ok(found)
    }

    /// Follows the fixed point for as long as it exists.
    fn family<'b>(&self, fields: impl Iterator<Item = &'b f64>) -> Result<Vec<Place<'a>>> {
        let mut family: Vec<Place> = Vec::new();
        for &field in fields {
            let start = family
                .last()
                .map_or_else(|| self.cells.guess((field - self.mass).max(0.0)), |last| last.belief.u.clone());
            let Some(place) = unless_numerical(self.place(field, &self.column, &start))? else { break };
            family.push(place);
        }
        Ok(family)
    }

    /// A maximum needs trusted neighbours, since the tail makes false ones where the levels do not converge.
    fn maxima(&self, stretch: &[Place<'a>]) -> Result<Vec<Place<'a>>> {
        let own = &self.expansion.counts.of_f_0;
        let counts =
            Counts { of_f_0: vec![1, own[1].min(SEARCH_MODES[0]), own[2].min(SEARCH_MODES[1])], of_f_1: Vec::new() };
        let Some(modes) =
            unless_numerical(Modes::choose(&stretch[stretch.len() / 2].belief, counts.most(), self.control))?
        else {
            return Ok(Vec::new());
        };
        let expansion = Expansion::new(self.cells, counts, self.control)?;
        let heights = each(self.cells, stretch, |Place { belief, .. }| {
            let levels = unless_numerical(expansion.f_0(belief, &modes.follow(belief), self.control))?;
            let height = levels.map(|levels| self.height(belief, &levels, 1.0));
            Ok(height.filter(Height::is_trusted).map_or(f64::INFINITY, |height| height.value))
        })?;
        let is_maximum = |&position: &usize| {
            let own = heights[position];
            let is_above_last = stretch[position].field == 0.0 || position > 0 && own > heights[position - 1];
            own.is_finite() && is_above_last && heights.get(position + 1).is_some_and(|&next| own >= next)
        };
        Ok((0..stretch.len()).filter(is_maximum).map(|position| stretch[position].clone()).collect())
    }
}
