//! The modes and the levels, for people to look at.

use super::belief::Held;
use super::cells::Cells;
use super::expansion::Expansion;
use super::modes::Modes;
use crate::error::{Result, unless_numerical};
use crate::progress::Control;
use crate::solvers::diagnostics::{Convergence, Diagnostics, OrderSpectrum, Spectrum};

/// `levels` has those of each order.
pub fn of(modes: &Modes, levels: &[Vec<f64>]) -> Diagnostics {
    let mut kept: Vec<f64> = modes.spectrum.iter().map(|mode| mode.modulus).collect();
    let total: f64 = kept.iter().sum();
    let dropped = kept.split_off(modes.kept);
    let discarded_weight = dropped.iter().fold(0.0, |sum, value| sum + value) / total;
    Diagnostics {
        is_truncated: true,
        spectra: vec![Spectrum::of_modes(OrderSpectrum { kept, dropped, discarded_weight })],
        sweeps: levels.iter().enumerate().map(|(order, levels)| Convergence::of_levels(order, levels)).collect(),
        ..Diagnostics::default()
    }
}

/// Of f_0 at the tree's own fixed point, which stands for all μ.
pub fn at_zero_density(cells: &Cells, expansion: &Expansion, mass: f64, control: &Control) -> Result<Diagnostics> {
    let found = || {
        let belief = cells.propagate(&cells.bare_weight(0.0), Held::Mass(mass), &cells.guess(1.0), control)?;
        let modes = Modes::choose(&belief, expansion.counts.most(), control)?;
        Ok(of(&modes, &[expansion.f_0(&belief, &modes, control)?]))
    };
    Ok(unless_numerical(found())?.unwrap_or(Diagnostics { is_truncated: true, ..Diagnostics::default() }))
}
