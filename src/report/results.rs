//! The outcomes that a report is made from.

use std::collections::HashMap;

use crate::analysis::{Outcome, Task};
use crate::store::TaskKey;
use crate::study::{Case, Solved};

#[derive(Default)]
pub struct Results(HashMap<TaskKey, Outcome>);

impl Results {
    pub fn insert(&mut self, task: &Task, outcome: Outcome) {
        self.0.insert(TaskKey::of(task), outcome);
    }

    pub fn get(&self, task: &Task) -> Option<&Outcome> {
        self.0.get(&TaskKey::of(task))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The cases that have an outcome.
    pub fn solved<'a>(&'a self, cases: &'a [Case]) -> Vec<Solved<'a>> {
        cases.iter().filter_map(|case| Some(Solved { case, outcome: self.get(&case.task)? })).collect()
    }

    /// The descriptions of those that do not.
    pub fn missing(&self, cases: &[Case]) -> Vec<String> {
        cases.iter().filter(|case| self.get(&case.task).is_none()).map(Case::describe).collect()
    }
}

impl<'a> FromIterator<(&'a Task, Outcome)> for Results {
    fn from_iter<I: IntoIterator<Item = (&'a Task, Outcome)>>(entries: I) -> Self {
        Self(entries.into_iter().map(|(task, outcome)| (TaskKey::of(task), outcome)).collect())
    }
}
