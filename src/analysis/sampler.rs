//! Computes the points and fits of a task at one D, without errors.

use std::collections::BTreeMap;

use super::curve::Curve;
use super::outcome::{Failure, Outcome};
use super::quantity::{Observable, Quantity};
use super::run::Run;
use super::sample::{Estimate, Sample, SampleId, TransitionId};
use super::scout::scout;
use super::task::{Job, Span, Task};
use super::transition::{Lead, Transition};
use super::tuning::LARGEST_SEAM;
use crate::error::{Error, Result};
use crate::progress::Control;

/// Is shown each partial outcome, as points and fits arrive.
pub type Watcher<'a> = &'a mut (dyn FnMut(&Outcome) + Send);

pub fn measure(task: &Task, control: &Control, watcher: Watcher) -> Result<Outcome> {
    let mut sampler = Sampler::new(task, control, watcher);
    let centre = match &task.job {
        Job::Point => sampler.point()?,
        Job::Scan(span) => sampler.row(*span)?,
        Job::Map { baryon, isospin } => sampler.map(*baryon, *isospin)?,
        Job::Transition { .. } => sampler.transitions(&scout(&task.model, task.solver, control)?)?,
    };
    sampler.finish(centre)
}

/// The points of `original` once more, under their own ids, with the solver and order of `task`.
pub fn repeat(task: &Task, original: &Outcome, control: &Control) -> Result<Outcome> {
    let unwatched = &mut |_: &Outcome| ();
    if !matches!(task.job, Job::Transition { .. }) {
        return measure(task, control, unwatched);
    }
    // The steps lie a little differently at this D, so its fits have points of their own.
    let mut sampler = Sampler::new(task, control, unwatched);
    let centre = sampler.transitions(&original.transitions.iter().map(Transition::lead).collect::<Vec<_>>())?;
    let positions: Vec<f64> = original.samples.iter().map(|sample| sample.x).collect();
    let found = sampler.cover(&positions)?;
    let own = std::mem::take(&mut sampler.outcome.samples);
    let twin = |(index, original): (Option<usize>, &Sample)| Some(Sample { id: original.id, ..own[index?].clone() });
    sampler.outcome.samples = found.into_iter().zip(&original.samples).filter_map(twin).collect();
    sampler.finish(centre)
}

struct Sampler<'a> {
    task: &'a Task,
    curve: Curve<'a>,
    outcome: Outcome,
    /// How many points have been tried.
    tried: usize,
    watcher: Watcher<'a>,
}

/// The methods for the jobs return the position whose run supplies the spectra.
impl<'a> Sampler<'a> {
    fn new(task: &'a Task, control: &'a Control, watcher: Watcher<'a>) -> Self {
        let curve = Curve::new(task.model.clone(), task.solver, control);
        Self { task, curve, outcome: Outcome { bond: task.bond(), ..Outcome::default() }, tried: 0, watcher }
    }

    fn point(&mut self) -> Result<f64> {
        let mu = &self.task.model.mu;
        let x = self.curve.line.position(mu);
        self.cover(&[x])?;
        // The way through μ_B and μ_I may have rounded it.
        self.outcome.samples.iter_mut().for_each(|sample| sample.mu = mu.clone());
        Ok(x)
    }

    fn row(&mut self, span: Span) -> Result<f64> {
        self.cover(&span.values())?;
        Ok(span.middle())
    }

    fn map(&mut self, baryon: Span, isospin: Span) -> Result<f64> {
        for isospin in isospin.values() {
            // Runs of the row before may still reach; older ones are let go.
            self.curve.line.isospin = Some(isospin);
            self.curve.runs.drain(..self.curve.runs.len().saturating_sub(baryon.points));
            self.row(baryon)?;
        }
        Ok(baryon.middle())
    }

    fn transitions(&mut self, leads: &[Lead]) -> Result<f64> {
        for (index, lead) in leads.iter().enumerate() {
            let id = TransitionId(index);
            let found = Transition::find(&mut self.curve, lead)?;
            let window = found.window.map(Span::values).unwrap_or_default();
            self.outcome.transitions.push(Transition { id, ..found });
            for position in self.cover(&window)?.into_iter().flatten() {
                self.outcome.samples[position].fitted_by.push(id);
            }
            self.outcome.transitions[index].fit(&self.curve, &self.outcome.samples);
        }
        self.outcome.samples.sort_by(|first, second| first.x.total_cmp(&second.x));
        Ok(self.outcome.first_half_height().unwrap_or(0.0))
    }

    /// Adds the points, and returns where each stands among the samples, unless it failed.
    fn cover(&mut self, positions: &[f64]) -> Result<Vec<Option<usize>>> {
        // Windows can share a point, such as μ = 0, which is then computed once.
        let reusable = if self.outcome.transitions.is_empty() { 0 } else { self.outcome.samples.len() };
        let mut places = Vec::with_capacity(positions.len());
        for (i, &x) in positions.iter().enumerate() {
            let mu = self.curve.line.mu(x);
            if let Some(known) = self.outcome.samples[..reusable].iter().position(|sample| sample.mu == mu) {
                places.push(Some(known));
                continue;
            }
            let runs_before = self.curve.runs.len();
            places.push(self.add(mu, &positions[i..])?);
            self.outcome.is_truncated |= self.curve.is_truncated();
            if self.curve.runs.len() > runs_before || i + 1 == positions.len() {
                (self.watcher)(&self.outcome);
            }
        }
        Ok(places)
    }

    /// Adds the first of the `upcoming` points, which lies at `mu`.
    fn add(&mut self, mu: Vec<f64>, upcoming: &[f64]) -> Result<Option<usize>> {
        let id = SampleId(self.tried);
        self.tried += 1;
        let found = match self.curve.evaluate(upcoming, &self.task.extra_couplings()) {
            Ok(found) => found,
            Err(Error::Numerical(cause)) => {
                self.outcome.failures.push(Failure { mu, cause });
                return Ok(None);
            }
            Err(other) => return Err(other),
        };
        let estimate = |quantity: Quantity| {
            Some((quantity, Estimate { series: quantity.evaluate(&self.task.model, &found)?, error: None }))
        };
        let values: BTreeMap<_, _> = self.task.quantities().filter_map(estimate).collect();
        self.outcome.samples.push(Sample { id, x: upcoming[0], mu, values, fitted_by: Vec::new() });
        Ok(Some(self.outcome.samples.len() - 1))
    }

    fn finish(self, centre: f64) -> Result<Outcome> {
        let Self { curve, mut outcome, .. } = self;
        if let Some(failure) = outcome.failures.first()
            && outcome.samples.is_empty()
            && outcome.transitions.is_empty()
        {
            return Err(Error::Numerical(failure.cause.clone()));
        }
        outcome.is_truncated |= curve.is_truncated();
        let distance = |run: &Run| (curve.position(run) - centre).abs();
        if let Some(run) = curve.runs.iter().min_by(|x, y| distance(x).total_cmp(&distance(y))) {
            outcome.spectra = run.spectra().to_vec();
            outcome.spectra_mu = run.mu().to_vec();
        }
        outcome.warnings = warnings(&outcome, &curve);
        Ok(outcome)
    }
}

fn warnings(outcome: &Outcome, curve: &Curve) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(first) = outcome.failures.first() {
        warnings.push(format!("{} point(s) are missing: {}", outcome.failures.len(), first.cause));
    }
    if curve.runs.iter().any(Run::is_moved) {
        warnings
            .push("runs on the two sides disagree on where the step is, so the fit has not converged; raise D".into());
    }
    let seam = curve.largest_seam();
    if seam > LARGEST_SEAM * curve.line.step_height() {
        warnings.push(format!("neighbouring runs differ by {seam:.2} in the density where they meet; raise D"));
    }
    let most = curve.model.colors as f64 * (1.0 + LARGEST_SEAM);
    let values = outcome.samples.iter().flat_map(|sample| &sample.values);
    let mut densities = values.filter(|(quantity, _)| quantity.observable == Observable::Rho);
    if densities.any(|(_, rho)| rho.series[0].abs() > most) {
        warnings.push("ρ_0 exceeds Nc, which only truncation can cause; raise D".into());
    }
    warnings
}
