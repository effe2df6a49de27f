//! A few parameters with their keys, on one line, where there is no side bar.

use itertools::Itertools;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::look::KEY;
use super::sheet::Sheet;
use crate::explorer::input::keys::{Action, key_of};
use crate::explorer::input::layout::Target;
use crate::explorer::parameters::parameter::Parameter;
use crate::explorer::parameters::stepping::Nudge;
use crate::study::Study;

/// The chosen parameter is always among them, since the arrows turn it.
pub fn draw(sheet: &mut Sheet, mut room: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let parameters = app
        .controls_in_a_line()
        .iter()
        .copied()
        .chain(Some(app.parameter()).filter(|parameter| !app.controls_in_a_line().contains(parameter)))
        .collect_vec();
    let control = |parameter: Parameter, name: fn(Parameter, &Study) -> String| {
        let own_keys =
            [Nudge::Down, Nudge::Up].into_iter().filter_map(|nudge| key_of(Action::Adjust(parameter, nudge)));
        let keys = match own_keys.collect_vec().join(" ") {
            none if none.is_empty() => if parameter == app.parameter() { "← →" } else { "↑ ↓" }.into(),
            keys => keys,
        };
        let setting = format!(" {} = {} ", name(parameter, &app.study), parameter.shown(&app.study, app.viewpoint()));
        Line::from_iter([
            " ".into(),
            format!(" {} ", look.set(&keys)).fg(KEY).reversed().bold(),
            look.set(&setting).bold(),
        ])
    };
    let has_room = parameters.iter().map(|&parameter| control(parameter, Parameter::label).width()).sum::<usize>()
        <= room.width.into();
    for &parameter in &parameters {
        if let Some(area) =
            sheet.put_first(control(parameter, if has_room { Parameter::label } else { Parameter::name }), &mut room)
        {
            sheet.mark(area, Target::Parameter(parameter));
        }
    }
}
