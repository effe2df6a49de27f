//! The lines around the picture: what is shown, what is being computed, and which keys apply.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::{printable, wrapped};
use crate::analysis::Task;
use crate::engine::duration_text;
use crate::explorer::app::{App, Mode, Purpose};
use crate::explorer::picture::stops;
use crate::explorer::views::Picture;
use crate::explorer::worker::Lane;
use crate::report::figure::Panel;
use crate::report::notation::{measured, significant};
use crate::study::View;

const LANES: [Lane; 2] = [Lane::Picture, Lane::Sweep];

/// The D of what is on the screen.
pub fn bond_shown(app: &App, picture: &Picture) -> String {
    let own = [&app.agenda.transition, &app.agenda.scan, &app.agenda.point, &app.agenda.map]
        .into_iter()
        .filter_map(|ladder| app.best(ladder.as_ref()));
    let swept = picture.results.iter().map(|result| &result.1).filter(|_| app.view() == View::Sweep);
    let outcomes = own.map(|best| best.1).chain(swept).collect_vec();
    let truncated = outcomes.iter().filter(|outcome| outcome.is_truncated).map(|outcome| outcome.bond);
    match (truncated.minmax().into_option(), app.view()) {
        (None, _) if outcomes.is_empty() => "no result".into(),
        (None, _) => "untruncated".into(),
        (Some((low, high)), View::Sweep) if low < high => format!("D={low}…{high}"),
        (Some((low, _)), view) if view != View::Sweep && low < app.study.solver.bond() => {
            format!("D={low} of {}", app.study.solver.bond())
        }
        (Some((low, _)), _) => format!("D={low}"),
    }
}

/// The lines between the picture and the key bar.
pub fn notices(app: &App, picture: &Picture, width: u16) -> Vec<Line<'static>> {
    let panels = &picture.figure.panels;
    let focus = panels.get(app.study.scene.panel % panels.len().max(1));
    let trouble = trouble(app)
        .into_iter()
        .chain(picture.figure.notes.iter().filter(|_| !app.is_busy()).map(|note| format!("warning: {note}")));
    let trouble = trouble.unique().join("; ");
    let mut lines = wrapped(&trouble, width).take(2).map(|line| Line::from(line).red()).collect_vec();

    let hint = match (&app.message, app.cursor.zip(focus)) {
        (Some(message), _) => wrapped(message, width).take(3).map(|line| Line::from(line).bold()).collect(),
        (None, Some((cursor, panel))) => wrapped(&reading(panel, cursor), width).take(2).map(Line::from).collect(),
        (None, None) => {
            let about_panel =
                focus.filter(|_| app.mode == Mode::Browse && (app.study.scene.expanded || app.is_about_panel));
            vec![Line::from(about_panel.map_or(app.knob().help(&app.study), |panel| panel.help)).dim()]
        }
    };
    lines.extend(hint);
    lines.push(activity(app));
    lines
}

/// Refusals and failures of the tasks that are wanted now.
fn trouble(app: &App) -> Vec<String> {
    let wanted = || app.agenda.ladders().map(|ladder| ladder.top()).chain(&app.agenda.sweep);
    let refusal =
        wanted().filter(|task| app.cache.get(task).is_none()).find_map(|task| task.check_memory(app.memory).err());
    let failure = wanted().find_map(|task| app.cache.get(task)?.as_ref().err());
    let refusals = app.agenda.refusals.iter().cloned().chain(refusal.map(|refusal| refusal.to_string()));
    refusals
        .map(|refusal| format!("refused: {refusal}"))
        .chain(failure.map(|cause| format!("failed: {cause}")))
        .collect()
}

fn activity(app: &App) -> Line<'static> {
    let seconds = |tasks: &[&Task]| tasks.iter().map(|task| task.cost().seconds()).sum::<f64>();
    let [picture, sweep] = LANES.map(|lane| app.runnable(lane));
    let waiting = [&picture.1[..], &sweep.1].concat();
    let mut parts = Vec::new();
    if let Some(largest) = waiting.iter().max_by_key(|task| task.bond()) {
        let memory = waiting.iter().map(|task| task.cost().memory).max().unwrap_or_default();
        parts.push(
            format!("Space starts D={}: about {}, {memory}", largest.bond(), duration_text(seconds(&waiting))).bold(),
        );
    }
    for (running, runnable) in app.running.iter().zip([&picture.0, &sweep.0]) {
        let Some(running) = running else { continue };
        let (progress, spent) = (running.assignment.control.progress(), running.started.elapsed().as_secs_f64());
        let left = seconds(runnable) - spent.min(running.assignment.task.cost().seconds());
        let left = if left > 0.0 {
            format!("{} left", duration_text(left))
        } else {
            format!("{} so far", duration_text(spent))
        };
        let what = match running.assignment.lane {
            Lane::Picture => format!("computing D={}", running.assignment.task.bond()),
            Lane::Sweep => {
                format!("sweep {}/{}", app.agenda.sweep.len() - app.pending(Lane::Sweep).len(), app.agenda.sweep.len())
            }
        };
        parts.push(
            format!("{what}, run {} step {}/{}, {left}", progress.runs + 1, progress.step, progress.steps).into(),
        );
    }
    let awaited =
        LANES.into_iter().flat_map(|lane| app.pending(lane)).filter(|task| app.is_awaited_from_folder(task)).count();
    parts.extend((awaited > 0).then(|| format!("waiting for {awaited} task(s) of the batch run").into()));
    parts.extend(parts.is_empty().then(|| "ready".into()));
    parts.extend((!app.study.scene.locks.is_empty()).then(|| "axes locked".into()));
    parts.extend(app.resident.map(|bytes| format!("{bytes} in use").into()));
    Line::from_iter(Itertools::intersperse(parts.into_iter(), Span::raw(" · ")))
}

/// The values under the cursor.
fn reading(panel: &Panel, cursor: usize) -> String {
    let stops = stops(panel);
    let position = cursor.min(stops.len().saturating_sub(1));
    let Some(&(x, y)) = stops.get(position) else { return "there is nothing under the cursor".into() };
    let at = format!("{} = {}", panel.x.label, significant(x, 8).trim_end_matches(".0000000"));
    if let Some((heat, y)) = panel.heat.as_ref().zip(y) {
        return format!(
            "{at}, {} = {}: {} = {}",
            panel.y.label,
            significant(y, 4),
            heat.label,
            measured(heat.cells[position], 7)
        );
    }
    let values = panel.legend().into_iter().filter_map(|curve| {
        let point = curve.points.iter().find(|point| point.x == x)?;
        Some(format!("{} ({})", measured(point.measured(), 7), curve.label))
    });
    format!("{at}: {} = {}", panel.y.label, { values }.join(", "))
}

pub fn key_bar(app: &App, area: Rect, buffer: &mut Buffer) {
    let keys: &[(&str, &str)] = match (&app.mode, app.view()) {
        (Mode::Prompt(purpose, text), _) => {
            let question = match purpose {
                Purpose::Value => {
                    format!("{} (now {})", app.knob().name(&app.study), app.knob().shown(&app.study, app.viewpoint()))
                }
                Purpose::Sweep => "sweep (say, mass 0.2,0.5,1)".into(),
                Purpose::Save => "save the scene as".into(),
                Purpose::Load => "load a run file or preset".into(),
                Purpose::Export => "export CSV and SVG as".into(),
            };
            let room = usize::from(area.width).saturating_sub(question.chars().count() + 3);
            let tail: String = text.chars().skip(text.chars().count().saturating_sub(room)).collect();
            return Line::from_iter([
                format!("{question}: ").bold(),
                printable(&tail).into(),
                " ".reversed(),
                "  Enter accepts, Esc cancels".dim(),
            ])
            .render(area, buffer);
        }
        (Mode::Confirm(files), _) => {
            let existing = files.iter().filter(|file| file.0.exists()).map(|file| file.0.display()).join(", ");
            return Line::from(printable(&format!("y overwrites, any other key keeps: {existing}")))
                .bold()
                .render(area, buffer);
        }
        _ if app.tour.is_some() => &[("PgDn PgUp", "lesson"), ("↑↓←→", "adjust"), ("r", "reset"), ("Tab", "view")],
        (_, View::Spectra) => &[
            ("↑↓←→", "adjust"),
            ("i", "step"),
            ("e", "overlay m or μ"),
            ("Tab", "view"),
            ("[ ]", "cursor"),
            ("x", "export"),
        ],
        (_, View::Compare) => {
            &[("p", "pin"), ("P", "unpin"), ("↑↓←→", "adjust"), ("Tab", "view"), ("o", "order"), ("x", "export")]
        }
        (_, View::Sweep | View::Map | View::Fit) => &[
            ("↑↓←→", "adjust"),
            ("Tab", "view"),
            ("e", "sweep"),
            ("f", "panel"),
            ("z", "expand"),
            ("[ ]", "cursor"),
            ("x", "export"),
        ],
        _ => &[
            ("↑↓←→", "adjust"),
            ("Enter", "type"),
            ("Tab", "view"),
            ("+-", "zoom"),
            ("w", "wide"),
            ("t", "μc"),
            ("o", "order"),
            ("p", "pin"),
            ("z", "expand"),
            ("[ ]", "cursor"),
            ("x", "export"),
            ("PgDn", "tour"),
        ],
    };
    let mut used = 0;
    let fitting = [("?", "help"), ("q", "quit")].iter().chain(keys).take_while(|(key, meaning)| {
        used += key.chars().count() + meaning.chars().count() + 3;
        used <= usize::from(area.width) + 2
    });
    Line::from_iter(fitting.flat_map(|&(key, meaning)| [key.bold(), format!(" {meaning}  ").into()]))
        .render(area, buffer);
}
