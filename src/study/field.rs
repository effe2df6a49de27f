//! What a row of the table of fields says, and how a study is read and changed through it.

use std::fmt;

use itertools::Itertools;

use super::Study;
use super::choices::JobKind;
use super::fields::{FIELDS, Field};
use super::parse::{refusal, same_name, unknown};
use super::value::{Typed, Value};
use crate::error::{Refusal, Result};

pub struct FieldInfo {
    pub field: Field,
    /// In run files, sweeps, JSON and CSV; a flag has hyphens for the underscores.
    pub name: &'static str,
    /// The physicist's name, if there is one.
    pub symbol: Option<&'static str>,
    /// What `--help` calls the value.
    pub placeholder: &'static str,
    pub help: &'static str,
    pub role: Role,
    pub slot: &'static dyn Access,
    /// Whether headings and commands state it even at its default.
    pub is_main: bool,
    /// Whether it changes the numbers of this kind of job.
    pub matters_to: fn(JobKind, &Study) -> bool,
    /// Says what is allowed, if the value is not. The task checks its own parameters.
    pub admits: fn(&Value) -> Result<(), &'static str>,
    /// The value that is used, where that need not be the one that is given.
    pub in_effect: Option<fn(&Study) -> Value>,
    /// The field that takes the value if it is written as FROM:TO.
    pub as_range: Option<Field>,
    /// The later fields that setting this one resets.
    pub resets: &'static [Field],
    /// How the explorer's keys step it. A field that has one has a row in the side bar.
    pub stepping: Option<Stepping>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// Only in run files.
    Caption,
    /// A parameter of the model, or the bond dimension.
    Parameter,
    /// A choice of the solver.
    Method,
    /// Another way to set some of those.
    Shorthand,
    /// What is computed for them.
    Job,
    /// What figures show.
    Figure,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stepping {
    /// By one.
    Count,
    /// Four whole steps to a doubling.
    Octaves,
    /// By `smallest` below 1, and four steps to a doubling above.
    Number { smallest: f64 },
    /// Through the choices, in a ring.
    Ring,
}

/// Where a study keeps a field of type `T`.
pub struct Slot<T> {
    pub get: fn(&Study) -> T,
    pub set: fn(&mut Study, T),
}

/// A [`Slot`] of any type.
pub trait Access: Sync {
    fn parse(&self, name: &str, text: &str) -> Result<Value, Refusal>;
    fn get(&self, study: &Study) -> Value;
    /// `None` if the value has another type.
    fn set(&self, study: &mut Study, value: &Value) -> Option<()>;
    fn choices(&self) -> Vec<Value>;
}

impl<T: Typed> Access for Slot<T> {
    fn parse(&self, name: &str, text: &str) -> Result<Value, Refusal> {
        T::parse(name, text).map(T::into_value)
    }

    fn get(&self, study: &Study) -> Value {
        (self.get)(study).into_value()
    }

    fn set(&self, study: &mut Study, value: &Value) -> Option<()> {
        T::from_value(value).map(|value| (self.set)(study, value))
    }

    fn choices(&self) -> Vec<Value> {
        T::choices()
    }
}

/// A field with a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    pub field: Field,
    pub value: Value,
}

impl Field {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        FIELDS.iter().map(|info| info.field)
    }

    pub fn info(self) -> &'static FieldInfo {
        &FIELDS[self as usize]
    }

    pub fn named(name: &str) -> Result<Self, Refusal> {
        let found = Self::all().find(|field| same_name(field.name(), name) || field.symbol() == name.trim());
        found.ok_or_else(|| unknown("field", name, &Self::all().map(Self::name).collect_vec()))
    }

    pub fn name(self) -> &'static str {
        self.info().name
    }

    pub fn symbol(self) -> &'static str {
        self.info().symbol.unwrap_or(self.name())
    }

    pub fn flag(self) -> String {
        self.name().replace('_', "-")
    }

    pub fn is_flag(self) -> bool {
        self.info().role != Role::Caption
    }

    /// Whether a task holds it, so that results list it among their parameters.
    pub fn is_parameter(self) -> bool {
        matches!(self.info().role, Role::Parameter | Role::Method)
    }

    /// Whether it sets any of those.
    pub fn sets_parameters(self) -> bool {
        self.is_parameter() || self.info().role == Role::Shorthand
    }

    /// β changes no task, but only where its series are summed.
    pub fn can_be_swept(self) -> bool {
        self.sets_parameters() || self == Self::Beta
    }

    pub fn with(self, value: impl Typed) -> Setting {
        Setting { field: self, value: value.into_value() }
    }

    /// Reads one value. Whether it agrees with the others is checked when the tasks are made.
    pub fn parse(self, text: &str) -> Result<Setting, Refusal> {
        let field = self.info().as_range.filter(|_| text.contains(':')).unwrap_or(self);
        Ok(Setting { field, value: field.info().slot.parse(self.name(), text)? })
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Such as `m = 0.5`.
impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.field.symbol(), self.value)
    }
}

impl Study {
    pub fn set(&mut self, Setting { field, value }: &Setting) -> Result<(), Refusal> {
        let info = field.info();
        let stored = (info.admits)(value).and_then(|()| info.slot.set(self, value).ok_or("it has the wrong type"));
        stored.map_err(|allowed| refusal(field, &value.to_string(), allowed))?;
        self.follow_the_solver();
        Ok(())
    }

    /// Sets a field here and in all parts.
    pub fn set_everywhere(&mut self, setting: &Setting) -> Result<(), Refusal> {
        self.parts.iter_mut().try_for_each(|part| part.set(setting))?;
        self.set(setting)
    }

    pub fn value(&self, field: Field) -> Value {
        field.info().slot.get(self)
    }

    pub fn value_in_effect(&self, field: Field) -> Value {
        field.info().in_effect.map_or_else(|| self.value(field), |in_effect| in_effect(self))
    }

    /// `None` if the field is not set or is left to the program, or if the fields that it resets say all that it would.
    pub fn setting(&self, field: Field) -> Option<Setting> {
        let is_redundant = field.info().role == Role::Shorthand && !field.info().resets.is_empty();
        let is_automatic = (field == Field::Solver && self.given.solver.is_none()) || self.differs_by_solver(field);
        let value = self.value(field);
        (!(value.is_empty() || is_redundant || is_automatic)).then_some(Setting { field, value })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::{Form, presets};

    #[test]
    fn each_field_finds_its_own_row_and_resets_only_later_ones() {
        assert!(Field::all().enumerate().all(|(row, field)| field as usize == row));
        assert!(Field::all().all(|field| Field::named(field.name()) == Ok(field)));
        assert!(Field::all().all(|field| field.info().resets.iter().all(|&other| other > field)));
    }

    #[test]
    fn every_value_reads_back_from_its_text() {
        for name in presets::names() {
            let study = presets::named(name, Form::Full).unwrap();
            for setting in Field::all().filter_map(|field| study.setting(field)) {
                let mut other = Study::default();
                other.set(&setting.field.parse(&setting.value.to_string()).unwrap()).unwrap();
                assert_eq!(other.value(setting.field), setting.value);
            }
        }
    }
}
