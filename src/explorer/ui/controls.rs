//! A few parameters with their keys, on one line, where there is no side bar.

use itertools::Itertools;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::look::KEY;
use super::sheet::Sheet;
use crate::explorer::app::App;
use crate::explorer::input::{Action, Target, key_of};
use crate::explorer::parameters::{Nudge, Parameter};
use crate::study::{Study, View};

/// Those of a lesson, or of the living lattice.
pub fn offered(app: &App) -> &[Parameter] {
    match app.controls() {
        [] if app.view() == View::Lattice => &[Parameter::MASS, Parameter::Mu, Parameter::GAMMA],
        controls => controls,
    }
}

/// The chosen parameter is always among them, since the arrows turn it.
pub fn draw(sheet: &mut Sheet, mut room: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let mut shown = offered(app).to_vec();
    if !shown.contains(&app.parameter()) {
        shown.push(app.parameter());
    }
    let control = |parameter: Parameter, name: fn(Parameter, &Study) -> String| {
        let own_keys = [Nudge::Down, Nudge::Up].map(|nudge| key_of(Action::Adjust(parameter, nudge)));
        let keys = match own_keys.into_iter().flatten().join(" ") {
            none if none.is_empty() => if parameter == app.parameter() { "← →" } else { "↑ ↓" }.into(),
            keys => keys,
        };
        let keys = format!(" {} ", look.set(&keys)).fg(KEY).reversed().bold();
        let setting = format!(" {} = {} ", name(parameter, app.study()), app.shown(parameter));
        Line::from_iter([" ".into(), keys, look.set(&setting).bold()])
    };
    let needed: usize = shown.iter().map(|&parameter| control(parameter, Parameter::label).width()).sum();
    let name = if needed <= room.width.into() { Parameter::label } else { Parameter::name };
    for parameter in shown {
        if let Some(area) = sheet.put_first(control(parameter, name), &mut room) {
            sheet.mark(area, Target::Parameter(parameter));
        }
    }
}
