//! The exact contraction of a two-dimensional lattice with an extent of 2.
//!
//! Each two sites around the short direction form a ring, and the rings a chain of matrices that is
//! multiplied by repeated squaring. The charge that flows along the chain is conserved, so each flux
//! is done by itself with a scale of its own, and no length overflows.

mod ring;
mod row;

use rayon::prelude::*;

use self::ring::Ring;
use self::row::{Moment, Row};
use super::grid::Grid;
use super::pair::Pair;
use crate::engine::blocking::initial::{Networks, Offset};
use crate::error::Result;
use crate::progress::Control;
use crate::series::Series;
use crate::tensor::{Axis, Charge, MAX_FLAVOURS, sign};

/// A sum over configurations, and the same sum weighted with each flavour's quark number.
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

/// The direction of the ring and that of the chain.
pub fn directions(grid: &Grid) -> [Axis; 2] {
    let space = grid.axes()[1];
    if grid.extent(space) == 2 { [space, Axis::TIME] } else { [Axis::TIME, space] }
}

pub fn close(networks: Networks, grid: &Grid, control: &Control) -> Result<Vec<FluxSector>> {
    let [around, along] = directions(grid);
    let pairing = grid.pairing(around);
    let plain = &networks.plain;
    let plain_ring = Ring::new(Pair { lower: plain, upper: plain, pairing: &pairing });
    let heads = networks.impurities.iter().map(|impurity| {
        let ring_at = |offset: Offset| {
            let upper = impurity.site(offset.across(around)).unwrap_or(plain);
            Some(Ring::new(Pair { lower: impurity.site(offset)?, upper, pairing: &pairing }))
        };
        [Offset::default(), Offset::default().across(along)].map(ring_at)
    });
    let heads: Vec<[Option<Ring>; 2]> = heads.collect();
    let nmax = networks.gauge_part.order();
    drop(networks);

    let sector = |flux: Charge| {
        control.check()?;
        let rings = heads.iter().flatten().flatten().chain([&plain_ring]);
        control.allow_numbers(3.0 * rings.map(|ring| ring.len(flux)).sum::<f64>())?;
        let heads = heads.iter().map(|rings| rings.each_ref().map(|ring| Some(ring.as_ref()?.row(flux)))).collect();
        let (row, heads, ln_scale) = halve(plain_ring.row(flux), heads, grid.extent(along), control)?;

        let boundary = sign(along != Axis::TIME && flux.is_odd());
        let trace = |pairs: &[[&Row; 2]], order: usize| {
            let sum =
                |moment| pairs.iter().fold(Series::zero(order), |sum, [x, y]| sum + x.trace_with(y, moment)) * boundary;
            let value = sum(Moment::Value);
            let quarks =
                |f: usize| if along == Axis::TIME { value * f64::from(flux.0[f]) } else { sum(Moment::Quarks(f)) };
            Trace { value, quarks: std::array::from_fn(quarks) }
        };
        let impure: Vec<_> =
            heads.iter().map(|halves| halves.each_ref().map(|half| half.as_ref().unwrap_or(&row))).collect();
        Ok(FluxSector { flux, ln_scale, y: trace(&[[&row; 2]], ln_scale.order()), x: trace(&impure, nmax) })
    };
    Vec::from_iter(plain_ring.fluxes()).into_par_iter().with_max_len(1).map(sector).collect()
}

/// The first two rows of a chain with an impurity; `None` stands for the plain row.
type Head = [Option<Row>; 2];

/// Blocks a chain of `length` rows down to two, and returns the logarithm of what was divided out.
fn halve(mut row: Row, mut heads: Vec<Head>, mut length: usize, control: &Control) -> Result<(Row, Vec<Head>, Series)> {
    let mut ln_scale = Series::zero(crate::series::MAX_ORDER);
    loop {
        control.check()?;
        let norm = row.norm();
        ln_scale += norm.ln() * length as f64;
        row = row.divided_by(norm);
        heads = heads.into_iter().map(|head| head.map(|half| Some(half?.divided_by(norm)))).collect();
        if length == 2 {
            return Ok((row, heads, ln_scale));
        }
        let join = |[first, second]: Head| [first.map(|first| first.times(second.as_ref().unwrap_or(&row))), None];
        heads = heads.into_iter().map(join).collect();
        row = row.times(&row);
        length /= 2;
    }
}
