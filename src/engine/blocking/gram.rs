//! The Gram matrix of a fat leg, without forming the merged tensor.
//!
//! Each site is first contracted with itself over all legs but the shared ones and the one in
//! question. The two halves are then joined over the shared links of ket and bra.

use ndarray::Array2;
use rayon::prelude::*;

use super::fat::FatSector;
use super::half::{Crossing, Half, Term};
use super::messages::Messages;
use super::pair::{Layer, Pair};
use super::unfolding::{Band, Orders, Unfolding, grouped};
use crate::engine::blocking::settings::Weights;
use crate::error::Result;
use crate::linalg;
use crate::progress::Control;
use crate::tensor::strided::{self, Loop};
use crate::tensor::{BlockKey, Edge, Port, Weight};

/// Balanced weights: the amplitude of one unit of site or link occupation.
const ORDER_AMPLITUDE: f64 = 3.0;

/// One end of a fat link.
pub struct Gram {
    /// Each term is labelled with the order that its ket and its bra have used up.
    halves: [Half<[Weight; 2]>; 2],
    port: Port,
    limit: Weight,
}

impl Gram {
    pub fn new(pair: Pair, port: Port, weights: Weights, messages: &Messages, control: &Control) -> Result<Self> {
        let half = |layer| half_gram(pair, layer, port, weights, messages, control);
        let (lower, upper) = rayon::join(|| half(Layer::Lower), || half(Layer::Upper));
        Ok(Self { halves: [lower?, upper?], port, limit: pair.limit() })
    }

    pub fn of_sector(&self, fat: &FatSector) -> Array2<f64> {
        let mut matrix = Array2::zeros((fat.dim, fat.dim));
        let own = fat.sector.weight();
        for (i, row) in fat.strands.iter().enumerate() {
            for column in &fat.strands[..=i] {
                let mut crossing = Crossing::new(row, column);
                let sign = row.sign(self.port.side) * column.sign(self.port.side);
                Crossing::for_each_match(&self.halves, row, column, |lower, upper| {
                    if lower.label.iter().zip(upper.label).all(|(&x, y)| x + y + own <= self.limit) {
                        crossing.add(lower, upper, sign);
                    }
                });
                crossing.write_into(&mut matrix);
            }
        }
        linalg::mirror_lower_triangle(&mut matrix);
        matrix
    }
}

fn half_gram(
    pair: Pair,
    layer: Layer,
    port: Port,
    weights: Weights,
    messages: &Messages,
    control: &Control,
) -> Result<Half<[Weight; 2]>> {
    let (tensor, shared) = (pair.tensor(layer), pair.shared(layer));
    let balanced = weights == Weights::Balanced;
    let rows = [&[port], &shared[..]].concat();
    let orders = if balanced { Orders::InColumns } else { Orders::InRows };
    let unfolding = Unfolding { tensor, rows: &rows, orders, messages };
    let columns = unfolding.columns();
    let free =
        if layer == Layer::Lower { [columns.clone(), vec![port]] } else { [vec![port], columns.clone()] }.concat();
    let sign = pair.signs(layer, &free);
    let collapsed = |key: &BlockKey| pair.collapsed(pair.shared_id(layer, key));

    let groups = grouped(tensor.blocks.iter().map(|block| {
        let key = &block.key;
        // Rows meet only if they share a column, and a column fixes these labels.
        let mut hooks = [Edge::default(); 15];
        for (hook, (&row, &column)) in hooks.iter_mut().zip(itertools::iproduct!(&rows, &columns)) {
            *hook = tensor.sector(key, row).edges[column];
        }
        let (mut used, mut factor) = (tensor.weight(key, &columns), sign(key));
        if balanced {
            let links: u8 = free.iter().map(|&port| tensor.sector(key, port).link).sum();
            let between: usize = shared.iter().map(|&port| tensor.sector(key, port).order()).sum();
            used = used + Weight::of_order(key.site.into());
            factor *= ORDER_AMPLITUDE.sqrt().powi(2 * i32::from(key.site + links) + between as i32);
        }
        ((used, hooks, tensor.outflow(key, &rows), balanced.then(|| collapsed(key))), (block, factor))
    }));

    let terms = groups.into_par_iter().map(|((used, ..), blocks)| {
        control.check()?;
        let heights = blocks.iter().map(|(block, _)| tensor.size(&block.key, &rows) as f64);
        control.allow_numbers(4.0 * heights.fold(0.0, f64::max).powi(2))?;
        let (bands, square) = unfolding.gram(&blocks);
        let spent = |band: &Band| {
            let between = if layer == Layer::Lower { collapsed(&band.key) } else { 0 };
            used + Weight::of_order((band.key.site + between).into())
        };
        let open = |band: &Band| band.key.sectors[port];
        // Only the lower triangle of the Gram matrix is formed.
        let needed =
            itertools::iproduct!(&bands, &bands).filter(|(ket, bra)| layer == Layer::Upper || open(ket) >= open(bra));
        let terms = needed.map(|(ket, bra)| Term {
            open: [ket, bra].map(open),
            links: [ket, bra].map(|band| pair.shared_id(layer, &band.key)),
            label: [ket, bra].map(spent),
            data: open_indices_first(&square, [ket, bra], [ket, bra].map(|band| tensor.dim(&band.key, port))),
        });
        Ok(terms.collect::<Vec<_>>())
    });
    Ok(terms.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// Rewrites one block [(b k), (b′ k′)] of `square` as [(b b′), (k k′)].
fn open_indices_first(square: &Array2<f64>, [ket, bra]: [&Band; 2], [b, b2]: [usize; 2]) -> Vec<f64> {
    let (k, k2, width) = (ket.size / b, bra.size / b2, square.ncols());
    let loops =
        [Loop::new(b, b2 * k * k2, k * width), Loop::new(b2, k * k2, k2), Loop::new(k, k2, width), Loop::new(k2, 1, 1)];
    let mut data = vec![0.0; ket.size * bra.size];
    strided::copy(&mut data, &linalg::values(square)[ket.offset * width + bra.offset..], loops, 1.0);
    data
}
