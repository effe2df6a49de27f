//! The parts of a study: what tells them apart, and which of them a case comes from.

use itertools::{Itertools, chain};

use super::{Case, Setting, Solved, Study, heading, joined};
use crate::observables::Observable;

/// One of the parts of a study.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    position: usize,
    /// Its title, and the parameters in which the parts differ.
    pub name: String,
}

impl Study {
    /// The parameters that all cases of all parts have.
    pub fn common_settings(&self) -> Vec<Setting> {
        let of_parts = self.leaves().iter().map(Self::shared_settings);
        let common =
            of_parts.reduce(|common, own| common.into_iter().filter(|setting| own.contains(setting)).collect());
        common.unwrap_or_default()
    }

    /// The title without control characters, which a terminal would obey.
    pub fn title_line(&self) -> String {
        self.title.replace(char::is_control, " ")
    }

    /// One for each of [`Study::leaves`], which is `None` for a study without parts.
    pub fn named_parts(&self) -> Vec<Option<Part>> {
        if self.parts.is_empty() {
            return vec![None];
        }
        let common = self.common_settings();
        let named = |(position, part): (usize, &Self)| {
            let own = part.shared_settings().into_iter().filter(|setting| !common.contains(setting)).collect_vec();
            let name = joined(&[&part.title_line(), &heading(&own)]);
            Some(Part { position, name })
        };
        self.parts.iter().enumerate().map(named).collect()
    }

    /// The part that a case comes from, or the study itself if it has none.
    pub fn part_of(&self, case: &Case) -> &Self {
        case.part.as_ref().and_then(|part| self.parts.get(part.position)).unwrap_or(self)
    }

    /// The results in their order, with the part that they come from. Parts without a result are left out.
    pub fn by_part<'a, 'b>(&self, results: &'a [Solved<'b>]) -> impl Iterator<Item = (&Self, &'a [Solved<'b>])> {
        results.chunk_by(|one, other| one.case.part == other.case.part).map(|own| (self.part_of(own[0].case), own))
    }

    /// What the part of a case asks for, and what the study does: readers of JSON and CSV rely on both.
    pub fn observables_of(&self, case: &Case) -> Vec<Observable> {
        chain(&self.observables, &self.part_of(case).observables).copied().unique().collect()
    }

    /// Whether it asks for more than a transition needs. Naming `f` or `rho` alone only saves work.
    pub fn names_observables(&self) -> bool {
        self.observables != Observable::USUAL && self.observables.iter().any(|observable| observable.info().is_extra)
    }

    /// Whether something holds for the study or for one of its parts.
    pub fn holds_anywhere(&self, holds: impl Fn(&Self) -> bool) -> bool {
        chain([self], &self.parts).any(holds)
    }
}

impl Case {
    /// Empty in a study without parts, or where only their sweeps differ.
    pub fn part_name(&self) -> &str {
        self.part.as_ref().map_or("", |part| &part.name)
    }
}
