//! The top of the screen: the program, the theory, how far to trust it, and the tabs.

use itertools::Itertools;
use ratatui::layout::Rect;
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};
use strum::VariantArray;

use super::look::{BAD, CAUTION, FAINT, GOOD, KEY, SELECTED, width};
use super::sheet::Sheet;
use crate::analysis::{Outcome, Status};
use crate::explorer::app::App;
use crate::explorer::course::Exhibit;
use crate::explorer::input::{Action, Target, key_of};
use crate::explorer::picture::views::view_name;
use crate::explorer::trust::Trust;
use crate::report::figure::Bonds;
use crate::study::{JobKind, View, number_text};
use crate::theory::Lattice;

/// With fewer digits than these the light is amber, and red.
const MANY_DIGITS: usize = 4;
const FEW_DIGITS: usize = 2;
/// The line of a phase diagram is good to a per cent or two at best, which whole digits would call one.
const FAIR_LINE: f64 = 0.03;

pub fn title(sheet: &mut Sheet, mut room: Rect) {
    let Sheet { app, look, .. } = *sheet;
    sheet.put_first(Span::styled(" osghotrg ", SELECTED).into(), &mut room);
    let (colour, verdict) = verdict(app);
    let light = Line::from_iter([look.set(" ● ").fg(colour), format!("{} ", look.set(&verdict)).into()]);
    let [theory, brief] = theory(app).map(|words| format!(" {}", look.set(&words)));
    let bonds = bonds(app).map(|bonds| format!(" {bonds} "));
    if let Some(bonds) = bonds.filter(|bonds| width(&theory) + light.width() + width(bonds) <= room.width.into()) {
        sheet.put_last(bonds.fg(FAINT).into(), &mut room);
    }
    if app.exhibit().is_none_or(Exhibit::needs_a_solver) {
        sheet.put_last(light, &mut room);
    }
    let fitting = if width(&theory) <= room.width.into() { theory } else { look.shortened(&brief, room.width.into()) };
    sheet.put(fitting.bold(), room);
}

/// In full, and in brief.
fn theory(app: &App) -> [String; 2] {
    let swept = &app.picture().figure.subtitle;
    if app.view() == View::Sweep && !swept.is_empty() {
        return [swept.clone(), swept.clone()];
    }
    let model = &app.study().model;
    if !app.exhibit().is_none_or(Exhibit::needs_a_solver) {
        return [model.group_name(), model.group_name()];
    }
    let masses = model.mass.iter().map(|&mass| number_text(mass)).join(", ");
    let flavours = if model.flavours() == 1 { "one flavour" } else { "two flavours" };
    let anisotropy = if model.is_isotropic() { String::new() } else { format!(", γ = {}", number_text(model.gamma)) };
    let lattice = if model.lattice == Lattice::infinite() { "infinite".into() } else { model.lattice.to_string() };
    [flavours.into(), format!("Nf = {}", model.flavours())]
        .map(|flavours: String| format!("{}, {flavours}, {lattice}, m = {masses}{anisotropy}", model.group_name()))
}

fn verdict(app: &App) -> (Color, String) {
    let picture = app.picture();
    // The digits of a step's position say little of the curves around it.
    let is_step = |outcome: &Outcome| !outcome.transitions.is_empty();
    let swept = app.selection().sweep.filter(|_| app.view() == View::Sweep).and_then(|report| report.solved().next());
    let judged = picture.results.first().map(|(_, outcome)| outcome).or(swept.map(|solved| solved.outcome));
    let subject = match judged {
        _ if picture.line_error.is_some() => "line ",
        Some(outcome) if outcome.ridge.is_some() => "line ",
        Some(outcome) if outcome.transitions.iter().any(|step| step.status == Status::UpperBound) => "bound ",
        Some(outcome) if is_step(outcome) => "step ",
        _ => "",
    };
    let (colour, words) = match picture.trust {
        Trust::NoResult => (FAINT, "no result yet".into()),
        Trust::Undetermined => (BAD, "undetermined".into()),
        Trust::Untruncated => (GOOD, "untruncated".into()),
        Trust::Digits(0) => (BAD, "no digit is good".into()),
        Trust::Digits(1) if let Some(error) = picture.line_error.filter(|&error| error <= FAIR_LINE) => {
            (CAUTION, format!("line good to {} %", (100.0 * error).ceil()))
        }
        Trust::Digits(1) => (BAD, format!("{subject}good to 1 digit")),
        Trust::Digits(digits @ FEW_DIGITS..MANY_DIGITS) => (CAUTION, format!("{subject}good to {digits} digits")),
        Trust::Digits(digits) => (GOOD, format!("{subject}good to {digits} digits")),
    };
    (if colour == GOOD && !picture.figure.notes.is_empty() { CAUTION } else { colour }, words)
}

/// The D of the current curve.
fn bonds(app: &App) -> Option<String> {
    let request = app.work.results.agenda.transition.as_ref().or(app.work.results.agenda.map.as_ref());
    let asked = app.study().solver.bond();
    match Bonds::of([app.work.results.best(request)?.1])? {
        Bonds::Untruncated => None,
        Bonds::Between { most, .. } if most < asked => Some(format!("D = {most} of {asked}")),
        bonds => Some(bonds.to_string()),
    }
}

/// Where not all names fit, the open view and its neighbours keep theirs, and the others only their keys.
pub fn tabs(sheet: &mut Sheet, mut room: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let is_diagram = |view: View| view == View::Sweep && app.study().job == Some(JobKind::Diagram);
    let name = |view: View| format!(" {}", look.set(if is_diagram(view) { "Diagram" } else { view_name(view) }));
    let mut spare = usize::from(room.width).saturating_sub(3 * View::VARIANTS.len() - 1);
    let by_distance = View::VARIANTS.iter().sorted_by_key(|&&view| (view as usize).abs_diff(app.view() as usize));
    let named =
        by_distance.take_while(|&&view| spare.checked_sub(width(&name(view))).map(|rest| spare = rest).is_some());
    let named = named.collect_vec();
    for &view in View::VARIANTS {
        let action = Action::GoToView(view);
        let key = format!(" {}", key_of(action).unwrap_or_default());
        let words = if named.contains(&&view) { name(view) } else { String::new() } + " ";
        let tab = if view == app.view() {
            Line::from(Span::styled(key + &words, SELECTED))
        } else {
            Line::from_iter([key.fg(KEY), words.into()])
        };
        let area = Rect { width: (tab.width() as u16).min(room.width), ..room };
        sheet.put(tab, area);
        sheet.mark(area, Target::Act(action));
        (room.x, room.width) = (area.right(), room.width - area.width);
    }
}
