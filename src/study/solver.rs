//! The solver of a study, which chooses nmax and D where the user has not.

use itertools::{Itertools, iproduct};

use super::choices::SolverChoice;
use super::sweep::MAX_TASKS;
use super::value::Typed;
use super::{Field, Study};
use crate::analysis::Task;
use crate::error::Refusal;
use crate::solvers::{Setup, SolverId};
use crate::theory::Lattice;

/// What the user has written, in a flag, a run file or the explorer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Given {
    /// `None` for `auto`.
    pub solver: Option<SolverId>,
    pub nmax: bool,
    pub bond: bool,
}

impl Given {
    pub fn of_task(task: &Task) -> Self {
        let is_usual = SolverId::choose(None, &task.model.lattice) == Ok(task.solver.id);
        Self { solver: (!is_usual).then_some(task.solver.id), nmax: true, bond: true }
    }
}

impl Study {
    pub fn resolved_solver(&self) -> Result<Setup, Refusal> {
        let lattice = &self.model.lattice;
        Ok(Setup { id: SolverId::choose(self.given.solver, lattice)?, ..self.solver }.suiting(lattice))
    }

    /// Whether all its cases are sure to have the same.
    pub fn has_one_solver(&self) -> bool {
        !(self.is_swept(Field::Lattice) || self.is_swept(Field::Solver))
    }

    /// Takes the solver that serves the lattice, if there is one, and from it what is not given.
    pub(super) fn follow_the_solver(&mut self) {
        let Ok(id) = SolverId::choose(self.given.solver, &self.model.lattice) else { return };
        let size = id.default_size(&self.model.lattice);
        self.solver.id = id;
        if !self.given.nmax {
            self.model.nmax = size.nmax;
        }
        if !self.given.bond {
            self.solver = self.solver.with_bond(size.bond);
        }
    }

    /// Whether the field is left to solvers that choose differently. To state it would then change some tasks.
    pub(super) fn differs_by_solver(&self, field: Field) -> bool {
        let own = match field {
            Field::Nmax if !self.given.nmax => self.model.nmax,
            Field::Bond if !self.given.bond => self.solver.bond(),
            _ => return false,
        };
        let lattices = self.swept_or(Field::Lattice, self.model.lattice.clone());
        let time_extents = self.swept_or(Field::Lt, None);
        let solvers = self.swept_or(Field::Solver, SolverChoice(self.given.solver));
        let differs = |(lattice, time_extent, solver): (&Lattice, &Option<usize>, &SolverChoice)| {
            let mut lattice = lattice.clone();
            if let Some(extent) = *time_extent {
                lattice.set_time_extent(extent);
            }
            let Ok(size) = SolverId::choose(solver.0, &lattice).map(|id| id.default_size(&lattice)) else {
                return false;
            };
            own != if field == Field::Nmax { size.nmax } else { size.bond }
        };
        iproduct!(&lattices, &time_extents, &solvers).take(MAX_TASKS).any(differs)
            || self.parts.iter().any(|part| part.differs_by_solver(field))
    }

    fn swept_or<T: Typed>(&self, field: Field, own: T) -> Vec<T> {
        match self.sweep.iter().find(|swept| swept.field == field) {
            Some(swept) => swept.values.iter().filter_map(T::from_value).collect_vec(),
            None => vec![own],
        }
    }
}
