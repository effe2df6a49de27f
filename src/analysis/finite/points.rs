//! Computes the points and fits of a task at one D, without errors.

use super::doubt;
use crate::analysis::curve::Curve;
use crate::analysis::laws;
use crate::analysis::results::outcome::{Failure, Outcome, Watcher};
use crate::analysis::results::ridge::Profile;
use crate::analysis::results::sample::{Sample, SampleId, TransitionId};
use crate::analysis::results::transition::Transition;
use crate::analysis::runs::cache::Resources;
use crate::analysis::runs::run::Run;
use crate::analysis::steps::fitting::Lead;
use crate::analysis::steps::scout::scout;
use crate::analysis::task::{Job, Sectors, Span, Task};
use crate::analysis::tuning::LARGEST_MISMATCH;
use crate::error::{Error, Result, unless_numerical};
use crate::observables::Quantity;
use crate::progress::Control;
use crate::warning::{Warning, WarningKind};

pub fn measure(task: &Task, resources: Resources, watcher: Watcher) -> Result<Outcome> {
    let mut collector = Collector::new(task, resources, watcher);
    let centre = collector.job()?;
    let vacuum = collector.vacuum()?;
    let mut outcome = collector.finish(centre)?;
    outcome.warnings.extend(laws::breaches(&outcome, &task.model, vacuum));
    outcome.warnings.extend(laws::idle_mu(&outcome, &task.model));
    outcome.warnings.extend(doubt::warning(&outcome, task));
    Ok(outcome)
}

/// The points of `original` once more, under their own ids, with the solver and order of `task`.
pub fn repeat(task: &Task, original: &Outcome, resources: Resources) -> Result<Outcome> {
    let unwatched = &mut |_: &Outcome| ();
    let mut collector = Collector::new(task, resources, unwatched);
    let centre = match task.job {
        // The steps lie a little differently at this D, so its fits have points of their own.
        Job::Transition { .. } => {
            collector.transitions(&original.transitions.iter().map(Transition::lead).collect::<Vec<_>>())?
        }
        Job::Diagram(_) | Job::Plane(_) => 0.0,
        Job::Point | Job::Scan(_) | Job::Map { .. } => {
            let centre = collector.job()?;
            return collector.finish(centre);
        }
    };
    let positions: Vec<f64> = original.samples.iter().map(|sample| sample.x).collect();
    let found = collector.cover(&positions)?;
    let own = std::mem::take(&mut collector.outcome.samples);
    let twin = |(index, original): (Option<usize>, &Sample)| Some(Sample { id: original.id, ..own[index?].clone() });
    collector.outcome.samples = found.into_iter().zip(&original.samples).filter_map(twin).collect();
    collector.finish(centre)
}

struct Collector<'a> {
    task: &'a Task,
    curve: Curve<'a>,
    outcome: Outcome,
    /// How many points have been tried.
    tried: usize,
    watcher: Watcher<'a>,
    control: &'a Control,
}

/// The methods for the jobs return the position whose run supplies the spectra.
impl<'a> Collector<'a> {
    fn new(task: &'a Task, Resources { control, cache }: Resources<'a>, watcher: Watcher<'a>) -> Self {
        let mut curve = Curve::new(task.model.clone(), task.line(), task.solver, task.sectors, control);
        // A map lets go of its runs on the way.
        curve.cache = cache.filter(|_| !matches!(task.job, Job::Map { .. }));
        Self { task, curve, outcome: Outcome { bond: task.bond(), ..Outcome::default() }, tried: 0, watcher, control }
    }

    fn job(&mut self) -> Result<f64> {
        match &self.task.job {
            Job::Point => self.point(),
            Job::Scan(span) => self.row(&self.task.positions()).map(|()| span.middle()),
            Job::Map { baryon, isospin } => self.map(*baryon, *isospin),
            Job::Diagram(span) => self.row_of_a_diagram(*span),
            Job::Plane(_) => Err(Error::Invalid("a diagram of one task needs infinite space".into())),
            Job::Transition { .. } => self.transitions(&scout(self.task, self.control)?),
        }
    }

    /// f_0 at μ = 0, where the points might lie below it. Single sectors make no run for that.
    fn vacuum(&self) -> Result<Option<f64>> {
        let Task { model, solver, sectors, .. } = self.task;
        let zero = vec![0.0; model.flavours()];
        if let Some(sample) = self.outcome.samples.iter().find(|sample| sample.mu == zero) {
            return Ok(sample.series(Quantity::F).map(|f| f[0]));
        }
        if *sectors == Sectors::Single || self.curve.is_pooled() || !self.curve.is_truncated() {
            return Ok(None);
        }
        let found = Run::new(model.with_mu(zero.clone()), *solver, self.control).and_then(|run| run.at(&zero));
        unless_numerical(found.map(|found| found.ln_z[0]))
    }

    fn point(&mut self) -> Result<f64> {
        let mu = &self.task.model.mu;
        let x = self.curve.line.position(mu);
        self.curve.draw_on_cache()?;
        self.cover(&[x])?;
        // The way through μ_B and μ_I may have rounded it.
        self.outcome.samples.iter_mut().for_each(|sample| sample.mu = mu.clone());
        Ok(x)
    }

    fn row(&mut self, positions: &[f64]) -> Result<()> {
        self.curve.draw_on_cache()?;
        self.cover(positions).map(drop)
    }

    fn row_of_a_diagram(&mut self, span: Span) -> Result<f64> {
        let model = &self.task.model;
        let grid: Vec<f64> = span.values().into_iter().map(|scaled| scaled / model.spacing_ratio()).collect();
        self.cover(&grid)?;
        let mut latest = grid[0];
        for _ in 0..self.task.points_for_a_ridge() {
            let Some(x) = (Profile { samples: &self.outcome.samples, model }).next_position() else { break };
            // The same point would be proposed again.
            if self.cover(&[x])? == [None] {
                break;
            }
            self.outcome.samples.sort_by(|first, second| first.x.total_cmp(&second.x));
            latest = x;
        }
        Ok(latest)
    }

    fn map(&mut self, baryon: Span, isospin: Span) -> Result<f64> {
        for isospin in isospin.values() {
            // Runs of the row before may still reach; older ones are let go.
            self.curve.line = self.curve.line.at_isospin(isospin);
            self.curve.keep_latest(baryon.points);
            self.row(&baryon.values())?;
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
            self.outcome.transitions[index].expand(&mut self.curve)?;
            self.outcome.transitions[index].fit(&self.curve, &self.outcome.samples);
        }
        self.outcome.samples.sort_by(|first, second| first.x.total_cmp(&second.x));
        Ok(self.outcome.first_half_height().unwrap_or(0.0))
    }

    /// Adds the points, and returns where each stands among the samples, unless it failed.
    fn cover(&mut self, positions: &[f64]) -> Result<Vec<Option<usize>>> {
        // Windows can share a point, such as μ = 0, which is then computed once.
        let reusable = if self.outcome.transitions.is_empty() { 0 } else { self.outcome.samples.len() };
        self.curve.prepare(positions, &self.task.extra_couplings())?;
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
        let reading = match self.curve.read(upcoming, &self.task.extra_couplings()) {
            Ok(reading) => reading,
            Err(Error::Numerical(cause)) => {
                self.outcome.failures.push(Failure { mu, cause });
                return Ok(None);
            }
            Err(other) => return Err(other),
        };
        let values = doubt::estimates(self.task, &self.curve, upcoming[0], &reading);
        self.outcome.samples.push(Sample::new(id, upcoming[0], mu, values));
        Ok(Some(self.outcome.samples.len() - 1))
    }

    fn finish(self, centre: f64) -> Result<Outcome> {
        let Self { task, curve, mut outcome, .. } = self;
        if let Some(failure) = outcome.failures.first()
            && outcome.samples.is_empty()
            && outcome.transitions.is_empty()
        {
            return Err(Error::Numerical(failure.cause.clone()));
        }
        outcome.is_truncated |= curve.is_truncated();
        if !matches!(task.job, Job::Map { .. }) {
            outcome.table = curve.finished_table(&task.extra_couplings());
        }
        if matches!(task.job, Job::Diagram(_)) {
            outcome.ridge = Profile { samples: &outcome.samples, model: &task.model }.ridge();
        }
        if let Some(run) = curve.nearest_run(centre) {
            outcome.spectra = run.spectra().to_vec();
            outcome.spectra_mu = run.mu().to_vec();
        }
        outcome.warnings = warnings(&outcome, &curve);
        if outcome.table.is_none() && task.extras.iter().any(|extra| extra.info().origin.needs_quark_numbers()) {
            let text =
                "the quark numbers were not kept apart at this D, so there are no cumulants and no P(Q); raise D";
            outcome.warnings.push(WarningKind::Unavailable.says(text));
        }
        outcome.warnings.extend(task.all_unmeasured());
        Ok(outcome)
    }
}

fn warnings(outcome: &Outcome, curve: &Curve) -> Vec<Warning> {
    let mut warnings = Vec::from_iter(outcome.missing_points());
    if curve.runs.iter().any(Run::is_moved) {
        let text = "runs on the two sides disagree on where the step is, so the fit has not converged; raise D";
        warnings.push(WarningKind::NotConverged.says(text));
    }
    let mismatch = curve.largest_mismatch();
    if mismatch > LARGEST_MISMATCH * curve.line.step_height() {
        let text = format!("neighbouring runs differ by {mismatch:.2} in the density where they meet; raise D");
        warnings.push(WarningKind::Truncation.says(text));
    }
    warnings
}
