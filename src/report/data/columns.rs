//! Which columns of a table hold the parameters, the values and their errors.

use itertools::Itertools;

use super::names::{self, Key, Meaning, Ordinate};
use super::table::{Header, Table};
use crate::error::Refusal;
use crate::study::refusal;

const HOW: &str = "choose them with --columns, as in mu=1,rho=2,error=3";

#[derive(Default)]
pub struct Columns {
    pub keys: Vec<(usize, Key)>,
    pub values: Vec<Values>,
    /// Those that say what the value of their row is.
    pub quantity: Option<usize>,
    pub order: Option<usize>,
    pub flavour: Option<usize>,
}

pub struct Values {
    pub column: usize,
    /// `None` if its name does not say what they are.
    pub ordinate: Option<Ordinate>,
    pub errors: Option<usize>,
}

struct Column {
    position: usize,
    name: String,
}

impl Columns {
    /// `chosen` is the text of `--columns`.
    pub fn of(table: &Table, chosen: Option<&str>) -> Result<Self, Refusal> {
        table.check_widths(chosen.is_none())?;
        let filled = table.filled_columns();
        let (line, columns) = match (chosen, &table.header) {
            (Some(text), _) => return Self::named(&by_choice(table, text)?),
            (None, Header::Misfit { line, names }) => return Err(misfit(names, table.width()).on_line(*line)),
            (None, Header::Named { line, names }) => {
                let is_index = |position: usize| position == filled[0] && names::is_index(&names[position]);
                let columns = names.iter().cloned().enumerate().filter(|(position, _)| !is_index(*position));
                let columns = columns.filter(|(position, name)| !name.is_empty() || filled.contains(position));
                (*line, columns.map(|(position, name)| Column { position, name }).collect_vec())
            }
            (None, Header::Absent | Header::Counting { .. }) => (
                table.rows[0].line,
                filled.into_iter().map(|position| Column { position, name: String::new() }).collect(),
            ),
        };
        let is_unnamed = columns.iter().all(|column| names::meaning(&column.name).is_none());
        if is_unnamed { Self::in_order(&columns) } else { Self::named(&columns) }.map_err(|own| own.on_line(line))
    }

    /// Two or three columns without known names are x, the values and their errors.
    fn in_order(columns: &[Column]) -> Result<Self, Refusal> {
        let ([x, y] | [x, y, _]) = columns else {
            let count = columns.len();
            let cause =
                format!("{count} columns have no known names, or commas are both decimal and between them: {HOW}");
            return Err(Refusal::new(cause));
        };
        let values = Values { column: y.position, ordinate: None, errors: columns.get(2).map(|own| own.position) };
        Ok(Self { keys: vec![(x.position, Key::X)], values: vec![values], ..Self::default() })
    }

    fn named(columns: &[Column]) -> Result<Self, Refusal> {
        let mut found = Self::default();
        let meanings = columns.iter().map(|column| names::meaning(&column.name)).collect_vec();
        if !meanings.iter().flatten().all_unique() {
            return Err(Refusal::new(format!("two columns have the same meaning: {HOW}")));
        }
        let mut others = Vec::new();
        for (column @ &Column { position, .. }, meaning) in columns.iter().zip(meanings) {
            match meaning {
                Some(Meaning::Key(key)) => found.keys.push((position, key)),
                Some(Meaning::Values(ordinate)) => {
                    found.values.push(Values { column: position, ordinate, errors: None })
                }
                Some(Meaning::Quantity) => found.quantity = Some(position),
                Some(Meaning::Order) => found.order = Some(position),
                Some(Meaning::Flavour) => found.flavour = Some(position),
                None => others.push(column),
            }
        }
        if found.keys.is_empty() {
            return Err(Refusal::new(format!("no column has a name for x, such as mu, mass or beta: {HOW}")));
        }
        if found.values.is_empty() {
            let plain = columns.iter().map(|column| names::plain(&column.name)).collect_vec();
            let holds_errors = |name: &str| {
                names::is_error(name) || names::owners_of_errors(name).iter().any(|owner| plain.contains(owner))
            };
            let Ok(only) = others.iter().filter(|column| !holds_errors(&column.name)).exactly_one() else {
                return Err(Refusal::new(format!("no column has a name for the values, such as rho or sigma: {HOW}")));
            };
            found.values.push(Values { column: only.position, ordinate: None, errors: None });
        }
        others.into_iter().try_for_each(|column| found.take_if_errors(column, columns))?;
        Ok(found)
    }

    /// Errors that name nothing follow their values.
    fn take_if_errors(&mut self, Column { position, name }: &Column, all: &[Column]) -> Result<(), Refusal> {
        let (owners, is_bare) = (names::owners_of_errors(name), names::is_error(name));
        let is_alone = self.values.len() == 1;
        let is_theirs = |values: &&mut Values| {
            let own_name = || all.iter().find(|own| own.position == values.column).map(|own| names::plain(&own.name));
            let is_meant = |owner: &String| {
                names::meaning(owner) == Some(Meaning::Values(values.ordinate)) || own_name().as_ref() == Some(owner)
            };
            if is_bare { is_alone || values.column + 1 == *position } else { owners.iter().any(is_meant) }
        };
        match self.values.iter_mut().find(is_theirs) {
            Some(values) if values.errors.is_none() => values.errors = Some(*position),
            None if !is_bare => {}
            _ => return Err(Refusal::new(format!("it is not clear whose errors the column {name:?} holds: {HOW}"))),
        }
        Ok(())
    }
}

fn misfit(names: &[String], width: usize) -> Refusal {
    let known = names.iter().filter(|name| names::is_known(name)).take(width);
    let example = known.zip(1..).map(|(name, number)| format!("{}={number}", names::plain(name))).join(",");
    let count = names.len();
    Refusal::new(format!(
        "it seems to have {count} names for {width} columns: choose them with --columns, as in {example}"
    ))
}

/// `mu=1,rho=n_q,error=3`, or just the columns of x, y and the errors.
fn by_choice(table: &Table, text: &str) -> Result<Vec<Column>, Refusal> {
    let (header, width) = (table.names(), table.width());
    let refuse = |cause: &str| refusal("columns", text, cause);
    let mut columns = Vec::new();
    for (place, item) in text.split(',').enumerate() {
        let (meaning, which) = item.split_once('=').map_or((None, item), |(meaning, which)| (Some(meaning), which));
        let by_number = which.trim().parse::<usize>().ok().filter(|number| (1..=width).contains(number));
        let by_name = || header.iter().position(|name| name.eq_ignore_ascii_case(which.trim()));
        let Some(position) = by_number.map(|number| number - 1).or_else(by_name) else {
            return Err(refuse(&format!("the file has no column {which:?}; use a name or a number from 1 to {width}")));
        };
        let own = header.get(position).map_or("", String::as_str);
        let name = match (meaning, place, names::meaning(own)) {
            (Some(meaning), ..) if names::is_known(meaning) => meaning,
            (None, 0, Some(Meaning::Key(_))) | (None, 1, Some(Meaning::Values(_))) => own,
            (None, 0..=2, _) => ["x", "y", "error"][place],
            _ => return Err(refuse("give the columns of x, y and the errors, or name them, as in mu=1,rho=2,error=3")),
        };
        columns.push(Column { position, name: name.into() });
    }
    Ok(columns)
}
