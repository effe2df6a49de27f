//! What each level adds to f_0 and to f_1.
//!
//! f_1 is the sum of the plaquettes' expectation values, by the same boxes. A plaquette among the cells is an element on
//! their first sites. One that extends in time changes the factor of one link, which is then not cut to the modes.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};

use super::algebra::{Algebra, Element};
use super::belief::Belief;
use super::boxes::{Boxes, Insertion, LinkTerm, WholeEdge};
use super::cells::Cells;
use super::elements;
use super::modes::Modes;
use super::shapes::{self, Class, Shape};
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::tensor::sign;

/// How many modes each level keeps, from level 1 on.
#[derive(Clone, PartialEq)]
pub struct Counts {
    pub of_f_0: Vec<usize>,
    /// Empty at nmax = 0.
    pub of_f_1: Vec<usize>,
}

pub struct Expansion {
    pub counts: Counts,
    /// From level 1 on.
    levels: Vec<Vec<(Shape, f64)>>,
    plaquettes: BTreeMap<Shape, Plaquettes>,
    /// Between the first two sites of two columns, at μ = 0.
    in_time: Option<Element>,
}

struct Plaquettes {
    among_cells: Vec<Class<Insertion>>,
    /// By the position of their edge.
    in_time: Vec<Class<usize>>,
}

/// The factor of a link at one μ, without and with a plaquette that extends in time.
pub struct TimeLike {
    plain: Vec<LinkTerm>,
    with_plaquette: Vec<LinkTerm>,
}

impl Counts {
    pub fn most(&self) -> usize {
        self.of_f_0.iter().chain(&self.of_f_1).copied().max().unwrap_or(1)
    }
}

impl Expansion {
    pub fn new(cells: &Cells, counts: Counts, control: &Control) -> Result<Self> {
        let (geometry, singlets) = (cells.geometry, cells.geometry.singlets);
        let levels = (1..=counts.of_f_0.len()).map(|steps| shapes::level(geometry.axes, steps)).collect_vec();
        let mut expansion = Self { levels, plaquettes: BTreeMap::new(), in_time: None, counts };
        if expansion.counts.of_f_1.is_empty() {
            return Ok(expansion);
        }
        let square = Algebra::new(singlets, 4);
        let plaquette = |hops| elements::plaquette(&square, &cells.hop, hops, control);
        let mut by_phases: BTreeMap<[bool; 4], Element> = BTreeMap::new();
        for shape in
            expansion.levels[..expansion.counts.of_f_1.len()].iter().flatten().map(|(shape, _)| shape).sorted().dedup()
        {
            let edges = shape.edges();
            let mut among_cells = Vec::new();
            for Class { member, count } in shape.classes(shape.squares(), |own| vec![own.cells.to_vec()]) {
                let phases = member.edges.map(|edge| edges[edge].phase);
                let key = phases.map(f64::is_sign_negative);
                if let std::collections::btree_map::Entry::Vacant(slot) = by_phases.entry(key) {
                    slot.insert(plaquette(phases)?);
                }
                let nodes = vec![elements::node(singlets, &by_phases[&key], &member.cells)];
                among_cells.push(Class { member: Insertion { nodes, replaced: Vec::new() }, count });
            }
            let in_time =
                shape.classes((0..edges.len()).collect(), |&own| vec![vec![edges[own].start, edges[own].end]]);
            expansion.plaquettes.insert(shape.clone(), Plaquettes { among_cells, in_time });
        }
        expansion.in_time =
            geometry.time_extent.map(|_| plaquette([1.0, geometry.gamma, -1.0, geometry.gamma])).transpose()?;
        Ok(expansion)
    }

    /// `None` at T = 0 and at nmax = 0.
    pub fn time_like(&self, cells: &Cells, mu: f64) -> Option<TimeLike> {
        let (algebra, singlets) = (&cells.algebra, cells.geometry.singlets);
        let count = singlets.count();
        let plain = cells
            .link
            .iter()
            .enumerate()
            .map(|(start, term)| LinkTerm { start, end: term.index, factor: term.factor })
            .collect_vec();
        let mut terms: BTreeMap<[usize; 2], f64> = BTreeMap::new();
        for (index, &value) in self.in_time.as_ref()?.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            let pairs = [index / (count * count), index % (count * count)];
            // μ only rescales the quarks of the later sites.
            let later: i32 = pairs.iter().map(|pair| singlets.charge(pair % count)).sum();
            let value = value * (-mu * singlets.colors as f64 * f64::from(later)).exp();
            let [at_start, at_end] =
                pairs.map(|pair| algebra.on_site(0, pair / count) + algebra.on_site(1, pair % count));
            for product in algebra.products_of(at_start) {
                let own = plain[product.right as usize];
                let Some(end) = algebra.product(at_end, own.end) else { continue };
                let exchange = sign(algebra.odd[at_end] * algebra.odd[own.start] % 2 == 1);
                *terms.entry([product.result as usize, end.index]).or_default() +=
                    exchange * value * own.factor * product.factor * end.factor;
            }
        }
        let with_plaquette = terms.into_iter().map(|([start, end], factor)| LinkTerm { start, end, factor }).collect();
        Some(TimeLike { plain, with_plaquette })
    }

    /// The modes must have followed the belief.
    pub fn f_0(&self, belief: &Belief, modes: &Modes, control: &Control) -> Result<Vec<f64>> {
        let ln_z = |boxes: &mut Boxes, shape: &Shape| {
            Ok(if shape.has_loops() { boxes.z(shape, &Insertion::default(), None)?.ln() } else { 0.0 })
        };
        let mut levels = self.by_level(belief, modes, &self.counts.of_f_0, ln_z, control)?;
        levels.iter_mut().for_each(|level| *level /= belief.cells.geometry.sites() as f64);
        levels[0] = belief.f;
        Ok(levels)
    }

    /// Every time slice has the same plaquettes, so one stands for a site.
    pub fn f_1(
        &self,
        belief: &Belief,
        modes: &Modes,
        time_like: Option<&TimeLike>,
        control: &Control,
    ) -> Result<Vec<f64>> {
        let nothing = Insertion::default();
        let plaquettes = |boxes: &mut Boxes, shape: &Shape| {
            let Plaquettes { among_cells, in_time } = &self.plaquettes[shape];
            let mut sum = 0.0;
            if shape.has_loops() {
                let z = boxes.z(shape, &nothing, None)?;
                for Class { member, count } in among_cells {
                    sum += count * boxes.z(shape, member, None)? / z;
                }
            }
            for (link, &Class { member: position, count }) in iproduct!(time_like, in_time) {
                let mut z = |terms| boxes.z(shape, &nothing, Some(WholeEdge { position, terms }));
                sum += count * z(&link.with_plaquette)? / z(&link.plain)?;
            }
            Ok(sum)
        };
        self.by_level(belief, modes, &self.counts.of_f_1, plaquettes, control)
    }

    /// All boxes of one level have the same modes, so that what they share cancels.
    fn by_level(
        &self,
        belief: &Belief,
        modes: &Modes,
        counts: &[usize],
        of_box: impl Fn(&mut Boxes, &Shape) -> Result<f64>,
        control: &Control,
    ) -> Result<Vec<f64>> {
        let mut levels = Vec::new();
        for alike in counts.chunk_by(|x, y| x == y) {
            let mut boxes = Boxes::new(belief, modes.basis(alike[0], belief.cells.algebra.len()), control)?;
            let mut known = BTreeMap::new();
            for terms in &self.levels[levels.len()..][..alike.len()] {
                let mut sum = 0.0;
                for (shape, factor) in terms {
                    if !known.contains_key(shape) {
                        known.insert(shape, of_box(&mut boxes, shape)?);
                    }
                    sum += factor * known[shape];
                }
                levels.push(sum);
            }
        }
        if levels.iter().all(|level| level.is_finite()) {
            Ok(levels)
        } else {
            Err(Error::Numerical("a box has a weight that is not positive".into()))
        }
    }
}
