//! A unit of work. The explorer, the command line and batch runs all compute through this.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::line::Line;
use super::results::plane::Frame;
use super::tuning::POINTS_FOR_A_RIDGE;
use crate::error::{Refusal, Result, admit};
use crate::observables::{Observable, Origin, Quantity};
use crate::solvers::{Abilities, Request, Revision, Setup};
use crate::theory::{Coupling, Flavour, Lattice, Model};
use crate::warning::{Warning, WarningKind};

/// Evenly spaced values, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    pub from: f64,
    pub to: f64,
    pub points: usize,
}

impl Span {
    pub const MAX_POINTS: usize = 2001;

    pub fn values(self) -> Vec<f64> {
        (0..self.points).map(|position| self.value(position)).collect()
    }

    pub fn value(self, position: usize) -> f64 {
        let last = (self.points - 1).max(1) as f64;
        (self.from * (last - position as f64) + self.to * position as f64) / last
    }

    pub fn width(self) -> f64 {
        self.to - self.from
    }

    pub fn middle(self) -> f64 {
        (self.from + self.to) / 2.0
    }

    fn validate(self) -> Result<(), Refusal> {
        let Self { from, to, points } = self;
        [from, to].into_iter().try_for_each(Model::validate_mu)?;
        admit!("mu", from < to, "mu = {from}:{to} is not allowed: FROM must be below TO");
        let most = Self::MAX_POINTS;
        admit!("points", (2..=most).contains(&points), "points = {points} is not allowed: use 2 to {most}");
        Ok(())
    }
}

/// The positions in a list: the ends first, and then by halving.
pub fn coarse_to_fine(count: usize) -> impl Iterator<Item = usize> {
    (0..count).sorted_by_key(move |&i| (i + 1 != count, Reverse(i.trailing_zeros())))
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Job {
    Point,
    /// In μ, or in μ_B at the μ_I of the parameters.
    Scan(Span),
    /// `ratios_from` names a smaller lattice that supplies a_n/a_0.
    Transition {
        ratios_from: Option<Lattice>,
    },
    Map {
        baryon: Span,
        isospin: Span,
    },
    /// One row of a phase diagram: a grid in γ²μ, and further points on the ridge of χ_m.
    Diagram(Span),
    /// A whole phase diagram of the bulk.
    Plane(Frame),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Task {
    pub model: Model,
    pub solver: Setup,
    #[serde(skip_serializing_if = "Sectors::is_single")]
    pub sectors: Sectors,
    pub job: Job,
    /// Whether a scan of two flavours runs in μ_I, at the μ_B of the parameters.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_along_isospin: bool,
    /// If there are any, a scan has these rising positions in place of its even ones.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub listed: Vec<f64>,
    /// The observables that it computes beside those that every result has.
    pub extras: BTreeSet<Observable>,
    pub errors: bool,
    /// D is raised until the errors are below this.
    pub tolerance: Option<f64>,
}

/// Where the weight of each quark number comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, strum::IntoStaticStr, strum::VariantArray)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Sectors {
    /// From whichever of several runs has it best, wherever runs keep the quark numbers apart.
    #[default]
    Pooled,
    /// From one run at or near the μ in question, as in the paper and in engine revision 1.
    Single,
}

impl Sectors {
    /// Whether the runs are pooled into a canonical table, as far as that is known before they are made.
    pub(super) fn give_a_table(self, model: &Model, solver: Setup) -> bool {
        self == Self::Pooled && solver.abilities(model).keeps_quark_numbers
    }

    fn is_single(&self) -> bool {
        *self == Self::Single
    }
}

impl Job {
    pub const TRANSITION: Self = Self::Transition { ratios_from: None };
}

impl Task {
    /// With the usual observables and no errors. The solver is replaced if it does not serve the lattice.
    pub fn new(model: Model, solver: Setup, job: Job) -> Self {
        let bare = Self {
            solver: solver.suiting(&model.lattice),
            model,
            sectors: Sectors::default(),
            job,
            is_along_isospin: false,
            listed: Vec::new(),
            extras: BTreeSet::new(),
            errors: false,
            tolerance: None,
        };
        bare.observing(&Observable::USUAL)
    }

    /// The same task with just the extras that `observables` need.
    pub fn observing(self, observables: &[Observable]) -> Self {
        Self { extras: observables.iter().copied().filter(|observable| observable.info().is_extra).collect(), ..self }
    }

    pub fn line(&self) -> Line {
        if self.is_along_isospin { Line::along_isospin(&self.model) } else { Line::through(&self.model) }
    }

    /// The scan along its line that has just these rising positions. There must be some.
    pub fn at_positions(&self, listed: Vec<f64>) -> Self {
        let span = Span { from: listed[0], to: listed[listed.len() - 1], points: listed.len() };
        Self { model: self.model.with_mu(self.line().mu(0.0)), job: Job::Scan(span), listed, ..self.clone() }
    }

    /// Those that are known before it runs.
    pub fn positions(&self) -> Vec<f64> {
        match self.job {
            Job::Point => vec![self.line().position(&self.model.mu)],
            Job::Scan(span) if self.listed.is_empty() => span.values(),
            Job::Scan(_) => self.listed.clone(),
            Job::Transition { .. } | Job::Map { .. } | Job::Diagram(_) | Job::Plane(_) => Vec::new(),
        }
    }

    pub fn computes(&self, observable: Observable) -> bool {
        let requested = observable.requested_as();
        !requested.info().is_extra || self.extras.contains(&requested)
    }

    pub fn quantities(&self) -> impl Iterator<Item = Quantity> {
        Quantity::all(self.model.flavours()).filter(|quantity| self.computes(quantity.observable))
    }

    /// The derivatives that the extras need.
    pub fn extra_couplings(&self) -> Vec<Coupling> {
        let quantities = self.extras.iter().flat_map(|observable| observable.quantities(self.model.flavours()));
        // A variance over quark numbers needs the first derivative of each.
        let with_first = |by: Coupling| matches!(by, Coupling::MassTwice(_)).then(|| by.once()).into_iter().chain([by]);
        quantities.filter_map(Quantity::coupling).flat_map(with_first).sorted().dedup().collect()
    }

    /// A warning if only other solvers measure the observable.
    pub fn unmeasured(&self, observable: Observable) -> Option<Warning> {
        let Origin::Measured { needs, .. } = observable.info().origin else { return None };
        let text =
            format!("{} is unknown on lattice = {}: it needs {needs}", observable.info().name, self.model.lattice);
        (!self.abilities().measures.contains(&observable)).then(|| WarningKind::Unavailable.says(text))
    }

    /// Those for all that it is asked for.
    pub fn all_unmeasured(&self) -> Vec<Warning> {
        self.extras.iter().filter_map(|&extra| self.unmeasured(extra)).collect()
    }

    pub fn is_finite_difference(&self, quantity: Quantity) -> bool {
        // What a solver measures beside the couplings is a derivative by some source, as ρ is.
        let of_a_source =
            self.abilities().measures.contains(&quantity.observable).then_some(Coupling::Mu(Flavour::FIRST));
        quantity.coupling().or(of_a_source).is_some_and(|by| self.solver.is_finite_difference(&self.model, by))
    }

    /// Whether its points can be expected to come from a canonical table.
    pub fn is_pooled(&self) -> bool {
        self.sectors.give_a_table(&self.model, self.solver) && !self.solver.ignores_bond(&self.model)
    }

    /// Whether the outcome of its transition can be expected to serve for every μ.
    pub fn gives_a_table(&self) -> bool {
        self.is_pooled() || self.is_cold_bulk()
    }

    pub fn abilities(&self) -> Abilities {
        self.solver.abilities(&self.model)
    }

    /// Whether its solver gives the phases of the bulk.
    pub fn is_bulk(&self) -> bool {
        self.abilities().is_bulk
    }

    /// The same at T = 0, where the vacuum serves every μ.
    pub fn is_cold_bulk(&self) -> bool {
        self.is_bulk() && self.model.temperature() == 0.0
    }

    /// What its solver is asked for the bulk.
    pub fn request(&self) -> Request {
        let has_a_binding_energy = self.is_cold_bulk() && matches!(self.job, Job::Transition { .. });
        let is_wanted =
            |own: &Observable| self.computes(*own) || has_a_binding_energy && *own == Observable::BaryonMass;
        Request {
            derivatives: self.extra_couplings(),
            observables: self.abilities().measures.iter().copied().filter(is_wanted).collect(),
            ..self.solver.request(&self.model.with_mu(vec![0.0; self.model.flavours()]))
        }
    }

    pub(super) fn points_for_a_ridge(&self) -> usize {
        POINTS_FOR_A_RIDGE[usize::from(self.model.lattice.dimension() > 2)]
    }

    pub fn wants_errors(&self) -> bool {
        self.errors || self.tolerance.is_some()
    }

    pub fn bond(&self) -> usize {
        self.solver.bond()
    }

    pub fn with_bond(&self, bond: usize) -> Self {
        Self { solver: self.solver.with_bond(bond), ..self.clone() }
    }

    /// The task that stands for this one in an engine revision which lacked some of its choices.
    pub fn as_computed_by(&self, revision: Revision) -> Self {
        Self { sectors: if revision == Revision::FIRST { Sectors::Single } else { self.sectors }, ..self.clone() }
    }

    /// The bond dimensions that errors compare with.
    pub fn smaller_bonds(&self) -> Vec<usize> {
        self.solver.coarser(self.bond())
    }

    fn what_needs_quark_numbers(&self) -> impl Iterator<Item = Observable> {
        let measures = self.abilities().measures;
        self.extras
            .iter()
            .copied()
            .filter(|extra| extra.info().origin.needs_quark_numbers() && !measures.contains(extra))
    }

    /// The same model in infinite space, at as high an order as its solver allows. `None` if it allows none.
    pub fn in_infinite_space(&self) -> Option<Self> {
        let lattice = self.model.lattice.with_infinite_space();
        let solver = Setup::default().suiting(&lattice);
        let model = Model { lattice, ..self.model.clone() };
        let at_order = |nmax: usize| {
            let bond = solver.default_size(&model.lattice).bond;
            Self::new(Model { nmax, ..model.clone() }, solver.with_bond(bond), Job::Point)
        };
        (0..=model.nmax).rev().map(at_order).find(|task| task.validate().is_ok())
    }

    /// Beyond two dimensions blocking gets few digits of a wide lattice.
    pub fn hint(&self) -> Option<String> {
        const WIDE: usize = 8;
        let lattice = &self.model.lattice;
        let is_wide = lattice.dimension() > 2 && lattice.extents()[1..].iter().all(|&extent| extent >= WIDE);
        let infinite = self.in_infinite_space().filter(|_| is_wide)?.model.lattice;
        Some(format!("lattice = {infinite} has infinite space, and gives more digits than {lattice} in seconds"))
    }

    fn what_needs_a_volume(&self) -> Option<&'static str> {
        match &self.job {
            Job::Map { .. } => Some("a map"),
            Job::Diagram(_) | Job::Plane(_) if !self.abilities().has_potentials => Some("a diagram"),
            Job::Transition { ratios_from: Some(_) } => Some("ratios_from"),
            _ => Some(self.what_needs_quark_numbers().next()?.info().name),
        }
    }

    pub fn validate(&self) -> Result<(), Refusal> {
        const MAX_MAP: usize = 40_000;
        self.model.validate()?;
        admit!(
            "group",
            self.model.group.has_baryons() || !matches!(self.job, Job::Transition { .. } | Job::Diagram(_)),
            "a transition or diagram is not allowed for {}, which has no baryons and so no step in μ: use point, or sweep --over mass=…",
            self.model.group_name()
        );
        self.solver.check(&self.request())?;
        if let Some(refused) = self.what_needs_a_volume().filter(|_| self.is_bulk()) {
            let cause = if self.is_cold_bulk() { ", which has T = 0 and only its empty and full phases" } else { "" };
            let lattice = &self.model.lattice;
            let message = format!("{refused} is not allowed for lattice = {lattice}{cause}: give a finite lattice");
            return Err(Refusal::of_parameter("lattice", message));
        }
        if let Some(tolerance) = self.tolerance {
            admit!(
                "tolerance",
                tolerance > 0.0 && tolerance.is_finite(),
                "tolerance = {tolerance:?} is not allowed: use a positive number"
            );
        }
        admit!(
            "observables",
            self.model.nmax > 0 || !self.computes(Observable::Plaquette),
            "the plaquette is not allowed at nmax = 0, since its series ends at order nmax − 1: use nmax = 1 or more"
        );
        for info in self.what_needs_quark_numbers().map(Observable::info) {
            admit!(
                "observables",
                self.sectors.give_a_table(&self.model, self.solver) && !matches!(self.job, Job::Map { .. }),
                "{} is not allowed on {} here, since it needs the canonical table: use pooled sectors, no map, and a \
                 lattice whose longest extent is time, with γ² Ls/Lt below 2, other than 4x4x4 and 4x4x4x4",
                info.name,
                self.model.lattice
            );
        }
        match &self.job {
            Job::Scan(_) if !self.listed.is_empty() => self.listed.iter().copied().try_for_each(Model::validate_mu)?,
            Job::Scan(span) => span.validate()?,
            Job::Diagram(span) => {
                admit!(
                    "mass",
                    self.model.mass[0] > 0.0,
                    "mass = 0 is not allowed in a diagram, since χ_m then has no ridge: use a positive mass"
                );
                span.validate()
                    .and(Model::validate_mu(span.from.abs().max(span.to.abs()) / self.model.spacing_ratio()))?;
            }
            Job::Plane(frame) => {
                admit!(
                    "tolerance",
                    self.tolerance.is_none(),
                    "a tolerance is not allowed in this diagram, whose errors come from the levels: leave it out"
                );
                frame.validate(&self.model)?;
            }
            Job::Map { baryon, isospin } => {
                admit!("mass", self.model.flavours() == 2, "a map is not allowed for one flavour: give two masses");
                baryon.validate().and(isospin.validate())?;
                let points = baryon.points * isospin.points;
                admit!("points", points <= MAX_MAP, "a map of {points} points is not allowed: use at most {MAX_MAP}");
            }
            Job::Transition { ratios_from: Some(small) } => {
                let own = &self.model.lattice;
                admit!(
                    "ratios_from",
                    small.dimension() == own.dimension() && small.volume() < own.volume(),
                    "ratios_from = {small} is not allowed: use a lattice of the same dimension that is smaller than {own}"
                );
            }
            Job::Point | Job::Transition { .. } => {}
        }
        Ok(())
    }
}
