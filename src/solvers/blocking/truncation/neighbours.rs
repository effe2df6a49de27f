//! Stage 1: what a site's neighbours look like from its legs. This is not in the paper.
//!
//! A Gram matrix sums over the legs that are not being truncated. A metric on those legs can favour
//! the states that matter in the lattice, not just in the pair. It is found as in belief propagation,
//! at a cost of D⁵: the metric on a leg is a root of the Gram matrix of the neighbour there,
//!
//! ```text
//!                    ╭     ┌─ g ─ g ─┐     ╮ ¼
//!    ── g′ ──   =    │ ── T ─ g ─ g ─ T ── │
//!                    ╰     └─ g ─ g ─┘     ╯
//! ```
//!
//! starting from g = 1.

use ndarray::Array2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::unfolding::{Metric, Scaled, SiteOccupation, Unfolding};
use crate::error::Result;
use crate::linalg::{self, Svd};
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::grouping::grouped;
use crate::solvers::blocking::policy::Surroundings;
use crate::solvers::blocking::tuning::neighbours::{POWER, REGULATOR, SWEEPS};
use crate::tensor::{Block, Port, Sector, SectorId, Tensor};

/// The metric for a site whose neighbours all hold `plain`.
pub fn metric_for(plain: &Tensor, context: &Context) -> Result<Metric> {
    let mut metric = Metric::default();
    if context.policy.surroundings == Surroundings::Ignored {
        return Ok(metric);
    }
    for _ in 0..SWEEPS {
        context.control.check()?;
        let legs = plain.ports.par_iter().map(|&port| Ok((port.opposite(), seen_through(plain, port, &metric)?)));
        metric = Metric { legs: legs.collect::<Result<Vec<_>>>()?.into_iter().collect() };
    }
    Ok(metric)
}

/// The metric that the tensor gives the neighbour on `port`, at the lowest order that each sector allows.
fn seen_through(tensor: &Tensor, port: Port, known: &Metric) -> Result<FxHashMap<SectorId, Array2<f64>>> {
    let unfolding = Unfolding::new(tensor, vec![port], SiteOccupation::InColumns, known);
    let is_lowest = |block: &&Block| tensor.used(&block.key).order() == tensor.sector(&block.key, port).order();
    let sectors =
        grouped(tensor.blocks.iter().filter(is_lowest).map(|block| (block.key.sectors[port], Scaled::by_one(block))));
    let grams: Vec<_> =
        sectors.into_par_iter().map(|sector| (sector.label, unfolding.square(&sector.items).matrix)).collect();

    // Orders cannot be compared, so the sectors with the same occupations are normalised together.
    let occupations = |id: SectorId| tensor.legs[port].sector(id).occupations();
    let mut totals: FxHashMap<Sector, f64> = FxHashMap::default();
    for (id, gram) in &grams {
        *totals.entry(occupations(*id)).or_insert(f64::MIN_POSITIVE) += gram.diag().sum();
    }
    grams.into_iter().map(|(id, gram)| Ok((id, regulated_power(&(gram / totals[&occupations(id)]))?))).collect()
}

fn regulated_power(gram: &Array2<f64>) -> Result<Array2<f64>> {
    let Svd { left: mut vectors, values, .. } = Svd::new(gram)?;
    for (mut vector, value) in vectors.outer_iter_mut().zip(values) {
        vector *= (value + REGULATOR).powf(POWER / 2.0);
    }
    Ok(linalg::gram(linalg::of(&vectors).transpose()))
}
