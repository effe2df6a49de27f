//! Finds the steps of the density, decides whether each is a tanh step, and fits it.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::curve::Curve;
use super::fit::{Fit, Shape};
use super::least_squares::{self, Datum, Guess};
use super::quantity::Quantity;
use super::run::Run;
use super::sample::{Estimate, Measured, Sample, TransitionId};
use super::search::{Crossing, Goal, locate};
use super::task::Span;
use super::tuning::{
    CENTRAL_TRUST, CHEAP_WINDOW_POINTS, COSTLY_WINDOW_POINTS, LARGEST_RMS, RAMP_BELOW, SYMMETRISE_BELOW, WINDOW,
};
use super::{doubt, half_filling};
use crate::error::{Error, Result, unless_numerical};
use crate::theory::Flavour;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Fitted,
    Crossover,
    Undetermined,
    /// The infinite lattice goes straight from empty to full. Half filling is μc, with no fit.
    Jump,
    /// It may not, and what stands for half filling is only an upper bound on the onset.
    UpperBound,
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
}

/// What is known of a step before it is searched for.
#[derive(Clone)]
pub struct Lead {
    plateaus: [f64; 2],
    centre: Option<f64>,
    half_width: Option<f64>,
}

impl Status {
    /// For people: to a lattice physicist, "crossover" would be a claim about the order of the transition.
    pub fn words(self) -> &'static str {
        match self {
            Self::Fitted => "fitted",
            Self::Crossover => "not a tanh step",
            Self::Undetermined => "undetermined",
            Self::Jump => "straight jump",
            Self::UpperBound => "upper bound",
        }
    }

    /// What its half-height point is called.
    pub fn landmark(self) -> &'static str {
        match self {
            Self::Jump | Self::UpperBound => self.words(),
            Self::Fitted | Self::Crossover | Self::Undetermined => "half filling",
        }
    }
}

impl Lead {
    pub fn between(plateaus: [f64; 2]) -> Self {
        Self { plateaus, centre: None, half_width: None }
    }
}

/// Where the density is a quarter of the way up or down.
struct Quartile {
    x: f64,
    rapidity: f64,
}

impl Transition {
    pub fn lead(&self) -> Lead {
        let half_width =
            self.window.zip(self.half_height).map(|(window, centre)| (window.to - centre) / WINDOW * 0.5_f64.atanh());
        Lead { plateaus: self.plateaus, centre: self.half_height, half_width }
    }

    /// A step of which nothing more is known yet.
    pub(super) fn between(plateaus: [f64; 2]) -> Self {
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
        }
    }

    /// Finds the step and chooses its window. The status is undetermined until [`Transition::fit`].
    pub fn find(curve: &mut Curve, lead: &Lead) -> Result<Self> {
        let mut found = Self::between(lead.plateaus);
        match found.measure(curve, lead) {
            Err(Error::Numerical(cause)) => found.reason = Some(cause),
            other => other?,
        }
        Ok(found)
    }

    fn measure(&mut self, curve: &mut Curve, lead: &Lead) -> Result<()> {
        let limits = limits(curve);
        let goal = Goal { plateaus: self.plateaus, limits, level: 0.5, tolerance: 1e-3, trust: CENTRAL_TRUST };
        let crossing = locate(curve, goal, lead.centre)?;
        let centre = crossing.x();
        self.half_height = Some(centre);
        if let Crossing::Jump([below, above]) = crossing {
            let has_ramp = below.level > 0.02 || above.level < 0.98;
            self.status = if has_ramp { Status::Crossover } else { Status::Undetermined };
            let ramp = "the density jumps part of the way and ramps the rest, so it is no tanh step";
            let lost = "at this D no run keeps both phases, so the density jumps without a width; raise D";
            self.reason = Some(if has_ramp { ramp } else { lost }.into());
            return Ok(());
        }

        let mut quartile = |level: f64| {
            let hint = lead.half_width.map(|width| centre + width.copysign(level - 0.5));
            locate(curve, Goal { level, tolerance: 0.1, trust: 1.0, ..goal }, hint).map(|crossing| match crossing {
                Crossing::At(probe) => Quartile { x: probe.x, rapidity: probe.rapidity() },
                jump => Quartile { x: jump.x(), rapidity: (2.0 * level - 1.0).atanh() },
            })
        };
        let low = quartile(0.25)?;
        let high = quartile(0.75)?;
        let sharpest = curve.model.lattice.volume() * (self.plateaus[1] - self.plateaus[0]) / 2.0;
        let half_window =
            WINDOW * ((high.x - low.x) / (high.rapidity - low.rapidity)).max(sharpest.recip()).min(limits[1]);
        let reach = curve.covering(centre, 1.0).map_or(0.0, |run| curve.reach(&curve.runs[run]));
        let points = if half_window < 4.0 * reach { CHEAP_WINDOW_POINTS } else { COSTLY_WINDOW_POINTS };
        self.window = Some(Span { from: (centre - half_window).max(0.0), to: centre + half_window, points });
        Ok(())
    }

    /// Expands the half-height point in β, once the curve has the runs of the window.
    pub fn expand(&mut self, curve: &mut Curve) -> Result<()> {
        let Some((window, centre)) = self.window.zip(self.half_height) else { return Ok(()) };
        let [low, high] = self.plateaus;
        self.half_filling =
            unless_numerical(half_filling::expand(curve, centre, (low + high) / 2.0, window))?.flatten();
        // The search stops short of the last digits.
        self.half_height = Some(self.half_filling.map_or(centre, |half| half.series[0]));
        Ok(())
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

    /// Fits the samples in the window and sets the status.
    pub fn fit(&mut self, curve: &Curve, samples: &[Sample]) {
        self.fit_each(curve, samples);
        doubt::cross_check(self);
        if curve.runs.iter().any(Run::is_moved) {
            self.call_unconverged();
        }
    }

    fn fit_each(&mut self, curve: &Curve, samples: &[Sample]) {
        let (Some(window), Some(centre)) = (self.window, self.half_height) else { return };
        let Curve { model, line, .. } = curve;
        let inside = self.data(samples).collect_vec();
        if inside.len() < window.points {
            self.reason = Some("some runs on the step failed; raise D".into());
            return;
        }
        let sharpness = WINDOW / (window.to - centre);
        let symmetrised = self.plateaus[0] == 0.0 && sharpness * centre < SYMMETRISE_BELOW;
        let guess = Guess { centre, sharpness, symmetrised, is_truncated: curve.is_truncated() };
        let data = |quantity: Quantity| -> Option<Vec<Datum>> {
            inside.iter().map(|sample| Some(Datum { x: sample.x, series: sample.series(quantity)? })).collect()
        };

        let rho = data(line.density()).and_then(|data| least_squares::fit(Shape::Rising(self.plateaus), &data, guess));
        let column = model.lattice.time_extent() * line.step_height() / 2.0;
        self.reason = match &rho {
            None => Some("the tanh model cannot be fitted to the density".into()),
            Some(fit) if fit.a.raw[0] < RAMP_BELOW * column => {
                Some("the density is a ramp that does not sharpen with the lattice".into())
            }
            Some(fit) if fit.rms[0] > LARGEST_RMS => {
                Some(format!("the density is no tanh step: the model misses it by {:.1} % rms", 100.0 * fit.rms[0]))
            }
            Some(_) => None,
        };
        if self.reason.is_some() {
            self.status = Status::Crossover;
            return;
        }
        self.status = Status::Fitted;
        self.rho_fit = rho;

        let rise =
            |flavour| data(Quantity::rho(flavour)).map(|data| data[data.len() - 1].series[0] - data[0].series[0]);
        if rise(Flavour::SECOND).zip(rise(Flavour::FIRST)).is_some_and(|(second, first)| second > 1.5 * first) {
            self.flavour = Flavour::SECOND;
        }
        let Some(condensate) = data(Quantity::sigma(self.flavour)) else { return };
        self.sigma_fit = least_squares::fit(Shape::Falling, &condensate, guess).filter(|fit| fit.rms[0] <= LARGEST_RMS);
        let cause = if model.mass[self.flavour.index()] == 0.0 {
            "Σ vanishes at m = 0"
        } else {
            "Σ does not follow the tanh model"
        };
        self.reason = self.sigma_fit.is_none().then(|| cause.into());
    }

    /// The samples that the fits use.
    pub fn data<'a>(&self, samples: &'a [Sample]) -> impl Iterator<Item = &'a Sample> + use<'a> {
        let id = self.id;
        samples.iter().filter(move |sample| sample.fitted_by.contains(&id))
    }
}

/// From μ = 0 to where every flavour is saturated.
fn limits(curve: &Curve) -> [f64; 2] {
    let quark = curve.model.saturating_mu() + curve.line.isospin.unwrap_or(0.0).abs();
    [0.0, curve.line.position(&vec![quark; curve.model.flavours()])]
}
