//! The lightest meson, from the transfer matrix in time that two opposite edges form.
//!
//! Edges with few states act like a box in space. A meson in it has the momenta k p with k = 1, 2, 3, …, and
//! its energy is even in the momentum. So the lowest levels are extrapolated to k = 0 in k².

use itertools::{Itertools, iproduct};

use super::compass::Direction;
use super::environment::Environment;
use super::matrix::{Key, Matrix};
use super::tuning::meson::{ARNOLDI_STEPS, FAR_FROM_REST, OF_CURVATURE, OF_EXTRAPOLATION, OF_WEIGHT};
use crate::error::Result;
use crate::linalg;
use crate::observables::Estimate;
use crate::progress::Control;
use crate::series::Series;

/// Its mass at β = 0, in units of the spacing in time. `None` if the edges have too few states to hold it.
pub fn mass(
    environment: &Environment,
    flavours: usize,
    discarded_weight: f64,
    control: &Control,
) -> Result<Option<Estimate>> {
    let levels = levels(&eigenvalues(environment, control)?);
    let Some(&lowest) = levels.first() else { return Ok(None) };
    let [mass, of_levels] = match levels[..] {
        // Two flavours have two neutral mesons, whose levels interleave. The third level bounds the way to rest.
        [first, _, third, ..] if flavours > 1 => [first - (third - first) / 4.0, (third - first) / 4.0],
        [first, second, third, ..] => {
            let mass = 1.5 * first - 0.6 * second + 0.1 * third;
            [mass, OF_CURVATURE * (mass - (4.0 * first - second) / 3.0).abs()]
        }
        [first, second] if flavours == 1 => [(4.0 * first - second) / 3.0, (second - first) / 3.0],
        // A heavy meson has a band of this width.
        _ => [lowest, 4.0 * (-lowest).exp()],
    };
    let way = (lowest - mass).abs();
    let of_way = way * (OF_EXTRAPOLATION + FAR_FROM_REST * (way / lowest).powi(2));
    let found = [mass.max(0.0), of_levels + of_way + lowest.min(OF_WEIGHT * discarded_weight / lowest)];
    let [series, doubt] = found.map(|value| Series::constant(0, value));
    Ok(Some(Estimate { series, error: None, doubt: Some(doubt) }))
}

/// The energies of the lightest meson, rising.
fn levels(eigenvalues: &[f64]) -> Vec<f64> {
    // It changes its sign from one time to the next, and a pair of them does not. Three of them cost three times as much.
    let odd = eigenvalues[1..].iter().map(|value| -value / eigenvalues[0]).filter(|&ratio| 0.0 < ratio && ratio < 1.0);
    let energies = odd.map(|ratio| -ratio.ln()).collect_vec();
    let is_single = |&energy: &f64| energy < energies[0] + (1.5 * energies[0]).max(2.0);
    energies.iter().copied().take_while(is_single).collect()
}

/// The leading ones for neutral states, by falling modulus.
fn eigenvalues(environment: &Environment, control: &Control) -> Result<Vec<f64>> {
    let Environment { edges, budget, .. } = environment;
    let (right, left) = (Direction::RIGHT, Direction::LEFT);
    let fusions = environment.fusions();
    let mut shape = Matrix::zero(environment.seam(right), environment.seam(left));
    for (row, column) in iproduct!(shape.rows.ids(), shape.columns.ids()) {
        if shape.rows.sector(row) == shape.columns.sector(column) {
            shape.block_mut(Key { row, column, order: 0 });
        }
    }
    let one_step = |vector: &[f64]| {
        control.check()?;
        let mut state = shape.clone();
        state.blocks.values_mut().flatten().zip(vector).for_each(|(entry, value)| *entry = *value);
        let half =
            edges[right].times(&state, *budget).with_link_in_columns(&fusions.before[right], &fusions.before[left]);
        // Both edges put their sign on the plaquette between two steps, so it needs a third.
        let mut next = half.times(&edges[left], *budget).with_parity_of_rows();
        Ok(shape.blocks.keys().flat_map(|&key| linalg::values(next.block_mut(key)).to_vec()).collect())
    };
    let start = shape.blocks.values().flatten().zip(1..).map(|(_, i)| f64::from(i).powi(2).sin()).collect_vec();
    linalg::ritz_values(one_step, &start, ARNOLDI_STEPS)
}
