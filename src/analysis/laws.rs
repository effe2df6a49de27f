//! What physics forbids at order 0, and only truncation can cause.

use itertools::Itertools;

use super::line::{BaryonIsospin, Line};
use super::results::outcome::Outcome;
use super::results::sample::Sample;
use super::results::transition::Transition;
use super::tuning::{LEEWAY_OF_WALLS, NOTICEABLE, TWO_PHASES_ALONE};
use crate::observables::{Observable, Quantity};
use crate::theory::Model;
use crate::warning::{Warning, WarningKind};

/// A warning for each law that the outcome breaks. `vacuum` is f_0 at μ = 0, if it is known.
pub fn breaches(outcome: &Outcome, model: &Model, vacuum: Option<f64>) -> Vec<Warning> {
    let samples = &outcome.samples;
    let colors = model.colors as f64;
    let each = |observable: Observable| {
        let quantities = observable.quantities(model.flavours());
        samples.iter().cartesian_product(quantities).filter_map(|(sample, quantity)| lowest(sample, quantity))
    };
    let lies_below = |floor: &dyn Fn(&Sample) -> Option<f64>| {
        let mut both = samples.iter().filter_map(|sample| lowest(sample, Quantity::F).zip(floor(sample)));
        both.any(|(f, floor)| f < floor - NOTICEABLE)
    };
    let full_lattice = |sample: &Sample| model.group.has_baryons().then(|| model.full_weight(&sample.mu));
    let laws = [
        (each(Observable::Sigma).any(|sigma| sigma < -NOTICEABLE), "Σ_0 is negative"),
        (each(Observable::Rho).any(|rho| rho.abs() > colors + NOTICEABLE), "ρ_0 exceeds Nc"),
        (samples.iter().any(opposes_mu) || density_falls(samples, model), "ρ_0 falls with μ"),
        (lies_below(&|_| vacuum), "f_0 lies below that of the vacuum"),
        (lies_below(&full_lattice), "f_0 lies below that of the full lattice"),
    ];
    let broken = laws.into_iter().filter_map(|(is_broken, breach)| is_broken.then_some(breach));
    broken
        .map(|breach| WarningKind::Unphysical.says(format!("{breach}, which only truncation can cause; raise D")))
        .collect()
}

/// A warning if a μ has been given that cannot act.
pub fn idle_mu(outcome: &Outcome, model: &Model) -> Option<Warning> {
    let is_idle = |sample: &Sample| model.with_mu(sample.mu.clone()).acting_mu() != sample.mu;
    let which = if model.flavours() == 1 { "μ" } else { "μ_B; only μ_I acts" };
    let text = format!("{} has no baryons, so nothing depends on {which}", model.group_name());
    outcome.samples.iter().any(is_idle).then(|| WarningKind::NoEffect.says(text))
}

/// A warning if a_0 is beyond what the lattice allows, or at that limit for lack of states.
pub fn false_sharpness(transition: &Transition, model: &Model, is_truncated: bool) -> Option<Warning> {
    let [low, high] = transition.plateaus;
    let of_lattice = model.lattice.volume() * (high - low) / 2.0;
    let fit = transition.rho_fit.as_ref()?;
    let a = fit.a.raw[0];
    let least = a - fit.a.error(0).or(fit.a.doubt(0)).unwrap_or(0.0).max(1e-6 * of_lattice);
    let cause = if least > of_lattice {
        format!("no step can be sharper than V Δρ/2 = {of_lattice}")
    } else if is_truncated && model.lattice.dimension() > 2 && a > TWO_PHASES_ALONE * of_lattice {
        "at this D the runs keep little but the two phases, which gives V Δρ/2 whatever the truth; μc is not affected"
            .into()
    } else {
        let most = sharpest_on_a_line(model, fit.mu_c.raw[0]).filter(|&most| least > most)?;
        format!("in one space dimension it cannot grow with V beyond about {most:.0}; raise D")
    };
    Some(WarningKind::Unphysical.says(format!("a_0 = {a:.6} is an artefact: {cause}")))
}

/// In one space dimension, walls between the phases keep the columns from switching all at once.
///
/// Two walls cost the vacuum the links between two columns. That is at most what each column has gained from
/// its spatial links, Nc Lt (μc − asinh m/γ), and the walls lie about e^(half of that) columns apart.
fn sharpest_on_a_line(model: &Model, mu_c: f64) -> Option<f64> {
    let column = model.colors as f64 * model.lattice.time_extent() / 2.0;
    let columns_between_walls = (column * (mu_c - model.static_energy())).exp().max(1.0);
    (model.lattice.dimension() == 2 && model.flavours() == 1)
        .then_some(LEEWAY_OF_WALLS * column * columns_between_walls)
}

fn lowest(sample: &Sample, quantity: Quantity) -> Option<f64> {
    Some(sample.term(quantity, 0)?.value)
}

/// f is convex and has its minimum at μ = 0, so μ·ρ is never negative.
fn opposes_mu(sample: &Sample) -> bool {
    let densities = Observable::Rho.quantities(sample.mu.len()).into_iter().filter_map(|rho| lowest(sample, rho));
    let along: f64 = densities.zip(&sample.mu).map(|(rho, mu)| rho * mu).sum();
    along < -NOTICEABLE * sample.mu.iter().map(|mu| mu.abs()).sum::<f64>()
}

fn density_falls(samples: &[Sample], model: &Model) -> bool {
    let density = Line::through(model).density();
    let isospin = |sample: &Sample| BaryonIsospin::of_quarks(model.colors, &sample.mu).map_or(0.0, |both| both.isospin);
    let is_one_row = |first: &Sample, next: &Sample| first.x < next.x && (isospin(first) - isospin(next)).abs() < 1e-12;
    samples.chunk_by(is_one_row).any(|row| {
        let mut highest = f64::NEG_INFINITY;
        row.iter().filter_map(|sample| lowest(sample, density)).any(|rho| {
            highest = highest.max(rho);
            rho < highest - NOTICEABLE
        })
    })
}
