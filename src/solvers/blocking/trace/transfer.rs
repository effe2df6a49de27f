//! The transfer matrix of a stretch of the chain, for one flux: the paper's tensor (eq. 3.1) in one
//! dimension.
//!
//! ```text
//!    ─ℓ─ s ─ℓ′─ s′ ─ℓ″─      =      ─ℓ─ (s + ℓ′ + s′) ─ℓ″─
//! ```

use std::collections::BTreeMap;

use itertools::iproduct;
use ndarray::Array2;
use rayon::prelude::*;

use crate::linalg;
use crate::series::Series;
use crate::solvers::blocking::grouping::grouped;
use crate::solvers::blocking::pair_product::Cell;
use crate::solvers::blocking::tuning::products::CHAIN_PANEL;
use crate::tensor::{Budget, HalfOrders};

/// A sum over configurations, plain or with a factor: the number of quarks of one flavour that wind
/// around time. The second is the derivative by Lt μ, so it obeys the product rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Moment {
    Value,
    Quarks { flavour: usize },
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
pub struct TransferKey {
    pub moment: Moment,
    /// The link occupations of the two ends.
    pub links: Cell<u8>,
    pub site: u8,
}

impl TransferKey {
    /// What a block uses of the budget.
    pub fn used(self) -> HalfOrders {
        HalfOrders::whole(self.site + self.links.row + self.links.column)
    }

    /// The key of the product of two blocks, if they have one.
    fn times(self, next: Self) -> Option<Self> {
        let moment = self.moment.times(next.moment)?;
        let links = Cell { row: self.links.row, column: next.links.column };
        (self.links.column == next.links.row).then_some(Self {
            moment,
            links,
            site: self.site + next.links.row + next.site,
        })
    }
}

#[derive(Clone)]
pub struct Transfer {
    pub blocks: BTreeMap<TransferKey, Array2<f64>>,
    pub budget: Budget,
}

/// Two blocks that can be multiplied.
struct Factors<'a> {
    left: &'a Array2<f64>,
    right: &'a Array2<f64>,
}

impl Transfer {
    /// Every product of a block with one of `next`, by its key.
    fn products<'a>(&'a self, next: &'a Self) -> impl Iterator<Item = (TransferKey, Factors<'a>)> {
        iproduct!(&self.blocks, &next.blocks)
            .filter_map(|((first, left), (&second, right))| Some((first.times(second)?, Factors { left, right })))
    }

    pub fn times(&self, next: &Self) -> Self {
        let budget = self.budget.max(next.budget);
        let sums = grouped(self.products(next).filter(|(key, _)| budget.admits_site(key.used())));
        Self { blocks: sums.into_par_iter().map(|sum| (sum.label, sum_of_products(&sum.items))).collect(), budget }
    }

    /// The trace of the product with `next`. The link that it closes counts once (eq. 3.27).
    pub fn trace_with(&self, next: &Self, moment: Moment) -> Series {
        let budget = self.budget.max(next.budget);
        let mut trace = Series::zero(budget.order());
        for (key, Factors { left, right }) in self.products(next) {
            let used = HalfOrders::whole(key.site + key.links.row);
            if key.moment == moment && key.links.row == key.links.column && budget.admits_site(used) {
                trace[used.order()] += linalg::trace_of_product(left, right);
            }
        }
        trace
    }

    /// As for a tensor, the component of each order along order 0; 1 if there is no order 0.
    pub fn norm(&self) -> Series {
        let block = |site: usize| {
            self.blocks.get(&TransferKey { moment: Moment::Value, links: Cell { row: 0, column: 0 }, site: site as u8 })
        };
        let overlap = |site| Some(linalg::dot(linalg::values(block(site)?), linalg::values(block(0)?)));
        match overlap(0).filter(|square| square.is_normal()) {
            Some(square) => Series::from_fn(self.budget.order(), |site| overlap(site).unwrap_or(0.0) / square.sqrt()),
            None => Series::constant(self.budget.order(), 1.0),
        }
    }

    pub fn divided_by(mut self, norm: Series) -> Self {
        // Long division: each quotient block is taken from the higher orders before their turn.
        let mut blocks = BTreeMap::new();
        while let Some((key, mut block)) = self.blocks.pop_first() {
            block /= norm[0];
            for (shift, &term) in norm.iter().enumerate().skip(1).take(self.budget.spare(key.used())) {
                let higher = self.blocks.entry(TransferKey { site: key.site + shift as u8, ..key });
                higher.or_insert_with(|| Array2::zeros(block.dim())).scaled_add(-term, &block);
            }
            blocks.insert(key, block);
        }
        Self { blocks, budget: self.budget }
    }
}

fn sum_of_products(products: &[Factors]) -> Array2<f64> {
    let width = products[0].right.ncols();
    let mut sum = Array2::zeros((products[0].left.nrows(), width));
    linalg::values_mut(&mut sum).par_chunks_mut(CHAIN_PANEL * width).enumerate().for_each(|(i, panel)| {
        let height = panel.len() / width;
        for Factors { left, right } in products {
            let left = linalg::of(left).subrows(i * CHAIN_PANEL, height);
            linalg::add_product(linalg::view_mut(panel, height, width), left, linalg::of(right), 1.0);
        }
    });
    sum
}
