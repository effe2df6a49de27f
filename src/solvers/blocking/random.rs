//! Tensors with random entries, for benchmarks and tests. This is not in the paper.

use itertools::iproduct;

use crate::tensor::{Block, BlockKey, Tensor};

/// Gives `frame` every block that it admits, with entries between −½ and ½.
pub fn random_tensor(frame: Tensor, random: &mut fastrand::Rng) -> Tensor {
    let sites = 0..=frame.budget.order() as u8;
    let mut keys: Vec<BlockKey> = sites.map(|site| BlockKey { site, ..BlockKey::default() }).collect();
    for &port in &frame.ports {
        let longer = iproduct!(keys, frame.legs[port].ids()).map(|(mut key, id)| {
            key.sectors[port] = id;
            key
        });
        keys = longer.collect();
    }
    let block = |key| Block { key, data: (0..frame.block_len(&key)).map(|_| random.f64() - 0.5).collect() };
    let blocks = keys.into_iter().filter(|key| frame.admits(key)).map(block).collect();
    frame.with_blocks(blocks)
}
