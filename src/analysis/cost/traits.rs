//! What the levers of the cost model depend on. D is not among them, so that every cost rises with it.
//!
//! A trait is 0 for the usual task, a point of SU(3) with one flavour and m = 0.5 on 16×16 at nmax = 0, and about 1
//! where it matters. Each is bounded, so that no lever runs wild beyond the measured tasks.

use crate::analysis::line::Line;
use crate::analysis::task::{Job, Sectors, Task};
use crate::observables::Observable;
use crate::solvers::{Blocking, Scheme, Truncation, Weights};

/// What a trait tells about.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Scope {
    /// Nothing: it is 1 for every task.
    Constant,
    Theory,
    Run,
    Task,
}

#[derive(Clone, Copy, Debug)]
pub struct Trait {
    pub name: &'static str,
    pub scope: Scope,
    pub value: f64,
}

impl Trait {
    /// The same ones in the same order for every task.
    pub fn all_of(task: &Task) -> Vec<Self> {
        let groups = [
            (Scope::Constant, vec![("constant", 1.0)]),
            (Scope::Theory, of_theory(task)),
            (Scope::Run, of_couplings(task)),
            (Scope::Run, of_lattice(task)),
            (Scope::Run, of_method(task)),
            (Scope::Task, of_job(task)),
        ];
        let scoped =
            |(scope, group): (Scope, Named)| group.into_iter().map(move |(name, value)| Self { name, scope, value });
        groups.into_iter().flat_map(scoped).collect()
    }
}

type Named = Vec<(&'static str, f64)>;

fn flag(holds: bool) -> f64 {
    f64::from(holds)
}

fn of_theory(Task { model, solver, .. }: &Task) -> Named {
    let order_above = |order: usize| flag(model.nmax > order);
    let orders = (1.0 + model.nmax as f64).ln();
    let colors = (model.colors as f64 / 3.0).log2();
    let flavours = flag(model.flavours() > 1);
    let dimensions = model.lattice.dimension() as f64 - 2.0;
    let is_plain = flag(solver.method().scheme == Scheme::Plain && model.nmax > 0);
    let infinite = flag(model.lattice.is_infinite());
    vec![
        ("order_1", order_above(0)),
        ("order_2", order_above(1)),
        ("order_3", order_above(2)),
        ("order_4", order_above(3)),
        ("higher_orders", model.nmax.saturating_sub(4) as f64),
        ("colors", colors),
        ("two_colors", flag(model.colors == 2)),
        ("even_colors", flag(model.colors % 2 == 0 && model.group.has_baryons())),
        ("no_baryons", flag(!model.group.has_baryons())),
        ("flavours", flavours),
        ("volume", dimensions.min(1.0)),
        ("four_dimensions", flag(dimensions > 1.0)),
        ("plain", is_plain),
        ("infinite", infinite),
        ("colors_and_orders", colors * orders),
        ("colors_and_flavours", colors * flavours),
        ("colors_and_dimensions", colors * dimensions),
        ("flavours_and_order_1", flavours * order_above(0)),
        ("flavours_and_order_2", flavours * order_above(1)),
        ("flavours_and_dimensions", flavours * dimensions),
        ("dimensions_and_order_1", dimensions * order_above(0)),
        ("dimensions_and_orders", dimensions * model.nmax.saturating_sub(1) as f64),
        ("plain_and_orders", is_plain * orders),
        ("infinite_and_orders", infinite * orders),
    ]
}

fn of_couplings(Task { model, job, .. }: &Task) -> Named {
    let mass = model.lightest_mass() / model.gamma.max(1.0);
    let heavy = (mass / 0.5).ln().clamp(0.0, 3.0);
    let [least, most] = match job {
        Job::Point => [model.acting_mu()[0].abs(); 2],
        Job::Scan(span) => {
            let [from, to] = [span.from, span.to].map(|x| Line::through(model).mu(x)[0]);
            [from.max(0.0), to.abs().max(from.abs())]
        }
        Job::Transition { .. } => [model.rough_step(); 2],
        Job::Map { .. } | Job::Diagram(_) => [0.0, model.saturating_mu()],
    };
    let past_step = |mu: f64| (mu - model.rough_step()) * model.spacing_ratio() / 0.2;
    let (reaches, beyond) = ((1.0 + past_step(most)).clamp(0.0, 1.0), past_step(least).clamp(0.0, 1.0));
    let low_orders = flag(model.nmax <= 1);
    vec![
        ("light", (0.53 / (mass + 0.03)).ln().max(0.0) / 2.0),
        ("massless", flag(mass == 0.0)),
        ("heavy", heavy),
        ("very_heavy", (heavy - 1.0).max(0.0)),
        ("heavy_and_orders", heavy * (1.0 + model.nmax as f64).ln()),
        ("unequal_masses", flag(model.heaviest_mass() > model.lightest_mass())),
        ("anisotropy", model.gamma.ln().clamp(-1.0, 1.5)),
        ("mu", flag(most > 0.0)),
        ("reaches_step", reaches),
        ("beyond_step", beyond),
        ("heavy_on_step", heavy * (reaches - beyond)),
        ("heavy_and_low_orders", heavy.min(0.7) * low_orders),
        ("heavy_volume", heavy * flag(model.lattice.dimension() > 2)),
    ]
}

fn of_lattice(Task { model, solver, .. }: &Task) -> Named {
    let extents = model.lattice.extents();
    let finite = flag(!model.lattice.is_infinite());
    let doublings =
        |extent: Option<&usize>| finite * extent.map_or(0.0, |&extent| (extent.max(2) as f64 / 16.0).log2());
    let shortest = doublings(extents.iter().min());
    let hot = finite * flag(!solver.keeps_quark_numbers(model));
    vec![
        ("small", (-shortest).max(0.0) / 2.0),
        ("large", shortest.clamp(0.0, 6.0) / 3.0),
        ("long", (doublings(extents.iter().max()) - shortest).min(6.0) / 3.0),
        ("four_wide", flag(extents.iter().min() == Some(&4))),
        ("two_wide", flag(extents.contains(&2))),
        ("strip", flag(model.lattice.is_strip())),
        ("odd_factors", finite * flag(extents.iter().any(|extent| !extent.is_power_of_two()))),
        ("hot", hot),
        ("hot_volume", hot * flag(extents.len() > 2)),
    ]
}

fn of_method(Task { model, solver, .. }: &Task) -> Named {
    let method = solver.method();
    let paper = flag(method.weights == Weights::Paper);
    vec![
        ("paper_weights", paper),
        ("paper_and_orders", paper * (1.0 + model.nmax as f64).ln()),
        ("one_projector", flag(method.truncation != Truncation::Oblique)),
        ("alternating", flag(method.blocking == Blocking::Alternating)),
    ]
}

fn of_job(task: &Task) -> Named {
    let transition = flag(matches!(task.job, Job::Transition { .. }));
    let scan = flag(matches!(task.job, Job::Scan(_) | Job::Map { .. }));
    let pooled = flag(task.is_pooled());
    vec![
        ("scan", scan),
        ("transition", transition),
        ("diagram", flag(matches!(task.job, Job::Diagram(_)))),
        ("single", flag(task.sectors == Sectors::Single)),
        ("pooled_scan", pooled * scan),
        ("pooled_transition", pooled * transition),
        ("heavy_transition", transition * flag(task.model.lightest_mass() >= 1.0)),
        ("errors", flag(task.wants_errors())),
        ("no_sigma", flag(!task.computes(Observable::Sigma))),
        ("chi_m", flag(task.computes(Observable::ChiM))),
    ]
}
