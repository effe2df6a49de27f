//! Exact results, closed forms and Monte Carlo values, to draw beside computed curves.
//!
//! A reference that does not know the model or the quantity draws nothing.

use itertools::Itertools;

use super::Source;
use crate::analysis::reference::{self, ClosedForm, Polynomial, Simulated};
use crate::analysis::{ColdPhases, Job, Outcome, Span, Task};
use crate::observables::{Evaluation, Observable, Quantity};
use crate::report::figure::{Curve, Point, Style};
use crate::study::{Overlay, Solved, Study};
use crate::theory::{Flavour, Lattice};

pub const INFINITE: &str = "infinite lattice";
/// The χ of that overlay on the plane, for one and for two flavours. Its error is then far below the width of a line.
const BOND_OF_THE_INFINITE: [usize; 2] = [40, 20];

/// At T > 0 it is a scan.
const POINTS_OF_THE_INFINITE: usize = 41;

/// The tasks that the overlays of `task` need.
pub fn supporting_tasks(study: &Study, task: &Task) -> Vec<Task> {
    study.overlays.iter().filter_map(|&overlay| supporting_task(overlay, task)).collect()
}

fn supporting_task(overlay: Overlay, task: &Task) -> Option<Task> {
    let vacuum = task.model.with_mu(vec![0.0; task.model.flavours()]);
    let is_finite = !task.is_bulk();
    match overlay {
        Overlay::Interpolation if is_finite && vacuum.flavours() == 1 => {
            Some(Task { sectors: task.sectors, ..Task::new(vacuum, task.solver, Job::Point) })
        }
        Overlay::Infinite if is_finite => {
            let mut infinite = Task { model: vacuum, ..task.clone() }.in_infinite_space()?;
            if infinite.model.lattice == Lattice::infinite() {
                infinite = infinite.with_bond(BOND_OF_THE_INFINITE[task.model.flavours() - 1]);
            }
            if !infinite.is_cold_bulk() {
                let usual = [0.0, 2.0 * task.model.rough_step() + task.model.lattice.time_extent().recip()];
                let [from, to] = if let Job::Scan(span) = task.job { [span.from, span.to] } else { usual };
                infinite.job = Job::Scan(Span { from, to, points: POINTS_OF_THE_INFINITE });
            }
            let has_chi_m = task.computes(Observable::ChiM) && task.model.lightest_mass() > 0.0;
            let observables = [Observable::Sigma].into_iter().chain(has_chi_m.then_some(Observable::ChiM));
            Some(infinite.observing(&Vec::from_iter(observables)))
        }
        _ => None,
    }
}

/// The infinite lattice that goes with a result, if the study lays it over its curves.
fn infinite_outcome<'a>(source: &Source<'a>, solved: Solved) -> Option<&'a Outcome> {
    let is_wanted = source.study.overlays.contains(&Overlay::Infinite);
    (source.lookup)(&is_wanted.then(|| supporting_task(Overlay::Infinite, &solved.case.task))??)
}

/// The same at T = 0.
pub fn infinite<'a>(source: &Source<'a>, solved: Solved) -> Option<&'a ColdPhases> {
    infinite_outcome(source, solved)?.cold.as_ref()
}

/// At T = 0 it has a gap wherever the phase is not known, and at the jump.
fn infinite_curve(outcome: &Outcome, task: &Task, quantity: Quantity, order: usize, [from, to]: [f64; 2]) -> Curve {
    let Some(phases) = &outcome.cold else {
        let shown = outcome.samples.iter().filter(|sample| (from..=to).contains(&sample.x));
        let points = shown.filter_map(|sample| Some(Point::bare(sample.x, sample.term(quantity, order)?.value)));
        return Curve::new("infinite space", Style::Dashed, None, points);
    };
    let (model, line) = (&task.model, task.line());
    let jumps = phases.jump().into_iter().flat_map(|jump| [-jump.series[0], jump.series[0]]);
    let xs = Span { from, to, points: 201 }.values().into_iter().chain(jumps.filter(|x| (from..=to).contains(x)));
    let value = |x: f64| phases.at(model, &line.mu(x), 0.0)?.get(&quantity)?.series.get(order).copied();
    let points = xs.sorted_by(f64::total_cmp).map(|x| Point::bare(x, value(x).unwrap_or(f64::NAN)));
    Curve::new(INFINITE, Style::Dashed, None, points)
}

/// The Monte Carlo values at finite β that go with a result, if the study asks for them.
pub fn simulated(source: &Source, solved: Solved, quantity: Quantity) -> impl Iterator<Item = Simulated> + use<> {
    let model = &solved.case.task.model;
    let is_wanted = source.study.overlays.contains(&Overlay::MonteCarlo) && model.mu.iter().all_equal();
    is_wanted.then(|| reference::monte_carlo_at_finite_beta(model, quantity)).into_iter().flatten()
}

pub fn monte_carlo(points: impl IntoIterator<Item = Point>) -> Curve {
    Curve::new("Monte Carlo", Style::Points, None, points)
}

/// A closed form as an overlay shows it.
pub struct Formula {
    pub form: ClosedForm,
    pub label: &'static str,
    pub colour: Option<usize>,
}

pub fn formula(source: &Source, solved: Solved, overlay: Overlay) -> Option<Formula> {
    let model = &solved.case.task.model;
    match overlay {
        Overlay::LargeMass => Some(Formula { form: ClosedForm::large_mass(model)?, label: "large m", colour: Some(4) }),
        Overlay::Interpolation => {
            let vacuum = (source.lookup)(&supporting_task(overlay, &solved.case.task)?)?.samples.first()?;
            let sigma = vacuum.series(Quantity::sigma(Flavour::FIRST))?;
            let form = ClosedForm::interpolation(model, vacuum.series(Quantity::F)?, sigma)?;
            Some(Formula { form, label: "interpolation", colour: None })
        }
        Overlay::Exact | Overlay::LargeMu | Overlay::MonteCarlo | Overlay::Infinite => None,
    }
}

pub fn curves(source: &Source, solved: Solved, quantity: Quantity, order: usize, range: [f64; 2]) -> Vec<Curve> {
    let model = &solved.case.task.model;
    let line = solved.case.task.line();
    let drawn = |label: &str, style, colour, at: &dyn Fn(f64) -> Option<Evaluation>| {
        let value = |x| quantity.evaluate(model, &at(x)?)?.get(order).copied();
        value(range[0])?;
        Some(Curve::of_function(label, style, colour, range, |x| value(x).unwrap_or(f64::NAN)))
    };
    let curve = |&overlay: &Overlay| match overlay {
        Overlay::Exact => {
            let polynomial = Polynomial::of(model)?;
            drawn("exact polynomial", Style::Line, None, &|x| Some(polynomial.at(&model.mass, &line.mu(x))))
        }
        Overlay::MonteCarlo => {
            let at_zero = reference::monte_carlo(model, quantity, order).map(|known| Point::new(0.0, known));
            let simulated = simulated(source, solved, quantity).filter(|found| order == 0 && found.beta == 0.0);
            let others = simulated.filter(|found| at_zero.is_none() || found.mu != 0.0);
            let points = at_zero.into_iter().chain(others.map(|found| Point::new(found.mu, found.value)));
            Some(monte_carlo(points.filter(|point| (range[0]..=range[1]).contains(&point.x))))
        }
        Overlay::Infinite => {
            Some(infinite_curve(infinite_outcome(source, solved)?, &solved.case.task, quantity, order, range))
        }
        Overlay::LargeMu if model.flavours() > 1 => None,
        Overlay::LargeMu => {
            drawn("large μ (pure gauge)", Style::Dashed, Some(5), &|x| reference::full_lattice(model, &[x]))
        }
        Overlay::Interpolation | Overlay::LargeMass => {
            let Formula { form, label, colour } = formula(source, solved, overlay)?;
            drawn(label, Style::Dashed, colour, &|x| Some(form.at(x)))
        }
    };
    source.study.overlays.iter().filter_map(curve).filter(|curve| !curve.points.is_empty()).collect()
}
