//! The parameters, in groups.

use itertools::Itertools;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use super::look::{FAINT, KEY, SELECTED, width as width_of};
use super::sheet::{Emphasis, Sheet, bottom_edge, top_edge};
use crate::explorer::app::App;
use crate::explorer::controls::{Group, Knob};
use crate::explorer::keys::{Action, key_of};
use crate::explorer::layout::Target;
use crate::explorer::stepping::Nudge;
use crate::solvers::duration_text;
use crate::study::{Field, JobKind, Study};

const LEAST_HELP_HEIGHT: u16 = 6;

#[derive(Clone, Copy, PartialEq)]
enum Row {
    Heading(Group),
    Knob(Knob),
    Cost,
}

/// 0 where the plots need all the room.
pub fn width(app: &App, screen: u16) -> u16 {
    match screen {
        _ if app.study.scene.expanded || app.is_table_expanded => 0,
        ..64 => 0,
        64..120 => 24,
        _ => 30,
    }
}

/// The method is unfolded only while one of its rows is chosen.
fn rows(app: &App) -> Vec<Row> {
    let mut rows = Vec::new();
    for (group, knobs) in &Knob::all(&app.study).into_iter().chunk_by(|knob| knob.group()) {
        rows.push(Row::Heading(group));
        rows.extend(knobs.filter(|_| group != Group::Method || app.knob().group() == Group::Method).map(Row::Knob));
        rows.extend((group == Group::Accuracy).then_some(Row::Cost));
    }
    rows
}

pub fn draw(sheet: &mut Sheet, area: Rect) {
    let app = sheet.app;
    let rows = rows(app);
    // A tall screen has room for the help on the chosen row, whether or not the method is unfolded.
    let most_rows = Knob::all(&app.study).len() as u16 + 6;
    let about = Some(area.height.saturating_sub(most_rows)).filter(|&height| height >= LEAST_HELP_HEIGHT).unwrap_or(0);
    let [area, about] = Layout::vertical([Fill(1), Length(about)]).areas(area);
    if !about.is_empty() {
        draw_help(sheet, about);
    }
    let room = usize::from(area.height.saturating_sub(2));
    // Two rows beyond the chosen one stay in sight. The top edge holds the heading of the first row.
    let chosen = rows.iter().position(|&row| row == Row::Knob(app.knob())).unwrap_or(0);
    let first = (chosen + 3).min(rows.len()).saturating_sub(room).min(chosen).max(1);
    let heading =
        rows[..first].iter().rev().find_map(|row| if let Row::Heading(group) = row { Some(group) } else { None });
    let inside = sheet.frame(area, &heading.map(Group::to_string).unwrap_or_default(), Emphasis::Plain);
    for (&row, place) in rows[first..].iter().zip(inside.rows()) {
        match row {
            Row::Heading(group) => draw_heading(sheet, group, Rect { x: area.x, width: area.width, ..place }),
            Row::Knob(knob) => draw_knob(sheet, knob, place),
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
    let switches = Knob::all(&app.study).into_iter().filter(|knob| knob.group() == Group::Method).collect_vec();
    let is_unfolded = app.knob().group() == Group::Method;
    let words = match group {
        Group::Method if is_unfolded => "▾ Method".into(),
        Group::Method => {
            let is_usual = |field: Field| app.study.value(field) == Study::default().value(field);
            format!(
                "▸ Method: {}",
                if switches.iter().all(|knob| is_usual(knob.field(&app.study))) { "default" } else { "changed" }
            )
        }
        _ => group.to_string(),
    };
    sheet.put_first(format!(" {} ", look.set(&words)).reset().bold().into(), &mut top_edge(row));
    if group == Group::Method {
        sheet.mark(row, Target::Act(Action::SelectKnob(if is_unfolded { Knob::Size } else { switches[0] })));
    }
}

fn draw_knob(sheet: &mut Sheet, knob: Knob, row: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let key = key_of(if knob == Knob::Range { Action::WholeRange } else { Action::Adjust(knob, Nudge::Down) });
    let value = look.set(&knob.shown(&app.study, (knob == Knob::Mu).then(|| app.viewpoint()).flatten()));
    // A key, a space after it, and one on each side of the value.
    let room = usize::from(row.width) - 4;
    let [label, symbol] = [knob.label(&app.study), knob.name(&app.study)].map(|name| look.set(&name));
    let name = if width_of(&label) + width_of(&value) <= room { label } else { symbol };
    let rest = room.saturating_sub(width_of(&name));
    let value = look.shortened(&value, rest);
    let gap = " ".repeat(rest.saturating_sub(width_of(&value)) + 1);
    let key = format!("{:2}", key.unwrap_or_default());
    let line = if knob == app.knob() {
        Line::from(Span::styled(format!("{key}{name}{gap}{value} "), SELECTED))
    } else {
        Line::from_iter([key.fg(KEY).bold(), Span::raw(name + &gap), Span::styled(value, Style::new().bold())])
    };
    sheet.put(line, row);
    sheet.mark(row, Target::Knob(knob));
}

/// Of the transition, map or point at the chosen D, whether or not it has been computed.
fn draw_cost(sheet: &mut Sheet, mut row: Rect) {
    let app = sheet.app;
    let of_map = app.agenda.map.as_ref().map(|ladder| ladder.top().cost());
    let job = if app.study.model.group.has_baryons() { JobKind::Transition } else { JobKind::Point };
    let Some(cost) = of_map.or_else(|| Some(app.study.task_for(job).ok()?.cost())) else { return };
    sheet.put_last(format!("{}, {} ", duration_text(cost.seconds()), cost.memory).fg(FAINT).into(), &mut row);
    sheet.put_first("  cost ".fg(FAINT).into(), &mut row);
}

/// On the chosen parameter, and on the panel in focus.
fn draw_help(sheet: &mut Sheet, area: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let inside = sheet.frame(area, "About", Emphasis::Plain).inner(Margin::new(1, 0));
    let knob = (app.knob().label(&app.study), app.knob().help(&app.study));
    let panel = app.picture().figure.panels.get(app.focus()).map(|panel| (panel.y.label.clone(), panel.help));
    let mut lines = Vec::new();
    for (name, help) in [knob].into_iter().chain(panel) {
        let text = look.wrapped(&look.set(help), inside.width);
        if lines.len() + text.len() < inside.height.into() {
            lines.push(Line::from(look.set(&name)));
            lines.extend(text.into_iter().map(|line| Line::from(line).fg(FAINT)).chain([Line::default()]));
        }
    }
    sheet.put_lines(lines, inside);
}
