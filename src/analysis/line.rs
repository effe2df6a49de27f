//! The variable that scans and transitions run in: μ for one flavour. For two it is μ_B at fixed μ_I, or in a scan
//! the other way round.
//!
//! μ_B = Nc (μ_1 + μ_2)/2 and μ_I = (μ_1 − μ_2)/2.

use crate::observables::{Observable, Quantity};
use crate::series::Series;
use crate::theory::{Flavour, Model};

/// The chemical potentials of two flavours as μ_B and μ_I.
#[derive(Clone, Copy, Debug)]
pub struct BaryonIsospin {
    pub baryon: f64,
    pub isospin: f64,
}

impl BaryonIsospin {
    /// `None` unless there are two flavours.
    pub fn of_quarks(colors: usize, mu: &[f64]) -> Option<Self> {
        let &[first, second] = mu else { return None };
        Some(Self { baryon: colors as f64 * (first + second) / 2.0, isospin: (first - second) / 2.0 })
    }

    pub fn quark_potentials(self, colors: usize) -> Vec<f64> {
        let mean = self.baryon / colors as f64;
        vec![mean + self.isospin, mean - self.isospin]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    colors: usize,
    along: Along,
}

#[derive(Clone, Copy, Debug)]
enum Along {
    Quark,
    Baryon { isospin: f64 },
    Isospin { baryon: f64 },
}

impl Line {
    /// The line through the chemical potentials of `model`.
    pub fn through(model: &Model) -> Self {
        let both = BaryonIsospin::of_quarks(model.colors, &model.mu);
        Self { colors: model.colors, along: both.map_or(Along::Quark, |both| Along::Baryon { isospin: both.isospin }) }
    }

    /// For two flavours.
    pub fn along_isospin(model: &Model) -> Self {
        Self { colors: model.colors, along: Along::Isospin { baryon: Self::through(model).position(&model.mu) } }
    }

    /// The line along μ_B at this μ_I.
    pub fn at_isospin(self, isospin: f64) -> Self {
        Self { along: Along::Baryon { isospin }, ..self }
    }

    pub fn fixed_isospin(self) -> Option<f64> {
        if let Along::Baryon { isospin } = self.along { Some(isospin) } else { None }
    }

    /// The name of the variable in files.
    pub fn name(self) -> &'static str {
        match self.along {
            Along::Quark => "mu",
            Along::Baryon { .. } => "mu_B",
            Along::Isospin { .. } => "mu_I",
        }
    }

    pub fn symbol(self) -> &'static str {
        match self.along {
            Along::Quark => "μ",
            Along::Baryon { .. } => "μ_B",
            Along::Isospin { .. } => "μ_I",
        }
    }

    pub fn mu(self, x: f64) -> Vec<f64> {
        match self.along {
            Along::Quark => vec![x],
            Along::Baryon { isospin } => BaryonIsospin { baryon: x, isospin }.quark_potentials(self.colors),
            Along::Isospin { baryon } => BaryonIsospin { baryon, isospin: x }.quark_potentials(self.colors),
        }
    }

    /// The quark potentials at a position that moves with β.
    pub fn moving_mu(self, x: Series) -> Vec<Series> {
        let slopes = match self.along {
            Along::Quark => [1.0; 2],
            Along::Baryon { .. } => [(self.colors as f64).recip(); 2],
            Along::Isospin { .. } => [1.0, -1.0],
        };
        self.mu(x[0]).into_iter().zip(slopes).map(|(mu, slope)| (x + -x[0]) * slope + mu).collect()
    }

    pub fn position(self, mu: &[f64]) -> f64 {
        match (self.along, BaryonIsospin::of_quarks(self.colors, mu)) {
            (Along::Isospin { .. }, Some(both)) => both.isospin,
            (_, Some(both)) => both.baryon,
            (_, None) => mu[0],
        }
    }

    /// Of a point at `x` with these quark potentials, whose rounding `x` does not have. `None` for one flavour.
    pub fn baryon_and_isospin(self, x: f64, mu: &[f64]) -> Option<BaryonIsospin> {
        let both = BaryonIsospin::of_quarks(self.colors, mu)?;
        Some(match self.along {
            Along::Isospin { baryon } => BaryonIsospin { baryon, isospin: x },
            Along::Quark | Along::Baryon { .. } => BaryonIsospin { baryon: x, ..both },
        })
    }

    /// A position at which every flavour fills the lattice, on a line along μ or μ_B.
    pub fn saturation(self, model: &Model) -> f64 {
        self.position(&vec![model.saturating_mu() + self.fixed_isospin().unwrap_or(0.0).abs(); model.flavours()])
    }

    /// How far x moves when the quark potentials move by 1 in total.
    pub fn stretch(self) -> f64 {
        match self.along {
            Along::Quark => 1.0,
            Along::Baryon { .. } => self.colors as f64 / 2.0,
            Along::Isospin { .. } => 0.5,
        }
    }

    /// The derivative of ln Z / V along the line.
    pub fn density(self) -> Quantity {
        match self.along {
            Along::Quark => Quantity::rho(Flavour::FIRST),
            Along::Baryon { .. } => Quantity::whole(Observable::RhoB),
            Along::Isospin { .. } => Quantity::whole(Observable::RhoI),
        }
    }

    /// How much the density rises when one flavour fills the lattice.
    pub fn step_height(self) -> f64 {
        if let Along::Baryon { .. } = self.along { 1.0 } else { self.colors as f64 }
    }
}

/// A tangent to order 0 of ln Z / V.
#[derive(Clone, Copy)]
pub struct Tangent {
    pub x: f64,
    pub f: f64,
    pub slope: f64,
}

impl Tangent {
    pub fn meets(self, other: Self) -> f64 {
        self.x + (other.f - self.f - other.slope * (other.x - self.x)) / (self.slope - other.slope)
    }
}
