//! Draws a figure as SVG.

use itertools::{Itertools, iproduct};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::figure::{Curve, Figure, Heat, Panel, Scale, Spot, Style, Window};
use super::ticks::ticks;
use crate::analysis::Measured;

/// plotters rounds to whole pixels, so the drawing is made this many times larger than it is shown.
const ZOOM: f64 = 5.0;
const PANEL: [f64; 2] = [400.0, 290.0];
/// Left, top, right, bottom.
const MARGINS: [f64; 4] = [82.0, 24.0, 22.0, 46.0];
/// Errors of at least this many joined points are drawn as a band, and others as bars.
const DENSE: usize = 15;
const FONT: &str = "DejaVu Sans, sans-serif";
const LINE: f64 = 17.0;
/// Okabe and Ito's colours, which colour-blind readers can tell apart, and three darker ones.
const PALETTE: [RGBColor; 9] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 70, 20),
    RGBColor(90, 40, 160),
    RGBColor(100, 100, 100),
];
const GREY: RGBColor = RGBColor(130, 130, 130);

type Pixel = [f64; 2];

pub fn svg(figure: &Figure) -> String {
    let count = figure.panels.len().max(1);
    let columns = match count {
        1..=3 => count,
        4 => 2,
        _ if count.is_multiple_of(4) => 4,
        _ => 3,
    };
    let width = PANEL[0] * columns as f64;
    let wrap = |texts: &[String], size: f64| {
        texts.iter().flat_map(|text| wrapped(text, ((width - 20.0) / (0.58 * size)) as usize)).collect_vec()
    };
    let title = wrap(std::slice::from_ref(&figure.title), 16.0);
    let (subtitle, notes) = (wrap(std::slice::from_ref(&figure.subtitle), 12.0), wrap(&figure.notes, 11.0));
    let top = 10.0 + 22.0 * title.len() as f64 + LINE * subtitle.len() as f64;
    let row_height =
        PANEL[1] + LINE * figure.panels.iter().map(|panel| legend_rows(panel).len()).max().unwrap_or(0) as f64;
    let bottom = top + row_height * count.div_ceil(columns) as f64;
    let height = bottom + LINE * notes.len() as f64 + 8.0;

    let (mut out, size) = (String::new(), ((width * ZOOM) as u32, (height * ZOOM) as u32));
    {
        let pen = Pen(SVGBackend::with_string(&mut out, size).into_drawing_area());
        pen.fill([0.0; 2], [width + 1.0, height + 1.0], WHITE.into());
        for (i, line) in title.iter().enumerate() {
            pen.text(line, [width / 2.0, 18.0 + 22.0 * i as f64], 16.0, HPos::Center, BLACK);
        }
        for (i, line) in subtitle.iter().rev().enumerate() {
            pen.text(line, [width / 2.0, top - 6.0 - LINE * i as f64], 12.0, HPos::Center, BLACK);
        }
        for (i, panel) in figure.panels.iter().enumerate() {
            pen.panel(panel, [PANEL[0] * (i % columns) as f64, top + row_height * (i / columns) as f64]);
        }
        for (i, line) in notes.iter().enumerate() {
            pen.text(line, [10.0, bottom + LINE * (0.5 + i as f64)], 11.0, HPos::Left, PALETTE[1]);
        }
    }
    let out = out.replacen(
        &format!("width=\"{}\" height=\"{}\"", size.0, size.1),
        &format!("width=\"{width}\" height=\"{height}\""),
        1,
    );
    // plotters has no subscripts, so they are set afterwards.
    ["B,", "I,", "B", "I", "R"].iter().fold(out.replace(" opacity=\"1\"", ""), |text, letter| {
        text.replace(
            &format!("_{letter}"),
            &format!("<tspan dy=\"12\" font-size=\"75%\">{letter}</tspan><tspan dy=\"-12\">\u{200b}</tspan>"),
        )
    })
}

/// Whether a file that starts like this was drawn by [`svg`].
pub fn is_own(head: &str) -> bool {
    head.starts_with("<svg width=") && head.contains(&format!("font-family=\"{FONT}\""))
}

fn wrapped(text: &str, width: usize) -> Vec<String> {
    let fits = |line: &String, word: &String| line.chars().count() + word.chars().count() < width;
    let words = text.split_whitespace().map(String::from);
    words
        .coalesce(|line, word| if fits(&line, &word) { Ok(format!("{line} {word}")) } else { Err((line, word)) })
        .collect()
}

/// The entries of the legend under a panel, each with its distance from the left.
fn legend_rows(panel: &Panel) -> Vec<Vec<(f64, &Curve)>> {
    let (mut rows, mut used) = (Vec::<Vec<_>>::new(), f64::INFINITY);
    for curve in panel.legend() {
        let width = 36.0 + 6.3 * curve.label.chars().count() as f64;
        if used + width > PANEL[0] - 50.0 {
            rows.push(Vec::new());
            used = 0.0;
        }
        rows.last_mut().into_iter().for_each(|row| row.push((used, curve)));
        used += width;
    }
    rows
}

fn colour(curve: &Curve) -> RGBColor {
    if curve.style == Style::Ghost { GREY } else { curve.colour.map_or(BLACK, |i| PALETTE[i % PALETTE.len()]) }
}

/// Drawing into a string cannot fail, so the results of plotters' calls are dropped.
struct Pen<'a>(DrawingArea<SVGBackend<'a>, Shift>);

fn point([x, y]: Pixel) -> (i32, i32) {
    ((x * ZOOM).round() as i32, (y * ZOOM).round() as i32)
}

impl Pen<'_> {
    fn styled_text(&self, text: &str, at: Pixel, font: FontDesc, anchor: HPos, colour: RGBColor) {
        let printable: String =
            text.chars().filter(|&symbol| !symbol.is_control() && !matches!(symbol, '\u{fffe}' | '\u{ffff}')).collect();
        if !printable.is_empty() {
            self.0.draw(&Text::new(printable, point(at), font.color(&colour).pos(Pos::new(anchor, VPos::Center)))).ok();
        }
    }

    fn text(&self, text: &str, at: Pixel, size: f64, anchor: HPos, colour: RGBColor) {
        self.styled_text(text, at, font(size), anchor, colour);
    }

    fn line(&self, through: &[Pixel], colour: RGBColor, width: f64) {
        let points = through.iter().copied().map(point).collect_vec();
        self.0.draw(&PathElement::new(points, colour.stroke_width((width * ZOOM) as u32))).ok();
    }

    fn dashes(&self, through: &[Pixel], colour: RGBColor) {
        let points = through.iter().copied().map(point).collect_vec();
        self.0
            .draw(&plotters::element::DashedPathElement::new(
                points,
                5 * ZOOM as i32,
                3 * ZOOM as i32,
                colour.stroke_width(ZOOM as u32),
            ))
            .ok();
    }

    fn fill(&self, from: Pixel, to: Pixel, colour: RGBAColor) {
        self.0.draw(&Rectangle::new([point(from), point(to)], colour.filled())).ok();
    }

    fn marker(&self, curve: &Curve, [x, y]: Pixel) {
        let outline = |corners: &[Pixel]| {
            self.line(&corners.iter().map(|[dx, dy]| [x + dx, y + dy]).collect_vec(), colour(curve), 1.0)
        };
        let circle = |radius: f64, style| drop(self.0.draw(&Circle::new(point([x, y]), (radius * ZOOM) as i32, style)));
        match (curve.style, curve.colour.map(|i| i % 5)) {
            (Style::Dots, _) => circle(1.4, colour(curve).filled()),
            (_, None) => circle(3.0, BLACK.filled()),
            (_, Some(0)) => circle(2.6, colour(curve).stroke_width(ZOOM as u32)),
            (_, Some(1)) => outline(&[[-2.5, -2.5], [2.5, 2.5], [0.0, 0.0], [-2.5, 2.5], [2.5, -2.5]]),
            (_, Some(2)) => outline(&[[-3.2, 0.0], [3.2, 0.0], [0.0, 0.0], [0.0, 3.2], [0.0, -3.2]]),
            (_, Some(3)) => outline(&[[-3.0, 2.2], [3.0, 2.2], [0.0, -3.0], [-3.0, 2.2]]),
            _ => outline(&[[-3.0, 0.0], [0.0, 3.0], [3.0, 0.0], [0.0, -3.0], [-3.0, 0.0]]),
        }
    }

    fn stroke(&self, curve: &Curve, through: &[Pixel]) {
        match curve.style {
            Style::Dashed => self.dashes(through, colour(curve)),
            Style::Line => self.line(through, colour(curve), 1.2),
            Style::Joined | Style::Ghost => self.line(through, colour(curve), 0.8),
            Style::Points | Style::Dots => {}
        }
    }

    fn panel(&self, panel: &Panel, [left, top]: Pixel) {
        let bar_room = if panel.heat.is_some() { 56.0 } else { 0.0 };
        let ([x0, y1], [x1, y0]) = (
            [left + MARGINS[0], top + MARGINS[1]],
            [left + PANEL[0] - MARGINS[2] - bar_room, top + PANEL[1] - MARGINS[3]],
        );
        let (window, place) = (panel.window(), |[u, v]: Spot| [x0 + u * (x1 - x0), y0 + v * (y1 - y0)]);
        if let Some(from) = panel.shaded_from.map(|x| window.across(x)).filter(|&from| from < 1.0) {
            self.fill(place([from.max(0.0), 1.0]), place([1.0, 0.0]), GREY.mix(0.15));
        }
        if let Some(heat) = &panel.heat {
            self.heat(heat, &place);
        }
        for curve in &panel.curves {
            self.curve(curve, &window, &place);
        }
        for (i, (x, label)) in
            panel.marks.iter().enumerate().filter(|(_, mark)| (0.0..=1.0).contains(&window.across(mark.0)))
        {
            let across = window.across(*x);
            self.dashes(&[place([across, 0.0]), place([across, 1.0])], GREY);
            let (shift, anchor) = if across < 0.6 { (0.01, HPos::Left) } else { (-0.01, HPos::Right) };
            self.text(label, place([across + shift, 0.95 - 0.07 * i as f64]), 11.0, anchor, BLACK);
        }

        self.line(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]], BLACK, 1.0);
        let share = |value: f64, [low, high]: [f64; 2]| (value - low) / (high - low);
        let longest = ticks(window.x, panel.x.scale, 7).iter().map(|tick| tick.1.chars().count()).max().unwrap_or(1);
        for (value, label) in
            ticks(window.x, panel.x.scale, (((x1 - x0) / (7.0 * longest as f64 + 14.0)) as usize).min(7))
        {
            let [x, _] = place([share(value, window.x), 0.0]);
            self.line(&[[x, y0], [x, y0 - 4.0]], BLACK, 1.0);
            self.text(&label.replace('-', "−"), [x, y0 + 12.0], 11.0, HPos::Center, BLACK);
        }
        for (value, label) in ticks(window.y, panel.y.scale, 7) {
            let [_, y] = place([0.0, share(value, window.y)]);
            self.line(&[[x0, y], [x0 + 4.0, y]], BLACK, 1.0);
            self.text(&label.replace('-', "−"), [x0 - 5.0, y], 11.0, HPos::Right, BLACK);
        }
        let widest = ticks(window.y, panel.y.scale, 7).iter().map(|tick| tick.1.chars().count()).max().unwrap_or(0);
        self.text(&panel.x.label, [(x0 + x1) / 2.0, y0 + 30.0], 13.0, HPos::Center, BLACK);
        self.styled_text(
            &panel.y.label,
            [(x0 - 20.0 - 6.8 * widest as f64).max(left + 9.0), (y0 + y1) / 2.0],
            font(13.0).transform(FontTransform::Rotate270),
            HPos::Center,
            BLACK,
        );
        let heading = [panel.title.clone(), panel.remark()].into_iter().filter(|part| !part.is_empty()).join("; ");
        self.text(
            &heading,
            [left + PANEL[0] / 2.0 + 20.0, y1 - 10.0],
            (600.0 / heading.chars().count() as f64).min(12.0),
            HPos::Center,
            BLACK,
        );

        for (row, entries) in legend_rows(panel).into_iter().enumerate() {
            for (offset, curve) in entries {
                let [x, y] = [left + 50.0 + offset, top + PANEL[1] + LINE * row as f64 + 2.0];
                self.stroke(curve, &[[x, y], [x + 21.0, y]]);
                if curve.is_data() {
                    self.marker(curve, [x + 10.5, y]);
                }
                self.text(&curve.label, [x + 25.0, y], 11.0, HPos::Left, BLACK);
            }
        }
    }

    fn curve(&self, curve: &Curve, window: &Window, place: &dyn Fn(Spot) -> Pixel) {
        let bars = curve.points.iter().map(|point| window.bar(point).map(|bar| bar.map(place))).collect_vec();
        if curve.style == Style::Points || bars.len() < DENSE {
            bars.iter()
                .flatten()
                .filter(|[low, high]| low[1] - high[1] > 1.0)
                .for_each(|bar| self.line(bar, colour(curve), 0.8));
        } else {
            for band in bars.split(Option::is_none).filter(|band| band.len() > 1) {
                let edge = |side: usize| band.iter().flatten().map(move |bar| point(bar[side]));
                self.0.draw(&Polygon::new(edge(0).chain(edge(1).rev()).collect_vec(), colour(curve).mix(0.2))).ok();
            }
        }
        let pieces = window.segments(&curve.points).into_iter().map(|segment| segment.map(place).to_vec());
        let joins = |path: &[Pixel], next: &[Pixel]| path.last().copied().map(point) == Some(point(next[0]));
        for path in
            pieces.coalesce(
                |path, next| if joins(&path, &next) { Ok([&path[..], &next[1..]].concat()) } else { Err((path, next)) },
            )
        {
            self.stroke(curve, &path);
        }
        for spot in curve.points.iter().filter(|_| curve.is_data()).filter_map(|point| window.visible(point)) {
            self.marker(curve, place(spot));
        }
    }

    fn heat(&self, heat: &Heat, place: &dyn Fn(Spot) -> Pixel) {
        const SHADES: usize = 48;
        let ([low, high], [columns, rows]) = (heat.limits(), [heat.xs.len(), heat.ys.len()].map(|count| count as f64));
        // Cells overlap a little, so that no seams show between them.
        let cell = |from: Spot, to: Spot, share: f64| {
            let ([left, bottom], [right, top]) = (place(from), place(to));
            let shade = colorous::VIRIDIS.eval_continuous(share);
            self.fill([left, top - 0.4], [right + 0.4, bottom], RGBColor(shade.r, shade.g, shade.b).into());
        };
        for ((row, column), &Measured { value, .. }) in
            iproduct!(0..heat.ys.len(), 0..heat.xs.len()).zip(&heat.cells).filter(|(_, cell)| cell.value.is_finite())
        {
            let corner = |shift: f64| [(column as f64 + shift) / columns, (row as f64 + shift) / rows];
            cell(corner(0.0), corner(1.0), (value - low) / (high - low));
        }
        for shade in (0..SHADES).map(|i| i as f64 / SHADES as f64) {
            cell([1.03, shade], [1.08, shade + 1.0 / SHADES as f64], shade);
        }
        for (value, label) in ticks([low, high], Scale::Linear, 6) {
            self.text(&label.replace('-', "−"), place([1.1, (value - low) / (high - low)]), 11.0, HPos::Left, BLACK);
        }
    }
}

fn font(size: f64) -> FontDesc<'static> {
    // plotters divides the size by this when it writes SVG.
    const POINTS: f64 = 1.24;
    (FONT, size * ZOOM * POINTS).into_font()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_stays_text() {
        let text = svg(&Figure { title: "</text><script>&\u{1}".into(), ..Figure::default() });
        assert!(text.contains("&lt;/text&gt;&lt;script&gt;&amp;\n") && !text.contains("<script>"), "{text}");
    }
}
