//! The canonical sum: the quark numbers or phases of an outcome at one β, each summed before they compete.

use itertools::iproduct;

use super::canonical::CanonicalTable;
use super::cold::ColdPhases;
use super::omitted::{Sum, Summation};
use super::outcome::Outcome;
use super::sample::Sample;
use crate::observables::{Measured, Observable, Phase, Quantity, Values};
use crate::series::Series;

pub struct SummedTable<'a> {
    at: Summation<'a>,
    rivals: Rivals<'a>,
}

enum Rivals<'a> {
    QuarkNumbers {
        table: CanonicalTable,
        /// The same with one guess of the omitted orders added to every row, or taken off.
        variations: Vec<CanonicalTable>,
    },
    Cold(&'a ColdPhases),
    /// Each sample has its own.
    Thermal,
}

impl Outcome {
    pub fn summed_table<'a>(&'a self, at: Summation<'a>) -> Option<SummedTable<'a>> {
        let rivals = match (&self.table, &self.cold) {
            (Some(table), _) => quark_numbers(table, at),
            (_, Some(phases)) => Rivals::Cold(phases),
            _ => self.is_bulk().then_some(Rivals::Thermal)?,
        };
        Some(SummedTable { at, rivals })
    }
}

fn quark_numbers(table: &CanonicalTable, at: Summation) -> Rivals<'static> {
    let nmax = at.model.nmax;
    let variation = |(varied, sign): (usize, f64)| {
        let factor = 1.0 + sign * Summation::share(varied, nmax, at.usual_ratio());
        table.summed(at.beta, |n| if n == varied { factor } else { 1.0 })
    };
    let variations = iproduct!(1..=nmax, [-1.0, 1.0]).filter(|_| at.beta > 0.0).map(variation).collect();
    Rivals::QuarkNumbers { table: table.summed(at.beta, |_| 1.0), variations }
}

impl SummedTable<'_> {
    /// `near` is a sample at or near `mu`, which lends a table its doubt.
    pub fn value(&self, quantity: Quantity, mu: &[f64], near: &Sample) -> Option<Sum> {
        let Summation { model, beta } = self.at;
        match &self.rivals {
            _ if quantity.is_at_order_zero_only() => None,
            Rivals::QuarkNumbers { table, variations } => {
                let of = |table: &CanonicalTable, own: Quantity| Some(table.value(model, mu, own)?[0]);
                let value = of(table, quantity)?;
                let varied = if quantity.observable == Observable::Plaquette { Quantity::F } else { quantity };
                let centre = if varied == quantity { value } else { of(table, varied)? };
                let change = |other| of(other, varied).map_or(f64::INFINITY, |other| (other - centre).abs());
                let without_terms = self.at.beyond(Series::zero(model.nmax), 0.0);
                let largest = variations.iter().map(change).fold(without_terms, f64::max);
                let omitted = match quantity.observable {
                    Observable::F => largest.max(self.at.of_pure_gauge()),
                    Observable::Plaquette => self.at.of_plaquette(largest.max(self.at.of_pure_gauge())),
                    _ => largest,
                };
                Some(Sum { known: near.resummed(quantity, value), omitted })
            }
            Rivals::Cold(phases) => {
                let margin = phases.jump().map_or(0.0, |jump| self.at.of(jump).omitted);
                self.of_phase(quantity, &phases.at(model, mu, beta)?, phases.rival(model, mu, beta, margin).iter())
            }
            Rivals::Thermal if near.mu != mu => None,
            Rivals::Thermal => {
                let stable = Phase::stable(&near.phases, beta)?;
                let ln_z = |phase: &Phase| Some(phase.values.get(&Quantity::F)?.series);
                let could_win = |other: &&Phase| {
                    let lead = ln_z(stable).zip(ln_z(other)).map(|(own, other)| own - other);
                    lead.is_some_and(|lead| lead.at(beta) < self.at.beyond(lead, self.at.usual_ratio()))
                };
                let rivals = near.phases.iter().filter(|other| other.label != stable.label).filter(could_win);
                self.of_phase(quantity, &stable.values, rivals.map(|rival| &rival.values))
            }
        }
    }

    /// The omitted orders could make one of the `rivals` the stable phase.
    fn of_phase<'a>(&self, quantity: Quantity, own: &Values, rivals: impl Iterator<Item = &'a Values>) -> Option<Sum> {
        let Sum { known, omitted } = self.at.of_quantity(own, quantity)?;
        let others = rivals.filter_map(|rival| self.at.of_quantity(rival, quantity));
        let omitted =
            others.map(|other| (other.known.value - known.value).abs() + other.omitted).fold(omitted, f64::max);
        Some(Sum { known: Measured { error: None, doubt: known.uncertainty(), ..known }, omitted })
    }
}
