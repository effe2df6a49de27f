//! The truncation of the initial tensors' own legs, which two flavours need (the footnote in section
//! 2.2 of the paper).
//!
//! ```text
//!           ▲
//!           │
//!    ──◀── T ──▶──        a projector on every leg that is too long
//!           │
//!           ▼
//! ```
//!
//! The stages are those of a fat link, with the unfolding of one site in place of that of a pair.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use ndarray::Array2;
use rayon::prelude::*;

use super::link::{LinkModes, LinkRequest};
use super::neighbours::metric_for;
use super::projector::Projector;
use super::unfolding::{Metric, Scaled, SiteOccupation, Unfolding};
use crate::error::Result;
use crate::linalg;
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::decisions::{Owner, Place};
use crate::solvers::blocking::fat_leg::{FatSector, thin_ids, thin_leg};
use crate::solvers::blocking::impurity::{ImpurityId, InnerLink, Networks};
use crate::solvers::blocking::pair::Wrap;
use crate::solvers::blocking::tuning::states::INITIAL_INNER_LINK;
use crate::solvers::diagnostics::Diagnostics;
use crate::tensor::{Axis, Block, PerPort, PerSide, Port, Side, Tensor};

/// Projects every link that has more than `states` states. The spectra are those of the ordinary links.
pub fn truncate_initial_legs(networks: &mut Networks, states: usize, context: &Context) -> Result<Diagnostics> {
    let Networks { plain, impurities, .. } = networks;
    let metric = metric_for(plain, context)?;
    let mut ordinary = BTreeMap::new();
    for axis in plain.axes() {
        let request = request(Owner::Plain, axis, states);
        ordinary.insert(axis, thin_projector(PerSide::from_fn(|_| &*plain), &metric, request, context)?);
    }
    let mut is_truncated = ordinary.values().flatten().any(|projector| projector.loss.is_lossy);

    for (number, impurity) in impurities.iter_mut().enumerate() {
        // The links of the origin plaquette hold both of its orientations.
        let mut inner = BTreeMap::new();
        for axis in plain.axes() {
            for link in impurity.inner_links(axis, Wrap::Open) {
                let owner = Owner::Impurity { id: ImpurityId(number), offset: link.site(Side::Forward) };
                let ends = PerSide::from_fn(|side| &impurity.sites[&link.site(side)]);
                let request = request(owner, axis, INITIAL_INNER_LINK * states);
                inner.insert(link, thin_projector(ends, &Metric::default(), request, context)?);
            }
        }
        is_truncated |= inner.values().flatten().any(|projector| projector.loss.is_lossy);
        for (&offset, tensor) in &mut impurity.sites {
            context.control.check()?;
            project(tensor, |port| inner.get(&InnerLink::at(offset, port)).unwrap_or(&ordinary[&port.axis]).as_ref());
        }
    }
    project(plain, |port| ordinary[&port.axis].as_ref());
    let spectra = ordinary.into_values().flatten().map(|projector| projector.spectrum).collect();
    Ok(Diagnostics { is_truncated, spectra, ..Diagnostics::default() })
}

fn request(owner: Owner, axis: Axis, most: usize) -> LinkRequest {
    LinkRequest { place: Place { step: 0, direction: axis, owner }, axis, most }
}

/// `ends` holds the tensor whose leg on each side is on the link. `None` if the link is short enough.
fn thin_projector(
    ends: PerSide<&Tensor>,
    metric: &Metric,
    request: LinkRequest,
    context: &Context,
) -> Result<Option<Projector>> {
    let leg = &ends.backward.legs[request.axis.backward()];
    if leg.states() <= request.most {
        return Ok(None);
    }
    let gram = |side: Side, thin: &FatSector| {
        let port = request.axis.port(side);
        let blocks = ends[side].blocks.iter().filter(|block| block.key.sectors[port] == thin.strands[0].ids.lower);
        let unfolding = Unfolding::new(ends[side], vec![port], SiteOccupation::InColumns, metric);
        unfolding.square(&blocks.map(Scaled::by_one).collect_vec()).matrix
    };
    Ok(Some(LinkModes::new(thin_leg(leg), gram, request, context)?.keep(request.most, context)))
}

/// A leg without a projector stays as it is.
fn project<'a>(tensor: &mut Tensor, projector: impl Fn(Port) -> Option<&'a Projector>) {
    let projectors: PerPort<_> = tensor.ports.iter().map(|&port| (port, projector(port))).collect();
    let blocks = std::mem::take(&mut tensor.blocks);
    let blocks = blocks.into_par_iter().filter_map(|block| project_block(tensor, block, &projectors)).collect();
    let new_leg = |port: Port| Arc::clone(projectors[port].map_or(&tensor.legs[port], |projector| &projector.leg));
    *tensor = Tensor::frame(tensor.ports.iter().map(|&port| (port, new_leg(port))), tensor.budget).with_blocks(blocks);
}

/// Every leg takes its turn at the front and moves to the back, so the layout ends as it began.
fn project_block(tensor: &Tensor, mut block: Block, projectors: &PerPort<Option<&Projector>>) -> Option<Block> {
    for &port in &tensor.ports {
        let dim = tensor.dim(&block.key, port);
        let matrix = match projectors[port] {
            Some(projector) => {
                let strand = projector.strand(thin_ids(block.key.sectors[port]))?;
                block.key.sectors[port] = strand.target;
                &strand.ends[port.side]
            }
            None => &Array2::eye(dim),
        };
        let first_index = linalg::view(&block.data, dim, block.data.len() / dim).transpose();
        block.data = linalg::into_values(linalg::product(first_index, linalg::of(matrix).transpose()));
    }
    Some(block)
}
