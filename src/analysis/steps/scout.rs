//! Looks for the steps of the density at order 0, which is cheap, before the real runs are made.

use super::fitting::Lead;
use crate::analysis::curve::Curve;
use crate::analysis::results::transition::Transition;
use crate::analysis::task::Task;
use crate::analysis::tuning::FLAT_PLATEAU;
use crate::error::{Result, unless_numerical};
use crate::progress::Control;
use crate::solvers::Setup;
use crate::theory::Model;

pub fn scout(task: &Task, control: &Control) -> Result<Vec<Lead>> {
    let Task { model, sectors, .. } = task;
    let mut curve = Curve::new(Model { nmax: 0, ..model.clone() }, task.line(), solver(task), *sectors, control);
    let height = curve.line.step_height();
    if model.flavours() == 1 {
        return Ok(vec![step_between(&mut curve, [0.0, height])?.lead()]);
    }

    let first = step_between(&mut curve, [0.0, 1.0])?;
    let second = step_between(&mut curve, [1.0, 2.0])?;
    if density(&mut curve, 0.0)? > 0.5 {
        return Ok(vec![second.lead()]);
    }
    if let Some((from, to)) = first.half_height.zip(second.half_height)
        && to - from > 1.0 / model.lattice.volume()
    {
        let late = density(&mut curve, from + 0.6 * (to - from))?;
        let early = density(&mut curve, from + 0.4 * (to - from))?;
        if (late - early).abs() < FLAT_PLATEAU {
            return Ok(vec![first.lead(), second.lead()]);
        }
    }
    Ok(vec![step_between(&mut curve, [0.0, 2.0])?.lead()])
}

pub fn solver(Task { model, solver, .. }: &Task) -> Setup {
    solver.with_default_method().with_bond(states_of_order_zero(model, solver.bond()))
}

/// About as many states as order 0 gets when all orders share `bond`.
fn states_of_order_zero(model: &Model, bond: usize) -> usize {
    let share = match (model.lattice.dimension(), model.nmax) {
        (2, 0 | 1) => bond / 2,
        (2, nmax) => bond / (2 * nmax),
        _ => 2 * bond / 3,
    };
    let least = if model.lattice.dimension() == 2 { 12 * model.flavours() } else { 6 };
    share.max(least).min(bond)
}

fn step_between(curve: &mut Curve, plateaus: [f64; 2]) -> Result<Transition> {
    Transition::find(curve, &Lead::between(plateaus))
}

/// NaN where the run fails.
fn density(curve: &mut Curve, x: f64) -> Result<f64> {
    Ok(unless_numerical(curve.read(&[x], &[]))?.map_or(f64::NAN, |reading| curve.density(&reading.found)))
}
