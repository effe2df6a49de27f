//! A ring: two sites contracted and traced along an extent of 2 (eq. 3.22 to 3.24 of the paper), with
//! no truncation.
//!
//! ```text
//!           ╭───╮
//!      e ── B ──┼── f
//!           │   │            W[(b e), (c f)] = Σ A[b c, links] B[e f, links]
//!      b ── A ──┼── c
//!           ╰───╯
//! ```
//!
//! No plaquette is left beside the fat legs, so their sectors are just a link occupation and a charge.

use std::collections::{BTreeMap, BTreeSet};

use itertools::iproduct;
use ndarray::Array2;
use rayon::prelude::*;

use super::transfer::{Moment, Transfer, TransferKey};
use crate::solvers::blocking::fat_leg::{FatSector, fat_leg};
use crate::solvers::blocking::pair::{Layer, Pair, PerLayer};
use crate::solvers::blocking::pair_product::{Cell, Half, HalfBlock, StrandProduct, for_each_match};
use crate::solvers::blocking::signs::{self, SiteSigns};
use crate::tensor::{Axis, Budget, Charge, Port, Side};

/// What one site brings to the ring. The lower site answers for the shared links.
#[derive(Clone, Copy)]
struct Contribution {
    site: u8,
    /// The quarks that cross the boundary, if the ring runs along time.
    winding: Charge,
}

impl Contribution {
    /// The moments that it adds to, each with its factor.
    fn moments(self) -> impl Iterator<Item = (Moment, f64)> {
        let winding = self.winding.quarks.into_iter().enumerate().filter(|&(_, quarks)| quarks != 0);
        winding.map(|(flavour, quarks)| (Moment::Quarks { flavour }, f64::from(quarks))).chain([(Moment::Value, 1.0)])
    }
}

pub struct Ring {
    halves: PerLayer<Half<Contribution>>,
    /// The backward fat leg gives the rows, and the forward one the columns.
    legs: Cell<Vec<FatSector>>,
    budget: Budget,
}

impl Ring {
    pub fn new(pair: Pair) -> Self {
        let chain = pair.perpendicular()[0];
        let ports = Cell { row: chain.backward(), column: chain.forward() };
        Self {
            halves: PerLayer::from_fn(|layer| half(pair, layer, ports)),
            legs: ports.map(|port| fat_leg(pair, port)),
            budget: pair.budget(),
        }
    }

    /// The charges that can flow along the chain.
    pub fn fluxes(&self) -> BTreeSet<Charge> {
        self.legs.row.iter().map(|fat| fat.sector.charge).collect()
    }

    /// A lower bound on the number of values in the matrix of one flux.
    pub fn least_len(&self, flux: Charge) -> f64 {
        self.sectors(flux).iter().map(|sectors| sectors.row.dim as f64 * sectors.column.dim as f64).sum()
    }

    pub fn matrix(&self, flux: Charge) -> Transfer {
        let blocks = self.sectors(flux).into_par_iter().flat_map_iter(|sectors| self.blocks(sectors));
        Transfer { blocks: blocks.collect(), budget: self.budget }
    }

    fn sectors(&self, flux: Charge) -> Vec<Cell<&FatSector>> {
        let has_flux = |fat: &&FatSector| fat.sector.charge == flux;
        iproduct!(self.legs.row.iter().filter(has_flux), self.legs.column.iter().filter(has_flux))
            .filter(|(row, column)| self.budget.admits_site(row.sector.half_orders() + column.sector.half_orders()))
            .map(|(row, column)| Cell { row, column })
            .collect()
    }

    /// The blocks between two fat sectors, for every site occupation and moment.
    fn blocks(&self, sectors: Cell<&FatSector>) -> BTreeMap<TransferKey, Array2<f64>> {
        let links = sectors.map(|fat| fat.sector.link);
        let mut blocks = BTreeMap::new();
        for (row, column) in iproduct!(&sectors.row.strands, &sectors.column.strands) {
            let strands = Cell { row, column };
            let sign = signs::crossing(column.charges.lower, row.charges.upper)
                * signs::fat_leg(Side::Backward, row.charges)
                * signs::fat_leg(Side::Forward, column.charges);
            let mut products = BTreeMap::new();
            for_each_match(&self.halves, strands, |lower, upper| {
                let key = TransferKey { moment: Moment::Value, links, site: lower.tag.site + upper.tag.site };
                if !self.budget.admits_site(key.used()) {
                    return;
                }
                for (moment, factor) in lower.tag.moments() {
                    let product =
                        products.entry(TransferKey { moment, ..key }).or_insert_with(|| StrandProduct::new(strands));
                    product.add(lower, upper, sign * factor);
                }
            });
            for (key, product) in products {
                product.write_into(
                    blocks.entry(key).or_insert_with(|| Array2::zeros((sectors.row.dim, sectors.column.dim))),
                );
            }
        }
        blocks
    }
}

fn half(pair: Pair, layer: Layer, ports: Cell<Port>) -> Half<Contribution> {
    let tensor = pair.tensor(layer);
    let free = vec![ports.row, ports.column];
    let signs = SiteSigns::new(pair, layer, &free);
    let layout = [free, pair.shared(layer)].concat();
    let blocks = tensor.blocks.par_iter().map(|block| {
        let key = &block.key;
        let shared = pair.shared_id(layer, key);
        let mut tag = Contribution { site: key.site, winding: Charge::default() };
        if layer == Layer::Lower {
            tag.site += pair.collapsed(shared);
            if pair.pairing.axis == Axis::TIME {
                tag.winding = tensor.sector(key, Axis::TIME.backward()).charge;
            }
        }
        HalfBlock {
            open: ports.map(|port| key.sectors[port]),
            links: Cell { row: shared, column: shared },
            tag,
            data: tensor.permuted(block, &layout, signs.of(key)),
        }
    });
    Half::new(blocks.collect::<Vec<_>>())
}
