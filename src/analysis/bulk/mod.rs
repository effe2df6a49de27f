//! The jobs of the bulk. One answer of the solver, with those at smaller D, serves for every μ.

mod answers;
mod crossing;
mod diagram;
mod search;

use itertools::Itertools;

use self::answers::Answers;
use super::errors;
use super::laws;
use super::line::Line;
use super::results::cold::{ColdPhases, Meeting, beside};
use super::results::outcome::{Failure, Outcome, Watcher};
use super::results::sample::{Sample, SampleId};
use super::results::transition::{Status, Transition};
use super::runs::cache::Resources;
use super::task::{Job, Span, Task, coarse_to_fine};
use super::tuning::DOUBTFUL_POSITION;
use crate::error::{Error, Result, require};
use crate::observables::{Observable, Phase, Quantity, Values};
use crate::solvers::Diagnostics;
use crate::theory::{Model, onset};
use crate::warning::{Warning, WarningKind};

pub fn perform(task: &Task, resources: Resources, watcher: Watcher) -> Result<Outcome> {
    if let Job::Plane(frame) = task.job {
        return diagram::perform(task, frame, resources);
    }
    let model = &task.model;
    let answers = Answers::new(task, resources, &mut |diagnostics| watcher(&without_values(task, diagnostics)))?;
    let mut outcome = without_values(task, answers.own.diagnostics());
    if task.is_cold_bulk() {
        let vacuum = answers.phases_at(&task.request().model.mu)?.into_iter().next();
        let vacuum = vacuum.ok_or_else(|| Error::Numerical("the solver has found no vacuum".into()))?;
        outcome.cold = Some(ColdPhases::new(model, vacuum.values)?);
    }
    if let Job::Transition { .. } = task.job {
        outcome.transitions = match &outcome.cold {
            Some(cold) => cold.meeting.iter().map(|meeting| cold_transition(model, meeting)).collect(),
            None => vec![crossing::transition(model, &answers)?],
        };
    }
    let points = points(task, &outcome.transitions);
    for index in coarse_to_fine(points.len()) {
        let mu = &points[index];
        match sample(task, &answers, outcome.cold.as_ref(), SampleId(index), mu) {
            Ok(sample) => outcome.samples.insert(outcome.samples.partition_point(|other| other.id.0 < index), sample),
            Err(Error::Numerical(cause)) => outcome.failures.push(Failure { mu: mu.clone(), cause }),
            Err(other) => return Err(other),
        }
        if outcome.cold.is_none() {
            watcher(&outcome);
        }
    }
    let line = task.line();
    outcome.failures.sort_by(|x, y| line.position(&x.mu).total_cmp(&line.position(&y.mu)));
    if let Some(first) = outcome.failures.first().filter(|_| outcome.samples.is_empty()) {
        return Err(Error::Numerical(first.cause.clone()));
    }
    require!(
        task.job != Job::Point || !lacks_chi_m(task, &outcome),
        "chi_m is not allowed at mass = 0 where the chiral symmetry is broken, since it is infinite: use a positive \
         mass, or a higher T or μ"
    );
    let warnings = warnings(task, &outcome, &answers);
    outcome.warnings.extend(warnings);
    Ok(outcome)
}

fn without_values(task: &Task, diagnostics: &Diagnostics) -> Outcome {
    let Diagnostics { is_truncated, spectra, sweeps, warnings, is_warm } = diagnostics.clone();
    Outcome { bond: task.bond(), is_truncated, spectra, sweeps, warnings, is_warm, ..Outcome::default() }
}

/// The chemical potentials of the job. A transition has its window, and a point hard by each side of a jump.
fn points(task: &Task, transitions: &[Transition]) -> Vec<Vec<f64>> {
    let mut positions = match &task.job {
        Job::Scan(_) | Job::Transition { .. } => task.positions(),
        Job::Point | Job::Map { .. } | Job::Diagram(_) | Job::Plane(_) => return vec![task.model.mu.clone()],
    };
    for step in transitions {
        positions.extend(step.window.into_iter().flat_map(Span::values));
        positions.extend(step.half_filling.filter(|_| step.status == Status::Jump).into_iter().flat_map(beside));
    }
    let line = task.line();
    positions.into_iter().sorted_by(f64::total_cmp).map(|x| line.mu(x)).collect()
}

/// The stable phase at `mu`. If the next lies within its errors, they cover that one too.
fn sample(task: &Task, answers: &Answers, cold: Option<&ColdPhases>, id: SampleId, mu: &[f64]) -> Result<Sample> {
    let (model, line) = (&task.model, task.line());
    let asked = |mut values: Values| {
        values.retain(|quantity, _| task.computes(quantity.observable));
        values
    };
    if let Some(cold) = cold {
        let values = cold.at(model, mu, 0.0).ok_or_else(|| Error::Numerical(cold.ignorance(model)))?;
        return Ok(Sample::new(id, line.position(mu), mu.to_vec(), asked(values)));
    }
    let phases = answers.phases_at(mu)?;
    let sorted = Phase::by_stability(&phases, 0.0).into_iter().cloned();
    let phases = sorted.map(|phase| Phase { values: asked(phase.values), ..phase }).collect_vec();
    let mut values = phases[0].values.clone();
    if Phase::stable(&phases, 0.0).is_none() {
        for (quantity, estimate) in &mut values {
            if let Some(rival) = phases[1].values.get(quantity) {
                estimate.cover(rival.series);
            }
        }
    }
    Ok(Sample { phases, ..Sample::new(id, line.position(mu), mu.to_vec(), values) })
}

fn cold_transition(model: &Model, Meeting { mu, caveat }: &Meeting) -> Transition {
    let line = Line::through(model);
    let along_the_line = |quark: f64| line.position(&vec![quark; model.flavours()]);
    let jump = Transition::jump(mu.scaled(along_the_line(1.0)), [0.0, line.step_height() * model.flavours() as f64]);
    let Some(caveat) = caveat else { return jump };
    let full = onset::surely_full_above(model, model.heaviest_mass()) + line.fixed_isospin().unwrap_or(0.0).abs();
    Transition {
        status: Status::UpperBound,
        reason: Some(format!("μc is only an upper bound on the onset: {caveat}")),
        window: jump.window.map(|window| Span { from: 0.0, to: along_the_line(1.25 * full), ..window }),
        ..jump
    }
}

fn lacks_chi_m(task: &Task, outcome: &Outcome) -> bool {
    task.computes(Observable::ChiM) && outcome.samples.iter().any(|sample| sample.estimate(search::CHI_M).is_none())
}

fn warnings(task: &Task, outcome: &Outcome, answers: &Answers) -> Vec<Warning> {
    let mut warnings = task.all_unmeasured();
    let known = match &outcome.cold {
        Some(cold) => vec![&cold.vacuum],
        None => outcome.samples.iter().map(|sample| &sample.values).collect(),
    };
    let doubt = known.iter().filter_map(|values| values.get(&Quantity::F)?.term(0)?.doubt).fold(0.0, f64::max);
    if doubt > DOUBTFUL_POSITION && !task.wants_errors() {
        let cause = if outcome.has_levels() {
            ", since the levels converge slowly here; add --errors".into()
        } else {
            format!(" at D = {}; raise D, or add --errors", task.bond())
        };
        warnings.push(WarningKind::Truncation.says(format!("f_0 may be off by {doubt:.1e}{cause}")));
    }
    let is_contested = |sample: &&Sample| sample.phases.len() > 1 && Phase::stable(&sample.phases, 0.0).is_none();
    if let Some(sample) = outcome.samples.iter().find(is_contested).filter(|_| outcome.transitions.is_empty()) {
        warnings.push(WarningKind::NotConverged.says(format!(
            "near μ = {:.4} another phase may be the stable one, so the errors there cover both",
            sample.x
        )));
    }
    for quantity in task.quantities().filter(|quantity| task.abilities().measures.contains(&quantity.observable)) {
        if known.iter().all(|values| !values.contains_key(&quantity)) {
            let text = format!("{quantity} is unknown, because the solver has not converged or no state holds it");
            warnings.push(WarningKind::Unavailable.says(text));
        }
    }
    if lacks_chi_m(task, outcome) {
        warnings.push(WarningKind::Unavailable.says("chi_m is infinite where the chiral symmetry is broken"));
    }
    warnings.extend(answers.warning.clone());
    if answers.coarser.is_some() {
        warnings.extend(errors::unknown_errors(&outcome.samples));
    }
    if outcome.transitions.is_empty() {
        warnings.extend(outcome.missing_points());
    }
    for step in outcome.transitions.iter().filter(|step| step.status == Status::UpperBound) {
        warnings.extend(step.reason.iter().map(|reason| WarningKind::UpperBound.says(reason)));
    }
    warnings.extend(laws::idle_mu(outcome, &task.model));
    warnings
}

/// Whether the solver has kept all states above rounding error, so that a larger D would change nothing.
pub fn has_states_to_spare(outcome: &Outcome) -> bool {
    let largest_loss = outcome.spectra.iter().map(|spectrum| spectrum.largest_discarded_weight()).reduce(f64::max);
    outcome.is_bulk() && largest_loss.is_some_and(|loss| loss < f64::EPSILON)
}
