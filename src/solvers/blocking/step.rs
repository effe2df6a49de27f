//! One blocking step of the plain network and of its impurities (section 3.1 and eq. 4.4 of the paper).
//!
//! The paper contracts, reduces and then truncates. Here the fat tensor is never formed, so the
//! truncation comes first: [`Step::new`] finds the projectors, and [`Step::apply`] merges with them. In
//! between, the step can still be given up for another direction.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::context::Context;
use super::decisions::{Owner, Place};
use super::grid::{Grid, Partner};
use super::impurity::{self, Impurity, ImpurityId, InnerLink, Networks};
use super::merge::merge;
use super::pair::{Pair, Pairing, PerLayer};
use super::schedule::StepStates;
use super::truncation::{Allowance, LinkModes, LinkRequest, Metric, Projector, fat_link_modes, metric_for};
use super::tuning::states::FACE_THRESHOLD;
use crate::error::{Error, Result};
use crate::tensor::{Axis, PerSide, Port, Side, Tensor};

/// A direction with the projectors of the plain network, which the impurities use as well.
pub struct Step {
    /// Before the step.
    grid: Grid,
    pairing: Pairing,
    place: Place,
    states: StepStates,
    /// For each perpendicular axis.
    pub projectors: BTreeMap<Axis, Projector>,
    face_allowance: Allowance,
}

/// The networks on the coarser lattice.
pub struct Blocked {
    pub networks: Networks,
    /// Whether any link or face lost states.
    pub is_lossy: bool,
}

/// The metrics of the two plain tensors of a step, which serve any direction.
#[derive(Default)]
pub struct Metrics {
    plain: Metric,
    /// `None` if the partner is a twin.
    unit: Option<Metric>,
}

impl Metrics {
    pub fn new(networks: &Networks, grid: &Grid, context: &Context) -> Result<Self> {
        let unit = (grid.partner() == Partner::Unit).then(|| metric_for(networks.partner(grid), context));
        Ok(Self { plain: metric_for(&networks.plain, context)?, unit: unit.transpose()? })
    }

    pub fn by_layer(&self) -> PerLayer<&Metric> {
        PerLayer { lower: &self.plain, upper: self.unit.as_ref().unwrap_or(&self.plain) }
    }
}

impl Step {
    pub fn new(networks: &Networks, grid: &Grid, axis: Axis, metrics: &Metrics, context: &Context) -> Result<Self> {
        let pairing = grid.pairing(axis);
        let place = Place { step: grid.history().len() + 1, direction: axis, owner: Owner::Plain };
        let states = StepStates::new(grid, axis, context.settings);
        let plain = &networks.plain;
        let pair = Pair { lower: plain, upper: networks.partner(grid), pairing: &pairing };
        let links = pair.perpendicular();

        let modes_of = |&link: &Axis| {
            let request = LinkRequest { place, axis: link, most: states.at_most(link) };
            Ok((link, fat_link_modes(PerSide::from_fn(|_| pair), metrics.by_layer(), request, context)?))
        };
        let modes: BTreeMap<Axis, LinkModes> = links.par_iter().map(modes_of).collect::<Result<_>>()?;
        let states_on = |link: Axis| {
            if !states.may_grow(link) {
                return states.link;
            }
            let space = links.iter().filter(|&&other| other != link);
            states.grown(&modes[&link].ranks(context), space.map(|other| modes[other].ranks(context)))
        };
        let projectors: BTreeMap<_, _> =
            modes.iter().map(|(&link, modes)| (link, modes.keep(states_on(link), context))).collect();

        // Faces lose nothing in a step whose links lose nothing.
        let cut = projectors.values().map(|projector| projector.loss.cut).fold(0.0, f64::max);
        let longest = links.iter().map(|link| plain.legs[link.forward()].states()).fold(0, usize::max);
        let face_allowance = if cut > 0.0 {
            Allowance { states: states.face(longest), threshold: FACE_THRESHOLD * cut }
        } else {
            Allowance::UNLIMITED
        };
        Ok(Self { grid: grid.clone(), pairing, place, states, projectors, face_allowance })
    }

    pub fn axis(&self) -> Axis {
        self.pairing.axis
    }

    /// The dropped shares of the links, added up.
    pub fn discarded(&self) -> f64 {
        self.projectors.values().map(|projector| projector.loss.discarded).sum()
    }

    pub fn apply(&self, mut networks: Networks, context: &Context) -> Result<Blocked> {
        let impurities = std::mem::take(&mut networks.impurities);
        let is_lossy = self.projectors.values().any(|projector| projector.loss.is_lossy);
        let partner = networks.partner(&self.grid);
        let mut merges = Merges { step: self, partner, context, is_lossy };
        let impurities =
            impurities.into_iter().enumerate().map(|(i, impurity)| merges.impurity(ImpurityId(i), &impurity));
        let impurities = impurities.collect::<Result<Vec<_>>>()?;
        let pair = Pair { lower: &networks.plain, upper: partner, pairing: &self.pairing };
        let merged = merges.merge(pair, self.place, |port| &self.projectors[&port.axis])?;
        let is_lossy = merges.is_lossy;
        let Networks { plain, unit, ln_norm, gauge_part, .. } = networks;
        let unit = unit.or(Some(plain)).filter(|_| !self.grid.is_finished_by(self.axis()));

        let norm = merged.norm();
        if !(norm.is_finite() && norm[0] > 0.0) {
            let step = self.place.step;
            return Err(Error::Numerical(format!("the tensor vanished in blocking step {step}; raise D")));
        }
        let networks = Networks {
            impurities: impurity::add_single_sites(impurities).into_iter().map(|sum| sum.divided_by(norm)).collect(),
            plain: merged.divided_by(norm),
            unit,
            ln_norm: ln_norm + norm.ln() * self.grid.sites_for_each_block(self.axis()).recip(),
            gauge_part,
        };
        Ok(Blocked { networks, is_lossy })
    }
}

/// The merges of one step, with a note of whether anything has been lost.
struct Merges<'a> {
    step: &'a Step,
    /// The plain tensor that an impurity swallows.
    partner: &'a Tensor,
    context: &'a Context<'a>,
    is_lossy: bool,
}

impl Merges<'_> {
    fn merge<'p>(
        &mut self,
        pair: Pair,
        place: Place,
        projector: impl Fn(Port) -> &'p Projector + Sync,
    ) -> Result<Tensor> {
        let merged = merge(pair, projector, place, self.step.face_allowance, self.context)?;
        self.is_lossy |= merged.is_lossy;
        Ok(merged.tensor)
    }

    fn impurity(&mut self, id: ImpurityId, impurity: &Impurity) -> Result<Impurity> {
        let Self { step, partner, context, .. } = *self;
        let plain_side = impurity::plain_side(context.policy.origin, &step.grid, step.axis());
        let pair_at = |offset| impurity.pair(offset, partner, plain_side, &step.pairing);
        let place_of = |offset| Place { owner: Owner::Impurity { id, offset }, ..step.place };

        let mut inner = BTreeMap::new();
        for (&axis, ordinary) in &step.projectors {
            let states = step.states.inner_link(ordinary.leg.states());
            // A fat link goes by the name of its lower thin link.
            let links = impurity.inner_links(axis, step.grid.wrap(axis));
            for link in links.filter(|link| !link.site(Side::Forward).is_along(step.axis())) {
                let ends = PerSide::from_fn(|side| pair_at(link.site(side)));
                let request = LinkRequest { place: place_of(link.site(Side::Forward)), axis, most: states };
                let projector =
                    fat_link_modes(ends, Metrics::default().by_layer(), request, context)?.keep(states, context);
                self.is_lossy |= projector.loss.is_lossy;
                inner.insert(link, projector);
            }
        }

        let mut sites = BTreeMap::new();
        for offset in impurity.offsets_after(step.axis()) {
            let projector =
                |port: Port| inner.get(&InnerLink::at(offset, port)).unwrap_or(&step.projectors[&port.axis]);
            sites.insert(offset, self.merge(pair_at(offset), place_of(offset), projector)?);
        }
        Ok(Impurity { sites })
    }
}
