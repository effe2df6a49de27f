//! Which of the results at hand the scene selects: the curve, the chosen μ, the spectrum and the pins.

use itertools::Itertools;

use super::agenda::saturation;
use super::app::App;
use super::controls::position;
use super::stepping::Viewpoint;
use crate::analysis::{Outcome, Sample, Span, Task};
use crate::engine::Spectrum;
use crate::study::{Case, Field, JobKind, Study};

/// The values at the chosen μ, and where they come from.
pub struct Chosen<'a> {
    pub task: &'a Task,
    pub outcome: &'a Outcome,
    pub sample: &'a Sample,
}

impl App {
    /// The transition of the current parameters, with the points of the scan if there is one.
    pub fn main_curve(&self) -> Option<(Task, Outcome)> {
        let transition = self.best(self.agenda.transition.as_ref());
        let scan = self.best(self.agenda.scan.as_ref());
        let (task, mut outcome) = transition.or(scan).map(|(task, outcome)| (task.clone(), outcome.clone()))?;
        if let Some((_, (_, scan))) = transition.zip(scan) {
            let own = std::mem::take(&mut outcome.samples);
            // The two may be at different D, so their points are not interleaved.
            let windows = outcome.transitions.iter().filter_map(|step| step.window).collect_vec();
            let is_wide = |window: &&Span| self.study.range.is_some_and(|[from, to]| to - from >= window.width());
            let outside = scan.samples.iter().filter(|sample| {
                !windows.iter().filter(is_wide).any(|window| (window.from..=window.to).contains(&sample.x))
            });
            let keeps_own = windows.iter().any(|window| is_wide(&window));
            outcome.samples = outside
                .cloned()
                .chain(own.into_iter().filter(|_| keeps_own))
                .sorted_by(|x, y| x.x.total_cmp(&y.x))
                .collect();
            outcome.failures.extend(scan.failures.iter().cloned());
            outcome.warnings.extend(scan.warnings.iter().cloned());
            outcome.is_truncated |= scan.is_truncated;
            outcome.bond = outcome.bond.min(scan.bond);
        }
        Some((task, outcome))
    }

    pub fn chosen(&self) -> Option<Chosen<'_>> {
        let (task, outcome) = self.best(self.agenda.point.as_ref().or(self.agenda.transition.as_ref()))?;
        let centre = outcome.first_half_height().unwrap_or(0.0);
        let sample = outcome.samples.iter().min_by(|x, y| (x.x - centre).abs().total_cmp(&(y.x - centre).abs()))?;
        Some(Chosen { task, outcome, sample })
    }

    pub fn viewpoint(&self) -> Option<Viewpoint> {
        let chosen = if self.study.scene.follow { self.chosen()?.sample.x } else { position(&self.study) };
        let own = || {
            let windows =
                self.best(self.agenda.transition.as_ref())?.1.transitions.iter().filter_map(|step| step.window);
            windows.flat_map(|window| [window.from, window.to]).minmax().into_option().map(Into::into)
        };
        Some(Viewpoint { chosen, range: self.study.range.or_else(own)? })
    }

    pub fn viewpoint_or_guess(&self) -> Viewpoint {
        let whole = || [0.0, self.study.task_for(JobKind::Point).map_or(1.0, |task| saturation(&task))];
        self.viewpoint().unwrap_or_else(|| Viewpoint {
            chosen: position(&self.study),
            range: self.study.range.unwrap_or_else(whole),
        })
    }

    pub fn order(&self) -> usize {
        self.study.scene.order.min(self.study.model.nmax)
    }

    pub fn spectra(&self) -> &[Spectrum] {
        self.best(self.agenda.point.as_ref().or(self.agenda.transition.as_ref()))
            .map_or(&[], |(_, outcome)| &outcome.spectra)
    }

    /// The position of the spectrum that is shown.
    pub fn step(&self) -> usize {
        let loss = |spectrum: &Spectrum| spectrum.orders[0].discarded_weight / 2_f64.powi(spectrum.step as i32);
        let worst = self
            .spectra()
            .iter()
            .rev()
            .position_max_by(|x, y| loss(x).total_cmp(&loss(y)))
            .map(|i| self.spectra().len() - 1 - i);
        self.study.scene.step.filter(|&step| step < self.spectra().len()).or(worst).unwrap_or(0)
    }

    /// The current result and the pins, labelled by how they differ.
    pub fn compared(&self) -> Vec<(Case, Outcome)> {
        let current = self.main_curve();
        let pins = self.agenda.pins.iter().filter_map(|pin| Some((pin.top().clone(), self.lookup(pin.top())?.clone())));
        let others = pins.filter(|(pin, _)| {
            pin.model.flavours() == self.study.model.flavours() && current.as_ref().is_none_or(|(task, _)| task != pin)
        });
        let all = current.clone().into_iter().chain(others).collect_vec();
        let studies = all
            .iter()
            .map(|(task, outcome)| Study::of_task(&task.with_bond(outcome.bond)))
            .chain(current.is_none().then(|| self.study.clone()))
            .collect_vec();
        let differing = Field::all()
            .filter(|&field| field.can_be_swept() && !studies.iter().map(|study| study.setting(field)).all_equal());
        let differing = differing.filter(|&field| field != Field::Mu || self.study.model.flavours() > 1).collect_vec();
        let case = |((task, outcome), study): ((Task, Outcome), &Study)| {
            (Case { task, settings: differing.iter().filter_map(|&field| study.setting(field)).collect() }, outcome)
        };
        all.into_iter().zip(&studies).map(case).collect()
    }
}
