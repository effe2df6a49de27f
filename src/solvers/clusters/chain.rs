//! In two dimensions the columns form a chain. It has no loops, so level 1 is exact, and it has one phase.

use rayon::prelude::*;

use super::belief::Held;
use super::cells::Cells;
use super::expansion::Expansion;
use super::modes::Modes;
use super::orbits::Steady;
use super::paths::{Column, Path, State};
use super::taylor::{self, Along, nodes_around};
use super::tuning::steps::{NODES_ON_THE_CHAIN, ON_THE_CHAIN};
use crate::error::Result;
use crate::progress::Control;

pub struct Chain<'a> {
    cells: &'a Cells,
    expansion: &'a Expansion,
    mass: f64,
    column: Column,
    u: Steady,
    control: &'a Control,
}

impl<'a> Chain<'a> {
    pub fn new(
        cells: &'a Cells,
        expansion: &'a Expansion,
        mass: f64,
        column: Column,
        control: &'a Control,
    ) -> Result<Self> {
        let u = cells
            .propagate(&column.bare, Held::Mass(mass), &cells.guess(if mass == 0.0 { 0.0 } else { 1.0 }), control)?
            .u;
        Ok(Self { cells, expansion, mass, column, u, control })
    }

    /// By order.
    fn f(&self, mass: f64, column: &Column, nmax: usize) -> Result<Vec<f64>> {
        let belief = self.cells.propagate(&column.bare, Held::Mass(mass), &self.u, self.control)?;
        let mut f = vec![belief.f];
        if nmax > 0 {
            let time_like = self.expansion.time_like(self.cells, column.mu);
            f.extend(self.expansion.f_1(&belief, &Modes::only_u(&belief), time_like.as_ref(), self.control)?);
        }
        Ok(f)
    }

    /// The doubt is the change without the farthest nodes.
    fn differentiate(&self, nodes: &[f64], f: impl Fn(f64) -> Result<Vec<f64>> + Sync) -> Result<Along> {
        let values: Vec<Vec<f64>> = nodes.par_iter().map(|&t| f(t)).collect::<Result<_>>()?;
        let series = |count: usize| {
            (0..values[0].len()).map(|n| taylor::through(&nodes[..count], values.iter().map(|f| f[n]))).collect()
        };
        let [f, rough]: [Vec<_>; 2] = [nodes.len(), (nodes.len() - 2).max(2)].map(series);
        let change = rough.iter().zip(&f).map(|(&rough, &own)| rough - own).collect();
        Ok(Along { f, changes: vec![change] }.with_floors(nodes[1], |_, _| 0.0))
    }
}

impl State for Chain<'_> {
    fn is_broken(&self) -> bool {
        false
    }

    fn nodes_in_mu(&self, _: bool) -> Vec<f64> {
        nodes_around(ON_THE_CHAIN, NODES_ON_THE_CHAIN)
    }

    fn along_the_mass(&self, nmax: usize) -> Result<Along> {
        let step = ON_THE_CHAIN * self.mass.max(1.0) / self.cells.geometry.winding();
        self.differentiate(&nodes_around(step, NODES_ON_THE_CHAIN), |t| self.f(self.mass + t, &self.column, nmax))
    }

    fn along(&self, path: &Path, nmax: usize) -> Result<Along> {
        self.differentiate(&path.nodes, |t| self.f(self.mass, &(path.column)(t), nmax))
    }
}
