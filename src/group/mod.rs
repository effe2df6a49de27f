//! SU(N) and U(N): representations, their invariants, and the character expansion of the plaquette weight.

mod characters;
mod representation;

use serde::{Deserialize, Serialize};

pub use characters::{Characters, IrrepId};
pub use representation::{Component, Representation, subsets};

/// The gauge group, without its number of colours.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr, strum::VariantArray,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Group {
    #[default]
    Su,
    /// The phase of the determinant averages every baryon away.
    U,
}

impl Group {
    pub(crate) fn has_baryons(&self) -> bool {
        *self == Self::Su
    }

    pub(crate) fn letters(self) -> &'static str {
        match self {
            Self::Su => "SU",
            Self::U => "U",
        }
    }

    /// What N-alities are counted modulo. An irrep of U(N) is one of SU(N) with a whole charge in place of its N-ality,
    /// so there any number will do that the quarks and plaquettes of a link cannot reach.
    pub(crate) fn nalities(self, colors: usize) -> usize {
        match self {
            Self::Su => colors,
            Self::U => 64,
        }
    }
}
