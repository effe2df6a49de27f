//! The canonical name of a task.

use serde_json::Value;

use super::files::digest;
use crate::analysis::Task;

/// The task as JSON with sorted fields, in which equal work has equal text: −0 is 0, and what is not
/// set is left out.
///
/// No default enters it, so a change of defaults orphans no result. Nor does a new field, provided
/// that it is left out at the value that earlier results implied.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TaskKey(String);

impl TaskKey {
    pub fn of(task: &Task) -> Self {
        Self::of_json(serde_json::to_value(task).expect("a task is plain data"))
    }

    pub(super) fn of_json(mut task: Value) -> Self {
        canonicalise(&mut task);
        Self(task.to_string())
    }

    pub(super) fn text(&self) -> &str {
        &self.0
    }

    pub(super) fn hash(&self) -> String {
        digest(&self.0)
    }
}

fn canonicalise(value: &mut Value) {
    match value {
        Value::Number(number) if number.is_f64() && number.as_f64() == Some(0.0) => *value = 0.0.into(),
        Value::Array(items) => items.iter_mut().for_each(canonicalise),
        Value::Object(fields) => {
            fields.retain(|_, field| !field.is_null());
            fields.sort_keys();
            fields.values_mut().for_each(canonicalise);
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::{Field, Form, Study};

    fn key(run_file: &str) -> TaskKey {
        TaskKey::of(&Study::parse(run_file, Form::Quick).unwrap().task().unwrap())
    }

    /// If this fails, every stored result has lost its name.
    #[test]
    fn the_key_of_a_task_never_changes() {
        let run_file = "(job: scan, lattice: 8x4, colors: 3, nmax: 1, bond: 6, mass: 0.5, range: 0:1, points: 3,
            scheme: quotient, truncation: oblique, weights: balanced, blocking: adaptive, sectors: single, observables: [f, sigma])";
        let expected = concat!(
            r#"{"errors":false,"extras":["sigma"],"job":{"scan":{"from":0.0,"points":3,"to":1.0}},"#,
            r#""model":{"colors":3,"lattice":"8x4","mass":[0.5],"mu":[0.0],"nmax":1},"solver":{"blocking":{"bond":6,"#,
            r#""method":{"blocking":"adaptive","scheme":"quotient","truncation":"oblique","weights":"balanced"}}}}"#,
        );
        assert_eq!(key(run_file).text(), expected);
    }

    #[test]
    fn the_sign_of_zero_is_no_part_of_it() {
        let mut task = Study::default().task().unwrap();
        task.model.mu = vec![-0.0];
        assert_eq!(TaskKey::of(&task), key("(mu: 0)"));
    }

    #[test]
    fn every_parameter_is_part_of_it() {
        let changes = [
            "lattice: 4",
            "group: u",
            "colors: 2",
            "nmax: 1",
            "bond: 5",
            "mass: 1",
            "gamma: 2",
            "mu: 1",
            "scheme: plain",
            "truncation: xie",
            "weights: paper",
            "blocking: alternating",
            "n_r: 1",
            "sectors: single",
            "solver: toy, lattice: 4xinfxinfxinf",
        ];
        let parameters = Field::all().filter(|field| field.is_parameter());
        for (field, change) in itertools::zip_eq(parameters, changes) {
            assert!(
                change.starts_with(field.name()) && key(&format!("({change})")) != key("(title: none)"),
                "{change}"
            );
        }
    }
}
