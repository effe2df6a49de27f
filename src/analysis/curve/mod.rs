//! The observables along a line in μ, from as few runs as will do.
//!
//! With single sectors, each point comes from one run that covers it by reweighting. With pooled ones,
//! all points come from the canonical table of all runs, and a run is added wherever that may lack a sector.

mod discarded;
mod pooled;
mod single;

pub use self::discarded::{Discarded, rounding};
use crate::analysis::line::Line;
use crate::analysis::runs::cache::RunCache;
use crate::analysis::runs::pool::Pool;
use crate::analysis::runs::run::Run;
use crate::analysis::task::Sectors;
use crate::error::Result;
use crate::observables::Evaluation;
use crate::progress::Control;
use crate::solvers::Setup;
use crate::theory::{Coupling, Model};

pub struct Curve<'a> {
    pub model: Model,
    solver: Setup,
    pub line: Line,
    pub runs: Vec<Run>,
    /// The runs deep in each phase, which only the table uses.
    seeds: Vec<Run>,
    /// `None` if the sectors are single, or if some run has no quark numbers.
    pool: Option<Pool>,
    /// It gets the runs of the table in the end, even if the task is cancelled.
    pub cache: Option<&'a RunCache>,
    control: &'a Control,
}

/// The values at one point, and how much truncation lies behind them.
pub struct Reading {
    pub found: Evaluation,
    pub discarded: Discarded,
}

impl<'a> Curve<'a> {
    pub fn new(model: Model, line: Line, solver: Setup, sectors: Sectors, control: &'a Control) -> Self {
        let pool = sectors.give_a_table(&model, solver).then(Pool::default);
        Self { line, model, solver, runs: Vec::new(), seeds: Vec::new(), pool, cache: None, control }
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
            self.add_seeds()?;
        }
        self.update_pool();
        Ok(self.runs.len() - 1)
    }

    fn all_runs(&self) -> impl Iterator<Item = &Run> {
        self.runs.iter().chain(&self.seeds)
    }

    /// The values at `upcoming[0]`, with the `extra` derivatives. A new run is placed so that it serves
    /// later points too.
    pub fn read(&mut self, upcoming: &[f64], extra: &[Coupling]) -> Result<Reading> {
        let x = upcoming[0];
        if self.is_pooled() {
            self.complete_at(x, &[])?;
        }
        // Completing the table may have cost the curve its quark numbers.
        if self.is_pooled() { self.read_pooled(x, extra) } else { self.read_single(upcoming, extra) }
    }

    fn read_run(&self, index: usize, x: f64) -> Result<Reading> {
        let run = &self.runs[index];
        let discarded = Discarded { by_sources: run.doubtful_weight(), by_nearest: run.doubtful_weight() };
        Ok(Reading { found: run.at(&self.line.mu(x))?, discarded })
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
}
