//! The tasks that a scene calls for.

use itertools::Itertools;

use crate::analysis::{Job, Span, Task};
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
}

impl Ladder {
    fn new(task: Task) -> Self {
        let params = &task.params;
        let (lowest, closest) = if params.lattice.dimension() == 2 { (8 + 4 * params.nmax, 0.7) } else { (4, 0.9) };
        let bonds =
            PREVIEW_BONDS.into_iter().filter(|&bond| bond >= lowest && (bond as f64) < closest * params.bond as f64);
        let previews = bonds.filter(|_| !params.lattice.is_strip()).map(|bond| Task {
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

/// The task of one kind of job with the parameters of a study.
pub fn task_of(study: &Study, job: JobKind) -> Option<Task> {
    Study { job: Some(job), sweep: Vec::new(), parts: Vec::new(), scene: Default::default(), ..study.clone() }
        .task()
        .ok()
}

/// Whether a study describes a figure of its own, which the sweep view shows.
pub fn has_figure(study: &Study) -> bool {
    !(study.sweep.is_empty() && study.parts.is_empty() && study.plots.is_empty())
}

impl Agenda {
    pub fn new(study: &Study, view: View) -> Self {
        let wants_sweep = has_figure(study) && (view == View::Sweep || study.plots.is_empty());
        let sweep = if wants_sweep { plots::tasks_of(study).unwrap_or_default() } else { Vec::new() };
        let ladder = |job| task_of(study, job).map(Ladder::new);
        match view {
            View::Sweep => Self { sweep, ..Self::default() },
            View::Map => Self { sweep, map: map_task(study).map(Ladder::new), ..Self::default() },
            _ => Self {
                transition: ladder(JobKind::Transition),
                scan: ladder(JobKind::Scan),
                point: ladder(JobKind::Point).filter(|_| !study.scene.follow),
                map: None,
                pins: study
                    .scene
                    .pins
                    .iter()
                    .filter_map(|pin| Some(Ladder(vec![task_of(pin, JobKind::Transition)?])))
                    .collect(),
                support: task_of(study, JobKind::Point).and_then(|task| plots::supporting_task(study, &task)),
                sweep,
            },
        }
    }

    pub fn ladders(&self) -> impl Iterator<Item = &Ladder> {
        [&self.point, &self.transition, &self.scan, &self.map].into_iter().flatten().chain(&self.pins)
    }

    pub fn contains(&self, task: &Task) -> bool {
        self.ladders().flat_map(|ladder| &ladder.0).chain(&self.support).chain(&self.sweep).contains(task)
    }
}

/// The study's own map, or one that reaches to saturation.
fn map_task(study: &Study) -> Option<Task> {
    let point = task_of(study, JobKind::Point).filter(|task| task.params.flavours() == 2)?;
    let reach = saturation(&point);
    let span = |to: f64| Span { from: 0.0, to, points: MAP_POINTS };
    let job = Job::Map { baryon: span(1.5 * reach * point.params.colors as f64), isospin: span(reach) };
    task_of(study, JobKind::Map).or(Some(Task {
        params: point.params.with_mu(vec![0.0; 2]),
        job,
        sigma: false,
        ..point
    }))
}

/// A round quark chemical potential at which every flavour is close to saturation.
pub fn saturation(task: &Task) -> f64 {
    let heaviest = task.params.mass.iter().fold(0.0, |x: f64, &y| x.max(y));
    ((heaviest.asinh() + 0.5 + 1.5 / task.params.lattice.time_extent()) * 5.0).ceil() / 5.0
}
