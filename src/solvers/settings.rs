//! The bond dimension, and the choices that blocking offers. [`Method::PAPER`] has those of the paper, and
//! `blocking::policy` spells out what [`Weights`] stands for.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// The bond dimension D.
    pub bond: usize,
    pub method: Method,
}

/// Choices that leave the exact result alone and change how fast it is approached with D.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Method {
    pub scheme: Scheme,
    pub truncation: Truncation,
    pub weights: Weights,
    pub blocking: Blocking,
    /// The highest order n_R of a plaquette away from the origin; ⌊nmax/2⌋ if `None`.
    pub n_r: Option<usize>,
}

macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variants:tt)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[derive(strum::Display, strum::IntoStaticStr, strum::VariantArray)]
        #[serde(rename_all = "lowercase")]
        #[strum(serialize_all = "lowercase")]
        #[non_exhaustive]
        pub enum $name { $($variants)* }
    };
}

choice! {
    /// How the orders above β⁰ are obtained.
    Scheme {
        /// From the quotient X/Y of the networks with and without a marked plaquette.
        #[default]
        Quotient,
        /// From Z_n = a_n X_n + b_n Y_n, as in section 4 of the paper.
        Matched,
        /// From one network that holds all orders, as in section 3 of the paper.
        Plain,
    }
}

choice! {
    /// How the projectors of a fat link are found.
    Truncation {
        /// Different projectors at the two ends, from the product of their Gram matrices.
        #[default]
        Oblique,
        /// One projector from the sum of the Gram matrices.
        SuperQ,
        /// One projector from whichever end loses less.
        Xie,
    }
}

choice! {
    /// How the orders in β compete for the D states.
    Weights {
        /// Orders stand side by side, legs are weighted by their neighbours, early steps keep more.
        #[default]
        Balanced,
        /// Orders are added at β = 1.
        Paper,
    }
}

choice! {
    /// The sequence in which directions are blocked.
    Blocking {
        /// The longest direction, unless another discards far less.
        #[default]
        Adaptive,
        /// Always the longest direction.
        Alternating,
    }
}

impl Method {
    /// The choices of the paper.
    pub(crate) const PAPER: Self = Self {
        scheme: Scheme::Matched,
        truncation: Truncation::Xie,
        weights: Weights::Paper,
        blocking: Blocking::Alternating,
        n_r: None,
    };

    /// The order n_R to which ordinary plaquettes are restricted, or `None` for a single network.
    pub(crate) fn restriction(self, nmax: usize) -> Option<usize> {
        (self.scheme != Scheme::Plain && nmax > 0).then(|| self.n_r.unwrap_or(nmax / 2))
    }
}
