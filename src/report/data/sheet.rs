//! A table of numbers from a text file, as people save them.

use itertools::Itertools;

use crate::error::Refusal;
use crate::study::number;

pub struct Sheet {
    /// The names of the columns, if a line has them.
    pub header: Option<Record>,
    /// All have equally many cells.
    pub rows: Vec<Record>,
}

pub struct Record {
    pub line: usize,
    pub cells: Vec<String>,
}

/// From the surest sign to the least sure. Beside the first three, a comma is a decimal one.
#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Semicolon,
    Tab,
    Spaces,
    Comma,
}

struct Line<'a> {
    number: usize,
    text: &'a str,
    is_comment: bool,
}

/// The number in a cell, with a decimal point or comma.
pub fn value(cell: &str) -> Option<f64> {
    // RON's spellings would let 0x10 and 1_0 through.
    number("", &cell.replacen(',', ".", 1)).ok().filter(|_| !cell.contains(['x', '_', '\'', '/']))
}

impl Separator {
    fn split(self, text: &str) -> Vec<String> {
        let delimiter = match self {
            Self::Spaces => return text.split_whitespace().map(|cell| cell.trim_matches('"').into()).collect(),
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Comma => b',',
        };
        let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).from_reader(text.as_bytes());
        let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
        let cells = record.iter().map(|cell| cell.trim().trim_matches('"').to_string());
        // Tabs are also used to line columns up.
        cells
            .filter(|cell| self != Self::Tab || !cell.is_empty() || !text.contains("\t\t") || text.ends_with('\t'))
            .collect()
    }

    /// The first that makes a row of data of this line.
    fn of(text: &str) -> Option<Self> {
        let makes_data = |separator: &Self| {
            let cells = separator.split(text);
            let numbers = cells.iter().filter(|cell| value(cell).is_some()).count();
            let is_list =
                *separator == Self::Spaces && cells.iter().any(|cell| cell.ends_with(',') || cell.starts_with(','));
            numbers >= 2 && 2 * numbers >= cells.iter().filter(|cell| !cell.is_empty()).count() && !is_list
        };
        [Self::Semicolon, Self::Tab, Self::Spaces, Self::Comma].into_iter().find(makes_data)
    }
}

impl Sheet {
    pub fn read(text: &str) -> Result<Self, Refusal> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let lines = (1..).zip(text.lines()).filter_map(|(number, text)| Line::new(number, text)).collect_vec();
        let content = lines.iter().filter(|line| !line.is_comment).collect_vec();
        let start = (0..content.len()).find_map(|position| {
            let separator = Separator::of(content[position].text)?;
            // A title may hold numbers too, but begins with a word.
            let cells = separator.split(content[position].text);
            let is_alike = |next: &&Line| {
                Separator::of(next.text) == Some(separator) && separator.split(next.text).len() == cells.len()
            };
            (value(&cells[0]).is_some() || content.get(position + 1).is_none_or(is_alike))
                .then_some((position, separator))
        });
        let Some((start, separator)) = start else {
            let cause = "no line has two numbers, parted by commas, semicolons, tabs or spaces";
            return Err(Refusal::new(cause).on_line(content.last().map_or(1, |line| line.number)));
        };
        // A first row with a bad number must not pass for a title.
        let width = separator.split(content[start].text).len();
        let is_row = |line: &&&Line| {
            let cells = separator.split(line.text);
            cells.len() == width && cells[0].replacen(',', ".", 1).parse::<f64>().is_ok()
        };
        let start = start - content[..start].iter().rev().take_while(is_row).count();
        let mut rows = content[start..].iter().map(|line| line.record(separator)).collect_vec();
        let above = lines.iter().take_while(|line| line.number < rows[0].line).collect_vec();
        let header = header(&above, separator, &rows[0])?;
        let width = header.as_ref().unwrap_or(&rows[0]).cells.len();
        for row in &mut rows {
            let filled = row.filled();
            if filled > width || (row.cells.len() < width && separator == Separator::Spaces) {
                return Err(miscount(row, width, separator));
            }
            row.cells.resize(width, String::new());
        }
        Ok(Self { header, rows })
    }

    /// The number of columns that hold anything.
    pub fn width(&self) -> usize {
        self.rows.iter().map(Record::filled).max().unwrap_or(0)
    }
}

impl<'a> Line<'a> {
    /// `None` if it is empty.
    fn new(number: usize, text: &'a str) -> Option<Self> {
        let comment = ["#", "%", "//", "!"].into_iter().find_map(|mark| text.trim_start().strip_prefix(mark));
        let text =
            comment.map_or(text.split(" #").next().unwrap_or(text), |text| text.trim_start_matches(['#', '%', ' ']));
        let is_empty = text.chars().all(|symbol| symbol.is_whitespace() || ",;\"".contains(symbol));
        (!is_empty).then_some(Self { number, text, is_comment: comment.is_some() })
    }

    fn record(&self, separator: Separator) -> Record {
        Record { line: self.number, cells: separator.split(self.text) }
    }
}

impl Record {
    /// Without the empty cells at its end.
    fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

/// The last line above the data that names their columns. It may be a comment.
fn header(above: &[&Line], separator: Separator, first: &Record) -> Result<Option<Record>, Refusal> {
    let is_known = |record: &Record| record.cells.iter().filter(|cell| super::names::is_known(cell)).count() >= 2;
    let nearest = above.iter().rposition(|line| !line.is_comment).unwrap_or(0);
    for line in above[nearest..].iter().rev() {
        let readings = [separator, Separator::Spaces, Separator::Comma].map(|separator| line.record(separator));
        let is_words = |record: &Record| record.cells.iter().all(|cell| value(cell).is_none());
        let fits =
            |record: &Record| (first.filled()..=first.cells.len().max(record.filled())).contains(&record.cells.len());
        let mut readings =
            readings.into_iter().filter(is_words).sorted_by_key(|record| (!is_known(record), !fits(record)));
        match readings.next() {
            Some(record) if is_known(&record) && first.filled() > record.cells.len() => {
                return Err(miscount(first, record.filled(), separator));
            }
            Some(record)
                if is_known(&record)
                    && (separator != Separator::Spaces || record.filled() == first.filled() || !line.is_comment) =>
            {
                return Ok(Some(record));
            }
            Some(record) if !line.is_comment && record.filled() == first.filled() => return Ok(Some(record)),
            _ => {}
        }
    }
    Ok(None)
}

fn miscount(row: &Record, width: usize, separator: Separator) -> Refusal {
    let advice = if separator == Separator::Comma && row.filled() > width {
        "; if its commas are decimal ones too, part the columns with semicolons"
    } else {
        ""
    };
    Refusal::new(format!("it has {} columns, where the table has {width}{advice}", row.filled())).on_line(row.line)
}
