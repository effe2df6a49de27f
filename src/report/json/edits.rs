//! Edits of the `parameters` of a JSON result. The result is run again from its `run_file`, which would pass them over.

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::parameters::parameters;
use crate::error::Result;
use crate::study::{Field, Study};

#[derive(Deserialize)]
struct Document {
    parameters: Option<Map<String, Value>>,
    #[serde(default)]
    results: Vec<Document>,
}

/// Applies the edits of a single result to its `study`. Returns what to tell the user.
pub fn take_over(text: &str, study: &mut Study) -> Result<Vec<String>> {
    let Ok(document) = serde_json::from_str::<Document>(text.trim_start_matches('\u{feff}')) else {
        return Ok(Vec::new());
    };
    let planned =
        study.tasks().unwrap_or_default().iter().map(|task| by_field(&parameters(&Study::of_task(task)))).collect_vec();
    // A tolerance raises D, and results of engine revision 1 have single sectors.
    let has_tolerance = study.leaves().iter().any(|part| part.tolerance.is_some());
    let may_differ = |field: Field| {
        (field == Field::Bond && has_tolerance) || (field == Field::Sectors && !document.results.is_empty())
    };
    let edits = |found: &Map<String, Value>, planned: &[(Field, String)]| {
        by_field(found).into_iter().filter(|entry| !planned.contains(entry) && !may_differ(entry.0)).collect_vec()
    };

    let mut notes = Vec::new();
    if let Some((found, planned)) = document.parameters.as_ref().zip(planned.first()) {
        for (field, text) in edits(found, planned) {
            let setting = field.parse(&text)?;
            study.set_everywhere(&setting)?;
            notes.push(format!("parameters.{field} differs from run_file, and is used: {setting}"));
        }
    }
    // Results stand in the sequence of their tasks, though some may be missing.
    let mut remaining = planned.iter();
    let mut listed = document.results.iter().filter_map(|result| result.parameters.as_ref());
    if !listed.all(|found| remaining.any(|planned| edits(found, planned).is_empty())) {
        notes.push(
            "the parameters of some results differ from run_file, and are not used: edit run_file, or add a flag"
                .into(),
        );
    }
    Ok(notes)
}

/// Each value as a flag would have it.
fn by_field(parameters: &Map<String, Value>) -> Vec<(Field, String)> {
    let entry = |(name, value): (&String, &Value)| match value {
        Value::Object(inner) => by_field(inner),
        _ => Vec::from_iter(Field::named(name).ok().map(|field| (field, text_of(value)))),
    };
    parameters.iter().flat_map(entry).collect()
}

fn text_of(value: &Value) -> String {
    match value {
        Value::Null => "none".into(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(text_of).join(","),
        _ => value.as_f64().map_or_else(|| value.to_string(), |number| (number + 0.0).to_string()),
    }
}
