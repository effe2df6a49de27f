//! The tasks that a scene calls for.

use itertools::Itertools;

use crate::analysis::{Job, Span, Task};
use crate::error::Result;
use crate::report::plots;
use crate::study::{JobKind, Study, View};

/// Previews use these bond dimensions, so that they come from the cache when only D changes.
const PREVIEW_BONDS: [usize; 14] = [3, 4, 5, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192];
/// Core-seconds within which the first preview should be there.
const AT_ONCE: f64 = 0.25;
const MAP_POINTS: usize = 15;

/// One task at rising D. The last is the one that was asked for.
#[derive(Clone)]
pub struct Ladder(pub Vec<Task>);

#[derive(Clone, Default)]
pub struct Agenda {
    pub transition: Option<Ladder>,
    /// If the range of μ is set by hand.
    pub scan: Option<Ladder>,
    /// If the chosen μ does not follow the transition.
    pub point: Option<Ladder>,
    pub map: Option<Ladder>,
    pub pins: Vec<Ladder>,
    /// The run at μ = 0 for the interpolation formula.
    pub support: Option<Task>,
    pub sweep: Vec<Task>,
    /// Why some of what the scene calls for has no task.
    pub refusals: Vec<String>,
}

impl Ladder {
    fn new(task: Task) -> Self {
        let model = &task.model;
        let (lowest, closest) = if model.lattice.dimension() == 2 { (8 + 4 * model.nmax, 0.7) } else { (4, 0.9) };
        let bonds =
            PREVIEW_BONDS.into_iter().filter(|&bond| bond >= lowest && (bond as f64) < closest * task.bond() as f64);
        let previews = bonds.filter(|_| !task.solver.ignores_bond(model)).map(|bond| Task {
            tolerance: None,
            errors: true,
            ..task.with_bond(bond)
        });
        let mut rungs = previews.chain([task.clone()]).collect_vec();
        let quick = rungs.iter().rposition(|rung| rung.cost().work <= AT_ONCE).unwrap_or(0);
        Self(rungs.split_off(quick))
    }

    pub fn top(&self) -> &Task {
        &self.0[self.0.len() - 1]
    }
}

/// Whether a study describes a figure of its own, which the sweep view shows.
pub fn has_figure(study: &Study) -> bool {
    !(study.sweep.is_empty() && study.parts.is_empty() && study.plots.is_empty())
}

impl Agenda {
    pub fn new(study: &Study, view: View) -> Self {
        let mut agenda = Self::default();
        if has_figure(study) && (view == View::Sweep || study.plots.is_empty()) {
            agenda.sweep = agenda.unless_refused(plots::tasks_of(study)).unwrap_or_default();
        }
        match view {
            View::Sweep => {}
            View::Map if study.model.flavours() == 1 => {}
            View::Map => agenda.map = agenda.unless_refused(map_task(study)).map(Ladder::new),
            _ => agenda.add_curves(study),
        }
        agenda
    }

    fn add_curves(&mut self, study: &Study) {
        self.transition = self.task(study, JobKind::Transition).map(Ladder::new);
        self.scan = study.range.and_then(|_| self.task(study, JobKind::Scan)).map(Ladder::new);
        let point = self.task(study, JobKind::Point);
        self.support = point.as_ref().and_then(|task| plots::supporting_task(study, task));
        self.point = point.filter(|_| !study.scene.follow).map(Ladder::new);
        let pins = study.scene.pins.iter().filter_map(|pin| self.task(pin, JobKind::Transition));
        self.pins = pins.map(|task| Ladder(vec![task])).collect();
    }

    fn task(&mut self, study: &Study, job: JobKind) -> Option<Task> {
        self.unless_refused(study.task_for(job).map_err(Into::into))
    }

    fn unless_refused<T>(&mut self, result: Result<T>) -> Option<T> {
        result.inspect_err(|refusal| self.refusals.push(refusal.to_string())).ok()
    }

    pub fn ladders(&self) -> impl Iterator<Item = &Ladder> {
        [&self.point, &self.transition, &self.scan, &self.map].into_iter().flatten().chain(&self.pins)
    }

    pub fn contains(&self, task: &Task) -> bool {
        self.ladders().flat_map(|ladder| &ladder.0).chain(&self.support).chain(&self.sweep).contains(task)
    }
}

/// The study's own map, or one that reaches to saturation.
fn map_task(study: &Study) -> Result<Task> {
    if study.range.is_some() && study.isospin_range.is_some() {
        return Ok(study.task_for(JobKind::Map)?);
    }
    let point = study.task_for(JobKind::Point)?;
    let reach = saturation(&point);
    let span = |to: f64| Span { from: 0.0, to, points: MAP_POINTS };
    let job = Job::Map { baryon: span(1.5 * reach * point.model.colors as f64), isospin: span(reach) };
    Ok(Task { model: point.model.with_mu(vec![0.0; 2]), job, ..point }.observing(&[]))
}

/// A round quark chemical potential at which every flavour is close to saturation.
pub fn saturation(task: &Task) -> f64 {
    ((task.model.heaviest_mass().asinh() + 0.5 + 1.5 / task.model.lattice.time_extent()) * 5.0).ceil() / 5.0
}
