//! The singular values of a step, and a step that loses states, against the dense ones.

use itertools::{Itertools, iproduct};

use super::dense_lattice::{partition_function, to_dense, with_phases};
use super::fixtures::{COLORS, Ensemble, Size, assert_agree, axes, grid, take_step};
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::dense::{self, Dense};
use crate::solvers::blocking::grid::Grid;
use crate::solvers::blocking::impurity::Networks;
use crate::solvers::blocking::step::Step;
use crate::solvers::blocking::trace::close;
use crate::solvers::settings::{Method, Settings, Truncation, Weights};
use crate::tensor::{Axis, Tensor};

/// The first step of a random plain network, with the paper's weights.
struct FirstStep {
    step: Step,
    networks: Networks,
    /// After the step.
    grid: Grid,
    /// The two sites before the step, with their staggered phases.
    x: Dense,
    y: Dense,
}

impl FirstStep {
    fn new(plain: Tensor, mut grid: Grid, axis: Axis, truncation: Truncation, bond: usize) -> Self {
        let nmax = plain.budget.order();
        let x = to_dense(&plain, nmax);
        let y = with_phases(&x, &grid.axes().into_iter().filter(|&other| other != axis).collect_vec());
        let method = Method { truncation, weights: Weights::Paper, ..Method::default() };
        let control = Control::default();
        let networks = Networks {
            plain,
            unit: None,
            impurities: Vec::new(),
            ln_norm: Series::zero(nmax),
            gauge_part: Series::zero(nmax),
        };
        let (step, networks) = take_step(networks, &mut grid, axis, &Context::new(Settings { bond, method }, &control));
        Self { step, networks, grid, x, y }
    }

    fn dense_fat_tensor(&self) -> Dense {
        let axis = self.step.axis();
        dense::fat_tensor(&self.x, &self.y, axis, 2 * self.grid.extent(axis), COLORS)
    }
}

/// Those above rounding error.
fn significant(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    values.into_iter().filter(|&value| value > 1e-10).collect()
}

#[test]
fn superq_finds_the_singular_values_of_each_order() {
    let cases = [
        ("4x4", "t", Size::Varied),
        ("4x2", "x", Size::Varied),
        ("4x4x4", "x", Size::Small),
        ("4x4x2", "y", Size::Small),
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for ((lattice, axis, size), nmax) in iproduct!(cases, 1..=2) {
        let grid = grid(lattice, "");
        for ensemble in Ensemble::all(&grid, size) {
            let plain = ensemble.tensor(nmax, &mut random);
            let first = FirstStep::new(plain, grid.clone(), axes(axis)[0], Truncation::SuperQ, 6);
            let fat = first.dense_fat_tensor();
            for (&link, projector) in &first.step.projectors {
                let modes = dense::modes(&fat, link);
                assert_eq!(projector.spectrum.orders.len(), nmax + 1, "the fat leg passes the link criterion");
                for (n, order) in projector.spectrum.orders.iter().enumerate() {
                    let found = significant(order.kept.iter().chain(&order.dropped).copied());
                    let of_order = modes.iter().filter(|mode| dense::order(mode.label) == n);
                    let expected = significant(of_order.map(|mode| mode.value / modes[0].value));
                    assert_agree(
                        &found,
                        &expected,
                        1e-11,
                        &format!("{lattice}, {ensemble:?}, {link:?}, order {n} of {nmax}"),
                    );
                }
            }
        }
    }
}

#[test]
fn oblique_projectors_find_the_singular_values_of_the_link() {
    let grid = grid("4x4", "");
    let ensemble = Ensemble::all(&grid, Size::Varied).next().unwrap();
    let plain = ensemble.tensor(0, &mut fastrand::Rng::with_seed(4));
    let first = FirstStep::new(plain, grid, Axis::TIME, Truncation::Oblique, 10);

    let link = axes("x")[0];
    let fat = first.dense_fat_tensor();
    let [backward, forward] = link.ports().map(|port| dense::unfolding(&fat, port).transpose().qr().r());
    let expected = (forward * backward.transpose()).singular_values();
    let found = first.step.projectors[&link].spectrum.falling();
    assert_agree(&found, (&expected / expected[0]).as_slice(), 1e-12, "4x4");
}

#[test]
fn a_step_that_loses_states_gives_the_same_z_as_the_dense_step() {
    const BOND: usize = 30;
    let grid = grid("4x2", "");
    let ensemble = Ensemble::all(&grid, Size::Varied).next().unwrap();
    let plain = ensemble.tensor(2, &mut fastrand::Rng::with_seed(5));
    let first = FirstStep::new(plain, grid, Axis::TIME, Truncation::SuperQ, BOND);
    assert!(first.step.discarded() > 0.01);

    let coarse = dense::block(&first.x, &first.y, Axis::TIME, 4, COLORS, BOND);
    let expected = partition_function(&[2, 2], |_| coarse.clone());
    let ln_norm = first.networks.ln_norm * 8.0;
    let sectors = close(first.networks, &first.grid, &Control::default()).unwrap();
    let parts = sectors.iter().map(|sector| sector.y.value * (sector.ln_scale + ln_norm).exp());
    let found = parts.reduce(|sum, next| sum + next).unwrap();
    for n in 0..=2 {
        assert_agree(&[found[n]], &[expected[n]], 1e-9, &format!("Z_{n}"));
    }
}
