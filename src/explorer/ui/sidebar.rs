//! The parameters, in groups.

use itertools::Itertools;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use super::look::{FAINT, KEY, SELECTED, width as width_of};
use super::sheet::{Sheet, bottom_edge, top_edge};
use crate::explorer::app::App;
use crate::explorer::input::{Action, Target, key_of};
use crate::explorer::parameters::{Group, Nudge, Parameter};
use crate::solvers::duration_text;
use crate::study::{Field, JobKind, Study};

const LEAST_HELP_HEIGHT: u16 = 6;

#[derive(Clone, Copy, PartialEq)]
enum Row {
    Heading(Group),
    Parameter(Parameter),
    Cost,
}

/// 0 where the plots need all the room.
pub fn width(app: &App, screen: u16) -> u16 {
    match screen {
        _ if app.study().scene.expanded || app.ui.is_table_expanded => 0,
        ..64 => 0,
        64..120 => 24,
        _ => 30,
    }
}

/// The method is unfolded only while one of its rows is chosen.
fn rows(app: &App) -> Vec<Row> {
    let mut rows = Vec::new();
    for (group, parameters) in &Parameter::all(app.study()).into_iter().chunk_by(|parameter| parameter.group()) {
        rows.push(Row::Heading(group));
        if group != Group::Method || app.parameter().group() == Group::Method {
            rows.extend(parameters.map(Row::Parameter));
        }
        rows.extend((group == Group::Accuracy).then_some(Row::Cost));
    }
    rows
}

pub fn draw(sheet: &mut Sheet, area: Rect) {
    let app = sheet.app;
    let rows = rows(app);
    // A tall screen has room for the help on the chosen row, whether or not the method is unfolded.
    let most_rows = Parameter::all(app.study()).len() as u16 + 6;
    let about = Some(area.height.saturating_sub(most_rows)).filter(|&height| height >= LEAST_HELP_HEIGHT).unwrap_or(0);
    let [area, about] = Layout::vertical([Fill(1), Length(about)]).areas(area);
    if !about.is_empty() {
        draw_help(sheet, about);
    }
    let room = usize::from(area.height.saturating_sub(2));
    // Two rows beyond the chosen one stay in sight. The top edge holds the heading of the first row.
    let chosen = rows.iter().position(|&row| row == Row::Parameter(app.parameter())).unwrap_or(0);
    let first = (chosen + 3).min(rows.len()).saturating_sub(room).min(chosen).max(1);
    let heading =
        rows[..first].iter().rev().find_map(|row| if let Row::Heading(group) = row { Some(group) } else { None });
    let inside = sheet.frame(area, &heading.map(Group::to_string).unwrap_or_default(), FAINT);
    for (&row, place) in rows[first..].iter().zip(inside.rows()) {
        match row {
            Row::Heading(group) => draw_heading(sheet, group, Rect { x: area.x, width: area.width, ..place }),
            Row::Parameter(parameter) => draw_parameter(sheet, parameter, place),
            Row::Cost => draw_cost(sheet, place),
        }
    }
    if first + room < rows.len() {
        sheet.put_last(sheet.look.set(" ↓ more ").fg(FAINT).into(), &mut bottom_edge(area));
    }
}

fn draw_heading(sheet: &mut Sheet, group: Group, row: Rect) {
    let Sheet { app, look, .. } = *sheet;
    sheet.put(format!("├{}┤", "─".repeat(usize::from(row.width) - 2)).fg(FAINT), row);
    let switches = Parameter::all(app.study()).into_iter().filter(|row| row.group() == Group::Method).collect_vec();
    let is_unfolded = app.parameter().group() == Group::Method;
    let is_usual = |field: Field| app.study().value(field) == Study::default().value(field);
    let words = match group {
        Group::Method if is_unfolded => "▾ Method".into(),
        Group::Method if switches.iter().all(|row| is_usual(row.field(app.study()))) => "▸ Method: default".into(),
        Group::Method => "▸ Method: changed".into(),
        _ => group.to_string(),
    };
    sheet.put_first(format!(" {} ", look.set(&words)).reset().bold().into(), &mut top_edge(row));
    if group == Group::Method {
        sheet.mark(row, Target::Act(Action::SelectParameter(if is_unfolded { Parameter::Size } else { switches[0] })));
    }
}

fn draw_parameter(sheet: &mut Sheet, parameter: Parameter, row: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let key =
        key_of(if parameter == Parameter::Range { Action::WholeRange } else { Action::Adjust(parameter, Nudge::Down) });
    let value = look.set(&app.shown(parameter));
    // A key, a space after it, and one on each side of the value.
    let room = usize::from(row.width) - 4;
    let [label, symbol] = [parameter.label(app.study()), parameter.name(app.study())].map(|name| look.set(&name));
    let name = if width_of(&label) + width_of(&value) <= room { label } else { symbol };
    let rest = room.saturating_sub(width_of(&name));
    let value = look.shortened(&value, rest);
    let gap = " ".repeat(rest.saturating_sub(width_of(&value)) + 1);
    let key = format!("{:2}", key.unwrap_or_default());
    let line = if parameter == app.parameter() {
        Line::from(Span::styled(format!("{key}{name}{gap}{value} "), SELECTED))
    } else {
        Line::from_iter([key.fg(KEY).bold(), Span::raw(name + &gap), Span::styled(value, Style::new().bold())])
    };
    sheet.put(line, row);
    sheet.mark(row, Target::Parameter(parameter));
}

/// Of the transition, map or point at the chosen D, whether or not it has been computed.
fn draw_cost(sheet: &mut Sheet, mut row: Rect) {
    let app = sheet.app;
    let map = app.work.results.agenda.map.as_ref().map(|request| request.asked().clone());
    let job = if app.study().model.group.has_baryons() { JobKind::Transition } else { JobKind::Point };
    let Some(task) = map.or_else(|| app.study().task_for(job).ok()) else { return };
    let time = duration_text(app.work.timings.seconds(&task));
    sheet.put_last(format!("{time}, {} ", task.cost().memory).fg(FAINT).into(), &mut row);
    sheet.put_first("  cost ".fg(FAINT).into(), &mut row);
}

/// On the chosen parameter, and on the panel in focus.
fn draw_help(sheet: &mut Sheet, area: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let inside = sheet.frame(area, "About", FAINT).inner(Margin::new(1, 0));
    let parameter = (app.parameter().label(app.study()), app.parameter().help(app.study()));
    let panel = app.picture().figure.panels.get(app.focus()).map(|panel| (panel.y.label.clone(), panel.help));
    let mut lines = Vec::new();
    for (name, help) in [parameter].into_iter().chain(panel) {
        let text = look.wrapped(&look.set(help), inside.width);
        if lines.len() + text.len() < inside.height.into() {
            lines.push(Line::from(look.set(&name)));
            lines.extend(text.into_iter().map(|line| Line::from(line).fg(FAINT)).chain([Line::default()]));
        }
    }
    sheet.put_lines(lines, inside);
}
