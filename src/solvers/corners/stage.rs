//! The sweeps that give one order of ln Z.
//!
//! f_n is most accurate with just the orders below n in the environment, so each n has a stage of its own.
//! The first stage gives f_0 and f_1. The others start from its environment, and need only a few sweeps to fill
//! the neighbourhood of the origin with plaquettes.

use itertools::Itertools;
use rayon::prelude::*;

use super::closing;
use super::compass::{Around, Direction};
use super::environment::Environment;
use super::settling::Changes;
use super::site::Site;
use super::truncation::{Cut, Projectors};
use super::tuning::{doubts, sweeps};
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::diagnostics::{Convergence, Reading, Spectrum};
use crate::solvers::tables::{Recipe, Tables};
use crate::tensor::Budget;
use crate::theory::Model;
use crate::theory::plaquette::Corner;

/// One lattice of a stencil.
struct Member {
    sites: Around<Site>,
    /// Those around the origin plaquette; none at nmax = 0.
    marked: Option<Around<Site>>,
    environment: Environment,
}

/// What the first stage leaves of one lattice, for others to start from.
#[derive(Clone)]
pub struct Settled {
    pub environment: Environment,
    /// Zero at nmax = 0.
    f_1: f64,
}

pub struct Stage {
    /// Its nmax is the highest order that this stage gives.
    model: Model,
    bond: usize,
    ln_scale: f64,
    ln_trivial: Series,
    /// The first one decides how many states the others keep.
    members: Vec<Member>,
    /// After every few sweeps, the terms of ln Z / V of each member. Those that other stages give are zero.
    pub readings: Vec<Vec<Series>>,
    pub sweeps: Convergence,
    pub spectrum: Spectrum,
}

impl Stage {
    /// `start` has an environment of order 0 for each of the `masses`. Without it the lattice grows from nothing.
    pub fn new(
        model: Model,
        bond: usize,
        masses: &[Vec<f64>],
        start: Option<&[Settled]>,
        control: &Control,
    ) -> Result<Self> {
        let order = model.nmax;
        let origins =
            Direction::ALL.map(|direction| Corner::between(direction.previous().port(), direction.opposite().port()));
        let tables = Recipe::new(&model, (order > 0).then_some(order / 2), origins.into()).tables(control)?;
        let ln_scale = tables.plain.ln_scale(&model);
        let member = |(position, mass): (usize, &Vec<f64>)| {
            let own = Model { mass: mass.clone(), ..model.clone() };
            let sites = plain_sites(&tables, &own, ln_scale);
            let site = &sites[Direction::UP];
            let environment = match start {
                Some(start) => {
                    start[position].environment.raised(site, Budget::new(order.saturating_sub(1)), start[position].f_1)
                }
                None => Environment::empty(site),
            };
            Member { marked: marked_sites(&tables, &own, ln_scale), sites, environment }
        };
        let mut members = masses.iter().enumerate().map(member).collect_vec();
        if start.is_none() {
            let rim = rim(&tables, &model, ln_scale, bond)?;
            members.iter_mut().for_each(|member| member.environment = rim.clone());
        }
        Ok(Self {
            bond,
            ln_scale,
            ln_trivial: tables.ln_trivial,
            members,
            readings: Vec::new(),
            sweeps: Convergence { order, readings: Vec::new(), count: 0, has_converged: false, is_of_levels: false },
            spectrum: Spectrum::of_corners(order, 't', Vec::new()),
            model,
        })
    }

    /// The orders of ln Z that it gives.
    pub fn orders(&self) -> std::ops::RangeInclusive<usize> {
        let highest = self.model.nmax;
        if highest <= 1 { 0..=highest } else { highest..=highest }
    }

    pub fn settled(&self) -> Vec<Settled> {
        let last = self.readings.last().into_iter().flatten();
        let settled = |(member, terms): (&Member, &Series)| Settled {
            environment: member.environment.clone(),
            f_1: terms.get(1).copied().unwrap_or(0.0),
        };
        self.members.iter().zip(last).map(settled).collect()
    }

    /// How far the dropped states may have moved its terms.
    pub fn truncation_doubt(&self) -> f64 {
        let weights = self.spectrum.orders.iter().map(|order| order.discarded_weight);
        let Some(further) = self.model.nmax.checked_sub(2) else { return doubts::OF_WEIGHT * weights.sum::<f64>() };
        let terms = weights.zip(0..).map(|(weight, k)| doubts::PER_OCCUPATION.powi(k) * weight.powf(doubts::POWER));
        doubts::OF_HIGHER_ORDERS * doubts::PER_ORDER.powi(further as i32) * terms.sum::<f64>()
    }

    /// The noise of its terms.
    pub fn rounding(&self) -> f64 {
        doubts::ROUNDING * self.readings.first().map_or(0.0, |members| members[0][0].abs()).max(1.0)
    }

    /// Sweeps up to the next reading. Returns whether that was the last one.
    pub fn advance(&mut self, control: &Control) -> Result<bool> {
        for _ in 0..stride(&self.model) {
            control.check()?;
            let (entries, members) = (self.members[0].environment.numbers_in_a_sweep(), self.members.len() as f64);
            control.allow_numbers(entries * self.members_at_once())?;
            control.count(members * entries.powf(1.5) / 2.0, members * entries);
            self.sweep()?;
        }
        let reading: Vec<Series> = self.members.par_iter().map(|member| self.read(member)).collect();
        if !reading.iter().all(Series::is_finite) {
            return Err(Error::Numerical(format!(
                "the infinite lattice has no positive Z at D = {}; raise D",
                self.bond
            )));
        }
        self.readings.push(reading);

        let changes =
            self.orders().map(|n| Changes::of(self.readings.iter().map(|reading| reading[0][n]))).collect_vec();
        let largest = changes.iter().filter_map(Changes::last).reduce(f64::max);
        self.sweeps.readings.extend(largest.map(|change| Reading { sweep: self.sweeps.count, change }));
        let noise = self.rounding();
        let truncation = self.spectrum.largest_discarded_weight().min(self.truncation_doubt()) + noise;
        let has_settled = |changes: &Changes| {
            let is_small = changes
                .last()
                .is_some_and(|last| last <= sweeps::STALLED_BELOW * truncation || last <= self.truncation_doubt());
            changes.remainder() <= sweeps::GOAL * truncation + noise || (changes.have_stalled() && is_small)
        };
        self.sweeps.has_converged = changes.iter().all(has_settled);
        let drifts = self.model.nmax > 1 && changes.iter().all(Changes::have_stalled);
        Ok(self.sweeps.has_converged || drifts || self.sweeps.count >= sweeps::MOST)
    }

    fn members_at_once(&self) -> f64 {
        (self.members.len() - 1).clamp(1, rayon::current_num_threads()) as f64
    }

    fn sweep(&mut self) -> Result<()> {
        let (first, others) = self.members.split_at_mut(1);
        let projectors = first[0].sweep(&Around::from_fn(|_| Cut::Best(self.bond)))?;
        let alike = Around::from_fn(|direction| Cut::Like(projectors[direction].seam().clone()));
        others.par_iter_mut().try_for_each(|member| member.sweep(&alike).map(drop))?;
        self.sweeps.count += 1;
        let spectra = [Direction::UP, Direction::RIGHT].map(|direction| {
            let link = direction.next().port().axis.letter();
            Spectrum::of_corners(self.model.nmax, link, projectors[direction].spectrum.clone())
        });
        let [one, other] = spectra;
        self.spectrum = if other.largest_discarded_weight() > one.largest_discarded_weight() { other } else { one };
        Ok(())
    }

    fn read(&self, Member { sites, marked, environment }: &Member) -> Series {
        let highest = self.model.nmax;
        let mut terms = Series::zero(highest);
        if self.orders().contains(&0) {
            terms[0] = closing::ln_site(environment, sites) + self.ln_scale;
        }
        if let Some(marked) = marked {
            terms[highest] = closing::origin_plaquette(environment, sites, marked)[highest] + self.ln_trivial[highest];
        }
        terms
    }
}

impl Member {
    fn sweep(&mut self, cuts: &Around<Cut>) -> Result<Around<Projectors>> {
        let (environment, projectors) = self.environment.swept(&self.sites, cuts)?;
        self.environment = environment;
        Ok(projectors)
    }
}

fn plain_sites(tables: &Tables, model: &Model, ln_scale: f64) -> Around<Site> {
    Around::in_parallel(|direction| Site::new(&tables.plain, model, ln_scale, direction))
}

fn marked_sites(tables: &Tables, model: &Model, ln_scale: f64) -> Option<Around<Site>> {
    let site = |direction: Direction| Site::new(&tables.marked[direction.index()], model, ln_scale, direction);
    (!tables.marked.is_empty()).then(|| Around::in_parallel(site))
}

/// A few sweeps with heavier quarks, which pick a chiral direction. At m = 0 a lattice of odd volume has Z = 0.
fn rim(tables: &Tables, model: &Model, ln_scale: f64, bond: usize) -> Result<Environment> {
    let least = sweeps::RIM_MASS * model.gamma.max(1.0);
    let heavier = Model { mass: model.mass.iter().map(|mass| mass.max(least)).collect(), ..model.clone() };
    let sites = plain_sites(tables, &heavier, ln_scale);
    let cuts = Around::from_fn(|_| Cut::Best(bond));
    (0..sweeps::RIM).try_fold(Environment::empty(&sites[Direction::UP]), |rim, _| Ok(rim.swept(&sites, &cuts)?.0))
}

/// The sweeps between two readings, over which an error falls about tenfold: the correlation length goes
/// like 1/√m.
pub fn stride(model: &Model) -> usize {
    let lightest = model.lightest_mass() / model.gamma.max(1.0);
    (lightest.sqrt().recip() * model.gamma.max(model.gamma.recip())).min(sweeps::LONGEST_STRIDE).ceil() as usize
}
