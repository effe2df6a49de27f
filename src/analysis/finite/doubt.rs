//! How far off a result may be, as judged from its own runs at no further cost.
//!
//! Runs at a smaller D often drop the same states and then agree, but each run knows the weight W that
//! it has discarded. The doubt is a multiple of W, and at least the rounding error. It is the floor of
//! every error, and where there is no error it decides how many digits are shown.

use std::collections::BTreeMap;

use crate::analysis::curve::{Curve, Reading, rounding};
use crate::analysis::results::outcome::Outcome;
use crate::analysis::task::Task;
use crate::analysis::tuning::{
    CRIPPLING_LOSS, DOUBT_OF_DERIVATIVE, DOUBT_OF_LN_Z, DOUBT_OF_SUSCEPTIBILITY, DOUBTFUL_DENSITY, DOUBTFUL_POSITION,
};
use crate::observables::{Estimate, Evaluation, Origin, Quantity, Values};
use crate::series::Series;
use crate::theory::Coupling;
use crate::warning::{Warning, WarningKind};

fn widened(doubt: Series, changes: impl Iterator<Item = Series>) -> Series {
    changes.fold(doubt, |doubt, change| doubt.zip_with(&change, |own, change| own.max(change.abs())))
}

/// The task's quantities at `x`, each with its doubt.
pub fn estimates(task: &Task, curve: &Curve, x: f64, reading: &Reading) -> Values {
    let model = &task.model;
    let run = curve.nearest_run(x);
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
        let least = |by: Coupling, n: usize| run.map_or(rounding, |run| run.least_error(by, series[n].abs(), rounding));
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

/// For a result without errors, if its doubt is too large to pass over.
pub fn warning(outcome: &Outcome, task: &Task) -> Option<Warning> {
    let density = task.line().density();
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
    let text = format!("D = {bond} discards so much that {consequence}; raise D, or add --errors");
    (!task.wants_errors()).then(|| WarningKind::Truncation.says(text))
}

/// A late step acts on few sites and adds little to the doubt, but it can still drop a whole phase.
fn crippled_step(outcome: &Outcome) -> Option<String> {
    outcome.spectra.iter().find_map(|spectrum| {
        let dropped = Some(spectrum.orders.first()?.discarded_weight).filter(|&share| share > CRIPPLING_LOSS)?;
        Some(format!("step {} drops {:.0} % of order 0", spectrum.step, 100.0 * dropped))
    })
}
