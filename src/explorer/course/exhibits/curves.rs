//! The condensate and the density, against μ, T and m.

use itertools::{Itertools, chain, iproduct};

use super::stage::{Found, Stage, axis, task};
use crate::analysis::reference::monte_carlo_at_finite_beta;
use crate::analysis::{Line, Sample, Task};
use crate::error::Result;
use crate::explorer::picture::views::without_errors;
use crate::explorer::picture::{Content, Numbers, Picture};
use crate::observables::{Measured, Observable, Quantity};
use crate::report::figure::{Bonds, Curve, Panel, Point, Scale, Style};
use crate::report::plots::Sums;
use crate::report::sums::AtBeta;
use crate::study::{Case, JobKind, Solved, Study};
use crate::theory::{Flavour, Lattice, Model};

const SIGMA: Quantity = Quantity::sigma(Flavour::FIRST);
const RHO: Quantity = Quantity::rho(Flavour::FIRST);
const MASSES: [f64; 8] = [0.2, 0.15, 0.1, 0.07, 0.045, 0.025, 0.012, 0.005];

/// It breaks where a run has failed.
fn along_mu(Found { task, outcome }: Found, value: impl Fn(&Sample) -> Option<Measured>) -> Vec<Point> {
    let line = Line::through(&task.model);
    let gaps = outcome.failures.iter().map(|failure| Point::bare(line.position(&failure.mu), f64::NAN));
    let points = outcome.samples.iter().filter_map(|sample| Some(Point::new(sample.x, value(sample)?)));
    chain(points, gaps).sorted_by(|p, q| p.x.total_cmp(&q.x)).collect()
}

impl Stage<'_> {
    /// `share` gives the ends of the y axis in units of Nc.
    pub(super) fn against_mu(&self, name: &str, share: [f64; 2]) -> Panel {
        let model = &self.study.model;
        let variable = Line::through(&self.study.resolved_model().unwrap_or_default()).symbol();
        let across = axis(variable, Scale::Linear, self.study.range.unwrap_or([0.0, 1.0]));
        let up = axis(name, Scale::Linear, share.map(|end| end * model.colors as f64));
        let bonds = Bonds::of(self.current().map(|found| found.outcome));
        Panel { is_against_mu: true, bonds, ..self.panel(across, up) }
    }

    /// The curve of the present parameters, or the ghost of the last.
    pub(super) fn curve(&self, label: String, colour: usize, points: impl Fn(Found) -> Vec<Point>) -> Option<Curve> {
        let ghost =
            || self.stand_in().map(|found| Curve::new("before", Style::Ghost, None, without_errors(points(found))));
        self.current().map(|found| Curve::new(label, Style::Line, Some(colour), points(found))).or_else(ghost)
    }
}

pub fn step(stage: &Stage) -> Content {
    let opening = stage.results.get(1).copied().flatten().filter(|found| {
        let now = stage.selection.results.agenda.own[0].asked();
        found.task.model != now.model && found.task.model.flavours() == now.model.flavours()
    });
    let panel = |(name, quantity): (&str, Quantity)| {
        let points = |found: Found| along_mu(found, |sample| sample.term(quantity, 0));
        let mut panel = stage.against_mu(name, [-0.03, 1.03]);
        let start = opening.map(|found| Curve::new("at first", Style::Dashed, Some(1), without_errors(points(found))));
        panel.curves.extend(chain(start, stage.curve("now".into(), 0, points)));
        panel
    };
    let panels = vec![panel(("Condensate Σ₀", SIGMA)), panel(("Quark density ρ₀", RHO))];
    Content { panels, ..Content::default() }
}

/// ρ at fixed μ. The truncation error of a series that has failed says nothing of its distance from the truth.
fn as_a_series(found: Found, beta: f64) -> Vec<Point> {
    along_mu(found, |sample| Some(Measured::new(sample.series(RHO)?.at(beta), None)))
}

fn as_a_canonical_sum(found: Found, beta: f64) -> Vec<Point> {
    let solved = Solved { case: &Case::alone(found.task.clone()), outcome: found.outcome };
    let sums = Sums { at: &AtBeta::new(solved, beta), quantity: RHO };
    if beta == 0.0 { along_mu(found, |sample| sample.term(RHO, 0)) } else { sums.canonical().points }
}

/// The ends of the axis for a series that swings out, in units of Nc.
const WITH_A_SWING: [f64; 2] = [-0.6, 1.1];

pub fn series(stage: &Stage) -> Content {
    let beta = stage.selection.beta();
    let mut panel = stage.against_mu("Quark density ρ", WITH_A_SWING);
    panel
        .curves
        .extend(stage.current().map(|found| Curve::new("β = 0", Style::Dashed, Some(0), as_a_series(found, 0.0))));
    panel.curves.extend(stage.curve(format!("the series at β = {beta}"), 1, |found| as_a_series(found, beta)));
    Content::of_panel(panel)
}

pub fn both_sums(stage: &Stage) -> Content {
    let beta = stage.selection.beta();
    let mut panel = stage.against_mu("Quark density ρ", WITH_A_SWING);
    let series =
        |found| Curve::new(format!("the series at β = {beta}"), Style::Line, Some(1), as_a_series(found, beta));
    panel.curves.extend(stage.current().map(series));
    panel.curves.extend(stage.curve("resummed".into(), 0, |found| as_a_canonical_sum(found, beta)));
    Content::of_panel(panel)
}

pub fn resummed(stage: &Stage) -> Content {
    let beta = stage.selection.beta();
    let simulated = monte_carlo_at_finite_beta(&stage.study.model, RHO).into_iter().filter(|found| found.beta == beta);
    let simulated = simulated.map(|found| Point::new(found.mu, found.value)).collect_vec();
    let mut panel = stage.against_mu("Quark density ρ", [-0.03, 1.03]);
    panel.title = if simulated.is_empty() { "no Monte Carlo for these parameters".into() } else { String::new() };
    panel.curves.extend(stage.curve(format!("resummed at β = {beta}"), 0, |found| as_a_canonical_sum(found, beta)));
    panel.curves.push(Curve::new("Monte Carlo", Style::Points, Some(1), simulated));
    Content::of_panel(panel)
}

/// The sweep without its table, and without lone points beside its line.
pub fn diagram(mut sweep: Picture) -> Picture {
    /// Of SU(3) at any mass, so that a colour keeps its meaning while m changes.
    const CONDENSATES: [f64; 2] = [0.0, 2.4];
    for panel in &mut sweep.figure.panels {
        panel.heat.iter_mut().for_each(|heat| heat.least_range = Some(CONDENSATES));
        panel.curves.retain(|curve| curve.is_data() && curve.points.len() > 1);
        sweep.numbers = Numbers::default();
    }
    sweep
}

/// On the present lattice, and then on the infinite one.
pub fn tasks_at_each_mass(study: &Study) -> Result<Vec<Task>> {
    let lattices = [study.model.lattice.clone(), Lattice::infinite()].into_iter().dedup().collect_vec();
    let at = |(lattice, mass): (Lattice, f64)| {
        let model = Model { lattice, mass: vec![mass; study.model.flavours()], mu: vec![0.0], ..study.model.clone() };
        task(&Study { model, baryon: None, isospin: None, ..study.clone() }, JobKind::Point, &[Observable::Sigma])
    };
    // The lightest comes first, since the light is judged by it.
    iproduct!(lattices, MASSES.into_iter().rev()).map(at).collect()
}

pub fn chiral(stage: &Stage) -> Content {
    let curve = |lattice: &Lattice, label: String, colour: usize| {
        let results = stage.results.iter().flatten().filter(|found| found.task.model.lattice == *lattice);
        let point =
            |found: &Found| Some(Point::new(found.task.model.mass[0], found.outcome.samples.first()?.term(SIGMA, 0)?));
        Curve::new(label, Style::Joined, Some(colour), results.filter_map(point))
    };
    let Model { lattice, colors, .. } = &stage.study.model;
    let up = axis("Condensate Σ₀", Scale::Linear, [0.0, *colors as f64]);
    let mut panel = stage.panel(axis("m", Scale::Linear, [0.0, 0.205]), up);
    panel.curves.push(curve(&Lattice::infinite(), "infinite lattice".into(), 1));
    panel.curves.extend((*lattice != Lattice::infinite()).then(|| curve(lattice, lattice.to_string(), 0)));
    Content::of_panel(panel)
}
