//! How many runs a task on a finite lattice is expected to make.

use crate::analysis::errors;
use crate::analysis::runs::pool;
use crate::analysis::steps::scout;
use crate::analysis::task::{Job, Sectors, Span, Task};
use crate::analysis::tuning::{COSTLY_WINDOW_POINTS, FEW_STATES, RUNS_OF_A_POOLED_SCAN};
use crate::solvers::{Lever, Levers, ORDER_THINNING, RunCost, Solver};
use crate::theory::Model;

/// From about this mass on, runs find it too costly to keep the quark numbers apart.
const HEAVY: f64 = 1.5;
/// The stretch that a run serves, in units of its reach to one side.
const SERVED: f64 = 1.3;

/// The runs at one D.
#[derive(Clone, Copy)]
pub struct Runs {
    /// Those for the job's own points, and how many points there are.
    serving: f64,
    points: f64,
    /// The odds that no run serves another point after all.
    lost_table: f64,
    /// Those deep in each phase, and how many of them need the derivatives.
    pub seeds: f64,
    pub seeds_with_derivatives: f64,
    /// A run of each search for a step.
    pub scouting: RunCost,
    /// Seconds for a run that gives order 0 more states, times the chance that errors call for it.
    pub refining: f64,
}

impl Runs {
    pub fn for_points(self, levers: &Levers) -> f64 {
        let odds = levers[Lever::LostTable] * self.lost_table;
        let with_table = levers[Lever::Runs] * self.serving.powf(levers[Lever::RunsPower]);
        with_table * (levers[Lever::RunsWithoutTable] * self.points / with_table).powf(odds / (1.0 + odds))
    }

    pub fn of(task: &Task) -> Self {
        let Task { model, solver, job, sectors, .. } = task;
        let served = SERVED * solver.usual_reach(model);
        let over = |span: Span| (span.width() / served).ceil().clamp(1.0, span.points as f64);
        let is_sharp = model.colors > 2 && model.mass.iter().all(|&mass| 0.0 < mass && mass < HEAVY);
        let searches = if matches!(job, Job::Transition { .. }) { model.flavours() as f64 } else { 0.0 };
        let points = match *job {
            Job::Point => 1,
            Job::Scan(span) => span.points,
            Job::Diagram(span) => span.points + task.points_for_a_ridge(),
            Job::Map { baryon, isospin } => baryon.points * isospin.points,
            Job::Transition { .. } => model.flavours() * COSTLY_WINDOW_POINTS,
        } as f64;
        let serving = match *job {
            Job::Point | Job::Diagram(_) => points,
            Job::Scan(span) if task.is_pooled() && is_sharp => over(span).min(RUNS_OF_A_POOLED_SCAN),
            Job::Scan(span) => over(span),
            Job::Map { baryon, isospin } => over(baryon) * over(isospin),
            Job::Transition { .. } => {
                let switching_sites = if is_sharp { model.lattice.volume() } else { model.lattice.time_extent() };
                let width = 12.0 / (model.colors as f64 * switching_sites);
                searches * over(Span { from: 0.0, to: width, points: COSTLY_WINDOW_POINTS })
            }
        };
        let is_vacuum = *job == Job::Point && model.mu.iter().all(|&mu| mu == 0.0);
        let (seeds, seeds_with_derivatives) = match sectors {
            Sectors::Single => (0.0, 0.0),
            Sectors::Pooled if is_vacuum || solver.ignores_bond(model) => (0.0, 0.0),
            // Only the vacuum usually needs the derivatives.
            Sectors::Pooled if task.is_pooled() => (pool::seeds(model).len() as f64, 1.0),
            // Without a table, the points are still compared with a run of the vacuum.
            Sectors::Pooled => (1.0, 0.0),
        };
        let may_lose = solver.keeps_quark_numbers(model) && !solver.ignores_bond(model);
        let lost_table = if may_lose { (model.lightest_mass() / model.gamma / HEAVY).min(2.0).powi(3) } else { 0.0 };
        let order_zero = Model { nmax: 0, mu: vec![0.0; model.flavours()], ..model.clone() };
        let of_order_zero = |solver: Solver| solver.outline(&order_zero).cost(&Levers::USUAL);
        let scout = if searches > 0.0 { of_order_zero(scout::solver(task)) } else { RunCost::default() };
        let scouting = RunCost { work: searches * scout.work, ..scout };
        let crowding = (FEW_STATES as f64 * (model.nmax as f64).powf(ORDER_THINNING) / task.bond() as f64).powi(4);
        let refining = match task.wants_errors() && !solver.ignores_bond(model) {
            true => crowding / (1.0 + crowding) * of_order_zero(errors::solver_of_order_zero(task)).work,
            false => 0.0,
        };
        Self { serving, points, lost_table, seeds, seeds_with_derivatives, scouting, refining }
    }
}
