//! How far off a result may be, as judged from its own runs at no further cost.
//!
//! Runs at a smaller D often drop the same states and then agree, but each run knows the weight W that
//! it has discarded. The doubt is a multiple of W, and at least the rounding error. It is the floor of
//! every error, and where there is no error it decides how many digits are shown.

use std::collections::BTreeMap;

use super::curve::{Curve, Reading};
use super::fit::Coefficients;
use super::line::Line;
use super::outcome::Outcome;
use super::quantity::{Origin, Quantity};
use super::sample::Estimate;
use super::task::Task;
use super::transition::Transition;
use super::tuning::{
    CRIPPLING_LOSS, DOUBT_OF_DERIVATIVE, DOUBT_OF_LN_Z, DOUBT_OF_ORDER, DOUBT_OF_SUSCEPTIBILITY, DOUBTFUL_DENSITY,
    DOUBTFUL_POSITION, FLAT_SPECTRUM, MOST_FOR_FLATNESS, WINDOW,
};
use crate::engine::Evaluation;
use crate::series::Series;
use crate::theory::Coupling;

/// The weight behind one point, by order; see [`crate::engine::Diagnostics::discarded_weight`].
#[derive(Clone, Copy)]
pub struct Discarded {
    /// By the runs that supply its quark numbers, each with its share.
    pub by_sources: Series,
    /// By the run nearest to it, which has dropped the quark numbers that a table lacks.
    pub by_nearest: Series,
}

impl Discarded {
    fn loss(self) -> Series {
        loss(self.by_sources).zip_with(&loss(self.by_nearest), f64::max)
    }

    /// The doubt of the difference of ln Z / V between two phases. On a step each has half of the shares.
    fn between_phases(self) -> Series {
        loss(self.by_sources * 2.0) * DOUBT_OF_LN_Z
    }
}

fn rounding(value: f64) -> f64 {
    16.0 * f64::EPSILON * value.abs().max(1.0)
}

/// An order suffers from what is discarded at that order and at all below it.
fn loss(discarded: Series) -> Series {
    let for_flatness = (1.0 + discarded[0] / FLAT_SPECTRUM).min(MOST_FOR_FLATNESS);
    let own = |n: usize| for_flatness * discarded[n] * DOUBT_OF_ORDER.powi(n as i32);
    Series::from_fn(discarded.order(), |n| (0..=n).map(own).fold(0.0, f64::max))
}

fn widened(doubt: Series, changes: impl Iterator<Item = Series>) -> Series {
    changes.fold(doubt, |doubt, change| doubt.zip_with(&change, |own, change| own.max(change.abs())))
}

/// The task's quantities at `x`, each with its doubt.
pub fn estimates(task: &Task, curve: &Curve, x: f64, reading: &Reading) -> BTreeMap<Quantity, Estimate> {
    let Task { model, solver, .. } = task;
    let Reading { found, discarded } = reading;
    let rounding = rounding(found.ln_z[0]);
    // An error in the ln Z of one phase moves a step, and on a sharp one that is what counts.
    let shift = discarded.between_phases()[0] / curve.line.step_height();
    let around = [x, x - shift, x + shift].map(|x| (shift > 0.0).then(|| curve.nearby(x)).flatten());
    let at_x = model.with_mu(curve.line.mu(x));

    let estimate = |quantity: Quantity| {
        if let Origin::Cumulant(which) = quantity.observable.info().origin {
            let at = |x: f64| curve.table()?.cumulant(model, &curve.line.mu(x), quantity.flavour?, which);
            let series = at(x)?;
            // Each derivative brings the charge of one baryon.
            let of_one_baryon = (model.colors as f64 * model.lattice.time_extent()).powi(which as i32 - 1);
            let size = (DOUBT_OF_SUSCEPTIBILITY * series[0].abs()).max(DOUBT_OF_DERIVATIVE * of_one_baryon);
            let own = Series::from_fn(series.order(), |n| {
                size * discarded.loss()[n] + rounding * model.lattice.volume() * (size + series[n].abs())
            });
            let doubt = widened(own, [x - shift, x + shift].into_iter().filter_map(|x| Some(at(x)? - series)));
            return Some((quantity, Estimate { series, error: None, doubt: Some(doubt) }));
        }
        let series = quantity.evaluate(model, found)?;
        let least = |by: Coupling, n: usize| solver.least_error_of_derivative(model, by, series[n].abs(), rounding);
        let of_truncation = match quantity.coupling() {
            Some(by) if at_x.is_even_in(by) => series,
            Some(by) if by.is_twice() => discarded.loss() * (DOUBT_OF_SUSCEPTIBILITY * series[0].abs().max(1.0)),
            Some(_) => discarded.loss() * DOUBT_OF_DERIVATIVE,
            None => {
                let ln_z = discarded.loss() * DOUBT_OF_LN_Z;
                quantity.evaluate(model, &Evaluation { ln_z, derivatives: BTreeMap::new() })?
            }
        };
        let floor = |n: usize| quantity.coupling().map_or(rounding, |by| least(by, n));
        let own = Series::from_fn(series.order(), |n| of_truncation[n].abs().max(floor(n)));
        let [here, shifted @ ..] = around.each_ref().map(|found| quantity.evaluate(model, found.as_ref()?));
        let doubt = widened(own, shifted.into_iter().filter_map(|there| Some(there? - here?)));
        Some((quantity, Estimate { series, error: None, doubt: Some(doubt) }))
    };
    task.quantities().filter_map(estimate).collect()
}

/// Of the position `x` of a step, whose window reaches `half_window` to either side.
pub fn of_position(curve: &Curve, discarded: Discarded, half_window: f64, x: f64) -> Series {
    // The position of a sharp step is a difference of ln Z, and that of a broad one a value of the density.
    let width = 2.0 * half_window / WINDOW;
    let of_ln_z = discarded.between_phases().zip_with(&(discarded.loss() * DOUBT_OF_DERIVATIVE * width), f64::max);
    let least = rounding(x) * (curve.model.lattice.volume() * width).max(1.0);
    Series::from_fn(of_ln_z.order(), |n| (of_ln_z[n] / curve.line.step_height()).max(least))
}

/// μc is no better known than the half-filling point, nor than the fits agree with that and each other.
pub fn cross_check(transition: &mut Transition) {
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

/// For a result without errors, if its doubt is too large to pass over.
pub fn warning(outcome: &Outcome, task: &Task) -> Option<String> {
    let density = Line::through(&task.model).density();
    let densities = outcome.samples.iter().filter_map(|sample| sample.term(density, 0)?.doubt);
    let positions = outcome.transitions.iter().filter_map(|transition| transition.centre()?.doubt);
    let (subject, largest, limit) = if outcome.transitions.is_empty() {
        ("Σ_0 and ρ_0", densities.fold(0.0, f64::max), DOUBTFUL_DENSITY)
    } else {
        ("the position of the step", positions.fold(0.0, f64::max), DOUBTFUL_POSITION)
    };
    let decimals = -limit.log10().round() as usize;
    let consequence = if largest > limit {
        format!("{subject} may be off by {largest:.decimals$}")
    } else {
        format!("{subject} may be off by any amount: {}", crippled_step(outcome)?)
    };
    let bond = task.bond();
    (!task.wants_errors()).then(|| format!("D = {bond} discards so much that {consequence}; raise D, or add --errors"))
}

/// A late step acts on few sites and adds little to the doubt, but it can still drop a whole phase.
fn crippled_step(outcome: &Outcome) -> Option<String> {
    outcome.spectra.iter().find_map(|spectrum| {
        let dropped = Some(spectrum.orders.first()?.discarded_weight).filter(|&share| share > CRIPPLING_LOSS)?;
        Some(format!("step {} drops {:.0} % of order 0", spectrum.step, 100.0 * dropped))
    })
}
