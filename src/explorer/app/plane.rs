//! The keys that mean something else while the phase diagram of the bulk is shown.

use super::App;
use crate::error::Result;
use crate::explorer::course::Exhibit;
use crate::explorer::input::Action;
use crate::explorer::parameters::{Edit, Gesture, Nudge, Parameter, shows_a_plane};
use crate::explorer::picture::plane::{Direction, MAPS, cursor, moved};
use crate::study::{Field, View};

impl App {
    /// Returns whether the action was one of those.
    pub(super) fn act_on_the_plane(&mut self, action: Action) -> Result<bool> {
        let shown = self.work.results.plane().and_then(|(_, outcome)| outcome.plane.clone());
        let has_a_cursor = shows_a_plane(self.study()) && self.exhibit().is_none_or(Exhibit::has_a_cursor);
        let Some(plane) = shown.filter(|plane| has_a_cursor && !plane.has_only_the_axis()) else {
            return Ok(false);
        };
        let place = cursor(&plane, self.ui.place);
        let mut go = |direction: Direction, nudge: Nudge| self.ui.place = Some(moved(&plane, place, direction, nudge));
        match action {
            Action::AdjustSelected(nudge) | Action::Cursor(nudge) | Action::Adjust(Parameter::Mu, nudge) => {
                go(Direction::Across, nudge)
            }
            Action::Select(nudge) => go(Direction::Up, nudge.opposite()),
            Action::Adjust(Parameter::GAMMA, nudge) => go(Direction::Up, nudge),
            Action::AskForSelected => {
                self.editor.leave_diagram_at(place)?;
                self.set_view(View::Overview);
            }
            Action::Order(nudge) => {
                let map = nudge.around(self.study().scene.order, MAPS.len());
                let mut observables = self.study().observables.clone();
                observables.extend(Some(MAPS[map]).filter(|own| !observables.contains(own)));
                self.edit(Edit::Set(Field::Observables.with(observables)), Gesture::Typed)?;
                self.scene().order = map;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
