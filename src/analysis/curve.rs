//! The observables along a line in μ, from as few runs as reweighting allows.

use itertools::Itertools;

use super::line::Line;
use super::run::Run;
use super::tuning::LOOK_AHEAD;
use crate::engine::{Evaluation, Solver};
use crate::error::Result;
use crate::progress::Control;
use crate::theory::{Coupling, Model};

pub struct Curve<'a> {
    pub model: Model,
    solver: Solver,
    pub line: Line,
    pub runs: Vec<Run>,
    control: &'a Control,
}

impl<'a> Curve<'a> {
    pub fn new(model: Model, solver: Solver, control: &'a Control) -> Self {
        Self { line: Line::through(&model), model, solver, runs: Vec::new(), control }
    }

    pub fn position(&self, run: &Run) -> f64 {
        self.line.position(run.mu())
    }

    /// How far along the line a run is trusted.
    pub fn reach(&self, run: &Run) -> f64 {
        run.reach() * self.line.stretch()
    }

    /// The run nearest to `x` among those that have it within `share` of their reach.
    pub fn covering(&self, x: f64, share: f64) -> Option<usize> {
        let distance = |i: usize| (self.position(&self.runs[i]) - x).abs();
        let mu = self.line.mu(x);
        let near = (0..self.runs.len()).filter(|&i| self.runs[i].covers(&mu, share));
        near.min_by(|&i, &j| distance(i).total_cmp(&distance(j)))
    }

    /// A run at `x`, which is made unless it exists.
    pub fn run_at(&mut self, x: f64) -> Result<usize> {
        if let Some(known) = self.covering(x, 0.0) {
            return Ok(known);
        }
        self.runs.push(Run::new(self.model.with_mu(self.line.mu(x)), self.solver, self.control)?);
        Ok(self.runs.len() - 1)
    }

    /// The values at `upcoming[0]`, with the `extra` derivatives. A new run is placed so that it serves
    /// later points too.
    pub fn evaluate(&mut self, upcoming: &[f64], extra: &[Coupling]) -> Result<Evaluation> {
        let x = upcoming[0];
        // A run ahead is of use only in a phase where reweighting works backwards.
        let looks_back = |run: &&Run| run.covers(&self.line.mu(self.position(run) - LOOK_AHEAD * self.reach(run)), 1.0);
        let reach = self.runs.last().filter(looks_back).map_or(0.0, |run| self.reach(run));
        // A run that has paid for the derivatives beats a nearer one that has not.
        let is_prepared = |run: &Run| !extra.is_empty() && run.has_derivatives(extra);
        let prepared = self.runs.iter().position(|run| is_prepared(run) && run.covers(&self.line.mu(x), 1.0));
        let index = match prepared.or_else(|| self.covering(x, 1.0)) {
            Some(index) => index,
            None => {
                let served = upcoming.iter().take_while(|other| (*other - x).abs() <= LOOK_AHEAD * reach).last();
                let ahead = self.run_at(*served.unwrap_or(&x))?;
                if self.covering(x, 1.0).is_some() { ahead } else { self.run_at(x)? }
            }
        };
        self.runs[index].add_derivatives(extra, self.control)?;
        self.runs[index].at(&self.line.mu(x))
    }

    /// Order 0 of the derivative along the line.
    pub fn density(&self, found: &Evaluation) -> f64 {
        self.line.density().evaluate(&self.model, found).map_or(f64::NAN, |series| series[0])
    }

    pub fn is_truncated(&self) -> bool {
        self.runs.iter().any(Run::is_truncated)
    }

    /// The largest disagreement in the density of order 0 where the ranges of two runs meet.
    pub fn largest_seam(&self) -> f64 {
        let sorted = self.runs.iter().sorted_by(|x, y| self.position(x).total_cmp(&self.position(y)));
        let seams = sorted.tuple_windows().filter_map(|(left, right)| {
            let middle = self.line.mu((self.position(left) + self.position(right)) / 2.0);
            let density = |run: &Run| Some(self.density(&run.covers(&middle, 1.0).then(|| run.at(&middle))?.ok()?));
            Some((density(left)? - density(right)?).abs())
        });
        seams.fold(0.0, f64::max)
    }
}
