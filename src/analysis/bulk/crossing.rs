//! The transition of the bulk at T > 0, as a series in β. Each kind is the zero of some function of μ and β:
//!
//! | Kind | Zero of |
//! |---|---|
//! | jump | the difference of the two ln Z |
//! | second order | 1/χ_m of the symmetric phase |
//! | crossover | the slope of χ_m |

use itertools::Itertools;

use super::answers::Answers;
use super::search::{CHI_M, Found, RHO, SIGMA, Search, lowest, rivals};
use crate::analysis::errors;
use crate::analysis::line::Line;
use crate::analysis::results::transition::{Status, Steps, Transition};
use crate::analysis::roots::{Node, interpolate, solve};
use crate::analysis::task::Span;
use crate::analysis::tuning::bulk::{
    AROUND_A_SMOOTH_STEP, AROUND_A_WEAK_JUMP, BESIDE_A_SECOND_ORDER, POINTS_OF_A_WINDOW,
};
use crate::error::{Error, Result, unless_numerical};
use crate::observables::{Estimate, Observable, Phase, Quantity};
use crate::series::Series;
use crate::solvers::Bulk;
use crate::theory::{Flavour, Model};

const CHI_MU: Quantity = Quantity::of_flavour(Observable::ChiMu, Flavour::FIRST);

/// What one answer of the solver makes of it.
struct Placed {
    position: Estimate,
    steps: Option<Steps>,
    plateaus: Option<[f64; 2]>,
}

pub fn transition(model: &Model, answers: &Answers) -> Result<Transition> {
    let search = |bulk| Search { model, bulk, control: answers.control };
    let found = search(&*answers.own).run()?;
    let whole = [0.0, Line::through(model).step_height()];
    let Some(mut own) = search(&*answers.own).place(&found)? else {
        let reason = match found {
            Found::Nothing { reason } => reason,
            Found::Jump { mu }
            | Found::WeakJump { between: [mu, _] }
            | Found::SecondOrder { mu }
            | Found::Crossover { mu, .. } => {
                format!("it lies near μ = {mu:.4}, but the solver's values there do not place it")
            }
        };
        let window = Span { from: 0.0, to: 2.0 * model.rough_step() + 3.0 * width(model), points: POINTS_OF_A_WINDOW };
        return Ok(Transition { reason: Some(reason), window: Some(window), ..Transition::between(whole) });
    };
    if let Some(coarser) = &answers.coarser {
        let twins: Option<Vec<Placed>> =
            coarser.iter().map(|bulk| search(&**bulk).place(&found)).collect::<Result<_>>()?;
        if let Some(twins) = twins {
            own.compare(&twins);
        }
    }
    let mut transition =
        Transition { steps: own.steps, ..Transition::jump(own.position, own.plateaus.unwrap_or(whole)) };
    let (centre, mut reach) = (own.position.series[0], AROUND_A_SMOOTH_STEP * width(model));
    match found {
        Found::SecondOrder { .. } => transition.status = Status::SecondOrder,
        Found::Crossover { .. } => transition.status = Status::PeakOfChi,
        Found::Jump { .. } | Found::WeakJump { .. } | Found::Nothing { .. } => reach /= 2.0,
    }
    transition.window = Some(Span { from: (centre - reach).max(0.0), to: centre + reach, points: POINTS_OF_A_WINDOW });
    Ok(transition)
}

/// The change of μ that multiplies the weight of a baryon by e.
fn width(model: &Model) -> f64 {
    (model.colors as f64 * model.lattice.time_extent()).recip()
}

fn doubt(estimate: &Estimate) -> Series {
    estimate.doubt.unwrap_or(estimate.series * 0.0)
}

fn with_doubt(series: Series, doubt: Series) -> Estimate {
    Estimate { series, error: None, doubt: Some(doubt) }
}

fn modulus(series: Series) -> Series {
    Series::from_fn(series.order(), |n| series[n].abs())
}

impl Placed {
    fn compare(&mut self, twins: &[Self]) {
        let widen = |own: &mut Estimate, of: fn(&Self) -> Option<Estimate>| {
            let changes = twins.iter().filter_map(of).map(|twin| twin.series - own.series);
            own.error = Some(errors::from_differences(doubt(own), changes));
        };
        widen(&mut self.position, |twin| Some(twin.position));
        if let Some(Steps { sigma, rho }) = &mut self.steps {
            widen(sigma, |twin| Some(twin.steps?.sigma));
            widen(rho, |twin| Some(twin.steps?.rho));
        }
    }
}

impl Search<'_> {
    fn place(&self, found: &Found) -> Result<Option<Placed>> {
        let smooth =
            |position: Option<Estimate>| position.map(|position| Placed { position, steps: None, plateaus: None });
        Ok(match *found {
            Found::Jump { mu } => jump(mu, &self.phases_at(mu)?),
            Found::WeakJump { between } => self.weak_jump(between)?,
            Found::SecondOrder { mu } => {
                let step = BESIDE_A_SECOND_ORDER * width(self.model);
                smooth(second_order(mu, step, &self.stable_at([1.0, 2.0, 3.0].map(|node| mu + node * step))?))
            }
            Found::Crossover { mu, step } => {
                let across = |step: f64| Ok::<_, Error>(peak(mu, step, &self.stable_at([mu - step, mu, mu + step])?));
                // A smaller D can have a sharp peak several steps away.
                let mut peaks = [1.0, 3.0, 9.0].into_iter().map(|times| across(times * step));
                smooth(peaks.find_map(Result::transpose).transpose()?)
            }
            Found::Nothing { .. } => None,
        })
    }

    /// Each phase is carried to the middle. Their ln Z must meet nearby, or else one has only been lost.
    fn weak_jump(&self, [below, above]: [f64; 2]) -> Result<Option<Placed>> {
        // A smaller D has the jump a little elsewhere.
        let (middle, reach) = (below.midpoint(above), AROUND_A_WEAK_JUMP * width(self.model));
        let ends = [middle - reach, middle + reach];
        let mut phases = self.stable_at(ends)?;
        for (phase, mu) in phases.iter_mut().zip(ends) {
            let rho = phase.values[&RHO].series;
            phase.values.entry(Quantity::F).and_modify(|f| f.series += rho * (middle - mu));
        }
        let placed = jump(middle, &phases).filter(|placed| (placed.position.series[0] - middle).abs() < 10.0 * reach);
        // The steps are too small to divide by. What is doubtful in ρ shifts its whole curve sideways.
        let sideways = |phase: &Phase| doubt(&phase.values[&RHO]) * lowest(phase, CHI_MU).recip() + reach;
        let shift = phases.iter().map(sideways).reduce(|one, other| one.zip_with(&other, f64::max));
        Ok(placed.zip(shift).map(|(placed, shift)| {
            let position = with_doubt(placed.position.series, doubt(&placed.position).zip_with(&shift, f64::min));
            Placed { position, ..placed }
        }))
    }

    fn phases_at(&self, mu: f64) -> Result<Vec<Phase>> {
        Ok(unless_numerical(Bulk::phases_at(self.bulk, &[mu], self.control))?.unwrap_or_default())
    }

    /// Fewer where the solver fails.
    fn stable_at(&self, positions: impl IntoIterator<Item = f64>) -> Result<Vec<Phase>> {
        let stable = |mu: f64| Ok(Phase::by_stability(&self.phases_at(mu)?, 0.0).first().copied().cloned());
        positions.into_iter().map(stable).flatten_ok().collect()
    }
}

/// From Taylor's series of the two ln Z, which is enough through β².
fn jump(mu: f64, phases: &[Phase]) -> Option<Placed> {
    let [dilute, dense] = rivals(phases)?;
    let gap = |quantity: Quantity, order: usize| {
        let (below, above) = (dilute.values.get(&quantity)?, dense.values.get(&quantity)?);
        let order = order.min(below.series.order());
        Some(with_doubt(above.series - below.series, doubt(above) + doubt(below)).with_order(order))
    };
    let [f, rho, chi] = [Quantity::F, RHO, CHI_MU].map(|own| gap(own, 2));
    let (f, rho, chi) = (f?, rho?, chi?);
    let zero = f.series * 0.0;
    let shift = solve(|x| Some(f.series + x * (rho.series + x * chi.series * 0.5)), 0.0, zero, 1e-3)?;
    // A doubt of one order of ln Z moves that order of the root, and through the slope all higher ones.
    let moved = (doubt(&f) + modulus(shift) * doubt(&rho)) * modulus((zero + 1.0) / rho.series);
    Some(Placed {
        position: with_doubt(shift + mu, moved),
        steps: Some(Steps { sigma: gap(SIGMA, 0)?, rho: gap(RHO, 0)? }),
        plateaus: Some([dilute, dense].map(|phase| lowest(phase, RHO))),
    })
}

/// The phases lie 1, 2 and 3 steps above `mu`.
fn second_order(mu: f64, step: f64, phases: &[Phase]) -> Option<Estimate> {
    let chis: [&Estimate; 3] = phases.iter().filter_map(|phase| phase.values.get(&CHI_M)).collect_array()?;
    let zero = chis[0].series * 0.0;
    let nodes =
        [0, 1, 2].map(|node| Node { offset: (node + 1) as f64 * step, value: (zero + 1.0) / chis[node].series });
    let root = |nodes: &[Node]| solve(|offset| Some(interpolate(nodes, offset)), 0.0, zero, step);
    let (best, rough) = (root(&nodes)?, root(&nodes[..2])?);
    let slope = (nodes[2].value[0] - nodes[0].value[0]) / (2.0 * step);
    let moved = doubt(chis[2]) * (nodes[2].value[0].powi(2) / slope);
    Some(with_doubt(best + mu, moved + modulus(best - rough) * (step / (3.0 * step - best[0]))))
}

/// The vertex of the parabola through three values of χ_m. What is doubtful in Σ shifts its whole curve sideways.
fn peak(mu: f64, step: f64, phases: &[Phase]) -> Option<Estimate> {
    let of =
        |quantity: Quantity| phases.iter().filter_map(move |phase| phase.values.get(&quantity)).collect_array::<3>();
    let ([left, middle, right], sigmas) = (of(CHI_M)?.map(|chi| chi.series), of(SIGMA)?);
    let bend = left + right - middle * 2.0;
    let shift = (left - right) / bend * (step / 2.0);
    let slope = (sigmas[0].series[0] - sigmas[2].series[0]).abs() / (2.0 * step);
    // A lopsided peak moves the vertex by a share of the step that is about the depth of its ends.
    let depth = (bend[0] / middle[0]).abs().sqrt().min(1.0);
    let of_shape =
        Series::from_fn(shift.order(), |n| depth * if n == 0 { step + 4.0 * shift[0].abs() } else { shift[n].abs() });
    let moved = doubt(sigmas[1]) * slope.recip() + of_shape * 0.25;
    (bend[0] < 0.0 && shift[0].abs() < 8.0 * step && moved.is_finite()).then(|| with_doubt(shift + mu, moved))
}
