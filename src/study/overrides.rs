//! Fields that are given beside a run file or in place of one, as flags or keywords.

use itertools::Itertools;

use super::{Field, JobKind, Study};
use crate::analysis::Task;
use crate::error::{Error, Result};
use crate::observables::Observable;

/// Each with its text, in the sequence of the fields.
#[derive(Default)]
pub struct Overrides(pub Vec<(Field, String)>);

/// A field that makes no difference.
pub struct Idle {
    pub field: Field,
    /// Such as `on a scan`.
    pub cause: String,
}

impl Overrides {
    /// Each also ends any sweep over its field.
    pub fn apply(&self, study: &mut Study) -> Result<()> {
        for (field, text) in &self.0 {
            study.end_sweep(*field);
            study.set_everywhere(&field.parse(text)?)?;
        }
        self.hold(study);
        Ok(())
    }

    /// Keeps the study's sweeps from resetting what these have set.
    pub fn hold(&self, study: &mut Study) {
        self.0.iter().for_each(|(field, _)| study.hold(*field));
    }

    /// Gives a diagram the axis and the range that it lacks, and its points unless it `has_a_source`.
    pub fn suit_the_job(&self, study: &mut Study, has_a_source: bool) -> Result<()> {
        if study.job != Some(JobKind::Diagram) {
            return Ok(());
        }
        if !has_a_source && !study.is_all_bulk() && !self.has(Field::Points) {
            study.points = study.usual_points_of_a_diagram();
        }
        Ok(study.make_diagram()?)
    }

    /// Those of them, and of the swept fields, that matter to no job of `study`.
    pub fn idle_in(&self, study: &Study) -> Vec<Idle> {
        // A swept μ of two flavours can still set μ_I.
        let swept = study.sweep.iter().map(|swept| swept.field);
        let swept = swept.filter(|&field| field != Field::Mu || study.model.flavours() == 1);
        let idle = |field: Field| {
            let causes: Option<Vec<String>> = study.leaves().iter().map(|part| part.why_idle(field)).collect();
            Some(Idle { field, cause: causes?.into_iter().next()? })
        };
        self.fields().chain(swept).unique().filter_map(idle).collect()
    }

    pub fn has(&self, field: Field) -> bool {
        self.fields().any(|given| given == field)
    }

    /// Those that they set. `mu` as `0:1` sets the range.
    pub fn fields(&self) -> impl Iterator<Item = Field> {
        self.0.iter().filter_map(|(field, text)| Some(field.parse(text).ok()?.field))
    }
}

impl Study {
    /// Refuses a study whose `tasks` measure none of its observables.
    pub fn check_observables(&self, tasks: &[Task]) -> Result<()> {
        let lacks = |task: &Task, observable: &Observable| task.unmeasured(*observable).is_some();
        if let Some(first) = tasks.first().and_then(|task| task.unmeasured(*self.observables.first()?))
            && self.parts.is_empty()
            && tasks.iter().all(|task| self.observables.iter().all(|observable| lacks(task, observable)))
        {
            return Err(Error::Invalid(first.text));
        }
        Ok(())
    }
}
