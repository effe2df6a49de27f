//! The coarse lattice (section 3.1 of the paper). In the paper each step halves one of its extents.
//!
//! An odd factor of an extent is divided out by a few steps in a row, after which all blocks are alike
//! again. They follow the binary digits of the factor: each doubles the block, or adds one *unit*, which
//! is the block that the first of them started from.
//!
//! ```text
//!    3:   ▪ ▪  ─▶  ▪▪ ▪  ─▶  ▪▪▪              5:   ▪ ▪  ─▶  ▪▪ ▪▪  ─▶  ▪▪▪▪ ▪  ─▶  ▪▪▪▪▪
//! ```

use super::pair::{Pairing, Wrap};
use super::schedule;
use crate::tensor::Axis;
use crate::theory::Model;

#[derive(Clone)]
pub struct Grid {
    original: Vec<usize>,
    /// A traced direction has extent 1.
    extents: Vec<usize>,
    /// The one direction that is sure to be left for the chain, and so may have an odd extent.
    last: Axis,
    /// Of the sites in time, in units of that in space.
    time_spacing: f64,
    /// How many units the block has, while it grows by an odd factor along the latest direction. Otherwise 1.
    units: usize,
    history: Vec<Axis>,
    nalities: u8,
}

/// What a block is merged with.
#[derive(Clone, Copy, PartialEq)]
pub enum Partner {
    Twin,
    Unit,
}

impl Grid {
    pub fn new(model: &Model) -> Self {
        let extents = model.lattice.extents().to_vec();
        let last = schedule::last_direction(model);
        Self {
            original: extents.clone(),
            extents,
            last,
            time_spacing: model.spacing_ratio().recip(),
            units: 1,
            history: Vec::new(),
            nalities: model.group.nalities(model.colors) as u8,
        }
    }

    pub fn original_dimension(&self) -> usize {
        self.extents.len()
    }

    pub fn extent(&self, axis: Axis) -> usize {
        self.extents[axis.index()]
    }

    #[cfg(test)]
    pub fn original_extents(&self) -> &[usize] {
        &self.original
    }

    pub fn is_time_last(&self) -> bool {
        self.last == Axis::TIME
    }

    pub fn spacing(&self, axis: Axis) -> f64 {
        if axis == Axis::TIME { self.time_spacing } else { 1.0 }
    }

    /// The sites of a unit along `axis`.
    pub fn block_length(&self, axis: Axis) -> usize {
        self.original[axis.index()] / self.extent(axis)
    }

    /// The directions that have not been traced.
    pub fn axes(&self) -> Vec<Axis> {
        Axis::first(self.original_dimension()).filter(|&axis| self.extent(axis) > 1).collect()
    }

    /// The direction of each step so far.
    pub fn history(&self) -> &[Axis] {
        &self.history
    }

    pub fn times_blocked(&self, axis: Axis) -> usize {
        self.history.iter().filter(|&&earlier| earlier == axis).count()
    }

    /// The prime that blocking divides this extent by next. Small ones come first, but a 2 is kept for the trace.
    pub fn factor(&self, axis: Axis) -> usize {
        let extent = self.extent(axis);
        let spare = if axis == self.last { extent } else { extent / 2 };
        (2..=spare).find(|&factor| spare.is_multiple_of(factor)).unwrap_or(extent)
    }

    /// Whether it can be blocked without being traced.
    pub fn is_divisible(&self, axis: Axis) -> bool {
        self.factor(axis) < self.extent(axis)
    }

    /// The direction in which an odd factor is under way.
    pub fn unfinished(&self) -> Option<Axis> {
        self.history.last().copied().filter(|_| self.units > 1)
    }

    pub fn partner(&self) -> Partner {
        let Some(factor) = self.unfinished().map(|axis| self.factor(axis)) else { return Partner::Twin };
        let leading_digits = factor >> (factor.ilog2() - self.units.ilog2());
        if leading_digits == self.units { Partner::Twin } else { Partner::Unit }
    }

    fn units_after_step(&self) -> usize {
        match self.partner() {
            Partner::Twin => 2 * self.units,
            Partner::Unit => self.units + 1,
        }
    }

    /// Whether all blocks are alike after a step along `axis`.
    pub fn is_finished_by(&self, axis: Axis) -> bool {
        self.units_after_step() == self.factor(axis)
    }

    /// The sites of the lattice for each block that a step along `axis` makes.
    pub fn sites_for_each_block(&self, axis: Axis) -> f64 {
        let unit: f64 = Axis::first(self.original_dimension()).map(|axis| self.block_length(axis) as f64).product();
        let factor = self.factor(axis);
        let doublings_to_come = factor.ilog2() - self.units_after_step().ilog2();
        unit * factor as f64 / f64::from(1 << doublings_to_come)
    }

    pub fn wrap(&self, axis: Axis) -> Wrap {
        if self.extent(axis) == 2 { Wrap::Traced } else { Wrap::Open }
    }

    pub fn pairing(&self, axis: Axis) -> Pairing {
        let length = |other: Axis| self.block_length(other) * if other == axis { self.units } else { 1 };
        let odd = self.axes().into_iter().filter(|&other| length(other) % 2 == 1).collect();
        Pairing { axis, wrap: self.wrap(axis), odd, nalities: self.nalities }
    }

    pub fn block(&mut self, axis: Axis) {
        if self.is_finished_by(axis) {
            self.extents[axis.index()] /= self.factor(axis);
            self.units = 1;
        } else {
            self.units = self.units_after_step();
        }
        self.history.push(axis);
    }
}
