//! The observables along a line in μ, from as few runs as will do.
//!
//! With single sectors, each point comes from one run that covers it by reweighting. With pooled ones,
//! all points come from the canonical table of all runs, and a run is added wherever that may lack a sector.

use itertools::Itertools;

use super::canonical::CanonicalTable;
use super::doubt::Discarded;
use super::line::Line;
use super::pool::{self, Pool};
use super::run::Run;
use super::task::Sectors;
use super::tuning::{
    DOUBT_OF_DERIVATIVE, LOOK_AHEAD, MOST_LN_AMPLIFICATION, NEAR_THE_STEP, ON_THE_STEP, POINTS_WORTH_A_GUESS,
    PRICE_OF_QUARK_NUMBERS,
};
use crate::engine::{Evaluation, Solver};
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::series::Series;
use crate::theory::{Coupling, Model};

pub struct Curve<'a> {
    pub model: Model,
    solver: Solver,
    pub line: Line,
    pub runs: Vec<Run>,
    /// The runs deep in each phase, which only the table uses.
    seeds: Vec<Run>,
    /// `None` if the sectors are single, or if some run has no quark numbers.
    pool: Option<Pool>,
    control: &'a Control,
}

/// The values at one point, and how much truncation lies behind them.
pub struct Reading {
    pub found: Evaluation,
    pub discarded: Discarded,
}

impl<'a> Curve<'a> {
    pub fn new(model: Model, solver: Solver, sectors: Sectors, control: &'a Control) -> Self {
        let pool = (sectors == Sectors::Pooled && solver.keeps_quark_numbers(&model)).then(Pool::default);
        Self { line: Line::through(&model), model, solver, runs: Vec::new(), seeds: Vec::new(), pool, control }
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

    pub fn nearest_run(&self, x: f64) -> Option<&Run> {
        let mu = self.line.mu(x);
        let distance = |run: &Run| run.mu().iter().zip(&mu).map(|(own, other)| (own - other).abs()).sum::<f64>();
        self.all_runs().min_by(|x, y| distance(x).total_cmp(&distance(y)))
    }

    /// A run at `x`, which is made unless it exists.
    pub fn run_at(&mut self, x: f64) -> Result<usize> {
        if let Some(known) = self.covering(x, 0.0) {
            return Ok(known);
        }
        let mu = self.line.mu(x);
        let run = match self.seeds.iter().position(|seed| seed.mu() == mu) {
            Some(seed) => self.seeds.remove(seed),
            None => self.new_run(mu)?,
        };
        // At μ = 0 no other phase competes, and an untruncated run has dropped none.
        let needs_seeds = run.is_truncated() && run.mu().iter().any(|&mu| mu != 0.0);
        self.runs.push(run);
        if needs_seeds {
            self.seed()?;
        }
        self.update_pool();
        Ok(self.runs.len() - 1)
    }

    /// Gives up the table if quark numbers cost this run too much accuracy, as they do for heavy quarks.
    fn new_run(&mut self, mu: Vec<f64>) -> Result<Run> {
        let solve = |solver: Solver| Run::new(self.model.with_mu(mu.clone()), solver, self.control);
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
        match solve(self.solver.insisting_on_quark_numbers()) {
            Ok(other) if other.quark_sectors().is_some() && other.discarded_weight()[0] <= most => return Ok(other),
            Ok(_) | Err(Error::Numerical(_)) => self.pool = None,
            Err(other) => return Err(other),
        }
        Ok(run)
    }

    /// Makes the runs deep in each phase, if the sectors are pooled.
    pub fn seed(&mut self) -> Result<()> {
        for mu in pool::seeds(&self.model) {
            if self.pool.is_some() && self.all_runs().all(|run| run.mu() != mu) {
                match self.new_run(mu) {
                    Ok(seed) => self.seeds.push(seed),
                    Err(Error::Numerical(_)) => {}
                    Err(other) => return Err(other),
                }
            }
        }
        self.update_pool();
        Ok(())
    }

    /// Lets go of all but the latest runs.
    pub fn keep_latest(&mut self, count: usize) {
        let seeds = pool::seeds(&self.model);
        let old = self.runs.drain(..self.runs.len().saturating_sub(count));
        self.seeds.extend(old.filter(|run| self.pool.is_some() && seeds.iter().any(|mu| mu == run.mu())));
        self.update_pool();
    }

    fn all_runs(&self) -> impl Iterator<Item = &Run> {
        self.runs.iter().chain(&self.seeds)
    }

    fn update_pool(&mut self) {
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
    pub fn finished_table(&self, has_sigma: bool) -> Option<CanonicalTable> {
        self.pool.as_ref().map(|pool| if has_sigma { pool.table.clone() } else { pool.without_sigma() })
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
    pub fn prepare(&mut self, positions: &[f64], extra: &[Coupling]) -> Result<()> {
        // The ends first and then by halving, so that chords cover as many points as they can.
        let last = positions.len().saturating_sub(1);
        let by_halving = (0..positions.len()).sorted_by_key(|&i| (i != last, std::cmp::Reverse(i.trailing_zeros())));
        for x in by_halving.map(|i| positions[i]) {
            if self.is_pooled() {
                unless_numerical(self.complete_at(x, positions))?;
            }
        }
        if let Some(centre) = self.unvisited_step_near(positions) {
            unless_numerical(self.run_at(centre).map(drop))?;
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
        let applies = self.is_pooled() && self.is_truncated() && model.flavours() == 1 && model.nmax > 0;
        let most_quarks = model.colors as f64 * model.lattice.volume();
        let centre = self.table().filter(|_| applies)?.ln_z(model, &[0.0]) / most_quarks;
        let distance = |x: f64| (x.abs() - centre).abs() * most_quarks;
        let is_visited = self.all_runs().any(|run| distance(self.position(run)) < ON_THE_STEP);
        let is_near = positions.iter().any(|&x| x != 0.0 && distance(x) < NEAR_THE_STEP);
        (is_near && !is_visited).then_some(centre)
    }

    fn complete_at(&mut self, x: f64, positions: &[f64]) -> Result<()> {
        let is_crowded = |&[from, to]: &[f64; 2]| {
            positions.iter().filter(|&&other| from < other && other < to).count() >= POINTS_WORTH_A_GUESS
        };
        if !self.is_complete_at(x, 1.0)
            && let Some(kink) = self.neighbours(x).filter(is_crowded).and_then(|ends| self.where_tangents_cross(ends))
        {
            unless_numerical(self.run_at(kink).map(drop))?;
        }
        if !self.is_complete_at(x, 1.0) {
            self.run_at(x)?;
        }
        Ok(())
    }

    /// There the chord lies farthest above what is known of ln Z.
    fn where_tangents_cross(&self, [from, to]: [f64; 2]) -> Option<f64> {
        let below = self.nearby(from)?;
        let above = self.nearby(to)?;
        let rise = above.ln_z[0] - below.ln_z[0] - self.density(&above) * (to - from);
        Some(from + rise / (self.density(&below) - self.density(&above))).filter(|&x| from < x && x < to)
    }

    /// Adds the derivatives to the runs that matter at `x`.
    fn differentiate_at(&mut self, x: f64, extra: &[Coupling]) -> Result<()> {
        let sources = match self.exact_run(x) {
            Some(exact) => vec![exact],
            None => self.main_sources(x),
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
    fn main_sources(&self, x: f64) -> Vec<usize> {
        let shares = self.shares_of_runs(x);
        let doubt = self.nearest_run(x).map_or(0.0, |run| DOUBT_OF_DERIVATIVE * run.discarded_weight()[0]);
        let least = shares.iter().map(|&(_, share)| share).fold(0.0, f64::max).min(doubt);
        shares.into_iter().filter_map(|(position, share)| (share >= least).then_some(position)).collect()
    }

    fn shares_of_runs(&self, x: f64) -> Vec<(usize, f64)> {
        self.pool.iter().flat_map(|pool| pool.shares_of_runs(&self.model, &self.line.mu(x))).collect()
    }

    fn exact_run(&self, x: f64) -> Option<usize> {
        self.covering(x, 1.0).filter(|&run| !self.runs[run].is_truncated())
    }

    /// The values at `upcoming[0]`, with the `extra` derivatives. A new run is placed so that it serves
    /// later points too.
    pub fn read(&mut self, upcoming: &[f64], extra: &[Coupling]) -> Result<Reading> {
        let x = upcoming[0];
        if self.is_pooled() {
            self.complete_at(x, &[])?;
        }
        if self.is_pooled() && self.exact_run(x).is_none() {
            self.differentiate_at(x, extra)?;
            return self.read_table(x);
        }
        let index =
            self.exact_run(x).filter(|_| self.is_pooled()).map_or_else(|| self.single_run(upcoming, extra), Ok)?;
        if !self.runs[index].has_derivatives(extra) {
            self.runs[index].add_derivatives(extra, self.control)?;
            self.update_pool();
        }
        let run = &self.runs[index];
        let discarded = Discarded { by_sources: run.discarded_weight(), by_nearest: run.discarded_weight() };
        Ok(Reading { found: run.at(&self.line.mu(x))?, discarded })
    }

    fn read_table(&self, x: f64) -> Result<Reading> {
        let not_finite = || Error::Numerical(format!("the result is not finite at mu = {:?}", self.line.mu(x)));
        let found = self.nearby(x).ok_or_else(not_finite)?;
        let runs = self.all_runs().collect_vec();
        let parts = self.shares_of_runs(x).into_iter().map(|(run, share)| runs[run].discarded_weight() * share);
        let by_sources = parts.fold(Series::zero(self.model.nmax), |sum, next| sum + next);
        let by_nearest = self.nearest_run(x).map_or(by_sources, Run::discarded_weight);
        Ok(Reading { found, discarded: Discarded { by_sources, by_nearest } })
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

    /// The values at `x` from what is at hand, however far from a run that is. `None` without reweighting.
    pub fn nearby(&self, x: f64) -> Option<Evaluation> {
        let mu = self.line.mu(x);
        match self.table().filter(|_| self.is_pooled()) {
            Some(table) => table.at(&self.model, &mu),
            None => self.nearest_run(x).filter(|run| run.reach() > 0.0)?.at(&mu).ok(),
        }
    }

    /// Order 0 of the derivative along the line.
    pub fn density(&self, found: &Evaluation) -> f64 {
        self.line.density().evaluate(&self.model, found).map_or(f64::NAN, |series| series[0])
    }

    pub fn is_truncated(&self) -> bool {
        self.runs.iter().any(Run::is_truncated) || (self.is_pooled() && self.seeds.iter().any(Run::is_truncated))
    }

    /// The largest disagreement in the density of order 0 where the ranges of two single runs meet.
    pub fn largest_seam(&self) -> f64 {
        let runs = self.runs.iter().filter(|_| !self.is_pooled());
        let sorted = runs.sorted_by(|x, y| self.position(x).total_cmp(&self.position(y)));
        let seams = sorted.tuple_windows().filter_map(|(left, right)| {
            let middle = self.line.mu((self.position(left) + self.position(right)) / 2.0);
            let density = |run: &Run| Some(self.density(&run.covers(&middle, 1.0).then(|| run.at(&middle))?.ok()?));
            Some((density(left)? - density(right)?).abs())
        });
        seams.fold(0.0, f64::max)
    }
}

/// A run that breaks down is reported when its point is read.
fn unless_numerical(result: Result<()>) -> Result<()> {
    if matches!(result, Err(Error::Numerical(_))) { Ok(()) } else { result }
}
