//! What a task produces.

use serde::{Deserialize, Serialize};

use super::{Line, Observables, Transition};
use crate::engine::Spectrum;
use crate::series::Series;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    /// The D of these results, which a tolerance may have raised.
    pub bond: usize,
    /// Whether any state was dropped. If not, the results are exact.
    pub is_truncated: bool,
    /// In rising μ. A map has one such row after another.
    pub samples: Vec<Sample>,
    /// The points where the run failed, with the cause.
    pub failures: Vec<(Vec<f64>, String)>,
    pub transitions: Vec<Transition>,
    /// Of the run at `spectra_mu`: the point itself, or the middle of a scan or of the first step.
    pub spectra: Vec<Spectrum>,
    pub spectra_mu: Vec<f64>,
    /// What the reader must know before trusting the numbers.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    /// The position along the line: μ, or μ_B for two flavours.
    pub x: f64,
    pub mu: Vec<f64>,
    pub values: Observables,
    /// Truncation errors; `None` if they were not asked for or could not be estimated.
    pub errors: Option<Observables>,
    /// Those of ρ_B and ρ_I, for two flavours.
    pub combined_errors: Option<[Series; 2]>,
}

/// One of the series that a sample holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    F,
    Sigma(usize),
    Rho(usize),
    RhoB,
    RhoI,
}

impl Quantity {
    pub fn all(flavours: usize) -> Vec<Self> {
        let combined = if flavours > 1 { &[Self::RhoB, Self::RhoI][..] } else { &[] };
        let by_flavour = (0..flavours).map(Self::Sigma).chain((0..flavours).map(Self::Rho));
        [Self::F].into_iter().chain(by_flavour).chain(combined.iter().copied()).collect()
    }

    /// The derivative along the line.
    pub fn density(line: Line) -> Self {
        line.isospin.map_or(Self::Rho(0), |_| Self::RhoB)
    }

    /// Its name in files, without the flavour.
    pub fn name(self) -> &'static str {
        match self {
            Self::F => "f",
            Self::Sigma(_) => "sigma",
            Self::Rho(_) => "rho",
            Self::RhoB => "rho_B",
            Self::RhoI => "rho_I",
        }
    }

    pub fn flavour(self) -> Option<usize> {
        if let Self::Sigma(flavour) | Self::Rho(flavour) = self { Some(flavour) } else { None }
    }

    pub fn of(self, values: &Observables, colors: usize) -> Option<Series> {
        let pair = || Some((values.rho[0], *values.rho.get(1)?));
        match self {
            Self::F => Some(values.f),
            Self::Sigma(flavour) => values.sigma.get(flavour).copied(),
            Self::Rho(flavour) => values.rho.get(flavour).copied(),
            Self::RhoB => pair().map(|(first, second)| (first + second) * (colors as f64).recip()),
            Self::RhoI => pair().map(|(first, second)| first - second),
        }
    }

    pub fn error(self, sample: &Sample) -> Option<Series> {
        match self {
            Self::RhoB => Some(sample.combined_errors?[0]),
            Self::RhoI => Some(sample.combined_errors?[1]),
            _ => self.of(sample.errors.as_ref()?, 1),
        }
    }
}

impl Outcome {
    /// The β up to which the last term of the series of `quantity` stays below 5 % of the size of
    /// order 0 at every sample. `None` if the series has a single term.
    pub fn series_holds_below(&self, quantity: Quantity, colors: usize) -> Option<f64> {
        const LAST_TERM: f64 = 0.05;
        let series: Vec<Series> =
            self.samples.iter().filter_map(|sample| quantity.of(&sample.values, colors)).collect();
        let order = Some(series.first()?.order()).filter(|&order| order > 0)?;
        let largest = |n: usize| series.iter().map(|terms| terms[n].abs()).fold(1e-12, f64::max);
        // The series of the gauge action itself is in β / 2Nc.
        Some((LAST_TERM * largest(0).max(1e-6) / largest(order)).powf((order as f64).recip()).min(2.0 * colors as f64))
    }
}
