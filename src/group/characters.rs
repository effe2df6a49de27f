//! The character expansion exp(β Re tr U / N) = Σ_R c_R(β) χ_R(U).
//!
//! The βⁿ term of c_R counts the walks of n steps from the trivial irrep to R, each step a product
//! with the fundamental irrep or its conjugate, divided by n! (2N)ⁿ.

use std::collections::BTreeMap;

use super::Representation;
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
    highest_weight: Vec<i32>,
}

/// The irreps that appear up to some order in β.
pub struct Characters(Vec<Irrep>);

impl Characters {
    pub fn new(colors: usize, nmax: usize) -> Result<Self> {
        let mut irreps = vec![Irrep {
            representation: Representation::antisymmetric(colors, 0),
            edge: Edge::default(),
            coefficient: Series::constant(nmax, 1.0),
            highest_weight: vec![0; colors - 1],
        }];
        let quark = Representation::antisymmetric(colors, 1);
        let steps = [(quark.conjugate(), colors - 1), (quark, 1)];
        for n in 1..=nmax {
            let mut arrivals: BTreeMap<usize, f64> = BTreeMap::new();
            for (from, (step, boxes)) in itertools::iproduct!(0..irreps.len(), &steps) {
                let term = irreps[from].coefficient[n - 1] / (2 * colors * n) as f64;
                if term == 0.0 {
                    continue;
                }
                let nality = (usize::from(irreps[from].edge.nality) + boxes) % colors;
                let product = irreps[from].representation.times(step);
                for weight in product.dominant_weights() {
                    for highest in product.highest_vectors(weight)? {
                        let known = irreps.iter().position(|irrep| irrep.highest_weight == *weight);
                        *arrivals.entry(known.unwrap_or(irreps.len())).or_default() += term;
                        irreps.extend(known.is_none().then(|| Irrep {
                            representation: product.generated_by(&highest),
                            edge: Edge { order: n as u8, nality: nality as u8 },
                            coefficient: Series::zero(nmax),
                            highest_weight: weight.clone(),
                        }));
                    }
                }
            }
            for (to, term) in arrivals {
                irreps[to].coefficient[n] = term;
            }
        }
        Ok(Self(irreps))
    }

    pub fn ids(&self) -> impl Iterator<Item = IrrepId> + use<> {
        (0..self.0.len() as u16).map(IrrepId)
    }

    pub fn order(&self, id: IrrepId) -> usize {
        self[id].edge.order.into()
    }

    /// u_R = c_R / c_0
    pub fn relative_coefficient(&self, id: IrrepId) -> Series {
        self[id].coefficient / self.0[0].coefficient
    }

    /// ln c_0: what each plaquette adds to ln Z by itself.
    pub fn ln_trivial(&self) -> Series {
        self.0[0].coefficient.ln()
    }
}

impl std::ops::Index<IrrepId> for Characters {
    type Output = Irrep;
    fn index(&self, id: IrrepId) -> &Irrep {
        &self.0[usize::from(id.0)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn at_the_unit_element_the_expansion_sums_to_exp_beta() {
        for colors in 2..=4 {
            let characters = Characters::new(colors, 4).unwrap();
            let terms = characters.0.iter().map(|irrep| irrep.coefficient * irrep.representation.dim() as f64);
            let sum = terms.reduce(|x, y| x + y).unwrap();
            assert_close(&sum, &[1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0], 1e-14);
        }
    }

    #[test]
    fn su2_gives_the_bessel_function() {
        // c_0 = 2 I_1(β) / β
        let expected = [1.0, 0.0, 1.0 / 8.0, 0.0, 1.0 / 192.0];
        assert_close(&Characters::new(2, 4).unwrap().0[0].coefficient, &expected, 1e-15);
    }
}
