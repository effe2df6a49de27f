//! Pools the quark sectors of several runs into one canonical table. This is not in the paper.
//!
//! A run on a transition shares its states between the phases, and one beside it may have dropped the
//! phase that wins. So each quark number is taken from the run in which it had the largest share, the
//! vacuum from the run at μ = 0, and the full lattice from its closed form.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::run::Run;
use crate::analysis::reference;
use crate::analysis::results::canonical::{CanonicalTable, Row};
use crate::analysis::tuning::{
    LEAST_SHARE_ABOVE_ROUNDING, LEAST_TRUSTED_SHARE, MOST_SHARE_OF_UNTRUSTED, NEGLIGIBLE_SHARE,
};
use crate::series::Series;
use crate::theory::{Coupling, Flavour, Model};

#[derive(Default)]
pub struct Pool {
    pub table: CanonicalTable,
    /// For each row, the position of its run, or `None` if it is exact.
    sources: Vec<Option<usize>>,
}

/// The best row so far for one quark number.
#[derive(Clone)]
struct Candidate {
    row: Row,
    source: Option<usize>,
    /// The logarithm of its share of its run; infinite if no other run may replace it.
    rank: f64,
    is_trusted: bool,
}

/// Chemical potentials deep in each phase that a run elsewhere may have dropped, the vacuum first.
pub fn seeds(model: &Model) -> Vec<Vec<f64>> {
    let full = model.saturating_mu();
    let mut seeds = vec![vec![0.0; model.flavours()]];
    if !model.group.has_baryons() {
        seeds.extend((model.flavours() == 2).then(|| vec![full, -full]));
        return seeds;
    }
    if model.flavours() == 2 {
        seeds.push(vec![full, 0.0]);
        seeds.extend((!model.mass.iter().all_equal()).then(|| vec![0.0, full]));
    }
    if reference::exact_full_lattice(model).is_none() {
        seeds.push(vec![full; model.flavours()]);
    }
    seeds
}

impl Pool {
    pub fn new(model: &Model, runs: &[&Run]) -> Self {
        let mut best: BTreeMap<Vec<i32>, Candidate> = BTreeMap::new();
        let of_runs = runs.iter().enumerate().flat_map(|(position, run)| candidates(model, run, position));
        for candidate in full_lattices(model).into_iter().chain(of_runs).flat_map(|own| with_images(model, own)) {
            if best.get(&candidate.row.quarks).is_none_or(|known| candidate.rank > known.rank) {
                best.insert(candidate.row.quarks.clone(), candidate);
            }
        }

        // A faint sector of one run may be far too large. Where it would matter, a run would have kept it.
        let trusted = best.values().filter(|candidate| candidate.is_trusted).map(|candidate| candidate.row.clone());
        let trusted = CanonicalTable { rows: trusted.collect() };
        let ceilings =
            runs.iter().map(|run| trusted.ln_z(model, run.mu()) + MOST_SHARE_OF_UNTRUSTED.ln()).collect_vec();
        let stays_faint =
            |row: &Row| runs.iter().zip(&ceilings).all(|(run, &most)| row.ln_weight(model, run.mu()) < most);
        let is_wild = best.values().filter(|own| !own.is_trusted && !stays_faint(&own.row));
        for image in is_wild.flat_map(|own| with_images(model, own.clone())).collect_vec() {
            best.remove(&image.row.quarks);
        }

        let (rows, sources) = best.into_values().map(|candidate| (candidate.row, candidate.source)).unzip();
        let mut pool = Self { table: CanonicalTable { rows }, sources };
        pool.fill_in(model, |row| &mut row.sigma);
        pool.fill_in(model, |row| &mut row.curvature);
        pool
    }

    /// Each run's share of Z_0 at `mu`, by its position, unless it is negligible.
    pub fn shares_of_runs(&self, model: &Model, mu: &[f64]) -> BTreeMap<usize, f64> {
        let mut shares = BTreeMap::new();
        for (source, share) in self.sources.iter().zip(self.table.shares(model, mu)) {
            if let Some(run) = source {
                *shares.entry(*run).or_default() += share;
            }
        }
        shares.retain(|_, share| *share > NEGLIGIBLE_SHARE);
        shares
    }

    /// Only the runs that matter pay for a derivative by the masses. The rows of the others are interpolated
    /// between the nearest row that has it and the full lattice, so that they are roughly right at another β.
    fn fill_in(&mut self, model: &Model, derivative: fn(&mut Row) -> &mut Vec<Series>) {
        let rows = &mut self.table.rows;
        let known = rows.iter_mut().map(|row| (row.quarks.clone(), derivative(row).clone()));
        let known = known.filter(|(_, values)| !values.is_empty()).collect_vec();
        let room = |quarks: i32| model.most_quarks() - quarks.abs();
        for row in rows {
            if !derivative(row).is_empty() {
                continue;
            }
            let distance = |other: &[i32]| other.iter().zip(&row.quarks).map(|(x, y)| x.abs_diff(*y)).sum::<u32>();
            let partly_empty = known.iter().filter(|(other, _)| other.iter().any(|&quarks| room(quarks) > 0));
            let nearest = partly_empty.min_by_key(|(other, _)| distance(other)).or(known.first());
            let Some((quarks, values)) = nearest else { return };
            let scaled = |f: usize| values[f] * (f64::from(room(row.quarks[f])) / f64::from(room(quarks[f]).max(1)));
            *derivative(row) = (0..model.flavours()).map(scaled).collect();
        }
    }

    /// The table with only the derivatives by the masses that were paid for.
    pub fn with_only(&self, extra: &[Coupling]) -> CanonicalTable {
        let kept = |by: Coupling, values: &[Series]| if extra.contains(&by) { values.to_vec() } else { Vec::new() };
        let row = |row: &Row| Row {
            quarks: row.quarks.clone(),
            f: row.f,
            sigma: kept(Coupling::Mass(Flavour::FIRST), &row.sigma),
            curvature: kept(Coupling::MassTwice(Flavour::FIRST), &row.curvature),
            change: None,
        };
        CanonicalTable { rows: self.table.rows.iter().map(row).collect() }
    }
}

fn full_lattices(model: &Model) -> Vec<Candidate> {
    let Some(f) = reference::exact_full_lattice(model) else { return Vec::new() };
    let fillings = model.each_flavour().map(|_| [model.most_quarks(), -model.most_quarks()]).multi_cartesian_product();
    let zeros = vec![Series::zero(model.nmax); model.flavours()];
    let row = |quarks| Row { quarks, f, sigma: zeros.clone(), curvature: zeros.clone(), change: None };
    fillings.map(|quarks| Candidate { row: row(quarks), source: None, rank: f64::INFINITY, is_trusted: true }).collect()
}

fn candidates(model: &Model, run: &Run, position: usize) -> Vec<Candidate> {
    let sectors = run.quark_sectors().unwrap_or_default();
    let Some(leading) = sectors.iter().max_by(|x, y| x.ln_share.total_cmp(&y.ln_share)) else { return Vec::new() };
    let is_vacuum_run = run.mu().iter().all(|&mu| mu == 0.0);
    let least_trusted = if run.is_truncated() { LEAST_TRUSTED_SHARE } else { LEAST_SHARE_ABOVE_ROUNDING };
    let candidates = sectors.iter().map(|sector| {
        let is_trusted = model.lattice.is_strip() || sector.ln_share > least_trusted.ln();
        // The higher orders of a faint sector can be wrong by any amount.
        let mended = |own: Series, leading: Series| {
            Series::from_fn(own.order(), |n| if n == 0 || is_trusted { own[n] } else { leading[n] })
        };
        let by_flavour = |by: fn(Flavour) -> Coupling| {
            let of = |by| Some(mended(*sector.values.derivatives.get(&by)?, *leading.values.derivatives.get(&by)?));
            model.each_flavour().map(by).filter_map(of).collect()
        };
        let row = Row {
            quarks: sector.quarks.clone(),
            f: mended(sector.values.ln_z, leading.values.ln_z),
            sigma: by_flavour(Coupling::Mass),
            curvature: by_flavour(Coupling::MassTwice),
            change: None,
        };
        let is_vacuum = is_vacuum_run && sector.quarks.iter().all(|&quarks| quarks == 0);
        Candidate {
            row,
            source: Some(position),
            rank: if is_vacuum { f64::INFINITY } else { sector.ln_share },
            is_trusted,
        }
    });
    candidates.collect()
}

/// Charge conjugation gives −Q the same weight, and equal masses let the flavours change places.
fn with_images(model: &Model, own: Candidate) -> Vec<Candidate> {
    let mut images = vec![own];
    if model.flavours() > 1 && model.mass.iter().all_equal() {
        let mut swapped = images[0].clone();
        swapped.row.quarks.reverse();
        swapped.row.sigma.reverse();
        swapped.row.curvature.reverse();
        images.push(swapped);
    }
    let mut conjugates = images.clone();
    conjugates.iter_mut().flat_map(|image| &mut image.row.quarks).for_each(|quarks| *quarks = -*quarks);
    [images, conjugates].concat()
}
