//! What links and loops put on their sites, once the gauge field is integrated out.

use std::sync::Arc;

use itertools::Itertools;

use super::algebra::{Algebra, Element};
use super::network::{self, Bond, Leg, Node, reversal};
use crate::error::Result;
use crate::linalg::add_scaled;
use crate::progress::Control;
use crate::theory::loops::{self, Link, Loop, Step, Vertex, reversed};
use crate::theory::singlets::{Singlets, Term};

/// The factor of a link without loops, Σ w_ab a(x) b(y). Each singlet a at its start has one b at its end.
#[derive(Clone)]
pub struct Hop {
    singlets: Singlets,
    at_unit_hop: Vec<Term>,
}

impl Hop {
    pub fn new(singlets: Singlets, control: &Control) -> Result<Self> {
        let pairs = traces(singlets, &[Link { start: 0, end: 1, hop: 1.0, mu: 0.0 }], &[], control)?;
        let partner = |row: &[f64]| {
            let index = row.iter().position_max_by(|x, y| x.abs().total_cmp(&y.abs())).unwrap_or(0);
            Term { index, factor: row[index] }
        };
        Ok(Self { singlets, at_unit_hop: pairs.chunks(singlets.count()).map(partner).collect() })
    }

    /// b and w_ab.
    pub fn partner(&self, singlet: usize, hop: f64, mu: f64) -> Term {
        let Term { index, factor } = self.at_unit_hop[singlet];
        let quarks = self.singlets.colors as f64 * f64::from(self.singlets.charge(singlet));
        Term { index, factor: factor * hop.powi(self.singlets.variables(singlet) as i32) * (mu * quarks).exp() }
    }

    pub fn element(&self, algebra: &Algebra, Link { start, end, hop, mu }: Link) -> Element {
        let mut element = vec![0.0; algebra.len()];
        for singlet in 0..self.singlets.count() {
            let partner = self.partner(singlet, hop, mu);
            let both = algebra.product(algebra.on_site(start, singlet), algebra.on_site(end, partner.index));
            let both = both.expect("the two sites differ");
            element[both.index] += both.factor * partner.factor;
        }
        element
    }
}

fn parities(singlets: Singlets) -> Arc<[bool]> {
    (0..singlets.count()).map(|singlet| singlets.is_odd(singlet)).collect()
}

/// The integral over the links, with the trace of each loop, as an element on all their sites.
pub fn traces(singlets: Singlets, links: &[Link], loops: &[Loop], control: &Control) -> Result<Element> {
    let node = |(site, Vertex { ends, values }): (usize, Vertex)| {
        let of_links = ends.into_iter().map(|end| Leg {
            bond: Bond::Link(end.link),
            is_start: end.is_start,
            is_odd: end.is_odd.into(),
        });
        let own = Leg { bond: Bond::Site(site), is_start: true, is_odd: parities(singlets) };
        Node { legs: of_links.chain([own]).collect(), values: values.into() }
    };
    let nodes = loops::vertices(singlets, links, loops)?.into_iter().enumerate().map(node).collect_vec();
    let sites = nodes.len();
    let whole = network::contract(nodes, control);
    let sequence = (0..sites).map(|site| whole.position(Bond::Site(site))).collect_vec();
    let mut element = whole.arranged(&sequence, |odd| reversal(odd.count_ones())).into_owned();
    // What should cancel leaves rounding error, which would make a sparse element dense.
    let noise = 1e-15 * element.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
    element
        .iter_mut()
        .filter(|value| value.abs() < noise && links.iter().all(|link| link.mu == 0.0))
        .for_each(|value| *value = 0.0);
    Ok(element)
}

/// The same with Re tr U / N for each loop.
pub fn real_traces(singlets: Singlets, links: &[Link], loops: &[Loop], control: &Control) -> Result<Element> {
    let factor = (2.0 * singlets.colors as f64).powi(-(loops.len() as i32));
    let mut sum = Vec::new();
    for senses in loops.iter().map(|own| [own.clone(), reversed(own)]).multi_cartesian_product() {
        let term = traces(singlets, links, &senses, control)?;
        sum.resize(term.len(), 0.0);
        add_scaled(&mut sum, &term, factor);
    }
    Ok(sum)
}

/// What Re tr U / N of a plaquette multiplies the factors of its four links by. `square` has four sites, and `hops` are
/// those of the links from 0 to 2, from 2 to 3, from 1 to 3 and from 0 to 1.
pub fn plaquette(square: &Algebra, hop: &Hop, hops: [f64; 4], control: &Control) -> Result<Element> {
    let sides = [[0, 2], [2, 3], [1, 3], [0, 1]].into_iter().zip(hops);
    let links = sides.map(|([start, end], hop)| Link { start, end, hop, mu: 0.0 }).collect_vec();
    let around = (0..4).map(|link| Step { link, is_along: link < 2 }).collect();
    let with_links = real_traces(square.singlets, &links, &[around], control)?;
    Ok(links.iter().fold(with_links, |rest, &link| square.times(&square.inverse(&hop.element(square, link)), &rest)))
}

/// An element on these sites of a box, ready to meet their cells.
pub fn node(singlets: Singlets, element: &[f64], sites: &[usize]) -> Node {
    let legs = sites.iter().map(|&site| Leg { bond: Bond::Site(site), is_start: true, is_odd: parities(singlets) });
    let plain = Node { legs: legs.collect(), values: element.to_vec().into() };
    let values = plain.arranged(&(0..sites.len()).collect_vec(), |odd| reversal(odd.count_ones())).into_owned();
    Node { values: values.into(), ..plain }
}
