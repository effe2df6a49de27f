//! Finds a step of the density, decides whether it is a tanh step, and fits it.

use itertools::Itertools;

use super::half_filling;
use super::least_squares::{self, Datum, Guess};
use super::search::{Crossing, Goal, locate};
use crate::analysis::curve::Curve;
use crate::analysis::results::fit::{Coefficients, Shape};
use crate::analysis::results::sample::Sample;
use crate::analysis::results::transition::{Status, Transition};
use crate::analysis::runs::run::Run;
use crate::analysis::task::Span;
use crate::analysis::tuning::{
    CENTRAL_TRUST, CHEAP_WINDOW_POINTS, COSTLY_WINDOW_POINTS, LARGEST_RMS, RAMP_BELOW, SYMMETRISE_BELOW, WINDOW,
};
use crate::error::{Error, Result, unless_numerical};
use crate::observables::Quantity;
use crate::series::Series;
use crate::theory::Flavour;

/// What is known of a step before it is searched for.
#[derive(Clone)]
pub struct Lead {
    plateaus: [f64; 2],
    centre: Option<f64>,
    half_width: Option<f64>,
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
        let limits = [0.0, curve.line.saturation(&curve.model)];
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

    /// Fits the samples in the window and sets the status.
    pub fn fit(&mut self, curve: &Curve, samples: &[Sample]) {
        self.fit_each(curve, samples);
        cross_check(self);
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
}

/// μc is no better known than the half-filling point, nor than the fits agree with that and each other.
fn cross_check(transition: &mut Transition) {
    let fits = [&transition.rho_fit, &transition.sigma_fit];
    let others: Vec<Coefficients> = fits.into_iter().flatten().map(|fit| fit.mu_c.clone()).collect();
    for fit in [&mut transition.rho_fit, &mut transition.sigma_fit].into_iter().flatten() {
        let own = &mut fit.mu_c;
        let doubt = |n: usize| {
            let of_fits = others.iter().filter_map(|other| Some(other.get(n)? - own.raw[n]));
            let half = transition.half_filling.iter();
            let of_half = half.flat_map(|half| [half.series[n] - own.raw[n], half.doubt.map_or(0.0, |doubt| doubt[n])]);
            of_fits.chain(of_half).map(f64::abs).fold(own.doubt(n).unwrap_or(0.0), f64::max)
        };
        own.doubt = Some(Series::from_fn(own.raw.order(), doubt));
    }
}
