//! Carries out a task.

use super::curve::Curve;
use super::transition::{Lead, scout};
use super::{Coefficients, Job, Outcome, Run, Sample, Task, Transition, errors};
use crate::Params;
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::series::Series;
use crate::theory::Lattice;

/// A tolerance raises D by this factor each time,
const GROWTH: f64 = 4.0 / 3.0;
/// until the next attempt would take more than this many seconds on the reference core. Using the
/// estimate instead of a clock makes the result the same on every machine.
const LONGEST_ATTEMPT: f64 = 900.0;
/// Neighbouring runs that disagree by more than this share of a step get a warning.
const LARGEST_SEAM: f64 = 0.01;

/// Is shown each partial outcome, as points and fits arrive.
pub type Watcher<'a> = &'a mut (dyn FnMut(&Outcome) + Send);

impl Task {
    pub fn perform(&self, control: &Control) -> Result<Outcome> {
        self.perform_watched(control, &mut |_| ())
    }

    pub fn perform_watched(&self, control: &Control, watcher: Watcher) -> Result<Outcome> {
        self.validate()?;
        self.check_memory(control.memory())?;
        // Inside the pool, parallel stages start without waking another thread first.
        rayon::scope(|_| match self.tolerance {
            Some(tolerance) => self.refined(tolerance, control, watcher),
            None => self.attempt(control, watcher),
        })
    }

    fn refined(&self, tolerance: f64, control: &Control, watcher: Watcher) -> Result<Outcome> {
        let (mut task, mut best) = (self.clone(), None);
        let cause = loop {
            match task.attempt(control, watcher) {
                Ok(outcome) if errors::largest(&outcome) <= tolerance => return Ok(outcome),
                Ok(outcome) if !outcome.is_truncated => {
                    best = Some(Ok(outcome));
                    break "nothing is truncated, so only rounding error is left".to_string();
                }
                Ok(outcome) => best = Some(Ok(outcome)),
                Err(failure @ Error::Numerical(_)) => best = best.filter(Result::is_ok).or(Some(Err(failure))),
                Err(Error::TooLarge(cause)) if best.is_some() => break cause,
                Err(other) => return Err(other),
            }
            let bond = (task.params.bond as f64 * GROWTH).ceil() as usize;
            task = task.with_bond(bond);
            if let Err(refusal) = task.validate().and_then(|()| task.check_memory(control.memory())) {
                break refusal.to_string();
            }
            if task.cost().work > LONGEST_ATTEMPT {
                break format!(
                    "D = {bond} would take over {} core-minutes; pass it as the bond to go on",
                    LONGEST_ATTEMPT / 60.0
                );
            }
        };
        let mut outcome = best.unwrap_or(Err(Error::Cancelled))?;
        let (error, bond) = (errors::largest(&outcome), outcome.bond);
        outcome.warnings.push(format!(
            "the tolerance {tolerance:e} is not met: the error is {error:.1e} at D = {bond}, and {cause}"
        ));
        Ok(outcome)
    }

    /// The outcome at the task's own D.
    fn attempt(&self, control: &Control, watcher: Watcher) -> Result<Outcome> {
        let mut outcome = self.measure(None, control, watcher)?;
        if self.wants_errors() {
            watcher(&outcome);
            let bonds = if outcome.is_truncated { errors::smaller_bonds(self.params.bond) } else { Vec::new() };
            if outcome.is_truncated && bonds.is_empty() {
                outcome
                    .warnings
                    .push(format!("errors cannot be estimated at D = {}; use at least 3", self.params.bond));
            } else {
                let with =
                    |params| match (Self { params, ..self.clone() }).measure(Some(&outcome), control, &mut |_| ()) {
                        Err(Error::Numerical(_)) => Ok(Outcome::default()),
                        other => other,
                    };
                let others =
                    bonds.into_iter().map(|bond| with(self.params.with_bond(bond))).collect::<Result<Vec<_>>>()?;
                let finer = errors::finer_order_zero(&outcome, &self.params).map(with).transpose()?;
                errors::attach(&mut outcome, &others, &self.params);
                finer.iter().for_each(|finer| errors::widen_order_zero(&mut outcome, finer));
            }
        }
        if let Job::Transition { ratios_from: Some(small) } = &self.job {
            self.borrow_ratios(&mut outcome, small, control)?;
        }
        Ok(outcome)
    }

    /// The outcome without errors. If `like` is given, it also has all the points of that one.
    fn measure(&self, like: Option<&Outcome>, control: &Control, watcher: Watcher) -> Result<Outcome> {
        let mut sampler =
            Sampler { outcome: Outcome { bond: self.params.bond, ..Outcome::default() }, sigma: self.sigma, watcher };
        let mut curve = Curve::new(self.params.clone(), control);
        let centre = match &self.job {
            Job::Point => {
                let x = curve.line.position(&self.params.mu);
                sampler.cover(&mut curve, &[x])?;
                sampler.outcome.samples.iter_mut().for_each(|sample| sample.mu = self.params.mu.clone());
                x
            }
            Job::Scan(span) => {
                sampler.cover(&mut curve, &span.values())?;
                (span.from + span.to) / 2.0
            }
            Job::Map { baryon, isospin } => {
                for isospin in isospin.values() {
                    // Runs of the row before may still reach; older ones are let go.
                    curve.line.isospin = Some(isospin);
                    curve.runs.drain(..curve.runs.len().saturating_sub(baryon.points));
                    sampler.cover(&mut curve, &baryon.values())?;
                }
                (baryon.from + baryon.to) / 2.0
            }
            Job::Transition { .. } => {
                let leads = like.map(|like| Ok(like.transitions.iter().map(Transition::lead).collect()));
                sampler.transitions(&mut curve, leads.unwrap_or_else(|| scout(&self.params, control))?)?;
                let wanted: Vec<f64> = like.iter().flat_map(|like| &like.samples).map(|sample| sample.x).collect();
                sampler.cover(&mut curve, &wanted)?;
                sampler.outcome.samples.sort_by(|x, y| x.x.total_cmp(&y.x));
                sampler.outcome.transitions.iter().find_map(|transition| transition.half_height).unwrap_or(0.0)
            }
        };
        sampler.finish(&curve, centre)
    }

    /// The paper's remedy for large volumes: a_0 from this lattice, a_n/a_0 from a small one.
    fn borrow_ratios(&self, outcome: &mut Outcome, small: &Lattice, control: &Control) -> Result<()> {
        let params = Params { lattice: small.clone(), ..self.params.clone() };
        let donor = Self { params, job: Job::TRANSITION, ..self.clone() }.attempt(control, &mut |_| ())?;
        for (transition, donor) in outcome.transitions.iter_mut().zip(&donor.transitions) {
            for (fit, donor) in
                [(&mut transition.rho_fit, &donor.rho_fit), (&mut transition.sigma_fit, &donor.sigma_fit)]
            {
                let (Some(fit), Some(donor)) = (fit, donor) else { continue };
                let scaled = |own: Series, other: Series| {
                    Series::from_fn(other.order(), |n| {
                        if n == 0 { own[0] } else { other[n] * fit.a.raw[0] / donor.a.raw[0] }
                    })
                };
                fit.a_combined = Some(Coefficients {
                    raw: scaled(fit.a.raw, donor.a.raw),
                    determined: donor.a.determined,
                    fit_error: scaled(fit.a.fit_error, donor.a.fit_error),
                    error: fit.a.error.zip(donor.a.error).map(|(own, other)| scaled(own, other)),
                });
            }
        }
        if outcome
            .transitions
            .iter()
            .filter_map(|transition| transition.rho_fit.as_ref())
            .any(|fit| fit.a_combined.is_none())
        {
            outcome.warnings.push(format!("the lattice {small} has no fitted step to take a_n/a_0 from"));
        }
        Ok(())
    }
}

/// Collects points, and shows each to the watcher.
struct Sampler<'a> {
    outcome: Outcome,
    sigma: bool,
    watcher: Watcher<'a>,
}

impl Sampler<'_> {
    fn cover(&mut self, curve: &mut Curve, positions: &[f64]) -> Result<()> {
        let known = if self.outcome.transitions.is_empty() { 0 } else { self.outcome.samples.len() };
        for (i, &x) in positions.iter().enumerate() {
            let (mu, runs) = (curve.line.mu(x), curve.runs.len());
            if self.outcome.samples[..known].iter().any(|sample| sample.mu == mu) {
                continue;
            }
            match curve.sample(&positions[i..], self.sigma) {
                Ok(values) => self.outcome.samples.push(Sample { x, mu, values, errors: None, combined_errors: None }),
                Err(Error::Numerical(cause)) => self.outcome.failures.push((mu, cause)),
                Err(other) => return Err(other),
            }
            self.outcome.is_truncated |= curve.is_truncated();
            if curve.runs.len() > runs || i + 1 == positions.len() {
                (self.watcher)(&self.outcome);
            }
        }
        Ok(())
    }

    fn transitions(&mut self, curve: &mut Curve, leads: Vec<Lead>) -> Result<()> {
        for (i, lead) in leads.iter().enumerate() {
            let found = Transition::find(curve, lead)?;
            let window = found.window.map(super::Span::values).unwrap_or_default();
            self.outcome.transitions.push(found);
            self.cover(curve, &window)?;
            self.outcome.transitions[i].fit(curve, &self.outcome.samples);
        }
        Ok(())
    }

    fn finish(self, curve: &Curve, centre: f64) -> Result<Outcome> {
        let mut outcome = self.outcome;
        if let ([], [], [(_, cause), ..]) = (&outcome.samples[..], &outcome.transitions[..], &outcome.failures[..]) {
            return Err(Error::Numerical(cause.clone()));
        }
        outcome.is_truncated |= curve.is_truncated();
        if let Some(run) = curve
            .runs
            .iter()
            .min_by(|x, y| (curve.position(x) - centre).abs().total_cmp(&(curve.position(y) - centre).abs()))
        {
            (outcome.spectra, outcome.spectra_mu) = (run.spectra().to_vec(), run.mu().to_vec());
        }
        if let Some((_, cause)) = outcome.failures.first() {
            outcome.warnings.push(format!("{} point(s) are missing: {cause}", outcome.failures.len()));
        }
        if curve.runs.iter().any(Run::is_moved) {
            outcome.warnings.push(
                "runs on the two sides disagree on where the step is, so the fit has not converged; raise D".into(),
            );
        }
        let seam = curve.largest_seam();
        if seam > LARGEST_SEAM * curve.line.step_height() {
            outcome
                .warnings
                .push(format!("neighbouring runs differ by {seam:.2} in the density where they meet; raise D"));
        }
        let most = curve.params.colors as f64 * (1.0 + LARGEST_SEAM);
        if outcome.samples.iter().flat_map(|sample| &sample.values.rho).any(|rho| rho[0].abs() > most) {
            outcome.warnings.push("ρ_0 exceeds Nc, which only truncation can cause; raise D".into());
        }
        Ok(outcome)
    }
}
