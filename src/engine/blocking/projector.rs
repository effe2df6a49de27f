//! The maps from a fat leg to its kept states, at both ends of the link.

use std::sync::Arc;

use ndarray::Array2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Context;
use super::decisions::{Allotment, Place, Target};
use super::fat::FatSector;
use super::modes::{Demand, Modes};
use super::spectrum::spectrum;
use super::truncation::{Allowance, Choice, SectorValues, choose, ranks};
use crate::engine::blocking::settings::Truncation;
use crate::engine::diagnostics::Spectrum;
use crate::error::Result;
use crate::tensor::{Axis, Leg, Sector, SectorId, Side};

/// The modes of every sector of a link, before it is settled how many are kept.
pub struct LinkModes {
    fat: Vec<FatSector>,
    /// Only Xie's method has a second candidate.
    candidates: Vec<[Modes; 2]>,
    place: Place,
    link: Axis,
    earlier: Option<Allotment>,
}

/// The part of a projector that belongs to one sector of each thin leg.
pub struct Part {
    pub target: SectorId,
    /// By side, as [kept, (lower upper)].
    ends: [Array2<f64>; 2],
}

pub struct Projector {
    pub leg: Arc<Leg>,
    parts: FxHashMap<[SectorId; 2], Part>,
    pub choice: Choice,
    pub spectrum: Spectrum,
}

fn label(fat: &FatSector) -> [Sector; 3] {
    [fat.sector, Sector::default(), Sector::default()]
}

impl LinkModes {
    /// `gram` gives the Gram matrix of one sector for the leg on one side. The link will keep no
    /// more than `most` states.
    pub fn new(
        fat: Vec<FatSector>,
        gram: impl Fn(Side, &FatSector) -> Array2<f64> + Sync,
        (place, link): (Place, Axis),
        most: usize,
        context: &Context,
    ) -> Result<Self> {
        let earlier = context.recall(place, Target::Link(link));
        let spread: f64 = fat.iter().map(|fat| (fat.dim as f64).sqrt()).sum();
        let modes = |fat: &FatSector| {
            context.control.check()?;
            context.control.allow_numbers(6.0 * (fat.dim as f64).powi(2))?;
            // A leading multiplet may exceed the allowance.
            let demand = Demand {
                most: earlier.as_ref().map_or(most + 8, |allotment| allotment.count(&label(fat))),
                likely: (2.0 * most as f64 * (fat.dim as f64).sqrt() / spread).ceil() as usize,
            };
            if demand.most == 0 {
                return Ok(Default::default());
            }
            let (backward, forward) = rayon::join(|| gram(Side::Backward, fat), || gram(Side::Forward, fat));
            Ok(match context.method.truncation {
                Truncation::Oblique => [Modes::oblique([&backward, &forward], demand)?, Modes::default()],
                Truncation::SuperQ => [Modes::orthogonal(&(backward + forward), demand)?, Modes::default()],
                Truncation::Xie => [Modes::orthogonal(&backward, demand)?, Modes::orthogonal(&forward, demand)?],
            })
        };
        let candidates = fat.par_iter().with_max_len(1).map(modes).collect::<Result<_>>()?;
        Ok(Self { fat, candidates, place, link, earlier })
    }

    fn values(&self, candidate: usize) -> Vec<SectorValues<'_>> {
        self.fat.iter().zip(&self.candidates).map(|(fat, modes)| (fat.sector, &modes[candidate].values[..])).collect()
    }

    /// How much each state matters, falling.
    pub fn ranks(&self, context: &Context) -> Vec<f64> {
        ranks(&self.values(0), context.method.weights)
    }

    pub fn keep(&self, states: usize, context: &Context) -> Projector {
        let choice_of =
            |candidate| choose(&self.values(candidate), context.method.weights, Allowance { states, threshold: 0.0 });
        let prefers_second = || {
            context.method.truncation == Truncation::Xie
                && choice_of(1).discarded < choice_of(0).discarded * (1.0 - 1e-6)
        };
        let candidate =
            self.earlier.as_ref().map_or_else(|| usize::from(prefers_second()), |allotment| allotment.candidate);
        let mut choice = choice_of(candidate);

        let (mut sectors, mut parts) = (Vec::new(), FxHashMap::default());
        for ((fat, modes), kept) in self.fat.iter().zip(&self.candidates).zip(&mut choice.kept) {
            let modes = &modes[candidate];
            choice.is_lossy |= modes.is_partial;
            *kept =
                self.earlier.as_ref().map_or(*kept, |allotment| allotment.count(&label(fat))).min(modes.available());
            if *kept == 0 {
                continue;
            }
            for strand in &fat.strands {
                let ends =
                    Side::BOTH.map(|side| modes.components(side, *kept, strand.offset..strand.offset + strand.size()));
                parts.insert([strand.lower, strand.upper], Part { target: SectorId(sectors.len() as u16), ends });
            }
            sectors.push((fat.sector, *kept));
        }
        let kept = self.fat.iter().map(label).zip(choice.kept.iter().copied()).collect();
        context.decisions.record(self.place, Target::Link(self.link), Allotment { candidate, kept });
        let spectrum =
            spectrum(self.place.step, self.place.direction, self.link, &self.values(candidate), &choice.kept);
        Projector { leg: Arc::new(sectors.into_iter().collect()), parts, choice, spectrum }
    }
}

impl Part {
    pub fn end(&self, side: Side) -> &Array2<f64> {
        &self.ends[side as usize]
    }
}

impl Projector {
    pub fn part(&self, lower: SectorId, upper: SectorId) -> Option<&Part> {
        self.parts.get(&[lower, upper])
    }
}
