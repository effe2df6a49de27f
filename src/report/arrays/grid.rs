//! Gathers single values into dense arrays that share named axes.

use serde::Serialize;

use crate::observables::Measured;
use crate::report::sums::Judged;

#[derive(Serialize)]
pub struct Arrays {
    axes: Vec<Axis>,
    arrays: Vec<Array>,
}

#[derive(Serialize)]
struct Axis {
    name: String,
    labels: Vec<Label>,
}

#[derive(Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Label {
    Whole(i64),
    Number(f64),
    Text(String),
}

/// It has the columns that suit its cells. In each the last axis varies fastest, and what is unknown is NaN or empty.
#[derive(Default, Serialize)]
struct Array {
    name: String,
    axes: Vec<String>,
    text: Option<Vec<String>>,
    value: Option<Vec<f64>>,
    error: Option<Vec<f64>>,
    doubt: Option<Vec<f64>>,
    omitted: Option<Vec<f64>>,
    holds: Option<Vec<bool>>,
}

pub enum Cell {
    Text(String),
    /// It has no error.
    Plain(f64),
    Measured(Option<Measured>),
    Sum(Option<Judged>),
}

/// A position on one axis.
#[derive(Clone, Copy)]
pub struct Index {
    axis: usize,
    position: usize,
}

/// The cells of one array, which all have the same axes.
struct Scattered {
    name: String,
    cells: Vec<(Vec<Index>, Cell)>,
}

#[derive(Default)]
pub struct Grid {
    axes: Vec<Axis>,
    arrays: Vec<Scattered>,
}

impl Grid {
    fn axis(&mut self, name: &str) -> usize {
        self.axes.iter().position(|axis| axis.name == name).unwrap_or_else(|| {
            self.axes.push(Axis { name: name.into(), labels: Vec::new() });
            self.axes.len() - 1
        })
    }

    /// The axis grows by the label, if it lacks it.
    pub fn labelled(&mut self, name: &str, label: Label) -> Index {
        let axis = self.axis(name);
        let labels = &mut self.axes[axis].labels;
        let position = labels.iter().position(|known| *known == label).unwrap_or(labels.len());
        labels.extend((position == labels.len()).then_some(label));
        Index { axis, position }
    }

    /// The axis grows up to the position, with the `label` of each.
    pub fn at(&mut self, name: &str, position: usize, label: impl Fn(usize) -> Label) -> Index {
        let axis = self.axis(name);
        let labels = &mut self.axes[axis].labels;
        labels.extend((labels.len()..=position).map(label));
        Index { axis, position }
    }

    pub fn put(&mut self, name: &str, place: Vec<Index>, cell: Cell) {
        match self.arrays.iter_mut().find(|array| array.name == name) {
            Some(array) => array.cells.push((place, cell)),
            None => self.arrays.push(Scattered { name: name.into(), cells: vec![(place, cell)] }),
        }
    }

    pub fn finish(self) -> Arrays {
        let arrays = self.arrays.into_iter().map(|array| array.dense(&self.axes)).collect();
        Arrays { axes: self.axes, arrays }
    }
}

impl Scattered {
    fn dense(self, axes: &[Axis]) -> Array {
        let length = |index: &Index| axes[index.axis].labels.len();
        let first = &self.cells[0].0;
        let size = first.iter().map(length).product();
        let names = first.iter().map(|index| axes[index.axis].name.clone()).collect();
        let mut array = Array { name: self.name, axes: names, ..Array::default() };
        for (place, cell) in self.cells {
            let offset = place.iter().fold(0, |offset, index| offset * length(index) + index.position);
            array.set(offset, size, cell);
        }
        array
    }
}

impl Array {
    fn set(&mut self, offset: usize, size: usize, cell: Cell) {
        let write = |column: &mut Option<Vec<f64>>, number: Option<f64>| {
            let known = number.filter(|number| number.is_finite());
            column.get_or_insert_with(|| vec![f64::NAN; size])[offset] = known.unwrap_or(f64::NAN);
        };
        match cell {
            Cell::Text(text) => self.text.get_or_insert_with(|| vec![String::new(); size])[offset] = text,
            Cell::Plain(number) => write(&mut self.value, Some(number)),
            Cell::Measured(number) => {
                write(&mut self.value, number.map(|own| own.value));
                write(&mut self.error, number.and_then(|own| own.error));
                write(&mut self.doubt, number.and_then(|own| own.doubt));
            }
            Cell::Sum(judged) => {
                write(&mut self.omitted, judged.map(|own| own.sum.omitted));
                self.holds.get_or_insert_with(|| vec![false; size])[offset] = judged.is_some_and(|own| own.holds);
                self.set(offset, size, Cell::Measured(judged.map(|own| own.sum.known)));
            }
        }
    }
}
