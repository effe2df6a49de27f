//! Values that were obtained without tensor networks: exact polynomials, transfer matrices and
//! Monte Carlo. `assets/reference` describes them.

use std::collections::HashMap;

use super::Observables;
use crate::Params;
use crate::series::Series;
use crate::theory::Lattice;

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
    pub params: Params,
    terms: Vec<Term>,
}

struct Term {
    order: usize,
    /// Of 2m and of z, by flavour.
    powers: Vec<[i32; 2]>,
    coefficient: f64,
}

impl Polynomial {
    pub fn all() -> &'static [Self] {
        static ALL: std::sync::LazyLock<[Polynomial; 5]> =
            std::sync::LazyLock::new(|| POLYNOMIALS.map(Polynomial::parse));
        &*ALL
    }

    /// The polynomial of this theory and lattice, if one is known.
    pub fn of(params: &Params) -> Option<&'static Self> {
        let theory = |params: &Params| (params.colors, params.flavours(), params.lattice.clone());
        Self::all().iter().find(|known| theory(&known.params) == theory(params))
    }

    fn parse(file: &str) -> Self {
        let rows = Row::all(file);
        let flavours: usize = rows[0].value("nf");
        let suffixes = if flavours == 1 { &[""][..] } else { &["1", "2"] };
        let term = |row: &Row| Term {
            order: row.value("order"),
            powers: suffixes
                .iter()
                .map(|suffix| ["pow_2m", "pow_z"].map(|name| row.value(&format!("{name}{suffix}"))))
                .collect(),
            coefficient: row.value::<f64>("numerator") / row.value::<f64>("denominator"),
        };
        let terms: Vec<Term> = rows.iter().map(term).collect();
        let params = Params {
            lattice: Lattice::new(&["lt", "ls"].map(|column| rows[0].value(column))).expect("built-in data are valid"),
            colors: rows[0].value("nc"),
            nmax: terms.iter().map(|term| term.order).max().unwrap_or(0),
            mass: vec![0.5; flavours],
            mu: vec![0.0; flavours],
            ..Params::default()
        };
        Self { params, terms }
    }

    pub fn at(&self, mass: &[f64], mu: &[f64]) -> Observables {
        let (time, volume) = (self.params.lattice.time_extent(), self.params.lattice.volume());
        let sum = |factor: &dyn Fn(&Term) -> f64, lowered: Option<usize>| {
            let mut z = Series::zero(self.params.nmax);
            for term in self.terms.iter().filter(|term| factor(term) != 0.0) {
                let flavour = |(f, &[monomers, quarks]): (usize, &[i32; 2])| {
                    (2.0 * mass[f]).powi(monomers - i32::from(lowered == Some(f)))
                        * (time * mu[f] * f64::from(quarks)).exp()
                };
                z[term.order] +=
                    term.coefficient * factor(term) * term.powers.iter().enumerate().map(flavour).product::<f64>();
            }
            z
        };
        let z = sum(&|_| 1.0, None);
        Observables {
            f: z.ln() * volume.recip(),
            sigma: (0..mass.len())
                .map(|f| sum(&|term| f64::from(term.powers[f][0]), Some(f)) / z * (2.0 / volume))
                .collect(),
            rho: (0..mass.len())
                .map(|f| sum(&|term| f64::from(term.powers[f][1]), None) / z * (time / volume))
                .collect(),
        }
    }
}

/// f_0, Σ_0 and ρ_0 from a transfer matrix.
pub struct InfiniteCoupling {
    pub params: Params,
    pub values: [f64; 3],
    /// What the reference itself may be off by.
    pub uncertainty: [f64; 3],
}

impl InfiniteCoupling {
    pub fn all() -> Vec<Self> {
        let entry = |row: Row| Self {
            params: Params { nmax: 0, mu: vec![row.value("mu")], ..one_flavour(&row) },
            values: ["f0", "sigma0", "rho0"].map(|column| row.value(column)),
            uncertainty: [2.0, 200.0, 200.0].map(|factor| 1e-13 + factor * row.get("f0_missing").unwrap_or(0.0)),
        };
        INFINITE_COUPLING.into_iter().flat_map(Row::all).map(entry).collect()
    }
}

/// One coefficient at μ = 0 with its standard error.
pub struct MonteCarlo {
    pub params: Params,
    pub quantity: super::Quantity,
    pub order: usize,
    pub value: f64,
    pub error: f64,
}

impl MonteCarlo {
    pub fn all() -> Vec<Self> {
        let entry = |row: Row| {
            let name: String = row.value("quantity");
            let (name, order) = name.split_at(name.len() - 1);
            let quantity = if name == "f" { super::Quantity::F } else { super::Quantity::Sigma(0) };
            let order = order.parse().expect("built-in data are valid");
            Self { params: one_flavour(&row), quantity, order, value: row.value("value"), error: row.value("error") }
        };
        MONTE_CARLO.into_iter().flat_map(Row::all).map(entry).collect()
    }
}

fn one_flavour(row: &Row) -> Params {
    Params { lattice: row.value("extents"), colors: row.value("nc"), mass: vec![row.value("m")], ..Params::default() }
}
