//! All orders of ln Z and its derivatives on the infinite lattice, each with its doubt.

use std::collections::BTreeMap;

use super::meson;
use super::settling::Changes;
use super::stage::{Settled, Stage};
use super::stencil::Stencil;
use super::tuning::MAX_BOND;
use super::tuning::doubts::{OF_SWEEPS, OF_UNCONVERGED_SWEEPS};
use super::tuning::sweeps::NEARBY;
use crate::error::{Refusal, Result, admit};
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::diagnostics::{Spectrum, Sweeps};
use crate::theory::{Coupling, Model};

/// What is asked of the vacuum.
#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// At μ = 0.
    pub model: Model,
    /// The number χ of states on a seam.
    pub bond: usize,
    pub derivatives: Vec<Coupling>,
}

/// A series, with what the run itself says of its error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Doubted {
    pub series: Series,
    pub doubt: Series,
}

#[derive(Clone)]
pub struct Vacuum {
    pub ln_z: Doubted,
    /// By the masses.
    pub derivatives: BTreeMap<Coupling, Doubted>,
    pub meson_mass: Option<Doubted>,
    /// For each stage.
    pub spectra: Vec<Spectrum>,
    pub sweeps: Vec<Sweeps>,
    pub start: Start,
    /// Whether it began from a [`Start`], on which its last digits then depend.
    pub is_warm: bool,
}

/// Converged environments of order 0, which are the best start for a nearby mass.
#[derive(Clone)]
pub struct Start {
    question: Question,
    lattices: Vec<Settled>,
}

pub fn validate(bond: usize) -> Result<(), Refusal> {
    admit!(
        "bond",
        (1..=MAX_BOND).contains(&bond),
        "bond D = {bond} is not allowed on the infinite lattice: use 1 to {MAX_BOND}"
    );
    Ok(())
}

impl Start {
    /// Whether `question` differs only a little in its couplings. Far off, the rim would take longer to
    /// forget than an empty one.
    pub fn suits(&self, question: &Question) -> bool {
        let (own, other) = (&self.question.model, &question.model);
        let is_near = |(&x, &y): (&f64, &f64)| x <= NEARBY * y && y <= NEARBY * x;
        let shape = |question: &Question| Stencil::new(&question.model, &question.derivatives).masses.len();
        (own.group, own.colors, own.flavours()) == (other.group, other.colors, other.flavours())
            && own.mass.iter().zip(&other.mass).chain([(&own.gamma, &other.gamma)]).all(is_near)
            && self.question.derivatives == question.derivatives
            && shape(&self.question) == shape(question)
    }
}

impl Question {
    /// `watcher` sees the spectra and the sweeps of all stages so far, after each reading.
    pub fn answer(
        &self,
        start: Option<&Start>,
        control: &Control,
        watcher: &mut dyn FnMut(&[Spectrum], &[Sweeps]),
    ) -> Result<Vacuum> {
        let model = &self.model;
        let start = start.filter(|start| start.suits(self));
        let stencil = Stencil::new(model, &self.derivatives);
        let zero = Doubted { series: Series::zero(model.nmax), doubt: Series::zero(model.nmax) };
        let by_mass = self.derivatives.iter().filter(|by| matches!(by.once(), Coupling::Mass(_)));
        let mut vacuum = Vacuum {
            ln_z: zero,
            derivatives: by_mass.map(|&by| (by, zero)).collect(),
            meson_mass: None,
            spectra: Vec::new(),
            sweeps: Vec::new(),
            start: Start { question: self.clone(), lattices: Vec::new() },
            is_warm: start.is_some(),
        };
        for order in model.nmax.min(1)..=model.nmax {
            control.report_step(order.max(1), model.nmax.max(1));
            let is_first = order <= 1;
            let start = if is_first { start } else { Some(&vacuum.start) };
            let start = start.map(|start| &start.lattices[..]);
            let mut stage =
                Stage::new(Model { nmax: order, ..model.clone() }, self.bond, &stencil.masses, start, control)?;
            vacuum.spectra.push(stage.spectrum.clone());
            vacuum.sweeps.push(stage.sweeps.clone());
            let position = vacuum.sweeps.len() - 1;
            let mut is_done = false;
            while !is_done {
                is_done = stage.advance(control)?;
                vacuum.spectra[position] = stage.spectrum.clone();
                vacuum.sweeps[position] = stage.sweeps.clone();
                watcher(&vacuum.spectra, &vacuum.sweeps);
            }
            vacuum.take_orders(&stage, &stencil);
            if is_first {
                vacuum.start.lattices = stage.settled();
            }
        }
        if vacuum.sweeps[0].has_converged {
            let lost = vacuum.spectra[0].largest_discarded_weight();
            vacuum.meson_mass = meson::mass(&vacuum.start.lattices[0].environment, model.flavours(), lost, control)?;
        }
        control.report_run();
        Ok(vacuum)
    }
}

impl Vacuum {
    pub fn question(&self) -> &Question {
        &self.start.question
    }

    fn take_orders(&mut self, stage: &Stage, stencil: &Stencil) {
        let Some(last) = stage.readings.last() else { return };
        let (truncation, rounding) = (stage.truncation_doubt(), stage.rounding());
        let safety = if stage.sweeps.has_converged { OF_SWEEPS } else { OF_UNCONVERGED_SWEEPS };
        for n in stage.orders() {
            let of_sweeps = |read: &dyn Fn(&[Series]) -> Series| {
                safety * Changes::of(stage.readings.iter().map(|members| read(members)[n])).remainder()
            };
            self.ln_z.series[n] = last[0][n];
            self.ln_z.doubt[n] = truncation + rounding + of_sweeps(&|members| members[0]);
            for (by, derivative) in &mut self.derivatives {
                let Some(difference) = stencil.differences.get(by) else { continue };
                derivative.series[n] = difference.of(last)[n];
                derivative.doubt[n] =
                    difference.doubt(last, n, truncation, rounding) + of_sweeps(&|members| difference.of(members));
            }
        }
    }
}
