//! A curve whose points come from the canonical table: which runs that needs, and how it is read.

use itertools::Itertools;

use super::{Curve, Discarded, Reading};
use crate::analysis::line::Tangent;
use crate::analysis::results::canonical::CanonicalTable;
use crate::analysis::runs::pool::{self, Pool};
use crate::analysis::runs::run::Run;
use crate::analysis::task::coarse_to_fine;
use crate::analysis::tuning::{
    DOUBT_OF_DERIVATIVE, MOST_LN_AMPLIFICATION, NEAR_THE_STEP, ON_THE_STEP, POINTS_WORTH_A_GUESS,
    PRICE_OF_QUARK_NUMBERS,
};
use crate::error::{Error, Result, unless_numerical};
use crate::series::Series;
use crate::solvers::Setup;
use crate::theory::Coupling;

impl Curve<'_> {
    /// Gives up the table if quark numbers cost this run too much accuracy, as they do for heavy quarks.
    pub(super) fn new_run(&mut self, mu: Vec<f64>) -> Result<Run> {
        let solve = |solver: Setup| Run::new(self.model.with_mu(mu.clone()), solver, self.control);
        let run = solve(self.solver)?;
        if self.pool.is_none() {
            return Ok(run);
        }
        // The sectors of a run that has broken down must stay out of the table.
        run.at(&mu)?;
        if run.quark_sectors().is_some() {
            return Ok(run);
        }
        let most = PRICE_OF_QUARK_NUMBERS * run.discarded_weight()[0];
        let insisting = unless_numerical(solve(self.solver.insisting_on_quark_numbers()))?;
        let insisting =
            insisting.filter(|other| other.quark_sectors().is_some() && other.discarded_weight()[0] <= most);
        if insisting.is_none() {
            self.pool = None;
        }
        Ok(insisting.unwrap_or(run))
    }

    /// Makes the runs deep in each phase, if the sectors are pooled.
    pub fn seed(&mut self) -> Result<()> {
        self.add_seeds()?;
        self.update_pool();
        Ok(())
    }

    /// Starts from the runs that earlier tasks have left.
    pub fn draw_on_cache(&mut self) -> Result<()> {
        let Some(cache) = self.cache.filter(|_| self.is_pooled()) else { return Ok(()) };
        let seeds = pool::seeds(&self.model);
        let is_seed = |run: &Run| seeds.iter().any(|mu| mu == run.mu());
        (self.seeds, self.runs) = cache.take(&self.model, self.solver).into_iter().partition(is_seed);
        if self.runs.iter().any(Run::is_truncated) {
            self.add_seeds()?;
        }
        self.update_pool();
        Ok(())
    }

    pub(super) fn add_seeds(&mut self) -> Result<()> {
        for mu in pool::seeds(&self.model) {
            if self.pool.is_some() && self.all_runs().all(|run| run.mu() != mu) {
                let seed = unless_numerical(self.new_run(mu))?;
                self.seeds.extend(seed);
            }
        }
        Ok(())
    }

    /// Lets go of all but the latest runs.
    pub fn keep_latest(&mut self, count: usize) {
        let seeds = pool::seeds(&self.model);
        let old = self.runs.drain(..self.runs.len().saturating_sub(count));
        self.seeds.extend(old.filter(|run| self.pool.is_some() && seeds.iter().any(|mu| mu == run.mu())));
        self.update_pool();
    }

    pub(super) fn update_pool(&mut self) {
        if self.pool.is_some() {
            self.pool = Some(Pool::new(&self.model, &self.all_runs().collect_vec()));
        }
    }

    /// Whether points come from the table. On a strip every run is exact, and serves by itself.
    pub fn is_pooled(&self) -> bool {
        self.pool.is_some() && !self.solver.ignores_bond(&self.model)
    }

    pub fn table(&self) -> Option<&CanonicalTable> {
        self.pool.as_ref().map(|pool| &pool.table)
    }

    /// The table as a result keeps it.
    pub fn finished_table(&self, extra: &[Coupling]) -> Option<CanonicalTable> {
        self.pool.as_ref().map(|pool| pool.with_only(extra))
    }

    /// The positions of the nearest runs on the line below and above `x`.
    fn neighbours(&self, x: f64) -> Option<[f64; 2]> {
        let is_on_line = |run: &&Run| run.covers(&self.line.mu(self.position(run)), 0.0);
        let positions = || self.all_runs().filter(is_on_line).map(|run| self.position(run));
        Some([
            positions().filter(|&own| own <= x).reduce(f64::max)?,
            positions().filter(|&own| own >= x).reduce(f64::min)?,
        ])
    }

    /// Whether no sector that the table lacks can matter at `x`, using `share` of the limit on that.
    ///
    /// Such a sector is faint at the runs on both sides, and its logarithm is linear in μ. So its share
    /// at `x` has grown by no more than the chord of ln Z lies above ln Z.
    pub fn is_complete_at(&self, x: f64, share: f64) -> bool {
        let below_chord = || {
            let table = self.table()?;
            let [from, to] = self.neighbours(x).filter(|[from, to]| from < to)?;
            let ln_z = |x: f64| table.ln_z(&self.model, &self.line.mu(x));
            Some(ln_z(from) + (ln_z(to) - ln_z(from)) * (x - from) / (to - from) - ln_z(x))
        };
        self.covering(x, share).is_some() || below_chord().is_some_and(|gap| gap <= share * MOST_LN_AMPLIFICATION)
    }

    /// Makes all runs that the table needs for these rising positions, so that one table serves them all.
    /// A run that breaks down is reported when its point is read.
    pub fn prepare(&mut self, positions: &[f64], extra: &[Coupling]) -> Result<()> {
        // In this sequence chords cover as many points as they can.
        for x in coarse_to_fine(positions.len()).map(|i| positions[i]) {
            if self.is_pooled() {
                unless_numerical(self.complete_at(x, positions))?;
            }
        }
        if let Some(centre) = self.unvisited_step_near(positions) {
            unless_numerical(self.run_at(centre))?;
        }
        for &x in positions {
            if self.is_pooled() {
                unless_numerical(self.differentiate_at(x, extra))?;
            }
        }
        Ok(())
    }

    /// Where the vacuum and the full lattice tie, if some position is near that and no run is on it.
    ///
    /// At finite β the sectors between the two gain weight, and only a run there gets their higher orders right.
    fn unvisited_step_near(&self, positions: &[f64]) -> Option<f64> {
        let Self { model, .. } = self;
        let applies = self.is_pooled()
            && self.is_truncated()
            && model.flavours() == 1
            && model.nmax > 0
            && model.group.has_baryons();
        let most_quarks = model.colors as f64 * model.lattice.volume();
        let centre = self.table().filter(|_| applies)?.ln_z(model, &[0.0]) / most_quarks - model.gamma.ln();
        let distance = |x: f64| (x.abs() - centre).abs() * most_quarks;
        let is_visited = self.all_runs().any(|run| distance(self.position(run)) < ON_THE_STEP);
        let is_near = positions.iter().any(|&x| x != 0.0 && distance(x) < NEAR_THE_STEP);
        (is_near && !is_visited).then_some(centre)
    }

    pub(super) fn complete_at(&mut self, x: f64, positions: &[f64]) -> Result<()> {
        let is_crowded = |&[from, to]: &[f64; 2]| {
            positions.iter().filter(|&&other| from < other && other < to).count() >= POINTS_WORTH_A_GUESS
        };
        if !self.is_complete_at(x, 1.0)
            && let Some(kink) = self.neighbours(x).filter(is_crowded).and_then(|ends| self.where_tangents_cross(ends))
        {
            unless_numerical(self.run_at(kink))?;
        }
        if !self.is_complete_at(x, 1.0) {
            self.run_at(x)?;
        }
        Ok(())
    }

    /// There the chord lies farthest above what is known of ln Z.
    fn where_tangents_cross(&self, [from, to]: [f64; 2]) -> Option<f64> {
        let tangent = |x| self.nearby(x).map(|found| Tangent { x, f: found.ln_z[0], slope: self.density(&found) });
        Some(tangent(from)?.meets(tangent(to)?)).filter(|&x| from < x && x < to)
    }

    /// Adds the derivatives to the runs that matter at `x`.
    fn differentiate_at(&mut self, x: f64, extra: &[Coupling]) -> Result<()> {
        let sources = match self.exact_run(x) {
            Some(exact) => vec![exact],
            None => self.main_sources(x, extra),
        };
        let lacking = |run: &&mut Run| !run.has_derivatives(extra);
        let mut has_changed = false;
        let runs = self.runs.iter_mut().chain(&mut self.seeds).enumerate();
        for run in runs.filter(|(position, _)| sources.contains(position)).map(|(_, run)| run).filter(lacking) {
            run.add_derivatives(extra, self.control)?;
            has_changed = true;
        }
        if has_changed {
            self.update_pool();
        }
        Ok(())
    }

    /// The run with the largest share at `x`, and those whose share is not lost in the doubt there.
    fn main_sources(&self, x: f64, extra: &[Coupling]) -> Vec<usize> {
        let shares = self.shares_of_runs(x);
        let doubt = self.nearest_run(x).map_or(0.0, |run| DOUBT_OF_DERIVATIVE * run.discarded_weight()[0]);
        // In a variance a share counts V times as much.
        let doubt = if extra.iter().any(|by| by.is_twice()) { doubt / self.model.lattice.volume() } else { doubt };
        let least = shares.iter().map(|&(_, share)| share).fold(0.0, f64::max).min(doubt);
        shares.into_iter().filter_map(|(position, share)| (share >= least).then_some(position)).collect()
    }

    fn shares_of_runs(&self, x: f64) -> Vec<(usize, f64)> {
        self.pool.iter().flat_map(|pool| pool.shares_of_runs(&self.model, &self.line.mu(x))).collect()
    }

    fn exact_run(&self, x: f64) -> Option<usize> {
        self.covering(x, 1.0).filter(|&run| !self.runs[run].is_truncated())
    }

    pub(super) fn read_pooled(&mut self, x: f64, extra: &[Coupling]) -> Result<Reading> {
        self.differentiate_at(x, extra)?;
        self.exact_run(x).map_or_else(|| self.read_table(x), |exact| self.read_run(exact, x))
    }

    fn read_table(&self, x: f64) -> Result<Reading> {
        let not_finite = || Error::Numerical(format!("the result is not finite at mu = {:?}", self.line.mu(x)));
        let found = self.nearby(x).ok_or_else(not_finite)?;
        let runs = self.all_runs().collect_vec();
        let parts = self.shares_of_runs(x).into_iter().map(|(run, share)| runs[run].doubtful_weight() * share);
        let by_sources = parts.fold(Series::zero(self.model.nmax), |sum, next| sum + next);
        let by_nearest = self.nearest_run(x).map_or(by_sources, Run::doubtful_weight);
        Ok(Reading { found, discarded: Discarded { by_sources, by_nearest } })
    }
}

impl Drop for Curve<'_> {
    fn drop(&mut self) {
        if let Some(cache) = self.cache.filter(|_| self.is_pooled()) {
            cache.put(&self.model, self.solver, self.seeds.drain(..).chain(self.runs.drain(..)).collect());
        }
    }
}
