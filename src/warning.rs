//! What a reader must know before trusting a number.

use serde::{Deserialize, Serialize};

/// A sentence for people, with a kind for programs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Warning {
    pub kind: WarningKind,
    pub text: String,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WarningKind {
    /// D is so small that the values may be far off.
    Truncation,
    /// A solver or a fit has not settled.
    NotConverged,
    /// Errors were asked for, and some could not be estimated.
    UnknownError,
    /// D has stopped rising short of the tolerance.
    Tolerance,
    /// Some chemical potentials have no values.
    MissingPoints,
    /// An observable or a coefficient that was asked for is not there.
    Unavailable,
    /// A value is one that physics forbids.
    Unphysical,
    /// The position of a transition is only an upper bound.
    UpperBound,
    /// A parameter that was given cannot act.
    NoEffect,
    /// A value is taken from another lattice, on which it is nearly the same.
    Substitute,
    /// The result could not be stored.
    NotStored,
    /// A stored warning of no kind that this release knows.
    #[serde(other)]
    Other,
}

impl WarningKind {
    pub(crate) fn says(self, text: impl Into<String>) -> Warning {
        Warning { kind: self, text: text.into() }
    }
}

impl std::fmt::Display for Warning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

/// In JSON and in stored results `warnings` is a list of texts, so the kinds stand in a list beside it.
pub mod two_lists {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Warning, WarningKind};

    #[derive(Serialize, Deserialize)]
    struct Lists {
        warnings: Vec<String>,
        #[serde(default)]
        warning_kinds: Vec<WarningKind>,
    }

    pub fn serialize<S: Serializer>(list: &[Warning], serializer: S) -> Result<S::Ok, S::Error> {
        let (warnings, warning_kinds) = list.iter().map(|warning| (warning.text.clone(), warning.kind)).unzip();
        Lists { warnings, warning_kinds }.serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Warning>, D::Error> {
        let Lists { warnings, mut warning_kinds } = Lists::deserialize(deserializer)?;
        warning_kinds.resize(warnings.len(), WarningKind::Other);
        Ok(warning_kinds.into_iter().zip(warnings).map(|(kind, text)| kind.says(text)).collect())
    }
}
