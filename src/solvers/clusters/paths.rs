//! The observables at T > 0. Each is a derivative of f along a path, in the mass or in the weight of a column.

use super::cells::Cells;
use super::orbits::Steady;
use super::taylor::{Along, nodes_around};
use super::tuning::steps::{OF_BARYONS, OF_THE_POLYAKOV_LOOP};
use crate::error::Result;
use crate::observables::{Estimate, Observable, Quantity, Values};
use crate::progress::Control;
use crate::series::Series;
use crate::theory::{Flavour, Model};

/// All that a cell's own weight holds beside the mass.
#[derive(Clone)]
pub struct Column {
    pub mu: f64,
    pub bare: Steady,
}

pub struct Path<'a> {
    /// The first is 0, and the others follow by their distance.
    pub nodes: Vec<f64>,
    pub column: &'a (dyn Fn(f64) -> Column + Sync),
}

/// One phase at one μ, which can be followed a little way.
pub trait State: Sync {
    /// Whether the chiral symmetry of m = 0 is broken in it.
    fn is_broken(&self) -> bool;

    /// Enough for a second derivative, or for a fourth. The step is in units of 1 / N Lt.
    fn nodes_in_mu(&self, for_cumulants: bool) -> Vec<f64>;

    fn along_the_mass(&self, nmax: usize) -> Result<Along>;

    fn along(&self, path: &Path, nmax: usize) -> Result<Along>;
}

/// What is to be measured of a state.
pub struct Survey<'a> {
    pub cells: &'a Cells,
    pub model: &'a Model,
    pub observables: &'a [Observable],
    pub mu: f64,
    pub control: &'a Control,
}

impl Column {
    pub fn at(cells: &Cells, mu: f64) -> Self {
        Self { mu, bare: cells.bare_weight(mu) }
    }

    pub fn plus(&self, weight: &[f64], factor: f64) -> Self {
        Self { mu: self.mu, bare: self.bare.iter().zip(weight).map(|(own, more)| own + factor * more).collect() }
    }
}

pub fn wants_cumulants(observables: &[Observable]) -> bool {
    observables.iter().any(|own| matches!(own, Observable::Cumulant3 | Observable::Cumulant4 | Observable::BaryonRatio))
}

/// f, Σ, the plaquette and, if `has_chi`, χ_m.
pub fn of_the_mass(model: &Model, along: &Along, has_chi: bool) -> Values {
    let mut values =
        Values::from([(Quantity::F, along.derivative(0)), (Quantity::sigma(Flavour::FIRST), along.derivative(1))]);
    if has_chi {
        values.insert(Quantity::of_flavour(Observable::ChiM, Flavour::FIRST), along.derivative(2));
    }
    if along.f.len() > 1 {
        let slope = |f: Series| Series::from_fn(f.order() - 1, |n| (n + 1) as f64 * f[n + 1] / model.lattice.planes());
        values.insert(Quantity::whole(Observable::Plaquette), along.estimate(|derivatives| slope(derivatives[0])));
    }
    values
}

/// What symmetry makes 0.
pub fn vanishing(nmax: usize) -> Estimate {
    Estimate { series: Series::zero(nmax), error: None, doubt: Some(Series::zero(nmax)) }
}

impl Survey<'_> {
    pub fn values(&self, state: &dyn State) -> Result<Values> {
        let Self { model, control, .. } = *self;
        let mut values = of_the_mass(model, &state.along_the_mass(model.nmax)?, !state.is_broken());
        if model.mass[0] == 0.0 && !state.is_broken() {
            values.insert(Quantity::sigma(Flavour::FIRST), vanishing(model.nmax));
        }
        values.extend(self.of_mu(state)?);
        for (observable, is_along) in [(Observable::Polyakov, true), (Observable::Antipolyakov, false)] {
            if self.observables.contains(&observable) {
                let (own, with_loop) =
                    (Column::at(self.cells, self.mu), self.cells.polyakov_weight(self.mu, is_along, control)?);
                let column = |t: f64| own.plus(&with_loop, t);
                let along = state.along(&Path { nodes: nodes_around(OF_THE_POLYAKOV_LOOP, 3), column: &column }, 0)?;
                values.insert(Quantity::whole(observable), along.derivative(1).scaled(model.lattice.time_extent()));
            }
        }
        Ok(values)
    }

    fn of_mu(&self, state: &dyn State) -> Result<Values> {
        let (nmax, winding) = (self.model.nmax, self.cells.geometry.winding());
        let has_cumulants = wants_cumulants(self.observables);
        let derivatives = [Observable::Rho, Observable::ChiMu, Observable::Cumulant3, Observable::Cumulant4];
        let derivatives = derivatives.map(|own| Quantity::of_flavour(own, Flavour::FIRST));
        let derivatives = derivatives.into_iter().zip(1..=if has_cumulants { 4 } else { 2 });
        if !self.model.group.has_baryons() {
            return Ok(derivatives.map(|(quantity, _)| (quantity, vanishing(nmax))).collect());
        }
        let nodes = state.nodes_in_mu(has_cumulants).iter().map(|node| node / winding).collect();
        let along = state.along(&Path { nodes, column: &|t| Column::at(self.cells, self.mu + t) }, nmax)?;
        let derivative = |k: usize| if self.mu == 0.0 && k % 2 == 1 { vanishing(nmax) } else { along.derivative(k) };
        let mut values: Values = derivatives.map(|(quantity, k)| (quantity, derivative(k))).collect();
        if has_cumulants && is_clearly_positive(along.derivative(2)) {
            let ratio = along.estimate(|derivatives| derivatives[4] / derivatives[2] * winding.powi(-2));
            values.insert(Quantity::whole(Observable::BaryonRatio), ratio);
        }
        Ok(values)
    }

    /// −ln(c) / Lt, where Lt f rises by c t with t = 2 (cosh N Lt μ − 1). `state` is that of μ = 0.
    pub fn baryon_mass(&self, state: &dyn State) -> Result<Option<Estimate>> {
        let (geometry, extent) = (self.cells.geometry, self.model.lattice.time_extent());
        // A step in μ would be lost for heavy quarks, so it is set by the weight of a static baryon.
        let f = state.along_the_mass(0)?.f[0][0];
        let step = OF_BARYONS * (extent * f - geometry.winding() * geometry.gamma.ln()).exp();
        let column = |t: f64| Column::at(self.cells, 2.0 * (t.sqrt() / 2.0).asinh() / geometry.winding());
        let along = state.along(&Path { nodes: vec![0.0, step, 2.0 * step], column: &column }, self.model.nmax)?;
        let mass = |derivatives: &[Series]| (derivatives[1] * extent).ln() * -extent.recip();
        Ok(is_clearly_positive(along.derivative(1)).then(|| along.estimate(mass)))
    }
}

fn is_clearly_positive(estimate: Estimate) -> bool {
    estimate.doubt.is_some_and(|doubt| estimate.series[0] > 2.0 * doubt[0])
}
