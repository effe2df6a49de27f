//! M Mᵀ for a matrix M that is an unfolding of some of a tensor's blocks.

use ndarray::Array2;
use rustc_hash::FxHashMap;

use super::messages::Messages;
use crate::linalg;
use crate::tensor::strided::{self, Loop};
use crate::tensor::{Block, BlockKey, Port, SectorId, Tensor};

/// What becomes of blocks that differ only in their site occupation.
#[derive(Clone, Copy, PartialEq)]
pub enum Orders {
    InColumns,
    InRows,
}

pub struct Unfolding<'a> {
    pub tensor: &'a Tensor,
    pub rows: &'a [Port],
    pub orders: Orders,
    /// Weights for the legs that are summed over.
    pub messages: &'a Messages,
}

/// The rows that belong to one choice of sectors. Other legs are blank in the key.
pub struct Band {
    pub key: BlockKey,
    pub offset: usize,
    pub size: usize,
}

impl Unfolding<'_> {
    pub fn columns(&self) -> Vec<Port> {
        self.tensor.order.iter().copied().filter(|port| !self.rows.contains(port)).collect()
    }

    /// The Gram matrix of the given blocks, each times its factor, and the layout of its rows.
    pub fn gram(&self, blocks: &[(&Block, f64)]) -> (Vec<Band>, Array2<f64>) {
        let columns = self.columns();
        let (mut row_bands, mut column_bands) = (Bands::default(), Bands::default());
        let place = |&(block, _): &(&Block, f64)| {
            let row = row_bands.place(self.tensor, block.key, self.rows, self.orders == Orders::InRows);
            (row, column_bands.place(self.tensor, block.key, &columns, self.orders == Orders::InColumns))
        };
        let places: Vec<_> = blocks.iter().map(place).collect();
        let (height, width) = (row_bands.total, column_bands.total);
        let (mut matrix, mut spare) = (vec![0.0; height * width], Vec::new());
        for (&(block, factor), (row, column)) in blocks.iter().zip(places) {
            let data = self.weighted(block, &columns, factor, &mut spare);
            let (rows, length) = (self.tensor.size(&block.key, self.rows), self.tensor.size(&block.key, &columns));
            let loops = [Loop::new(rows, width, length), Loop::new(length, 1, 1)];
            strided::copy(&mut matrix[row * width + column..], &data, loops, 1.0);
            spare = data;
        }
        (row_bands.list, linalg::gram(linalg::view(&matrix, height, width)))
    }

    /// The block with its rows first. Each product with a weight moves the first index to the end.
    fn weighted(&self, block: &Block, columns: &[Port], mut factor: f64, spare: &mut Vec<f64>) -> Vec<f64> {
        let (mut weights, mut layout, mut bare) = (Vec::new(), Vec::new(), Vec::new());
        for &port in columns {
            match self.messages.weight(port, block.key.sectors[port]) {
                Some(weight) if weight.len() == 1 => factor *= weight[[0, 0]],
                Some(weight) => {
                    weights.push(weight);
                    layout.push(port);
                }
                None => bare.push(port),
            }
        }
        layout.extend(self.rows.iter().chain(&bare));
        let mut data = self.tensor.permuted(block, &layout, factor);
        for weight in weights {
            let (dim, rest) = (weight.nrows(), data.len() / weight.nrows());
            spare.resize(data.len(), 0.0);
            let first_index = linalg::view(&data, dim, rest).transpose();
            linalg::set_product(linalg::view_mut(spare, rest, dim), first_index, linalg::of(weight), 1.0);
            std::mem::swap(&mut data, spare);
        }
        data
    }
}

/// The key with only the sectors of `ports` left.
pub fn restrict(key: &BlockKey, ports: &[Port]) -> crate::tensor::PerPort<SectorId> {
    ports.iter().map(|&port| (port, key.sectors[port])).collect()
}

#[derive(Default)]
struct Bands {
    list: Vec<Band>,
    offsets: FxHashMap<BlockKey, usize>,
    total: usize,
}

impl Bands {
    fn place(&mut self, tensor: &Tensor, key: BlockKey, ports: &[Port], with_site: bool) -> usize {
        let key = BlockKey { sectors: restrict(&key, ports), site: if with_site { key.site } else { 0 } };
        *self.offsets.entry(key).or_insert_with(|| {
            let band = Band { key, offset: self.total, size: tensor.size(&key, ports) };
            self.total += band.size;
            self.list.push(band);
            self.total - tensor.size(&key, ports)
        })
    }
}

/// Items by label, in the order in which the labels first appear.
pub fn grouped<L: std::hash::Hash + Eq + Clone, T>(items: impl IntoIterator<Item = (L, T)>) -> Vec<(L, Vec<T>)> {
    let (mut positions, mut groups) = (FxHashMap::default(), Vec::<(L, Vec<T>)>::new());
    for (label, item) in items {
        let position = *positions.entry(label).or_insert_with_key(|label: &L| {
            groups.push((label.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[position].1.push(item);
    }
    groups
}
