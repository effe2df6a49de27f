//! The truncation of the initial tensor's own legs, which two flavours need.

use std::sync::Arc;

use ndarray::Array2;
use rayon::prelude::*;

use super::Context;
use super::decisions::Place;
use super::fat::{FatSector, thin_leg};
use super::messages::Messages;
use super::projector::Projector;
use super::spectrum::Spectrum;
use super::truncation::Allowance;
use super::unfolding::{Orders, Unfolding};
use crate::error::Result;
use crate::linalg;
use crate::tensor::{Axis, Block, Port, SectorId, Side, Tensor};
use crate::theory::Networks;

/// Projects every ordinary link that has more than `states` states.
pub fn shrink(networks: &mut Networks, states: usize, context: &Context) -> Result<Vec<Spectrum>> {
    let plain = &networks.plain;
    let long: Vec<Axis> = plain.axes().into_iter().filter(|axis| plain.legs[axis.forward()].states() > states).collect();
    if long.is_empty() {
        return Ok(Vec::new());
    }
    let messages = context.messages(plain)?;
    let link = |&axis: &Axis| {
        let place = Place { step: 0, direction: axis, impurity: None };
        let gram = |side: Side, thin: &FatSector| gram_of_leg(plain, axis.port(side), thin, &messages);
        let projector = Projector::new(&thin_leg(&plain.legs[axis.forward()]), gram, (place, axis), Allowance { states, threshold: 0.0 }, context)?;
        Ok((axis, projector))
    };
    let links = long.iter().map(link).collect::<Result<Vec<_>>>()?;

    let ordinary = plain.legs.clone();
    let special = networks.impurities.iter_mut().flat_map(|impurity| &mut impurity.sites).map(|site| &mut site.1);
    for tensor in special.chain([&mut networks.plain]) {
        context.control.check()?;
        // Every leg takes its turn at the front, so the layout ends as it began.
        let projectors: Vec<_> = tensor.order.iter().map(|&port| {
            let link = links.iter().find(|link| link.0 == port.axis && tensor.legs[port] == ordinary[port]);
            (port, link.map(|link| &link.1))
        }).collect();
        let blocks = tensor.blocks.par_iter().filter_map(|block| project(tensor, block, &projectors)).collect();
        let leg = |&(port, projector): &(Port, Option<&Projector>)| (port, Arc::clone(projector.map_or(&tensor.legs[port], |found| &found.leg)));
        *tensor = Tensor::new(tensor.order.clone(), projectors.iter().map(leg).collect(), blocks, tensor.budget);
    }
    Ok(links.into_iter().map(|link| link.1.spectrum).collect())
}

fn gram_of_leg(tensor: &Tensor, port: Port, thin: &FatSector, messages: &Messages) -> Array2<f64> {
    let blocks = tensor.blocks.iter().filter(|block| block.key.sectors[port] == thin.strands[0].lower);
    let blocks: Vec<_> = blocks.map(|block| (block, 1.0)).collect();
    Unfolding { tensor, rows: &[port], orders: Orders::InColumns, messages }.gram(&blocks).1
}

fn project(tensor: &Tensor, block: &Block, projectors: &[(Port, Option<&Projector>)]) -> Option<Block> {
    let mut out = block.clone();
    for &(port, projector) in projectors {
        let dim = tensor.dim(&block.key, port);
        let identity = Array2::eye(dim);
        let matrix = match projector {
            Some(projector) => {
                let part = projector.part(block.key.sectors[port], SectorId::default())?;
                out.key.sectors[port] = part.target;
                part.end(port.side)
            }
            None => &identity,
        };
        let first_index = linalg::view(&out.data, dim, out.data.len() / dim).transpose();
        out.data = linalg::product(first_index, linalg::of(matrix).transpose()).into_raw_vec_and_offset().0;
    }
    Some(out)
}
