//! What fills a view that has nothing to show yet.

use super::editor::Editor;
use super::parameter::{has_figure, is_a_plane, view_of};
use crate::error::{Error, Result};
use crate::study::{Field, Form, JobKind, Study, View};
use crate::theory::Lattice;

/// Whether the open view waits for a pin, a sweep or a second flavour.
pub fn lacks_content(study: &Study) -> bool {
    match view_of(study) {
        View::Compare => study.scene.pins.is_empty(),
        View::Sweep => !has_figure(study) && !is_a_plane(study),
        View::Map => study.model.flavours() == 1,
        _ => false,
    }
}

impl Editor {
    /// Returns what it has done, in words.
    pub fn show_an_example(&mut self, chosen: f64) -> Result<&'static str> {
        match view_of(&self.study) {
            _ if !lacks_content(&self.study) => Err(Error::Invalid("E fills view 8, 9 or 0 while it is empty".into())),
            View::Compare => self.pin_a_neighbour(),
            View::Sweep => {
                self.set_sweep("mass=0.2,0.3,0.5,0.7,1", chosen)?;
                Ok("a sweep over the mass; e sets another, or ends it")
            }
            _ => {
                self.change(map_of_a_strip)?;
                Ok("two flavours on 8×2: each can fill the lattice by itself")
            }
        }
    }

    /// A smaller lattice shows how the step sharpens. Where there is none, a heavier quark moves it.
    fn pin_a_neighbour(&mut self) -> Result<&'static str> {
        let mut pin = Study::of_task(&self.study.task_for(JobKind::Transition)?);
        let lattice = &pin.model.lattice;
        let halves: Option<Vec<usize>> = (0..lattice.dimension()).map(|axis| Some(lattice.extent(axis)? / 2)).collect();
        let words = if let Some(smaller) = halves.and_then(|halves| Lattice::new(&halves).ok()) {
            pin.set(&Field::Lattice.with(smaller))?;
            "pinned a lattice of half the size; P removes it"
        } else {
            pin.model.mass.iter_mut().for_each(|mass| *mass += 0.1);
            "pinned a heavier quark; P removes it"
        };
        self.pin(&pin)?;
        Ok(words)
    }
}

/// A strip is exact, and long enough in time for sharp edges.
fn map_of_a_strip(study: &mut Study) -> Result<()> {
    const RUN_FILE: &str = "(lattice: 8x2, nmax: 0, mass: [0.5, 0.5], range: 0:6, mu_i_range: 0:1.4, points: 21, \
        errors: true, scene: (view: map))";
    *study = Study::parse(RUN_FILE, Form::Quick)?;
    Ok(())
}
