//! What the benchmarks need from inside the engine. This is no part of the library's interface.

use std::time::Duration;

pub use crate::analysis::{Scope, Trait};
use crate::analysis::{Task, Workload};
use crate::memory::Bytes;
pub use crate::solvers::measure::{Timing, random_step};
pub use crate::solvers::{Cost, Lever, LeverKind, Levers, slowness};
use crate::{Control, Error, Params, Result};

/// The first task of a command, for fitting the estimate.
pub struct Case {
    task: Task,
    workload: Workload,
}

pub struct Attempt {
    /// If not, it was stopped for time or memory.
    pub is_complete: bool,
    /// The least `--memory` with which it gets that far.
    pub bytes_asked_for: u64,
}

impl Case {
    /// `command` is such as `scan --lattice 8 --mu 0:1`.
    pub fn new(command: &str) -> Result<Self> {
        let task = crate::cli::study_of(command)?.tasks()?.swap_remove(0);
        task.validate()?;
        Ok(Self { workload: Workload::of(&task), task })
    }

    pub fn traits(&self) -> Vec<Trait> {
        Trait::all_of(&self.task)
    }

    pub fn ignores_bond(&self) -> bool {
        self.task.solver.ignores_bond(&self.task.model)
    }

    /// With the weights that this program was built with.
    pub fn cost(&self) -> Cost {
        self.task.cost()
    }

    pub fn cost_with(&self, levers: &Levers) -> Cost {
        self.workload.cost(levers)
    }

    pub fn attempt(&self, longest: Duration, most_bytes: u64) -> Result<Attempt> {
        let control = Control::with_memory(Bytes(most_bytes));
        let timer = control.clone();
        std::thread::spawn(move || {
            std::thread::sleep(longest);
            timer.cancel();
        });
        let is_complete = match self.task.perform(&control) {
            Ok(_) => true,
            Err(Error::Cancelled | Error::TooLarge(_)) => false,
            Err(other) => return Err(other),
        };
        Ok(Attempt { is_complete, bytes_asked_for: control.largest_request().0 })
    }
}

/// Times f and ρ at one point.
pub fn point(params: &Params) -> Result<Timing> {
    crate::solvers::measure::point(&params.model(), params.solver())
}

/// Flops per second of one square product with the engine's library, on this thread.
pub fn flop_rate(size: usize) -> f64 {
    crate::linalg::flop_rate(size)
}

/// The average rate of such products over at least `duration`.
pub fn sustained_flop_rate(size: usize, duration: Duration) -> f64 {
    crate::linalg::sustained_flop_rate(size, duration)
}
