//! The lines below the picture: warnings, answers, help, and how far the work has come.

use itertools::Itertools;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;

use super::controls;
use super::look::{ACCENT, BAD, CAUTION, FAINT, GOOD, Look, width};
use super::sheet::Sheet;
use crate::explorer::app::App;
use crate::explorer::input::{Mode, Purpose, Topic};
use crate::explorer::work::{Need, Progress};
use crate::solvers::duration_text;
use crate::study::View;

/// From this width on, the memory in use is shown and the progress bar is longer.
const WIDE: u16 = 110;

/// What takes whole lines, if there is any.
pub fn notices(app: &App, look: Look, screen: Rect) -> Vec<Line<'static>> {
    let most = usize::from(screen.height / 10).max(1);
    let lines = |text: String, most: usize, style: Style| {
        let lines = look.wrapped_within(&text, screen.width - 1, most);
        lines.into_iter().map(move |line| Line::styled(format!(" {line}"), style))
    };
    // Those of a preview would only flicker.
    let warnings = app.picture().figure.notes.iter().filter(|_| !app.work.is_busy()).join("; ");
    let warnings = if warnings.is_empty() { warnings } else { format!("warning: {warnings}") };
    let mut notices = lines(look.verbatim(&app.work.trouble().join("; ")), most, Style::new().fg(BAD)).collect_vec();
    notices.extend(lines(look.set(&warnings), most, Style::new().fg(CAUTION)));
    notices.extend(lines(look.set(&standstill(app)), 1, Style::new().fg(ACCENT).bold()));
    let long_message = app.ui.message.as_deref().filter(|_| !is_message_short(app, look, screen.width));
    notices.extend(lines(look.verbatim(long_message.unwrap_or_default()), most + 1, Style::new().bold()));
    notices.truncate(usize::from(screen.height) / 3);
    notices
}

/// Whether it has room beside the state of the work.
fn is_message_short(app: &App, look: Look, screen: u16) -> bool {
    let needed = app.ui.message.as_deref().map_or(0, |message| width(&look.verbatim(message)) + 1);
    needed + state(app, look, screen).width() <= screen.into()
}

/// The work that does not go on by itself.
fn standstill(app: &App) -> String {
    let asking = app.work.waiting().map(|Need { seconds, memory, bond }| {
        format!("Space starts D = {bond}: about {}, {memory}", duration_text(seconds))
    });
    let count = app.work.sweep.tally.map_or(0, |tally| tally.awaited);
    let awaited =
        (count > 0).then(|| format!("waiting for {count} task(s) of the batch run; Space computes them here"));
    asking.into_iter().chain(awaited).join("; ")
}

fn state(app: &App, look: Look, screen: u16) -> Line<'static> {
    let locked = (!app.study().scene.locks.is_empty()).then(|| " axes locked ".fg(CAUTION));
    let memory = app.work.resident.filter(|_| screen >= WIDE).map(|bytes| format!(" {bytes} in use ").fg(FAINT));
    let work = match Progress::of(&app.work) {
        // The controls need the room.
        Some(_) if !controls::offered(app).is_empty() && screen < WIDE => vec![" computing ".fg(ACCENT)],
        Some(Progress { what, share, seconds_left }) => {
            let cells = if screen >= WIDE { 24 } else { usize::from(screen) / 8 };
            let done = (share.clamp(0.0, 1.0) * cells as f64).round() as usize;
            let left = seconds_left.map(|seconds| format!(", {} left", duration_text(seconds))).unwrap_or_default();
            let [done, rest] = [format!(" {}", "━".repeat(done)), "─".repeat(cells - done)].map(|bar| look.set(&bar));
            vec![done.fg(ACCENT), rest.fg(FAINT), format!(" {what}{left} ").into()]
        }
        None if app.work.has_waiting_work() => vec![" waiting ".fg(CAUTION)],
        None => vec![" ready ".fg(GOOD)],
    };
    locked.into_iter().chain(memory).chain(work).collect()
}

/// `has_sidebar` tells whether the chosen parameter can be seen there.
pub fn draw(sheet: &mut Sheet, mut room: Rect, has_sidebar: bool) {
    let Sheet { app, look, .. } = *sheet;
    let message = app.ui.message.as_deref().filter(|_| is_message_short(app, look, room.width));
    let reading = app.ui.reading(app.picture()).filter(|_| message.is_none()).map(|text| look.set(&format!(" {text}")));
    let state = state(app, look, room.width);
    // A reading is worth more than the word that all is done.
    if reading.as_ref().is_none_or(|reading| width(reading) + state.width() <= room.width.into()) {
        let area = Rect { width: (state.width() as u16).min(room.width), ..room };
        sheet.put(state, Rect { x: room.right() - area.width, ..area });
        room.width -= area.width;
    }
    let line = match (message, reading) {
        (Some(message), _) => format!(" {}", look.verbatim(message)).bold(),
        (None, Some(reading)) => look.shortened(&reading, room.width.into()).into(),
        (None, None) if !has_sidebar && !controls::offered(app).is_empty() => return controls::draw(sheet, room),
        (None, None) => look.shortened(&format!(" {}", look.set(&help(app, has_sidebar))), room.width.into()).fg(FAINT),
    };
    sheet.put(line, room);
}

fn help(app: &App, has_sidebar: bool) -> String {
    let study = app.study();
    let parameter = if let Mode::Prompt(Purpose::Value(asked), _) = app.ui.mode { asked } else { app.parameter() };
    let is_about_panel = app.ui.topic == Topic::Panel && app.ui.mode == Mode::Browse;
    match app.picture().figure.panels.get(app.focus()).filter(|_| is_about_panel) {
        Some(_) if app.view() == View::Sweep && !study.about.is_empty() => study.about.clone(),
        Some(panel) => panel.help.into(),
        None if app.view() == View::Lattice && app.ui.topic == Topic::Panel => {
            "Drawn with the modulus of its weight; a digit counts monomers, and the edges join up".into()
        }
        None if has_sidebar => parameter.help(study).into(),
        None => format!("{} = {}: {}", parameter.name(study), app.shown(parameter), parameter.help(study)),
    }
}
