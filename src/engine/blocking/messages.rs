//! What a site's neighbours look like from its legs.
//!
//! A Gram matrix sums over the legs that are not being truncated. Weighting those sums by the
//! neighbours favours the states that matter in the lattice, not just in the pair, for a cost of D⁵.

use ndarray::Array2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::unfolding::{Orders, Unfolding, grouped};
use crate::error::Result;
use crate::linalg::{self, Svd};
use crate::progress::Control;
use crate::tensor::{PerPort, Port, Sector, SectorId, Tensor};

const SWEEPS: usize = 2;
/// The fourth root, measured to be better than the square root that a tree would call for.
const POWER: f64 = 0.25;
/// Keeps every weight invertible, so that no state is hidden from the Gram matrix altogether.
const REGULATOR: f64 = 1e-12;

/// A symmetric weight for each sector of each leg. The default weights nothing.
#[derive(Default)]
pub struct Messages(PerPort<FxHashMap<SectorId, Array2<f64>>>);

impl Messages {
    pub fn new(tensor: &Tensor, control: &Control) -> Result<Self> {
        (0..SWEEPS).try_fold(Self::default(), |known, _| {
            control.check()?;
            let sent = tensor.order.par_iter().map(|&port| Ok((port.opposite(), known.send(tensor, port)?)));
            Ok(Self(sent.collect::<Result<Vec<_>>>()?.into_iter().collect()))
        })
    }

    pub fn weight(&self, port: Port, sector: SectorId) -> Option<&Array2<f64>> {
        self.0[port].get(&sector)
    }

    /// The tensor as seen through `port`, at the lowest order that each sector allows.
    fn send(&self, tensor: &Tensor, port: Port) -> Result<FxHashMap<SectorId, Array2<f64>>> {
        let unfolding = Unfolding { tensor, rows: &[port], orders: Orders::InColumns, messages: self };
        let lowest = tensor
            .blocks
            .iter()
            .filter(|block| tensor.block_order(&block.key) == tensor.sector(&block.key, port).order());
        let groups = grouped(lowest.map(|block| (block.key.sectors[port], (block, 1.0))));
        let squares: Vec<_> = groups.into_par_iter().map(|(id, blocks)| (id, unfolding.gram(&blocks).1)).collect();

        let kind = |id: SectorId| tensor.legs[port].sector(id).kind();
        let mut totals: FxHashMap<Sector, f64> = FxHashMap::default();
        for (id, square) in &squares {
            *totals.entry(kind(*id)).or_insert(f64::MIN_POSITIVE) += square.diag().sum();
        }
        let root = |(id, square): (SectorId, Array2<f64>)| {
            let Svd { left: mut vectors, values, .. } = Svd::new(&(square / totals[&kind(id)]))?;
            for (mut vector, value) in vectors.outer_iter_mut().zip(values) {
                vector *= (value + REGULATOR).powf(POWER / 2.0);
            }
            Ok((id, linalg::gram(linalg::of(&vectors).transpose())))
        };
        squares.into_iter().map(root).collect()
    }
}
