//! Contracts a pair of sites and projects its fat legs, without ever forming the fat tensor.
//!
//! ```text
//!              a                      X[(a I), (e k c)] = Σ_b P[I e b] A[a b k c]
//!        ┌─ b ─A─ c ─┐                Y[(O d), (e k c)] = Σ_f B[d e k f] Q[O c f]
//!    I ──P     │k    Q── O
//!        └─ e ─B─ f ─┘                new[(a I), (O d)] = X Yᵀ
//!              d
//! ```
//!
//! The last product costs D⁷. X and Y would take D⁵ of memory, so they are formed in slices.

mod face;
mod joint;
mod plan;
mod product;
mod slab;

use std::time::{Duration, Instant};

use rayon::prelude::*;

use self::face::Face;
use self::joint::Joint;
use self::plan::Plan;
use super::Context;
use super::decisions::Place;
use super::pair::{Layer, Pair};
use super::projector::Projector;
use super::truncation::Allowance;
use crate::error::Result;
use crate::tensor::{Block, Port, Side, Tensor};

pub struct Merged {
    pub tensor: Tensor,
    /// Whether a face lost states.
    pub is_truncated: bool,
    /// Those of the last product, on blocks that exist.
    pub flops: f64,
    pub time: Duration,
}

pub fn merge<'a>(
    pair: Pair,
    projector: impl Fn(Port) -> &'a Projector + Sync,
    place: Place,
    face_allowance: Allowance,
    context: &Context,
) -> Result<Merged> {
    let started = Instant::now();
    let face = |layer, side| Face::new(pair, layer, side, place, face_allowance, context);
    let faces_of = |layer| -> Result<[Face; 2]> {
        let (back, forward) = rayon::join(|| face(layer, Side::Backward), || face(layer, Side::Forward));
        Ok([back?, forward?])
    };
    let (lower, upper) = rayon::join(|| faces_of(Layer::Lower), || faces_of(Layer::Upper));
    let faces = [lower?, upper?];
    let [[b, c], [e, f]] = &faces;

    let slice_len = (product::DEPTH / (c.largest_sector() * e.largest_sector())).max(1);
    let slabs = Layer::BOTH.map(|layer| slab::slab(pair, layer, &faces[layer as usize], slice_len));
    let joints =
        [Joint::new(pair, Side::Backward, [b, e], &projector), Joint::new(pair, Side::Forward, [c, f], &projector)];

    let outer = |layer| pair.outer(layer).map(|port| (port, pair.tensor(layer).legs[port].clone()));
    let fat = b.ports.iter().chain(&c.ports).map(|&port| (port, projector(port).leg.clone()));
    let legs: Vec<_> = outer(Layer::Lower).into_iter().chain(fat).chain(outer(Layer::Upper)).collect();
    let frame =
        Tensor::new(legs.iter().map(|leg| leg.0).collect(), legs.into_iter().collect(), Vec::new(), pair.budget());

    let plan = Plan::new(pair, &frame, &slabs, &joints, [c, e]);
    context.control.allow_numbers(2.0 * (plan.largest_output() + (pair.lower.len() + pair.upper.len()) as f64))?;
    let classes = plan.classes.par_iter().with_max_len(1).map(|batches| {
        let mut output = product::Output::default();
        let multiply = |batch| product::multiply(&plan, batch, pair.limit(), &mut output, context.control);
        let flops = batches.iter().map(multiply).sum::<Result<f64>>()?;
        Ok((output, flops))
    });
    let (outputs, flops): (Vec<_>, Vec<f64>) = classes.collect::<Result<Vec<_>>>()?.into_iter().unzip();
    let blocks = outputs.into_iter().flatten().map(|(key, data)| Block { key, data }).collect();
    Ok(Merged {
        tensor: Tensor::new(frame.order, frame.legs, blocks, frame.budget),
        is_truncated: faces.iter().flatten().any(|face| face.is_truncated),
        flops: flops.iter().sum(),
        time: started.elapsed(),
    })
}
