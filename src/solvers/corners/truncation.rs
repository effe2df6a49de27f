//! The oblique projectors of a seam, from the two quadrants that meet on it.
//!
//! In each sector of the fat leg, let A and B be the unfoldings of the two quadrants, with the orders side by
//! side. The states are the singular vectors of A Bᵀ, which is half of the lattice.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use ndarray::{Array2, Axis, s};

use super::matrix::{Key, Matrix};
use super::tuning::states::{DEGENERACY, DEPTH, FIRST_STATES, LEAST_RANK, LEAST_RANK_OF_THE_FIRST, ORDER_SHARE, SPARE};
use crate::error::Result;
use crate::linalg::{self, Root, Svd};
use crate::solvers::OrderSpectrum;
use crate::tensor::{Leg, Sector, SectorId};

/// How many states a seam keeps.
pub enum Cut {
    /// The best ones of all sectors.
    Best(usize),
    /// As many in each sector as this seam has, so that a finite difference is smooth.
    Like(Arc<Leg>),
}

/// Their product is 1 on the new seam.
pub struct Projectors {
    /// New seam × fat leg.
    pub of_rows: Matrix,
    /// Fat leg × new seam.
    pub of_columns: Matrix,
    /// By the order of a state.
    pub spectrum: Vec<OrderSpectrum>,
}

/// The states that one sector of the fat leg offers.
struct Modes {
    id: SectorId,
    sector: Sector,
    /// The roots of the Gram matrices of the quadrants before and after the seam.
    before: Array2<f64>,
    after: Array2<f64>,
    /// Of `before · afterᵀ`.
    svd: Svd,
}

impl Projectors {
    /// `before` has the fat leg in its columns and `after` in its rows. `seam` is the old seam.
    pub fn new(before: &Matrix, after: &Matrix, seam: &Leg, cut: &Cut) -> Result<Self> {
        let fat = &after.rows;
        let modes: Vec<Modes> =
            fat.ids().filter_map(|id| Modes::new(id, before, after, seam).transpose()).try_collect()?;
        let shares = shares(&modes);
        let counts = match cut {
            Cut::Best(bond) => best_counts(&modes, &shares, *bond),
            Cut::Like(other) => {
                let usable = |own: &Modes| own.svd.values.partition_point(|&value| value > 0.0);
                modes.iter().map(|own| states_in(other, &own.sector).min(usable(own))).collect()
            }
        };

        let mut new = Leg::default();
        let kept = modes.iter().zip(&counts).filter(|&(_, &count)| count > 0);
        let kept = kept.map(|(own, &count)| (own, new.push(own.sector, count), count)).collect_vec();
        let new = Arc::new(new);
        let (mut of_rows, mut of_columns) = (Matrix::zero(&new, fat), Matrix::zero(fat, &new));
        for (own, id, count) in kept {
            let order = own.sector.order();
            let (left, right) = (own.scaled(&own.svd.left, count), own.scaled(&own.svd.right, count));
            let rows = linalg::product(linalg::of(&left), linalg::of(&own.before));
            let columns = linalg::product(linalg::of(&own.after).transpose(), linalg::of(&right).transpose());
            of_rows.blocks.insert(Key { row: id, column: own.id, order }, rows);
            of_columns.blocks.insert(Key { row: own.id, column: id, order }, columns);
        }
        Ok(Self { of_rows, of_columns, spectrum: spectrum(&modes, &shares, &counts) })
    }

    pub fn seam(&self) -> &Arc<Leg> {
        &self.of_rows.rows
    }
}

impl Modes {
    /// `None` if the sector does not occur on both sides.
    fn new(id: SectorId, before: &Matrix, after: &Matrix, seam: &Leg) -> Result<Option<Self>> {
        let sector = *after.rows.sector(id);
        let in_column = before.blocks.iter().filter(|(key, _)| key.column == id);
        let in_row = after.blocks.iter().filter(|(key, _)| key.row == id);
        let grams = [
            in_column.map(|(_, block)| linalg::gram(linalg::of(block).transpose())).reduce(|sum, next| sum + next),
            in_row.map(|(_, block)| linalg::gram(linalg::of(block))).reduce(|sum, next| sum + next),
        ];
        let [Some(before), Some(after)] = grams else { return Ok(None) };
        let most = (DEPTH * states_in(seam, &sector) as f64) as usize + SPARE;
        let [before, after] = [before, after].map(|gram| Root::new(&gram, |pivots| pivots.len() > most).matrix);
        if before.is_empty() || after.is_empty() {
            return Ok(None);
        }
        let svd = Svd::new(&linalg::product(linalg::of(&before), linalg::of(&after).transpose()))?;
        Ok(Some(Self { id, sector, before, after, svd }))
    }

    /// The first singular vectors, each divided by the root of its value.
    fn scaled(&self, vectors: &Array2<f64>, count: usize) -> Array2<f64> {
        let roots = ndarray::aview1(&self.svd.values[..count]).mapv(f64::sqrt).insert_axis(Axis(1));
        &vectors.slice(s![..count, ..]) / &roots
    }
}

fn states_in(leg: &Leg, sector: &Sector) -> usize {
    leg.ids().find(|&id| leg.sector(id) == sector).map_or(0, |id| leg.dim(id))
}

/// The singular values, relative to the norm of all that have the same occupations.
fn shares(modes: &[Modes]) -> Vec<Vec<f64>> {
    let mut totals: BTreeMap<Sector, f64> = BTreeMap::new();
    for own in modes {
        let total = totals.entry(own.sector.occupations()).or_insert(f64::MIN_POSITIVE);
        *total = own.svd.values.iter().fold(*total, |norm, &value| norm.hypot(value));
    }
    let relative = |own: &Modes| own.svd.values.iter().map(|value| value / totals[&own.sector.occupations()]).collect();
    modes.iter().map(relative).collect()
}

fn best_counts(modes: &[Modes], shares: &[Vec<f64>], bond: usize) -> Vec<usize> {
    let ranks = modes.iter().zip(shares).map(|(own, shares)| {
        shares.iter().map(|share| share * ORDER_SHARE.powi(own.sector.order() as i32)).collect_vec()
    });
    let ranks = ranks.collect_vec();
    let falling = ranks.iter().flatten().copied().sorted_by(|x, y| y.total_cmp(x)).collect_vec();
    let least = falling
        .get(FIRST_STATES)
        .map_or(0.0, |rank| rank * (1.0 + DEGENERACY))
        .clamp(LEAST_RANK_OF_THE_FIRST, LEAST_RANK);
    let floor = falling.get(bond).map_or(0.0, |first_dropped| first_dropped * (1.0 + DEGENERACY)).max(least);
    let count = |(own, ranks): (&Modes, &Vec<f64>)| {
        // Without one empty state there is no lattice left.
        ranks.partition_point(|&rank| rank > floor).max(usize::from(own.sector == Sector::default()))
    };
    modes.iter().zip(&ranks).map(count).collect()
}

fn spectrum(modes: &[Modes], shares: &[Vec<f64>], counts: &[usize]) -> Vec<OrderSpectrum> {
    let orders = modes.iter().map(|own| own.sector.order() + 1).max().unwrap_or(0);
    let mut spectrum = vec![OrderSpectrum::default(); orders];
    for ((own, shares), &count) in modes.iter().zip(shares).zip(counts) {
        let order = &mut spectrum[own.sector.order()];
        let weights = shares.iter().map(|share| share * share);
        order.kept.extend(weights.clone().take(count));
        order.dropped.extend(weights.skip(count).filter(|&weight| weight > 0.0));
    }
    for order in &mut spectrum {
        order.kept.sort_by(|x, y| y.total_cmp(x));
        order.dropped.sort_by(|x, y| y.total_cmp(x));
        let [kept, dropped] = [&order.kept, &order.dropped].map(|weights| weights.iter().fold(0.0, |sum, x| sum + x));
        order.discarded_weight = dropped / (kept + dropped).max(f64::MIN_POSITIVE);
    }
    spectrum
}
