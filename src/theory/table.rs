//! The site tensor with m and μ left open.
//!
//! m enters an entry as a power of 2m, and μ as e^{μq/2} on each time leg. So the entries are
//! worked out once for each theory and only rescaled for each point.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::link::{LinkState, link_states};
use super::site::{Attachment, integrate};
use crate::error::Result;
use crate::group::{Characters, IrrepId, Representation};
use crate::progress::Control;
use crate::series::Series;
use crate::tensor::{Axis, Block, BlockKey, Charge, Leg, MAX_FLAVOURS, PerPort, Port, Sector, SectorId, Side, Tensor};

/// The irreps that a plaquette may carry, each with its weight.
pub type PlaquetteWeights = Vec<(IrrepId, Series)>;

/// The two legs of a site that border one plaquette, the lower axis first.
pub type Corner = [Port; 2];

/// The irreps of the plaquettes beside a link, by the direction in which they extend.
type Dressing = PerPort<IrrepId>;

/// What is common to the site tensors of one theory.
pub struct Theory {
    pub colors: usize,
    pub flavours: usize,
    pub dimension: usize,
    pub characters: Characters,
    pub ordinary: PlaquetteWeights,
    /// The order up to which ordinary plaquettes are needed.
    pub budget: usize,
}

/// A corner whose plaquette has weights of its own, and the order up to which that site is needed.
pub struct Marked<'a> {
    pub corner: Corner,
    pub weights: &'a PlaquetteWeights,
    pub budget: usize,
}

/// The states of a leg, and the sector and position of each.
struct Basis {
    leg: Arc<Leg>,
    dressed: BTreeMap<Dressing, DressedStates>,
}

struct DressedStates {
    states: Arc<Vec<LinkState>>,
    places: Vec<(SectorId, usize)>,
}

/// Link states by the irreps beside the link, each with whether it is conjugated.
pub type LinkCache = BTreeMap<Vec<(IrrepId, bool)>, Arc<Vec<LinkState>>>;

struct Entry {
    offset: usize,
    monomers: [u8; MAX_FLAVOURS],
    value: f64,
}

pub struct SiteTable {
    /// The legs, with no blocks.
    frame: Tensor,
    entries: BTreeMap<BlockKey, Vec<Entry>>,
}

impl SiteTable {
    pub fn new(theory: &Theory, marked: Option<&Marked>, cache: &mut LinkCache, control: &Control) -> Result<Self> {
        let axes = Axis::first(theory.dimension);
        let ports = Side::BOTH.iter().flat_map(|&side| axes.clone().map(move |axis| axis.port(side))).collect_vec();
        let bases: Vec<Basis> = ports.iter().map(|&port| basis(theory, marked, port, cache, control)).try_collect()?;
        let legs = ports.iter().zip(&bases).map(|(&port, basis)| (port, basis.leg.clone())).collect();
        let frame = Tensor::new(ports.clone(), legs, Vec::new(), marked.map_or(theory.budget, |mark| mark.budget));

        let pairs = ports.iter().cartesian_product(&ports);
        let corners = pairs.filter(|(p, q)| p.axis < q.axis).map(|(&p, &q)| [p, q]).collect_vec();
        let choices = corners.iter().map(|&corner| weights_at(theory, marked, corner)).collect_vec();
        let parts = assignments(&choices, &theory.characters, frame.budget).into_par_iter().map(|irreps| {
            control.check()?;
            let occupied = corners.iter().zip(irreps).filter(|(_, (irrep, _))| *irrep != IrrepId::default());
            let occupied = occupied.map(|(&corner, &(irrep, weight))| (corner, irrep, weight)).collect_vec();
            Ok(entries_for(theory, &frame, &bases, &occupied))
        });
        let mut entries: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (key, entry) in parts.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            entries.entry(key).or_default().push(entry);
        }
        Ok(Self { frame, entries })
    }

    /// The number of values in the tensor.
    pub fn len(&self) -> f64 {
        self.entries.keys().map(|key| self.frame.size(key, &self.frame.order) as f64).sum()
    }

    /// The logarithm of the largest factor that m and μ give an entry of order 0.
    pub fn ln_scale(&self, mass: &[f64], mu: &[f64]) -> f64 {
        let lowest = self.entries.iter().filter(|(key, _)| self.frame.block_order(key) == 0);
        let logarithms = lowest.flat_map(|(key, entries)| {
            entries.iter().map(|entry| self.ln_fugacity(key, mu) + ln_monomers(entry, mass))
        });
        logarithms.fold(f64::NEG_INFINITY, f64::max)
    }

    /// The tensor divided by e^`ln_scale`. Working in logarithms keeps any m and μ in range.
    pub fn tensor(&self, mass: &[f64], mu: &[f64], ln_scale: f64) -> Tensor {
        let blocks = self.entries.par_iter().map(|(&key, entries)| {
            let mut data = vec![0.0; self.frame.size(&key, &self.frame.order)];
            let common = self.ln_fugacity(&key, mu) - ln_scale;
            for entry in entries {
                let sign: f64 = mass.iter().zip(entry.monomers).map(|(m, n)| m.signum().powi(n.into())).product();
                data[entry.offset] = sign * entry.value * (common + ln_monomers(entry, mass)).exp();
            }
            Block { key, data }
        });
        Tensor { blocks: blocks.collect(), ..self.frame.clone() }
    }

    fn ln_fugacity(&self, key: &BlockKey, mu: &[f64]) -> f64 {
        Axis::TIME.ports().iter().map(|&port| self.frame.sector(key, port).charge.dot(mu) / 2.0).sum()
    }
}

fn ln_monomers(entry: &Entry, mass: &[f64]) -> f64 {
    let present = mass.iter().zip(entry.monomers).filter(|&(_, count)| count > 0);
    present.map(|(m, count)| f64::from(count) * (2.0 * m.abs()).ln()).sum()
}

fn weights_at<'a>(theory: &'a Theory, marked: Option<&Marked<'a>>, [p, q]: Corner) -> &'a PlaquetteWeights {
    marked.filter(|mark| mark.corner == [p.min(q), p.max(q)]).map_or(&theory.ordinary, |mark| mark.weights)
}

/// Every way to pick one irrep from each list with orders that add to at most `budget`.
fn assignments<'a>(
    choices: &[&'a PlaquetteWeights],
    characters: &Characters,
    budget: usize,
) -> Vec<Vec<&'a (IrrepId, Series)>> {
    choices.iter().fold(vec![Vec::new()], |partial, options| {
        let longer =
            partial.iter().cartesian_product(options.iter()).map(|(picked, next)| [&picked[..], &[next]].concat());
        longer.filter(|picked| picked.iter().map(|pick| characters.order(pick.0)).sum::<usize>() <= budget).collect()
    })
}

/// The directions perpendicular to `axis`, in the order of a link's colour index.
fn beside(axis: Axis, dimension: usize) -> impl Iterator<Item = Port> {
    Axis::first(dimension).filter(move |&other| other != axis).flat_map(Axis::ports)
}

fn basis(
    theory: &Theory,
    marked: Option<&Marked>,
    port: Port,
    cache: &mut LinkCache,
    control: &Control,
) -> Result<Basis> {
    let Theory { colors, characters, .. } = theory;
    let sides = beside(port.axis, theory.dimension).collect_vec();
    let choices = sides.iter().map(|&side| weights_at(theory, marked, [port, side])).collect_vec();
    let budget = marked.filter(|mark| mark.corner.contains(&port)).map_or(theory.budget, |mark| mark.budget);
    let mut sectors: Vec<(Sector, usize)> = Vec::new();
    let mut dressed = BTreeMap::new();
    for irreps in assignments(&choices, characters, budget) {
        control.check()?;
        let dressing: Dressing = sides.iter().zip(irreps).map(|(&side, pick)| (side, pick.0)).collect();
        // A plaquette runs along its lower axis first, so it meets two of its links backwards.
        let conjugated = |side: Port| (port.axis < side.axis) != (side.side == Side::Forward);
        let occupied = sides.iter().filter(|&&side| dressing[side] != IrrepId::default());
        let factors = occupied.map(|&side| (dressing[side], conjugated(side))).collect_vec();
        if !cache.contains_key(&factors) {
            let (mut product, mut nality) = (Representation::antisymmetric(*colors, 0), 0);
            for &(id, conjugated) in &factors {
                let (irrep, boxes) = (&characters[id].representation, usize::from(characters[id].edge.nality));
                product = if conjugated { product.times(&irrep.conjugate()) } else { product.times(irrep) };
                nality += if conjugated { colors - boxes } else { boxes };
            }
            cache.insert(factors.clone(), Arc::new(link_states(*colors, theory.flavours, &product, nality)?));
        }
        let states = cache[&factors].clone();
        let edges = PerPort(dressing.0.map(|id| characters[id].edge));
        let mut place = |charge: Charge| {
            let sector = Sector { edges, link: 0, charge };
            let id = sectors.iter().position(|known| known.0 == sector).unwrap_or_else(|| {
                sectors.push((sector, 0));
                sectors.len() - 1
            });
            sectors[id].1 += 1;
            (SectorId(id as u16), sectors[id].1 - 1)
        };
        let places = states.iter().map(|state| place(state.charge)).collect();
        dressed.insert(dressing, DressedStates { states, places });
    }
    Ok(Basis { leg: Arc::new(sectors.into_iter().collect()), dressed })
}

/// The entries for one choice of the corners that carry a nontrivial irrep.
fn entries_for(
    theory: &Theory,
    frame: &Tensor,
    bases: &[Basis],
    occupied: &[(Corner, IrrepId, Series)],
) -> Vec<(BlockKey, Entry)> {
    let characters = &theory.characters;
    let (mut attachments, mut places) = (Vec::new(), Vec::new());
    for (&port, basis) in frame.order.iter().zip(bases) {
        let corner_at = |side: Port| occupied.iter().position(|entry| entry.0 == [port.min(side), port.max(side)]);
        let touching =
            beside(port.axis, theory.dimension).filter_map(|side| Some((side, corner_at(side)?))).collect_vec();
        let dressed = &basis.dressed[&touching.iter().map(|&(side, i)| (side, occupied[i].1)).collect()];
        let corners = touching.iter().map(|&(_, i)| (i, characters[occupied[i].1].representation.dim())).collect();
        attachments.push(Attachment { port, states: &dressed.states, corners });
        places.push((port, &dressed.places));
    }

    // Each corner takes a fourth root of the leading term, and the first corner of a plaquette
    // takes the rest of the series as site occupation.
    let spare = frame.budget - occupied.iter().map(|entry| characters.order(entry.1)).sum::<usize>();
    let weight = occupied.iter().fold(Series::constant(spare, 1.0), |product, (corner, irrep, weight)| {
        let tail = &weight[characters.order(*irrep)..];
        let is_first = corner.iter().all(|port| port.side == Side::Forward);
        let rest = Series::from_fn(spare, |s| if s == 0 || is_first { tail[s] / tail[0] } else { 0.0 });
        product * rest * tail[0].powf(0.25)
    });

    let (backward, forward) = attachments.split_at(theory.dimension);
    let mut entries = Vec::new();
    for integral in integrate(backward, forward, theory.colors) {
        let (mut sectors, mut offset) = (PerPort::default(), 0);
        for &(port, places) in &places {
            let (id, position) = places[integral.states[port] as usize];
            sectors[port] = id;
            offset = offset * frame.legs[port].dim(id) + position;
        }
        for (site, factor) in weight.iter().enumerate().filter(|(_, factor)| factor.abs() > 1e-14) {
            let entry = Entry { offset, monomers: integral.monomers, value: integral.value * factor };
            entries.push((BlockKey { sectors, site: site as u8 }, entry));
        }
    }
    entries
}
