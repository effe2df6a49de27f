//! Contracts open boxes of cells, with u on every link that leaves them.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use nalgebra::DMatrix;
use ndarray::{Array2, Axis, concatenate};

use super::algebra::{Block, Element};
use super::belief::Belief;
use super::cells::Cells;
use super::network::{self, Bond, Leg, Node};
use super::shapes::{Edge, Shape};
use crate::error::{Error, Result};
use crate::linalg::{self, into_values, product};
use crate::progress::Control;
use crate::theory::singlets::Term;

/// What stands in a box beside its cells and links.
#[derive(Default)]
pub struct Insertion {
    /// Each has a leg for the first site of some cells.
    pub nodes: Vec<Node>,
    /// The edges whose factors those hold already.
    pub replaced: Vec<usize>,
}

/// One term w a(x) b(y) of the factor of a link.
#[derive(Clone, Copy)]
pub struct LinkTerm {
    pub start: usize,
    pub end: usize,
    pub factor: f64,
}

/// An edge that is not cut to the modes, and has a factor of its own.
#[derive(Clone, Copy)]
pub struct WholeEdge<'a> {
    pub position: usize,
    pub terms: &'a [LinkTerm],
}

/// A cell's legs: for so many edges, of which the first may be whole, and perhaps for an insertion.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    edges: usize,
    has_a_whole_edge: bool,
    is_marked: bool,
    /// See [`Boxes::weights`].
    weight: usize,
}

/// Boxes with one basis for their links.
pub struct Boxes<'a> {
    cells: &'a Cells,
    /// The weights that cells can have. A box picks one by the number of a cell's edges, unless it is told another.
    weights: Vec<Element>,
    is_odd: Arc<[bool]>,
    /// What the factor of a link is divided by.
    link_norm: f64,
    /// That factor, in the basis.
    link: Array2<f64>,
    /// The products of 0, 1, … elements of the basis.
    products: Vec<Block>,
    tensors: BTreeMap<Kind, Arc<Vec<f64>>>,
    control: &'a Control,
}

impl<'a> Boxes<'a> {
    /// The basis must hold u. A box without loops then has Z = 1.
    pub fn new(belief: &Belief<'a>, basis: Block, control: &'a Control) -> Result<Self> {
        let weights = (0..=belief.cells.geometry.neighbours()).map(|open| belief.dressed(open)).collect();
        Self::with_weights(belief.cells, weights, belief.link_norm, basis, control)
    }

    pub fn with_weights(
        cells: &'a Cells,
        weights: Vec<Element>,
        link_norm: f64,
        basis: Block,
        control: &'a Control,
    ) -> Result<Self> {
        let algebra = &cells.algebra;
        let is_odd = |mode: ndarray::ArrayView1<f64>| {
            mode.iter().position(|&value| value != 0.0).is_some_and(|first| algebra.odd[first] % 2 == 1)
        };
        // This projects the link so that it acts on the modes as before.
        let mut inverted = Block::zeros(basis.raw_dim());
        for (row, Term { index, factor }) in basis.rows().into_iter().zip(&cells.link) {
            inverted.row_mut(*index).scaled_add(link_norm / factor, &row);
        }
        let overlaps = product(linalg::of(&basis).transpose(), linalg::of(&inverted));
        let link = DMatrix::from_row_slice(basis.ncols(), basis.ncols(), linalg::values(&overlaps)).try_inverse();
        let link =
            link.ok_or_else(|| Error::Numerical("the modes of a link are not independent; try another D".into()))?;
        let one =
            Block::from_shape_vec((algebra.len(), 1), algebra.monomial(0)).expect("it has a value for each monomial");
        Ok(Self {
            cells,
            weights,
            is_odd: basis.columns().into_iter().map(is_odd).collect(),
            link_norm,
            link: Array2::from_shape_fn(link.shape(), |index| link[index]),
            products: vec![one, basis],
            tensors: BTreeMap::new(),
            control,
        })
    }

    pub fn z(&mut self, shape: &Shape, insertion: &Insertion, whole: Option<WholeEdge>) -> Result<f64> {
        let edges = shape.edges();
        let degree = |cell: usize| edges.iter().filter(|edge| edge.start == cell || edge.end == cell).count();
        self.z_with(shape, insertion, whole, degree)
    }

    /// `weight` picks one for each cell.
    pub fn z_with(
        &mut self,
        shape: &Shape,
        insertion: &Insertion,
        whole: Option<WholeEdge>,
        weight: impl Fn(usize) -> usize,
    ) -> Result<f64> {
        self.control.check()?;
        let edges = shape
            .edges()
            .into_iter()
            .enumerate()
            .filter(|(position, _)| !insertion.replaced.contains(position))
            .collect_vec();
        let is_whole = |position: usize| whole.is_some_and(|own| own.position == position);
        let mut nodes = insertion.nodes.clone();
        for cell in 0..shape.cells() {
            let own = edges.iter().filter(|(_, edge)| edge.start == cell || edge.end == cell);
            let own = own.sorted_by_key(|(position, _)| !is_whole(*position)).collect_vec();
            let mark = insertion.nodes.iter().flat_map(|node| &node.legs).find(|leg| leg.bond == Bond::Site(cell));
            let has_a_whole_edge = own.first().is_some_and(|(position, _)| is_whole(*position));
            let kind = Kind { edges: own.len(), has_a_whole_edge, is_marked: mark.is_some(), weight: weight(cell) };

            let mut legs = own
                .iter()
                .map(|&&(position, edge)| self.leg(position, edge.start == cell, is_whole(position)))
                .collect_vec();
            legs.splice(
                own.len().saturating_sub(1)..own.len().saturating_sub(1),
                mark.map(|leg| Leg { is_start: false, ..leg.clone() }),
            );
            let mut values = self.tensor(kind);
            if let Some(whole) = whole.filter(|_| has_a_whole_edge && own[0].1.start == cell) {
                values = self.across(whole.terms, own[0].1, &values).into();
            }
            nodes.push(Node { legs, values });
        }
        nodes.extend(
            edges
                .iter()
                .filter(|(position, _)| !is_whole(*position))
                .map(|&(position, edge)| self.link_node(position, edge)),
        );
        Ok(network::contract(nodes, self.control).values[0])
    }

    /// A whole edge joins its cells directly, and any other through the node of its link.
    fn leg(&self, position: usize, is_start: bool, is_whole: bool) -> Leg {
        let bond = if is_start || is_whole { Bond::Link(position) } else { Bond::LinkEnd(position) };
        let is_odd = if is_whole {
            self.cells.algebra.odd.iter().map(|odd| odd % 2 == 1).collect()
        } else {
            self.is_odd.clone()
        };
        Leg { bond, is_start, is_odd }
    }

    fn link_node(&self, position: usize, edge: Edge) -> Node {
        let leg = |bond, is_start| Leg { bond, is_start, is_odd: self.is_odd.clone() };
        let values = self
            .link
            .indexed_iter()
            .map(|((mode, _), value)| if self.is_odd[mode] { edge.phase * value } else { *value });
        Node {
            legs: vec![leg(Bond::Link(position), false), leg(Bond::LinkEnd(position), true)],
            values: values.collect_vec().into(),
        }
    }

    /// Applies the factor of a whole edge to the first leg of the cell at its start.
    fn across(&self, terms: &[LinkTerm], edge: Edge, values: &[f64]) -> Vec<f64> {
        let algebra = &self.cells.algebra;
        let width = values.len() / algebra.len();
        let mut result = vec![0.0; values.len()];
        for &LinkTerm { start, end, factor } in terms {
            let phase = if algebra.odd[start] % 2 == 1 { edge.phase } else { 1.0 };
            linalg::add_scaled(
                &mut result[end * width..][..width],
                &values[start * width..][..width],
                phase * factor / self.link_norm,
            );
        }
        result
    }

    /// The integral of the product of what its legs stand for. The leg of an insertion is the last but one.
    fn tensor(&mut self, kind: Kind) -> Arc<Vec<f64>> {
        if let Some(known) = self.tensors.get(&kind) {
            return known.clone();
        }
        let algebra = &self.cells.algebra;
        let before = kind.edges.saturating_sub(1);
        while self.products.len() <= before {
            let last = &self.products[self.products.len() - 1];
            let parts = self.products[1].columns().into_iter().map(|mode| algebra.times_block(&mode.to_vec(), last));
            self.products.push(side_by_side(&parts.collect_vec()));
        }
        let weight = &self.weights[kind.weight];
        let values = if kind.has_a_whole_edge {
            algebra.integrals(&algebra.times_block(weight, &self.products[before]))
        } else {
            let marks = 0..if kind.is_marked { algebra.singlets.count() } else { 1 };
            let marked = marks.map(|singlet| algebra.times(&algebra.monomial(algebra.on_site(0, singlet)), weight));
            let last =
                marked.map(|weight| algebra.times_block(&weight, &self.products[kind.edges.min(1)])).collect_vec();
            product(
                linalg::of(&self.products[before]).transpose(),
                linalg::of(&algebra.integrals(&side_by_side(&last))),
            )
        };
        self.tensors.entry(kind).insert_entry(into_values(values).into()).get().clone()
    }
}

fn side_by_side(blocks: &[Block]) -> Block {
    let joined =
        concatenate(Axis(1), &blocks.iter().map(|block| block.view()).collect_vec()).expect("they have the same rows");
    joined.as_standard_layout().into_owned()
}
