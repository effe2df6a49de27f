//! The stages against integrals over the group, and against the levels of another program.

use std::f64::consts::TAU;

use itertools::{Itertools, iproduct};
use nalgebra::Complex;

use super::belief::Held;
use super::cells::{Cells, Geometry};
use super::expansion::{Counts, Expansion};
use super::modes::Modes;
use super::second_order::SecondOrder;
use crate::group::Group;
use crate::progress::Control;
use crate::testing::assert_close;
use crate::theory::singlets::Singlets;

/// ∫ dU det D of one column, and the same with tr U / N and with its conjugate. Weyl's formula makes each the mean of a
/// trigonometric polynomial in the eigenvalues, which an even grid gives exactly.
fn over_the_group(geometry: Geometry, mass: f64, mu: f64) -> [f64; 3] {
    const ANGLES: usize = 16;
    let (Singlets { group, colors }, extent) = (geometry.singlets, geometry.sites() as f64);
    let (mut sums, mut volume) = ([0.0; 3], 0.0);
    for steps in (0..colors).map(|_| 0..ANGLES).multi_cartesian_product() {
        if group.has_baryons() && steps.iter().sum::<usize>() % ANGLES != 0 {
            continue;
        }
        let eigenvalues =
            steps.iter().map(|&step| Complex::from_polar(1.0, TAU * step as f64 / ANGLES as f64)).collect_vec();
        let measure: f64 = eigenvalues.iter().array_combinations().map(|[x, y]| (x - y).norm_sqr()).product();
        let of_color = |z: &Complex<f64>| {
            let winding = z * (extent * mu).exp();
            (winding + winding.inv() + 2.0 * (extent * (mass / geometry.gamma).asinh()).cosh())
                * geometry.gamma.powf(extent)
        };
        let determinant: Complex<f64> = eigenvalues.iter().map(of_color).product();
        let trace = eigenvalues.iter().sum::<Complex<f64>>() / colors as f64;
        for (sum, factor) in sums.iter_mut().zip([1.0.into(), trace, trace.conj()]) {
            *sum += measure * (determinant * factor).re;
        }
        volume += measure;
    }
    sums.map(|sum| sum / volume)
}

#[test]
fn one_column_and_its_polyakov_loops_are_the_integrals_over_the_group() {
    let control = Control::default();
    let groups = [(Group::Su, 2), (Group::Su, 3), (Group::Su, 4), (Group::U, 1), (Group::U, 3)];
    for ((group, colors), extent, [gamma, mass, mu]) in iproduct!(groups, [2, 4], [[1.0, 0.3, 0.0], [1.7, 0.1, 0.4]]) {
        let geometry = Geometry { singlets: Singlets { group, colors }, time_extent: Some(extent), axes: 1, gamma };
        let cells = Cells::new(geometry, &control).unwrap();
        let integral = |bare: Vec<f64>| cells.orbits.integrals(&cells.orbits.times(&bare, &cells.mass_factor(mass)))[0];
        let [along, against] =
            [true, false].map(|is_along| integral(cells.polyakov_weight(mu, is_along, &control).unwrap()));
        let expected = over_the_group(geometry, mass, mu);
        let found = [integral(cells.bare_weight(mu)), along, against];
        assert_close(&found.map(|value| value / expected[0]), &expected.map(|value| value / expected[0]), 1e-12);
    }
}

#[test]
fn the_levels_of_the_vacuum_are_those_of_another_program() {
    #[derive(serde::Deserialize)]
    struct Row {
        dimensions: usize,
        m: f64,
        level: usize,
        f0: f64,
        f1: Option<f64>,
        f2: Option<f64>,
    }
    let control = Control::default();
    let table = include_str!("../../../assets/reference/vacuum_levels.csv");
    let rows: Vec<Row> = csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect();
    assert!(rows.iter().any(|row| row.f2.is_some()));
    for alike in rows.chunk_by(|x, y| x.dimensions == y.dimensions) {
        let singlets = Singlets { group: Group::Su, colors: 3 };
        let cells =
            Cells::new(Geometry { singlets, time_extent: None, axes: alike[0].dimensions, gamma: 1.0 }, &control)
                .unwrap();
        let expansion = Expansion::new(&cells, Counts { of_f_0: vec![6; 3], of_f_1: vec![6; 3] }, &control).unwrap();
        let second_order = SecondOrder::new(&cells, &control).unwrap();
        for row in alike.iter().filter(|row| row.level <= 3) {
            let belief = cells.propagate(&cells.orbits.one(), Held::Mass(row.m), &cells.guess(1.0), &control).unwrap();
            let modes = Modes::choose(&belief, 6, &control).unwrap();
            let sum = |levels: Vec<f64>| levels[..row.level].iter().sum::<f64>();
            assert_close(&[sum(expansion.f_0(&belief, &modes, &control).unwrap())], &[row.f0], 1e-9);
            if let Some(f_1) = row.f1 {
                assert_close(&[sum(expansion.f_1(&belief, &modes, None, &control).unwrap())], &[f_1], 1e-8);
            }
            if let Some(f_2) = row.f2 {
                // Both programs take a second difference in β.
                assert_close(&second_order.at(&belief, &control).unwrap()[1..], &[f_2], 1e-6);
            }
        }
    }
}
