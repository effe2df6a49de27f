//! Changes of the study: what moves along with them, which are refused, and how they are undone.

use super::parameter::{Edit, Parameter, has_figure, is_a_plane, shows_a_plane, view_of};
use super::suggestions::{Own, RangeOrigin, is_another_theory, whole_range};
use crate::analysis::Place;
use crate::error::{Error, Result, require};
use crate::memory::Bytes;
use crate::study::{Field, JobKind, Lock, Plot, Scene, Setting, Study, Value, View};

const MOST_UNDO: usize = 500;

/// What undo and reset go back to.
#[derive(Clone, Default)]
pub struct Snapshot {
    pub study: Study,
    pub own: Own,
}

/// How a value was given.
#[derive(Clone, Copy, PartialEq)]
pub enum Gesture {
    /// By a key or the wheel, which stop at what fits in memory.
    Nudged,
    /// It may be meant for a larger machine.
    Typed,
}

#[derive(Default)]
pub struct Editor {
    pub study: Study,
    own: Own,
    /// As it was opened.
    pub initial: Snapshot,
    pub history: Vec<Snapshot>,
}

fn check(study: &Study) -> Result<()> {
    study.task_for(if study.range.is_some() { JobKind::Scan } else { JobKind::Point })?;
    if has_figure(study) {
        study.with_ends_of_sweeps().cases()?;
    }
    if shows_a_plane(study) {
        study.task()?;
    }
    Ok(())
}

impl Editor {
    /// Makes this the scene, and the one that a reset returns to.
    pub fn open(&mut self, Snapshot { mut study, own }: Snapshot) {
        let usual = match study.job_kind() {
            _ if has_figure(&study) || is_a_plane(&study) => View::Sweep,
            JobKind::Map => View::Map,
            _ => View::Overview,
        };
        study.scene.view = study.scene.view.or(Some(usual));
        self.initial = Snapshot { study, own };
        self.reset();
    }

    pub fn reset(&mut self) {
        self.adopt(self.initial.clone());
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot { study: self.study.clone(), own: self.own }
    }

    fn adopt(&mut self, Snapshot { study, own }: Snapshot) {
        if study != self.study {
            self.history.push(self.snapshot());
            self.history.drain(..self.history.len().saturating_sub(MOST_UNDO));
        }
        (self.study, self.own) = (study, own);
    }

    pub fn undo(&mut self) -> Result<()> {
        let earlier = self.history.pop().ok_or_else(|| Error::Invalid("there is nothing to undo".into()))?;
        (self.study, self.own) = (earlier.study, earlier.own);
        Ok(())
    }

    /// Applies a change that can be undone. If the result is not allowed, nothing changes.
    pub fn change(&mut self, edit: impl FnOnce(&mut Study) -> Result<()>) -> Result<()> {
        let mut snapshot = self.snapshot();
        edit(&mut snapshot.study)?;
        check(&snapshot.study)?;
        self.adopt(snapshot);
        Ok(())
    }

    pub fn change_scene(&mut self, edit: impl FnOnce(&mut Scene)) {
        let mut snapshot = self.snapshot();
        edit(&mut snapshot.study.scene);
        self.adopt(snapshot);
    }

    /// Changes one parameter. Another theory brings along the nmax, D and range that suit it. If the user's own had
    /// to give way to fit in `limit`, it returns a message that says so.
    pub fn edit(&mut self, edit: Edit, gesture: Gesture, limit: Bytes) -> Result<Option<String>> {
        let Snapshot { mut study, mut own } = self.snapshot();
        match &edit {
            Edit::Set(Setting { field: Field::Range, value: Value::Unset }) => own.range = RangeOrigin::Step,
            Edit::Set(setting) => own.claim(setting.field),
            Edit::SetFlavours(_) | Edit::FollowTransition => {}
        }
        edit.apply(&mut study)?;
        own.adapt(&mut study, &self.study.model)?;
        let mut message = None;
        let has_another_solver = study.solver.id != self.study.solver.id;
        if study.model.lattice != self.study.model.lattice && check(&study).is_err() {
            own.give_way(&mut study)?;
            message = Some(format!("this lattice has nmax = {} and D = {}", study.model.nmax, study.solver.bond()));
        }
        check(&study)?;

        let fits = |study: &Study| study.task_for(JobKind::Point)?.check_memory(limit);
        if (has_another_solver || is_another_theory(&study.model, &self.study.model)) && fits(&study).is_err() {
            own.give_way(&mut study)?;
            let [nmax, bond] = [study.model.nmax, study.solver.bond()];
            message = Some(format!("to fit in memory, this theory has nmax = {nmax} and D = {bond}"));
        }
        let memory = |study: &Study| study.task_for(JobKind::Point).map(|task| task.cost().memory).ok();
        if gesture == Gesture::Nudged && memory(&study) > memory(&self.study) {
            fits(&study)?;
        }
        let message = message.filter(|_| fits(&study).is_ok());
        self.adopt(Snapshot { study, own });
        Ok(message)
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

    /// The range of μ is locked as a range, so that it is also computed.
    pub fn lock(&mut self, locks: Vec<Lock>, range: Option<[f64; 2]>) -> Result<()> {
        require!(!locks.is_empty(), "there is nothing to lock yet");
        self.change(|study| {
            study.scene.locks = locks;
            Edit::range(range.or(study.range)).apply(study)
        })
    }

    pub fn pin(&mut self, pin: &Study) -> Result<()> {
        let most = Scene::MAX_PINS;
        require!(self.study.scene.pins.len() < most, "at most {most} pins are allowed; P removes them");
        self.change_scene(|scene| {
            scene.pins.retain(|other| other != pin);
            scene.pins.push(pin.clone());
        });
        Ok(())
    }

    pub fn start_diagram(&mut self) -> Result<()> {
        let own = self.own;
        self.change(|study| own.start_diagram(study))
    }

    /// Makes a place of the diagram the chosen point.
    pub fn leave_diagram_at(&mut self, place: Place) -> Result<()> {
        let round = |value: f64| (1e4 * value).round() / 1e4;
        self.change(|study| {
            let gamma = round((place.upright * study.model.lattice.time_extent()).sqrt());
            (study.job, study.range, study.title, study.about) = Default::default();
            (study.model.gamma, study.scene.order) = (gamma, 0);
            Parameter::Mu.set_to(study, Value::Number(round(place.mu / (gamma * gamma)))).apply(study)
        })
    }

    /// From the spectra it overlays spectra at the `chosen` μ; from anywhere else it plots the fits. No text ends it.
    pub fn set_sweep(&mut self, text: &str, chosen: f64) -> Result<()> {
        let of_spectra = view_of(&self.study) == View::Spectra;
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
            let has_step = !at_points && study.model.group.has_baryons();
            study.job = Some(if has_step { JobKind::Transition } else { JobKind::Point });
            study.plots.extend(of_spectra.then_some(Plot::Spectrum));
            Ok(study.cases().map(drop)?)
        })
    }
}
