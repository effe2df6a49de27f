//! The parameters of a task as JSON, from the table of fields.

use serde_json::{Map, Value, json};

use crate::study::{self, Field, Role, Study};

pub fn of_value(value: &study::Value) -> Value {
    use study::Value::*;
    match value {
        Unset => Value::Null,
        Switch(switch) => json!(switch),
        Whole(whole) => json!(whole),
        Number(number) => json!(number),
        List(items) => items.iter().map(of_value).collect(),
        Text(_) | Range(_) | Lattice(_) | Choice { .. } => json!(value.to_string()),
    }
}

pub fn parameters(study: &Study) -> Map<String, Value> {
    let with_role = |role: Role| -> Map<String, Value> {
        let fields = Field::all().filter(|field| field.info().role == role);
        // The method stands as it was given.
        let value = |field: Field| if role == Role::Method { study.value(field) } else { study.value_in_effect(field) };
        fields.map(|field| (field.to_string(), of_value(&value(field)))).collect()
    };
    let mut fields = with_role(Role::Parameter);
    fields.insert("method".into(), with_role(Role::Method).into());
    fields
}
