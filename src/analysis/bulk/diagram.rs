//! The job of a phase diagram in infinite space, and its limits.

use itertools::Itertools;

use crate::analysis::plane::{Survey, has_only_the_axis};
use crate::analysis::results::outcome::Outcome;
use crate::analysis::results::plane::Frame;
use crate::analysis::runs::cache::Resources;
use crate::analysis::task::Task;
use crate::analysis::tuning::plane::{BELOW_MEAN_FIELD, LONGEST_TIME_OF_A_LINE};
use crate::error::{Error, Result};
use crate::observables::Observable;
use crate::theory::Model;
use crate::warning::WarningKind;

pub fn perform(task: &Task, frame: Frame, resources: Resources) -> Result<Outcome> {
    let task = &Task { model: at_the_bottom(&task.model, frame), ..task.clone() };
    let own = resources.bulk(task, None, &mut |_| ())?;
    let solver = own.potentials().ok_or_else(|| Error::Invalid("this solver has no potential".into()))?;
    let smaller = task.smaller_bonds().pop().filter(|_| task.wants_errors());
    let coarser = smaller.map(|bond| resources.bulk(&task.with_bond(bond), Some(&own), &mut |_| ())).transpose()?;
    // On another grid of fields it could not be compared.
    let coarser = coarser.as_ref().and_then(|bulk| bulk.potentials()).filter(|other| other.grid() == solver.grid());
    let has_polyakov_loop = task.computes(Observable::Polyakov);
    let survey = Survey { model: &task.model, frame, solver, coarser, has_polyakov_loop, control: resources.control };
    let (plane, lost) = survey.plane()?;

    let mut outcome = super::without_values(task, own.diagnostics());
    let mut warn = |kind: WarningKind, text: String| outcome.warnings.push(kind.says(text));
    if task.wants_errors() && coarser.is_none() && !solver.grid().is_rough {
        warn(WarningKind::UnknownError, format!("the errors are unknown at D = {}; raise D", task.bond()));
    }
    if lost > 0 {
        warn(WarningKind::MissingPoints, format!("{lost} point(s) of the line are missing, where no phase is trusted"));
    }
    if plane.line.is_empty() {
        warn(WarningKind::Unavailable, "no transition lies within this diagram; start at a lower γ or widen it".into());
    }
    if task.model.group.has_baryons() && has_only_the_axis(&task.model) {
        let text = format!("beyond Lt = {LONGEST_TIME_OF_A_LINE} a diagram has only μ = 0, since the rest takes hours");
        warn(WarningKind::Unavailable, text);
    }
    let unmapped = task.extras.iter().filter(|extra| !matches!(extra, Observable::Sigma | Observable::Polyakov));
    let unmapped = unmapped.map(|extra| extra.info().name).join(", ");
    if !unmapped.is_empty() {
        warn(WarningKind::Unavailable, format!("this diagram maps only sigma, rho and polyakov, and not {unmapped}"));
    }
    Ok(Outcome { plane: Some(plane.into()), ..outcome })
}

/// A long column is costly, so unless its temperatures are given they start not far below T_c.
fn at_the_bottom(model: &Model, frame: Frame) -> Model {
    let (colors, extent) = (model.colors as f64, model.lattice.time_extent());
    if extent <= LONGEST_TIME_OF_A_LINE || frame.top.is_some() {
        return model.clone();
    }
    let of_baryons = if model.group.has_baryons() { (colors + 1.0) / (colors + 3.0) } else { 1.0 };
    let mean_field = (model.lattice.dimension() - 1) as f64 * (colors + 2.0) / 6.0 * of_baryons;
    Model { gamma: (BELOW_MEAN_FIELD * mean_field * extent).sqrt().max(model.gamma), ..model.clone() }
}
