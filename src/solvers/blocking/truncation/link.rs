//! One link on its way from Gram matrices to a projector: stages 3 to 6.
//!
//! With the Gram matrices G₋ and G₊ of the two ends, the modes of a sector are
//!
//! - SuperQ (eq. 3.19 of the paper): the eigenvectors of G₋ + G₊;
//! - Xie (after eq. 3.20): those of G₋ or of G₊, whichever end loses less over all sectors;
//! - oblique (not in the paper): different at the two ends; see `modes`.

use itertools::{Itertools, izip};
use ndarray::Array2;
use rayon::prelude::*;

use super::modes::{Demand, Modes};
use super::projector::Projector;
use super::ranking::{Allowance, SectorValues, choose, relative_ranks};
use super::spectrum::spectrum;
use crate::error::Result;
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::decisions::{Allotment, Candidate, Place, SectorName, Subject};
use crate::solvers::blocking::fat_leg::FatSector;
use crate::solvers::blocking::tuning::factorisation::GENEROSITY;
use crate::solvers::blocking::tuning::ranking::{MULTIPLET_RESERVE, XIE_MARGIN};
use crate::solvers::blocking::tuning::{copies, work};
use crate::solvers::settings::Truncation;
use crate::tensor::{Axis, PerSide, Side};

/// A link that is to be truncated.
#[derive(Clone, Copy)]
pub struct LinkRequest {
    pub place: Place,
    pub axis: Axis,
    /// It will be allowed no more states than this.
    pub most: usize,
}

impl LinkRequest {
    fn subject(self) -> Subject {
        Subject::Link { place: self.place, axis: self.axis }
    }
}

/// The modes of every sector of a link, before it is settled how many are kept.
pub struct LinkModes {
    request: LinkRequest,
    sectors: Vec<FatSector>,
    /// For each sector.
    candidates: Vec<Candidates>,
    /// What the run that this one repeats has kept.
    earlier: Option<Allotment>,
}

#[derive(Default)]
struct Candidates {
    usual: Modes,
    /// Empty, except in Xie's method.
    rival: Modes,
}

impl Candidates {
    fn new(grams: PerSide<Array2<f64>>, truncation: Truncation, demand: Demand) -> Result<Self> {
        let only = |usual| Self { usual, rival: Modes::default() };
        Ok(match truncation {
            Truncation::Oblique => only(Modes::oblique(&grams, demand)?),
            Truncation::SuperQ => only(Modes::orthogonal(&(grams.backward + grams.forward), demand)?),
            Truncation::Xie => Self {
                usual: Modes::orthogonal(&grams.backward, demand)?,
                rival: Modes::orthogonal(&grams.forward, demand)?,
            },
        })
    }

    fn get(&self, candidate: Candidate) -> &Modes {
        match candidate {
            Candidate::Usual => &self.usual,
            Candidate::Rival => &self.rival,
        }
    }
}

impl LinkModes {
    /// `gram` gives the Gram matrix of one sector for the leg on one side.
    pub fn new(
        sectors: Vec<FatSector>,
        gram: impl Fn(Side, &FatSector) -> Array2<f64> + Sync,
        request: LinkRequest,
        context: &Context,
    ) -> Result<Self> {
        let earlier = context.recall(request.subject());
        let claim = |fat: &FatSector| (fat.dim as f64).sqrt();
        let all_claims: f64 = sectors.iter().map(claim).sum();
        let candidates_of = |fat: &FatSector| {
            context.control.check()?;
            context.control.allow_numbers(copies::MODES * (fat.dim as f64).powi(2))?;
            let most = match &earlier {
                Some(allotment) => allotment.count(&SectorName::of_link(fat.sector)),
                None => request.most + MULTIPLET_RESERVE,
            };
            if most == 0 {
                return Ok(Candidates::default());
            }
            context.control.count(work::FLOPS_OF_A_SECTOR + (fat.dim as f64).powi(3), (fat.dim as f64).powi(2));
            let likely = (GENEROSITY * request.most as f64 * claim(fat) / all_claims).ceil() as usize;
            let grams = PerSide::in_parallel(|side| gram(side, fat));
            Candidates::new(grams, context.settings.method.truncation, Demand { most, likely })
        };
        let candidates = sectors.par_iter().with_max_len(1).map(candidates_of).collect::<Result<_>>()?;
        Ok(Self { request, sectors, candidates, earlier })
    }

    fn modes(&self, candidate: Candidate) -> impl Iterator<Item = &Modes> {
        self.candidates.iter().map(move |candidates| candidates.get(candidate))
    }

    fn values(&self, candidate: Candidate) -> Vec<SectorValues<'_>> {
        let sectors = self.sectors.iter().zip(self.modes(candidate));
        sectors.map(|(fat, modes)| SectorValues { sector: fat.sector, values: &modes.values }).collect()
    }

    /// How much each state matters, falling.
    pub fn ranks(&self, context: &Context) -> Vec<f64> {
        relative_ranks(&self.values(Candidate::Usual), context.policy.ranking)
    }

    /// The projector onto about `states` states, or onto as many as the repeated run has kept.
    pub fn keep(&self, states: usize, context: &Context) -> Projector {
        let choice_of = |candidate| choose(&self.values(candidate), context.policy.ranking, Allowance::of(states));
        let discarded = |candidate| choice_of(candidate).loss.discarded;
        let is_rival_better = || {
            context.settings.method.truncation == Truncation::Xie
                && discarded(Candidate::Rival) < discarded(Candidate::Usual) * (1.0 - XIE_MARGIN)
        };
        let candidate = match &self.earlier {
            Some(allotment) => allotment.candidate,
            None if is_rival_better() => Candidate::Rival,
            None => Candidate::Usual,
        };

        let modes = self.modes(candidate).collect_vec();
        let names = self.sectors.iter().map(|fat| SectorName::of_link(fat.sector));
        let mut choice = choice_of(candidate);
        for (name, modes, kept) in izip!(names.clone(), &modes, &mut choice.kept) {
            let wanted = self.earlier.as_ref().map_or(*kept, |allotment| allotment.count(&name));
            *kept = wanted.min(modes.available());
            choice.loss.is_lossy |= modes.is_partial;
        }
        let allotment = Allotment { candidate, kept: names.zip(choice.kept.iter().copied()).collect() };
        context.decisions.record(self.request.subject(), allotment);

        let spectrum = spectrum(self.request.place, self.request.axis, &self.values(candidate), &choice.kept);
        Projector::new(&self.sectors, &modes, choice, spectrum)
    }
}
