//! Order β² at T = 0, from the boxes up to level 3.
//!
//! Pairs of plaquettes that share a link first fit there, and are integrated together. All other pairs are summed on
//! the tree: each site gets a factor 1 + βv for every plaquette that its box lacks, and u follows.

use std::collections::BTreeMap;

use itertools::Itertools;
use rayon::prelude::*;

use super::algebra::{Block, Element};
use super::belief::{Belief, Held};
use super::boxes::{Boxes, Insertion};
use super::cells::Cells;
use super::elements;
use super::orbits::Steady;
use super::shapes::{self, Class, Shape, Square};
use super::tuning::steps::OF_BETA;
use crate::error::Result;
use crate::progress::Control;
use crate::solvers::difference::Differences;
use crate::theory::loops::{Link, Step};

const LEVELS: usize = 3;

/// All that does not depend on the mass.
pub struct SecondOrder {
    boxes: Vec<Plaquettes>,
    /// The link integrals of a square, without and with its plaquette.
    square: [Element; 2],
}

/// Those of one box.
struct Plaquettes {
    shape: Shape,
    /// Of its ln Z in the sum of all levels.
    factor: f64,
    single: Vec<Class<Insertion>>,
    /// Each counts as often as it stands in the square of the action, over 2.
    pairs: Vec<Class<Insertion>>,
}

/// The link integrals over the edges of some squares, with their plaquettes if `has_traces`.
struct Joint {
    cells: Vec<usize>,
    edges: Vec<usize>,
    element: Element,
}

impl Joint {
    fn new(cells: &Cells, shape: &Shape, squares: &[Square], has_traces: bool, control: &Control) -> Result<Self> {
        let all = shape.edges();
        let sites = squares.iter().flat_map(|square| square.cells).sorted().dedup().collect_vec();
        let edges = squares.iter().flat_map(|square| square.edges).sorted().dedup().collect_vec();
        let among = |list: &[usize], own: usize| list.partition_point(|&other| other < own);
        let link = |&edge: &usize| Link {
            start: among(&sites, all[edge].start),
            end: among(&sites, all[edge].end),
            hop: all[edge].phase,
            mu: 0.0,
        };
        let around = |square: &Square| {
            (0..4).map(|side| Step { link: among(&edges, square.edges[side]), is_along: side < 2 }).collect()
        };
        let loops = if has_traces { squares.iter().map(around).collect() } else { Vec::new() };
        let element =
            elements::real_traces(cells.geometry.singlets, &edges.iter().map(link).collect_vec(), &loops, control)?;
        Ok(Self { cells: sites, edges, element })
    }
}

impl Plaquettes {
    fn new(cells: &Cells, shape: Shape, factor: f64, control: &Control) -> Result<Self> {
        let insert = |Class { member, count }: Class<Vec<Square>>| {
            // In these boxes two squares share a link, or else nothing.
            let share_a_link = member.len() == 2 && member[0].edges.iter().any(|edge| member[1].edges.contains(edge));
            let mut insertion = Insertion::default();
            for group in member.chunks(if share_a_link { 2 } else { 1 }) {
                let joint = Joint::new(cells, &shape, group, true, control)?;
                insertion.nodes.push(elements::node(cells.geometry.singlets, &joint.element, &joint.cells));
                insertion.replaced.extend(joint.edges);
            }
            let is_twice = member.len() == 2 && member[0] == member[1];
            Ok(Class { member: insertion, count: if is_twice { count / 2.0 } else { count } })
        };
        let of_so_many = |count: usize| {
            let choices = shape.squares().into_iter().combinations_with_replacement(count).collect();
            let classes =
                shape.classes(choices, |squares: &Vec<Square>| squares.iter().map(|own| own.cells.to_vec()).collect());
            classes.into_par_iter().map(insert).collect::<Result<Vec<_>>>()
        };
        Ok(Self { single: of_so_many(1)?, pairs: of_so_many(2)?, shape, factor })
    }
}

impl SecondOrder {
    pub fn new(cells: &Cells, control: &Control) -> Result<Self> {
        let mut factors: BTreeMap<Shape, f64> = BTreeMap::new();
        for (shape, factor) in (0..=LEVELS).flat_map(|steps| shapes::level(cells.geometry.axes, steps)) {
            *factors.entry(shape).or_default() += factor;
        }
        let boxes =
            factors.into_iter().map(|(shape, factor)| Plaquettes::new(cells, shape, factor, control)).try_collect()?;
        let square = |has_trace| Joint::new(cells, &Shape::square(), &Shape::square().squares(), has_trace, control);
        Ok(Self { boxes, square: [square(false)?.element, square(true)?.element] })
    }

    /// f_1 and f_2. This f_1 is worse than that of the levels, which tells how good f_2 is.
    pub fn at(&self, belief: &Belief, control: &Control) -> Result<[f64; 2]> {
        let (cells, v) = (belief.cells, self.pull_of_a_plaquette(belief));
        let (orbits, z) = (&cells.orbits, cells.geometry.neighbours());
        let corners = z * (z - 2) / 2;
        let mut around = Vec::new();
        for beta in [-OF_BETA, 0.0, OF_BETA] {
            let plaquette = orbits.one().iter().zip(&v).map(|(one, v)| one + beta * v).collect_vec();
            let u = cells.propagate(&orbits.power(&plaquette, corners), Held::Mass(belief.mass), &belief.u, control)?.u;
            around.push((plaquette, u));
        }
        let mut f = [0.0; 2];
        for Plaquettes { shape, factor, single, pairs } in &self.boxes {
            let (edges, squares) = (shape.edges(), shape.squares());
            let [mut ln_z, mut once, mut twice] = [[0.0; 3]; 3];
            for (node, (plaquette, u)) in around.iter().enumerate() {
                let weight = |cell: usize| {
                    let links = edges.iter().filter(|edge| edge.start == cell || edge.end == cell).count();
                    let within = squares.iter().filter(|square| square.cells.contains(&cell)).count();
                    let outside = orbits.times(&orbits.power(u, z - links), &orbits.power(plaquette, corners - within));
                    orbits.element(&orbits.times(&cells.mass_factor(belief.mass), &outside))
                };
                let weights = (0..shape.cells()).map(weight).collect();
                let mut boxes = Boxes::with_weights(cells, weights, 1.0, Block::eye(cells.algebra.len()), control)?;
                let plain = boxes.z_with(shape, &Insertion::default(), None, |cell| cell)?;
                let mut mean = |classes: &[Class<Insertion>]| {
                    let each = classes
                        .iter()
                        .map(|own| Ok(own.count * boxes.z_with(shape, &own.member, None, |cell| cell)? / plain));
                    each.sum::<Result<f64>>()
                };
                (ln_z[node], once[node]) = (plain.ln(), mean(single)?);
                twice[node] = if node == 1 { mean(pairs)? } else { 0.0 };
            }
            let [of_ln_z, of_once] = [ln_z, once].map(|values| Differences::of(values).per_step(OF_BETA));
            f[0] += factor * (of_ln_z.first + once[1]);
            f[1] += factor * (of_ln_z.second / 2.0 + of_once.first + twice[1] - once[1] * once[1] / 2.0);
        }
        Ok(f)
    }

    /// v: what a plaquette multiplies one corner by, when the tree closes the other three. A constant would cancel.
    fn pull_of_a_plaquette(&self, belief: &Belief) -> Steady {
        let algebra = &belief.cells.algebra;
        let outer = belief.dressed(2);
        let integral = |singlet: usize| outer[algebra.complement(singlet).index] * algebra.complement(singlet).factor;
        let close_the_last = |element: Element, _| {
            element
                .chunks(algebra.len())
                .map(|row| row.iter().enumerate().map(|(singlet, value)| value * integral(singlet)).sum())
                .collect()
        };
        let [without, with] = self.square.clone().map(|element| (0..3).fold(element, close_the_last));
        let [without, with] =
            [&without, &with].map(|element| element.iter().map(|value| value / without[0]).collect_vec());
        let mut v = belief.cells.orbits.steady(&algebra.times(&algebra.inverse(&without), &with));
        v[0] = 0.0;
        v
    }
}
