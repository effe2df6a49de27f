//! All orders of ln Z and its derivatives on the infinite lattice, each with its doubt.

use std::any::Any;

use super::meson;
use super::settling::Changes;
use super::stage::{Settled, Stage};
use super::stencil::Stencil;
use super::tuning::doubts::{OF_SWEEPS, OF_UNCONVERGED_SWEEPS};
use super::tuning::sweeps::NEARBY;
use crate::error::Result;
use crate::observables::{Estimate, Evaluation, Phase, Quantity};
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::answer::Bulk;
use crate::solvers::diagnostics::{Convergence, Diagnostics};
use crate::solvers::solver::{Caller, Request};
use crate::theory::{Coupling, Model};
use crate::warning::WarningKind;

pub struct Vacuum {
    request: Request,
    found: Evaluation,
    doubts: Evaluation,
    meson_mass: Option<Estimate>,
    diagnostics: Diagnostics,
    /// The converged environments of order 0, which are the best start for higher orders and for a nearby mass.
    lattices: Vec<Settled>,
}

impl Vacuum {
    /// The watcher sees the spectra and the sweeps of all stages so far, after each reading.
    pub fn new(request: &Request, Caller { control, earlier, watcher }: Caller) -> Result<Self> {
        let model = &request.model;
        let mut vacua = earlier.iter().filter_map(|bulk| (&**bulk as &dyn Any).downcast_ref::<Self>());
        let nearby = vacua.find(|vacuum| vacuum.is_a_start_for(request));
        let stencil = Stencil::new(model, &request.derivatives);
        let zero = || {
            let mut zero =
                Evaluation::with_vanishing(model, Series::zero(model.nmax), &[Coupling::Mu, Coupling::MuTwice]);
            zero.derivatives.extend(request.derivatives.iter().map(|&by| (by, zero.ln_z)));
            zero
        };
        let mut vacuum = Self {
            request: request.clone(),
            found: zero(),
            doubts: zero(),
            meson_mass: None,
            diagnostics: Diagnostics { is_truncated: true, is_warm: nearby.is_some(), ..Diagnostics::default() },
            lattices: Vec::new(),
        };
        for (position, order) in (model.nmax.min(1)..=model.nmax).enumerate() {
            control.report_step(order.max(1), model.nmax.max(1));
            let start = if position == 0 { nearby } else { Some(&vacuum) };
            let start = start.map(|start| &start.lattices[..]);
            let at_order = Model { nmax: order, ..model.clone() };
            let mut stage = Stage::new(at_order, request.settings.bond, &stencil.masses, start, control)?;
            let diagnostics = &mut vacuum.diagnostics;
            diagnostics.spectra.push(stage.spectrum.clone());
            diagnostics.sweeps.push(stage.sweeps.clone());
            let mut is_done = false;
            while !is_done {
                is_done = stage.advance(control)?;
                diagnostics.spectra[position] = stage.spectrum.clone();
                diagnostics.sweeps[position] = stage.sweeps.clone();
                watcher(diagnostics);
            }
            vacuum.take_orders(&stage, &stencil);
            if position == 0 {
                vacuum.lattices = stage.settled();
            }
        }
        if vacuum.diagnostics.sweeps[0].has_converged {
            let lost = vacuum.diagnostics.spectra[0].largest_discarded_weight();
            vacuum.meson_mass = meson::mass(&vacuum.lattices[0].environment, model.flavours(), lost, control)?;
        }
        vacuum.add_warnings();
        control.report_run();
        Ok(vacuum)
    }

    /// Whether `request` differs only a little in its couplings. Far off, the rim would take longer to
    /// forget than an empty one.
    fn is_a_start_for(&self, request: &Request) -> bool {
        let (own, other) = (&self.request.model, &request.model);
        let is_near = |(&x, &y): (&f64, &f64)| x <= NEARBY * y && y <= NEARBY * x;
        let shape = |request: &Request| Stencil::new(&request.model, &request.derivatives).masses.len();
        (own.group, own.colors, own.flavours()) == (other.group, other.colors, other.flavours())
            && own.mass.iter().zip(&other.mass).chain([(&own.gamma, &other.gamma)]).all(is_near)
            && self.request.derivatives == request.derivatives
            && shape(&self.request) == shape(request)
    }

    fn take_orders(&mut self, stage: &Stage, stencil: &Stencil) {
        let Some(last) = stage.readings.last() else { return };
        let (truncation, rounding) = (stage.truncation_doubt(), stage.rounding());
        let safety = if stage.sweeps.has_converged { OF_SWEEPS } else { OF_UNCONVERGED_SWEEPS };
        for n in stage.orders() {
            let of_sweeps = |read: &dyn Fn(&[Series]) -> Series| {
                safety * Changes::of(stage.readings.iter().map(|members| read(members)[n])).remainder()
            };
            self.found.ln_z[n] = last[0][n];
            self.doubts.ln_z[n] = truncation + rounding + of_sweeps(&|members| members[0]);
            for ((by, series), doubt) in self.found.derivatives.iter_mut().zip(self.doubts.derivatives.values_mut()) {
                let Some(difference) = stencil.differences.get(by) else { continue };
                series[n] = difference.of(last)[n];
                doubt[n] =
                    difference.doubt(last, n, truncation, rounding) + of_sweeps(&|members| difference.of(members));
            }
        }
    }

    fn add_warnings(&mut self) {
        let Diagnostics { sweeps, warnings, .. } = &mut self.diagnostics;
        for Convergence { order, count, .. } in sweeps.iter().filter(|sweeps| !sweeps.has_converged) {
            let advice = if *order <= 1 { "use a larger mass, or a γ nearer to 1" } else { "raise D" };
            warnings.push(WarningKind::NotConverged.says(format!(
                "the sweeps for order {order} have not converged after {count}, so its errors are rough; {advice}"
            )));
        }
        if self.request.model.lightest_mass() == 0.0 {
            warnings.push(WarningKind::NotConverged.says(
                "at m = 0 the lattice is critical, so the results converge only like a power of D and of the sweeps",
            ));
        }
    }
}

impl Bulk for Vacuum {
    fn phases_at(&self, _mu: &[f64], _: &Control) -> Result<Vec<Phase>> {
        let mut vacuum = Phase::new("vacuum", &self.request.model, &self.found, &self.doubts);
        vacuum.values.extend(self.meson_mass.map(|mass| (Quantity::MESON_MASS, mass)));
        Ok(vec![vacuum])
    }

    fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }
}
