//! The sweep and the range that make a study a phase diagram, where the user has given none.

use itertools::Itertools;

use super::{Case, Field, JobKind, Study, SweptField, Value};
use crate::analysis::{Frame, Job, Line, Span, Upright};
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

    /// Whether all its lattices have infinite space. A diagram there is one task, which chooses its own points.
    pub fn is_all_bulk(&self) -> bool {
        let of_lattices = self.sweep.iter().filter(|swept| matches!(swept.field, Field::Lattice | Field::Solver));
        let points = Self { job: Some(JobKind::Point), sweep: of_lattices.cloned().collect(), ..self.clone() };
        points.own_cases().is_ok_and(|cases| cases.iter().all(|case| case.task.is_bulk()))
    }

    /// In the bulk the values of the upright field give only the ends of one plane, whose case is that of the lowest.
    pub(super) fn as_a_plane(&self, mut case: Case) -> Result<Option<Case>, Refusal> {
        let (Job::Plane(frame), Some(first)) = (&mut case.task.job, self.sweep.first()) else { return Ok(Some(case)) };
        let position = |value: &Value| value.items().first().and_then(Value::position);
        let Some((bottom, top)) = first.values.iter().filter_map(position).minmax().into_option() else {
            return Ok(Some(case));
        };
        frame.upright = match first.field {
            Field::Gamma => Upright::Temperature,
            Field::Mass if bottom < top && case.task.model.group.has_baryons() => Upright::Mass,
            _ => return Ok(Some(case)),
        };
        frame.top = (bottom < top).then_some(top);
        case.task.validate()?;
        Ok((position(&case.settings.remove(0).value) == Some(bottom)).then_some(case))
    }

    pub(super) fn with_frame(mut self, Frame { upright, top, range }: Frame) -> Self {
        let (field, ends) = match upright {
            Upright::Temperature => {
                (Field::Gamma, top.map(|top| [self.model.gamma, top].map(|end| Field::Gamma.with(end))))
            }
            Upright::Mass => {
                (Field::Mass, top.map(|top| [self.model.mass[0], top].map(|end| Field::Mass.with(vec![end]))))
            }
        };
        self.sweep.extend(ends.map(|ends| SweptField { field, values: ends.map(|end| end.value).into() }));
        Self { job: Some(JobKind::Diagram), range, ..self }
    }

    /// Puts the upright axis first in the sweep. If there is none, γ rises from its value until the lattice is hot.
    pub fn make_diagram(&mut self) -> Result<(), Refusal> {
        admit!(
            "lattice",
            self.model.lattice.time_extent().is_finite() || self.is_swept(Field::Lt) || self.is_swept(Field::Lattice),
            "a diagram is not allowed for lattice = {}, which has T = 0: give a finite Lt, as in 4x32 or 4xinf^3",
            self.model.lattice
        );
        self.job = Some(JobKind::Diagram);
        let upright = self.sweep.iter().position(|swept| AXES.contains(&swept.field));
        if self.is_all_bulk() {
            upright.into_iter().for_each(|position| self.sweep[..=position].rotate_right(1));
            return Ok(());
        }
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
        Ok(())
    }
}
