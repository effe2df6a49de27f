//! P or Q of a merge: the projectors of all fat legs on one side (the product of U in eq. 3.12 of the
//! paper), as one map from the two faces there to the new legs.
//!
//! ```text
//!    upper face ──◀─── x ───▶── new leg x
//!                  ╲   ╱
//!                    ╳                  each face is taken apart into its legs,
//!                  ╱   ╲                and the legs are paired and projected
//!    lower face ──◀─── y ───▶── new leg y
//! ```

use itertools::iproduct;
use ndarray::Array3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::face::{Face, FaceSectorId, Member, absorbed_side, into_faces};
use crate::linalg;
use crate::solvers::blocking::grouping::{Group, grouped};
use crate::solvers::blocking::pair::{Layer, Pair, PerLayer};
use crate::solvers::blocking::signs;
use crate::solvers::blocking::truncation::Projector;
use crate::tensor::{PerPort, PerSide, Port, SectorId};

pub struct ProjectorBlock {
    /// The sectors of the new legs.
    pub targets: PerPort<SectorId>,
    pub target_dim: usize,
    /// As [new legs, inner face, absorbed face].
    pub data: Vec<f64>,
}

/// The absorbed face is that of the site that absorbs the projector; the inner face is the other site's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FaceSectors {
    pub absorbed: FaceSectorId,
    pub inner: FaceSectorId,
}

pub struct FaceProjector {
    blocks: FxHashMap<FaceSectors, Vec<ProjectorBlock>>,
}

impl FaceProjector {
    /// The projector that the site in `layer` absorbs.
    pub fn new<'a>(
        pair: Pair,
        layer: Layer,
        faces: &PerLayer<PerSide<Face>>,
        projector: impl Fn(Port) -> &'a Projector,
    ) -> Self {
        let faces = PerLayer::from_fn(|owner| &faces[owner][absorbed_side(layer)]);
        let ports = &faces.lower.ports;
        let projectors = ports.iter().map(|&port| LegProjector { port, projector: projector(port) }).collect();
        let legs = FatLegs { pair, absorbing: layer, ports, projectors };

        let members =
            iproduct!(&faces.lower.members, &faces.upper.members).map(|(lower, upper)| PerLayer { lower, upper });
        let groups = grouped(members.filter_map(|members| Some((legs.key(members)?, members))));
        let all: Vec<_> = groups.into_par_iter().map(|group| (group.label.faces, legs.block(group))).collect();
        let mut blocks: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (sectors, block) in all {
            blocks.entry(sectors).or_default().push(block);
        }
        Self { blocks }
    }

    pub fn blocks(&self, sectors: FaceSectors) -> &[ProjectorBlock] {
        self.blocks.get(&sectors).map_or(&[], Vec::as_slice)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ProjectorKey {
    faces: FaceSectors,
    targets: PerPort<SectorId>,
}

struct LegProjector<'a> {
    port: Port,
    projector: &'a Projector,
}

/// The fat legs on one side of a pair.
struct FatLegs<'a> {
    pair: Pair<'a>,
    absorbing: Layer,
    ports: &'a [Port],
    /// For each port.
    projectors: Vec<LegProjector<'a>>,
}

/// A member of each of the two faces.
type Members<'a> = PerLayer<&'a Member>;

fn thin_sectors(members: Members, port: Port) -> PerLayer<SectorId> {
    PerLayer::from_fn(|layer| members[layer].sectors[port])
}

impl FatLegs<'_> {
    /// The block that two members add to; `None` if one of their fat legs is not kept.
    fn key(&self, members: Members) -> Option<ProjectorKey> {
        let target =
            |leg: &LegProjector| Some((leg.port, leg.projector.strand(thin_sectors(members, leg.port))?.target));
        Some(ProjectorKey {
            targets: self.projectors.iter().map(target).collect::<Option<_>>()?,
            faces: FaceSectors { absorbed: members[self.absorbing].id, inner: members[self.absorbing.other()].id },
        })
    }

    fn block(&self, group: Group<ProjectorKey, Members>) -> ProjectorBlock {
        let targets = group.label.targets;
        let target_dim = self.projectors.iter().map(|leg| leg.projector.leg.dim(targets[leg.port])).product();
        let mut data = Vec::new();
        for members in group.items {
            let factors = self.projectors.iter().map(|leg| self.factor(leg, members));
            let (product, _) =
                factors.reduce(|x, y| kronecker(&x, &y)).expect("a face has legs").into_raw_vec_and_offset();
            let projected = into_faces(product, target_dim, members[self.absorbing.other()], members[self.absorbing]);
            data.resize(projected.len(), 0.0);
            linalg::add_scaled(&mut data, &projected, self.sign(members));
        }
        ProjectorBlock { targets, target_dim, data }
    }

    /// The projector of one fat leg as [new leg, leg of the inner face, leg of the absorbed face].
    fn factor(&self, &LegProjector { port, projector }: &LegProjector, members: Members) -> Array3<f64> {
        let thin = thin_sectors(members, port);
        let dims = PerLayer::from_fn(|layer| self.pair.tensor(layer).legs[port].dim(thin[layer]));
        let matrix = &projector.strand(thin).expect("members with a key are kept").ends[port.side];
        let shape = (matrix.nrows(), dims.lower, dims.upper);
        let upper_last = matrix.view().into_shape_with_order(shape).expect("a strand has both thin legs' states");
        let absorbed_last = match self.absorbing {
            Layer::Lower => upper_last.permuted_axes([0, 2, 1]),
            Layer::Upper => upper_last,
        };
        absorbed_last.as_standard_layout().into_owned()
    }

    fn sign(&self, members: Members) -> f64 {
        signs::fat_legs_of_faces(self.ports, |port| {
            PerLayer::from_fn(|layer| self.pair.tensor(layer).legs[port].sector(members[layer].sectors[port]).charge)
        })
    }
}

/// out[(i k), (j l), (m n)] = left[i, j, m] right[k, l, n]
fn kronecker(left: &Array3<f64>, right: &Array3<f64>) -> Array3<f64> {
    let (a, b, c) = left.dim();
    let (p, q, r) = right.dim();
    let left = left.as_slice().expect("factors are row-major");
    let right = right.as_slice().expect("factors are row-major");
    let mut data = Vec::with_capacity(left.len() * right.len());
    for (i, k, j, l) in iproduct!(0..a, 0..p, 0..b, 0..q) {
        for &factor in &left[(i * b + j) * c..][..c] {
            data.extend(right[(k * q + l) * r..][..r].iter().map(|value| factor * value));
        }
    }
    Array3::from_shape_vec((a * p, b * q, c * r), data).expect("the shape is the product of the shapes")
}
