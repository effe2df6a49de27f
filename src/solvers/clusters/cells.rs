//! The lattice of cells. At finite Lt a cell is a whole column in time, and at T = 0 a single site.

use std::sync::Arc;

use itertools::Itertools;

use super::algebra::{Algebra, Block, Element};
use super::elements::{self, Hop};
use super::network::reversal;
use super::orbits::{Orbits, Steady};
use crate::error::Result;
use crate::progress::Control;
use crate::tensor::sign;
use crate::theory::Model;
use crate::theory::loops::{Link, Step, reversed};
use crate::theory::singlets::{Singlets, Term, factorial};

/// All that sets a lattice of cells apart.
#[derive(Clone, Copy, PartialEq)]
pub struct Geometry {
    pub singlets: Singlets,
    pub time_extent: Option<usize>,
    /// The directions in which cells have neighbours.
    pub axes: usize,
    pub gamma: f64,
}

#[derive(Clone)]
pub struct Cells {
    pub geometry: Geometry,
    pub algebra: Arc<Algebra>,
    pub orbits: Arc<Orbits>,
    pub hop: Hop,
    /// The factor of a link between two cells: for each monomial at its start, the one at its end.
    pub link: Vec<Term>,
    /// 2 Σ M over the sites, which multiplies the mass.
    pub monomers: Steady,
    /// For each orbit, the power of 2m in exp(2m Σ M), with its coefficient.
    mass_terms: Vec<Term>,
}

impl Geometry {
    pub fn of(model: &Model) -> Self {
        let time_extent = model.lattice.extent(0);
        Self {
            singlets: Singlets { group: model.group, colors: model.colors },
            time_extent,
            axes: model.lattice.dimension() - usize::from(time_extent.is_some()),
            gamma: model.gamma,
        }
    }

    /// In one cell.
    pub fn sites(self) -> usize {
        self.time_extent.unwrap_or(1)
    }

    pub fn neighbours(self) -> usize {
        2 * self.axes
    }

    /// The factor on μ in the weight of a baryon that winds around time.
    pub fn winding(self) -> f64 {
        (self.singlets.colors * self.sites()) as f64
    }
}

impl Cells {
    pub fn new(geometry: Geometry, control: &Control) -> Result<Self> {
        let singlets = geometry.singlets;
        control.allow_numbers(2.5 * Algebra::table_size(singlets, geometry.sites()))?;
        let algebra = Arc::new(Algebra::new(singlets, geometry.sites()));
        let (orbits, hop) = (Arc::new(Orbits::new(&algebra)), Hop::new(singlets, control)?);
        let link = (0..algebra.len()).map(|monomial| {
            // All the starts are moved in front of all the ends.
            let mut term = Term { index: 0, factor: reversal(algebra.odd[monomial]) };
            for (time, singlet) in algebra.singlets_of(monomial).enumerate() {
                let own = hop.partner(singlet, sign(time % 2 == 1), 0.0);
                term = Term { index: term.index + algebra.on_site(time, own.index), factor: term.factor * own.factor };
            }
            term
        });
        let mass_term = |&monomial: &usize| {
            let powers = algebra.singlets_of(monomial).collect_vec();
            let coefficient = |&power: &usize| if power <= singlets.colors { factorial(power).recip() } else { 0.0 };
            Term { index: powers.iter().sum(), factor: powers.iter().map(coefficient).product() }
        };
        let mass_terms = orbits.first.iter().map(mass_term).collect_vec();
        let monomers = mass_terms.iter().map(|term| if term.index == 1 { 2.0 } else { 0.0 }).collect();
        Ok(Self { geometry, link: link.collect(), algebra, orbits, hop, monomers, mass_terms })
    }

    pub fn at_gamma(&self, gamma: f64) -> Self {
        Self { geometry: Geometry { gamma, ..self.geometry }, ..self.clone() }
    }

    /// The links in time, of which the last is antiperiodic.
    fn time_links(&self, mu: f64) -> Vec<Link> {
        let extent = self.geometry.time_extent.unwrap_or(0);
        let link = |start: usize| Link {
            start,
            end: (start + 1) % extent,
            hop: self.geometry.gamma * sign(start + 1 == extent),
            mu,
        };
        (0..extent).map(link).collect()
    }

    /// A cell's own weight at m = 0.
    pub fn bare_weight(&self, mu: f64) -> Steady {
        let times = |weight: Element, link| self.algebra.times(&self.hop.element(&self.algebra, link), &weight);
        self.orbits.steady(&self.time_links(mu).into_iter().fold(self.algebra.monomial(0), times))
    }

    /// The same with tr U / N around time in it, or with its conjugate.
    pub fn polyakov_weight(&self, mu: f64, is_along: bool, control: &Control) -> Result<Steady> {
        let (links, singlets) = (self.time_links(mu), self.geometry.singlets);
        let around = (0..links.len()).map(|link| Step { link, is_along: true }).collect();
        let element =
            elements::traces(singlets, &links, &[if is_along { around } else { reversed(&around) }], control)?;
        Ok(self.orbits.steady(&element).iter().map(|value| value / singlets.colors as f64).collect())
    }

    /// exp(2m Σ M)
    pub fn mass_factor(&self, mass: f64) -> Steady {
        self.mass_terms.iter().map(|term| term.factor * (2.0 * mass).powi(term.index as i32)).collect()
    }

    /// What a neighbour adds to a cell's weight, from the integrals of its own.
    pub fn across_a_link(&self, integrals: &[f64]) -> Steady {
        let of_orbit =
            |&monomial: &usize| self.link[monomial].factor * integrals[self.orbits.of(self.link[monomial].index)];
        self.orbits.first.iter().map(of_orbit).collect()
    }

    /// The same for any elements.
    pub fn block_across_a_link(&self, integrals: &Block) -> Block {
        let mut result = Block::zeros(integrals.raw_dim());
        for (mut row, Term { index, factor }) in result.rows_mut().into_iter().zip(&self.link) {
            row.scaled_add(*factor, &integrals.row(*index));
        }
        result
    }
}
