//! A few parameters with their keys, on one line, where there is no side bar.

use itertools::Itertools;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::look::KEY;
use super::sheet::Sheet;
use crate::explorer::controls::Knob;
use crate::explorer::keys::{Action, key_of};
use crate::explorer::layout::Target;
use crate::explorer::stepping::Nudge;
use crate::study::Study;

/// The chosen parameter is always among them, since the arrows turn it.
pub fn draw(sheet: &mut Sheet, mut room: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let knobs =
        app.dials().iter().copied().chain(Some(app.knob()).filter(|knob| !app.dials().contains(knob))).collect_vec();
    let dial = |knob: Knob, name: fn(Knob, &Study) -> String| {
        let own_keys = [Nudge::Down, Nudge::Up].into_iter().filter_map(|nudge| key_of(Action::Adjust(knob, nudge)));
        let keys = match own_keys.collect_vec().join(" ") {
            none if none.is_empty() => if knob == app.knob() { "← →" } else { "↑ ↓" }.into(),
            keys => keys,
        };
        let setting = format!(" {} = {} ", name(knob, &app.study), knob.shown(&app.study, app.viewpoint()));
        Line::from_iter([
            " ".into(),
            format!(" {} ", look.set(&keys)).fg(KEY).reversed().bold(),
            look.set(&setting).bold(),
        ])
    };
    let has_room = knobs.iter().map(|&knob| dial(knob, Knob::label).width()).sum::<usize>() <= room.width.into();
    for &knob in &knobs {
        if let Some(area) = sheet.put_first(dial(knob, if has_room { Knob::label } else { Knob::name }), &mut room) {
            sheet.mark(area, Target::Knob(knob));
        }
    }
}
