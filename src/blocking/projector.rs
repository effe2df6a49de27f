//! The maps from a fat leg to its kept states, at both ends of the link.

use std::sync::Arc;

use ndarray::Array2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Context;
use super::decisions::{Allotment, Place, Target};
use super::fat::FatSector;
use super::modes::Modes;
use super::spectrum::Spectrum;
use super::truncation::{Allowance, Choice, SectorValues, choose};
use crate::error::Result;
use crate::tensor::{Axis, Leg, Sector, SectorId, Side};
use crate::theory::Truncation;

/// The part of a projector that belongs to one sector of each thin leg.
pub struct Part {
    pub target: SectorId,
    /// By side, as [kept, (lower upper)].
    ends: [Array2<f64>; 2],
}

impl Part {
    pub fn end(&self, side: Side) -> &Array2<f64> {
        &self.ends[side as usize]
    }
}

pub struct Projector {
    pub leg: Arc<Leg>,
    parts: FxHashMap<[SectorId; 2], Part>,
    pub choice: Choice,
    pub spectrum: Spectrum,
}

impl Projector {
    /// `gram` gives the Gram matrix of one sector for the leg on one side.
    pub fn new(
        fat: &[FatSector],
        gram: impl Fn(Side, &FatSector) -> Array2<f64> + Sync,
        (place, link): (Place, Axis),
        allowance: Allowance,
        context: &Context,
    ) -> Result<Self> {
        let earlier = context.recall(place, Target::Link(link));
        let label = |fat: &FatSector| [fat.sector, Sector::default(), Sector::default()];
        let recalled = |fat: &FatSector| earlier.as_ref().map(|allotment| allotment.kept.get(&label(fat)).copied().unwrap_or(0));
        let candidates = fat.par_iter().with_max_len(1).map(|fat| {
            context.control.check()?;
            context.control.allow_numbers(6.0 * (fat.dim as f64).powi(2))?;
            // A leading multiplet may exceed the allowance.
            let most = recalled(fat).unwrap_or(allowance.states + 8);
            let grams = || rayon::join(|| gram(Side::Backward, fat), || gram(Side::Forward, fat));
            candidates(grams, most, context.method.truncation)
        });
        let candidates = candidates.collect::<Result<Vec<_>>>()?;

        let values = |i: usize| -> Vec<SectorValues> {
            fat.iter().zip(&candidates).map(|(fat, modes)| (fat.sector, &modes[i].values[..])).collect()
        };
        let mut choices = [0, 1].map(|i| choose(&values(i), context.method.weights, allowance));
        let second_is_better = context.method.truncation == Truncation::Xie && choices[1].discarded < choices[0].discarded * (1.0 - 1e-6);
        let candidate = earlier.as_ref().map_or(usize::from(second_is_better), |allotment| allotment.candidate);
        choices.swap(0, candidate);
        let [mut choice, _] = choices;

        let (mut sectors, mut parts) = (Vec::new(), FxHashMap::default());
        for ((fat, modes), kept) in fat.iter().zip(&candidates).zip(&mut choice.kept) {
            *kept = recalled(fat).unwrap_or(*kept).min(modes[candidate].available());
            if *kept == 0 {
                continue;
            }
            for strand in &fat.strands {
                let ends = Side::BOTH.map(|side| modes[candidate].components(side, *kept, strand.offset..strand.offset + strand.size()));
                parts.insert([strand.lower, strand.upper], Part { target: SectorId(sectors.len() as u16), ends });
            }
            sectors.push((fat.sector, *kept));
        }
        let kept = fat.iter().map(label).zip(choice.kept.iter().copied()).collect();
        context.decisions.record(place, Target::Link(link), Allotment { candidate, kept });
        let spectrum = Spectrum::new(place.step, place.direction, link, &values(candidate), &choice.kept);
        Ok(Self { leg: Arc::new(sectors.into_iter().collect()), parts, choice, spectrum })
    }

    pub fn part(&self, lower: SectorId, upper: SectorId) -> Option<&Part> {
        self.parts.get(&[lower, upper])
    }
}

/// The modes of one sector. Only Xie's method has a second candidate.
fn candidates(grams: impl Fn() -> (Array2<f64>, Array2<f64>), most: usize, truncation: Truncation) -> Result<[Modes; 2]> {
    if most == 0 {
        return Ok(Default::default());
    }
    let (backward, forward) = grams();
    Ok(match truncation {
        Truncation::Oblique => [Modes::oblique([&backward, &forward], most)?, Modes::default()],
        Truncation::SuperQ => [Modes::orthogonal(&(backward + forward), most)?, Modes::default()],
        Truncation::Xie => [Modes::orthogonal(&backward, most)?, Modes::orthogonal(&forward, most)?],
    })
}
