//! The strip that shows the density over all μ, with brackets around the part that the panels show.

use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::look::{ACCENT, FAINT, KEY};
use super::sheet::Sheet;
use crate::explorer::input::Target;
use crate::explorer::picture::{Context, short};

pub fn draw(sheet: &mut Sheet, context: &Context, mut room: Rect) {
    let look = sheet.look;
    let Context { variable, whole: [from, to], shown, levels } = context;
    let start =
        [look.set(&format!(" ρ over all {variable}")).into(), look.set(&format!("  {} ", short(*from))).fg(FAINT)];
    sheet.put_first(Line::from_iter(start), &mut room);
    sheet.put_last(look.set(&format!(" {} ", short(*to))).fg(FAINT).into(), &mut room);
    if room.width < 8 {
        return;
    }
    // The brackets have cells of their own, so even the narrowest window has one between them.
    let cells = room.width - 2;
    let cell_of = |x: f64| (((x - from) / (to - from) * f64::from(cells)) as u16).min(cells - 1);
    let [first, last] = shown.map(cell_of);
    let bars: &[&str] =
        if look.is_ascii() { &["_", ".", "-", "=", "#"] } else { &["▁", "▂", "▃", "▄", "▅", "▆", "▇"] };
    let bar = |cell: u16| {
        let x = from + (to - from) * (f64::from(cell) + 0.5) / f64::from(cells);
        // In the cell of a narrow window, its middle counts.
        let x = if first == last && cell == first { shown[0].midpoint(shown[1]) } else { x };
        let nearest = levels.iter().min_by(|p, q| (p.x - x).abs().total_cmp(&(q.x - x).abs()));
        let height = nearest
            .filter(|level| !level.share.is_nan())
            .map(|level| (level.share.clamp(0.0, 1.0) * (bars.len() - 1) as f64).round() as usize);
        height.map_or(" ", |height| bars[height]).fg(if (first..=last).contains(&cell) { ACCENT } else { FAINT })
    };
    let mut strip: Vec<_> = (0..cells).map(bar).collect();
    strip.insert(usize::from(last) + 1, "]".fg(KEY).bold());
    strip.insert(first.into(), "[".fg(KEY).bold());
    sheet.put(strip, room);
    sheet.mark(room, Target::Context([*from, *to]));
}
