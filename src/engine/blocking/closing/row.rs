//! A stretch of a one-dimensional chain: a matrix whose entries are series in β.

use std::collections::BTreeMap;

use itertools::iproduct;
use ndarray::Array2;
use rayon::prelude::*;

use crate::engine::blocking::unfolding::grouped;
use crate::linalg;
use crate::series::Series;

/// A sum over configurations, plain or weighted with the number of quarks of one flavour that
/// wind around time. The weighted sum is the derivative by Lt μ, so it obeys the product rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Moment {
    Value,
    Quarks(usize),
}

impl Moment {
    fn times(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Value, moment) | (moment, Self::Value) => Some(moment),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RowKey {
    pub moment: Moment,
    /// The link occupations of the two ends.
    pub links: [u8; 2],
    pub site: u8,
}

impl RowKey {
    fn order(self) -> usize {
        (self.site + self.links[0] + self.links[1]).into()
    }
}

pub struct Row {
    blocks: BTreeMap<RowKey, Array2<f64>>,
    budget: usize,
}

impl Row {
    pub fn new(blocks: BTreeMap<RowKey, Array2<f64>>, budget: usize) -> Self {
        Self { blocks, budget }
    }

    /// The pairs of blocks that join, with the key of their product.
    fn joins<'a>(&'a self, next: &'a Self) -> impl Iterator<Item = (RowKey, [&'a Array2<f64>; 2])> {
        iproduct!(&self.blocks, &next.blocks).filter_map(|((first, x), (second, y))| {
            let site = first.site + first.links[1] + second.site;
            let key =
                RowKey { moment: first.moment.times(second.moment)?, links: [first.links[0], second.links[1]], site };
            (first.links[1] == second.links[0]).then_some((key, [x, y]))
        })
    }

    pub fn times(&self, next: &Self) -> Self {
        const PANEL: usize = 256;
        let budget = self.budget.max(next.budget);
        let blocks =
            grouped(self.joins(next).filter(|(key, _)| key.order() <= budget)).into_par_iter().map(|(key, terms)| {
                let (height, width) = (terms[0][0].nrows(), terms[0][1].ncols());
                let mut sum = Array2::zeros((height, width));
                linalg::values_mut(&mut sum).par_chunks_mut(PANEL * width).enumerate().for_each(|(i, out)| {
                    let rows = out.len() / width;
                    for [x, y] in &terms {
                        linalg::add_product(
                            linalg::view_mut(out, rows, width),
                            linalg::of(x).subrows(i * PANEL, rows),
                            linalg::of(y),
                            1.0,
                        );
                    }
                });
                (key, sum)
            });
        Self { blocks: blocks.collect(), budget }
    }

    /// The trace of the product with `next`.
    pub fn trace_with(&self, next: &Self, moment: Moment) -> Series {
        let mut trace = Series::zero(self.budget.max(next.budget));
        for (key, [x, y]) in self.joins(next).filter(|(key, _)| key.moment == moment && key.links[0] == key.links[1]) {
            if let Some(term) = trace.get_mut(usize::from(key.site + key.links[0])) {
                *term += linalg::trace_of_product(x, y);
            }
        }
        trace
    }

    /// As for a tensor, the component of each order along order 0; 1 if there is no order 0.
    pub fn norm(&self) -> Series {
        let block = |site: usize| self.blocks.get(&RowKey { moment: Moment::Value, links: [0; 2], site: site as u8 });
        let overlap = |site| Some(linalg::dot(linalg::values(block(site)?), linalg::values(block(0)?)));
        match overlap(0).filter(|square| square.is_normal()) {
            Some(square) => Series::from_fn(self.budget, |site| overlap(site).unwrap_or(0.0) / square.sqrt()),
            None => Series::constant(self.budget, 1.0),
        }
    }

    pub fn divided_by(mut self, norm: Series) -> Self {
        // Long division: each quotient block is taken from the higher orders before their turn.
        let mut blocks = BTreeMap::new();
        while let Some((key, mut block)) = self.blocks.pop_first() {
            block /= norm[0];
            for (shift, &term) in norm.iter().enumerate().skip(1).take(self.budget - key.order()) {
                let higher = self.blocks.entry(RowKey { site: key.site + shift as u8, ..key });
                higher.or_insert_with(|| Array2::zeros(block.dim())).scaled_add(-term, &block);
            }
            blocks.insert(key, block);
        }
        Self { blocks, budget: self.budget }
    }
}
