//! The potential over the whole plane of a diagram, by interpolation in a table.
//!
//! Each row has one T, or one m. Its columns are even steps in μ/T, on which scale the weight of a baryon changes.

use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;

use super::profile::{Profile, add};
use crate::analysis::results::plane::{Place, Upright};
use crate::analysis::tuning::plane::{COLUMN_STEP, RATIO_OF_ROWS, ROWS_OF_MASS, WIDTH};
use crate::error::Result;
use crate::progress::Control;
use crate::solvers::{Couplings, FieldGrid, Height, Potentials, Source};
use crate::theory::Model;

#[derive(Debug, PartialEq)]
pub struct Atlas {
    pub upright: Upright,
    pub grid: FieldGrid,
    fields: Range<i32>,
    /// In the scale of [`Upright::scaled`].
    first_row: f64,
    row_step: f64,
    rows: Vec<Row>,
}

#[derive(Debug, PartialEq)]
struct Row {
    /// For each column. The first ones lie at negative μ, unless there is only one.
    couplings: Vec<Couplings>,
    /// In γ²μ.
    column_step: f64,
    heights: Vec<Vec<Height>>,
}

/// Where the rows lie.
#[derive(Clone, Copy)]
pub enum Rows {
    /// So many, from the T of the model on.
    Temperatures(usize),
    /// From the mass of the model up to this.
    Masses(f64),
}

/// One column of one row, with its share in a place.
struct Term {
    row: usize,
    column: usize,
    weight: f64,
}

/// Lagrange's weights for the nodes around a position, of which there are `count` in all.
fn weights(position: f64, count: usize, width: usize) -> impl Iterator<Item = (usize, f64)> {
    let width = width.min(count);
    let first = ((position.floor() + 1.0 - (width / 2) as f64).max(0.0) as usize).min(count - width);
    let nodes = first..first + width;
    nodes.clone().map(move |node| {
        let others = nodes.clone().filter(|&other| other != node).map(|other| other as f64);
        (node, others.map(|other| (position - other) / (node as f64 - other)).product())
    })
}

impl Atlas {
    /// It reaches from μ = 0 to γ²μ = `reach`. If that is 0 it has only the axis.
    pub fn new(model: &Model, rows: Rows, reach: f64, solver: &dyn Potentials, control: &Control) -> Result<Self> {
        let (grid, mass, extent) = (solver.grid(), model.mass[0], model.lattice.time_extent());
        let coarseness = if grid.is_rough { 2.0 } else { 1.0 };
        let (upright, first_row, row_step, count, heaviest) = match rows {
            Rows::Temperatures(count) => {
                (Upright::Temperature, model.temperature().ln(), coarseness * RATIO_OF_ROWS.ln(), count, mass)
            }
            Rows::Masses(to) => (Upright::Mass, mass, (to - mass) / (ROWS_OF_MASS - 1) as f64, ROWS_OF_MASS, to),
        };
        let fields = solver.fields(mass).start..solver.fields(heaviest).end;
        let mut atlas = Self { upright, grid, fields, first_row, row_step, rows: Vec::new() };
        let step = coarseness * COLUMN_STEP / (model.colors as f64 * extent);
        for row in 0..count {
            let own = atlas.upright_of(row);
            let (gamma, mass) =
                if upright == Upright::Mass { (model.gamma, own) } else { ((own * extent).sqrt(), mass) };
            let (column_step, margin) = (gamma * gamma * step, (WIDTH / 2) as i32);
            let columns = if reach > 0.0 { -margin..=(reach / column_step) as i32 + margin - 1 } else { 0..=0 };
            let couplings = columns.map(|column| Couplings { gamma, mu: f64::from(column) * step, mass }).collect_vec();
            let heights = |&at: &Couplings| solver.heights(at, atlas.fields.clone(), control);
            // The negative μ come last, since the solver may know them from the positive ones.
            let (negative, others) = couplings.split_at(couplings.partition_point(|at| at.mu < 0.0));
            let others: Vec<_> = others.par_iter().map(heights).collect::<Result<_>>()?;
            let heights = negative.iter().map(heights).chain(others.into_iter().map(Ok)).try_collect()?;
            atlas.rows.push(Row { couplings, column_step, heights });
        }
        Ok(atlas)
    }

    fn upright_of(&self, row: usize) -> f64 {
        self.upright.unscaled(self.first_row + row as f64 * self.row_step)
    }

    /// Of the last row.
    pub fn top(&self) -> f64 {
        self.upright_of(self.rows.len() - 1)
    }

    fn terms(&self, place: Place, width: usize) -> Vec<Term> {
        let position = (self.upright.scaled(place.upright) - self.first_row) / self.row_step;
        let mut terms = Vec::new();
        for (row, of_row) in weights(position, self.rows.len(), width) {
            let Row { couplings, column_step, .. } = &self.rows[row];
            let position = place.mu / column_step + couplings.partition_point(|at| at.mu < 0.0) as f64;
            let in_the_row = weights(position, couplings.len(), width);
            terms.extend(in_the_row.map(|(column, weight)| Term { row, column, weight: weight * of_row }));
        }
        terms.retain(|term| term.weight.abs() > 1e-14);
        terms
    }

    pub fn profile(&self, place: Place) -> Profile {
        self.profile_from(place, WIDTH)
    }

    /// From so many rows and columns.
    pub fn profile_from(&self, place: Place, width: usize) -> Profile {
        let mut heights = vec![Height::default(); self.fields.len()];
        for Term { row, column, weight } in self.terms(place, width) {
            add(&mut heights, &self.rows[row].heights[column], weight);
        }
        let mass = if self.upright == Upright::Mass { place.upright } else { self.rows[0].couplings[0].mass };
        Profile { grid: self.grid, first: self.fields.start, heights, is_chiral: mass == 0.0 }
    }

    /// Interpolates what `ask` gives for some fields of a column, around the given wells and with 0 elsewhere.
    ///
    /// That is solved on demand, and so from fewer rows and columns.
    fn near_wells(
        &self,
        place: Place,
        wells: &[f64],
        ask: impl Fn(&Term, Range<i32>) -> Result<Vec<Height>>,
    ) -> Result<Vec<Height>> {
        let mut sums = vec![Height::default(); self.fields.len()];
        for well in wells {
            let below = (well / self.grid.step) as i32;
            let fields = (below - 3).max(self.fields.start)..(below + 5).min(self.fields.end);
            let sums = &mut sums[(fields.start - self.fields.start) as usize..][..fields.len()];
            sums.fill(Height::default());
            for term in self.terms(place, WIDTH - 2) {
                add(sums, &ask(&term, fields.clone())?, term.weight);
            }
        }
        Ok(sums)
    }

    /// What another solver adds to the heights.
    pub fn change_with(
        &self,
        other: &dyn Potentials,
        place: Place,
        wells: &[f64],
        control: &Control,
    ) -> Result<Vec<Height>> {
        self.near_wells(place, wells, |&Term { row, column, .. }, fields| {
            let Row { couplings, heights, .. } = &self.rows[row];
            let own = &heights[column][(fields.start - self.fields.start) as usize..];
            let mut change = other.heights(couplings[column], fields, control)?;
            add(&mut change, own, -1.0);
            Ok(change)
        })
    }

    /// What a source of strength 1 adds to them.
    pub fn response(
        &self,
        solver: &dyn Potentials,
        to: Source,
        place: Place,
        wells: &[f64],
        control: &Control,
    ) -> Result<Vec<Height>> {
        self.near_wells(place, wells, |&Term { row, column, .. }, fields| {
            solver.responses(to, self.rows[row].couplings[column], fields, control)
        })
    }
}
