//! Draws all that lies on one column of the lattice anew, with its exact weight given the rest.
//!
//! The column becomes a straight baryon line, or gets dimers along it and to both sides. Those are summed by a
//! transfer matrix in time. This move makes monomers, and lets a baryon line in however long time is.

use fastrand::Rng;
use itertools::Itertools;
use nalgebra::DMatrix;

use super::configuration::Configuration;
use super::torus::{Site, Way};
use super::weights::Weights;
use super::{pick, pick_by_logarithm};

/// The dimers at one site of the column.
#[derive(Clone, Copy)]
struct Filling {
    earlier: usize,
    later: usize,
    left: usize,
    right: usize,
}

/// What one site of an emptied column can take.
struct Slice {
    site: Site,
    /// Their weights are in units of e^`ln_unit`, and include the monomers that stay on the neighbours.
    fillings: Vec<(Filling, f64)>,
    ln_unit: f64,
    /// Of those monomers beside a baryon.
    ln_beside_baryon: f64,
}

impl Slice {
    fn new(emptied: &Configuration, weights: &Weights, site: Site) -> Self {
        let colors = emptied.colors;
        let [on_left, on_right] = [Way::Left, Way::Right].map(|way| emptied.torus.neighbour(site, way));
        let [room_left, room_right] = [on_left, on_right].map(|neighbour| emptied.monomers(neighbour));
        let ln_neighbours = |left: usize, right: usize| match on_left == on_right {
            true => room_left.checked_sub(left + right).map_or(f64::NEG_INFINITY, |rest| weights.of_site(rest)),
            false => weights.of_site(room_left - left) + weights.of_site(room_right - right),
        };
        let mut fillings = Vec::new();
        for left in 0..=room_left {
            for right in 0..=room_right.min(colors - left) {
                let sideways =
                    ln_neighbours(left, right) + weights.of_link(Way::Left, left) + weights.of_link(Way::Right, right);
                let room = colors - left - right;
                for (earlier, later) in (0..=room).flat_map(|own| (0..=room - own).map(move |later| (own, later))) {
                    let along = weights.of_link(Way::Later, later) + weights.of_site(room - earlier - later);
                    fillings.push((Filling { earlier, later, left, right }, sideways + along));
                }
            }
        }
        let ln_unit = fillings.iter().map(|&(_, ln_weight)| ln_weight).fold(f64::MIN, f64::max);
        fillings.iter_mut().for_each(|(_, weight)| *weight = (*weight - ln_unit).exp());
        Self { site, fillings, ln_unit, ln_beside_baryon: ln_neighbours(0, 0) }
    }

    /// From the dimers before the site to those after it.
    fn transfer_matrix(&self, states: usize) -> DMatrix<f64> {
        let mut matrix = DMatrix::zeros(states, states);
        self.fillings.iter().for_each(|(filling, weight)| matrix[(filling.earlier, filling.later)] += weight);
        matrix
    }
}

/// A column that a crooked baryon loop touches stays as it is.
pub fn redraw(configuration: &mut Configuration, weights: &Weights, x: usize, random: &mut Rng) {
    let sites = configuration.torus.column(x);
    let is_straight = sites.clone().map(|site| configuration.baryon(site)).all_equal_value();
    if !is_straight.is_ok_and(|baryon| baryon.is_none_or(Way::is_in_time)) {
        return;
    }
    let mut emptied = configuration.clone();
    sites.clone().for_each(|site| emptied.clear(site));
    let slices = sites.map(|site| Slice::new(&emptied, weights, site)).collect_vec();
    // Weights can underflow at extreme couplings, and the column is then left alone as well.
    if let Some(filled) = fill(emptied, &slices, weights, random) {
        *configuration = filled;
    }
}

fn fill(mut emptied: Configuration, slices: &[Slice], weights: &Weights, random: &mut Rng) -> Option<Configuration> {
    let states = emptied.colors + 1;
    // From each slice on to the end of time.
    let mut onwards = vec![DMatrix::identity(states, states)];
    for slice in slices.iter().rev() {
        onwards.insert(0, slice.transfer_matrix(states) * &onwards[0]);
    }

    let of_mesons = onwards[0].trace().ln() + slices.iter().map(|slice| slice.ln_unit).sum::<f64>();
    let of_line = |way: Way| slices.iter().map(|slice| slice.ln_beside_baryon + weights.of_baryon(way)).sum();
    let lines = [Way::Later, Way::Earlier].map(|way| (Some(way), of_line(way)));
    let options = lines.into_iter().filter(|_| weights.has_baryons).chain([(None, of_mesons)]);
    if let Some(way) = pick_by_logarithm(random, options)? {
        slices.iter().for_each(|slice| emptied.set_baryon(slice.site, Some(way)));
        return Some(emptied);
    }

    let across_boundary = pick(random, (0..states).map(|dimers| (dimers, onwards[0][(dimers, dimers)])))?;
    let mut earlier = across_boundary;
    for (slice, rest) in slices.iter().zip(&onwards[1..]) {
        let fitting = slice.fillings.iter().filter(|(filling, _)| filling.earlier == earlier);
        let weighted = fitting.map(|&(filling, weight)| (filling, weight * rest[(filling.later, across_boundary)]));
        let Filling { later, left, right, .. } = pick(random, weighted)?;
        for (way, dimers) in [(Way::Later, later), (Way::Left, left), (Way::Right, right)] {
            emptied.set_dimers(slice.site, way, dimers);
        }
        earlier = later;
    }
    Some(emptied)
}
