//! The initial site tensor (sections 2.1 and 2.2 of the paper), with m, μ and γ left open.
//!
//! ```text
//!    T = (the site's integral) × Π_corners u_R^(1/4) × Π_f (2m_f)^monomers × Π_{time legs} e^{μ·q/2} γ^{hops/2}
//! ```
//!
//! The first two factors are worked out once for each theory, and the others put in at each point.
//! Both links at a corner are given the same irrep, so the hook conditions hold by construction.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use rayon::prelude::*;

use super::Model;
use super::basis::{Basis, DressedStates, Dressing, LinkCache};
use super::plaquette::{Corner, Excitation, Plaquettes};
use super::site::{Attachment, ColorIndex, integrate};
use crate::error::Result;
use crate::group::{Characters, IrrepId};
use crate::progress::Control;
use crate::series::Series;
use crate::tensor::{Axis, Block, BlockKey, HalfOrders, MAX_FLAVOURS, PerPort, Port, Side, Tensor};

/// A term of the corners' series below this is taken to vanish. Chosen, not measured.
const NEGLIGIBLE_FACTOR: f64 = 1e-14;

pub struct SiteTable {
    /// The legs, with no blocks.
    frame: Tensor,
    entries: BTreeMap<BlockKey, Vec<TableElement>>,
}

struct TableElement {
    /// Within its block.
    offset: usize,
    /// The power of 2m of each flavour.
    monomers: [u8; MAX_FLAVOURS],
    /// On the two time legs together.
    time_hops: u8,
    value: f64,
}

/// A corner whose plaquette carries a nontrivial irrep.
struct Occupied<'a> {
    corner: Corner,
    excitation: &'a Excitation,
}

impl SiteTable {
    pub fn new(plaquettes: Plaquettes, cache: &mut LinkCache, control: &Control) -> Result<Self> {
        let characters = &plaquettes.theory.characters;
        let budget = plaquettes.site_budget();
        let axes = Axis::first(plaquettes.theory.dimension);
        let ports = iproduct!(Side::BOTH, axes).map(|(side, axis)| axis.port(side)).collect_vec();
        let bases: Vec<Basis> = ports.iter().map(|&port| Basis::new(plaquettes, port, cache, control)).try_collect()?;
        let frame = Tensor::frame(ports.iter().zip(&bases).map(|(&port, basis)| (port, basis.leg.clone())), budget);
        let site = Site { plaquettes, frame: &frame, bases: &bases };

        let corners = iproduct!(&ports, &ports)
            .filter(|(p, q)| p.axis < q.axis)
            .map(|(&p, &q)| Corner::between(p, q))
            .collect_vec();
        let choices =
            plaquettes.choices(&corners, |picked| budget.admits_site(used_by(picked.iter().copied(), characters)));
        let parts = choices.into_par_iter().map(|picked| {
            control.check()?;
            let all = corners.iter().zip(picked).map(|(&corner, excitation)| Occupied { corner, excitation });
            Ok(site.entries(&all.filter(|corner| corner.excitation.irrep != IrrepId::TRIVIAL).collect_vec()))
        });
        let mut entries: BTreeMap<BlockKey, Vec<TableElement>> = BTreeMap::new();
        for (key, entry) in parts.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            entries.entry(key).or_default().push(entry);
        }
        Ok(Self { frame, entries })
    }

    /// The number of values in the tensor.
    pub fn len(&self) -> f64 {
        self.entries.keys().map(|key| self.frame.block_len(key) as f64).sum()
    }

    /// The logarithm of the largest factor that the couplings give an entry of order 0.
    pub fn ln_scale(&self, model: &Model) -> f64 {
        let lowest = self.entries.iter().filter(|(key, _)| self.frame.used(key).order() == 0);
        let logarithms = lowest.flat_map(|(key, entries)| {
            entries.iter().map(|entry| self.ln_fugacity(key, &model.mu) + entry.ln_factor(model))
        });
        logarithms.fold(f64::NEG_INFINITY, f64::max)
    }

    /// The tensor divided by e^`ln_scale`. Working in logarithms keeps any couplings in range.
    pub fn tensor(&self, model: &Model, ln_scale: f64) -> Tensor {
        let blocks = self.entries.par_iter().map(|(&key, _)| {
            let mut data = vec![0.0; self.frame.block_len(&key)];
            for (offset, value) in self.values(&key, model, ln_scale) {
                data[offset] = value;
            }
            Block { key, data }
        });
        self.frame.clone().with_blocks(blocks.collect())
    }

    /// The legs, with no blocks.
    pub fn frame(&self) -> &Tensor {
        &self.frame
    }

    pub fn keys(&self) -> impl Iterator<Item = &BlockKey> {
        self.entries.keys()
    }

    /// The entries of one block of [`SiteTable::tensor`] that need not vanish, each after its offset.
    pub fn values(&self, key: &BlockKey, model: &Model, ln_scale: f64) -> impl Iterator<Item = (usize, f64)> {
        let common = self.ln_fugacity(key, &model.mu) - ln_scale;
        self.entries[key].iter().map(move |entry| {
            (entry.offset, entry.sign_of_monomers(&model.mass) * entry.value * (common + entry.ln_factor(model)).exp())
        })
    }

    fn ln_fugacity(&self, key: &BlockKey, mu: &[f64]) -> f64 {
        Axis::TIME.ports().iter().map(|&port| self.frame.sector(key, port).charge.dot(mu) / 2.0).sum()
    }
}

impl TableElement {
    /// From the masses and γ.
    fn ln_factor(&self, model: &Model) -> f64 {
        let present = model.mass.iter().zip(self.monomers).filter(|&(_, count)| count > 0);
        let of_monomers: f64 = present.map(|(m, count)| f64::from(count) * (2.0 * m.abs()).ln()).sum();
        of_monomers + f64::from(self.time_hops) / 2.0 * model.gamma.ln()
    }

    /// A finite difference around a tiny mass reaches negative ones.
    fn sign_of_monomers(&self, mass: &[f64]) -> f64 {
        mass.iter().zip(self.monomers).map(|(m, count)| m.signum().powi(count.into())).product()
    }
}

/// What the plaquettes at some corners use of the site's budget.
fn used_by<'a>(excitations: impl Iterator<Item = &'a Excitation>, characters: &Characters) -> HalfOrders {
    excitations.map(|excitation| HalfOrders::whole(characters.order(excitation.irrep))).sum()
}

/// A site whose legs are known.
struct Site<'a> {
    plaquettes: Plaquettes<'a>,
    frame: &'a Tensor,
    /// For each of the frame's ports.
    bases: &'a [Basis],
}

impl Site<'_> {
    /// The entries for one choice of the occupied corners.
    fn entries(&self, occupied: &[Occupied]) -> Vec<(BlockKey, TableElement)> {
        let theory = self.plaquettes.theory;
        let ports = &self.frame.ports;
        let (attachments, dressed): (Vec<Attachment>, Vec<&DressedStates>) =
            ports.iter().zip(self.bases).map(|(&port, basis)| self.attach(port, basis, occupied)).unzip();
        let (backward, forward) = attachments.split_at(theory.dimension);
        let factors = self.corner_factors(occupied);

        let mut entries = Vec::new();
        for integral in integrate(backward, forward, theory.colors) {
            let mut sectors = PerPort::default();
            let mut offset = 0;
            let mut time_hops = 0;
            for (&port, states) in ports.iter().zip(&dressed) {
                let state = integral.states[port] as usize;
                let address = states.addresses[state];
                if port.axis == Axis::TIME {
                    time_hops += states.states[state].hops;
                }
                sectors[port] = address.sector;
                offset = offset * self.frame.legs[port].dim(address.sector) + address.position;
            }
            for (site, factor) in factors.iter().enumerate().filter(|(_, factor)| factor.abs() > NEGLIGIBLE_FACTOR) {
                let entry =
                    TableElement { offset, monomers: integral.monomers, time_hops, value: integral.value * factor };
                entries.push((BlockKey { sectors, site: site as u8 }, entry));
            }
        }
        entries
    }

    /// The states of one leg that go with the occupied corners.
    fn attach<'b>(&self, port: Port, basis: &'b Basis, occupied: &[Occupied]) -> (Attachment<'b>, &'b DressedStates) {
        let mut dressing = Dressing::default();
        let mut indices = Vec::new();
        for towards in self.plaquettes.beside(port) {
            if let Some(corner) = occupied.iter().position(|other| other.corner == Corner::between(port, towards)) {
                let irrep = occupied[corner].excitation.irrep;
                dressing[towards] = irrep;
                indices.push(ColorIndex { corner, dim: self.plaquettes.theory.characters[irrep].representation.dim() });
            }
        }
        let dressed = &basis.dressed[&dressing];
        (Attachment { port, states: &dressed.states, indices }, dressed)
    }

    /// The site's share of the plaquettes' coefficients u_R, by site occupation.
    ///
    /// Each corner takes a fourth root of the leading term, and the first corner of a plaquette takes
    /// the rest of the series.
    fn corner_factors(&self, occupied: &[Occupied]) -> Series {
        let characters = &self.plaquettes.theory.characters;
        let spare = self.frame.budget.spare(used_by(occupied.iter().map(|corner| corner.excitation), characters));
        occupied.iter().fold(Series::constant(spare, 1.0), |product, Occupied { corner, excitation }| {
            let terms = &excitation.coefficient[characters.order(excitation.irrep)..];
            let is_first = corner.ports().iter().all(|port| port.side == Side::Forward);
            let rest = Series::from_fn(spare, |s| if s == 0 || is_first { terms[s] / terms[0] } else { 0.0 });
            product * rest * terms[0].powf(0.25)
        })
    }
}
