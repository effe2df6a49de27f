//! Moves along closed paths, which work at m = 0 too. Each step is a heat bath, so a path that closes is accepted.

use fastrand::Rng;
use itertools::Itertools;

use super::configuration::Configuration;
use super::torus::{Site, Way};
use super::weights::Weights;
use super::{pick, pick_by_logarithm};

/// A path is given up after this many steps for each site. Its reverse is as long, so the balance holds.
const PATIENCE: usize = 8;

/// Adds and removes a dimer in turn. It gives up where it would have to remove a monomer.
pub fn shift_dimers(configuration: &mut Configuration, weights: &Weights, random: &mut Rng) {
    if let Some(shifted) = with_dimers_shifted(configuration.clone(), weights, random) {
        *configuration = shifted;
    }
}

fn with_dimers_shifted(mut own: Configuration, weights: &Weights, random: &mut Rng) -> Option<Configuration> {
    let torus = own.torus;
    let start = Some(torus.random_site(random)).filter(|&site| own.baryon(site).is_none())?;
    let mut head = start;
    for _ in 0..PATIENCE * torus.volume() {
        let open = Way::ALL.into_iter().filter(|&way| own.baryon(torus.neighbour(head, way)).is_none());
        let added = pick_by_logarithm(random, open.map(|way| (way, weights.anisotropy_of_dimer(way))))?;
        let crowded = torus.neighbour(head, added);
        // Each dimer or monomer of that site is as likely to give way, except on the link that gains one.
        let others = Way::ALL.into_iter().filter(|&way| way != added.back());
        let dimers = others.map(|way| (Some(way), own.dimers(crowded, way) as f64));
        let removed = match pick(random, dimers.chain([(None, own.monomers(crowded) as f64)])) {
            Some(choice) => choice?,
            None => added.back(),
        };
        own.set_dimers(head, added, own.dimers(head, added) + 1);
        own.set_dimers(crowded, removed, own.dimers(crowded, removed) - 1);
        head = torus.neighbour(crowded, removed);
        if head == start {
            return Some(own);
        }
    }
    None
}

/// Where all Nc quarks of a site go together.
#[derive(Clone, Copy, PartialEq)]
enum Arrow {
    /// Nc monomers.
    Stay,
    /// A baryon, or Nc dimers if the neighbour's arrow comes back on the same link. They weigh the same.
    Hop(Way),
}

/// The arrows permute the sites that have one. This changes the permutation, and so bends, makes and ends loops.
pub fn reroute_baryons(configuration: &mut Configuration, weights: &Weights, random: &mut Rng) {
    let torus = configuration.torus;
    let Some(arrows) = rerouted(configuration, weights, random) else { return };
    let with_arrows = torus.sites().zip(&arrows).filter_map(|(site, &arrow)| Some((site, arrow?)));
    with_arrows.clone().for_each(|(site, _)| configuration.clear(site));
    for (site, arrow) in with_arrows {
        let Arrow::Hop(way) = arrow else { continue };
        if arrows[torus.position(torus.neighbour(site, way))] == Some(Arrow::Hop(way.back())) {
            configuration.set_dimers(site, way, configuration.colors);
        } else {
            configuration.set_baryon(site, Some(way));
        }
    }
}

fn arrow_at(configuration: &Configuration, site: Site) -> Option<Arrow> {
    let colors = configuration.colors;
    let full_link = || Way::ALL.into_iter().find(|&way| configuration.dimers(site, way) == colors);
    let hop = configuration.baryon(site).or_else(full_link).map(Arrow::Hop);
    hop.or_else(|| (configuration.monomers(site) == colors).then_some(Arrow::Stay))
}

/// The new arrows, by site.
fn rerouted(configuration: &Configuration, weights: &Weights, random: &mut Rng) -> Option<Vec<Option<Arrow>>> {
    let torus = configuration.torus;
    let target = |site: Site, arrow: Arrow| if let Arrow::Hop(way) = arrow { torus.neighbour(site, way) } else { site };
    let mut arrows = torus.sites().map(|site| arrow_at(configuration, site)).collect_vec();
    let mut sources = vec![None; torus.volume()];
    for (site, arrow) in torus.sites().zip(&arrows).filter_map(|(site, &arrow)| Some((site, arrow?))) {
        sources[torus.position(target(site, arrow))] = Some(site);
    }

    let mut head = torus.random_site(random);
    sources[torus.position(target(head, arrows[torus.position(head)]?))] = None;
    for _ in 0..PATIENCE * torus.volume() {
        let open = Way::ALL.into_iter().filter(|&way| arrows[torus.position(torus.neighbour(head, way))].is_some());
        let hops = open.map(|way| (Arrow::Hop(way), weights.of_baryon(way)));
        let arrow = pick_by_logarithm(random, hops.chain([(Arrow::Stay, weights.of_site(configuration.colors))]))?;
        arrows[torus.position(head)] = Some(arrow);
        // The site that pointed there before has to choose next.
        match sources[torus.position(target(head, arrow))].replace(head) {
            Some(displaced) => head = displaced,
            None => return Some(arrows),
        }
    }
    None
}
