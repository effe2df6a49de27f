//! The parameters of one calculation, and the values they may take.

use serde::{Deserialize, Serialize};

use super::Lattice;
use crate::error::{Result, require};
use crate::series::MAX_ORDER;
use crate::tensor::MAX_FLAVOURS;

/// Everything that decides a result. Start from [`Params::default`] and change the fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Params {
    pub lattice: Lattice,
    /// The number of colours Nc.
    pub colors: usize,
    /// The highest order in β.
    pub nmax: usize,
    /// The bond dimension D.
    pub bond: usize,
    /// The quark mass of each flavour.
    pub mass: Vec<f64>,
    /// The quark chemical potential of each flavour.
    pub mu: Vec<f64>,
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
        #[derive(strum::Display, strum::VariantArray)]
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
    /// The order in which directions are blocked.
    Blocking {
        /// The longest direction, unless another discards far less.
        #[default]
        Adaptive,
        /// Always the longest direction.
        Alternating,
    }
}

impl Default for Params {
    fn default() -> Self {
        Self {
            lattice: Lattice::square(8),
            colors: 3,
            nmax: 2,
            bond: 32,
            mass: vec![0.5],
            mu: vec![0.0],
            method: Method::default(),
        }
    }
}

impl Params {
    pub(crate) const MAX_BOND: usize = 10_000;
    pub(crate) const MAX_MASS: f64 = 1e100;
    pub(crate) const MAX_MU: f64 = 1000.0;

    pub(crate) fn flavours(&self) -> usize {
        self.mass.len()
    }

    /// The order up to which the initial tensor can be built in reasonable time.
    pub(crate) fn highest_nmax(&self) -> usize {
        match (self.flavours(), self.colors, self.lattice.dimension()) {
            (1, ..=3, 2) => MAX_ORDER,
            (1, ..=4, _) | (_, 2, 2) => 4,
            (1, ..) | (_, ..=3, 2) => 2,
            _ => 1,
        }
    }

    /// The order n_R to which ordinary plaquettes are restricted, or `None` for a single network.
    pub(crate) fn restriction(&self) -> Option<usize> {
        (self.method.scheme != Scheme::Plain && self.nmax > 0).then(|| self.method.n_r.unwrap_or(self.nmax / 2))
    }

    pub(crate) fn with_bond(&self, bond: usize) -> Self {
        Self { bond, ..self.clone() }
    }

    pub(crate) fn with_mu(&self, mu: Vec<f64>) -> Self {
        Self { mu, ..self.clone() }
    }

    /// Names the first value that is not allowed.
    pub fn validate(&self) -> Result<()> {
        let Self { colors, nmax, bond, .. } = *self;
        let flavours = self.flavours();
        require!(
            (1..=MAX_FLAVOURS).contains(&flavours),
            "{flavours} masses are not allowed: give one mass for each flavour, 1 or {MAX_FLAVOURS}"
        );
        require!(
            self.mu.len() == flavours,
            "{} values of mu for {flavours} flavour(s) are not allowed: give one, or one for each mass",
            self.mu.len()
        );
        let most_colors = if flavours == 1 { 6 } else { 4 };
        require!(
            (2..=most_colors).contains(&colors),
            "colors = {colors} is not allowed: use 2 to {most_colors} with {flavours} flavour(s)"
        );
        require!(
            nmax <= self.highest_nmax(),
            "nmax = {nmax} is not allowed: use 0 to {} for SU({colors}) with {flavours} flavour(s) in {} dimensions",
            self.highest_nmax(),
            self.lattice.dimension()
        );
        require!((1..=Self::MAX_BOND).contains(&bond), "bond D = {bond} is not allowed: use 1 to {}", Self::MAX_BOND);
        for &mass in &self.mass {
            require!(
                (0.0..=Self::MAX_MASS).contains(&mass),
                "mass = {mass:?} is not allowed: use a number from 0 to {:e}",
                Self::MAX_MASS
            );
        }
        self.mu.iter().try_for_each(|&mu| Self::validate_mu(mu))?;
        if let Some(n_r) = self.restriction() {
            require!(
                (nmax / 2..nmax).contains(&n_r),
                "n_r = {n_r} is not allowed: use {} to {} for nmax = {nmax}",
                nmax / 2,
                nmax - 1
            );
        }
        Ok(())
    }

    pub(crate) fn validate_mu(mu: f64) -> Result<()> {
        require!(mu.abs() <= Self::MAX_MU, "mu = {mu:?} is not allowed: use a number from -{0} to {0}", Self::MAX_MU);
        Ok(())
    }
}
