//! The last line: the keys that are valid now, or the line that is being typed.

use itertools::Itertools;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::look::{FAINT, Look, width};
use super::sheet::{Hint, Sheet};
use crate::explorer::app::App;
use crate::explorer::course::Exhibit;
use crate::explorer::input::{Action, Mode, Purpose};
use crate::explorer::parameters::{Nudge, Parameter, lacks_content};
use crate::study::View;

pub fn draw(sheet: &mut Sheet, mut room: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let plain = |keys, words| Hint::new(keys, words, None);
    let close = plain("Esc", "closes");
    let hints = match &app.ui.mode {
        Mode::Prompt(purpose, text) => {
            let question = format!(" {}: ", look.set(&question(app, *purpose)));
            let proposal = app.files.proposal(*purpose, app.study()).filter(|_| text.is_empty());
            sheet.put_first(look.shortened(&question, usize::from(room.width) / 2).bold().into(), &mut room);
            let line = typed(look, text, proposal.as_deref(), room.width);
            sheet.put_first(line, &mut room);
            let editing = proposal.map(|_| plain("Tab", "edits it"));
            [plain("Enter", "accepts"), plain("Esc", "cancels")].into_iter().chain(editing).collect()
        }
        Mode::Confirm(files) => {
            let existing = files.iter().filter(|(path, _)| path.exists()).map(|(path, _)| path.display()).join(", ");
            let question = look.verbatim(&format!(" y overwrites, any other key keeps: {existing}"));
            return sheet.put(look.shortened(&question, room.width.into()).bold(), room);
        }
        Mode::Finder { .. } => vec![plain("↑↓", "choose"), plain("Enter", "takes it"), close],
        Mode::Contents { .. } => vec![plain("↑↓ or a number", "choose"), plain("Enter", "opens it"), close],
        Mode::Help | Mode::Command => vec![plain("↑↓", "scroll"), close],
        Mode::Browse => {
            let always = [
                Hint::new(":", "find", Action::Find),
                Hint::new("?", "help", Action::Help),
                Hint::new("q", "quit", Action::Quit),
            ];
            let needed = (always.iter().map(|hint| hint.line(look).width()).sum::<usize>() as u16).min(room.width);
            room.width -= needed;
            sheet.put_hints(always, &mut Rect { x: room.right(), width: needed, ..room });
            browsing(app)
        }
    };
    sheet.put_hints(hints, &mut room);
}

/// The end of the text with a cursor, or else what Enter would take.
pub fn typed(look: Look, text: &str, proposal: Option<&str>, room: u16) -> Line<'static> {
    let room = usize::from(room).saturating_sub(1);
    let mut tail = look.verbatim(text);
    while width(&tail) > room {
        tail.remove(0);
    }
    let proposal = proposal.map(|name| look.shortened(&look.verbatim(name), room).fg(FAINT));
    [tail.into(), " ".reversed()].into_iter().chain(proposal).collect()
}

fn question(app: &App, purpose: Purpose) -> String {
    match purpose {
        Purpose::Value(parameter) => format!("{} (now {})", parameter.name(app.study()), app.shown(parameter)),
        Purpose::Sweep => "sweep (say, mass 0.2,0.5,1)".into(),
        Purpose::Save => "save as".into(),
        Purpose::Load => "load a run file or preset".into(),
        Purpose::Data => "data file (none removes it)".into(),
        Purpose::Export => "export as".into(),
    }
}

/// The most urgent first. The keys of a panel stand in its frame.
fn browsing(app: &App) -> Vec<Hint> {
    let scene = &app.study().scene;
    let view = app.view();
    let picture = app.picture();
    let has_curves = picture.context.is_some();
    let has_data = picture.figure.panels.iter().any(|panel| !panel.is_empty());
    let is_following = scene.follow && app.study().range.is_none() && scene.locks.is_empty();
    let is_plane = picture.cursor.is_some() || app.exhibit().is_some_and(Exhibit::has_a_cursor);
    let is_lesson = app.course.lesson().is_some();
    let is_waiting = app.work.has_waiting_work();
    let answer = if app.course.is_answered { "hide" } else { "answer" };
    let hints = [
        (is_waiting, Hint::new("Space", "start", Action::StartOrStop)),
        (!is_waiting && app.work.runs_approved_work(), Hint::new("Space", "stop", Action::StartOrStop)),
        (lacks_content(app.study()), Hint::new("E", "example", Action::Example)),
        (is_lesson, Hint::new("PgDn PgUp", "lesson", Action::Lesson(Nudge::Up))),
        (app.course.has_answer(), Hint::new("A", answer, Action::Answer)),
        (is_lesson, Hint::new("#", "list", Action::Lessons)),
        (is_lesson, Hint::new("r", "reset", Action::Reset)),
        (scene.expanded || app.ui.is_table_expanded, Hint::new("Esc", "back", Action::Close)),
        (true, Hint::new("↑↓←→", if is_plane { "cursor" } else { "adjust" }, None)),
        (true, Hint::new("Enter", if is_plane { "go there" } else { "type" }, Action::AskForSelected)),
        (is_plane, Hint::new("m M", "mass", Action::Adjust(Parameter::MASS, Nudge::Up))),
        (is_plane, Hint::new("b B", "β", Action::Adjust(Parameter::Beta, Nudge::Up))),
        (view == View::Sweep, Hint::new("e", "sweep", Action::Ask(Purpose::Sweep))),
        (view == View::Spectra, Hint::new("e", "overlay m or μ", Action::Ask(Purpose::Sweep))),
        (has_curves && !is_following, Hint::new("t", "to the step", Action::Jump)),
        (has_curves && is_following, Hint::new("w", "all μ", Action::WholeRange)),
        (!picture.results.is_empty(), Hint::new("p", "pin", Action::Pin)),
        (!scene.pins.is_empty() && view == View::Compare, Hint::new("P", "unpin", Action::Unpin)),
        (has_data, Hint::new("x", "export", Action::Ask(Purpose::Export))),
        (!scene.locks.is_empty(), Hint::new("a", "unlock", Action::Lock)),
        (!app.editor.history.is_empty(), Hint::new("Backspace", "undo", Action::Undo)),
        (true, Hint::new("Tab", "view", Action::NextView(Nudge::Up))),
        (has_data, Hint::new("[ ]", "read", Action::Cursor(Nudge::Up))),
        (!matches!(view, View::Sweep | View::Spectra), Hint::new("e", "sweep", Action::Ask(Purpose::Sweep))),
        (true, Hint::new("W", "save", Action::Ask(Purpose::Save))),
        (true, Hint::new("c", "graphics", Action::Graphics)),
        (app.display.has_mouse, Hint::new("Shift-drag", "select", None)),
        (!is_lesson, Hint::new("PgDn", "course", Action::Lesson(Nudge::Up))),
    ];
    hints.into_iter().filter_map(|(is_valid, hint)| is_valid.then_some(hint)).collect()
}
