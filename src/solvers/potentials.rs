//! The effective potential of the bulk on an even grid of fields, from which a phase diagram is made.

use std::ops::Range;

use crate::error::Result;
use crate::progress::Control;

/// A solver's potential for any couplings. Its maxima are the phases, and at m = 0 it is even in the field.
///
/// Fields are counted in steps of the grid. What has been asked for once should be quick to ask for again.
pub trait Potentials: Sync {
    fn grid(&self) -> FieldGrid;

    /// Those between which the maxima lie, with a margin.
    fn fields(&self, mass: f64) -> Range<i32>;

    fn heights(&self, at: Couplings, fields: Range<i32>, control: &Control) -> Result<Vec<Height>>;

    /// The derivatives of their values and doubts by a source.
    fn responses(&self, to: Source, at: Couplings, fields: Range<i32>, control: &Control) -> Result<Vec<Height>>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FieldGrid {
    pub step: f64,
    /// −∂²F/∂m² at a fixed field.
    pub stiffness: f64,
    /// Whether it is only good for a first look, and its doubts mean nothing.
    pub is_rough: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Couplings {
    pub gamma: f64,
    pub mu: f64,
    pub mass: f64,
}

/// The potential at one field, at β = 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Height {
    pub value: f64,
    /// ∂F/∂m
    pub sigma: f64,
    /// What the value might lack, with its sign.
    pub doubt: f64,
    /// The value is trusted while this is below 1.
    pub distrust: f64,
}

/// What can be added to the action.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Beta,
    PolyakovLoop,
}
