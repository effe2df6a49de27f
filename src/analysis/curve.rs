//! The observables along a line in μ, from as few runs as reweighting allows.

use itertools::Itertools;

use super::{Line, Observables, Run};
use crate::Params;
use crate::error::Result;
use crate::progress::Control;

pub struct Curve<'a> {
    pub params: Params,
    pub line: Line,
    pub runs: Vec<Run>,
    control: &'a Control,
}

impl<'a> Curve<'a> {
    pub fn new(params: Params, control: &'a Control) -> Self {
        Self { line: Line::through(&params), params, runs: Vec::new(), control }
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
        self.runs.push(Run::new(&self.params.with_mu(self.line.mu(x)), self.control)?);
        Ok(self.runs.len() - 1)
    }

    /// The observables at `upcoming[0]`. A new run is placed so that it serves later points too.
    pub fn sample(&mut self, upcoming: &[f64], with_sigma: bool) -> Result<Observables> {
        let x = upcoming[0];
        // A run ahead is of use only in a phase where reweighting works backwards.
        let looks_back = |run: &&Run| run.covers(&self.line.mu(self.position(run) - 0.9 * self.reach(run)), 1.0);
        let reach = self.runs.last().filter(looks_back).map_or(0.0, |run| self.reach(run));
        let prepared = self.runs.iter().position(|run| run.has_sigma() && run.covers(&self.line.mu(x), 1.0));
        let index = match prepared.or_else(|| self.covering(x, 1.0)) {
            Some(index) => index,
            None => {
                let served = upcoming.iter().take_while(|other| (*other - x).abs() <= 0.9 * reach).last();
                let ahead = self.run_at(*served.unwrap_or(&x))?;
                if self.covering(x, 1.0).is_some() { ahead } else { self.run_at(x)? }
            }
        };
        if with_sigma {
            self.runs[index].add_sigma(self.control)?;
        }
        self.runs[index].at(&self.line.mu(x))
    }

    pub fn is_truncated(&self) -> bool {
        self.runs.iter().any(Run::is_truncated)
    }

    /// The largest disagreement in the density of order 0 where the ranges of two runs meet.
    pub fn largest_seam(&self) -> f64 {
        let sorted = self.runs.iter().sorted_by(|x, y| self.position(x).total_cmp(&self.position(y)));
        let seams = sorted.tuple_windows().filter_map(|(left, right)| {
            let middle = self.line.mu((self.position(left) + self.position(right)) / 2.0);
            let density =
                |run: &Run| Some(self.line.density(&run.covers(&middle, 1.0).then(|| run.at(&middle))?.ok()?)[0]);
            Some((density(left)? - density(right)?).abs())
        });
        seams.fold(0.0, f64::max)
    }
}
