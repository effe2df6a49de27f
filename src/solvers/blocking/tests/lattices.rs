//! Whole lattices of random tensors, closed after steps that lose nothing, against the dense Y and X.

use itertools::Itertools;

use super::dense_lattice::{negative_phases, partition_function, scaled, to_dense, with_phases};
use super::fixtures::{AMPLE_BOND, Ensemble, Size, assert_agree, axes, grid, take_step};
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::dense::Dense;
use crate::solvers::blocking::grid::Grid;
use crate::solvers::blocking::impurity::{Networks, Offset};
use crate::solvers::blocking::trace::{FluxSector, close};
use crate::solvers::settings::{Method, Settings};
use crate::tensor::{Axis, MAX_FLAVOURS};

const NMAX: usize = 2;

#[derive(Clone, Copy, Debug)]
enum Network {
    Y,
    X,
}

/// The dense tensors of a lattice.
struct DenseNetworks {
    extents: Vec<usize>,
    is_staggered: bool,
    plain: Dense,
    impurity: Vec<(Offset, Dense)>,
}

impl DenseNetworks {
    fn new(networks: &Networks, grid: &Grid) -> Self {
        Self {
            extents: grid.axes().into_iter().map(|axis| grid.extent(axis)).collect(),
            is_staggered: grid.history().is_empty(),
            plain: to_dense(&networks.plain, NMAX),
            impurity: networks.impurities[0]
                .sites
                .iter()
                .map(|(&offset, site)| (offset, to_dense(site, NMAX)))
                .collect(),
        }
    }

    fn site(&self, network: Network, x: &[usize]) -> Dense {
        let is_here =
            |offset: &Offset| Axis::first(x.len()).all(|axis| usize::from(offset.is_along(axis)) == x[axis.index()]);
        let mut tensor = match (network, self.impurity.iter().find(|(offset, _)| is_here(offset))) {
            (Network::X, Some((_, tensor))) => tensor.clone(),
            _ => self.plain.clone(),
        };
        // Y is not needed to the highest order, which makes its fat legs shorter.
        if let Network::Y = network {
            tensor.values.truncate(tensor.values.len() / (NMAX + 1) * NMAX);
            tensor.nmax -= 1;
        }
        if self.is_staggered { with_phases(&tensor, &negative_phases(x)) } else { tensor }
    }

    fn value(&self, network: Network) -> Series {
        partition_function(&self.extents, |x| self.site(network, x))
    }

    /// The same with the number of quarks that leave the first time slice as a factor.
    fn quarks(&self, network: Network, flavour: usize) -> Series {
        let with_factor_at = |space: Vec<usize>| {
            partition_function(&self.extents, |x| match self.site(network, x) {
                site if x[0] == 0 && x[1..] == space => {
                    scaled(&site, Axis::TIME.forward(), |label| label.charge.quarks[flavour].into())
                }
                site => site,
            })
        };
        let slice = self.extents[1..].iter().map(|&extent| 0..extent).multi_cartesian_product();
        slice.map(with_factor_at).reduce(|sum, next| sum + next).unwrap()
    }
}

/// The engine's sectors, after steps along `directions`, with the normalisation put back into their scales.
fn sectors(mut networks: Networks, mut grid: Grid, directions: &str) -> Vec<FluxSector> {
    let volume: usize = grid.original_extents().iter().product();
    let control = Control::default();
    let context = Context::new(Settings { bond: AMPLE_BOND, method: Method::default() }, &control);
    for axis in axes(directions) {
        (_, networks) = take_step(networks, &mut grid, axis, &context);
    }
    let ln_norm = networks.ln_norm * volume as f64;
    let sectors = close(networks, &grid, &control).unwrap();
    sectors.into_iter().map(|sector| FluxSector { ln_scale: sector.ln_scale + ln_norm, ..sector }).collect()
}

fn total(sectors: &[FluxSector], part: impl Fn(&FluxSector) -> Series) -> Series {
    let parts = sectors.iter().map(|sector| part(sector) * sector.ln_scale.exp().with_order(NMAX));
    parts.reduce(|sum, next| sum + next).unwrap()
}

#[track_caller]
fn assert_orders_agree(found: Series, expected: Series, network: Network, case: &str) {
    let orders = match network {
        Network::Y => 0..NMAX,
        Network::X => 1..NMAX + 1,
    };
    for n in orders {
        assert_agree(&[found[n]], &[expected[n]], 1e-9, &format!("{case}, {network:?}_{n}"));
    }
}

/// `flavours` is the number of flavours whose quark number is checked as well.
fn check(lattice: &str, history: &str, directions: &str, size: Size, flavours: usize) {
    let grid = grid(lattice, history);
    let mut random = fastrand::Rng::with_seed(2);
    for ensemble in Ensemble::all(&grid, size) {
        let networks = ensemble.networks(NMAX, &mut random);
        let expected = DenseNetworks::new(&networks, &grid);
        let sectors = sectors(networks, grid.clone(), directions);
        let case = format!("{lattice} after '{history}' with steps '{directions}', {ensemble:?}");
        for network in [Network::Y, Network::X] {
            let trace = |sector: &FluxSector| match network {
                Network::Y => sector.y,
                Network::X => sector.x,
            };
            assert_orders_agree(total(&sectors, |sector| trace(sector).value), expected.value(network), network, &case);
            for flavour in 0..flavours {
                let found = total(&sectors, |sector| trace(sector).quarks[flavour]);
                assert_orders_agree(found, expected.quarks(network, flavour), network, &format!("{case}, quarks"));
            }
        }
    }
}

#[test]
fn a_chain_along_time_is_closed_exactly() {
    check("2x2", "", "", Size::Varied, MAX_FLAVOURS);
    check("8x2", "", "", Size::Varied, 0);
    // Both directions have been blocked, so no staggered phases are left.
    check("8x4", "tx", "", Size::Varied, 0);
}

#[test]
fn a_chain_along_space_is_closed_exactly() {
    check("2x4", "", "", Size::Small, 1);
    check("4x8", "tx", "", Size::Small, 1);
}

#[test]
fn steps_in_two_dimensions_keep_y_and_x() {
    check("4x2", "", "t", Size::Varied, 0);
    check("8x2", "", "tt", Size::Small, 0);
    for directions in ["t", "x", "tx", "xt"] {
        check("4x4", "", directions, Size::Small, 0);
    }
}

#[test]
fn odd_factors_keep_y_and_x() {
    // The chain is left with three rings.
    check("6x2", "", "", Size::Small, 1);
    check("6x2", "", "t", Size::Small, 0);
}

#[test]
#[ignore = "a large run: .ci/full"]
fn larger_lattices_keep_y_and_x() {
    check("4x2x2", "", "ty", Size::Small, 0);
    // The chain is left with five and seven rings.
    for lattice in ["10x2", "14x2"] {
        check(lattice, "", "", Size::Small, 1);
        check(lattice, "", "t", Size::Small, 0);
    }
    check("12x2", "", "tt", Size::Small, 0);
    // A factor of three, with and without staggered phases.
    check("6x6", "", "xx", Size::Small, 0);
    check("6x6", "t", "xx", Size::Small, 0);
}

#[test]
fn steps_in_three_dimensions_keep_y_and_x() {
    check("2x2x2", "", "x", Size::Small, 0);
}
