//! The tasks that a view of the current parameters calls for.

use itertools::Itertools;

use crate::analysis::{Job, Span, Task};
use crate::error::Result;
use crate::explorer::parameters::{is_a_plane, saturation};
use crate::observables::Observable;
use crate::report::data::Data;
use crate::report::plots;
use crate::study::{JobKind, Study, View};
use crate::theory::Model;

/// Previews use these bond dimensions, so that they come from the cache when only D changes.
const PREVIEW_BONDS: [usize; 15] = [2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192];
/// Core-seconds within which the first preview should be there.
const AT_ONCE: f64 = 0.15;
/// If even the smallest preview takes more core-seconds than this, one of order 0 goes before it.
const TOO_LONG_TO_WAIT: f64 = 3.0;
/// A preview is worth making if the task after it costs this many times more.
const WORTHWHILE: f64 = 2.0;
/// Below this D, the runs that errors compare with have too few states to hold a step.
const LEAST_BOND_WITH_ERRORS: usize = 4;
const MAP_POINTS: usize = 15;
/// A phase diagram that counts fewer core-seconds than this is also computed for those masses.
const QUICK_PLANE: f64 = 40.0;
const MASSES_AHEAD: [f64; 4] = [0.015, 0.04, 0.1, 0.2];

/// The previews of a task at rising cost, and last the task that was asked for.
#[derive(Clone)]
pub struct Request(pub Vec<Task>);

#[derive(Clone, Default)]
pub struct Agenda {
    pub transition: Option<Request>,
    /// If the range of μ is set by hand. Its previews are those of the transition, if there is one.
    pub scan: Option<Request>,
    /// The same if the chosen μ does not follow the transition.
    pub point: Option<Request>,
    pub map: Option<Request>,
    /// A phase diagram of the bulk.
    pub plane: Option<Request>,
    pub pins: Vec<Request>,
    /// Those of a lesson's exhibit or of the living lattice, which need none of the others.
    pub own: Vec<Request>,
    /// The runs that overlays and pulls need.
    pub support: Vec<Request>,
    /// Why some of what the scene calls for has no task.
    pub refusals: Vec<String>,
}

impl Request {
    fn alone(task: Task) -> Self {
        Self(vec![task])
    }

    fn new(task: Task) -> Self {
        if task.solver.ignores_bond(&task.model) {
            return Self::alone(task);
        }
        let work = |task: &Task| task.cost().work;
        let preview =
            |bond: usize| Task { tolerance: None, errors: bond >= LEAST_BOND_WITH_ERRORS, ..task.with_bond(bond) };
        let least = task.abilities().preview_bond.min(task.bond());
        let bonds = PREVIEW_BONDS.into_iter().filter(|&bond| least < bond && bond < task.bond());
        let bonds = [least].into_iter().chain(bonds).collect_vec();

        let bare = |bond: usize| Task { errors: false, ..preview(bond) };
        let first = bare(bonds.iter().copied().rfind(|&bond| work(&bare(bond)) <= AT_ONCE).unwrap_or(least));
        let mut tasks = vec![task.clone()];
        if work(&task) > AT_ONCE {
            for next in bonds.into_iter().rev().filter(|&bond| bond > first.bond()).map(preview) {
                if WORTHWHILE * work(&next) <= work(&tasks[0]) {
                    tasks.insert(0, next);
                }
            }
            tasks.insert(0, first);
        }
        if work(&tasks[0]) > TOO_LONG_TO_WAIT {
            let model = Model { nmax: 0, ..task.model.clone() };
            let solver = task
                .solver
                .with_default_method()
                .with_bond(task.solver.abilities(&model).preview_bond.min(task.bond()));
            let mut quickest = Task { model, solver, ..bare(least) };
            quickest.extras.remove(&Observable::Plaquette);
            tasks.insert(0, quickest);
        }
        tasks.dedup();
        Self(tasks)
    }

    /// First from the tree, and then at order 0, whose table the task itself goes on with.
    fn of_a_plane(task: Task) -> Self {
        let model = Model { nmax: 0, ..task.model.clone() };
        let bare = Task { model, errors: false, ..task.clone() }.observing(&[Observable::Sigma]);
        Self([bare.with_bond(PREVIEW_BONDS[0]), bare, task].into_iter().dedup().collect())
    }

    /// The job and μ of `task` in place of those of each of these tasks.
    fn with_job_of(&self, task: &Task) -> Self {
        let with_job =
            |own: Task| Task { job: task.job.clone(), model: own.model.with_mu(task.model.mu.clone()), ..own };
        Self(self.0.iter().cloned().map(with_job).collect())
    }

    pub fn asked(&self) -> &Task {
        &self.0[self.0.len() - 1]
    }
}

impl Agenda {
    pub fn new(study: &Study, view: View) -> Self {
        let mut agenda = Self::default();
        match view {
            View::Sweep if is_a_plane(study) => agenda.add_a_plane(study),
            View::Sweep | View::Lattice => {}
            View::Map if study.model.flavours() == 1 => {}
            View::Map => agenda.map = agenda.unless_refused(map_task(study)).map(Request::new),
            _ => agenda.add_curves(study),
        }
        agenda
    }

    /// Only curves have previews. A single point is quick, and may be there to show its D.
    pub fn of_exhibit(tasks: Result<Vec<Task>>) -> Self {
        let mut agenda = Self::default();
        let request = |task: Task| if task.job == Job::Point { Request::alone(task) } else { Request::new(task) };
        agenda.own = agenda.unless_refused(tasks).into_iter().flatten().map(request).collect();
        agenda
    }

    pub fn of_living_lattice(task: Task) -> Self {
        Self { own: vec![Request::new(task)], ..Self::default() }
    }

    /// While the user looks at it, the table is extended for the masses that a held key would reach.
    fn add_a_plane(&mut self, study: &Study) {
        let Some(task) = self.task(study, JobKind::Diagram) else { return };
        let is_quick = task.cost().work < QUICK_PLANE;
        let ahead = MASSES_AHEAD.into_iter().filter(|&mass| is_quick && mass > task.model.mass[0]);
        let with_mass = |mass: f64| Task { model: Model { mass: vec![mass], ..task.model.clone() }, ..task.clone() };
        self.support = ahead.map(with_mass).map(Request::alone).collect();
        self.plane = Some(Request::of_a_plane(task));
    }

    fn add_curves(&mut self, study: &Study) {
        self.transition = self.task(study, JobKind::Transition).map(Request::new);
        let scan = study.range.and_then(|_| self.task(study, JobKind::Scan));
        let point = self.task(study, JobKind::Point);
        let request = |task: Task| match &self.transition {
            Some(transition) => transition.with_job_of(&task),
            None => Request::new(task),
        };
        self.support = point.iter().flat_map(|task| plots::supporting_tasks(study, task)).map(Request::alone).collect();
        self.scan = scan.map(request);
        self.point = point.filter(|_| !study.scene.follow).map(request);
        self.pins =
            study.scene.pins.iter().filter_map(|pin| self.task(pin, JobKind::Transition)).map(Request::alone).collect();
    }

    /// Another mass reads the table of the `last` diagram, so a preview would only make the picture flicker.
    pub fn skip_previews_of_a_plane(&mut self, last: Option<&Task>) {
        let Some((Request(tasks), last)) = self.plane.as_mut().zip(last) else { return };
        tasks.drain(..tasks.iter().rposition(|task| has_the_same_table(task, last)).unwrap_or(0));
    }

    /// The main curve once more, at the chemical potentials of the data.
    pub fn add_for_pulls(&mut self, data: &[Data]) {
        let Some(main) = self.transition.as_ref().or(self.scan.as_ref()) else { return };
        self.support.extend(data.iter().filter_map(|data| data.task_beside(main.asked())).map(Request::alone));
    }

    fn task(&mut self, study: &Study, job: JobKind) -> Option<Task> {
        self.unless_refused(study.task_for(job).map_err(Into::into))
    }

    fn unless_refused<T>(&mut self, result: Result<T>) -> Option<T> {
        result.inspect_err(|refusal| self.refusals.push(refusal.to_string())).ok()
    }

    /// Those of the view's own curves and of the pins.
    pub fn shown(&self) -> impl Iterator<Item = &Request> {
        [&self.point, &self.transition, &self.scan, &self.map, &self.plane]
            .into_iter()
            .flatten()
            .chain(&self.pins)
            .chain(&self.own)
    }

    pub fn requests(&self) -> impl Iterator<Item = &Request> {
        self.shown().chain(&self.support)
    }

    pub fn contains(&self, task: &Task) -> bool {
        self.requests().flat_map(|request| &request.0).contains(task)
    }
}

/// Whether two phase diagrams differ at most in their mass and their maps.
pub fn has_the_same_table(one: &Task, other: &Task) -> bool {
    let model = Model { mass: other.model.mass.clone(), ..one.model.clone() };
    Task { model, extras: other.extras.clone(), ..one.clone() } == *other
}

/// The study's own map, or one that reaches to saturation.
fn map_task(study: &Study) -> Result<Task> {
    if study.range.is_some() && study.isospin_range.is_some() {
        return Ok(study.task_for(JobKind::Map)?);
    }
    let point = study.task_for(JobKind::Point)?;
    let reach = saturation(&point.model);
    let span = |to: f64| Span { from: 0.0, to, points: MAP_POINTS };
    let job = Job::Map { baryon: span(1.5 * reach * point.model.colors as f64), isospin: span(reach) };
    Ok(Task { model: point.model.with_mu(vec![0.0; 2]), job, ..point }.observing(&[]))
}
