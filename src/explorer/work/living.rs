//! The living lattice: what is simulated, and when. No round is started while it is hidden or paused.

use crate::analysis::{Job, Line, Task};
use crate::explorer::parameters::view_of;
use crate::sampling::{Simulation, small_model};
use crate::solvers::Setup;
use crate::study::{Study, View};
use crate::theory::Model;

const SEED: u64 = 1;
/// The D of the values that the averages are set against. Their errors are then below the sampler's.
const BOND: usize = 20;

#[derive(Default)]
pub struct Living {
    /// As its last round has left it, perhaps with earlier parameters.
    pub simulation: Option<Simulation>,
    pub is_paused: bool,
    /// Where the transition was when the view opened, if μ follows it. It is not looked for again here.
    pub followed: Option<f64>,
    round: RoundState,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum RoundState {
    #[default]
    None,
    UnderWay,
    /// It is under way, and belongs to a simulation that has been put away.
    Unwanted,
}

/// One round of the simulation, for a worker.
pub struct Round {
    earlier: Option<Simulation>,
    model: Model,
}

impl Round {
    /// Whether it shows a change of the parameters, and so should not wait for its turn.
    pub fn is_urgent(&self) -> bool {
        self.earlier.as_ref().is_none_or(|earlier| *earlier.model() != self.model)
    }

    /// The simulation that the round advances. For new parameters, this takes some sweeps.
    pub fn start(self) -> Simulation {
        match self.earlier {
            None => Simulation::new(self.model, SEED),
            Some(earlier) if *earlier.model() == self.model => earlier,
            Some(earlier) => earlier.retuned(self.model),
        }
    }
}

impl Living {
    /// Starts from the seed again, so that a lesson looks the same each time.
    pub fn rewind(&mut self) {
        let round = if self.round == RoundState::None { RoundState::None } else { RoundState::Unwanted };
        *self = Self { round, ..Self::default() };
    }

    pub fn receive(&mut self, simulation: Simulation) {
        let was_wanted = std::mem::take(&mut self.round) == RoundState::UnderWay;
        // A pause holds the picture that was on the screen.
        let is_held = self.is_paused && self.simulation.as_ref().is_some_and(|own| own.model() == simulation.model());
        if was_wanted && !is_held {
            self.simulation = Some(simulation);
        }
    }

    /// `None` while the view is hidden.
    pub fn model(&self, study: &Study) -> Option<Model> {
        let model = study.resolved_model().ok().filter(|_| view_of(study) == View::Lattice)?;
        let at = |x: f64| model.with_mu(Line::through(&model).mu(x));
        Some(small_model(&self.followed.filter(|_| study.scene.follow).map_or(model.clone(), at)))
    }

    /// The solver's values for that model.
    pub fn task(&self, study: &Study) -> Option<Task> {
        Some(Task { errors: true, ..Task::new(self.model(study)?, Setup::default().with_bond(BOND), Job::Point) })
    }

    /// Even in a pause, new parameters get one round.
    pub fn next_round(&mut self, study: &Study) -> Option<Round> {
        let model = self.model(study).filter(|_| self.round == RoundState::None)?;
        let round = Round { earlier: self.simulation.clone(), model };
        if self.is_paused && !round.is_urgent() {
            return None;
        }
        self.round = RoundState::UnderWay;
        Some(round)
    }
}
