//! Free quarks: what their Grassmann numbers allow, and how a lattice doubles them.

use std::f64::consts::PI;

use itertools::chain;

use super::stage::{Stage, axis, table};
use crate::explorer::picture::Content;
use crate::explorer::picture::views::numbers;
use crate::report::figure::{Curve, Scale, Style};
use crate::report::notation::superscript;

/// In units of the energy of the level that is filled.
const TEMPERATURE: f64 = 0.12;

pub fn pauli(stage: &Stage) -> Content {
    let colors = stage.study.model.colors;
    // A term survives if it has no colour twice.
    let row = |power: usize| {
        let surviving: usize = (0..power).map(|used| colors.saturating_sub(used)).product();
        [format!("(χ̄χ){}", superscript(power as i32)), colors.pow(power as u32).to_string(), surviving.to_string()]
    };
    let rows = chain([["power", "terms", "not 0"].map(String::from)], (1..=colors + 1).map(row));

    let range = [0.0, 2.0];
    let filling = |mu: f64, sign: f64| colors as f64 / (((1.0 - mu) / TEMPERATURE).exp() + sign);
    let mut panel =
        stage.panel(axis("μ/E", Scale::Linear, range), axis("Particles in one level", Scale::Linear, [0.0, 7.0]));
    panel.curves = vec![
        Curve::of_function("Grassmann", Style::Line, Some(0), range, |mu| filling(mu, 1.0)),
        Curve::of_function("commuting", Style::Line, Some(1), [0.0, 0.99], |mu| filling(mu, -1.0)),
    ];
    Content { panels: vec![panel], numbers: numbers("χ̄χ sums the colours", [table(rows)]) }
}

pub fn doublers(stage: &Stage) -> Content {
    let mass = stage.study.model.mass[0];
    let range = [-PI / 2.0, 1.5 * PI];
    let mut panel =
        stage.panel(axis("p", Scale::Linear, range), axis("Energy of a free quark", Scale::Linear, [0.0, 2.0]));
    panel.curves = vec![
        Curve::of_function("lattice", Style::Line, Some(0), range, |momentum| mass.hypot(momentum.sin()).asinh()),
        Curve::of_function("continuum", Style::Dashed, Some(1), range, |momentum| mass.hypot(momentum)),
    ];
    panel.marks.push((PI, "π".into()));
    Content::of_panel(panel)
}
