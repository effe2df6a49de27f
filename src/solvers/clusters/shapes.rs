//! Open boxes of cells, and the linked expansion in them.
//!
//! The linked weight of a box is the second difference of ln Z in each of its extents. Level k sums those of all boxes
//! with k steps from corner to corner.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};

use crate::tensor::sign;

/// Its cells are numbered in rows.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    /// Falling, and without any of 1.
    extents: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Edge {
    pub start: usize,
    pub end: usize,
    /// The staggered phase.
    pub phase: f64,
}

/// A plaquette of a box.
#[derive(Clone, Copy, PartialEq)]
pub struct Square {
    /// Rising.
    pub cells: [usize; 4],
    /// The positions of the edges from its first cell to its third, from there to the last, from its second to the
    /// last, and from the first to the second.
    pub edges: [usize; 4],
}

/// One of several things that the symmetries of a box map onto each other.
pub struct Class<T> {
    pub member: T,
    pub count: f64,
}

/// The boxes whose ln Z make up a level, each with its factor.
pub fn level(axes: usize, steps: usize) -> Vec<(Shape, f64)> {
    let mut factors: BTreeMap<Shape, f64> = BTreeMap::new();
    let all = |most: usize| (0..axes).map(move |_| 0..=most).multi_cartesian_product();
    for (lengths, less) in iproduct!(all(steps).filter(|own| own.iter().sum::<usize>() == steps), all(2)) {
        let lengths: Option<Vec<usize>> = lengths.iter().zip(&less).map(|(own, less)| own.checked_sub(*less)).collect();
        let Some(lengths) = lengths else { continue };
        let extents =
            lengths.into_iter().filter(|&length| length > 0).map(|length| length + 1).sorted().rev().collect();
        *factors.entry(Shape { extents }).or_default() +=
            less.iter().map(|&less| [1.0, -2.0, 1.0][less]).product::<f64>();
    }
    factors.into_iter().filter(|&(_, factor)| factor != 0.0).collect()
}

impl Shape {
    pub fn square() -> Self {
        Self { extents: vec![2, 2] }
    }

    pub fn cells(&self) -> usize {
        self.extents.iter().product()
    }

    pub fn has_loops(&self) -> bool {
        self.extents.len() > 1
    }

    fn stride(&self, axis: usize) -> usize {
        self.extents[axis + 1..].iter().product()
    }

    fn coordinate(&self, cell: usize, axis: usize) -> usize {
        cell / self.stride(axis) % self.extents[axis]
    }

    /// The axes along which a cell has a next one.
    fn open_axes(&self, cell: usize) -> impl Iterator<Item = usize> + Clone {
        (0..self.extents.len()).filter(move |&axis| self.coordinate(cell, axis) + 1 < self.extents[axis])
    }

    pub fn edges(&self) -> Vec<Edge> {
        let edge = |start: usize, axis: usize| {
            let before: usize = (0..axis).map(|other| self.coordinate(start, other)).sum();
            Edge { start, end: start + self.stride(axis), phase: sign(before % 2 == 1) }
        };
        (0..self.cells()).flat_map(|cell| self.open_axes(cell).map(move |axis| edge(cell, axis))).collect()
    }

    pub fn squares(&self) -> Vec<Square> {
        let edges = self.edges();
        let square = |first: usize, [far, near]: [usize; 2]| {
            let cells = [first, first + near, first + far, first + far + near];
            let between = |[start, end]: [usize; 2]| {
                edges.iter().position(|edge| edge.start == cells[start] && edge.end == cells[end])
            };
            Square {
                cells,
                edges: [[0, 2], [2, 3], [1, 3], [0, 1]].map(|ends| between(ends).expect("a square has its edges")),
            }
        };
        let strides = |cell: usize| self.open_axes(cell).map(|axis| self.stride(axis)).array_combinations();
        (0..self.cells()).flat_map(|cell| strides(cell).map(move |both| square(cell, both))).collect()
    }

    /// `cells_of` gives the cells of each part of an item.
    pub fn classes<T>(&self, items: Vec<T>, cells_of: impl Fn(&T) -> Vec<Vec<usize>>) -> Vec<Class<T>> {
        let axes = self.extents.len();
        let keeps_extents =
            |images: &Vec<usize>| (0..axes).all(|axis| self.extents[images[axis]] == self.extents[axis]);
        let symmetries =
            iproduct!((0..axes).permutations(axes).filter(keeps_extents), 0..1_usize << axes).collect_vec();
        let image = |cell: usize, (images, mirrored): &(Vec<usize>, usize)| {
            let along = |axis: usize| {
                let own = self.coordinate(cell, axis);
                self.stride(images[axis]) * if mirrored >> axis & 1 == 1 { self.extents[axis] - 1 - own } else { own }
            };
            (0..axes).map(along).sum::<usize>()
        };
        let mut classes = BTreeMap::new();
        for member in items {
            let parts = cells_of(&member);
            let under = |symmetry| {
                parts
                    .iter()
                    .map(|part| part.iter().map(|&cell| image(cell, symmetry)).sorted().collect_vec())
                    .sorted()
                    .collect_vec()
            };
            classes.entry(symmetries.iter().map(under).min()).or_insert(Class { member, count: 0.0 }).count += 1.0;
        }
        classes.into_values().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whatever is a sum over cells, edges or squares appears at its own level, once for each cell of the lattice.
    #[test]
    fn the_levels_count_everything_once() {
        for (axes, steps) in iproduct!(1..=4, 0..=4) {
            let count = |of: fn(&Shape) -> usize| {
                level(axes, steps).iter().map(|(shape, factor)| factor * of(shape) as f64).sum::<f64>()
            };
            let found = [count(Shape::cells), count(|shape| shape.edges().len()), count(|shape| shape.squares().len())];
            let expected =
                [0, 1, 2].map(|own| if own == steps { [1, axes, axes * (axes - 1) / 2][own] as f64 } else { 0.0 });
            assert_eq!(found, expected, "{axes} axes, level {steps}");
        }
    }
}
