//! The sweep and the range that make a study a phase diagram, where the user has given none.

use itertools::Itertools;

use super::{Field, JobKind, Study};
use crate::analysis::{Line, Span};
use crate::error::{Refusal, admit};

const TEMPERATURES: usize = 10;
/// In two, three and four dimensions: a T at which Σ has melted at μ = 0.
const HOT: [f64; 3] = [1.0, 1.6, 2.2];
/// The same for the γ²μ by which hops in space move the step of a cold lattice, with a margin.
const ROOM: [f64; 3] = [0.7, 1.0, 1.2];
/// The same for the points of the grid in μ.
const POINTS: [usize; 3] = [9, 8, 6];

/// What a diagram can have upright.
const AXES: [Field; 3] = [Field::Gamma, Field::Lt, Field::Mass];

impl Study {
    pub fn usual_points_of_a_diagram(&self) -> usize {
        POINTS[self.model.lattice.dimension() - 2]
    }

    /// Puts the upright axis first in the sweep. If there is none, γ rises from its value until the lattice is hot.
    pub fn make_diagram(&mut self) -> Result<(), Refusal> {
        admit!(
            "lattice",
            self.model.lattice.time_extent().is_finite(),
            "a diagram is not allowed for lattice = {}, which has T = 0: give a finite lattice, such as 4x32",
            self.model.lattice
        );
        let row = self.model.lattice.dimension() - 2;
        if !AXES.into_iter().any(|field| self.is_swept(field)) {
            let from = self.resolved_model()?.gamma;
            let to = (HOT[row] * self.model.lattice.time_extent()).sqrt().max(1.5 * from);
            let gammas = Span { from, to, points: TEMPERATURES }.values();
            self.sweep_over(Field::Gamma, &gammas.iter().map(|gamma| format!("{gamma:.2e}")).collect_vec())?;
        }
        let upright = self.sweep.iter().position(|swept| AXES.contains(&swept.field)).unwrap_or(0);
        self.sweep[..=upright].rotate_right(1);

        if self.range.is_none() {
            let models = Self { job: Some(JobKind::Point), ..self.clone() }.tasks()?.into_iter().map(|task| task.model);
            let ends = models.map(|model| {
                let quark = model.spacing_ratio() * model.static_energy() + ROOM[row];
                Line::through(&model).position(&vec![quark; model.flavours()])
            });
            self.range = Some([0.0, (10.0 * ends.fold(0.0, f64::max)).ceil() / 10.0]);
        }
        self.job = Some(JobKind::Diagram);
        Ok(())
    }
}
