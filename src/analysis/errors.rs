//! Truncation errors, from the same calculation at the smaller bond dimensions that its solver names.
//!
//! The estimate is 1.3 times the largest change, and never less than the doubt of the runs themselves.

use std::collections::BTreeMap;

use super::results::fit::{Fit, Parameter};
use super::results::outcome::Outcome;
use super::results::ridge::Ridge;
use super::results::sample::{Sample, SampleId};
use super::results::transition::Transition;
use super::task::Task;
use super::tuning::{FEW_STATES, HIGHER_ORDERS, OF_THE_ORDER_BELOW, PLENTY_OF_STATES, SAFETY, UNDETERMINED};
use crate::observables::Values;
use crate::series::Series;
use crate::solvers::{Setup, Spectrum};
use crate::theory::Model;
use crate::warning::{Warning, WarningKind};

/// The error of each order, from `floor` and the differences to the smaller D.
pub fn from_differences(floor: Series, differences: impl Iterator<Item = Series>) -> Series {
    differences.fold(floor, |most, next| most.zip_with(&next, |x, y| x.max(SAFETY * y.abs())))
}

/// The bond dimensions to compare with, which an exact result does without. The warning says that there are none.
pub fn smaller_bonds(task: &Task, is_truncated: bool) -> Result<Vec<usize>, Warning> {
    let bonds = if is_truncated { task.smaller_bonds() } else { Vec::new() };
    if is_truncated && bonds.is_empty() {
        let text = format!("errors cannot be estimated at D = {}; use at least 3", task.bond());
        return Err(WarningKind::UnknownError.says(text));
    }
    Ok(bonds)
}

pub fn unknown_errors(samples: &[Sample]) -> Option<Warning> {
    let count = samples.iter().filter(|sample| !sample.has_errors()).count();
    let text = format!("the error of {count} point(s) is unknown, because a run at smaller D failed");
    (count > 0).then(|| WarningKind::UnknownError.says(text))
}

fn by_id(outcome: &Outcome) -> BTreeMap<SampleId, &Sample> {
    outcome.samples.iter().map(|sample| (sample.id, sample)).collect()
}

/// Sets the errors of `outcome`. With no `coarser` outcomes they are those of rounding alone.
pub fn attach(outcome: &mut Outcome, coarser: &[Outcome]) {
    let indices: Vec<_> = coarser.iter().map(by_id).collect();
    for sample in &mut outcome.samples {
        let twins: Option<Vec<&Values>> = indices.iter().map(|index| Some(&index.get(&sample.id)?.values)).collect();
        if let Some(twins) = twins {
            compare_values(&mut sample.values, &twins, HIGHER_ORDERS);
            if !twins.is_empty() {
                sample.values.values_mut().filter_map(|estimate| estimate.error.as_mut()).for_each(hand_on);
            }
        }
    }
    compare_ridge(outcome, coarser);
    compare_table(outcome, coarser);
    outcome.warnings.extend(unknown_errors(&outcome.samples));
    for (i, transition) in outcome.transitions.iter_mut().enumerate() {
        let own = transition.clone();
        let twins = if coarser.is_empty() {
            vec![&own]
        } else {
            coarser.iter().filter_map(|other| other.transitions.get(i)).collect()
        };
        if !compare_transition(transition, &twins) {
            transition.call_unconverged();
            outcome.warnings.push(WarningKind::NotConverged.says(
                "a fit fails at smaller D, so it has not converged and its truncation error is unknown; raise D",
            ));
        }
    }
}

/// What an order of blocking lacks, the next lacks too.
fn hand_on(error: &mut Series) {
    for n in 2..error.len() {
        error[n] = error[n].max(OF_THE_ORDER_BELOW * error[n - 1]);
    }
}

fn compare_ridge(outcome: &mut Outcome, coarser: &[Outcome]) {
    let twins: Option<Vec<_>> = coarser.iter().map(|other| other.ridge).collect();
    let Some(Ridge { position, height }) = &mut outcome.ridge else { return };
    let Some(twins) = twins else {
        let text = "the ridge is not found at smaller D, so its error is unknown; raise D";
        return outcome.warnings.push(WarningKind::UnknownError.says(text));
    };
    let own = position.series;
    position.error =
        position.doubt.map(|doubt| from_differences(doubt, twins.iter().map(|twin| twin.position.series - own)));
    if let Some(height) = height {
        let widened = |most: f64, twin: &Ridge| Some(most.max(SAFETY * (twin.height?.value - height.value).abs()));
        height.error = height.doubt.and_then(|doubt| twins.iter().try_fold(doubt, widened));
    }
}

/// The error of a row stays unknown if a smaller D has dropped its quark number.
fn compare_table(outcome: &mut Outcome, coarser: &[Outcome]) {
    for row in outcome.table.iter_mut().flat_map(|table| &mut table.rows) {
        let change = |other: &Outcome| Some(other.table.as_ref()?.row(&row.quarks)?.f - row.f);
        let changes: Option<Vec<Series>> = coarser.iter().map(change).collect();
        row.change = changes.map(|changes| from_differences(row.f * 0.0, changes.into_iter()));
    }
}

/// Sets the errors of `values`. The changes of the orders above β⁰ count `higher_orders` times.
pub fn compare_values(values: &mut Values, twins: &[&Values], higher_orders: f64) {
    for (quantity, estimate) in values {
        let own = estimate.series;
        let differences = twins.iter().filter_map(|twin| Some(twin.get(quantity)?.series - own));
        let factor = |n: usize| if n + quantity.observable.orders_lost() == 0 { 1.0 } else { higher_orders };
        let scaled = differences.map(|change| Series::from_fn(change.order(), |n| change[n] * factor(n)));
        estimate.error = Some(from_differences(estimate.doubt.unwrap_or(own * 0.0), scaled));
    }
}

/// Returns whether every fit has its counterparts.
fn compare_transition(transition: &mut Transition, twins: &[&Transition]) -> bool {
    let shifts = twins.iter().map(|twin| Some(SAFETY * (twin.half_height? - transition.half_height?).abs()));
    transition.half_height_error =
        shifts.collect::<Option<Vec<_>>>().and_then(|shifts| shifts.into_iter().reduce(f64::max));
    if let Some(own) = &mut transition.half_filling {
        let others: Option<Vec<Series>> = twins.iter().map(|twin| Some(twin.half_filling?.series)).collect();
        let floor = own.doubt.unwrap_or(own.series * 0.0);
        let others = others.filter(|others| !others.is_empty());
        own.error = others.map(|others| from_differences(floor, others.into_iter().map(|other| other - own.series)));
        transition.half_height_error = transition.half_height_error.map(|error| error.max(floor[0]));
    }
    let rho: Option<Vec<_>> = twins.iter().map(|twin| twin.rho_fit.as_ref()).collect();
    let sigma: Option<Vec<_>> = twins.iter().map(|twin| twin.sigma_fit.as_ref()).collect();
    let mut is_complete = true;
    for (fit, others) in [(&mut transition.rho_fit, rho), (&mut transition.sigma_fit, sigma)] {
        match (fit, others) {
            (Some(fit), Some(others)) => compare_fit(fit, &others),
            (fit, _) => is_complete &= fit.is_none(),
        }
    }
    is_complete
}

/// A coefficient that moves by more than it is worth becomes undetermined.
fn compare_fit(fit: &mut Fit, twins: &[&Fit]) {
    let Some(shared_orders) = twins.iter().map(|twin| twin.orders.min(fit.orders)).min() else { return };
    for parameter in [Parameter::MuC, Parameter::A, Parameter::B] {
        let Some(own) = fit.parameter_mut(parameter) else { continue };
        let differences = twins.iter().filter_map(|twin| Some(twin.parameter(parameter)?.raw - own.raw));
        let error = from_differences(Series::zero(shared_orders - 1), differences);
        let natural = parameter.natural_size(&own.raw);
        let is_lost = |&n: &usize| error[n] > own.raw[n].abs().max(UNDETERMINED * natural);
        own.determined = own.determined.min((1..error.len()).find(is_lost).unwrap_or(usize::MAX));
        own.error = Some(own.doubt.map_or(error, |doubt| error.zip_with(&doubt, f64::max)));
    }
}

/// A task that gives order 0 more states than it had in `outcome`, if it had few.
///
/// Where higher orders leave order 0 only a handful of states, a smaller D takes none of them away,
/// and the usual comparison sees nothing.
pub fn finer_order_zero(outcome: &Outcome, task: &Task) -> Option<Task> {
    let solver = solver_of_order_zero(task);
    let is_crowded = |spectrum: &Spectrum| match &spectrum.orders[..] {
        [lowest, _, ..] => lowest.kept.len() < FEW_STATES.min(solver.bond()) && !lowest.dropped.is_empty(),
        _ => false,
    };
    outcome.spectra.iter().any(is_crowded).then(|| Task {
        model: Model { nmax: 0, ..task.model.clone() },
        solver,
        ..task.clone()
    })
}

pub fn solver_of_order_zero(task: &Task) -> Setup {
    let dimension = task.model.lattice.dimension();
    let is_cheap = dimension == 2 && task.model.flavours() == 1;
    let plenty = PLENTY_OF_STATES[dimension - 2];
    task.solver.with_default_method().with_bond(if is_cheap { plenty } else { plenty.min(task.bond()) })
}

/// Makes the errors of order 0 cover the distance to `finer`.
pub fn widen_order_zero(outcome: &mut Outcome, finer: &Outcome) {
    let widen = |error: &mut f64, own: f64, other: f64| *error = error.max(SAFETY * (own - other).abs());
    let twins = by_id(finer);
    for sample in &mut outcome.samples {
        let Some(twin) = twins.get(&sample.id) else { continue };
        for (&quantity, estimate) in &mut sample.values {
            if let Some((error, other)) = estimate.error.as_mut().zip(twin.series(quantity)) {
                widen(&mut error[0], estimate.series[0], other[0]);
            }
        }
    }
    for (step, twin) in outcome.transitions.iter_mut().zip(&finer.transitions) {
        let Some((own, other)) = step.half_height.zip(twin.half_height) else { continue };
        let fits = [&mut step.rho_fit, &mut step.sigma_fit].into_iter().flatten();
        let slots = fits.filter_map(|fit| fit.mu_c.error.as_mut()?.first_mut());
        let slots = slots.chain(step.half_filling.as_mut().and_then(|half| half.error.as_mut()?.first_mut()));
        slots.chain(&mut step.half_height_error).for_each(|error| widen(error, own, other));
    }
}

/// The error that a tolerance applies to: the largest of μc_n if there is a ridge or a transition, and
/// otherwise of all series but the combinations of flavours and what is measured directly. Infinite if one is unknown.
pub fn largest(outcome: &Outcome) -> f64 {
    let of_transition = |transition: &Transition| match &transition.rho_fit {
        Some(fit) => (0..fit.mu_c.raw.len()).map(|n| fit.mu_c.error(n)).collect(),
        None => match transition.half_filling {
            Some(half) => (0..half.series.len()).map(|n| half.term(n)?.error).collect(),
            None => vec![transition.half_height_error],
        },
    };
    let errors: Vec<Option<f64>> = if let Some(ridge) = outcome.ridge {
        ridge.position.terms().map(|term| term?.error).collect()
    } else if outcome.transitions.is_empty() {
        let values = outcome.samples.iter().flat_map(|sample| &sample.values);
        let own = values.filter(|&(&quantity, _)| !quantity.is_combination() && !quantity.is_measured_directly());
        let largest = own.map(|(_, estimate)| estimate.error?.iter().copied().reduce(f64::max));
        largest.chain(outcome.has_failed_runs().then_some(None)).collect()
    } else {
        outcome.transitions.iter().flat_map(of_transition).collect()
    };
    errors.into_iter().map(|error| error.unwrap_or(f64::INFINITY)).fold(0.0, f64::max)
}
