//! Sweeps: every combination of the values of some fields is a task.
//!
//! `mu` and `method` reset other fields. When one of them is swept, what the study says of those
//! others still holds, just as it does after `--method paper --scheme plain`.

use std::sync::Arc;

use itertools::Itertools;

use super::{Field, JobKind, Part, Scene, Setting, Study, Value};
use crate::analysis::Task;
use crate::error::{Refusal, Result, admit};

pub(super) const MAX_TASKS: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub struct SweptField {
    pub field: Field,
    /// Shared, since the explorer copies a study with every key.
    pub values: Arc<[Value]>,
}

/// One task of a study, with the swept values that single it out.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub task: Task,
    pub settings: Vec<Setting>,
    pub part: Option<Part>,
}

impl Case {
    pub fn alone(task: Task) -> Self {
        Self { task, settings: Vec::new(), part: None }
    }

    /// The β at which its series are summed: its own if β is swept, and else those of its study or part.
    pub fn betas(&self, study: &Study) -> Vec<f64> {
        let swept = self.settings.iter().find(|setting| setting.field == Field::Beta);
        swept.map_or(study.part_of(self).betas.clone(), |own| {
            own.value.items().iter().filter_map(Value::position).collect()
        })
    }
}

impl Study {
    pub fn is_swept(&self, field: Field) -> bool {
        self.sweep.iter().any(|swept| swept.field == field)
    }

    /// Adds a sweep over `field`, or replaces its values.
    pub fn sweep_over(&mut self, field: Field, texts: &[String]) -> Result<(), Refusal> {
        let name = field.name();
        admit!(
            name,
            field.can_be_swept(),
            "a sweep over {field} is not allowed: use {}",
            Field::all().filter(|field| field.can_be_swept()).join(", ")
        );
        let count = texts.len();
        admit!(
            name,
            (1..=MAX_TASKS).contains(&count),
            "a sweep over {field} needs 1 to {MAX_TASKS} values, not {count}"
        );
        let mut values = Vec::new();
        for text in texts {
            let setting = field.parse(text)?;
            admit!(
                name,
                setting.field == field && (field != Field::Beta || setting.value.items().len() == 1),
                "{field} = {text} is not allowed in a sweep: give single values"
            );
            values.push(setting.value);
        }
        let values = values.into_iter().unique_by(Value::to_string).collect();
        match self.sweep.iter_mut().find(|swept| swept.field == field) {
            Some(swept) => swept.values = values,
            None => self.sweep.push(SweptField { field, values }),
        }
        Ok(())
    }

    /// Adds a sweep written as `mass=0.1,0.2`. A value with two flavours is written `0.1/0.6`.
    pub fn sweep_from_text(&mut self, text: &str) -> Result<(), Refusal> {
        let Some((name, values)) = text.trim().split_once(['=', ' ']) else {
            return Err(Refusal::new(format!("the sweep {text:?} is not allowed: write it as mass=0.1,0.2,0.5")));
        };
        let values = values.trim_start_matches(['=', ' ']).split([',', ' ']).filter(|value| !value.is_empty());
        self.sweep_over(Field::named(name)?, &values.map(String::from).collect_vec())
    }

    /// Ends any sweep over `field`, here and in all parts.
    pub fn end_sweep(&mut self, field: Field) {
        self.sweep.retain(|swept| swept.field != field);
        self.parts.iter_mut().for_each(|part| part.end_sweep(field));
    }

    /// Makes a field hold in every case, even with a value that the study alone would not show to be
    /// meant, such as the default scheme under a sweep over methods.
    pub fn hold(&mut self, field: Field) {
        self.parts.iter_mut().for_each(|part| part.hold(field));
        if self.is_replaced_by_sweep(field) && !self.is_swept(field) && self.setting(field).is_some() {
            self.sweep.push(SweptField { field, values: [self.value(field)].into() });
        }
    }

    /// Whether the cases take the field from the sweep, and not from the study.
    pub(super) fn is_replaced_by_sweep(&self, field: Field) -> bool {
        let is_reset = self.sweep.iter().any(|swept| swept.field.info().resets.contains(&field));
        self.is_swept(field) || (is_reset && self.held().iter().all(|held| held.field != field))
    }

    /// The settings that a swept field would reset, and that the study has changed after it.
    fn held(&self) -> Vec<Setting> {
        let mut held = Vec::new();
        for SweptField { field, .. } in &self.sweep {
            let mut reset = Self::default();
            field.info().slot.set(&mut reset, &self.value(*field));
            let changed = field.info().resets.iter().filter(|&&other| self.value(other) != reset.value(other));
            held.extend(changed.filter(|&&other| !self.is_swept(other)).filter_map(|&other| self.setting(other)));
        }
        held
    }

    /// Drops whatever a swept field resets, unless it is swept after that field.
    pub fn let_sweeps_reset(&mut self) {
        self.parts.iter_mut().for_each(Self::let_sweeps_reset);
        let mut reset: Vec<Field> = Vec::new();
        for position in (0..self.sweep.len()).rev() {
            let field = self.sweep[position].field;
            if reset.contains(&field) {
                self.sweep.remove(position);
            } else if !field.info().resets.is_empty() {
                let own = self.value(field);
                field.info().slot.set(self, &own);
                reset.extend(field.info().resets);
            }
        }
    }

    /// Refuses a sweep over μ whose values would not be the ones computed.
    pub(super) fn check_sweep(&self) -> Result<(), Refusal> {
        let Some(swept) = self.sweep.iter().find(|swept| swept.field == Field::Mu) else { return Ok(()) };
        let has_pairs = swept.values.iter().any(|value| value.items().len() > 1);
        for Setting { field, value } in self.held() {
            admit!(
                field.name(),
                field != Field::MuB && !(field == Field::MuI && has_pairs),
                "{field} = {value} is not allowed in a sweep over mu, which sets it: leave it out, or sweep mu_b or mu_i"
            );
        }
        Ok(())
    }

    /// The cases of this study's own sweep; the last field varies fastest.
    pub fn own_cases(&self) -> Result<Vec<Case>, Refusal> {
        self.check_sweep()?;
        let held = self.held();
        let bare = Self { sweep: Vec::new(), parts: Vec::new(), scene: Scene::default(), ..self.clone() };
        let case = |settings: Vec<Setting>| {
            let mut study = bare.clone();
            for setting in settings.iter().chain(&held).sorted_by_key(|setting| setting.field) {
                study.set(setting)?;
            }
            if let [mass] = study.model.mass[..] {
                study.model.mass = vec![mass; bare.model.flavours()];
            }
            self.as_a_plane(Case { task: study.task()?, settings, part: None })
        };
        let axes = self.sweep.iter().map(|SweptField { field, values }| {
            values.iter().map(|value| Setting { field: *field, value: value.clone() })
        });
        axes.multi_cartesian_product().map(case).flatten_ok().collect()
    }

    /// A sweep that names no job follows the transition, if there is one and no range is given.
    pub fn default_to_the_transition(&mut self) {
        if self.job.is_none() && self.job_kind() == JobKind::Point {
            self.job = Some(if self.model.group.has_baryons() { JobKind::Transition } else { JobKind::Point });
        }
    }

    /// The cases of all parts.
    pub fn cases(&self) -> Result<Vec<Case>, Refusal> {
        let count = |part: &Self| part.sweep.iter().map(|swept| swept.values.len() as f64).product::<f64>();
        let total: f64 = self.leaves().iter().map(count).sum();
        admit!("sweep", total <= MAX_TASKS as f64, "a sweep of {total} tasks is not allowed: use at most {MAX_TASKS}");
        let mut cases = Vec::new();
        for (leaf, part) in self.leaves().iter().zip(self.named_parts()) {
            cases.extend(leaf.own_cases()?.into_iter().map(|case| Case { part: part.clone(), ..case }));
        }
        Ok(cases)
    }

    /// The same study with only the first and the last value of each swept field, for a quick check.
    pub fn with_ends_of_sweeps(&self) -> Self {
        let ends = |SweptField { field, values }: &SweptField| SweptField {
            field: *field,
            values: values.first().into_iter().chain(values.last()).dedup().cloned().collect(),
        };
        let parts = self.parts.iter().map(Self::with_ends_of_sweeps).collect();
        Self { sweep: self.sweep.iter().map(ends).collect(), parts, ..self.clone() }
    }

    pub fn tasks(&self) -> Result<Vec<Task>, Refusal> {
        Ok(self.cases()?.into_iter().map(|case| case.task).collect())
    }
}
