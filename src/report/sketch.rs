//! A [`Figure`] as plain data, for a plotting library to draw.

use serde::Serialize;

use super::figure::{self, Figure, Gradient, Scale, Stroke, Style};
use super::svg::with_common_colours;
use super::typesetting::{Run, runs, typeset_numbers};

type Text = Vec<Run>;

#[derive(Serialize)]
pub struct Sketch {
    title: Text,
    subtitle: Text,
    panels: Vec<Panel>,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct Panel {
    title: Text,
    x: Axis,
    y: Axis,
    /// In the sequence in which they are drawn.
    curves: Vec<Curve>,
    marks: Vec<Mark>,
    shaded_from: Option<f64>,
    heat: Option<Heat>,
}

#[derive(Serialize)]
struct Axis {
    label: Text,
    /// Of a logarithmic one.
    base: Option<u32>,
    limits: [f64; 2],
}

#[derive(Serialize)]
struct Curve {
    label: Text,
    /// Its place in the legend, unless an earlier curve stands for it.
    rank: Option<usize>,
    style: &'static str,
    colour: Option<usize>,
    x: Vec<f64>,
    y: Vec<f64>,
    /// NaN where none is drawn.
    error: Vec<f64>,
    has_a_band: bool,
    steps: Vec<Step>,
}

/// A point with an error in x.
#[derive(Serialize)]
struct Step {
    x: f64,
    y: f64,
    error: f64,
}

#[derive(Serialize)]
struct Mark {
    x: f64,
    label: Text,
}

/// It fills its panel.
#[derive(Serialize)]
struct Heat {
    label: Text,
    /// From the bottom up.
    rows: Vec<Vec<f64>>,
    limits: [f64; 2],
    is_diverging: bool,
    /// Then its outer cells lie on the edges.
    is_smooth: bool,
}

impl Sketch {
    pub fn of(figure: &Figure) -> Self {
        Self {
            title: runs(&figure.title),
            subtitle: runs(&typeset_numbers(&figure.subtitle)),
            panels: with_common_colours(&figure.panels).iter().map(Panel::of).collect(),
            notes: figure.notes.clone(),
        }
    }
}

impl Panel {
    fn of(panel: &figure::Panel) -> Self {
        let (window, legend) = (panel.window(), panel.legend());
        let curve = |curve| Curve::of(curve, legend.iter().position(|&entry| std::ptr::eq(entry, curve)));
        let heading = [panel.title.clone(), panel.remark()].into_iter().filter(|part| !part.is_empty());
        Self {
            title: runs(&typeset_numbers(&Vec::from_iter(heading).join("; "))),
            x: Axis::of(&panel.x, window.x),
            y: Axis::of(&panel.y, window.y),
            curves: panel.curves.iter().filter(|curve| !curve.points.is_empty()).map(curve).collect(),
            marks: panel.marks.iter().map(|(x, label)| Mark { x: *x, label: runs(label) }).collect(),
            shaded_from: panel.shaded_from,
            heat: panel.heat.as_ref().map(|heat| Heat {
                label: runs(&heat.label),
                rows: heat.cells.chunks(heat.xs.len()).map(|row| row.iter().map(|cell| cell.value).collect()).collect(),
                limits: heat.limits(),
                is_diverging: heat.gradient() == Gradient::Diverging,
                is_smooth: heat.is_smooth,
            }),
        }
    }
}

impl Axis {
    fn of(axis: &figure::Axis, limits: [f64; 2]) -> Self {
        let base = match axis.scale {
            Scale::Linear => None,
            Scale::Log10 => Some(10),
            Scale::Log2 => Some(2),
        };
        Self { label: runs(&axis.label), base, limits: limits.map(|limit| axis.scale.undo(limit)) }
    }
}

impl Curve {
    fn of(curve: &figure::Curve, rank: Option<usize>) -> Self {
        let style = match curve.style {
            Style::Points => "points",
            Style::Joined => "joined",
            Style::Line => "line",
            Style::Dashed => "dashed",
            Style::Ghost => "ghost",
            Style::Dots => "dots",
            Style::Bold(Stroke::Solid) => "bold",
            Style::Bold(Stroke::Dashed) => "bold_dashed",
            Style::Bold(Stroke::Dotted) => "bold_dotted",
            Style::Landmark => "landmark",
            Style::Area => "area",
        };
        let step = |step: &figure::StepPosition| Step { x: step.x, y: curve.height_at(step.x), error: step.error };
        Self {
            label: runs(&curve.label),
            rank,
            style,
            colour: curve.colour,
            x: curve.points.iter().map(|point| point.x).collect(),
            y: curve.points.iter().map(|point| point.y).collect(),
            error: curve.with_upright_errors().map(|point| point.error.unwrap_or(f64::NAN)).collect(),
            has_a_band: curve.has_a_band(),
            steps: curve.steps.iter().map(step).collect(),
        }
    }
}
