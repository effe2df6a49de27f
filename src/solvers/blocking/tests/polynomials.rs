//! Merges of the real initial tensors against the exact polynomials of `assets/reference`.
//!
//! Those lattices are strips, which a run closes without any step. Here a step is forced on them.

use serde::Deserialize;

use super::dense_lattice::{partition_function, to_dense};
use super::fixtures::{AMPLE_BOND, axes, take_step};
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::answer::Solution;
use crate::solvers::blocking::context::Context;
use crate::solvers::blocking::contraction::contract;
use crate::solvers::blocking::decisions::Decisions;
use crate::solvers::blocking::grid::Grid;
use crate::solvers::blocking::impurity::Offset;
use crate::solvers::blocking::initial::initial_networks;
use crate::solvers::blocking::observables::Contracted;
use crate::solvers::settings::{Method, Scheme, Settings};
use crate::tensor::Axis;
use crate::testing::assert_close;
use crate::theory::{Lattice, Model};

const SU3_4X2: &str = include_str!("../../../../assets/reference/poly_su3_nf1_4x2.csv");
const SU3_2X2: &str = include_str!("../../../../assets/reference/poly_su3_nf1_2x2.csv");
const SU2_2X2: &str = include_str!("../../../../assets/reference/poly_su2_nf1_2x2.csv");

const MASS: f64 = 0.3;
const MU: f64 = 0.4;
const TOLERANCE: f64 = 1e-11;

#[derive(Deserialize)]
struct Monomial {
    nc: usize,
    lt: usize,
    ls: usize,
    order: usize,
    pow_2m: i32,
    pow_z: i32,
    numerator: f64,
    denominator: f64,
}

struct Exact {
    /// Up to the highest order that is known.
    model: Model,
    /// ln Z / V
    f: Series,
}

impl Exact {
    fn read(file: &str) -> Self {
        let monomials: Vec<Monomial> =
            csv::Reader::from_reader(file.as_bytes()).deserialize().map(Result::unwrap).collect();
        let Monomial { nc, lt, ls, .. } = monomials[0];
        let nmax = monomials.iter().map(|monomial| monomial.order).max().unwrap();
        let mut z = Series::zero(nmax);
        for monomial in monomials {
            let couplings = (2.0 * MASS).powi(monomial.pow_2m) * (lt as f64 * MU).exp().powi(monomial.pow_z);
            z[monomial.order] += monomial.numerator / monomial.denominator * couplings;
        }
        let model = Model { nmax, mu: vec![MU], ..Model::new(Lattice::new(&[lt, ls]).unwrap(), nc, vec![MASS]) };
        Self { f: z.ln() * model.lattice.volume().recip(), model }
    }
}

#[test]
fn a_merge_along_time_keeps_every_order_on_4x2() {
    let Exact { model, f } = Exact::read(SU3_4X2);
    let mut one_step = Decisions::default();
    one_step.directions.push(Axis::TIME);
    let control = Control::default();
    for method in [Method::default(), Method::PAPER, Method { scheme: Scheme::Plain, ..Method::default() }] {
        let settings = Settings { bond: AMPLE_BOND, method };
        let contraction =
            contract(&model, Context { repeated: Some(&one_step), ..Context::new(settings, &control) }).unwrap();
        assert_eq!(contraction.diagnostics.spectra.len(), 1, "{method:?} took the step");
        let found = Contracted::from_contraction(contraction, &model, settings).at(&model.mu).unwrap().ln_z;
        assert_close(&found, &f, TOLERANCE);
    }
}

/// The merge leaves one dimension, which the engine never meets, so the dense trace finishes.
#[test]
fn a_traced_merge_keeps_every_order_on_2x2() {
    let control = Control::default();
    for (file, scheme) in itertools::iproduct!([SU3_2X2, SU2_2X2], [Scheme::Plain, Scheme::Quotient]) {
        let Exact { model, f } = Exact::read(file);
        let method = Method { scheme, ..Method::default() };
        let context = Context::new(Settings { bond: AMPLE_BOND, method }, &control);
        let initial = initial_networks(&model, method, &control).unwrap();
        let (_, networks) = take_step(initial, &mut Grid::new(&model), axes("x")[0], &context);

        let plain = to_dense(&networks.plain, networks.plain.budget.order());
        let y = partition_function(&[2], |_| plain.clone());
        let ln_y = networks.ln_norm + y.ln() * model.lattice.volume().recip();
        let found = match &networks.impurities[..] {
            [] => ln_y,
            [impurity] => {
                let sites = [Offset::ORIGIN, Offset::ORIGIN.across(Axis::TIME)];
                let x = partition_function(&[2], |x| to_dense(&impurity.sites[&sites[x[0]]], model.nmax));
                let quotient = x / y.with_order(model.nmax);
                let ln_y = ln_y.with_order(model.nmax);
                Series::from_fn(model.nmax, |n| quotient[n] + (1.0 - n as f64 / model.nmax as f64) * ln_y[n])
            }
            _ => panic!("a plane has one origin plaquette"),
        };
        assert_close(&(found + networks.gauge_part), &f, TOLERANCE);
    }
}
