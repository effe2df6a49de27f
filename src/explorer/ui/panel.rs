//! The frame of one panel, with its title, its keys and its D.

use itertools::Itertools;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::canvas::Canvas;
use super::chart;
use super::look::{ACCENT, CAUTION, FAINT, Look, width};
use super::sheet::{Hint, Sheet, bottom_edge, top_edge};
use crate::explorer::app::App;
use crate::explorer::input::{Action, Mode, Slot, Target};
use crate::explorer::parameters::{Nudge, Parameter};
use crate::report::figure::Panel;
use crate::study::{Subject, View};

/// The panels that are on the screen, by their positions.
#[derive(Clone, Copy)]
pub struct Page {
    pub first: usize,
    pub end: usize,
    /// Of the whole view.
    pub count: usize,
}

pub fn draw(sheet: &mut Sheet, position: usize, page: Page, area: Rect) {
    let Sheet { app, look, .. } = *sheet;
    let panel = &app.picture().figure.panels[position];
    let has_focus = position == app.focus();
    sheet.mark(area, Target::Panel(position));

    let symbol = panel.heat.as_ref().map_or(&panel.y.label, |heat| &heat.label);
    let title = &title(look, panel.subject, symbol, area.width);
    let mut inside = sheet.frame(area, title, if has_focus && page.count > 1 { ACCENT } else { FAINT });

    let mut bottom = bottom_edge(area);
    if let Some(bonds) = panel.bonds {
        sheet.put_last(format!(" {bonds} ").fg(FAINT).into(), &mut bottom);
    }
    sheet.put_hints(hints(app, panel, position, page), &mut bottom);

    if panel.is_empty() {
        let waiting = if app.work.is_busy() { "computing…" } else { "no data" };
        let lines = look.wrapped(&look.set(panel.note.as_deref().unwrap_or(waiting)), inside.width);
        let middle = Rect { y: inside.y + inside.height.saturating_sub(lines.len() as u16) / 2, ..inside };
        let lines = lines.into_iter().map(|line| Line::from(line).fg(FAINT).centered());
        return sheet.put_lines(lines, middle.intersection(inside));
    }

    let about = panel.title.strip_prefix(symbol.as_str()).filter(|_| panel.heat.is_some()).unwrap_or(&panel.title);
    let remark = panel.remark();
    let words =
        look.set(&[about.trim_start_matches(", "), &remark].into_iter().filter(|part| !part.is_empty()).join("; "));
    let colour = if remark.is_empty() { FAINT } else { CAUTION };
    if width(title) + width(&words) + 7 <= area.width.into() && !words.is_empty() {
        sheet.put_last(format!(" {words} ").fg(colour).into(), &mut top_edge(area));
    } else if !words.is_empty() {
        sheet.put(look.shortened(&words, inside.width.into()).fg(colour), Rect { height: 1, ..inside });
        (inside.y, inside.height) = (inside.y + 1, inside.height - 1);
    }

    // Text cannot lie over a picture.
    let is_covered = matches!(app.ui.mode, Mode::Help | Mode::Finder { .. } | Mode::Contents { .. });
    match app.medium().filter(|_| !is_covered).and_then(|medium| Canvas::within(inside, medium)) {
        Some(canvas) => {
            sheet.mark(canvas.area, Target::Plot(canvas.placement(position, panel)));
            sheet.layout.pictures.push(Slot {
                panel: position,
                area: canvas.area,
                cursors: app.ui.cursors(app.picture(), position),
            });
        }
        None => chart::draw(sheet, position, inside),
    }
}

/// Such as `Chiral condensate Σ₀`. Where that is too long, the first words go.
fn title(look: Look, subject: Subject, symbol: &str, frame: u16) -> String {
    let words = subject.words().split_whitespace().collect_vec();
    let titles = (0..=words.len()).map(|first| look.set(&words[first..].iter().chain([&symbol]).join(" ")));
    let mut title = titles.find_or_last(|title| width(title) + 4 <= frame.into()).unwrap_or_default();
    if !title.starts_with(&look.set(symbol)) {
        title.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    }
    title
}

fn hints(app: &App, panel: &Panel, position: usize, page: Page) -> Vec<Hint> {
    let is_live = !matches!(app.view(), View::Sweep | View::Map);
    let has_one_order = matches!(app.view(), View::Overview | View::Compare) && app.study().model.nmax > 0;
    let own = match panel.subject {
        Subject::Term { .. } if has_one_order => Some(Hint::new("o", "order", Action::Order(Nudge::Up))),
        Subject::Map if app.picture().cursor.is_some() => Some(Hint::new("o", "map", Action::Order(Nudge::Up))),
        Subject::Spectrum if is_live && let steps @ 2.. = app.selection().spectra().len() => {
            Some(Hint::new("i", format!("{} of {steps}", app.selection().step() + 1), Action::BlockingStep(Nudge::Up)))
        }
        Subject::Sum(_) | Subject::FitSum(_) => Some(Hint::new("b B", "β", Action::Adjust(Parameter::Beta, Nudge::Up))),
        _ => None,
    };
    let hidden = page.count - (page.end - page.first);
    let is_last = position + 1 == page.end;
    let more = (hidden > 0 && is_last).then(|| Hint::new("f", format!("{hidden} more"), Action::Focus));
    if app.exhibit().is_some() {
        return Vec::from_iter(more);
    }
    let size = if app.study().scene.expanded { "shrink" } else { "expand" };
    let expand = (position == app.focus()).then(|| Hint::new("z", size, Action::Expand));
    let zoom = (panel.is_against_mu && is_live && app.view() != View::Fit)
        .then(|| Hint::new("+ -", "zoom", Action::Zoom(Nudge::Up)));
    [more, own, expand, zoom].into_iter().flatten().collect()
}
