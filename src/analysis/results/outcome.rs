//! What a task produces.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::canonical::CanonicalTable;
use super::cold::ColdPhases;
use super::plane::Plane;
use super::ridge::Ridge;
use super::sample::{Sample, SampleId};
use super::transition::Transition;
use crate::analysis::task::Task;
use crate::analysis::tuning::LARGEST_LAST_TERM;
use crate::observables::{Estimate, Observable, Phase, Quantity};
use crate::series::Series;
use crate::solvers::{Convergence, Revision, Spectrum};
use crate::warning::{Warning, WarningKind, two_lists};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    /// The engine that computed it. A stored result keeps this outside its record.
    #[serde(skip)]
    pub revision: Revision,
    pub completion: Completion,
    /// If memory stopped a tolerance, the work that each attempt counted, which decides how far it may go on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub counted_work: Vec<f64>,
    /// The D of these results, which a tolerance may have raised.
    pub bond: usize,
    /// Whether any state was dropped. If not, the results are exact.
    pub is_truncated: bool,
    /// In rising μ. A map has one such row after another.
    pub samples: Vec<Sample>,
    pub failures: Vec<Failure>,
    pub transitions: Vec<Transition>,
    /// Of a row of a diagram, if it crosses one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ridge: Option<Ridge>,
    /// Of a diagram of the bulk, which has no samples.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plane: Option<Arc<Plane>>,
    /// Where the sectors were pooled, except in a map.
    #[serde(default)]
    pub table: Option<CanonicalTable>,
    /// What takes its place in the bulk at T = 0.
    #[serde(default, rename = "phases", skip_serializing_if = "Option::is_none")]
    pub cold: Option<ColdPhases>,
    /// For each stage of a solver that iterates.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sweeps: Vec<Convergence>,
    /// Whether its sweeps began from those of another task. It must then not be stored.
    #[serde(skip)]
    pub is_warm: bool,
    /// Of the run at `spectra_mu`: the point itself, or the middle of a scan or of the first step.
    pub spectra: Vec<Spectrum>,
    pub spectra_mu: Vec<f64>,
    /// What the reader must know before trusting the numbers.
    #[serde(flatten, with = "two_lists")]
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Completion {
    /// The task would end here on any machine.
    #[default]
    Finished,
    /// The tolerance is not met, and more memory would let D rise. The last warning says so.
    OutOfMemory,
}

/// Is shown each partial outcome, as points and fits arrive.
pub type Watcher<'a> = &'a mut (dyn FnMut(&Outcome) + Send);

/// A point where the run failed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    pub mu: Vec<f64>,
    pub cause: String,
}

impl Outcome {
    /// The half-height point of the first step that has one.
    pub fn first_half_height(&self) -> Option<f64> {
        self.transitions.iter().find_map(|transition| transition.half_height)
    }

    pub fn is_bulk(&self) -> bool {
        self.cold.is_some() || self.plane.is_some() || self.samples.iter().any(|sample| !sample.phases.is_empty())
    }

    /// In the bulk a point is missing only because its phase is not known, which takes nothing from the others.
    pub fn has_failed_runs(&self) -> bool {
        !self.failures.is_empty() && !self.is_bulk()
    }

    pub fn missing_points(&self) -> Option<Warning> {
        let text = format!("{} point(s) are missing: {}", self.failures.len(), self.failures.first()?.cause);
        Some(WarningKind::MissingPoints.says(text))
    }

    /// Whether [`Outcome::read_table`] has anything to read.
    pub fn has_table(&self) -> bool {
        self.table.is_some() || self.cold.is_some()
    }

    /// Whether it is summed level by level, which leaves an error at any D.
    pub fn has_levels(&self) -> bool {
        self.sweeps.iter().any(|stage| stage.is_of_levels)
    }

    /// Whether it shows sweeps that are under way, and has no values yet.
    pub fn is_iterating(&self) -> bool {
        !self.sweeps.is_empty() && self.samples.is_empty() && self.plane.is_none()
    }

    /// What the table of `task` gives at `x`, with the uncertainty of the nearest sample as its doubt.
    ///
    /// No run is made, so far from the samples the table may lack a sector that matters.
    pub fn read_table(&self, task: &Task, x: f64) -> Option<Sample> {
        let mu = task.line().mu(x);
        if let Some(phases) = &self.cold {
            let mut values = phases.at(&task.model, &mu, 0.0)?;
            values.retain(|quantity, _| task.computes(quantity.observable));
            return Some(Sample::new(SampleId(self.samples.len()), x, mu, values));
        }
        let found = self.table.as_ref()?.at(&task.model, &mu)?;
        let nearest = self.nearest_sample(x)?;
        let values = nearest.values.iter().filter_map(|(&quantity, near)| {
            let series = quantity.evaluate(&task.model, &found)?;
            Some((quantity, Estimate { series, error: None, doubt: near.uncertainty() }))
        });
        Some(Sample::new(SampleId(self.samples.len()), x, mu, values.collect()))
    }

    pub fn nearest_sample(&self, x: f64) -> Option<&Sample> {
        self.samples.iter().min_by(|first, second| (first.x - x).abs().total_cmp(&(second.x - x).abs()))
    }

    /// The β up to which the last term of the series of `quantity` stays small beside order 0 at
    /// every sample. `None` if the series has a single term.
    pub fn series_holds_below(&self, quantity: Quantity, colors: usize) -> Option<f64> {
        let series: Vec<Series> = self.samples.iter().filter_map(|sample| sample.series(quantity)).collect();
        let order = Some(series.first()?.order()).filter(|&order| order > 0)?;
        let largest = |n: usize| series.iter().map(|terms| terms[n].abs()).fold(1e-12, f64::max);
        // The plaquette starts from next to nothing, so its bound sets the scale.
        let scale = if quantity.observable == Observable::Plaquette { 1.0 } else { largest(0).max(1e-6) };
        // One term may happen to vanish, so the fastest growth of any stands in for that of the last.
        let growth = (1..=order).map(|n| (largest(n) / scale).powf((n as f64).recip())).fold(0.0, f64::max);
        let by_next_term = most_beta(order, colors);
        let limit = (LARGEST_LAST_TERM.powf((order as f64).recip()) / growth).min(by_next_term);
        Some(self.before_a_change_of_phase(limit))
    }

    /// The β up to `most` until which every sample stays in its phase. No term shows that a jump has moved past one.
    fn before_a_change_of_phase(&self, most: f64) -> f64 {
        const STEPS: u32 = 200;
        if !self.is_bulk() {
            return most;
        }
        let has_changed = |sample: &Sample, beta: f64| match &self.cold {
            Some(phases) => phases.has_passed(&sample.mu, beta),
            None => Phase::by_stability(&sample.phases, beta).first().copied() != sample.phases.first(),
        };
        let beta = |step: u32| most * f64::from(step) / f64::from(STEPS);
        let is_last = |&step: &u32| self.samples.iter().any(|sample| has_changed(sample, beta(step + 1)));
        (0..STEPS).find(is_last).map_or(most, beta)
    }
}

/// No way to sum a series of this order holds beyond this β. The gauge action is a series in β / 2Nc, which sets the
/// size of the next term.
pub fn most_beta(order: usize, colors: usize) -> f64 {
    if order == 0 { 0.0 } else { 2.0 * colors as f64 * LARGEST_LAST_TERM.powf((order as f64 + 1.0).recip()) }
}
