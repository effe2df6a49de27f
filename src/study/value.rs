//! The value of a field, which stays typed between the text that it was read from and its use.

use std::fmt;

use itertools::Itertools;

use super::parse::{self, Named, number_text};
use crate::error::{Refusal, Result};
use crate::theory::Lattice;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// An optional field that is not given.
    Unset,
    Text(String),
    Switch(bool),
    Whole(usize),
    Number(f64),
    Range([f64; 2]),
    Lattice(Lattice),
    /// One of a [`Named`] type's values, by its position among them.
    Choice {
        position: usize,
        name: &'static str,
    },
    List(Vec<Value>),
}

impl Value {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Unset => true,
            Self::Text(text) => text.is_empty(),
            Self::List(items) => items.is_empty(),
            _ => false,
        }
    }

    /// The items of a list; anything else counts as a list of one.
    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { std::slice::from_ref(self) }
    }

    /// Where it stands on an axis: a list by its first item, and a lattice by its time extent.
    pub fn position(&self) -> Option<f64> {
        match self {
            Self::Whole(whole) => Some(*whole as f64),
            Self::Number(number) => Some(*number),
            Self::Lattice(lattice) => Some(lattice.time_extent()).filter(|extent| extent.is_finite()),
            Self::List(items) => items.first()?.position(),
            Self::Unset | Self::Text(_) | Self::Switch(_) | Self::Range(_) | Self::Choice { .. } => None,
        }
    }
}

/// The text that reads back as the same value.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => f.write_str("none"),
            Self::Text(text) => f.write_str(text),
            Self::Switch(switch) => switch.fmt(f),
            Self::Whole(whole) => whole.fmt(f),
            Self::Number(number) => f.write_str(&number_text(*number)),
            Self::Range(ends) => f.write_str(&ends.map(number_text).join(":")),
            Self::Lattice(lattice) => lattice.fmt(f),
            Self::Choice { name, .. } => f.write_str(name),
            Self::List(items) => items.iter().format(",").fmt(f),
        }
    }
}

/// A type that a field can have.
pub trait Typed: Sized {
    /// `name` is that of the field, for the error.
    fn parse(name: &str, text: &str) -> Result<Self, Refusal>;

    fn into_value(self) -> Value;

    /// `None` if the value has another type.
    fn from_value(value: &Value) -> Option<Self>;

    /// All values, if the type is a choice.
    fn choices() -> Vec<Value> {
        Vec::new()
    }
}

macro_rules! typed {
    ($type:ty, $variant:ident, $parse:expr) => {
        impl Typed for $type {
            fn parse(name: &str, text: &str) -> Result<Self, Refusal> {
                $parse(name, text)
            }

            fn into_value(self) -> Value {
                Value::$variant(self)
            }

            fn from_value(value: &Value) -> Option<Self> {
                if let Value::$variant(inner) = value { Some(inner.clone()) } else { None }
            }
        }
    };
}

typed!(String, Text, |_, text: &str| Ok(text.into()));
typed!(bool, Switch, parse::boolean);
typed!(usize, Whole, parse::whole);
typed!(f64, Number, parse::number);
typed!([f64; 2], Range, parse::range);
typed!(Lattice, Lattice, parse::lattice);

impl<T: Named> Typed for T {
    fn parse(name: &str, text: &str) -> Result<Self, Refusal> {
        parse::choice(name, text)
    }

    fn into_value(self) -> Value {
        let position = T::all().iter().position(|&other| other == self).unwrap_or_default();
        Value::Choice { position, name: self.name() }
    }

    fn from_value(value: &Value) -> Option<Self> {
        let &Value::Choice { position, name } = value else { return None };
        T::all().get(position).copied().filter(|found| found.name() == name)
    }

    fn choices() -> Vec<Value> {
        T::all().into_iter().map(T::into_value).collect()
    }
}

impl<T: Typed> Typed for Option<T> {
    fn parse(name: &str, text: &str) -> Result<Self, Refusal> {
        if parse::means_unset(text) { Ok(None) } else { T::parse(name, text).map(Some) }
    }

    fn into_value(self) -> Value {
        self.map_or(Value::Unset, T::into_value)
    }

    fn from_value(value: &Value) -> Option<Self> {
        if *value == Value::Unset { Some(None) } else { T::from_value(value).map(Some) }
    }
}

impl<T: Typed> Typed for Vec<T> {
    fn parse(name: &str, text: &str) -> Result<Self, Refusal> {
        let text = text.trim().trim_end_matches(',');
        if text.is_empty() { Ok(Vec::new()) } else { text.split([',', '/']).map(|item| T::parse(name, item)).collect() }
    }

    fn into_value(self) -> Value {
        Value::List(self.into_iter().map(T::into_value).collect())
    }

    fn from_value(value: &Value) -> Option<Self> {
        value.items().iter().map(T::from_value).collect()
    }
}
