//! The projectors of all fat legs on one side, as one map from the two faces to the new legs.

use itertools::{Itertools, iproduct};
use ndarray::Array3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::face::{Face, FaceId, Member};
use super::slab::project;
use crate::engine::blocking::pair::Pair;
use crate::engine::blocking::projector::Projector;
use crate::engine::blocking::unfolding::grouped;
use crate::linalg;
use crate::tensor::{PerPort, Port, SectorId, Side, sign};

pub struct JointPart {
    /// The sectors of the new legs.
    pub targets: PerPort<SectorId>,
    pub target_dim: usize,
    /// As [new legs, face left for the big product, summed face].
    pub data: Vec<f64>,
}

/// By the sectors of the summed face and the other one. The backward projector sums over the
/// lower site's face, and the forward projector over the upper site's.
pub struct Joint(FxHashMap<[FaceId; 2], Vec<JointPart>>);

impl Joint {
    pub fn new<'a>(
        pair: Pair,
        side: Side,
        [lower, upper]: [&Face; 2],
        projector: impl Fn(Port) -> &'a Projector + Sync,
    ) -> Self {
        let ports = &lower.ports;
        let by_role = |[low, up]: [_; 2]| if side == Side::Backward { [low, up] } else { [up, low] };
        let groups = grouped(iproduct!(&lower.members, &upper.members).filter_map(|(low, up): (&Member, &Member)| {
            let target = |&port: &Port| Some((port, projector(port).part(low.sectors[port], up.sectors[port])?.target));
            let targets: PerPort<SectorId> = ports.iter().map(target).collect::<Option<_>>()?;
            Some(((by_role([low, up]).map(|member| member.face), targets), [low, up]))
        }));

        let parts = groups.into_par_iter().map(|((faces, targets), members)| {
            let target_dim = ports.iter().map(|&port| projector(port).leg.dim(targets[port])).product();
            let mut data = Vec::new();
            for [low, up] in members {
                let factors = ports.iter().filter_map(|&port| {
                    let matrix = projector(port).part(low.sectors[port], up.sectors[port])?.end(side);
                    let shape = (
                        matrix.nrows(),
                        pair.lower.legs[port].dim(low.sectors[port]),
                        pair.upper.legs[port].dim(up.sectors[port]),
                    );
                    let factor = matrix.view().into_shape_with_order(shape).ok()?;
                    Some(
                        if side == Side::Backward { factor.permuted_axes([0, 2, 1]) } else { factor }
                            .as_standard_layout()
                            .into_owned(),
                    )
                });
                let product = factors.reduce(|x, y| kronecker(&x, &y)).unwrap_or_default();
                let [summed, left] = by_role([low, up]).map(|member| member.basis.as_ref());
                let term = project(product.into_raw_vec_and_offset().0, target_dim, [left, summed]);
                data.resize(term.len(), 0.0);
                linalg::add_scaled(&mut data, &term, interleaving_sign(pair, ports, [low, up]));
            }
            (faces, JointPart { targets, target_dim, data })
        });
        Self(grouped(parts.collect::<Vec<_>>()).into_iter().collect())
    }

    pub fn parts(&self, summed: FaceId, left: FaceId) -> &[JointPart] {
        self.0.get(&[summed, left]).map_or(&[], Vec::as_slice)
    }
}

/// The sign of going from (all lower legs)(all upper legs) to a pair for each fat leg, which is
/// (lower upper) on the forward side and (upper lower) on the backward side.
fn interleaving_sign(pair: Pair, ports: &[Port], [low, up]: [&Member; 2]) -> f64 {
    let odd = |tensor: &crate::tensor::Tensor, member: &Member, port: Port| {
        tensor.legs[port].sector(member.sectors[port]).charge.is_odd()
    };
    let passes = |lower: Port, upper: Port| upper < lower || (upper == lower && upper.side == Side::Backward);
    let pairs = ports.iter().cartesian_product(ports);
    sign(pairs.filter(|&(&p, &q)| passes(p, q) && odd(pair.lower, low, p) && odd(pair.upper, up, q)).count() % 2 == 1)
}

fn kronecker(left: &Array3<f64>, right: &Array3<f64>) -> Array3<f64> {
    let ((a, b, c), (p, q, r)) = (left.dim(), right.dim());
    let [x, y] = [left, right].map(|array| array.as_slice().expect("factors are row-major"));
    let mut data = Vec::with_capacity(x.len() * y.len());
    for (i, k, j, l) in iproduct!(0..a, 0..p, 0..b, 0..q) {
        for &factor in &x[(i * b + j) * c..][..c] {
            data.extend(y[(k * q + l) * r..][..r].iter().map(|value| factor * value));
        }
    }
    Array3::from_shape_vec((a * p, b * q, c * r), data).expect("the shape is the product of the shapes")
}
