//! The merge: contracts a pair of sites and projects its fat legs (eq. 3.5 to 3.8 and 3.16 of the
//! paper), without ever forming the fat tensor.
//!
//! ```text
//!              d
//!        ┌─ e ─B─ f ─┐                U[(O d), (e k c)] = Σ_f B[e k f d] Q[O c f]
//!    I ──P     │k    Q── O            L[(a I), (e k c)] = Σ_b P[I e b] A[a b k c]
//!        └─ b ─A─ c ─┘
//!              a                      new[(a I), (O d)] = L Uᵀ
//! ```
//!
//! The lower site A absorbs the backward projector P, and the upper site B the forward projector Q. The
//! last product costs D⁷. L and U would take D⁵ of memory, so they are formed a part at a time.
//!
//! A traced pair has neither a nor d, and takes a shorter way; see `traced`.
//!
//! All of these are block-sparse, with thousands of small blocks. Most of the code here serves to turn
//! their many small products into a few large ones.
//!
//! | Word | Meaning | File |
//! |---|---|---|
//! | face | b, c, e or f: the perpendicular legs on one side of a site, read as one leg | `face` |
//! | absorbed face | b or f, which is summed over when its site absorbs a projector | |
//! | inner face | c or e, which is summed over in the last product | |
//! | four legs | A or B, with faces for legs and with its signs applied | `four_legs` |
//! | slice | some consecutive states of one sector of k | `four_legs` |
//! | face projector | P or Q: the projectors of all fat legs on one side | `face_projector` |
//! | operand | L or U | `operand` |
//! | row sector | the rows of an operand with given sectors and site occupation | `plan` |
//! | inner sector | the columns of both operands with one slice and given sectors of e and c | `plan` |
//! | batch | inner sectors that are multiplied in one product | `plan`, `product` |
//! | class | batches that add to the same blocks of the new tensor | `plan` |

mod face;
mod face_projector;
mod four_legs;
mod operand;
mod plan;
mod product;
mod traced;

use std::time::Instant;

use rayon::prelude::*;

use self::face::Face;
use self::face_projector::FaceProjector;
use self::four_legs::FourLegs;
use self::plan::{Ingredients, Plan};
use super::context::{Context, Work};
use super::decisions::Place;
use super::pair::{Layer, Pair, PerLayer, Wrap};
use super::truncation::{Allowance, Projector};
use super::tuning::{copies, products::INNER_CHUNK};
use crate::error::Result;
use crate::tensor::{Block, PerSide, Port, Side, Tensor};

pub struct Merged {
    pub tensor: Tensor,
    /// Whether a face lost states.
    pub is_lossy: bool,
}

pub fn merge<'a>(
    pair: Pair,
    projector: impl Fn(Port) -> &'a Projector + Sync,
    place: Place,
    face_allowance: Allowance,
    context: &Context,
) -> Result<Merged> {
    let started = Instant::now();
    let faces = PerLayer::try_in_parallel(|layer| {
        PerSide::try_in_parallel(|side| Face::new(pair, layer, side, place, face_allowance, context))
    })?;
    let inner_faces = PerLayer { lower: &faces.lower.forward, upper: &faces.upper.backward };
    let slice_len = match pair.pairing.wrap {
        Wrap::Open => (INNER_CHUNK / (inner_faces.lower.largest_sector() * inner_faces.upper.largest_sector())).max(1),
        Wrap::Traced => usize::MAX,
    };
    let ingredients = Ingredients {
        sites: PerLayer::from_fn(|layer| FourLegs::new(pair, layer, &faces[layer], slice_len)),
        projectors: PerLayer::from_fn(|layer| FaceProjector::new(pair, layer, &faces, &projector)),
        inner_faces,
    };

    let frame = new_frame(pair, &projector);
    let blocks = match pair.pairing.wrap {
        Wrap::Open => open_blocks(pair, &frame, &ingredients, started, context)?,
        Wrap::Traced => traced::blocks(pair, &frame, &ingredients, context.control)?,
    };
    let is_lossy = [&faces.lower, &faces.upper].iter().any(|faces| faces.backward.is_lossy || faces.forward.is_lossy);
    Ok(Merged { tensor: frame.with_blocks(blocks), is_lossy })
}

/// L Uᵀ. The meter counts the time from `started` on.
fn open_blocks(
    pair: Pair,
    frame: &Tensor,
    ingredients: &Ingredients,
    started: Instant,
    context: &Context,
) -> Result<Vec<Block>> {
    let plan = Plan::new(pair, frame, ingredients);
    let given = (pair.lower.len() + pair.upper.len()) as f64;
    context.control.allow_numbers(copies::MERGE * (plan.least_output() + given))?;
    let classes = plan.classes.par_iter().with_max_len(1).map(|class| product::multiply(&plan, class, context.control));
    let blocks = classes.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    if let Some(meter) = context.meter {
        meter.add(Work { time: started.elapsed(), flops: plan.flops() });
    }
    Ok(blocks)
}

/// The legs of the new site, arranged as a, I, O, d.
fn new_frame<'a>(pair: Pair, projector: impl Fn(Port) -> &'a Projector) -> Tensor {
    let outer = |layer| pair.outer(layer).map(|port| (port, pair.tensor(layer).legs[port].clone()));
    let fat = Side::BOTH.into_iter().flat_map(|side| pair.face(side)).map(|port| (port, projector(port).leg.clone()));
    Tensor::frame(outer(Layer::Lower).into_iter().chain(fat).chain(outer(Layer::Upper)), pair.budget())
}
