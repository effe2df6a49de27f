//! The parameters that a row of data states, and whether a task has them.

use super::cell;
use super::names::Key;
use super::table::Record;
use crate::analysis::{BaryonIsospin, Task};
use crate::error::Refusal;
use crate::observables::Measured;
use crate::study::{Field, Setting};
use crate::theory::Lattice;

/// Parameters agree if they do to this share, which allows for single precision.
const LEEWAY: f64 = 1e-6;

pub struct Row {
    pub line: usize,
    stated: Vec<(Key, Stated)>,
}

enum Stated {
    Number(f64),
    /// Such as a lattice.
    Text(String),
}

/// A row as one plot reads it.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub row: &'a Row,
    /// What a column that is just x stands for.
    pub x: Option<Field>,
}

fn agree(one: f64, other: f64) -> bool {
    (one - other).abs() <= LEEWAY * one.abs().max(other.abs()) + 1e-12
}

/// `None` if it is missing.
pub fn number_in(record: &Record, column: usize) -> Result<Option<Measured>, Refusal> {
    let text = record.cell(column);
    match cell::measured(text) {
        None if !cell::is_missing(text) => {
            let shown: String = text.chars().take(40).collect();
            Err(Refusal::new(format!("{shown:?} in column {} is not a finite number", column + 1)))
        }
        number => Ok(number),
    }
}

impl Row {
    /// `None` if it states nothing.
    pub fn read(record: &Record, keys: &[(usize, Key)]) -> Result<Option<Self>, Refusal> {
        use Field::{Beta, Gamma, Mass, Mu, MuB, MuI};
        let mut stated = Vec::new();
        for &(column, key) in keys {
            let may_be_text = matches!(key, Key::Field(own) if ![Mass, Gamma, Mu, MuB, MuI, Beta].contains(&own));
            match number_in(record, column) {
                Ok(number) => stated.extend(number.map(|number| (key, Stated::Number(number.value)))),
                Err(_) if may_be_text => stated.push((key, Stated::Text(record.cell(column).into()))),
                Err(refusal) => return Err(refusal),
            }
        }
        Ok((!stated.is_empty()).then_some(Self { line: record.line, stated }))
    }
}

impl Reading<'_> {
    fn stated(&self) -> impl Iterator<Item = (Key, &Stated)> {
        let bound = |key: Key| if key == Key::X { self.x.map_or(key, Key::Field) } else { key };
        self.row.stated.iter().map(move |(key, stated)| (bound(*key), stated))
    }

    fn of_key(self, wanted: Key) -> Option<f64> {
        self.stated().filter(|(key, _)| *key == wanted).find_map(|(_, stated)| match stated {
            Stated::Number(number) => Some(*number),
            Stated::Text(text) => Some(text.parse::<Lattice>().ok()?.time_extent()).filter(|extent| extent.is_finite()),
        })
    }

    /// Where it stands on the axis of a field.
    pub fn number(self, field: Field) -> Option<f64> {
        let first_mass = || self.of_key(Key::MassOf(crate::theory::Flavour::FIRST)).filter(|_| field == Field::Mass);
        self.of_key(Key::Field(field)).or_else(first_mass)
    }

    /// μ_B and μ_I, as far as they are stated or follow from the quark potentials.
    fn of_two_flavours(self, colors: usize) -> [Option<f64>; 2] {
        let (first, second) = (self.number(Field::Mu), self.of_key(Key::SecondMu));
        let both = first.and_then(|first| BaryonIsospin::of_quarks(colors, &[first, second.unwrap_or(first)]));
        [
            self.number(Field::MuB).or(both.map(|both| both.baryon)),
            self.number(Field::MuI).or(second.and(both).map(|both| both.isospin)),
        ]
    }

    /// Along the line of a task.
    pub fn position(self, task: &Task) -> Option<f64> {
        if task.model.flavours() == 1 {
            return self.number(Field::Mu);
        }
        self.of_two_flavours(task.model.colors)[usize::from(task.is_along_isospin)]
    }

    /// Whether it has the parameters of a task, apart from its position, β and a field that is `ignored`. How the task
    /// is solved counts only where that is `swept`.
    pub fn fits(self, task: &Task, swept: &[Setting], ignored: Option<Field>) -> bool {
        let model = &task.model;
        let fits = |(key, stated): (Key, &Stated)| match (key, stated) {
            (Key::Field(field), _) if Some(field) == ignored => true,
            (Key::MassOf(_), _) if ignored == Some(Field::Mass) => true,
            (Key::MassOf(flavour), &Stated::Number(mass)) => {
                model.mass.get(flavour.index()).is_some_and(|&own| agree(own, mass))
            }
            (Key::Field(Field::Mass), &Stated::Number(mass)) => agree(model.mass[0], mass),
            (Key::Field(Field::Gamma), &Stated::Number(gamma)) => agree(model.gamma, gamma),
            (Key::Field(Field::Colors), &Stated::Number(colors)) => colors == model.colors as f64,
            (Key::Field(Field::Lt), &Stated::Number(extent)) => extent == model.lattice.time_extent(),
            (Key::Field(Field::Lattice), &Stated::Number(extent)) => {
                model.lattice.extents()[1..].iter().all(|&own| own as f64 == extent && own > 0)
            }
            (Key::Field(Field::Lattice), Stated::Text(text)) => {
                text.parse::<Lattice>().map_or(true, |lattice| lattice == model.lattice)
            }
            (Key::Field(Field::Group), Stated::Text(text)) => {
                Field::Group.parse(text).map_or(true, |group| group == Field::Group.with(model.group))
            }
            (Key::Field(Field::Mu | Field::MuB | Field::MuI | Field::Beta), _) => true,
            (Key::Field(field), _) => swept.iter().filter(|own| own.field == field).all(|own| match stated {
                Stated::Number(number) => own.value.position() == Some(*number),
                Stated::Text(text) => own.value.to_string().eq_ignore_ascii_case(text),
            }),
            (Key::MassOf(_) | Key::SecondMu | Key::X, _) => true,
        };
        self.stated().all(fits) && (matches!(ignored, Some(Field::MuI)) || self.is_on_the_line(task))
    }

    fn is_on_the_line(self, task: &Task) -> bool {
        let Some(own) = BaryonIsospin::of_quarks(task.model.colors, &task.model.mu) else { return true };
        let fixed = usize::from(!task.is_along_isospin);
        self.of_two_flavours(task.model.colors)[fixed]
            .is_none_or(|stated| agree(stated, [own.baryon, own.isospin][fixed]))
    }
}
