//! Compares this build of the program, on this processor, with exact data.

use strum::VariantArray;

use super::{Verdict, distance};
use crate::analysis::reference::{InfiniteCoupling, Polynomial};
use crate::analysis::{Observables, Run};
use crate::error::Result;
use crate::progress::Control;
use crate::{Params, Scheme};

const ADVICE: &str = "do not trust this installation; rebuild it with `cargo install --locked` and report the fault";

pub fn installation(control: &Control, report: &mut dyn FnMut(Verdict)) -> Result<()> {
    let compute = |params: &Params| -> Result<Observables> {
        let mut run = Run::new(params, control)?;
        run.add_sigma(control)?;
        run.at(&params.mu)
    };
    for polynomial in Polynomial::all() {
        let Params { colors, lattice, nmax, .. } = &polynomial.params;
        let flavours = polynomial.params.flavours();
        let (mass, mu) = (&[0.3, 0.6][..flavours], &[0.4, -0.2][..flavours]);
        let exact = polynomial.at(mass, mu);
        let schemes = if *nmax == 0 { &Scheme::VARIANTS[..1] } else { Scheme::VARIANTS };
        let deviations = schemes.iter().try_fold([0.0_f64; 2], |[worst, worst_sigma], &scheme| {
            let mut params = Params { mass: mass.to_vec(), mu: mu.to_vec(), ..polynomial.params.clone() };
            params.method.scheme = scheme;
            let found = compute(&params)?;
            let over = |found: &[crate::Series], exact: &[crate::Series]| {
                found.iter().zip(exact).map(|(x, y)| distance(x, y)).fold(0.0, f64::max)
            };
            Ok([
                worst.max(distance(&found.f, &exact.f)).max(over(&found.rho, &exact.rho)),
                worst_sigma.max(over(&found.sigma, &exact.sigma)),
            ])
        });
        let name = format!("SU({colors}), Nf = {flavours}, {lattice}, exact to order {nmax}");
        report(Verdict::of_deviation(
            &name,
            "f_n and ρ_n off by",
            deviations.clone().map(|both| both[0]),
            1e-11,
            ADVICE,
        )?);
        report(Verdict::of_deviation(&name, "Σ_n off by", deviations.map(|both| both[1]), 1e-7, ADVICE)?);
    }

    let table = InfiniteCoupling::all();
    for (lattice, mu, bond, allowed) in [("8x8", 0.0, 32, 1e-7), ("32x8", 0.662, 32, 3e-5), ("2x2x2", 0.5, 12, 1e-11)] {
        let is_wanted = |params: &Params| {
            params.lattice.to_string() == lattice && (params.colors, params.mass[0], params.mu[0]) == (3, 0.5, mu)
        };
        for known in table.iter().filter(|known| is_wanted(&known.params)) {
            let found = Run::new(&known.params.with_bond(bond), control).and_then(|run| run.at(&[mu]));
            let name = format!("SU(3), {lattice}, μ = {mu}, D = {bond}, transfer matrix");
            report(Verdict::of_deviation(
                &name,
                "f_0 off by",
                found.map(|found| (distance(&found.f, &known.values) - known.uncertainty[0]).max(0.0)),
                allowed,
                ADVICE,
            )?);
        }
    }
    Ok(())
}
