//! Values that were obtained without tensor networks: exact polynomials, transfer matrices and
//! Monte Carlo, which `assets/reference` describes, and the closed forms.
//!
//! Each applies only to a model that equals its own in every parameter that it does not take as an
//! argument, so a parameter that these know nothing of cannot draw them.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use crate::observables::{Evaluation, Measured, Quantity};
use crate::series::Series;
use crate::theory::limits::{self, TwoState};
use crate::theory::{Coupling, Flavour, Lattice, Model};

macro_rules! files {
    ($($name:literal),*) => { [$(include_str!(concat!("../../assets/reference/", $name, ".csv"))),*] };
}

const POLYNOMIALS: [&str; 5] =
    files!("poly_su3_nf1_2x2", "poly_su3_nf1_4x2", "poly_su2_nf1_2x2", "poly_su2_nf2_2x2", "poly_su3_nf2_2x2");
const INFINITE_COUPLING: [&str; 4] = files!("beta0_su3", "beta0_su2", "beta0_su3_8x8", "beta0_su3_transition");
const MONTE_CARLO: [&str; 1] = files!("mc_mu0_su3");

struct Row(HashMap<String, String>);

impl Row {
    fn all(file: &str) -> Vec<Self> {
        csv::Reader::from_reader(file.as_bytes())
            .deserialize()
            .map(|row| Self(row.expect("built-in data are valid")))
            .collect()
    }

    fn get<T: std::str::FromStr>(&self, column: &str) -> Option<T> {
        self.0.get(column)?.parse().ok()
    }

    fn value<T: std::str::FromStr>(&self, column: &str) -> T {
        self.get(column).expect("built-in data are valid")
    }
}

/// Z_n as a polynomial in 2m and z = e^{Lt μ} of each flavour.
pub struct Polynomial {
    /// With nmax set to the highest order that is known.
    pub model: Model,
    summands: Vec<Summand>,
}

struct Summand {
    order: usize,
    /// By flavour.
    powers: Vec<Powers>,
    coefficient: f64,
}

#[derive(Clone, Copy)]
struct Powers {
    /// Of 2m.
    monomers: i32,
    /// Of z.
    quarks: i32,
}

impl Polynomial {
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<[Polynomial; 5]> = LazyLock::new(|| POLYNOMIALS.map(Polynomial::parse));
        &*ALL
    }

    /// The polynomial of this model, if one is known.
    pub fn of(model: &Model) -> Option<&'static Self> {
        let mut same_flavours = Self::all().iter().filter(|known| known.model.flavours() == model.flavours());
        same_flavours.find(|known| applies(Model { mass: model.mass.clone(), ..known.model.clone() }, model))
    }

    fn parse(file: &str) -> Self {
        let rows = Row::all(file);
        let flavours: usize = rows[0].value("nf");
        let suffixes = if flavours == 1 { &[""][..] } else { &["1", "2"] };
        let summand = |row: &Row| {
            let powers = |suffix: &&str| Powers {
                monomers: row.value(&format!("pow_2m{suffix}")),
                quarks: row.value(&format!("pow_z{suffix}")),
            };
            Summand {
                order: row.value("order"),
                powers: suffixes.iter().map(powers).collect(),
                coefficient: row.value::<f64>("numerator") / row.value::<f64>("denominator"),
            }
        };
        let summands: Vec<Summand> = rows.iter().map(summand).collect();
        let lattice = Lattice::new(&["lt", "ls"].map(|column| rows[0].value(column))).expect("built-in data are valid");
        let nmax = summands.iter().map(|summand| summand.order).max().unwrap_or(0);
        Self { model: Model { nmax, ..Model::new(lattice, rows[0].value("nc"), vec![0.5; flavours]) }, summands }
    }

    pub fn at(&self, mass: &[f64], mu: &[f64]) -> Evaluation {
        let time = self.model.lattice.time_extent();
        let volume = self.model.lattice.volume();
        // The sum with each summand times `factor`, and with one monomer of `lowered` less.
        let sum = |factor: &dyn Fn(&Summand) -> f64, lowered: Option<usize>| {
            let weight = |(f, powers): (usize, &Powers)| {
                (2.0 * mass[f]).powi(powers.monomers - i32::from(lowered == Some(f)))
                    * (time * mu[f] * f64::from(powers.quarks)).exp()
            };
            let mut z = Series::zero(self.model.nmax);
            for summand in self.summands.iter().filter(|summand| factor(summand) != 0.0) {
                let weights = summand.powers.iter().enumerate().map(weight).product::<f64>();
                z[summand.order] += summand.coefficient * factor(summand) * weights;
            }
            z
        };
        let z = sum(&|_| 1.0, None);
        let mut derivatives = BTreeMap::new();
        for flavour in self.model.each_flavour() {
            let f = flavour.index();
            let monomers = sum(&|summand| summand.powers[f].monomers.into(), Some(f));
            let quarks = sum(&|summand| summand.powers[f].quarks.into(), None);
            derivatives.insert(Coupling::Mass(flavour), monomers / z * (2.0 / volume));
            derivatives.insert(Coupling::Mu(flavour), quarks / z * (time / volume));
        }
        Evaluation { ln_z: z.ln() * volume.recip(), derivatives }
    }
}

/// f_0 from a transfer matrix.
pub struct InfiniteCoupling {
    pub model: Model,
    pub f0: f64,
    /// What the reference itself may be off by.
    pub uncertainty: f64,
}

impl InfiniteCoupling {
    pub fn all() -> Vec<Self> {
        let entry = |row: Row| Self {
            model: one_flavour(&row).with_mu(vec![row.value("mu")]),
            f0: row.value("f0"),
            uncertainty: 1e-13 + 2.0 * row.get("f0_missing").unwrap_or(0.0),
        };
        INFINITE_COUPLING.into_iter().flat_map(Row::all).map(entry).collect()
    }
}

/// One coefficient at μ = 0 with its standard error, if it has been measured for this model.
pub fn monte_carlo(model: &Model, quantity: Quantity, order: usize) -> Option<Measured> {
    static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| MONTE_CARLO.into_iter().flat_map(Row::all).collect());
    let names = [(Quantity::F, "f"), (Quantity::sigma(Flavour::FIRST), "Sigma")];
    let (_, name) = names.into_iter().find(|&(known, _)| known == quantity)?;
    let is_wanted =
        |row: &&Row| row.get("quantity") == Some(format!("{name}{order}")) && applies(one_flavour(row), model);
    ROWS.iter().find(is_wanted).map(|row| Measured::new(row.value("value"), Some(row.value("error"))))
}

/// A value of the full theory, with no expansion in β.
#[derive(Clone, Copy)]
pub struct Simulated {
    pub beta: f64,
    pub mu: f64,
    pub value: Measured,
}

/// All that Monte Carlo has for this model, at any β and μ. Two flavours have it only at μ = 0.
pub fn monte_carlo_at_finite_beta(model: &Model, quantity: Quantity) -> Vec<Simulated> {
    static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| files!("mc_beta_su3").into_iter().flat_map(Row::all).collect());
    let is_of_model = |row: &&Row| {
        applies(Model::new(row.value("extents"), row.value("nc"), vec![row.value("m"); row.value("nf")]), model)
    };
    let simulated = |row: &Row| {
        let value = Measured::new(row.get(quantity.name())?, row.get(&format!("{}_error", quantity.name())));
        Some(Simulated { beta: row.value("beta"), mu: row.value("mu"), value })
    };
    // ρ = 0 at μ = 0 is a symmetry, and no measurement.
    ROWS.iter().filter(is_of_model).filter_map(simulated).filter(|found| found.value.error != Some(0.0)).collect()
}

/// The limit of large |μ| (appendix F): every flavour fills the lattice, and leaves pure gauge theory.
pub fn full_lattice(model: &Model, mu: &[f64]) -> Option<Evaluation> {
    let colors = model.colors as f64;
    let mut derivatives = BTreeMap::new();
    for (flavour, &mu) in model.each_flavour().zip(mu) {
        derivatives.insert(Coupling::Mass(flavour), Series::zero(model.nmax));
        derivatives.insert(Coupling::Mu(flavour), Series::constant(model.nmax, colors.copysign(mu)));
    }
    Some(Evaluation { ln_z: pure_gauge(model)? + model.full_weight(mu), derivatives })
}

/// ln Z / V of the full lattice without its factor from μ, if no closed surface fits into the order.
pub fn exact_full_lattice(model: &Model) -> Option<Series> {
    let smallest_surface =
        if model.lattice.dimension() == 2 { model.lattice.volume() } else { limits::FIRST_CLOSED_SURFACE as f64 };
    let ln_z = pure_gauge(model)? + model.full_weight(&vec![0.0; model.flavours()]);
    ((model.nmax as f64) < smallest_surface).then_some(ln_z)
}

/// ln Z / V in the limit of large masses at μ = 0, where the quarks cannot move.
pub fn quenched(model: &Model) -> Option<Series> {
    Some(pure_gauge(model)? + model.colors as f64 * model.mass.iter().map(|mass| (2.0 * mass).ln()).sum::<f64>())
}

/// A closed form with a step, for one flavour on a finite lattice at γ = 1.
pub struct ClosedForm {
    pub step: TwoState,
    pure_gauge: Series,
}

impl ClosedForm {
    /// Appendix H.
    pub fn large_mass(model: &Model) -> Option<Self> {
        Self::new(model, TwoState::large_mass(model)?)
    }

    /// Appendix J, from f and Σ at μ = 0.
    pub fn interpolation(model: &Model, f: Series, sigma: Series) -> Option<Self> {
        Self::new(model, TwoState::interpolation(model, f, sigma)?)
    }

    fn new(model: &Model, step: TwoState) -> Option<Self> {
        Some(Self {
            step,
            pure_gauge: pure_gauge(model)
                .filter(|_| model.flavours() == 1 && model.is_isotropic() && model.lattice.volume().is_finite())?,
        })
    }

    pub fn at(&self, mu: f64) -> Evaluation {
        let sigma = (Coupling::Mass(Flavour::FIRST), self.step.sigma(mu));
        let rho = (Coupling::Mu(Flavour::FIRST), self.step.rho(mu));
        Evaluation { ln_z: self.step.f(mu) + self.pure_gauge, derivatives: [sigma, rho].into() }
    }
}

/// Every closed form builds on this, and so holds only for the theory of the paper, with any γ.
fn pure_gauge(model: &Model) -> Option<Series> {
    let papers = Model { gamma: model.gamma, ..Model::new(model.lattice.clone(), model.colors, model.mass.clone()) };
    applies(papers, model).then(|| limits::pure_gauge(model).ok())?
}

/// Whether the two differ at most in the order and in μ.
fn applies(known: Model, model: &Model) -> bool {
    Model { nmax: model.nmax, mu: model.mu.clone(), ..known } == *model
}

fn one_flavour(row: &Row) -> Model {
    Model::new(row.value("extents"), row.value("nc"), vec![row.value("m")])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model(lattice: &str, colors: usize, mass: &[f64]) -> Model {
        Model { nmax: 1, ..Model::new(lattice.parse().unwrap(), colors, mass.to_vec()) }
    }

    #[test]
    fn data_are_found_only_for_their_own_model_and_quantity() {
        let sigma = Quantity::sigma(Flavour::FIRST);
        assert_eq!(monte_carlo(&model("4", 3, &[0.5]), sigma, 0).unwrap().value, 2.179097616);
        assert_eq!(monte_carlo(&model("4", 3, &[0.5]), Quantity::rho(Flavour::FIRST), 0), None);
        for other in [model("4x8", 3, &[0.5]), model("4", 2, &[0.5]), model("4", 3, &[0.6]), model("4", 3, &[0.5; 2])] {
            assert_eq!(monte_carlo(&other, sigma, 0), None, "{other:?}");
        }
        assert!(Polynomial::of(&model("4x2", 3, &[0.7])).is_some());
        for other in [model("2x4", 3, &[0.7]), model("4x2", 2, &[0.7]), model("4x2", 3, &[0.7; 2])] {
            assert!(Polynomial::of(&other).is_none(), "{other:?}");
        }
    }
}
