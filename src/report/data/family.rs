//! The results that differ only in their position along μ and in β, and what they give for a row of data.
//!
//! Nothing is interpolated. Positions that the results lack make a task of their own.

use std::collections::HashMap;

use itertools::Itertools;

use super::Data;
use super::names::Ordinate;
use super::pulls::Lack;
use super::row::Reading;
use crate::analysis::{Job, Outcome, Sample, Span, Status, Task};
use crate::observables::Measured;
use crate::report::sums::AtBeta;
use crate::study::{Case, Field, Setting, Solved};

/// The positions of data may cost this many times their job, and in any case this many core-seconds.
const TIMES_THE_JOB: f64 = 4.0;
const AFFORDABLE_WORK: f64 = 3.0;

/// Finds the outcome of any task that has been done.
pub type Lookup<'a> = &'a dyn Fn(&Task) -> Option<&'a Outcome>;

pub struct Family<'a> {
    /// Never empty.
    members: Vec<Solved<'a>>,
    /// The swept values that set it apart.
    pub settings: Vec<Setting>,
    /// For the positions that its members lack.
    beside: Result<Case, Lack>,
}

/// The field that the line of a task runs in.
pub fn variable(task: &Task) -> Field {
    match (task.model.flavours(), task.is_along_isospin) {
        (1, _) => Field::Mu,
        (_, false) => Field::MuB,
        (_, true) => Field::MuI,
    }
}

fn is_same(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-13 * one.abs().max(1.0)
}

impl Data {
    /// The tasks that the pulls against these results need.
    pub fn tasks_beside(&self, results: &[Solved]) -> Vec<Task> {
        Family::all(self, results).into_iter().filter_map(|family| Some(family.beside.ok()?.task)).collect()
    }

    /// The same for one task that has no result yet.
    pub fn task_beside(&self, task: &Task) -> Option<Task> {
        self.at_own_positions(&Case::alone(task.clone()), task.positions()).ok()
    }

    /// `known` are the positions that the case and its relatives have.
    fn at_own_positions(&self, Case { task, settings, .. }: &Case, mut known: Vec<f64>) -> Result<Task, Lack> {
        let is_against_mu =
            matches!(task.job, Job::Scan(_)) || settings.first().is_none_or(|own| own.field == variable(task));
        let x = is_against_mu.then(|| variable(task));
        let of_points = self.sets.iter().filter(|(ordinate, _)| ordinate.is_none_or(|own| own.quantity.is_some()));
        let rows = of_points.flat_map(|(_, data)| data).map(|datum| Reading { row: &self.rows[datum.row], x });
        let positions = rows.filter(|row| row.fits(task, settings, None)).filter_map(|row| row.position(task));
        known.sort_by(f64::total_cmp);
        let is_new = |&x: &f64| is_in_range(task, x) && find(&known, x, |&own| own).is_none();
        let positions = positions.sorted_by(f64::total_cmp).dedup().filter(is_new).collect_vec();
        if positions.is_empty() || task.is_cold_bulk() {
            return Err(Lack::NoValue);
        }
        let beside = Task { tolerance: None, errors: task.wants_errors(), ..task.at_positions(positions) };
        let most = (TIMES_THE_JOB * task.cost().work).max(AFFORDABLE_WORK);
        if beside.listed.len() > Span::MAX_POINTS || beside.cost().work > most {
            Err(Lack::TooCostly)
        } else {
            Ok(beside)
        }
    }
}

/// A scan is compared only over the range that the user has chosen.
fn is_in_range(task: &Task, x: f64) -> bool {
    match task.job {
        Job::Scan(Span { from, to, .. }) => (from..=to).contains(&x),
        _ => crate::theory::Model::validate_mu(x).is_ok(),
    }
}

/// The item at `x`, among some that rise.
fn find<T>(items: &[T], x: f64, position: impl Fn(&T) -> f64) -> Option<&T> {
    let next = items.partition_point(|item| position(item) < x && !is_same(position(item), x));
    items.get(next).filter(|item| is_same(position(item), x))
}

impl<'a> Family<'a> {
    pub fn all(data: &Data, results: &[Solved<'a>]) -> Vec<Self> {
        let mut families: Vec<Self> = Vec::new();
        let mut places = HashMap::new();
        for &solved in
            results.iter().filter(|own| !matches!(own.case.task.job, Job::Map { .. } | Job::Diagram(_) | Job::Plane(_)))
        {
            let is_free = |field: Field| field == Field::Beta || field == variable(&solved.case.task);
            let settings = solved.case.settings.iter().filter(|own| !is_free(own.field)).cloned().collect_vec();
            let place = *places.entry((solved.case.part_name(), settings.iter().join(","))).or_insert(families.len());
            match families.get_mut(place) {
                Some(family) => family.members.push(solved),
                None => families.push(Self { members: vec![solved], settings, beside: Err(Lack::NoValue) }),
            }
        }
        for family in &mut families {
            let Solved { case, outcome } = family.members[0];
            let settled = Case { task: case.task.with_bond(outcome.bond), ..case.clone() };
            let known = family.members.iter().flat_map(|member| member.case.task.positions()).collect();
            family.beside = data.at_own_positions(&settled, known).map(Case::alone);
        }
        families
    }

    pub fn case(&self) -> &'a Case {
        self.members[0].case
    }

    pub fn has(&self, row: Reading, ignored: Option<Field>) -> bool {
        row.fits(&self.case().task, &self.settings, ignored)
    }

    /// The position that a row means. One that states none means the only one that there is.
    pub fn position(&self, row: Reading) -> Option<f64> {
        let task = &self.case().task;
        let only = || match task.job {
            Job::Point => self.members.iter().map(|own| own.case.task.positions()[0]).all_equal_value().ok(),
            Job::Transition { .. } if task.is_cold_bulk() => Some(0.0),
            _ => None,
        };
        row.position(task).or_else(only)
    }

    /// The results that may hold a position, each at one β.
    pub fn at<'b>(&'b self, beta: f64, lookup: Lookup<'b>) -> Computed<'b> {
        let beside = self.beside.as_ref().map_err(|lack| *lack);
        let beside = beside.and_then(|case| Ok(Solved { case, outcome: lookup(&case.task).ok_or(Lack::NotComputed)? }));
        let results = self.members.iter().copied().chain(beside.ok());
        Computed {
            sums: results.map(|solved| AtBeta::new(solved, beta)).collect(),
            lack: beside.err().unwrap_or(Lack::NoValue),
        }
    }
}

pub struct Computed<'a> {
    sums: Vec<AtBeta<'a>>,
    /// Why a position is in none of them.
    lack: Lack,
}

impl Computed<'_> {
    /// With all its errors together. `x` is needed for all but the critical potential.
    pub fn value(&self, Ordinate { quantity, order }: Ordinate, x: Option<f64>) -> Result<Measured, Lack> {
        let first = &self.sums[0];
        let order = order.or((first.beta == 0.0).then_some(0));
        let Some((quantity, x)) = quantity.zip(x) else { return critical(first, order).ok_or(Lack::NoValue) };
        let Solved { case, outcome } = first.solved;
        let of = |at: &AtBeta, sample: &Sample| match order {
            Some(order) => sample.term(quantity, order),
            // The canonical sum holds further than the series.
            None => Some(at.canonical(sample, quantity).or_else(|| at.series(sample, quantity))?.total()),
        };
        if !is_in_range(&case.task, x) {
            return Err(Lack::Outside);
        }
        for at in &self.sums {
            if let Some(sample) = find(&at.solved.outcome.samples, x, |sample| sample.x) {
                return of(at, sample).ok_or(Lack::NoValue);
            }
        }
        // At T = 0 the two phases are the same at every μ.
        let of_cold_bulk = outcome.cold.as_ref().map(|_| outcome.read_table(&case.task, x));
        of_cold_bulk.ok_or(self.lack)?.and_then(|sample| of(first, &sample)).ok_or(Lack::NoValue)
    }
}

/// Of the first step.
fn critical(at: &AtBeta, order: Option<usize>) -> Option<Measured> {
    let step = at.solved.outcome.transitions.first().filter(|step| step.status != Status::UpperBound)?;
    match (order, step.rho_fit.as_ref().filter(|_| step.status == Status::Fitted)) {
        (None, _) => Some(at.position(step)?.sum.total()),
        (Some(order), Some(fit)) => fit.mu_c.term(order),
        (Some(order), None) => step.half_filling?.term(order),
    }
}
