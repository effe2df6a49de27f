//! Infinite space: the tree and its loops, the potential, the phase diagram, and nuclear matter.

use itertools::{Itertools, chain};

use super::stage::{Found, PENDING, Stage, axis, table, task};
use crate::analysis::{LandmarkKind, Place, Task};
use crate::error::Result;
use crate::explorer::picture::views::numbers;
use crate::explorer::picture::{Content, Numbers, Picture, Selection, TextBlock, plane};
use crate::observables::{Estimate, Quantity};
use crate::report::figure::{Curve, Panel, Point, Scale, Style};
use crate::report::notation::{measured, significant};
use crate::study::{Field, JobKind, Study, Subject};

/// The first is the one that the light judges.
const DIMENSIONS: [usize; 3] = [4, 3, 2];

pub fn tasks_in_each_dimension(study: &Study) -> Result<Vec<Task>> {
    let in_dimensions = |dimension: usize| {
        let mut own = study.clone();
        own.set(&Field::Solver.parse("clusters")?)?;
        own.set(&Field::Lattice.parse(&format!("inf^{dimension}"))?)?;
        task(&own, JobKind::Point, &[])
    };
    DIMENSIONS.into_iter().map(in_dimensions).collect()
}

pub fn tree(stage: &Stage) -> Content {
    let mut panel = stage
        .panel(axis("level", Scale::Linear, [1.5, 5.5]), axis("What loops add to f₀", Scale::Log10, [1e-4, 0.015]));
    let mut rows = vec![["d", "neighbours", "tree is off"].map(String::from)];
    for (colour, (dimension, found)) in DIMENSIONS.into_iter().zip(&stage.results).enumerate().rev() {
        let levels = found.and_then(|found| found.outcome.sweeps.first()).map_or(&[][..], |own| &own.readings);
        let loops = levels.iter().skip(1).map(|level| Point::bare(level.sweep as f64, level.change));
        panel.curves.push(Curve::new(format!("d = {dimension}"), Style::Joined, Some(colour), loops));
        let whole = found.and_then(|found| found.outcome.samples.first()?.series(Quantity::F));
        let share = levels.first().zip(whole).map(|(tree, f)| (1.0 - tree.change / f[0].abs()).abs());
        let share = share.map_or(PENDING.into(), |share| format!("{} %", significant(100.0 * share, 2)));
        rows.push([dimension.to_string(), (2 * dimension).to_string(), share]);
    }
    Content { panels: vec![panel], numbers: numbers("f₀ from the tree", [table(rows)]) }
}

/// The two panels beside the cursor of the phase diagram, without its map.
pub fn wells(selection: Selection) -> Picture {
    let mut picture = plane::picture(selection);
    if let (Some(cursor), [_, potential, cut]) = (picture.cursor.take(), &picture.figure.panels[..]) {
        let named = |panel: &Panel, name: &str, title: String| {
            let mut own = Panel { subject: Subject::Illustration, title, ..panel.clone() };
            own.y.label = name.into();
            own
        };
        let temperature = format!("T = {:.2}", cursor.y.unwrap_or_default());
        picture.figure.panels = vec![
            named(potential, "Potential", format!("γ²μ = {:.3}", cursor.x)),
            named(cut, "Condensate Σ₀", temperature),
        ];
    }
    Picture { numbers: Numbers::default(), ..picture }
}

/// The potential on both sides of Σ = 0, and the condensate against T.
pub fn potential(selection: Selection) -> Picture {
    const HEIGHT: f64 = 0.012;
    let mut picture = wells(selection);
    let Some((task, outcome)) = selection.results.plane() else { return picture };
    let Some((own, atlas)) = outcome.plane.as_deref().and_then(|own| Some((own, own.atlas.as_deref()?))) else {
        return picture;
    };
    let [potential, beside] = &mut picture.figure.panels[..] else { return picture };
    if task.model.mass[0] == 0.0 {
        for curve in &mut potential.curves {
            let mirrored = curve.points.iter().rev().map(|point| Point::bare(-point.x, point.y)).collect_vec();
            curve.points.splice(..0, mirrored);
        }
        potential.x.limits = potential.x.limits.map(|[_, widest]| [-widest, widest]);
    }
    potential.y.limits = Some([-0.1 * HEIGHT, HEIGHT]);

    let place = plane::cursor(own, selection.cursor);
    let at = |upright: f64| {
        let wells = atlas.profile(Place { upright, ..place }).wells();
        Point::bare(upright, wells.first().map_or(f64::NAN, |well| well.sigma))
    };
    beside.x = axis("T", Scale::Linear, [own.uprights[0], own.uprights[own.uprights.len() - 1]]);
    beside.curves = vec![Curve::new("", Style::Line, Some(0), own.uprights.iter().copied().map(at))];
    beside.marks = vec![(place.upright, String::new())];
    picture
}

/// The map of the phase diagram, with its landmarks beside it.
pub fn phase_diagram(selection: Selection) -> Picture {
    let mut picture = plane::picture(selection);
    picture.figure.panels.truncate(1);
    let shown = selection.results.plane().and_then(|(_, outcome)| outcome.plane.as_deref());
    let landmarks = shown.map_or(&[][..], |own| &own.landmarks);
    let mut blocks = Vec::new();
    for landmark in landmarks.iter().sorted_by_key(|landmark| landmark.kind == LandmarkKind::Axis) {
        let line = |name: &str, number: Estimate| TextBlock::Prose(format!("{name} = {}", measured(number.at(0.0), 3)));
        let (name, mu) = match landmark.kind {
            LandmarkKind::Axis => ("at μ = 0", None),
            LandmarkKind::Tricritical => ("tricritical", Some(landmark.position.mu)),
            LandmarkKind::EndPoint => ("end point", Some(landmark.position.mu)),
        };
        let temperature = line("T", landmark.position.upright);
        blocks.extend(chain([TextBlock::Headline(name.into()), temperature], mu.map(|mu| line("γ²μ", mu))));
    }
    Picture { numbers: numbers("Landmarks", blocks), cursor: None, ..picture }
}

pub fn binding(stage: &Stage) -> Content {
    let model = &stage.study.model;
    if !(model.lattice.dimension() > 2 && model.temperature() == 0.0 && model.group.has_baryons()) {
        return Content::needing("baryons on inf^3 or inf^4");
    }
    let colors = model.colors as f64;
    let mut panel = stage.against_mu("Quark density ρ₀", [-0.03, 1.2]);
    let [from, to] = panel.window().x;
    let step = |found: Found| {
        let jump = found.outcome.cold.as_ref().and_then(|cold| Some(cold.jump()?.series[0]));
        let corners = jump.into_iter().flat_map(|mu| [(from, 0.0), (mu, 0.0), (mu, colors), (to.max(mu), colors)]);
        corners.map(|(mu, rho)| Point::bare(mu, rho)).collect()
    };
    panel.curves.extend(stage.curve(String::new(), 0, step));

    let cold = stage.current().and_then(|found| found.outcome.cold.as_ref());
    let mass = cold.and_then(|cold| cold.vacuum.get(&Quantity::BARYON_MASS).copied());
    let (jump, energy) = (cold.and_then(|cold| cold.jump()), cold.and_then(|cold| cold.binding_energy(model)));
    panel.marks.extend(mass.map(|mass| (mass.series[0] / colors, format!("M_B/{colors}"))));
    let unknown = if cold.is_some() { "unknown" } else { PENDING };
    let shown = |number: Option<Estimate>| number.map_or(unknown.into(), |own| measured(own.at(0.0), 4));
    let share = energy.zip(mass).map(|(energy, mass)| format!("{:.0} %", 100.0 * energy.series[0] / mass.series[0]));
    let rows = [
        ["one baryon".into(), "energy".into()],
        ["alone: M_B".into(), shown(mass)],
        [format!("in matter: {colors}μc"), shown(jump.map(|jump| jump.scaled(colors)))],
        ["binding".into(), shown(energy)],
        ["as a share".into(), share.unwrap_or(unknown.into())],
    ];
    let blocks = [table(rows), TextBlock::Prose("M_B is that of Lt = 4.".into())];
    Content { panels: vec![panel], numbers: numbers("Nuclear matter", blocks) }
}
