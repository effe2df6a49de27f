//! The integrals over a few links, with traces of closed loops of them, as a network whose open legs are singlets.
//!
//! ```text
//!    ∫ Π dU  Π_loops tr(U U … U†)  Π_links exp( h (e^μ χ̄ U χ − e^−μ χ̄ U† χ) )
//! ```
//!
//! Each link is a sum over its states. At a site their ends are multiplied, the colours of the loops' corners are
//! contracted, and what is left is a singlet. The signs of bringing the ends together are left to the caller.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::grassmann::Monomial;
use super::link::{GaugeFactor, LinkState, Quarks, link_states};
use super::singlets::Singlets;
use crate::error::Result;
use crate::group::Representation;
use crate::tensor::Side;

/// Those of two plaquettes, or of a loop around time.
const MOST_CORNERS: usize = 8;

#[derive(Clone, Copy)]
pub struct Link {
    pub start: usize,
    pub end: usize,
    /// The staggered phase, times γ in time.
    pub hop: f64,
    pub mu: f64,
}

/// One factor U or U† of a loop.
#[derive(Clone, Copy)]
pub struct Step {
    pub link: usize,
    pub is_along: bool,
}

pub type Loop = Vec<Step>;

/// A link at a site.
#[derive(Clone)]
pub struct End {
    pub link: usize,
    pub is_start: bool,
    /// For each state of the link.
    pub is_odd: Vec<bool>,
}

pub struct Vertex {
    pub ends: Vec<End>,
    /// By the state of each end and then by singlet, in rows.
    pub values: Vec<f64>,
}

/// Where a loop passes a link.
#[derive(Clone, Copy)]
struct Passage {
    is_along: bool,
    /// The corners at the link's start and end.
    corners: [usize; 2],
}

/// What a coefficient of a partial product multiplies.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Fields {
    /// The row of the states so far.
    states: usize,
    quarks: Monomial,
    /// The colour of each corner of which only one link has been multiplied in.
    open: [Option<u8>; MOST_CORNERS],
}

pub fn reversed(steps: &Loop) -> Loop {
    steps.iter().rev().map(|step| Step { is_along: !step.is_along, ..*step }).collect()
}

/// One for each site. The sites count from 0, and each has a link.
pub fn vertices(singlets: Singlets, links: &[Link], loops: &[Loop]) -> Result<Vec<Vertex>> {
    let mut passages = vec![Vec::new(); links.len()];
    let mut first = 0;
    for steps in loops {
        for (position, &Step { link, is_along }) in steps.iter().enumerate() {
            let [before, after] = [position, (position + 1) % steps.len()].map(|corner| first + corner);
            passages[link]
                .push(Passage { is_along, corners: if is_along { [before, after] } else { [after, before] } });
        }
        first += steps.len();
    }
    let states: Vec<_> = passages.iter().map(|own| states(singlets, own)).try_collect()?;
    let sites = links.iter().map(|link| link.start.max(link.end) + 1).max().unwrap_or(0);
    Ok((0..sites).map(|site| vertex(singlets, site, links, &passages, &states)).collect())
}

fn states(Singlets { group, colors }: Singlets, passages: &[Passage]) -> Result<Vec<LinkState>> {
    let nalities = group.nalities(colors);
    let fundamental = Representation::antisymmetric(colors, 1);
    let mut gauge = GaugeFactor { representation: Representation::trivial(colors), nality: 0 };
    for passage in passages {
        let own = if passage.is_along { fundamental.clone() } else { fundamental.conjugate() };
        gauge.representation = gauge.representation.times(&own);
        gauge.nality += if passage.is_along { 1 } else { nalities - 1 };
    }
    link_states(Quarks { colors, nalities, flavours: 1 }, &gauge)
}

fn vertex(
    singlets: Singlets,
    site: usize,
    links: &[Link],
    passages: &[Vec<Passage>],
    states: &[Vec<LinkState>],
) -> Vertex {
    let mut ends = Vec::new();
    let mut product = FxHashMap::from_iter([(Fields::default(), 1.0)]);
    for (link, own) in links.iter().enumerate().filter(|(_, own)| own.start == site || own.end == site) {
        let is_start = own.start == site;
        let corners = passages[link].iter().map(|passage| passage.corners[usize::from(!is_start)]).collect_vec();
        let mut next: FxHashMap<Fields, f64> = FxHashMap::default();
        for (position, state) in states[link].iter().enumerate() {
            let of_hops = own.hop.powi(state.hops.into()) * (own.mu * f64::from(state.charge.total())).exp();
            let (side, factor) = if is_start { (Side::Forward, of_hops) } else { (Side::Backward, 1.0) };
            for (summand, (fields, value)) in state.ends[side].summands.iter().cartesian_product(&product) {
                if let Some((quarks, sign)) = fields.quarks.times(summand.quarks)
                    && let Some(open) =
                        contract_colors(fields.open, &corners, summand.plaquette_colors, singlets.colors)
                {
                    let fields = Fields { states: fields.states * states[link].len() + position, quarks, open };
                    *next.entry(fields).or_default() += sign * factor * value * summand.value;
                }
            }
        }
        product = next;
        ends.push(End { link, is_start, is_odd: states[link].iter().map(|state| state.hops % 2 == 1).collect() });
    }
    let mut values = vec![0.0; ends.iter().map(|end| end.is_odd.len()).product::<usize>() * singlets.count()];
    for (fields, value) in product {
        if let Some(singlet) = singlets.witnessed_by(fields.quarks) {
            values[fields.states * singlets.count() + singlet.index] += singlet.factor * value;
        }
    }
    Vertex { ends, values }
}

/// Opens each corner, or closes it if its other link has the same colour. `index` holds a colour for each.
fn contract_colors(
    mut open: [Option<u8>; MOST_CORNERS],
    corners: &[usize],
    mut index: usize,
    colors: usize,
) -> Option<[Option<u8>; MOST_CORNERS]> {
    for &corner in corners.iter().rev() {
        let color = (index % colors) as u8;
        index /= colors;
        open[corner] = match open[corner] {
            None => Some(color),
            Some(other) if other == color => None,
            Some(_) => return None,
        };
    }
    Some(open)
}
