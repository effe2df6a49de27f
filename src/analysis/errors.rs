//! Truncation errors, from the same calculation at two smaller bond dimensions.
//!
//! Convergence in D has plateaus, so one comparison often sees no change. The estimate is
//! 1.3 max(|x(D) − x(3D/4)|, |x(D) − x(5D/8)|), and never less than the rounding error.

use super::{Observables, Outcome, Quantity, Sample, Transition};
use crate::engine::Spectrum;
use crate::series::Series;
use crate::{Method, Params};

/// With this factor the estimate covers over 90 % of the true errors in the reference data.
const SAFETY: f64 = 1.3;
/// The higher orders of f, Σ and ρ converge more slowly, and need this further factor for that.
const HIGHER_ORDERS: f64 = 4.0;

/// The error of each order, from `floor` and the differences to the smaller D.
pub fn from_differences(floor: Series, differences: impl Iterator<Item = Series>) -> Series {
    differences.fold(floor, |most, next| most.zip_with(&next, |x, y| x.max(SAFETY * y.abs())))
}

/// The bond dimensions to compare with; none if D is too small to have two below it.
pub fn smaller_bonds(bond: usize) -> Vec<usize> {
    let first = 3 * bond / 4;
    if first < 2 { Vec::new() } else { vec![first, (5 * bond / 8).min(first - 1)] }
}

/// Parameters that give order 0 clearly more states than it had in `outcome`, if that is cheap.
///
/// Where higher orders leave order 0 only a handful of states, a smaller D takes none of them away,
/// and the usual comparison sees nothing.
pub fn finer_order_zero(outcome: &Outcome, params: &Params) -> Option<Params> {
    const FEW: usize = 10;
    const PLENTY: usize = 16;
    let is_crowded = |spectrum: &Spectrum| matches!(&spectrum.orders[..], [lowest, _, ..] if lowest.kept.len() < FEW && !lowest.dropped.is_empty());
    let is_cheap = params.lattice.dimension() == 2 && params.flavours() == 1;
    (is_cheap && outcome.spectra.iter().any(is_crowded)).then(|| Params {
        nmax: 0,
        bond: PLENTY,
        method: Method::default(),
        ..params.clone()
    })
}

/// Makes the errors of order 0 cover the distance to `finer`.
pub fn widen_order_zero(outcome: &mut Outcome, finer: &Outcome) {
    let widen = |error: &mut f64, own: f64, other: f64| *error = error.max(SAFETY * (own - other).abs());
    for Sample { mu, values, errors, .. } in &mut outcome.samples {
        let (Some(errors), Some(twin)) = (errors, finer.samples.iter().find(|twin| twin.mu == *mu)) else { continue };
        let slots = [&mut errors.f].into_iter().chain(&mut errors.sigma).chain(&mut errors.rho);
        itertools::izip!(slots, values.all(), twin.values.all())
            .for_each(|(error, own, other)| widen(&mut error[0], own[0], other[0]));
    }
    for (step, twin) in outcome.transitions.iter_mut().zip(&finer.transitions) {
        let (Some(own), Some(other)) = (step.half_height, twin.half_height) else { continue };
        let fits = [&mut step.rho_fit, &mut step.sigma_fit].into_iter().flatten();
        let slots = fits.filter_map(|fit| fit.mu_c.error.as_mut()?.first_mut());
        slots.chain(&mut step.half_height_error).for_each(|error| widen(error, own, other));
    }
}

/// Sets the errors of `outcome`. With no `others` they are those of rounding alone.
pub fn attach(outcome: &mut Outcome, others: &[Outcome], params: &Params) {
    for sample in &mut outcome.samples {
        let twins: Option<Vec<&Sample>> =
            others.iter().map(|other| other.samples.iter().find(|twin| twin.mu == sample.mu)).collect();
        if let Some(twins) = twins {
            compare_sample(sample, &twins, params);
        }
    }
    let unknown = outcome.samples.iter().filter(|sample| sample.errors.is_none()).count();
    if unknown > 0 {
        outcome.warnings.push(format!("the error of {unknown} point(s) is unknown, because a run at smaller D failed"));
    }
    for (i, transition) in outcome.transitions.iter_mut().enumerate() {
        let own = transition.clone();
        let twins = if others.is_empty() {
            vec![&own]
        } else {
            others.iter().filter_map(|other| other.transitions.get(i)).collect()
        };
        if !compare_transition(transition, &twins) {
            outcome.warnings.push(
                "a fit fails at smaller D, so it has not converged and its truncation error is unknown; raise D".into(),
            );
        }
    }
}

fn compare_sample(sample: &mut Sample, twins: &[&Sample], params: &Params) {
    let error = |quantity: Quantity| {
        let own = quantity.of(&sample.values, params.colors)?;
        let rounding = 16.0 * f64::EPSILON * sample.values.f[0].abs().max(1.0);
        let floor = match quantity {
            Quantity::F => rounding,
            Quantity::Sigma(flavour) => params.solver().rounding_of_derivative(
                &params.model(),
                crate::theory::Coupling::Mass(crate::theory::Flavour(flavour)),
                rounding,
            ),
            _ => rounding * params.lattice.volume(),
        };
        let differences = twins.iter().filter_map(|twin| Some(quantity.of(&twin.values, params.colors)? - own));
        let scaled = differences
            .map(|change| Series::from_fn(change.order(), |n| change[n] * if n == 0 { 1.0 } else { HIGHER_ORDERS }));
        Some(from_differences(Series::from_fn(own.order(), |_| floor), scaled))
    };
    let by_flavour =
        |quantity: fn(usize) -> Quantity| (0..params.flavours()).filter_map(|f| error(quantity(f))).collect();
    let errors = error(Quantity::F).map(|f| Observables {
        f,
        sigma: by_flavour(Quantity::Sigma),
        rho: by_flavour(Quantity::Rho),
    });
    (sample.errors, sample.combined_errors) =
        (errors, error(Quantity::RhoB).zip(error(Quantity::RhoI)).map(Into::into));
}

/// Returns whether every fit has its counterparts.
fn compare_transition(transition: &mut Transition, twins: &[&Transition]) -> bool {
    let shifts = twins.iter().map(|twin| Some(SAFETY * (twin.half_height? - transition.half_height?).abs()));
    transition.half_height_error =
        shifts.collect::<Option<Vec<_>>>().and_then(|shifts| shifts.into_iter().reduce(f64::max));
    let rho: Option<Vec<_>> = twins.iter().map(|twin| twin.rho_fit.as_ref()).collect();
    let sigma: Option<Vec<_>> = twins.iter().map(|twin| twin.sigma_fit.as_ref()).collect();
    let mut complete = true;
    for (fit, others) in [(&mut transition.rho_fit, rho), (&mut transition.sigma_fit, sigma)] {
        match (fit, others) {
            (Some(fit), Some(others)) => fit.compare(&others),
            (fit, _) => complete &= fit.is_none(),
        }
    }
    complete
}

/// The error that a tolerance applies to: the largest of μc_n if there are transitions, and
/// otherwise of all f_n, Σ_n and ρ_n. Infinite if one of them is unknown.
pub fn largest(outcome: &Outcome) -> f64 {
    let of_transition = |transition: &Transition| match &transition.rho_fit {
        Some(fit) => (0..fit.mu_c.raw.len()).map(|n| fit.mu_c.error(n)).collect(),
        None => vec![transition.half_height_error],
    };
    let of_sample = |sample: &Sample| match &sample.errors {
        Some(errors) => errors.all().flat_map(|series| series.to_vec()).map(Some).collect(),
        None => vec![None],
    };
    let errors: Vec<Option<f64>> = if outcome.transitions.is_empty() {
        outcome.samples.iter().flat_map(of_sample).chain(outcome.failures.iter().map(|_| None)).collect()
    } else {
        outcome.transitions.iter().flat_map(of_transition).collect()
    };
    errors.into_iter().map(|error| error.unwrap_or(f64::INFINITY)).fold(0.0, f64::max)
}
