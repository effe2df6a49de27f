//! A unit of work. The explorer, the command line and batch runs all compute through this.

use serde::{Deserialize, Serialize};

use super::errors::smaller_bonds;
use crate::Params;
use crate::engine::Cost;
use crate::error::{Error, Result, require};
use crate::memory::Bytes;
use crate::theory::Lattice;

/// Evenly spaced values, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    pub from: f64,
    pub to: f64,
    pub points: usize,
}

impl Span {
    pub const MAX_POINTS: usize = 2001;

    pub fn values(self) -> Vec<f64> {
        let last = (self.points - 1).max(1) as f64;
        (0..self.points).map(|i| (self.from * (last - i as f64) + self.to * i as f64) / last).collect()
    }

    pub fn width(self) -> f64 {
        self.to - self.from
    }

    fn validate(self) -> Result<()> {
        let Self { from, to, points } = self;
        [from, to].into_iter().try_for_each(crate::theory::Model::validate_mu)?;
        require!(from < to, "mu = {from}:{to} is not allowed: FROM must be below TO");
        require!(
            (2..=Self::MAX_POINTS).contains(&points),
            "points = {points} is not allowed: use 2 to {}",
            Self::MAX_POINTS
        );
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Job {
    Point,
    /// In μ, or in μ_B at the μ_I of the parameters.
    Scan(Span),
    /// `ratios_from` names a smaller lattice that supplies a_n/a_0.
    Transition {
        ratios_from: Option<Lattice>,
    },
    Map {
        baryon: Span,
        isospin: Span,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    pub params: Params,
    pub job: Job,
    /// Σ costs two more runs for each flavour; f and ρ always come.
    pub sigma: bool,
    pub errors: bool,
    /// D is raised until the errors are below this.
    pub tolerance: Option<f64>,
}

impl Job {
    pub const TRANSITION: Self = Self::Transition { ratios_from: None };
}

impl Task {
    pub fn new(params: Params, job: Job) -> Self {
        Self { params, job, sigma: true, errors: false, tolerance: None }
    }

    pub fn wants_errors(&self) -> bool {
        self.errors || self.tolerance.is_some()
    }

    pub fn with_bond(&self, bond: usize) -> Self {
        Self { params: self.params.with_bond(bond), ..self.clone() }
    }

    pub fn validate(&self) -> Result<()> {
        const MAX_MAP: usize = 40_000;
        self.params.validate()?;
        if let Some(tolerance) = self.tolerance {
            require!(
                tolerance > 0.0 && tolerance.is_finite(),
                "tolerance = {tolerance:?} is not allowed: use a positive number"
            );
        }
        match &self.job {
            Job::Scan(span) => span.validate()?,
            Job::Map { baryon, isospin } => {
                require!(self.params.flavours() == 2, "a map is not allowed for one flavour: give two masses");
                baryon.validate().and(isospin.validate())?;
                let points = baryon.points * isospin.points;
                require!(points <= MAX_MAP, "a map of {points} points is not allowed: use at most {MAX_MAP}");
            }
            Job::Transition { ratios_from: Some(small) } => {
                let own = &self.params.lattice;
                require!(
                    small.dimension() == own.dimension() && small.volume() < own.volume(),
                    "ratios_from = {small} is not allowed: use a lattice of the same dimension that is smaller than {own}"
                );
            }
            Job::Point | Job::Transition { .. } => {}
        }
        Ok(())
    }

    /// What the task will take, at its starting D if it has a tolerance.
    pub fn cost(&self) -> Cost {
        let params = &self.params;
        let with_sigma = 1.0
            + params
                .model()
                .each_flavour()
                .filter(|_| self.sigma)
                .map(|flavour| {
                    params.solver().cost_of_derivative(&params.model(), crate::theory::Coupling::Mass(flavour))
                })
                .sum::<f64>();
        let runs_over = |span: Span| {
            (span.width() / (1.3 * params.solver().usual_reach(&params.model()))).ceil().clamp(1.0, span.points as f64)
        };
        let runs = match self.job {
            Job::Point => with_sigma,
            Job::Scan(span) => with_sigma * runs_over(span),
            Job::Map { baryon, isospin } => with_sigma * runs_over(baryon) * runs_over(isospin),
            Job::Transition { .. } => {
                let is_sharp = params.colors > 2 && params.mass.iter().all(|&mass| 0.0 < mass && mass < 1.5);
                let width = 12.0
                    / (params.colors as f64
                        * if is_sharp { params.lattice.volume() } else { params.lattice.time_extent() });
                let search = if params.lattice.volume() > 1e4 || params.lattice.dimension() > 2 { 3.0 } else { 0.3 };
                params.flavours() as f64 * (search + with_sigma * runs_over(Span { from: 0.0, to: width, points: 17 }))
            }
        };
        let once = params.solver().cost(&params.model());
        let smaller =
            smaller_bonds(params.bond).into_iter().filter(|_| self.wants_errors() && !params.lattice.is_strip());
        let comparisons: f64 = smaller.map(|bond| params.solver().with_bond(bond).cost(&params.model()).work).sum();
        Cost { work: runs * (once.work + comparisons), ..once }
    }

    /// Refuses a task that is estimated to need more than `limit`, naming the largest D that fits.
    pub fn check_memory(&self, limit: Bytes) -> Result<()> {
        let needed = |bond| self.params.solver().with_bond(bond).cost(&self.params.model()).memory;
        let bond = self.params.bond;
        if needed(bond) <= limit {
            return Ok(());
        }
        let advice = match Vec::from_iter(1..bond).partition_point(|&smaller| needed(smaller) <= limit) {
            0 => "no D fits, so lower nmax or raise --memory".to_string(),
            largest => format!("the largest D that fits is {largest}"),
        };
        Err(Error::TooLarge(format!(
            "bond D = {bond} needs about {} of memory, and {limit} is allowed: {advice}",
            needed(bond)
        )))
    }
}
