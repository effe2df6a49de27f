//! A task on the infinite lattice. One vacuum serves for every μ.

use itertools::{Itertools, chain};

use super::laws;
use super::line::Line;
use super::results::outcome::{Failure, Outcome, Watcher};
use super::results::phases::{Meeting, Phases, Values, vanishing};
use super::results::sample::{Sample, SampleId};
use super::results::transition::{Status, Transition};
use super::runs::cache::Resources;
use super::task::{Job, Span, Task};
use super::tuning::{AROUND_A_JUMP, CHEAP_WINDOW_POINTS, DOUBTFUL_POSITION, SAFETY};
use crate::error::{Error, Refusal, Result, admit, unless_numerical};
use crate::observables::{Estimate, Evaluation, Observable, Quantity};
use crate::series::Series;
use crate::solvers::{Doubted, Question, Spectrum, Sweeps, Vacuum};
use crate::theory::{Coupling, Model, onset};

pub fn perform(task: &Task, resources: Resources, watcher: Watcher) -> Result<Outcome> {
    let model = &task.model;
    let bare = Outcome { bond: task.bond(), is_truncated: true, ..Outcome::default() };
    let mut show = |spectra: &[Spectrum], sweeps: &[Sweeps]| {
        watcher(&Outcome { spectra: spectra.to_vec(), sweeps: sweeps.to_vec(), ..bare.clone() });
    };
    let vacuum = resources.vacuum(&task.question(), None, &mut show)?;
    let mut values = values(model, &vacuum);
    let mut warnings = warnings(task, &vacuum);
    if task.wants_errors() {
        warnings.extend(add_errors(task, &mut values, &vacuum, resources)?);
    }

    let phases = Phases::new(model, values)?;
    let Vacuum { spectra, sweeps, is_warm, .. } = vacuum;
    let mut outcome = Outcome { spectra, sweeps, is_warm, warnings, ..bare };
    let line = Line::through(model);
    let points = match &task.job {
        Job::Scan(span) => span.values().into_iter().map(|x| line.mu(x)).collect(),
        Job::Transition { .. } => {
            outcome.transitions.extend(phases.meeting.iter().map(|meeting| transition(model, meeting)));
            let window = outcome.transitions.iter().filter_map(|step| step.window).flat_map(Span::values);
            window.chain(phases.beside_the_jump()).sorted_by(f64::total_cmp).map(|x| line.mu(x)).collect()
        }
        Job::Point | Job::Map { .. } | Job::Diagram(_) => vec![model.mu.clone()],
    };
    for (index, mu) in points.into_iter().enumerate() {
        match phases.sample(task, SampleId(index), &mu) {
            Some(sample) => outcome.samples.push(sample),
            None => outcome.failures.push(Failure { mu, cause: phases.ignorance(model) }),
        }
    }
    match outcome.failures.first() {
        Some(first) if outcome.samples.is_empty() => return Err(Error::Numerical(first.cause.clone())),
        Some(first) if outcome.transitions.is_empty() => {
            outcome.warnings.push(format!("{} point(s) are missing: {}", outcome.failures.len(), first.cause));
        }
        _ => {}
    }
    let bounds = outcome.transitions.iter().filter(|step| step.status == Status::UpperBound);
    outcome.warnings.extend(bounds.filter_map(|step| step.reason.clone()).collect_vec());
    outcome.warnings.extend(laws::idle_mu(&outcome, model));
    Ok(Outcome { phases: Some(phases), ..outcome })
}

impl Task {
    pub fn question(&self) -> Question {
        let model = self.model.with_mu(vec![0.0; self.model.flavours()]);
        Question { model, bond: self.bond(), derivatives: self.extra_couplings() }
    }

    /// Names what the infinite lattice cannot give.
    pub fn validate_for_lattice(&self) -> Result<(), Refusal> {
        if !self.model.lattice.is_infinite() {
            return Ok(());
        }
        let refused = match &self.job {
            Job::Map { .. } => Some("a map"),
            Job::Diagram(_) => Some("a diagram"),
            Job::Transition { ratios_from: Some(_) } => Some("ratios_from"),
            _ => self
                .extras
                .iter()
                .map(|extra| extra.info())
                .find(|info| info.origin.needs_quark_numbers())
                .map(|info| info.name),
        };
        admit!(
            "lattice",
            refused.is_none(),
            "{} is not allowed for lattice = inf, which has T = 0 and only its empty and full phases: give a finite lattice",
            refused.unwrap_or_default()
        );
        admit!(
            "observables",
            self.model.lightest_mass() > 0.0 || !self.computes(Observable::ChiM),
            "chi_m is not allowed at mass = 0 for lattice = inf, where it is infinite: use a positive mass"
        );
        Ok(())
    }
}

impl Phases {
    /// The quantities of `task` at `mu`, if the phase is known there.
    pub fn sample(&self, task: &Task, id: SampleId, mu: &[f64]) -> Option<Sample> {
        let mut values = self.at(&task.model, mu, 0.0)?;
        values.retain(|quantity, _| task.computes(quantity.observable));
        Some(Sample { id, x: Line::through(&task.model).position(mu), mu: mu.to_vec(), values, fitted_by: Vec::new() })
    }
}

/// Every quantity that follows from the vacuum. Each is a multiple of one series, or zero, so its doubt follows
/// in the same way.
fn values(model: &Model, vacuum: &Vacuum) -> Values {
    let evaluation = |part: fn(&Doubted) -> Series| {
        let mut derivatives = vanishing(model, &[Coupling::Mu, Coupling::MuTwice]);
        derivatives.extend(vacuum.derivatives.iter().map(|(&by, found)| (by, part(found))));
        Evaluation { ln_z: part(&vacuum.ln_z), derivatives }
    };
    let [series, doubts] = [evaluation(|found| found.series), evaluation(|found| found.doubt)];
    let derived = Quantity::all(model.flavours()).filter_map(|quantity| {
        Some((
            quantity,
            Doubted { series: quantity.evaluate(model, &series)?, doubt: quantity.evaluate(model, &doubts)? },
        ))
    });
    let all = derived.chain(vacuum.meson_mass.map(|mass| (Quantity::MESON_MASS, mass)));
    all.map(|(quantity, Doubted { series, doubt })| (quantity, Estimate { series, error: None, doubt: Some(doubt) }))
        .collect()
}

/// The doubt, or the change from a smaller χ if that is larger. Returns a warning if there is no such χ.
fn add_errors(task: &Task, values: &mut Values, vacuum: &Vacuum, resources: Resources) -> Result<Option<String>> {
    let Some(&bond) = task.smaller_bonds().first() else {
        return Ok(Some(format!("errors cannot be estimated at D = {}; use at least 3", task.bond())));
    };
    let question = Question { bond, ..vacuum.question().clone() };
    let Some(coarser) = unless_numerical(resources.vacuum(&question, Some(vacuum), &mut |_, _| ()))? else {
        return Ok(Some("the errors are unknown, because the run at smaller D failed".into()));
    };
    let coarser = self::values(&task.model, &coarser);
    for (quantity, own) in values {
        let change = coarser.get(quantity).map_or(own.series * 0.0, |other| other.series - own.series);
        own.error = own.doubt.map(|doubt| doubt.zip_with(&change, |doubt, change| doubt.max(SAFETY * change.abs())));
    }
    Ok(None)
}

fn warnings(task: &Task, vacuum: &Vacuum) -> Vec<String> {
    let unconverged =
        vacuum.sweeps.iter().filter(|sweeps| !sweeps.has_converged).map(|Sweeps { order, count, .. }| {
            let advice = if *order <= 1 { "use a larger mass, or a γ nearer to 1" } else { "raise D" };
            format!("the sweeps for order {order} have not converged after {count}, so its errors are rough; {advice}")
        });
    let critical = (task.model.lightest_mass() == 0.0).then(|| {
        "at m = 0 the lattice is critical, so the results converge only like a power of D and of the sweeps".into()
    });
    let doubt = vacuum.ln_z.doubt[0];
    let crude = (doubt > DOUBTFUL_POSITION && !task.wants_errors())
        .then(|| format!("f_0 may be off by {doubt:.1e} at D = {}; raise D, or add --errors", task.bond()));
    let no_meson = (vacuum.meson_mass.is_none() && task.computes(Observable::MesonMass))
        .then(|| "the meson's mass is unknown, because the sweeps have not converged or no state holds it".into());
    chain!(unconverged, critical, crude, no_meson).collect()
}

fn transition(model: &Model, Meeting { mu, caveat }: &Meeting) -> Transition {
    let line = Line::through(model);
    let along_the_line = |quark: f64| line.position(&vec![quark; model.flavours()]);
    let position = mu.scaled(along_the_line(1.0));
    let centre = position.at(0.0);
    let [from, to] = match caveat {
        None => [-1.0, 1.0]
            .map(|side| centre.value + side * (AROUND_A_JUMP + 2.0 * centre.error.or(centre.doubt).unwrap_or(0.0))),
        Some(_) => {
            let full = onset::surely_full_above(model.heaviest_mass(), model.gamma) + line.isospin.unwrap_or(0.0).abs();
            [0.0, along_the_line(1.25 * full)]
        }
    };
    Transition {
        status: if caveat.is_none() { Status::Jump } else { Status::UpperBound },
        reason: caveat.as_ref().map(|caveat| format!("μc is only an upper bound on the onset: {caveat}")),
        half_height: Some(centre.value),
        half_height_error: centre.error,
        half_filling: Some(position),
        window: Some(Span { from: from.max(0.0), to, points: CHEAP_WINDOW_POINTS.next_multiple_of(2) }),
        ..Transition::between([0.0, line.step_height() * model.flavours() as f64])
    }
}

/// Whether the seams have kept all states above rounding error, so that a larger χ would change nothing.
pub fn has_states_to_spare(outcome: &Outcome) -> bool {
    outcome.phases.is_some()
        && outcome.spectra.iter().all(|spectrum| spectrum.largest_discarded_weight() < f64::EPSILON)
}
