//! The arrays of the observables at each μ.

use super::grid::{Cell, Index, Label};
use super::{Walk, with};
use crate::analysis::{Job, Sample, SampleId, Span};
use crate::observables::Quantity;
use crate::report::sums::{self, AtBeta, Judged};
use crate::report::{Susceptibility, TaskReport};
use crate::study::{Case, Field};

impl Walk<'_> {
    /// The `first` case names the axes.
    pub(super) fn points(&mut self, result: &TaskReport, place: &[Index], first: &Case) {
        let variable = Field::named(first.task.line().name()).unwrap_or(Field::Mu);
        let mut places = Vec::new();
        for (number, sample) in result.outcome.samples.iter().enumerate() {
            let SampleId(id) = sample.id;
            let own = match result.task.job {
                Job::Point => place.to_vec(),
                Job::Scan(span) => with(place, [self.along(variable, span, id)]),
                Job::Map { baryon, isospin } => {
                    let (column, row) = (id % baryon.points, id / baryon.points);
                    with(place, [self.along(Field::MuB, baryon, column), self.along(Field::MuI, isospin, row)])
                }
                Job::Transition { .. } | Job::Diagram(_) | Job::Plane(_) => {
                    let own = with(place, [self.counted("point", 0, number)]);
                    self.plain(&self.beside_the_sweep(variable), &own, Cell::Plain(sample.x));
                    own
                }
            };
            if let Some(stable) = sample.phases.first() {
                self.plain("phase", &own, Cell::Text(stable.label.clone()));
            }
            places.push(own);
        }
        self.observables(result, "", &result.outcome.samples, &places);
    }

    /// Points that have failed keep their places.
    fn along(&mut self, field: Field, span: Span, position: usize) -> Index {
        let (name, label) = (self.beside_the_sweep(field), |position| Label::Number(span.value(position)));
        self.grid.at(&name, span.points - 1, label);
        self.grid.at(&name, position, label)
    }

    /// Of each sample at its place. A transition's own findings come first, where the names are the same.
    pub(super) fn observables(&mut self, result: &TaskReport, prefix: &str, samples: &[Sample], places: &[Vec<Index>]) {
        let is_canonical = self.summing.as_ref().is_some_and(|summing| summing.is_canonical);
        for &quantity in &result.quantities {
            let name = match result.task.job {
                Job::Transition { .. } if quantity == Quantity::BARYON_MASS && prefix.is_empty() => {
                    format!("point_{}", quantity.name())
                }
                _ => format!("{prefix}{}", quantity.name()),
            };
            let limit = self.summing.as_ref().map_or(0.0, |_| sums::limit(result.solved, quantity));
            let flavour = self.flavour_of(quantity);
            for (sample, place) in samples.iter().zip(places) {
                let sum = |at: &AtBeta| {
                    if is_canonical {
                        return Some(at.of_all_sectors(at.canonical(sample, quantity)?));
                    }
                    Some(Judged { sum: at.series(sample, quantity)?, holds: at.beta <= limit })
                };
                self.series(&name, &with(place, flavour), |order| sample.term(quantity, order), sum);
            }
        }
    }

    fn flavour_of(&mut self, quantity: Quantity) -> Option<Index> {
        let flavour = quantity.flavour.filter(|_| self.has_flavours)?;
        Some(self.counted("flavour", 1, flavour.number() - 1))
    }

    pub(super) fn peaks(&mut self, result: &TaskReport, place: &[Index]) {
        for &Susceptibility { quantity, peak } in &result.peaks {
            let (name, place) = (quantity.name(), with(place, self.flavour_of(quantity)));
            self.plain(&format!("{name}_peak"), &place, Cell::Measured(peak.map(|peak| peak.centre())));
            self.plain(&format!("{name}_height"), &place, Cell::Measured(peak.map(|peak| peak.height)));
        }
    }

    pub(super) fn quark_numbers(&mut self, result: &TaskReport, place: &[Index]) {
        let Some(distribution) = &result.distribution else { return };
        self.plain("probability_mu", place, Cell::Plain(result.task.line().position(&distribution.mu)));
        for entry in &distribution.entries {
            let label = match entry.quarks[..] {
                [only] if !self.has_flavours => Label::Whole(only.into()),
                ref all => Label::Text(Vec::from_iter(all.iter().map(i32::to_string)).join(",")),
            };
            let place = with(place, [self.grid.labelled("quarks", label)]);
            self.plain("probability", &place, Cell::Measured(Some(entry.probability)));
            self.estimate("canonical_f", &place, Some(entry.f));
        }
    }
}
