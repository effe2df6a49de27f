//! What is asked: the theory and its couplings, and nothing about how it is solved.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::Lattice;
use crate::error::{Refusal, admit};
use crate::group::Group;
use crate::series::MAX_ORDER;
use crate::tensor::MAX_FLAVOURS;

/// Staggered quarks on a lattice, expanded in β.
///
/// The serialised form is part of the key of every stored result. A new field must be left out of it
/// when it has the value that the results stored before it implied.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Model {
    pub lattice: Lattice,
    #[serde(skip_serializing_if = "Group::has_baryons")]
    pub group: Group,
    /// The number of colours Nc.
    pub colors: usize,
    /// The highest order in β.
    pub nmax: usize,
    /// The quark mass of each flavour.
    pub mass: Vec<f64>,
    /// The quark chemical potential of each flavour.
    pub mu: Vec<f64>,
    /// The anisotropy γ, a factor on every hop in time.
    #[serde(skip_serializing_if = "is_one")]
    pub gamma: f64,
}

pub fn is_one(value: &f64) -> bool {
    *value == 1.0
}

/// A position in [`Model::mass`] and [`Model::mu`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Flavour(pub usize);

impl Flavour {
    pub const FIRST: Self = Self(0);
    pub const SECOND: Self = Self(1);

    pub fn index(self) -> usize {
        self.0
    }

    /// As people count, from 1.
    pub fn number(self) -> usize {
        self.0 + 1
    }
}

/// A parameter that ln Z can be differentiated by, once or twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coupling {
    Mass(Flavour),
    Mu(Flavour),
    MassTwice(Flavour),
    MuTwice(Flavour),
}

impl Coupling {
    pub fn once(self) -> Self {
        match self {
            Self::Mass(flavour) | Self::MassTwice(flavour) => Self::Mass(flavour),
            Self::Mu(flavour) | Self::MuTwice(flavour) => Self::Mu(flavour),
        }
    }

    pub fn is_twice(self) -> bool {
        self != self.once()
    }
}

impl Default for Model {
    fn default() -> Self {
        Self { nmax: 2, ..Self::new(Lattice::square(8), 3, vec![0.5]) }
    }
}

impl Model {
    pub const MAX_FLAVOURS: usize = MAX_FLAVOURS;
    pub const MAX_COLORS: usize = 6;
    const MAX_MASS: f64 = 1e100;
    const MAX_MU: f64 = 1000.0;
    const GAMMAS: RangeInclusive<f64> = 1e-3..=1e3;

    /// The theory of the paper at order 0 and μ = 0. Reference data and stored results that do not
    /// name a parameter mean the value that it has here, whatever its default is.
    pub fn new(lattice: Lattice, colors: usize, mass: Vec<f64>) -> Self {
        Self { lattice, group: Group::Su, colors, nmax: 0, mu: vec![0.0; mass.len()], mass, gamma: 1.0 }
    }

    /// The number of flavours Nf.
    pub fn flavours(&self) -> usize {
        self.mass.len()
    }

    pub fn each_flavour(&self) -> impl Iterator<Item = Flavour> + Clone + use<> {
        (0..self.flavours()).map(Flavour)
    }

    pub fn heaviest_mass(&self) -> f64 {
        self.mass.iter().copied().fold(0.0, f64::max)
    }

    pub fn lightest_mass(&self) -> f64 {
        self.mass.iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub fn is_isotropic(&self) -> bool {
        is_one(&self.gamma)
    }

    /// γ², which the mean-field convention takes for the ratio of the spacings in space and in time.
    pub fn spacing_ratio(&self) -> f64 {
        self.gamma * self.gamma
    }

    /// In the mean-field convention, in units of the inverse spacing in space.
    pub fn temperature(&self) -> f64 {
        self.spacing_ratio() / self.lattice.time_extent()
    }

    /// The energy of a quark of the heaviest flavour that hops only in time.
    pub fn static_energy(&self) -> f64 {
        (self.heaviest_mass() / self.gamma).asinh()
    }

    /// About the energy that hops in space add to that, beyond what they add at γ = 1.
    pub fn energy_of_anisotropy(&self) -> f64 {
        (-self.gamma.ln()).max(0.0)
    }

    /// Roughly the quark chemical potential at which the lightest flavour fills a cold lattice.
    pub fn rough_step(&self) -> f64 {
        let mass = self.lightest_mass() / self.gamma;
        let of_hops_in_space = 0.27 * (self.lattice.dimension() as f64 - 1.0).powf(0.75) / (1.0 + 2.0 * mass * mass);
        mass.asinh() + of_hops_in_space / self.spacing_ratio()
    }

    /// A quark chemical potential at which every flavour fills the lattice.
    pub fn saturating_mu(&self) -> f64 {
        self.static_energy() + self.energy_of_anisotropy() + 3.0
    }

    /// ln Z / V at β = 0 of the lattice that every flavour fills, with quarks or antiquarks as its μ has it.
    pub fn full_weight(&self, mu: &[f64]) -> f64 {
        self.colors as f64 * mu.iter().map(|mu| mu.abs() + self.gamma.ln()).sum::<f64>()
    }

    /// The quark number of a flavour that fills the lattice.
    pub fn most_quarks(&self) -> i32 {
        (self.colors as f64 * self.lattice.spatial_volume()) as i32
    }

    /// Whether symmetry makes the derivative by this coupling vanish here. Z is even in each mass, and in
    /// all chemical potentials together.
    pub fn is_even_in(&self, coupling: Coupling) -> bool {
        match coupling {
            Coupling::Mass(flavour) => self.mass[flavour.index()] == 0.0,
            Coupling::Mu(_) => self.acting_mu().iter().all(|&mu| mu == 0.0),
            Coupling::MassTwice(_) | Coupling::MuTwice(_) => false,
        }
    }

    /// The order up to which the initial tensor can be built in reasonable time.
    pub fn highest_nmax(&self) -> usize {
        match (self.flavours(), self.colors, self.lattice.dimension()) {
            (1, ..=3, 2) => MAX_ORDER,
            (1, ..=4, _) | (_, 2, 2) => 4,
            (1, ..) | (_, ..=3, 2) => 2,
            _ => 1,
        }
    }

    /// Without baryons, the part of μ that all flavours share cancels.
    pub fn acting_mu(&self) -> Vec<f64> {
        let common = if self.group.has_baryons() { 0.0 } else { self.mu.iter().sum::<f64>() / self.mu.len() as f64 };
        self.mu.iter().map(|mu| mu - common).collect()
    }

    /// Such as `SU(3)`.
    pub fn group_name(&self) -> String {
        format!("{}({})", self.group.letters(), self.colors)
    }

    pub fn with_mu(&self, mu: Vec<f64>) -> Self {
        Self { mu, ..self.clone() }
    }

    /// Names the first value that is not allowed.
    pub fn validate(&self) -> Result<(), Refusal> {
        let Self { colors, nmax, .. } = *self;
        let flavours = self.flavours();
        self.lattice.validate()?;
        admit!(
            "mass",
            (1..=MAX_FLAVOURS).contains(&flavours),
            "{flavours} masses are not allowed: give one mass for each flavour, 1 or {MAX_FLAVOURS}"
        );
        admit!(
            "mu",
            self.mu.len() == flavours,
            "{} values of mu for {flavours} flavour(s) are not allowed: give one, or one for each mass",
            self.mu.len()
        );
        let most_colors = if flavours == 1 { Self::MAX_COLORS } else { 4 };
        let fewest_colors = if self.group.has_baryons() { 2 } else { 1 };
        admit!(
            "colors",
            (fewest_colors..=most_colors).contains(&colors),
            "colors = {colors} is not allowed: use {fewest_colors} to {most_colors} with {flavours} flavour(s){}",
            if colors == 1 { ", or group = u" } else { "" }
        );
        admit!(
            "nmax",
            nmax <= self.highest_nmax(),
            "nmax = {nmax} is not allowed: use 0 to {} for {} with {flavours} flavour(s) in {} dimensions",
            self.highest_nmax(),
            self.group_name(),
            self.lattice.dimension()
        );
        for &mass in &self.mass {
            admit!(
                "mass",
                (0.0..=Self::MAX_MASS).contains(&mass),
                "mass = {mass:?} is not allowed: use a number from 0 to {:e}",
                Self::MAX_MASS
            );
        }
        admit!(
            "gamma",
            Self::GAMMAS.contains(&self.gamma),
            "gamma = {:?} is not allowed: use a positive number, from {} to {}",
            self.gamma,
            Self::GAMMAS.start(),
            Self::GAMMAS.end()
        );
        self.mu.iter().try_for_each(|&mu| Self::validate_mu(mu))
    }

    pub fn validate_mu(mu: f64) -> Result<(), Refusal> {
        let most = Self::MAX_MU;
        admit!("mu", mu.abs() <= most, "mu = {mu:?} is not allowed: use a number from -{most} to {most}");
        Ok(())
    }
}
