//! The quark determinant in random links, which at β = 0 is the whole weight of a gauge field.

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use nalgebra::Complex;

use super::haar::{Matrix, random_link};
use super::torus::{Site, Torus, Way};
use crate::theory::Model;

pub struct Determinant {
    pub ln_modulus: f64,
    /// Of modulus 1.
    pub phase: Complex<f64>,
}

/// Hops join even sites to odd ones, so det D = det(4m² − hop × hop) on the even sites alone.
pub fn in_random_links(model: &Model, random: &mut Rng) -> Determinant {
    let (torus, colors) = (Torus::of(&model.lattice), model.colors);
    let links = (0..2 * torus.volume()).map(|_| random_link(model.group, colors, random)).collect_vec();
    let ln_size = |way: Way| model.gamma.ln() * way.in_time().abs() + model.mu[0] * way.in_time();
    let ln_mass = (2.0 * model.mass[0]).ln();
    // In units of the largest term nothing overflows.
    let ln_unit = Way::ALL.into_iter().map(ln_size).fold(ln_mass, f64::max);
    let hop = |site: Site, way: Way| {
        let link = &links[torus.link(site, way)];
        let factor = torus.sign_of_hop(site, way) * (ln_size(way) - ln_unit).exp();
        if way.is_forward() { link.scale(factor) } else { link.adjoint().scale(factor) }
    };

    let size = colors * torus.volume() / 2;
    let first_index = |even: Site| colors * (torus.position(even) / 2);
    let mut matrix = Matrix::from_diagonal_element(size, size, (2.0 * (ln_mass - ln_unit)).exp().into());
    for (start, first, second) in iproduct!(torus.sites().filter(|site| site.is_even()), Way::ALL, Way::ALL) {
        let middle = torus.neighbour(start, first);
        let corner = (first_index(start), first_index(torus.neighbour(middle, second)));
        let mut block = matrix.view_mut(corner, (colors, colors));
        block -= hop(start, first) * hop(middle, second);
    }

    let factors = matrix.lu();
    let pivots = factors.u().diagonal();
    Determinant {
        ln_modulus: pivots.iter().map(|pivot| pivot.norm().ln() + 2.0 * ln_unit).sum(),
        phase: Complex::from_polar(factors.p().determinant(), pivots.iter().map(|pivot| pivot.arg()).sum()),
    }
}
