//! What the plaquettes around one site may carry.
//!
//! Each plaquette contributes Σ_R u_R(β) χ_R(U_p). In the paper's X network (section 4.2) one of them,
//! the origin plaquette, has other irreps and coefficients than the rest; here it is called marked.

use itertools::Itertools;

use crate::group::{Characters, IrrepId};
use crate::series::Series;
use crate::tensor::{Axis, Budget, Port};

/// One term u_R χ_R of a plaquette's expansion.
#[derive(Clone, Copy)]
pub struct Excitation {
    pub irrep: IrrepId,
    pub coefficient: Series,
}

/// The terms of a plaquette away from the origin: the irreps up to order n_R.
pub fn restricted_expansion(characters: &Characters, n_r: usize) -> Vec<Excitation> {
    let irreps = characters.ids().filter(|&irrep| characters.order(irrep) <= n_r);
    irreps.map(|irrep| Excitation { irrep, coefficient: characters.relative_coefficient(irrep) }).collect()
}

/// The terms of the origin plaquette, with the paper's factors c_n (eq. 4.12): n/nmax for an irrep
/// that the other plaquettes have too, and 1 for the higher ones.
pub fn origin_expansion(characters: &Characters, n_r: usize) -> Vec<Excitation> {
    let excitation = |irrep| {
        let mut coefficient = characters.relative_coefficient(irrep);
        let nmax = coefficient.order();
        if characters.order(irrep) <= n_r {
            coefficient = Series::from_fn(nmax, |n| coefficient[n] * n as f64 / nmax as f64);
        }
        Excitation { irrep, coefficient }
    };
    characters.ids().filter(|&irrep| irrep != IrrepId::TRIVIAL).map(excitation).collect()
}

/// The two legs of a site that border one plaquette.
#[derive(Clone, Copy, PartialEq)]
pub struct Corner {
    /// The leg along the lower axis.
    pub first: Port,
    pub second: Port,
}

impl Corner {
    pub fn between(one: Port, other: Port) -> Self {
        Self { first: one.min(other), second: one.max(other) }
    }

    pub fn ports(self) -> [Port; 2] {
        [self.first, self.second]
    }
}

/// What is common to the site tensors of one theory.
pub struct Theory {
    pub colors: usize,
    /// See [`crate::group::Group::nalities`].
    pub nalities: usize,
    pub flavours: usize,
    pub dimension: usize,
    pub characters: Characters,
    pub ordinary: Vec<Excitation>,
    /// For sites and links that touch only ordinary plaquettes.
    pub budget: Budget,
}

/// A corner whose plaquette has an expansion of its own.
pub struct Marked<'a> {
    pub corner: Corner,
    pub expansion: &'a [Excitation],
    /// For the site and the two links at this corner.
    pub budget: Budget,
}

/// The plaquettes around one site.
#[derive(Clone, Copy)]
pub struct Plaquettes<'a> {
    pub theory: &'a Theory,
    pub marked: Option<&'a Marked<'a>>,
}

impl<'a> Plaquettes<'a> {
    pub fn site_budget(self) -> Budget {
        self.marked.map_or(self.theory.budget, |mark| mark.budget)
    }

    pub fn link_budget(self, port: Port) -> Budget {
        self.marked.filter(|mark| mark.corner.ports().contains(&port)).map_or(self.theory.budget, |mark| mark.budget)
    }

    /// The directions in which the plaquettes beside a link extend, as they stand in its colour index.
    pub fn beside(self, port: Port) -> impl Iterator<Item = Port> {
        Axis::first(self.theory.dimension).filter(move |&other| other != port.axis).flat_map(Axis::ports)
    }

    /// Every way to pick one excitation for each corner such that `is_admitted` holds all along.
    pub fn choices(self, corners: &[Corner], is_admitted: impl Fn(&[&Excitation]) -> bool) -> Vec<Vec<&'a Excitation>> {
        corners.iter().fold(vec![Vec::new()], |partial, &corner| {
            let pairs = partial.iter().cartesian_product(self.expansion(corner));
            pairs.map(|(picked, next)| [&picked[..], &[next]].concat()).filter(|picked| is_admitted(picked)).collect()
        })
    }

    fn expansion(self, corner: Corner) -> &'a [Excitation] {
        self.marked.filter(|mark| mark.corner == corner).map_or(&self.theory.ordinary, |mark| mark.expansion)
    }
}
