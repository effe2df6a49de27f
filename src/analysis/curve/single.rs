//! A curve whose points each come from one run that covers them by reweighting.

use itertools::Itertools;

use super::{Curve, Reading};
use crate::analysis::runs::run::Run;
use crate::analysis::tuning::LOOK_AHEAD;
use crate::error::Result;
use crate::theory::Coupling;

impl Curve<'_> {
    pub(super) fn read_single(&mut self, upcoming: &[f64], extra: &[Coupling]) -> Result<Reading> {
        let index = self.single_run(upcoming, extra)?;
        if !self.runs[index].has_derivatives(extra) {
            self.runs[index].add_derivatives(extra, self.control)?;
            self.update_pool();
        }
        self.read_run(index, upcoming[0])
    }

    fn single_run(&mut self, upcoming: &[f64], extra: &[Coupling]) -> Result<usize> {
        let x = upcoming[0];
        // A run that has paid for the derivatives beats a nearer one that has not.
        let is_prepared = |run: &Run| !extra.is_empty() && run.has_derivatives(extra);
        let prepared = self.runs.iter().position(|run| is_prepared(run) && run.covers(&self.line.mu(x), 1.0));
        if let Some(index) = prepared.or_else(|| self.covering(x, 1.0)) {
            return Ok(index);
        }
        // A run ahead is of use only in a phase where reweighting works backwards.
        let looks_back = |run: &&Run| run.covers(&self.line.mu(self.position(run) - LOOK_AHEAD * self.reach(run)), 1.0);
        let reach = self.runs.last().filter(looks_back).map_or(0.0, |run| self.reach(run));
        let served = upcoming.iter().take_while(|other| (*other - x).abs() <= LOOK_AHEAD * reach).last();
        let ahead = self.run_at(*served.unwrap_or(&x))?;
        if self.covering(x, 1.0).is_some() { Ok(ahead) } else { self.run_at(x) }
    }

    /// The largest disagreement in the density of order 0 where the ranges of two single runs meet.
    pub fn largest_mismatch(&self) -> f64 {
        let runs = self.runs.iter().filter(|_| !self.is_pooled());
        let sorted = runs.sorted_by(|x, y| self.position(x).total_cmp(&self.position(y)));
        let mismatches = sorted.tuple_windows().filter_map(|(left, right)| {
            let middle = self.line.mu((self.position(left) + self.position(right)) / 2.0);
            let density = |run: &Run| Some(self.density(&run.covers(&middle, 1.0).then(|| run.at(&middle))?.ok()?));
            Some((density(left)? - density(right)?).abs())
        });
        mismatches.fold(0.0, f64::max)
    }
}
