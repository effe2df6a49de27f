//! What a blocking step drops, and what that does to a result.

use std::sync::LazyLock;

use itertools::{Itertools, chain};

use super::stage::{Found, PENDING, Stage, axis, table, task};
use crate::analysis::Task;
use crate::analysis::reference::InfiniteCoupling;
use crate::error::Result;
use crate::explorer::picture::Content;
use crate::explorer::picture::views::numbers;
use crate::observables::{Measured, Quantity};
use crate::report::figure::{Curve, Point, Scale, Style};
use crate::report::notation::significant;
use crate::study::{JobKind, Study};
use crate::theory::Model;

/// The steps before this one keep more than D states.
const FIRST_ORDINARY_STEP: usize = 2;
const BONDS: [usize; 10] = [4, 5, 6, 7, 8, 10, 12, 14, 16, 20];

pub fn spectrum(stage: &Stage) -> Content {
    let places = axis("state", Scale::Linear, [0.0, 50.0]);
    let mut panel = stage.panel(places, axis("Squared singular values", Scale::Log10, [1e-12, 2.0]));
    let spectra = stage.current().map_or(&[][..], |found| &found.outcome.spectra);
    if let Some(spectrum) = spectra.get(FIRST_ORDINARY_STEP).or(spectra.last()) {
        let lowest = &spectrum.orders[0];
        let point = |(place, &value): (u32, &f64)| Point::bare(place.into(), value);
        let mut points = (1..).zip(chain(&lowest.kept, &lowest.dropped)).map(point);
        let count = lowest.kept.len();
        panel.curves.push(Curve::new(format!("{count} kept"), Style::Joined, Some(0), points.by_ref().take(count)));
        let share = significant(lowest.discarded_weight, 1);
        panel.curves.push(Curve::new(format!("dropped, a share of {share}"), Style::Joined, Some(1), points));
        panel.marks.push((count as f64 + 0.5, String::new()));
        panel.title = format!("step {}", spectrum.step);
    }
    panel.note = stage.current().filter(|_| spectra.is_empty()).map(|_| "this lattice needs no blocking".into());
    Content::of_panel(panel)
}

fn exact_free_energy(model: &Model) -> Option<f64> {
    static KNOWN: LazyLock<Vec<InfiniteCoupling>> = LazyLock::new(InfiniteCoupling::all);
    KNOWN.iter().find(|known| known.model == Model { nmax: 0, ..model.clone() }).map(|known| known.f0)
}

/// The present D comes first.
pub fn tasks_at_each_bond(study: &Study) -> Result<Vec<Task>> {
    let own = task(study, JobKind::Point, &[])?;
    let bonds = chain([own.bond()], BONDS).unique().filter(|_| exact_free_energy(&own.model).is_some());
    Ok(bonds.map(|bond| own.with_bond(bond)).collect())
}

pub fn convergence(stage: &Stage) -> Content {
    let Some(exact) = stage.study.resolved_model().ok().as_ref().and_then(exact_free_energy) else {
        return Content::needing("parameters for which f₀ is known exactly");
    };
    let value = |found: Found| found.outcome.samples.first()?.term(Quantity::F, 0);
    let true_error = |found: Measured| Some((found.value - exact).abs());
    let curve = |label: &str, colour: usize, error: &dyn Fn(Measured) -> Option<f64>| {
        let results = stage.results.iter().flatten().sorted_by_key(|found| found.task.bond());
        let points = results.filter_map(|&found| Some(Point::bare(found.task.bond() as f64, error(value(found)?)?)));
        Curve::new(label, Style::Joined, Some(colour), points)
    };
    let mut panel = stage.panel(axis("D", Scale::Linear, [3.0, 25.0]), axis("Error of f₀", Scale::Log10, [1e-6, 1.0]));
    panel.curves = vec![curve("true", 0, &true_error), curve("estimated", 1, &|found| found.error)];
    panel.marks.push((stage.study.solver.bond() as f64, String::new()));

    let shown = |of: &dyn Fn(Measured) -> Option<f64>, digits: usize| match stage.current().and_then(value) {
        Some(found) => of(found).map_or("unknown".into(), |number| significant(number, digits)),
        None => PENDING.into(),
    };
    let rows = [
        ["D".into(), stage.study.solver.bond().to_string()],
        ["computed".into(), shown(&|found| Some(found.value), 8)],
        ["exact".into(), significant(exact, 8)],
        ["true error".into(), shown(&true_error, 2)],
        ["estimated".into(), shown(&|found| found.error, 2)],
        ["printed as".into(), stage.free_energy(0, 8)],
    ];
    Content { panels: vec![panel], numbers: numbers("The free energy f₀", [table(rows)]) }
}
