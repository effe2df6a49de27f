//! The extents of the lattice.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, require};
use crate::tensor::{Axis, MAX_DIMENSION};

/// Two to four extents, time first, each even or infinite. Parses from `32x8` and `4xinfxinf`, from `8` for `8x8`,
/// from `inf` for the infinite plane, and from powers such as `4xinf^3`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Lattice(Vec<usize>);

const ALLOWED: &str =
    "give two to four extents, time first, each an even number from 2 to 4096, or inf, such as 8, 32x8, inf or 4xinf^3";
const INFINITE_NAMES: [&str; 4] = ["inf", "infinite", "infinity", "∞"];

impl Lattice {
    pub(crate) const MAX_EXTENT: usize = 4096;
    /// Stands for an infinite extent.
    const ENDLESS: usize = 0;
    /// Beyond this, rounding error in ln Z exceeds the width of a step.
    const MAX_SITES: f64 = (1 << 28) as f64;

    pub fn new(extents: &[usize]) -> Result<Self> {
        require!(
            (2..=MAX_DIMENSION).contains(&extents.len()) && extents.iter().all(|&extent| Self::is_extent(extent)),
            "lattice = {} is not allowed: {ALLOWED}",
            extents.iter().join("x")
        );
        let lattice = Self(extents.to_vec());
        require!(lattice.volume() <= Self::MAX_SITES, "lattice = {lattice} is not allowed: use at most 2^28 sites");
        Ok(lattice)
    }

    /// The infinite plane.
    pub fn infinite() -> Self {
        Self::square(Self::ENDLESS)
    }

    /// Whether any extent is infinite.
    pub fn is_infinite(&self) -> bool {
        self.0.contains(&Self::ENDLESS)
    }

    pub(crate) fn is_infinite_in_space(&self) -> bool {
        self.0[1..].iter().all(|&extent| extent == Self::ENDLESS)
    }

    /// Its nearest likeness in infinite space. That has T = 0, unless time is short and space is more than a line.
    pub(crate) fn with_infinite_space(&self) -> Self {
        const SHORT_TIME: usize = 4;
        let mut extents = vec![Self::ENDLESS; self.dimension()];
        if self.dimension() > 2 && self.0[0] <= SHORT_TIME {
            extents[0] = self.0[0];
        }
        Self(extents)
    }

    /// `None` for one that is infinite.
    pub(crate) fn extent(&self, axis: usize) -> Option<usize> {
        Some(self.0[axis]).filter(|&extent| extent != Self::ENDLESS)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if !self.is_infinite() {
            return Self::new(&self.0).map(drop);
        }
        let is_allowed = |&extent: &usize| extent == Self::ENDLESS || Self::is_extent(extent);
        require!(
            (2..=MAX_DIMENSION).contains(&self.dimension()) && self.0.iter().all(is_allowed),
            "lattice = {self} is not allowed: {ALLOWED}"
        );
        Ok(())
    }

    pub(crate) fn is_extent(extent: usize) -> bool {
        extent.is_multiple_of(2) && (2..=Self::MAX_EXTENT).contains(&extent)
    }

    /// The volume is left for [`super::Model::validate`] to check.
    pub(crate) fn set_time_extent(&mut self, extent: usize) {
        self.0[0] = extent;
    }

    pub(crate) fn square(extent: usize) -> Self {
        Self(vec![extent; 2])
    }

    /// An infinite one reads 0.
    pub fn extents(&self) -> &[usize] {
        &self.0
    }

    pub(crate) fn names_of_extents(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|&extent| if extent == Self::ENDLESS { INFINITE_NAMES[0].into() } else { extent.to_string() })
    }

    pub(crate) fn dimension(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn axes(&self) -> impl Iterator<Item = Axis> + Clone + use<> {
        Axis::first(self.dimension())
    }

    pub(crate) fn time_extent(&self) -> f64 {
        length(self.0[0])
    }

    pub(crate) fn volume(&self) -> f64 {
        self.0.iter().copied().map(length).product()
    }

    pub(crate) fn spatial_volume(&self) -> f64 {
        self.0[1..].iter().copied().map(length).product()
    }

    /// The number of plaquettes for each site.
    pub(crate) fn planes(&self) -> f64 {
        (self.dimension() * (self.dimension() - 1) / 2) as f64
    }

    /// Whether the network closes without a blocking step, so that D plays no part.
    pub(crate) fn is_strip(&self) -> bool {
        self.dimension() == 2 && self.0.contains(&2) && self.volume().is_finite()
    }
}

fn length(extent: usize) -> f64 {
    if extent == Lattice::ENDLESS { f64::INFINITY } else { extent as f64 }
}

impl FromStr for Lattice {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let extent = |part: &str| {
            let is_endless = INFINITE_NAMES.iter().any(|name| name.eq_ignore_ascii_case(part));
            if is_endless { Some(Self::ENDLESS) } else { part.parse().ok().filter(|&extent| extent != Self::ENDLESS) }
        };
        let repeated = |part: &str| {
            let (base, power) = part.split_once('^').unwrap_or((part, "1"));
            let power = power.trim().parse().ok().filter(|power| (1..=MAX_DIMENSION).contains(power))?;
            Some(vec![extent(base.trim())?; power])
        };
        let parts: Option<Vec<_>> = text.split(['x', 'X', '×']).map(repeated).collect();
        let lattice = match parts.map(|parts| parts.concat()).as_deref() {
            Some(&[extent]) if !text.contains('^') && (extent == Self::ENDLESS || Self::is_extent(extent)) => {
                Self::square(extent)
            }
            Some(extents) => Self(extents.to_vec()),
            None => return Err(Error::Invalid(format!("lattice = {} is not allowed: {ALLOWED}", text.escape_debug()))),
        };
        lattice.validate()?;
        Ok(lattice)
    }
}

impl fmt::Display for Lattice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = if *self == Self::infinite() { 1 } else { self.dimension() };
        f.pad(&self.names_of_extents().take(shown).join("x"))
    }
}

impl From<Lattice> for String {
    fn from(lattice: Lattice) -> Self {
        lattice.to_string()
    }
}

impl TryFrom<String> for Lattice {
    type Error = Error;
    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}
