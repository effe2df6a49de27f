//! The discrete choices of a run. This is not in the paper.
//!
//! Σ comes from runs at m ± h. They compute their own projectors but repeat the central run's
//! directions and numbers of states, so that the result is smooth in m.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::impurity::{ImpurityId, Offset};
use super::pair::Layer;
use crate::tensor::{Axis, MAX_DIMENSION, Sector, Side};

#[derive(Default)]
pub struct Decisions {
    pub directions: Vec<Axis>,
    allotments: Mutex<FxHashMap<Subject, Allotment>>,
}

impl Decisions {
    pub fn record(&self, subject: Subject, allotment: Allotment) {
        self.allotments.lock().unwrap_or_else(PoisonError::into_inner).insert(subject, allotment);
    }

    pub fn recall(&self, subject: Subject) -> Option<Allotment> {
        self.allotments.lock().unwrap_or_else(PoisonError::into_inner).get(&subject).cloned()
    }
}

/// A pair of sites in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// From 1. Step 0 is the truncation of the initial tensors.
    pub step: usize,
    pub direction: Axis,
    pub owner: Owner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Plain,
    Impurity { id: ImpurityId, offset: Offset },
}

/// Something that is truncated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Link { place: Place, axis: Axis },
    Face { place: Place, layer: Layer, side: Side },
}

/// How many states each sector of a subject keeps.
#[derive(Clone)]
pub struct Allotment {
    pub candidate: Candidate,
    pub kept: FxHashMap<SectorName, usize>,
}

impl Allotment {
    pub fn count(&self, name: &SectorName) -> usize {
        self.kept.get(name).copied().unwrap_or(0)
    }
}

/// Which set of modes is used. Only Xie's method has a rival: that of the link's forward end.
#[derive(Clone, Copy, PartialEq)]
pub enum Candidate {
    Usual,
    Rival,
}

/// Names a sector across runs, in which its position may differ. A face needs a label for each leg.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct SectorName {
    pub legs: [Sector; MAX_DIMENSION - 1],
}

impl SectorName {
    pub fn of_link(sector: Sector) -> Self {
        let mut name = Self::default();
        name.legs[0] = sector;
        name
    }
}
