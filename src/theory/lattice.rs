//! The extents of the lattice.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, require};
use crate::tensor::{Axis, MAX_DIMENSION};

/// Two to four extents, time first, each even. Parses from `32x8`, or `8` for `8x8`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Lattice(Vec<usize>);

const ALLOWED: &str = "give two to four extents, time first, each an even number from 2 to 4096, such as 8 or 32x8";

impl Lattice {
    const MAX_EXTENT: usize = 4096;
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

    pub fn extents(&self) -> &[usize] {
        &self.0
    }

    pub(crate) fn dimension(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn axes(&self) -> impl Iterator<Item = Axis> + Clone + use<> {
        Axis::first(self.dimension())
    }

    pub(crate) fn time_extent(&self) -> f64 {
        self.0[0] as f64
    }

    pub(crate) fn volume(&self) -> f64 {
        self.0.iter().map(|&extent| extent as f64).product()
    }

    pub(crate) fn spatial_volume(&self) -> f64 {
        self.volume() / self.time_extent()
    }

    /// The number of plaquettes for each site.
    pub(crate) fn planes(&self) -> f64 {
        (self.dimension() * (self.dimension() - 1) / 2) as f64
    }

    /// Whether the network closes without a blocking step, so that D plays no part.
    pub(crate) fn is_strip(&self) -> bool {
        self.dimension() == 2 && self.0.contains(&2)
    }
}

impl FromStr for Lattice {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let extents = text.split(['x', 'X', '×']).map(|part| part.trim().parse().ok());
        match extents.collect::<Option<Vec<usize>>>().as_deref() {
            Some(&[extent]) if Self::is_extent(extent) => Self::new(&[extent; 2]),
            Some(extents) => Self::new(extents),
            None => Err(Error::Invalid(format!("lattice = {} is not allowed: {ALLOWED}", text.escape_debug()))),
        }
    }
}

impl fmt::Display for Lattice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.iter().join("x"))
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
