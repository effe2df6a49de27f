//! Two chains of configurations and a stream of random links, with their running averages.
//!
//! A chain that stays in one phase looks converged. So the second chain starts in the other phase, and the two
//! are compared.

use fastrand::Rng;

use super::average::{Average, Mean};
use super::configuration::Configuration;
use super::torus::{Torus, Way};
use super::weights::Weights;
use super::{column, determinant, worms};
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
const SWEEPS_TO_SETTLE: usize = 30;
/// The chains are stuck if they differ by more than this many errors, and by half a baryon line.
const STUCK_BEYOND: f64 = 3.0;
/// An error is at least what a rare event of this many sweeps would add. Chosen, not measured.
const UNSEEN_SWEEPS: f64 = 10.0;

/// The part of a model that is simulated: its first flavour on a small plane, at β = 0.
pub fn small_model(model: &Model) -> Model {
    let extent = |axis: usize| match model.lattice.is_infinite() {
        true => LARGEST_EXTENT,
        false => model.lattice.extents()[axis].min(LARGEST_EXTENT),
    };
    let lattice = Lattice::new(&[extent(0), extent(1)]).expect("the extents stay even");
    Model { lattice, nmax: 0, mass: vec![model.mass[0]], mu: vec![model.mu[0]], ..model.clone() }
}

#[derive(Clone, Debug)]
pub struct Simulation {
    model: Model,
    /// The first is the one that is shown.
    chains: [Chain; 2],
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

#[derive(Clone, Debug)]
struct Chain {
    configuration: Configuration,
    monomers: Average,
    density: Average,
    sign: Average,
}

impl Chain {
    fn from(configuration: Configuration) -> Self {
        Self { configuration, monomers: Average::default(), density: Average::default(), sign: Average::default() }
    }

    fn sweep(&mut self, weights: &Weights, random: &mut Rng) {
        let own = &mut self.configuration;
        for x in 0..own.torus.space {
            column::redraw(own, weights, x, random);
            worms::shift_dimers(own, weights, random);
            if weights.has_baryons {
                worms::reroute_baryons(own, weights, random);
            }
        }
        let sign = own.sign();
        self.monomers.add(own.monomer_count() as f64, sign);
        self.density.add(own.density(), sign);
        self.sign.add(sign, 1.0);
    }
}

/// The mesons settle before any baryon is let in. From a cold start, baryons would rush in and stay.
fn vacuum(model: &Model, random: &mut Rng) -> Configuration {
    let mut weights = Weights::of(model);
    weights.has_baryons = false;
    let mut chain = Chain::from(Configuration::of_dimers(Torus::of(&model.lattice), model.colors));
    (0..SWEEPS_TO_SETTLE).for_each(|_| chain.sweep(&weights, random));
    chain.configuration
}

impl Simulation {
    /// `model` is a [`small_model`].
    pub fn new(model: Model, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        Self::starting_from(vacuum(&model, &mut random), model, random)
    }

    /// Starts the averages anew. The configuration stays if it still has a weight, so that it is seen to change.
    pub fn retuned(self, model: Model) -> Self {
        let Self { chains: [Chain { configuration, .. }, _], mut random, .. } = self;
        let torus = Torus::of(&model.lattice);
        let fits = configuration.torus == torus
            && configuration.colors == model.colors
            && (model.mass[0] > 0.0 || configuration.monomer_count() == 0)
            && (model.group.has_baryons() || configuration.sites_on_loops() == 0);
        let start = if fits { configuration } else { vacuum(&model, &mut random) };
        Self::starting_from(start, model, random)
    }

    fn starting_from(start: Configuration, model: Model, mut random: Rng) -> Self {
        let Configuration { torus, colors, .. } = start;
        let favoured = if model.mu[0] < 0.0 { Way::Earlier } else { Way::Later };
        let is_full = start.density() * favoured.in_time() > colors as f64 / 2.0;
        let other = match is_full || !model.group.has_baryons() {
            true => vacuum(&model, &mut random),
            false => Configuration::of_baryons(torus, colors, favoured),
        };
        let chains = [start, other].map(Chain::from);
        Self { model, chains, phase: Average::default(), ln_first_modulus: None, rounds: 0, random }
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
        for chain in &mut self.chains {
            (0..count).for_each(|_| chain.sweep(&weights, &mut self.random));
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
        // `step` is the least by which one configuration differs from another.
        let joined = |of: fn(&Chain) -> &Average, step: f64| {
            let [own, other] = means(of)?;
            let errors = [own.error.hypot(other.error), (own.value - other.value).abs()].map(|error| error / 2.0);
            let error = errors.into_iter().fold(step * UNSEEN_SWEEPS / sweeps as f64, f64::max);
            Some(if is_stuck { own } else { Mean { value: own.value.midpoint(other.value), error } })
        };
        let per_monomer = (self.model.mass[0] * torus.volume() as f64).recip();
        let sigma = match joined(|chain| &chain.monomers, 2.0) {
            _ if self.model.mass[0] == 0.0 => Some(Mean { value: 0.0, error: 0.0 }),
            count => count.map(|count| Mean { value: per_monomer * count.value, error: per_monomer * count.error }),
        };
        Readings {
            sigma: sigma.filter(|sigma| sigma.error.is_finite()),
            rho: joined(|chain| &chain.density, line),
            sign: joined(|chain| &chain.sign, 2.0),
            phase: self.phase.mean(),
            is_stuck,
            sweeps,
        }
    }
}
