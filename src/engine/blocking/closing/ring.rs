//! Two sites contracted and traced along an extent of 2: one row of a chain, with no truncation.

use std::collections::BTreeMap;

use itertools::iproduct;
use ndarray::Array2;
use rayon::prelude::*;

use super::row::{Moment, Row, RowKey};
use crate::engine::blocking::fat::{FatSector, fat_leg};
use crate::engine::blocking::half::{Crossing, Half, Term};
use crate::engine::blocking::pair::{Layer, Pair};
use crate::tensor::{Axis, Charge, Side, sign};

#[derive(Clone, Copy)]
struct Label {
    /// The site occupation that this term brings.
    site: u8,
    /// The quarks that cross the boundary, if the ring runs along time.
    winding: Charge,
}

pub struct Ring {
    halves: [Half<Label>; 2],
    legs: [Vec<FatSector>; 2],
    /// Whether each sector of the lower forward leg, and of the upper backward leg, is odd.
    parities: [Vec<bool>; 2],
    budget: usize,
}

impl Ring {
    pub fn new(pair: Pair) -> Self {
        let ports = pair.perpendicular()[0].ports();
        let half = |layer: Layer| {
            let (tensor, sign) = (pair.tensor(layer), pair.signs(layer, &ports));
            let layout = [&ports[..], &pair.shared(layer)].concat();
            let terms = tensor.blocks.par_iter().map(|block| {
                let (key, shared) = (&block.key, pair.shared_id(layer, &block.key));
                let mut label = Label { site: key.site, winding: Charge::default() };
                if layer == Layer::Lower {
                    label.site += pair.collapsed(shared);
                    if pair.pairing.axis == Axis::TIME {
                        label.winding = tensor.sector(key, Axis::TIME.backward()).charge;
                    }
                }
                Term {
                    open: ports.map(|port| key.sectors[port]),
                    links: [shared; 2],
                    label,
                    data: tensor.permuted(block, &layout, sign(key)),
                }
            });
            terms.collect::<Vec<_>>().into_iter().collect()
        };
        let parities = [&pair.lower.legs[ports[1]], &pair.upper.legs[ports[0]]];
        Self {
            halves: Layer::BOTH.map(half),
            legs: ports.map(|port| fat_leg(pair, port)),
            parities: parities.map(|leg| leg.ids().map(|id| leg.sector(id).charge.is_odd()).collect()),
            budget: pair.budget(),
        }
    }

    /// The charges that can flow along the chain. Each is conserved, and has a row of its own.
    pub fn fluxes(&self) -> std::collections::BTreeSet<Charge> {
        self.legs[0].iter().map(|fat| fat.sector.charge).collect()
    }

    fn sectors(&self, flux: Charge) -> Vec<(&FatSector, &FatSector)> {
        let [entering, leaving] =
            self.legs.each_ref().map(|leg| leg.iter().filter(move |fat| fat.sector.charge == flux));
        iproduct!(entering, leaving)
            .filter(|(from, to)| from.sector.order() + to.sector.order() <= self.budget)
            .collect()
    }

    /// The least number of values in the row.
    pub fn len(&self, flux: Charge) -> f64 {
        self.sectors(flux).iter().map(|(from, to)| from.dim as f64 * to.dim as f64).sum()
    }

    pub fn row(&self, flux: Charge) -> Row {
        let blocks = self.sectors(flux).into_par_iter().flat_map_iter(|(from, to)| self.blocks(from, to));
        Row::new(blocks.collect(), self.budget)
    }

    fn blocks(&self, from: &FatSector, to: &FatSector) -> BTreeMap<RowKey, Array2<f64>> {
        let links = [from.sector.link, to.sector.link];
        let mut blocks = BTreeMap::new();
        for (row, column) in iproduct!(&from.strands, &to.strands) {
            // From b c e f to (e b)(c f).
            let factor = row.sign(Side::Backward)
                * sign(self.parities[0][column.lower.index()] && self.parities[1][row.upper.index()]);
            let mut crossings: BTreeMap<RowKey, Crossing> = BTreeMap::new();
            Crossing::for_each_match(&self.halves, row, column, |lower, upper| {
                let site = lower.label.site + upper.label.site;
                if usize::from(site + links[0] + links[1]) > self.budget {
                    return;
                }
                let windings = lower.label.winding.0.into_iter().enumerate().filter(|&(_, quarks)| quarks != 0);
                let moments = windings.map(|(flavour, quarks)| (Moment::Quarks(flavour), f64::from(quarks)));
                for (moment, weight) in moments.chain([(Moment::Value, 1.0)]) {
                    let crossing =
                        crossings.entry(RowKey { moment, links, site }).or_insert_with(|| Crossing::new(row, column));
                    crossing.add(lower, upper, factor * weight);
                }
            });
            for (key, crossing) in crossings {
                crossing.write_into(blocks.entry(key).or_insert_with(|| Array2::zeros((from.dim, to.dim))));
            }
        }
        blocks
    }
}
