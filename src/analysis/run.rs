//! From the traces of the networks to f_n, Σ_n and ρ_n.
//!
//! μ enters a sector of quark number Q only as e^{Lt μ Q}. So ρ is an exact derivative, and one run
//! gives a stretch of the curve by reweighting. Σ comes from runs at m ± h that repeat the central
//! run's choices; each sector is differenced in logarithms, which stay smooth at any volume.

use std::ops::Add;

use serde::{Deserialize, Serialize};

use super::scheme::Combination;
use super::traces::{Traces, difference, is_empty, padded};
use crate::blocking::{Contraction, FluxSector, Spectrum, Trace, contract};
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::series::Series;
use crate::tensor::Charge;
use crate::theory::Params;
use crate::theory::limits::FIRST_CLOSED_SURFACE;

/// A run is trusted for Nc V |δμ| up to this,
const REACH: f64 = 10.0;
/// and while no sector's share can have grown by more than e to this power.
const MOST_AMPLIFICATION: f64 = 1.5;
/// With no blocking step nothing is dropped, and only the range of `f64` limits δμ.
const STRIP_REACH: f64 = 2.0;

/// The coefficients of βⁿ in ln Z / V and in its derivatives by each flavour's m and μ.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Observables {
    pub f: Series,
    /// By flavour; empty if Σ was not asked for.
    pub sigma: Vec<Series>,
    /// By flavour.
    pub rho: Vec<Series>,
}

impl Observables {
    pub(crate) fn all(&self) -> impl Iterator<Item = &Series> {
        [&self.f].into_iter().chain(&self.sigma).chain(&self.rho)
    }
}

/// One contraction of the lattice.
pub struct Run {
    params: Params,
    /// The μ around which reweighting is trusted: that of `params`, unless the run has been moved.
    centre: Vec<f64>,
    contraction: Contraction,
    /// By flavour and sector; empty until [`Run::add_sigma`].
    by_mass: Vec<Vec<Traces>>,
}

impl Run {
    pub fn new(params: &Params, control: &Control) -> Result<Self> {
        let mut contraction = contract(params, None, control)?;
        restore_full_sectors(&mut contraction, params);
        Ok(Self { params: params.clone(), centre: params.mu.clone(), contraction, by_mass: Vec::new() })
    }

    pub fn mu(&self) -> &[f64] {
        &self.centre
    }

    /// Lets this run stand in for one at `mu`.
    pub fn moved_to(self, mu: Vec<f64>) -> Self {
        Self { centre: mu, ..self }
    }

    pub fn is_moved(&self) -> bool {
        self.centre != self.params.mu
    }

    pub fn spectra(&self) -> &[Spectrum] {
        &self.contraction.spectra
    }

    pub fn is_truncated(&self) -> bool {
        self.contraction.is_truncated
    }

    /// The flops of the merges' large products, and the time of the whole merges.
    pub fn merge_cost(&self) -> (f64, std::time::Duration) {
        self.contraction.merge_cost
    }

    pub fn has_sigma(&self) -> bool {
        !self.by_mass.is_empty()
    }

    /// The largest Σ_f |δμ_f| for which reweighting can hold.
    pub fn reach(&self) -> f64 {
        reach(&self.params, self.contraction.resolves_quark_number)
    }

    /// Whether reweighting to `mu` holds, using only `share` of both limits on it.
    pub fn covers(&self, mu: &[f64], share: f64) -> bool {
        let excess = mu.iter().zip(self.mu()).map(|(there, here)| (there - here).abs() - 1e-14 * here.abs());
        let excess: f64 = excess.sum();
        excess <= 0.0 || (excess <= share * self.reach() && self.ln_amplification(mu) <= share * MOST_AMPLIFICATION)
    }

    /// How much the share of any quark number can grow on the way to `mu`, whether or not this run
    /// kept it. Truncation drops sectors that matter little here, so they must not matter there.
    fn ln_amplification(&self, mu: &[f64]) -> f64 {
        if !self.is_truncated() {
            return 0.0;
        }
        // Towards μ = 0 the empty lattice gains most; antiquarks stay behind their mirror images.
        let gains = mu.iter().zip(self.mu()).map(|(&there, &here)| {
            if there * here >= 0.0 { (there.abs() - here.abs()).max(0.0) } else { (there - here).abs() }
        });
        let (Ok(there), Ok(here)) = (self.at(mu), self.at(self.mu())) else { return f64::INFINITY };
        (self.params.colors as f64 * gains.sum::<f64>() - (there.f[0] - here.f[0])) * self.params.lattice.volume()
    }

    pub fn add_sigma(&mut self, control: &Control) -> Result<()> {
        let params = self.params.clone();
        if self.has_sigma() { Ok(()) } else { self.set_sigma(|flavour| mass_step(&params, flavour), control) }
    }

    /// Computes Σ anew, with the given step in each flavour's mass.
    pub fn set_sigma(&mut self, step: impl Fn(usize) -> f64, control: &Control) -> Result<()> {
        self.by_mass =
            (0..self.params.flavours()).map(|f| self.mass_derivatives(f, step(f), control)).collect::<Result<_>>()?;
        Ok(())
    }

    fn mass_derivatives(&self, flavour: usize, step: f64, control: &Control) -> Result<Vec<Traces>> {
        let Self { params, contraction, .. } = self;
        let (mass, volume) = (params.mass[flavour], params.lattice.volume());
        let zero = |sector: &FluxSector| Traces::of(sector, |trace| trace.value) * 0.0;
        // Z is even in each mass.
        if mass == 0.0 {
            return Ok(contraction.sectors.iter().map(zero).collect());
        }
        let shifted = |by: f64| {
            let mut params = params.clone();
            params.mass[flavour] += by;
            contract(&params, Some(&contraction.decisions), control)
        };
        let runs = [shifted(-step)?, shifted(step)?];
        let common = (runs[1].ln_norm - runs[0].ln_norm) * volume;
        let saturation = params.colors as f64 * params.lattice.spatial_volume();
        let derivative = |sector: &FluxSector| {
            // A full lattice does not depend on m. Truncation would give it a small false Σ.
            let is_full = contraction.resolves_quark_number && f64::from(sector.flux.0[flavour].abs()) == saturation;
            match runs.each_ref().map(|run| run.sectors.iter().find(|other| other.flux == sector.flux)) {
                [Some(below), Some(above)] if !is_full => difference([below, sector, above], common) * (0.5 / step),
                _ => zero(sector),
            }
        };
        Ok(contraction.sectors.iter().map(derivative).collect())
    }

    /// The observables at `mu`, which this run should cover.
    pub fn at(&self, mu: &[f64]) -> Result<Observables> {
        let Self { params, contraction, .. } = self;
        let (time, volume) = (params.lattice.time_extent(), params.lattice.volume());
        let shift: Vec<f64> = mu.iter().zip(&params.mu).map(|(there, here)| time * (there - here)).collect();
        let ln_scale = |sector: &FluxSector| sector.ln_scale + sector.flux.dot(&shift);
        let ln_size = |sector: &FluxSector| ln_scale(sector)[0] + sector.y.value[0].abs().ln();
        let leading = contraction.sectors.iter().max_by(|x, y| ln_size(x).total_cmp(&ln_size(y)));
        let reference = leading.map(ln_scale).ok_or_else(|| self.not_positive(mu))?;
        let sum = |part: &dyn Fn(usize, &FluxSector) -> Traces| {
            let sectors = contraction.sectors.iter().enumerate().filter(|(_, sector)| !is_empty(sector));
            let terms = sectors.map(|(i, sector)| part(i, sector) * (ln_scale(sector) - reference).exp());
            terms.reduce(Add::add).ok_or_else(|| self.not_positive(mu))
        };

        let total = sum(&|_, sector| Traces::of(sector, |trace| trace.value))?;
        if total.y[0] <= 0.0 {
            return Err(self.not_positive(mu));
        }
        let ln_y = contraction.ln_norm + (reference + total.y.ln()) * volume.recip();
        let combination = Combination { params, ln_y, quotient: total.x / padded(total.y, total.x) };
        let slope = |change: Traces| {
            let by_y = change.y / total.y;
            combination
                .slope(by_y * volume.recip(), (change.x - total.x * padded(by_y, total.x)) / padded(total.y, total.x))
        };
        let rho = (0..params.flavours())
            .map(|f| sum(&|_, sector| Traces::of(sector, |trace| trace.quarks[f]) * time).map(slope));
        let sigma = self.by_mass.iter().map(|sectors| sum(&|i, _| sectors[i]).map(slope));
        let f = combination.value() + contraction.gauge_part;
        let found = Observables { f, sigma: sigma.collect::<Result<_>>()?, rho: rho.collect::<Result<_>>()? };
        if found.all().all(Series::is_finite) {
            Ok(found)
        } else {
            Err(Error::Numerical(format!("the result is not finite at mu = {mu:?} with D = {}", params.bond)))
        }
    }

    fn not_positive(&self, mu: &[f64]) -> Error {
        Error::Numerical(format!("Z_0 is not positive at mu = {mu:?} with D = {}; raise D", self.params.bond))
    }
}

/// Gives the lattice full of baryons, and that full of antibaryons, its exact weight e^{±Nc V μ} Z_PG.
///
/// In three and four dimensions D is too small to carry both phases well, and the full one suffers
/// most. With c_0 taken out, Z_PG is 1 below the order of the smallest closed surface.
fn restore_full_sectors(contraction: &mut Contraction, params: &Params) {
    let is_known = params.flavours() == 1 && params.nmax < FIRST_CLOSED_SURFACE && contraction.resolves_quark_number;
    if !(is_known && params.lattice.dimension() > 2 && contraction.is_truncated) {
        return;
    }
    let (colors, volume) = (params.colors as f64, params.lattice.volume());
    for quarks in [1.0, -1.0].map(|side| side * colors * params.lattice.spatial_volume()) {
        let flux = Charge([quarks as i32, 0]);
        let trace = |value: Series| Trace { value, quarks: [value * quarks, value * 0.0] };
        let ln_scale = (-contraction.ln_norm + quarks.signum() * colors * params.mu[0]) * volume;
        let (y, x) = (trace(Series::constant(ln_scale.order(), 1.0)), trace(Series::zero(params.nmax)));
        contraction.sectors.retain(|sector| sector.flux != flux);
        contraction.sectors.push(FluxSector { flux, ln_scale, y, x });
    }
}

fn reach(params: &Params, resolves_quark_number: bool) -> f64 {
    match (resolves_quark_number, params.lattice.is_strip()) {
        (false, _) => 0.0,
        (true, true) => STRIP_REACH,
        (true, false) => REACH / (params.colors as f64 * params.lattice.volume()),
    }
}

/// The reach to expect. Short time extents mostly close with a ring along time.
pub fn usual_reach(params: &Params) -> f64 {
    reach(params, params.lattice.time_extent() >= 8.0 || params.lattice.volume() <= 16.0)
}

/// The step h of the central difference. Two phases change their ratio by about e^{hV}, which must
/// stay moderate for the same states to be kept.
pub fn mass_step(params: &Params, flavour: usize) -> f64 {
    params.mass[flavour].max(0.2) * (2.0 / params.lattice.volume()).clamp(1e-8, 1e-5)
}
