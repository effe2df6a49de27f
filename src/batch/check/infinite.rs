//! Checks that involve the infinite lattice. Its solvers share at most the site tensors with blocking, so each is a
//! test of the other.

use super::{Deviation, Limit, Ruling, Verdict, distance};
use crate::analysis::{Job, Outcome, Task, reference};
use crate::error::{Error, Result};
use crate::observables::{Observable, Quantity};
use crate::progress::Control;
use crate::series::Series;
use crate::theory::Model;

/// The χ of the comparison on the plane, for one and for two flavours.
const BOND: [usize; 2] = [48, 20];
/// A lattice is large enough if this bounds e^(−M L) for the lightest meson, in each direction: on the plane,
/// and beyond it, where a meson that winds spreads out and weighs far less.
const LARGEST_WINDING: [f64; 2] = [1e-4, 2e-2];
/// What the two solvers may differ by, beyond their errors. It is what a drift in D is allowed.
const ALLOWED: f64 = 1e-3;
/// Higher orders would take longer than the other checks together.
const HIGHEST_ORDER: [usize; 2] = [3, 1];

/// The vacuum of `model` on any lattice, without derivatives.
fn vacuum(task: &Task, model: &Model, errors: bool, control: &Control) -> Result<Outcome> {
    let model = model.with_mu(vec![0.0; model.flavours()]);
    Task { errors, sectors: task.sectors, ..Task::new(model, task.solver, Job::Point) }.observing(&[]).perform(control)
}

/// f, and its error or else its doubt.
fn ln_z(outcome: &Outcome) -> Result<[Series; 2]> {
    let f = outcome.samples.first().and_then(|sample| sample.estimate(Quantity::F));
    let f = f.ok_or_else(|| Error::Numerical("the run gave no result".into()))?;
    Ok([f.series, f.uncertainty().unwrap_or(f.series * 0.0)])
}

/// Compares the vacuum of a finite lattice with the infinite one, if it is large enough for that.
pub fn as_a_limit(task: &Task, control: &Control) -> Result<Option<Verdict>> {
    let advice = "the two solvers disagree; raise D";
    let limit = Limit { name: "infinite lattice", what: "f_n at μ = 0 misses it by", allowed: ALLOWED, advice };
    distance_from_the_limit(task, control)
        .transpose()
        .map(|distance| limit.judge(distance.map(Deviation::Measured)))
        .transpose()
}

fn distance_from_the_limit(task: &Task, control: &Control) -> Result<Option<f64>> {
    let finite = &task.model;
    let is_plane = finite.lattice.dimension() == 2;
    let Some(mut infinite) =
        task.in_infinite_space().filter(|_| !finite.lattice.is_strip() && finite.lightest_mass() > 0.0)
    else {
        return Ok(None);
    };
    if is_plane {
        let row = finite.flavours() - 1;
        infinite = infinite.with_bond(BOND[row]);
        infinite.model.nmax = finite.nmax.min(HIGHEST_ORDER[row]);
    }
    let limit = vacuum(&infinite, &infinite.model, false, control)?;
    // In the mean-field convention a step in space is γ² steps in time.
    let space = finite.lattice.extents()[1..].iter().copied().min().unwrap_or(0) as f64;
    let shortest =
        if infinite.is_cold_bulk() { finite.lattice.time_extent().min(space * finite.spacing_ratio()) } else { space };
    // At T > 0 the mass screens in space. There it is at least that of two free quarks.
    let of_two_quarks =
        2.0 * (finite.lightest_mass() / if infinite.is_cold_bulk() { finite.gamma } else { 1.0 }).asinh();
    let meson = limit.cold.as_ref().and_then(|phases| phases.meson_mass());
    let least_mass = meson.map_or(of_two_quarks, |mass| mass.value - mass.doubt.unwrap_or(0.0));
    if (-least_mass * shortest).exp() > LARGEST_WINDING[usize::from(!is_plane)] {
        return Ok(None);
    }
    let [expected, doubt] = ln_z(&limit)?;
    let [found, _] = ln_z(&vacuum(task, finite, false, control)?)?;
    let beyond = (found - expected).zip_with(&doubt, |difference, doubt| (difference.abs() - doubt).max(0.0));
    Ok(Some(distance(&beyond, &(beyond * 0.0))))
}

/// The checks of a task on the infinite lattice itself.
pub fn trial(task: &Task, control: &Control, report: &mut dyn FnMut(Verdict)) -> Result<()> {
    let model = &task.model;
    let outcome = vacuum(task, model, true, control);
    let unconverged = outcome.iter().flat_map(|outcome| &outcome.sweeps).find(|sweeps| !sweeps.has_converged);
    let (ruling, finding) = match (&outcome, unconverged) {
        (Err(failure), _) => (Ruling::Fail, failure.to_string()),
        (_, Some(sweeps)) => (Ruling::Fail, format!("order {} has not converged after {}", sweeps.order, sweeps.count)),
        (Ok(outcome), None) if outcome.sweeps.iter().all(|stage| stage.is_of_levels) => {
            (Ruling::Skip, "this solver makes none".into())
        }
        (Ok(_), None) => (Ruling::Pass, "every order has converged".into()),
    };
    report(Verdict { name: "sweeps".into(), ruling, finding, advice: "raise the mass or D".into() });

    let heavy = Model { mass: vec![1e6 * model.gamma.max(1.0); model.flavours()], ..model.clone() };
    let quenching = || match reference::quenched(&heavy) {
        _ if task.solver.check(&task.solver.request(&heavy)).is_err() => {
            Ok(Deviation::Moot("this solver takes no mass that is large enough"))
        }
        Some(limit) => Ok(Deviation::Measured(distance(&ln_z(&vacuum(task, &heavy, false, control)?)?[0], &limit))),
        None => Ok(Deviation::Moot("the limit is not known for this model")),
    };
    let limit =
        Limit { name: "large-m limit", what: "f_n misses the quenched value by", allowed: 1e-8, advice: "raise D" };
    report(limit.judge(quenching())?);

    let advice = "the results at the planned D may be off as well; run them with errors or a tolerance";
    let drift =
        Limit { name: "drift in D", what: "f_n moves by", allowed: task.tolerance.unwrap_or(0.0).max(ALLOWED), advice };
    let change = |outcome: Outcome| {
        let [f, error] = ln_z(&outcome)?;
        // What the levels leave is part of the error at any D.
        let coarser = task.smaller_bonds().pop().filter(|_| outcome.has_levels()).map(|bond| task.with_bond(bond));
        Ok(Deviation::Measured(match coarser {
            Some(coarser) => distance(&f, &ln_z(&vacuum(&coarser, model, false, control)?)?[0]),
            None => distance(&error, &(error * 0.0)),
        }))
    };
    report(drift.judge(outcome.and_then(change))?);

    if matches!(task.job, Job::Point | Job::Scan(_)) {
        report(phases(task, control));
    }
    Ok(())
}

/// Whether the phase is known at every planned μ.
fn phases(task: &Task, control: &Control) -> Verdict {
    let planned = Task { errors: false, tolerance: None, ..task.clone() }.observing(&[Observable::F]).perform(control);
    let (ruling, finding) = match planned.map(|outcome| outcome.failures.len()) {
        Ok(0) => (Ruling::Pass, "it is known at every μ".into()),
        Ok(count) => (Ruling::Fail, format!("it is not known at {count} point(s)")),
        Err(failure) => (Ruling::Fail, failure.to_string()),
    };
    Verdict { name: "phase".into(), ruling, finding, advice: "use a finite lattice there".into() }
}
