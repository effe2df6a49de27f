//! Finds the table in a text file. There are four rules:
//!
//! 1. The last lines that hold two numbers show the separator: that which makes most of their cells numbers.
//! 2. The header is the nearest line above the rows that names their columns. It may be a comment.
//! 3. Whatever stands above that, or above the first row, is a title.
//! 4. Below it, a line without a number is left out and counted. Every other one must fit the table.

use itertools::Itertools;

use super::{cell, names};
use crate::error::Refusal;

const MOST_COLUMNS: usize = 1000;
/// How far above the rows a header may stand, in lines.
const FARTHEST_HEADER: usize = 100;

pub struct Table<'a> {
    pub header: Header,
    /// Never empty.
    pub rows: Vec<Record<'a>>,
    /// The lines among them that hold no number.
    pub strays: Vec<usize>,
    separator: Separator,
}

pub enum Header {
    Absent,
    Named {
        line: usize,
        names: Vec<String>,
    },
    /// A line seems to name the columns, but not as many as there are.
    Misfit {
        line: usize,
        names: Vec<String>,
    },
    /// The line reads 0, 1, 2, as pandas names columns that have no names.
    Counting {
        line: usize,
    },
}

pub struct Record<'a> {
    pub line: usize,
    /// Without the empty ones at the end.
    cells: Vec<&'a str>,
}

/// Of two that suit a line equally, the later is meant. A comma that is no separator is a decimal one.
#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Comma,
    Spaces,
    Tab,
    Semicolon,
    /// Tabs that line the columns up.
    RunsOfTabs,
}

struct Line<'a> {
    number: usize,
    text: &'a str,
    is_comment: bool,
}

impl Separator {
    const USUAL: [Self; 4] = [Self::Comma, Self::Spaces, Self::Tab, Self::Semicolon];

    fn has_empty_cells(self) -> bool {
        !matches!(self, Self::Spaces | Self::RunsOfTabs)
    }

    fn split(self, text: &str) -> Vec<&str> {
        let mut is_quoted = false;
        let parts = text.split(|symbol: char| {
            is_quoted ^= symbol == '"';
            !is_quoted
                && match self {
                    Self::Comma => symbol == ',',
                    Self::Spaces => symbol.is_whitespace(),
                    Self::Tab | Self::RunsOfTabs => symbol == '\t',
                    Self::Semicolon => symbol == ';',
                }
        });
        let parts = parts.map(str::trim).filter(|part| self.has_empty_cells() || !part.is_empty());
        let mut cells = parts.map(|part| part.trim_matches('"').trim()).collect_vec();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    }

    /// The share of the cells that are numbers, if two are.
    fn score(self, text: &str) -> Option<f64> {
        let cells = self.split(text);
        let numbers = cells.iter().filter(|cell| is_number(cell)).count();
        (numbers >= 2).then(|| numbers as f64 / cells.iter().filter(|cell| !cell.is_empty()).count() as f64)
    }
}

fn is_number(cell: &str) -> bool {
    cell::measured(cell).is_some()
}

impl<'a> Line<'a> {
    /// `None` if it is empty.
    fn new(number: usize, text: &'a str) -> Option<Self> {
        let comment = ["#", "%", "//", "!"].into_iter().find_map(|mark| text.trim_start().strip_prefix(mark));
        let comment = comment.filter(|_| !cell::starts_with_an_error(text));
        let remark = text.match_indices(" #").map(|(at, _)| at).find(|&at| !cell::starts_with_an_error(&text[at..]));
        let text = match comment {
            Some(comment) => comment.trim_start_matches(['#', '%']).trim_start(),
            None => &text[..remark.unwrap_or(text.len())],
        };
        let is_empty = text.chars().all(|symbol| symbol.is_whitespace() || ",;\"".contains(symbol));
        (!is_empty).then_some(Self { number, text, is_comment: comment.is_some() })
    }
}

impl<'a> Record<'a> {
    pub fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or_default()
    }
}

impl<'a> Table<'a> {
    pub fn read(text: &'a str) -> Result<Self, Refusal> {
        let lines = (1..).zip(text.lines()).filter_map(|(number, text)| Line::new(number, text)).collect_vec();
        let best_reading = |position: usize| {
            let scored = |separator: Separator| Some((separator.score(lines[position].text)?, position, separator));
            Separator::USUAL.into_iter().filter_map(scored).max_by(|x, y| x.0.total_cmp(&y.0))
        };
        let last_three = (0..lines.len()).rev().filter(|&at| !lines[at].is_comment).filter_map(best_reading).take(3);
        let Some((_, sample, separator)) = last_three.min_by(|x, y| y.0.total_cmp(&x.0)) else {
            let cause = "no line has two numbers, parted by commas, semicolons, tabs or spaces";
            return Err(Refusal::new(cause).on_line(lines.last().map_or(1, |line| line.number)));
        };
        let mut table = Self::like(&lines, sample, separator);
        if separator == Separator::Tab && table.is_lined_up() {
            table = Self::like(&lines, sample, Separator::RunsOfTabs);
        }
        let width = table.width();
        if width > MOST_COLUMNS {
            return Err(Refusal::new(format!("{width} columns are not allowed: use at most {MOST_COLUMNS}")));
        }
        Ok(table)
    }

    /// The table of which the line at `sample` is a row.
    fn like(lines: &[Line<'a>], sample: usize, separator: Separator) -> Self {
        let model = separator.split(lines[sample].text);
        let numeric = model.iter().positions(|cell| is_number(cell)).take(2).collect_vec();
        let is_row = |&position: &usize| {
            let cells = separator.split(lines[position].text);
            let has_number = |which: usize| cells.get(numeric[which]).is_some_and(|cell| is_number(cell));
            has_number(0) && (cells.len() == model.len() || has_number(1))
        };
        let content = || (0..=sample).filter(|&position| !lines[position].is_comment);
        // A title may pass for one row, but hardly for two.
        let two_rows = content().tuple_windows().find(|(first, second)| is_row(first) && is_row(second));
        let surely = two_rows.map_or(sample, |(first, _)| first);
        let first = content().find(is_row).unwrap_or(sample);

        let header = Header::above(lines, surely, first, separator);
        let start = match header {
            Header::Named { line, .. } | Header::Counting { line } => line + 1,
            Header::Absent | Header::Misfit { .. } => lines[first].number,
        };
        let mut table = Self { header, rows: Vec::new(), strays: Vec::new(), separator };
        for line in lines.iter().filter(|line| line.number >= start && !line.is_comment) {
            let cells = separator.split(line.text);
            // Names in another order start another table, whose rows would be misread.
            let is_other_header = || table.names().len() == cells.len() && table.names() != cells && known(&cells) >= 2;
            if cells.iter().any(|cell| is_number(cell)) || is_other_header() {
                table.rows.push(Record { line: line.number, cells });
            } else {
                table.strays.push(line.number);
            }
        }
        table
    }

    pub fn names(&self) -> &[String] {
        if let Header::Named { names, .. } = &self.header { names } else { &[] }
    }

    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).fold(self.names().len(), usize::max)
    }

    fn is_lined_up(&self) -> bool {
        let names = self.names();
        names.iter().skip_while(|name| name.is_empty()).any(String::is_empty)
            || (1..self.width()).contains(&names.len())
    }

    /// The columns that hold anything.
    pub fn filled_columns(&self) -> Vec<usize> {
        self.rows.iter().flat_map(|row| row.cells.iter().positions(|cell| !cell.is_empty())).unique().sorted().collect()
    }

    /// Refuses a row whose cells cannot be told apart. Names set the width if they are `heeded`.
    pub fn check_widths(&self, is_heeded: bool) -> Result<(), Refusal> {
        let is_open = self.separator.has_empty_cells();
        let width = match self.names().len() {
            named @ 1.. if is_heeded => named,
            _ if is_open => self.width(),
            _ => self.rows[0].cells.len(),
        };
        let Some(row) = self.rows.iter().find(|row| row.cells.len() > width || (!is_open && row.cells.len() < width))
        else {
            return Ok(());
        };
        let advice = match self.separator {
            Separator::Comma => {
                "if its commas are decimal ones too, part the columns with semicolons; or else choose them with --columns, as in mu=1,rho=2"
            }
            _ if is_open => "choose them with --columns, as in mu=1,rho=2",
            _ => "write nan for a value that is missing",
        };
        let cause = format!("it has {} columns, where the table has {width}; {advice}", row.cells.len());
        Err(Refusal::new(cause).on_line(row.line))
    }
}

impl Header {
    /// The line at `surely` is a row, and that at `first` the first that looks like one.
    fn above(lines: &[Line], surely: usize, first: usize, separator: Separator) -> Self {
        let row = &lines[surely];
        let width = separator.split(row.text).len();
        let mut misfit = None;
        for line in lines[..surely].iter().rev().take(FARTHEST_HEADER) {
            for own in [separator, Separator::Comma, Separator::Spaces] {
                let mut names = names_in(line.text, own, width);
                // R starts each row with its name in quotes, and gives that column none.
                if names.len() + 1 == width && row.text.starts_with('"') && !row.text.trim_end().ends_with('"') {
                    names.insert(0, String::new());
                }
                let is_like_the_rows = own == separator && own.has_empty_cells() && !line.is_comment && names.len() > 1;
                if (names.len() == width || is_like_the_rows) && known(&names) > usize::from(line.is_comment) {
                    // Files that were joined repeat their header.
                    let earliest = lines.iter().find(|other| other.text == line.text).unwrap_or(line);
                    return Self::Named { line: earliest.number, names };
                }
                if known(&names) >= 2 {
                    misfit.get_or_insert(Self::Misfit { line: line.number, names });
                }
            }
        }
        let nearest = lines[..first].iter().rfind(|line| !line.is_comment);
        let counts = |line: &&Line| {
            let cells = separator.split(line.text).into_iter().skip_while(|cell| cell.is_empty()).collect_vec();
            cells.len() > 1 && cells.iter().zip(0..).all(|(cell, number)| *cell == number.to_string())
        };
        let has_more_rows = |line: &&Line| {
            lines
                .iter()
                .any(|other| other.number > line.number && !other.is_comment && separator.score(other.text).is_some())
        };
        if let Some(line) = nearest.into_iter().chain([&lines[first]]).find(counts).filter(has_more_rows) {
            let names = separator.split(line.text);
            // Their first column is then its index.
            if names[0].is_empty() {
                return Self::Named { line: line.number, names: names.into_iter().map(String::from).collect() };
            }
            return Self::Counting { line: line.number };
        }
        match nearest.map(|line| (line.number, names_in(line.text, separator, width))) {
            Some((line, names)) if names.len() == width => Self::Named { line, names },
            _ => misfit.unwrap_or(Self::Absent),
        }
    }
}

fn known(names: &[impl AsRef<str>]) -> usize {
    names.iter().filter(|name| names::is_known(name.as_ref())).count()
}

/// None if the line holds a number. Among more words than `width`, those around the known names are a remark.
fn names_in(text: &str, separator: Separator, width: usize) -> Vec<String> {
    let text = text.replace(" =", "=").replace("= ", "=");
    let mut names = separator.split(&text);
    if names.len() > MOST_COLUMNS {
        return Vec::new();
    }
    if separator == Separator::Spaces && names.len() > width {
        names.retain(|word| !word.starts_with(['(', '[']));
        let ends = names.iter().positions(|word| names::is_known(word)).minmax().into_option();
        if let Some((first, last)) = ends.filter(|_| names.len() > width) {
            names = names[first..=last].to_vec();
        }
    }
    if names.iter().any(|name| is_number(name)) { Vec::new() } else { names.into_iter().map(String::from).collect() }
}
