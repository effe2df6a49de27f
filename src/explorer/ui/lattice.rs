//! The living lattice: one configuration of monomers, dimers and baryon loops, with time upwards.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect, Size};
use ratatui::style::{Color, Stylize};
use ratatui::text::Line;

use super::gauges;
use super::gauges::{BARYONS, DIMERS, MONOMERS};
use super::look::{CAUTION, FAINT, Look};
use super::sheet::{Hint, Sheet, bottom_edge, top_edge};
use crate::explorer::input::Action;
use crate::sampling::{Configuration, Site, Torus, Way};

/// The cells of a site with its two links, at the smallest scale.
const SITE: Size = Size::new(4, 2);
const LARGEST_SCALE: u16 = 2;
/// The frame and a space on each side, for eight sites.
const LEAST_WIDTH: u16 = 8 * SITE.width + 4;

pub fn draw(sheet: &mut Sheet, area: Rect) {
    let app = sheet.app;
    let Some(simulation) = &app.living.simulation else {
        sheet.frame(area, "Lattice", FAINT);
        return;
    };
    let width = area.width.saturating_sub(gauges::WIDTH).max(LEAST_WIDTH);
    let [picture, beside] = Layout::horizontal([Length(width), Fill(1)]).areas(area);
    let model = simulation.model();
    let inside = sheet.frame(picture, &sheet.look.set(&format!("{} at β = 0, time ↑", model.lattice)), FAINT);
    let is_whole = configuration(sheet, simulation.configuration(), inside);

    let mut bottom = bottom_edge(picture);
    let pause = if app.living.is_paused { "goes on" } else { "pauses" };
    sheet.put_hints([Hint::new("Space", pause, Action::StartOrStop)], &mut bottom);
    let asked = &app.study().model;
    let is_smaller = app.living.model(app.study()).is_some_and(|own| own.lattice != asked.lattice);
    let remark = match () {
        _ if !is_whole => Some("a part".into()),
        _ if asked.flavours() > 1 => Some("first flavour".into()),
        _ => is_smaller.then(|| format!("not {}", asked.lattice)),
    };
    sheet.put_last(Line::from_iter(remark.map(|words| sheet.look.set(&format!(" {words} ")).fg(CAUTION))), &mut bottom);
    if app.living.is_paused {
        sheet.put_last(" paused ".fg(CAUTION).bold().into(), &mut top_edge(picture));
    }
    gauges::draw(sheet, simulation, beside);
}

/// Returns whether all of it fits.
fn configuration(sheet: &mut Sheet, own: &Configuration, area: Rect) -> bool {
    let look = sheet.look;
    let Torus { time, space } = own.torus;
    let least = Size::new(space as u16 * SITE.width + 1, time as u16 * SITE.height);
    let fitting = (area.width / least.width).min(area.height / least.height);
    let scale = fitting.clamp(1, LARGEST_SCALE);
    let spacing = Size::new(scale * SITE.width, scale * SITE.height);
    let whole = area.centered(Length(scale * (least.width - 1) + 1), Length(scale * least.height));

    // `across` and `up` are cells from the bottom left.
    let mut put = |across: u16, up: u16, text: &str, colour: Color| {
        if up < whole.height {
            let place = Rect::new(whole.x + across, whole.bottom() - 1 - up, whole.width.saturating_sub(across), 1);
            sheet.put(text.to_string().fg(colour).bold(), place.intersection(whole));
        }
    };
    for site in own.torus.sites() {
        let [across, up] = [site.x as u16 * spacing.width + 1, site.t as u16 * spacing.height];
        let (mark, colour) = mark_of_site(look, own, site);
        put(across, up, &mark, colour);
        if let Some(link) = Stroke::of_link(look, own, site, Way::Right) {
            let side = link.line.repeat(usize::from(spacing.width - 2) / 2);
            put(across + 1, up, &format!("{side}{}{side}", link.middle), link.colour);
        }
        if let Some(link) = Stroke::of_link(look, own, site, Way::Later) {
            for row in 1..spacing.height {
                let piece = if row == spacing.height / 2 { &link.middle } else { link.line };
                put(across - 1, up + row, piece, link.colour);
            }
        }
    }
    fitting > 0
}

fn mark_of_site(look: Look, own: &Configuration, site: Site) -> (String, Color) {
    match own.monomers(site) {
        _ if own.baryon(site).is_some() => (if look.is_ascii() { "@" } else { "●" }.into(), BARYONS),
        0 => (if look.is_ascii() { "o" } else { "○" }.into(), FAINT),
        count => (count.to_string(), MONOMERS),
    }
}

/// How a link is drawn. In space its pieces have one cell, and in time three.
struct Stroke {
    line: &'static str,
    middle: String,
    colour: Color,
}

impl Stroke {
    /// `way` is forward. `None` if the link is empty.
    fn of_link(look: Look, own: &Configuration, site: Site, way: Way) -> Option<Self> {
        // A baryon, its arrow forward and back, and one, two and three dimers.
        let [baryon, forward, backward, dimers @ ..] = match (way.is_in_time(), look.is_ascii()) {
            (true, false) => [" ┃ ", " ▲ ", " ▼ ", " │ ", " ║ ", "│││"],
            (true, true) => [" ^ ", " ^ ", " v ", " | ", "| |", "|||"],
            (false, false) => ["━", "►", "◄", "─", "═", "≡"],
            (false, true) => ["~", ">", "<", "-", "=", "#"],
        };
        let of_baryon = |arrow: &'static str| {
            let line = if way.is_in_time() && look.is_ascii() { arrow } else { baryon };
            Some(Self { line, middle: arrow.into(), colour: BARYONS })
        };
        match own.dimers(site, way) {
            _ if own.baryon(site) == Some(way) => of_baryon(forward),
            _ if own.baryon(own.torus.neighbour(site, way)) == Some(way.back()) => of_baryon(backward),
            0 => None,
            count @ ..=3 => Some(Self { line: dimers[count - 1], middle: dimers[count - 1].into(), colour: DIMERS }),
            count => {
                let middle = format!("{count:^0$}", if way.is_in_time() { 3 } else { 1 });
                Some(Self { line: dimers[2], middle, colour: DIMERS })
            }
        }
    }
}
