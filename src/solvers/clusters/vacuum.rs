//! The vacuum at T = 0, where a cell is one site and no field is needed.

use itertools::Itertools;
use rayon::prelude::*;

use super::belief::{Belief, Held};
use super::cells::{Cells, Geometry};
use super::expansion::{Counts, Expansion};
use super::modes::Modes;
use super::paths::{of_the_mass, vanishing};
use super::second_order::SecondOrder;
use super::taylor::{self, Along, constant, nodes_around};
use super::thermal::Thermal;
use super::tuning::doubts::{OF_F_2, of_the_meson_mass};
use super::tuning::limits::LIGHTEST_ON_A_PLANE;
use super::tuning::steps::{OF_BETA, OF_THE_MASS};
use super::{diagnostics, tail};
use crate::error::{Error, Result};
use crate::observables::{Estimate, Observable, Phase, Quantity, Values};
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::answer::Bulk;
use crate::solvers::diagnostics::Diagnostics;
use crate::solvers::solver::Request;
use crate::theory::{Flavour, Model, limits};
use crate::warning::WarningKind;

/// The baryon's mass hardly depends on Lt from here on.
const TIME_FOR_A_BARYON: usize = 4;

pub struct Vacuum {
    values: Values,
    diagnostics: Diagnostics,
}

/// What one mass gives.
struct Reading {
    /// Of f_0 and, if it is wanted, of f_1.
    levels: Vec<Vec<f64>>,
    /// See [`SecondOrder::at`].
    second_order: Option<[f64; 2]>,
}

/// A site has at most nine modes, so any usual D keeps them all. Only the last level beyond the plane keeps fewer.
pub fn counts(model: &Model, bond: usize) -> Counts {
    let dimension = model.lattice.dimension();
    let levels = [7, 5, 4][dimension - 2];
    let mut of_f_0 = vec![bond; levels];
    if dimension > 2 {
        of_f_0[levels - 1] = bond.min(if dimension == 3 { 6 } else { 4 });
    }
    Counts { of_f_1: of_f_0[..if model.nmax == 0 { 0 } else { levels - 1 }].to_vec(), of_f_0 }
}

impl Vacuum {
    pub fn new(request: &Request, control: &Control) -> Result<Self> {
        let (model, mass) = (&request.model, request.model.mass[0]);
        let cells = Cells::new(Geometry::of(model), control)?;
        let expansion = Expansion::new(&cells, counts(model, request.settings.bond), control)?;
        let second_order = (model.nmax > 1).then(|| SecondOrder::new(&cells, control)).transpose()?;
        let centre = cells.propagate(&cells.orbits.one(), Held::Mass(mass), &cells.guess(1.0), control)?;
        let modes = Modes::choose(&centre, expansion.counts.most(), control)?;

        let read = |offset: &f64| {
            let belief = cells.propagate(&cells.orbits.one(), Held::Mass(mass + offset), &centre.u, control)?;
            let modes = modes.follow(&belief);
            let mut levels = vec![expansion.f_0(&belief, &modes, control)?];
            levels.extend((model.nmax > 0).then(|| expansion.f_1(&belief, &modes, None, control)).transpose()?);
            Ok(Reading { levels, second_order: second_order.as_ref().map(|own| own.at(&belief, control)).transpose()? })
        };
        let nodes = nodes_around(OF_THE_MASS * mass.max(1.0), 3);
        let readings: Vec<Reading> = nodes.par_iter().map(read).collect::<Result<_>>()?;
        let along = summed(model, &nodes, &readings)?;

        let mut values = of_the_mass(model, &along, mass > 0.0);
        values.extend(
            [Observable::Rho, Observable::ChiMu]
                .map(|own| (Quantity::of_flavour(own, Flavour::FIRST), vanishing(model.nmax))),
        );
        values.extend(meson_mass(&centre, &modes).map(|mass| (Quantity::MESON_MASS, mass)));
        let mut vacuum = Self { values, diagnostics: diagnostics::of(&modes, &readings[0].levels) };
        if request.observables.contains(&Observable::BaryonMass) {
            vacuum.add_the_baryon(request, control)?;
        }
        control.report_run();
        Ok(vacuum)
    }

    fn add_the_baryon(&mut self, request: &Request, control: &Control) -> Result<()> {
        let mut model = Model { nmax: request.model.nmax.min(1), ..request.model.clone() };
        model.lattice.set_time_extent(TIME_FOR_A_BARYON);
        if model.lattice.dimension() == 3 && model.mass[0] < LIGHTEST_ON_A_PLANE {
            let text = format!("baryon_mass needs mass ≥ {LIGHTEST_ON_A_PLANE} in three dimensions");
            self.diagnostics.warnings.push(WarningKind::Unavailable.says(text));
        } else if let Some(mass) = Thermal::new(&Request { model, ..request.clone() }, &[], control)?.baryon_mass {
            self.values.insert(Quantity::BARYON_MASS, mass);
            let text =
                format!("baryon_mass is that of Lt = {TIME_FOR_A_BARYON}, and its error leaves out the step to T = 0");
            self.diagnostics.warnings.push(WarningKind::Substitute.says(text));
        }
        Ok(())
    }
}

/// Each derivative of each order gets a tail of its own.
fn summed(model: &Model, nodes: &[f64], readings: &[Reading]) -> Result<Along> {
    let (mut f, mut doubts) = (Vec::new(), Vec::new());
    for (n, own) in readings[0].levels.iter().enumerate() {
        let levels = (0..own.len())
            .map(|level| taylor::through(nodes, readings.iter().map(|reading| reading.levels[n][level])))
            .collect_vec();
        let (mut value, mut doubt) = (constant(0.0), constant(0.0));
        for k in 0..nodes.len() {
            let sum = tail::sum(&levels.iter().map(|level| level[k]).collect_vec(), k);
            (value[k], doubt[k]) = (sum.value, sum.doubt);
        }
        f.push(value);
        doubts.push(doubt);
    }
    if model.nmax > 1 {
        let [f_1, f_2] = [0, 1]
            .map(|n| taylor::through(nodes, readings.iter().filter_map(|reading| Some(reading.second_order?[n]))));
        let of_quarks = f_2 + -limits::pure_gauge(model)?[2];
        // That f_1 lacks the same loops as f_2.
        let off = (f_1 - f[1]).zip_with(&doubts[1], |change, doubt| change.abs() + doubt);
        let ratio = (0..nodes.len()).map(|k| of_quarks[k].abs()).sum::<f64>()
            / (0..nodes.len()).map(|k| f_1[k].abs()).sum::<f64>();
        f.push(f_2);
        let of_the_step = of_quarks.zip_with(&off, |own, _| own.abs() * OF_BETA * OF_BETA);
        doubts.push(off * (OF_F_2 * ratio) + of_the_step);
    }
    if !f.iter().chain(&doubts).all(Series::is_finite) {
        return Err(Error::Numerical("the levels do not converge; try a larger mass".into()));
    }
    let mut along = Along { f, changes: vec![doubts] }
        .with_floors(nodes[1], |_, k| if k == 0 { 0.0 } else { (2.0 * OF_THE_MASS).powi(2) });
    // f_2 is a second difference in β, which magnifies its rounding error.
    for change in &mut along.changes[1..] {
        change.iter_mut().skip(2).for_each(|of_f_2| *of_f_2 = *of_f_2 * OF_BETA.powi(-2));
    }
    Ok(along)
}

/// From the most negative mode −λ, on the tree alone.
fn meson_mass(belief: &Belief, modes: &Modes) -> Option<Estimate> {
    let (geometry, lambda) = (belief.cells.geometry, modes.most_negative()?.abs());
    let cosh = (lambda.recip() + (geometry.neighbours() - 1) as f64 * lambda) / 2.0 - (geometry.axes - 1) as f64;
    let mass = cosh.max(1.0).acosh();
    let doubt = of_the_meson_mass(belief.mass) * mass + 1e-6;
    Some(Estimate { series: Series::constant(0, mass), error: None, doubt: Some(Series::constant(0, doubt)) })
}

impl Bulk for Vacuum {
    fn phases_at(&self, _mu: &[f64], _: &Control) -> Result<Vec<Phase>> {
        Ok(vec![Phase { label: "vacuum".into(), values: self.values.clone() }])
    }

    fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }
}
