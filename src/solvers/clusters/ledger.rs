//! The potential on a grid of fields, for phase diagrams.
//!
//! The fixed point at a field depends on neither m nor β, so each is solved once and kept for all of them. No entry
//! depends on what was asked for before it.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;

use super::belief::{Belief, Held};
use super::cells::Cells;
use super::expansion::{Counts, Expansion};
use super::modes::Modes;
use super::paths::Column;
use super::potential::{Entry, each, stiffness};
use super::tuning::ledger::{
    AROUND_THE_MASS, FIELD_STEP, LAST_REFERENCE, MARGIN, MOST_FILLING, OF_LEVEL_3_OF_F_1, OF_THE_LOOP,
    doubt_of_the_tail,
};
use super::tuning::modes::LEAST_SOUND_BOND;
use super::tuning::potential::tail;
use crate::error::{Result, unless_numerical};
use crate::progress::Control;
use crate::solvers::potentials::{Couplings, FieldGrid, Height, Potentials, Source};

pub struct Ledger {
    /// At any γ.
    cells: Cells,
    counts: Counts,
    /// By the bits of γ.
    temperatures: Memo<u64, Arc<Temperature>>,
}

struct Temperature {
    cells: Cells,
    expansion: Expansion,
    /// By the bits of μ.
    stations: Memo<u64, Arc<Station>>,
}

/// One T and μ. Entries are `None` where the solver fails.
struct Station {
    column: Column,
    modes: Option<Modes>,
    entries: Memo<u32, Option<Entry>>,
    /// Each is the sum of all levels, and level 3.
    responses: Memo<(Source, u32), Option<[f64; 2]>>,
}

/// No lock is held while a value is made, since that takes other threads.
struct Memo<Key, Value>(Mutex<HashMap<Key, Value>>);

impl<Key: Hash + Eq, Value: Clone> Memo<Key, Value> {
    fn new() -> Self {
        Self(Mutex::default())
    }

    fn get_or(&self, key: Key, make: impl FnOnce() -> Result<Value>) -> Result<Value> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = known().get(&key) {
            return Ok(value.clone());
        }
        let value = make()?;
        Ok(known().entry(key).or_insert(value).clone())
    }
}

impl Ledger {
    pub fn new(cells: Cells, counts: Counts) -> Self {
        Self { cells, counts, temperatures: Memo::new() }
    }

    /// Does `work` once for the modulus of each field, and gives the results by field.
    fn along_the_field<T: Clone + Send>(
        &self,
        at: Couplings,
        fields: Range<i32>,
        control: &Control,
        work: impl Fn(&Visit, u32) -> Result<T> + Sync + Send,
    ) -> Result<Vec<T>> {
        let temperature = self.temperatures.get_or(at.gamma.to_bits(), || {
            let cells = self.cells.at_gamma(at.gamma);
            let expansion = Expansion::new(&cells, self.counts.clone(), control)?;
            Ok(Arc::new(Temperature { cells, expansion, stations: Memo::new() }))
        })?;
        let station = temperature.stations.get_or(at.mu.to_bits(), || temperature.station(at.mu, control))?;
        let visit = Visit { temperature: &temperature, station: &station, step: self.grid().step, control };
        let moduli = fields.clone().map(i32::unsigned_abs).sorted().dedup().collect_vec();
        let found = each(&self.cells, &moduli, |&field| work(&visit, field))?;
        Ok(fields.map(|field| found[(field.unsigned_abs() - moduli[0]) as usize].clone()).collect())
    }
}

impl Temperature {
    fn belief(&self, field: f64, column: &Column, control: &Control) -> Result<Belief<'_>> {
        self.cells.propagate(&column.bare, Held::Field(field), &self.cells.guess(0.0), control)
    }

    /// At φ = 0, which makes the potential smooth there, or else at the first field that is not too dense.
    fn modes(&self, column: &Column, control: &Control) -> Result<Modes> {
        const NUDGE: f64 = 1e-4;
        let beside = Column::at(&self.cells, column.mu.abs() + NUDGE);
        let full = MOST_FILLING * self.cells.geometry.singlets.colors as f64;
        let mut field = 0.0;
        loop {
            let belief = self.belief(field, column, control)?;
            let moved = self.cells.propagate(&beside.bare, Held::Mass(belief.mass), &belief.u, control)?;
            if moved.f - belief.f < full * NUDGE || field > LAST_REFERENCE {
                return Modes::choose(&belief, self.expansion.counts.most(), control);
            }
            field += 2.0 * FIELD_STEP;
        }
    }

    fn station(&self, mu: f64, control: &Control) -> Result<Arc<Station>> {
        let column = Column::at(&self.cells, mu);
        let modes = unless_numerical(self.modes(&column, control))?;
        control.report_run();
        Ok(Arc::new(Station { column, modes, entries: Memo::new(), responses: Memo::new() }))
    }
}

struct Visit<'a> {
    temperature: &'a Temperature,
    station: &'a Station,
    step: f64,
    control: &'a Control,
}

impl Visit<'_> {
    fn solve<T>(
        &self,
        field: u32,
        column: &Column,
        counts: &[usize],
        of: impl Fn(&Belief, &Modes) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(modes) = &self.station.modes else { return Ok(None) };
        let belief = self.temperature.belief(f64::from(field) * self.step, column, self.control);
        unless_numerical(
            belief.and_then(|belief| of(&belief, &modes.follow(&belief).without_poles(counts, belief.cells))),
        )
    }

    fn entry_with(&self, field: u32, column: &Column) -> Result<Option<Entry>> {
        let expansion = &self.temperature.expansion;
        self.solve(field, column, &expansion.counts.of_f_0, |belief, modes| {
            Ok(Entry::new(belief, &expansion.f_0(belief, modes, self.control)?))
        })
    }

    fn entry(&self, field: u32) -> Result<Option<Entry>> {
        self.station.entries.get_or(field, || self.entry_with(field, &self.station.column))
    }

    fn f_1(&self, field: u32) -> Result<Option<[f64; 2]>> {
        let (Temperature { cells, expansion, .. }, column) = (self.temperature, &self.station.column);
        self.solve(field, column, &expansion.counts.of_f_1, |belief, modes| {
            let levels = expansion.f_1(belief, modes, expansion.time_like(cells, column.mu).as_ref(), self.control)?;
            Ok([levels.iter().sum(), levels[2]])
        })
    }

    /// The mass follows the source as it follows the field. At m = m̃ that adds nothing, and at a maximum little.
    fn polyakov_loop(&self, field: u32, with_loop: &Column) -> Result<Option<[f64; 2]>> {
        let (Some(own), Some(moved)) = (self.entry(field)?, self.entry_with(field, with_loop)?) else {
            return Ok(None);
        };
        let scale = self.temperature.cells.geometry.sites() as f64 / OF_THE_LOOP;
        let change = moved.f - own.f + (own.mass - moved.mass) * own.sigma;
        Ok(Some([change * scale, (moved.level_3 - own.level_3) * scale]))
    }
}

impl Potentials for Ledger {
    fn grid(&self) -> FieldGrid {
        let is_rough = self.counts.of_f_0[1] < LEAST_SOUND_BOND;
        let step = if is_rough { 2.0 * FIELD_STEP } else { FIELD_STEP };
        FieldGrid { step, stiffness: stiffness(self.cells.geometry), is_rough }
    }

    fn fields(&self, mass: f64) -> Range<i32> {
        let [first, last] = AROUND_THE_MASS.map(|distance| ((mass + distance).max(0.0) / self.grid().step) as i32);
        first - MARGIN..last + MARGIN
    }

    fn heights(&self, at: Couplings, fields: Range<i32>, control: &Control) -> Result<Vec<Height>> {
        /// So large that nothing is trusted which is interpolated from it.
        const FAILED: Height = Height { value: 0.0, sigma: 0.0, doubt: 0.0, distrust: 1e9 };
        let even = Couplings { mu: at.mu.abs(), ..at };
        let entries = self.along_the_field(even, fields.clone(), control, |visit, field| visit.entry(field))?;
        let height = |(field, entry): (i32, Option<Entry>)| {
            let Some(entry) = entry else { return FAILED };
            let own = entry.height(self.cells.geometry, at.mass, if field < 0 { -1.0 } else { 1.0 });
            let doubt = doubt_of_the_tail(at.mass) * own.level_3;
            Height { value: own.value, sigma: own.sigma, doubt, distrust: own.distrust }
        };
        Ok(fields.zip(entries).map(height).collect())
    }

    fn responses(&self, to: Source, at: Couplings, fields: Range<i32>, control: &Control) -> Result<Vec<Height>> {
        let (found, more, doubt) = match to {
            Source::Beta => {
                let work = |visit: &Visit, field| visit.station.responses.get_or((to, field), || visit.f_1(field));
                let even = Couplings { mu: at.mu.abs(), ..at };
                (self.along_the_field(even, fields, control, work)?, 0.0, OF_LEVEL_3_OF_F_1)
            }
            Source::PolyakovLoop => {
                let with_loop = Memo::new();
                let work = |visit: &Visit, field| {
                    visit.station.responses.get_or((to, field), || {
                        let (cells, column) = (&visit.temperature.cells, &visit.station.column);
                        let weight = with_loop.get_or((), || cells.polyakov_weight(at.mu, true, control))?;
                        visit.polyakov_loop(field, &column.plus(&weight, OF_THE_LOOP))
                    })
                };
                (self.along_the_field(at, fields, control, work)?, tail(at.mass), doubt_of_the_tail(at.mass))
            }
        };
        let response = |levels: Option<[f64; 2]>| {
            let [sum, level_3] = levels.unwrap_or([f64::NAN; 2]);
            Height { value: sum + more * level_3, doubt: doubt * level_3, ..Height::default() }
        };
        Ok(found.into_iter().map(response).collect())
    }
}
