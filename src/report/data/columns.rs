//! Which columns of a sheet hold x, the values and their errors.

use itertools::Itertools;

use super::names::{self, Ordinate};
use super::sheet::Sheet;
use crate::error::Refusal;
use crate::study::refusal;

#[derive(Default)]
pub struct Columns {
    /// Each with the label of its axis, if its name tells that. A plot takes the one that it is against.
    pub abscissae: Vec<(usize, Option<&'static str>)>,
    pub values: Vec<Values>,
}

pub struct Values {
    pub column: usize,
    /// `None` if nothing says what they are.
    pub ordinate: Option<Ordinate>,
    pub errors: Option<usize>,
}

const HOW: &str = "choose them with --columns, as in mu=1,rho=2,error=3";

impl Columns {
    /// `chosen` is the text of `--columns`.
    pub fn of(sheet: &Sheet, chosen: Option<&str>) -> Result<Self, Refusal> {
        let line = sheet.header.as_ref().unwrap_or(&sheet.rows[0]).line;
        let named = match (chosen, &sheet.header) {
            (Some(text), _) => Self::named(by_choice(sheet, text)?),
            (None, Some(header)) => Self::named(header.cells.iter().cloned().enumerate().collect()),
            (None, None) => Ok(Self::default()),
        };
        named
            .and_then(|named| named.completed(sheet.width(), chosen.is_some()))
            .map_err(|refusal| refusal.on_line(line))
    }

    fn named(columns: Vec<(usize, String)>) -> Result<Self, Refusal> {
        let mut found = Self::default();
        for (column, name) in &columns {
            if names::abscissa(name).is_some() || names::plain(name) == "x" {
                found.abscissae.push((*column, names::abscissa(name)));
            } else if names::ordinate(name).is_some() || names::is_plain_value(name) {
                found.values.push(Values { column: *column, ordinate: names::ordinate(name), errors: None });
            }
        }
        if !found.abscissae.iter().map(|abscissa| abscissa.1).all_unique()
            || found.values.iter().array_combinations().any(|[x, y]| x.ordinate == y.ordinate)
        {
            return Err(Refusal::new(format!("two columns have the same meaning: {HOW}")));
        }
        if found.values.is_empty() {
            let unknown = columns.iter().filter(|(_, name)| !names::is_known(name) && !name.is_empty());
            let only = unknown.map(|(column, _)| *column).exactly_one().ok().filter(|_| !found.abscissae.is_empty());
            found.values.extend(only.map(|column| Values { column, ordinate: None, errors: None }));
        }
        for (column, name) in &columns {
            let Some(stem) = names::error_of(name).filter(|_| !found.values.is_empty()) else { continue };
            // Errors that name nothing follow their values.
            let count = found.values.len();
            let is_theirs = |values: &&mut Values| match &*stem {
                "" => count == 1 || values.column + 1 == *column,
                _ => values.ordinate == names::ordinate(&stem),
            };
            match found.values.iter_mut().find(is_theirs) {
                Some(values) if values.errors.is_none() => values.errors = Some(*column),
                None if !stem.is_empty() => {}
                _ => return Err(Refusal::new(format!("it is not clear whose errors the column {name} holds: {HOW}"))),
            }
        }
        Ok(found)
    }

    /// Two or three columns without known names are x, the values and their errors.
    fn completed(self, width: usize, is_chosen: bool) -> Result<Self, Refusal> {
        match (self.abscissae.is_empty(), self.values.is_empty()) {
            (false, false) => Ok(self),
            (true, true) if (2..=3).contains(&width) && !is_chosen => Ok(Self {
                abscissae: vec![(0, None)],
                values: vec![Values { column: 1, ordinate: None, errors: (width == 3).then_some(2) }],
            }),
            (true, true) => Err(Refusal::new(format!(
                "{width} columns have no known names, or commas are both decimal and between them: {HOW}"
            ))),
            (true, false) => Err(Refusal::new(format!("no column has a name for x, such as mu, mass or beta: {HOW}"))),
            (false, true) => {
                Err(Refusal::new(format!("no column has a name for the values, such as rho or sigma: {HOW}")))
            }
        }
    }
}

/// `mu=1,rho=n_q,error=3`, or just the columns of x, y and the errors.
fn by_choice(sheet: &Sheet, text: &str) -> Result<Vec<(usize, String)>, Refusal> {
    let header = sheet.header.as_ref().map_or(&[][..], |header| &header.cells);
    let refuse = |cause: String| refusal("columns", text, cause);
    let entry = |(position, item): (usize, &str)| {
        let (meaning, which) = item.split_once('=').map_or((None, item), |(meaning, which)| (Some(meaning), which));
        let by_number = which
            .trim()
            .parse()
            .ok()
            .filter(|number| (1..=sheet.width()).contains(number))
            .map(|number: usize| number - 1);
        let column = by_number.or_else(|| header.iter().position(|name| name.eq_ignore_ascii_case(which.trim())));
        let column = column.ok_or_else(|| {
            refuse(format!("the file has no column {which}; use a name or a number from 1 to {}", sheet.width()))
        })?;
        let own = header.get(column).map_or("", String::as_str);
        let name = match (meaning, position) {
            (Some(meaning), _) if names::is_known(meaning) => meaning,
            (None, 0) if names::abscissa(own).is_some() => own,
            (None, 1) if names::ordinate(own).is_some() => own,
            (None, 0..=2) => ["x", "y", "error"][position],
            _ => {
                return Err(refuse(
                    "give the columns of x, y and the errors, or name them, as in mu=1,rho=2,error=3".into(),
                ));
            }
        };
        Ok((column, name.to_string()))
    };
    text.split(',').enumerate().map(entry).collect()
}
