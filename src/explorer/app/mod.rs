//! The explorer's state. It puts the parts together, and keeps the work and the picture in step with the study.

mod actions;
mod mouse;
mod plane;
mod typing;

use std::cell::OnceCell;

use super::course::{Course, Exhibit, Lesson, WilsonLoop};
use super::display::{Display, Medium};
use super::files::{Files, scene};
use super::input::{Topic, UiState};
use super::parameters::{Editor, Own, Parameter, Snapshot, view_of};
use super::picture::{Picture, Selection, apply_locks, views};
use super::work::{Agenda, Living, News, Scheduler, Update, Work};
use crate::memory::Bytes;
use crate::store::Store;
use crate::study::{Scene, Study, View};

pub enum Start {
    Study {
        study: Box<Study>,
        own: Own,
        /// The folder of results that it came from.
        batch: Option<Store>,
    },
    Lessons {
        lessons: Vec<Lesson>,
        /// The position of the one that opens.
        first: usize,
    },
}

#[derive(Default)]
pub struct App {
    pub editor: Editor,
    pub work: Scheduler,
    pub living: Living,
    pub course: Course,
    pub files: Files,
    pub ui: UiState,
    pub display: Display,
    /// Made when it is first needed after a change.
    picture: OnceCell<Picture>,
    /// Counts those changes.
    pub generation: u64,
    pub wants_to_suspend: bool,
    pub is_quitting: bool,
}

impl App {
    /// `keep` is the folder for long work and the last scene.
    pub fn new(start: Start, display: Display, memory: Bytes, keep: Option<Store>) -> Self {
        let mut app = Self { display, ..Self::default() };
        app.files.last_scene = keep.as_ref().map(Store::run_file);
        (app.work.memory, app.work.keep) = (memory, keep);
        match start {
            Start::Study { study, own, batch } => {
                app.work.results.batch = batch;
                app.open(Snapshot { study: *study, own });
                app.ui.message = app.files.remembered().map(|_| "R resumes your last long calculation".into());
            }
            Start::Lessons { lessons, first } => {
                (app.course.lessons, app.course.position) = (lessons, first);
                app.show_lesson();
            }
        }
        app.editor.history.clear();
        app
    }

    pub fn study(&self) -> &Study {
        &self.editor.study
    }

    /// For changes that undo does not go back to.
    fn scene(&mut self) -> &mut Scene {
        &mut self.editor.study.scene
    }

    pub fn view(&self) -> View {
        view_of(self.study())
    }

    pub fn selection(&self) -> Selection<'_> {
        let Scheduler { results, sweep, .. } = &self.work;
        Selection {
            study: self.study(),
            results,
            sweep: sweep.report.as_ref(),
            followed: self.living.followed,
            cursor: self.ui.place,
        }
    }

    pub fn exhibit(&self) -> Option<Exhibit> {
        self.course.lesson_on_stage(&self.editor)?.exhibit
    }

    /// Those that a lesson offers in place of the side bar.
    pub fn controls(&self) -> &[Parameter] {
        self.course.lesson_on_stage(&self.editor).map_or(&[], |lesson| &lesson.controls)
    }

    /// The row of the side bar. The second mass and μ_I go with the second flavour.
    pub fn parameter(&self) -> Parameter {
        if Parameter::all(self.study()).contains(&self.ui.selected) { self.ui.selected } else { Parameter::Flavours }
    }

    /// The value of a parameter, as the side bar shows it.
    pub fn shown(&self, parameter: Parameter) -> String {
        parameter.shown(self.study(), if parameter == Parameter::Mu { self.selection().viewpoint() } else { None })
    }

    /// The position of the panel in focus.
    pub fn focus(&self) -> usize {
        self.study().scene.panel % self.picture().figure.panels.len().max(1)
    }

    /// `None` if plots are drawn as text.
    pub fn medium(&self) -> Option<Medium> {
        self.display.medium_for(self.study().scene.markers)
    }

    pub fn picture(&self) -> &Picture {
        self.picture.get_or_init(|| {
            let is_turning_beta = self.parameter() == Parameter::Beta && self.ui.topic == Topic::Parameter;
            let mut picture = match self.exhibit() {
                Some(exhibit) => exhibit.picture(self.selection(), self.course.wilson_loop),
                None => views::picture(self.selection(), is_turning_beta),
            };
            picture.lay_over(&self.files.data, self.selection());
            apply_locks(&mut picture.figure, &self.study().scene.locks);
            picture
        })
    }

    fn redraw(&mut self) {
        self.picture.take();
        self.generation += 1;
    }

    /// Brings the work and the picture up to date with the study.
    fn replan(&mut self) {
        let Editor { study, initial, .. } = &self.editor;
        let mut agenda = match self.exhibit().and_then(|exhibit| exhibit.tasks(study, &initial.study)) {
            Some(tasks) => Agenda::of_exhibit(tasks),
            None => self.living.task(study).map_or_else(|| Agenda::new(study, self.view()), Agenda::of_living_lattice),
        };
        // It may have come from the cache, and then has not been seen to arrive.
        self.work.results.last_plane = self
            .work
            .results
            .plane()
            .map(|(task, own)| (task.clone(), own.clone()))
            .or(self.work.results.last_plane.take());
        agenda.skip_previews_of_a_plane(self.work.results.last_plane.as_ref().map(|(task, _)| task));
        agenda.add_for_pulls(&self.files.data);
        let transitions = agenda.transition.as_ref().zip(self.work.results.agenda.transition.as_ref());
        if transitions.is_some_and(|(new, old)| new.asked() != old.asked()) {
            self.work.results.ghost = self.selection().main_curve().or(self.work.results.ghost.take());
            self.work.since = None;
        }
        self.work.results.agenda = agenda;
        self.work.sweep.plan(study, &self.work.timings);
        self.work.results.read_folder();
        self.redraw();
    }

    fn open(&mut self, mut snapshot: Snapshot) {
        // A folder's results are shown as they were computed.
        if self.work.results.batch.is_none() {
            snapshot.study.errors = true;
            snapshot.study.parts.iter_mut().for_each(|part| part.errors = true);
        }
        self.editor.open(snapshot);
        (self.living.followed, self.ui.place) = (None, None);
        (self.work.results.agenda.plane, self.work.results.last_plane) = (None, None);
        self.replan();
        self.work.results.ghost = None;
        self.ui.leave_view();
    }

    fn set_view(&mut self, view: View) {
        if view == View::Lattice {
            self.living.followed = self.selection().viewpoint().map(|viewpoint| viewpoint.chosen);
        }
        self.course.has_wandered = true;
        (self.scene().view, self.scene().panel) = (Some(view), 0);
        self.ui.leave_view();
        self.replan();
    }

    /// The one at which the course stands.
    fn show_lesson(&mut self) {
        let Some(lesson) = self.course.lesson() else {
            self.set_view(View::Overview);
            self.ui.message = Some("the course is over and the explorer is yours; PgUp goes back".into());
            return;
        };
        self.ui.selected = lesson.controls.first().copied().unwrap_or(self.ui.selected);
        self.living.rewind();
        self.open(lesson.snapshot());
        self.rewind_the_exhibit();
    }

    /// Puts back what the arrows have moved beside the study.
    fn rewind_the_exhibit(&mut self) {
        self.course.wilson_loop = WilsonLoop::default();
        self.ui.place = self.course.lesson().and_then(|lesson| lesson.cursor);
        self.redraw();
    }

    /// Keeps a scene with long work.
    pub fn remember_scene(&mut self) {
        let Study { sweep, title, .. } = self.study();
        // A sweep that was queued here has no title; one from a file can be opened again as it is.
        let is_queued = !sweep.is_empty() && title.is_empty() && self.course.lesson().is_none();
        if (self.work.has_approval || (is_queued && self.work.results.batch.is_none()))
            && let Err(failure) = self.files.remember(&scene(self.selection()))
        {
            self.ui.message = Some(format!("this scene cannot be resumed later: {failure}"));
        }
    }

    /// Cancels what is stale, and returns the work to start now.
    pub fn dispatch(&mut self) -> Vec<Work> {
        let round = self.living.next_round(&self.editor.study).map(|round| Work::Round(round.into()));
        round.into_iter().chain(self.work.dispatch()).collect()
    }

    pub fn receive(&mut self, news: News) {
        match news {
            News::Task(queue, news) => self.work.receive(queue, *news),
            News::Sweep(update @ Update::Tally(..)) => return self.work.sweep.receive(update),
            News::Sweep(update) => self.work.sweep.receive(update),
            News::Sampled(simulation) => return self.living.receive(*simulation),
        }
        self.redraw();
    }

    /// Returns whether the batch run has delivered anything.
    pub fn read_folder(&mut self) -> bool {
        let has_news = self.work.results.read_folder();
        if has_news {
            self.redraw();
        }
        has_news
    }
}
