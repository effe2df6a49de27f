//! Changes of the study: what moves along with them, which are refused, and how they are undone.

use itertools::Itertools;

use super::parameter::{Edit, Parameter};
use super::suggestions::{RangeOrigin, is_another_theory, whole_range};
use crate::error::{Error, Result, require};
use crate::explorer::app::{App, Setup};
use crate::explorer::work::agenda::has_figure;
use crate::report::figure::Panel;
use crate::study::{Field, JobKind, Lock, Plot, Scene, Study, Value, View};

const MOST_UNDO: usize = 500;

/// How a value was given.
#[derive(Clone, Copy, PartialEq)]
pub enum Gesture {
    /// By a key or the wheel, which stop at what fits in memory.
    Nudged,
    /// It may be meant for a larger machine.
    Typed,
}

fn check(study: &Study) -> Result<()> {
    study.task_for(if study.range.is_some() { JobKind::Scan } else { JobKind::Point })?;
    if has_figure(study) {
        study.with_ends_of_sweeps().cases()?;
    }
    Ok(())
}

impl App {
    pub fn adopt(&mut self, setup: Setup) {
        if setup.study != self.study {
            self.history.push(self.setup());
            self.history.drain(..self.history.len().saturating_sub(MOST_UNDO));
        }
        self.restore(setup);
    }

    fn restore(&mut self, Setup { study, own }: Setup) {
        (self.study, self.own) = (study, own);
        self.replan();
    }

    pub fn undo(&mut self) -> Result<()> {
        let earlier = self.history.pop().ok_or_else(|| Error::Invalid("there is nothing to undo".into()))?;
        self.restore(earlier);
        Ok(())
    }

    /// Applies a change that can be undone. If the result is not allowed, nothing changes.
    pub fn change(&mut self, edit: impl FnOnce(&mut Study) -> Result<()>) -> Result<()> {
        let mut setup = self.setup();
        edit(&mut setup.study)?;
        check(&setup.study)?;
        self.adopt(setup);
        Ok(())
    }

    pub fn replace_scene(&mut self, scene: Scene) {
        self.adopt(Setup { study: Study { scene, ..self.study.clone() }, own: self.own });
    }

    /// The same for one parameter. Another theory brings along the nmax, D and range that suit it.
    pub fn edit(&mut self, edit: Edit, gesture: Gesture) -> Result<()> {
        let Setup { mut study, mut own } = self.setup();
        match &edit {
            Edit::Set(setting) if setting.field == Field::Range && setting.value == Value::Unset => {
                own.range = RangeOrigin::Step
            }
            Edit::Set(setting) => own.claim(setting.field),
            Edit::SetFlavours(_) | Edit::FollowTransition => {}
        }
        edit.apply(&mut study)?;
        own.adapt(&mut study, &self.study.model)?;
        check(&study)?;

        let fits = |study: &Study| study.task_for(JobKind::Point)?.check_memory(self.memory);
        let mut message = None;
        if is_another_theory(&study.model, &self.study.model) && fits(&study).is_err() {
            own.give_way(&mut study)?;
            let [nmax, bond] = [study.model.nmax, study.solver.bond()];
            message = Some(format!("to fit in memory, this theory has nmax = {nmax} and D = {bond}"));
        }
        let memory = |study: &Study| study.task_for(JobKind::Point).map(|task| task.cost().memory).ok();
        if gesture == Gesture::Nudged && memory(&study) > memory(&self.study) {
            fits(&study)?;
        }
        self.message = message.filter(|_| fits(&study).is_ok());
        self.adopt(Setup { study, own });
        Ok(())
    }

    pub fn zoom(&mut self, range: [f64; 2]) -> Result<()> {
        self.change(|study| Edit::range(Some(range)).apply(study))?;
        self.own.range = RangeOrigin::Step;
        Ok(())
    }

    pub fn show_whole_range(&mut self) -> Result<()> {
        self.zoom(whole_range(&self.study)?)?;
        self.own.range = RangeOrigin::Whole;
        Ok(())
    }

    pub fn follow_transition(&mut self) -> Result<()> {
        self.change(|study| {
            study.scene.locks.clear();
            Edit::range(None).apply(study).and(Edit::FollowTransition.apply(study))
        })?;
        self.own.range = RangeOrigin::Step;
        Ok(())
    }

    pub fn toggle_lock(&mut self) -> Result<()> {
        if !self.study.scene.locks.is_empty() {
            self.replace_scene(Scene { locks: Vec::new(), ..self.study.scene.clone() });
            return Ok(());
        }
        let panels = &self.picture().figure.panels;
        // Beside curves in μ, the other panels would only be left empty by a lock.
        let has_curves = panels.iter().any(|panel| panel.is_against_mu);
        let lockable = panels.iter().filter(|panel| !panel.is_empty() && (panel.is_against_mu || !has_curves));
        let lock = |panel: &Panel| Lock { subject: panel.subject, x: panel.window().x, y: panel.window().y };
        let locks = lockable.map(lock).collect_vec();
        require!(!locks.is_empty(), "there is nothing to lock yet");
        // The range of μ is pinned as a range, so that it is also computed.
        let range = self.viewpoint().map(|viewpoint| viewpoint.range).or(self.study.range);
        self.change(|study| {
            study.scene.locks = locks;
            Edit::range(range).apply(study)
        })
    }

    pub fn pin(&mut self) -> Result<()> {
        let shown = self.best(self.agenda.transition.as_ref()).map(|(task, _)| Study::of_task(task));
        let pin = shown.ok_or_else(|| Error::Invalid("there is no result to pin yet".into()))?;
        let scene = &self.study.scene;
        require!(scene.pins.len() < Scene::MAX_PINS, "at most {} pins are allowed; P removes them", Scene::MAX_PINS);
        self.message = Some(format!("pinned {}; view 8 compares", pin.summary()));
        let pins = scene.pins.iter().filter(|other| **other != pin).chain([&pin]).cloned().collect();
        self.replace_scene(Scene { pins, ..scene.clone() });
        Ok(())
    }

    pub fn queue_diagram(&mut self) -> Result<()> {
        let own = self.own;
        self.change(|study| own.start_diagram(study))?;
        self.set_view(View::Sweep);
        self.remember_scene();
        Ok(())
    }

    /// From the spectra it overlays spectra; from anywhere else it plots the fits.
    pub fn queue_sweep(&mut self, text: &str) -> Result<()> {
        let of_spectra = self.view() == View::Spectra;
        let chosen = self.viewpoint_or_guess().chosen;
        self.change(|study| {
            (study.sweep, study.parts, study.plots, study.title, study.about) = Default::default();
            if text.is_empty() {
                return Ok(());
            }
            study.sweep_from_text(text)?;
            let at_points = of_spectra || study.is_swept(Field::Mu) || study.is_swept(Field::MuB);
            if at_points {
                Parameter::Mu.set_to(study, Value::Number(chosen)).apply(study)?;
            }
            // The sweep takes the place of the chosen μ_B.
            study.baryon = study.baryon.filter(|_| !study.is_swept(Field::Mu));
            study.job =
                Some(if at_points || !study.model.group.has_baryons() { JobKind::Point } else { JobKind::Transition });
            study.plots.extend(of_spectra.then_some(Plot::Spectrum));
            Ok(study.cases().map(drop)?)
        })?;
        if !text.is_empty() {
            self.set_view(View::Sweep);
            self.remember_scene();
        }
        Ok(())
    }
}
