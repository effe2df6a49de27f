//! The trace (section 3.5 of the paper): the exact contraction of a two-dimensional lattice with an
//! extent of 2.
//!
//! ```text
//!        ╭─╮   ╭─╮   ╭─╮   ╭─╮
//!     ───●─┼───●─┼───●─┼───●─┼───
//!        │ │   │ │   │ │   │ │         =     tr ( W W W W )
//!     ───●─┼───●─┼───●─┼───●─┼───
//!        ╰─╯   ╰─╯   ╰─╯   ╰─╯
//! ```
//!
//! The two sites around the short direction form a *ring* (eq. 3.22 to 3.24), which is a transfer matrix
//! W. The rings form a *chain*, which is multiplied by repeated squaring and traced (eq. 3.26 and 3.27).
//! Unlike in the paper, the ring's fat legs are not truncated.
//!
//! The charge that flows along the chain, its *flux*, is conserved. Each flux is done by itself with a
//! scale of its own, so no length overflows.
//!
//! In three and four dimensions the earlier traces are part of merges; see `pair`.

mod chain;
mod ring;
mod transfer;

use rayon::prelude::*;

use self::chain::{Chain, Head};
use self::ring::Ring;
use self::transfer::Moment;
use super::grid::Grid;
use super::impurity::{Impurity, Networks, Offset};
use super::pair::Pair;
use super::schedule::closing_axes;
use super::signs;
use super::tuning::copies;
use crate::error::Result;
use crate::progress::Control;
use crate::series::Series;
use crate::tensor::{Axis, Charge, MAX_FLAVOURS, Side};

/// A sum over configurations, and the same sum with each flavour's quark number as a factor.
#[derive(Clone, Copy, Debug)]
pub struct Trace {
    pub value: Series,
    pub quarks: [Series; MAX_FLAVOURS],
}

/// The part of the networks with one flux along the chain: e^`ln_scale` times the traces.
#[derive(Clone, Debug)]
pub struct FluxSector {
    /// The quark number, if the chain runs along time.
    pub flux: Charge,
    pub ln_scale: Series,
    pub y: Trace,
    /// Zero if there are no impurities.
    pub x: Trace,
}

pub fn close(networks: Networks, grid: &Grid, control: &Control) -> Result<Vec<FluxSector>> {
    let rings = Rings::new(networks, grid);
    let fluxes = Vec::from_iter(rings.plain.fluxes());
    fluxes.into_par_iter().with_max_len(1).map(|flux| rings.sector(flux, control)).collect()
}

/// All that the chains are made of.
struct Rings {
    plain: Ring,
    /// For each impurity.
    heads: Vec<Head<Ring>>,
    /// The direction of the chain.
    axis: Axis,
    length: usize,
    nmax: usize,
}

impl Rings {
    fn new(networks: Networks, grid: &Grid) -> Self {
        let axes = closing_axes(grid);
        let pairing = grid.pairing(axes.ring);
        let head = |impurity: &Impurity| {
            let ring_at = |offset| Ring::new(impurity.pair(offset, &networks.plain, Side::Forward, &pairing));
            let second = impurity.spans(axes.chain).then(|| ring_at(Offset::ORIGIN.across(axes.chain)));
            Head { first: ring_at(Offset::ORIGIN), second }
        };
        Self {
            plain: Ring::new(Pair::uniform(&networks.plain, &pairing)),
            heads: networks.impurities.iter().map(head).collect(),
            axis: axes.chain,
            length: grid.extent(axes.chain),
            nmax: networks.gauge_part.order(),
        }
    }

    fn sector(&self, flux: Charge, control: &Control) -> Result<FluxSector> {
        control.check()?;
        let rings = self.heads.iter().flat_map(Head::iter).chain([&self.plain]);
        let entries: f64 = rings.map(|ring| ring.least_len(flux)).sum();
        control.allow_numbers(copies::CHAIN * entries)?;
        control.count(entries.powf(1.5) * f64::from(self.length.ilog2()), entries);
        let heads = self.heads.iter().map(|head| head.as_ref().map(|ring| ring.matrix(flux))).collect();
        let chain = Chain::new(self.plain.matrix(flux), heads, self.length).shortened_to_two(control)?;
        Ok(FluxSector {
            flux,
            ln_scale: chain.ln_scale,
            y: self.trace(flux, |moment| chain.plain_trace(moment)),
            x: self.trace(flux, |moment| chain.impurity_trace(moment, self.nmax)),
        })
    }

    /// Adds the boundary sign and the quark numbers to the trace of a chain.
    fn trace(&self, flux: Charge, of_chain: impl Fn(Moment) -> Series) -> Trace {
        let closed = |moment| of_chain(moment) * signs::around_the_torus(self.axis, flux);
        let value = closed(Moment::Value);
        let quarks = |flavour: usize| match self.axis {
            Axis::TIME => value * f64::from(flux.quarks[flavour]),
            _ => closed(Moment::Quarks { flavour }),
        };
        Trace { value, quarks: std::array::from_fn(quarks) }
    }
}
