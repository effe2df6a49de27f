//! Closed networks of an environment's pieces, and the free energy from their ratios.

use super::compass::{Around, Direction};
use super::environment::Environment;
use super::fusion::{Fusion, Joint, inner_plaquette};
use super::matrix::{Key, Matrix};
use super::site::Site;
use crate::series::Series;
use crate::tensor::Budget;

const UP: Direction = Direction::UP;
const RIGHT: Direction = Direction::RIGHT;
const DOWN: Direction = Direction::DOWN;
const LEFT: Direction = Direction::LEFT;

/// The logarithm of what one site adds to Z, in an environment of order 0:
///
/// ```text
///    C E C     C C       C C     C E C
///    E ● E  ×  C C   /   E E  ×  C E C
///    C E C               C C
/// ```
///
/// The ratio is stationary, so an error of the environment enters only squared.
pub fn ln_site(environment: &Environment, sites: &Around<Site>) -> f64 {
    let Environment { corners, edges, budget, .. } = environment;
    let times = |left: &Matrix, right: &Matrix| left.times(right, *budget);
    let trace = |left: &Matrix, right: &Matrix| left.trace_with(right, *budget, |_| 0)[0];
    let fusions = environment.fusions();
    let turned = environment.turned_edges(&fusions);

    let quadrant = fusions.quadrant(UP, &environment.notch(UP, &turned), &sites[UP], &fusions.fat, *budget);
    let below = times(&corners[RIGHT], &turned[DOWN]).with_link_in_rows(&fusions.after[DOWN], &fusions.fat[RIGHT]);
    let beside = times(&edges[LEFT], &corners[LEFT]).with_link_in_columns(&fusions.before[LEFT], &fusions.fat[UP]);
    let with_site = trace(&times(&quadrant, &below), &times(&corners[DOWN], &beside));

    let half = |direction: Direction| times(&corners[direction], &corners[direction.next()]);
    let bare = trace(&half(UP).with_parity_of_rows(), &half(DOWN));
    let with_line = |one: Direction| {
        let other = one.opposite();
        let first = times(&edges[one], &half(one)).with_link_in_columns(&fusions.before[one], &fusions.before[other]);
        trace(&first, &times(&edges[other], &half(other)))
    };
    (with_site * bare / (with_line(UP) * with_line(RIGHT))).ln()
}

/// X/Y: four quadrants with the origin plaquette between their `marked` sites, over the same with plain sites.
///
/// The origin has at least order 1, so the quotient reaches one order beyond the environment.
pub fn origin_plaquette(environment: &Environment, plain: &Around<Site>, marked: &Around<Site>) -> Series {
    let fusions = environment.fusions();
    let turned = environment.turned_edges(&fusions);
    let notches = Around::in_parallel(|direction| environment.notch(direction, &turned));
    let ring = |sites: &Around<Site>, budget: Budget| {
        let fat = Around::from_fn(|direction| {
            // The link that borders the origin plaquette leaves the site of the quadrant before.
            Fusion::new(
                environment.seam(direction),
                &sites[direction.previous()].links,
                Joint::across(direction),
                Some(budget),
            )
        });
        let quadrants = Around::in_parallel(|direction| {
            fusions.quadrant(direction, &notches[direction], &sites[direction], &fat, budget)
        });
        let half = |direction: Direction| quadrants[direction].times(&quadrants[direction.next()], budget);
        let (first, second) = rayon::join(|| half(UP).with_parity_of_rows(), || half(DOWN));
        let shared = |key: Key| {
            let (row, column) = (first.rows.sector(key.row), first.columns.sector(key.column));
            row.order() + column.order() - usize::from(inner_plaquette(row).order)
        };
        first.trace_with(&second, budget, shared)
    };
    let order = environment.budget.order() + 1;
    ring(marked, Budget::new(order)) / ring(plain, environment.budget).with_order(order)
}
