//! The user's own data: read from a file, compared with what is computed, and laid over the plots.
//!
//! | Module | Job |
//! |---|---|
//! | `cell`, `table` | From text to cells and numbers |
//! | `names`, `columns` | What they mean |
//! | `row`, `family` | Which results a row belongs to, and what those give there |
//! | `overlay`, `pulls` | Curves and comparisons |

mod cell;
mod columns;
mod family;
mod names;
mod overlay;
mod pulls;
mod row;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::Path;

use self::columns::{Columns, Values};
use self::names::{Meaning, Ordinate};
pub use self::pulls::Comparison;
use self::row::Row;
use self::table::{Header, Record, Table};
use crate::error::{Error, Refusal, Result};
use crate::observables::{Measured, Quantity};
use crate::study::read_text_up_to;
use crate::theory::Flavour;

const MAX_BYTES: u64 = 1 << 20;

pub struct Data {
    /// In legends and messages.
    name: String,
    rows: Vec<Row>,
    /// By what they are, if the file says that.
    sets: BTreeMap<Option<Ordinate>, Vec<Datum>>,
    /// On how the file was read.
    remarks: Vec<String>,
}

#[derive(Clone, Copy)]
struct Datum {
    /// The position of its row.
    row: usize,
    value: Measured,
}

impl Data {
    /// `source` is a file, which `:LABEL` may follow. `chosen` is the text of `--columns`.
    pub fn read(source: &Path, chosen: Option<&str>) -> Result<Self> {
        let (path, label) = without_label(source);
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let name = label.unwrap_or(&file_name).replace(char::is_control, " ");
        let data = Self::parse(name, &read_text_up_to(path, MAX_BYTES)?, chosen);
        data.map_err(|refusal| Error::Invalid(format!("{}: {refusal}", path.display())))
    }

    fn parse(name: String, text: &str, chosen: Option<&str>) -> Result<Self, Refusal> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // A value and its error are one cell.
        let text = [" +/- ", " +- ", " ± "].into_iter().fold(text, |text, sign| text.replace(sign, "±"));
        let table = Table::read(&text)?;
        let columns = Columns::of(&table, chosen)?;
        let mut data = Self { name, rows: Vec::new(), sets: BTreeMap::new(), remarks: Vec::new() };
        let mut left_out = table.strays.clone();
        for record in &table.rows {
            if !data.add(record, &columns).map_err(|refusal| refusal.on_line(record.line))? {
                left_out.push(record.line);
            }
        }
        if data.sets.is_empty() {
            return Err(Refusal::new("no row has both x and a value of a known quantity").on_line(table.rows[0].line));
        }
        if let Some(first) = left_out.iter().min() {
            let count = left_out.len();
            data.remarks.push(format!("{count} row(s) left out for lack of a value, the first in line {first}"));
        }
        if let Header::Counting { line } = table.header {
            data.remarks
                .push(format!("line {line} only counts the columns, as pandas does, and is taken for no point"));
        }
        Ok(data)
    }

    /// Returns whether the record has any value.
    fn add(&mut self, record: &Record, columns: &Columns) -> Result<bool, Refusal> {
        let Some(row) = Row::read(record, &columns.keys)? else { return Ok(false) };
        let mut has_a_value = false;
        for &Values { column, ordinate, errors } in &columns.values {
            let Some(mut value) = row::number_in(record, column)? else { continue };
            if let Some(error) = errors.map(|column| row::number_in(record, column)).transpose()?.flatten() {
                value.error = Some(error.value);
            }
            if let Some(error) = value.error.filter(|&error| error < 0.0) {
                return Err(Refusal::new(format!(
                    "{error} in column {} is a negative error",
                    errors.unwrap_or(column) + 1
                )));
            }
            let stated = columns.quantity.filter(|_| ordinate.is_none()).map(|own| names::meaning(record.cell(own)));
            let ordinate = match stated {
                None => ordinate,
                Some(Some(Meaning::Values(stated))) => stated,
                Some(_) => continue,
            };
            let ordinate = ordinate.map(|own| qualified(own, record, columns));
            self.sets.entry(ordinate).or_default().push(Datum { row: self.rows.len(), value });
            has_a_value = true;
        }
        self.rows.extend(has_a_value.then_some(row));
        Ok(has_a_value)
    }
}

/// With the order and the flavour that its row states.
fn qualified(Ordinate { quantity, order }: Ordinate, record: &Record, columns: &Columns) -> Ordinate {
    let whole = |column: Option<usize>| Some(cell::measured(record.cell(column?))?.value as usize);
    let of_second = |own: Quantity| Quantity { flavour: own.flavour.map(|_| Flavour::SECOND), ..own };
    Ordinate {
        quantity: if whole(columns.flavour) == Some(2) { quantity.map(of_second) } else { quantity },
        order: order.or(whole(columns.order).map(|order| order.min(crate::series::MAX_ORDER + 1))),
    }
}

/// A name or a label may hold colons too, so the file is the longest start that exists.
fn without_label(source: &Path) -> (&Path, Option<&str>) {
    let text = source.to_str().filter(|_| !source.exists()).unwrap_or_default();
    let cut = text.rmatch_indices(':').map(|(at, _)| at).find(|&at| Path::new(&text[..at]).exists());
    cut.map_or((source, None), |at| (Path::new(&text[..at]), Some(text[at + 1..].trim()).filter(|own| !own.is_empty())))
}
