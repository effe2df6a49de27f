//! The normalisation of a tensor by a power series in β. This is not in the paper.
//!
//! Z_n / Z_0 grows like Vⁿ, while the terms of ln Z grow like V. Dividing each new tensor by
//!
//! ```text
//!    N(β) = Σ_s β^s ⟨T^s, T^0⟩ / |T^0|        (over the entries whose legs have order 0)
//! ```
//!
//! keeps the large parts out of the tensor, so that they need not cancel in floating point.

use rayon::prelude::*;

use super::blocks::{Block, BlockKey, Tensor};
use crate::linalg;
use crate::series::Series;

impl Tensor {
    pub fn norm(&self) -> Series {
        let mut overlap = Series::zero(self.budget.order());
        for family in self.blocks.chunk_by(is_same_family) {
            let lowest = &family[0];
            if self.used(&lowest.key).order() == 0 {
                for block in family {
                    overlap[usize::from(block.key.site)] += linalg::dot(&block.data, &lowest.data);
                }
            }
        }
        overlap * overlap[0].sqrt().recip()
    }

    pub fn divided_by(mut self, norm: Series) -> Self {
        let mut families: Vec<Vec<Block>> = Vec::new();
        for block in std::mem::take(&mut self.blocks) {
            match families.last_mut() {
                Some(family) if is_same_family(&family[0], &block) => family.push(block),
                _ => families.push(vec![block]),
            }
        }
        self.blocks = families.into_par_iter().flat_map_iter(|family| self.long_division(family, norm)).collect();
        self
    }

    /// Divides one family, up to the highest site occupation that the site criterion admits.
    fn long_division(&self, family: Vec<Block>, norm: Series) -> Vec<Block> {
        let lowest = family[0].key;
        let len = family[0].data.len();
        let spare = self.budget.spare(self.used(&lowest));
        let scale = norm[0].recip();
        let mut given = family.into_iter().peekable();
        let mut quotient: Vec<Block> = Vec::with_capacity(spare + 1);
        for site in lowest.site..=lowest.site + spare as u8 {
            let key = BlockKey { site, ..lowest };
            let mut block =
                given.next_if(|block| block.key == key).unwrap_or_else(|| Block { key, data: vec![0.0; len] });
            for (earlier, &term) in quotient.iter().rev().zip(&norm[1..]) {
                linalg::add_scaled(&mut block.data, &earlier.data, -term);
            }
            block.data.iter_mut().for_each(|x| *x *= scale);
            quotient.push(block);
        }
        quotient
    }
}

/// A family is the blocks that differ only in their site occupation: the terms of one series.
fn is_same_family(one: &Block, other: &Block) -> bool {
    one.key.sectors == other.key.sectors
}
