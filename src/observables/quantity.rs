//! The one table of observables. Errors, stored results, tables, JSON, CSV and plots iterate over it.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::series::Series;
use crate::theory::{Coupling, Flavour, Model};

/// ln Z / V and its derivatives at one μ, as series in β. All terms are finite.
pub struct Evaluation {
    pub ln_z: Series,
    pub derivatives: BTreeMap<Coupling, Series>,
}

impl Evaluation {
    /// With the derivatives by these couplings of each flavour at zero.
    pub fn with_vanishing(model: &Model, ln_z: Series, kinds: &[fn(Flavour) -> Coupling]) -> Self {
        let couplings = kinds.iter().flat_map(|kind| model.each_flavour().map(kind));
        Self { ln_z, derivatives: couplings.map(|coupling| (coupling, Series::zero(model.nmax))).collect() }
    }
}

/// A row of [`OBSERVABLES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Observable {
    F,
    Sigma,
    Rho,
    RhoB,
    RhoI,
    ChiM,
    ChiMu,
    Plaquette,
    Cumulant3,
    Cumulant4,
    QuarkNumbers,
    MesonMass,
    BaryonMass,
    BaryonRatio,
    Polyakov,
    Antipolyakov,
    #[cfg(test)]
    Toy,
}

pub struct ObservableInfo {
    pub observable: Observable,
    /// In flags, run files, JSON and CSV.
    pub name: &'static str,
    pub symbol: &'static str,
    /// The title of its panels.
    pub words: &'static str,
    /// The formula and its meaning, in one line under a plot.
    pub explanation: &'static str,
    pub origin: Origin,
    /// Whether it is computed only on request. The others are in every result, so a new observable
    /// must be an extra: stored results lack it.
    pub is_extra: bool,
}

/// How an observable is obtained.
#[derive(Clone, Copy)]
pub enum Origin {
    /// From the series of ln Z / V alone.
    LnZ(fn(&Model, Series) -> Option<Series>),
    /// The derivative of ln Z / V by a coupling of each flavour.
    Derivative(fn(Flavour) -> Coupling),
    /// A linear combination of the two flavours of another observable, with which it is asked for.
    Combination { of: Observable, combine: fn(&Model, [Series; 2]) -> Series },
    /// A higher derivative by each μ, from the canonical table.
    Cumulant(Cumulant),
    /// The rows of that table, which are no series of a point.
    Table,
    /// A solver measures it directly, up to some order. `needs` tells the users of other solvers what to ask for.
    Measured { highest_order: usize, needs: &'static str },
}

/// Its value is the order of the derivative.
#[derive(Clone, Copy)]
pub enum Cumulant {
    Third = 3,
    Fourth = 4,
}

impl Origin {
    pub fn needs_quark_numbers(self) -> bool {
        matches!(self, Self::Cumulant(_) | Self::Table)
    }
}

const IN_SPACE: &str = "infinite space at a finite Lt, such as 4xinf^3";

/// In the order of [`Observable`], which is that of all output.
const OBSERVABLES: &[ObservableInfo] = &[
    ObservableInfo {
        observable: Observable::F,
        name: "f",
        symbol: "f",
        words: "Free energy",
        explanation: "ln Z / V = Σ fₙ βⁿ: minus the free-energy density, order by order",
        origin: Origin::LnZ(|_, ln_z| Some(ln_z)),
        is_extra: false,
    },
    ObservableInfo {
        observable: Observable::Sigma,
        name: "sigma",
        symbol: "Σ",
        words: "Chiral condensate",
        explanation: "Σₙ = ∂fₙ/∂m: the chiral condensate",
        origin: Origin::Derivative(Coupling::Mass),
        is_extra: true,
    },
    ObservableInfo {
        observable: Observable::Rho,
        name: "rho",
        symbol: "ρ",
        words: "Quark density",
        explanation: "ρₙ = ∂fₙ/∂μ: the quark density",
        origin: Origin::Derivative(Coupling::Mu),
        is_extra: false,
    },
    ObservableInfo {
        observable: Observable::RhoB,
        name: "rho_B",
        symbol: "ρ_B",
        words: "Baryon density",
        explanation: "ρ_B,ₙ = ∂fₙ/∂μ_B: the baryon density",
        origin: Origin::Combination {
            of: Observable::Rho,
            combine: |model, [first, second]| (first + second) * (model.colors as f64).recip(),
        },
        is_extra: false,
    },
    ObservableInfo {
        observable: Observable::RhoI,
        name: "rho_I",
        symbol: "ρ_I",
        words: "Isospin density",
        explanation: "ρ_I,ₙ = ∂fₙ/∂μ_I: the isospin density",
        origin: Origin::Combination { of: Observable::Rho, combine: |_, [first, second]| first - second },
        is_extra: false,
    },
    ObservableInfo {
        observable: Observable::ChiM,
        name: "chi_m",
        symbol: "χ_m",
        words: "Chiral susceptibility",
        explanation: "χ_m,ₙ = ∂Σₙ/∂m: the chiral susceptibility; at a first-order step its peak grows like V",
        origin: Origin::Derivative(Coupling::MassTwice),
        is_extra: true,
    },
    ObservableInfo {
        observable: Observable::ChiMu,
        name: "chi_mu",
        symbol: "χ_μ",
        words: "Quark susceptibility",
        explanation: "χ_μ,ₙ = ∂ρₙ/∂μ: the variance of the quark number, times Lt over the volume of space",
        origin: Origin::Derivative(Coupling::MuTwice),
        is_extra: true,
    },
    ObservableInfo {
        observable: Observable::Plaquette,
        name: "plaquette",
        symbol: "P",
        words: "Plaquette",
        explanation: "P = ⟨Re tr U⟩/Nc = ∂f/∂β over the number of planes; it ends at order nmax − 1",
        origin: Origin::LnZ(plaquette),
        is_extra: true,
    },
    ObservableInfo {
        observable: Observable::Cumulant3,
        name: "cumulant3",
        symbol: "κ_3",
        words: "Third cumulant",
        explanation: "κ_3,ₙ = ∂³fₙ/∂μ³: the third cumulant of the quark number, times Lt³/V",
        origin: Origin::Cumulant(Cumulant::Third),
        is_extra: true,
    },
    ObservableInfo {
        observable: Observable::Cumulant4,
        name: "cumulant4",
        symbol: "κ_4",
        words: "Fourth cumulant",
        explanation: "κ_4,ₙ = ∂⁴fₙ/∂μ⁴: the fourth cumulant of the quark number, times Lt⁴/V",
        origin: Origin::Cumulant(Cumulant::Fourth),
        is_extra: true,
    },
    ObservableInfo {
        observable: Observable::QuarkNumbers,
        name: "quark_numbers",
        symbol: "P(Q)",
        words: "Quark numbers",
        explanation: "Z = Σ exp(V f_Q + Lt μ Q), and P(Q) is a term's share; two peaks are two phases",
        origin: Origin::Table,
        is_extra: true,
    },
    ObservableInfo {
        observable: Observable::MesonMass,
        name: "meson_mass",
        symbol: "M",
        words: "Lightest meson",
        explanation: "M = 1/ξ: the mass of the lightest meson at β = 0, from the correlation length in time",
        origin: Origin::Measured { highest_order: 0, needs: "lattice = inf, inf^3 or inf^4" },
        is_extra: true,
    },
    ObservableInfo {
        observable: Observable::BaryonMass,
        name: "baryon_mass",
        symbol: "M_B",
        words: "Baryon mass",
        explanation: "M_B,ₙ: the free energy of one baryon at μ = 0, in units of the spacing in time",
        origin: Origin::Measured { highest_order: 1, needs: "solver = clusters, as on 4xinf^3 or inf^4" },
        is_extra: true,
    },
    ObservableInfo {
        observable: Observable::BaryonRatio,
        name: "baryon_ratio",
        symbol: "R",
        words: "Baryon ratio",
        explanation: "R = χ₄/χ₂ of the baryon number: 1 in a dilute gas of baryons",
        origin: Origin::Measured { highest_order: 1, needs: IN_SPACE },
        is_extra: true,
    },
    ObservableInfo {
        observable: Observable::Polyakov,
        name: "polyakov",
        symbol: "L",
        words: "Polyakov loop",
        explanation: "L = ⟨tr U⟩/Nc around time, at β = 0: the weight of a static quark",
        origin: Origin::Measured { highest_order: 0, needs: IN_SPACE },
        is_extra: true,
    },
    ObservableInfo {
        observable: Observable::Antipolyakov,
        name: "antipolyakov",
        symbol: "L*",
        words: "Conjugate Polyakov loop",
        explanation: "L* = ⟨tr U†⟩/Nc around time, at β = 0; at μ ≠ 0 it differs from L",
        origin: Origin::Measured { highest_order: 0, needs: IN_SPACE },
        is_extra: true,
    },
    #[cfg(test)]
    ObservableInfo {
        observable: Observable::Toy,
        name: "toy",
        symbol: "τ",
        words: "Toy",
        explanation: "What the solver of the tests measures",
        origin: Origin::Measured { highest_order: 0, needs: "solver = toy" },
        is_extra: true,
    },
];

fn plaquette(model: &Model, ln_z: Series) -> Option<Series> {
    let term = |n: usize| (n + 1) as f64 * ln_z[n + 1] / model.lattice.planes();
    Some(Series::from_fn(ln_z.order().checked_sub(1)?, term))
}

impl Observable {
    /// What is computed unless the user names others.
    pub const USUAL: [Self; 3] = [Self::F, Self::Sigma, Self::Rho];

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        OBSERVABLES.iter().map(|info| info.observable)
    }

    /// Those that can be asked for by name.
    pub fn requestable() -> impl Iterator<Item = Self> {
        Self::all().filter(|&observable| observable.requested_as() == observable)
    }

    pub fn info(self) -> &'static ObservableInfo {
        &OBSERVABLES[self as usize]
    }

    /// By how many orders its series ends before that of ln Z.
    pub fn orders_lost(self) -> usize {
        usize::from(self == Self::Plaquette)
    }

    pub fn requested_as(self) -> Self {
        match self.info().origin {
            Origin::Combination { of, .. } => of,
            _ => self,
        }
    }

    /// Its series in a theory with so many flavours.
    pub fn quantities(self, flavours: usize) -> Vec<Quantity> {
        match self.info().origin {
            Origin::LnZ(_) | Origin::Measured { .. } => vec![Quantity::whole(self)],
            Origin::Table => Vec::new(),
            Origin::Derivative(_) | Origin::Cumulant(_) => {
                (0..flavours).map(|index| Quantity::of_flavour(self, Flavour(index))).collect()
            }
            Origin::Combination { .. } => Vec::from_iter((flavours == 2).then_some(Quantity::whole(self))),
        }
    }
}

/// One series in β: an observable, of one flavour if it has flavours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Quantity {
    pub observable: Observable,
    pub flavour: Option<Flavour>,
}

impl Quantity {
    pub const F: Self = Self::whole(Observable::F);
    pub const MESON_MASS: Self = Self::whole(Observable::MesonMass);
    pub const BARYON_MASS: Self = Self::whole(Observable::BaryonMass);

    pub const fn whole(observable: Observable) -> Self {
        Self { observable, flavour: None }
    }

    pub const fn of_flavour(observable: Observable, flavour: Flavour) -> Self {
        Self { observable, flavour: Some(flavour) }
    }

    pub const fn sigma(flavour: Flavour) -> Self {
        Self::of_flavour(Observable::Sigma, flavour)
    }

    pub const fn rho(flavour: Flavour) -> Self {
        Self::of_flavour(Observable::Rho, flavour)
    }

    pub fn all(flavours: usize) -> impl Iterator<Item = Self> {
        Observable::all().flat_map(move |observable| observable.quantities(flavours))
    }

    /// The orders that its series has.
    pub fn orders(self, nmax: usize) -> std::ops::Range<usize> {
        match self.observable.info().origin {
            Origin::Measured { highest_order, .. } => 0..nmax.min(highest_order) + 1,
            _ => 0..nmax + 1 - self.observable.orders_lost(),
        }
    }

    /// Whether it is known only at β = 0, so that it has no sum.
    pub fn is_at_order_zero_only(self) -> bool {
        matches!(self.observable.info().origin, Origin::Measured { highest_order: 0, .. })
    }

    pub fn is_measured_directly(self) -> bool {
        matches!(self.observable.info().origin, Origin::Measured { .. })
    }

    /// Its name in JSON and CSV, without the flavour.
    pub fn name(self) -> &'static str {
        self.observable.info().name
    }

    pub fn is_combination(self) -> bool {
        matches!(self.observable.info().origin, Origin::Combination { .. })
    }

    /// The derivative of ln Z that it is. A combination names that of its first flavour.
    pub fn coupling(self) -> Option<Coupling> {
        match self.observable.info().origin {
            Origin::LnZ(_) | Origin::Cumulant(_) | Origin::Table | Origin::Measured { .. } => None,
            Origin::Derivative(by) => self.flavour.map(by),
            Origin::Combination { of, .. } => Self::of_flavour(of, Flavour::FIRST).coupling(),
        }
    }

    /// Its value, if `found` holds what that takes.
    pub fn evaluate(self, model: &Model, found: &Evaluation) -> Option<Series> {
        match self.observable.info().origin {
            Origin::Cumulant(_) | Origin::Table | Origin::Measured { .. } => None,
            Origin::LnZ(derive) => derive(model, found.ln_z),
            Origin::Derivative(_) => found.derivatives.get(&self.coupling()?).copied(),
            Origin::Combination { of, combine } => {
                let part = |flavour| Self::of_flavour(of, flavour).evaluate(model, found);
                Some(combine(model, [part(Flavour::FIRST)?, part(Flavour::SECOND)?]))
            }
        }
    }
}

/// Such as `f` or `sigma_2`.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.flavour.map_or(Ok(()), |flavour| write!(f, "_{}", flavour.number()))
    }
}

impl From<Quantity> for String {
    fn from(quantity: Quantity) -> Self {
        quantity.to_string()
    }
}

impl TryFrom<String> for Quantity {
    type Error = String;
    fn try_from(text: String) -> Result<Self, String> {
        let known = Self::all(Model::MAX_FLAVOURS).find(|quantity| quantity.to_string() == text);
        known.ok_or_else(|| format!("unknown quantity {text:?}"))
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn each_observable_finds_its_own_row_and_has_a_name_of_its_own() {
        assert!(Observable::all().enumerate().all(|(row, observable)| observable as usize == row));
        assert!(Observable::all().map(|observable| observable.info().name).all_unique());
    }

    #[test]
    fn what_an_evaluation_lacks_has_no_value() {
        let density = (Coupling::Mu(Flavour::FIRST), Series::constant(0, 3.0));
        let found = Evaluation { ln_z: Series::zero(0), derivatives: [density].into() };
        let known = Quantity::all(2).filter(|quantity| quantity.evaluate(&Model::default(), &found).is_some());
        assert_eq!(known.collect_vec(), [Quantity::F, Quantity::rho(Flavour::FIRST)]);
    }
}
