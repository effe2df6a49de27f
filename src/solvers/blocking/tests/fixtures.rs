//! Seeded random tensors with every kind of label, and the settings that the tests run them with.

use std::sync::Arc;

use itertools::Itertools;

use crate::series::Series;
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::grid::Grid;
use crate::solvers::blocking::impurity::{Impurity, Networks, sites_around};
use crate::solvers::blocking::random::random_tensor;
use crate::solvers::blocking::step::{Metrics, Step};
use crate::tensor::{Axis, Budget, Charge, Edge, Leg, Port, Sector, Side, Tensor};
use crate::theory::Model;

pub const COLORS: u8 = 3;
/// More states than any link in these tests has.
pub const AMPLE_BOND: usize = 10_000;

/// The axes with these letters.
pub fn axes(letters: &str) -> Vec<Axis> {
    letters.chars().map(|letter| Axis::first(4).find(|axis| axis.letter() == letter).unwrap()).collect()
}

/// A lattice after steps along `history`.
pub fn grid(lattice: &str, history: &str) -> Grid {
    let mut grid = Grid::new(&Model::new(lattice.parse().unwrap(), COLORS.into(), vec![0.5]));
    axes(history).into_iter().for_each(|axis| grid.block(axis));
    grid
}

/// Takes one step of the real engine, and returns it with the new networks.
pub fn take_step(networks: Networks, grid: &mut Grid, axis: Axis, context: &Context) -> (Step, Networks) {
    let metrics = Metrics::new(&networks, grid, context).unwrap();
    let step = Step::new(&networks, grid, axis, &metrics, context).unwrap();
    let networks = step.apply(networks, context).unwrap().networks;
    grid.block(axis);
    (step, networks)
}

/// Fails unless the two agree to `tolerance` times the largest expected value, which must not be 0.
#[track_caller]
pub fn assert_agree(found: &[f64], expected: &[f64], tolerance: f64, case: &str) {
    assert_eq!(found.len(), expected.len(), "{case}");
    let scale = expected.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    assert!(scale > 0.0, "{case}: there is nothing to compare");
    for (i, (x, y)) in found.iter().zip(expected).enumerate() {
        assert!((x - y).abs() <= tolerance * scale, "{case}: value {i} is {x:e}, not {y:e}");
    }
}

/// How many states a leg has. The dense step limits this most in three dimensions.
#[derive(Clone, Copy, Debug)]
pub enum Size {
    /// One each that is even, odd, or has a link occupation, and one for each edge.
    Small,
    /// Also antiquarks, a second flavour, both parities at order 1, and sectors with several states.
    Varied,
    /// One sector so large that a merge needs several slices, chunks and panels.
    Long,
}

/// A family of random tensors that fit together.
#[derive(Clone, Copy, Debug)]
pub struct Ensemble {
    pub dimension: usize,
    /// Only the plaquettes in this plane are occupied.
    pub plane: [Axis; 2],
    pub size: Size,
}

impl Ensemble {
    /// One for each plane of the lattice.
    pub fn all(grid: &Grid, size: Size) -> impl Iterator<Item = Self> + use<> {
        let dimension = grid.original_dimension();
        Axis::first(dimension).array_combinations().map(move |plane| Self { dimension, plane, size })
    }

    fn leg(self, axis: Axis) -> Leg {
        let charged = |quarks| Sector { charge: Charge { quarks }, ..Sector::default() };
        let linked = |quarks| Sector { link: 1, ..charged(quarks) };
        let mut leg = Leg::default();
        match self.size {
            Size::Small => {
                leg.push(charged([0, 0]), 1);
                leg.push(charged([1, 0]), 1);
                leg.push(linked([1, 0]), 1);
            }
            Size::Varied => {
                leg.push(charged([0, 0]), 2);
                leg.push(linked([1, 0]), 1);
                leg.push(charged([-1, 0]), 1);
                leg.push(charged([1, 0]), 2);
                leg.push(charged([0, 1]), 1);
                leg.push(linked([0, 0]), 1);
            }
            Size::Long => {
                leg.push(charged([0, 0]), 9);
                leg.push(charged([1, 0]), 1);
            }
        }
        let beside = self.plane.into_iter().filter(|&other| other != axis && self.plane.contains(&axis));
        for towards in beside.flat_map(Axis::ports) {
            let charges: &[i32] = match (self.size, towards.side) {
                (Size::Small, Side::Backward) => &[0],
                (Size::Small, Side::Forward) => &[1],
                (Size::Varied, _) => &[0, 1],
                (Size::Long, _) => &[],
            };
            for &quarks in charges {
                leg.push(with_plaquette(charged([quarks, 0]), towards), 1);
            }
        }
        leg
    }

    /// The legs stand in a random arrangement.
    fn tensor_with(self, leg: impl Fn(Port) -> Leg, budget: usize, random: &mut fastrand::Rng) -> Tensor {
        let mut ports = Axis::first(self.dimension).flat_map(Axis::ports).collect_vec();
        random.shuffle(&mut ports);
        let legs = ports.into_iter().map(|port| (port, Arc::new(leg(port))));
        random_tensor(Tensor::frame(legs, Budget::new(budget)), random)
    }

    pub fn tensor(self, budget: usize, random: &mut fastrand::Rng) -> Tensor {
        self.tensor_with(|port| self.leg(port.axis), budget, random)
    }

    /// A plain tensor up to order `nmax` − 1, and four sites around an occupied plaquette.
    pub fn networks(self, nmax: usize, random: &mut fastrand::Rng) -> Networks {
        let plain = self.tensor(nmax - 1, random);
        let sites = sites_around(self.plane).map(|(offset, corner)| {
            let leg = |port: Port| match port {
                _ if port == corner.first => beside_origin(&self.leg(port.axis), corner.second),
                _ if port == corner.second => beside_origin(&self.leg(port.axis), corner.first),
                _ => self.leg(port.axis),
            };
            (offset, self.tensor_with(leg, nmax, random))
        });
        let impurities = vec![Impurity { sites: sites.collect() }];
        Networks { plain, unit: None, impurities, ln_norm: Series::zero(nmax - 1), gauge_part: Series::zero(nmax) }
    }
}

fn with_plaquette(mut sector: Sector, towards: Port) -> Sector {
    sector.edges[towards] = Edge { order: 1, nality: 2 };
    sector
}

/// The leg with the plaquette on one side always occupied.
fn beside_origin(ordinary: &Leg, towards: Port) -> Leg {
    let mut leg = Leg::default();
    for id in ordinary.ids().filter(|&id| ordinary.sector(id).edges[towards].order == 0) {
        leg.push(with_plaquette(*ordinary.sector(id), towards), ordinary.dim(id));
    }
    leg
}
