//! The infinite lattice around one site, as four corners and four edges, and the sweep that grows it.
//!
//! ```text
//!    C───E───C          C───E──╲
//!    │   │   │          │   │   ▶──        C′──      A quadrant, with a projector
//!    E───●───E          E───●──╱      =    │         on each of its fat legs,
//!    │   │   │           ╲ ╱                         is the new corner.
//!    C───E───C            ▼
//! ```
//!
//! Read clockwise, each piece is a matrix. An edge has its link in the rows. The corner and the quadrant of
//! a direction lie between that direction and the next.
//!
//! **The staggered phases** say no more than that a quark which goes round a plaquette picks up −1. A sign for
//! the charge that crosses a seam changes only the plaquette at its inner end. So each edge carries the parity
//! of the seam before it, a plaquette that no edge follows gets one by hand, and all sites are alike.

use std::sync::Arc;

use super::compass::{Around, Direction};
use super::counterterm::Counterterm;
use super::fusion::{Fusion, Joint};
use super::matrix::{Key, Matrix};
use super::site::{Sides, Site};
use super::truncation::{Cut, Projectors};
use crate::error::Result;
use crate::tensor::{Budget, Leg, PerPort, Sector, SectorId};

#[derive(Clone)]
pub struct Environment {
    pub corners: Around<Matrix>,
    pub edges: Around<Matrix>,
    /// The legs of the site that the edges fit.
    links: PerPort<Arc<Leg>>,
    pub budget: Budget,
    /// For the counterterm. It plays no part at order 0.
    f_1: f64,
}

/// The legs that the pieces of an environment have when they are fused.
pub struct Fusions {
    pub before: Around<Fusion>,
    pub after: Around<Fusion>,
    pub fat: Around<Fusion>,
}

impl Environment {
    /// No lattice at all: the links of the site are empty.
    pub fn empty(site: &Site) -> Self {
        let mut seam = Leg::default();
        seam.push(Sector::default(), 1);
        let seam = Arc::new(seam);
        let budget = Budget::new(0);
        let one = |rows: &Arc<Leg>, row: SectorId, start: usize| {
            let mut matrix = Matrix::zero(rows, &seam);
            matrix.block_mut(Key { row, column: SectorId::default(), order: 0 })[[start, 0]] = 1.0;
            matrix
        };
        let edge = |direction| {
            let rows = Fusion::new(&seam, &site.links, Joint::before(direction), Some(budget));
            // The state without hops is the first of every link.
            let place = rows.place(SectorId::default(), SectorId::default()).expect("an empty link fits an empty seam");
            one(&rows.leg, place.sector, place.start)
        };
        let corners = Around::from_fn(|_| one(&seam, SectorId::default(), 0));
        Self { corners, edges: Around::from_fn(edge), links: site.links.clone(), budget, f_1: 0.0 }
    }

    /// This environment of order 0 as the rim of a lattice with plaquettes.
    ///
    /// The states of a link without plaquettes come first, so they keep their places.
    pub fn raised(&self, site: &Site, budget: Budget, f_1: f64) -> Self {
        let own = self.fusions();
        let raised = Self { links: site.links.clone(), budget, f_1, ..self.clone() };
        let new = raised.fusions();
        let edge = |direction| {
            let moved = self.edges[direction].with_link_in_columns(&own.before[direction], &own.after[direction]);
            moved.with_link_in_rows(&own.after[direction], &new.before[direction])
        };
        Self { edges: Around::from_fn(edge), ..raised }
    }

    pub fn seam(&self, direction: Direction) -> &Arc<Leg> {
        &self.corners[direction].rows
    }

    pub fn fusions(&self) -> Fusions {
        let all = |joint: fn(Direction) -> Joint| {
            Around::from_fn(|direction| {
                Fusion::new(self.seam(direction), &self.links, joint(direction), Some(self.budget))
            })
        };
        Fusions { before: all(Joint::before), after: all(Joint::after), fat: all(Joint::across) }
    }

    /// About how many are held at once: some copies of four quadrants, each with several blocks for a sector.
    pub fn numbers_in_a_sweep(&self) -> f64 {
        let direction = Direction::UP;
        let fat = Fusion::new(self.seam(direction), &self.links, Joint::across(direction), Some(self.budget)).leg;
        let squares: f64 = fat.ids().map(|id| (fat.dim(id) as f64).powi(2)).sum();
        8.0 * squares * (self.budget.order() + 1) as f64
    }

    /// The edges with their links in the columns.
    pub fn turned_edges(&self, fusions: &Fusions) -> Around<Matrix> {
        Around::in_parallel(|direction| {
            self.edges[direction].with_link_in_columns(&fusions.before[direction], &fusions.after[direction])
        })
    }

    /// A corner with its two edges: a quadrant that lacks its site.
    pub fn notch(&self, direction: Direction, turned: &Around<Matrix>) -> Matrix {
        self.edges[direction].times(&self.corners[direction], self.budget).times(&turned[direction.next()], self.budget)
    }

    /// Adds a row or a column of sites on each side. `cuts` says how many states each seam keeps.
    pub fn swept(&self, sites: &Around<Site>, cuts: &Around<Cut>) -> Result<(Self, Around<Projectors>)> {
        let budget = self.budget;
        let fusions = self.fusions();
        let turned = self.turned_edges(&fusions);
        let quadrants = Around::in_parallel(|direction| {
            fusions.quadrant(direction, &self.notch(direction, &turned), &sites[direction], &fusions.fat, budget)
        });
        let projectors =
            Around::in_parallel(|direction| self.projectors(direction, &quadrants, &cuts[direction])).transpose()?;
        let corners = Around::in_parallel(|direction| {
            let narrowed = projectors[direction].of_rows.times(&quadrants[direction], budget);
            narrowed.times(&projectors[direction.next()].of_columns, budget).normalised(budget)
        });
        let edges = Around::in_parallel(|direction| {
            self.grown_edge(
                direction,
                &turned[direction],
                &sites[direction.previous()],
                &projectors[direction],
                &fusions,
            )
        });
        Ok((Self { corners, edges, links: self.links.clone(), ..*self }, projectors))
    }

    fn projectors(&self, direction: Direction, quadrants: &Around<Matrix>, cut: &Cut) -> Result<Projectors> {
        let (before, after, seam) = (&quadrants[direction.previous()], &quadrants[direction], self.seam(direction));
        let budget = self.budget;
        if budget.order() == 0 {
            return Projectors::new(before, after, seam, cut);
        }
        let Counterterm { of_columns, of_rows } = Counterterm::new(&after.rows, self.f_1, budget);
        let wide = Projectors::new(&before.times(&of_columns, budget), &of_rows.times(after, budget), seam, cut)?;
        Ok(Projectors {
            of_rows: wide.of_rows.times(&of_rows, budget),
            of_columns: of_columns.times(&wide.of_columns, budget),
            ..wide
        })
    }

    /// The projector and the edge form a notch too, with the link between two new edges in its rows.
    fn grown_edge(
        &self,
        direction: Direction,
        turned: &Matrix,
        site: &Site,
        projectors: &Projectors,
        old: &Fusions,
    ) -> Matrix {
        let budget = self.budget;
        let seam = &projectors.of_rows.rows;
        // The new seam has counted the far plaquette of this link already, so no budget applies.
        let beside = Fusion::new(seam, &self.links, Joint::before(direction.previous()), None);
        let notch = projectors.of_rows.with_link_in_rows(&old.fat[direction], &beside).times(turned, budget);
        let rows = Fusion::new(seam, &self.links, Joint::before(direction), Some(budget));
        let from = Sides { row: &beside, column: &old.after[direction] };
        let filled = site.fill(&notch, from, Sides { row: &rows, column: &old.fat[direction] }, budget);
        filled.times(&projectors.of_columns, budget).with_parity_of_seam(&rows).normalised(budget)
    }
}

impl Fusions {
    pub fn quadrant(
        &self,
        direction: Direction,
        notch: &Matrix,
        site: &Site,
        fat: &Around<Fusion>,
        budget: Budget,
    ) -> Matrix {
        let from = Sides { row: &self.before[direction], column: &self.after[direction.next()] };
        site.fill(notch, from, Sides { row: &fat[direction], column: &fat[direction.next()] }, budget)
    }
}
