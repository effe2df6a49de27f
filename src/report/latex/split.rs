//! Cuts a table into pieces that fit a page.

use std::ops::Range;

use itertools::{Itertools, chain};

use super::text::width;
use crate::report::table::Table;

/// In points: the space on both sides of a column, the height of a row, and that of the text of `article`.
const PADDING: f64 = 12.0;
const ROW: f64 = 12.0;
const PAGE_HEIGHT: f64 = 550.0;
/// For the rules and the space around the caption.
const FRAME: f64 = 45.0;
/// What lines broken at spaces are filled to, at worst.
const FILLING: f64 = 0.75;

pub struct Piece {
    pub columns: Vec<Column>,
    /// The header first.
    pub rows: Vec<Vec<String>>,
    /// If even one column beside the keys is too wide.
    pub needs_small_type: bool,
}

#[derive(Clone, Copy)]
pub struct Column {
    position: usize,
    pub width: f64,
    /// Whether its words are broken into lines.
    pub is_wrapped: bool,
}

/// How many lines a text takes.
pub fn lines(text: &str, room: f64) -> f64 {
    if width(text) <= room { 1.0 } else { (width(text) / (FILLING * room)).ceil() }
}

fn total(columns: &[Column]) -> f64 {
    columns.iter().map(|column| column.width + PADDING).sum()
}

/// Every piece repeats the header and the keys. Keys that would take half of the `room` give way to numbers for
/// the rows. A caption and notes take `other_lines` of each page.
pub fn pieces(Table { mut rows, mut keys }: Table, room: f64, other_lines: f64) -> Vec<Piece> {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    rows.iter_mut().for_each(|row| row.resize(count, String::new()));
    let mut columns = measured(&rows, room);
    keys = keys.min(count);
    if total(&columns) > room && total(&columns[..keys]) > room / 2.0 {
        for (number, row) in rows.iter_mut().enumerate() {
            row.insert(0, if number == 0 { "no.".into() } else { number.to_string() });
        }
        (columns, keys) = (measured(&rows, room), 1);
    }
    let mut groups = vec![columns[..keys].to_vec()];
    for &column in &columns[keys..] {
        match groups.last_mut().filter(|own| own.len() == keys || total(own) + total(&[column]) <= room) {
            Some(group) => group.push(column),
            None => groups.push([&columns[..keys], &[column]].concat()),
        }
    }
    let mut pieces = Vec::new();
    for columns in groups {
        for page in pages(&rows, &columns, other_lines) {
            let cells = |row: &Vec<String>| columns.iter().map(|column| row[column.position].clone()).collect();
            let rows = chain(&rows[..1], &rows[page]).map(cells).collect();
            pieces.push(Piece { rows, needs_small_type: total(&columns) > room, columns: columns.clone() });
        }
    }
    pieces
}

fn measured(rows: &[Vec<String>], room: f64) -> Vec<Column> {
    let column = |position: usize| {
        let cells = || rows.iter().map(|row| &row[position]);
        let whole = cells().map(|cell| width(cell)).fold(0.0, f64::max);
        let longest_word = cells().flat_map(|cell| cell.split(' ')).map(width).fold(0.0, f64::max);
        let width = whole.min(longest_word.max(room / 2.0 - PADDING));
        Column { position, width, is_wrapped: width < whole }
    };
    (0..rows.first().map_or(0, Vec::len)).map(column).collect()
}

/// The rows of each page, which never include the header.
fn pages(rows: &[Vec<String>], columns: &[Column], other_lines: f64) -> Vec<Range<usize>> {
    let height = |row: &Vec<String>| columns.iter().map(|own| lines(&row[own.position], own.width)).fold(1.0, f64::max);
    let room = (PAGE_HEIGHT - FRAME) / ROW - other_lines - height(&rows[0]);
    let mut starts = vec![1];
    let mut used = 0.0;
    for (position, row) in rows.iter().enumerate().skip(1) {
        if used > 0.0 && used + height(row) > room {
            starts.push(position);
            used = 0.0;
        }
        used += height(row);
    }
    starts.into_iter().chain([rows.len()]).tuple_windows().map(|(start, end)| start..end).collect()
}
