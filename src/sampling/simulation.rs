//! Two chains of configurations and a stream of random links, with their running averages.
//!
//! A chain that stays in one phase looks converged. So the second chain starts in the other phase, and the two
//! are compared. Both can still miss a phase that is rare but lasts long, so errors allow for one visit to it.

use fastrand::Rng;

use super::average::{Average, Mean};
use super::chain::{Chain, Phases, Scout};
use super::configuration::Configuration;
use super::determinant;
use super::torus::Torus;
use super::weights::Weights;
use crate::theory::{Lattice, Model};

/// A larger lattice would fit no small screen, and never change its phase.
const LARGEST_EXTENT: usize = 8;
/// The sites that each chain updates in one round, and the cost of its determinants in cubes of their size.
const SITES_IN_A_ROUND: usize = 16_000;
const CUBES_IN_A_ROUND: usize = 30_000_000;
/// Drawing the links costs about as much as this many of those cubes, for each row of the matrix.
const CUBES_FOR_A_ROW: usize = 6_000;
/// After this many rounds the averages hardly change, and a round does only this part of the work.
const EAGER_ROUNDS: usize = 150;
const LAZY_PART: usize = 16;
/// The chains are stuck if they differ by more than this many errors, and by half a baryon line.
const STUCK_BEYOND: f64 = 3.0;
/// An error is at least what a rare event of this many sweeps would add. Chosen, not measured.
const UNSEEN_SWEEPS: f64 = 10.0;

/// The part of a model that is simulated: its first flavour on a small plane, at β = 0.
pub fn small_model(model: &Model) -> Model {
    let extent = |axis: usize| model.lattice.extent(axis).map_or(LARGEST_EXTENT, |own| own.min(LARGEST_EXTENT));
    let lattice = Lattice::new(&[extent(0), extent(1)]).expect("the extents stay even");
    Model { lattice, nmax: 0, mass: vec![model.mass[0]], mu: vec![model.mu[0]], ..model.clone() }
}

#[derive(Clone, Debug)]
pub struct Simulation {
    model: Model,
    /// The first is the one that is shown.
    chains: [Chain; 2],
    scout: Scout,
    phase: Average,
    /// The unit of the determinants, as a logarithm.
    ln_first_modulus: Option<f64>,
    rounds: usize,
    random: Rng,
}

/// Each is `None` while the samples do not determine it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Readings {
    pub sigma: Option<Mean>,
    pub rho: Option<Mean>,
    pub sign: Option<Mean>,
    /// ⟨det D⟩ / ⟨|det D|⟩
    pub phase: Option<Mean>,
    /// If so, the averages of the loops are those of one phase, and their errors mean nothing.
    pub is_stuck: bool,
    pub sweeps: usize,
}

impl Simulation {
    /// `model` is a [`small_model`].
    pub fn new(model: Model, seed: u64) -> Self {
        Self::starting_from(None, model, Rng::with_seed(seed))
    }

    /// Starts the averages anew. The configuration stays if it still has a weight, so that it is seen to change.
    pub fn retuned(self, model: Model) -> Self {
        let Self { chains: [Chain { configuration, .. }, _], random, .. } = self;
        let torus = Torus::of(&model.lattice);
        let fits = configuration.torus == torus
            && configuration.colors == model.colors
            && (model.mass[0] > 0.0 || configuration.monomer_count() == 0)
            && (model.group.has_baryons() || configuration.sites_on_loops() == 0);
        Self::starting_from(fits.then_some(configuration), model, random)
    }

    /// Without a `start`, from the vacuum.
    fn starting_from(start: Option<Configuration>, model: Model, mut random: Rng) -> Self {
        let phases = Phases::of(&model, &mut random);
        let start = start.unwrap_or_else(|| phases.vacuum.clone());
        let other = phases.opposite(&start).clone();
        let scout = Scout::new(phases, &start);
        let chains = [start, other].map(Chain::from);
        Self { model, chains, scout, phase: Average::default(), ln_first_modulus: None, rounds: 0, random }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn configuration(&self) -> &Configuration {
        &self.chains[0].configuration
    }

    /// One round, which is a fixed amount of work, so that a seed decides all results.
    pub fn advance(&mut self) {
        let part = if self.rounds < EAGER_ROUNDS { 1 } else { LAZY_PART };
        let volume = self.configuration().torus.volume();
        let rows = self.model.colors * volume / 2;
        self.sweep(SITES_IN_A_ROUND / volume / part);
        self.draw_links((CUBES_IN_A_ROUND / (rows.pow(3) + CUBES_FOR_A_ROW * rows) / part).max(1));
        self.rounds += 1;
    }

    pub(super) fn sweep(&mut self, count: usize) {
        let weights = Weights::of(&self.model);
        for _ in 0..count {
            self.chains.iter_mut().for_each(|chain| chain.sweep(&weights, &mut self.random));
            self.scout.follow(&self.chains[0].configuration, &weights, &mut self.random);
        }
    }

    pub(super) fn draw_links(&mut self, count: usize) {
        for _ in 0..count {
            let found = determinant::in_random_links(&self.model, &mut self.random);
            let ln_unit = *self.ln_first_modulus.get_or_insert(found.ln_modulus);
            self.phase.add(found.phase.re, (found.ln_modulus - ln_unit).exp());
        }
    }

    pub fn readings(&self) -> Readings {
        let Configuration { torus, colors, .. } = *self.configuration();
        let sweeps = self.chains[0].sign.count();
        let means = |of: fn(&Chain) -> &Average| Some([of(&self.chains[0]).mean()?, of(&self.chains[1]).mean()?]);
        let line = colors as f64 / torus.space as f64;
        let is_stuck = means(|chain| &chain.density).is_some_and(|[own, other]| {
            (own.value - other.value).abs() > (STUCK_BEYOND * own.error.hypot(other.error)).max(line / 2.0)
        });
        // `step` is the least by which one configuration differs from another, and `gap` parts the phases.
        let joined = |of: fn(&Chain) -> &Average, step: f64, gap: f64| {
            let [own, other] = means(of)?;
            let errors = [own.error.hypot(other.error), (own.value - other.value).abs()].map(|error| error / 2.0);
            let unseen = (step * UNSEEN_SWEEPS).max(gap * self.scout.length_of_a_visit());
            let error = errors.into_iter().fold(unseen / sweeps as f64, f64::max);
            Some(if is_stuck { own } else { Mean { value: own.value.midpoint(other.value), error } })
        };
        let per_monomer = (self.model.mass[0] * torus.volume() as f64).recip();
        let sigma = match joined(|chain| &chain.monomers, 2.0, self.scout.phases.vacuum.monomer_count() as f64) {
            _ if self.model.mass[0] == 0.0 => Some(Mean { value: 0.0, error: 0.0 }),
            count => count.map(|count| Mean { value: per_monomer * count.value, error: per_monomer * count.error }),
        };
        Readings {
            sigma: sigma.filter(|sigma| sigma.error.is_finite()),
            rho: joined(|chain| &chain.density, line, colors as f64),
            sign: joined(|chain| &chain.sign, 2.0, 0.0),
            phase: self.phase.mean(),
            is_stuck,
            sweeps,
        }
    }
}
