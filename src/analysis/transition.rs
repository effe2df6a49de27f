//! Finds the steps of the density, decides whether each is a tanh step, and fits it.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::curve::Curve;
use super::fit::{Fit, Shape};
use super::search::{Crossing, Goal, locate};
use super::{Sample, Span};
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::{Method, Params};

/// The fit covers μc ± this / a.
const WINDOW: f64 = 3.0;
/// Below this a μc the step at −μc matters, and the symmetrised models are used.
const SYMMETRISE_BELOW: f64 = 10.0;
/// A curve that the model misses by more than this share of its range is no tanh step.
const LARGEST_RMS: f64 = 0.04;
/// A single column of the lattice already switches with a = Nc Lt / 2. A rise with less than this
/// share of that sharpness is a ramp.
const RAMP_BELOW: f64 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Status {
    Fitted,
    Crossover,
    Undetermined,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Transition {
    pub status: Status,
    /// Why there is no fit, or no fit of Σ.
    pub reason: Option<String>,
    /// The density of order 0 below and above.
    pub plateaus: [f64; 2],
    pub half_height: Option<f64>,
    pub half_height_error: Option<f64>,
    /// The range that holds the data of the fits.
    pub window: Option<Span>,
    pub rho_fit: Option<Fit>,
    pub sigma_fit: Option<Fit>,
    /// The flavour that fills up here, whose Σ is fitted.
    pub flavour: usize,
}

/// What is known of a step before it is searched for.
#[derive(Clone)]
pub struct Lead {
    plateaus: [f64; 2],
    centre: Option<f64>,
    half_width: Option<f64>,
}

impl Transition {
    pub fn lead(&self) -> Lead {
        let half_width =
            self.window.zip(self.half_height).map(|(window, centre)| (window.to - centre) / WINDOW * 0.5_f64.atanh());
        Lead { plateaus: self.plateaus, centre: self.half_height, half_width }
    }

    /// Finds the step and chooses its window. The status is undetermined until [`Transition::fit`].
    pub fn find(curve: &mut Curve, lead: &Lead) -> Result<Self> {
        let mut found = Self {
            status: Status::Undetermined,
            reason: Some("the points of the fit are being computed".into()),
            plateaus: lead.plateaus,
            half_height: None,
            half_height_error: None,
            window: None,
            rho_fit: None,
            sigma_fit: None,
            flavour: 0,
        };
        match found.measure(curve, lead) {
            Err(Error::Numerical(cause)) => found.reason = Some(cause),
            other => other?,
        }
        Ok(found)
    }

    fn measure(&mut self, curve: &mut Curve, lead: &Lead) -> Result<()> {
        let limits = limits(curve);
        // A central run this close to the middle covers the whole window of the sharpest step.
        let goal = Goal { plateaus: self.plateaus, level: 0.5, tolerance: 1e-3, trust: 0.35 };
        let crossing = locate(curve, goal, limits, lead.centre)?;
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
            locate(curve, Goal { level, tolerance: 0.1, trust: 1.0, ..goal }, limits, hint).map(|crossing| {
                match crossing {
                    Crossing::At(probe) => (probe.x, probe.rapidity()),
                    jump => (jump.x(), (2.0 * level - 1.0).atanh()),
                }
            })
        };
        let (low, high) = (quartile(0.25)?, quartile(0.75)?);
        let sharpest = curve.params.lattice.volume() * (self.plateaus[1] - self.plateaus[0]) / 2.0;
        let half_window = WINDOW * ((high.0 - low.0) / (high.1 - low.1)).max(sharpest.recip()).min(limits[1]);
        let reach = curve.covering(centre, 1.0).map_or(0.0, |run| curve.reach(&curve.runs[run]));
        let points = if half_window < 4.0 * reach { 41 } else { 17 };
        self.window = Some(Span { from: (centre - half_window).max(0.0), to: centre + half_window, points });
        Ok(())
    }

    /// Fits the samples in the window and sets the status.
    pub fn fit(&mut self, curve: &Curve, samples: &[Sample]) {
        let (Some(window), Some(centre)) = (self.window, self.half_height) else { return };
        let (params, line) = (&curve.params, curve.line);
        let inside = self.data(samples).collect_vec();
        if inside.len() < window.points {
            self.reason = Some("some runs on the step failed; raise D".into());
            return;
        }
        let a = WINDOW / (window.to - centre);
        let symmetrised = self.plateaus[0] == 0.0 && a * centre < SYMMETRISE_BELOW;
        let fit = |shape, series: &dyn Fn(&Sample) -> _| {
            let data = inside.iter().map(|sample| (sample.x, series(sample))).collect_vec();
            Fit::new(shape, &data, centre, a, symmetrised, curve.is_truncated())
        };

        let rho = fit(Shape::Rising(self.plateaus), &|sample| line.density(&sample.values));
        let column = params.lattice.time_extent() * line.step_height() / 2.0;
        self.reason = match &rho {
            _ if params.colors == 2 => Some("SU(2) baryons are as mobile as mesons, so the density is a ramp".into()),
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
        (self.status, self.rho_fit) = (Status::Fitted, rho);

        let (first, last) = (&inside[0].values, &inside[inside.len() - 1].values);
        let rise = |f: usize| last.rho[f][0] - first.rho[f][0];
        self.flavour = usize::from(params.flavours() > 1 && rise(1) > 1.5 * rise(0));
        if first.sigma.is_empty() || last.sigma.is_empty() {
            return;
        }
        let flavour = self.flavour;
        self.sigma_fit =
            fit(Shape::Falling, &|sample| sample.values.sigma[flavour]).filter(|fit| fit.rms[0] <= LARGEST_RMS);
        let cause =
            if params.mass[flavour] == 0.0 { "Σ vanishes at m = 0" } else { "Σ does not follow the tanh model" };
        self.reason = self.sigma_fit.is_none().then(|| cause.into());
    }

    /// The samples that the fits use.
    pub fn data<'a>(&self, samples: &'a [Sample]) -> impl Iterator<Item = &'a Sample> + use<'a> {
        let grid = self.window.map(Span::values).unwrap_or_default();
        samples.iter().filter(move |sample| grid.contains(&sample.x))
    }
}

/// From μ = 0 to where every flavour is saturated.
fn limits(curve: &Curve) -> [f64; 2] {
    let heaviest = curve.params.mass.iter().fold(0.0, |x: f64, &y| x.max(y));
    let quark = heaviest.asinh() + 3.0 + curve.line.isospin.unwrap_or(0.0).abs();
    [0.0, curve.line.position(&vec![quark; curve.params.flavours()])]
}

/// Looks for the steps at order 0, with about as many states as that order gets in the real runs.
pub fn scout(params: &Params, control: &Control) -> Result<Vec<Lead>> {
    let share = match (params.lattice.dimension(), params.nmax) {
        (2, 0 | 1) => params.bond / 2,
        (2, nmax) => params.bond / (2 * nmax),
        _ => 2 * params.bond / 3,
    };
    let least = if params.lattice.dimension() == 2 { 12 * params.flavours() } else { 6 };
    let cheap =
        Params { nmax: 0, bond: share.max(least).min(params.bond), method: Method::default(), ..params.clone() };
    let mut curve = Curve::new(cheap, control);
    let height = curve.line.step_height();
    let mut between = |plateaus| Transition::find(&mut curve, &Lead { plateaus, centre: None, half_width: None });
    if params.flavours() == 1 {
        return Ok(vec![between([0.0, height])?.lead()]);
    }

    // Two steps count as separate if the density is flat at the level between them.
    let steps = [between([0.0, 1.0])?, between([1.0, 2.0])?];
    let mut density = |x: f64| match curve.sample(&[x], false) {
        Err(Error::Numerical(_)) => Ok(f64::NAN),
        other => other.map(|values| curve.line.density(&values)[0]),
    };
    if density(0.0)? > 0.5 {
        return Ok(vec![steps[1].lead()]);
    }
    if let [Some(first), Some(second)] = [steps[0].half_height, steps[1].half_height] {
        let [early, late] = [0.4, 0.6].map(|share| first + share * (second - first));
        let finest = 1.0 / params.lattice.volume();
        if second - first > finest && (density(late)? - density(early)?).abs() < 0.1 {
            return Ok(steps.iter().map(Transition::lead).collect());
        }
    }
    Ok(vec![Transition::find(&mut curve, &Lead { plateaus: [0.0, 2.0], centre: None, half_width: None })?.lead()])
}
