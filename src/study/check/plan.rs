//! Judges a planned study from runs at a smaller D.
//!
//! The physics checks take the hardest corners of the sweep: its lightest and heaviest mass, each
//! on its largest lattice and at its highest order.

use itertools::Itertools;

use super::{Verdict, distance};
use crate::Params;
use crate::analysis::{Job, Line, Observables, Outcome, Run, Span, Status, Task};
use crate::engine::{Cost, duration_text};
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::series::Series;
use crate::study::{Case, Study};
use crate::theory::limits;

/// Core-seconds that one trial run may take.
const TRIAL_WORK: f64 = 0.7;
/// Core-hours beyond which a plan is more likely a slip than a wish.
const MOST_HOURS: f64 = 1000.0;
const RAISE_D: &str = "raise D";

pub fn plan(study: &Study, control: &Control, report: &mut dyn FnMut(Verdict)) -> Result<()> {
    let cases = study.cases()?;
    resources(&cases, control).into_iter().for_each(&mut *report);
    let hardness =
        |case: &&Case| (case.task.params.lattice.volume() as u64, case.task.params.nmax, case.task.params.bond);
    let masses = cases
        .iter()
        .map(|case| case.task.params.mass[0])
        .minmax()
        .into_option()
        .map_or(Vec::new(), |(low, high)| vec![low, high]);
    for mass in masses.into_iter().dedup() {
        let Some(case) = cases.iter().filter(|case| case.task.params.mass[0] == mass).max_by_key(hardness) else {
            continue;
        };
        let planned = &case.task.params;
        let is_cheap = |bond: &usize| planned.solver().with_bond(*bond).cost(&planned.model()).work <= TRIAL_WORK;
        let bond = (1..=planned.bond).rev().find(is_cheap).unwrap_or(0).max(planned.bond.min(4));
        let trial = Trial { task: &case.task, params: planned.with_bond(bond), control };
        let prefix = format!("{}, m = {mass}, trial D = {bond}", planned.lattice);
        trial.judge(&mut |verdict| report(Verdict { name: format!("{} [{prefix}]", verdict.name), ..verdict }))?;
    }
    Ok(())
}

fn resources(cases: &[Case], control: &Control) -> [Verdict; 2] {
    let costs = cases.iter().map(|case| case.task.cost()).collect_vec();
    let (work, peak) = (
        costs.iter().map(|cost| cost.work).sum::<f64>(),
        costs.iter().map(|cost| cost.memory).max().unwrap_or_default(),
    );
    let refusal = cases.iter().find_map(|case| case.task.check_memory(control.memory()).err());
    let here = duration_text(costs.iter().map(Cost::seconds).sum());
    [
        Verdict {
            name: "time".into(),
            passed: work <= MOST_HOURS * 3600.0,
            finding: format!("{} task(s), about {here} here and {} on one core", cases.len(), duration_text(work)),
            advice: format!("that is over {MOST_HOURS} core-hours, so lower D or shorten the sweep"),
        },
        Verdict {
            name: "memory".into(),
            passed: refusal.is_none(),
            finding: format!("about {peak} at the peak, of {} allowed", control.memory()),
            advice: refusal.map(|refusal| refusal.to_string()).unwrap_or_default(),
        },
    ]
}

struct Trial<'a> {
    task: &'a Task,
    params: Params,
    control: &'a Control,
}

impl Trial<'_> {
    fn point(&self, params: &Params) -> Result<Observables> {
        Run::new(params, self.control)?.at(&params.mu)
    }

    fn judge(&self, report: &mut dyn FnMut(Verdict)) -> Result<()> {
        let line = Line::through(&self.params);
        let search = Task { sigma: false, errors: true, ..Task::new(self.params.clone(), Job::TRANSITION) };
        let located = (self.task.job != Job::Point).then(|| search.perform(self.control));
        let centre = located.iter().flatten().find_map(|outcome| outcome.transitions.first()?.half_height);
        let mu = centre.map_or(self.params.mu.clone(), |centre| line.mu(centre));
        let here = self.params.with_mu(mu);

        let positive =
            self.point(&here).map(|values| format!("ln Z_0 / V = {:.6} at μ = {:.6?}", values.f[0], here.mu));
        let finding = positive.clone().unwrap_or_else(|failure| failure.to_string());
        report(Verdict { name: "Z_0 > 0".into(), passed: positive.is_ok(), finding, advice: RAISE_D.into() });
        report(Verdict::of_deviation("symmetry in μ", "f_n(μ) − f_n(−μ) is", self.asymmetry(&here), 1e-7, RAISE_D)?);
        report(Verdict::of_deviation("large-μ limit", "f_n misses pure gauge by", self.saturation(), 1e-8, RAISE_D)?);
        report(Verdict::of_deviation(
            "large-m limit",
            "f_n misses the quenched value by",
            self.quenching(),
            1e-8,
            RAISE_D,
        )?);
        if self.task.sigma {
            let advice = "Σ is not smooth in m here; try a neighbouring D";
            report(Verdict::of_deviation(
                "finite-difference step",
                "Σ_0 changes with the step by",
                self.step_dependence(&here),
                1e-3,
                advice,
            )?);
        }
        let advice = "the results at the planned D may be off as well; run them with errors or a tolerance";
        let allowed = self.task.tolerance.unwrap_or(0.0).max(1e-3);
        match (&self.task.job, located) {
            (Job::Point, _) | (_, None) => {
                report(Verdict::of_deviation("drift in D", "f_n moves by", self.drift_of_f(&here), allowed, advice)?)
            }
            (job, Some(located)) => {
                report(Verdict::of_deviation(
                    "drift in D",
                    "μc_n moves by",
                    located.clone().and_then(drift_of_transition),
                    allowed,
                    advice,
                )?);
                let span = match job {
                    Job::Scan(span) | Job::Map { baryon: span, .. } => Some(*span),
                    _ => None,
                };
                located
                    .iter()
                    .flat_map(|outcome| &outcome.transitions)
                    .for_each(|transition| report(resolution(transition, span)));
            }
        }
        Ok(())
    }

    fn asymmetry(&self, here: &Params) -> Result<f64> {
        let mu = here.mu.iter().map(|&mu| if mu == 0.0 { 0.3 } else { mu }).collect_vec();
        let mirrored = mu.iter().map(|mu| -mu).collect();
        Ok(distance(&self.point(&here.with_mu(mu))?.f, &self.point(&here.with_mu(mirrored))?.f))
    }

    /// The distance of f from pure gauge theory plus `per_quark` for each colour and flavour.
    fn off_pure_gauge(&self, params: &Params, per_quark: f64) -> Result<f64> {
        let expected = limits::pure_gauge(&params.model())? + (params.colors * params.flavours()) as f64 * per_quark;
        Ok(distance(&self.point(params)?.f, &expected[..expected.len().min(limits::FIRST_CLOSED_SURFACE)]))
    }

    fn saturation(&self) -> Result<f64> {
        let mu = 12.0 + self.params.mass.iter().map(|mass| mass.asinh()).fold(0.0, f64::max);
        self.off_pure_gauge(&self.params.with_mu(vec![mu; self.params.flavours()]), mu)
    }

    fn quenching(&self) -> Result<f64> {
        const HEAVY: f64 = 1e6;
        let flavours = self.params.flavours();
        self.off_pure_gauge(
            &Params { mass: vec![HEAVY; flavours], mu: vec![0.0; flavours], ..self.params.clone() },
            (2.0 * HEAVY).ln(),
        )
    }

    /// Σ_0 with the usual step against Σ_0 with three times that step.
    fn step_dependence(&self, here: &Params) -> Result<f64> {
        let mut run = Run::new(here, self.control)?;
        let mut sigma = |factor: f64| -> Result<Vec<f64>> {
            run.set_sigma(factor, self.control)?;
            Ok(run.at(&here.mu)?.sigma.iter().map(|series| series[0]).collect())
        };
        Ok(distance(&sigma(1.0)?, &sigma(3.0)?))
    }

    fn drift_of_f(&self, here: &Params) -> Result<f64> {
        let outcome =
            Task { sigma: false, errors: true, ..Task::new(here.clone(), Job::Point) }.perform(self.control)?;
        let error = outcome.samples.first().and_then(|sample| Some(sample.errors.as_ref()?.f));
        error
            .map(|error| distance(&error, &Series::zero(error.order())))
            .ok_or_else(|| Error::Numerical(outcome.warnings.join("; ")))
    }
}

fn drift_of_transition(outcome: Outcome) -> Result<f64> {
    let drift =
        |transition: &crate::analysis::Transition| match transition.rho_fit.as_ref().and_then(|fit| fit.mu_c.error) {
            Some(errors) => Some(errors.iter().copied().fold(0.0, f64::max)),
            None => transition.half_height_error,
        };
    let drifts: Option<Vec<f64>> = outcome.transitions.iter().map(drift).collect();
    drifts
        .map(|drifts| drifts.into_iter().fold(0.0, f64::max))
        .ok_or_else(|| Error::Numerical("the step cannot be followed to a smaller D".into()))
}

/// Whether the planned points, or the search if there are none, resolve a step.
fn resolution(transition: &crate::analysis::Transition, planned: Option<Span>) -> Verdict {
    const ENOUGH: usize = 5;
    let verdict = |passed, finding, advice| Verdict { name: "μ range".into(), passed, finding, advice };
    let reason = transition.reason.clone().unwrap_or_default();
    let (Some(window), Some(span)) = (transition.window, planned) else {
        let place = transition.half_height.map_or(String::new(), |centre| format!(" at {centre:.6}"));
        let finding = format!("the search ends {}{place} {reason}", transition.status).trim_end().to_string();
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
