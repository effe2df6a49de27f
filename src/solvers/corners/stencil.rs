//! Derivatives by the masses, as central differences of lattices that are swept side by side.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::tuning::differences::{LEAST_SCALE, STEPS};
use super::tuning::doubts::PER_DERIVATIVE;
use crate::series::Series;
use crate::solvers::difference::Differences;
use crate::theory::{Coupling, Flavour, Model};

pub struct Stencil {
    /// The masses of each lattice. The first has those of the model.
    pub masses: Vec<Vec<f64>>,
    pub differences: BTreeMap<Coupling, Difference>,
}

#[derive(Clone, Copy)]
pub struct Difference {
    /// The position of the lattice with the lower mass. That with the higher one follows it.
    lower: usize,
    step: f64,
    /// The change in mass over which ln Z changes its shape.
    scale: f64,
    /// 1 or 2.
    degree: i32,
}

impl Stencil {
    /// Derivatives by μ, and those that vanish by symmetry, are left out.
    pub fn new(model: &Model, couplings: &[Coupling]) -> Self {
        let mut stencil = Self { masses: vec![model.mass.clone()], differences: BTreeMap::new() };
        for &coupling in couplings.iter().filter(|&&coupling| !model.is_even_in(coupling)) {
            let Coupling::Mass(flavour) = coupling.once() else { continue };
            let degree = if coupling.is_twice() { 2 } else { 1 };
            let twin =
                stencil.differences.values().find(|other| other.degree == degree && model.mass.iter().all_equal());
            let difference = twin.copied().unwrap_or_else(|| stencil.add(flavour, degree));
            stencil.differences.insert(coupling, difference);
        }
        stencil
    }

    fn add(&mut self, flavour: Flavour, degree: i32) -> Difference {
        let scale = self.masses[0][flavour.index()].max(LEAST_SCALE);
        let step = scale * STEPS[degree as usize - 1];
        let lower = self.masses.len();
        for shift in [-step, step] {
            let mut masses = self.masses[0].clone();
            masses[flavour.index()] += shift;
            self.masses.push(masses);
        }
        Difference { lower, step, scale, degree }
    }
}

impl Difference {
    /// From a value for each lattice of the stencil.
    pub fn of(self, values: &[Series]) -> Series {
        let three = [self.lower, 0, self.lower + 1].map(|position| values[position]);
        let Differences { first, second } = Differences::of(three).per_step(self.step);
        if self.degree == 1 { first } else { second }
    }

    /// The doubt of the difference of `values` at one order, apart from that of the sweeps.
    ///
    /// `truncation` is that of ln Z, which is smooth in the mass, and `rounding` is its noise.
    pub fn doubt(self, values: &[Series], order: usize, truncation: f64, rounding: f64) -> f64 {
        // The second derivative changes its sign, so the first one helps to size the higher ones.
        let slope = Self { degree: 1, ..self }.of(values)[order];
        let size = self.of(values)[order].abs().max(slope.abs() * self.scale.powi(1 - self.degree));
        let of_step = (self.step / self.scale).powi(2) * size;
        truncation * (PER_DERIVATIVE / self.scale).powi(self.degree) + rounding / self.step.powi(self.degree) + of_step
    }
}
