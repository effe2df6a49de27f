//! Which of the results at hand the scene selects: the curve, the chosen μ, the spectrum and the pins.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;

use crate::analysis::{Job, Line, Outcome, Place, Sample, Span, Task};
use crate::explorer::parameters::{Viewpoint, position, view_of, whole_range};
use crate::explorer::work::{Request, Results, SweepReport};
use crate::solvers::Spectrum;
use crate::study::{Case, Field, Study, View};

/// All that a picture is made from.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    pub study: &'a Study,
    pub results: &'a Results,
    pub sweep: Option<&'a Arc<SweepReport>>,
    /// The μ at which the living lattice has taken over from the transition.
    pub followed: Option<f64>,
    /// Where the cursor of a phase diagram was put.
    pub cursor: Option<Place>,
}

/// The values at the chosen μ, and where they come from.
pub struct Chosen<'a> {
    pub task: &'a Task,
    pub outcome: &'a Outcome,
    pub sample: Cow<'a, Sample>,
}

/// What there is of a scan or a point.
#[derive(Clone, Copy)]
pub struct Detail<'a> {
    pub task: &'a Task,
    pub outcome: &'a Outcome,
    /// The outcome is then that of the transition, whose table stands in until the task is done.
    pub is_from_table: bool,
}

impl<'a> Detail<'a> {
    fn samples(self) -> Cow<'a, [Sample]> {
        let Self { task, outcome, is_from_table } = self;
        let positions = match &task.job {
            _ if !is_from_table => return Cow::Borrowed(&outcome.samples),
            Job::Scan(span) => span.values(),
            _ => {
                // The way through μ_B and μ_I may round it.
                let sample = outcome.read_table(task, Line::through(&task.model).position(&task.model.mu));
                return sample.map(|sample| Sample { mu: task.model.mu.clone(), ..sample }).into_iter().collect();
            }
        };
        positions.into_iter().filter_map(|x| outcome.read_table(task, x)).collect()
    }
}

impl<'a> Selection<'a> {
    pub fn detail(self, request: Option<&'a Request>) -> Option<Detail<'a>> {
        let request = request?;
        let finished = self.results.best_finished(request);
        if let Some(lead) = self.results.lead().filter(|lead| finished < Some(lead.position)) {
            return Some(Detail { task: &request.0[lead.position], outcome: lead.outcome, is_from_table: true });
        }
        self.results.best(Some(request)).map(|(task, outcome)| Detail { task, outcome, is_from_table: false })
    }

    /// The transition of the current parameters, with the points of the scan if there is one.
    pub fn main_curve(self) -> Option<(Task, Outcome)> {
        let scan = self.detail(self.results.agenda.scan.as_ref());
        let Some((task, transition)) = self.results.transition() else {
            return scan.map(|scan| (scan.task.clone(), scan.outcome.clone()));
        };
        let mut outcome = transition.clone();
        if let Some((scan, [from, to])) = scan.zip(self.study.range) {
            // The two may be at different D, so their points are not interleaved.
            let windows = outcome.transitions.iter().filter_map(|step| step.window);
            let windows: Vec<Span> = windows.filter(|window| to - from >= window.width()).collect();
            let is_outside = |sample: &&Sample| !windows.iter().any(|span| (span.from..=span.to).contains(&sample.x));
            outcome.samples.retain(|_| !windows.is_empty());
            outcome.samples.extend(scan.samples().iter().filter(is_outside).cloned());
            outcome.samples.sort_by(|x, y| x.x.total_cmp(&y.x));
            if !scan.is_from_table {
                outcome.failures.extend(scan.outcome.failures.iter().cloned());
                outcome.warnings.extend(scan.outcome.warnings.iter().cloned());
                outcome.is_truncated |= scan.outcome.is_truncated;
                // It has the runs of the wider range as well.
                if scan.outcome.bond == outcome.bond && !windows.is_empty() {
                    outcome.table = scan.outcome.table.clone().or(outcome.table);
                }
            }
        }
        Some((task.clone(), outcome))
    }

    pub fn chosen(self) -> Option<Chosen<'a>> {
        if self.results.agenda.point.is_some() {
            let point = self.detail(self.results.agenda.point.as_ref())?;
            let sample = Cow::Owned(point.samples().first()?.clone());
            return Some(Chosen { task: point.task, outcome: point.outcome, sample });
        }
        let (task, outcome) = self.results.transition()?;
        let sample = outcome.nearest_sample(outcome.first_half_height().unwrap_or(0.0))?;
        Some(Chosen { task, outcome, sample: Cow::Borrowed(sample) })
    }

    pub fn viewpoint(self) -> Option<Viewpoint> {
        if view_of(self.study) == View::Lattice {
            let chosen = self.followed.filter(|_| self.study.scene.follow).unwrap_or_else(|| position(self.study));
            return Some(Viewpoint { chosen, range: whole_range(self.study).ok()? });
        }
        let chosen = if self.study.scene.follow { self.chosen()?.sample.x } else { position(self.study) };
        let own = || {
            let windows = self.results.transition()?.1.transitions.iter().filter_map(|step| step.window);
            windows.flat_map(|window| [window.from, window.to]).minmax().into_option().map(Into::into)
        };
        Some(Viewpoint { chosen, range: self.study.range.or_else(own)? })
    }

    pub fn viewpoint_or_guess(self) -> Viewpoint {
        self.viewpoint().unwrap_or_else(|| Viewpoint {
            chosen: position(self.study),
            range: self.study.range.or_else(|| whole_range(self.study).ok()).unwrap_or([0.0, 1.0]),
        })
    }

    pub fn beta(self) -> f64 {
        self.study.betas.last().copied().unwrap_or(0.0)
    }

    pub fn order(self) -> usize {
        self.study.scene.order.min(self.study.model.nmax)
    }

    /// The result whose spectra are shown: that of the run nearest to the chosen μ.
    pub fn with_spectra(self) -> Option<&'a Outcome> {
        let point = self.detail(self.results.agenda.point.as_ref()).map(|point| point.outcome);
        self.results.converging().or(point).or_else(|| Some(self.results.transition()?.1))
    }

    pub fn spectra(self) -> &'a [Spectrum] {
        self.with_spectra().map_or(&[], |outcome| &outcome.spectra)
    }

    /// The position of the spectrum that is shown.
    pub fn step(self) -> usize {
        let worst = self.spectra().iter().position_min_by(|x, y| y.loss().total_cmp(&x.loss()));
        self.study.scene.step.filter(|&step| step < self.spectra().len()).or(worst).unwrap_or(0)
    }

    /// The current result and the pins, labelled by how they differ.
    pub fn compared(self, current: Option<(Task, Outcome)>) -> Vec<(Case, Outcome)> {
        let pins = self.results.agenda.pins.iter().map(Request::asked);
        let pins = pins.filter_map(|pin| Some((pin.clone(), self.results.lookup(pin)?.clone())));
        let others = pins.filter(|(pin, _)| {
            pin.model.flavours() == self.study.model.flavours() && current.as_ref().is_none_or(|(task, _)| task != pin)
        });
        let all = current.clone().into_iter().chain(others).collect_vec();
        let mut studies = all.iter().map(|(task, outcome)| Study::of_task(&task.with_bond(outcome.bond))).collect_vec();
        studies.extend(current.is_none().then(|| self.study.clone()));
        let differing = Field::all()
            .filter(|&field| field.sets_parameters() && !studies.iter().map(|study| study.setting(field)).all_equal());
        let differing = differing.filter(|&field| field != Field::Mu || self.study.model.flavours() > 1).collect_vec();
        let case = |((task, outcome), study): ((Task, Outcome), &Study)| {
            let settings = differing.iter().filter_map(|&field| study.setting(field)).collect();
            (Case { settings, ..Case::alone(task) }, outcome)
        };
        all.into_iter().zip(&studies).map(case).collect()
    }
}
