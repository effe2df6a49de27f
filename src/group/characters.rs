//! The character expansion exp(β Re tr U / N) = Σ_R c_R(β) χ_R(U).
//!
//! The βⁿ term of c_R counts the walks of n steps from the trivial irrep to R, each step a product
//! with the fundamental irrep or its conjugate, divided by n! (2N)ⁿ.
//!
//! The paper expands in powers of tr U instead. The order of an irrep takes the place of its edge
//! occupation (section 2.1).

use itertools::iproduct;

use super::Group;
use super::representation::{Dynkin, Representation};
use crate::error::Result;
use crate::series::Series;
use crate::tensor::Edge;

/// The position of an irrep in [`Characters`]. The default is the trivial irrep.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IrrepId(u16);

pub struct Irrep {
    pub representation: Representation,
    /// The length of the shortest walk, and the N-ality.
    pub edge: Edge,
    pub coefficient: Series,
    highest_labels: Dynkin,
}

/// The irreps that appear up to some order in β.
pub struct Characters {
    irreps: Vec<Irrep>,
}

/// One step of a walk: the fundamental irrep or its conjugate.
struct Stride {
    representation: Representation,
    nality: usize,
}

impl IrrepId {
    pub const TRIVIAL: Self = Self(0);

    fn index(self) -> usize {
        self.0.into()
    }
}

impl Characters {
    pub fn new(group: Group, colors: usize, nmax: usize) -> Result<Self> {
        let trivial = Irrep {
            representation: Representation::trivial(colors),
            edge: Edge::default(),
            coefficient: Series::constant(nmax, 1.0),
            highest_labels: vec![0; colors - 1],
        };
        let mut characters = Self { irreps: vec![trivial] };
        for order in 1..=nmax {
            characters.add_order(order, colors, group.nalities(colors))?;
        }
        Ok(characters)
    }

    /// Takes every walk of `order` − 1 steps one step further.
    fn add_order(&mut self, order: usize, colors: usize, nalities: usize) -> Result<()> {
        let quark = Representation::antisymmetric(colors, 1);
        let strides = [
            Stride { representation: quark.conjugate(), nality: nalities - 1 },
            Stride { representation: quark, nality: 1 },
        ];
        let nmax = self[IrrepId::TRIVIAL].coefficient.order();
        for (from, stride) in iproduct!(self.ids(), &strides) {
            let term = self[from].coefficient[order - 1] / (2 * colors * order) as f64;
            if term == 0.0 {
                continue;
            }
            let nality = (usize::from(self[from].edge.nality) + stride.nality) % nalities;
            let product = self[from].representation.times(&stride.representation);
            for labels in product.dominant_labels() {
                for highest in product.highest_vectors(labels)? {
                    let is_this =
                        |irrep: &Irrep| irrep.highest_labels == *labels && usize::from(irrep.edge.nality) == nality;
                    let known = self.irreps.iter().position(is_this);
                    let to = known.unwrap_or_else(|| {
                        self.irreps.push(Irrep {
                            representation: product.generated_by(&highest),
                            edge: Edge { order: order as u8, nality: nality as u8 },
                            coefficient: Series::zero(nmax),
                            highest_labels: labels.clone(),
                        });
                        self.irreps.len() - 1
                    });
                    self.irreps[to].coefficient[order] += term;
                }
            }
        }
        Ok(())
    }

    pub fn ids(&self) -> impl Iterator<Item = IrrepId> + use<> {
        (0..self.irreps.len() as u16).map(IrrepId)
    }

    /// The lowest power of β in c_R.
    pub fn order(&self, id: IrrepId) -> usize {
        self[id].edge.order.into()
    }

    /// u_R = c_R / c_0
    pub fn relative_coefficient(&self, id: IrrepId) -> Series {
        self[id].coefficient / self[IrrepId::TRIVIAL].coefficient
    }

    /// ln c_0: what each plaquette adds to ln Z by itself.
    pub fn ln_trivial(&self) -> Series {
        self[IrrepId::TRIVIAL].coefficient.ln()
    }
}

impl std::ops::Index<IrrepId> for Characters {
    type Output = Irrep;
    fn index(&self, id: IrrepId) -> &Irrep {
        &self.irreps[id.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn at_the_unit_element_the_expansion_sums_to_exp_beta() {
        for (group, colors) in iproduct!([Group::Su, Group::U], 2..=4) {
            let characters = Characters::new(group, colors, 4).unwrap();
            let terms = characters.irreps.iter().map(|irrep| irrep.coefficient * irrep.representation.dim() as f64);
            let sum = terms.reduce(|x, y| x + y).unwrap();
            assert_close(&sum, &[1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0], 1e-14);
        }
    }

    #[test]
    fn u1_gives_the_bessel_function() {
        // c_0 = I_0(β)
        let expected = [1.0, 0.0, 1.0 / 4.0, 0.0, 1.0 / 64.0];
        assert_close(&Characters::new(Group::U, 1, 4).unwrap()[IrrepId::TRIVIAL].coefficient, &expected, 1e-15);
    }

    #[test]
    fn su2_gives_the_bessel_function() {
        // c_0 = 2 I_1(β) / β
        let expected = [1.0, 0.0, 1.0 / 8.0, 0.0, 1.0 / 192.0];
        assert_close(&Characters::new(Group::Su, 2, 4).unwrap()[IrrepId::TRIVIAL].coefficient, &expected, 1e-15);
    }
}
