//! The coarse lattice, and the order in which its directions are blocked.

use itertools::Itertools;

use super::pair::Pairing;
use super::settings::Settings;
use crate::engine::blocking::settings::Weights;
use crate::tensor::{Axis, Wrap};
use crate::theory::Model;

#[derive(Clone)]
pub struct Grid {
    /// A traced direction has extent 1.
    extents: Vec<usize>,
    /// The directions blocked so far.
    pub history: Vec<Axis>,
    colors: u8,
}

impl Grid {
    pub fn new(model: &Model) -> Self {
        Self { extents: model.lattice.extents().to_vec(), history: Vec::new(), colors: model.colors as u8 }
    }

    pub fn extent(&self, axis: Axis) -> usize {
        self.extents[axis.index()]
    }

    pub fn axes(&self) -> Vec<Axis> {
        Axis::first(self.extents.len()).filter(|&axis| self.extent(axis) > 1).collect()
    }

    pub fn times_blocked(&self, axis: Axis) -> usize {
        self.history.iter().filter(|&&earlier| earlier == axis).count()
    }

    /// Whether the rest can be contracted exactly.
    pub fn can_close(&self) -> bool {
        let axes = self.axes();
        axes.len() == 2 && axes.iter().any(|&axis| self.extent(axis) == 2)
    }

    /// The directions that may be blocked next, the usual choice first; none if it is time to close.
    ///
    /// Time is never traced, and where there is a choice space reaches extent 2 first: a chain
    /// along time keeps the quark numbers apart, which gives ρ over a range of μ.
    pub fn candidates(&self) -> Vec<Axis> {
        let axes = self.axes();
        let (short, long): (Vec<Axis>, Vec<Axis>) = axes.iter().partition(|&&axis| self.extent(axis) == 2);
        if self.can_close() && (self.history.is_empty() || self.extent(axes[1]) == 2) {
            return Vec::new();
        }
        if let Some(&axis) = short.iter().find(|&&axis| axis != Axis::TIME) {
            return vec![axis];
        }
        let one_step_closes = axes.len() == 2 && self.extent(axes[1]) == 4;
        if one_step_closes && short.is_empty() && (self.extent(Axis::TIME) == 4 || self.history.is_empty()) {
            return vec![axes[1], Axis::TIME];
        }
        long.into_iter()
            .sorted_by_key(|&axis| (self.times_blocked(axis) > 0).then(|| std::cmp::Reverse(self.extent(axis))))
            .collect()
    }

    /// Any order of the directions gives equivalent staggered phases, so they are taken in the
    /// order of first blocking: η_ν then differs within a pair only if neither axis has had its turn.
    pub fn pairing(&self, axis: Axis) -> Pairing {
        let is_fresh = |axis| self.times_blocked(axis) == 0;
        Pairing {
            axis,
            wrap: if self.extent(axis) == 2 { Wrap::Traced } else { Wrap::Open },
            staggered: self
                .axes()
                .into_iter()
                .filter(|&other| other != axis && is_fresh(other) && is_fresh(axis))
                .collect(),
            colors: self.colors,
        }
    }

    pub fn block(&mut self, axis: Axis) {
        self.extents[axis.index()] /= 2;
        self.history.push(axis);
    }

    /// This grid before each of its remaining steps, with the usual direction.
    pub fn usual_steps(&self) -> Vec<(Self, Axis)> {
        let mut grid = self.clone();
        let step = || {
            let (before, axis) = (grid.clone(), *grid.candidates().first()?);
            grid.block(axis);
            Some((before, axis))
        };
        std::iter::from_fn(step).collect()
    }

    /// The number of states that a step along `axis` may keep on each link.
    ///
    /// In two dimensions the first steps make most of the error and cost least. In higher ones a
    /// tensor that has lost directions can afford longer legs.
    pub fn bond(&self, axis: Axis, settings: Settings) -> usize {
        let remaining = self.axes().len() - usize::from(self.extent(axis) == 2);
        let factor = match (self.extents.len(), remaining, self.history.len()) {
            _ if settings.method.weights == Weights::Paper => 1.0,
            (2, _, 0) | (4, 3, _) => 1.5,
            (2, _, 1) => 1.25,
            (3, 2, _) => 4.0,
            (4, 2, _) => 8.0,
            _ => 1.0,
        };
        (factor * settings.bond as f64).round() as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directions_follow_the_documented_order() {
        let cases = [
            ("2x64", ""),
            ("64x2", ""),
            ("32x4", "x"),
            ("4x32", "txxxx"),
            ("16", "txtxx"),
            ("64x8", "txtttx"),
            ("2x2x2", "x"),
            ("4x4x4", "txxy"),
        ];
        for (lattice, expected) in cases {
            let grid = Grid::new(&Model { lattice: lattice.parse().unwrap(), ..Model::default() });
            assert_eq!(
                grid.usual_steps().iter().map(|step| step.1.letter()).collect::<String>(),
                expected,
                "{lattice}"
            );
        }
    }
}
