//! One blocking step of the plain network and of its impurities.

use std::time::Duration;

use itertools::Itertools;
use rayon::prelude::*;

use super::Context;
use super::decisions::Place;
use super::fat::fat_leg;
use super::gram::Gram;
use super::grid::Grid;
use super::merge::{Merged, merge};
use super::messages::Messages;
use super::pair::{Pair, Pairing};
use super::projector::{LinkModes, Projector};
use super::settings::Settings;
use super::truncation::Allowance;
use crate::engine::blocking::initial::{Impurity, Networks, Offset};
use crate::engine::blocking::settings::Weights;
use crate::error::{Error, Result};
use crate::tensor::{Axis, Port, Side, Tensor};

/// A face keeps the states down to this share of the best state that the links drop,
const FACE_THRESHOLD: f64 = 0.01;
/// and at most this many for each state of its longest leg.
const FACE_STATES: usize = 4;
/// Near a transition in three or four dimensions, the time link must tell apart many patterns of
/// baryons. It keeps up to this many D, until it is cut no higher than the space links.
const TIME_STATES: usize = 2;

/// A direction with the projectors of the plain network, which the impurities use as well.
pub struct Step {
    grid: Grid,
    pairing: Pairing,
    place: Place,
    bond: usize,
    face_states: usize,
    pub links: Vec<(Axis, Projector)>,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub is_truncated: bool,
    pub flops: f64,
    /// Spent in merges.
    pub time: Duration,
}

impl Step {
    pub fn new(
        plain: &Tensor,
        grid: &Grid,
        axis: Axis,
        messages: &Messages,
        settings: Settings,
        context: &Context,
    ) -> Result<Self> {
        let (pairing, bond) = (grid.pairing(axis), grid.bond(axis, settings));
        let place = Place { step: grid.history.len() + 1, direction: axis, impurity: None };
        let pair = Pair { lower: plain, upper: plain, pairing: &pairing };
        let axes = pair.perpendicular();
        let may_grow = |link| link == Axis::TIME && axes.len() > 1 && settings.method.weights == Weights::Balanced;
        let most = |link| if may_grow(link) { bond.max(TIME_STATES * settings.bond) } else { bond };
        let modes = axes.par_iter().map(|&link| link_modes([pair; 2], link, messages, place, most(link), context));
        let modes: Vec<_> = modes.collect::<Result<_>>()?;
        let keep = |(&link, own): (&Axis, &LinkModes)| {
            let mut states = bond;
            if may_grow(link) {
                let cut =
                    modes[1..].iter().filter_map(|other| other.ranks(context).get(bond).copied()).fold(0.0, f64::max);
                states = own.ranks(context).partition_point(|&rank| rank > cut).clamp(bond, most(link));
            }
            (link, own.keep(states, context))
        };
        let links = axes.iter().zip(&modes).map(keep).collect();
        let longest = axes.iter().map(|link| plain.legs[link.forward()].states()).fold(settings.bond, usize::max);
        Ok(Self { grid: grid.clone(), pairing, place, bond, face_states: FACE_STATES * longest, links })
    }

    pub fn axis(&self) -> Axis {
        self.pairing.axis
    }

    pub fn discarded(&self) -> f64 {
        self.links.iter().map(|link| link.1.choice.discarded).sum()
    }

    /// The networks on the coarser lattice, whose sites each stand for `sites` original ones.
    pub fn apply(&self, networks: Networks, sites: f64, context: &Context) -> Result<(Networks, Tally)> {
        let Networks { plain, impurities, ln_norm, gauge_part } = networks;
        let mut tally =
            Tally { is_truncated: self.links.iter().any(|link| link.1.choice.is_lossy), ..Tally::default() };
        let mut merged_impurities = Vec::new();
        for (number, impurity) in impurities.into_iter().enumerate() {
            merged_impurities.push(self.merge_impurity(number, &impurity, &plain, &mut tally, context)?);
        }
        let pair = Pair { lower: &plain, upper: &plain, pairing: &self.pairing };
        let merged = tally.count(merge(pair, |port| self.link(port), self.place, self.face_allowance(), context)?);
        drop(plain);

        let norm = merged.norm();
        if !(norm.is_finite() && norm[0] > 0.0) {
            let step = self.place.step;
            return Err(Error::Numerical(format!("the tensor vanished in blocking step {step}; raise D")));
        }
        let normalised = |sites: Vec<(Offset, Tensor)>| Impurity {
            sites: sites.into_iter().map(|(offset, tensor)| (offset, tensor.divided_by(norm))).collect(),
        };
        let impurities = add_single_sites(merged_impurities).map(normalised).collect();
        Ok((
            Networks {
                plain: merged.divided_by(norm),
                impurities,
                ln_norm: ln_norm + norm.ln() * sites.recip(),
                gauge_part,
            },
            tally,
        ))
    }

    fn link(&self, port: Port) -> &Projector {
        let found = self.links.iter().find(|link| link.0 == port.axis);
        &found.expect("every perpendicular axis has a projector").1
    }

    fn face_allowance(&self) -> Allowance {
        let cut = self.links.iter().map(|link| link.1.choice.cut).fold(0.0, f64::max);
        Allowance { states: if cut > 0.0 { self.face_states } else { usize::MAX }, threshold: FACE_THRESHOLD * cut }
    }

    fn merge_impurity(
        &self,
        number: usize,
        impurity: &Impurity,
        plain: &Tensor,
        tally: &mut Tally,
        context: &Context,
    ) -> Result<Vec<(Offset, Tensor)>> {
        let axis = self.axis();
        // Taking the plain site from above and below in turn keeps the impurity near the middle of
        // its block, away from the truncated links.
        let from_below = context.method.weights == Weights::Balanced && self.grid.times_blocked(axis).is_multiple_of(2);
        let pair_at = |offset: Offset| {
            let site = |offset| impurity.site(offset).unwrap_or(plain);
            let (lower, upper) = (site(offset), site(offset.across(axis)));
            let (lower, upper) = if from_below && !impurity.spans(axis) { (upper, lower) } else { (lower, upper) };
            Pair { lower, upper, pairing: &self.pairing }
        };
        let place_of = |offset| Place { impurity: Some((number, offset)), ..self.place };
        let offsets = impurity.sites.iter().map(|site| site.0).filter(|offset| !offset.is_along(axis)).collect_vec();

        // A link between two sites of the impurity occurs once in the lattice and carries states
        // that the plain network lacks, so it gets projectors of its own.
        let mut inner = Vec::new();
        for (&offset, &(link, ref ordinary)) in offsets.iter().cartesian_product(&self.links) {
            if impurity.spans(link) && (!offset.is_along(link) || self.grid.extent(link) == 2) {
                let pairs = [pair_at(offset.across(link)), pair_at(offset)];
                let states = ordinary.leg.states().max(self.bond) * if self.links.len() == 1 { 4 } else { 2 };
                let projector = link_modes(pairs, link, &Messages::default(), place_of(offset), states, context)?
                    .keep(states, context);
                tally.is_truncated |= projector.choice.is_lossy;
                inner.push(([(offset, link.forward()), (offset.across(link), link.backward())], projector));
            }
        }
        let merge_at = |offset| {
            let own = |port| inner.iter().find(|link| link.0.contains(&(offset, port))).map(|link| &link.1);
            let projector = |port| own(port).unwrap_or_else(|| self.link(port));
            Ok((
                offset,
                tally.count(merge(pair_at(offset), projector, place_of(offset), self.face_allowance(), context)?),
            ))
        };
        offsets.into_iter().map(merge_at).collect()
    }
}

impl Tally {
    fn count(&mut self, merged: Merged) -> Tensor {
        self.is_truncated |= merged.is_truncated;
        self.flops += merged.flops;
        self.time += merged.time;
        merged.tensor
    }
}

/// `pairs` holds the pair whose backward leg is on the link, then the one whose forward leg is.
fn link_modes(
    pairs: [Pair; 2],
    link: Axis,
    messages: &Messages,
    place: Place,
    most: usize,
    context: &Context,
) -> Result<LinkModes> {
    let gram = |side: Side| {
        Gram::new(pairs[side as usize], link.port(side), context.method.weights, messages, context.control)
    };
    let (backward, forward) = rayon::join(|| gram(Side::Backward), || gram(Side::Forward));
    let grams = [backward?, forward?];
    let fat = fat_leg(pairs[0], link.backward());
    LinkModes::new(fat, |side, fat| grams[side as usize].of_sector(fat), (place, link), most, context)
}

/// X is linear in an impurity, so those that have shrunk to one site go on as their sum.
fn add_single_sites(impurities: Vec<Vec<(Offset, Tensor)>>) -> impl Iterator<Item = Vec<(Offset, Tensor)>> {
    let (single, wide): (Vec<_>, Vec<_>) = impurities.into_iter().partition(|sites| sites.len() == 1);
    let sum = single.into_iter().flatten().map(|site| site.1).reduce(Tensor::plus);
    sum.map(|tensor| vec![(Offset::default(), tensor)]).into_iter().chain(wide)
}
