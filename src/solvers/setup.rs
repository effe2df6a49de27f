//! The list of solvers, and one of them with its settings.

use std::ops::Deref;

use itertools::Itertools;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::answer::{Answer, Solution};
use super::blocking::BlockingSolver;
use super::clusters::ClusterSolver;
use super::corners::CornerSolver;
use super::settings::{Blocking, Method, Settings};
use super::solver::{Caller, Request, Solver};
use crate::error::{Error, Refusal, Result};
use crate::progress::Control;
use crate::theory::{Lattice, Model};

/// `auto` takes the first that serves the lattice.
static SOLVERS: &[&dyn Solver] = &[
    &BlockingSolver,
    &CornerSolver,
    &ClusterSolver,
    #[cfg(test)]
    &super::toy::Toy,
];

/// One of [`SOLVERS`], to which it dereferences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SolverId(usize);

impl Deref for SolverId {
    type Target = dyn Solver;
    fn deref(&self) -> &Self::Target {
        SOLVERS[self.0]
    }
}

impl SolverId {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..SOLVERS.len()).map(Self)
    }

    /// The one that is `wanted`, or else the first that serves the lattice.
    pub fn choose(wanted: Option<Self>, lattice: &Lattice) -> Result<Self, Refusal> {
        let mut serving = Self::all().filter(|solver| solver.serves(lattice)).peekable();
        let Some(&first) = serving.peek() else {
            let served = Self::all().map(|solver| solver.lattices()).join(", or ");
            let message = format!("lattice = {lattice} is not allowed, since no solver serves it: use {served}");
            return Err(Refusal::of_parameter("lattice", message));
        };
        let solver = wanted.unwrap_or(first);
        if solver.serves(lattice) {
            return Ok(solver);
        }
        let (name, own, others) = (solver.name(), solver.lattices(), serving.map(|other| other.name()).join(", "));
        let message =
            format!("solver = {name} is not allowed for lattice = {lattice}: use {others} or auto, or give {own}");
        Err(Refusal::of_parameter("solver", message))
    }
}

/// A solver with its settings. It dereferences to the solver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    pub id: SolverId,
    pub settings: Settings,
}

impl Deref for Setup {
    type Target = dyn Solver;
    fn deref(&self) -> &Self::Target {
        &*self.id
    }
}

impl Default for Setup {
    fn default() -> Self {
        Self::new(SolverId::default().default_size(&Model::default().lattice).bond, Method::default())
    }
}

impl Setup {
    /// The solver is left to [`Setup::suiting`].
    pub fn new(bond: usize, method: Method) -> Self {
        Self { id: SolverId::default(), settings: Settings { bond, method } }
    }

    /// With a solver that serves the lattice, which is its own if that does, and only the settings that it heeds.
    pub fn suiting(self, lattice: &Lattice) -> Self {
        let id = if self.serves(lattice) { self.id } else { SolverId::choose(None, lattice).unwrap_or(self.id) };
        let chosen = Self { id, ..self };
        if id.has_method() { chosen } else { chosen.with_default_method() }
    }

    /// The number of states that a truncation keeps, which sets accuracy and cost.
    pub fn bond(self) -> usize {
        self.settings.bond
    }

    pub fn with_bond(self, bond: usize) -> Self {
        Self { settings: Settings { bond, ..self.settings }, ..self }
    }

    pub fn method(self) -> Method {
        self.settings.method
    }

    pub fn with_method(self, method: Method) -> Self {
        Self { settings: Settings { method, ..self.settings }, ..self }
    }

    /// For auxiliary runs.
    pub fn with_default_method(self) -> Self {
        self.with_method(Method::default())
    }

    /// Without the choices that can cost a solution its quark sectors.
    pub fn insisting_on_quark_numbers(self) -> Self {
        self.with_method(Method { blocking: Blocking::Alternating, ..self.method() })
    }

    /// Whether the model is solved exactly at any bond dimension.
    pub fn ignores_bond(self, model: &Model) -> bool {
        self.abilities(model).is_exact
    }

    /// For ln Z and ρ alone.
    pub fn request(self, model: &Model) -> Request {
        Request { model: model.clone(), settings: self.settings, derivatives: Vec::new(), observables: Vec::new() }
    }

    /// Names the first value that is not allowed.
    pub fn check(self, request: &Request) -> Result<(), Refusal> {
        request.model.validate()?;
        SolverId::choose(Some(self.id), &request.model.lattice)?.validate(request)
    }

    /// One run on a finite lattice.
    pub fn solution(self, model: &Model, control: &Control) -> Result<Box<dyn Solution>> {
        match self.solve(&self.request(model), Caller { control, earlier: &[], watcher: &mut |_| () })? {
            Answer::Finite(solution) => Ok(solution),
            Answer::Bulk(_) => Err(Error::Invalid(format!("this needs a finite lattice, not {}", model.lattice))),
        }
    }
}

/// As `{"corners": {"bond": 32}}`. This is part of the key of every stored result.
impl Serialize for Setup {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Heeded {
            bond: usize,
            method: Option<Method>,
        }
        let method = Some(self.method()).filter(|_| self.has_method());
        let mut map = serializer.serialize_map(Some(1))?;
        map.serialize_entry(self.name(), &Heeded { bond: self.bond(), method })?;
        map.end()
    }
}
