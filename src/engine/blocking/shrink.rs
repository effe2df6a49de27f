//! The truncation of the initial tensors' own legs, which two flavours need.

use std::sync::Arc;

use itertools::{Itertools, iproduct};
use ndarray::Array2;
use rayon::prelude::*;

use super::Context;
use super::decisions::Place;
use super::fat::{FatSector, thin_leg};
use super::messages::Messages;
use super::projector::{LinkModes, Projector};
use super::unfolding::{Orders, Unfolding};
use crate::engine::blocking::initial::{Networks, Offset};
use crate::engine::diagnostics::Spectrum;
use crate::error::Result;
use crate::linalg;
use crate::tensor::{Axis, Block, Port, SectorId, Side, Tensor};

/// Projects every link that has more than `states` states. Returns the spectra of the ordinary
/// links, and whether any link lost states.
pub fn shrink(networks: &mut Networks, states: usize, context: &Context) -> Result<(Vec<Spectrum>, bool)> {
    let plain = &networks.plain;
    let messages = context.messages(plain)?;
    let mut ordinary = Vec::new();
    for axis in plain.axes() {
        ordinary.extend(
            link_projector([plain; 2], axis, None, &messages, states, context)?.map(|projector| (axis, projector)),
        );
    }
    let usual = |port: Port| ordinary.iter().find(|link| link.0 == port.axis).map(|link| &link.1);
    let mut is_lossy = ordinary.iter().any(|link| link.1.choice.is_lossy);

    for (number, impurity) in networks.impurities.iter_mut().enumerate() {
        // The links around the origin plaquette hold both of its orientations.
        let mut inner = Vec::new();
        for ((offset, behind), axis) in
            iproduct!(&impurity.sites, plain.axes()).filter(|((offset, _), axis)| !offset.is_along(*axis))
        {
            let Some(ahead) = impurity.site(offset.across(axis)) else { continue };
            let projector = link_projector(
                [ahead, behind],
                axis,
                Some((number, *offset)),
                &Messages::default(),
                2 * states,
                context,
            )?;
            is_lossy |= projector.as_ref().is_some_and(|projector| projector.choice.is_lossy);
            inner.push(([(*offset, axis.forward()), (offset.across(axis), axis.backward())], projector));
        }
        for (offset, tensor) in &mut impurity.sites {
            context.control.check()?;
            let own = |port| inner.iter().find(|link| link.0.contains(&(*offset, port)));
            project(tensor, |port| own(port).map_or_else(|| usual(port), |link| link.1.as_ref()));
        }
    }
    project(&mut networks.plain, usual);
    Ok((ordinary.into_iter().map(|link| link.1.spectrum).collect(), is_lossy))
}

/// `ends` holds the tensor whose backward leg is on the link, then the one whose forward leg is.
fn link_projector(
    ends: [&Tensor; 2],
    axis: Axis,
    impurity: Option<(usize, Offset)>,
    messages: &Messages,
    states: usize,
    context: &Context,
) -> Result<Option<Projector>> {
    let leg = &ends[0].legs[axis.backward()];
    if leg.states() <= states {
        return Ok(None);
    }
    let gram = |side: Side, thin: &FatSector| {
        let (tensor, port) = (ends[side as usize], axis.port(side));
        let blocks = tensor.blocks.iter().filter(|block| block.key.sectors[port] == thin.strands[0].lower);
        Unfolding { tensor, rows: &[port], orders: Orders::InColumns, messages }
            .gram(&blocks.map(|block| (block, 1.0)).collect_vec())
            .1
    };
    let modes =
        LinkModes::new(thin_leg(leg), gram, (Place { step: 0, direction: axis, impurity }, axis), states, context)?;
    Ok(Some(modes.keep(states, context)))
}

fn project<'a>(tensor: &mut Tensor, projector: impl Fn(Port) -> Option<&'a Projector>) {
    let projectors = tensor.order.iter().map(|&port| (port, projector(port))).collect_vec();
    let blocks = std::mem::take(&mut tensor.blocks)
        .into_par_iter()
        .filter_map(|block| project_block(tensor, block, &projectors))
        .collect();
    let legs = projectors
        .iter()
        .map(|&(port, projector)| (port, Arc::clone(projector.map_or(&tensor.legs[port], |found| &found.leg))));
    *tensor = Tensor::new(tensor.order.clone(), legs.collect(), blocks, tensor.budget);
}

/// Every leg takes its turn at the front and moves to the back, so the layout ends as it began.
fn project_block(tensor: &Tensor, mut block: Block, projectors: &[(Port, Option<&Projector>)]) -> Option<Block> {
    for &(port, projector) in projectors {
        let dim = tensor.dim(&block.key, port);
        let identity = Array2::eye(dim);
        let matrix = match projector {
            Some(projector) => {
                let part = projector.part(block.key.sectors[port], SectorId::default())?;
                block.key.sectors[port] = part.target;
                part.end(port.side)
            }
            None => &identity,
        };
        let first_index = linalg::view(&block.data, dim, block.data.len() / dim).transpose();
        block.data = linalg::product(first_index, linalg::of(matrix).transpose()).into_raw_vec_and_offset().0;
    }
    Some(block)
}
