//! A merge, entry by entry, against the dense contraction with the same projectors.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use nalgebra::DMatrix;

use super::dense_lattice::{first_state, labels, to_dense, with_phases};
use super::fixtures::{COLORS, Ensemble, Size, assert_agree, axes, grid};
use crate::progress::Control;
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::decisions::{Owner, Place};
use crate::solvers::blocking::dense;
use crate::solvers::blocking::fat_leg::fat_leg;
use crate::solvers::blocking::merge::merge;
use crate::solvers::blocking::pair::{Pair, PerLayer};
use crate::solvers::blocking::step::Metrics;
use crate::solvers::blocking::truncation::{Allowance, LinkRequest, Projector, fat_link_modes};
use crate::solvers::settings::{Method, Settings};
use crate::tensor::{Axis, PerSide, Port};

/// A step along `axis` after steps along `history`, in which η should differ along `staggered`.
struct Case {
    lattice: &'static str,
    history: &'static str,
    axis: &'static str,
    staggered: &'static str,
}

/// One end of a projector, with a row for each state (lower upper) of the dense fat leg.
fn dense_projector(projector: &Projector, pair: Pair, port: Port) -> DMatrix<f64> {
    let lower_leg = &pair.lower.legs[port];
    let upper_leg = &pair.upper.legs[port];
    let mut matrix = DMatrix::zeros(lower_leg.states() * upper_leg.states(), projector.leg.states());
    for (lower, upper) in iproduct!(lower_leg.ids(), upper_leg.ids()) {
        let Some(strand) = projector.strand(PerLayer { lower, upper }) else { continue };
        for ((kept, thin), &value) in strand.ends[port.side].indexed_iter() {
            let lower_state = first_state(lower_leg, lower) + thin / upper_leg.dim(upper);
            let upper_state = first_state(upper_leg, upper) + thin % upper_leg.dim(upper);
            let column = first_state(&projector.leg, strand.target) + kept;
            matrix[(lower_state * upper_leg.states() + upper_state, column)] = value;
        }
    }
    matrix
}

/// The two sites have different tensors, as those of an impurity do.
fn check(case: &Case, size: Size, budgets: PerLayer<usize>, bond: usize) {
    let grid = grid(case.lattice, case.history);
    let axis = axes(case.axis)[0];
    let pairing = grid.pairing(axis);
    let place = Place { step: 1, direction: axis, owner: Owner::Plain };
    let control = Control::default();
    let context = Context::new(Settings { bond, method: Method::default() }, &control);
    let nmax = budgets.lower.max(budgets.upper);
    let mut random = fastrand::Rng::with_seed(1);
    for ensemble in Ensemble::all(&grid, size) {
        let sites = PerLayer::from_fn(|layer| ensemble.tensor(budgets[layer], &mut random));
        let pair = Pair { lower: &sites.lower, upper: &sites.upper, pairing: &pairing };
        let projector_of = |link: Axis| {
            let request = LinkRequest { place, axis: link, most: bond };
            let modes =
                fat_link_modes(PerSide::from_fn(|_| pair), Metrics::default().by_layer(), request, &context).unwrap();
            (link, modes.keep(bond, &context))
        };
        let projectors: BTreeMap<_, _> = pair.perpendicular().into_iter().map(projector_of).collect();
        let merged = merge(pair, |port| &projectors[&port.axis], place, Allowance::UNLIMITED, &context).unwrap();

        let upper = with_phases(&to_dense(&sites.upper, nmax), &axes(case.staggered));
        let mut expected = dense::contract(&to_dense(&sites.lower, nmax), &upper, axis, COLORS);
        if grid.extent(axis) == 2 {
            expected = dense::trace(&expected, axis);
        }
        for (link, projector) in &projectors {
            for port in link.ports() {
                let u = dense_projector(projector, pair, port);
                let new_labels = labels(&projector.leg);
                for (old, new) in iproduct!(0..u.nrows(), 0..u.ncols()).filter(|&at| u[at] != 0.0) {
                    assert_eq!(expected.legs[port][old], new_labels[new], "a projector keeps the labels");
                }
                expected = dense::project(&expected, port, &u, new_labels);
            }
        }

        let expected = dense::reduce(&expected).values;
        let found = to_dense(&merged.tensor, nmax).values;
        assert_eq!(found.len(), expected.len(), "the legs pass the link criterion");
        let per_occupation = expected.len() / (nmax + 1);
        for (s, (found, expected)) in found.chunks(per_occupation).zip(expected.chunks(per_occupation)).enumerate() {
            let name = format!("{} after '{}' along {}, {ensemble:?}, s = {s}", case.lattice, case.history, case.axis);
            assert_agree(found, expected, 1e-11, &name);
        }
    }
}

#[test]
fn in_two_dimensions() {
    let cases = [
        Case { lattice: "4x4", history: "", axis: "t", staggered: "x" },
        Case { lattice: "4x4", history: "", axis: "x", staggered: "t" },
        Case { lattice: "8x4", history: "t", axis: "t", staggered: "" },
        Case { lattice: "8x4", history: "t", axis: "x", staggered: "" },
        Case { lattice: "4x2", history: "", axis: "x", staggered: "t" },
        Case { lattice: "2x4", history: "", axis: "t", staggered: "x" },
        Case { lattice: "4x4", history: "x", axis: "x", staggered: "" },
    ];
    for case in &cases {
        check(case, Size::Varied, PerLayer { lower: 2, upper: 2 }, 60);
    }
}

#[test]
fn in_three_dimensions() {
    let cases = [
        Case { lattice: "4x4x4", history: "", axis: "t", staggered: "xy" },
        Case { lattice: "4x4x4", history: "t", axis: "x", staggered: "y" },
        Case { lattice: "4x4x2", history: "", axis: "y", staggered: "tx" },
        Case { lattice: "4x4x4", history: "ty", axis: "y", staggered: "" },
    ];
    for case in &cases {
        check(case, Size::Small, PerLayer { lower: 2, upper: 2 }, 18);
    }
}

#[test]
fn with_a_site_of_a_lower_budget() {
    let case = Case { lattice: "4x4", history: "", axis: "t", staggered: "x" };
    check(&case, Size::Varied, PerLayer { lower: 2, upper: 1 }, 60);
    check(&case, Size::Varied, PerLayer { lower: 1, upper: 2 }, 60);
}

#[test]
fn with_products_that_are_split() {
    let case = Case { lattice: "4x4", history: "", axis: "t", staggered: "x" };
    check(&case, Size::Long, PerLayer { lower: 0, upper: 0 }, 50);
}

/// A state too many would change no number, only the cost.
#[test]
fn a_fat_leg_has_just_the_states_that_reduction_leaves() {
    let mut random = fastrand::Rng::with_seed(6);
    for (lattice, nmax) in iproduct!(["4x4", "2x4"], 1..=2) {
        let grid = grid(lattice, "");
        let tensor = Ensemble::all(&grid, Size::Small).next().unwrap().tensor(nmax, &mut random);
        let port = axes("x")[0].forward();
        let found = fat_leg(Pair::uniform(&tensor, &grid.pairing(Axis::TIME)), port);

        let site = to_dense(&tensor, nmax);
        let fat = dense::fat_tensor(&site, &site, Axis::TIME, grid.extent(Axis::TIME), COLORS);
        let expected = fat.legs[port].iter().flatten().copied().sorted();
        itertools::assert_equal(found.iter().flat_map(|fat| vec![fat.sector; fat.dim]), expected);
    }
}
