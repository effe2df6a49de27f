//! M Mᵀ for an unfolding M of one tensor (eq. 3.17 of the paper), with a metric g on its columns.
//!
//! ```text
//!             ┌── g ── g ──┐
//!    rows ══ T ── g ── g ── T ══ rows
//!             └── g ── g ──┘
//! ```

use ndarray::Array2;
use rustc_hash::FxHashMap;

use crate::linalg;
use crate::tensor::strided::{self, Loop};
use crate::tensor::{Block, BlockKey, PerPort, Port, SectorId, Tensor};

/// A symmetric matrix g for each sector of each leg. Where there is none, g = 1.
#[derive(Default)]
pub struct Metric {
    pub legs: PerPort<FxHashMap<SectorId, Array2<f64>>>,
}

/// Where the site occupation goes as an index of M.
#[derive(Clone, Copy, PartialEq)]
pub enum SiteOccupation {
    InColumns,
    InRows,
}

/// A block times a factor.
#[derive(Clone, Copy)]
pub struct Scaled<'a> {
    pub block: &'a Block,
    pub factor: f64,
}

impl<'a> Scaled<'a> {
    pub fn by_one(block: &'a Block) -> Self {
        Self { block, factor: 1.0 }
    }
}

/// The consecutive rows, or columns, that belong to one choice of sectors.
pub struct Band {
    /// The other legs are blank.
    pub key: BlockKey,
    pub offset: usize,
    pub size: usize,
}

/// M Mᵀ with the layout of its rows.
pub struct Square {
    pub bands: Vec<Band>,
    pub matrix: Array2<f64>,
}

pub struct Unfolding<'a> {
    tensor: &'a Tensor,
    pub rows: Vec<Port>,
    pub columns: Vec<Port>,
    site: SiteOccupation,
    metric: &'a Metric,
}

impl<'a> Unfolding<'a> {
    pub fn new(tensor: &'a Tensor, rows: Vec<Port>, site: SiteOccupation, metric: &'a Metric) -> Self {
        let columns = tensor.ports.iter().copied().filter(|port| !rows.contains(port)).collect();
        Self { tensor, rows, columns, site, metric }
    }

    /// M Mᵀ for the M that consists of these blocks.
    pub fn square(&self, blocks: &[Scaled]) -> Square {
        let mut rows = Bands::new(self.tensor, &self.rows, self.site == SiteOccupation::InRows);
        let mut columns = Bands::new(self.tensor, &self.columns, self.site == SiteOccupation::InColumns);
        let corners: Vec<_> =
            blocks.iter().map(|scaled| (rows.offset(&scaled.block.key), columns.offset(&scaled.block.key))).collect();

        let mut matrix = vec![0.0; rows.len * columns.len];
        let mut scratch = Vec::new();
        for (&scaled, (row, column)) in blocks.iter().zip(corners) {
            let data = self.as_matrix(scaled, &mut scratch);
            let height = self.tensor.size(&scaled.block.key, &self.rows);
            let width = self.tensor.size(&scaled.block.key, &self.columns);
            let loops = [Loop { count: height, to: columns.len, from: width }, Loop::contiguous(width)];
            strided::copy(&mut matrix[row * columns.len + column..], &data, loops, 1.0);
            scratch = data;
        }
        Square { matrix: linalg::gram(linalg::view(&matrix, rows.len, columns.len)), bands: rows.bands }
    }

    /// The block with its rows first, and with the metric applied to its columns.
    fn as_matrix(&self, Scaled { block, mut factor }: Scaled, scratch: &mut Vec<f64>) -> Vec<f64> {
        // The legs that need a product start at the front, and each product moves its leg to the end.
        let mut metrics = Vec::new();
        let mut layout = Vec::new();
        let mut without_metric = Vec::new();
        for &port in &self.columns {
            match self.metric.legs[port].get(&block.key.sectors[port]) {
                Some(number) if number.len() == 1 => factor *= number[[0, 0]],
                Some(metric) => {
                    metrics.push(metric);
                    layout.push(port);
                }
                None => without_metric.push(port),
            }
        }
        layout.extend(self.rows.iter().chain(&without_metric));
        let mut data = self.tensor.permuted(block, &layout, factor);
        for metric in metrics {
            let dim = metric.nrows();
            let rest = data.len() / dim;
            scratch.resize(data.len(), 0.0);
            let first_index = linalg::view(&data, dim, rest).transpose();
            linalg::set_product(linalg::view_mut(scratch, rest, dim), first_index, linalg::of(metric), 1.0);
            std::mem::swap(&mut data, scratch);
        }
        data
    }
}

/// The rows, or the columns, of M: bands are laid out as they first occur.
struct Bands<'a> {
    tensor: &'a Tensor,
    ports: &'a [Port],
    has_site: bool,
    bands: Vec<Band>,
    offsets: FxHashMap<BlockKey, usize>,
    len: usize,
}

impl<'a> Bands<'a> {
    fn new(tensor: &'a Tensor, ports: &'a [Port], has_site: bool) -> Self {
        Self { tensor, ports, has_site, bands: Vec::new(), offsets: FxHashMap::default(), len: 0 }
    }

    /// Where the band of a block starts.
    fn offset(&mut self, block: &BlockKey) -> usize {
        let key = BlockKey { sectors: block.sectors_of(self.ports), site: if self.has_site { block.site } else { 0 } };
        *self.offsets.entry(key).or_insert_with(|| {
            let offset = self.len;
            let size = self.tensor.size(&key, self.ports);
            self.bands.push(Band { key, offset, size });
            self.len += size;
            offset
        })
    }
}
