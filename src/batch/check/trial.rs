//! The physics checks of one planned task, at a D that makes them cheap.

use itertools::Itertools;

use super::{Deviation, Limit, Ruling, Verdict, distance, infinite};
use crate::analysis::{Job, Line, Outcome, Span, Status, Task, Transition, reference};
use crate::error::{Error, Result};
use crate::observables::{Observable, Quantity};
use crate::progress::Control;
use crate::series::Series;
use crate::theory::limits::FIRST_CLOSED_SURFACE;
use crate::theory::{Coupling, Model};

const RAISE_D: &str = "raise D";
const IMPOSED_WEIGHT: &str = "the full lattice is given its exact weight here, so this would test nothing";

pub struct Trial<'a> {
    pub task: Task,
    pub control: &'a Control,
}

impl Trial<'_> {
    pub fn judge(&self, report: &mut dyn FnMut(Verdict)) -> Result<()> {
        let model = &self.task.model;
        if self.task.is_bulk() {
            return infinite::trial(&self.task, self.control, report);
        }
        let has_step = self.task.job != Job::Point && model.group.has_baryons() && !self.task.is_along_isospin;
        let located = has_step.then(|| self.with_errors(model, Job::TRANSITION));
        let on_the_step = located.iter().flatten().find_map(|outcome| lower_flank(outcome.transitions.first()?));
        let here = on_the_step.map_or(model.clone(), |x| model.with_mu(Line::through(model).mu(x)));

        let limit = |name, what, allowed| Limit { name, what, allowed, advice: RAISE_D };
        report(self.positivity(&here));
        report(limit("symmetry in μ", "f_n(μ) − f_n(−μ) is", 1e-7).judge(self.asymmetry(&here))?);
        report(limit("large-μ limit", "f_n misses pure gauge by", 1e-8).judge(self.saturation())?);
        report(limit("large-m limit", "f_n misses the quenched value by", 1e-8).judge(self.quenching())?);
        infinite::as_a_limit(&self.task, self.control)?.into_iter().for_each(&mut *report);
        if self.task.computes(Observable::Sigma) {
            let advice = "Σ is not smooth in m here; try a neighbouring D";
            let smoothness = Limit { advice, ..limit("finite-difference step", "Σ_0 changes with the step by", 1e-3) };
            report(smoothness.judge(self.step_dependence(&here))?);
        }

        let advice = "the results at the planned D may be off as well; run them with errors or a tolerance";
        let allowed = self.task.tolerance.unwrap_or(0.0).max(1e-3);
        let drift = |what| Limit { name: "drift in D", what, allowed, advice };
        let Some(located) = located else {
            report(drift("f_n moves by").judge(self.drift_of_f(&here))?);
            return Ok(());
        };
        report(drift("μc_n moves by").judge(located.clone().and_then(drift_of_transition))?);
        let span = match self.task.job {
            Job::Scan(span) | Job::Map { baryon: span, .. } => Some(span),
            Job::Point | Job::Transition { .. } | Job::Diagram(_) | Job::Plane(_) => None,
        };
        located.iter().flat_map(|outcome| &outcome.transitions).for_each(|step| report(resolution(step, span)));
        Ok(())
    }

    fn with_errors(&self, model: &Model, job: Job) -> Result<Outcome> {
        Task { errors: true, sectors: self.task.sectors, ..Task::new(model.clone(), self.task.solver, job) }
            .observing(&[])
            .perform(self.control)
    }

    /// ln Z / V, or `None` if the solver put it in by hand.
    fn computed_ln_z(&self, model: &Model) -> Result<Option<Series>> {
        let solution = self.task.solver.solution(model, self.control)?;
        Ok(Some(solution.at(&model.mu)?.ln_z).filter(|_| !solution.is_ln_z_imposed(&model.mu)))
    }

    fn positivity(&self, here: &Model) -> Verdict {
        let (ruling, finding) = match self.computed_ln_z(here) {
            Ok(Some(f)) => (Ruling::Pass, format!("ln Z_0 / V = {:.6} at μ = {:.6?}", f[0], here.mu)),
            Ok(None) => (Ruling::Skip, IMPOSED_WEIGHT.into()),
            Err(failure) => (Ruling::Fail, failure.to_string()),
        };
        Verdict { name: "Z_0 > 0".into(), ruling, finding, advice: RAISE_D.into() }
    }

    fn asymmetry(&self, here: &Model) -> Result<Deviation> {
        if !here.group.has_baryons() && here.mu.iter().all_equal() {
            return Ok(Deviation::Moot("without baryons this μ does not enter, so this would test nothing"));
        }
        let mu = here.mu.iter().map(|&mu| if mu == 0.0 { 0.3 } else { mu }).collect_vec();
        let mirrored = self.computed_ln_z(&here.with_mu(mu.iter().map(|mu| -mu).collect()))?;
        let both = self.computed_ln_z(&here.with_mu(mu))?.zip(mirrored);
        Ok(both
            .map_or(Deviation::Moot(IMPOSED_WEIGHT), |(own, mirrored)| Deviation::Measured(distance(&own, &mirrored))))
    }

    /// The limits leave out closed surfaces, so the orders that have them are not compared.
    fn distance_from_limit(&self, model: &Model, limit: Option<Series>) -> Result<Deviation> {
        let Some(limit) = limit else { return Ok(Deviation::Moot("the limit is not known for this model")) };
        let known = &limit[..limit.len().min(FIRST_CLOSED_SURFACE)];
        Ok(self
            .computed_ln_z(model)?
            .map_or(Deviation::Moot(IMPOSED_WEIGHT), |f| Deviation::Measured(distance(&f, known))))
    }

    fn saturation(&self) -> Result<Deviation> {
        let model = &self.task.model;
        let full = model.with_mu(vec![9.0 + model.saturating_mu(); model.flavours()]);
        self.distance_from_limit(&full, reference::full_lattice(&full, &full.mu).map(|limit| limit.ln_z))
    }

    fn quenching(&self) -> Result<Deviation> {
        let flavours = self.task.model.flavours();
        let heavy = Model {
            mass: vec![1e6 * self.task.model.gamma.max(1.0); flavours],
            mu: vec![0.0; flavours],
            ..self.task.model.clone()
        };
        self.distance_from_limit(&heavy, reference::quenched(&heavy))
    }

    /// Σ_0 with the usual step against Σ_0 with three times that step.
    fn step_dependence(&self, here: &Model) -> Result<Deviation> {
        let mut solution = self.task.solver.solution(here, self.control)?;
        let masses = here.each_flavour().map(Coupling::Mass);
        let masses = masses.filter(|&mass| !solution.is_derivative_imposed(mass, &here.mu)).collect_vec();
        if masses.is_empty() {
            return Ok(Deviation::Moot("Σ is set to zero at m = 0 and on a full lattice, so this would test nothing"));
        }
        let mut sigma = |step_factor: f64| -> Result<Vec<f64>> {
            solution.differentiate(&masses, step_factor, self.control)?;
            let found = solution.at(&here.mu)?;
            Ok(masses.iter().map(|mass| found.derivatives.get(mass).map_or(f64::NAN, |series| series[0])).collect())
        };
        Ok(Deviation::Measured(distance(&sigma(1.0)?, &sigma(3.0)?)))
    }

    fn drift_of_f(&self, here: &Model) -> Result<Deviation> {
        if self.computed_ln_z(here)?.is_none() {
            return Ok(Deviation::Moot(IMPOSED_WEIGHT));
        }
        let outcome = self.with_errors(here, Job::Point)?;
        let error = outcome.samples.first().and_then(|sample| sample.estimate(Quantity::F)?.error);
        let error = error.ok_or_else(|| Error::Numerical(outcome.warnings.iter().join("; ")))?;
        Ok(Deviation::Measured(distance(&error, &Series::zero(error.order()))))
    }
}

/// About a quarter of the way up. At half height the full lattice may lead, whose values are put in.
fn lower_flank(step: &Transition) -> Option<f64> {
    let centre = step.half_height?;
    Some(centre - step.window.map_or(0.0, |window| (centre - window.from) / 6.0))
}

/// Unlike a tolerance, this also counts the coefficients that are undetermined at the trial's D.
fn drift_of_transition(outcome: Outcome) -> Result<Deviation> {
    let drift = |transition: &Transition| match transition.rho_fit.as_ref().and_then(|fit| fit.mu_c.error) {
        Some(errors) => Some(errors.iter().copied().fold(0.0, f64::max)),
        None => transition.half_height_error,
    };
    let drifts: Option<Vec<f64>> = outcome.transitions.iter().map(drift).collect();
    let drifts = drifts.ok_or_else(|| Error::Numerical("the step cannot be followed to a smaller D".into()))?;
    Ok(Deviation::Measured(drifts.into_iter().fold(0.0, f64::max)))
}

/// Whether the planned points, or the search if there are none, resolve a step.
fn resolution(transition: &Transition, planned: Option<Span>) -> Verdict {
    const ENOUGH: usize = 5;
    let verdict =
        |passed, finding, advice| Verdict { name: "μ range".into(), ruling: Ruling::pass_if(passed), finding, advice };
    let reason = transition.reason.clone().unwrap_or_default();
    let (Some(window), Some(span)) = (transition.window, planned) else {
        let place = transition.half_height.map_or(String::new(), |centre| format!(" at {centre:.6}"));
        let finding = format!("the search ends {}{place} {reason}", transition.status.words()).trim_end().to_string();
        return verdict(transition.status != Status::Undetermined, finding, RAISE_D.into());
    };
    let on_step = span.values().into_iter().filter(|x| (window.from..=window.to).contains(&x.abs())).count();
    let place = format!("{:.7}:{:.7}", window.from, window.to);
    verdict(
        on_step >= ENOUGH,
        format!("{on_step} of {} points lie on the step at {place}", span.points),
        format!("scan {place}, or use job: transition"),
    )
}
