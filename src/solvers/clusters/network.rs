//! Small networks of dense, even Grassmann tensors.
//!
//! Exchanging two odd legs costs a sign. Contracting the start of a bond with the end that directly follows it costs none.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;

use crate::linalg::{self, view, view_mut};
use crate::progress::Control;
use crate::tensor::sign;

/// What two legs share if they are contracted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bond {
    /// The states of a link, or its modes at its start.
    Link(usize),
    /// Its modes at its end.
    LinkEnd(usize),
    /// The singlets that something puts on a site.
    Site(usize),
}

#[derive(Clone)]
pub struct Leg {
    pub bond: Bond,
    pub is_start: bool,
    /// For each value of its index.
    pub is_odd: Arc<[bool]>,
}

#[derive(Clone)]
pub struct Node {
    pub legs: Vec<Leg>,
    /// In rows: the last leg runs fastest.
    pub values: Arc<Vec<f64>>,
}

/// The sign of writing so many odd factors in the opposite sequence.
pub fn reversal(odd: u32) -> f64 {
    sign(odd % 4 >= 2)
}

/// Joins all nodes, always the two that leave the least.
pub fn contract(mut nodes: Vec<Node>, control: &Control) -> Node {
    while nodes.len() > 1 {
        let growth = |&[first, second]: &[usize; 2]| {
            let [x, y] = [&nodes[first], &nodes[second]];
            let shared: usize = x.legs.iter().filter(|leg| y.has(leg.bond)).map(Leg::len).product();
            let is_apart = !x.legs.iter().any(|leg| y.has(leg.bond));
            let [x, y] = [x, y].map(|node| node.values.len() as i128);
            (is_apart, x * y / (shared * shared) as i128 - x - y)
        };
        let [first, second] = (0..nodes.len()).array_combinations().min_by_key(growth).expect("there are two");
        let second = nodes.remove(second);
        nodes[first] = nodes[first].joined(&second, control);
    }
    nodes.pop().unwrap_or(Node { legs: Vec::new(), values: vec![1.0].into() })
}

impl Leg {
    fn len(&self) -> usize {
        self.is_odd.len()
    }
}

impl Node {
    fn has(&self, bond: Bond) -> bool {
        self.legs.iter().any(|leg| leg.bond == bond)
    }

    pub fn position(&self, bond: Bond) -> usize {
        self.legs.iter().position(|leg| leg.bond == bond).expect("the node has that leg")
    }

    fn joined(&self, other: &Self, control: &Control) -> Self {
        let (shared, own): (Vec<usize>, Vec<usize>) =
            (0..self.legs.len()).partition(|&leg| other.has(self.legs[leg].bond));
        let theirs = (0..other.legs.len()).filter(|&leg| !self.has(other.legs[leg].bond)).collect_vec();
        let met = shared.iter().map(|&leg| other.position(self.legs[leg].bond)).collect_vec();

        // The pairs must nest, and each must have its start on the left.
        let mask = |legs: &mut dyn Iterator<Item = &usize>| legs.map(|leg| 1 << leg).sum::<usize>();
        let (of_shared, of_ends) =
            (mask(&mut shared.iter()), mask(&mut shared.iter().filter(|&&leg| !self.legs[leg].is_start)));
        let of_pairs =
            |odd: usize| reversal((odd & of_shared).count_ones()) * sign((odd & of_ends).count_ones() % 2 == 1);
        let left = self.arranged(&[&own[..], &shared].concat(), of_pairs);
        let right = other.arranged(&[&met[..], &theirs].concat(), |_| 1.0);

        let inner: usize = shared.iter().map(|&leg| self.legs[leg].len()).product();
        let (rows, columns) = (left.len() / inner, right.len() / inner);
        let mut values = vec![0.0; rows * columns];
        linalg::set_product(
            view_mut(&mut values, rows, columns),
            view(&left, rows, inner),
            view(&right, inner, columns),
            1.0,
        );
        control.count(2.0 * (rows * inner * columns) as f64, (left.len() + right.len()) as f64);
        let legs = own.iter().map(|&leg| &self.legs[leg]).chain(theirs.iter().map(|&leg| &other.legs[leg]));
        Self { legs: legs.cloned().collect(), values: values.into() }
    }

    /// The values with the legs in this sequence. `factor` gets the odd legs as bits, by their old positions.
    pub fn arranged(&self, sequence: &[usize], factor: impl Fn(usize) -> f64) -> Cow<'_, [f64]> {
        let can_be_odd: usize = self.legs.iter().positions(|leg| leg.is_odd.contains(&true)).map(|leg| 1 << leg).sum();
        let crossings =
            sequence.iter().array_combinations().filter(|[x, y]| x > y).map(|[x, y]| 1 << x | 1 << y).collect_vec();
        let of_mask =
            |odd: usize| factor(odd) * sign(crossings.iter().filter(|&&pair| odd & pair == pair).count() % 2 == 1);
        let signs = (0..=can_be_odd).map(of_mask).collect_vec();
        if crossings.is_empty() && signs.iter().all(|&sign| sign == 1.0) {
            return Cow::Borrowed(&self.values);
        }
        let stride = |leg: usize| self.legs[leg + 1..].iter().map(Leg::len).product::<usize>();
        // Each half of the legs is listed once, so that the innermost loop is long.
        let places = |legs: &[usize]| {
            legs.iter().fold(vec![Place::default()], |places, &leg| {
                let steps = self.legs[leg]
                    .is_odd
                    .iter()
                    .enumerate()
                    .map(|(index, &is_odd)| (index * stride(leg), usize::from(is_odd) << leg));
                let steps = steps.collect_vec();
                places
                    .iter()
                    .flat_map(|place| {
                        steps.iter().map(|(offset, odd)| Place { offset: place.offset + offset, odd: place.odd | odd })
                    })
                    .collect()
            })
        };
        let (outer, inner) = sequence.split_at(sequence.len() / 2);
        let inner = places(inner);
        let mut values = Vec::with_capacity(self.values.len());
        for outer in places(outer) {
            values.extend(
                inner.iter().map(|inner| self.values[outer.offset + inner.offset] * signs[outer.odd | inner.odd]),
            );
        }
        Cow::Owned(values)
    }
}

/// Where some indices lead, and which of their legs are odd.
#[derive(Clone, Copy, Default)]
struct Place {
    offset: usize,
    odd: usize,
}
