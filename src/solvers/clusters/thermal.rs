//! The phases at T > 0.

use std::any::Any;
use std::sync::Arc;

use itertools::Itertools;

use super::cells::{Cells, Geometry};
use super::chain::Chain;
use super::diagnostics;
use super::expansion::{Counts, Expansion};
use super::ledger::Ledger;
use super::paths::{Column, State, Survey, wants_cumulants};
use super::potential::Potential;
use super::tuning::limits::{COLDEST, FULL};
use super::tuning::modes::LEAST_SOUND_BOND;
use super::well::Well;
use crate::error::{Error, Result, unless_numerical};
use crate::observables::{Estimate, Observable, Phase, Quantity, Values};
use crate::progress::Control;
use crate::solvers::answer::Bulk;
use crate::solvers::diagnostics::Diagnostics;
use crate::solvers::potentials::Potentials;
use crate::solvers::solver::Request;
use crate::theory::{Flavour, Model};
use crate::warning::WarningKind;

pub struct Thermal {
    request: Request,
    cells: Cells,
    ledger: Arc<Ledger>,
    expansion: Expansion,
    pub baryon_mass: Option<Estimate>,
    diagnostics: Diagnostics,
}

pub fn counts(model: &Model, bond: usize) -> Counts {
    let share = |percent: usize| (bond * percent / 100).max(1);
    let levels = if model.lattice.dimension() == 2 { 1 } else { 3 };
    let of_f_1 = if model.nmax == 0 { &[][..] } else { &[1, bond, share(20)][..levels] };
    Counts { of_f_0: [1, bond, share(35)][..levels].to_vec(), of_f_1: of_f_1.to_vec() }
}

impl Thermal {
    pub fn new(request: &Request, earlier: &[Arc<dyn Bulk>], control: &Control) -> Result<Self> {
        let (model, geometry) = (&request.model, Geometry::of(&request.model));
        let others = earlier.iter().filter_map(|bulk| (&**bulk as &dyn Any).downcast_ref::<Self>());
        let mut alike = others.filter(|other| Geometry { gamma: geometry.gamma, ..other.cells.geometry } == geometry);
        let cells = match alike.clone().next() {
            Some(other) => other.cells.at_gamma(geometry.gamma),
            None => Cells::new(geometry, control)?,
        };
        let bond = request.settings.bond;
        let ledger = match alike.find(|other| other.request.settings.bond == bond) {
            Some(other) => other.ledger.clone(),
            None => Arc::new(Ledger::new(cells.clone(), counts(&Model { nmax: 1, ..model.clone() }, bond))),
        };
        let expansion = Expansion::new(&cells, counts(model, bond), control)?;
        let mut diagnostics = Diagnostics::default();
        if geometry.axes > 1 {
            diagnostics = diagnostics::at_zero_density(&cells, &expansion, model.mass[0], control)?;
            if bond < LEAST_SOUND_BOND {
                diagnostics.warnings.push(WarningKind::Truncation.says(format!(
                    "with fewer than {LEAST_SOUND_BOND} modes the boxes are rough and the errors too small; raise D"
                )));
            }
            if model.temperature() < COLDEST {
                diagnostics.warnings.push(WarningKind::NotConverged.says(format!(
                    "below T = {COLDEST} the levels converge badly at finite density, and a phase may be missed"
                )));
            }
        }
        let mut thermal = Self { request: request.clone(), cells, ledger, expansion, baryon_mass: None, diagnostics };
        if request.observables.contains(&Observable::BaryonMass) && model.group.has_baryons() {
            let survey = Survey { cells: &thermal.cells, model, observables: &[], mu: 0.0, control };
            let of_state = |state: &dyn State| Ok((state.along_the_mass(0)?.f[0][0], survey.baryon_mass(state)?));
            let found = unless_numerical(thermal.of_states(&survey, of_state))?.unwrap_or_default();
            thermal.baryon_mass = found.into_iter().max_by(|x, y| x.0.total_cmp(&y.0)).and_then(|stable| stable.1);
        }
        Ok(thermal)
    }

    /// Measures each state, by falling field.
    fn of_states<T>(&self, survey: &Survey, measure: impl Fn(&dyn State) -> Result<T>) -> Result<Vec<T>> {
        let Survey { cells, model, mu, control, .. } = *survey;
        let (expansion, mass, column) = (&self.expansion, model.mass[0], Column::at(cells, mu));
        if cells.geometry.axes == 1 {
            return Ok(vec![measure(&Chain::new(cells, expansion, mass, column, control)?)?]);
        }
        let potential = Potential { cells, expansion, mass, column, control };
        let mut wells: Vec<Well> = Vec::new();
        for start in potential.search()? {
            let well = Well::near(&potential, start, wants_cumulants(survey.observables))?;
            wells.extend(well.filter(|well| !wells.iter().any(|other| other.is_same_as(well))));
        }
        wells.sort_by(|x, y| y.field().total_cmp(&x.field()));
        wells.into_iter().map(|well| measure(&if model.nmax > 0 { well.with_first_order()? } else { well })).collect()
    }

    fn phases(&self, model: &Model, observables: &[Observable], mu: &[f64], control: &Control) -> Result<Vec<Phase>> {
        let asked = model.with_mu(mu.to_vec()).acting_mu()[0];
        let most = FULL / self.cells.geometry.winding() - model.gamma.ln();
        let survey = Survey { cells: &self.cells, model, observables, mu: asked.clamp(-most, most), control };
        let mut found = self.of_states(&survey, |state| survey.values(state))?;
        for f in found.iter_mut().filter_map(|values| values.get_mut(&Quantity::F)) {
            f.series[0] += model.colors as f64 * (asked - survey.mu).abs();
        }
        let is_finite = |own: &Estimate| own.series.is_finite() && own.doubt.is_none_or(|doubt| doubt.is_finite());
        // The full lattice is a lower bound, so a maximum below it cannot be the stable one.
        let least = if model.group.has_baryons() { model.full_weight(&[asked]) } else { f64::NEG_INFINITY };
        let can_be_stable =
            |values: &Values| values[&Quantity::F].term(0).is_some_and(|f| f.value + f.doubt.unwrap_or(0.0) >= least);
        if !found.iter().any(can_be_stable) || !found.iter().flat_map(Values::values).all(is_finite) {
            return Err(Error::Numerical(format!(
                "no trusted maximum of the potential is found at μ = {asked}, since the levels do not converge; \
                 try a higher T or a larger mass"
            )));
        }
        let labels = (0..found.len()).map(|position| label(model, &found, position)).collect_vec();
        found.iter_mut().for_each(|values| values.extend(self.baryon_mass.map(|mass| (Quantity::BARYON_MASS, mass))));
        control.report_run();
        Ok(labels.into_iter().zip(found).map(|(label, values)| Phase { label: label.into(), values }).collect())
    }
}

/// The phases come by falling Σ.
fn label(model: &Model, phases: &[Values], position: usize) -> &'static str {
    let of = |quantity: Quantity| phases[position][&quantity].series[0].abs();
    if model.mass[0] == 0.0 {
        return if of(Quantity::sigma(Flavour::FIRST)) == 0.0 { "symmetric" } else { "broken" };
    }
    let is_dense =
        if phases.len() > 1 { position > 0 } else { 2.0 * of(Quantity::rho(Flavour::FIRST)) > model.colors as f64 };
    if is_dense { "dense" } else { "dilute" }
}

impl Bulk for Thermal {
    fn phases_at(&self, mu: &[f64], control: &Control) -> Result<Vec<Phase>> {
        self.phases(&self.request.model, &self.request.observables, mu, control)
    }

    fn outline_at(&self, mu: &[f64], control: &Control) -> Result<Vec<Phase>> {
        self.phases(&Model { nmax: 0, ..self.request.model.clone() }, &[], mu, control)
    }

    fn potentials(&self) -> Option<&dyn Potentials> {
        Some(&*self.ledger)
    }

    fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }
}
