//! The discrete choices of a run.
//!
//! Σ comes from runs at m ± h. They compute their own projectors but repeat the central run's
//! directions and numbers of states, so that the result is smooth in m.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::pair::Layer;
use crate::engine::blocking::initial::Offset;
use crate::tensor::{Axis, Sector, Side};

/// A pair of sites in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub step: usize,
    pub direction: Axis,
    /// The number of the impurity and the position in it, or `None` for the plain pair.
    pub impurity: Option<(usize, Offset)>,
}

/// What is being truncated at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Link(Axis),
    Face(Layer, Side),
}

#[derive(Clone, Default)]
pub struct Allotment {
    /// Xie's method chooses between the Gram matrices of the two ends.
    pub candidate: usize,
    /// By sector; a face has several sectors with the same label, told apart by their legs' labels.
    pub kept: FxHashMap<[Sector; 3], usize>,
}

impl Allotment {
    pub fn count(&self, label: &[Sector; 3]) -> usize {
        self.kept.get(label).copied().unwrap_or(0)
    }
}

#[derive(Default)]
pub struct Decisions {
    pub directions: Vec<Axis>,
    allotments: Mutex<FxHashMap<(Place, Target), Allotment>>,
}

impl Decisions {
    pub fn record(&self, place: Place, target: Target, allotment: Allotment) {
        self.allotments.lock().unwrap_or_else(PoisonError::into_inner).insert((place, target), allotment);
    }

    pub fn recall(&self, place: Place, target: Target) -> Option<Allotment> {
        self.allotments.lock().unwrap_or_else(PoisonError::into_inner).get(&(place, target)).cloned()
    }
}
