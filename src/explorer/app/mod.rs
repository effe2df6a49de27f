//! The state of the explorer.

mod actions;
mod mouse;
mod typing;

use std::cell::OnceCell;
use std::path::PathBuf;

use self::mouse::Drag;
use super::Start;
use super::course::Course;
use super::display::{Display, Medium};
use super::input::layout::Layout;
use super::parameters::parameter::Parameter;
use super::parameters::suggestions::Own;
use super::picture::Picture;
use super::work::agenda::{Agenda, has_figure};
use super::work::living::Living;
use super::work::scheduler::Workload;
use crate::analysis::{Outcome, Task};
use crate::memory::Bytes;
use crate::report::data::Data;
use crate::store::Store;
use crate::study::{JobKind, Markers, Study, View};

#[derive(Clone, Debug, PartialEq)]
pub enum Mode {
    Browse,
    Prompt(Purpose, String),
    /// Looks for a command, a parameter or a preset.
    Finder {
        text: String,
        selected: usize,
    },
    /// Asks before writing these files over others.
    Confirm(Vec<(PathBuf, Vec<u8>)>),
    Help,
    /// The list of lessons. `typed` is the number whose digits have been pressed, or 0.
    Contents {
        selected: usize,
        typed: usize,
    },
    /// Shown without a frame, so that it can be copied.
    Command,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Value(Parameter),
    Sweep,
    Save,
    Load,
    Data,
    Export,
}

/// What undo and reset go back to.
#[derive(Clone, PartialEq)]
pub struct Setup {
    pub study: Study,
    pub own: Own,
}

/// One of the places where the values of a panel can be read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cursor {
    pub panel: usize,
    pub stop: usize,
}

/// How many rows and columns of a table have been scrolled past.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scroll {
    pub rows: usize,
    pub columns: usize,
}

/// What the line of help explains.
#[derive(Clone, Copy, PartialEq)]
pub enum Topic {
    Parameter,
    Panel,
}

pub struct App {
    pub study: Study,
    pub own: Own,
    pub initial: Setup,
    pub history: Vec<Setup>,
    pub course: Option<Course>,
    pub living: Living,

    pub mode: Mode,
    /// The row of the side bar.
    pub selected: Parameter,
    pub cursor: Option<Cursor>,
    pub drag: Option<Drag>,
    /// Of the numbers, or of the help.
    pub scroll: Scroll,
    /// Whether the numbers take the place of the panels.
    pub is_table_expanded: bool,
    pub topic: Topic,
    /// The answer to the last key.
    pub message: Option<String>,
    pub wants_to_suspend: bool,
    pub is_quitting: bool,

    pub display: Display,
    /// Where the last frame put things.
    pub layout: Layout,
    /// Made when it is first needed after a change.
    pub picture: OnceCell<Picture>,
    /// Counts those changes.
    pub generation: u64,
    /// The curve of the parameters before these.
    pub ghost: Option<(Task, Outcome)>,

    /// The user's own, which is laid over the plots.
    pub data: Vec<Data>,

    pub agenda: Agenda,
    pub work: Workload,
    pub memory: Bytes,
    /// Where long work and the last scene are kept.
    pub keep: Option<Store>,
    /// A folder that a batch run fills.
    pub batch: Option<Store>,
    /// Where typed file names start from; empty for the working folder.
    pub folder: PathBuf,
}

impl App {
    pub fn new(start: Start, display: Display, memory: Bytes, keep: Option<Store>) -> Self {
        let (setup, batch, course) = match start {
            Start::Study { study, own, batch } => (Setup { study: *study, own }, batch, None),
            Start::Lessons(lessons) => (lessons[0].setup(), None, Some(Course { position: 0, ..Course::new(lessons) })),
        };
        let mut app = Self {
            study: Study::default(),
            own: Own::default(),
            initial: setup.clone(),
            history: Vec::new(),
            course,
            living: Living::default(),
            data: Vec::new(),
            mode: Mode::Browse,
            selected: Parameter::Size,
            cursor: None,
            drag: None,
            scroll: Scroll::default(),
            is_table_expanded: false,
            topic: Topic::Panel,
            message: None,
            wants_to_suspend: false,
            is_quitting: false,
            display,
            layout: Layout::default(),
            picture: OnceCell::new(),
            generation: 0,
            ghost: None,
            agenda: Agenda::default(),
            work: Workload::default(),
            memory,
            keep,
            batch,
            folder: PathBuf::new(),
        };
        app.selected = app.lesson().and_then(|lesson| lesson.controls.first().copied()).unwrap_or(app.selected);
        app.open(setup);
        app.history.clear();
        app.offer_to_resume();
        app
    }

    /// Makes this the scene, and the one that a reset returns to.
    pub fn open(&mut self, Setup { mut study, own }: Setup) {
        // A folder's results are shown as they were computed.
        if self.batch.is_none() {
            study.errors = true;
            study.parts.iter_mut().for_each(|part| part.errors = true);
        }
        let usual = match study.job_kind() {
            _ if has_figure(&study) => View::Sweep,
            JobKind::Map => View::Map,
            _ => View::Overview,
        };
        study.scene.view = study.scene.view.or(Some(usual));
        self.initial = Setup { study, own };
        self.living.followed = None;
        self.adopt(self.initial.clone());
        self.replan();
        self.ghost = None;
        self.leave_view();
    }

    pub fn setup(&self) -> Setup {
        Setup { study: self.study.clone(), own: self.own }
    }

    pub fn view(&self) -> View {
        self.study.scene.view.unwrap_or(View::Overview)
    }

    pub fn set_view(&mut self, view: View) {
        if view == View::Lattice {
            self.living.followed = self.viewpoint().map(|viewpoint| viewpoint.chosen);
        }
        self.course.iter_mut().for_each(|course| course.has_wandered = true);
        self.study.scene.view = Some(view);
        self.study.scene.panel = 0;
        self.leave_view();
        self.replan();
    }

    /// Forgets what only made sense in the view before.
    fn leave_view(&mut self) {
        self.topic = Topic::Panel;
        self.cursor = None;
        self.drag = None;
        self.scroll = Scroll::default();
        self.is_table_expanded = false;
    }

    /// Brings the agenda up to date with the study.
    pub fn replan(&mut self) {
        let agenda = match self.exhibit().and_then(|exhibit| exhibit.tasks(&self.study, &self.initial.study)) {
            Some(tasks) => Agenda::of_exhibit(tasks),
            None => self.living_task().map_or_else(|| Agenda::new(&self.study, self.view()), Agenda::of_living_lattice),
        };
        let target = |agenda: &Agenda| agenda.transition.as_ref().map(|request| request.asked().clone());
        if target(&agenda).is_some_and(|new| target(&self.agenda).is_some_and(|old| old != new)) {
            self.ghost = self.main_curve().or(self.ghost.take());
            self.work.restart_clock();
        }
        self.agenda = agenda;
        self.plan_sweep();
        self.read_folder();
        self.redraw();
    }

    pub fn redraw(&mut self) {
        self.picture.take();
        self.generation += 1;
    }

    pub fn markers(&self) -> Markers {
        self.display.markers.unwrap_or(self.study.scene.markers)
    }

    /// `None` if plots are drawn as text.
    pub fn medium(&self) -> Option<Medium> {
        self.display.medium().filter(|_| self.display.wants_pictures && self.markers() == Markers::Braille)
    }
}
