//! The paper's remedy for large volumes (section 5.2): a_0 from the large lattice, a_n/a_0 from a small one.

use crate::analysis::results::fit::{Coefficients, Fit};
use crate::analysis::results::outcome::Outcome;
use crate::series::Series;
use crate::theory::Lattice;
use crate::warning::WarningKind;

/// Gives the fits of `outcome` their combined sharpness. `donor` is the outcome on the lattice `small`.
pub fn borrow(outcome: &mut Outcome, donor: &Outcome, small: &Lattice) {
    outcome.is_truncated |= donor.is_truncated;
    for (own, other) in outcome.transitions.iter_mut().zip(&donor.transitions) {
        combine(own.rho_fit.as_mut(), other.rho_fit.as_ref());
        combine(own.sigma_fit.as_mut(), other.sigma_fit.as_ref());
    }
    if outcome.transitions.iter().flat_map(|transition| &transition.rho_fit).any(|fit| fit.a_combined.is_none()) {
        let text = format!("the lattice {small} has no fitted step to take a_n/a_0 from");
        outcome.warnings.push(WarningKind::Unavailable.says(text));
    }
}

fn combine(fit: Option<&mut Fit>, donor: Option<&Fit>) {
    let Some((fit, donor)) = fit.zip(donor) else { return };
    let scaled = |own: Series, other: Series| {
        Series::from_fn(other.order(), |n| if n == 0 { own[0] } else { other[n] * fit.a.raw[0] / donor.a.raw[0] })
    };
    fit.a_combined = Some(Coefficients {
        raw: scaled(fit.a.raw, donor.a.raw),
        determined: donor.a.determined,
        fit_error: scaled(fit.a.fit_error, donor.a.fit_error),
        doubt: fit.a.doubt.zip(donor.a.doubt).map(|(own, other)| scaled(own, other)),
        error: fit.a.error.zip(donor.a.error).map(|(own, other)| scaled(own, other)),
    });
}
