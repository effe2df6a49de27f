//! One call, with every value as the text that a run file would have.

use std::path::PathBuf;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::answer::{Answer, Note};
use super::watch::Watch;
use crate::analysis::{Forecast, Prediction, Task};
use crate::batch::runner::{self, Older, Share};
use crate::error::{Result, require};
use crate::memory::Bytes;
use crate::report::json::edits;
use crate::report::{self, Event, Report};
use crate::store::Store;
use crate::study::{Field, Form, Idle, JobKind, Overrides, Study, read_text};
use crate::warning::{Warning, WarningKind};

#[derive(Deserialize)]
pub struct Request {
    /// A run file or a preset.
    #[serde(skip)]
    pub source: Option<PathBuf>,
    /// A folder of results.
    #[serde(skip)]
    pub store: Option<PathBuf>,
    /// Names with their values.
    fields: Vec<(String, String)>,
    over: Vec<(String, Vec<String>)>,
    full: bool,
    refresh: bool,
}

/// A study with what there is to say of it before any work.
pub struct Plan {
    study: Study,
    warnings: Vec<Warning>,
    store: Option<Store>,
    older: Older,
}

#[derive(Serialize)]
pub struct Estimated {
    numbers: Prediction,
    warnings: Vec<Note>,
}

impl Request {
    pub fn plan(&self) -> Result<Plan> {
        let mut study = Study::default();
        let mut warnings = Vec::new();
        if let Some(source) = &self.source {
            study = Study::load(source, if self.full { Form::Full } else { Form::Quick })?;
            if let Ok(text) = read_text(source) {
                warnings
                    .extend(edits::take_over(&text, &mut study)?.into_iter().map(|own| WarningKind::Other.says(own)));
            }
        }
        let given = self.overrides()?;
        given.apply(&mut study)?;
        if !self.over.is_empty() {
            study.parts.clear();
        }
        for (name, values) in &self.over {
            study.sweep_over(Field::named(name)?, values)?;
        }
        given.hold(&mut study);
        if given.has(Field::Job) {
            require!(
                study.job != Some(JobKind::Point) || !given.has(Field::Range),
                "a range of mu is not allowed for a point: give one value, or use a scan"
            );
            given.suit_the_job(&mut study, self.source.is_some())?;
        }
        let tasks = study.tasks()?;
        study.check_observables(&tasks)?;

        let idle =
            given.idle_in(&study).into_iter().map(|Idle { field, cause }| format!("{field} has no effect {cause}"));
        warnings.extend(idle.chain(study.idle_choices()).map(|text| WarningKind::NoEffect.says(text)));
        warnings.extend(tasks.iter().find_map(Task::hint).map(|hint| WarningKind::Other.says(hint)));
        let older = if self.refresh { Older::Refresh } else { Older::Keep };
        Ok(Plan { study, warnings, store: self.store.as_deref().map(Store::at), older })
    }

    fn overrides(&self) -> Result<Overrides> {
        let mut given = Vec::new();
        for (name, text) in &self.fields {
            given.push((Field::named(name)?, text.clone()));
        }
        given.sort_by_key(|(field, _)| *field);
        let twice = given.iter().map(|(field, _)| field).duplicates().join(", ");
        require!(twice.is_empty(), "the field {twice} is given twice");
        Ok(Overrides(given))
    }
}

impl Plan {
    pub fn warnings(&self) -> Vec<Note> {
        self.warnings.iter().map(Note::of).collect()
    }

    /// Fails if no task has a result.
    pub fn carry_out(&self, watch: &Watch) -> Result<Answer> {
        let report = match &self.store {
            Some(store) => self.in_a_folder(store, watch)?,
            None => report::run(&self.study, &watch.control, &mut |event| {
                let (Event::Started { task, tasks } | Event::Finished { task, tasks }) = event;
                watch.note(task, tasks);
            })?,
        };
        Answer::new(report, &watch.control)
    }

    fn in_a_folder(&self, store: &Store, watch: &Watch) -> Result<Report> {
        let cases = self.study.cases()?;
        Share::ALL.check_memory(&cases, watch.control.memory())?;
        store.adopt(&self.study)?;
        let mut finished = 0;
        runner::run(&cases, Share::ALL, self.older, store, &watch.control, |_, event| {
            finished += usize::from(!matches!(event, runner::Event::Started | runner::Event::Damaged(_)));
            watch.note(finished, cases.len());
        })?;
        Report::stored(&self.study, store)
    }

    pub fn estimate(&self, watch: &Watch) -> Result<Estimated> {
        let (tasks, host) = (self.study.tasks()?, Bytes::resident().unwrap_or_default());
        let forecast = Forecast::of(&tasks, &watch.control).without(host);
        let numbers = Prediction::of(&tasks, &forecast, watch.control.memory());
        let texts = numbers.refusal.iter().map(ToString::to_string).chain(numbers.caveats.clone());
        let warnings = texts.map(|text| Note::of(&WarningKind::Other.says(text))).collect();
        Ok(Estimated { numbers, warnings })
    }
}
