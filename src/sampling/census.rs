//! Every configuration of the 2×2 lattice, sorted by what it consists of.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::configuration::Configuration;
use super::torus::{Site, Torus, Way};
use super::weights::Weights;
use crate::theory::Model;

const SMALLEST: Torus = Torus { time: 2, space: 2 };

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    OnlyDimers,
    OneLoopRoundTime,
    TwoLoopsRoundTime,
    LoopsRoundSpace,
    OneLoopThroughAll,
    /// With or without a loop.
    WithMonomers,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub count: usize,
    /// With their signs.
    pub weight: f64,
    pub without_signs: f64,
}

/// For the couplings of `model`, whatever its lattice. The weights add up to Z_0.
pub fn census(model: &Model) -> BTreeMap<Kind, Tally> {
    let weights = Weights::of(model);
    let links = SMALLEST.sites().cartesian_product(Way::FORWARD).collect_vec();
    let mut tallies: BTreeMap<Kind, Tally> = BTreeMap::new();
    for mut loops in all_loops(model) {
        with_all_dimers(&mut loops, &links, &mut |configuration| {
            let tally = tallies.entry(kind(configuration)).or_default();
            tally.count += 1;
            let modulus = configuration.ln_weight(&weights).exp();
            tally.weight += configuration.sign() * modulus;
            tally.without_signs += modulus;
        });
    }
    tallies
}

/// With monomers on the other sites.
fn all_loops(model: &Model) -> Vec<Configuration> {
    let choices = Way::ALL.into_iter().filter(|_| model.group.has_baryons()).map(Some).chain([None]);
    let with_ways = |ways: Vec<Option<Way>>| {
        let mut own = Configuration::of_monomers(SMALLEST, model.colors);
        SMALLEST.sites().zip(ways).for_each(|(site, way)| own.set_baryon(site, way));
        own
    };
    let is_closed = |own: &Configuration| {
        let hops = SMALLEST.sites().filter_map(|site| own.baryon(site).map(|way| (SMALLEST.neighbour(site, way), way)));
        // There and back on one link is Nc dimers, and no loop.
        hops.clone().all(|(end, way)| own.baryon(end).is_some_and(|next| next != way.back()))
            && hops.map(|(end, _)| SMALLEST.position(end)).all_unique()
    };
    SMALLEST.sites().map(|_| choices.clone()).multi_cartesian_product().map(with_ways).filter(is_closed).collect()
}

fn with_all_dimers(own: &mut Configuration, links: &[(Site, Way)], visit: &mut impl FnMut(&Configuration)) {
    let Some((&(site, way), rest)) = links.split_first() else { return visit(own) };
    let room = own.monomers(site).min(own.monomers(SMALLEST.neighbour(site, way)));
    // Counting down leaves the link empty again.
    for dimers in (0..=room).rev() {
        own.set_dimers(site, way, dimers);
        with_all_dimers(own, rest, visit);
    }
}

fn kind(configuration: &Configuration) -> Kind {
    match &configuration.loops()[..] {
        _ if configuration.monomer_count() > 0 => Kind::WithMonomers,
        [] => Kind::OnlyDimers,
        [hops] if hops.len() == SMALLEST.volume() => Kind::OneLoopThroughAll,
        [hops, ..] if !hops[0].1.is_in_time() => Kind::LoopsRoundSpace,
        [_] => Kind::OneLoopRoundTime,
        _ => Kind::TwoLoopsRoundTime,
    }
}
