//! The coarse lattice (section 3.1 of the paper). Each step halves one of its extents.

use super::pair::{Pairing, Wrap};
use crate::tensor::Axis;
use crate::theory::Model;

#[derive(Clone)]
pub struct Grid {
    /// A traced direction has extent 1.
    extents: Vec<usize>,
    history: Vec<Axis>,
    colors: u8,
}

impl Grid {
    pub fn new(model: &Model) -> Self {
        Self { extents: model.lattice.extents().to_vec(), history: Vec::new(), colors: model.colors as u8 }
    }

    pub fn original_dimension(&self) -> usize {
        self.extents.len()
    }

    pub fn extent(&self, axis: Axis) -> usize {
        self.extents[axis.index()]
    }

    pub fn original_extents(&self) -> Vec<usize> {
        Axis::first(self.original_dimension()).map(|axis| self.extent(axis) << self.times_blocked(axis)).collect()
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

    pub fn wrap(&self, axis: Axis) -> Wrap {
        if self.extent(axis) == 2 { Wrap::Traced } else { Wrap::Open }
    }

    pub fn pairing(&self, axis: Axis) -> Pairing {
        let unblocked = self.axes().into_iter().filter(|&other| self.times_blocked(other) == 0).collect();
        Pairing { axis, wrap: self.wrap(axis), unblocked, colors: self.colors }
    }

    pub fn block(&mut self, axis: Axis) {
        self.extents[axis.index()] /= 2;
        self.history.push(axis);
    }
}
