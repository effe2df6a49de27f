//! Compares this build of the program, on this processor, with exact data.

use strum::VariantArray;

use super::{Deviation, Limit, Verdict, distance};
use crate::analysis::reference::{InfiniteCoupling, Polynomial};
use crate::analysis::{Job, Sample, Task};
use crate::error::Result;
use crate::group::Group;
use crate::observables::{Observable, Quantity};
use crate::progress::Control;
use crate::solvers::{Method, Scheme, Setup};
use crate::theory::{Lattice, Model};

const ADVICE: &str = "do not trust this installation; rebuild it with `cargo install --locked` and report the fault";

/// A row of the transfer matrix's table for SU(3) at m = 0.5, and how near a run must come.
struct Transfer {
    lattice: &'static str,
    mu: f64,
    bond: usize,
    allowed: f64,
}

const TRANSFERS: [Transfer; 3] = [
    Transfer { lattice: "8x8", mu: 0.0, bond: 32, allowed: 1e-7 },
    Transfer { lattice: "32x8", mu: 0.662, bond: 32, allowed: 3e-5 },
    Transfer { lattice: "2x2x2", mu: 0.5, bond: 12, allowed: 1e-11 },
];

pub fn installation(control: &Control, report: &mut dyn FnMut(Verdict)) -> Result<()> {
    for polynomial in Polynomial::all() {
        against_polynomial(polynomial, control, report)?;
    }
    let table = InfiniteCoupling::all();
    for Transfer { lattice, mu, bond, allowed } in TRANSFERS {
        let model = Model::new(lattice.parse()?, 3, vec![0.5]).with_mu(vec![mu]);
        for known in table.iter().filter(|known| known.model == model) {
            let found = Setup::default().with_bond(bond).solution(&model, control).and_then(|run| run.at(&model.mu));
            let deviation = found.map(|found| (distance(&found.ln_z, &[known.f0]) - known.uncertainty).max(0.0));
            let name = &format!("SU(3), {lattice}, μ = {mu}, D = {bond}, transfer matrix");
            report(
                Limit { name, what: "f_0 off by", allowed, advice: ADVICE }
                    .judge(deviation.map(Deviation::Measured))?,
            );
        }
    }
    report(monomers_and_dimers(control)?);
    Ok(())
}

fn monomers_and_dimers(control: &Control) -> Result<Verdict> {
    /// Kong, cond-mat/0610690.
    const PUBLISHED: f64 = 0.662_798_972_834;
    let model = Model { group: Group::U, ..Model::new(Lattice::infinite(), 1, vec![0.5]) };
    let outcome = Task::new(model, Setup::default(), Job::Point).observing(&[]).perform(control);
    let f = outcome.map(|outcome| outcome.samples.first().and_then(|sample| sample.series(Quantity::F)));
    let deviation = f.map(|f| Deviation::Measured(f.map_or(f64::INFINITY, |f| distance(&f, &[PUBLISHED]))));
    let name = "U(1), infinite lattice, the monomer-dimer constant";
    Limit { name, what: "f_0 off by", allowed: 1e-11, advice: ADVICE }.judge(deviation)
}

fn against_polynomial(polynomial: &Polynomial, control: &Control, report: &mut dyn FnMut(Verdict)) -> Result<()> {
    let flavours = polynomial.model.flavours();
    let model =
        Model { mass: [0.3, 0.6][..flavours].into(), mu: [0.4, -0.2][..flavours].into(), ..polynomial.model.clone() };
    let exact = polynomial.at(&model.mass, &model.mu);
    let schemes = if model.nmax == 0 { &Scheme::VARIANTS[..1] } else { Scheme::VARIANTS };
    let samples = schemes.iter().map(|&scheme| {
        let solver = Setup::new(1, Method { scheme, ..Method::default() });
        Ok(Task::new(model.clone(), solver, Job::Point).perform(control)?.samples)
    });
    let samples: Result<Vec<Sample>> = samples.collect::<Result<Vec<_>>>().map(|samples| samples.concat());

    let deviation = |observables: &[Observable]| {
        let quantities: Vec<Quantity> =
            observables.iter().flat_map(|observable| observable.quantities(flavours)).collect();
        let distances =
            itertools::iproduct!(samples.as_ref().map_err(Clone::clone)?, quantities).map(|(sample, quantity)| {
                let both = sample.series(quantity).zip(quantity.evaluate(&model, &exact));
                both.map_or(f64::INFINITY, |(found, exact)| distance(&found, &exact))
            });
        Ok(Deviation::Measured(distances.fold(0.0, f64::max)))
    };
    let name = &format!("SU({}), Nf = {flavours}, {}, exact to order {}", model.colors, model.lattice, model.nmax);
    let limit = |what, allowed| Limit { name, what, allowed, advice: ADVICE };
    report(limit("f_n and ρ_n off by", 1e-11).judge(deviation(&[Observable::F, Observable::Rho]))?);
    report(limit("Σ_n off by", 1e-7).judge(deviation(&[Observable::Sigma]))?);
    Ok(())
}
