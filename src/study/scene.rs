//! The state of the explorer that a run file can hold.

use itertools::Itertools;

use super::choices::choices;
use super::parse::{number_text, unknown};
use super::subject::Subject;
use super::syntax::{self, Node, quoted};
use super::{Form, Study};
use crate::error::{Refusal, Result};

const SCENE_FIELDS: [&str; 10] =
    ["view", "follow", "order", "step", "panel", "expanded", "ghost", "markers", "locks", "pins"];

choices! {
    /// A screen of the explorer.
    View { Overview, Spectra, Sigma, Rho, F, Sums, Fit, Compare, Sweep, Map, Lattice }

    /// How the terminal draws lines.
    Markers { Braille, Blocks, Ascii }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    /// If absent, the view that suits the study.
    pub view: Option<View>,
    /// Whether the chosen μ is the half-height point, wherever that moves.
    pub follow: bool,
    /// The order that the overview shows.
    pub order: usize,
    /// The position of the spectrum that is shown; if absent, the one that discards most.
    pub step: Option<usize>,
    /// The panel that the cursor reads and that can be expanded.
    pub panel: usize,
    pub expanded: bool,
    pub ghost: bool,
    pub markers: Markers,
    pub locks: Vec<Lock>,
    pub pins: Vec<Study>,
}

/// The frozen axes of the panels with one subject.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lock {
    pub subject: Subject,
    pub x: [f64; 2],
    pub y: [f64; 2],
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            view: None,
            follow: false,
            order: 0,
            step: None,
            panel: 0,
            expanded: false,
            ghost: false,
            markers: Markers::Braille,
            locks: Vec::new(),
            pins: Vec::new(),
        }
    }
}

impl Scene {
    pub const MAX_PINS: usize = 6;

    pub(super) fn read(&mut self, record: &Node) -> Result<(), Refusal> {
        record.fields("scene")?.iter().try_for_each(|(name, node)| node.locate(self.read_field(name, node)))
    }

    fn read_field(&mut self, name: &str, node: &Node) -> Result<(), Refusal> {
        match &*name.to_lowercase() {
            "view" => self.view = Some(node.read(name)?),
            "follow" => self.follow = node.read(name)?,
            "order" => self.order = node.read(name)?,
            "step" => self.step = node.read(name)?,
            "panel" => self.panel = node.read(name)?,
            "expanded" => self.expanded = node.read(name)?,
            "ghost" => self.ghost = node.read(name)?,
            "markers" => self.markers = node.read(name)?,
            "locks" => self.locks = node.items().iter().map(Lock::read).flatten_ok().try_collect()?,
            "pins" if node.items().len() > Self::MAX_PINS => {
                return Err(Refusal::new(format!("at most {} pins are allowed", Self::MAX_PINS)));
            }
            "pins" => self.pins = node.items().iter().map(|pin| Study::from_node(pin, Form::Quick)).try_collect()?,
            _ => return Err(unknown("scene field", name, &SCENE_FIELDS)),
        }
        Ok(())
    }

    pub(super) fn entries(&self) -> Vec<String> {
        let Self { follow, order, panel, expanded, ghost, markers, .. } = self;
        let mut entries = Vec::from_iter(self.view.map(|view| format!("view: {view}")));
        entries.push(format!("follow: {follow}, order: {order}, panel: {panel}"));
        entries.push(format!("expanded: {expanded}, ghost: {ghost}, markers: {markers}"));
        entries.extend(self.step.map(|step| format!("step: {step}")));
        if !self.locks.is_empty() {
            entries.push(format!("locks: {}", syntax::list(&self.locks.iter().map(Lock::entry).collect_vec())));
        }
        if !self.pins.is_empty() {
            let pins = self.pins.iter().map(|pin| syntax::record(&pin.entries(None)));
            entries.push(format!("pins: {}", syntax::list(&pins.collect_vec())));
        }
        entries
    }
}

impl Lock {
    /// `None` for a name that no panel has, which locks nothing.
    fn read(node: &Node) -> Result<Option<Self>, Refusal> {
        if let [name, limits] = node.items()
            && let [left, right, bottom, top] = limits.read::<Vec<f64>>("locks")?[..]
            && left < right
            && bottom < top
        {
            let subject = Subject::named(&name.text("locks")?);
            return Ok(subject.map(|subject| Self { subject, x: [left, right], y: [bottom, top] }));
        }
        Err(Refusal::new("a lock must be [\"panel\", [x from, x to, y from, y to]], with rising limits"))
    }

    fn entry(&self) -> String {
        let limits = self.x.into_iter().chain(self.y).map(number_text).join(", ");
        format!("[{}, [{limits}]]", quoted(&self.subject.name()))
    }
}
