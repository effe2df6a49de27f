//! The report of a study, and the loop that fills it. Every format reads it.

use std::collections::HashMap;

use super::task::TaskReport;
use crate::analysis::{Outcome, Task};
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::store::{Holding, Store, TaskKey};
use crate::study::{Case, Solved, Study};

/// What a study has given. Its serialised form is the program's JSON.
pub struct Report {
    pub(crate) study: Study,
    pub(crate) cases: Vec<Case>,
    /// Of the cases, and of the tasks that overlays need.
    outcomes: HashMap<TaskKey, Outcome>,
    pub(crate) failures: Vec<Failure>,
}

/// A task that has no result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Failure {
    /// Its swept values, or else its main parameters.
    pub label: String,
    pub error: Error,
}

/// How far a study has come. `task` counts from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    Started {
        task: usize,
        tasks: usize,
    },
    /// With a result or without.
    Finished {
        task: usize,
        tasks: usize,
    },
}

/// Computes all tasks of a study, after making sure that each fits in memory.
pub fn run(study: &Study, control: &Control, on_event: &mut dyn FnMut(Event)) -> Result<Report> {
    let mut report = Report::empty(study)?;
    let cases = report.cases.clone();
    report.compute(&cases, control, on_event)?;
    Ok(report)
}

impl Report {
    pub(crate) fn empty(study: &Study) -> Result<Self> {
        Ok(Self { study: study.clone(), cases: study.cases()?, outcomes: HashMap::new(), failures: Vec::new() })
    }

    /// With the results that a folder has.
    pub(crate) fn stored(study: &Study, store: &Store) -> Result<Self> {
        let mut report = Self::empty(study)?;
        for case in &report.cases {
            match store.read(&case.task) {
                Holding::Failed(cause) => {
                    report.failures.push(Failure { label: case.describe(), error: Error::Numerical(cause) });
                }
                held => report.outcomes.extend(held.into_outcome().map(|outcome| (TaskKey::of(&case.task), outcome))),
            }
        }
        Ok(report)
    }

    /// The same outcomes under another study, such as one of its parts.
    pub(crate) fn for_study(&self, study: &Study) -> Result<Self> {
        Ok(Self { outcomes: self.outcomes.clone(), ..Self::empty(study)? })
    }

    /// Adds the outcomes that it lacks. After a cancellation the remaining tasks are failures.
    pub(crate) fn compute(&mut self, cases: &[Case], control: &Control, on_event: &mut dyn FnMut(Event)) -> Result<()> {
        for case in cases {
            case.task.check_memory(control.memory())?;
        }
        let tasks = cases.len();
        for (task, case) in cases.iter().enumerate() {
            let mut result = control.check();
            if result.is_ok() {
                on_event(Event::Started { task, tasks });
                result = self.add(&case.task, control);
                on_event(Event::Finished { task, tasks });
            }
            if let Err(error) = result {
                self.failures.push(Failure { label: case.describe(), error });
            }
        }
        Ok(())
    }

    /// Computes one task, unless it has its outcome.
    pub(crate) fn add(&mut self, task: &Task, control: &Control) -> Result<()> {
        if self.outcome(task).is_none() {
            self.insert(task, task.perform(control)?);
        }
        Ok(())
    }

    pub(crate) fn insert(&mut self, task: &Task, outcome: Outcome) {
        self.outcomes.insert(TaskKey::of(task), outcome);
    }

    pub(crate) fn outcome(&self, task: &Task) -> Option<&Outcome> {
        self.outcomes.get(&TaskKey::of(task))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.outcomes.is_empty()
    }

    /// The cases that have an outcome.
    pub(crate) fn solved(&self) -> Vec<Solved<'_>> {
        self.cases.iter().filter_map(|case| Some(Solved { case, outcome: self.outcome(&case.task)? })).collect()
    }

    /// The same with what the study asks of each.
    pub(crate) fn tasks(&self) -> Vec<TaskReport<'_>> {
        self.solved().into_iter().map(|solved| TaskReport::new(&self.study, solved)).collect()
    }

    /// The result of a study without a sweep or parts.
    pub(crate) fn only_task(&self) -> Option<TaskReport<'_>> {
        let is_alone = self.study.sweep.is_empty() && self.study.parts.is_empty();
        // A whole diagram is reported as any other, though it is one task.
        is_alone.then(|| self.tasks().pop()).flatten().filter(|only| only.outcome.plane.is_none())
    }

    /// The descriptions of the cases without an outcome.
    pub(crate) fn missing(&self) -> Vec<String> {
        self.cases.iter().filter(|case| self.outcome(&case.task).is_none()).map(Case::describe).collect()
    }
}
