//! A chain of configurations with its averages, and the scout that times its changes of phase.

use fastrand::Rng;

use super::average::Average;
use super::configuration::Configuration;
use super::torus::{Torus, Way};
use super::weights::Weights;
use super::{column, worms};
use crate::theory::Model;

const SWEEPS_TO_SETTLE: usize = 30;
/// This many arrivals give the mean time of one to a sixth.
const ENOUGH_ARRIVALS: usize = 36;

#[derive(Clone, Debug)]
pub struct Chain {
    pub configuration: Configuration,
    pub monomers: Average,
    pub density: Average,
    pub sign: Average,
}

impl Chain {
    pub fn from(configuration: Configuration) -> Self {
        Self { configuration, monomers: Average::default(), density: Average::default(), sign: Average::default() }
    }

    pub fn sweep(&mut self, weights: &Weights, random: &mut Rng) {
        let own = &mut self.configuration;
        sweep(own, weights, random);
        let sign = own.sign();
        self.monomers.add(own.monomer_count() as f64, sign);
        self.density.add(own.density(), sign);
        self.sign.add(sign, 1.0);
    }
}

fn sweep(configuration: &mut Configuration, weights: &Weights, random: &mut Rng) {
    for x in 0..configuration.torus.space {
        column::redraw(configuration, weights, x, random);
        worms::shift_dimers(configuration, weights, random);
        if weights.has_baryons {
            worms::reroute_baryons(configuration, weights, random);
        }
    }
}

/// A configuration of each phase. Without baryons both are the vacuum.
#[derive(Clone, Debug)]
pub struct Phases {
    pub vacuum: Configuration,
    full: Configuration,
}

impl Phases {
    pub fn of(model: &Model, random: &mut Rng) -> Self {
        let torus = Torus::of(&model.lattice);
        // The mesons settle before any baryon is let in. From a cold start, baryons would rush in and stay.
        let mut weights = Weights::of(model);
        weights.has_baryons = false;
        let mut vacuum = Configuration::of_dimers(torus, model.colors);
        (0..SWEEPS_TO_SETTLE).for_each(|_| sweep(&mut vacuum, &weights, random));
        let favoured = if model.mu[0] < 0.0 { Way::Earlier } else { Way::Later };
        let full = if model.group.has_baryons() {
            Configuration::of_baryons(torus, model.colors, favoured)
        } else {
            vacuum.clone()
        };
        Self { vacuum, full }
    }

    /// The one that is further from `configuration`.
    pub fn opposite(&self, configuration: &Configuration) -> &Configuration {
        let distance = |phase: &Configuration| (phase.density() - configuration.density()).abs();
        if distance(&self.full) < distance(&self.vacuum) { &self.vacuum } else { &self.full }
    }
}

/// Starts again and again in the phase that a chain is not in, and runs until it has passed the chain's density
/// or joined it in a phase. Just meeting it would not do, since a state half way can last long too.
///
/// A chain that has never visited that phase may yet do so, and would then stay about this long.
#[derive(Clone, Debug)]
pub struct Scout {
    pub phases: Phases,
    configuration: Configuration,
    density_at_start: f64,
    sweeps: usize,
    arrivals: usize,
}

impl Scout {
    pub fn new(phases: Phases, chain: &Configuration) -> Self {
        let configuration = phases.opposite(chain).clone();
        Self { density_at_start: configuration.density(), configuration, phases, sweeps: 0, arrivals: 0 }
    }

    pub fn follow(&mut self, chain: &Configuration, weights: &Weights, random: &mut Rng) {
        if self.arrivals == ENOUGH_ARRIVALS {
            return;
        }
        sweep(&mut self.configuration, weights, random);
        self.sweeps += 1;
        let [own, goal] = [&self.configuration, chain].map(Configuration::density);
        let has_passed = (own - goal) * (self.density_at_start - goal) < 0.0;
        if has_passed || (own == goal && [0.0, self.phases.full.density()].contains(&goal)) {
            self.arrivals += 1;
            self.configuration = self.phases.opposite(chain).clone();
            self.density_at_start = self.configuration.density();
        }
    }

    /// In sweeps.
    pub fn length_of_a_visit(&self) -> f64 {
        self.sweeps as f64 / self.arrivals.max(1) as f64
    }
}
