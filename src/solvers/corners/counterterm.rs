//! What keeps the occupied states of a seam from growing with its length.
//!
//! A plaquette far out on a seam only multiplies the lattice by 1 + f_1 β. But it makes every state of the seam
//! an occupied one, so those fill up with copies of the empty states, whose weight rises with each sweep. They
//! crowd out the plaquettes near the centre, and f_n drifts.
//!
//! So each plaquette that joins a seam brings a factor 1/(1 + f_1 β), whose powers of β count as link
//! occupation too. The factor cancels in X/Y. Its terms stand in the same sectors as the copies and cancel them,
//! and the sweeps have a limit.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::iproduct;
use ndarray::s;

use super::matrix::{Key, Matrix};
use crate::tensor::{Budget, Leg, Sector, SectorId};

/// A fat leg, widened by a copy of its states for each power of β. The product of the two maps is the factor.
pub struct Counterterm {
    /// Fat leg × wide leg.
    pub of_columns: Matrix,
    /// Wide leg × fat leg.
    pub of_rows: Matrix,
}

impl Counterterm {
    /// `f_1` is what one plaquette adds to ln Z at order 1.
    pub fn new(fat: &Arc<Leg>, f_1: f64, budget: Budget) -> Self {
        let mut sources: BTreeMap<Sector, Vec<SectorId>> = BTreeMap::new();
        for (id, power) in iproduct!(fat.ids(), 0..=budget.order() as u8) {
            let raised = Sector { link: fat.sector(id).link + power, ..*fat.sector(id) };
            if budget.admits_link(&raised) {
                sources.entry(raised).or_default().push(id);
            }
        }
        let mut wide = Leg::default();
        for (&sector, ids) in &sources {
            wide.push(sector, ids.iter().map(|&id| fat.dim(id)).sum());
        }
        let wide = Arc::new(wide);

        let (mut of_columns, mut of_rows) = (Matrix::zero(fat, &wide), Matrix::zero(&wide, fat));
        for (target, (sector, ids)) in wide.ids().zip(&sources) {
            let mut start = 0;
            for &id in ids {
                let term = (-f_1).powi((sector.link - fat.sector(id).link).into());
                let root = term.abs().sqrt();
                let (order, end) = (sector.order(), start + fat.dim(id));
                let columns = of_columns.block_mut(Key { row: id, column: target, order });
                columns.slice_mut(s![.., start..end]).diag_mut().fill(root);
                let rows = of_rows.block_mut(Key { row: target, column: id, order });
                rows.slice_mut(s![start..end, ..]).diag_mut().fill(root.copysign(term));
                start = end;
            }
        }
        Self { of_columns, of_rows }
    }
}
