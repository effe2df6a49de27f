//! A step of the density, as results hold it.

use serde::{Deserialize, Serialize};

use super::fit::Fit;
use super::sample::{Sample, TransitionId};
use crate::analysis::task::Span;
use crate::analysis::tuning::{AROUND_A_JUMP, CHEAP_WINDOW_POINTS};
use crate::observables::{Estimate, Measured};
use crate::theory::Flavour;

/// What a step of the density has turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The tanh model describes it.
    Fitted,
    /// It does not. That says nothing of the order of the transition.
    Crossover,
    /// Runs have failed, or the fit has not converged in D.
    Undetermined,
    /// The bulk goes straight from one phase to another. Half filling is μc, with no fit.
    Jump,
    /// It may not, and what stands for half filling is only an upper bound on the onset.
    UpperBound,
    /// The condensate of the bulk vanishes continuously, at m = 0. Half filling is μc.
    SecondOrder,
    /// The bulk changes smoothly, and half filling is the peak of χ_m. Output calls it a crossover.
    PeakOfChi,
}

/// What a jump adds to Σ and to ρ as μ rises, at β = 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Steps {
    pub sigma: Estimate,
    pub rho: Estimate,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Transition {
    pub id: TransitionId,
    pub status: Status,
    /// Why there is no fit, or no fit of Σ.
    pub reason: Option<String>,
    /// The density of order 0 below and above.
    pub plateaus: [f64; 2],
    pub half_height: Option<f64>,
    pub half_height_error: Option<f64>,
    /// The half-height point as a series in β.
    #[serde(default)]
    pub half_filling: Option<Estimate>,
    /// The range that holds the data of the fits.
    pub window: Option<Span>,
    pub rho_fit: Option<Fit>,
    pub sigma_fit: Option<Fit>,
    /// The flavour that fills up here, whose Σ is fitted.
    pub flavour: Flavour,
    /// Whether a of the fits says more of D than of the lattice.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_sharpness_an_artefact: bool,
    /// Of a jump at T > 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub steps: Option<Steps>,
}

impl Status {
    /// For people: to a lattice physicist, "crossover" would be a claim about the order of the transition.
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Fitted => "fitted",
            Self::Crossover => "not a tanh step",
            Self::Undetermined => "undetermined",
            Self::Jump => "straight jump",
            Self::UpperBound => "upper bound",
            Self::SecondOrder => "second order",
            Self::PeakOfChi => "crossover",
        }
    }

    /// As JSON and CSV have it.
    pub(crate) fn published(self) -> Self {
        if self == Self::PeakOfChi { Self::Crossover } else { self }
    }

    /// Whether what stands for half filling is the μc of the bulk.
    pub(crate) fn has_mu_c(self) -> bool {
        matches!(self, Self::Jump | Self::SecondOrder | Self::PeakOfChi)
    }

    /// Whether there is a μc, of the bulk or from a fit.
    pub(crate) fn is_placed(self) -> bool {
        self.has_mu_c() || self == Self::Fitted
    }

    /// Whether it is one of the bulk, where nothing is fitted.
    pub(crate) fn is_of_the_bulk(self) -> bool {
        self.has_mu_c() || self == Self::UpperBound
    }

    /// What its half-height point is called.
    pub(crate) fn landmark(self) -> &'static str {
        if self.is_of_the_bulk() { self.words() } else { "half filling" }
    }
}

impl Transition {
    /// A step of which nothing more is known yet.
    pub fn between(plateaus: [f64; 2]) -> Self {
        Self {
            id: TransitionId::default(),
            status: Status::Undetermined,
            reason: Some("the points of the fit are being computed".into()),
            plateaus,
            half_height: None,
            half_height_error: None,
            half_filling: None,
            window: None,
            rho_fit: None,
            sigma_fit: None,
            flavour: Flavour::FIRST,
            is_sharpness_an_artefact: false,
            steps: None,
        }
    }

    /// A jump of the bulk at `position`, with a window around it.
    pub fn jump(position: Estimate, plateaus: [f64; 2]) -> Self {
        let centre = position.at(0.0);
        let [from, to] =
            [-1.0, 1.0].map(|side| centre.value + side * (AROUND_A_JUMP + 2.0 * centre.uncertainty().unwrap_or(0.0)));
        Self {
            status: Status::Jump,
            reason: None,
            half_height: Some(centre.value),
            half_height_error: centre.error,
            half_filling: Some(position),
            window: Some(Span { from: from.max(0.0), to, points: CHEAP_WINDOW_POINTS.next_multiple_of(2) }),
            ..Self::between(plateaus)
        }
    }

    /// The half-height point at β = 0.
    pub fn centre(&self) -> Option<Measured> {
        let doubt = self.half_filling.and_then(|half| half.term(0)?.doubt);
        Some(Measured { value: self.half_height?, error: self.half_height_error, doubt })
    }

    /// Takes back the verdict `fitted`, and leaves the fits to be looked at.
    pub fn call_unconverged(&mut self) {
        if self.status == Status::Fitted {
            self.status = Status::Undetermined;
            self.reason = Some("the fit has not converged in D; raise D".into());
        }
    }

    /// The samples that the fits use.
    pub fn data<'a>(&self, samples: &'a [Sample]) -> impl Iterator<Item = &'a Sample> + use<'a> {
        let id = self.id;
        samples.iter().filter(move |sample| sample.fitted_by.contains(&id))
    }
}
