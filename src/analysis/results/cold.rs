//! The two phases of the bulk at T = 0, and the μ at which each is known to hold.
//!
//! Below the transition the lattice is the vacuum, whatever μ is. Above it, it is full, and only pure gauge theory
//! is left. Their ln Z meet at μc(β) = (f − f_PG)/(Nc Nf) − ln γ. That is the transition if nothing comes between.

use serde::{Deserialize, Serialize};

use super::transition::Steps;
use crate::analysis::line::Line;
use crate::analysis::tuning::{HOLE_MARGIN, STRAIGHT_FROM_MASS};
use crate::error::Result;
use crate::observables::{Estimate, Evaluation, Measured, Quantity, Values};
use crate::series::Series;
use crate::theory::{Coupling, Flavour, Model, limits, onset};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ColdPhases {
    pub vacuum: Values,
    pure_gauge: Series,
    /// `None` without baryons.
    pub meeting: Option<Meeting>,
}

/// Where the vacuum and the full lattice have the same ln Z.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Meeting {
    /// The quark chemical potential that all flavours share.
    pub mu: Estimate,
    /// Why it is only an upper bound on the onset, unless the lattice jumps there.
    pub caveat: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Vacuum,
    Full,
}

impl ColdPhases {
    pub fn new(model: &Model, vacuum: Values) -> Result<Self> {
        let pure_gauge = limits::pure_gauge(model)?;
        let per_quark = ((model.colors * model.flavours()) as f64).recip();
        let meeting = vacuum.get(&Quantity::F).filter(|_| model.group.has_baryons()).map(|f| {
            let mu = Estimate { series: f.series - pure_gauge, ..*f }.scaled(per_quark);
            let mu = Estimate { series: mu.series + -model.gamma.ln(), ..mu };
            Meeting { mu, caveat: caveat(model, mu) }
        });
        Ok(Self { vacuum, pure_gauge, meeting })
    }

    /// μc(β), if the lattice jumps straight from one phase to the other.
    pub fn jump(&self) -> Option<Estimate> {
        self.meeting.as_ref().filter(|meeting| meeting.caveat.is_none()).map(|meeting| meeting.mu)
    }

    /// A μ just outside the error of the jump on each side, if there is one.
    pub fn beside_the_jump(&self) -> Vec<f64> {
        self.jump().into_iter().flat_map(beside).collect()
    }

    /// At β = 0.
    pub fn meson_mass(&self) -> Option<Measured> {
        self.vacuum.get(&Quantity::MESON_MASS)?.term(0)
    }

    /// What the jump adds to Σ and to ρ of one flavour.
    pub fn steps(&self, model: &Model) -> Option<Steps> {
        self.jump()?;
        let sigma = self.vacuum.get(&Quantity::sigma(Flavour::FIRST))?.with_order(0);
        let rho = Estimate { series: Series::constant(0, model.colors as f64), ..sigma.scaled(0.0) };
        Some(Steps { sigma: Estimate { series: -sigma.series, ..sigma }, rho })
    }

    /// M_B − Nc μc: what a baryon gains by joining the full lattice.
    pub fn binding_energy(&self, model: &Model) -> Option<Estimate> {
        let (mass, share) = (self.vacuum.get(&Quantity::BARYON_MASS)?, self.jump()?.scaled(model.colors as f64));
        let both = |own: Option<Series>, other: Option<Series>| Some(own? + other?);
        Some(Estimate {
            series: mass.series - share.series,
            error: both(mass.error, share.error),
            doubt: both(mass.doubt, share.doubt),
        })
    }

    /// In time, at β = 0. `None` if the meson might be massless.
    pub fn correlation_length(&self) -> Option<Measured> {
        let Measured { value, error, doubt } =
            self.meson_mass().filter(|mass| Some(mass.value) > mass.uncertainty())?;
        let [error, doubt] = [error, doubt].map(|size| size.map(|size| size / (value * (value - size))));
        Some(Measured { value: value.recip(), error, doubt })
    }

    /// All quantities at `mu`, in the phase that holds there at `beta`. `None` if that is not known.
    pub fn at(&self, model: &Model, mu: &[f64], beta: f64) -> Option<Values> {
        let mu = model.with_mu(mu.to_vec()).acting_mu();
        Some(match self.phase(model, &mu, beta)? {
            Phase::Vacuum => self.vacuum.clone(),
            Phase::Full => self.full(model, &mu),
        })
    }

    /// The phase on the other side of the jump, if that lies within `margin` of `mu` at `beta`.
    pub fn rival(&self, model: &Model, mu: &[f64], beta: f64, margin: f64) -> Option<Values> {
        let distance = Some(mu[0].abs() - self.jump()?.series.at(beta)).filter(|distance| distance.abs() < margin)?;
        Some(if distance < 0.0 { self.full(model, mu) } else { self.vacuum.clone() })
    }

    fn phase(&self, model: &Model, mu: &[f64], beta: f64) -> Option<Phase> {
        let each = || mu.iter().map(|mu| mu.abs()).zip(&model.mass);
        if each().all(|(mu, &mass)| mu <= onset::surely_empty_below(model, mass)) {
            return Some(Phase::Vacuum);
        }
        if each().all(|(mu, &mass)| mu >= onset::surely_full_above(model, mass)) {
            return Some(Phase::Full);
        }
        let jump = self.jump()?.at(beta);
        let distance = mu[0].abs() - jump.value;
        (distance.abs() > jump.uncertainty()?).then_some(if distance < 0.0 { Phase::Vacuum } else { Phase::Full })
    }

    /// Whether `mu` is on the other side of the jump at `beta` than at β = 0.
    pub fn has_passed(&self, mu: &[f64], beta: f64) -> bool {
        self.jump().is_some_and(|jump| (mu[0].abs() < jump.series.at(beta)) != (mu[0].abs() < jump.series[0]))
    }

    fn full(&self, model: &Model, mu: &[f64]) -> Values {
        let ln_z = self.pure_gauge + model.full_weight(mu);
        let mut exact =
            Evaluation::with_vanishing(model, ln_z, &[Coupling::Mass, Coupling::MassTwice, Coupling::MuTwice]);
        for (flavour, &mu) in model.each_flavour().zip(mu) {
            exact
                .derivatives
                .insert(Coupling::Mu(flavour), Series::constant(model.nmax, (model.colors as f64).copysign(mu)));
        }
        let like = |(&quantity, in_vacuum): (&Quantity, &Estimate)| {
            let series = quantity.evaluate(model, &exact)?;
            let rounding = Series::from_fn(series.order(), |n| f64::EPSILON * series[n].abs());
            Some((quantity, Estimate { series, error: in_vacuum.error.and(Some(rounding)), doubt: Some(rounding) }))
        };
        self.vacuum.iter().filter_map(like).collect()
    }

    /// Where along the line of `model` the phase is not known, in words.
    pub fn ignorance(&self, model: &Model) -> String {
        let bounds = |bound: fn(&Model, f64) -> f64| {
            let each: Vec<String> = model.mass.iter().map(|&mass| format!("{:.4}", bound(model, mass))).collect();
            each.join(" and ")
        };
        let subject = match (model.flavours(), model.group.has_baryons()) {
            (1, _) => "|μ|",
            (_, true) => "the |μ| of both flavours",
            (_, false) => "|μ_I|",
        };
        if self.jump().is_some() {
            return format!("the phase is not known within the error of {}c", Line::through(model).symbol());
        }
        format!(
            "the phase of the infinite lattice is not known here: it is the vacuum for {subject} up to {}, and full from {} \
             on; use a finite lattice between",
            bounds(onset::surely_empty_below),
            bounds(onset::surely_full_above)
        )
    }
}

/// A position just outside the error of a jump on each side. The lower one is the nearer.
pub fn beside(jump: Estimate) -> [f64; 2] {
    let centre = jump.at(0.0);
    let gap = centre.uncertainty().unwrap_or(0.0).max(1e-12 * centre.value);
    [centre.value - 1.5 * gap, centre.value + 2.0 * gap]
}

fn caveat(model: &Model, meeting: Estimate) -> Option<String> {
    let Some(holes) = onset::holes_below(model) else {
        let case = match (model.flavours(), model.colors) {
            (2.., _) => "two flavours",
            (_, 2) => "SU(2)",
            _ => "γ ≠ 1",
        };
        return Some(format!("for {case} it is not known whether the lattice jumps straight from empty to full"));
    };
    let mu = meeting.at(0.0);
    let margin = mu.uncertainty().unwrap_or(f64::INFINITY) + HOLE_MARGIN[model.colors % 2];
    if mu.value - margin > holes || model.mass[0] >= STRAIGHT_FROM_MASS {
        None
    } else if mu.value + margin < holes {
        Some(format!("the full lattice takes up holes first, below μ = {holes:.5}, so the jump is not straight"))
    } else {
        Some(format!(
            "the full lattice takes up holes below μ = {holes:.5}, which is too near to tell what comes first"
        ))
    }
}
