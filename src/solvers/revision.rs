//! Which engine made a result.

use serde::{Deserialize, Serialize};

/// Rises whenever any task gives other numbers than before, errors and fits included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Revision(pub u32);

impl Revision {
    /// That of results which name none.
    pub const FIRST: Self = Self(1);
    /// `tests/program/revision.rs` fails if numbers change and this does not.
    pub const CURRENT: Self = Self(6);
}

impl Default for Revision {
    fn default() -> Self {
        Self::CURRENT
    }
}

impl std::fmt::Display for Revision {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "engine revision {}", self.0)
    }
}
